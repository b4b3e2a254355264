"""The report's tables as .xlsx and CSV, made from the very cells that the PDF prints."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from ptcoord.charts.display import display_of, is_single_value, score_symbol
from ptcoord.evaluation.checks.method_groups import method_groups
from ptcoord.evaluation.records.outputs import MeasurandEvaluation
from ptcoord.formatting import MINUS
from ptcoord.reports.context import ReportContext
from ptcoord.reports.document import Cell, Table, TableColumn, text_of
from ptcoord.reports.sections import closing, front, results, stability
from ptcoord.reports.tables import homogeneity, key_comparisons, parent, references, rounds
from ptcoord.reports.tables import loops as loop_tables
from ptcoord.reports.tables.groups import group_points_table, groups_table
from ptcoord.reports.tables.pairs import pairs_table
from ptcoord.reports.tables.scores import (
    Matrix,
    matrices,
    matrix_of,
    measurand_table,
    table_of_matrix,
)
from ptcoord.sheets.writing import OutputSheet, Value, csv_bytes, xlsx_bytes

_MOST_PAIRS_IN_A_WORKBOOK = 50_000
_NO_POINT = "0"
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e-?\d+)?")


class _Part(NamedTuple):
    """A table, and what sets it apart from the others on its sheet."""

    place: Mapping[str, str | None]  # None for the point of a measurand that has none
    table: Table


_Parts = Callable[[ReportContext], Iterable[_Part]]


def _whole(table_of: Callable[[ReportContext], Table]) -> _Parts:
    return lambda edition: [_Part({}, table_of(edition))]


def _each(table_of: Callable[[MeasurandEvaluation], Table]) -> _Parts:
    return lambda edition: (
        _Part({"Measurand": each.name}, table_of(each)) for each in edition.evaluation.measurands
    )


def _at_points(table_of: Callable[[MeasurandEvaluation], Table], *, always: bool = True) -> _Parts:
    """Like `_each`, for a table whose column Point is left out where a measurand has no points.

    Programs rely on that column of a CSV, so it is put back: `always`, or only under En.
    """

    def part(measurand: MeasurandEvaluation) -> _Part:
        is_lacking = is_single_value(measurand) if always else _is_single_by_en(measurand)
        point = {"Point": None} if is_lacking else {}
        return _Part({"Measurand": measurand.name, **point}, table_of(measurand))

    return lambda edition: map(part, edition.evaluation.measurands)


def _is_single_by_en(measurand: MeasurandEvaluation) -> bool:
    return is_single_value(measurand) and score_symbol(measurand.points) == "En"


def _by_method(edition: ReportContext) -> Iterable[_Part]:
    groups = method_groups(edition.inputs, edition.evaluation)
    return _at_points(lambda each: group_points_table(each, groups), always=False)(edition)


def _groups(edition: ReportContext) -> Table:
    groups = method_groups(edition.inputs, edition.evaluation)
    return groups_table(groups, score_symbol(edition.evaluation.points()))


def _across(table_of: Callable[[Sequence[MeasurandEvaluation]], Table]) -> _Parts:
    return _whole(lambda edition: table_of(edition.evaluation.measurands))


def _matrices(edition: ReportContext, *, with_points: bool = False) -> Iterator[_Part]:
    measurands = edition.evaluation.measurands
    found = matrices(measurands)
    if with_points and any(map(_is_single_by_en, measurands)):
        found = [
            Matrix(m.name, [_NO_POINT], m.points) if _is_single_by_en(m) else matrix_of(m)
            for m in measurands
        ]
    for matrix in found:
        yield _Part({"Measurand": matrix.name}, table_of_matrix(matrix))


def _references(edition: ReportContext) -> Iterable[_Part]:
    if score_symbol(edition.evaluation.points()) == "En":
        return _at_points(references.reference_table)(edition)
    return _across(rounds.ranges_table)(edition)


def _equivalence(edition: ReportContext) -> Iterator[_Part]:
    for measurand in edition.evaluation.measurands:
        points = key_comparisons.equivalence_points(measurand, is_open=edition.inputs.open)
        place = {"Measurand": measurand.name, "Unit": display_of(measurand).unit}
        table = key_comparisons.equivalence_table(measurand, points)
        columns = [each._replace(title=each.title.replace("\n", ": ")) for each in table.columns]
        yield _Part(place, replace(table, columns=columns))


def _pairs(edition: ReportContext) -> Iterator[_Part]:
    for measurand in edition.evaluation.measurands:
        for point in measurand.points:
            is_lacking = measurand.is_placeholder(point)
            name = None if is_lacking else point.point_name(measurand.units.point)
            yield _Part({"Measurand": measurand.name, "Point": name}, pairs_table(measurand, point))


def _exclusions_by_point(edition: ReportContext) -> Table:
    table = results.exclusions_table(edition)
    return replace(table, columns=[TableColumn("Point"), *table.columns[1:]])


_TABLES: dict[str, tuple[str, _Parts]] = {
    "scores": ("Results and scores", _at_points(measurand_table, always=False)),
    "en": ("En", _matrices),
    "references": ("Reference values", _references),
    "equivalence": ("Degrees of equivalence", _equivalence),
    "guided-choice": ("Guided choice", _each(key_comparisons.choices_table)),
    "periods": ("Reference periods", _at_points(lambda m: loop_tables.periods_table(m, m.points))),
    "functions": ("Reference functions", _each(loop_tables.functions_table)),
    "loops": ("Loops", _at_points(lambda m: loop_tables.loops_table(m, m.points))),
    "links": ("Link to the parent", _at_points(lambda m: parent.links_table(m, m.points))),
    "with-parent": ("With the parent", _at_points(parent.both_table)),
    "exclusions": ("Exclusions", _whole(results.exclusions_table)),
    "rechecks": ("Rechecks", _whole(results.rechecks_table)),
    "methods": ("Scores by method", _whole(_groups)),
    "method-deviations": ("Deviations by method", _by_method),
    "stability": ("Stability", _whole(stability.stability_table)),
    "checks": ("Check readings", _whole(stability.readings_table)),
    "homogeneity": ("Homogeneity", _across(homogeneity.homogeneity_table)),
    "item-stability": ("Stability of the items", _across(homogeneity.item_stability_table)),
    "precision": ("Precision", _across(rounds.precision_table)),
    "pairs": ("Pairs", _pairs),
}
# Programs read the CSV files, so their columns are the same with and without points.
_IN_CSV: dict[str, _Parts] = {
    "en": partial(_matrices, with_points=True),
    "exclusions": _whole(_exclusions_by_point),
}


def titles(edition: ReportContext) -> dict[str, str]:
    """The titles of the tables that have rows, by the name that `as_csv` takes."""

    def has_rows(name: str) -> bool:
        if name == "pairs":  # too many to spell out just to see
            return _count_pairs(edition) > 0
        if name in ("scores", "en"):
            return any(point.scores for point in edition.evaluation.points())
        return any(part.table.rows for part in _TABLES[name][1](edition))

    return {name: _title(edition, name) for name in _TABLES if has_rows(name)}


def _title(edition: ReportContext, name: str) -> str:
    return score_symbol(edition.evaluation.points()) if name == "en" else _TABLES[name][0]


def as_csv(edition: ReportContext, name: str) -> bytes:
    sheet = _sheet(edition, name, _IN_CSV.get(name, _TABLES[name][1]), _NO_POINT)
    return csv_bytes(sheet.header, sheet.rows, bom=True)


def as_xlsx(edition: ReportContext) -> bytes:
    names, left_out = list(titles(edition)), ""
    if _count_pairs(edition) > _MOST_PAIRS_IN_A_WORKBOOK:
        names.remove("pairs")
        left_out = "Too many for a workbook: they come as CSV."
    cover = front.with_front(edition, ())
    facts = [
        ("Title", cover.title),
        *cover.facts.items,
        *closing.record_facts(edition).items,
        ("Confidentiality", cover.confidentiality),
        ("Figures", "Rounded as the report prints them."),
        ("Pairs", left_out),
    ]
    about = OutputSheet("About", [cover.kind, cover.code], [fact for fact in facts if fact[1]])
    return xlsx_bytes([about, *(_worksheet(edition, name) for name in names)])


def _count_pairs(edition: ReportContext) -> int:
    sizes = (len(point.pairs.labs) for point in edition.evaluation.points() if point.pairs)
    return sum(n * (n - 1) // 2 for n in sizes)


def _worksheet(edition: ReportContext, name: str) -> OutputSheet:
    """A table for people, which has a column Point only if some row has a point."""
    sheet = _sheet(edition, name, _TABLES[name][1], "")
    kept = [
        at
        for at, title in enumerate(sheet.header)
        if title != "Point" or any(row[at] is not None for row in sheet.rows)
    ]
    rows = [[row[at] for at in kept] for row in sheet.rows]
    return replace(sheet, header=[sheet.header[at] for at in kept], rows=rows)


def _sheet(edition: ReportContext, name: str, parts: _Parts, no_point: str) -> OutputSheet:
    """One table, with its parts below one another. Columns with the same title are merged."""
    title = _title(edition, name)
    positions: dict[tuple[str, int], int] = {}
    rows: list[list[Value]] = []
    notes: dict[str, None] = {}
    for place, table in parts(edition):
        if table.rows:
            columns = [*map(TableColumn, place), *table.columns]
            at = [positions.setdefault(key, len(positions)) for key in _keys(columns)]
            leading = [no_point if each is None else each for each in place.values()]
            for cells in table.rows:
                row: list[Value] = [None] * len(positions)
                rows.append(row)
                for index, column, cell in zip(at, columns, [*leading, *cells], strict=True):
                    row[index] = _value(cell, column)
            notes |= dict.fromkeys(table.notes)
    for row in rows:
        row += [None] * (len(positions) - len(row))
    heading = f"{title}: {front.identifier(edition)}"
    return OutputSheet(title, [column for column, _ in positions], rows, [heading, *notes])


def _keys(columns: list[TableColumn]) -> list[tuple[str, int]]:
    """A distinct key for each column, since two points may have been given the same label."""
    names = [column.title for column in columns]
    return [(name, names[:index].count(name)) for index, name in enumerate(names)]


def _value(cell: Cell, column: TableColumn) -> Value:
    text = text_of(cell).replace("\u00a0", " ")
    if column.numeric and _NUMBER.fullmatch(number := text.replace(MINUS, "-")):
        return Decimal(number)
    return text or None
