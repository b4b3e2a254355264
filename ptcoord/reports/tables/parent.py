"""The link to a parent comparison, as printed tables."""

from collections.abc import Sequence

from ptcoord.charts.display import display_of, display_of_values, point_cell
from ptcoord.evaluation.records.outputs import MeasurandEvaluation, PointEvaluation
from ptcoord.formatting import fixed
from ptcoord.reports.document import Table, number_columns, text_columns

SYMBOLS = (
    "D is the deviation in the parent, u the standard uncertainty of that result, and a its "
    "weight there. y and v are the result and its standard uncertainty here, and ρ is the "
    "correlation of the two. w is the laboratory's share of the link. u(parent) is the standard "
    "uncertainty of the parent's reference value."
)


def links_table(
    measurand: MeasurandEvaluation, points: Sequence[PointEvaluation], digits: int = 2
) -> Table:
    """A table of the link laboratories' figures in both comparisons, at each of these points."""
    display = display_of(measurand, digits)
    values = display_of_values(measurand, *points, digits=digits)
    rows = [
        [
            point_cell(measurand, point),
            link.lab,
            display.value(link.deviation, link.u),
            display.uncertainty(link.u),
            fixed(link.a, digits + 1),
            values.value(link.value, link.v),
            display.uncertainty(link.v),
            fixed(link.correlation, digits),
            values.value(link.deviation - link.value, link.u_difference),
            display.uncertainty(link.u_difference),
            fixed(link.weight, digits + 1),
            display.uncertainty(parent.u_reference),
        ]
        for point in points
        if (parent := point.parent)
        for link in parent.links
    ]
    numbers = [*map(display.titled, ("D", "u")), "a", values.titled("y"), display.titled("v"), "ρ"]
    numbers += [values.titled("D − y"), display.titled("1/√p"), "w", display.titled("u(parent)")]
    columns = [*text_columns("Point", "Laboratory"), *number_columns(*numbers)]
    caption = f"Link to the parent, {measurand.name}"
    return Table(caption, columns, rows, [SYMBOLS, *_sources(points)]).without_blank_columns(
        "Point"
    )


def both_table(measurand: MeasurandEvaluation) -> Table:
    """A table of the degrees of equivalence in the parent and here, as the charts draw them."""
    display, rows = display_of(measurand), []
    for point in measurand.points:
        if not (parent := point.parent):
            continue
        figures = [(each.lab, "The parent", each.deviation, each.U) for each in parent.others]
        figures += [(each.lab, "Both", each.deviation, each.U_deviation) for each in parent.links]
        figures += [
            (score.lab, "This one", score.deviation, score.U_deviation)
            for score in point.scores
            if score.deviation is not None and not parent.link(score.lab)
        ]
        rows += [
            [point_cell(measurand, point), lab, where, display.value(d, U), display.uncertainty(U)]
            for lab, where, d, U in figures
        ]
    columns = text_columns("Point", "Laboratory", "Comparison")
    numbers = number_columns(*map(display.titled, ("d", "U(d)")))
    caption = f"Degrees of equivalence in both comparisons, {measurand.name}"
    return Table(caption, [*columns, *numbers], rows).without_blank_columns("Point")


def _sources(points: Sequence[PointEvaluation]) -> list[str]:
    sources = dict.fromkeys(point.parent.source for point in points if point.parent)
    return [f"The parent's figures are from: {each.rstrip('.')}." for each in sources if each]
