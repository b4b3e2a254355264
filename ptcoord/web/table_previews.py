"""A file as it would fill some tables of a result sheet or a bench: parts/preview.html.

Tables that are filled from one worksheet share its grid, its corrections and most questions.
"""

import zlib
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.http import QueryDict

from ptcoord.entry.remembered import Recollection, RememberedChoices, recall_sheet, recollect
from ptcoord.entry.tables import EntryTable
from ptcoord.entry.uploads import ANOTHERS, fitted_answers
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.formats.workbook import parsing_once
from ptcoord.sheets.layouts.choices import (
    ACROSS,
    CELLS,
    FILL_DOWN,
    IGNORE,
    REFERENCE_ROW,
    SHEET,
    UNCERTAINTY,
    role_key,
)
from ptcoord.sheets.notices import notices
from ptcoord.sheets.table import ParsedTable
from ptcoord.sheets.text import quoted
from ptcoord.sheets.uncertainty_units import UNCERTAINTY_UNIT
from ptcoord.web.corrections import as_answers, corrections_in, is_correction, prefixed
from ptcoord.web.file_grids import FileGrid
from ptcoord.web.grid_controls import Controls
from ptcoord.web.previews import OF_THE_FILE, Asked, answering, answers_in
from ptcoord.web.remembered_notices import RememberedNotice
from ptcoord.web.resulting_rows import ResultingRows

# Any other question is about one table, such as which rows or points are meant for it.
_OF_THE_WORKSHEET = (
    UNCERTAINTY, UNCERTAINTY_UNIT, ACROSS, CELLS, FILL_DOWN, "use", "decimal_mark", "date_order"
)  # fmt: skip


@dataclass(frozen=True)
class Destination:
    target: EntryTable
    columns: Sequence[Column]  # that the file may have for it
    read: Callable[[Mapping[str, str]], ParsedTable]  # the file, with these answers
    remarks: Callable[[ParsedTable], Sequence[str]] = lambda table: ()


@dataclass(frozen=True)
class Preview:
    """What one table would get."""

    destination: Destination
    table: ParsedTable
    asked: Asked
    refused: Sequence[Problem] = ()  # a correction that could not be applied

    @property
    def target(self) -> EntryTable:
        return self.destination.target

    @property
    def ready(self) -> bool:
        return not (self.refused or self.table.refusals)

    @property
    def questions(self) -> Asked:
        return [each for each in self.asked if not _is_shared(each[0].key)]

    @property
    def remarks(self) -> Sequence[str]:
        return self.destination.remarks(self.table)

    @property
    def conversions(self) -> list[str]:
        """The reader's sentences, each begun with its column's label in place of its name."""
        labels = {each.name: self.target.label(each) for each in self.destination.columns}
        parts = (each.partition(":") for each in self.table.understood.conversions)
        return [labels.get(name, name) + colon + rest for name, colon, rest in parts]

    @property
    def rows(self) -> ResultingRows:
        target, columns = self.target, self.destination.columns
        return ResultingRows(target.title, self.table, columns, target.heading, self._text)

    def _text(self, name: str, value: Any) -> str:
        measurand, is_point = self.target.measurand, name == "point" and value is not None
        label = measurand.label(float(value)) if is_point and measurand else ""
        return label or self.target.text(name, value)


@dataclass(frozen=True)
class WorksheetPreview:
    key: str
    corrections: Mapping[str, str]
    recalled: Recollection | None  # for a file of this shape; None once the user has dropped it
    previews: Sequence[Preview]
    other_sheets: Collection[str] = ()  # the worksheets that fill other tables on the page

    @property
    def ready(self) -> bool:
        return all(each.ready for each in self.previews)

    @property
    def has_rows(self) -> bool:
        return any(each.table.rows for each in self.previews)

    @cached_property
    def filled(self) -> list[Preview]:
        """The previews of the tables that get rows or, if none does, all of them."""
        return [each for each in self.previews if each.table.rows] or list(self.previews)

    @cached_property
    def questions(self) -> Asked:
        asked = (each for preview in self.previews for each in preview.asked)
        return list({each[0].key: each for each in asked if _is_shared(each[0].key)}.values())

    @property
    def choices(self) -> dict[str, str]:
        """All that the user has said of this worksheet."""
        answered = {question.key: answer for question, answer in self.questions if answer}
        return answered | dict(self.corrections)

    @property
    def chosen_sheets(self) -> dict[str, str]:
        """The worksheet, or "" where the reader chose it, by the title of each table."""
        return {
            each.target.title: self.corrections.get(SHEET)
            or next((answer for question, answer in each.asked if question.key == SHEET), "")
            for each in self.previews
        }

    @property
    def to_remember(self) -> dict[str, str]:
        return (self.recalled or Recollection()).with_choices(self.choices)

    @cached_property
    def remembered(self) -> RememberedNotice:
        """The remembered choices that the user has left in force, and those that are overruled."""
        recalled = self.recalled or Recollection()
        said = {*self.choices.items(), *((SHEET, each) for each in self.chosen_sheets.values())}
        return RememberedNotice.of(recalled, said, self.grid.controls.roles)

    @property
    def has_new_choices(self) -> bool:
        known = self.recalled.known if self.recalled else {}
        is_new_sheet = any(self.chosen_sheets.values()) and SHEET not in self.remembered.applied
        return is_new_sheet or self.to_remember not in ({}, known)

    @cached_property
    def problems(self) -> list[Problem]:
        found = (p for each in self.previews for p in (*each.refused, *each.table.problems))
        return list(dict.fromkeys(found))

    @cached_property
    def notices(self) -> list[str]:
        """What is said of every table. What is said of only some stands beside their rows."""
        first, *others = map(self._notices_of, self.filled)
        return [notice for notice in first if all(notice in each for each in others)]

    @property
    def results(self) -> list[tuple[Preview, list[str]]]:
        """Each table's preview, with the notices that are its own. Those without rows come last."""
        return [
            (each, [n for n in self._notices_of(each) if n not in self.notices])
            if each.table.rows
            else (each, [])
            for each in sorted(self.previews, key=lambda each: not each.table.rows)
        ]

    def _notices_of(self, preview: Preview) -> list[str]:
        """A table's notices. Rows and worksheets that go to another table are no loss."""
        understood, others = preview.table.understood, len(self.previews) > 1
        left_out = (e for e in understood.left_out if not (others and e[1].startswith(ANOTHERS)))
        used = tuple(f"The sheet {quoted(each)} " for each in self.other_sheets)
        told = notices(replace(understood, left_out=tuple(left_out)))
        return [notice for notice in told if not notice.startswith(used)]

    @cached_property
    def grid(self) -> FileGrid:
        labels: dict[str, dict[str, None]] = defaultdict(dict)
        figures = set()
        for each in self.previews:
            for column in each.destination.columns:
                labels[column.name][each.target.label(column)] = None
                figures |= {column.name} if column.unit not in ("", "1") else set()
        roles = {name: " or ".join(own) for name, own in labels.items()}
        controls = Controls(
            f"{self.key}.",
            self.corrections,
            roles,
            figures | {"value"},
            offers_sheets=not self.other_sheets,
            asked={question.key for each in self.previews for question, _ in each.asked},
        )
        faulty = frozenset(problem.row for problem in self.problems if problem.row)
        return FileGrid([each.table for each in self.filled], controls, faulty)


@parsing_once()
def worksheet_previews(
    destinations: Sequence[Destination],
    replies: QueryDict,
    remembered: Sequence[RememberedChoices] = (),
) -> list[WorksheetPreview]:
    """Read a file for each destination, with the posted corrections and answers.

    A worksheet that has not been shown yet starts with the choices `remembered` for its shape.
    """
    shown, afresh = replies.getlist("shown"), replies.get("afresh", "")
    sources = [_Source(each, replies, remembered) for each in destinations]
    # Another worksheet can be chosen for all the tables together, where they share one.
    chosen = corrections_in(replies, f"{shown[0]}.").get(SHEET, "") if len(shown) == 1 else ""
    if not shown and len(recalled := {each.recalled_sheet for each in sources}) == 1:
        chosen = "" if any(each.asks_for_sheet for each in sources) else recalled.pop()
    by_sheet: dict[str, list[_Source]] = defaultdict(list)
    for source in sources:
        source.open(chosen, is_first=not shown, afresh=afresh)
        by_sheet[source.plain.understood.sheet].append(source)
    worksheets = []
    for sheet, own in by_sheet.items():
        key = _key_of(sheet)
        is_dropped = afresh == f"{key}." if key in shown else bool(afresh)
        recalls = not is_dropped and (key not in shown or key in replies.getlist("recalls"))
        memory = _recollection(own, remembered) if recalls else None
        if key in shown:
            corrections = corrections_in(replies, f"{key}.")
            answers = {} if is_dropped else answers_in(replies, key)
        else:
            answers = {k: v for k, v in (memory.applied if memory else {}).items() if k != SHEET}
            corrections = {name: each for name, each in answers.items() if is_correction(name)}
        corrections.pop(REFERENCE_ROW, None)  # one laboratory's file cannot state it
        corrections |= {SHEET: chosen} if chosen else {}
        previews = [source.preview(corrections, answers) for source in own]
        worksheets.append(
            WorksheetPreview(key, corrections, memory, previews, by_sheet.keys() - {sheet})
        )
    return worksheets


def _key_of(sheet: str) -> str:
    return f"sheet{zlib.crc32(ascii(sheet).encode()):x}"


def _recollection(
    sources: Sequence["_Source"], remembered: Sequence[RememberedChoices]
) -> Recollection:
    """What is remembered for a worksheet. Each of its tables may raise questions of its own."""
    found = sources[0].plain.understood.arrangement
    own = [recollect(remembered, found, each.read_worksheet) for each in sources]
    overruled = {key: answer for each in own for key, answer in each.overruled.items()}
    applied = {k: v for each in own for k, v in each.applied.items() if k not in overruled}
    sheet = sources[0].plain.understood.sheet
    if sheet and any(each.recalled_sheet == sheet for each in sources):
        applied[SHEET] = sheet
    return Recollection(own[0].known, applied, overruled)


class _Source:
    """The file as one destination reads it. No reading is made twice."""

    def __init__(
        self, destination: Destination, replies: QueryDict, remembered: Sequence[RememberedChoices]
    ) -> None:
        self._destination, key = destination, destination.target.key
        self._sheet: dict[str, str] = {}
        self._answers = answers_in(replies, key)
        self._mapped = _mapped(replies, key)
        self._tables: dict[frozenset[tuple[str, str]], ParsedTable] = {}
        self.recalled_sheet, self.asks_for_sheet = "", False
        if any(each.workbook for each in remembered):
            unaided, title = self._read({}), destination.target.title
            sheets = unaided.understood.arrangement.sheets
            self.recalled_sheet = recall_sheet(remembered, sheets, title, self._read)
            self.asks_for_sheet = any(each.key == SHEET for each in unaided.questions)

    def open(self, sheet: str, *, is_first: bool, afresh: str) -> None:
        """Settle which worksheet is read: `sheet`, or else the one that answers the question."""
        self._sheet = {SHEET: sheet} if sheet else {}
        if self.recalled_sheet and is_first:
            self._answers[SHEET] = self.recalled_sheet
        elif self.recalled_sheet and afresh == f"{_key_of(self.recalled_sheet)}.":
            self._answers.pop(SHEET, None)
        of_file = {name: each for name, each in self._answers.items() if name in OF_THE_FILE}
        self.plain, asked = answering(self._read, of_file)
        self._of_file = [each for each in asked if each[0].key in OF_THE_FILE]

    def read_worksheet(self, answers: Mapping[str, str]) -> ParsedTable:
        return self._read({**{q.key: answer for q, answer in self._of_file if answer}, **answers})

    def _read(self, answers: Mapping[str, str]) -> ParsedTable:
        answers = {**self._sheet, **answers}
        if (key := frozenset(answers.items())) not in self._tables:
            fitted = fitted_answers(answers, self._destination.columns)
            self._tables[key] = self._destination.read(fitted)
        return self._tables[key]

    def preview(self, corrections: Mapping[str, str], shared: Mapping[str, str]) -> Preview:
        given, asked = {**shared, **self._answers}, self._of_file
        chosen = {question.key: answer for question, answer in asked if answer}
        try:
            chosen |= as_answers(corrections) | self._mapped
            table, further = answering(lambda answers: self._read(chosen | answers), given)
        except InputError as error:  # the grid must stay, so that the correction can be mended
            return Preview(self._destination, self.plain, asked, error.problems)
        once = {question.key: (question, answer) for question, answer in (*asked, *further)}
        return Preview(self._destination, table, list(once.values()))


def _mapped(replies: QueryDict, key: str) -> dict[str, str]:
    """The columns' roles as version 0.1's page sent them, in fields named map.TABLE.POSITION."""
    prefix = f"map.{key}."
    roles = prefixed(replies, prefix)
    positions = (name.removeprefix(prefix) for name in replies if name.startswith(prefix))
    return {
        role_key(int(position)): roles.get(position, IGNORE)
        for position in positions
        if position.isascii() and position.isdigit() and len(position) < 6
    }


def _is_shared(key: str) -> bool:
    return key.partition(":")[0] in _OF_THE_WORKSHEET
