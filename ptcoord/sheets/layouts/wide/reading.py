"""Reads a sheet that has measurands, points, laboratories or replicates across its columns."""

from collections.abc import Sequence
from dataclasses import replace

from ptcoord.problems import Problem
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.layouts.arrangement import DIMENSIONS, MEASURED, ROLES, SheetColumn
from ptcoord.sheets.layouts.data_rows import chosen_rows
from ptcoord.sheets.layouts.header.meanings import hints_in
from ptcoord.sheets.layouts.long_table import LongTable
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.uncertainty_headings import with_true_units_of_rows
from ptcoord.sheets.layouts.which_uncertainty import UncertaintyChoice
from ptcoord.sheets.layouts.wide.columns import (
    as_heading,
    selected,
    settled_columns,
    with_row_names,
)
from ptcoord.sheets.layouts.wide.directions import PLURALS, Directions, with_replicates_numbered
from ptcoord.sheets.layouts.wide.first_column import (
    ask_if_it_holds_results,
    ask_if_laboratories_run_across,
    lacks_laboratories,
    no_laboratories,
)
from ptcoord.sheets.layouts.wide.groups import grouped_columns
from ptcoord.sheets.layouts.wide.role_rows import RowBlock, blocks, role_column
from ptcoord.sheets.layouts.wide.side_columns import ask_about_side_columns
from ptcoord.sheets.layouts.wide.spreading import column_groups, spread
from ptcoord.sheets.layouts.wide.uranium import ask_about_uranium, is_element, remarks_on_uranium
from ptcoord.sheets.layouts.words import EITHER
from ptcoord.sheets.summaries import is_surely_summary
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import listed, quoted


def read_wide(
    sheet: HeadedSheet, plain: Sequence[ColumnHeading], settled: set[int], choice: UncertaintyChoice
) -> LongTable | None:
    """The sheet with a line for each result; None if it has no groups of columns after all."""
    settled = set(settled)
    columns = selected(grouped_columns(sheet, plain), sheet, settled)
    hints = hints_in(sheet.parts)
    if kinds := role_column(sheet, columns):
        former = next(each.role for each in columns if each.position == kinds.position)
        hints += [former] if kinds.role == ROLES and former in DIMENSIONS else []
        columns = [kinds if each.position == kinds.position else each for each in columns]
    results = [each for each in columns if each.role in MEASURED and each.group]
    directions = Directions(sheet, columns, hints)
    chosen = directions.chosen() if results else None
    across = directions.evident() if chosen is None else chosen
    has_replicates = any(each.replicate for each in results)
    are_summaries = all(is_surely_summary("lab", each.group) for each in results)
    if are_summaries or (has_replicates and "replicate" not in sheet.vocabulary.columns):
        return None
    is_nameless = "lab" not in across and lacks_laboratories(columns, sheet)
    if "" in across and not (is_nameless and is_element(columns[0].text)):
        if len({each.group for each in results}) == 1 or _is_chosen_alone(sheet):
            return None
        if is_nameless and directions.depth == 1:
            ask_if_laboratories_run_across(columns[0], directions.labels(0), sheet)
        else:
            sheet.selection.questions.append(directions.question(across, sheet.header.row or 0))
        ask_about_side_columns(columns, sheet)
        in_doubt = [replace(e, role=_shown(e.role), in_doubt=bool(e.labels)) for e in columns]
        return LongTable([], [], in_doubt)
    if is_nameless:
        shown = [replace(each, role=_shown(each.role)) for each in columns]
        return LongTable([], [], shown, problems=[no_laboratories(columns[0], sheet)])
    if "replicate" in across:
        columns = with_replicates_numbered(columns, directions.labels(across.index("replicate")))
    labelled = [each for each in across if each != "replicate"]
    columns = with_row_names(columns, labelled, sheet)
    columns, problems = settled_columns(columns, labelled, sheet, choice, settled)
    unsure = ask_about_side_columns(columns, sheet) | ask_if_it_holds_results(columns, sheet)
    unsure |= ask_about_uranium(columns, sheet) if labelled == ["measurand"] else set()
    columns = [replace(e, in_doubt=True) if e.position in unsure else e for e in columns]
    kinds = kinds and next(each for each in columns if each.position == kinds.position)
    table = _spread(sheet, columns, labelled, kinds, settled, choice)
    table.problems += problems
    table.remarks += remarks_on_uranium(columns, sheet) if labelled == ["measurand"] else ()
    return table


def _shown(role: str) -> str:
    return "U" if role == EITHER else role


def _is_chosen_alone(sheet: HeadedSheet) -> bool:
    """Whether the user has named one column as the result, so that the others need be none."""
    return sum(role in MEASURED for role in sheet.roles.values()) == 1


def _spread(
    sheet: HeadedSheet,
    columns: list[SheetColumn],
    across: Sequence[str],
    kinds: SheetColumn | None,
    settled: set[int],
    choice: UncertaintyChoice,
) -> LongTable:
    headings = [as_heading(each, sheet) for each in columns]
    settled |= {each.position for each in columns if each.role == ROLES}
    table = chosen_rows(sheet, headings, settled, has_blocks=bool(kinds))
    if kinds:
        found = list(blocks(table.lines, kinds, columns, sheet))
        for block in (each for each in found if EITHER in each.rows):
            line, _ = row = block.rows.pop(EITHER)
            what = f"the row {quoted(str(line.cell(kinds.position)))}"
            block.rows.setdefault(choice.of(what, line.number), row)
        table.problems += with_true_units_of_rows(found, kinds.position, sheet)
    else:
        found = list(map(RowBlock, table.lines))
    groups = column_groups(columns, across)
    lines = spread(found, groups, sheet.vocabulary.columns)
    empty = {each.line.number for each in found} - {line.number for line in lines.lines}
    sheet.selection.left_out += [(number, "as it holds no result") for number in sorted(empty)]
    table.headings, table.lines, table.groups = lines.headings, lines.lines, lines.groups
    table.columns, table.without_unit = columns, lines.without_unit
    table.unused = [
        replace(heading, text=each.text)
        for heading, each in zip(headings, columns, strict=True)
        if not each.role
    ]
    table.across = (*across, *["replicate"] * any(each.replicate for each in columns))
    table.remarks = _remarks(columns, across, kinds)
    table.problems += _missing(table, sheet)
    return table


def _missing(table: LongTable, sheet: HeadedSheet) -> list[Problem]:
    present = {each.column for each in table.headings}
    texts = listed(quoted(each.text) for each in table.columns if each.text)
    return [
        Problem(
            f"The column {quoted(name)} is missing. The header has {texts}.",
            "",
            sheet.header.row,
            name,
        )
        for name, column in sheet.vocabulary.columns.items()
        if column.required and name not in present
    ]


def _remarks(
    columns: Sequence[SheetColumn], across: Sequence[str], kinds: SheetColumn | None
) -> list[str]:
    results = [each for each in columns if each.role in MEASURED]
    remarks = [
        f"The {PLURALS[name]} are read across the columns: "
        f"{listed(dict.fromkeys(quoted(each.labels[level]) for each in results))}."
        for level, name in enumerate(across)
    ]
    if columns[0].is_assumed and (role := columns[0].role) in DIMENSIONS:
        letter = column_letters(columns[0].position)
        remarks.append(f"Column {letter} is read as the {PLURALS[role]}.")
    if letters := [column_letters(each.position) for each in results if each.replicate]:
        remarks.append(
            f"Columns {listed(letters)} are read as replicates, and their mean is scored."
        )
    if kinds:
        letter = column_letters(kinds.position)
        remarks.append(
            f"Column {letter} is read as saying which rows hold values or uncertainties."
        )
    return remarks
