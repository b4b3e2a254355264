"""A laboratory's file, read for every measurand at once, with nobody at hand to answer."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ptcoord.entry.content import SheetContent, content_of
from ptcoord.entry.remembered import Read, Recollection, RememberedChoices, recall_sheet, recollect
from ptcoord.entry.tables import EntryTable, entry_tables, with_rows
from ptcoord.entry.uploads import (
    fitted_answers,
    merged,
    merging_remarks,
    read_upload,
    upload_columns,
)
from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.evaluation.steps.reduction import ICE_POINTS
from ptcoord.folder.lab_files.worksheets import measurand_sheets, without_title
from ptcoord.folder.names import NameMatcher
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.formats.dcc import is_xml
from ptcoord.sheets.formats.delimited import read_delimited
from ptcoord.sheets.formats.encoding import decode
from ptcoord.sheets.formats.workbook import is_workbook, parsing_once, read_workbook
from ptcoord.sheets.layouts.choices import SHEET
from ptcoord.sheets.notices import notices
from ptcoord.sheets.table import Option, ParsedRow, ParsedTable, Question
from ptcoord.sheets.text import listed, quoted

_UNREAD = "?"  # stands in a draft for a faulty cell, so that the draft cannot be submitted
_DOCUMENT_SUFFIXES = (".pdf", ".doc", ".docx", ".odt", ".eml", ".msg", ".png", ".jpg", ".jpeg")
# Answers that would drop rows before anybody has seen whose they are.
_NEVER_ASSUMED = ("lab", "loop", "run")


@dataclass(frozen=True)
class WholeFile:
    """What one file holds for a result sheet."""

    tables: tuple[tuple[EntryTable, ParsedTable], ...] = ()  # each beside its empty table
    failures: tuple[Problem, ...] = ()  # why there is no table to show
    is_document: bool = False  # such as a PDF, which is kept but not read
    recalled: Recollection = field(default_factory=Recollection)  # for all its tables together

    @property
    def is_remembered(self) -> bool:
        """Whether choices that were made for an earlier file were applied."""
        return bool(self.recalled.applied)

    @property
    def rows(self) -> list[ParsedRow]:
        return [row for _, table in self.tables for row in table.rows]

    @property
    def questions(self) -> list[str]:
        asked = (each for _, table in self.tables for each in table.questions if each.problem)
        return list(dict.fromkeys(each.text for each in asked))

    @property
    def problems(self) -> list[Problem]:
        found = [*self.failures, *(each for _, table in self.tables for each in table.problems)]
        if not (found or self.rows or self.is_document or self.questions):
            found.append(Problem("The file holds no results."))
        return list(dict.fromkeys(replace(each, file="") for each in found))

    @property
    def notices(self) -> list[str]:
        """What is not used. One measurand's sheet or rows are no loss to another."""
        used = [table for _, table in self.tables if table.rows]
        sheets = {f"The sheet {quoted(each.understood.sheet)} is not used here." for each in used}
        rows = {(table.understood.sheet, row.number) for table in used for row in table.rows}
        told: list[str] = []
        for table in used:
            understood = table.understood
            left_out = (e for e in understood.left_out if (understood.sheet, e[0]) not in rows)
            place = f"{understood.sheet}: " if len(sheets) > 1 else ""
            told += [
                each if each.startswith("The sheet ") else place + each
                for each in notices(replace(understood, left_out=tuple(left_out)))
                if each not in sheets
            ]
        return list(dict.fromkeys(told))

    @property
    def can_fill(self) -> bool:
        """Whether the rows are sure but for single cells, so that a draft can hold them."""
        for _, table in self.tables:
            cells = {(row.number, name) for row in table.rows for name in row.faulty}
            if any((each.row, each.column) not in cells for each in table.problems):
                return False
        has_points = all("point" in row.values for row in self.rows)
        return bool(self.rows) and has_points and not self.questions

    @property
    def places(self) -> set[tuple[str, object]]:
        """The measurands and points that have a row."""
        return {(t.title, row.values.get("point")) for t, read in self.tables for row in read.rows}

    @property
    def has_unlisted_points(self) -> bool:
        return any(
            float(row.values["point"]) not in (*target.measurand.points, *ICE_POINTS)
            for target, table in self.tables
            for row in table.rows
            if target.measurand and "point" in row.values
        )

    @property
    def headings(self) -> list[str]:
        """The headings of the sheets' own columns, whatever they were taken for."""
        arranged = (table.understood.arrangement for _, table in self.tables)
        return list(dict.fromkeys(column.text for each in arranged for column in each.columns))

    @property
    def lab_cells(self) -> list[str]:
        """What stands below a heading such as "Laboratory", even if no row could be read yet."""
        arranged = (table.understood.arrangement for _, table in self.tables)
        cells = (
            str(line.cell(column.position))
            for each in arranged
            for column in each.columns
            if column.role == "lab"
            for line in each.lines
            if line.number > max(each.header_rows, default=0)
        )
        return list(dict.fromkeys(cells))

    def named(self, column: str) -> list[str]:
        """What the file's column `lab`, `loop` or `run` holds."""
        texts = (str(row.values[column]) for row in self.rows if column in row.values)
        return NameMatcher(column, texts).distinct

    def fill(self, content: SheetContent, protocol: ComparisonInputs) -> SheetContent:
        """The content with the file's rows in place of those at the same points."""
        for target, rows in self._aimed_at(content, protocol):
            marked = [
                replace(row, values=row.values | dict.fromkeys(row.faulty, _UNREAD)) for row in rows
            ]
            content = with_rows(content, target.key, merged(target, marked))
        return content

    def remarks(self, content: SheetContent, protocol: ComparisonInputs) -> list[str]:
        """What `fill` would do that may not be expected."""
        return [
            f"{target.title}: {remark}" if len(self.tables) > 1 else remark
            for target, rows in self._aimed_at(content, protocol)
            for remark in merging_remarks(target, rows)
        ]

    def _aimed_at(
        self, content: SheetContent, protocol: ComparisonInputs
    ) -> Iterator[tuple[EntryTable, tuple[ParsedRow, ...]]]:
        targets = entry_tables(content, protocol)
        return ((targets[empty.key], table.rows) for empty, table in self.tables if table.rows)


@parsing_once()
def read_whole_file(
    protocol: ComparisonInputs,
    name: str,
    content: bytes,
    *,
    earlier: Sequence[RememberedChoices] = (),
) -> WholeFile:
    """Read a file as the upload page would at first.

    Those of the `earlier` choices that hold for it are applied.
    """
    if name.lower().endswith(_DOCUMENT_SUFFIXES):
        return WholeFile(is_document=True)
    targets = [t for t in entry_tables(content_of(protocol), protocol).values() if t.measurand]
    tables = []
    applied: dict[str, str] = {}
    overruled: dict[str, str] = {}
    try:
        sheets = measurand_sheets(content, protocol)
        for target in targets:
            own = [sheet for sheet, measurand in sheets.items() if measurand == target.measurand]
            if len(sheets) > 1 and not own:  # the laboratory took that worksheet out
                continue
            others = [each.title for each in targets if each is not target]
            named = {"sheet": own[0], "holds": "yes"} if len(own) == 1 else {}
            read = partial(_read, target, name, content, others, named)
            recalled = recollect_upload(earlier, target, read, any_sheet=not own)
            applied |= recalled.applied
            overruled |= recalled.overruled
            table = read({k: v for k, v in recalled.applied.items() if k not in _NEVER_ASSUMED})
            if len(own) > 1:
                table = replace(table, questions=(_which_of(own, target), *table.questions))
            tables.append((target, without_title(table, protocol, target.title)))
    except InputError as error:
        return WholeFile(failures=error.problems)
    return WholeFile(tuple(tables), recalled=Recollection(applied=applied, overruled=overruled))


def recollect_upload(
    earlier: Sequence[RememberedChoices], target: EntryTable, read: Read, *, any_sheet: bool = True
) -> Recollection:
    """The earlier choices that hold for one table, with its worksheet if `any_sheet` may be."""
    if not earlier:
        return Recollection()
    plain, columns = read({}), upload_columns(target)
    sheets = plain.understood.arrangement.sheets
    chosen: dict[str, str] = {}
    if any_sheet and (sheet := recall_sheet(earlier, sheets, target.title, read)):
        plain = read(chosen := {SHEET: sheet})
    if any(question.key == SHEET for question in plain.questions):
        return Recollection()  # the choices for one worksheet must not be applied to another
    recalled = recollect(
        earlier,
        plain.understood.arrangement,
        lambda answers: read(chosen | fitted_answers(answers, columns)),
    )
    return replace(recalled, applied=chosen | fitted_answers(recalled.applied, columns))


def _read(
    target: EntryTable,
    name: str,
    content: bytes,
    others: Sequence[str],
    settled: Mapping[str, str],
    answers: Mapping[str, str],
) -> ParsedTable:
    return read_upload(target, name, content, others=others, answers={**answers, **settled})


def wording_of(content: bytes) -> list[str]:
    """Every text in a table or a workbook, read or not, and the names of its worksheets."""
    try:
        if is_workbook(content):
            grids = read_workbook(content)
        else:
            grids = [] if is_xml(content) else [read_delimited(decode(content).text, lambda _: 0)]
    except InputError:  # reading the results says what is wrong
        return []
    cells = (cell for grid in grids for line in grid.lines for cell in line.cells)
    texts = dict.fromkeys([*(grid.sheet for grid in grids if grid.lines), *cells])
    return [each for each in texts if isinstance(each, str) and any(map(str.isalpha, each))]


def _which_of(sheets: list[str], target: EntryTable) -> Question:
    text = f"Which of {listed(map(quoted, sheets))} holds the results for {target.title}?"
    return Question("sheet", text, tuple(Option(each, each) for each in sheets), Problem(text))
