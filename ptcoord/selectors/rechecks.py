"""Blind rechecks, for the pages and the report."""

import datetime as dt
from dataclasses import dataclass

from django.db.models import QuerySet

from ptcoord.models import Participation, Recheck
from ptcoord.selectors.coding import lens_for
from ptcoord.selectors.viewers import Viewer


@dataclass(frozen=True)
class RecheckRecord:
    """What a report says of a recheck. It holds no free text."""

    lab: str  # as the viewer calls it
    code: str
    outcome: str  # "open", "confirmed", "corrected" or "withdrawn"
    # Only where the viewer acts for the laboratory: dates would tell its place in the order.
    asked: dt.date | None = None
    answered: dt.date | None = None


def rechecks_of(viewer: Viewer, lab: Participation) -> QuerySet[Recheck]:
    """Newest first. A `note` is for coordinators only."""
    viewer.require_acting_for(lab)
    return lab.rechecks.order_by("-pk")


def recheck_records(viewer: Viewer, until: dt.datetime | None = None) -> list[RecheckRecord]:
    """By code, as they stood at `until`. Before draft A, only those that the viewer acts for."""
    rechecks = Recheck.objects.filter(participation__comparison=viewer.comparison).exclude(
        outcome=Recheck.Outcome.CANCELLED
    )
    named, records = lens_for(viewer).open, []
    for each in rechecks.select_related("participation").order_by("participation__code", "pk"):
        lab, own = each.participation, viewer.acts_for(each.participation)
        if not (own or viewer.sees_scores) or (until and each.asked_at > until):
            continue
        answered = each.answered_at
        if answered and until and answered > until:
            answered = None
        records.append(
            RecheckRecord(
                lab=lab.lab if own or named else lab.code,
                code=lab.code,
                outcome=each.outcome if answered else Recheck.Outcome.OPEN.value,
                asked=each.asked_at.date() if own else None,
                answered=answered.date() if own and answered else None,
            )
        )
    return records
