"""The one reader of tables: uploads, pasted text and the files of a folder."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import takewhile
from pathlib import PurePath

from ptcoord import units
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.cells import in_column_unit, typed_row
from ptcoord.sheets.columns import Column, unit_problem
from ptcoord.sheets.conventions import settle
from ptcoord.sheets.formats.dcc import is_xml, read_certificate
from ptcoord.sheets.formats.delimited import read_delimited
from ptcoord.sheets.formats.encoding import decode
from ptcoord.sheets.formats.workbook import is_workbook, read_workbook
from ptcoord.sheets.grid import RawGrid, RawLine, column_letters
from ptcoord.sheets.headers import Vocabulary
from ptcoord.sheets.layouts.arrangement import SheetColumn
from ptcoord.sheets.layouts.day_numbers import with_day_numbers
from ptcoord.sheets.layouts.reading import arrangement_of, headed_sheet, long_table
from ptcoord.sheets.layouts.references import (
    reference_problems,
    reference_remarks,
    split_references,
)
from ptcoord.sheets.layouts.which_uncertainty import DOUBTFUL_U, u_is_doubtful
from ptcoord.sheets.limits import MAX_TITLE_ROWS, check_file_size
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.qualifiers import is_limit, lift_shares
from ptcoord.sheets.table import (
    ColumnHeading,
    Interpretation,
    Option,
    ParsedRow,
    ParsedTable,
    Question,
)
from ptcoord.sheets.text import listed, name_key, quoted
from ptcoord.sheets.uncertainty_units import settle_uncertainty_units

__all__ = ["DOUBTFUL_U", "naming_file", "read_table", "u_is_doubtful"]

FIRST_ROWS = "first_rows"
"""The answer that limits a reading to so many rows. It serves a quick look, and is no user's."""


def read_table(
    name: str,
    content: bytes | str,
    columns: Sequence[Column],
    *,
    answers: Mapping[str, str] = {},
    mapping: Mapping[int, str] = {},
) -> ParsedTable:
    """Read a file's bytes, or pasted text, as the columns declared.

    `answers` are to the questions of an earlier reading, or see `layouts.choices`. `mapping`
    gives the column meant by a heading's position, or "" to ignore it. Raises InputError only if
    there is no table to show, or an answer is invalid; otherwise see the table's problems and
    questions, or call its `checked_rows`.
    """
    vocabulary = Vocabulary(columns)
    with naming_file(name):
        check_file_size(len(content))
        grids, encoding, questions = _grids(content, vocabulary, answers)
        grid = _chosen(grids, vocabulary, name, answers.get("sheet", ""), questions)
        first = int(answers.get(FIRST_ROWS, len(grid.lines)))
        table = _table(replace(grid, lines=grid.lines[:first]), vocabulary, answers, mapping)
    kind = "certificate's table" if grid.format == "dcc" else "sheet"
    others = (each.sheet for each in grids if each.lines and each is not grid)
    remarks = (*grid.remarks, *(f"The {kind} {quoted(each)} is not used here." for each in others))
    sheets = tuple(each.sheet for each in grids if each.lines and each.sheet)
    understood = replace(
        table.understood,
        encoding=encoding,
        remarks=(*remarks, *table.understood.remarks),
        arrangement=replace(table.understood.arrangement, sheets=sheets),
    )
    return replace(
        table,
        file=name,
        problems=tuple(replace(problem, file=name) for problem in table.problems),
        questions=tuple(
            replace(question, problem=question.problem and replace(question.problem, file=name))
            for question in (*questions, *table.questions)
        ),
        understood=understood,
    )


@contextmanager
def naming_file(name: str) -> Iterator[None]:
    """Add the file's name to whatever is refused inside."""
    try:
        yield
    except InputError as error:
        problems = [replace(problem, file=problem.file or name) for problem in error.problems]
        raise InputError(problems) from error


def _grids(
    content: bytes | str, vocabulary: Vocabulary, answers: Mapping[str, str]
) -> tuple[list[RawGrid], str, list[Question]]:
    if isinstance(content, str):
        return [read_delimited(content.lstrip("\ufeff"), vocabulary.recognised)], "", []
    if is_workbook(content):
        return read_workbook(content), "", []
    if is_xml(content):
        return read_certificate(content, columns=list(vocabulary.columns.values())), "", []
    decoded = decode(content, answers.get("encoding", ""))
    grid = read_delimited(decoded.text, vocabulary.recognised)
    return [grid], decoded.encoding, [decoded.question] if decoded.question else []


def _chosen(
    grids: list[RawGrid], vocabulary: Vocabulary, file: str, answer: str, questions: list[Question]
) -> RawGrid:
    """The sheet that holds the table. If several could, the first, with a question."""
    grids = [grid for grid in grids if grid.lines]
    if not grids:
        raise InputError("There is no table here: it is empty.")
    if answer:
        for grid in grids:
            if grid.sheet == answer:
                return grid
        known = listed(quoted(grid.sheet) for grid in grids if grid.sheet) or "no named sheets"
        raise InputError(f"There is no sheet {quoted(answer)}. The file has {known}.")
    required = {name for name, column in vocabulary.columns.items() if column.required}

    def fit(grid: RawGrid) -> tuple[bool, int, bool]:
        names = max(map(vocabulary.names_in, grid.lines[:MAX_TITLE_ROWS]), key=len)
        named_so = name_key(grid.sheet) == name_key(PurePath(file).stem)
        return required <= names, min(len(names), 2), named_so

    fits = [fit(grid) for grid in grids]
    best = [grid for grid, each in zip(grids, fits, strict=True) if each == max(fits)]
    if len(best) > 1:
        sheets = listed(quoted(grid.sheet) for grid in best)
        refusal = Problem(
            f"It is ambiguous which of {sheets} is meant, and only one is read. If several count, "
            "put their rows in one, with a column that tells them apart."
        )
        options = tuple(Option(grid.sheet, grid.sheet) for grid in best)
        questions.append(Question("sheet", "Which of these holds your table?", options, refusal))
    return best[0]


def _table(
    grid: RawGrid, vocabulary: Vocabulary, answers: Mapping[str, str], mapping: Mapping[int, str]
) -> ParsedTable:
    sheet = headed_sheet(grid, vocabulary, answers, mapping)
    selection, header = sheet.selection, sheet.header
    top = header.lines[0].number if header.lines else 0
    table = long_table(sheet)
    above = takewhile(lambda line: line.number < top, grid.lines)
    skipped = [line for line in above if line.number not in table.titles]
    placed = {e.position: vocabulary.columns[e.column] for e in table.headings if e.column}
    table.lines, table.headings = lift_shares(table.lines, table.headings, placed)
    found = [(each, placed[each.position]) for each in table.headings if each.column]
    problems = table.problems + _unit_problems(found, header.row, grid.format)
    problems += _data_above(selection.by_number(skipped), table.columns, vocabulary)
    lines, on_units = settle_uncertainty_units(
        table.lines, table.headings, placed, answers, table.without_unit
    )
    lines, on_dates = with_day_numbers(lines, found, from_1904=grid.counts_from_1904)
    conventions = settle(lines, found, answers, partial(_source, grid, table.columns))
    rows = [
        typed_row(line, found, conventions, problems, table.group(index))
        for index, line in enumerate(lines)
    ]
    if "k" in vocabulary.columns:
        problems += _apply_coverage_factor(rows, table.headings)
    results, references = split_references(rows, selection)
    problems += reference_problems(references, selection)
    understood = Interpretation(
        format=grid.format,
        separator=grid.separator,
        sheet=grid.sheet,
        header_row=header.row,
        headings=tuple(table.described_headings()),
        conversions=(*_remarks(found), *conventions.remarks),
        skipped=tuple((line.number, line.text()) for line in (*skipped, *table.notes)),
        left_out=tuple(selection.left_out),
        remarks=(*table.remarks, *on_dates, *reference_remarks(references, selection)),
        applied=frozenset(selection.applied),
        arrangement=arrangement_of(sheet, table),
    )
    in_order = sorted(problems, key=lambda problem: problem.row or 0)
    questions = (*selection.questions, *on_units, *conventions.questions)
    return ParsedTable("", results, tuple(in_order), questions, understood, references)


def _source(
    grid: RawGrid, columns: Sequence[SheetColumn], role: str, row: int, text: str
) -> tuple[str, str] | None:
    """A `CellSource`. Where the role does not single out a column of the file, its letter does."""
    own = [each for each in columns if each.role == role]
    line = next((each for each in grid.lines if each.number == row), RawLine(row, []))
    figure = text.split()[0]  # a heading's unit may have been added
    holder = next((e for e in own or columns if figure in str(line.cell(e.position))), None)
    if holder is None:
        return None
    letters = column_letters(holder.position)
    return holder.text or letters, role if len(own) == 1 else letters


def _remarks(found: Sequence[tuple[ColumnHeading, Column]]) -> Iterator[str]:
    for heading, column in found:
        if heading.sample and _is_converted(column, heading.unit):
            yield f"{column.name}: converted from {heading.unit} to {column.unit}"
    if u_is_doubtful(heading for heading, _ in found):
        yield "u: read as a standard uncertainty, without k. An expanded one is headed U"


def _is_converted(column: Column, unit: str) -> bool:
    """Whether figures in this unit are converted: not refused, and not left as a share."""
    if not column.needs_conversion(unit) or column.is_share(unit):
        return False
    return units.interval_factor(unit, column.unit) is not None


def _unit_problems(
    found: Iterable[tuple[ColumnHeading, Column]], row: int | None, file_format: str
) -> list[Problem]:
    problems = []
    for heading, column in found:
        try:
            in_column_unit(Decimal(1), heading.unit, column)
        except InputError as error:
            problems.append(unit_problem(error, column.name, row, file_format))
    return problems


def _data_above(
    titles: Iterable[RawLine], columns: Sequence[SheetColumn], vocabulary: Vocabulary
) -> list[Problem]:
    """A problem for each line above the header that looks like data, as after sorting a sheet."""
    declared = ((each.position, vocabulary.columns.get(each.role)) for each in columns)
    numeric = [position for position, column in declared if column and column.kind == "number"]
    return [
        Problem("This looks like data, but stands above the header.", row=line.number)
        for line in titles
        if sum(is_number(str(line.cell(position))) for position in numeric) >= 2
        or any(is_limit(cell := line.cell(at)) and not str(cell).isalpha() for at in numeric)
    ]


def _apply_coverage_factor(
    rows: Iterable[ParsedRow], headings: Iterable[ColumnHeading]
) -> list[Problem]:
    """Fill in k from a header such as U (k=2).

    Returns a problem for each row that contradicts it.
    """
    stated = next((each.coverage_factor for each in headings if each.column == "U"), "")
    if not stated:
        return []
    factor = Decimal(stated)
    return [
        Problem(row.about(f"The header's k = {stated} does not fit this row."), "", row.number, "k")
        for row in rows
        if "U" in row.values and (row.values.setdefault("k", factor) != factor or not factor)
    ]
