"""A loop's timeline."""

from collections.abc import Iterator

from ptcoord.charts import spec
from ptcoord.circulation.forecast import Dates, days_after
from ptcoord.circulation.timeline import ShownLoop, ShownStop

_PAPERS_SHOWN_FOR = 60  # days after the return; a later expiry would only squeeze the chart


def loop_timeline(loop: ShownLoop, *, original: bool = False) -> spec.Timeline:
    """The plan above what happened and what is forecast. `original` draws the first plan."""
    stays = [
        stay
        for number, stop in enumerate(loop.stops, 1)
        for stay in _stays(f"{number}. {stop.lab}", stop, loop, original)
    ]
    events = [
        spec.Event(f"{name} expires", expires, "bad" if expires < loop.returns else "muted")
        for name, expires in loop.papers
        if loop.returns and expires <= days_after(loop.returns, _PAPERS_SHOWN_FOR)
    ]
    return spec.Timeline(f"{loop.name}: timeline", stays, today=loop.today, events=events)


def _stays(row: str, stop: ShownStop, loop: ShownLoop, original: bool) -> Iterator[spec.Stay]:
    yield from _bar(row, stop.original if original else stop.planned, "planned")
    today, (arrival, dispatch) = loop.today, stop.expected
    if not today or stop.status in ("done", "unfiled", "home"):
        yield from _bar(row, stop.actual, "actual")
        return
    if stop.actual.arrival:
        yield from _bar(row, Dates(stop.actual.arrival, stop.overdue_since or today), "actual")
        arrival = today
    if stop.overdue_since:
        yield spec.Stay(row, stop.overdue_since, today, "overdue")
    yield from _bar(row, Dates(arrival, dispatch), "forecast")


def _bar(row: str, dates: Dates, kind: spec.StayKind) -> Iterator[spec.Stay]:
    """A stay with only one date is a mark on that day."""
    if known := sorted(filter(None, dates)):
        yield spec.Stay(row, known[0], known[-1], kind)
