"""The report's sections on scores, decisions, method groups, and each point in full."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ptcoord.charts.display import is_single_value, place_name, score_symbol
from ptcoord.charts.groups import group_chart
from ptcoord.charts.key_comparisons.posteriors import posterior_charts
from ptcoord.charts.rounds import density_chart
from ptcoord.charts.scores import point_chart
from ptcoord.evaluation.checks.method_groups import SMALLEST_GROUP, method_groups
from ptcoord.evaluation.records.outputs import MeasurandEvaluation, PointEvaluation, Score
from ptcoord.formatting import counted, day
from ptcoord.reports.context import ReportContext
from ptcoord.reports.document import Block, Heading, Paragraph, Table, text_columns
from ptcoord.reports.sections._parts import (
    figure,
    filled,
    footnoted,
    in_parts,
    is_crowded,
    place_heading,
    sentence,
    unbroken,
)
from ptcoord.reports.sections.equivalence import published_points
from ptcoord.reports.tables.groups import group_points_table, groups_table
from ptcoord.reports.tables.references import reference_facts
from ptcoord.reports.tables.scores import matrices, point_table, scored_labs, table_of_matrix
from ptcoord.reports.working import ACTIONS

RECHECKS = {
    "open": "No answer yet",
    "confirmed": "Confirmed its results",
    "corrected": "Corrected its results",
    "withdrawn": "Withdrew results",
}
_CHART_HEIGHT, _LOW_HEIGHT = 70, 54  # mm
_OVERVIEW_HEIGHT = 44  # above a close-up
_TOLD_BEFORE = ("Method", "Method chosen", "Prior for μ", "Reason for σ")
_MOST_POSTERIORS = 6  # points: with more, their charts would fill the report
_FEW = 10  # results: two such points share a page


def scores(edition: ReportContext) -> Iterator[Block]:
    measurands = [m for m in edition.evaluation.measurands if any(p.scores for p in m.points)]
    if not measurands or is_crowded(edition):
        return
    yield Heading("Scores", new_page=len(scored_labs(measurands)) > 2 * _FEW)
    for matrix in matrices(measurands):
        yield from in_parts(replace(table_of_matrix(matrix), whole=True))
        has_z = any(score.z is not None for point in matrix.points for score in point.scores)
        if has_z and score_symbol(matrix.points) != "z":
            yield from in_parts(table_of_matrix(matrix, "z").without_blank_columns())


def decisions(edition: ReportContext) -> Iterator[Block]:
    yield Heading("Exclusions, withdrawals and rechecks")
    table = exclusions_table(edition, by_number=is_crowded(edition))
    if table.rows:
        yield table
    elif not edition.rows_set_aside:
        yield Paragraph("No result was left out of the reference, withdrawn or set aside.")
    if edition.rows_set_aside:
        yield Paragraph(
            f"In {counted(edition.rows_set_aside, 'case')}, a single run was withdrawn or not "
            "evaluated at a point, and the laboratory is scored on its other runs. Single runs "
            "are not listed, since they could identify a laboratory."
        )
    if edition.content.rechecks:
        yield Paragraph(
            "A recheck asks a laboratory to check its figures, without saying where, by how much "
            "or in which direction they stand out. The results in this report are those after it."
        )
        yield rechecks_table(edition)
    else:
        yield Paragraph("No recheck was recorded.")


def exclusions_table(edition: ReportContext, *, by_number: bool = False) -> Table:
    """A table of the results that were set aside. `by_number` counts their laboratories."""
    rows = []
    for measurand in edition.evaluation.measurands:
        for point in measurand.points:
            alike = defaultdict(list)
            for score in point.scores:
                if treatment := _treatment(score):
                    alike[treatment, sentence(score.reason)].append(unbroken(score.lab))
            for row in point.reference_rows:
                if row.action:
                    run = f"{row.result.lab}, {day(row.result.date)}".rstrip(", ")
                    alike[ACTIONS[row.action], sentence(row.reason)].append(run)
            place = place_name(measurand, point)
            for why, labs in alike.items():
                rows.append([place, str(len(labs)) if by_number else ", ".join(labs), *why])
    return Table(
        "Results left out of the reference, withdrawn or not evaluated",
        text_columns(place_heading(edition), "Laboratories", "Treatment", "Reason"),
        rows,
    )


def _treatment(score: Score) -> str:
    unscored = {"withdrawn": "Withdrawn", "not-evaluated": "Not evaluated"}
    return unscored.get(score.verdict) or (score.left_out_as or "").capitalize()


def rechecks_table(edition: ReportContext) -> Table:
    rows = [[each.lab, RECHECKS[each.outcome]] for each in edition.content.rechecks]
    return Table("Rechecks", text_columns("Laboratory", "Answer"), rows)


def by_method(edition: ReportContext) -> Iterator[Block]:
    if groups := method_groups(edition.inputs, edition.evaluation):
        yield Heading("Results by method of measurement")
        yield Paragraph(
            f"A method is shown where at least {SMALLEST_GROUP} laboratories used it, since a "
            "rarer one could identify them."
        )
        yield groups_table(groups, score_symbol(edition.evaluation.points()))
        for measurand in edition.evaluation.measurands:
            yield from filled(group_points_table(measurand, groups))
            if len(groups) > 1 and score_symbol(measurand.points) != "En":
                yield from figure(group_chart(measurand, groups), _OVERVIEW_HEIGHT)


def at_each_point(edition: ReportContext) -> Iterator[Block]:
    if not any(edition.evaluation.scores()):
        return
    single = all(map(is_single_value, edition.evaluation.measurands))
    many = len(scored_labs(edition.evaluation.measurands)) > _FEW
    yield Heading(f"Results {'for each measurand' if single else 'at each point'}", new_page=many)
    moved = any(point.settings.drift == "pilot" for point in edition.evaluation.points())
    drift = " Where the pilot's drift is followed, x and U hold that correction." * moved
    merged = (
        "the mean of any replicates"
        if edition.inputs.design == "simultaneous"
        else "with any repeat runs merged"
    )
    bars = " In the charts, a bar that reaches the zero line has an |En| of at most 1."
    every = list(edition.evaluation.points())
    graphed = {
        (each.name, point.point)
        for each in edition.evaluation.measurands
        for point in published_points(edition, each)
    }
    bars *= score_symbol(every) == "En" and len(graphed) < len(every)
    bayesian = sum(bool(point.reference and point.reference.mu_posterior) for point in every)
    elsewhere = " The posteriors of μ and τ are on each point's page on the site."
    elsewhere *= bayesian > _MOST_POSTERIORS
    yield Paragraph(f"x is a laboratory's reported result, {merged}.{drift}{bars}{elsewhere}")
    first = True
    for measurand in edition.evaluation.measurands:
        if points := [point for point in measurand.points if point.scores]:
            for point in points:
                has_chart = (measurand.name, point.point) not in graphed
                fills_page = len(point.scores) > _FEW and point.settings.verdict == "En"
                new_page = not first and fills_page and has_chart
                if point is points[0]:
                    yield Heading(measurand.name, 2, new_page=new_page)
                    new_page = False
                if not is_single_value(measurand):
                    yield Heading(place_name(measurand, point), 3, new_page=new_page)
                yield from _facts(measurand, point)
                yield from _charts(measurand, point) if has_chart else ()
                if not is_crowded(edition):
                    yield footnoted(point_table(measurand, point))
                for chart in () if elsewhere else posterior_charts(measurand, point):
                    yield from figure(chart, _OVERVIEW_HEIGHT)
                first = False


def _facts(measurand: MeasurandEvaluation, point: PointEvaluation) -> Iterator[Block]:
    if point.reference or point.sigma_pt:
        facts = (
            item for item in reference_facts(measurand, point).items if item[0] not in _TOLD_BEFORE
        )
        yield Paragraph("; ".join(f"{name}: {value}" for name, value in facts) + ".", "lead-in")


def _charts(measurand: MeasurandEvaluation, point: PointEvaluation) -> Iterator[Block]:
    if point.settings.verdict != "En":
        yield from figure(point_chart(measurand, point), _CHART_HEIGHT)
        yield from figure(density_chart(measurand, point), _LOW_HEIGHT)
        return
    close_up = point_chart(measurand, point, close_up=True)
    height = _LOW_HEIGHT if close_up or len(point.scores) <= _FEW else _CHART_HEIGHT
    yield from figure(
        point_chart(measurand, point),
        _OVERVIEW_HEIGHT if close_up else height,
        with_next=len(point.scores) <= _FEW,
    )
    yield from figure(close_up, height)
