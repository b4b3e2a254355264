"""A received file as its card shows it, with the choices that were posted for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from uuid import UUID

from django.http import QueryDict

from ptcoord.entry.splitting import can_be_split
from ptcoord.entry.tables import EntryTable
from ptcoord.entry.uploads import upload_columns
from ptcoord.models import ReceivedFile
from ptcoord.selectors.results.filings import Filing, FilingState
from ptcoord.selectors.results.received_files import Senders
from ptcoord.services.results.received_files import Confirmation
from ptcoord.sheets.table import ParsedTable
from ptcoord.web.remembered_notices import RememberedNotice

_ROWS_SHOWN = 30
_BADGES: dict[FilingState, tuple[str, str]] = {
    "unplaced": ("warn", "Needs a choice"),
    "foreign": ("bad", "Cannot be filed"),
    "question": ("warn", "Needs an answer"),
    "faulty": ("bad", "Has faults"),
    "document": ("quiet", "Attachment only"),
    "ready": ("good", "Ready"),
}


@dataclass(frozen=True)
class RowsRead:
    """One measurand's rows of a file, as text."""

    target: EntryTable
    table: ParsedTable

    @property
    def _names(self) -> list[str]:
        filled = {name for row in self.table.rows for name in (*row.values, *row.faulty)}
        return [column.name for column in self.target.columns if column.name in filled]

    @property
    def headings(self) -> list[str]:
        return [self.target.heading(c) for c in self.target.columns if c.name in self._names]

    @property
    def rows(self) -> Iterator[list[str]]:
        names, text = self._names, self.target.text
        for row in self.table.rows[:_ROWS_SHOWN]:
            yield [
                "?" if name in row.faulty else text(name, row.values.get(name)) for name in names
            ]

    @property
    def hidden(self) -> int:
        return max(len(self.table.rows) - _ROWS_SHOWN, 0)


@dataclass(frozen=True)
class FileCard:
    filing: Filing
    suggested_by: str  # what points to the laboratory; blank if the coordinator chose another
    ticked: bool
    reason: str
    refusal: str = ""

    @property
    def badge(self) -> tuple[str, str]:
        """Its tone and its words."""
        is_doubtful = self.filing.can_be_filed and self.filing.doubts
        return ("warn", "Check first") if is_doubtful else _BADGES[self.filing.state]

    @property
    def remembered(self) -> RememberedNotice:
        recalled, tables = self.filing.reading.recalled, self.filing.reading.tables
        labels = {c.name: target.label(c) for target, _ in tables for c in upload_columns(target)}
        return RememberedNotice(recalled.applied, recalled.overruled, labels)

    @property
    def can_be_split(self) -> bool:
        return can_be_split(self.filing.reading)

    @property
    def tables(self) -> list[RowsRead]:
        return [RowsRead(*each) for each in self.filing.reading.tables if each[1].rows]


def card_of(senders: Senders, file: ReceivedFile, data: QueryDict, refusal: str = "") -> FileCard:
    lab, suggested_by = senders.suggest(file)
    posted = confirmation(data, file.pk)
    if f"lab.{file.pk}" in data and (chosen := senders.with_code(posted.code)) != lab:
        lab, suggested_by = chosen, ""
    filing = Filing(senders, file, lab, posted.destination, afresh=posted.afresh)
    # A tick confirms what was shown beside it, and nothing else.
    is_same = filing.seen == posted.seen
    ticked = is_ticked(data, file.pk) if is_same else filing.is_plain and not refusal
    return FileCard(filing, suggested_by, ticked, reason_for(data, file.pk), refusal)


def confirmation(data: QueryDict, pk: UUID) -> Confirmation:
    code, sheet, seen = (data.get(f"{name}.{pk}", "") for name in ("lab", "sheet", "seen"))
    # The box was ticked for one laboratory's choices, and says nothing of another's.
    return Confirmation(pk, code, sheet, seen, afresh=data.get(f"afresh.{pk}") == code)


def is_ticked(data: QueryDict, pk: UUID) -> bool:
    return f"confirm.{pk}" in data


def reason_for(data: QueryDict, pk: UUID) -> str:
    return data.get(f"reason.{pk}", "").strip()
