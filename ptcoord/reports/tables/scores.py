"""Scores as printed tables."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ptcoord.charts.display import (
    Display,
    display_of,
    display_of_values,
    is_single_value,
    place_name,
    point_cell,
    point_name,
    score_symbol,
)
from ptcoord.evaluation.records.order import natural
from ptcoord.evaluation.records.outputs import MeasurandEvaluation, PointEvaluation, Score
from ptcoord.formatting import fixed
from ptcoord.reports import marks
from ptcoord.reports.document import Cell, Table, TableColumn, number_columns, text_columns

_Scored = tuple[PointEvaluation, Score]
_LEFT_OUT = (
    "Where the method leaves one out, a result is held against the reference from the others "
    "alone, so its deviation is not x minus the reference value of all."
)
_SYMBOLS = ("z", "z′", "ζ", "En")


class Matrix(NamedTuple):
    """The points that make the columns of one matrix of scores."""

    name: str
    labels: list[str]
    points: Sequence[PointEvaluation]


def matrices(measurands: Sequence[MeasurandEvaluation]) -> list[Matrix]:
    """A matrix for each measurand, or one for all where each is a single value."""
    if measurands and all(map(is_single_value, measurands)):
        names = [each.name for each in measurands]
        return [Matrix("All measurands", names, [each.points[0] for each in measurands])]
    return list(map(matrix_of, measurands))


def matrix_of(measurand: MeasurandEvaluation) -> Matrix:
    labels = [point_name(measurand, point) for point in measurand.points]
    return Matrix(measurand.name, labels, measurand.points)


def scored_labs(measurands: Iterable[MeasurandEvaluation]) -> list[str]:
    labs = {score.lab for each in measurands for point in each.points for score in point.scores}
    return sorted(labs, key=natural)


def score_grid(measurand: MeasurandEvaluation) -> dict[str, list[Score | None]]:
    """For each laboratory, its score at each of the measurand's points."""
    by_lab = [{score.lab: score for score in point.scores} for point in measurand.points]
    return {lab: [scores.get(lab) for scores in by_lab] for lab in scored_labs([measurand])}


def matrix_table(measurand: MeasurandEvaluation, kind: marks.Kind = "En") -> Table:
    """A matrix of scores, with a row for each laboratory and a column for each point."""
    return table_of_matrix(matrix_of(measurand), kind)


def table_of_matrix(matrix: Matrix, kind: marks.Kind = "En") -> Table:
    """See `matrix_table`. The kind "En" stands for the score that decides the verdict."""
    by_lab = [{score.lab: score for score in point.scores} for point in matrix.points]
    rows, used = [], set()
    for lab in sorted({lab for scores in by_lab for lab in scores}, key=natural):
        row: list[Cell] = [lab]
        for point, scores in zip(matrix.points, by_lab, strict=True):
            used.add(printed := marks.printed(point, scores.get(lab), kind))
            warns = kind == "En" and printed.tone == "warn"
            row.append(marks.deciding_cell(point, scores[lab]) if warns else printed.cell)
        rows.append(row)
    deciding = score_symbol(matrix.points) if kind == "En" else "En"
    return Table(
        f"{deciding if kind == 'En' else marks.KINDS[kind]}, {matrix.name}",
        [TableColumn("Laboratory"), *number_columns(*matrix.labels)],
        rows,
        [f"{mark}: {meaning}." for mark, meaning in marks.legend(used, deciding)],
    )


def point_table(
    measurand: MeasurandEvaluation, point: PointEvaluation, scores: Sequence[Score] | None = None
) -> Table:
    """A table of the results and scores at one point, with a row for each of `scores`, or all."""
    caption = f"Results and scores, {place_name(measurand, point)}"
    scored = [(point, score) for score in (point.scores if scores is None else scores)]
    return _table(caption, measurand, scored, ["Laboratory"], [[s.lab] for _, s in scored])


def laboratory_table(measurand: MeasurandEvaluation, lab: str) -> Table:
    """A table of one laboratory's results and scores, with a row for each point reported."""
    scored = [(point, score) for point in measurand.points if (score := point.score(lab))]
    names = [[point_cell(measurand, point)] for point, _ in scored]
    return _table(
        f"Results and scores of {lab}, {measurand.name}", measurand, scored, ["Point"], names
    )


def measurand_table(measurand: MeasurandEvaluation) -> Table:
    """A table of a measurand's results and scores, with a row for every score."""
    scored = [(point, score) for point in measurand.points for score in point.scores]
    names = [[point_cell(measurand, p), score.lab] for p, score in scored]
    caption = f"Results and scores, {measurand.name}"
    return _table(caption, measurand, scored, ["Point", "Laboratory"], names)


def origin_of_values(measurand: MeasurandEvaluation, point: PointEvaluation) -> str:
    """A sentence that says what x is a difference from; blank where x is the value as reported."""
    if point.settings.linking == "link-labs":
        return "x and the reference value are differences from the link of each loop."
    if measurand.quantity == "resistance-ratio":
        return "x and the reference value are differences from IEC 60751, as temperatures."
    return ""


def origin_of_deviations(point: PointEvaluation) -> str:
    """A sentence for where a deviation is not x minus the point's reference value; else blank."""
    return _LEFT_OUT if point.leaves_one_out else ""


def _table(
    caption: str,
    measurand: MeasurandEvaluation,
    scored: Sequence[_Scored],
    headings: Sequence[str],
    names: Sequence[Sequence[str]],
) -> Table:
    display = display_of(measurand)
    values = display_of_values(measurand, *(point for point, _ in scored))
    if score_symbol(point for point, _ in scored) == "En":
        cells, columns = _cells, _columns(values, display)
    else:
        cells, columns = _round_cells, _round_columns(values, display)
    columns = [*text_columns(*headings), *columns]
    rows = [
        [*name, *cells(point, score, values, display)]
        for name, (point, score) in zip(names, scored, strict=True)
    ]
    origins = dict.fromkeys(origin_of_values(measurand, point) for point, _ in scored)
    origins |= dict.fromkeys(origin_of_deviations(point) for point, _ in scored)
    return Table(caption, columns, rows, list(filter(None, origins))).without_blank_columns()


def _columns(values: Display, display: Display) -> list[TableColumn]:
    return [
        *number_columns(*map(values.titled, ("x", "U")), *map(display.titled, ("d", "U(d)"))),
        *number_columns("En", "En without τ", "ζ", "z", "z′"),
        *text_columns("Signal"),
        *number_columns("Weight (%)"),
        *text_columns("Verdict", "Remarks"),
    ]


def _cells(point: PointEvaluation, score: Score, values: Display, display: Display) -> list[Cell]:
    z = marks.z_text(score)
    return [
        score.censored or values.value(score.value, score.U),
        values.uncertainty(score.U),
        display.value(score.deviation, score.U_deviation),
        display.uncertainty(score.U_deviation),
        marks.en_text(point, score.En),
        marks.en_text(point, score.En_without_tau),
        fixed(score.zeta, 2),
        "" if score.z_prime else z,
        z if score.z_prime else "",
        (score.z_signal or "").capitalize(),
        fixed(score.weight and 100 * score.weight, 1),
        marks.verdict_cell(score),
        " ".join(marks.remarks(score)),
    ]


def _round_columns(values: Display, display: Display) -> list[TableColumn]:
    """The columns where z or ζ decides. Blank ones go, so each score has a place on either side."""
    return [
        *number_columns(*map(values.titled, ("x", "s", "U")), display.titled("d"), *_SYMBOLS),
        *text_columns("Verdict"),
        *number_columns("D (%)", *_SYMBOLS, "h", "k"),
        *text_columns("Remarks"),
    ]


def _round_cells(
    point: PointEvaluation, score: Score, values: Display, display: Display
) -> list[Cell]:
    # A tenth of σ gives a third digit, without which z could not be followed from the table.
    scale = point.sigma_pt / 10 if point.sigma_pt else score.U_deviation or score.U
    figures = {
        "z′" if score.z_prime else "z": marks.z_text(score),
        "ζ": fixed(score.zeta, 2),
        "En": marks.en_text(point, score.En),
    }
    deciding = (
        ("z′" if score.z_prime else "z") if point.settings.verdict == "z" else point.score_name
    )
    return [
        score.censored or values.value(score.value, scale),
        "" if score.s is None else values.value(score.s, scale),
        values.uncertainty(score.U),
        display.value(score.deviation, scale),
        *(point.score_text(score) if each == deciding else "" for each in _SYMBOLS),
        marks.verdict_cell(score),
        fixed(score.D_percent, 1),
        *("" if each == deciding else figures.get(each, "") for each in _SYMBOLS),
        *(fixed(each, 2) for each in (score.mandel_h, score.mandel_k)),
        " ".join(marks.remarks(score)),
    ]
