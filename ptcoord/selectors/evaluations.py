"""Stored evaluations, already coded for the viewer."""

import zlib
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ptcoord import models
from ptcoord.evaluation import outputs, snapshot
from ptcoord.evaluation.coding import Lens, coded
from ptcoord.evaluation.inputs import ComparisonInputs, Lab
from ptcoord.selectors.coding import lens_for
from ptcoord.selectors.viewers import NotVisible, Viewer


@dataclass(frozen=True)
class Shown:
    """An evaluation as one viewer may see it. `Lab.lab` is what they call a laboratory."""

    stored: models.Evaluation
    inputs: ComparisonInputs
    evaluation: outputs.Evaluation
    own: str = ""  # a participant's laboratory
    stale: bool = False  # only ever for a coordinator

    @cached_property
    def labs(self) -> dict[str, Lab]:
        return {lab.lab: lab for lab in self.inputs.labs}

    @cached_property
    def loops(self) -> set[str] | None:
        """The loops that a participant knows of. None for those who may see all."""
        return known_loops(self.inputs, self.own)

    def lab_with_code(self, code: str) -> Lab:
        for lab in self.inputs.labs:
            if lab.code == code:
                return lab
        raise NotVisible


def known_loops(coded_inputs: ComparisonInputs, own: str) -> set[str] | None:
    if not own:
        return None
    reported = {row.loop for row in coded_inputs.results if row.lab == own}
    return {"", *reported, *(stop.loop for stop in coded_inputs.schedule)}


def current_evaluation(viewer: Viewer) -> models.Evaluation | None:
    """The latest for a coordinator, and the released one for everyone else."""
    if viewer.is_coordinator:
        return viewer.comparison.latest_evaluation
    return viewer.comparison.released_evaluation if viewer.sees_scores else None


def shown_evaluation(viewer: Viewer, number: int | None = None) -> Shown | None:
    """The viewer's current evaluation, if there is one. A coordinator may ask for any by number."""
    stored = current_evaluation(viewer)
    if number is not None and not (stored and stored.number == number):
        stored = viewer.comparison.evaluations.filter(number=number).first()
        if not (stored and viewer.is_coordinator):
            raise NotVisible
    if stored is None:
        return None
    lens = lens_for(viewer)
    stale = viewer.is_coordinator and stored.input_version != viewer.comparison.input_version
    return Shown(stored, *through_lens(stored, lens), own=lens.own, stale=stale)


def through_lens(
    stored: models.Evaluation, lens: Lens
) -> tuple[ComparisonInputs, outputs.Evaluation]:
    """For selectors and services that have already decided who may see `stored`, and how."""
    return _coded(stored.pk, stored.digest, lens)


# A snapshot never changes, so these cannot go stale. The digest is in the key because a restored
# database may use the same ids.
@lru_cache(maxsize=24)
def _coded(pk: int, digest: str, lens: Lens) -> tuple[ComparisonInputs, outputs.Evaluation]:
    return coded(*_decoded(pk, digest), lens)


@lru_cache(maxsize=12)
def _decoded(pk: int, digest: str) -> tuple[ComparisonInputs, outputs.Evaluation]:
    content = models.EvaluationContent.objects.get(pk=pk)
    return (
        snapshot.decode_inputs(zlib.decompress(content.inputs)),
        snapshot.decode_evaluation(zlib.decompress(content.outputs)),
    )
