"""The reference values, their uncertainty and their traceability."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ptcoord.charts.references import functions_chart
from ptcoord.evaluation.methods import METHODS
from ptcoord.evaluation.outputs import MeasurandEvaluation
from ptcoord.reports import reference_tables
from ptcoord.reports.document import Block, Heading, Paragraph
from ptcoord.reports.edition import Edition
from ptcoord.reports.sections._parts import figure, filled, footnoted, written
from ptcoord.reports.sections.scheme import reference_laboratories

_FROM_PARTICIPANTS = (
    "A reference value that is formed from the participants' own results is traceable through "
    "the participants' standards."
)
_FROM_CALIBRATIONS = (
    "A reference value that rests on calibrations of the artefact is traceable through those."
)


def references(edition: Edition) -> Iterator[Block]:
    yield Heading("Reference values")
    yield Heading("Traceability", 2)
    yield from traceability(edition)
    for measurand in edition.evaluation.measurands:
        if blocks := list(_of_measurand(measurand)):
            yield Heading(measurand.name, 2)
            yield from blocks


def traceability(edition: Edition) -> Iterator[Block]:
    if edition.content.traceability.strip():
        yield from written(edition.content.traceability)
        return
    families = {METHODS[p.settings.reference].family for p in edition.evaluation.points()}
    if families - {"calibrations"}:
        yield Paragraph(_FROM_PARTICIPANTS)
    if "calibrations" in families:
        yield Paragraph(" ".join([_FROM_CALIBRATIONS, *reference_laboratories(edition.inputs)]))


def on_periods(measurands: Sequence[MeasurandEvaluation]) -> str:
    """Blank, unless the reference comes from calibrations."""
    periods = [period for each in measurands for point in each.points for period in point.periods]
    if not periods:
        return ""
    text = (
        "Each result is held against the reference of its own loop and period. In the method's "
        "formula, x₁ and x₂ are the calibrations that open and close the period."
    )
    for what, stated in (
        ("the function", [function.stated for each in measurands for function in each.functions]),
        ("U(ref)", [period.u_calibration is None for period in periods]),
    ):
        if any(stated):
            where = "every period" if all(stated) else "some periods"
            text += f" In {where}, {what} is taken as stated and not worked out here."
    return text


def _of_measurand(measurand: MeasurandEvaluation) -> Iterator[Block]:
    if not any(point.scores or point.periods for point in measurand.points):
        return
    if any(point.periods for point in measurand.points):
        yield Paragraph(on_periods([measurand]), "lead-in")
    elif not any(point.reference or point.pending for point in measurand.points):
        yield Paragraph("Each result is held against the fitted level of its own loop.", "lead-in")
    overview = reference_tables.reference_table(measurand)
    if not any(point.reference for point in measurand.points):
        overview = replace(overview, caption=f"Consistency, {measurand.name}", notes=())
    tables = filled(
        reference_tables.functions_table(measurand),
        reference_tables.periods_table(measurand, measurand.points),
        overview,
        reference_tables.loops_table(measurand, measurand.points),
    )
    yield from (footnoted(table) for table in tables if len(table.columns) > 1)
    for loop in dict.fromkeys(function.loop for function in measurand.functions):
        yield from figure(functions_chart(measurand, loop), 62)
