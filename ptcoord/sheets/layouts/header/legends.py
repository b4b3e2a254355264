"""Headings such as "Result (U)" or "Mean (n)", which say what their cells have in brackets."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ptcoord.sheets.grid import Cell
from ptcoord.sheets.layouts import words
from ptcoord.sheets.layouts.header.rows import SheetHeader

NO_UNCERTAINTY = "no uncertainty"
"""In place of a role: the brackets hold some other figure, such as the number of replicates."""

_BRACKETS = re.compile(r"(?<=\S) ?[(\[（]([^()\[\]（）]+)[)\]）]")
_FIGURE_IN_BRACKETS = re.compile(r"\d ?[(（]\d[\d., ]*[)）]")
_SPREAD = re.compile(r"s\.?[de]\.?|sem|σ|sigma|st(?:andar)?d\.? ?(?:dev|err)\w*\.?|stdev", re.I)


def without_legends(
    header: SheetHeader, samples: Mapping[int, Sequence[Cell]]
) -> tuple[SheetHeader, dict[int, str]]:
    """The header without such brackets, and the role that each gives: U, u, EITHER or none.

    Above plain numbers they stay, since the U may then be uranium or an enzyme's unit.
    """
    headings, legends = dict(header.headings), {}
    for at, (*above, text) in header.headings.items():
        found = next((each for each in _BRACKETS.finditer(text) if _role(each[1])), None)
        if found and any(_FIGURE_IN_BRACKETS.search(str(cell)) for cell in samples.get(at, ())):
            headings[at] = (*above, text[: found.start()] + text[found.end() :])
            legends[at] = _role(found[1])
    return replace(header, headings=headings), legends


def _role(legend: str) -> str:
    if _SPREAD.fullmatch(legend):
        return words.EITHER
    is_other = words.is_statistic(legend) and legend not in ("s", "min")  # which are times
    return words.uncertainty_role(legend) or NO_UNCERTAINTY * is_other
