"""The unit of an uncertainty that states none, where the value beside it is converted.

Under "value (mK), U" in a protocol in °C, U could be in either, and the two differ a thousandfold.
A row without a value is judged by its indication, if that is converted.
"""

from collections.abc import Collection, Mapping, Sequence

from ptcoord import units
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.cells import parse_cell
from ptcoord.sheets.columns import Column
from ptcoord.sheets.grid import RawLine
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.table import ColumnHeading, Option, Question
from ptcoord.sheets.text import listed, name_key, quoted
from ptcoord.sheets.uncertainties import UncertaintyFormula

UNCERTAINTY_UNIT = "uncertainty_unit"
UNCERTAINTY_UNITS = ("values", "protocol")


def settle_uncertainty_units(
    lines: Sequence[RawLine],
    headings: Sequence[ColumnHeading],
    columns: Mapping[int, Column],
    answers: Mapping[str, str],
    without_unit: Collection[tuple[int, str]] = (),
) -> tuple[list[RawLine], list[Question]]:
    """The lines with the unit that the answer gives each such cell; without one, the question.

    `without_unit` are a wide table's cells whose line has a `unit` that only the value stated.
    """
    lines, answer = list(lines), answers.get(UNCERTAINTY_UNIT, "")
    if answer not in ("", *UNCERTAINTY_UNITS):
        valid = listed(map(quoted, UNCERTAINTY_UNITS))
        raise InputError(f"{UNCERTAINTY_UNIT} must be one of {valid}.")
    found = {each.column: each for each in headings if each.column}
    for index, name in sorted(without_unit) if answer != "values" else ():
        line, at = lines[index], found[name].position
        unit = str(line.cell(found["unit"].position))
        other = _measurands_unit(unit, line, found, columns[at])
        if other and _is_bare(line, at, columns[at]):
            if not answer:
                return lines, [_question(name, unit, other, line.number)]
            lines[index] = _line_with_unit(line, at, columns[at], other)
    if answer == "protocol":
        return lines, []
    for heading in (found[name] for name in ("U", "u") if name in found and not found[name].unit):
        column, at = columns[heading.position], heading.position
        for index, line in enumerate(lines):
            unit = _unit_of_figures(line, found, columns)
            other = _other_unit(unit, column)
            if not other or _row_says(unit, line, found) or not _is_bare(line, at, column):
                continue
            if not answer:
                return lines, [_question(column.name, unit, other, line.number)]
            lines[index] = _line_with_unit(line, at, column, unit)
    return lines, []


def _unit_of_figures(
    line: RawLine, found: Mapping[str, ColumnHeading], columns: Mapping[int, Column]
) -> str:
    """The unit that a row states for its value or, failing that, for a converted indication."""
    value, indication = found.get("value"), found.get("indication")
    if value and (not indication or str(line.cell(value.position)).strip()):
        return _stated_unit(line, value)
    if not indication:
        return ""
    unit, column = _stated_unit(line, indication), columns[indication.position]
    # Readings in the points' unit say nothing of U: beside °C, it is often in mK.
    is_usual = any(units.interval_factor(unit, u) == 1 for u in (column.unit, *column.later_units))
    return "" if is_usual else unit


def _stated_unit(line: RawLine, heading: ColumnHeading) -> str:
    return split_unit(str(line.cell(heading.position)))[1] or heading.unit


def _other_unit(unit: str, column: Column) -> str:
    """The unit that the column would be read in, if the value's is another multiple of it."""
    targets = (column.unit, *column.later_units) if unit else ()
    return next(
        (each for each in targets if units.interval_factor(unit, each) not in (None, 1)), ""
    )


def _measurands_unit(
    unit: str, line: RawLine, found: Mapping[str, ColumnHeading], column: Column
) -> str:
    """Like `_other_unit`, but for the line's own measurand, if it names one."""
    if "measurand" not in found:
        return _other_unit(unit, column)
    key = name_key(str(line.cell(found["measurand"].position)))
    own = next((each for name, each in column.measurand_units if name_key(name) == key), "")
    return own if units.interval_factor(unit, own) not in (None, 1) else ""


def _row_says(unit: str, line: RawLine, found: Mapping[str, ColumnHeading]) -> bool:
    """Whether the column `unit` gives the whole row this unit."""
    stated = str(line.cell(found["unit"].position)) if "unit" in found else ""
    return units.interval_factor(stated, unit) == 1


def _is_bare(line: RawLine, at: int, column: Column) -> bool:
    if is_number(str(line.cell(at))):
        return True
    try:
        parsed = parse_cell(line.cell(at), column)
    except InputError:  # it is reported with its row
        return False
    return isinstance(parsed, UncertaintyFormula) and not parsed.names_a_unit


def _line_with_unit(line: RawLine, at: int, column: Column, unit: str) -> RawLine:
    text = str(line.cell(at))
    cell = f"{text} {unit}" if is_number(text) else str(parse_cell(text, column).under(unit))
    return RawLine(line.number, [*line.cells[:at], cell, *line.cells[at + 1 :]])


def _question(name: str, unit: str, other: str, row: int) -> Question:
    doubt = f"The values are in {unit}, but {name} states no unit."
    refusal = (
        f"{doubt} It could be in {unit} or in {other}. State it in the heading, as in "
        f"“{name} ({unit})”."
    )
    options = (
        Option("values", f"{unit}, like the values"),
        Option("protocol", f"{other}, the protocol's unit"),
    )
    problem = Problem(refusal, row=row, column=name)
    return Question(UNCERTAINTY_UNIT, f"{doubt} Which unit is it in?", options, problem)
