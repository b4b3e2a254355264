"""Step 1 for resistance ratios: a Callendar–Van Dusen curve for each run, a slope for each loop."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ptcoord.evaluation.inputs import Result
from ptcoord.evaluation.outputs import Curve, LoopAtPoint
from ptcoord.evaluation.reduction import ice_point_resistance, in_range, reduce_row
from ptcoord.metrology import platinum
from ptcoord.metrology.consensus import median


def fit_curves(results: Iterable[Result]) -> tuple[Curve, ...]:
    """On all of a run's rows, whatever has been decided about them."""
    runs = defaultdict(list)
    for result in results:
        runs[result.loop, result.lab, result.run].append(result)
    return tuple(_fit_run(*key, rows) for key, rows in sorted(runs.items()))


def loop_slope(curves: Sequence[Curve], loop: str, point: float) -> LoopAtPoint:
    """S, the median dW/dt over the loop's runs."""
    slopes = sorted(
        platinum.Curve(curve.A, curve.B or 0.0, curve.C or 0.0).slope(point)
        for curve in curves
        if curve.loop == loop and curve.A is not None
    )
    slopes = [slope for slope in slopes if abs(slope) < 1]  # beyond that, no thermometer's
    slope, u_slope = (slopes[0] if slopes else 0.0), None
    if len(slopes) > 1:
        estimate = median(slopes, [1.0] * len(slopes))
        slope, u_slope = estimate.value, estimate.u
    if slope < 1e-9:
        pending = "No run in the loop has enough points for a Callendar–Van Dusen fit that rises."
        return LoopAtPoint(loop=loop, pending=pending)
    return LoopAtPoint(loop=loop, slope=slope, u_slope=u_slope)


def _fit_run(loop: str, lab: str, run: str, rows: Sequence[Result]) -> Curve:
    r0 = ice_point_resistance(rows)
    reduced = (reduce_row(row, "resistance-ratio", r0) for row in rows)
    points = sorted(
        (float(row.standard), float(row.x))
        for row in reduced
        if row.x is not None and in_range(row.x, row.standard)
    )
    fit = platinum.fit_curve([t for t, _ in points], [ratio for _, ratio in points])
    return Curve(loop=loop, lab=lab, run=run, r0=r0, **(fit._asdict() if fit else {}))
