"""Columns of a wide table that have no uncertainty although others do, as a temperature has not."""

from dataclasses import replace

from ptcoord.problems import Problem
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.qualifiers import StatedLimit
from ptcoord.sheets.selection import NO_BEARING, Selection
from ptcoord.sheets.table import ParsedTable
from ptcoord.sheets.text import quoted


def asking_about_bare_columns(table: ParsedTable) -> ParsedTable:
    """The table with one question for each such measurand, in place of a problem in each row."""
    found = table.understood.arrangement
    if found.across != ("measurand",):
        return table
    with_u = {row.group for row in table.rows if {"U", "u"} & {*row.values, *row.faulty}}
    headed = {each.group for each in found.columns if each.role in ("U", "u")}
    with_values = {
        row.group for row in table.rows if not isinstance(row.values.get("value"), StatedLimit)
    }
    if not with_u or "" in headed:
        return table
    bare = with_values - with_u - headed
    selection = Selection({})
    for column in (each for each in found.columns if each.group in bare):
        group, letters = column.group, column_letters(column.position)
        message = (
            f"{quoted(group)} has no uncertainty, unlike {quoted(min(with_u))}. If it is a result, "
            "add its uncertainty to the table. It may instead have a role such as point or dof."
        )
        doubt = Problem(message, table.file, table.understood.header_row, letters)
        selection.ask(group, doubt, leave=NO_BEARING)
    rows = tuple(row for row in table.rows if row.group not in bare)
    asked = {each.key for each in selection.questions}  # keeping such a column would not be enough
    others = (each for each in table.questions if each.key not in asked)
    return replace(table, rows=rows, questions=(*others, *selection.questions))
