"""Remembers how a file was read, for its sender's next file of the same shape."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

from django.db import transaction

from ptcoord.entry.remembered import RememberedChoices, lasting, recall, shape_of, workbook_of
from ptcoord.models import Participation, Role, User
from ptcoord.models.results.readings import ReadingChoices
from ptcoord.selectors.results.readings import remembered_choices, remembered_imports
from ptcoord.selectors.viewers import Viewer
from ptcoord.services.audit import trail
from ptcoord.services.locking import writing
from ptcoord.sheets.layouts.arrangement import Arrangement
from ptcoord.sheets.layouts.choices import SHEET

_Change = tuple[Mapping[str, str], RememberedChoices]
"""The choices so far, and what takes their place."""


def remember_reading(
    viewer: Viewer,
    lab: Participation,
    found: Arrangement,
    answers: Mapping[str, str],
    sheets: Mapping[str, str] = {},
) -> bool:
    """Remember the answers with which a table was read, in place of any earlier ones.

    `sheets` gives the worksheet that was chosen, or "", by the title of each table that it filled.
    Returns whether anything changed. With no answers, the earlier ones are forgotten.
    """
    with writing(viewer, Role.COORDINATOR, Role.PARTICIPANT):
        changes = _changes(remembered_choices(viewer, lab), found, answers, sheets)
        for before, new in changes:
            _record(viewer, lab.readings.create(**asdict(new)), before, lab)
    return bool(changes)


@transaction.atomic
def remember_import(
    user: User, found: Arrangement, answers: Mapping[str, str], sheets: Mapping[str, str]
) -> None:
    """The same for a table of many laboratories. The choices serve this user's imports only."""
    for before, new in _changes(remembered_imports(user), found, answers, sheets):
        _record(user, user.import_readings.create(**asdict(new)), before)


def _changes(
    remembered: Sequence[RememberedChoices],
    found: Arrangement,
    answers: Mapping[str, str],
    sheets: Mapping[str, str],
) -> list[_Change]:
    rows, shape = found.header_rows, shape_of(found.lines, found.header_rows)
    changes: list[_Change] = []
    if (choices := lasting(answers)) != (before := recall(remembered, found.lines, rows)):
        changes.append((before, RememberedChoices(rows, shape, choices)))
    for table, sheet in sheets.items():
        workbook = workbook_of(found.sheets, table)
        new = RememberedChoices(rows, shape, {SHEET: sheet} if sheet else {}, workbook)
        last = next((each for each in remembered if each.workbook == workbook), None)
        before = last.choices if last else {}
        if new != last and (sheet or before):
            changes.append((before, new))
    return changes


def _record(
    actor: Viewer | User,
    row: ReadingChoices,
    before: Mapping[str, str],
    lab: Participation | None = None,
) -> None:
    action = "reading.remembered" if row.choices else "reading.forgotten"
    trail.record(actor, action, row, before=before, after=row.choices, participation=lab)
