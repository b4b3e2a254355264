"""Whether a file shows that a choice which was made for an earlier one is wrong for it."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from ptcoord.sheets.conventions import DATE_ORDERS
from ptcoord.sheets.dates import shown_order
from ptcoord.sheets.layouts.arrangement import Arrangement
from ptcoord.sheets.layouts.choices import MOST_HEADER_ROWS, REFERENCE_ROW, UNITS, unit_key
from ptcoord.sheets.numbers import is_not_measured, punctuation
from ptcoord.sheets.qualifiers import is_meant_as_number
from ptcoord.sheets.text import name_key

DECIMAL_MARK, DATE_ORDER = CONVENTIONS = ("decimal_mark", "date_order")
_FIGURE = re.compile(r"[0-9.,]*[0-9](?:[eE][+-]?[0-9]+)?")


def topic_of(key: str) -> str:
    """What an answer is about, whichever column it is for.

    >>> topic_of("decimal_mark:value"), topic_of("units.C"), topic_of("across")
    ('decimal_mark', 'units', 'across')
    """
    return key.partition(":")[0].partition(".")[0]


def is_contradicted(key: str, answer: str, found: Arrangement, seen: Sequence[int]) -> bool:
    """`found` is the file without this choice. The rows `seen` are as in the earlier file."""
    topic = topic_of(key)
    if topic == DECIMAL_MARK:
        return _shows_other_mark(answer, found)
    if topic == DATE_ORDER:
        return bool({*map(shown_order, _texts(found, "date"))} & {*DATE_ORDERS} - {answer})
    if topic == UNITS:
        return _states_other_unit(key, answer, found, seen)
    return topic == REFERENCE_ROW and name_key(answer) not in map(name_key, found.summaries)


def _shows_other_mark(mark: str, found: Arrangement) -> bool:
    signs = {
        punctuation(figure)
        for text in _texts(found, "number")
        for figure in _FIGURE.findall(text[:100])
    }
    has_commas = bool(signs & {",", ",g"})
    if mark == ".":
        return has_commas
    # Without a sure decimal comma beside it, 1.234 is no thousand.
    return bool(signs & {".", ".g"}) or ("?." in signs and not has_commas)


def _states_other_unit(key: str, unit: str, found: Arrangement, seen: Sequence[int]) -> bool:
    """Whether a new row of units gives the column another one.

    A unit in the rows `seen` was there when the user corrected it, so it is no news.
    """
    column = next((each for each in found.columns if unit_key(each.position) == key), None)
    if not column or column.unit in ("", unit):
        return False
    below = (line for line in found.lines if line.number > max(seen, default=0))
    cells = (line.cell(column.position) for line in islice(below, MOST_HEADER_ROWS))
    return any(
        cell != "" and not (is_meant_as_number(cell) or is_not_measured(str(cell)))
        for cell in cells
    )


def _texts(found: Arrangement, kind: str) -> Iterator[str]:
    """The distinct texts below the header, in the columns that were taken for this kind."""
    roles = {each.name for each in found.roles if each.kind == kind}
    positions = [each.position for each in found.columns if each.role in roles]
    end = max(found.header_rows, default=0)
    cells = {line.cell(at) for line in found.lines if line.number > end for at in positions}
    return (cell for cell in cells if isinstance(cell, str))
