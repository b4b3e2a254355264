"""Every point's reference value, and one point in full."""

import dataclasses
from collections.abc import Sequence
from functools import partial
from typing import Any

from django.http import HttpResponse
from msgspec.structs import replace

from ptcoord.charts.display import place_name, score_symbol
from ptcoord.charts.groups import youden_chart
from ptcoord.charts.homogeneity import study_chart
from ptcoord.charts.key_comparisons.parent import linked_chart
from ptcoord.charts.key_comparisons.posteriors import posterior_charts
from ptcoord.charts.rounds import density_chart, mandel_charts, ranked_chart
from ptcoord.charts.scores import point_chart
from ptcoord.charts.spec import Plot
from ptcoord.evaluation.records.outputs import MeasurandEvaluation, PointEvaluation
from ptcoord.reports import method_words
from ptcoord.reports.tables import homogeneity, parent, references, rounds, scores
from ptcoord.reports.tables import loops as loop_tables
from ptcoord.web.printed_tables import HtmlTable, html_table
from ptcoord.web.scores.choice_tree import choice_trees
from ptcoord.web.scores.pages import ScoresPage, evaluation_view
from ptcoord.web.scores.paging import labs_page
from ptcoord.web.scores.reference import chosen_measurand, reference_section

_CONSISTENCY_EXPLAINED = (
    "χ² and the Birge ratio test whether the results scatter more than their uncertainties allow. "
    "They do where p is below 0.05, or the ratio reaches its limit. s is their standard deviation."
)


@evaluation_view
def points(page: ScoresPage) -> HttpResponse:
    if not any(measurand.points for measurand in page.measurands):
        return page.respond("scores/none.html")
    return _by_point(page, _values(page), reference_section(page))


@evaluation_view
def reference(page: ScoresPage) -> HttpResponse:
    """The "By point" page at its other address, whose `?download=` counts from the measurand."""
    if not any(measurand.points for measurand in page.measurands):
        return page.respond("scores/none.html")
    _, chosen = chosen_measurand(page)
    if any(each.reference for each in chosen.points):
        page.offer(lambda: references.reference_table(chosen))
    section = reference_section(page)
    return _by_point(page, _values(page), section)


def _by_point(page: ScoresPage, values: list[HtmlTable], section: dict[str, Any]) -> HttpResponse:
    context = {"values": values, "explained": _CONSISTENCY_EXPLAINED, **section}
    context["studies"] = _studies(page, page.measurands)
    return page.respond("scores/points.html", **context)


def _values(page: ScoresPage) -> list[HtmlTable]:
    """A table for each measurand that is judged by En, after one for all the others."""
    others = [each for each in page.measurands if score_symbol(each.points) != "En"]
    tables = [(rounds.ranges_table(others), others)] if others else []
    tables += [
        (references.reference_table(each), [each])
        for each in page.measurands
        if each.points and score_symbol(each.points) == "En"
    ]
    return [
        page.grid(table, [page.url("score-point", point) for _, point in rounds.places(measurands)])
        for table, measurands in tables
    ]


def _studies(page: ScoresPage, measurands: Sequence[MeasurandEvaluation]) -> list[HtmlTable]:
    """The tables of homogeneity, stability and precision that have any rows."""
    tables = (
        homogeneity.homogeneity_table,
        homogeneity.item_stability_table,
        rounds.precision_table,
    )
    return [page.grid(table) for table in (each(measurands) for each in tables) if table.rows]


def _charts(
    page: ScoresPage, measurand: MeasurandEvaluation, point: PointEvaluation
) -> list[Plot | None]:
    if point.settings.verdict == "En":
        return [point_chart(measurand, point), point_chart(measurand, point, close_up=True)]
    return [draw(measurand, point, page.coded.own) for draw in (ranked_chart, density_chart)]


def _further_charts(
    page: ScoresPage, measurand: MeasurandEvaluation, point: PointEvaluation
) -> list[Plot | None]:
    own, points = page.coded.own, measurand.points
    charts = [study_chart(measurand, point, page.coded.inputs.homogeneity)]
    charts += mandel_charts(measurand, point, own)
    if len(points) == 2 and score_symbol(points) != "En":
        charts.append(youden_chart(measurand, measurand, (points[0], points[1]), own))
    return charts


@evaluation_view
def point(page: ScoresPage, measurand: int, point: int) -> HttpResponse:
    measured, at = page.at(measurand, point)
    paging = labs_page(page, [score.lab for score in at.scores])
    shown = at.scores[paging.page.start_index() - 1 : paging.page.end_index()]
    workings = {score.lab: page.url("score-working", at, score.lab) for score in shown}
    consistency = references.consistency_table(measured, at)
    if at.settings.verdict == "z":  # its tests are of uncertainties, which z does not judge
        consistency = dataclasses.replace(consistency, rows=[])
    loops = page.coded.loops
    context = {
        "place": place_name(measured, at),
        "point": at,
        "tabs": page.point_tabs("score-point", at),
        "charts": list(filter(None, _charts(page, measured, at))),
        "facts": references.reference_facts(measured, at),
        "trees": choice_trees(at, loops),
        "posteriors": posterior_charts(measured, at),
        "origin": scores.origin_of_values(measured, at),
        "consistency": page.grid(consistency),
        "consistency_explained": _CONSISTENCY_EXPLAINED,
        "left_out": [(score, workings[score.lab]) for score in shown if score.left_out_as],
        "scores": html_table(
            scores.point_table(measured, at, shown),
            list(workings.values()),
            page.coded.own,
            page.offer(partial(scores.point_table, measured, at)),
        ),
        "paging": paging,
        "loops": page.grid(loop_tables.loops_table(measured, [at], loops)),
        "periods": page.grid(loop_tables.periods_table(measured, [at], loops)),
        "links": at.parent and page.grid(parent.links_table(measured, [at])),
        "linked_chart": linked_chart(measured, at),
        "about": method_words.score_help([at]),
        "studies": _studies(page, [_at_only(measured, at)]),
        "further_charts": list(filter(None, _further_charts(page, measured, at))),
        "mandel_explained": method_words.MANDEL_EXPLAINED,
        "pairs_url": page.url("bilateral-point", at) if at.pairs else "",
        "workbench_url": page.url("workbench-point", at)
        if page.viewer.is_coordinator and page.is_current
        else "",
    }
    return page.respond("scores/point.html", **context)


def _at_only(measurand: MeasurandEvaluation, point: PointEvaluation) -> MeasurandEvaluation:
    return replace(measurand, points=(point,))
