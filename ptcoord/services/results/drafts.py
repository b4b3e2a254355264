"""The working copy of a result sheet. Its saves are not audited, but the removal of a file is."""

from collections.abc import Collection

import msgspec

from ptcoord.entry.content import SheetContent, aligned
from ptcoord.entry.points import identities
from ptcoord.entry.shared_cells import gathered
from ptcoord.entry.tables import check_row_total
from ptcoord.models import Role
from ptcoord.problems import InputError
from ptcoord.selectors.results.sheets import ResultSheet, SheetAddress, check_run_label
from ptcoord.selectors.viewers import Viewer
from ptcoord.services.audit import trail
from ptcoord.services.locking import writing
from ptcoord.services.results.permits import require_unlocked


class EditConflictError(InputError):
    def __init__(self) -> None:
        super().__init__("This sheet was changed elsewhere after you opened it.")


def save_draft(viewer: Viewer, address: SheetAddress, content: SheetContent, version: int) -> int:
    """Save a draft over the `version` that the caller has seen, and return the new version."""
    with writing(viewer, Role.COORDINATOR, Role.PARTICIPANT):
        sheet = ResultSheet(viewer, address)
        require_unlocked(viewer, sheet.lab, issued=sheet.issued)
        # A page that was open meanwhile still names such a file, and what was typed must be saved.
        gone = sheet.removed_files(content)
        attached = tuple(each for each in content.attachments if each not in gone)
        content = acceptable(sheet, msgspec.structs.replace(content, attachments=attached))
        if content in (sheet.content, gathered(sheet.content)):
            return sheet.version
        if version != sheet.version:
            raise EditConflictError
        return _store(sheet, content)


def discard_draft(viewer: Viewer, address: SheetAddress, version: int) -> None:
    """Discard a sheet's draft, and go back to the latest revision or to an empty sheet."""
    with writing(viewer, Role.COORDINATOR, Role.PARTICIPANT):
        sheet = ResultSheet(viewer, address)
        if sheet.unsent:
            if version != sheet.version:
                raise EditConflictError
            _store(sheet, None)


def acceptable(sheet: ResultSheet, content: SheetContent) -> SheetContent:
    """The content, aligned with the protocol.

    Raises InputError if it cannot be kept even as a draft.
    """
    if not sheet.current:
        check_run_label(sheet.address.run)
    names = [table.measurand for table in content.results]
    known = {measurand.name for measurand in sheet.protocol.measurands}
    if unknown := set(names) - known:
        raise InputError(f"The protocol has no measurand “{min(unknown)}”.")
    if len(set(names)) < len(names):
        raise InputError("Give each measurand's results in one table.")
    if sheet.removed_files(content):
        raise InputError("An attachment was removed from a draft. Upload the file again.")
    if any(each not in sheet.files for each in content.attachments):
        raise InputError("An attachment is not one of this laboratory's.")
    if rb"\u0000" in msgspec.json.encode(content).replace(rb"\\", b""):
        raise InputError("The text is damaged: it holds a zero byte.")
    tables = [*(each.rows for each in content.results), *(each.rows for each in content.budgets)]
    check_row_total(sum(map(len, tables)) + len(content.details.equipment))
    return aligned(content, sheet.protocol)


def _store(sheet: ResultSheet, content: SheetContent | None) -> int:
    _record_removals(sheet, content.attachments if content else ())
    version, stored = sheet.version + 1, msgspec.to_builtins(content or {})
    if content:
        stored["identities"] = identities(content, sheet.protocol)
    sheet.lab.drafts.update_or_create(
        loop=sheet.address.loop,
        run=sheet.address.run,
        defaults={
            "content": stored,
            "version": version,
            "unsent": content is not None,
            "stop": sheet.stay if content else None,
            "saved_by": sheet.viewer.user,
        },
    )
    return version


def _record_removals(sheet: ResultSheet, kept: Collection[str]) -> None:
    """Record each file that leaves the draft without ever having been submitted."""
    for file in sheet.files_of(sheet.content) if sheet.unsent else ():
        if str(file.pk) not in kept and not sheet.lab.submissions.filter(attachments=file).exists():
            stated = trail.values(file, ["kind", "name", "sha256"])
            trail.record(
                sheet.viewer, "attachment.removed", file, before=stated, participation=sheet.lab
            )
