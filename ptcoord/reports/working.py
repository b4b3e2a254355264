"""How one score came about, step by step, as far as the evaluation holds it.

Intermediate figures carry two more digits than elsewhere, so that the arithmetic can be followed.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ptcoord.charts.display import (
    Display,
    display_of,
    display_of_readings,
    display_of_values,
    is_single_value,
    nominal,
)
from ptcoord.charts.references import period_name
from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.records.inputs import Condition
from ptcoord.evaluation.records.outputs import (
    MeasurandEvaluation,
    MergedRuns,
    PointEvaluation,
    ReducedRow,
    Score,
)
from ptcoord.evaluation.records.scales import per_reading_of
from ptcoord.formatting import day, entered, fixed, plain, worked_uncertainty
from ptcoord.reports import method_words, parent
from ptcoord.reports.document import (
    Block,
    Heading,
    Paragraph,
    Table,
    TableColumn,
    number_columns,
    text_columns,
)
from ptcoord.reports.formulas import DIGITS, score_formulas
from ptcoord.reports.key_comparison_words import as_chosen
from ptcoord.reports.own_reference import own_reference
from ptcoord.reports.tables import references
from ptcoord.reports.tables.loops import RATIO_DECIMALS, loops_table, part_name, scientific
from ptcoord.reports.tables.scores import origin_of_values

ACTIONS = {
    "withdraw": "Withdrawn",
    "exclude": "Excluded",
    "not-evaluated": "Not evaluated",
    "stability-only": "For stability only",
}


def working(
    measurand: MeasurandEvaluation,
    point: PointEvaluation,
    score: Score,
    conditions: Sequence[Condition] = (),
) -> list[Block]:
    """The working behind one score: a heading for each step that applies, and its blocks."""
    rows = score.working.rows if score.working else ()
    merged = score.working.merged if score.working else ()
    steps = {
        "As reported": [reported_table(measurand, rows, "", conditions)] if rows else [],
        "Reduced to a result": _reduction(measurand, point, rows),
        "Corrected for drift": _drift(measurand, point, rows, merged),
        "Replicates averaged": _averaging(measurand, point, score),
        "Runs merged": _merging(measurand, point, merged, bool(score.replicates)),
        "Loops linked": _linking(measurand, point, merged),
        "Reference": _reference(measurand, point, score, rows),
        "Score": score_formulas(measurand, point, score),
    }
    filled = [(title, blocks) for title, step in steps.items() if (blocks := list(step))]
    return [
        block
        for number, (title, blocks) in enumerate(filled, 1)
        for block in (Heading(f"{number}. {title}", 2), *blocks)
    ]


def reported_table(
    measurand: MeasurandEvaluation,
    rows: Sequence[ReducedRow],
    caption: str = "",
    conditions: Sequence[Condition] = (),
) -> Table:
    """A table of reported rows, with the digits entered.

    `conditions` are the protocol's, for their units.
    """
    unit, at = Display(measurand.units.value), Display(measurand.units.point)
    value = "W" if measurand.quantity == "resistance-ratio" else unit.titled(measurand.quantity)
    units = {each.name: each.unit for each in conditions}
    names = sorted({name for row in rows for name in row.result.conditions})
    labels = {point.point: point.label for point in measurand.points if point.label}
    numbers = [at.titled("Standard"), at.titled("Indication")]
    numbers += [value[0].upper() + value[1:], "Resistance (Ω)", unit.titled("U"), "k"]
    numbers += [unit.titled("u"), "ν", *(Display(units.get(n, "")).titled(n) for n in names)]
    cells, single = [], is_single_value(measurand)
    for row in _by_replicate(rows):
        r = row.result
        figures = [
            *map(entered, (r.standard, r.indication)),
            r.limit_text or entered(r.value),
            entered(r.resistance),
            worked_uncertainty(r.U_formula, r.U),
            entered(r.k),
            worked_uncertainty(r.u_formula, r.u),
            *map(entered, (r.dof, *map(r.conditions.get, names))),
        ]
        decision = f"{ACTIONS[row.action]}: {row.reason}" if row.action else row.pending
        point = labels.get(r.point) or (nominal(measurand, r.point) if labels else plain(r.point))
        names_of_row = [
            r.lab,
            r.loop,
            r.run,
            day(r.date),
            "" if single else point,
            str(r.replicate or ""),
        ]
        cells.append([*names_of_row, *figures, r.U_formula, r.u_formula, decision])
    columns = [
        *text_columns("Laboratory", "Loop", "Run", "Date"),
        *(text_columns("Point") if labels else number_columns(at.titled("Point"))),
        *number_columns("Replicate", *numbers),
        *text_columns("U as stated", "u as stated"),
    ]
    return Table(caption, [*columns, TableColumn("Remarks")], cells).without_blank_columns()


def _by_replicate(rows: Sequence[ReducedRow]) -> Iterator[ReducedRow]:
    """The rows as they come, but with each result's replicates in the order of their numbers."""
    for _, alike in groupby(rows, lambda row: (row.result.lab, row.result.point)):
        yield from sorted(alike, key=lambda row: row.result.replicate or 0)


def _reduction(
    measurand: MeasurandEvaluation, point: PointEvaluation, rows: Sequence[ReducedRow]
) -> Iterator[Block]:
    rows = [row for row in rows if row.x is not None]
    if not rows or (measurand.quantity == "value" and not any(row.u for row in rows)):
        return
    display, whole = display_of(measurand, DIGITS), display_of_readings(measurand, DIGITS)
    yield Paragraph(_words(measurand, point, "Results"))
    if measurand.quantity == "resistance-ratio":
        yield Paragraph("x = W − S·(standard − point)", "formula")
        headings = [
            "R₀ (Ω)",
            "W",
            Display(measurand.units.point).titled("Standard − point"),
            "S",
            "Adjustment",
            "x (W at the point)",
        ]
        figures = [
            [
                fixed(row.r0, 5),
                fixed(row.ratio, RATIO_DECIMALS),
                fixed((row.standard or 0) - (point.nominal or 0), 4),
                scientific(loop.slope if (loop := point.loop_of(row.result)) else None, 6),
                fixed(row.adjustment, RATIO_DECIMALS),
                fixed(row.x, RATIO_DECIMALS),
            ]
            for row in rows
        ]
    else:
        unit = _display_of_points(measurand)
        headings = [unit.titled("Standard"), unit.titled("Indication"), whole.titled("x")]
        compared = measurand.quantity != "value"
        figures = [
            [
                unit.value(row.standard, _U_of_reading(measurand, point, row)) if compared else "",
                unit.value(row.indication, _U_of_reading(measurand, point, row))
                if compared
                else "",
                whole.value(row.x, row.U),
            ]
            for row in rows
        ]
    for row, cells in zip(rows, figures, strict=True):
        cells += [display.uncertainty(row.u), display.uncertainty(row.U)]
    yield _by_row(rows, [*headings, *map(display.titled, ("u", "U"))], figures)


def _drift(
    measurand: MeasurandEvaluation,
    point: PointEvaluation,
    rows: Sequence[ReducedRow],
    merged: Sequence[MergedRuns],
) -> Iterator[Block]:
    lines = [(row, line) for row in rows if (line := point.loop_of(row.result))]
    if not (lines := [(row, line) for row, line in lines if row.drift_correction is not None]):
        return
    display = display_of(measurand, DIGITS)
    yield Paragraph(_words(measurand, point, "Drift"))
    figures = [
        [
            day(row.result.date),
            day(line.epoch),
            display.value(line.drift, line.u_drift),
            display.uncertainty(line.u_drift),
            display.value(row.drift_correction, row.U),
        ]
        for row, line in lines
    ]
    headings = ["t", "t₀", *map(display.titled, ("b, a day", "u(b)", "Correction"))]
    yield _by_row([row for row, _ in lines], headings, figures)
    if added := [display.amount(each.u_drift) for each in merged if each.u_drift]:
        yield Paragraph(
            f"The correction's uncertainty, {' and '.join(added)}, is added in quadrature to u, "
            "and twice that to U."
        )


def _averaging(
    measurand: MeasurandEvaluation, point: PointEvaluation, score: Score
) -> Iterator[Block]:
    if score.replicates < 2 or not score.working:
        return
    values = display_of_values(measurand, point, digits=DIGITS)
    mean = values.with_unit(values.value(score.value, point.sigma_pt or score.U))
    yield Paragraph(method_words.REPLICATES)
    s = display_of(measurand, DIGITS).amount(score.s)
    yield Paragraph(f"n = {score.replicates}\nx = {mean}\ns = {s}", "formula")


def _merging(
    measurand: MeasurandEvaluation,
    point: PointEvaluation,
    merged: Sequence[MergedRuns],
    replicated: bool,
) -> Iterator[Block]:
    display = display_of(measurand, DIGITS)
    if not replicated and any(each.runs > 1 for each in merged):
        yield Paragraph(_words(measurand, point, "Repeat runs"))
        numbers = ["Runs", _x_title(measurand, "x"), *map(display.titled, ("u", "U"))]
        rows = [
            [
                *(each.loop, part_name(each), str(each.runs), _x(measurand, each.x, each.U)),
                *map(display.uncertainty, (each.u, each.U)),
            ]
            for each in merged
        ]
        columns = [*text_columns("Loop", "Part"), *number_columns(*numbers)]
        yield Table("", columns, rows).without_blank_columns()
    if merged and point.u_stability:
        yield Paragraph(
            f"The artefact's instability, {display.amount(point.u_stability)}, is added in "
            "quadrature to u, and twice that to U."
        )


def _linking(
    measurand: MeasurandEvaluation, point: PointEvaluation, merged: Sequence[MergedRuns]
) -> Iterator[Block]:
    if point.settings.linking == "none" or not merged:
        return
    display = display_of(measurand, DIGITS)
    u_links = {(loop.loop, loop.start): loop.u_link for loop in point.loops}
    difference = "(x − link)/S" if measurand.quantity == "resistance-ratio" else "x − link"
    numbers = [_x_title(measurand, "x"), _x_title(measurand, "Link"), "S"]
    numbers += [display.titled(difference), display.titled("u(link)")]
    rows = [
        [
            *(each.loop, part_name(each)),
            *(_x(measurand, each.x, each.U), _x(measurand, each.link, each.U)),
            scientific(each.slope, 6),
            display.value(each.value, each.U),
            display.uncertainty(u_links.get((each.loop, each.start))),
            each.pending or ("An outlier in this loop." if each.outlier else ""),
        ]
        for each in merged
    ]
    yield Paragraph(_words(measurand, point, "Loops"))
    columns = [*text_columns("Loop", "Part"), *number_columns(*numbers), TableColumn("Remarks")]
    yield Table("", columns, rows).without_blank_columns()
    if len(merged) > 1:
        yield Paragraph("From here on, x, u and U are the means over the laboratory's loops.")


def _reference(
    measurand: MeasurandEvaluation, point: PointEvaluation, score: Score, rows: Sequence[ReducedRow]
) -> Iterator[Block]:
    if not score.is_scored:
        return
    step = method_words.reference_step(point.settings, measurand)
    yield Paragraph(f"{step.text} {origin_of_values(measurand, point)}".strip())
    yield Paragraph(step.formula, "formula")
    for method in dict.fromkeys(choice.method for choice in point.choices):
        step = method_words.reference_step(as_chosen(point.settings, method))
        yield Paragraph(step.text)
        yield Paragraph(step.formula, "formula")
    yield from parent.link_working(measurand, point, score)
    if point.reference:
        yield references.reference_facts(measurand, point, DIGITS)
    if rows := [row for row in rows if row.deviation is not None]:
        yield _references_by_row(measurand, point, rows)
        if len(rows) > 1:
            yield Paragraph("The laboratory's deviation is the mean of these.")
        if METHODS[point.settings.reference].family != "calibrations":
            loops = {row.result.loop for row in rows}
            yield loops_table(measurand, [point], loops)
    yield from own_reference(measurand, point, score)


def _references_by_row(
    measurand: MeasurandEvaluation, point: PointEvaluation, rows: Sequence[ReducedRow]
) -> Table:
    display, values = (
        display_of(measurand, DIGITS),
        display_of_values(measurand, point, digits=DIGITS),
    )
    unit = _display_of_points(measurand)
    headings = ["Share of the period", unit.titled("f(indication)"), values.titled("Reference")]
    headings += map(display.titled, ("u(calibration)", "Change", "u(ref)", "Deviation"))
    figures, periods = [], []
    for row in rows:
        period = None if row.period is None else point.periods[row.period]
        periods.append(period_name(period.start, period.end) if period else "")
        figures.append(
            [
                fixed(row.share_of_period, 3),
                unit.value(row.function_value, _U_of_reading(measurand, point, row)),
                values.value(row.reference, row.U),
                display.uncertainty(period.u_calibration) if period else "",
                display.value(period.change, period.u) if period else "",
                display.uncertainty(row.u_reference),
                display.value(row.deviation, row.U),
            ]
        )
    return _by_row(rows, headings, figures, periods)


def _display_of_points(measurand: MeasurandEvaluation) -> Display:
    return Display(measurand.units.point or measurand.units.value, digits=DIGITS)


def _U_of_reading(
    measurand: MeasurandEvaluation, point: PointEvaluation, row: ReducedRow
) -> float | None:
    return row.U and row.U / abs(per_reading_of(measurand.units, row.standard, point.nominal))


def _by_row(
    rows: Sequence[ReducedRow],
    headings: Sequence[str],
    figures: Sequence[list[str]],
    periods: Sequence[str] = (),
) -> Table:
    cells = [
        [row.result.loop, row.result.run, period, *own, ACTIONS.get(row.action or "", "")]
        for row, own, period in zip(rows, figures, periods or [""] * len(rows), strict=True)
    ]
    columns = [
        *text_columns("Loop", "Run", "Period"),
        *number_columns(*headings),
        TableColumn("Decision"),
    ]
    return Table("", columns, cells).without_blank_columns()


def _words(measurand: MeasurandEvaluation, point: PointEvaluation, title: str) -> str:
    steps = method_words.steps(point.settings, measurand.quantity, units=measurand.units)
    return next(step.text for step in steps if step.title == title)


def _x(measurand: MeasurandEvaluation, x: float | None, U: float | None) -> str:
    is_ratio = measurand.quantity == "resistance-ratio"
    return (
        fixed(x, RATIO_DECIMALS) if is_ratio else display_of_readings(measurand, DIGITS).value(x, U)
    )


def _x_title(measurand: MeasurandEvaluation, title: str) -> str:
    is_ratio = measurand.quantity == "resistance-ratio"
    return f"{title}, as W" if is_ratio else display_of_readings(measurand, DIGITS).titled(title)
