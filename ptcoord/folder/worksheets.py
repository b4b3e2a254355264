"""A workbook of results that has a worksheet for each measurand, laboratory or point.

Each worksheet becomes a results table of its own, so it can have its own layout and units.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ptcoord.folder.choices import FileChoices
from ptcoord.folder.tables import lab_table_key
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.columns import Column
from ptcoord.sheets.formats.workbook import is_workbook, parsing_once, read_workbook
from ptcoord.sheets.layouts.arrangement import MEASURED
from ptcoord.sheets.layouts.choices import (
    ACROSS,
    REFERENCE_ROW,
    SHEET,
    SHEET_POINT,
    SHEET_POINT_UNIT,
)
from ptcoord.sheets.layouts.wide.spreading import point_cells
from ptcoord.sheets.layouts.words import is_amount, is_unit
from ptcoord.sheets.limits import check_row_count
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.selection import use_key
from ptcoord.sheets.table import Option, ParsedTable, Question
from ptcoord.sheets.text import listed, name_key, quoted, tidy

EACH_POINT = "each point"
_ROLES = {
    "each measurand": "measurand",
    "each lab": "lab",
    EACH_POINT: "point",
}  # by SHEET's answer
POINTS_OPTION = Option(EACH_POINT, "All of them: each is named after its point")
_OPTIONS = (
    Option("each measurand", "All of them: each is named after its measurand"),
    Option("each lab", "All of them: each is named after its laboratory"),
    POINTS_OPTION,
)

ReadTable = Callable[[str, bytes, Sequence[Column], Mapping[str, str]], ParsedTable]


@parsing_once()
def read_results(
    name: str,
    content: bytes,
    columns: Sequence[Column],
    answers: Mapping[str, str],
    choices: FileChoices,
    read: ReadTable,
    *,
    of_lab: str = "",
) -> dict[str, ParsedTable]:
    """A file's results, under the key "results", or under "results/SHEET" for each worksheet.

    `answers` are for the file as one table, and `choices` give those for each worksheet.
    For a file in results/, `of_lab` is its name, which then follows "results" in the keys.
    """
    home = (of_lab,) if of_lab else ()
    options = [POINTS_OPTION] if of_lab else _OPTIONS
    roles = {each.value: _ROLES[each.value] for each in options}
    each_sheet = partial(_each_sheet, name, content, columns, answers, choices, read, home)
    if is_workbook(content) and (role := roles.get(answers.get(SHEET, ""))):
        return each_sheet(role)
    table = read(name, content, columns, answers)
    asked = next((each for each in table.questions if each.key == SHEET), None)
    if asked is None or not is_workbook(content):
        return {lab_table_key(*home): table}
    if (role := known_role([each.value for each in asked.options], columns)) in roles.values():
        with suppress(OwnPointsError):
            return each_sheet(role)
    others = (each for each in table.questions if each is not asked)
    return {lab_table_key(*home): replace(table, questions=(offering(asked, options), *others))}


class OwnPointsError(InputError):
    """A worksheet that was to stand for one point has others of its own."""


def _each_sheet(
    name: str,
    content: bytes,
    columns: Sequence[Column],
    answers: Mapping[str, str],
    choices: FileChoices,
    read: ReadTable,
    home: Sequence[str],
    role: str,
) -> dict[str, ParsedTable]:
    columns = [replace(e, required=False, expected=False) if e.name == role else e for e in columns]
    shared = {REFERENCE_ROW: answers.get(REFERENCE_ROW, "")}
    sheets = [grid.sheet for grid in read_workbook(content) if grid.lines]
    ignored = [sheet for sheet in sheets if answers.get(use_key(sheet)) == "no"]
    wanted = [each for each in sheets if each not in ignored]
    points = sheet_points(wanted, columns) if role == "point" else {}
    tables = {}
    for sheet in wanted:
        key = lab_table_key(*home, sheet)
        own = shared | choices.answers(key) | {SHEET: sheet} | points.get(sheet, {})
        table = read(f"{name}, sheet {quoted(sheet)}", content, columns, own)
        if holds_results(table):
            tables[key] = table if points else _named(table, role, tidy(sheet))
        check_row_count(sum(len(each.rows) for each in tables.values()))
    if not tables:
        raise InputError("None of the worksheets holds results.")
    if points:
        check_points(tables.values())
    return _with_remarks(tables, role, sheets, ignored)


def known_role(sheets: Sequence[str], columns: Sequence[Column]) -> str:
    """The column whose known names include those of all these worksheets, if any.

    Names such as "20 °C" and "50 °C" are points even where none are known.
    """
    keys = set(map(name_key, sheets))
    for column in (each for each in columns if each.name in _ROLES.values()):
        # Sheets that are merely numbered could be anything.
        points = (each for each in column.names or () if not is_number(each))
        if keys <= set(map(name_key, (*column.known, *points))):
            return column.name
    return "point" if all(is_unit(split_unit(each)[1]) for each in sheets) else ""


def sheet_points(sheets: Sequence[str], columns: Sequence[Column]) -> dict[str, dict[str, str]]:
    """The answers that give each worksheet its point. Nominals are brought to one unit."""
    column = next(each for each in columns if each.name == "point")
    amounts = [each for each in map(tidy, sheets) if is_amount(each)]
    cells, unit = point_cells(amounts, replace(column, names=column.names or None))
    return {
        sheet: {SHEET_POINT: cells.get(name, name), SHEET_POINT_UNIT: unit * (name in cells)}
        for sheet, name in zip(sheets, map(tidy, sheets), strict=True)
    }


def check_points(tables: Iterable[ParsedTable]) -> None:
    """Refuse worksheets whose own points belie their names."""
    holders: dict[object, str] = {}
    for table in tables:
        sheet, unit = table.understood.sheet, table.understood.units.get("point")
        own = {row.values["point"] for row in table.rows if "point" in row.values}
        first = holders.setdefault((*own, unit), sheet) if own else sheet
        if len(own) > 1 or first != sheet:
            fault = "several points" if len(own) > 1 else f"the same point as {quoted(first)}"
            raise OwnPointsError(
                f"The worksheet {quoted(sheet)} has {fault}, so it cannot stand for a point. Let "
                "each worksheet stand for a measurand, or put their rows in one."
            )


def offering(asked: Question, options: Sequence[Option]) -> Question:
    sheets = listed(quoted(each.value) for each in asked.options)
    refusal = Problem(
        f"The worksheets {sheets} hold tables. Is one of them meant, or all?",
        asked.problem.file if asked.problem else "",
    )
    return replace(asked, options=(*asked.options, *options), problem=refusal)


def holds_results(table: ParsedTable) -> bool:
    is_open = any(each.key == ACROSS for each in table.questions)
    return is_open or not table.understood.units.keys().isdisjoint(MEASURED)


def _named(table: ParsedTable, role: str, name: str) -> ParsedTable:
    """The table with the worksheet's name in each row that has no measurand or laboratory.

    A lone heading such as "Content" says less than that name, and so gives way to it.
    """
    own = {row.values.get(role) for row in table.rows}
    is_lone = role in table.understood.arrangement.across and len(own) == 1
    before, after = {role: name}, {role: name} if is_lone and role == "measurand" else {}
    rows, references = (
        tuple(replace(row, values=before | row.values | after) for row in each)
        for each in (table.rows, table.references)
    )
    return replace(table, rows=rows, references=references)


def _with_remarks(
    tables: Mapping[str, ParsedTable], role: str, sheets: Sequence[str], ignored: Sequence[str]
) -> dict[str, ParsedTable]:
    """The tables, of which the first says what became of every worksheet."""
    used = [each.understood.sheet for each in tables.values()]
    kind = "laboratory" if role == "lab" else role
    told = [f"A worksheet is read for each {kind}: {listed(map(quoted, used))}."]
    told += [f"The sheet {quoted(each)} is not used here." for each in sheets if each not in used]
    remarked = {}
    for key, table in tables.items():
        found = table.understood
        own = (each for each in found.remarks if not each.startswith("The sheet "))
        applied = found.applied.union(map(use_key, ignored))
        remarked[key] = replace(
            table, understood=replace(found, remarks=(*told, *own), applied=applied)
        )
        told = []
    return remarked
