"""Charts of deviations and of pairs. Each is None where there is nothing to draw."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ptcoord.charts import spec
from ptcoord.charts.display import Display, display_of, place_name
from ptcoord.charts.ranges import RangeAxis
from ptcoord.charts.rounds import ranked_chart
from ptcoord.evaluation.records.outputs import MeasurandEvaluation, PointEvaluation, Score
from ptcoord.evaluation.steps.pairs import pairs_of
from ptcoord.formatting import fixed
from ptcoord.metrology.scores import is_satisfactory, ratio

_TONES: dict[str, spec.Tone] = {
    "Satisfactory": "good",
    "Satisfactory, left out of the reference": "muted",
    "Unsatisfactory": "bad",
    "Agree within U": "good",
    "Differ by more than U": "bad",
}
_ZERO = spec.Limit("", 0, "ink", dashed=False)
# U(d) already holds U(ref), so touching the band is not enough.
_PASS_LINE = spec.Limit("A bar that misses this line fails", 0, "ink", dashed=False)
_ROOMY = 10  # columns of a heat map: these have room for the decimals that decide a verdict
_NEAR = 5  # times the median U(d): beyond this, one result flattens the others' bars


def point_chart(
    measurand: MeasurandEvaluation,
    point: PointEvaluation,
    *,
    close_up: bool = False,
    subject: str = "Deviations from the reference",
) -> spec.Plot | None:
    """A chart of each laboratory's d ± U(d) at one point.

    A close-up omits distant results, and is None if there are none to omit. Where the verdict is
    by z or ζ, U(d) does not decide it, so the chart is of the ranked scores.
    """
    if point.settings.verdict != "En":
        return None if close_up else ranked_chart(measurand, point)
    display = display_of(measurand)
    scores = [score for score in point.scores if score.deviation is not None]
    title = f"{subject}, {place_name(measurand, point)}"
    if close_up:
        near = _near(scores)
        kept = {score.lab for score in near}
        far = [score.lab for score in scores if score.lab not in kept]
        title += f": close-up, without {', '.join(far) if len(far) < 4 else f'{len(far)} results'}"
        scores = near if 1 < len(near) < len(scores) else []
    if not scores:
        return None
    layers: list[spec.Layer] = [_PASS_LINE]
    # With one left out, each bar has a reference of its own, so no one band is true.
    if not point.leaves_one_out and (U := _reference_width(point, display)):
        name = "Reference ± U(ref)" if point.reference else "Reference ± the largest U(ref)"
        layers.insert(0, spec.Zone(name, -U, U))
    layers += _series(_marker(score.lab, score, point, display) for score in scores)
    labs = spec.Axis("Laboratory", categories=[score.lab for score in scores])
    return spec.Plot(title, labs, spec.Axis(display.titled("d ± U(d)")), layers)


def laboratory_chart(measurand: MeasurandEvaluation, lab: str) -> spec.Plot | None:
    """A chart of one laboratory's d ± U(d) across the range, at the points judged by En."""
    display = display_of(measurand)
    scored = [
        (point, score)
        for point in measurand.points
        if point.settings.verdict == "En"
        and (score := point.score(lab))
        and score.deviation is not None
    ]
    if not scored:
        return None
    across = RangeAxis(measurand.points, measurand.units.point, measurand=measurand.name)
    markers = []
    for point, score in scored:
        verdict, marker = _marker(across.x(point), score, point, display)
        hover = f"{across.hover(point)}\n{marker.hover}".strip()
        markers.append((across.line_of(point), verdict, replace(marker, hover=hover)))
    layers: list[spec.Layer] = [_PASS_LINE]
    if len(across.lines) > 1:
        layers += _lines(across, markers)
    else:
        shared = all(point.reference and not point.leaves_one_out for point, _ in scored)
        if len(scored) > 1 and not across.by_name and shared:
            widths = ((across.x(point), _reference_width(point, display)) for point, _ in scored)
            x, high = zip(*sorted(widths), strict=True)
            layers.insert(0, spec.Band("Reference ± U(ref)", x, [-U for U in high], high))
        layers += _series((verdict, marker) for _, verdict, marker in markers)
    axis = across.axis([point for point, _ in scored])
    title = f"Deviations of {lab}, {measurand.name}"
    return spec.Plot(title, axis, spec.Axis(display.titled("d ± U(d)")), layers)


def _lines(across: RangeAxis, markers: Sequence[tuple[str, str, spec.Point]]) -> list[spec.Markers]:
    """A joined series for each line, and over them a mark on each result that fails.

    `markers` are each with their line and verdict.
    """
    lines, failures = [], []
    for line in across.lines:
        own = sorted((each[1:] for each in markers if each[0] == line), key=lambda e: e[1].x or 0)
        told = [replace(marker, hover=f"{marker.hover}\n{verdict}") for verdict, marker in own]
        failing = [marker for verdict, marker in own if _TONES[verdict] == "bad"]
        nudge = across.nudge(line)
        lines.append(spec.Markers(line, told, joined=True, nudge=nudge))
        failures.append(spec.Markers("Unsatisfactory", failing, "bad", nudge=nudge, in_table=False))
    return [each for each in (*lines, *failures) if each.points]


def pair_heat_map(
    measurand: MeasurandEvaluation,
    point: PointEvaluation,
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
) -> spec.HeatMap | None:
    """A heat map of each pair's difference over its U, row minus column.

    It has the laboratories given, or all.
    """
    if point.pairs is None:
        return None
    rows, columns = rows or point.pairs.labs, columns or point.pairs.labs
    values = []
    for lab in rows:
        ratios = {p.lab_b: p.difference / p.U for p in pairs_of(point.pairs, lab) if p.U}
        values.append([ratios.get(other) for other in columns])
    if all(value is None for row in values for value in row):
        return None
    title = f"Difference over its U, row minus column, {place_name(measurand, point)}"
    decimals = point.settings.en_decimals if len(columns) <= _ROOMY else 1
    return spec.HeatMap(
        title, "Difference / U", rows, columns, values, decimals=decimals, full_scale=2
    )


def against_all_chart(
    measurand: MeasurandEvaluation, point: PointEvaluation, lab: str
) -> spec.Plot | None:
    display = display_of(measurand)
    pairs = [pair for pair in pairs_of(point.pairs, lab) if pair.U]
    if not pairs:
        return None
    markers = (
        (
            "Agree within U" if agree(pair.difference, pair.U, point) else "Differ by more than U",
            spec.Point(
                pair.lab_b,
                display.number(pair.difference),
                display.number(pair.U),
                hover=f"QDE {display.value(pair.qde95, pair.U)}" if pair.qde95 else "",
            ),
        )
        for pair in pairs
    )
    return spec.Plot(
        f"{lab} minus each other laboratory, {place_name(measurand, point)}",
        spec.Axis("Other laboratory", categories=[pair.lab_b for pair in pairs]),
        spec.Axis(display.titled("Difference ± U")),
        [_ZERO, *_series(markers)],
    )


def agree(difference: float, U: float | None, point: PointEvaluation) -> bool:
    """Whether two laboratories agree, judged as En is. A pair without a U counts as agreeing."""
    return not U or is_satisfactory(ratio(difference, U), point.settings.en_decimals)


def _near(scores: Sequence[Score]) -> list[Score]:
    widths = sorted(score.U_deviation or 0.0 for score in scores)
    limit = _NEAR * widths[len(widths) // 2] if widths else 0.0
    reaches = [abs(score.deviation or 0) + (score.U_deviation or 0) for score in scores]
    if max(reaches, default=0) < 3 * limit:  # the whole chart is readable as it is
        return list(scores)
    return [score for score, reach in zip(scores, reaches, strict=True) if reach <= limit]


def _reference_width(point: PointEvaluation, display: Display) -> float:
    U = point.reference.U if point.reference else max((p.U for p in point.periods), default=0.0)
    return U * display.factor


def _marker(
    x: spec.Coordinate, score: Score, point: PointEvaluation, display: Display
) -> tuple[str, spec.Point]:
    name = score.verdict.capitalize()
    if score.left_out_as and score.verdict == "satisfactory":
        name += ", left out of the reference"
    notes = [f"En {fixed(score.En, point.settings.en_decimals)}"]
    notes += ["Left out of the reference"] if score.left_out_as else []
    notes += ["Provisional"] if score.provisional else []
    d, U = display.number(score.deviation), display.number(score.U_deviation)
    return name, spec.Point(x, d, U, hover="\n".join(notes))


def _series(markers: Iterable[tuple[str, spec.Point]]) -> list[spec.Markers]:
    named = defaultdict(list)
    for name, marker in markers:
        named[name].append(marker)
    return [spec.Markers(name, named[name], tone) for name, tone in _TONES.items() if name in named]
