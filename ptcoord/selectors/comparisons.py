"""Comparisons at a glance."""

from collections.abc import Sequence
from dataclasses import dataclass

from ptcoord.models import Artefact, Evaluation, Measurand, Participation
from ptcoord.selectors.coding import text_coder, text_coders
from ptcoord.selectors.evaluations import current_evaluation
from ptcoord.selectors.viewers import Viewer


@dataclass(frozen=True)
class Listed:
    viewer: Viewer
    title: str
    evaluation: Evaluation | None


@dataclass(frozen=True)
class Overview:
    title: str
    source: str
    laboratories: int
    measurands: list[Measurand]
    artefacts: list[Artefact]  # a coordinator's only: the others' loops are secret
    participations: list[Participation]  # likewise


def listed(viewers: Sequence[Viewer]) -> list[Listed]:
    return [
        Listed(viewer, code(viewer.comparison.title), current_evaluation(viewer))
        for viewer, code in zip(viewers, text_coders(viewers), strict=True)
    ]


def overview(viewer: Viewer) -> Overview:
    comparison, code = viewer.comparison, text_coder(viewer)
    participations = list(comparison.participations.all())
    artefacts = Artefact.objects.filter(loop__comparison=comparison).select_related("loop")
    return Overview(
        title=code(comparison.title),
        source=code(comparison.source),
        laboratories=sum(each.role in ("participant", "pilot") for each in participations),
        measurands=list(comparison.measurands.all()),
        artefacts=list(artefacts) if viewer.is_coordinator else [],
        participations=participations if viewer.is_coordinator else [],
    )
