"""The headings of a sheet as they stand, before any thought of a wide layout."""

from collections.abc import Sequence
from dataclasses import replace

from ptcoord.problems import Problem
from ptcoord.sheets.grid import RawLine
from ptcoord.sheets.headers import Vocabulary
from ptcoord.sheets.layouts.arrangement import ROLES
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.qualifiers import SIGN
from ptcoord.sheets.selection import column_subject
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import quoted


def plain_headings(sheet: HeadedSheet) -> tuple[list[ColumnHeading], set[int]]:
    """The headings, and the positions of the columns that the user has chosen to leave out."""
    vocabulary, line = sheet.vocabulary, sheet.header.as_one_line(sheet.vocabulary)
    mapping = {at: "" if role == ROLES else role for at, role in sheet.roles.items()}
    unmapped = {each.position: each.column for each in vocabulary.headings(line, (), {})}
    headings, settled = [], set()
    for heading in vocabulary.headings(line, sheet.lines, mapping):
        is_remapped = heading.column != unmapped.get(heading.position, "")
        wanted = bool(heading.column) if is_remapped else sheet.selection.wants(heading)
        if wanted is False or heading.position in sheet.ignored:
            settled.add(heading.position)
            heading = replace(heading, column="")
        elif wanted is None and heading.column:
            ask_if_hidden(heading, sheet)
        headings.append(_with_own_unit(heading, sheet))
    return _with_signs(headings, sheet.lines, vocabulary, settled), settled


def ask_if_hidden(heading: ColumnHeading, sheet: HeadedSheet) -> None:
    if heading.sample and heading.position in sheet.grid.hidden_columns:
        message = f"The workbook hides the column {quoted(heading.text)}. Does it count?"
        doubt = Problem(message, row=sheet.header.row, column=heading.column)
        sheet.selection.ask(column_subject(heading), doubt, leave="Leave it out", read="Read it")


def _with_own_unit(heading: ColumnHeading, sheet: HeadedSheet) -> ColumnHeading:
    at, unit = heading.position, heading.unit
    if len(sheet.header.lines) > 1:
        own = sheet.column(at)
        factor = heading.coverage_factor or own.coverage_factor
        unit = own.unit if at in sheet.header.units or not unit else unit
        heading = replace(heading, coverage_factor=factor)
    if at in sheet.legends or (at in sheet.roles and heading.column in ("U", "u") and not unit):
        unit = sheet.column(at).unit
    return replace(heading, unit=sheet.units.get(at, unit))


def _with_signs(
    headings: list[ColumnHeading],
    lines: Sequence[RawLine],
    vocabulary: Vocabulary,
    settled: set[int],
) -> list[ColumnHeading]:
    """The headings, with a column of < and > before the values as SIGN, whatever it is called."""
    placed = {each.column: each.position for each in headings}
    if SIGN.name not in vocabulary.columns or SIGN.name in placed or "value" not in placed:
        return headings
    for heading in headings:
        is_free = not heading.column and heading.position not in settled
        if is_free and heading.position == placed["value"] - 1:
            cells = {line.cell(heading.position) for line in lines} - {"", "="}
            if cells and cells <= set(SIGN.choices):
                return [replace(e, column=SIGN.name) if e is heading else e for e in headings]
    return headings
