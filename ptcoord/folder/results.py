"""What a row of results must hold. Folders and the online result sheet share these rules."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ptcoord import units
from ptcoord.evaluation.records.inputs import (
    FORMULA_FIELDS,
    ComparisonInputs,
    Measurand,
    Quantity,
    Result,
)
from ptcoord.evaluation.records.points import point_name
from ptcoord.evaluation.steps.coverage import impossible_coverage
from ptcoord.evaluation.steps.reduction import ICE_POINTS
from ptcoord.folder.tables import TABLES
from ptcoord.folder.uncertainties import formula_problems, with_uncertainties
from ptcoord.problems import Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.qualifiers import StatedLimit
from ptcoord.sheets.table import ParsedRow
from ptcoord.sheets.uncertainties import UncertaintyFormula

# A result needs any one of these; a sheet offers `standard` too, except for a plain value.
NEEDS: dict[Quantity, tuple[str, ...]] = {
    "value": ("value",),
    "error": ("indication", "value", "resistance"),
    "correction": ("indication", "value", "resistance"),
    "resistance-ratio": ("value", "resistance"),
}
VALUE_ALIASES: dict[Quantity, tuple[str, ...]] = {
    "value": ("result", "measured value"),
    "error": ("error",),
    "correction": ("correction",),
    "resistance-ratio": ("W", "resistance ratio"),
}
VALUE_SYNONYMS: dict[Quantity, tuple[str, ...]] = {
    "value": (
        *("results", "values", "measured", "reported value", "reported result", "x", "xi"),
        *("concentration", "mass fraction", "ergebnis", "messwert", "résultat", "resultado"),
    ),
    "error": ("error of indication", "indication error", "measurement error"),
    "correction": (),
    "resistance-ratio": (),
}
_MEASURED = ("indication", "value", "resistance")
AT_NOMINAL = "read with the nominal point as the standard, which is blank here but not elsewhere"
_UNCERTAINTY_SLACK = Decimal("0.1")


def condition_columns(inputs: ComparisonInputs) -> tuple[Column, ...]:
    by_name = {condition.name: condition.unit for condition in inputs.conditions}
    return tuple(Column(name, "number", unit=unit, reading=True) for name, unit in by_name.items())


def value_words(quantities: Collection[Quantity]) -> dict[str, Any]:
    """The fields of the column `value` that say by which headings these quantities know it.

    "error" may stand for `value` only where no measurand is a correction, and so on.
    """
    rival = "indication" if {"error", "correction"} & set(quantities) else ""
    if len(quantities) != 1:
        return {"rival": rival}
    (only,) = quantities
    return {"aliases": VALUE_ALIASES[only], "synonyms": VALUE_SYNONYMS[only], "rival": rival}


def result_columns(inputs: ComparisonInputs, measurand: Measurand) -> tuple[Column, ...]:
    """Every column of the results table, in this measurand's units, then the conditions."""
    own, quantity = inputs.units_of(measurand), measurand.quantity
    changes: dict[str, dict[str, Any]] = {
        "point": {"unit": own.point},
        "standard": {"unit": own.point or own.value},
        "indication": {"unit": own.point or own.value},
        "value": {
            "unit": "1" if quantity == "resistance-ratio" else own.value,
            "reading": quantity == "value",
            **value_words({quantity}),
            "limits": quantity == "value" and inputs.design == "simultaneous",
        },
        "U": {"unit": own.value},
        "u": {"unit": own.value},
    }
    columns = (replace(column, **changes.get(column.name, {})) for column in TABLES["results"])
    return (*columns, *condition_columns(inputs))


def sheet_columns(inputs: ComparisonInputs, measurand: Measurand) -> tuple[Column, ...]:
    """The columns that a laboratory fills in for a measurand: those that its quantity can use."""
    unused = {"loop", "lab", "measurand", *_MEASURED} - set(NEEDS[measurand.quantity])
    if measurand.quantity == "value":
        unused.add("standard")
    if inputs.replicates < 2:
        unused.add("replicate")
    if inputs.uncertainty == "not-asked":
        unused |= {"U", "k", "u", "dof"}
    return tuple(each for each in result_columns(inputs, measurand) if each.name not in unused)


def is_unmeasured(row: ParsedRow) -> bool:
    """Whether the row only says that its point was not measured, or is a template's empty line."""
    given = {*row.values, *row.faulty}
    if given.intersection(_MEASURED):
        return False
    marked = not set(row.not_measured).isdisjoint(_MEASURED)
    return marked or given.isdisjoint(("standard", "U", "u"))


def lacking_standards(rows: Sequence[ParsedRow], measurand: Measurand) -> list[ParsedRow]:
    """The rows whose result rests on the nominal, although others state the standard's reading.

    A blank standard means the nominal, but among filled ones it may as well be a slip.
    """
    if measurand.quantity == "value" or not any("standard" in row.values for row in rows):
        return []

    def rests_on_nominal(row: ParsedRow) -> bool:
        if "standard" in (*row.values, *row.faulty) or "point" not in row.values:
            return False
        if (nominal := measurand.nominal(float(row.values["point"]))) is None:
            return False
        if measurand.quantity == "resistance-ratio":
            return nominal not in ICE_POINTS and not is_unmeasured(row)
        return "value" not in row.values and not row.values.keys().isdisjoint(_MEASURED)

    return list(filter(rests_on_nominal, rows))


def to_result(values: Mapping[str, Any], inputs: ComparisonInputs) -> Result:
    """A Result from typed values by column name, which include `lab`, `measurand` and `point`.

    A formula is worked out. If it gives no number, `result_problems` says why.
    """
    names = {condition.name for condition in inputs.conditions}
    given = {name: value for name, value in values.items() if value is not None}
    conditions = {name: given.pop(name) for name in list(given) if name in names}
    if isinstance(limit := given.get("value"), StatedLimit):
        given |= {"value": None, "censored": limit.sign, "limit": limit.number}
        given["limit_name"] = limit.name
    for name, field in FORMULA_FIELDS.items():
        if isinstance(formula := given.get(name), UncertaintyFormula):
            unit = inputs.units_of(inputs.measurand(given["measurand"])).value
            given[name] = formula.number_in(unit)
            given[field] = "" if given[name] else formula.text
    result = Result(**given | {"point": float(given["point"])}, conditions=conditions)
    return with_uncertainties(result, inputs)


def _is_ice_point(result: Result, inputs: ComparisonInputs) -> bool:
    """Whether a row is an ice or triple point, which a laboratory may repeat at will."""
    measurand = inputs.measurand(result.measurand)
    if measurand.nominal(result.point) not in ICE_POINTS:
        return False
    in_celsius = units.normalise(inputs.units_of(measurand).point) == "°C"
    return measurand.quantity == "resistance-ratio" or (
        in_celsius and result.point not in measurand.points
    )


def result_problems(result: Result, inputs: ComparisonInputs) -> list[Problem]:
    """What one row lacks or contradicts. Each problem has its column; the caller adds the row."""
    measurand = inputs.measurand(result.measurand)
    problems = []
    needs = NEEDS[measurand.quantity]
    if result.censored:
        return list(_limit_problems(result, measurand))
    if all(getattr(result, name) is None for name in needs):
        problems.append(Problem(_no_result(result, measurand.quantity), column=needs[0]))
    if unworkable := list(formula_problems(result, inputs)):
        problems += unworkable
    elif result.U is None and result.u is None:
        is_extra = result.point not in measurand.points and _is_ice_point(result, inputs)
        if inputs.uncertainty_asked == "required" and not is_extra:
            problems.append(Problem("The uncertainty is missing: give U with k, or u.", column="U"))
    elif _disagree(result):
        problems.append(Problem("U, k and u disagree. Correct the one that is wrong.", column="u"))
    return problems


def _no_result(result: Result, quantity: Quantity) -> str:
    beside = "an uncertainty" if result.standard is None else "a standard"
    wanted = {"value": "the value", "resistance-ratio": "W or the resistance"}
    return (
        f"There is {beside}, but no result. Give "
        f"{wanted.get(quantity, f'the {quantity} or the indication')}. If nothing was measured, "
        "write n/a in its place."
    )


def _limit_problems(result: Result, measurand: Measurand) -> Iterator[Problem]:
    if measurand.quantity != "value":
        yield Problem(
            f"“{result.limit_text}” is a result below or above a limit, which only a plain value "
            f"can be. The quantity here is “{measurand.quantity}”.",
            column="value",
        )


def _disagree(result: Result) -> bool:
    """Whether a result's U, k and u contradict each other beyond rounding.

    An impossible U/u is another matter: a sheet refuses it, and an evaluation holds it back.
    """
    expanded, k, standard = result.U, result.k, result.u
    if expanded is None or k is None or standard is None or impossible_coverage(result):
        return False
    rounding = _last_place(expanded) + k * _last_place(standard)
    return abs(expanded - k * standard) > _UNCERTAINTY_SLACK * expanded + rounding / 2


def _last_place(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(number.as_tuple().exponent))


def duplicate_problems(
    numbered: Iterable[tuple[int, Result]],
    inputs: ComparisonInputs,
    columns: Collection[str] = ("measurand", "point"),
) -> Iterator[Problem]:
    """A problem for each row that repeats an earlier one's place, run and replicate.

    It names the measurand and the point only if they are among the table's `columns`.
    """
    first_rows: dict[tuple[object, ...], int] = {}
    for number, result in numbered:
        key = (result.loop, result.lab, result.run, result.measurand, result.point)
        first = first_rows.setdefault((*key, result.replicate), number)
        if first != number and not _is_ice_point(result, inputs):
            what = result.measurand if "measurand" in columns else "a result"
            if "point" in columns:
                what += f" at {point_name(inputs.measurand(result.measurand), result.point)}"
            lacking = [name for name in ("measurand", "point") if name not in columns]
            other = f" If they differ in {' or '.join(lacking)}, add a column for that."
            yield Problem(
                f"Duplicate of row {first}: {result.lab} already has {what} in this run. If both "
                "count, give each a run of its own, or its own number in a column replicate."
                + other
                * bool(lacking),
                row=number,
                column="point" if "point" in columns else "lab",
            )
