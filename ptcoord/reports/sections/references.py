"""The report's sections on the reference values, their uncertainty and their traceability."""

from collections.abc import Iterator
from dataclasses import replace

from ptcoord.charts.display import score_symbol
from ptcoord.charts.key_comparisons.parent import linked_chart
from ptcoord.charts.references import functions_chart
from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.records.outputs import MeasurandEvaluation
from ptcoord.reports import parent
from ptcoord.reports.context import ReportContext
from ptcoord.reports.document import Block, Heading, Paragraph, Table
from ptcoord.reports.sections._parts import figure, filled, footnoted, in_parts, without, written
from ptcoord.reports.sections.equivalence import published_points
from ptcoord.reports.sections.scheme import reference_laboratories
from ptcoord.reports.tables import loops as loop_tables
from ptcoord.reports.tables import references as reference_tables
from ptcoord.reports.tables.key_comparisons import choices_table
from ptcoord.reports.tables.parent import links_table
from ptcoord.reports.tables.rounds import ranges_table


def references(edition: ReportContext) -> Iterator[Block]:
    yield Heading("Reference values")
    if rounds := [m for m in edition.evaluation.measurands if score_symbol(m.points) != "En"]:
        yield footnoted(ranges_table(rounds))
    yield Heading("Traceability", 2)
    yield from traceability(edition)
    for measurand in edition.evaluation.measurands:
        if blocks := list(_of_measurand(edition, measurand)):
            yield Heading(measurand.name, 2)
            yield from blocks


def traceability(edition: ReportContext) -> Iterator[Block]:
    if edition.content.traceability.strip():
        yield from written(edition.content.traceability)
        return
    families = {METHODS[p.settings.reference].family for p in edition.evaluation.points()}
    mixed = bool(families & {"calibrations", "stated", "parent"}) and len(families) > 1
    if "stated" in families:
        yield Paragraph(
            f"{'Some' if mixed else 'The'} reference values are stated by the provider, and do "
            "not depend on the participants' results."
        )
    if "parent" in families:
        yield Paragraph(f"{'Some' if mixed else 'The'} {parent.TRACEABILITY}")
    if families - {"calibrations", "stated", "parent"}:
        yield Paragraph(
            f"{'Some' if mixed else 'The'} reference values are formed from the participants' own "
            "results, and are traceable through the participants' standards."
        )
    if "calibrations" in families:
        text = (
            f"{'The others' if mixed else 'The reference values'} are traceable through the "
            "reference laboratory's calibrations of the artefacts."
        )
        yield Paragraph(" ".join([text, *reference_laboratories(edition.inputs)]))


def _of_measurand(edition: ReportContext, measurand: MeasurandEvaluation) -> Iterator[Block]:
    if not any(point.scores or point.periods for point in measurand.points):
        return
    if not any(point.reference or point.pending or point.periods for point in measurand.points):
        split = any(loop.is_part for point in measurand.points for loop in point.loops)
        level = "level of its own part of the loop" if split else "fitted level of its own loop"
        yield Paragraph(f"Each result is held against the {level}.", "lead-in")
    overview = reference_tables.reference_table(measurand)
    if score_symbol(measurand.points) != "En":  # the table of acceptable ranges has them
        overview = replace(overview, rows=[])
    if not any(point.reference for point in measurand.points):
        overview = replace(overview, caption=f"Consistency, {measurand.name}", notes=())
    choices = choices_table(measurand)
    if all(point.choice for point in measurand.points):  # that table names the methods
        overview = without(overview, "Method")
    tables = filled(
        loop_tables.functions_table(measurand),
        *_periods(measurand),
        choices,
        overview,
        loop_tables.loops_table(measurand, measurand.points),
        links_table(measurand, measurand.points),
    )
    yield from (footnoted(table) for table in tables if len(table.columns) > 1)
    for loop in dict.fromkeys(function.loop for function in measurand.functions):
        yield from figure(functions_chart(measurand, loop), 62)
    graphed = {point.point for point in published_points(edition, measurand)}
    for point in (each for each in measurand.points if each.point not in graphed):
        yield from figure(linked_chart(measurand, point), 62)


def _periods(measurand: MeasurandEvaluation) -> Iterator[Table]:
    periods = [period for point in measurand.points for period in point.periods]
    if any(period.u_calibration is not None or period.provisional for period in periods):
        yield loop_tables.periods_table(measurand, measurand.points)
    elif periods:  # with no working to show, a row for each period is enough
        yield from in_parts(loop_tables.periods_by_points_table(measurand))
