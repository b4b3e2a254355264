"""A DataFrame as a table for the one reader, and an output table as a DataFrame."""

import datetime as dt
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ptcoord.folder.tables import TABLES
from ptcoord.problems import InputError
from ptcoord.sheets.headers import Vocabulary, split_heading
from ptcoord.sheets.layouts.arrangement import DIMENSIONS, MEASURED
from ptcoord.sheets.layouts.choices import ACROSS
from ptcoord.sheets.limits import check_extent
from ptcoord.sheets.numbers import punctuation
from ptcoord.sheets.text import quoted
from ptcoord.sheets.writing import Value, csv_bytes

FRAME_NAME = "DataFrame"
_DECIMAL_MARK = "decimal_mark"
_NUMBER_WITH_COMMA = re.compile(r"\d,\d|^\W*,\d")
_MARGINS = "All"
_NO_HEADING = "Unnamed: "  # as pandas calls a blank or merged cell of a header
_VOCABULARY = Vocabulary(TABLES["results"])
_ROUND_DIGITS = 12


def frame_as_table(frame: pd.DataFrame, read: Mapping[str, Any]) -> tuple[bytes, dict[str, Any]]:
    """The frame as a CSV file, and the choices for reading that. Those in `read` prevail."""
    check_extent(len(frame), frame.shape[1] + frame.index.nlevels)
    if frame.empty:
        raise InputError("The DataFrame is empty.")
    _check_margins(frame)
    choices = _layout_of(frame)
    if choices and ACROSS not in read:
        _check_pivoted(frame)
    elif ACROSS not in read:
        _check_counted_levels(frame)
    has_commas = _DECIMAL_MARK in read or any(map(_NUMBER_WITH_COMMA.search, _texts(frame)))
    choices |= {} if has_commas else {_DECIMAL_MARK: "."}
    return _as_csv(frame, has_commas=has_commas), {**choices, **read}


def _check_pivoted(frame: pd.DataFrame) -> None:
    """Refuse a frame whose first column of results would be taken for labels."""
    first = frame.iloc[:, 0]
    if not _index_levels(frame):
        is_label = not set(DIMENSIONS).isdisjoint(map(_role, np.atleast_1d(first.name)))
        if not is_label and pd.to_numeric(first.dropna(), errors="coerce").notna().all():
            raise InputError(
                "The DataFrame does not say what its rows are. Name its index, as in "
                'frame.rename_axis("point"), or make a column the index.'
            )


def _check_counted_levels(frame: pd.DataFrame) -> None:
    """Refuse a level such as "Range" with the labels 1 and 2, which would pass for replicates."""
    for level, name in enumerate(frame.columns.names):
        labels = set(map(_text, frame.columns.get_level_values(level))) - {""}
        counts = len(labels) > 1 and labels == {str(n + 1) for n in range(len(labels))}
        if counts and name is not None and frame.columns.nlevels > 1:
            raise InputError(
                f"The DataFrame does not say what its columns' level {quoted(str(name))} counts. "
                "Give each level of names one of these names: measurand, point, lab, run or "
                "replicate."
            )


def _check_margins(frame: pd.DataFrame) -> None:
    """Refuse the last row of a `pivot_table` with margins, also after `reset_index`."""
    labels = frame.index[-1:].get_level_values(0)[0], frame.iloc[-1, 0]
    if _MARGINS in map(str, labels):
        raise InputError(
            f"The DataFrame's row “{_MARGINS}” looks like the margins of pivot_table, which are no "
            "results. Make it without margins, or rename the row."
        )


def _role(name: object) -> str:
    """The column that a level's name stands for, by the reader's words; blank if none."""
    return "" if name is None else _VOCABULARY.role_of(split_heading(str(name))[0])


def _index_levels(frame: pd.DataFrame) -> list[tuple[int, Any]]:
    """The levels of the index that are read, with their headings.

    Without a name, only text is read. Numbers may merely count the rows. Beside a column of
    values, such text names the laboratories if nothing else does.
    """
    index, is_flat = frame.index, frame.columns.nlevels == 1
    roles = set(map(_role, (*frame.columns, *frame.columns.names)))
    are_labs = is_flat and index.nlevels == 1 and "value" in roles and "lab" not in roles
    unnamed = "lab" if are_labs else ""
    return [
        (level, unnamed if name is None else name)
        for level, name in enumerate(index.names)
        if (
            any(isinstance(each, str) for each in index.get_level_values(level))
            if name is None
            else not (is_flat and name in frame.columns)
        )
    ]


def _texts(frame: pd.DataFrame) -> Iterator[str]:
    labels = (axis.get_level_values(n) for axis in frame.axes for n in range(axis.nlevels))
    for column in (*labels, *(each for _, each in frame.items())):
        if not pd.api.types.is_numeric_dtype(column):
            yield from (each for each in column if isinstance(each, str))


def _as_csv(frame: pd.DataFrame, *, has_commas: bool) -> bytes:
    """The frame as a spreadsheet would hold it: its index first, and a header row a level."""
    text = _beside_commas if has_commas else _text
    frame = _with_roles_last(frame)
    index, depth = frame.index, frame.columns.nlevels
    named = _index_levels(frame)
    headings: list[Sequence[Any]] = [(*[""] * (depth - 1), name) for _, name in named]
    headings += [each if depth > 1 else (each,) for each in frame.columns]
    columns = [index.get_level_values(level) for level, _ in named]
    columns += [frame.iloc[:, position] for position in range(frame.shape[1])]
    first, *others = zip(*(_heading(map(text, each)) for each in headings), strict=True)
    cells = [list(map(text, _cells(column))) for column in columns]
    _mark_missing_results(headings, cells)
    rows = zip(*cells, strict=True)
    return csv_bytes(first, [*others, *rows], bom=True)


def _mark_missing_results(headings: Sequence[Sequence[Any]], columns: list[list[str]]) -> None:
    """Write n/a for a missing result beside an uncertainty. NaN is pandas' only word for that."""
    roles = [{_role(text) for text in each} for each in headings]
    uncertainties = [at for at, own in enumerate(roles) if own & {"U", "u"}]
    for at, own in enumerate(roles):
        is_result = own & set(MEASURED) or (own == {""} and at + 1 in uncertainties)
        if is_result and at and any(columns[at]):
            for row, cell in enumerate(columns[at]):
                if not cell and any(columns[each][row] for each in uncertainties):
                    columns[at][row] = "n/a"


def _layout_of(frame: pd.DataFrame) -> dict[str, str]:
    """The reading choice that the names of the columns' levels make, as `pivot` leaves them."""
    names = [_role(name) for name in frame.columns.names if name is not None]
    return {ACROSS: ",".join(names)} if names and set(names) <= set(DIMENSIONS) else {}


def _with_roles_last(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with each label's value and U side by side beneath it, as in a spreadsheet.

    `pivot` puts them the other way up: every label's value, and then every label's U.
    """
    columns = frame.columns
    if columns.nlevels == 1:
        return frame
    unnamed = [level for level, name in enumerate(columns.names) if name is None]
    if unnamed != [0] and "value" not in columns.get_level_values(0):
        return frame
    groups: dict[tuple[Any, ...], list[int]] = {}
    for position, (_, *labels) in enumerate(columns):
        groups.setdefault(tuple(labels), []).append(position)
    grouped = frame.iloc[:, [position for group in groups.values() for position in group]]
    return grouped.reorder_levels([*range(1, columns.nlevels), 0], axis=1)


def hints_on(frame: pd.DataFrame, error: InputError) -> Iterator[str]:
    """Sentences that tie a refusal to the frame."""
    if any(problem.row for problem in error.problems):
        first = frame.columns.nlevels + 1
        yield f"Rows are counted as in a spreadsheet: the DataFrame's first is row {first}."
    if None in frame.index.names and not isinstance(frame.index, pd.RangeIndex):
        yield 'The index has no name. If it counts, name it, as in frame.rename_axis("lab").'


def _heading(levels: Iterable[str]) -> list[str]:
    """A column's heading in each row of the header. A lone name goes to the last row."""
    texts = ["" if text.startswith(_NO_HEADING) else text for text in levels]
    return sorted(texts, key=bool) if sum(map(bool, texts)) == 1 else texts


def _cells(column: Any) -> Iterable[Any]:
    # Made a Python float, a single-precision 0.1 would gain digits that nobody measured.
    if str(column.dtype).lower().startswith("float32"):
        return column.to_numpy(dtype=np.float32, na_value=np.nan)
    return column


def _text(cell: Any) -> str:
    if cell is None or (pd.api.types.is_scalar(cell) and pd.isna(cell)):
        return ""
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, dt.datetime):
        return cell.date().isoformat()
    if isinstance(cell, float | np.floating):
        # pandas makes floats of whole numbers, such as laboratories' codes, beside a blank.
        return str(_without_noise(cell)).removesuffix(".0")
    return str(cell)


def _without_noise(number: Any) -> Any:
    """A float without the error of binary arithmetic, so that 0.1 + 0.2 is the point 0.3."""
    if not isinstance(number, float):
        return number
    near = float(f"{number:.{_ROUND_DIGITS}g}")
    return near if abs(near - number) <= 2 * math.ulp(number) else number


def _beside_commas(cell: Any) -> str:
    """A cell's text, where 1.234 gets a power so that no decimal comma nearby makes it 1234."""
    text = _text(cell)
    is_number = isinstance(cell, float | np.floating | Decimal)
    return f"{text}e0" if is_number and punctuation(text) == "?." else text


def table_as_frame(header: Sequence[str], rows: Iterable[Sequence[Value]]) -> pd.DataFrame:
    """An output table with typed columns. A figure that does not apply is missing."""
    columns = list(zip(*rows, strict=True)) or [()] * len(header)
    return pd.DataFrame(dict(zip(header, map(_typed, columns), strict=True)))


def _typed(cells: Sequence[Any]) -> pd.Series:
    kinds = set(map(type, cells)) - {type(None)}
    if kinds and kinds <= {bool, np.bool_}:
        return pd.Series(cells, dtype="boolean" if None in cells else bool)
    if kinds == {dt.date}:
        return pd.Series(cells, dtype="datetime64[s]")
    if Decimal in kinds or (cells and not kinds):
        return pd.Series([np.nan if each is None else float(each) for each in cells])
    return pd.Series(cells, dtype=None if cells else object)
