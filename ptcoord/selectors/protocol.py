"""The protocol: its rows for the coordinator to edit, and its coded reading for everyone."""

from dataclasses import dataclass

from django.db.models import QuerySet
from msgspec.structs import replace

from ptcoord.evaluation import inputs
from ptcoord.evaluation.methods import METHODS, Method
from ptcoord.evaluation.setting_scopes import scope_of
from ptcoord.models import (
    Artefact,
    Attachment,
    CheckPoint,
    Condition,
    Loop,
    Measurand,
    Role,
    Stage,
    Submission,
)
from ptcoord.selectors.attachments import attachments
from ptcoord.selectors.coding import TextCoder, text_coder
from ptcoord.selectors.inputs import protocol_inputs
from ptcoord.selectors.viewers import Viewer, first_visible


@dataclass(frozen=True)
class Point:
    nominal: float
    label: str
    tolerance: float | None


@dataclass(frozen=True)
class Measured:
    id: int
    name: str
    quantity: str
    units: inputs.Units
    points: list[Point]
    method: Method
    stability: inputs.Stability

    @property
    def limits(self) -> tuple[float, ...]:
        limit = self.stability.limit
        return () if limit is None else limit if isinstance(limit, tuple) else (limit,)


@dataclass(frozen=True)
class Reading:
    """One that the receipt and dispatch forms ask for."""

    id: int
    measurand: str
    point: float
    units: inputs.Units
    limit: float | None
    resistance_thermometer: bool
    instructions: str


@dataclass(frozen=True)
class Protocol:
    title: str
    provider: str
    measurands: list[Measured]
    conditions: list[Condition]
    artefacts: list[inputs.Artefact]
    readings: list[Reading]
    documents: list[Attachment]  # the newest first


def protocol(viewer: Viewer) -> Protocol:
    comparison, code = viewer.comparison, text_coder(viewer)
    stated = protocol_inputs(Viewer.system(comparison))
    documents = attachments(viewer).filter(kind="protocol", participation=None)
    # A participant's sheet goes by these names, so only an auditor gets them coded.
    named = code if viewer.is_auditor else str
    conditions = list(comparison.conditions.all())
    for row in conditions:
        row.name = named(row.name)
    return Protocol(
        title=code(comparison.title),
        provider=comparison.provider,
        measurands=[
            _measured(replace(stated, evaluation=comparison.settings), each, named)
            for each in comparison.measurands.all()
        ],
        conditions=conditions,
        artefacts=_artefacts(viewer, code),
        readings=[_reading(stated, each, code, named) for each in _check_points(viewer)],
        documents=list(documents.select_related("comparison").reverse()),
    )


def may_choose_openness(viewer: Viewer) -> bool:
    """Only until a laboratory could have relied on the choice."""
    comparison = viewer.comparison
    return comparison.stage == Stage.PLANNING and not (
        comparison.invitations.filter(role=Role.PARTICIPANT).exists()
        or comparison.memberships.filter(role=Role.PARTICIPANT).exists()
        or has_figures(viewer)
    )


def has_figures(viewer: Viewer) -> bool:
    """From the first result or check reading, a change that bears on them needs a reason."""
    comparison = viewer.comparison
    return (
        Submission.objects.filter(loop__comparison=comparison).exists()
        or comparison.loops.filter(checks__isnull=False).exists()
    )


def loops(viewer: Viewer) -> QuerySet[Loop]:
    viewer.require(Role.COORDINATOR)
    return viewer.comparison.loops.prefetch_related("artefacts")


def measurands(viewer: Viewer) -> QuerySet[Measurand]:
    viewer.require(Role.COORDINATOR)
    return viewer.comparison.measurands.all()


def check_points(viewer: Viewer) -> QuerySet[CheckPoint]:
    viewer.require(Role.COORDINATOR)
    return _check_points(viewer)


def loop(viewer: Viewer, loop_id: int) -> Loop:
    return first_visible(loops(viewer).filter(pk=loop_id))


def artefact(viewer: Viewer, artefact_id: int) -> Artefact:
    return first_visible(Artefact.objects.filter(loop__in=loops(viewer)).filter(pk=artefact_id))


def measurand(viewer: Viewer, measurand_id: int) -> Measurand:
    return first_visible(measurands(viewer).filter(pk=measurand_id))


def check_point(viewer: Viewer, check_point_id: int) -> CheckPoint:
    return first_visible(check_points(viewer).filter(pk=check_point_id))


def condition(viewer: Viewer, condition_id: int) -> Condition:
    viewer.require(Role.COORDINATOR)
    return first_visible(viewer.comparison.conditions.filter(pk=condition_id))


def _check_points(viewer: Viewer) -> QuerySet[CheckPoint]:
    rows = CheckPoint.objects.filter(measurand__comparison=viewer.comparison)
    return rows.select_related("measurand")


def _measured(stated: inputs.ComparisonInputs, row: Measurand, named: TextCoder) -> Measured:
    own = stated.measurand(row.name)
    labels = own.labels or [""] * len(own.points)
    points = [
        Point(point, named(label), inputs.at_point(own.point_tolerance, own, point))
        for point, label in zip(own.points, labels, strict=True)
    ]
    method = METHODS[row.settings.get("reference", scope_of(stated).method)]
    quantity, units = row.get_quantity_display(), stated.units_of(own)
    return Measured(
        row.pk, named(row.name), quantity, units, points, method, stated.stability_of(own)
    )


def _reading(
    stated: inputs.ComparisonInputs, row: CheckPoint, code: TextCoder, named: TextCoder
) -> Reading:
    own = stated.measurand(row.measurand.name)
    return Reading(
        id=row.pk,
        measurand=named(own.name),
        point=row.point,
        units=stated.units_of(own),
        limit=inputs.at_point(stated.stability_of(own).limit, own, row.point),
        resistance_thermometer=row.resistance_thermometer,
        instructions=code(row.instructions),
    )


def _artefacts(viewer: Viewer, code: TextCoder) -> list[inputs.Artefact]:
    """A participant sees only what comes to them. Loops go unnamed: a name may be a country's."""
    rows = Artefact.objects.filter(loop__comparison=viewer.comparison)
    if viewer.participation:
        stops = viewer.participation.stops.filter(skipped=False)
        rows = rows.filter(loop__in=stops.values("loop"))
    return [
        inputs.Artefact(
            name=code(each.name),
            serial=code(each.serial),
            packing_list=tuple(map(code, each.packing_list)),
        )
        for each in rows
    ]
