"""Reads a sheet that has a row for each result, or for its replicates side by side."""

from collections.abc import Sequence
from dataclasses import replace

from ptcoord.sheets import replicates
from ptcoord.sheets.body import units_row
from ptcoord.sheets.layouts.arrangement import SheetColumn
from ptcoord.sheets.layouts.data_rows import chosen_rows
from ptcoord.sheets.layouts.long_table import LongTable
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.uncertainty_headings import with_true_unit
from ptcoord.sheets.layouts.which_uncertainty import UncertaintyChoice
from ptcoord.sheets.layouts.words import EITHER
from ptcoord.sheets.limits import check_row_count
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import quoted


def read_narrow(
    sheet: HeadedSheet,
    headings: Sequence[ColumnHeading],
    settled: set[int],
    group: Sequence[ColumnHeading],
    choice: UncertaintyChoice,
) -> LongTable:
    """The sheet as it stands. `group` are the columns of the value's replicates, if it has any."""
    in_doubt = {each.position for each in headings if each.column == EITHER and not choice.answer}
    numbers = {each.position: number for number, each in enumerate(group, 1)}
    values = {each.position: replace(each, column="value") for each in group}
    headings = [values.get(e.position) or _decided(e, sheet, choice) for e in headings]
    placed = {e.position: sheet.vocabulary.columns[e.column] for e in headings if e.column}
    if sheet.header.lines and sheet.lines and (stated := units_row(sheet.lines[0], placed)):
        stated = {at: unit for at, unit in stated.items() if at not in sheet.units}
        headings = [replace(each, unit=stated.get(each.position) or each.unit) for each in headings]
        sheet = replace(sheet, lines=sheet.lines[1:])
    table = chosen_rows(sheet, headings, settled)
    table.columns = [
        SheetColumn(
            each.position,
            sheet.header.text(each.position),
            each.column,
            each.unit,
            each.coverage_factor,
            replicate=numbers.get(each.position),
            in_doubt=each.position in in_doubt,
            paired=sheet.column(each.position).paired,
        )
        for each in headings
    ]
    table.columns = [with_true_unit(each, sheet, table.problems) for each in table.columns]
    table.headings = headings = [
        replace(each, unit=own.unit) for each, own in zip(headings, table.columns, strict=True)
    ]
    if group:
        with_units = sorted(
            (e for e in headings if e.position in numbers), key=lambda e: numbers[e.position]
        )
        table.headings = replicates.as_one_value(headings, with_units)
        table.lines = replicates.one_row_each(table.lines, group)
        check_row_count(len(table.lines))
        table.across, table.remarks = ("replicate",), [replicates.remark_on(group)]
    table.problems += sheet.vocabulary.problems(table.headings, sheet.header.row)
    return table


def _decided(
    heading: ColumnHeading, sheet: HeadedSheet, choice: UncertaintyChoice
) -> ColumnHeading:
    if heading.column != EITHER:
        return heading
    role = choice.of(f"the column {quoted(heading.text or '±')}", sheet.header.row)
    if role in sheet.vocabulary.columns:
        return replace(heading, column=role)
    return replace(heading, column="U", coverage_factor="1")
