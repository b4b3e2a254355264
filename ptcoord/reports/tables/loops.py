"""What a reference rests on, as printed tables: loops, periods, functions and curves.

Where a function takes `loops`, it shows only those; None shows all.
"""

import datetime as dt
from collections.abc import Container, Sequence

from ptcoord.charts.display import (
    Display,
    display_of,
    display_of_readings,
    point_cell,
    point_name,
)
from ptcoord.charts.references import calibration_name, period_name
from ptcoord.evaluation.records.outputs import (
    LoopAtPoint,
    MeasurandEvaluation,
    MergedRuns,
    PointEvaluation,
)
from ptcoord.formatting import MINUS, day, fixed
from ptcoord.reports.document import (
    Table,
    TableColumn,
    number_columns,
    trimmed_table,
)
from ptcoord.reports.tables.references import INTERVAL_ENDS, interval_ends

Loops = Container[str] | None

RATIO_DECIMALS = 7  # of W: 0.03 mK


def in_loops(loop: str, loops: Loops) -> bool:
    return loops is None or loop in loops


def loops_table(
    measurand: MeasurandEvaluation, points: Sequence[PointEvaluation], loops: Loops = None
) -> Table:
    """A table of the loops' slopes and links, levels and drifts, or each part's consensus."""
    display, is_ratio = display_of(measurand), measurand.quantity == "resistance-ratio"
    whole = display_of_readings(measurand)
    rows = []
    for point in points:
        for loop in point.loops:
            link = whole.value(loop.link, loop.u_link)
            figures = [
                scientific(loop.slope, 6),
                scientific(loop.u_slope, 2),
                fixed(loop.link, RATIO_DECIMALS) if is_ratio else link,
                display.uncertainty(loop.u_link),
                whole.value(loop.level, loop.u_level),
                whole.uncertainty(loop.u_level),
                *interval_ends(whole, loop, loop.u_level),
                display.uncertainty(loop.tau or None),
                display.value(loop.drift, loop.u_drift),
                display.uncertainty(loop.u_drift),
                fixed(loop.consistency.birge, 2) if loop.consistency else "",
                day(loop.epoch),
                ", ".join(loop.labs),
                ", ".join(loop.left_out),
                loop.pending,
            ]
            if in_loops(loop.loop, loops) and any(figures):
                rows.append([point_cell(measurand, point), loop.loop, part_name(loop), *figures])
    numbers = ["Slope S = dW/dt", "u(S)", "Link W" if is_ratio else whole.titled("Link")]
    numbers += [display.titled("u(link)"), whole.titled("Level"), whole.titled("u(level)")]
    numbers += [
        *map(whole.titled, INTERVAL_ENDS),
        display.titled("τ"),
        display.titled("Drift a day"),
        display.titled("u(drift)"),
        "Birge ratio",
    ]
    moved = any(point.settings.drift == "pilot" for point in points)
    last = ["Moved to" if moved else "Level on", "Linked by", "Left out in the loop", "Remarks"]
    return trimmed_table(
        f"Loops, {measurand.name}", ["Point", "Loop", "Part"], numbers, rows, last=last
    )


def part_name(part: LoopAtPoint | MergedRuns) -> str:
    """The dates of one part of a loop that a repair or replacement splits; otherwise blank."""
    last = part.end and part.end - dt.timedelta(days=1)
    return period_name(part.start, last) if part.start or last else ""


def periods_table(
    measurand: MeasurandEvaluation, points: Sequence[PointEvaluation], loops: Loops = None
) -> Table:
    """A table of the reference and its uncertainty between each two calibrations."""
    display = display_of(measurand)
    whole = display_of_readings(measurand)
    rows = [
        [
            point_cell(measurand, point),
            period.loop,
            period_name(period.start, period.end),
            whole.value(period.value, period.U),
            whole.uncertainty(period.U),
            display.uncertainty(period.u_calibration),
            display.value(period.change, period.u),
            display.uncertainty(period.u_drift),
            "Provisional" if period.provisional else "",
        ]
        for point in points
        for period in point.periods
        if in_loops(period.loop, loops)
    ]
    numbers = [*map(whole.titled, ("Reference", "U(ref)"))]
    numbers += map(display.titled, ("u(calibration)", "Change", "u(drift)"))
    caption = f"Reference in each period, {measurand.name}"
    first = ["Point", "Loop", "Period"]
    return trimmed_table(caption, first, numbers, rows, last=["Remarks"], notes=_halfway(points))


def _halfway(points: Sequence[PointEvaluation]) -> list[str]:
    note = "An interpolated reference is given halfway through its period. Each result has its own."
    return [note] if any(p.periods and p.settings.drift == "linear" for p in points) else []


def periods_by_points_table(measurand: MeasurandEvaluation) -> Table:
    """A table of the reference ± U(ref), with a row for each period and a column for each point."""
    whole = display_of_readings(measurand)
    rows: dict[tuple[str, dt.date, str], list[str]] = {}
    for index, point in enumerate(measurand.points):
        for each in point.periods:
            key = each.loop, each.start or dt.date.min, period_name(each.start, each.end)
            cells = rows.setdefault(key, [""] * len(measurand.points))
            cells[index] = f"{whole.value(each.value, each.U)}\n±{whole.uncertainty(each.U)}"
    return Table(
        f"Reference ± U(ref) in each period, {measurand.name}{whole.unit and ', in '}{whole.unit}",
        [
            TableColumn("Period"),
            *number_columns(*(point_name(measurand, p) for p in measurand.points)),
        ],
        [
            [f"Loop {loop}\n{period}" if loop else period, *cells]
            for (loop, _, period), cells in sorted(rows.items())
        ],
        _halfway(measurand.points),
    )


def functions_table(measurand: MeasurandEvaluation, loops: Loops = None) -> Table:
    functions = [each for each in measurand.functions if in_loops(each.loop, loops)]
    powers = range(max((len(each.coefficients) for each in functions), default=0))
    rows = []
    for each in functions:
        fits = (calibration_name(measurand.calibrations[index]) for index in each.calibrations)
        coefficients = [scientific(a, 10, padded=False) for a in each.coefficients]
        rows.append(
            [
                each.loop,
                period_name(each.start, each.end),
                "Stated" if each.stated else "; ".join(fits),
                *(coefficients + [""] * len(powers))[: len(powers)],
                each.pending or ("Provisional" if each.provisional else ""),
            ]
        )
    return trimmed_table(
        f"Reference functions, {measurand.name}",
        ["Loop", "Period", "Source"],
        [f"a{power}" for power in powers],
        rows,
        last=["Remarks"],
        notes=[Display(measurand.units.value).titled("f = a0 + a1·t + a2·t² + …, at indication t")],
    )


def curves_table(measurand: MeasurandEvaluation, loops: Loops = None) -> Table:
    rows = [
        [
            *(curve.lab, curve.loop, curve.run, fixed(curve.r0, 5)),
            *(scientific(curve.A, 7), scientific(curve.B, 5), scientific(curve.C, 4)),
            "Too few points for a fit." if curve.A is None else "",
        ]
        for curve in measurand.curves
        if in_loops(curve.loop, loops)
    ]
    return trimmed_table(
        f"Callendar–Van Dusen coefficients, {measurand.name}",
        ["Laboratory", "Loop", "Run"],
        ["R₀ (Ω)", "A", "B", "C"],
        rows,
        last=["Remarks"],
        notes=["W(t) = 1 + At + Bt² + C(t − 100)t³, with the C term only below 0 °C."],
    )


def scientific(value: float | None, digits: int, *, padded: bool = True) -> str:
    """A number in scientific notation. Unless it is `padded`, a moderate one is written plainly.

    >>> scientific(-5.775e-7, 5), scientific(1.00025, 10, padded=False)
    ('−5.7750e−7', '1.00025')
    """
    if value is None:
        return ""
    if not padded and 0.01 <= abs(value) < 1000:
        return f"{value:.{digits}g}".replace("-", MINUS)
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    mantissa = mantissa if padded else mantissa.rstrip("0").rstrip(".")
    return (f"{mantissa}e{int(exponent)}" if int(exponent) else mantissa).replace("-", MINUS)
