"""The coordinator's decisions, and those behind a released evaluation."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from ptcoord import models
from ptcoord.evaluation.decisions import matches
from ptcoord.evaluation.inputs import Action, Decision, Result
from ptcoord.models import Role
from ptcoord.selectors.evaluations import shown_evaluation
from ptcoord.selectors.viewers import Viewer


@dataclass(frozen=True)
class Recorded:
    """Anyone but a coordinator gets the decision alone."""

    decision: Decision
    id: int | None = None
    rows: int = 0  # of the current results, that it matches
    made_at: dt.datetime | None = None
    revoked_at: dt.datetime | None = None
    revoked_because: str = ""


def all_decisions(viewer: Viewer, results: Sequence[Result]) -> list[Recorded]:
    """Newest first, with those that were revoked."""
    viewer.require(Role.COORDINATOR)
    comparison = viewer.comparison
    revocations = comparison.audit_entries.filter(action="decision.revoked")
    reasons = dict(revocations.values_list("subject", "reason"))
    by_lab = defaultdict(list)
    for result in results:
        by_lab[result.lab].append(result)
    recorded = []
    for row in comparison.decisions.select_related("loop", "participation", "measurand").reverse():
        decision = as_record(row)
        candidates = by_lab[decision.lab] if decision.lab else results
        count = sum(matches(decision, result) for result in candidates)
        because = reasons.get(f"decision:{row.pk}", "")
        recorded.append(Recorded(decision, row.pk, count, row.made_at, row.revoked_at, because))
    return recorded


def released_decisions(viewer: Viewer) -> list[Recorded] | None:
    """Coded, and in an order that says nothing of when they were made. None before draft A."""
    shown = shown_evaluation(viewer)
    return [Recorded(decision) for decision in shown.inputs.decisions] if shown else None


def as_record(row: models.Decision) -> Decision:
    return Decision(
        action=cast(Action, row.action),
        loop=row.loop.name if row.loop else "",
        lab=row.participation.lab if row.participation else "",
        run=row.run,
        measurand=row.measurand.name if row.measurand else "",
        point=row.point,
        start=row.start,
        end=row.end,
        reason=row.reason,
    )
