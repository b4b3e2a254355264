"""From a viewer to the lens that codes what they are shown."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from ptcoord.evaluation.coding import Lens, code_text, labels
from ptcoord.evaluation.inputs import ComparisonInputs, Lab
from ptcoord.models import Participation
from ptcoord.selectors.viewers import Viewer

TextCoder = Callable[[str], str]


def lens_for(viewer: Viewer) -> Lens:
    if viewer.is_coordinator:
        return Lens("coordinator")
    names_shown = viewer.comparison.open and viewer.comparison.is_released
    if viewer.participation:
        return Lens("participant", viewer.participation.lab, open=names_shown)
    return Lens("auditor", open=names_shown, disclosed=viewer.disclosed)


def text_coder(viewer: Viewer, *, by_code: bool = False) -> TextCoder:
    """For the coordinator's own text. Names become "a participant", or codes if `by_code`.

    Codes are safe only where the reader cannot know whose name it was.
    """
    return text_coders([viewer], by_code=by_code)[0]


def text_coders(viewers: Sequence[Viewer], *, by_code: bool = False) -> list[TextCoder]:
    """One for each viewer, from a single query."""
    labs = _labs([viewer for viewer in viewers if not viewer.is_coordinator])

    def coder(viewer: Viewer) -> TextCoder:
        inputs = ComparisonInputs(code="", labs=tuple(labs[viewer.comparison.pk]))
        return lambda text: code_text(text, inputs, lens_for(viewer), by_code=by_code)

    return [coder(viewer) for viewer in viewers]


def lab_labels(viewer: Viewer) -> dict[str, str]:
    """What the viewer calls each laboratory, by its short name."""
    labs = tuple(_labs([viewer])[viewer.comparison.pk])
    return labels(ComparisonInputs(code="", labs=labs), lens_for(viewer))


def _labs(viewers: Sequence[Viewer]) -> defaultdict[int, list[Lab]]:
    labs: defaultdict[int, list[Lab]] = defaultdict(list)
    if not viewers:
        return labs
    comparisons = [viewer.comparison.pk for viewer in viewers]
    rows = Participation.including_removed.filter(comparison__in=comparisons)
    for row in rows.values("comparison", *Lab.__struct_fields__):
        labs[row.pop("comparison")].append(Lab(**row))
    return labs
