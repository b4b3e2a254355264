"""A sheet with its header found, and everything that was declared or answered about it."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ptcoord.sheets.grid import Cell, RawGrid, RawLine
from ptcoord.sheets.headers import Vocabulary
from ptcoord.sheets.layouts.arrangement import SheetColumn
from ptcoord.sheets.layouts.header.legends import without_legends
from ptcoord.sheets.layouts.header.meanings import column_of, header_parts
from ptcoord.sheets.layouts.header.parts import HeadingPart
from ptcoord.sheets.layouts.header.rows import SheetHeader
from ptcoord.sheets.numbers import is_not_measured
from ptcoord.sheets.qualifiers import is_meant_as_number
from ptcoord.sheets.selection import Selection

SAMPLE_SIZE = 200
_DATE = re.compile(r"\d+([-/.])\d\d?\1\d+")


@dataclass(frozen=True)
class HeadedSheet:
    grid: RawGrid
    header: SheetHeader
    lines: Sequence[RawLine]  # those below the header
    vocabulary: Vocabulary
    selection: Selection
    roles: Mapping[int, str]  # as the user chose them; blank for a column to ignore
    units: Mapping[int, str]
    ignored: frozenset[int]  # columns that the user has left out in so many words

    @cached_property
    def _without_legends(self) -> tuple[SheetHeader, dict[int, str]]:
        return without_legends(self.header, self.samples)

    @cached_property
    def parts(self) -> dict[int, list[HeadingPart]]:
        return header_parts(self._without_legends[0], self.vocabulary)

    @property
    def legends(self) -> dict[int, str]:
        """What a column's cells have in brackets, where its heading says so."""
        return self._without_legends[1]

    @cached_property
    def samples(self) -> dict[int, list[Cell]]:
        """Each column's first cells that hold anything."""
        samples: dict[int, list[Cell]] = defaultdict(list)
        for line in self.lines:
            for at, cell in enumerate(line.cells):
                if cell != "" and len(samples[at]) < SAMPLE_SIZE:
                    samples[at].append(cell)
        return samples

    def column(self, position: int) -> SheetColumn:
        """A column as its headings alone describe it."""
        own = column_of(position, self.parts.get(position, ()), self.header)
        return replace(own, paired=self.legends[position]) if position in self.legends else own

    def holds_figures(self, position: int) -> bool:
        """Whether a column is one of numbers. A slip or a remark among them does not change it."""
        cells = self.samples[position]
        figures = sum(
            is_meant_as_number(cell) or is_not_measured(str(cell))
            for cell in cells
            if not _DATE.fullmatch(str(cell))
        )
        return bool(figures) and 3 * figures >= len(cells)
