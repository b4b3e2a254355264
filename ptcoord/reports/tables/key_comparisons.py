"""Degrees of equivalence and the guided choice, as printed tables."""

from collections.abc import Sequence

from ptcoord.charts.display import Display, display_of, point_cell
from ptcoord.evaluation.methods.headings import KEY_COMPARISONS, heading_of
from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.records.key_comparisons import GuidedChoice
from ptcoord.evaluation.records.order import natural
from ptcoord.evaluation.records.outputs import MeasurandEvaluation, PointEvaluation, Score
from ptcoord.reports import marks
from ptcoord.reports.document import Cell, Table, number_columns, text_columns
from ptcoord.reports.key_comparison_words import outcomes_of, p_figure
from ptcoord.reports.tables.loops import Loops, in_loops, part_name
from ptcoord.reports.tables.scores import origin_of_deviations

_LEVELS = "Homogeneity is rejected where p is below 0.10, and normality and symmetry below 0.05."


def equivalence_points(measurand: MeasurandEvaluation, *, is_open: bool) -> list[PointEvaluation]:
    """The points whose degrees of equivalence a report publishes.

    They are judged by En, and evaluated as a key comparison is: by a method made for one, by a link
    to a parent, or by any consensus of laboratories that are named.
    """

    def is_published(point: PointEvaluation) -> bool:
        method = point.settings.reference
        if method == "parent" or heading_of(method) == KEY_COMPARISONS:
            return True
        return is_open and METHODS[method].family in ("consensus", "least-squares")

    return [
        point
        for point in measurand.points
        if point.settings.verdict == "En"
        and is_published(point)
        and any(score.is_scored for score in point.scores)
    ]


def equivalence_table(measurand: MeasurandEvaluation, points: Sequence[PointEvaluation]) -> Table:
    """A matrix with a row for each laboratory, and the columns D and U for each point."""
    display = display_of(measurand)
    by_lab = [{score.lab: score for score in point.scores} for point in points]
    rows: list[list[Cell]] = []
    for lab in sorted({lab for scores in by_lab for lab in scores}, key=natural):
        rows.append([lab])
        for point, scores in zip(points, by_lab, strict=True):
            rows[-1] += _equivalence(display, point, scores.get(lab))
    places = [point_cell(measurand, p) for p in points]
    titles = [f"{place}\n{symbol}".strip() for place in places for symbol in ("D", "U")]
    unscored = (marks.printed(p, s) for p in points for s in p.scores if not s.is_scored)
    notes = [f"{mark}: {meaning}." for mark, meaning in marks.legend(unscored)]
    notes += filter(None, dict.fromkeys(map(origin_of_deviations, points)))
    caption = f"Degrees of equivalence, {measurand.name}{display.unit and ', in '}{display.unit}"
    return Table(caption, [*text_columns("Laboratory"), *number_columns(*titles)], rows, notes)


def _equivalence(display: Display, point: PointEvaluation, score: Score | None) -> list[Cell]:
    if score is None or not score.is_scored:
        return [marks.printed(point, score).cell, ""]
    U = score.U_deviation
    return [display.value(score.deviation, U), display.uncertainty(U)]


def choices_table(measurand: MeasurandEvaluation, loops: Loops = None) -> Table:
    """A table of the guided choice at each point, or in each part of a split loop."""
    rows = [
        [
            point_cell(measurand, point),
            part,
            *map(p_figure, (choice.p_homogeneity, choice.p_normality, choice.p_symmetry)),
            " → ".join(outcomes_of(choice)).capitalize(),
            METHODS[choice.method].label,
        ]
        for point in measurand.points
        for part, choice in choices_by_part(point, loops)
    ]
    tests = number_columns("Homogeneity p", "Normality p", "Symmetry p")
    columns = [*text_columns("Point", "Part"), *tests, *text_columns("Path", "Method")]
    table = Table(f"Guided choice, {measurand.name}", columns, rows, [_LEVELS])
    return table.without_blank_columns()


def choices_by_part(point: PointEvaluation, loops: Loops = None) -> list[tuple[str, GuidedChoice]]:
    """The guided choice at a point with a blank name, or that of each part with its dates."""
    if point.choice:
        return [("", point.choice)]
    shown = (each for each in point.loops if in_loops(each.loop, loops))
    return [(part_name(each), each.choice) for each in shown if each.choice]
