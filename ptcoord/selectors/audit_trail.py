"""The audit trail: whole for a coordinator, and coded for an auditor."""

import datetime as dt
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

from ptcoord.models import AuditChain, AuditEntry, User
from ptcoord.selectors.accounts import require_administrator
from ptcoord.selectors.coding import lab_labels, text_coder
from ptcoord.selectors.viewers import Viewer

_PAGE_SIZE = 50

# An entry may hold anything that anyone typed, so an auditor is shown only what is listed here.
_OPEN_FIELDS = {
    "decision.made": {"action", "loop", "measurand", "point", "start", "end"},
    "evaluation.stored": {"number", "digest", "software_version"},
    "release.checked": {"issue", "acknowledged"},
    "release.issued": {"number", "stage", "date", "authoriser", "evaluation", "digest"},
    "report.built": {"issue"},
    "results.submitted": {"loop", "revision", "rows", "digest"},
    "settings.changed": {"settings", "overrides"},
}
_OPEN_REASONS = {
    "check.made_baseline",
    "check.withdrawn",
    "condition.added",
    "condition.changed",
    "condition.removed",
    "decision.made",
    "decision.revoked",
    "hold.decided",
    "hold.released",
    "incident.withdrawn",
    "measurand.added",
    "measurand.changed",
    "measurand.removed",
    "participant.changed",
    "protocol.changed",
    "references.stated",
    "release.issued",
    "revision.allowed",
    "settings.changed",
    "stability.changed",
}
# Laboratories are added, invited and mailed in the order of their names, which would decode them.
_OPEN_LABORATORY = (
    "appeal.", "check.", "comment.", "corrective_action.", "decision.", "delay.", "dispatch.",
    "form.", "hold.", "incident.", "permit.", "receipt.", "recheck.", "report.provisional",
    "results.", "revision.", "stop.",
)  # fmt: skip


@dataclass(frozen=True)
class Change:
    field: str
    before: str
    after: str


@dataclass(frozen=True)
class Line:
    number: int
    at: dt.datetime
    who: str
    what: str
    lab: str
    reason: str
    changes: list[Change]
    hash: str

    @property
    def has_before(self) -> bool:
        return any(change.before for change in self.changes)


def trail(viewer: Viewer, page: str | None, topic: str = "") -> tuple[Page, list[Line]]:
    """One page, newest first. `topic` is the part of an action before its dot."""
    entries = _entries(viewer)
    line = _whole if viewer.is_coordinator else _coder(viewer, entries)
    return _paged(entries, page, topic, line)


def topics(viewer: Viewer) -> list[str]:
    return _topics(_entries(viewer))


def site_trail(user: User, page: str | None, topic: str = "") -> tuple[Page, list[Line]]:
    return _paged(_site_entries(user), page, topic, _whole)


def site_topics(user: User) -> list[str]:
    return _topics(_site_entries(user))


def _entries(viewer: Viewer) -> QuerySet[AuditEntry]:
    viewer.require_auditing()
    return viewer.comparison.audit_entries.all()


def _site_entries(user: User) -> QuerySet[AuditEntry]:
    require_administrator(user)
    return AuditEntry.objects.filter(chain=AuditChain.SITE)


def _topics(entries: QuerySet[AuditEntry]) -> list[str]:
    actions = entries.order_by().values_list("action", flat=True).distinct()
    return sorted({action.partition(".")[0] for action in actions})


def _paged(
    entries: QuerySet[AuditEntry],
    number: str | None,
    topic: str,
    line: Callable[[AuditEntry], Line],
) -> tuple[Page, list[Line]]:
    chosen = entries.filter(action__startswith=f"{topic}.") if topic else entries
    newest_first = chosen.select_related("actor", "participation").order_by("-number")
    page = Paginator(newest_first, _PAGE_SIZE).get_page(number)
    return page, [line(entry) for entry in page]


def _whole(entry: AuditEntry) -> Line:
    role = f" ({entry.actor_role})" if entry.actor_role else ""
    return Line(
        number=entry.number,
        at=entry.at,
        who=f"{entry.actor.email}{role}" if entry.actor else "The system",
        what=in_words(entry.action),
        lab=entry.participation.lab if entry.participation else "",
        reason=entry.reason,
        changes=list(_changes(entry.before, entry.after)),
        hash=entry.hash,
    )


def _coder(viewer: Viewer, entries: QuerySet[AuditEntry]) -> Callable[[AuditEntry], Line]:
    # A loop's name or an authoriser can be met uncoded elsewhere, so a code in it would be a key.
    unnamed, by_code = text_coder(viewer), text_coder(viewer, by_code=True)
    labels = lab_labels(viewer)
    imported = entries.filter(action="folder.imported").values_list("number", flat=True).first()

    def line(entry: AuditEntry) -> Line:
        # An import also stores its records in the order of the names.
        action = entry.action if entry.number > (imported or 0) else ""
        fields = _OPEN_FIELDS.get(action, set())
        before, after = (_linked(_only(fields, s), labels) for s in (entry.before, entry.after))
        # A withdrawal's reason can be the laboratory's own words, whoever entered it.
        has_reason = action in _OPEN_REASONS and after.get("action") != "withdraw"
        has_lab = action.startswith(_OPEN_LABORATORY)
        return Line(
            number=entry.number,
            at=entry.at,
            who=f"A {entry.actor_role}" if entry.actor_role else "The system",
            what=in_words(entry.action),
            lab=labels.get(entry.participation.lab, "") if entry.participation and has_lab else "",
            reason=by_code(entry.reason) if has_reason else "",
            changes=[
                Change(unnamed(each.field), unnamed(each.before), unnamed(each.after))
                for each in _changes(before, after)
            ],
            # With two hashes in a row, one could try out guesses at what an entry hides.
            hash=entry.hash if action == "release.issued" else "",
        )

    return line


def _linked(value: Any, labels: dict[str, str]) -> Any:
    """With link laboratories by label, and in the labels' order rather than the names'."""
    if isinstance(value, list):
        return [_linked(each, labels) for each in value]
    if not isinstance(value, dict):
        return value
    coded = {key: _linked(each, labels) for key, each in value.items()}
    if "link_labs" in value:
        coded["link_labs"] = sorted(labels.get(lab, "") for lab in value["link_labs"])
    return coded


def in_words(name: str) -> str:
    return name.translate(str.maketrans("._-", "   ")).capitalize().replace("Api ", "API ")


def _only(fields: set[str], values: Any) -> dict[str, Any]:
    return {k: v for k, v in values.items() if k in fields} if isinstance(values, dict) else {}


def _changes(before: Any, after: Any, path: str = "") -> Iterator[Change]:
    if all(side is None or isinstance(side, dict) for side in (before, after)):
        before, after = before or {}, after or {}
        for key in after | before:
            name = key.replace("_", " ")
            yield from _changes(
                before.get(key), after.get(key), f"{path}: {name}" if path else name
            )
    elif _text(before) != _text(after):
        yield Change(path, _text(before), _text(after))


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list) and not any(isinstance(each, dict | list) for each in value):
        return ", ".join(map(_text, value))
    if isinstance(value, dict | list):
        # An escaped line break would glue an "n" to a name, and hide it from the coder.
        return json.dumps(value, ensure_ascii=False).replace("\\n", " ").replace("\\t", " ")
    return "" if value is None else str(value)
