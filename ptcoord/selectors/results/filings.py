"""What would be stored if a received file were filed for a laboratory."""

import hashlib
from functools import cached_property
from typing import Literal

from ptcoord.entry.checking import CheckedSheet, point_name
from ptcoord.models import Participation, ReceivedFile
from ptcoord.problems import Problem
from ptcoord.selectors.results.destinations import OfferedSheet, destinations, is_named, likeliest
from ptcoord.selectors.results.permits import lock_reason
from ptcoord.selectors.results.received_files import Senders
from ptcoord.selectors.results.sheets import ResultSheet
from ptcoord.sheets.formats.workbook import parsing_once
from ptcoord.sheets.layouts.choices import SHEET
from ptcoord.sheets.text import listed, quoted

FilingState = Literal["unplaced", "foreign", "question", "faulty", "document", "ready"]


class Filing:
    """A received file, with the laboratory and the sheet that it is meant for.

    Without the `key` of one of the laboratory's destinations, the likeliest is taken. With
    `afresh`, the file is read without the choices that are remembered for the laboratory.
    """

    def __init__(
        self,
        senders: Senders,
        file: ReceivedFile,
        lab: Participation | None,
        key: str = "",
        *,
        afresh: bool = False,
    ) -> None:
        self._senders, self.file, self.lab, self.afresh = senders, file, lab, afresh
        with parsing_once():
            self.reading = senders.read(file, None if afresh else lab)
            self._on_worksheets = [each.lab for each in senders.on_worksheets(file)]
            self._mentioned = senders.anywhere_in(file)
        self.offered = destinations(senders.viewer, lab) if lab else []
        self._loop, self._run = (
            next(iter(self.reading.named(column)), "") for column in ("loop", "run")
        )
        chosen = next((each for each in self.offered if each.key == key), None)
        self.destination: OfferedSheet | None = chosen or likeliest(
            self.offered, self._loop, self._run
        )

    @cached_property
    def sheet(self) -> ResultSheet | None:
        if not self.destination:
            return None
        sheet = ResultSheet(self._senders.viewer, self.destination.address)
        sheet.protocol = self._senders.protocol  # read once for all the files
        return sheet

    @property
    def state(self) -> FilingState:
        if self.objection:
            return "foreign"
        if not self.sheet:
            return "unplaced"
        if self.reading.questions:
            return "question"
        if self.problems:
            return "faulty"
        return "document" if self.reading.is_document else "ready"

    @property
    def can_be_filed(self) -> bool:
        return self.state in ("ready", "document")

    @cached_property
    def objection(self) -> str:
        """Why the laboratory may not have this file, which it could download once it is filed."""
        in_headings = [each.lab for each in self._senders.in_headings(self.reading)]
        in_column = [each.lab for each in self._senders.in_lab_column(self.reading)]
        names = max(self.reading.named("lab"), self._on_worksheets, in_headings, in_column, key=len)
        if len(names) > 1:
            return (
                f"The file has results of several laboratories: {listed(map(quoted, names))}. "
                "The one that it was filed for could read them all. Split it, or fill each "
                "laboratory’s sheet from it."
            )
        named = self._senders.in_rows(self.reading)
        if self.lab and named and self.lab not in named:
            return f"The file’s rows are those of {named[0]}, so it is not filed for {self.lab}."
        return ""

    @cached_property
    def checked(self) -> CheckedSheet | None:
        """The sheet as it would be submitted, if the file could be read."""
        if not (self.sheet and self.reading.can_fill) or self.reading.problems:
            return None
        return self.sheet.check(self.reading.fill(self.sheet.submitted, self.sheet.protocol))

    @property
    def problems(self) -> list[Problem]:
        return self.checked.refusals if self.checked else self.reading.problems

    @cached_property
    def doubts(self) -> list[str]:
        """Signs that the file belongs elsewhere, or that filing it overrides something."""
        if not (self.lab and self.sheet):
            return []
        senders, lab, loop = self._senders, self.lab, self.sheet.address.loop
        doubts = [
            f"{where} {listed(map(str, labs))}, and not {lab}."
            for where, labs in (
                ("The file’s name mentions", senders.in_name(self.file)),
                ("The certificate’s laboratory is", senders.on_certificate(self.file)),
            )
            if labs and lab not in labs
        ]
        if others := [each.lab for each in self._mentioned if each != lab]:
            doubts.append(
                f"The file mentions {listed(others)}. Make sure that it is {lab}’s own, since "
                f"{lab} will be able to download it."
            )
        if (names := self.reading.named("lab")) and not senders.in_rows(self.reading):
            doubts.append(f"The rows name {quoted(names[0])}, which is no laboratory here.")
        if not is_named(loop.name, self._loop):
            doubts.append(f"The rows name the loop {quoted(self._loop)}, and not {loop.name}.")
        if self.reading.has_unlisted_points:
            doubts.append(
                "Some rows are at points that the protocol lacks, and will not be scored."
            )
        if self.reading.recalled.overruled:
            doubts.append(f"The file is not written like {lab}’s earlier one. Check its figures.")
        if sheet := self.reading.recalled.applied.get(SHEET):
            doubts.append(
                f"Only {quoted(sheet)} is read. Check that it is the worksheet that counts."
            )
        same = senders.viewer.comparison.attachments.filter(kind="results", sha256=self.file.sha256)
        if holders := sorted(set(same.values_list("participation__lab", flat=True))):
            doubts.append(f"The very same file is already attached for {listed(holders)}.")
        if self.sheet.unsent:
            doubts.append(f"{lab} has an unsent draft of this sheet. Filing leaves that as it is.")
        return [*doubts, *filter(None, [self._lock])]

    @cached_property
    def _lock(self) -> str:
        sheet = self.sheet
        return lock_reason(sheet.viewer, sheet.lab, issued=sheet.issued) if sheet else ""

    @property
    def needs_reason(self) -> bool:
        return bool(self.sheet and (self.sheet.current or self._lock))

    @property
    def remarks(self) -> list[str]:
        """What the sheet would hold besides the file's rows, or lack."""
        if not (self.sheet and self.checked):
            return []
        protocol = self.sheet.protocol
        remarks = self.reading.remarks(self.sheet.submitted, protocol)
        if self.sheet.current:
            remarks.append("Results at points that the file lacks stay as they were submitted.")
        if left_out := [point_name(protocol, *each) for each in self.checked.left_out]:
            remarks.append(f"Not reported: {listed(left_out)}.")
        return remarks

    @property
    def is_plain(self) -> bool:
        """Whether these are first results, with nothing that speaks against filing them."""
        return self.state == "ready" and not self.doubts and not self.needs_reason

    @property
    def seen(self) -> str:
        """A digest of what the page shows, so that nothing else can be filed in its place."""
        sheet = self.sheet
        shown = (
            self.lab and self.lab.code,
            self.destination and self.destination.key,
            sheet and (sheet.current and sheet.current.revision, sheet.unsent and sheet.version),
            self._lock,
            [row.values for row in self.reading.rows],
        )
        return hashlib.sha256(repr(shown).encode(errors="replace")).hexdigest()
