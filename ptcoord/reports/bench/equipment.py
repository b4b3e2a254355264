"""A standard's certificate, and a bath's survey."""

from collections.abc import Iterator
from decimal import Decimal

from ptcoord.bench.baths import Bath
from ptcoord.bench.standards import Standard
from ptcoord.charts.bench import certificate_chart, survey_charts
from ptcoord.formatting import entered, plain, significant
from ptcoord.reports.document import Block, Figure, Table, number_columns


def standard_blocks(standard: Standard) -> Iterator[Block]:
    if standard.points:
        yield certificate_table(standard)
    if chart := certificate_chart(standard):
        yield Figure(chart, chart.title)


def bath_blocks(bath: Bath) -> Iterator[Block]:
    if bath.points:
        yield survey_table(bath)
    yield from (Figure(chart, chart.title) for chart in survey_charts(bath))


def certificate_table(standard: Standard) -> Table:
    unit = standard.entry.unit
    titles = ("Point", "Correction", "U", "k", "Drift", "Resolution", "Non-linearity")
    columns = number_columns(*(name if name == "k" else f"{name} ({unit})" for name in titles))
    fitted = "" if standard.residual is None else significant(round(float(standard.residual), 9))
    rows = [
        [
            *map(entered, (at.point, at.correction, at.U, at.k, at.drift, at.resolution)),
            entered(at.non_linearity) or fitted,
        ]
        for at in standard.points.values()
    ]
    notes = ["Between two points, a budget takes the larger of their figures."]
    if fitted and any(at.non_linearity is None for at in standard.points.values()):
        notes.append("Where none was stated, the non-linearity is the curve's largest residual.")
    return Table("Certificate of the standard", columns, rows, notes).without_blank_columns()


def survey_table(bath: Bath) -> Table:
    unit, stability, uniformity = bath.entry.unit, bath.stability, bath.uniformity
    columns = number_columns(*(f"{n} ({unit})" for n in ("Point", "Stability", "Uniformity")))
    rows = [
        [entered(p), _figure(stability.get(p)), _figure(uniformity.get(p))] for p in bath.points
    ]
    note = (
        "Stability is the largest (maximum − minimum)/2 of any position. Uniformity is the "
        "largest difference between two positions."
    )
    return Table("Survey of the bath", columns, rows, [note])


def _figure(number: Decimal | None) -> str:
    return "" if number is None else plain(round(float(number), 9))
