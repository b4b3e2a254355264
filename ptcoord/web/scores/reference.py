"""What a measurand's reference rests on: functions and periods, or curves and links."""

from collections.abc import Sequence

from django.http import HttpResponse

from ptcoord.charts import references
from ptcoord.evaluation.inputs import Condition
from ptcoord.evaluation.order import natural
from ptcoord.evaluation.outputs import MeasurandEvaluation
from ptcoord.reports import method_words, reference_tables
from ptcoord.reports.document import Table
from ptcoord.reports.reference_tables import Loops, in_loops
from ptcoord.reports.working import reported_table
from ptcoord.web.navigation import Link
from ptcoord.web.scores.reader import Reader, evaluation_view, number_in

_CHARTS = (references.functions_chart, references.residuals_chart, references.uncertainty_chart)


@evaluation_view
def reference(reader: Reader) -> HttpResponse:
    if not any(measurand.points for measurand in reader.measurands):
        return reader.respond("scores/none.html")
    number = number_in(reader.request, "measurand") or 1
    measurand, _ = reader.at(number, 1)
    with_periods = {period.loop for point in measurand.points for period in point.periods}
    loops = sorted(with_periods | {each.loop for each in measurand.functions}, key=natural)
    loops = [loop for loop in loops if in_loops(loop, reader.shown.loops)]
    chosen = next((loop for loop in loops if loop == reader.request.GET.get("loop")), None)
    shown = [chosen] if chosen else loops[:1]
    urls = [reader.url("score-point", point) for point in measurand.points]
    has_values = any(point.reference for point in measurand.points)
    tables = _tables(measurand, shown, reader.shown.loops, reader.shown.inputs.conditions)
    return reader.respond(
        "scores/reference.html",
        measurand=measurand,
        tabs=[
            Link(each.name, reader.url("score-reference", measurand=index), each is measurand)
            for index, each in enumerate(reader.measurands, 1)
        ],
        loop_tabs=[
            Link(f"Loop {n}", reader.url("score-reference", measurand=number, loop=n), n in shown)
            for n in loops
        ],
        steps=dict.fromkeys(
            method_words.reference_step(p.settings, measurand) for p in measurand.points
        ),
        values=has_values and reader.grid(reference_tables.reference_table(measurand), urls),
        charts=[chart for loop in shown for draw in _CHARTS if (chart := draw(measurand, loop))],
        grids=list(map(reader.grid, tables)),
    )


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
    return [
        reference_tables.functions_table(measurand, chosen),
        reference_tables.periods_table(measurand, measurand.points, chosen),
        reference_tables.loops_table(measurand, measurand.points, known),
        reference_tables.curves_table(measurand, known),
        reported_table(measurand, calibrations, "The reference laboratory's results", conditions),
        reported_table(
            measurand, unscored, "Not scored: rows at unlisted points, and a monitor's", conditions
        ),
    ]
