"""The coordinator's decisions, and those behind a released evaluation."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from typing import cast

from ptcoord import models
from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.methods.settings import settings_at
from ptcoord.evaluation.records.inputs import (
    SCORED_ROLES,
    Action,
    ComparisonInputs,
    Decision,
    WithdrawnBy,
)
from ptcoord.evaluation.records.order import natural
from ptcoord.evaluation.records.points import FORMER_POINT, has_no_points, is_serial, point_name
from ptcoord.evaluation.steps.decisions import decision_on, matches, missed_for_want_of_a_date
from ptcoord.models import Role
from ptcoord.selectors.scores.evaluations import coded_evaluation
from ptcoord.selectors.viewers import Viewer


@dataclass(frozen=True)
class RecordedDecision:
    """A decision with its history. Anyone but a coordinator gets only the decision and its unit."""

    decision: Decision
    point_unit: str
    id: int | None = None
    rows: int = 0  # of the current results, that it matches
    undated: int = 0  # further results, which its dates cannot reach
    made_at: dt.datetime | None = None
    revoked_at: dt.datetime | None = None
    revoked_because: str = ""
    point_label: str = ""  # the name of its point, if that has one
    has_points: bool = True  # false if the measurands that it covers have none to tell apart


@dataclass(frozen=True)
class PartialExclusion:
    """The laboratories of which an exclusion matches only some runs at a point."""

    merged: list[str]  # their runs become one result, so all of it is excluded
    apart: list[str]  # least squares merges nothing, so only the matching runs are


def all_decisions(viewer: Viewer, inputs: ComparisonInputs) -> list[RecordedDecision]:
    """All of a comparison's decisions, newest first, including those that were revoked."""
    viewer.require(Role.COORDINATOR)
    comparison = viewer.comparison
    revocations = comparison.audit_entries.filter(action="decision.revoked")
    reasons = dict(revocations.values_list("subject", "reason"))
    by_lab = defaultdict(list)
    for result in inputs.results:
        by_lab[result.lab].append(result)
    recorded = []
    for row in comparison.decisions.select_related("loop", "participation", "measurand").reverse():
        decision = as_record(row)
        candidates = by_lab[decision.lab] if decision.lab else inputs.results
        recorded.append(
            RecordedDecision(
                decision,
                _point_unit(inputs, decision),
                point_label=point_label(inputs, decision.measurand, decision.point),
                has_points=_has_points(inputs, decision),
                id=row.pk,
                rows=sum(matches(decision, result) for result in candidates),
                undated=missed_for_want_of_a_date(decision, candidates),
                made_at=row.made_at,
                revoked_at=row.revoked_at,
                revoked_because=reasons.get(f"decision:{row.pk}", ""),
            )
        )
    return recorded


def released_decisions(viewer: Viewer) -> list[RecordedDecision] | None:
    """The anonymised decisions behind the released evaluation; None before draft A.

    Their order says nothing of when they were made.
    """
    if not (coded := coded_evaluation(viewer)):
        return None
    return [
        RecordedDecision(
            each,
            _point_unit(coded.inputs, each),
            point_label=point_label(coded.inputs, each.measurand, each.point),
            has_points=_has_points(coded.inputs, each),
        )
        for each in coded.inputs.decisions
    ]


def partial_exclusion(inputs: ComparisonInputs, decision: Decision) -> PartialExclusion | None:
    """The laboratories of which an exclusion matches only some rows at a point; None if none."""
    if decision.action != "exclude":
        return None
    scored = {lab.lab for lab in inputs.labs if lab.role in SCORED_ROLES}
    hits = defaultdict(set)
    for row in inputs.results:
        governing = decision_on(row, inputs.decisions)
        if row.lab in scored and (governing is None or governing.action == "exclude"):
            hits[row.lab, row.measurand, row.point].add(matches(decision, row))
    merged: set[str] = set()
    apart: set[str] = set()
    for (lab, name, point), matched in hits.items():
        measurand = inputs.measurand(name)
        if len(matched) > 1 and point in measurand.points:
            method = METHODS[settings_at(inputs, measurand, point).reference]
            (apart if method.family == "least-squares" else merged).add(lab)
    if not (merged or apart):
        return None
    return PartialExclusion(sorted(merged, key=natural), sorted(apart, key=natural))


def point_label(inputs: ComparisonInputs, measurand: str, point: float | None) -> str:
    """What a point is called in one measurand, or in all if that is blank; "" if only a number."""
    if point is None:
        return ""
    covered = [each for each in inputs.measurands if measurand in ("", each.name)]
    having = [each for each in covered if point in each.points]
    if not any(each.label(point) for each in having):
        return FORMER_POINT if is_serial(point) and not having else ""
    names = (point_name(each, point, inputs.units_of(each).point) for each in having)
    return " / ".join(dict.fromkeys(names))


def _has_points(inputs: ComparisonInputs, decision: Decision) -> bool:
    covered = (each for each in inputs.measurands if decision.measurand in ("", each.name))
    is_single = all(has_no_points(each, inputs.units_of(each).point) for each in covered)
    return bool(decision.point) or not is_single


def _point_unit(inputs: ComparisonInputs, decision: Decision) -> str:
    """The unit of a decision's point; blank if it covers measurands whose points differ in unit."""
    covered = (each for each in inputs.measurands if decision.measurand in ("", each.name))
    units = {inputs.units_of(each).point for each in covered}
    return units.pop() if len(units) == 1 else ""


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
        withdrawn_by=cast(WithdrawnBy, row.withdrawn_by),
    )
