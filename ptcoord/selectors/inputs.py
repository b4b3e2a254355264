"""The database's side of the one road: rows in, the same plain inputs as a folder gives."""

from collections.abc import Iterable
from typing import Any, TypeVar

import msgspec
from django.db.models import QuerySet

from ptcoord import models
from ptcoord.evaluation import inputs
from ptcoord.evaluation.snapshot import canonical
from ptcoord.models import Comparison, Role
from ptcoord.selectors.viewers import Viewer

R = TypeVar("R", bound=inputs.Record)

_LOOP = {"loop": "loop__name"}
_LAB = {"lab": "participation__lab"}
_MEASURAND = {"measurand": "measurand__name"}
_SUBMITTED = {
    "loop": "submission__loop__name",
    "lab": "submission__participation__lab",
    "run": "submission__run",
    **_MEASURAND,
}


def comparison_inputs(viewer: Viewer) -> inputs.ComparisonInputs:
    """Everything that is evaluated, with names: for coordinators only."""
    viewer.require(Role.COORDINATOR)
    comparison = viewer.comparison
    in_loops = {"loop__comparison": comparison}
    results, budgets = submitted_records(models.Submission.objects.filter(current=True, **in_loops))
    whole = msgspec.structs.replace(
        stability_inputs(viewer),
        evaluation=comparison.settings,
        artefacts=_records(inputs.Artefact, models.Artefact.objects.filter(**in_loops), **_LOOP),
        labs=_records(inputs.Lab, comparison.participations.all()),
        results=results,
        budgets=budgets,
        decisions=_records(
            inputs.Decision,
            comparison.decisions.filter(revoked_at=None),
            **_LOOP | _LAB | _MEASURAND,
        ),
        schedule=_records(
            inputs.Stop, models.Stop.objects.filter(skipped=False, **in_loops), **_LOOP | _LAB
        ),
        reference_functions=_records(
            inputs.StatedFunction,
            models.StatedFunction.objects.filter(**in_loops),
            **_LOOP | _MEASURAND,
        ),
        reference_uncertainties=_records(
            inputs.StatedUncertainty,
            models.StatedUncertainty.objects.filter(**in_loops),
            **_LOOP | _MEASURAND,
        ),
    )
    return canonical(whole)


def stability_inputs(viewer: Viewer) -> inputs.ComparisonInputs:
    """The protocol, checks and incidents: enough to judge drift, without reading any result."""
    viewer.require(Role.COORDINATOR)
    comparison = viewer.comparison
    in_loops = {"loop__comparison": comparison}
    return msgspec.structs.replace(
        _protocol(comparison),
        measurands=_records(inputs.Measurand, comparison.measurands.all(), evaluation="settings"),
        checks=_records(
            inputs.Check,
            models.Check.objects.filter(superseded=False, **in_loops),
            **_LOOP | _LAB | _MEASURAND,
        ),
        incidents=_records(
            inputs.Incident, models.Incident.objects.filter(withdrawn=False, **in_loops), **_LOOP
        ),
    )


def protocol_inputs(viewer: Viewer) -> inputs.ComparisonInputs:
    """What is measured and under which conditions. It holds no laboratory, result or setting."""
    viewer.require(Role.COORDINATOR, Role.PARTICIPANT)
    measurands = _records(
        inputs.Measurand, viewer.comparison.measurands.all(), evaluation="settings"
    )
    return msgspec.structs.replace(
        _protocol(viewer.comparison),
        measurands=tuple(
            msgspec.structs.replace(each, evaluation={}, overrides=()) for each in measurands
        ),
    )


def submitted_records(
    submissions: QuerySet[models.Submission] | list[int],
) -> tuple[tuple[inputs.Result, ...], tuple[inputs.BudgetLine, ...]]:
    """The rows of submissions that a selector has already narrowed to the viewer's."""
    rows = models.ResultRow.objects.filter(submission__in=submissions)
    budget_rows = models.BudgetRow.objects.filter(submission__in=submissions)
    return (
        _records(inputs.Result, rows, **_SUBMITTED),
        _records(inputs.BudgetLine, budget_rows, **_SUBMITTED),
    )


def _protocol(comparison: Comparison) -> inputs.ComparisonInputs:
    keys = ("code", "title", "source", "open", "point_unit", "unit", "display_unit", "stability")
    header = {key: getattr(comparison, key) for key in keys} | {"stage": str(comparison.stage)}
    return msgspec.structs.replace(
        msgspec.convert(header, inputs.ComparisonInputs),
        conditions=_records(inputs.Condition, comparison.conditions.all()),
    )


def _records(kind: type[R], rows: QuerySet, **paths: str) -> tuple[R, ...]:
    """One record a row, in one query. A field comes from the column of its name, or its path."""
    fields = kind.__struct_fields__
    table: Iterable[tuple[Any, ...]] = rows.values_list(*(paths.get(f, f) for f in fields))
    return tuple(
        msgspec.convert({f: v for f, v in zip(fields, row, strict=True) if v is not None}, kind)
        for row in table
    )
