"""Reads one measurand's table of a result sheet, and derives the values shown beside it."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

import msgspec

from ptcoord.circulation.custody import latest_today
from ptcoord.entry.columns import takes_readings
from ptcoord.entry.tables import EntryTable, read_row
from ptcoord.evaluation.records.inputs import FORMULA_FIELDS, ComparisonInputs, Measurand, Result
from ptcoord.evaluation.records.scales import base_name, is_relative
from ptcoord.evaluation.steps import reduction
from ptcoord.evaluation.steps.coverage import impossible_coverage, impossible_factor
from ptcoord.folder.results import (
    duplicate_problems,
    is_unmeasured,
    lacking_standards,
    result_problems,
    to_result,
)
from ptcoord.folder.uncertainties import formula_problems
from ptcoord.formatting import day, entered, fixed, significant
from ptcoord.metrology import platinum
from ptcoord.problems import Problem
from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.table import ParsedRow
from ptcoord.units import rounded

_TEMPERATURE = "t by IEC 60751 (°C)"
_DIFFERENCES = {"error": "indication − standard", "correction": "standard − indication"}
_RELATIVE_DIGITS = 5


@dataclass
class ParsedResults:
    results: dict[int, Result] = field(default_factory=dict)  # by row number
    problems: list[Problem] = field(default_factory=list)  # in what was typed
    lacking: list[Problem] = field(default_factory=list)  # in what is still to be typed
    derived: dict[int, tuple[str, ...]] = field(default_factory=dict)  # see `derived_headings`
    # What a formula or a number in another unit comes to, by row number and column.
    worked: dict[tuple[int, str], str] = field(default_factory=dict)
    at_nominal: list[int] = field(default_factory=list)  # see `lacking_standards`


def read_results(table: EntryTable, protocol: ComparisonInputs, place: dict) -> ParsedResults:
    """Read a table's rows as results. `place` gives every result its `lab`, `loop` and `run`."""
    read, rows = ParsedResults(), []
    for number in range(1, len(table.rows) + 1):
        row = read_row(table, number, read.problems)
        read.worked |= _from_cells(table, row)
        if row.faulty or is_unmeasured(row):
            continue
        if "point" not in row.values:
            read.lacking.append(Problem("Give the point.", table.key, number, "point"))
            continue
        result = to_result({**row.values, **place, "measurand": table.title}, protocol)
        if wrong := _impossible(result):
            read.problems += [replace(each, file=table.key, row=number) for each in wrong]
            continue
        read.results[number] = result
        rows.append(row)
        lacking = result_problems(result, protocol)
        # A formula that gives no number is a fault in what was typed, and is shown at once.
        faults = list(formula_problems(result, protocol))
        for each in lacking:
            found = read.problems if each in faults else read.lacking
            found.append(replace(each, file=table.key, row=number))
    read.lacking = [each for each in read.lacking if not _is_covered(each, read.results)]
    repeats = duplicate_problems(read.results.items(), protocol)
    read.problems += [replace(each, file=table.key) for each in repeats]
    if table.measurand:
        read.at_nominal = [row.number for row in lacking_standards(rows, table.measurand)]
    _derive(table, read, protocol)
    read.worked |= _from_formulas(table, read)
    return read


def derived_headings(table: EntryTable) -> tuple[str, ...]:
    if table.measurand is None or table.measurand.quantity == "value":
        return ()
    columns = {column.name: column for column in table.columns}
    if table.measurand.quantity == "resistance-ratio":
        return "W = R/R₀", _TEMPERATURE
    from_readings = replace(columns["value"], name=f"Derived {table.measurand.quantity}").heading
    return (from_readings, _TEMPERATURE) if "resistance" in columns else (from_readings,)


def derived_from(table: EntryTable) -> dict[str, str]:
    """The derived columns that stay empty without one typed column: its name, by their heading."""
    headings = derived_headings(table)
    needs = {_TEMPERATURE: "resistance"} if _TEMPERATURE in headings else {}
    if table.measurand and table.measurand.quantity in ("error", "correction"):
        needs[headings[0]] = "indication"
    return needs


def how_it_is_defined(protocol: ComparisonInputs, measurand: Measurand) -> str:
    """One line that says how the result follows from the readings, if it does."""
    if measurand.quantity == "resistance-ratio":
        return "Give W, or the resistance together with ice points at 0 or 0.01 °C."
    if not (rule := _DIFFERENCES.get(measurand.quantity)):
        return ""
    if is_relative(units := protocol.units_of(measurand)):
        rule = f"({rule}) ÷ {base_name(units)}"
    advice = " Give it, the readings, or both." if takes_readings(protocol, measurand) else ""
    return f"{measurand.quantity.capitalize()} = {rule}.{advice}"


def assumptions(table: EntryTable) -> list[str]:
    """Sentences that say what is assumed for blank cells, where that bears on a result."""
    told = []
    if any(
        cells.keys() & {"indication", "resistance"} and not cells.keys() & {"standard", "value"}
        for cells in table.rows
    ):
        told.append("Where the standard is blank, the nominal point is taken as its reading.")
    if any("U" in cells and not cells.keys() & {"k", "u"} for cells in table.rows):
        told.append("Where k is blank, it is taken as 2.")
    return told


def _is_covered(lack: Problem, results: dict[int, Result]) -> bool:
    """Whether what a row lacks is an uncertainty that another replicate states for them all."""
    own = results.get(lack.row or 0)
    if not (own and own.replicate and lack.column == "U"):
        return False
    replicates = (each for each in results.values() if each.replicate and each.point == own.point)
    return any(each.U is not None or each.u is not None for each in replicates)


def _impossible(result: Result) -> list[Problem]:
    problems = [
        Problem("This number is too large to be a measurement.", column=name)
        for name in ("point", "standard", "indication", "value", "resistance", "U", "k", "u")
        if not reduction.in_range(getattr(result, name))
    ]
    if why := impossible_coverage(result):
        problems.append(Problem(why, column="k" if impossible_factor(result.k) else "u"))
    if result.date and result.date > latest_today():
        problems.append(Problem(f"{day(result.date)} is in the future.", column="date"))
    return problems


def _from_cells(table: EntryTable, row: ParsedRow) -> dict[tuple[int, str], str]:
    """What stands beside a row's cells: a point's label, and a number in the column's unit."""
    assert table.measurand
    cells, worked = table.rows[row.number - 1], {}
    for column in table.columns:
        value, text = row.values.get(column.name), cells.get(column.name, "")
        if not isinstance(value, Decimal):
            continue
        if column.name == "point" and (label := table.measurand.label(float(value))):
            worked[row.number, column.name] = "" if label == text else label
        elif split_unit(text)[1] and split_unit(text)[1] != column.unit:
            worked[row.number, column.name] = f"= {entered(value)} {column.unit}"
    return worked


def _from_formulas(table: EntryTable, read: ParsedResults) -> dict[tuple[int, str], str]:
    """The U or u that each formula gives, to stand beside it."""
    unit = next((column.unit for column in table.columns if column.name in FORMULA_FIELDS), "")
    return {
        (number, name): f"= {significant(float(given))} {unit}".strip()
        for number, result in read.results.items()
        for name, formula in FORMULA_FIELDS.items()
        if getattr(result, formula) and (given := getattr(result, name)) is not None
    }


def _derive(table: EntryTable, read: ParsedResults, protocol: ComparisonInputs) -> None:
    assert table.measurand
    units = protocol.units_of(table.measurand)
    quantity, width = table.measurand.quantity, len(derived_headings(table))
    is_ratio = quantity == "resistance-ratio"
    results = {number: table.measurand.at_nominal(each) for number, each in read.results.items()}
    r0 = reduction.ice_point_resistance(results.values()) if is_ratio else None
    faulted = {problem.row for problem in (*read.problems, *read.lacking)}
    for number, result in results.items():
        if result.censored:
            continue
        used = reduction.reduce_row(result, quantity, r0, units)
        if used.x is None and number not in faulted:
            read.lacking.append(Problem(used.missing, table.key, number, "value"))
        # From the readings alone, so that it can be held against a value that was typed.
        x = reduction.reduce_row(msgspec.structs.replace(result, value=None), quantity, r0, units).x
        if is_ratio:
            t = None if used.x is None else platinum.IEC_60751.temperature(float(used.x))
            shown = fixed(None if x is None else float(x), 7)
        else:
            resistance = result.resistance
            t = None if resistance is None else platinum.iec_temperature(float(resistance))
            x = rounded(x, _RELATIVE_DIGITS) if x and is_relative(units) else x
            shown = "" if x is None else _difference(x, typed=result.indication is not None)
        read.derived[number] = (shown, fixed(t, 4))[:width]


def _difference(x: Decimal, *, typed: bool) -> str:
    """A derived difference as text.

    One between typed readings has their digits. One through IEC 60751 has no last digit, and gets
    four decimals.
    """
    return entered(x if x else abs(x)) if typed else fixed(float(x), 4)
