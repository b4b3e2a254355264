"""Submitting a result sheet, and withdrawing points."""

from collections.abc import Collection

import msgspec
from msgspec.structs import replace

from ptcoord.entry.checking import CheckedSheet, SheetWarning
from ptcoord.entry.content import SheetContent, budget_tables, content_of
from ptcoord.evaluation.records.inputs import Decision, Result
from ptcoord.evaluation.records.points import has_no_points, point_names
from ptcoord.folder.names import NameMatcher
from ptcoord.models import Participation, Recheck, Role, Submission
from ptcoord.problems import InputError
from ptcoord.selectors.results.laboratory import reported_points
from ptcoord.selectors.results.permits import is_issued, lock_reason
from ptcoord.selectors.results.revisions import (
    SubmissionDetails,
    recorded_digest,
    submitted_content,
)
from ptcoord.selectors.results.sheets import ResultSheet, SheetAddress
from ptcoord.selectors.site.recipients import laboratory_addresses
from ptcoord.selectors.viewers import Viewer
from ptcoord.services.audit import trail
from ptcoord.services.locking import writing
from ptcoord.services.results.drafts import EditConflictError, acceptable, discard_draft
from ptcoord.services.results.permits import use_permit
from ptcoord.services.results.rechecks import close_recheck
from ptcoord.services.results.revisions import store_revision
from ptcoord.services.scores.decisions import store_decision
from ptcoord.services.scores.evaluations import inputs_changed
from ptcoord.services.site import mail
from ptcoord.sheets.table import refuse
from ptcoord.sheets.text import tidy


def submit(
    viewer: Viewer,
    address: SheetAddress,
    content: SheetContent,
    *,
    reason: str = "",
    acknowledged: Collection[str] = (),
    request_key: str = "",
) -> Submission:
    """Store the content as the run's next revision, and mail the receipt.

    `acknowledged` holds the keys of warnings; the others do not block. Repeating a `request_key`,
    or sending what the latest revision already holds, returns that revision and makes no other.
    """
    with writing(viewer, Role.COORDINATOR, Role.PARTICIPANT) as comparison:
        sheet = ResultSheet(viewer, address)
        checked = sheet.check(content := acceptable(sheet, content))
        refuse(checked.refusals)
        final = as_submitted(sheet, content, checked)
        if repeated := _repeated(sheet, final, request_key):
            return repeated
        use_permit(viewer, sheet.lab, issued=sheet.issued)
        if needs_reason(sheet):
            trail.require_reason(reason, "with the revision")
        # New remarks alone are no answer to a recheck: the report would call them a correction.
        figures = replace(sheet.submitted, results=final.results, budgets=final.budgets)
        corrects = sheet.current and sheet.differences(sheet.submitted, figures)
        warnings = [replace(w, acknowledged=w.key in acknowledged) for w in checked.warnings]
        coverages = tuple((budget.coverage, budget.k) for budget in final.budgets)
        submission = store_revision(
            viewer,
            sheet.lab,
            address.loop,
            address.run,
            checked.results,
            checked.lines,
            reason=reason.strip(),
            attachments=sheet.files_of(final),
            late=is_late(sheet),
            by_coordinator=viewer.is_coordinator,
            stop=sheet.stay,
            details=msgspec.to_builtins(
                SubmissionDetails(details=final.details, coverages=coverages)
            ),
            warnings=msgspec.to_builtins(warnings),
            request_key=request_key,
        )
        if comparison.is_round and final.details.method.strip():
            _record_method(viewer, sheet.lab, final.details.method)
        if corrects:
            close_recheck(viewer, sheet.lab, Recheck.Outcome.CORRECTED, reason)
        inputs_changed(comparison, viewer.user)
        _mail_receipt(sheet, submission, checked.results, warnings)
    return submission


def submit_draft(
    viewer: Viewer,
    address: SheetAddress,
    version: int,
    *,
    reason: str = "",
    acknowledged: Collection[str] = (),
) -> Submission:
    """Submit the `version` of the draft that was reviewed. A double click makes one revision."""
    with writing(viewer, Role.COORDINATOR, Role.PARTICIPANT):
        sheet = ResultSheet(viewer, address)
        key = f"draft:{sheet.draft.pk if sheet.draft else 0}:{version}"
        if done := sheet.submissions.filter(request_key=key).first():
            return done
        if version != sheet.version:
            raise EditConflictError
        submission = submit(
            viewer,
            address,
            sheet.content,
            reason=reason,
            acknowledged=acknowledged,
            request_key=key,
        )
        discard_draft(viewer, address, version)
    return submission


def withdraw_points(viewer: Viewer, lab: Participation, keys: Collection[str], reason: str) -> None:
    """Withdraw a laboratory's points, by their keys in `reported_points`.

    The results stay on record, marked as withdrawn.
    """
    with writing(viewer, Role.COORDINATOR, Role.PARTICIPANT) as comparison:
        points = {point.key: point for point in reported_points(viewer, lab)}
        if not keys or not set(keys) <= points.keys():
            raise InputError("Choose the reported points to withdraw.", column="points")
        trail.require_reason(reason, "with the withdrawal")
        chosen = [each for key, each in points.items() if key in keys and not each.withdrawn]
        if not chosen:
            return
        runs = {(each.loop, each.run) for each in chosen}
        use_permit(viewer, lab, issued=any(is_issued(viewer, lab, *run) for run in runs))
        for each in chosen:
            place = {name: getattr(each, name) for name in ("loop", "run", "measurand", "point")}
            store_decision(viewer, Decision(action="withdraw", lab=lab.lab, reason=reason, **place))
        close_recheck(viewer, lab, Recheck.Outcome.WITHDRAWN, reason)
        inputs_changed(comparison, viewer.user)


def as_submitted(sheet: ResultSheet, content: SheetContent, checked: CheckedSheet) -> SheetContent:
    """The content as it will read back: in one spelling, and without its unused rows."""
    budgets = (
        replace(table, coverage=typed.coverage, k=typed.k if typed.coverage == "fixed" else "")
        for typed, read in zip(content.budgets, checked.budgets.values(), strict=True)
        for table in budget_tables(read.lines.values(), sheet.protocol.measurands)
    )
    equipment = tuple(filter(None, content.details.equipment))
    return replace(
        content_of(sheet.protocol, checked.results),
        budgets=tuple(budgets),
        details=replace(content.details, equipment=equipment),
        attachments=tuple(dict.fromkeys(content.attachments)),
    )


def needs_reason(sheet: ResultSheet) -> bool:
    return bool(sheet.current or lock_reason(sheet.viewer, sheet.lab, issued=sheet.issued))


def is_late(sheet: ResultSheet) -> bool:
    """Whether a run is late.

    Its first revision decides that, so a correction does not make it late.
    """
    if sheet.current:
        return sheet.current.late
    return sheet.due is not None and sheet.lab.laboratory.today() > sheet.due


def _record_method(viewer: Viewer, lab: Participation, method: str) -> None:
    """Make a round's stated method the laboratory's own, in the spelling that others use."""
    others = viewer.comparison.participations.exclude(pk=lab.pk).order_by("method")
    known = NameMatcher("method", others.values_list("method", flat=True).distinct())
    changes = {"method": known.find(tidy(method)) or tidy(method)}
    trail.update(viewer, "participant.changed", lab, changes, participation=lab)


def _repeated(sheet: ResultSheet, final: SheetContent, request_key: str) -> Submission | None:
    earlier = request_key and sheet.lab.submissions.filter(request_key=request_key).first()
    if not earlier:
        return None if sheet.differences(sheet.submitted, final) else sheet.current
    same_run = (earlier.loop, earlier.run) == (sheet.address.loop, sheet.address.run)
    if not same_run or sheet.differences(submitted_content(earlier, sheet.protocol), final):
        raise InputError("This key was already used for other results.", column="request_key")
    return earlier


def _mail_receipt(
    sheet: ResultSheet, submission: Submission, results: list[Result], warnings: list[SheetWarning]
) -> None:
    comparison = sheet.viewer.comparison
    mail.notify(
        comparison,
        laboratory_addresses(sheet.lab),
        f"receipt for your results, revision {submission.revision}",
        "results_receipt.txt",
        {
            "address": sheet.address,
            "submission": submission,
            "results": len(results),
            "points": _reported(sheet, results),
            "warnings": warnings,
            "digest": recorded_digest(submission),
            "path": sheet.address.url("sheet-revision", revision=submission.revision),
        },
    )


def _reported(sheet: ResultSheet, results: list[Result]) -> list[str]:
    """A line for each measurand that has results, with its points."""
    protocol, lines = sheet.protocol, []
    for each in protocol.measurands:
        if points := {result.point for result in results if result.measurand == each.name}:
            unit = protocol.units_of(each).point
            is_single = points == {0} and has_no_points(each, unit)
            lines.append(each.name + f" at {point_names(each, points, unit)}" * (not is_single))
    return lines
