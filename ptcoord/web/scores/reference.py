"""What a measurand's reference rests on: functions and periods, or curves and links."""

from collections.abc import Sequence
from typing import Any

from ptcoord.charts import references
from ptcoord.evaluation.records.inputs import Condition
from ptcoord.evaluation.records.order import natural
from ptcoord.evaluation.records.outputs import MeasurandEvaluation
from ptcoord.reports import method_words
from ptcoord.reports.document import Table
from ptcoord.reports.tables import loops as loop_tables
from ptcoord.reports.tables.key_comparisons import choices_table
from ptcoord.reports.tables.loops import Loops, in_loops
from ptcoord.reports.tables.parent import links_table
from ptcoord.reports.working import reported_table
from ptcoord.web.navigation import MenuLink
from ptcoord.web.scores.pages import ScoresPage, number_in

_CHARTS = (references.functions_chart, references.residuals_chart, references.uncertainty_chart)


def chosen_measurand(page: ScoresPage) -> tuple[int, MeasurandEvaluation]:
    """The measurand that `?measurand=` gives by its position, or the first that has points."""
    with_points = (n for n, each in enumerate(page.measurands, 1) if each.points)
    number = number_in(page.request, "measurand") or next(with_points)
    return number, page.at(number, 1)[0]


def reference_section(page: ScoresPage) -> dict[str, Any]:
    """The context of the lower part of "By point", for one measurand and loop."""
    number, measurand = chosen_measurand(page)
    with_periods = {period.loop for point in measurand.points for period in point.periods}
    loops = sorted(with_periods | {each.loop for each in measurand.functions}, key=natural)
    loops = [loop for loop in loops if in_loops(loop, page.coded.loops)]
    chosen = next((loop for loop in loops if loop == page.request.GET.get("loop")), None)
    shown = [chosen] if chosen else loops[:1]
    tables = _tables(measurand, shown, page.coded.loops, page.coded.inputs.conditions)

    def link(label: str, current: bool, **query: str | int) -> MenuLink:
        return MenuLink(label, page.url("score-points", None, "", **query) + "#reference", current)

    return {
        "measurand": measurand,
        "tabs": [
            link(each.name, each is measurand, measurand=index)
            for index, each in enumerate(page.measurands, 1)
            if each.points
        ],
        "loop_tabs": [link(f"Loop {n}", n in shown, measurand=number, loop=n) for n in loops],
        "steps": dict.fromkeys(
            method_words.reference_step(p.settings, measurand) for p in measurand.points
        ),
        "has_values": any(point.reference for point in measurand.points),
        "charts": [chart for loop in shown for draw in _CHARTS if (chart := draw(measurand, loop))],
        "grids": list(map(page.grid, tables)),
    }


def _tables(
    measurand: MeasurandEvaluation, chosen: Loops, known: Loops, conditions: Sequence[Condition]
) -> list[Table]:
    calibrations = [
        row
        for point in measurand.points
        for row in point.reference_rows
        if in_loops(row.result.loop, chosen or known)
    ]
    unscored = [row for row in measurand.unscored if in_loops(row.result.loop, known)]
    further = links_table(measurand, measurand.points), choices_table(measurand, known)
    return [
        loop_tables.functions_table(measurand, chosen),
        loop_tables.periods_table(measurand, measurand.points, chosen),
        loop_tables.loops_table(measurand, measurand.points, known),
        loop_tables.curves_table(measurand, known),
        reported_table(measurand, calibrations, "The reference laboratory's results", conditions),
        reported_table(
            measurand, unscored, "Not scored: rows at unlisted points, and a monitor's", conditions
        ),
        *(table for table in further if table.rows),
    ]
