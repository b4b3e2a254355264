"""Every point's reference value, and one point in full."""

from django.http import HttpResponse

from ptcoord.charts.display import place_name
from ptcoord.charts.scores import point_chart
from ptcoord.reports import method_words, reference_tables, score_tables
from ptcoord.web.scores.reader import Reader, evaluation_view
from ptcoord.web.scores.remembered import Body, remembered_view


@evaluation_view
def points(reader: Reader) -> HttpResponse:
    grids = [
        reader.grid(
            reference_tables.reference_table(measurand),
            [reader.url("score-point", each) for each in measurand.points],
        )
        for measurand in reader.measurands
        if measurand.points
    ]
    return reader.respond("scores/points.html", grids=grids)


@remembered_view
def point(reader: Reader, measurand: int, point: int) -> Body:
    measured, at = reader.at(measurand, point)
    workings = {score.lab: reader.url("score-working", at, score.lab) for score in at.scores}
    loops = reader.shown.loops
    context = {
        "place": place_name(measured, at),
        "point": at,
        "tabs": reader.point_tabs("score-point", at),
        "charts": filter(
            None, [point_chart(measured, at), point_chart(measured, at, close_up=True)]
        ),
        "facts": reference_tables.reference_facts(measured, at),
        "origin": score_tables.origin_of_values(measured, at),
        "consistency": reader.grid(reference_tables.consistency_table(measured, at)),
        "left_out": [(score, workings[score.lab]) for score in at.scores if score.left_out_as],
        "scores": reader.grid(score_tables.point_table(measured, at), list(workings.values())),
        "loops": reader.grid(reference_tables.loops_table(measured, [at], loops)),
        "periods": reader.grid(reference_tables.periods_table(measured, [at], loops)),
        "explained": method_words.EN_EXPLAINED,
        "pairs_url": reader.url("bilateral-point", at) if at.pairs else "",
        "workbench_url": reader.url("workbench-point", at)
        if reader.viewer.is_coordinator and reader.is_current
        else "",
    }
    return Body(place_name(measured, at), "scores/point.html", context)
