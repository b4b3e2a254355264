"""Files that laboratories sent to the coordinator: taking them in, and filing them."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from msgspec.structs import replace

from ptcoord import storage
from ptcoord.entry.content import SheetContent
from ptcoord.entry.splitting import split_by_laboratory
from ptcoord.folder.files import File, all_in_zip, is_litter
from ptcoord.models import Attachment, ReceivedFile, Role, Submission
from ptcoord.problems import InputError, Problem
from ptcoord.selectors.results.filings import Filing
from ptcoord.selectors.results.received_files import Senders, received_files
from ptcoord.selectors.results.sheets import ResultSheet, SheetAddress
from ptcoord.selectors.viewers import Viewer
from ptcoord.services.audit import trail
from ptcoord.services.locking import writing
from ptcoord.services.results.attachments import attach_to_results
from ptcoord.services.results.drafts import save_draft
from ptcoord.services.results.submissions import submit
from ptcoord.services.site.attachments import stored_name
from ptcoord.sheets.limits import check_file_count, check_file_size
from ptcoord.sheets.reading import naming_file


@dataclass(frozen=True)
class Confirmation:
    """The coordinator's word on whose a file is, and which of its sheets it is for."""

    file: UUID
    code: str  # the laboratory's
    destination: str  # its key
    seen: str  # the `Filing.seen` that the page showed
    afresh: bool = False  # it is read without the remembered choices


def receive(viewer: Viewer, files: Sequence[File]) -> list[Problem]:
    """Keep files until they are filed, and return the problems of those that cannot be kept.

    A ZIP is unpacked. A file that is waiting already is not kept twice.
    """
    viewer.require(Role.COORDINATOR)
    problems: list[Problem] = []
    unpacked: list[File] = []
    for file in files:
        try:
            with naming_file(file.name):
                is_archive = file.name.lower().endswith(".zip")
                unpacked += all_in_zip(file.read()) if is_archive else [file]
        except InputError as error:
            problems += error.problems
    for file in unpacked:
        try:
            with naming_file(file.name):
                if not is_litter(file.name):
                    _keep(viewer, stored_name(file.name), file.read())
        except InputError as error:
            problems += error.problems
    return problems


def _keep(viewer: Viewer, name: str, content: bytes) -> None:
    if not content:
        raise InputError("The file is empty.")
    check_file_size(len(content))
    stated = {"name": name, "sha256": storage.store(content)}
    with writing(viewer, Role.COORDINATOR) as comparison:
        if not comparison.received_files.filter(**stated).exists():
            check_file_count(comparison.received_files.count() + 1)
            file = comparison.received_files.create(**stated)
            trail.record(viewer, "file.received", file, after=stated)


def discard(viewer: Viewer, pk: UUID) -> None:
    with writing(viewer, Role.COORDINATOR):
        if file := received_files(viewer).filter(pk=pk).first():
            stated = trail.values(file, ["name", "sha256"])
            trail.record(viewer, "file.discarded", file, before=stated)
            file.delete()


def split(viewer: Viewer, pk: UUID) -> int:
    """Replace a table of several laboratories by a waiting file for each, and return how many."""
    senders, file = Senders(viewer), _waiting(viewer, pk)
    parts = split_by_laboratory(senders.read(file, None), senders.protocol)
    with writing(viewer, Role.COORDINATOR):
        _waiting(viewer, pk)  # a second click must not split it again
        discard(viewer, pk)
        for lab, content in parts.items():
            _keep(viewer, stored_name(f"{lab.replace('/', ' ')}.xlsx"), content)
    return len(parts)


def file_results(viewer: Viewer, confirmed: Sequence[Confirmation], reason: str = "") -> Submission:
    """Submit the files for one sheet as its next revision, with the files as its attachments.

    The revision starts from the latest one. An unsent draft is left alone.
    """
    with writing(viewer, Role.COORDINATOR):
        senders = Senders(viewer)
        filings = [_confirmed(senders, each) for each in confirmed]
        sheet = _sheet_of(filings[0])
        content = sheet.submitted
        places: set[tuple[str, object]] = set()
        for filing in filings:
            if _sheet_of(filing).address != sheet.address:
                raise InputError("These files are for different sheets.")
            if not filing.can_be_filed:
                raise InputError("Settle what is marked first.")
            if places & filing.reading.places:
                raise InputError(
                    f"Two of the ticked files have results of {sheet.lab} at the same point. "
                    "Tick only the one that counts, or file them one after the other."
                )
            places |= filing.reading.places
            content = filing.reading.fill(content, sheet.protocol)
        for filing in filings:
            content = _with(content, _hand_over(viewer, filing))
        return submit(viewer, sheet.address, content, reason=reason)


def leave_as_draft(
    viewer: Viewer, confirmed: Confirmation, *, fill: bool = True
) -> tuple[SheetAddress, Attachment]:
    """Attach a file to the laboratory's draft and, if asked, fill in the rows that are sure."""
    with writing(viewer, Role.COORDINATOR):
        filing = _confirmed(Senders(viewer), confirmed)
        sheet = _sheet_of(filing)
        content = sheet.content
        if fill and filing.reading.can_fill:
            content = filing.reading.fill(content, sheet.protocol)
        attachment = _hand_over(viewer, filing)
        save_draft(viewer, sheet.address, _with(content, attachment), sheet.version)
    return sheet.address, attachment


def _waiting(viewer: Viewer, pk: UUID) -> ReceivedFile:
    if not (file := received_files(viewer).filter(pk=pk).first()):
        raise InputError("The file has been filed or discarded meanwhile.")
    return file


def _confirmed(senders: Senders, confirmed: Confirmation) -> Filing:
    file = _waiting(senders.viewer, confirmed.file)
    lab = senders.with_code(confirmed.code)
    filing = Filing(senders, file, lab, confirmed.destination, afresh=confirmed.afresh)
    if filing.objection:
        raise InputError(filing.objection)
    if filing.seen != confirmed.seen:
        raise InputError("Its laboratory or its sheet has changed. Check it, and confirm it again.")
    return filing


def _sheet_of(filing: Filing) -> ResultSheet:
    if not filing.sheet:
        raise InputError("Choose the file’s laboratory and its sheet.")
    return filing.sheet


def _hand_over(viewer: Viewer, filing: Filing) -> Attachment:
    """Make a waiting file its laboratory's attachment."""
    file, lab = filing.file, _sheet_of(filing).lab
    stated = trail.values(file, ["name", "sha256"])
    trail.record(viewer, "file.assigned", file, after=stated, participation=lab)
    attachment, _ = attach_to_results(viewer, lab, file.name, storage.read(file.sha256))
    file.delete()
    return attachment


def _with(content: SheetContent, attachment: Attachment) -> SheetContent:
    attached = dict.fromkeys((*content.attachments, str(attachment.pk)))
    return replace(content, attachments=tuple(attached))
