"""What a user has said of one file, kept for the next file of the same shape.

A remembered choice gives way to whatever the new file itself shows.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from ptcoord.entry.contradictions import CONVENTIONS, is_contradicted, topic_of
from ptcoord.problems import InputError
from ptcoord.sheets.grid import RawLine
from ptcoord.sheets.layouts.arrangement import Arrangement
from ptcoord.sheets.layouts.choices import (
    ACROSS,
    CELLS,
    FILL_DOWN,
    HEADER_ROW,
    REFERENCE_ROW,
    SHEET,
    UNCERTAINTY,
    UNITS,
)
from ptcoord.sheets.limits import MAX_TITLE_ROWS
from ptcoord.sheets.selection import HIDDEN_ROWS, USE, use_key
from ptcoord.sheets.table import ParsedTable
from ptcoord.sheets.text import tidy
from ptcoord.sheets.uncertainty_units import UNCERTAINTY_UNIT

KEEP = "keep:"  # before the label of a row that was taken for a summary
_OF_THE_LAYOUT = (HEADER_ROW, ACROSS, CELLS, FILL_DOWN, UNCERTAINTY, REFERENCE_ROW)
_OF_A_COLUMN = ("columns.", "units.", *CONVENTIONS, USE, KEEP)
_CHECKED = (UNITS, REFERENCE_ROW)
_OF_SOME_ROWS = (use_key(HIDDEN_ROWS), f"{USE}row ", f"{USE}rows ")

Read = Callable[[Mapping[str, str]], ParsedTable]
"""Reads the new file with these answers."""


@dataclass(frozen=True)
class RememberedChoices:
    header_rows: tuple[int, ...]
    shape: str  # of those rows: see `shape_of`
    choices: Mapping[str, str]  # the table reader's answers
    workbook: str = ""  # only for the choice of a worksheet: see `workbook_of`


@dataclass(frozen=True)
class Recollection:
    """The remembered choices for one file, as they stand up to it."""

    known: Mapping[str, str] = field(default_factory=dict)  # all that is kept for its shape
    applied: Mapping[str, str] = field(default_factory=dict)
    overruled: Mapping[str, str] = field(default_factory=dict)  # the file shows otherwise

    def with_choices(self, choices: Mapping[str, str]) -> dict[str, str]:
        """What to remember next: `choices`, and the conventions that this file had no need of."""
        said = [(topic_of(key), answer) for key, answer in choices.items()]
        return {
            key: answer
            for key, answer in self.known.items()
            if topic_of(key) in CONVENTIONS and key not in self.overruled
            if all(other == answer for topic, other in said if topic == topic_of(key))
        } | lasting(choices)


def shape_of(lines: Sequence[RawLine], header_rows: Sequence[int]) -> str:
    """A digest of the header's texts and places, which titles and figures do not change.

    A table without a header is known by which cells of its first row are filled.
    """
    top = lines[: 2 * MAX_TITLE_ROWS]
    header = [
        (line.number, position, tidy(str(cell)))
        for line in top
        if line.number in header_rows
        for position, cell in line.filled().items()
    ]
    filled = [list(line.filled()) for line in top[:1]]
    return hashlib.sha256(json.dumps(header or filled).encode()).hexdigest()


def recall(
    remembered: Iterable[RememberedChoices], lines: Sequence[RawLine], header_rows: Sequence[int]
) -> Mapping[str, str]:
    """The first of the `remembered` choices that were made for a table of this shape.

    `header_rows` are those that the reader finds unaided.
    """
    found = _first_fitting(remembered, lines, header_rows)
    return found.choices if found else {}


def _first_fitting(
    remembered: Iterable[RememberedChoices], lines: Sequence[RawLine], header_rows: Sequence[int]
) -> RememberedChoices | None:
    for each in (each for each in remembered if not each.workbook):
        # Any table would fit a shape without headings, so it takes one in which none were found.
        if (each.header_rows or not header_rows) and each.shape == shape_of(
            lines, each.header_rows
        ):
            return each
    return None


def recollect(
    remembered: Iterable[RememberedChoices], plain: Arrangement, read: Read
) -> Recollection:
    """The `remembered` choices that hold for a table, which is `plain` when it is read unaided.

    A decimal mark or an order of dates only ever answers a question, so it changes no figure that
    the file settles.
    """
    if not (earlier := _first_fitting(remembered, plain.lines, plain.header_rows)):
        return Recollection()
    known, seen = earlier.choices, earlier.header_rows
    # The other choices say where the figures are, and so which cells may contradict these.
    doubted = {k: v for k, v in known.items() if topic_of(k) in (*CONVENTIONS, *_CHECKED)}
    applied = {key: answer for key, answer in known.items() if key not in doubted}
    if not doubted:
        return Recollection(known, applied)
    try:
        table = read(applied)
    except InputError:
        return Recollection(known, overruled=known)
    found = table.understood.arrangement
    overruled = {k: v for k, v in doubted.items() if is_contradicted(k, v, found, seen)}
    holding = {key: answer for key, answer in doubted.items() if key not in overruled}
    applied |= {key: answer for key, answer in holding.items() if topic_of(key) in _CHECKED}
    for key in (each.key for each in table.questions if topic_of(each.key) in CONVENTIONS):
        if answer := holding.get(key) or holding.get(topic_of(key)):
            applied[key] = answer
    return Recollection(known, applied, overruled)


def workbook_of(sheets: Sequence[str], table: str) -> str:
    """A digest of a workbook's worksheets, and of the title of the table that one of them fills.

    With a worksheet more, as when "June" joins "May", the earlier choice may be a stale one.
    """
    return hashlib.sha256(json.dumps([sorted(sheets), table]).encode()).hexdigest()


def recall_sheet(
    remembered: Iterable[RememberedChoices], sheets: Sequence[str], table: str, read: Read
) -> str:
    """The worksheet that was last chosen for `table` among these, if it still has its header."""
    workbook = workbook_of(sheets, table)
    last = next((each for each in remembered if each.workbook == workbook), None)
    if last and last.choices:
        with suppress(InputError):
            lines = read(last.choices).understood.arrangement.lines
            if shape_of(lines, last.header_rows) == last.shape:
                return last.choices[SHEET]
    return ""


def lasting(answers: Mapping[str, str]) -> dict[str, str]:
    """The answers that hold for another file of the same shape.

    Those about certain rows do not. Nor does "the protocol's unit", which is another in the next
    comparison. The worksheet is remembered by itself.
    """
    return {
        key: answer
        for key, answer in answers.items()
        if key in _OF_THE_LAYOUT
        or (key.startswith(_OF_A_COLUMN) and not key.startswith(_OF_SOME_ROWS))
        or (key, answer) == (UNCERTAINTY_UNIT, "values")
    }
