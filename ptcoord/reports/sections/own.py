"""The sections of a laboratory's own report."""

from collections.abc import Iterator

from msgspec.structs import replace

from ptcoord.charts.display import (
    display_of_values,
    place_names,
    point_cell,
    score_symbol,
)
from ptcoord.charts.rounds import own_scores_chart
from ptcoord.charts.scores import laboratory_chart
from ptcoord.evaluation.records.outputs import MeasurandEvaluation
from ptcoord.evaluation.records.points import FORMER_POINT, is_serial
from ptcoord.formatting import counted, day, plain
from ptcoord.reports.context import ReportContext
from ptcoord.reports.document import Block, Heading, Paragraph, Table, number_columns, text_columns
from ptcoord.reports.sections._parts import figure, filled, footnoted, place_heading, without
from ptcoord.reports.sections.method import explanations, in_words
from ptcoord.reports.sections.references import traceability
from ptcoord.reports.sections.results import RECHECKS
from ptcoord.reports.sections.scheme import artefacts
from ptcoord.reports.sections.summary import passes_by_tau, tally
from ptcoord.reports.tables.key_comparisons import choices_table
from ptcoord.reports.tables.rounds import own_scores_table
from ptcoord.reports.tables.scores import laboratory_table
from ptcoord.reports.working import reported_table


def outcome(edition: ReportContext) -> Iterator[Block]:
    own = [(at, score) for at, score in edition.evaluation.scores() if score.lab == edition.own]
    scores = [score for _, score in own]
    yield Heading("Outcome")
    if not scores:
        yield Paragraph("The laboratory reported no results.")
        return
    yield Paragraph(f"The laboratory reported {counted(len(scores), 'result')}. {tally(scores)}")
    yield from passes_by_tau(own)
    if edition.inputs.design == "rolling" and any(score.provisional for score in scores):
        yield Paragraph(
            "Provisional scores rest on the artefact's latest calibration. It will be calibrated "
            "again, and the provider then reviews this report if a verdict changes.",
            "notice",
        )
    for each in edition.content.rechecks:
        answer = RECHECKS[each.outcome].lower()
        yield Paragraph(f"It was asked to recheck its figures, without a hint. Answer: {answer}.")


def since_provisional(edition: ReportContext) -> Iterator[Block]:
    """The verdicts that differ from those in the laboratory's provisional reports."""
    if not edition.turned:
        return
    places = place_names(edition.evaluation)
    yield Heading("Changes since a provisional report")
    yield Paragraph(
        "These verdicts differ from those that the laboratory was given provisionally. The "
        "verdicts in this report replace them.",
        "notice",
    )
    rows = [
        [
            places.get((turned.measurand, turned.point), _former(turned.measurand, turned.point)),
            f"Number {number}, {day(date)}",
            *(words[0].upper() + words[1:] for words in (turned.before, turned.after)),
        ]
        for number, date, turned in edition.turned
    ]
    columns = text_columns(place_heading(edition), "Provisional report", "Then", "Now")
    yield Table("Verdicts that changed", columns, rows)


def _former(measurand: str, point: float) -> str:
    return f"{measurand} at {FORMER_POINT}" if is_serial(point) else plain(point)


def results(edition: ReportContext) -> Iterator[Block]:
    if measurands := _measured(edition):
        yield Heading("Scores")
        yield from map(Paragraph, explanations(edition))
    if rounds := [each for each in measurands if score_symbol(each.points) != "En"]:
        yield footnoted(own_scores_table(rounds, edition.own))
        yield from figure(own_scores_chart(rounds, edition.own), 55)
    for measurand in (each for each in measurands if score_symbol(each.points) == "En"):
        yield footnoted(without(laboratory_table(measurand, edition.own), "Weight (%)"))
        yield from filled(_references(measurand, edition.own))
        yield from figure(laboratory_chart(measurand, edition.own), 60)


def _references(measurand: MeasurandEvaluation, lab: str) -> Table:
    rows = []
    for point in measurand.points:
        score, values = point.score(lab), display_of_values(measurand, point)
        if score and (working := score.working) and working.reference is not None:
            U = working.U_reference
            figures = values.value(working.reference, U), values.uncertainty(U)
            rows.append([point_cell(measurand, point), *figures, values.unit])
    columns = [
        *text_columns("Point"),
        *number_columns("Reference", "U(ref)"),
        *text_columns("Unit"),
    ]
    caption = f"Reference values that the results were held against, {measurand.name}"
    return Table(caption, columns, rows).without_blank_columns()


def reported(edition: ReportContext) -> Iterator[Block]:
    if measurands := _measured(edition):
        yield Heading("Results as reported")
        yield from filled(artefacts(edition.inputs, {*edition.loops, ""}))
    for measurand in measurands:
        scores = (point.score(edition.own) for point in measurand.points)
        rows = [row for score in scores if score and score.working for row in score.working.rows]
        caption = f"As reported, {measurand.name}"
        table = reported_table(measurand, rows, caption, edition.inputs.conditions)
        yield from filled(footnoted(without(table, "Laboratory")))


def basis(edition: ReportContext) -> Iterator[Block]:
    if not (measurands := _measured(edition)):
        return
    yield Heading("Basis of the scores")
    yield from in_words(
        replace(edition.evaluation, measurands=tuple(measurands)), ("Pairs",), edition.inputs.design
    )
    yield from filled(*(choices_table(each, {*edition.loops, ""}) for each in measurands))
    yield Heading("Traceability", 3)
    yield from traceability(edition)


def _measured(edition: ReportContext) -> list[MeasurandEvaluation]:
    measurands = edition.evaluation.measurands
    return [each for each in measurands if any(point.score(edition.own) for point in each.points)]
