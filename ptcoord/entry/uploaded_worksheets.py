"""A laboratory's workbook that has a worksheet for each point, read as one table."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ptcoord.entry.remembered import Read
from ptcoord.folder.worksheets import (
    EACH_POINT,
    POINTS_OPTION,
    OwnPointsError,
    check_points,
    holds_results,
    known_role,
    offering,
    sheet_points,
)
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.formats.workbook import parsing_once, read_workbook
from ptcoord.sheets.layouts.choices import SHEET
from ptcoord.sheets.notices import notices
from ptcoord.sheets.selection import USE
from ptcoord.sheets.table import ParsedTable, Question, of_group
from ptcoord.sheets.text import listed, quoted

_OF_SOME_ROWS = (f"{USE}row ", f"{USE}rows ", "point:")  # answers that go by a row's number


@parsing_once()
def read_points(
    content: bytes, columns: Sequence[Column], answers: Mapping[str, str], read: Read
) -> ParsedTable:
    """The workbook's table, or all its worksheets' rows if they are named after points.

    The page shows and corrects one worksheet, so they are joined only if they have one header.
    Otherwise the user chooses one at a time.
    """
    sheets = [grid.sheet for grid in read_workbook(content) if grid.lines]
    chosen = answers.get(SHEET, "")
    if chosen == EACH_POINT:
        return _joined(_each_sheet(sheets, columns, answers, read), sheets)
    table = read(answers)
    has_points = "point" in table.understood.units
    if chosen and not has_points and known_role([chosen], columns) == "point":
        return read({**answers, **sheet_points([chosen], columns)[chosen]})
    asked = next((each for each in table.questions if each.key == SHEET), None)
    if asked is None:
        return table
    if known_role([each.value for each in asked.options], columns) == "point":
        with suppress(OwnPointsError, _UnlikeSheetsError):
            return _joined(_each_sheet(sheets, columns, answers, read), sheets)
        return table
    if has_points:
        return table
    others = (each for each in table.questions if each is not asked)
    return replace(table, questions=(offering(asked, [POINTS_OPTION]), *others))


class _UnlikeSheetsError(InputError):
    """Worksheets that one set of answers cannot serve."""


def _each_sheet(
    sheets: Sequence[str], columns: Sequence[Column], answers: Mapping[str, str], read: Read
) -> list[ParsedTable]:
    tables: list[ParsedTable] = []
    for sheet, point in sheet_points(sheets, columns).items():
        # Rows are counted in the worksheet that is shown, which is the first.
        own = {k: v for k, v in answers.items() if not (tables and k.startswith(_OF_SOME_ROWS))}
        if holds_results(table := read({**own, SHEET: sheet, **point})):
            tables.append(table)
    if not tables:
        raise _UnlikeSheetsError("None of the worksheets holds results.")
    check_points(tables)
    first, *others = tables
    for table in others:
        needs_its_own = any(each.key.startswith(_OF_SOME_ROWS) for each in table.questions)
        if needs_its_own or _header(table) != _header(first):
            raise _UnlikeSheetsError(
                f"The worksheet {quoted(table.understood.sheet)} cannot be read in the same way as "
                f"{quoted(first.understood.sheet)}. Give them one header, and a column of points."
            )
    return tables


def _header(table: ParsedTable) -> list[tuple[int, str]]:
    return [(each.position, each.text) for each in table.understood.arrangement.columns]


def _joined(tables: Sequence[ParsedTable], sheets: Sequence[str]) -> ParsedTable:
    """The first table with the rows of all. What is said of a row names its worksheet."""
    first = tables[0]
    used = [each.understood.sheet for each in tables]
    remarks = [f"A worksheet is read for each point: {listed(map(quoted, used))}."]
    remarks += [f"The sheet {quoted(e)} is not used here." for e in sheets if e not in used]
    remarks += [each for each in first.understood.remarks if not each.startswith("The sheet ")]
    rows = []
    questions: dict[str, Question] = {}
    problems: list[Problem] = []
    for sheet, table in zip(used, tables, strict=True):
        rows += [replace(row, group=f"{sheet}, {row.group}".strip(", ")) for row in table.rows]
        problems += [replace(e, message=of_group(sheet, e.message)) for e in table.problems]
        questions |= {each.key: each for each in table.questions if each.key not in questions}
        if table is not first:
            told = (each for each in notices(table.understood) if not each.startswith("The sheet "))
            remarks += [of_group(sheet, each) for each in told]
    return replace(
        first,
        rows=tuple(rows),
        problems=tuple(problems),
        questions=tuple(questions.values()),
        understood=replace(first.understood, remarks=tuple(remarks)),
    )
