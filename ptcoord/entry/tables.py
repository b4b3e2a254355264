"""The sheet's tables, each under a key such as "results0", with the columns that it offers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from dataclasses import replace as changed
from functools import cached_property
from typing import Any

from msgspec.structs import replace

from ptcoord.entry.columns import offered_columns
from ptcoord.entry.content import Cells, SheetContent, point_text, text_of, written_out
from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.evaluation.records.points import point_name
from ptcoord.evaluation.steps.reduction import exact
from ptcoord.folder.points import PointFinder
from ptcoord.folder.tables import TABLES
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.cells import parse_cell
from ptcoord.sheets.columns import Column
from ptcoord.sheets.numbers import is_not_measured, is_number
from ptcoord.sheets.table import ParsedRow

MAX_SHEET_ROWS = 2_000
EQUIPMENT = "equipment"
_EQUIPMENT_COLUMNS = (
    Column("item", aliases=("equipment", "instrument")),
    Column("model", aliases=("make and model", "type")),
    Column("serial", aliases=("serial number",)),
    Column("traceability", aliases=("traceable to",)),
    Column("calibrated", aliases=("last calibrated", "calibration date")),
)
# A component without a value is one of the template's that the laboratory does not use.
COMPONENT_COLUMNS = tuple(
    changed(column, required=column.name == "component")
    for column in TABLES["budgets"]
    if column.name not in ("loop", "lab", "run", "measurand", "point", "to_point")
)
_LABELS = {"U": "U", "u": "u", "k": "k", "dof": "ν", "traceability": "Traceable to"}


def column_label(name: str) -> str:
    return _LABELS.get(name) or name[0].upper() + name[1:]


@dataclass(frozen=True)
class EntryTable:
    key: str
    title: str
    columns: tuple[Column, ...]
    rows: tuple[Cells, ...]
    measurand: Measurand | None = None  # of a table of results

    def label(self, column: Column) -> str:
        """The column's name as a page shows it. Pasted back, it is recognised."""
        name = column.name
        if name == "value" and self.measurand and self.measurand.quantity != "value":
            name = column.aliases[0]
        return column_label(name)

    def heading(self, column: Column) -> str:
        if column.name == "point" and self.measurand and self.measurand.is_named:
            return self.label(column)
        return self.label(column) + column.heading.removeprefix(column.name)

    @cached_property
    def finder(self) -> PointFinder:
        assert self.measurand
        return PointFinder(self.measurand, self.columns[0].unit)

    def point_name(self, point: float) -> str:
        assert self.measurand
        return point_name(self.measurand, point, self.columns[0].unit)

    def parse(self, column: Column, text: str) -> Any:
        """A cell's value. That of a name or label is the point's identity."""
        if text and column.name == "point" and column.kind == "text" and self.measurand:
            return exact(self.finder.find(text))
        value = parse_cell(text, column)
        return value if is_number(text) else written_out(value)

    def text(self, name: str, value: Any) -> str:
        """The cell that holds a value of the column `name`."""
        is_point = name == "point" and value is not None
        if is_point and self.measurand and any(self.measurand.labels):
            return point_text(self.measurand, value)
        return text_of(written_out(value))


def entry_tables(content: SheetContent, protocol: ComparisonInputs) -> dict[str, EntryTable]:
    tables = [
        *(
            _result_table(f"results{index}", protocol, table.measurand, table.rows)
            for index, table in enumerate(content.results)
        ),
        *(
            EntryTable(f"budget{index}", f"Budget {index + 1}", COMPONENT_COLUMNS, table.rows)
            for index, table in enumerate(content.budgets)
        ),
        EntryTable(EQUIPMENT, "Equipment", _EQUIPMENT_COLUMNS, content.details.equipment),
    ]
    return {table.key: table for table in tables}


def with_rows(content: SheetContent, key: str, rows: Iterable[Cells]) -> SheetContent:
    if key == EQUIPMENT:
        return replace(content, details=replace(content.details, equipment=tuple(rows)))
    return replace(
        content,
        results=tuple(
            replace(table, rows=tuple(rows)) if key == f"results{index}" else table
            for index, table in enumerate(content.results)
        ),
        budgets=tuple(
            replace(table, rows=tuple(rows)) if key == f"budget{index}" else table
            for index, table in enumerate(content.budgets)
        ),
    )


def check_row_total(rows: int) -> None:
    if rows > MAX_SHEET_ROWS:
        raise InputError(
            f"A sheet holds at most {MAX_SHEET_ROWS:,} rows. Report one result for each point, "
            "and attach the readings."
        )


def read_row(table: EntryTable, number: int, problems: list[Problem]) -> ParsedRow:
    """Parse the row with this number, counted from 1. A problem's `file` is the table's key."""
    cells, values, faulty = table.rows[number - 1], {}, []
    columns = {column.name: column for column in table.columns}
    for name, text in cells.items():
        try:
            if name not in columns:
                raise InputError(f"This table has no column “{name}”.")
            values[name] = table.parse(columns[name], text.strip())
        except InputError as error:
            problems.append(Problem(str(error), table.key, number, name))
            faulty.append(name)
    return ParsedRow(
        number,
        {name: value for name, value in values.items() if value is not None},
        tuple(faulty),
        tuple(name for name, text in cells.items() if text.strip() and is_not_measured(text)),
    )


def _result_table(
    key: str, protocol: ComparisonInputs, name: str, rows: Sequence[Cells]
) -> EntryTable:
    measurand = protocol.measurand(name)
    return EntryTable(key, name, offered_columns(protocol, measurand, rows), tuple(rows), measurand)
