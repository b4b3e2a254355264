"""What was submitted, filed or stored, held against the audit entries that recorded it."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import msgspec

from ptcoord import storage
from ptcoord.models import (
    Appeal,
    Comment,
    Comparison,
    CorrectiveAction,
    ProvisionalReport,
    ReportFile,
    ShipmentForm,
)
from ptcoord.models.feedback import Answerable
from ptcoord.services import _feedback, audit
from ptcoord.services.revisions import revision_digests

_FORM_ACTIONS = (
    "receipt.filed", "receipt.corrected", "dispatch.filed", "dispatch.corrected", "delay.filed",
)  # fmt: skip


def record_faults(comparison: Comparison) -> Iterator[str]:
    yield from _revision_faults(comparison)
    forms = ShipmentForm.objects.filter(stop__loop__comparison=comparison)
    yield from _faults("shipment form", forms, audited(comparison, *_FORM_ACTIONS))
    yield from _feedback_faults(comparison)
    yield from _file_faults(comparison)


def audited(comparison: Comparison, *actions: str) -> dict[str, Any]:
    """What the entries of these actions recorded, by their subject."""
    entries = comparison.audit_entries.filter(action__in=actions)
    return {each.subject: each.after for each in entries}


def _revision_faults(comparison: Comparison) -> Iterator[str]:
    expected = audited(comparison, "results.submitted")
    digests = revision_digests(comparison)
    revisions = Counter((each.participation_id, each.loop_id, each.run) for each in digests)
    for each, digest in digests.items():
        name = f"Revision {each.revision} of the results of {each.participation.lab}"
        name += f" in loop {each.loop.name}" if each.loop.name else ""
        entry = expected.pop(audit.subject_of(each), None)
        latest = revisions[each.participation_id, each.loop_id, each.run]
        if entry is None:
            yield f"{name} is not in the audit trail."
        elif entry["digest"] != digest:
            yield f"{name} is not what was submitted."
        elif each.current != (each.revision == latest):
            yield f"{name} is wrongly marked as {'current' if each.current else 'replaced'}."
    if expected:
        yield "A revision that the audit trail records is missing."


def _feedback_faults(comparison: Comparison) -> Iterator[str]:
    within = {"release__comparison": comparison}
    models: dict[type[Answerable], str] = {Comment: "comment.made", Appeal: "appeal.lodged"}
    for model, action in models.items():
        kind, rows = str(model._meta.verbose_name), model._default_manager.filter(**within)
        yield from _faults(kind, rows, audited(comparison, action), lambda row: [row.text])
        yield from _faults(
            f"answer to a laboratory's {kind}",
            rows.exclude(answered_at=None),
            audited(comparison, f"{kind}.answered"),
            lambda row: [row.answer],
        )
    yield from _faults(
        "corrective action",
        CorrectiveAction.objects.filter(**within),
        audited(comparison, "corrective_action.recorded", "corrective_action.revised"),
        lambda row: [row.cause, row.action, row.evidence],
    )


def _file_faults(comparison: Comparison) -> Iterator[str]:
    reports = ReportFile.objects.filter(release__comparison=comparison).exclude(sha256="")
    provisional = ProvisionalReport.objects.filter(participation__comparison=comparison)
    tables: list[tuple[str, str, Iterable[Any]]] = [
        ("attachment", "attachment.added", comparison.attachments.all()),
        ("report", "report.built", reports),
        ("provisional report", "report.provisional", provisional),
    ]
    for kind, action, rows in tables:
        yield from _faults(kind, rows, audited(comparison, action))
        for row in rows:
            path = storage.path_of(row.sha256)
            if not path.exists():
                yield f"The file of the {kind} {row.sha256[:12]} is missing."
            elif hashlib.sha256(path.read_bytes()).hexdigest() != row.sha256:
                yield f"The file of the {kind} {row.sha256[:12]} was changed."


def _faults(
    kind: str,
    rows: Iterable[Any],
    expected: dict[str, Any],
    words: Callable[[Any], list[str]] | None = None,
) -> Iterator[str]:
    """Each row needs its entry, and each entry its row. `sha256` stands for private `words`."""
    for row in rows:
        if (entry := expected.pop(audit.subject_of(row), None)) is None:
            yield f"One {kind} is not in the audit trail."
            continue
        stored = {
            key: _feedback.digest(*words(row)) if words and key == "sha256" else _field(row, key)
            for key in entry
        }
        for key, value in msgspec.json.decode(msgspec.json.encode(stored)).items():
            if value != entry[key]:
                what = ("text" if words else "file") if key == "sha256" else key.replace("_", " ")
                yield f"One {kind} differs from the audit trail in its {what}."
    if expected:
        yield f"One {kind} that the audit trail records is missing."


def _field(row: Any, key: str) -> object:
    """An entry gives an issue or an evaluation by its number."""
    if key == "issue":
        return row.release.number
    return row.evaluation.number if key == "evaluation" else getattr(row, key)
