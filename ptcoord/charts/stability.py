"""Control charts and charts of repeat runs. They need only what an anonymised evaluation holds."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from ptcoord.charts.display import Display, display_of_changes
from ptcoord.charts.spec import (
    Axis,
    Coordinate,
    Event,
    Layer,
    Limit,
    Line,
    Markers,
    Plot,
    Point,
    ShadedPeriod,
    Tone,
)
from ptcoord.evaluation.checks.stability import StabilityReading, StabilitySeries
from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.evaluation.records.points import place_of, place_title, point_name
from ptcoord.formatting import plain

_VERDICTS: dict[bool | None, tuple[str, Tone]] = {
    False: ("Within the limit", "good"),
    True: ("Beyond the limit", "bad"),
    None: ("Check", "ink"),
}
_OF_A_RUN: dict[bool | None, tuple[str, Tone]] = {
    False: ("Run", "ink"),
    True: ("Disagrees with an earlier run", "bad"),
    None: ("Run with no uncertainty", "ink"),
}
_AGREEMENT: dict[bool | None, tuple[str, Tone]] = {
    False: ("Runs agree", "good"),
    True: ("Runs disagree", "bad"),
    None: ("No uncertainty stated", "ink"),
}


def point_title(inputs: ComparisonInputs, measurand: str, point: float) -> str:
    own = inputs.measurand(measurand)
    return place_title(own, point, inputs.units_of(own).point)


def whose_runs(record: StabilitySeries) -> str:
    return record.readings[0].lab or "the pilot"


def control_chart(inputs: ComparisonInputs, series: StabilitySeries) -> Plot:
    """A control chart of checks, as changes from the first, with limits that follow each baseline.

    Where the viewer may not see dates, the checks are numbered, and the trend, holders and
    incidents are left out. `series` must have a reading.
    """
    display = display_of_changes(inputs, series.measurand)
    scale = display.factor
    readings, origin = series.readings, series.readings[0].value
    dates = [each.date for each in readings if each.date]
    dated = len(dates) == len(readings)
    x: Sequence[Coordinate] = dates if dated else [str(n + 1) for n in range(len(readings))]

    def change(value: float) -> float:
        # To 12 digits, or the download would say 0.004999999999999999 for 0.013 − 0.008.
        return float(f"{(value - origin) / series.sensitivity * scale:.12g}")

    layers: list[Layer] = [*_holders(inputs, series, dates), *_incidents(series)] if dated else []
    baselines = [change(each.baseline_value) for each in readings]
    layers += _limits(x, readings, baselines, scale)
    trend = series.trend
    if trend and trend.start and trend.end and dated:
        ends = [None if v is None else change(v) for v in (trend.start_value, trend.end_value)]
        layers.append(Line("Trend", [trend.start, trend.end], ends, "accent", in_table=False))
    points = [
        Point(at, change(r.value), r.u and 2 * r.u * scale, hover=_hover(series, r, display))
        for at, r in zip(x, readings, strict=True)
    ]
    marked = list(zip(readings, points, strict=True))
    names = _OF_A_RUN if series.is_record and readings[0].limit is None else _VERDICTS
    layers += _by_verdict((each for each in marked if not _only_by_its_step(each[0])), names)
    if steps := [point for reading, point in marked if _only_by_its_step(reading)]:
        layers.append(Markers("Step beyond the limit", steps, "warn"))
    changes = [change(each.value) for each in readings]
    # Incidents are labelled along the top, where they would hide the highest check.
    headroom = [max(changes) + (max(changes) - min(changes)) / 2] if series.incidents else []
    title = point_title(inputs, series.measurand, series.point)
    noun = "run" if series.is_record else "check"
    title += f", runs of {whose_runs(series)}" * series.is_record
    return Plot(
        f"Loop {series.loop}: {title}" if series.loop else title,
        Axis("Date" if dated else noun.title(), categories=[] if dated else list(map(str, x))),
        Axis(
            display.titled("Total change" if series.is_record else "Change from the first check"),
            covers=headroom,
        ),
        layers,
    )


def repeat_charts(inputs: ComparisonInputs, series: Iterable[StabilitySeries]) -> list[Plot]:
    """Charts of each later run less the one before: one for each laboratory, loop and measurand.

    A bar is the change that two runs allow, 2√(u₁² + u₂²), so it crosses zero where they agree.
    """
    grouped: dict[tuple[str, str, str], list[StabilitySeries]] = defaultdict(list)
    for each in series:
        if each.kind == "repeats" and len(each.readings) > 1 and _reads_as_steps(each):
            grouped[each.loop, each.readings[0].lab, each.measurand].append(each)
    return [_repeat_chart(inputs, *key, group) for key, group in grouped.items()]


def _reads_as_steps(series: StabilitySeries) -> bool:
    """Steps would hide a record's total change, unless there is just one, judged by its bar."""
    first, *later = series.readings
    return not series.is_record or (len(later) == 1 and bool(first.lab) and not first.limit)


def _allowed(earlier: StabilityReading, later: StabilityReading) -> float | None:
    return 2 * math.hypot(earlier.u, later.u) if earlier.u and later.u else None


def _repeat_chart(
    inputs: ComparisonInputs, loop: str, lab: str, measurand: str, group: list[StabilitySeries]
) -> Plot:
    display = display_of_changes(inputs, measurand)
    scale = display.factor
    group = sorted(group, key=lambda each: place_of(inputs.measurand(measurand), each.point))
    labels = [_point_label(inputs, measurand, each.point) for each in group]
    points = [
        (run, Point(label, run.step * scale, bar and bar * scale, hover=run.run))
        for label, each in zip(labels, group, strict=True)
        for earlier, run in pairwise(each.readings)
        for bar in [_allowed(earlier, run)]
        if run.step is not None
    ]
    title = f"{lab}, repeat runs of {measurand}"
    return Plot(
        f"Loop {loop}: {title}" if loop else title,
        Axis("Point", categories=labels),
        Axis(display.titled("Later run − earlier run")),
        [Limit("", 0, dashed=False), *_by_verdict(points, _AGREEMENT)],
    )


def _only_by_its_step(reading: StabilityReading) -> bool:
    """Whether a check is flagged for its step alone, and so lies between the chart's limits."""
    return (
        bool(reading.flagged) and reading.limit is not None and abs(reading.total) <= reading.limit
    )


def _by_verdict(
    points: Iterable[tuple[StabilityReading, Point]], names: dict[bool | None, tuple[str, Tone]]
) -> Iterator[Markers]:
    sorted_out = defaultdict(list)
    for reading, point in points:
        sorted_out[reading.flagged].append(point)
    for flagged, (name, tone) in names.items():
        if sorted_out[flagged]:
            yield Markers(name, sorted_out[flagged], tone)


def _limits(
    x: Sequence[Coordinate],
    readings: Sequence[StabilityReading],
    baselines: Sequence[float],
    scale: float,
) -> list[Layer]:
    limit = readings[0].limit
    if limit is None:
        return []
    offsets = (-limit * scale, limit * scale)
    if len(set(baselines)) == 1:
        return [Limit("Limit", baselines[0] + offset, "bad") for offset in offsets]
    # Each baseline holds until the check that starts the next.
    along = [at for at in x for _ in range(2)][1:]
    levels = [level for level in baselines for _ in range(2)][:-1]
    first, last = x[0], x[-1]
    just_set = len({level for at, level in zip(along, levels, strict=True) if at == last}) > 1
    if just_set and isinstance(first, dt.date) and isinstance(last, dt.date):
        # It runs on a little, or its limits would have no length.
        along.append(last + dt.timedelta(days=(last - first).days // 20 + 1))
        levels.append(levels[-1])
    return [
        Line("Limit", along, [y + offset for y in levels], "bad", dashed=True, in_table=False)
        for offset in offsets
    ]


def _holders(
    inputs: ComparisonInputs, series: StabilitySeries, dates: Sequence[dt.date]
) -> Iterator[ShadedPeriod]:
    """The periods in which each laboratory held the artefact.

    They come from the schedule or, without one, from who took the checks.
    """
    stops = [s for s in inputs.schedule if s.loop == series.loop and (s.received or s.dispatched)]
    known = [[date for date in (s.received, s.dispatched) if date] for s in stops]
    stays = []
    for index, (stop, own) in enumerate(zip(stops, known, strict=True)):
        start = own[0] if index else min(own[0], dates[0])
        # With no dispatch on record, it was there until the next laboratory had it.
        following = known[index + 1][0] if index + 1 < len(stops) else max(own[-1], dates[-1])
        stays.append((stop.lab, start, stop.dispatched or following))
    if not stays and not series.is_record:
        for lab, run in groupby(zip(series.readings, dates, strict=True), lambda r: r[0].lab):
            days = [date for _, date in run]
            stays.append((lab, days[0], days[-1]))
    return (ShadedPeriod(lab, start, end) for lab, start, end in stays if lab)


def _incidents(series: StabilitySeries) -> Iterator[Event]:
    for each in series.incidents:
        yield Event(each.kind.replace("-", " ").capitalize(), each.date, "warn")


def _hover(series: StabilitySeries, reading: StabilityReading, display: Display) -> str:
    lines = [
        ", ".join(filter(None, (reading.lab, reading.stage))),
        f"Total {display.amount(reading.total)}"
        if series.is_record
        else f"Read {plain(reading.value)} {series.value_unit}".strip(),
    ]
    if reading.step is not None:
        lines.append(f"Step {display.amount(reading.step)}")
    return "\n".join([*lines, *(["Baseline"] if reading.baseline else [])])


def _point_label(inputs: ComparisonInputs, name: str, point: float) -> str:
    measurand = inputs.measurand(name)
    return point_name(measurand, point, inputs.units_of(measurand).point)


def doubt_about(series: StabilitySeries) -> tuple[int, int, float]:
    """A key by which the greatest series is the one to show first."""
    return len(series.flagged), len(series.readings), abs(series.change or 0)
