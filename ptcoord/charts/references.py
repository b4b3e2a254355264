"""Charts of one loop's reference functions. Each is None where there is nothing to draw."""

import datetime as dt
from dataclasses import replace

from ptcoord.charts import spec
from ptcoord.charts.display import Display, display_of
from ptcoord.charts.ranges import RangeAxis
from ptcoord.evaluation.records.outputs import CalibrationFit, MeasurandEvaluation
from ptcoord.formatting import day


def period_name(start: dt.date | None, end: dt.date | None) -> str:
    """A reference period's dates, in words.

    >>> period_name(dt.date(2016, 3, 1), None), period_name(None, None)
    ('from 1 Mar 2016', 'any date')
    """
    if start and end:
        return f"{day(start)} to {day(end)}"
    return f"from {day(start)}" if start else f"until {day(end)}" if end else "any date"


def calibration_name(calibration: CalibrationFit) -> str:
    return f"Calibration of {day(calibration.date)}" if calibration.date else "Undated calibration"


def functions_chart(measurand: MeasurandEvaluation, loop: str) -> spec.Plot | None:
    """A chart of each period's correction f(indication) − indication, with its calibrations."""
    display = display_of(measurand)
    layers: list[spec.Layer] = [
        spec.Line(
            period_name(function.start, function.end),
            [indication for indication, _ in curve],
            [display.number(correction) for _, correction in curve],
            dashed=function.provisional,
        )
        for index, function in enumerate(measurand.functions)
        if function.loop == loop and (curve := _within_use(measurand, index))
    ]
    layers += _calibrations(measurand, loop, residuals=False)
    return _plot("Reference functions", measurand, loop, "Indication", "f − indication", layers)


def residuals_chart(measurand: MeasurandEvaluation, loop: str) -> spec.Plot | None:
    markers = _calibrations(measurand, loop, residuals=True)
    layers: list[spec.Layer] = [spec.Limit("", 0, "ink", dashed=False), *markers] if markers else []
    return _plot("Residuals of the fits", measurand, loop, "Indication", "Residual ± 2u", layers)


def uncertainty_chart(measurand: MeasurandEvaluation, loop: str) -> spec.Plot | None:
    display = display_of(measurand)
    across = RangeAxis(measurand.points, measurand.units.point, measurand=measurand.name)
    series: dict[str, list[spec.Point]] = {}
    for point in measurand.points if across.by_name else sorted(measurand.points, key=across.x):
        for period in point.periods:
            if period.loop == loop:
                marker = spec.Point(
                    across.x(point), display.number(period.U), hover=across.hover(point)
                )
                name = f"{across.line_of(point)}, {period_name(period.start, period.end)}"
                series.setdefault(name.removeprefix(", "), []).append(marker)
    layers: list[spec.Layer] = [
        spec.Markers(name, each, joined=not across.by_name) for name, each in series.items()
    ]
    plot = _plot("Uncertainty of the reference", measurand, loop, "Point", "U(ref)", layers)
    return plot and replace(plot, x=across.axis())


def _within_use(measurand: MeasurandEvaluation, function: int) -> list[tuple[float, float]]:
    """A reference function's curve between the points that it serves.

    Beyond them a polynomial runs wild.
    """
    curve = measurand.functions[function].curve
    points = (p for p in measurand.points if any(e.function == function for e in p.periods))
    served = [point.nominal for point in points if point.nominal is not None]
    if len(served) < 2 or len(curve) < 2:
        return list(curve)
    margin = 0.999 * (curve[1][0] - curve[0][0])
    return [each for each in curve if min(served) - margin <= each[0] <= max(served) + margin]


def _calibrations(
    measurand: MeasurandEvaluation, loop: str, *, residuals: bool
) -> list[spec.Markers]:
    display, series = display_of(measurand), []
    for calibration in measurand.calibrations:
        points = [
            spec.Point(each.indication, display.number(y), display.number(each.u and 2 * each.u))
            for each in calibration.points
            if (y := each.residual if residuals else each.correction) is not None
        ]
        if calibration.loop == loop and points:
            series.append(spec.Markers(calibration_name(calibration), points))
    return series


def _plot(
    title: str, measurand: MeasurandEvaluation, loop: str, x: str, y: str, layers: list[spec.Layer]
) -> spec.Plot | None:
    if not layers:
        return None
    return spec.Plot(
        f"{title}, {measurand.name}" + (f", loop {loop}" if loop else ""),
        spec.Axis(Display(measurand.units.point).titled(x)),
        spec.Axis(display_of(measurand).titled(y), covers=[0]),
        layers,
    )
