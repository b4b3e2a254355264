"""Rows that would be averaged or compared, although a column that is not used tells them apart."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from ptcoord.problems import Problem
from ptcoord.sheets.grid import RawLine, column_letters
from ptcoord.sheets.layouts.arrangement import MEASURED
from ptcoord.sheets.replicates import MOST_APART, rough_figure
from ptcoord.sheets.selection import NO_BEARING, Selection, column_subject, use_key
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import listed, name_key, quoted

_WHAT_WAS_MEASURED = re.compile(
    r"(?:(?:sample|test) )?(?:matrix|material|product|commodity|substrate|species)(?: type)?"
    r"|(?:sample|specimen|soil|water) type|type of sample|matri[cz]e?|matériau|werkstoff|probenart"
)
_CLEAR_GAP = 5  # times the widest scatter of the figures that share a label
_LABELS_NAMED = 3


def ask_about_unlike_rows(
    selection: Selection,
    headings: Sequence[ColumnHeading],
    settled: Collection[int],
    lines: Sequence[RawLine],
    header_row: int,
) -> None:
    """Ask about each unused column that seems to say what was measured, such as a matrix.

    Among a laboratory's repeats, either its heading or the figures can show that. Between
    laboratories it takes both, since their methods may well part the figures.
    """
    asked = {question.key for question in selection.questions}
    rows = _Rows(headings, lines)
    for heading in headings:
        if heading.column or heading.position in settled or not heading.sample:
            continue
        is_unique = [each.text for each in headings].count(heading.text) == 1
        subject = heading.text if heading.text and is_unique else column_subject(heading)
        if use_key(subject) not in asked and (cause := rows.cause(heading)):
            letters = column_letters(heading.position)
            name = f"The column {quoted(heading.text)}" if heading.text else f"Column {letters}"
            message = f"{name} {cause} It may name a measurand or a point."
            doubt = Problem(message, row=header_row, column=letters)
            selection.ask(subject, doubt, leave=NO_BEARING)


class _Rows:
    def __init__(self, headings: Sequence[ColumnHeading], lines: Sequence[RawLine]) -> None:
        def positions(*roles: str) -> list[int]:
            return [each.position for each in headings if each.column in roles]

        self._lines, self._results = lines, positions(*MEASURED)
        self._place, self._owner = positions("loop", "measurand", "point"), positions("lab", "item")
        self._has_repeats = bool(positions("replicate", "run"))

    def cause(self, heading: ColumnHeading) -> str:
        """Why a column cannot just be left out, as the rest of a sentence; "" if it can."""
        at, is_telling = heading.position, _WHAT_WAS_MEASURED.fullmatch(name_key(heading.text))
        if self._has_repeats:
            labels = self._differing(at, [*self._place, *self._owner])
            if labels and (is_telling or self._parts_figures(at)):
                return f"differs between repeats that would be averaged ({labels})."
        if is_telling and self._owner and self._parts_figures(at, fewest=1):
            labels = self._differing(at, self._place)
            return f"parts the results into groups far apart ({labels}), which would be compared."
        return ""

    def _groups(self, at: int, by: Sequence[int]) -> Iterable[dict[str, list[RawLine]]]:
        """The lines that agree in the columns `by`, under their labels, if they have several."""
        groups: dict[object, dict[str, list[RawLine]]] = defaultdict(lambda: defaultdict(list))
        for line in self._lines:
            if label := name_key(str(line.cell(at))):
                groups[tuple(map(line.cell, by))][label].append(line)
        return (each for each in groups.values() if len(each) > 1)

    def _differing(self, at: int, by: Sequence[int]) -> str:
        first = next(iter(self._groups(at, by)), {})
        return listed([quoted(str(own[0].cell(at))) for own in first.values()][:_LABELS_NAMED])

    def _parts_figures(self, at: int, fewest: int = 2) -> bool:
        """Whether the figures mostly fall into clusters by their labels.

        A label with fewer than `fewest` figures, such as a time or a remark, shows nothing.
        """
        verdicts = []
        for group in self._groups(at, self._place):
            for result in self._results:
                figures = (_figures(own, result) for own in group.values())
                if len(clusters := [each for each in figures if len(each) >= fewest]) > 1:
                    verdicts.append(_are_apart(clusters))
        return any(verdicts) and 2 * sum(verdicts) >= len(verdicts)


def _figures(lines: Iterable[RawLine], position: int) -> list[Decimal]:
    figures = (rough_figure(line.cell(position)) for line in lines)
    return sorted(each for each in figures if each is not None)


def _are_apart(clusters: Sequence[list[Decimal]]) -> bool:
    """Whether a gap between sorted clusters is large, for their size and for their scatter."""
    # Between the quartiles, so that one laboratory's blunder hides nothing.
    spans = sorted((own[len(own) // 4], own[-1 - len(own) // 4]) for own in clusters)
    scatter = max(high - low for low, high in spans)
    return any(
        above - below > max(_CLEAR_GAP * scatter, MOST_APART * max(abs(above), abs(below)))
        for (_, below), (above, _) in pairwise(spans)
    )
