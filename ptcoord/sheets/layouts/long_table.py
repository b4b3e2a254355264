"""A table with one line for each result, whatever layout it came from."""

from dataclasses import dataclass, field, replace

from ptcoord.problems import Problem
from ptcoord.sheets.grid import RawLine
from ptcoord.sheets.layouts.arrangement import SheetColumn
from ptcoord.sheets.table import ColumnHeading


@dataclass
class LongTable:
    headings: list[ColumnHeading]  # of the columns of `lines`
    lines: list[RawLine]
    columns: list[SheetColumn]  # the sheet's own
    groups: list[str] = field(default_factory=list)  # each line's, if the sheet was wide
    unused: list[ColumnHeading] | None = None  # a wide sheet's columns that `lines` lack
    # The lines' indexes, each with U or u, where that has no unit but the one from the value's.
    without_unit: set[tuple[int, str]] = field(default_factory=set)
    across: tuple[str, ...] = ()
    notes: list[RawLine] = field(default_factory=list)
    titles: set[int] = field(default_factory=set)  # the rows that name a section
    problems: list[Problem] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def heading(self, column: str) -> ColumnHeading | None:
        return next((each for each in self.headings if each.column == column), None)

    def described_headings(self) -> list[ColumnHeading]:
        """The headings at their places in the sheet, with those that are not used.

        One that stands for several columns is at the first, and one that has none is beyond them.
        """
        if self.unused is None:
            return self.headings
        first = {each.role: each for each in reversed(self.columns)}
        width = max((each.position + 1 for each in self.columns), default=0)
        placed = (
            replace(each, position=own.position, text=own.text)
            if (own := first.get(each.column))
            else replace(each, position=width + each.position)
            for each in self.headings
        )
        return sorted((*placed, *self.unused), key=lambda each: each.position)

    def group(self, index: int) -> str:
        return self.groups[index] if self.groups else ""
