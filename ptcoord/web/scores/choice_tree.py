"""The guided choice as a tree to draw, with the path that the results took."""

from dataclasses import dataclass

from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.records.key_comparisons import GuidedChoice
from ptcoord.evaluation.records.outputs import PointEvaluation
from ptcoord.metrology.key_comparisons.decision_tree import HOMOGENEITY, NORMALITY, SYMMETRY
from ptcoord.reports.key_comparison_words import p_statement
from ptcoord.reports.tables.key_comparisons import choices_by_part
from ptcoord.reports.tables.loops import Loops

_Shape = str | tuple[str, "_Shape", "_Shape"]  # a method; or a test, then its yes and its no

_TREE: _Shape = (
    "Homogeneous?",
    ("Normal?", "dersimonian-laird", "weighted-median"),
    ("Normal?", ("Symmetric?", "bayes-gauss", "bayes-laplace"), "bayes-laplace"),
)


@dataclass(frozen=True)
class ChoiceNode:
    """A test with its two branches, or a method."""

    answer: str  # of the test above, which leads here
    taken: bool
    label: str
    p: str = ""
    rule: str = ""
    branches: tuple["ChoiceNode", ...] = ()


def choice_trees(point: PointEvaluation, loops: Loops = None) -> list[tuple[str, ChoiceNode]]:
    """The tree of a point, or of each part of its loop, with a title."""
    return [
        (f"Guided choice{part and ', '}{part}", _node(_TREE, choice, "", taken=True))
        for part, choice in choices_by_part(point, loops)
    ]


def _node(shape: _Shape, choice: GuidedChoice, answer: str, *, taken: bool) -> ChoiceNode:
    if isinstance(shape, str):
        return ChoiceNode(answer, taken, METHODS[shape].label)
    question, yes, no = shape
    test, p, level = {
        "Homogeneous?": ("χ²", choice.p_homogeneity, HOMOGENEITY),
        "Normal?": ("Shapiro–Wilk", choice.p_normality, NORMALITY),
        "Symmetric?": ("Sign changes", choice.p_symmetry, SYMMETRY),
    }[question]
    branches = (
        _node(yes, choice, "Yes", taken=taken and p >= level),
        _node(no, choice, "No", taken=taken and p < level),
    )
    rule = f"{test}: yes if p ≥ {level:.2f}"
    return ChoiceNode(answer, taken, question, p_statement(p), rule, branches)
