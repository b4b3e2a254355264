"""Replicates that stand side by side in a table, laid out as one row each."""

import re
import statistics
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile

from ptcoord.problems import InputError
from ptcoord.sheets.grid import Cell, RawLine, column_letters
from ptcoord.sheets.headers import Vocabulary
from ptcoord.sheets.numbers import is_not_measured, parse_number
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import listed, name_key

_NUMBERED = re.compile(
    r"(?P<stem>[^\d(\[]+?)(?P<gap>[ ._#-]*)(?P<number>\d\d?)(?P<unit> ?[(\[/].*)?"
)
_REPLICATE_WORDS = ("rep", "repl", "replicate", "repeat", "measurement")
MOST_APART = Decimal("0.25")  # of a typical value: columns further apart hold something else
_FEWEST_STEPS = 6
_CLEAR_STEP = 5  # times the steps' median deviation


def side_by_side(
    headings: Sequence[ColumnHeading],
    lines: Sequence[RawLine],
    vocabulary: Vocabulary,
    settled: set[int],
) -> list[ColumnHeading]:
    """The headings of the value's replicates, in order; none unless that is plain to see.

    They are numbered, as in "result 1" or "rep 2", or they share one merged heading. `settled` are
    the positions that the user has chosen to leave out.
    """
    found = {each.column: each for each in headings if each.column and each.sample}
    if "replicate" not in vocabulary.columns or found.keys() & {"replicate", "indication"}:
        return []
    free = [each for each in headings if not each.column and each.position not in settled]
    value = found.get("value")
    numbered = [own for each in free if (own := _as_value(each, vocabulary, beside=value))]
    if value is None:
        group = numbered
    elif len(numbered) < sum(bool(_as_value(each, vocabulary, None)) for each in free):
        return []  # the value may be the mean of the others
    else:
        group = [value, *(numbered or _under_one_heading(value, headings, free))]
    units = {each.unit for each in group} - {""}
    if len(group) < 2 or len(units) > 1 or not are_alike([each.position for each in group], lines):
        return []
    unit = "".join(units)
    return sorted((replace(each, unit=unit) for each in group), key=_number)


def as_one_value(
    headings: Sequence[ColumnHeading], group: Sequence[ColumnHeading]
) -> list[ColumnHeading]:
    """The headings with the group's first as the value, and its second as the replicate."""
    first, second, *_ = group
    own = [
        replace(first, column="value"),
        ColumnHeading(second.position, "", "replicate", sample="1"),
    ]
    taken = {each.position for each in group}
    others = [each for each in headings if each.position not in taken]
    return sorted([*others, *own], key=lambda each: each.position)


def one_row_each(lines: Sequence[RawLine], group: Sequence[ColumnHeading]) -> list[RawLine]:
    """A line for each replicate, to suit `as_one_value`. It keeps the number of its row."""
    positions, rows = [each.position for each in group], []
    for line in lines:
        figures = list(enumerate(map(line.cell, positions), 1))
        given = [each for each in figures if each[1] != "" and not is_not_measured(str(each[1]))]
        for number, figure in given or figures[:1]:
            cells: list[Cell] = [*line.cells, *[""] * (max(positions) + 1 - len(line.cells))]
            for at in positions:
                cells[at] = ""
            cells[positions[0]], cells[positions[1]] = figure, str(number)
            rows.append(RawLine(line.number, cells))
    return rows


def remark_on(group: Sequence[ColumnHeading]) -> str:
    letters = listed(column_letters(each.position) for each in group)
    return f"Columns {letters} are read as replicates, and their mean is scored."


def _number(heading: ColumnHeading) -> int:
    match = _NUMBERED.fullmatch(heading.text)
    return int(match["number"]) if match else -1


def _as_value(
    heading: ColumnHeading, vocabulary: Vocabulary, beside: ColumnHeading | None
) -> ColumnHeading | None:
    """The heading with its unit, if it is a numbered replicate of the column `beside`."""
    if not heading.sample or not (match := _NUMBERED.fullmatch(heading.text)):
        return None
    is_value = vocabulary.heading(0, match["stem"]).column == "value"
    if beside:  # "result, result 2", or pandas' "result, result.1"; but not "result, result 1"
        is_replicate = is_value and (int(match["number"]) > 1 or match["gap"] == ".")
    else:
        is_replicate = is_value or name_key(match["stem"]) in _REPLICATE_WORDS
    unit = vocabulary.heading(0, f"value{match['unit'] or ''}").unit
    return replace(heading, unit=unit) if is_replicate else None


def _under_one_heading(
    value: ColumnHeading, headings: Sequence[ColumnHeading], free: Sequence[ColumnHeading]
) -> list[ColumnHeading]:
    after = (each for each in headings if each.position > value.position)
    return list(takewhile(lambda each: each in free and not each.text, after))


def are_alike(positions: Sequence[int], lines: Sequence[RawLine]) -> bool:
    """Whether each column lies near the first, unlike an uncertainty or another level."""
    first, *others = ([rough_figure(line.cell(at)) for line in lines] for at in positions)
    cells = (str(line.cell(at)) for at in positions for line in lines)
    has_limits = any(cell.lstrip().startswith(("<", ">")) for cell in cells)
    for column in others:
        pairs = [
            (a, b) for a, b in zip(first, column, strict=True) if a is not None and b is not None
        ]
        if not pairs and has_limits:
            continue
        if not pairs:
            return False
        size = statistics.median(abs(a) for a, _ in pairs)
        if statistics.median(abs(a - b) for a, b in pairs) > MOST_APART * size:
            return False
    return True


def are_repeats(positions: Sequence[int], lines: Sequence[RawLine]) -> bool:
    """Whether the columns are alike and differ only by chance, unlike the samples of a Youden pair.

    Those lie close together on purpose, but every laboratory finds the same step between them.
    """
    first, *others = ([rough_figure(line.cell(at)) for line in lines] for at in positions)
    for column in others:
        pairs = zip(first, column, strict=True)
        steps = [b - a for a, b in pairs if a is not None and b is not None]
        if len(steps) >= _FEWEST_STEPS:
            step = statistics.median(steps)
            scatter = statistics.median(abs(each - step) for each in steps)
            shared = sum(each * step > 0 for each in steps)
            if abs(step) > _CLEAR_STEP * scatter and 10 * shared >= 9 * len(steps):
                return False
    return are_alike(positions, lines)


def rough_figure(cell: Cell) -> Decimal | None:
    """A cell's number by a guess at its decimal mark, which is good enough to compare sizes."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, Decimal) else None
    try:
        return parse_number(cell, decimal_mark="," if cell.rfind(",") > cell.rfind(".") else ".")
    except InputError:
        return None
