"""An uploaded file as a grid, marked by what each column was taken for: parts/file_grid.html.

Only its first rows are drawn, with some later ones that have a fault or are not used.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ptcoord.entry.content import text_of
from ptcoord.sheets.grid import RawLine, column_letters
from ptcoord.sheets.layouts.arrangement import Arrangement, SheetColumn
from ptcoord.sheets.layouts.choices import role_key, unit_key
from ptcoord.sheets.table import ParsedTable
from ptcoord.web.grid_controls import Control, Controls, family_of

_FIRST_ROWS = 20
_FAULTY_ROWS = 20
_UNUSED_ROWS = 10
_FIRST_COLUMNS = 60
_LONGEST_CELL = 40
_SET_APART = ("reference", "unused")


class ShownColumn(NamedTuple):
    letters: str
    found: SheetColumn
    family: str
    role: Control
    unit: Control | None


class ShownLine(NamedTuple):
    number: int
    kind: str  # "header", "reference", "unused", "faulty", or blank for a row that is read
    cells: list[tuple[str, str]]  # each one's text, and its column's family
    after_gap: bool


@dataclass(frozen=True)
class FileGrid:
    """One worksheet. `tables` are its readings: one, or one for each measurand that it fills."""

    tables: Sequence[ParsedTable]
    controls: Controls
    faulty_rows: frozenset[int] = frozenset()

    @property
    def table(self) -> ParsedTable:
        return self.tables[0]

    @property
    def arrangement(self) -> Arrangement:
        return self.table.understood.arrangement

    @property
    def is_certificate(self) -> bool:
        return self.table.understood.format == "dcc"

    @property
    def can_be_corrected(self) -> bool:
        """Not so for a certificate or a Consensus Builder file, whose format says what is what."""
        return bool(self.arrangement.lines) and not self.is_certificate

    @cached_property
    def _found(self) -> list[SheetColumn]:
        """The sheet's columns. One counts as used if any of the readings uses it."""
        found: dict[int, SheetColumn] = {}
        for table in self.tables:
            for column in table.understood.arrangement.columns:
                if column.position not in found or not found[column.position].role:
                    found[column.position] = column
        return [found[position] for position in sorted(found)]

    @cached_property
    def columns(self) -> list[ShownColumn]:
        chosen = self.controls.chosen.keys()
        return [
            ShownColumn(
                column_letters(each.position),
                each,
                family_of(each.role),
                self.controls.role(each),
                self.controls.unit(each),
            )
            for index, each in enumerate(self._found)
            if index < _FIRST_COLUMNS
            or each.in_doubt
            or chosen & {role_key(each.position), unit_key(each.position)}
        ]

    @cached_property
    def _lines(self) -> list[tuple[int, RawLine]]:
        """The lines to draw, each with its index."""
        lines, header_end = self.arrangement.lines, max(self.arrangement.header_rows, default=0)
        top = _FIRST_ROWS + sum(line.number <= header_end for line in lines[:200])
        shown = list(enumerate(lines[:top]))
        later = list(enumerate(lines[top:], top))
        faulty = [each for each in later if each[1].number in self.faulty_rows]
        unused = [e for e in later if self._kinds.get(e[1].number, "unused") in _SET_APART]
        return sorted([*shown, *faulty[:_FAULTY_ROWS], *unused[:_UNUSED_ROWS]])

    @property
    def lines(self) -> list[ShownLine]:
        kinds, drawn = self._kinds, {index for index, _ in self._lines}
        return [
            ShownLine(
                line.number,
                kinds.get(line.number, "unused"),
                [(_text(line, each.found.position), each.family) for each in self.columns],
                after_gap=index > 0 and index - 1 not in drawn,
            )
            for index, line in self._lines
        ]

    @cached_property
    def _kinds(self) -> Mapping[int, str]:
        kinds = {row.number: "" for table in self.tables for row in table.rows}
        kinds |= {row.number: "reference" for row in self.table.references} | kinds
        kinds |= dict.fromkeys(self.faulty_rows, "faulty")
        return kinds | dict.fromkeys(self.arrangement.header_rows, "header")

    @property
    def extent(self) -> str:
        """A sentence on how much of the file is drawn; blank if all of it is."""
        parts = [
            f"{shown:,} of the {whole:,} {what}"
            for shown, whole, what in (
                (len(self._lines), len(self.arrangement.lines), "rows"),
                (len(self.columns), len(self._found), "columns"),
            )
            if shown < whole
        ]
        return f"Only {' and '.join(parts)} that were read are shown." if parts else ""

    @property
    def layout_controls(self) -> list[Control]:
        return self.controls.of_layout(self.table.understood, [line for _, line in self._lines])

    @property
    def further_controls(self) -> list[Control]:
        return self.controls.further(self.table.understood)


def _text(line: RawLine, position: int) -> str:
    text = text_of(line.cell(position))
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
