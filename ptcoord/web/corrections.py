"""What the user has corrected in a file's grid, from the posted form to the reader's answers.

A control that is blank leaves its choice to the reader, so the form holds only what was corrected.
"""

import re
from collections.abc import Iterator, Mapping

from django.http import QueryDict

from ptcoord.entry.remembered import KEEP
from ptcoord.problems import InputError
from ptcoord.sheets.layouts.choices import ACROSS, HEADER_ROW, REFERENCE_ROW, SHEET
from ptcoord.sheets.selection import use_key
from ptcoord.sheets.text import quoted

ROWS_LEFT_OUT = "rows_left_out"
_SINGLE = (
    SHEET, HEADER_ROW, ACROSS, REFERENCE_ROW, ROWS_LEFT_OUT, "decimal_mark", "date_order",
    "encoding",
)  # fmt: skip
_LONGEST = 300
_ROWS = re.compile(r"([0-9]{1,9})(?: ?[-–] ?([0-9]{1,9}))?")


def is_correction(key: str) -> bool:
    """Whether a choice has a control in the grid. Any other is the answer to a question."""
    return key in _SINGLE or key.startswith(("columns.", "units.", KEEP))


def prefixed(data: QueryDict, prefix: str) -> dict[str, str]:
    """The posted fields that begin with `prefix` and are not blank, by the rest of their names."""
    found = ((name, data.get(name, "")) for name in data if name.startswith(prefix))
    return {name.removeprefix(prefix): text for name, text in found if text.strip()}


def corrections_in(data: QueryDict, prefix: str) -> dict[str, str]:
    """The corrections in the grid with this prefix; none if the user has asked to start again."""
    if data.get("afresh") == prefix:
        return {}
    posted = prefixed(data, f"read.{prefix}")
    return {key: text[:_LONGEST] for key, text in posted.items() if is_correction(key)}


def as_answers(corrections: Mapping[str, str]) -> dict[str, str]:
    """The corrections as the table reader takes them.

    >>> as_answers({"rows_left_out": "4, 7–9", "keep:Target": "yes"})
    {'use:rows 4-4': 'no', 'use:rows 7-9': 'no', 'use:target': 'yes'}
    """
    answers: dict[str, str] = {}
    for key, text in corrections.items():
        if key == ROWS_LEFT_OUT:
            answers |= {use_key(rows): "no" for rows in _spans(text)}
        else:
            answers[use_key(key.removeprefix(KEEP)) if key.startswith(KEEP) else key] = text
    return answers


def _spans(text: str) -> Iterator[str]:
    for part in filter(None, map(str.strip, re.split("[,;]", text))):
        span = _ROWS.fullmatch(part)
        if not span or int(span[2] or span[1]) < int(span[1]):
            raise InputError(f"{quoted(part)} names no rows. Write them like 4, 7-9.")
        yield f"rows {span[1]}-{span[2] or span[1]}"
