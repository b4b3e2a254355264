"""One laboratory's file as results tables: one, or one for each measurand's or point's sheet."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import msgspec

from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.folder.certificates.measurands import certificate_tables
from ptcoord.folder.lab_files.owners import stem_of
from ptcoord.folder.names import NameMatcher
from ptcoord.folder.protocol import ProtocolFile
from ptcoord.folder.row_points import read_with_nominals
from ptcoord.folder.tables import lab_table_key
from ptcoord.folder.worksheets import read_results
from ptcoord.problems import InputError
from ptcoord.sheets.columns import Column, knowing
from ptcoord.sheets.formats.dcc import is_xml
from ptcoord.sheets.formats.workbook import is_workbook, parsing_once, read_workbook
from ptcoord.sheets.table import ParsedTable
from ptcoord.sheets.text import quoted

ColumnsOf = Callable[[ComparisonInputs], Sequence[Column]]
"""Gives the columns of the results table for a protocol."""


@parsing_once()
def read_sheets(
    name: str, content: bytes, protocol: ProtocolFile, columns_of: ColumnsOf, named: str = ""
) -> dict[str, ParsedTable]:
    """The file's tables, by key. The result template has a worksheet for each measurand.

    `named` is the measurand in the file's name, which holds for rows that name none.
    """
    inputs, choices, stem = protocol.inputs, protocol.choices, stem_of(name)

    def columns_for(own: ComparisonInputs) -> list[Column]:
        return [replace(c, required=False) if c.name == "lab" else c for c in columns_of(own)]

    def only(measurand: Measurand) -> ComparisonInputs:
        return msgspec.structs.replace(inputs, measurands=(measurand,))

    as_named = only(inputs.measurand(named)) if named else inputs
    if is_xml(content):
        key_of = partial(lab_table_key, stem)
        try:  # a table that is named after another measurand must not pass for the file's
            return certificate_tables(name, content, inputs, choices, key_of)
        except InputError:
            if not named:
                raise
            return certificate_tables(name, content, as_named, choices, key_of)
    sheets = measurand_sheets(content, inputs)
    if not sheets:
        columns = knowing(columns_for(as_named), "measurand", (m.name for m in inputs.measurands))
        answers = choices.answers(lab_table_key(stem))
        found = read_results(
            name, content, columns, answers, choices, read_with_nominals, of_lab=stem
        )
        return {key: _of_measurand(each, named) if named else each for key, each in found.items()}
    # Sheets that no measurand uses are named once, by the first table.
    said = {f"The sheet {quoted(sheet)} is not used here." for sheet in sheets}
    tables = {}
    for sheet, measurand in sheets.items():
        key = lab_table_key(stem, sheet)
        answers = choices.answers(key) | {"sheet": sheet}
        table = read_with_nominals(name, content, columns_for(only(measurand)), answers)
        understood = without_title(table, inputs, measurand.name).understood
        remarks = tuple(each for each in understood.remarks if each not in said)
        said.update(each for each in remarks if each.startswith("The sheet "))
        tables[key] = replace(
            _of_measurand(table, measurand.name),
            file=f"{name}, sheet {quoted(sheet)}" if len(sheets) > 1 else name,
            understood=replace(understood, remarks=remarks),
        )
    return tables


def _of_measurand(table: ParsedTable, name: str) -> ParsedTable:
    rows = (replace(row, values={"measurand": name} | row.values) for row in table.rows)
    return replace(table, rows=tuple(rows))


def measurand_sheets(content: bytes, inputs: ComparisonInputs) -> dict[str, Measurand]:
    """The worksheets that are named after a measurand, or bear its title in the template.

    A worksheet's name is short and cannot hold every sign, so the template's may be cut.
    """
    names = NameMatcher("measurand", (each.name for each in inputs.measurands))
    titles = {template_title(inputs, each.name): each.name for each in inputs.measurands}
    sheets: dict[str, Measurand] = {}
    for grid in read_workbook(content) if is_workbook(content) else ():
        name = grid.lines and (titles.get(grid.lines[0].text()) or names.find(grid.sheet))
        if name:
            sheets[grid.sheet] = inputs.measurand(name)
    return sheets


def template_title(inputs: ComparisonInputs, measurand: str) -> str:
    """The first line of a measurand's worksheet in the result template."""
    return f"{inputs.code}: {measurand}"


def without_title(table: ParsedTable, inputs: ComparisonInputs, measurand: str) -> ParsedTable:
    """The table with no notice that the template's own title was passed over."""
    title = template_title(inputs, measurand)
    skipped = tuple(each for each in table.understood.skipped if each[1] != title)
    return replace(table, understood=replace(table.understood, skipped=skipped))
