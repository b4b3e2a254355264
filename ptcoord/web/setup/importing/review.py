"""A folder or a single table, as shown before it is imported: parts/upload_review.html."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from django.http import QueryDict

from ptcoord.entry.remembered import Recollection, RememberedChoices
from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.folder.choices import FileChoices, parse_assignments
from ptcoord.folder.outcome import FolderReading, questions_of
from ptcoord.folder.reading import examine_upload
from ptcoord.folder.single_table.reading import single_tables
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.formats.dcc import is_xml
from ptcoord.sheets.formats.workbook import is_workbook, parsing_once
from ptcoord.sheets.layouts.choices import SHEET
from ptcoord.sheets.limits import is_zip
from ptcoord.sheets.reading import FIRST_ROWS
from ptcoord.sheets.table import ParsedTable, refuse
from ptcoord.web.corrections import as_answers, corrections_in, is_correction
from ptcoord.web.previews import Asked, answering, answers_in
from ptcoord.web.remembered_notices import RememberedNotice
from ptcoord.web.setup.importing.remembered import RESULTS, recollect_import
from ptcoord.web.setup.importing.tables import FIELDS, ImportedTable, prefix_of

_MOST_GRIDS = 10
_QUICK_ROWS = 1_000
_NO_COMPARISON = ComparisonInputs(code="")


@dataclass(frozen=True)
class UploadCorrections:
    by_table: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # made in its grid
    keys: str = ""  # lines of KEY=VALUE, as --read takes them

    def __bool__(self) -> bool:
        return bool(self.by_table or self.keys)

    @property
    def read(self) -> dict[str, Any]:
        return parse_assignments([line for line in self.keys.splitlines() if line.strip()])

    @property
    def replies(self) -> dict[str, str]:
        return {
            f"{table}:{key}": answer
            for table, own in self.by_table.items()
            for key, answer in as_answers(own).items()
        }


@dataclass(frozen=True)
class ReadingReview:
    reading: FolderReading
    tables: Mapping[str, ParsedTable]
    questions: Asked
    corrections: UploadCorrections
    fingerprint: str
    last_seen: str
    is_a_look: bool  # the file is not to be imported yet
    is_quick: bool  # so a long table's last rows were not read
    recalled: Recollection | None = None  # None for a folder, or once the user has dropped it
    is_folder: bool = False

    @property
    def choices(self) -> dict[str, str]:
        """All that the user has said of the table of results."""
        asked = ((question.key.partition(":"), answer) for question, answer in self.questions)
        answered = {key: answer for (of, _, key), answer in asked if of == RESULTS and answer}
        return answered | dict(self.corrections.by_table.get(RESULTS, {}))

    @property
    def table_to_remember(self) -> ParsedTable | None:
        """A folder states its own choices, and a Consensus Builder file has none."""
        table = None if self.is_folder else self.tables.get(RESULTS)
        return table if table and table.understood.arrangement.lines else None

    @property
    def to_remember(self) -> dict[str, str]:
        return (self.recalled or Recollection()).with_choices(self.choices)

    @property
    def has_new_choices(self) -> bool:
        known = self.recalled.known if self.recalled else {}
        is_new_sheet = SHEET in self.choices and SHEET not in self.remembered.applied
        return bool(self.table_to_remember) and (
            is_new_sheet or self.to_remember not in ({}, known)
        )

    @cached_property
    def remembered(self) -> RememberedNotice:
        """The remembered choices that the user has left in force, and those that are overruled."""
        shown = next((each for each in self.shown if each.key == RESULTS), None)
        if not (self.recalled and shown):
            return RememberedNotice({}, {}, {})
        return RememberedNotice.of(self.recalled, self.choices.items(), shown.grid.controls.roles)

    @property
    def replies(self) -> dict[str, str]:
        answered = {question.key: answer for question, answer in self.questions if answer}
        return self.corrections.replies | answered

    @property
    def long_table(self) -> int:
        """The number of rows from which a table counts as long, if one is; otherwise 0."""
        lengths = (len(table.understood.arrangement.lines) for table in self.tables.values())
        return _QUICK_ROWS if max(lengths, default=0) >= _QUICK_ROWS else 0

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """The reading's problems, cut to a number that a person could read."""
        try:
            refuse(self.reading.problems)
        except InputError as error:
            return error.problems
        return ()

    @property
    def notices(self) -> list[Problem]:
        """The reading's notices. Those of a lone table need not each name it."""
        is_lone = len(self.tables) == 1 and not self.is_folder
        return [replace(each, file="") if is_lone else each for each in self.reading.notices]

    @property
    def seen(self) -> str:
        """A digest of the file, its corrections and its notices.

        It changes with them, so that what an answer or a correction brings is shown too.
        """
        corrected = sorted((of, sorted(e.items())) for of, e in self.corrections.by_table.items())
        told = [self.fingerprint, corrected, self.corrections.keys, *map(str, self.reading.notices)]
        return hashlib.sha256(ascii(told).encode()).hexdigest()

    @property
    def is_accepted(self) -> bool:
        is_plain = not (self.reading.notices or self.corrections or self.remembered)
        is_known = is_plain or self.seen == self.last_seen
        return is_known and not (self.is_a_look or self.reading.refusals)

    @cached_property
    def shown(self) -> list[ImportedTable]:
        """The results, and each other table that has been corrected or needs to be."""
        corrected, in_doubt = self.corrections.by_table, {p.file for p in self.reading.refusals}
        main = "results" if "results" in self.tables else "homogeneity"
        wanting = [
            key
            for key, table in self.tables.items()
            if key not in corrected
            and table.understood.arrangement.lines
            and (self._asked(key) or table.file in in_doubt)
        ]
        # A workbook may have a table for each measurand or laboratory.
        sheets = [key for key in self.tables if "/" in key and self.reading.is_single]
        keys = {main, *corrected, *wanting[:_MOST_GRIDS], *sheets[:_MOST_GRIDS]}
        return [
            ImportedTable(key, table, corrected.get(key, {}), self._asked(key), self.problems)
            for key, table in self.tables.items()
            if key in keys
        ]

    def _asked(self, table: str) -> set[str]:
        keys = (question.key.partition(":") for question, _ in self.questions)
        return {key for of, _, key in keys if of == table}


@parsing_once()
def review_reading(
    name: str, content: bytes, data: QueryDict, remembered: Sequence[RememberedChoices] = ()
) -> ReadingReview:
    """Read an upload with the posted corrections and answers, unless they are another file's.

    A look at a long table reads only its first rows. Once all have been read, and may have raised
    questions of their own, every reading is whole. A table that has not been shown yet starts
    with the choices `remembered` for its shape.
    """
    fingerprint = hashlib.sha256(content).hexdigest()
    is_a_look = "look" in data or "afresh" in data
    data = data if data.get("fingerprint") == fingerprint else QueryDict()
    given = answers_in(data, FIELDS)
    corrections = UploadCorrections(_by_table(data, given), data.get("keys", "").strip())
    is_table = is_workbook(content) or not is_zip(content)
    is_folder = not is_table or name.lower().endswith(".toml")
    recalled = None
    if remembered and not is_folder:
        recalled, corrections = _recall(remembered, name, content, data, corrections, given)
    is_quick = is_a_look and "whole" not in data and is_table
    limit = {f"results:{FIRST_ROWS}": str(_QUICK_ROWS)} if is_quick else {}

    def examined(chosen: UploadCorrections) -> tuple[FolderReading, Asked]:
        return answering(lambda answers: _examined(name, content, chosen, answers | limit), given)

    reading, asked = examined(corrections)
    tables = reading.tables
    # A correction that cannot be applied must leave its grid on the page, to be mended there.
    if corrections and (not tables or corrections.by_table.keys() - tables.keys()):
        plain, asked = examined(UploadCorrections())
        tables = {**plain.tables, **tables}
    seen = data.get("seen", "")
    return ReadingReview(
        reading,
        tables,
        asked,
        corrections,
        fingerprint,
        seen,
        is_a_look,
        is_quick,
        recalled,
        is_folder,
    )


def _recall(
    remembered: Sequence[RememberedChoices],
    name: str,
    content: bytes,
    data: QueryDict,
    corrections: UploadCorrections,
    given: dict[str, str],
) -> tuple[Recollection | None, UploadCorrections]:
    """What is remembered, with the corrections that it makes. Its answers are added to `given`."""
    if data.get("afresh") == prefix_of(RESULTS):
        for key in [key for key in given if key.startswith(f"{RESULTS}:")]:
            del given[key]
        return None, corrections
    if data and "recalls" not in data:
        return None, corrections
    sheet = corrections.by_table.get(RESULTS, {}).get(SHEET) or given.get(f"{RESULTS}:{SHEET}", "")
    recalled, is_asked = recollect_import(remembered, name, content, sheet if data else None)
    if data and (not sheet or f"{RESULTS}:{sheet}" in data.getlist("shown")):
        return recalled, corrections  # the form holds them by now
    own = {k: v for k, v in recalled.applied.items() if is_correction(k)}
    if is_asked:
        own.pop(SHEET, None)
    given |= {f"{RESULTS}:{k}": v for k, v in recalled.applied.items() if k not in own}
    own |= corrections.by_table.get(RESULTS, {})
    by_table = {**corrections.by_table, **({RESULTS: own} if own else {})}
    return recalled, replace(corrections, by_table=by_table)


def _examined(
    name: str, content: bytes, chosen: UploadCorrections, answers: Mapping[str, str]
) -> FolderReading:
    """The upload's reading. A table that makes no comparison is still there to be corrected."""
    try:
        replies = {**chosen.replies, **answers}
        return examine_upload(name, content, read=chosen.read, replies=replies).for_a_site()
    except InputError as error:
        tables: dict[str, ParsedTable] = {}
        if not (name.lower().endswith((".toml", ".zip")) or is_xml(content)):
            with suppress(InputError):
                choices = FileChoices(replies={**chosen.replies, **answers})
                tables = single_tables(name, content, choices.answers("results"))
        asked = tuple(questions_of(tables))
        return FolderReading(_NO_COMPARISON, error.problems, asked, tables=tables)


def _by_table(data: QueryDict, given: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """Each shown table's corrections, unless another of its worksheets has been chosen since."""
    found = {}
    for key, _, shown in (each.partition(":") for each in data.getlist("shown")):
        own = corrections_in(data, prefix_of(key))
        chosen = {SHEET: own[SHEET]} if SHEET in own else {}
        is_same = (own.get(SHEET) or given.get(f"{key}:{SHEET}", shown)) == shown
        found[key] = own if is_same else chosen
    return {key: own for key, own in found.items() if own}
