"""Tables that are typed into like a spreadsheet: parts/grid.html and js/grid.js."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from typing import NamedTuple

from django.http import QueryDict
from django.utils.safestring import SafeString

from ptcoord.entry.content import Cells
from ptcoord.entry.tables import EntryTable
from ptcoord.evaluation.records.points import has_no_points
from ptcoord.formatting import MINUS
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.numbers import is_number

_CELL_NAME = re.compile(r"(\w+):([0-9]{1,5}):(.+)")
# What a blank cell means.
_DEFAULTS = {"k": "2", "dof": "∞", "type": "B", "distribution": "normal", "sensitivity": "1"}
_LONG = ("component", "item", "traceability")
_MARKS = {"": "", "invalid": ' aria-invalid="true"', "doubtful": ' class="doubtful"'}


class GridCell(NamedTuple):
    name: str
    heading: str
    column: Column
    text: str
    mark: str  # "invalid", "doubtful" or ""
    worked: str = ""  # the number that a formula or another unit gives

    @property
    def shown(self) -> str:
        may_be_figure = self.column.kind == "number" or self.column.name == "point"
        is_figure = may_be_figure and is_number(self.text)
        return self.text.replace("-", MINUS) if is_figure else self.text


@dataclass(frozen=True)
class GridRow:
    id: str
    number: int
    cells: list[GridCell]
    derived: list[tuple[str, str, str]]  # id, heading and text
    errors: str
    doubts: str


@dataclass(frozen=True)
class Grid:
    table: EntryTable
    derived_headings: Sequence[str]
    rows: list[GridRow]
    foldable: Collection[str] = ()  # names of columns, and headings of derived ones
    shared: Mapping[str, str] = field(default_factory=dict)  # what a blank cell takes, by column

    @cached_property
    def headings(self) -> list[tuple[str, Column]]:
        return [(self.table.heading(column), column) for column in self.table.columns]

    @cached_property
    def folded(self) -> set[str]:
        """The foldable columns that hold no value and no fault."""
        marked = {cell.column.name for row in self.rows for cell in row.cells if cell.mark}
        return set(self.foldable) - self.used - self.derived_used - marked

    @property
    def point_names(self) -> Sequence[str]:
        measurand = self.table.measurand
        return measurand.labels if measurand and measurand.is_named else ()

    @property
    def folded_labels(self) -> list[str]:
        return [self.table.label(each) for each in self.table.columns if each.name in self.folded]

    def typed_rows(self, focus: str = "") -> SafeString:
        """The rows as HTML. A template would take several times as long over hundreds of cells."""
        columns = [self._column_attributes(*each) for each in self.headings]
        return SafeString("".join(self._typed_row(row, columns, focus) for row in self.rows))

    def _column_attributes(self, heading: str, column: Column) -> tuple[str, str, str]:
        """A column's HTML: the attributes of its cells, those of its fields, and its heading."""
        name = column.name
        classes = column.kind + " long" * (name in _LONG) + " folded" * (name in self.folded)
        if name == "point" and self.table.measurand:
            classes = "point"
        cell = f' class="{escape(classes)}" data-heading="{escape(heading)}"'
        field = ' autocomplete="off" autocapitalize="off" spellcheck="false"'
        if blank := self.shared.get(name) or (not column.required and _DEFAULTS.get(name)):
            field += f' placeholder="{escape(blank)}"'
        if column.choices or (name == "point" and self.point_names):
            field += f' list="{escape(self.table.key)}-{escape(name)}-choices"'
        return cell, field, escape(heading)

    def _typed_row(self, row: GridRow, columns: list[tuple[str, str, str]], focus: str) -> str:
        label, row_id = escape(f"{self.table.title}, row {row.number}, "), escape(row.id)
        typed = "".join(
            f'<td{td}><input name="{escape(cell.name)}" value="{escape(cell.text)}"'
            f' aria-label="{label}{heading}" aria-describedby="{row_id}-errors {row_id}-doubts"'
            f"{shared}{_MARKS[cell.mark]}{' autofocus' if cell.name == focus else ''}>"
            f"{cell.worked and f'<output>{escape(cell.worked)}</output>'}</td>"
            for cell, (td, shared, heading) in zip(row.cells, columns, strict=True)
        )
        derived = "".join(
            f'<td class="number derived{" folded" * (heading in self.folded)}"'
            f' data-heading="{escape(heading)}" id="{escape(element)}">{escape(text)}</td>'
            for element, heading, text in row.derived
        )
        return (
            f'<tbody><tr>{typed}{derived}</tr><tr class="notes"><td colspan="{self.width}">'
            f'<p class="bad" id="{row_id}-errors">{escape(row.errors)}</p>'
            f'<p class="warn" id="{row_id}-doubts">{escape(row.doubts)}</p></td></tr></tbody>'
        )

    @cached_property
    def used(self) -> set[str]:
        return {name for cells in self.table.rows for name in cells}

    @cached_property
    def shown(self) -> set[str]:
        """The columns worth reading: those in use, less the 0 that stands in for no point."""
        measurand, points = self.table.measurand, {cells.get("point") for cells in self.table.rows}
        if measurand and points == {"0"} and has_no_points(measurand, self.table.columns[0].unit):
            return self.used - {"point"}
        return self.used

    @cached_property
    def derived_used(self) -> set[str]:
        return {heading for row in self.rows for _, heading, text in row.derived if text}

    @property
    def width(self) -> int:
        return len(self.table.columns) + len(self.derived_headings)

    @property
    def texts(self) -> dict[str, str]:
        """What changes while typing, by element id."""
        texts: dict[str, str] = {}
        for row in self.rows:
            texts |= {f"{row.id}-errors": row.errors, f"{row.id}-doubts": row.doubts}
            texts |= {element: text for element, _, text in row.derived}
        return texts

    @property
    def marks(self) -> dict[str, str]:
        return {cell.name: cell.mark for row in self.rows for cell in row.cells if cell.mark}

    @property
    def worked(self) -> dict[str, str]:
        return {cell.name: cell.worked for row in self.rows for cell in row.cells if cell.worked}


def grid(
    table: EntryTable,
    problems: Iterable[Problem] = (),
    doubts: Iterable[Problem] = (),
    headings: Sequence[str] = (),
    derived: Mapping[int, Sequence[str]] = {},
    worked: Mapping[tuple[int, str], str] = {},
) -> Grid:
    """A table as a grid to type into, with its problems marked.

    `headings` and `derived` give the computed columns, and `worked` what stands beside a cell, by
    row and column. Other tables' problems are ignored.
    """
    errors, warnings = _by_row(table, problems), _by_row(table, doubts)
    labels = {column.name: table.label(column) for column in table.columns}
    columns = [(table.heading(column), column) for column in table.columns]
    rows = []
    for number, cells in enumerate(table.rows or ({},), 1):
        marks = {each.column: "doubtful" for each in warnings[number]}
        marks |= {each.column: "invalid" for each in errors[number]}
        row_id, texts = f"{table.key}-{number}", derived.get(number) or [""] * len(headings)
        own = [
            GridCell(
                cell_name(table.key, number, column.name),
                heading,
                column,
                cells.get(column.name, ""),
                marks.get(column.name, ""),
                worked.get((number, column.name), ""),
            )
            for heading, column in columns
        ]
        computed = [(f"{row_id}-{at}", heading, texts[at]) for at, heading in enumerate(headings)]
        wrong = "\n".join(f"{labels.get(p.column, p.column)}: {p.message}" for p in errors[number])
        doubtful = "\n".join(f"Warning: {each.message}" for each in warnings[number])
        rows.append(GridRow(row_id, number, own, computed, wrong, doubtful))
    return Grid(table, headings, rows)


def cell_name(key: str, number: int, column: str) -> str:
    return f"{key}:{number}:{column}"


def typed(data: QueryDict, name: str) -> str:
    return data.get(name, "").replace("\r\n", "\n").strip()


def posted_rows(data: QueryDict) -> dict[str, tuple[Cells, ...]]:
    """Each grid's rows by its key. Empty rows keep their place, unless there is nothing else."""
    tables: dict[str, dict[int, Cells]] = defaultdict(dict)
    for name in data:
        if match := _CELL_NAME.fullmatch(name):
            cells = tables[match[1]].setdefault(int(match[2]), {})
            if text := typed(data, name):
                cells[match[3]] = text
    ordered = {key: tuple(rows[n] for n in sorted(rows)) for key, rows in tables.items()}
    return defaultdict(tuple, {key: rows for key, rows in ordered.items() if rows != ({},)})


def with_new_row(table: EntryTable) -> tuple[tuple[Cells, ...], str]:
    """The rows and one more, and the name of its first cell."""
    rows = (*(table.rows or ({},)), {})
    return rows, cell_name(table.key, len(rows), table.columns[0].name)


def paste_place(data: QueryDict, tables: Mapping[str, EntryTable]) -> tuple[EntryTable, int, int]:
    """The table, row and column, from 0, of the cell at which a block was pasted.

    The table has the columns that were in view, in their order, so nothing lands in a folded one.
    """
    match = _CELL_NAME.fullmatch(data.get("paste_at", ""))
    table = tables.get(match[1]) if match else None
    if table and (in_view := data.get("paste_columns", "").splitlines()):
        own = {column.name: column for column in table.columns}
        table = replace(table, columns=tuple(own[name] for name in in_view if name in own))
    names = [column.name for column in table.columns] if table else []
    if not (match and table and match[3] in names and int(match[2])):
        raise InputError("Click a cell, then paste again.")
    return table, int(match[2]) - 1, names.index(match[3])


def _by_row(table: EntryTable, problems: Iterable[Problem]) -> dict[int | None, list[Problem]]:
    by_row = defaultdict(list)
    for problem in problems:
        if problem.file in ("", table.key):
            by_row[problem.row].append(problem)
    return by_row
