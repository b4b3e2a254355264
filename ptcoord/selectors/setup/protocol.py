"""The protocol as everyone reads it, anonymised for the viewer."""

from contextlib import suppress
from dataclasses import dataclass, field

from django.db.models import QuerySet
from msgspec.structs import replace

from ptcoord.evaluation.methods.registry import METHODS, Method
from ptcoord.evaluation.methods.setting_scopes import scope_of
from ptcoord.evaluation.records import inputs
from ptcoord.evaluation.records.points import has_no_points, point_name
from ptcoord.evaluation.records.scales import base_name, is_relative
from ptcoord.folder.points import read_nominal
from ptcoord.formatting import plain
from ptcoord.models import (
    Artefact,
    Attachment,
    CheckPoint,
    Comparison,
    Condition,
    Measurand,
)
from ptcoord.presets import FIELD_PRESETS
from ptcoord.problems import InputError
from ptcoord.selectors.anonymisation import TextCoder, text_coder
from ptcoord.selectors.scores.inputs import protocol_inputs
from ptcoord.selectors.site.attachments import attachments
from ptcoord.selectors.viewers import Viewer
from ptcoord.units import multiple_factor


@dataclass(frozen=True)
class ProtocolPoint:
    nominal: float | None
    label: str
    tolerance: float | None
    parameters: dict[str, str] = field(default_factory=dict)
    identity: float | None = None
    details: str = ""  # the nominal and the parameters, where the name leaves them out


@dataclass(frozen=True)
class ProtocolMeasurand:
    id: int
    name: str
    quantity: str
    units: inputs.Units
    points: list[ProtocolPoint]
    method: Method
    stability: inputs.Stability
    base: str = ""  # in words, of a relative result
    has_points: bool = True  # false if its only point is the 0 that stands in for none

    @property
    def limits(self) -> tuple[float, ...]:
        return inputs.stated_numbers(self.stability.limit)


@dataclass(frozen=True)
class ProtocolCheckPoint:
    """A check reading that the receipt and dispatch forms ask for."""

    id: int
    measurand: str
    point: float
    units: inputs.Units
    limit: float | None
    resistance_thermometer: bool
    instructions: str
    point_name: str = ""


@dataclass(frozen=True)
class CodedProtocol:
    title: str
    provider: str
    measurands: list[ProtocolMeasurand]
    conditions: list[Condition]
    artefacts: list[inputs.Artefact]
    readings: list[ProtocolCheckPoint]
    documents: list[Attachment]  # the newest first


def protocol(viewer: Viewer) -> CodedProtocol:
    comparison, code = viewer.comparison, text_coder(viewer)
    stated = protocol_inputs(Viewer.system(comparison))
    documents = attachments(viewer).filter(kind="protocol", participation=None)
    # A participant's sheet goes by these names, so only an auditor gets them coded.
    named = code if viewer.is_auditor else str
    conditions = list(comparison.conditions.all())
    for row in conditions:
        row.name = named(row.name)
    return CodedProtocol(
        title=code(comparison.title),
        provider=comparison.provider,
        measurands=[
            _measured(replace(stated, evaluation=comparison.settings), each, named)
            for each in comparison.measurands.all()
        ],
        conditions=conditions,
        artefacts=_artefacts(viewer, code),
        readings=[
            _reading(stated, each, code, named) for each in check_points_of(viewer.comparison)
        ],
        documents=list(documents.select_related("comparison").reverse()),
    )


def field_of(viewer: Viewer) -> str:
    """The comparison's field. Where none is stated, the unit of its points may tell."""
    if field := viewer.comparison.field:
        return field
    stated = protocol_inputs(Viewer.system(viewer.comparison))
    unit = stated.units_of(stated.measurands[0]).point
    fitting = (e.field for e in FIELD_PRESETS.values() if multiple_factor(unit, e.point_unit))
    return next(fitting, "")


def has_resistance_thermometers(viewer: Viewer) -> bool:
    stated = protocol_inputs(Viewer.system(viewer.comparison))
    return check_points_of(viewer.comparison).filter(resistance_thermometer=True).exists() or any(
        each.quantity == "resistance-ratio" or stated.stability_of(each).annealing_limit is not None
        for each in stated.measurands
    )


def check_points_of(comparison: Comparison) -> QuerySet[CheckPoint]:
    rows = CheckPoint.objects.filter(measurand__comparison=comparison)
    return rows.select_related("measurand")


def _measured(
    stated: inputs.ComparisonInputs, row: Measurand, named: TextCoder
) -> ProtocolMeasurand:
    own = stated.measurand(row.name)
    points = [
        ProtocolPoint(
            own.nominal(point),
            named(own.label(point)),
            inputs.at_point(own.point_tolerance, own, point),
            {named(key): named(text) for key, text in own.parameters_of(point).items()},
            point,
            named(_details(own, point, stated.units_of(own).point)),
        )
        for point in own.points
    ]
    method = METHODS[row.settings.get("reference", scope_of(stated).method)]
    quantity, units = row.get_quantity_display(), stated.units_of(own)
    base = (
        base_name(units) if own.quantity in ("error", "correction") and is_relative(units) else ""
    )
    stability, has_points = stated.stability_of(own), not has_no_points(own, units.point)
    return ProtocolMeasurand(
        row.pk, named(row.name), quantity, units, points, method, stability, base, has_points
    )


def _details(measurand: inputs.Measurand, point: float, unit: str) -> str:
    name, nominal = measurand.label(point), measurand.nominal(point)
    told = [
        f"{key} {text}" for key, text in measurand.parameters_of(point).items() if text not in name
    ]
    with suppress(InputError):
        if read_nominal(name.split(", ")[0], unit) == nominal:
            return ", ".join(told)
    return ", ".join(told if nominal is None else [f"{plain(nominal)} {unit}".strip(), *told])


def _reading(
    stated: inputs.ComparisonInputs, row: CheckPoint, code: TextCoder, named: TextCoder
) -> ProtocolCheckPoint:
    own = stated.measurand(row.measurand.name)
    return ProtocolCheckPoint(
        id=row.pk,
        measurand=named(own.name),
        point=row.point,
        units=stated.units_of(own),
        limit=inputs.at_point(stated.stability_of(own).limit, own, row.point),
        resistance_thermometer=row.resistance_thermometer,
        instructions=code(row.instructions),
        point_name=named(point_name(own, row.point, stated.units_of(own).point)),
    )


def _artefacts(viewer: Viewer, code: TextCoder) -> list[inputs.Artefact]:
    """The artefacts that the viewer may see: for a participant, only those that come to them.

    Loops go unnamed, since a loop's name may be a country's.
    """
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
