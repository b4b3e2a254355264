"""Who is looking at a comparison, and in which role."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet
from django.http import Http404

from ptcoord.models import Comparison, Membership, Participation, Role, User


class NotVisible(Http404):
    """Hidden and absent look the same, so that a refusal reveals nothing."""


@dataclass(frozen=True)
class Viewer:
    comparison: Comparison
    role: Role
    user: User | None = None  # None for the command line and for background work
    participation: Participation | None = None  # a participant's own laboratory

    @classmethod
    def system(cls, comparison: Comparison) -> "Viewer":
        return cls(comparison, Role.COORDINATOR)

    @property
    def is_coordinator(self) -> bool:
        return self.role == Role.COORDINATOR

    @property
    def is_participant(self) -> bool:
        return self.role == Role.PARTICIPANT

    @property
    def is_auditor(self) -> bool:
        return self.role == Role.AUDITOR

    @property
    def sees_scores(self) -> bool:
        """Before draft A, nothing may tell anyone else how far off a laboratory is."""
        return self.is_coordinator or self.comparison.is_released

    def require(self, *roles: Role) -> None:
        if self.role not in roles:
            raise NotVisible

    def acts_for(self, participation: Participation) -> bool:
        """A participant acts for their own laboratory, and a coordinator for any."""
        if participation.comparison_id != self.comparison.pk:
            return False
        return self.is_coordinator or participation == self.participation

    def require_acting_for(self, participation: Participation) -> None:
        if not self.acts_for(participation):
            raise NotVisible


def comparisons_of(user: User) -> QuerySet[Comparison]:
    """Those that are open to the user, newest first."""
    if user.is_administrator:
        return Comparison.objects.all()
    return Comparison.objects.filter(pk__in=_memberships(user).values("comparison"))


def viewers_of(user: User) -> list[Viewer]:
    """The user's view of each comparison that is open to them, newest first."""
    return viewers_in(user, with_evaluations(comparisons_of(user)))


def viewer_for(user: User, slug: str) -> Viewer:
    for viewer in viewers_in(user, with_evaluations(Comparison.objects.filter(slug=slug))):
        return viewer
    raise NotVisible


def with_evaluations(comparisons: QuerySet[Comparison]) -> QuerySet[Comparison]:
    return comparisons.select_related("latest_evaluation", "released_evaluation")


def viewers_in(user: User, comparisons: Iterable[Comparison]) -> list[Viewer]:
    """The user's view of each of these that is open to them."""
    comparisons = list(comparisons)
    own = _memberships(user).filter(comparison__in=comparisons).select_related("participation")
    memberships = {each.comparison_id: each for each in own}
    return [
        Viewer(comparison, Role(membership.role), user, membership.participation)
        if (membership := memberships.get(comparison.pk))
        # An administrator coordinates whatever they have no other role in.
        else Viewer(comparison, Role.COORDINATOR, user)
        for comparison in comparisons
        if user.is_administrator or comparison.pk in memberships
    ]


def _memberships(user: User) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user, withdrawn_at=None)
