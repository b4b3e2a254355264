"""The report's section on the stability of the artefacts."""

from collections import defaultdict
from collections.abc import Iterator

from ptcoord.charts.display import display_of_changes
from ptcoord.charts.ranges import RangeAxis
from ptcoord.charts.spec import Axis, Limit, Markers, Plot, Point
from ptcoord.charts.stability import control_chart, point_title, repeat_charts, whose_runs
from ptcoord.evaluation.checks.stability import StabilitySeries
from ptcoord.evaluation.records.inputs import ComparisonInputs, at_point
from ptcoord.evaluation.records.points import has_no_points
from ptcoord.formatting import counted, day, plain
from ptcoord.reports.context import ReportContext
from ptcoord.reports.document import (
    Block,
    Cell,
    Heading,
    MarkedCell,
    Paragraph,
    Table,
    TableColumn,
    number_columns,
    text_columns,
)
from ptcoord.reports.sections._parts import figure, filled, listed

_CHART_HEIGHT = 70
_RECORD_HEIGHT = 55
_DRAWN = 3  # series of runs, for each loop and measurand
_WITHHELD = (
    "Participants' checks are shown without holder or date. Those at a point that is also scored "
    "are not shown one by one, and nor are participants' repeat runs: they could be matched to a "
    "result, which would give a code its place in the order."
)


def stability(edition: ReportContext) -> Iterator[Block]:
    inputs, series = edition.inputs, edition.evaluation.stability
    checks = [each for each in series if each.kind == "checks"]
    if inputs.design == "simultaneous" and not checks:
        return
    yield Heading("Stability of the artefacts")
    yield Paragraph(_overview(edition, checks))
    if checks and not inputs.open:
        yield Paragraph(_WITHHELD)
    yield from filled(stability_table(edition))
    # Two readings at each of many points make one chart, not a chart each.
    pairs = defaultdict(list)
    for each in checks:
        if len(each.readings) == 2:
            pairs[each.loop, each.measurand].append(each)
    together = [group for group in pairs.values() if len(group) > 1]
    for group in together:
        yield from figure(_change_chart(inputs, group), _CHART_HEIGHT)
    for each in checks:
        if len(each.readings) > 1 and not any(each in group for group in together):
            note = each.withheld and f"Not shown: {counted(each.withheld, 'check')}."
            yield from figure(control_chart(inputs, each), _CHART_HEIGHT, note or "")
    yield from _records(edition)
    for chart in repeat_charts(inputs, series):
        yield from figure(chart, _CHART_HEIGHT, "A bar is the change that two runs allow.")


def _records(edition: ReportContext) -> Iterator[Block]:
    """The pilot's and the reference laboratory's runs: a table of all, and charts of the worst."""
    records = [each for each in edition.evaluation.stability if each.is_record]
    yield from filled(runs_table(edition))
    groups = defaultdict(list)
    for each in records:
        groups[each.loop, each.measurand].append(each)
    for group in groups.values():
        worst = sorted(group, key=lambda each: (not each.flagged, -abs(each.change or 0)))
        note = f"Of {len(group)} series, those that changed most are drawn." * (len(group) > _DRAWN)
        for each in (each for each in group if each in worst[:_DRAWN]):
            yield from figure(control_chart(edition.inputs, each), _RECORD_HEIGHT, note)


def runs_table(edition: ReportContext) -> Table:
    records = [each for each in edition.evaluation.stability if each.is_record]
    numbers = ["Runs", "Limit", "Beyond it", "Change", "Half-range", "Slope a year", "u(slope)"]
    rows = [_summary(edition.inputs, each) for each in records]
    return Table(
        "Drift of the artefacts, from repeated runs",
        [*text_columns("By", "Loop", "Point"), *number_columns(*numbers), TableColumn("Unit")],
        [
            [whose_runs(each), loop, _place(edition.inputs, each), *figures]
            for each, (loop, _, *figures) in zip(records, rows, strict=True)
        ],
        [
            "Change: from the first run to the last. It and the slope start at the last repair or "
            "replacement, if any. The slope is fitted to the runs with their stated uncertainties."
        ],
    ).without_blank_columns()


def _change_chart(inputs: ComparisonInputs, group: list[StabilitySeries]) -> Plot:
    loop, name = group[0].loop, group[0].measurand
    display, units = display_of_changes(inputs, name), inputs.units_of(inputs.measurand(name))
    across = RangeAxis(group, units.point, measurand=group[0].measurand)

    def changes(*flags: bool | None) -> list[Point]:
        shown = (each for each in group if each.readings[-1].flagged in flags)
        return [
            Point(
                across.x(each),
                display.number(_change(each)),
                label=across.line_of(each) and each.label,
            )
            for each in shown
        ]

    series = (
        Markers("Change" if changes(True) else "", changes(False, None), "accent"),
        Markers("Beyond the limit", changes(True), "bad"),
    )
    return Plot(
        f"Loop {loop}: " * bool(loop) + f"{name}, the later check minus the earlier",
        across.axis(),
        Axis(display.titled("Change")),
        [Limit("", 0, "ink", dashed=False), *(each for each in series if each.points)],
    )


def _change(series: StabilitySeries) -> float | None:
    if series.is_record or len(series.readings) < 2:
        return series.change
    return (series.readings[-1].value - series.readings[0].value) / series.sensitivity


def _overview(edition: ReportContext, checks: list[StabilitySeries]) -> str:
    points = edition.evaluation.points()
    calibrated = any(p.u_drift is not None for point in points for p in point.periods)
    drift = " Drift between the reference laboratory's calibrations is part of U(ref)." * calibrated
    if records := [each for each in edition.evaluation.stability if each.is_record]:
        who = listed(list(dict.fromkeys(map(whose_runs, records))))
        runs = f"The artefacts' drift is followed through repeated runs by {who}."
        runs += _beyond_the_limit(edition.inputs, records)
        if not all(each.readings[0].lab for each in records):
            runs += " Only their changes are shown, since their values would match a code."
        if not checks:
            return runs + drift
        drift = f" {runs}{drift}"
    if not checks:
        return f"No check readings were recorded.{drift}"
    readings = sum(len(each.readings) + each.withheld for each in checks)
    text = f"The record holds {counted(readings, 'check reading')}."
    judged = [r.flagged for each in checks for r in each.readings if r.flagged is not None]
    if judged:
        text += (
            " A check is beyond the limit where it differs by more than that from the check before"
            f" it, or from the baseline. This was so for {sum(judged) or 'none'} of the"
            f" {len(judged)} shown here with a limit."
        )
    return text + drift


def _beyond_the_limit(inputs: ComparisonInputs, records: list[StabilitySeries]) -> str:
    limited = [each for each in records if each.readings[-1].limit is not None]
    beyond = list(dict.fromkeys(_place(inputs, each) for each in limited if each.flagged))
    if not beyond:
        return " No run is beyond the protocol's limit." * bool(limited)
    where = "; ".join(beyond) if len(beyond) <= _DRAWN else counted(len(beyond), "point")
    return f" A run is beyond the protocol's limit for {where}."


def _place(inputs: ComparisonInputs, series: StabilitySeries) -> str:
    """The series' point, with its measurand where the comparison has several."""
    unit = inputs.units_of(inputs.measurands[0]).point
    if len(inputs.measurands) == 1 and not has_no_points(inputs.measurands[0], unit):
        return series.point_name(unit)
    return point_title(inputs, series.measurand, series.point)


def stability_table(edition: ReportContext) -> Table:
    checks = [each for each in edition.evaluation.stability if each.kind == "checks"]
    numbers = ["Checks", "Limit", "Beyond it", "Change", "Half-range", "Trend a year", "u(trend)"]
    return Table(
        "Stability checks",
        [*text_columns("Loop", "Checked"), *number_columns(*numbers), TableColumn("Unit")],
        [
            _summary(edition.inputs, each)
            for each in checks
            if len(each.readings) + each.withheld > 1
        ],
        [
            "Change: from the first check shown to the last. The half-range and the trend start at "
            "the last repair or replacement, if any"
            + ", and are left out where a check is withheld" * any(c.withheld for c in checks)
            + ". A point that was checked once is not listed."
        ],
    ).without_blank_columns()


def _summary(inputs: ComparisonInputs, series: StabilitySeries) -> list[Cell]:
    display, trend = display_of_changes(inputs, series.measurand), series.trend
    measurand = inputs.measurand(series.measurand)
    limit = at_point(inputs.stability_of(measurand).limit, measurand, series.point)
    beyond = str(len(series.flagged)) if limit is not None and not series.withheld else ""
    return [
        series.loop,
        point_title(inputs, series.measurand, series.point),
        str(len(series.readings) + series.withheld),
        display.uncertainty(limit),
        MarkedCell(beyond, "bad") if series.flagged else beyond,
        display.uncertainty(_change(series)),
        display.uncertainty(series.half_range),
        display.value(trend.per_year, trend.u_per_year or abs(trend.per_year)) if trend else "",
        display.uncertainty(trend.u_per_year) if trend else "",
        display.unit,
    ]


def readings_table(edition: ReportContext) -> Table:
    """A table of the check readings and repeat runs behind the stability charts."""
    inputs, rows = edition.inputs, []
    for series in edition.evaluation.stability:
        display = display_of_changes(inputs, series.measurand)
        checked = point_title(inputs, series.measurand, series.point)
        rows += [
            [
                *(series.loop, checked, each.lab, day(each.date), each.stage),
                *(plain(each.value) if each.lab or not series.is_record else "", series.value_unit),
                *(display.uncertainty(each.step), display.uncertainty(each.total), display.unit),
                {True: "Yes", False: "No", None: ""}[each.flagged],
            ]
            for each in series.readings
        ]
    columns = [
        *text_columns("Loop", "Checked", "Laboratory", "Date", "Stage"),
        *(TableColumn("Reading", True), TableColumn("Its unit")),
        *number_columns("Step", "From the baseline"),
        *text_columns("Unit of the changes", "Beyond the limit"),
    ]
    return Table("Check readings and repeat runs", columns, rows).without_blank_columns()
