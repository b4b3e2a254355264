"""What goes into an exported comparison folder."""

from msgspec.structs import replace

from ptcoord.evaluation.coding import Lens, anonymised
from ptcoord.evaluation.inputs import ComparisonInputs
from ptcoord.selectors.evaluations import through_lens
from ptcoord.selectors.inputs import comparison_inputs
from ptcoord.selectors.viewers import Viewer


def named_export(viewer: Viewer) -> ComparisonInputs:
    """The comparison as it stands now."""
    return comparison_inputs(viewer)


def anonymised_export(viewer: Viewer) -> ComparisonInputs:
    """The inputs of the latest report, so that it can be recomputed; before one, today's."""
    viewer.require_auditing()
    if not (released := viewer.comparison.released_evaluation):
        return anonymised(comparison_inputs(viewer))
    inputs, _ = through_lens(released, Lens("coordinator"))
    return anonymised(replace(inputs, stage=str(viewer.comparison.stage)))
