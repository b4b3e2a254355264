"""The rows below a header that are read, and the questions about the columns that are not."""

from collections.abc import Mapping, Sequence

from ptcoord.problems import Problem
from ptcoord.sheets.body import split_cells, split_notes
from ptcoord.sheets.columns import Column
from ptcoord.sheets.doubts import ask_about_columns
from ptcoord.sheets.grid import Cell, RawLine
from ptcoord.sheets.layouts import choices
from ptcoord.sheets.layouts.long_table import LongTable
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.unlike_rows import ask_about_unlike_rows
from ptcoord.sheets.limits import check_row_count
from ptcoord.sheets.selection import Selection
from ptcoord.sheets.table import ColumnHeading, Option, Question
from ptcoord.sheets.text import quoted


def chosen_rows(
    sheet: HeadedSheet,
    headings: Sequence[ColumnHeading],
    settled: set[int],
    *,
    has_blocks: bool = False,
) -> LongTable:
    """The sheet's rows of data as they stand: no notes, no summaries, none that is left out.

    With `has_blocks` a result has several rows, so that blank names are no surprise.
    """
    vocabulary, selection = sheet.vocabulary, sheet.selection
    placed = {each.position: vocabulary.columns[each.column] for each in headings if each.column}
    header = sheet.header.as_one_line(vocabulary)
    repeats = [line.cells for line in sheet.header.lines]
    lines, notes = split_notes(selection.by_number(sheet.lines), header, placed, repeats)
    check_row_count(len(lines))
    if vocabulary.spreads and not has_blocks:
        lines = _filled_down(lines, placed, selection)
    lines = selection.without_summaries(selection.visible(lines, sheet.grid.hidden_rows), placed)
    shifted = split_cells(lines, header, sheet.grid.separator) if header else []
    shifted_rows = {problem.row for problem in shifted}
    lines = [line for line in lines if line.number not in shifted_rows]
    if header and placed:
        ask_about_columns(selection, headings, settled, lines, vocabulary, header.number)
        if vocabulary.spreads and not has_blocks and sheet.grid.format != "dcc":
            ask_about_unlike_rows(selection, headings, settled, lines, header.number)
    return LongTable(list(headings), lines, [], notes=notes, problems=shifted)


def _filled_down(
    lines: list[RawLine], placed: Mapping[int, Column], selection: Selection
) -> list[RawLine]:
    """The lines with each blank name taken from above, if the user says so; it may be a slip.

    Merged cells leave such blanks when a workbook is saved as CSV.
    """
    answer = choices.fill_down(selection.answers)
    # A blank measurand or point may mean the only one, so that is not asked about.
    names = ("lab", "item", "measurand", "point") if answer else ("lab", "item")
    naming = [at for at, each in placed.items() if each.name in names and (answer or each.required)]
    above: dict[int, Cell] = {}
    if answer is False:
        return lines
    for index, (number, cells) in enumerate(lines):
        above |= {at: cells[at] for at in naming if at < len(cells) and cells[at] != ""}
        blank = [at for at in above if at < len(cells) and cells[at] == ""]
        if blank and answer is None:
            selection.questions.append(_question(placed[blank[0]], str(above[blank[0]]), number))
            return lines
        if blank:
            lines[index] = RawLine(number, [above.get(at, c) for at, c in enumerate(cells)])
    return lines


def _question(column: Column, name: str, row: int) -> Question:
    text = f"The {column.name} is blank in row {row}. Is it {quoted(name)}, as in the row above?"
    options = (Option("yes", "Yes: a blank repeats the name above"), Option("no", "No"))
    return Question(choices.FILL_DOWN, text, options, Problem(text, row=row, column=column.name))
