"""Settles the roles of a wide table's columns, and asks where the header leaves one open."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ptcoord import units
from ptcoord.problems import Problem
from ptcoord.sheets.columns import is_relative
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.headers import split_heading
from ptcoord.sheets.layouts.arrangement import DIMENSIONS, MEASURED, ROLES, SheetColumn
from ptcoord.sheets.layouts.choices import unit_key
from ptcoord.sheets.layouts.plain_headings import ask_if_hidden
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.uncertainty_headings import with_true_unit
from ptcoord.sheets.layouts.which_uncertainty import UncertaintyChoice
from ptcoord.sheets.layouts.wide.bare_cells import role_of_bare_cells
from ptcoord.sheets.layouts.wide.side_columns import plainly_aside
from ptcoord.sheets.layouts.wide.spreading import column_groups
from ptcoord.sheets.layouts.words import (
    EITHER,
    UNCERTAINTIES,
    counts_repeats,
    is_amount,
    is_item,
    is_scale,
)
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.selection import NO_BEARING, column_subject
from ptcoord.sheets.summaries import is_summary, is_surely_summary
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import listed, name_key, quoted
from ptcoord.sheets.uncertainties import share_unit
from ptcoord.sheets.uncertainty_units import UNCERTAINTY_UNIT


def as_heading(column: SheetColumn, sheet: HeadedSheet) -> ColumnHeading:
    role = column.role if column.role in sheet.vocabulary.columns else ""
    sample = str(next(iter(sheet.samples[column.position]), ""))[:200]
    lowest = sheet.header.headings.get(column.position, ("",))[-1]
    text = column.text if role else lowest
    return ColumnHeading(column.position, text, role, column.unit, column.coverage_factor, sample)


def selected(
    columns: list[SheetColumn], sheet: HeadedSheet, settled: set[int]
) -> list[SheetColumn]:
    """The columns without those that the user leaves out, whose positions join `settled`."""
    for each in columns:
        names = (*sheet.header.headings.get(each.position, ()), *each.labels)
        if sheet.selection.answer(*names) is False and not sheet.roles.get(each.position):
            settled.add(each.position)
    settled |= plainly_aside(_without(columns, settled), sheet)
    columns = _without(columns, settled)
    if odd := _leading_parameter(columns):
        message = f"The column {quoted(odd.text)} is unlike the results that follow it."
        doubt = Problem(message, row=sheet.header.row, column=column_letters(odd.position))
        sheet.selection.ask(odd.text, doubt, leave=NO_BEARING)
        settled.add(odd.position)
    return _without(columns, settled)


def _leading_parameter(columns: Sequence[SheetColumn]) -> SheetColumn | None:
    """A first column such as Frequency, which has no U as the others do, or names no point."""
    results = [each for each in columns if each.role in MEASURED and each.labels]
    if len(results) < 3 or not results[0].is_assumed:
        return None
    with_u = {each.labels for each in columns if each.role in UNCERTAINTIES}
    for marks in (
        [each.labels in with_u for each in results],
        [is_amount(each.labels[0]) for each in results],
    ):
        if not marks[0] and all(marks[1:]) and not is_summary("lab", results[0].group):
            return results[0]
    return None


def _without(columns: Sequence[SheetColumn], positions: set[int]) -> list[SheetColumn]:
    """The columns with some unused. A result takes its own U and k along, into `positions`."""
    results = [each for each in columns if each.role in MEASURED]
    gone = {e.group for e in results} - {e.group for e in results if e.position not in positions}
    positions |= {each.position for each in columns if each.group and each.group in gone}
    return [
        SheetColumn(each.position, each.text) if each.position in positions else each
        for each in columns
    ]


def with_row_names(
    columns: list[SheetColumn], across: Sequence[str], sheet: HeadedSheet
) -> list[SheetColumn]:
    """The columns, with the first naming the rows' laboratory, measurand or point if none does.

    A heading such as "Lab" in the corner names the columns instead, if laboratories run across.
    """
    declared, first = sheet.vocabulary.columns, columns[0]
    down = {each.role for each in columns if each.role not in across} & set(DIMENSIONS)
    if first.role not in ("", *across) or sheet.roles.get(first.position) == "":
        return columns
    if is_item(first.text) or counts_repeats(first.text):  # these name no laboratory or point
        return columns
    free = [name for name in DIMENSIONS[:4] if name in declared and name not in (*across, *down)]
    needed = [name for name in free if declared[name].required]
    if not (down or first.position in sheet.ignored):
        likely = "point" if sheet.holds_figures(first.position) else "measurand"
        is_needed = "lab" in needed or "item" in needed
        needed = needed if is_needed else [name for name in (likely, "point") if name in free]
    elif "lab" not in needed:
        needed = []
    role = next((name for name in ("lab", "item", *needed) if name in needed), "")
    return [replace(first, role=role, labels=(), is_assumed=bool(role)), *columns[1:]]


def settled_columns(
    columns: list[SheetColumn],
    across: Sequence[str],
    sheet: HeadedSheet,
    choice: UncertaintyChoice,
    settled: set[int],
) -> tuple[list[SheetColumn], list[Problem]]:
    """The columns in their final roles, and the problems of the header."""
    settled |= set(_summaries(columns, across, sheet))
    columns = _without(columns, settled)
    bare = role_of_bare_cells(columns, across, sheet)
    columns = [_decided(each, bare, across, sheet, choice) for each in columns]
    problems: list[Problem] = []
    columns = [_with_point_unit(with_true_unit(e, sheet, problems), sheet) for e in columns]
    strays = {e.position for e in columns if e.role in MEASURED and len(e.labels) < len(across)}
    strays |= _beside_replicates(columns)
    groups = column_groups([each for each in columns if each.position not in strays], across)
    used = {each.position for group in groups for each in group.columns.values()}
    problems += _unitless_shared(columns, across, sheet)
    places: dict[tuple[str, str], SheetColumn] = {}
    for each in columns:
        if each.role in ("", ROLES):
            continue
        first = places.setdefault((each.role, name_key(each.group)), each)
        if first is not each and each.position not in strays:
            at = f"{column_letters(first.position)} and {column_letters(each.position)}"
            whose = f" of {quoted(each.group)}" if each.group else ""
            message = (
                f"The column{whose} appears twice, at {at}. Name each one's result in its heading."
            )
            problems.append(Problem(message, row=sheet.header.row, column=each.role))
        elif each.position not in used:
            _ask_about_stray(each, sheet)
            settled.add(each.position)
        elif sheet.selection.wants(heading := as_heading(each, sheet)) is None:
            ask_if_hidden(heading, sheet)
    unused = [replace(e, role="", labels=()) if e.position in settled else e for e in columns]
    return unused, problems


def _with_point_unit(column: SheetColumn, sheet: HeadedSheet) -> SheetColumn:
    """A column of points with its heading's rarer unit, which passed for part of a name."""
    at = column.position
    if column.role != "point" or column.unit or at in sheet.units or not sheet.holds_figures(at):
        return column
    unit = split_heading(column.text)[1]
    is_unit = unit and not is_number(unit) and (is_scale(unit) or units.is_known(unit))
    return replace(column, unit=unit) if is_unit else column


def _unitless_shared(
    columns: Sequence[SheetColumn], across: Sequence[str], sheet: HeadedSheet
) -> Iterator[Problem]:
    """A problem for one U without a unit, which would be read in each result's own."""
    stated = dict.fromkeys(each.unit for each in columns if each.role == "value" and each.unit)
    if len(stated) < 2 or not across or UNCERTAINTY_UNIT in sheet.selection.answers:
        return
    for each in columns:
        is_bare = each.role in ("U", "u") and not (each.labels or each.unit or each.in_doubt)
        if is_bare and any(is_number(str(cell)) for cell in sheet.samples[each.position]):
            message = (
                f"The column {quoted(each.text)} holds for results in {listed(stated)}, but states "
                f"no unit. State it in the heading, or give it as {unit_key(each.position)}."
            )
            yield Problem(message, row=sheet.header.row, column=each.role)


def _summaries(
    columns: Sequence[SheetColumn], across: Sequence[str], sheet: HeadedSheet
) -> Iterator[int]:
    """The positions of the results that are no laboratory's, such as an assigned value."""
    for each in (each for each in columns if each.role in MEASURED):
        for name, label in zip(across, each.labels, strict=False):
            if name == "lab" and is_summary("lab", label) and not sheet.vocabulary.knows(label):
                column = sheet.vocabulary.columns[name]
                if label != "N" and sheet.selection.summary_reason(column, label, sheet.header.row):
                    yield each.position
            elif name != "lab" and is_surely_summary("lab", label):
                is_count = name_key(label).endswith(" count")  # "Total count" is asked about
                if not (is_count or sheet.vocabulary.knows(label)):
                    yield each.position


def _beside_replicates(columns: Sequence[SheetColumn]) -> set[int]:
    """The positions of results that stand beside their own replicates, and may be their mean."""
    repeated = {(each.role, each.labels) for each in columns if each.replicate}
    return {
        each.position
        for each in columns
        if each.role in MEASURED and not each.replicate and (each.role, each.labels) in repeated
    }


def _decided(
    column: SheetColumn,
    bare: str,
    across: Sequence[str],
    sheet: HeadedSheet,
    choice: UncertaintyChoice,
) -> SheetColumn:
    if column.in_doubt:
        is_common = is_relative(column.unit) or not {"measurand", "lab"} & set(across)
        column = replace(column, in_doubt=not is_common and _ask_if_shared(column, sheet))
    if column.unit.endswith("rel"):
        role = column.role if share_unit(column.unit) else ""
        column = replace(column, role=role, unit=share_unit(column.unit))
    if column.role == EITHER:
        role = choice.of(f"the column {quoted(column.text)}", sheet.header.row)
        column = replace(column, role=role, in_doubt=column.in_doubt or not choice.answer)
    if column.is_assumed and column.role == "value":
        return replace(column, role=bare or "value", in_doubt=not bare)
    return column if column.role in (ROLES, *sheet.vocabulary.columns) else replace(column, role="")


def _ask_if_shared(column: SheetColumn, sheet: HeadedSheet) -> bool:
    """Ask whether a lone U at the end of the row is everyone's, unless that has been answered."""
    heading = as_heading(column, sheet)
    if sheet.selection.wants(heading):
        return False
    lowest = sheet.header.headings.get(column.position, ("U",))[-1]
    message = (
        f"Does the column {quoted(lowest)} hold for every result in its row? If it is the last "
        "one's only, add that one's name to its heading."
    )
    doubt = Problem(message, row=sheet.header.row, column=column_letters(column.position))
    sheet.selection.ask(
        column_subject(heading), doubt, leave="Leave it out", read="It holds for all"
    )
    return True


def _ask_about_stray(column: SheetColumn, sheet: HeadedSheet) -> None:
    if sheet.samples[column.position]:
        letters = column_letters(column.position)
        message = (
            f"The header does not show which results the column {quoted(column.text)} belongs to. "
            "Head it like the others, with a group's name above its first column."
        )
        doubt = Problem(message, row=sheet.header.row, column=letters)
        sheet.selection.ask(column_subject(as_heading(column, sheet)), doubt, leave=NO_BEARING)
