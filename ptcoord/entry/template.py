"""The blank workbook that a laboratory can fill in and upload."""

from contextlib import suppress
from dataclasses import replace

from ptcoord.entry.columns import in_order_shown
from ptcoord.entry.content import content_of
from ptcoord.entry.tables import EntryTable, entry_tables
from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.folder.lab_files.worksheets import template_title
from ptcoord.problems import InputError
from ptcoord.sheets.writing import OutputSheet, xlsx_bytes


def template_workbook(protocol: ComparisonInputs) -> bytes:
    """The workbook for a laboratory to fill in: a worksheet for each measurand, with its points."""
    tables = entry_tables(content_of(protocol), protocol).values()
    return xlsx_bytes(_worksheet(table, protocol) for table in tables if table.measurand)


def _worksheet(table: EntryTable, protocol: ComparisonInputs) -> OutputSheet:
    assert table.measurand
    point, *others = in_order_shown(table.columns, protocol, table.measurand)
    point = replace(point, unit="") if table.measurand.is_named else point
    return OutputSheet(
        table.title,
        [replace(column, name=table.label(column)) for column in (point, *others)],
        [
            [
                _point(table, cells["point"]),
                *(table.parse(c, cells.get(c.name, "")) for c in others),
            ]
            for cells in table.rows
        ],
        titles=[template_title(protocol, table.title)],
    )


def _point(table: EntryTable, text: str) -> str | float:
    """A point's name or label, if that reads back as the point, and otherwise its number."""
    assert table.measurand
    point = table.finder.find(text)
    with suppress(InputError):
        if table.finder.by_name(label := table.measurand.label(point)) == point:
            return label
    return point
