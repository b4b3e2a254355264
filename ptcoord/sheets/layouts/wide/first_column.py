"""A first column of figures under an unknown heading, which may name the rows or hold results."""

import re
from collections.abc import Sequence

from ptcoord.problems import Problem
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.layouts import choices
from ptcoord.sheets.layouts.arrangement import MEASURED, SheetColumn
from ptcoord.sheets.layouts.sheet import SAMPLE_SIZE, HeadedSheet
from ptcoord.sheets.layouts.wide.uranium import is_element
from ptcoord.sheets.layouts.words import UNCERTAINTIES, series_of
from ptcoord.sheets.replicates import are_alike, rough_figure
from ptcoord.sheets.table import Option, Question
from ptcoord.sheets.text import listed, quoted

_FRACTION = re.compile(r"[.,]\d*[1-9]")


def is_one_of_a_series(column: SheetColumn, sheet: HeadedSheet) -> bool:
    """Whether a heading such as "Lab A" comes before figures under one such as "Lab B"."""
    own = series_of(column.group)
    if not (own and _needs_laboratories(sheet)):
        return False
    after = (at for at in sheet.parts if at > column.position)
    later = (sheet.column(at).group for at in after if sheet.holds_figures(at))
    return any(series_of(each) == own and each != column.group for each in later)


def lacks_laboratories(columns: Sequence[SheetColumn], sheet: HeadedSheet) -> bool:
    """Whether the rows name no laboratory, since the first column holds figures and no codes."""
    first = columns[0]
    if not _needs_laboratories(sheet) or any(each.role == "lab" for each in columns):
        return False
    if not _is_open(first, sheet):
        return False
    has_own_u = any(each.role in UNCERTAINTIES for each in columns[1:2])
    is_measured = bool(first.unit) or is_element(first.text) or has_own_u
    return is_measured or _has_fractions(first, sheet)


def no_laboratories(first: SheetColumn, sheet: HeadedSheet) -> Problem:
    message = f"No column names the laboratories: {_advice(first)}"
    return Problem(message, row=sheet.header.row, column="lab")


def _advice(first: SheetColumn) -> str:
    return (
        f"{_named(first)} seems to hold measured figures. Add a column headed lab or, if those "
        f"figures are codes, give their column the role lab ({choices.role_key(first.position)})."
    )


def ask_if_laboratories_run_across(
    first: SheetColumn, labels: Sequence[str], sheet: HeadedSheet
) -> None:
    """Ask about the one way left in which a table that `lacks_laboratories` could name them."""
    names = listed(map(quoted, labels))
    text = f"Are {names} laboratories? If not, no column names any: {_advice(first)}"
    options = (Option("lab", "Yes: the laboratories run across"),)
    doubt = Problem(
        f"{text} If the laboratories do run across, say so.", row=sheet.header.row, column="lab"
    )
    sheet.selection.questions.append(Question(choices.ACROSS, text, options, doubt))


def ask_if_it_holds_results(columns: Sequence[SheetColumn], sheet: HeadedSheet) -> set[int]:
    """Ask about supposed points that look just like the results, and return their position."""
    first = columns[0]
    result = next((each for each in columns[1:] if each.role in MEASURED), None)
    if not (first.is_assumed and first.role == "point" and first.text and result):
        return set()
    sample = sheet.lines[:SAMPLE_SIZE]
    if not (_has_fractions(first, sheet) and are_alike([first.position, result.position], sample)):
        return set()
    if _is_set_apart(first, columns[1:], sheet):
        return set()
    text = f"Does {_named(first)} hold the points, or results as the next columns do?"
    options = (Option("point", "The points"), Option("value", "Results"))
    doubt = Problem(text, row=sheet.header.row, column=column_letters(first.position))
    key = choices.role_key(first.position)
    sheet.selection.questions.append(Question(key, text, options, doubt))
    return {first.position}


def _is_set_apart(first: SheetColumn, others: Sequence[SheetColumn], sheet: HeadedSheet) -> bool:
    """Whether the header sets a first column apart from the results, as it would the nominals."""
    results = [each for each in others if each.role in MEASURED]
    if first.unit and not any(each.unit for each in results):
        return True
    series = {series_of(each.group) for each in results}
    is_outside = len(series) == 1 and series.isdisjoint(("", series_of(first.text)))
    with_u = {each.labels for each in others if each.role in UNCERTAINTIES}
    lacks_u = all(each.labels in with_u for each in results)
    # A pilot may be outside the series too, but its figures have as many decimals as the others'.
    is_rounder = all(_decimals(first, sheet) < _decimals(each, sheet) for each in results)
    return (is_outside or lacks_u) and is_rounder


def _decimals(column: SheetColumn, sheet: HeadedSheet) -> int:
    figures = filter(None, map(rough_figure, sheet.samples[column.position]))
    return max((-int(each.as_tuple().exponent) for each in figures), default=0)


def _needs_laboratories(sheet: HeadedSheet) -> bool:
    lab = sheet.vocabulary.columns.get("lab")
    return bool(lab and lab.required)


def _is_open(column: SheetColumn, sheet: HeadedSheet) -> bool:
    is_unsaid = not column.role and column.position not in sheet.roles
    return is_unsaid and sheet.holds_figures(column.position)


def _has_fractions(column: SheetColumn, sheet: HeadedSheet) -> bool:
    """Whether most figures are no whole numbers. A code such as 12.1, among others, is none."""
    cells = sheet.samples[column.position]
    return 2 * sum(bool(_FRACTION.search(str(cell))) for cell in cells) >= len(cells)


def _named(column: SheetColumn) -> str:
    heading = f", {quoted(column.text)}," if column.text else ""
    return f"column {column_letters(column.position)}{heading}"
