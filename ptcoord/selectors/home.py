"""The home page, and the same for one comparison."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.core.paginator import Page, Paginator
from django.db.models import Case, When
from django.utils import timezone

from ptcoord.circulation.timeline import STATUSES
from ptcoord.models import AuditChain, Comparison, Stage, User
from ptcoord.selectors import attention
from ptcoord.selectors.attention.items import Item, Survey
from ptcoord.selectors.comparisons import Listed, listed
from ptcoord.selectors.journeys import Journey
from ptcoord.selectors.timeline import status_of
from ptcoord.selectors.viewers import Viewer, comparisons_of, viewers_in, with_evaluations

PAGE_SIZE = 8


@dataclass(frozen=True)
class Whereabouts:
    """Where one loop's artefact is. For coordinators only."""

    loop: str
    place: str
    status: str = "Not planned"
    tone: str = "quiet"
    reached: int = 0  # stops
    stops: int = 0
    returns: dt.date | None = None


@dataclass(frozen=True)
class Standing:
    attention: list[Item] = field(default_factory=list)
    whereabouts: list[Whereabouts] = field(default_factory=list)
    steps: list[Item] = field(default_factory=list)


@dataclass(frozen=True)
class Home:
    attention: list[Item]
    steps: list[Item]
    coordinates: bool  # something that is under way
    participates: bool
    page: Page
    comparisons: list[tuple[Listed, list[Whereabouts]]]  # those on the page


def home(user: User, page_number: str | None = None) -> Home:
    """Attention covers every unfinished comparison. The list has those first, a page at a time."""
    visible = comparisons_of(user)
    live = viewers_in(user, visible.filter(attention.unfinished()).only(*attention.BRIEFLY))
    coordinated = [viewer for viewer in live if viewer.is_coordinator]
    standings = _remembered(coordinated)
    items = [item for each in standings.values() for item in each.attention]
    items += attention.gather(attention.FAILURES, Survey(coordinated))
    finished_last = Case(When(stage=Stage.FINAL, then=1), default=0)
    ordered = visible.order_by(finished_last, *Comparison._meta.ordering or ())
    page = Paginator(ordered.values_list("pk", flat=True), PAGE_SIZE).get_page(page_number)
    shown = with_evaluations(ordered.filter(pk__in=list(page)))
    return Home(
        attention=attention.worst_first(items),
        steps=attention.next_steps(live),
        coordinates=bool(coordinated),
        participates=any(viewer.is_participant for viewer in live),
        page=page,
        comparisons=[
            (each, standings.get(each.viewer.comparison.pk, Standing()).whereabouts)
            for each in listed(viewers_in(user, shown))
        ],
    )


def standing(viewer: Viewer) -> Standing:
    if not viewer.is_coordinator:
        return Standing(steps=attention.next_steps([viewer]))
    survey = Survey([viewer])
    items = attention.gather([*attention.ATTENTION, *attention.FAILURES], survey)
    return Standing(items, [_whereabouts(journey) for journey in survey.journeys])


# By comparison: what its standing was worked out from, and the standing. Every coordinator of a
# comparison sees the same one.
_known: dict[int, tuple[tuple[str, int], Standing]] = {}
_QUARTER_HOUR = 900  # seconds; in every time zone, the date changes on one


def _remembered(viewers: Sequence[Viewer]) -> dict[int, Standing]:
    """A standing holds until its comparison's audit chain grows, or the date may have changed."""
    names = {viewer.comparison.pk: AuditChain.name_for(viewer.comparison) for viewer in viewers}
    heads = dict(AuditChain.objects.filter(name__in=names.values()).values_list("name", "head"))
    now = int(timezone.now().timestamp()) // _QUARTER_HOUR
    basis = {pk: (heads.get(name, ""), now) for pk, name in names.items()}
    kept = {pk: known[1] for pk in basis if (known := _known.get(pk)) and known[0] == basis[pk]}
    fresh = _standings([viewer for viewer in viewers if viewer.comparison.pk not in kept])
    _known.update({pk: (basis[pk], each) for pk, each in fresh.items()})
    return {pk: kept.get(pk) or fresh[pk] for pk in basis}


def _standings(viewers: Sequence[Viewer]) -> dict[int, Standing]:
    survey = Survey(viewers)
    found: defaultdict[int, Standing] = defaultdict(Standing)
    for item in attention.gather(attention.ATTENTION, survey):
        found[item.viewer.comparison.pk].attention.append(item)
    for journey in survey.journeys:
        found[journey.loop.comparison_id].whereabouts.append(_whereabouts(journey))
    return {viewer.comparison.pk: found[viewer.comparison.pk] for viewer in viewers}


def _whereabouts(journey: Journey) -> Whereabouts:
    name, stops = str(journey.loop), len(journey.legs)
    if not stops:
        return Whereabouts(name, "No schedule yet")
    if (here := journey.here) is None:
        return Whereabouts(name, f"Left {journey.hosts[-1].lab}", *STATUSES["done"], stops, stops)
    awaited = journey.states[here] == "awaited"
    return Whereabouts(
        name,
        f"{'On its way to' if awaited else 'At'} {journey.hosts[here].lab}",
        *STATUSES[status_of(journey, here)],
        reached=here + (not awaited),
        stops=stops,
        returns=None if journey.is_home else journey.returns,
    )
