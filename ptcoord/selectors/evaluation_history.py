"""A comparison's evaluations, and what changed between two of them."""

from dataclasses import dataclass

from django.db.models import QuerySet

from ptcoord.evaluation.differences import Differences, differences
from ptcoord.models import Evaluation, Role
from ptcoord.selectors.evaluations import Shown, shown_evaluation
from ptcoord.selectors.viewers import NotVisible, Viewer


@dataclass(frozen=True)
class Compared:
    before: Shown
    after: Shown
    differences: Differences


def all_evaluations(viewer: Viewer) -> QuerySet[Evaluation]:
    """Newest first, each with the releases that rest on it."""
    viewer.require(Role.COORDINATOR)
    return viewer.comparison.evaluations.prefetch_related("releases__replaces")


def compared(viewer: Viewer, before: int, after: int | None = None) -> Compared:
    """By number. Without `after`, against the latest."""
    viewer.require(Role.COORDINATOR)
    old, new = shown_evaluation(viewer, before), shown_evaluation(viewer, after)
    if old is None or new is None:
        raise NotVisible
    found = differences((old.inputs, old.evaluation), (new.inputs, new.evaluation))
    return Compared(old, new, found)
