"""Each table's rows as records, with the rules that span rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import pairwise
from typing import Any, TypeVar

from msgspec.structs import replace

from ptcoord.circulation.custody import custody_faults, latest_today
from ptcoord.evaluation.records.inputs import (
    BudgetLine,
    Check,
    ComparisonInputs,
    Decision,
    HomogeneityReading,
    Incident,
    Lab,
    Measurand,
    Record,
    Result,
    StatedFunction,
    StatedUncertainty,
    Stop,
)
from ptcoord.evaluation.records.points import has_no_points
from ptcoord.evaluation.steps.coverage import impossible_factor
from ptcoord.folder.names import NameMatcher
from ptcoord.folder.overlap import check_overlap
from ptcoord.folder.parent.reading import parent_results
from ptcoord.folder.results import (
    AT_NOMINAL,
    NEEDS,
    duplicate_problems,
    is_unmeasured,
    lacking_standards,
    result_problems,
    to_result,
)
from ptcoord.folder.rows import Resolver
from ptcoord.folder.tables import COEFFICIENTS, FIELD_NAMES, INCLUDE
from ptcoord.formatting import plain
from ptcoord.sheets.amounts import Amount
from ptcoord.sheets.table import ParsedRow
from ptcoord.sheets.text import listed, name_key, quoted
from ptcoord.units import interval_factor

R = TypeVar("R", bound=Record)

_NOT_INCLUDED = "Marked as not included in the table"


def with_tables(inputs: ComparisonInputs, resolver: Resolver) -> ComparisonInputs:
    rows = {table: list(resolver.rows(table)) for table in resolver.tables_of("results")}
    read = {table: _results(resolver, inputs, table, own) for table, own in rows.items()}
    _check_standards(resolver, inputs, rows)
    results = tuple(result for own, _ in read.values() for result in own)
    exclusions = [decision for _, own in read.values() for decision in own]
    if len(read) > 1:
        check_overlap(resolver, inputs, {table: own for table, (own, _) in read.items()})
    inputs = replace(
        inputs,
        labs=_labs(resolver),
        results=results,
        schedule=_schedule(resolver),
        checks=tuple(each for _, each in _numbered(resolver, "checks", Check)),
        incidents=tuple(each for _, each in _numbered(resolver, "incidents", Incident)),
        homogeneity=tuple(_homogeneity(resolver)),
        budgets=tuple(_budgets(resolver)),
        reference_functions=_functions(resolver),
        reference_uncertainties=tuple(_uncertainties(resolver)),
        parent=parent_results(resolver, inputs),
    )
    return replace(inputs, decisions=(*_decisions(resolver, inputs), *exclusions))


def _record(kind: type[R], values: Mapping[str, Any]) -> R:
    fields = {FIELD_NAMES.get(name, name): value for name, value in values.items()}
    points = {name: float(fields[name]) for name in ("point", "to_point") if name in fields}
    return kind(**fields | points)


def _numbered(resolver: Resolver, table: str, kind: type[R]) -> Iterator[tuple[int, R]]:
    for row in resolver.rows(table):
        values = row.values
        for low, high in (("from", "to"), ("point", "to_point")):
            if low in values and high in values and values[high] < values[low]:
                resolver.complain(table, row.number, high, f"{high} comes before {low}.")
        if why := impossible_factor(values.get("k")):
            resolver.complain(table, row.number, "k", why)
        if isinstance(amount := values.get("value"), Amount):  # a budget line keeps its own unit
            values |= {"value": amount.number, "unit": amount.unit}
        if kind is StatedFunction:
            last = max(power for power, name in enumerate(COEFFICIENTS) if name in values)
            stated = [values.pop(name, Decimal(0)) for name in COEFFICIENTS[: last + 1]]
            values["coefficients"] = tuple(stated)
        yield row.number, _record(kind, values)


def _labs(resolver: Resolver) -> tuple[Lab, ...]:
    labs: dict[str, Lab] = {}
    first_rows: dict[tuple[str, str], int] = {}
    for number, lab in _numbered(resolver, "labs", Lab):
        labs.setdefault(lab.lab, lab)
        for column, text in (("lab", lab.lab), ("code", lab.code)):
            first = first_rows.setdefault((column, name_key(text)), number)
            if text and first != number:
                message = f"Duplicate of row {first}: {quoted(text)} is already taken."
                resolver.complain("labs", number, column, message)
        if "/" in lab.code:
            resolver.complain("labs", number, "code", "A code must not contain “/”.")
    return tuple(labs.get(name) or Lab(lab=name) for name in resolver.labs.distinct)


def _results(
    resolver: Resolver, inputs: ComparisonInputs, table: str, rows: Iterable[ParsedRow]
) -> tuple[tuple[Result, ...], list[Decision]]:
    """One table's results, and a decision for each that the column `include` excludes."""
    present = resolver.stated_units(table).keys()
    is_condition = any(each.name == INCLUDE.name for each in inputs.conditions)
    needs_u = inputs.uncertainty_asked == "required"
    numbered, exclusions, lacking = [], [], []
    for row in rows:
        is_included = is_condition or row.values.pop(INCLUDE.name, True)
        result = to_result(row.values, inputs)
        measurand = inputs.measurand(result.measurand)
        needs = NEEDS[measurand.quantity]
        settled: set[str] = set()  # columns whose lack has been reported already
        for group in (needs, ("U", "u")) if needs_u else (needs,):
            if present.isdisjoint(group):
                message = f"The column {' or '.join(map(quoted, group))} is missing."
                resolver.complain(table, resolver.header_row(table), group[0], message)
            if present.isdisjoint(group) or not set(row.faulty).isdisjoint(group):
                settled.update(group)
        if not set(row.faulty).isdisjoint((*needs, "U", "u")):
            settled.add("U")
        if is_unmeasured(row):
            resolver.remark(table, row.number, row.qualified("left out, as not measured"))
            continue
        if not is_included:
            exclusions.append(_exclusion(result))
            resolver.remark(
                table, row.number, "kept out of the reference value, by the column include"
            )
        for what in _unused_parts(result, measurand):
            resolver.remark(table, row.number, what)
        numbered.append((row.number, result))
        for problem in result_problems(result, inputs):
            is_lack = problem.column == "U" and result.U is None and not result.U_formula
            if problem.column in settled:
                continue
            if is_lack and result.replicate is not None:
                lacking.append((row, result, problem))
            else:
                resolver.complain(table, row.number, problem.column, row.about(problem.message))
    # One uncertainty may stand for all of a laboratory's replicates.
    covered = {
        _cell(r) for _, r in numbered if r.replicate is not None and (r.U or r.u or r.censored)
    }
    for row, result, problem in lacking:
        if _cell(result) not in covered:
            resolver.complain(table, row.number, problem.column, row.about(problem.message))
    unused = listed(map(quoted, filter(None, resolver.other_headings(table))))
    hint = (
        f" If they differ in a column that is not used ({unused}), they may be no repeats: give it "
        "the role measurand or point, or add its text to each point's name."
    )
    for problem in duplicate_problems(numbered, inputs, present):
        resolver.complain(table, problem.row, problem.column, problem.message + hint * bool(unused))
    return tuple(result for _, result in numbered), list(dict.fromkeys(exclusions))


def _check_standards(
    resolver: Resolver, inputs: ComparisonInputs, tables: Mapping[str, list[ParsedRow]]
) -> None:
    """Remark on each blank standard among filled ones. With no nominal to take, it is refused."""
    by_measurand: dict[str, list[ParsedRow]] = defaultdict(list)
    homes = {}
    for table, rows in tables.items():
        for row in rows if "standard" in resolver.stated_units(table) else ():
            by_measurand[row.values["measurand"]].append(row)
            homes[id(row)] = table
    for name, rows in by_measurand.items():
        measurand = inputs.measurand(name)
        for row in lacking_standards(rows, measurand):
            table = homes[id(row)]
            if has_no_points(measurand) and "point" not in resolver.stated_units(table):
                message = "The standard is blank, and there is no nominal point to take its place."
                resolver.complain(table, row.number, "standard", row.about(message))
            else:
                resolver.remark(table, row.number, row.qualified(AT_NOMINAL))


def _cell(result: Result) -> tuple[object, ...]:
    return result.loop, result.lab, result.run, result.measurand, result.point


def _homogeneity(resolver: Resolver) -> Iterator[HomogeneityReading]:
    first_rows: dict[tuple[object, ...], int] = {}
    spellings: dict[str, str] = {}
    for number, each in _numbered(resolver, "homogeneity", HomogeneityReading):
        item = spellings.setdefault(name_key(each.item), each.item)
        key = (each.study, each.measurand, each.point, item, each.replicate)
        if each.replicate is not None and (first := first_rows.setdefault(key, number)) != number:
            message = f"Duplicate of row {first}: the item already has this replicate."
            resolver.complain("homogeneity", number, "replicate", message)
        if each.point not in resolver.points_of(each.measurand):
            message = f"{each.measurand} has no point {plain(each.point)}."
            resolver.complain("homogeneity", number, "point", message)
        yield replace(each, item=item)


def _exclusion(result: Result) -> Decision:
    scope = {key: getattr(result, key) for key in ("loop", "lab", "run", "measurand", "point")}
    return Decision(action="exclude", reason=_NOT_INCLUDED, **scope)


def _unused_parts(result: Result, measurand: Measurand) -> Iterator[str]:
    if measurand.quantity == "value":
        for name in ("standard", "indication", "resistance"):
            if getattr(result, name) is not None:
                yield f"scored by value alone, without {name}"


def _schedule(resolver: Resolver) -> tuple[Stop, ...]:
    numbered = list(_numbered(resolver, "schedule", Stop))
    stops = tuple(stop for _, stop in numbered)
    for fault in custody_faults(stops, latest_today()):
        resolver.complain("schedule", numbered[fault.index][0], fault.field, fault.message)
    return stops


def _budgets(resolver: Resolver) -> Iterator[BudgetLine]:
    header_unit = resolver.stated_units("budgets").get("value", "")
    for number, line in _numbered(resolver, "budgets", BudgetLine):
        if line.unit and header_unit and interval_factor(line.unit, header_unit) != 1:
            message = f"The row says {line.unit}, but the heading says {header_unit}."
            resolver.complain("budgets", number, "unit", message)
        yield replace(line, unit=line.unit or header_unit)


def _functions(resolver: Resolver) -> tuple[StatedFunction, ...]:
    numbered = list(_numbered(resolver, "reference-functions", StatedFunction))
    in_order = sorted(numbered, key=lambda each: (each[1].loop, each[1].measurand, each[1].start))
    for (first, earlier), (number, later) in pairwise(in_order):
        is_same_series = (earlier.loop, earlier.measurand) == (later.loop, later.measurand)
        if is_same_series and (later.start < earlier.end or later.start == earlier.start):
            message = f"The period overlaps that of row {first}."
            resolver.complain("reference-functions", number, "from", message)
    return tuple(function for _, function in numbered)


def _uncertainties(resolver: Resolver) -> Iterator[StatedUncertainty]:
    table = "reference-uncertainties"
    first_rows: dict[tuple[object, ...], int] = {}
    for number, each in _numbered(resolver, table, StatedUncertainty):
        first = first_rows.setdefault((each.loop, each.measurand, each.start, each.point), number)
        if first != number:
            message = f"Duplicate of row {first}: the period already has this point."
            resolver.complain(table, number, "point", message)
        yield each


def points_and_runs(inputs: ComparisonInputs) -> tuple[set[float], dict[str, dict[str, None]]]:
    """The points and runs that a decision can name.

    Runs are keyed by laboratory, and everyone's are under a blank key.
    """
    points = {point for measurand in inputs.measurands for point in measurand.points}
    runs: dict[str, dict[str, None]] = defaultdict(dict)
    for result in inputs.results:
        points.add(result.point)
        runs[result.lab][result.run] = runs[""][result.run] = None
    return points, runs


def _decisions(resolver: Resolver, inputs: ComparisonInputs) -> Iterator[Decision]:
    """Read the decisions, and complain of a point or run that does not exist.

    Such a slip would leave the decision silently without effect.
    """
    _check_scope(resolver)
    points, runs = points_and_runs(inputs)
    for number, decision in _numbered(resolver, "decisions", Decision):
        if decision.point is not None and points and decision.point not in points:
            message = f"No measurand or result has the point {plain(decision.point)}."
            resolver.complain("decisions", number, "point", message)
        run = NameMatcher("run", runs[decision.lab]).find(decision.run) if decision.run else ""
        if run is None and runs[decision.lab]:
            message = f"No result that this could mean has the run {quoted(decision.run)}."
            resolver.complain("decisions", number, "run", message)
        yield replace(decision, run=run or decision.run)


def _check_scope(resolver: Resolver) -> None:
    """Complain if the decisions have unknown columns, and none for the laboratory or the point.

    A decision whose laboratory or point stands under another heading would match them all.
    """
    others = listed(map(quoted, resolver.other_headings("decisions")))
    for column in ("lab", "point"):
        if others and column not in resolver.stated_units("decisions"):
            message = (
                f"Without this column each decision matches every {column}. If it is among "
                f"{others}, name it so; if not, add it and leave it blank."
            )
            resolver.complain("decisions", resolver.header_row("decisions"), column, message)
