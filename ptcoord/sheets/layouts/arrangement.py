"""How a sheet was taken to be laid out, so that a page can show it and a user correct it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field

from ptcoord.sheets.columns import Column
from ptcoord.sheets.grid import RawLine
from ptcoord.sheets.text import name_key

ROLES = "roles"
"""The role of a column whose cells say what each row holds, such as "value" or "U"."""

MEASURED = ("value", "indication", "resistance")
DIMENSIONS = ("lab", "measurand", "point", "item", "run", "replicate")


@dataclass(frozen=True)
class SheetColumn:
    """One of the sheet's own columns, and what it was taken for."""

    position: int  # from 0
    text: str  # its headings, from the top row down
    role: str = ""  # the name of a declared column; blank if it is not used
    unit: str = ""
    coverage_factor: str = ""
    labels: tuple[str, ...] = ()  # whose figures it holds, such as ("Lab A", "100 °C")
    replicate: int | None = None
    in_doubt: bool = False  # the role is provisional until a question is answered
    is_assumed: bool = False  # no word of its heading gives the role, which follows from its place
    paired: str = ""  # what the heading says of a ± or brackets in its cells: see `legends`

    @property
    def group(self) -> str:
        number = [f"replicate {self.replicate}"] if self.replicate else []
        return ", ".join([*self.labels, *number])


@dataclass(frozen=True)
class Arrangement:
    lines: Sequence[RawLine] = field(default=(), repr=False)  # the whole sheet, but empty rows
    header_rows: tuple[int, ...] = ()
    columns: tuple[SheetColumn, ...] = ()
    across: tuple[str, ...] = ()  # what runs across the columns, from the top row down
    directions: tuple[str, ...] = ()  # what could run across the columns
    summaries: tuple[str, ...] = ()  # labels that could be chosen as the reference row
    roles: tuple[Column, ...] = field(default=(), repr=False)  # those that a column may be given
    sheets: tuple[str, ...] = ()  # the names of the workbook's sheets that hold anything

    @property
    def shape(self) -> str:
        """A digest of the headings and their places, which another file of the kind shares."""
        headings = [(each.position, name_key(each.text)) for each in self.columns]
        return hashlib.sha256(ascii((self.header_rows, headings)).encode()).hexdigest()
