"""Tables of one shape that stand below each other, each under its measurand's or point's name."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from ptcoord import units
from ptcoord.problems import Problem
from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.grid import RawLine
from ptcoord.sheets.layouts.choices import SHEET_POINT, SHEET_POINT_UNIT
from ptcoord.sheets.layouts.header.parts import read_part
from ptcoord.sheets.layouts.long_table import LongTable
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.wide.directions import PLURALS
from ptcoord.sheets.layouts.wide.spreading import point_cells
from ptcoord.sheets.layouts.words import is_amount
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import listed, quoted, tidy

# Such titles only divide one table, whose results belong together.
_PART = re.compile(r"(?:loop|petal|group|page|part|table|week) \w{1,3}(?: of \d+)?:?", re.I)


def section_titles(sheet: HeadedSheet) -> list[RawLine]:
    """The lone cell above each copy of the header. None, unless every copy has its own."""
    if not (sheet.vocabulary.spreads and sheet.header.lines):
        return []
    top = sheet.header.lines[0]
    titles = [above for above, line in pairwise(sheet.grid.lines) if line.cells == top.cells]
    are_lone = all(len(each.filled()) == 1 for each in titles)
    is_first_titled = bool(titles) and titles[0].number < top.number
    are_distinct = len({each.text() for each in titles}) == len(titles) > 1
    are_parts = all(_PART.fullmatch(each.text()) for each in titles)
    return titles if are_lone and is_first_titled and are_distinct and not are_parts else []


def without_titles(sheet: HeadedSheet, titles: list[RawLine]) -> HeadedSheet:
    numbers = {each.number for each in titles}
    return replace(sheet, lines=[line for line in sheet.lines if line.number not in numbers])


def label_sections(table: LongTable, titles: list[RawLine], sheet: HeadedSheet) -> None:
    """Give each line its section's title: as its point if that is a number, else its measurand.

    In tables that name no laboratory, it is the laboratory.
    """
    parts = [read_part(each.text(), sheet.vocabulary) for each in titles]
    names = [
        part.label if not part.role else each.text()
        for each, part in zip(titles, parts, strict=True)
    ]
    are_points = all(map(is_amount, names))
    roles: tuple[str, ...] = ("point",) if are_points else ("measurand", "point")
    lab = sheet.vocabulary.columns.get("lab")
    if lab and lab.required and not table.heading("lab"):
        roles, names = ("lab",), [each.text() for each in titles]
    role = next((e for e in roles if e in sheet.vocabulary.columns and not table.heading(e)), "")
    if not (role and table.headings and all(names)):
        table.notes += titles[1:]
        return
    points, unit = point_cells(names if role == "point" else (), sheet.vocabulary.columns[role])
    added = {role: [points.get(name, name) for name in names]}
    if any(part.unit for part in parts) and not table.heading("unit"):
        added["unit"] = [part.unit for part in parts]
    _add_columns(table, added, [each.number for each in titles], unit)
    table.problems = [
        each for each in table.problems if (each.column, each.row) != (role, sheet.header.row)
    ]
    table.titles = {each.number for each in titles}
    told = listed(map(quoted, names))
    table.remarks.append(f"The tables' titles are read as {PLURALS[role]}: {told}.")


def label_sheet(table: LongTable, sheet: HeadedSheet) -> None:
    """Give each line the point that its worksheet is named after, unless it has its own."""
    answers = sheet.selection.answers
    if (point := answers.get(SHEET_POINT)) and table.headings and not table.heading("point"):
        _add_columns(table, {"point": [point]}, [0], answers.get(SHEET_POINT_UNIT, ""))
        table.problems += _bare_readings(table, sheet)


def _bare_readings(table: LongTable, sheet: HeadedSheet) -> Iterator[Problem]:
    """A problem for readings with no unit on a worksheet "500 g", where they would count as kg."""
    name, point = tidy(sheet.grid.sheet), sheet.vocabulary.columns["point"]
    own = split_unit(name)[1] if is_amount(name) and name not in (point.names or ()) else ""
    indication = sheet.vocabulary.columns.get("indication", point)
    declared = [each for each in (point.unit, *indication.later_units) if each]
    assumed = declared or [sheet.selection.answers.get(SHEET_POINT_UNIT, "")]
    other = next((each for each in assumed if _is_converted(own, each)), "")
    if not other or table.heading("unit"):
        return
    for heading in filter(None, map(table.heading, ("standard", "indication"))):
        cells = (str(line.cell(heading.position)) for line in table.lines)
        if not heading.unit and any(map(is_number, cells)):
            message = (
                f"The figures could be in {own}, as the worksheet's name is, or in {other}. "
                f"State the unit in the heading, as in “{heading.column} ({own})”."
            )
            yield Problem(message, row=sheet.header.row, column=heading.column)


def _is_converted(unit: str, other: str) -> bool:
    differs = bool(unit and other) and units.normalise(unit) != units.normalise(other)
    return differs and units.interval_factor(unit, other) is not None


def _add_columns(
    table: LongTable, added: Mapping[str, Sequence[str]], starts: Sequence[int], point_unit: str
) -> None:
    """Add columns that have one cell for each section. `starts` are the sections' first rows."""
    width = max(each.position for each in table.headings) + 1
    for index, line in enumerate(table.lines):
        section = bisect_left(starts, line.number) - 1
        cells = [*map(line.cell, range(width)), *(own[section] for own in added.values())]
        table.lines[index] = RawLine(line.number, cells)
    table.headings += [
        ColumnHeading(width + at, name, name, point_unit * (name == "point"), sample=own[0])
        for at, (name, own) in enumerate(added.items())
    ]
