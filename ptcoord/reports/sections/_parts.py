"""Helpers for text and tables that several sections of the report use."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, groupby, product
from string import ascii_lowercase

from ptcoord.charts.display import is_single_value, score_symbol
from ptcoord.charts.spec import HeatMap, Plot
from ptcoord.evaluation.records.inputs import Lab
from ptcoord.reports._layout import columns_that_fit
from ptcoord.reports.context import ReportContext
from ptcoord.reports.document import Block, Bullets, Figure, Paragraph, Table, TableColumn, text_of

_USUAL_LABEL, _LONGEST_LABEL, _MM_A_LETTER = 7, 26, 1.7
MOST_LISTED = 400  # laboratories of a round: 5,000 would fill a thousand pages
_BULLET = re.compile(r"\s*[-*•]\s+")


def place_heading(edition: ReportContext) -> str:
    """The heading above labels such as "Sensor at 20 °C", which may all be bare measurands."""
    return "Measurand" if all(map(is_single_value, edition.evaluation.measurands)) else "Point"


def written(text: str) -> Iterator[Block]:
    """The coordinator's plain text, as paragraphs and lists."""
    for paragraph in re.split(r"\n\s*\n", text.strip()):
        for listed, lines in groupby(paragraph.splitlines(), lambda s: bool(_BULLET.match(s))):
            if listed:
                yield Bullets([_BULLET.sub("", line, count=1) for line in lines])
            else:
                yield Paragraph("\n".join(lines))


def is_round(edition: ReportContext) -> bool:
    """Whether the design or the verdict is a round's, and not that of a circulation under En."""
    by_en = score_symbol(edition.evaluation.points()) == "En"
    return edition.inputs.design == "simultaneous" or not by_en


def is_crowded(edition: ReportContext) -> bool:
    """Whether a round has too many laboratories for the report to list them."""
    return len(edition.inputs.labs) > MOST_LISTED and is_round(edition)


def filled(*tables: Table) -> list[Table]:
    return [table for table in tables if table.rows]


def figure(
    chart: Plot | HeatMap | None, height_mm: float, note: str = "", *, with_next: bool = False
) -> list[Figure]:
    if chart is None:
        return []
    # Long labels stand upright below the axis, and would otherwise take the plot's room.
    labels = chart.columns if isinstance(chart, HeatMap) else chart.x.categories
    letters = min(max(map(len, labels), default=0), _LONGEST_LABEL) - _USUAL_LABEL
    height_mm += max(letters, 0) * _MM_A_LETTER
    return [Figure(chart, f"{chart.title}. {note}".strip(), height_mm, with_next=with_next)]


def footnoted(table: Table, title: str = "Remarks") -> Table:
    """The table with a column of sentences turned into lettered notes, to leave numbers room."""
    titles = [column.title for column in table.columns]
    if title not in titles:
        return table
    at = titles.index(title)
    remarks = dict.fromkeys(filter(None, (text_of(row[at]) for row in table.rows)))
    letters = dict(zip(remarks, _letters(), strict=False))
    return replace(
        table,
        columns=[*table.columns[:at], TableColumn("Note"), *table.columns[at + 1 :]],
        rows=[[*r[:at], letters.get(text_of(r[at]), ""), *r[at + 1 :]] for r in table.rows],
        notes=[*table.notes, *(f"{letter}: {sentence(text)}" for text, letter in letters.items())],
    )


def _letters() -> Iterator[str]:
    return ("".join(each) for n in count(1) for each in product(ascii_lowercase, repeat=n))


def full_name(lab: Lab) -> str:
    if not lab.name or lab.lab in lab.name:
        return lab.name or lab.lab
    return f"{lab.name} ({lab.lab})"


def unbroken(text: str) -> str:
    """A short text with no-break spaces, so that it is not split over two lines.

    A long one is unchanged.
    """
    return text.replace(" ", "\u00a0") if len(text) <= 20 else text


def sentence(text: str) -> str:
    return text if not text or text.rstrip().endswith((".", "!", "?", "。")) else f"{text}."


def listed(items: Iterable[str]) -> str:
    *first, last = list(items) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def in_parts(table: Table) -> Iterator[Table]:
    """A wide table in even parts that fit the page, each with the first column."""
    width = len(table.columns) - 1
    parts = math.ceil(width / columns_that_fit(table))
    for part in range(parts):
        kept = [0, *range(1 + width * part // parts, 1 + width * (part + 1) // parts)]
        rows = [[row[index] for index in kept] for row in table.rows]
        yield replace(
            table,
            caption=table.caption + f", part {part + 1} of {parts}" * (parts > 1),
            columns=[table.columns[index] for index in kept],
            rows=[row for row in rows if any(map(text_of, row[1:]))],
        )


def without(table: Table, title: str) -> Table:
    kept = [index for index, column in enumerate(table.columns) if column.title != title]
    rows = [[row[index] for index in kept] for row in table.rows]
    return replace(table, columns=[table.columns[index] for index in kept], rows=rows)
