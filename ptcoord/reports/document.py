"""A document as plain data. All text is plain text: nothing in it is read as markup."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal, NamedTuple

from ptcoord.charts.spec import Chart


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    _: KW_ONLY
    new_page: bool = False
    appendix: bool = False  # lettered, and so are the headings below it


@dataclass(frozen=True)
class Paragraph:
    text: str  # a line feed starts a new line
    style: Literal["plain", "lead-in", "formula", "notice"] = "plain"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Facts:
    """A list of terms with their values. A term without a value is left out."""

    items: Sequence[tuple[str, str]]


class MarkedCell(NamedTuple):
    """A cell that stands out. Its text must say why, since print may have no colour."""

    text: str
    tone: Literal["bad", "warn", "muted"]


Cell = str | MarkedCell


class TableColumn(NamedTuple):
    title: str
    numeric: bool = False


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[TableColumn]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    _: KW_ONLY
    dense: bool = False  # small type, and lines between the cells
    whole: bool = False  # not split between pages if it fits on one

    def without_blank_columns(self, *titles: str) -> "Table":
        """The table without its blank columns or, if `titles` are given, those among them."""
        kept = [
            i
            for i, column in enumerate(self.columns)
            if (titles and column.title not in titles) or any(text_of(row[i]) for row in self.rows)
        ]
        rows = [[row[i] for i in kept] for row in self.rows]
        columns = [self.columns[i] for i in kept] or self.columns
        return replace(self, columns=columns, rows=rows)


@dataclass(frozen=True)
class Figure:
    chart: Chart
    caption: str
    height_mm: float | None = None
    _: KW_ONLY
    with_next: bool = False  # on the page of the block that follows


Block = Heading | Paragraph | Bullets | Facts | Table | Figure


@dataclass(frozen=True, kw_only=True)
class Document:
    kind: str  # such as "Comparison report"
    code: str
    title: str
    provider: str
    identifier: str
    status: str
    date: dt.date
    facts: Facts
    confidentiality: str
    blocks: Sequence[Block]
    warning: str = ""  # why it is not to be relied on
    watermark: str = ""
    cover: bool = True  # with contents; otherwise the text starts on the first page
    letterhead: Sequence[str] = ()  # lines under the provider's name
    logo: bytes = b""  # a PNG
    ending: str = "End of report"


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text


def text_columns(*titles: str) -> list[TableColumn]:
    return [TableColumn(title) for title in titles]


def number_columns(*titles: str) -> list[TableColumn]:
    return [TableColumn(title, numeric=True) for title in titles]


def trimmed_table(
    caption: str,
    first: Sequence[str],
    numbers: Sequence[str],
    rows: Sequence[Sequence[Cell]],
    *,
    last: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> Table:
    """A table of text, then numbers, then text, without the columns that are blank."""
    columns = [*text_columns(*first), *number_columns(*numbers), *text_columns(*last)]
    return Table(caption, columns, rows, notes).without_blank_columns()
