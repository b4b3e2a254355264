"""Results by method group, as printed tables."""

from collections.abc import Sequence

from ptcoord.charts.display import display_of, point_cell, score_symbol
from ptcoord.evaluation.checks.method_groups import SMALLEST_GROUP, MethodGroup
from ptcoord.evaluation.records.outputs import MeasurandEvaluation
from ptcoord.formatting import fixed
from ptcoord.reports.document import Table, number_columns, text_columns


def groups_table(groups: Sequence[MethodGroup], deciding: str = "En") -> Table:
    """A table of each group's verdicts. `deciding` is the evaluation's `score_symbol`."""
    by_en = deciding == "En"
    rows = [
        [
            group.method + " *" * group.is_small,
            str(group.labs),
            str(group.scored),
            *([] if by_en else [str(group.questionable)]),
            str(group.unsatisfactory),
            fixed(group.percent_satisfactory, 1),
            *[fixed(group.median_abs_En, 2)] * by_en,
        ]
        for group in groups
    ]
    small = f"* Fewer than {SMALLEST_GROUP} laboratories: shown to coordinators only."
    return Table(
        "Scores by method",
        [
            *text_columns("Method"),
            *number_columns("Laboratories", "Scores", *["Questionable"] * (not by_en)),
            *number_columns("Unsatisfactory", "Satisfactory (%)", *["Median |En|"] * by_en),
        ],
        rows,
        [small] if any(group.is_small for group in groups) else [],
    )


def group_points_table(measurand: MeasurandEvaluation, groups: Sequence[MethodGroup]) -> Table:
    display, robust = display_of(measurand), score_symbol(measurand.points) != "En"
    rows = [
        [
            point_cell(measurand, point),
            group.method,
            str(each.n),
            display.value(centre, scatter or each.median_U),
            display.uncertainty(scatter),
            display.uncertainty(each.median_U),
            str(each.unsatisfactory),
        ]
        for point in measurand.points
        for group in groups
        for each in group.points
        if (each.measurand, each.point) == (measurand.name, point.point)
        for centre, scatter in [each.centre(robust=robust)]
    ]
    figures = map(
        display.titled, (*(("Median d", "s*") if robust else ("Mean d", "s")), "Median U")
    )
    note = "d is the deviation from the reference, s its scatter, and U what a laboratory claimed."
    if robust:
        note = "d is the deviation from the reference, and s* its robust scatter, as MADe."
    table = Table(
        f"Deviations by method, {measurand.name}",
        [*text_columns("Point", "Method"), *number_columns("n", *figures, "Unsatisfactory")],
        rows,
        [note],
    )
    return table.without_blank_columns() if robust else table.without_blank_columns("Point")
