"""The choices that a coordinator made for an earlier table, as they hold for this one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ptcoord.entry.remembered import Recollection, RememberedChoices, recall_sheet, recollect
from ptcoord.folder.single_table.reading import single_tables
from ptcoord.problems import InputError
from ptcoord.sheets.layouts.choices import SHEET
from ptcoord.sheets.limits import MAX_TITLE_ROWS
from ptcoord.sheets.reading import FIRST_ROWS
from ptcoord.sheets.table import ParsedTable
from ptcoord.web.corrections import as_answers

RESULTS = "results"  # the only table that is remembered: the others may each be a laboratory's own
_TOP = {FIRST_ROWS: str(2 * MAX_TITLE_ROWS)}  # enough to know a table's shape


def recollect_import(
    remembered: Sequence[RememberedChoices], name: str, content: bytes, sheet: str | None
) -> tuple[Recollection, bool]:
    """What holds for a single table, and whether the reader asks which worksheet is meant.

    `sheet` is the worksheet that the user has chosen, or None before they have seen the file.
    """

    def read(answers: Mapping[str, str]) -> ParsedTable:
        if not (table := single_tables(name, content, as_answers(answers)).get(RESULTS)):
            raise InputError("This is no single table of results.")
        return table

    try:
        unaided = read(_TOP)
        is_asked = any(each.key == SHEET for each in unaided.questions)
        sheets = unaided.understood.arrangement.sheets
        last = recall_sheet(remembered, sheets, RESULTS, lambda answers: read({**answers, **_TOP}))
        sheet = last if sheet is None else sheet
        chosen = {SHEET: sheet} if sheet else {}
        plain = read(chosen | _TOP) if chosen else unaided
    except InputError:  # the reading itself says what is wrong
        return Recollection(), False
    found = plain.understood.arrangement
    recalled = recollect(remembered, found, lambda answers: read({**chosen, **answers}))
    applied = {**(chosen if sheet == last else {}), **recalled.applied}
    return replace(recalled, applied=applied), is_asked
