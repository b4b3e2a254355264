"""Rows that would be averaged or compared, although a column that is not used tells them apart."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from itertools import chain, pairwise, product
from statistics import median

from ptcoord.problems import Problem
from ptcoord.sheets.doubts import column_in_words, subject_among
from ptcoord.sheets.grid import RawLine, column_letters
from ptcoord.sheets.layouts.arrangement import MEASURED
from ptcoord.sheets.replicates import MOST_APART, rough_figure
from ptcoord.sheets.selection import NO_BEARING, Selection, use_key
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
        subject = subject_among(heading, headings)
        if use_key(subject) not in asked and (cause := rows.cause(heading)):
            message = f"{column_in_words(heading)} {cause} It may name a measurand or a point."
            doubt = Problem(message, row=header_row, column=column_letters(heading.position))
            selection.ask(subject, doubt, leave=NO_BEARING)


class _Rows:
    def __init__(self, headings: Sequence[ColumnHeading], lines: Sequence[RawLine]) -> None:
        def positions(*roles: str) -> list[int]:
            return [each.position for each in headings if each.column in roles]

        self._lines, self._results = lines, positions(*MEASURED)
        self._place, self._owner = positions("loop", "measurand", "point"), positions("lab", "item")
        self._uncertainties = positions("U", "u")
        self._has_repeats = bool(positions("replicate", "run"))

    def cause(self, heading: ColumnHeading) -> str:
        """Why a column cannot just be left out, as the rest of a sentence; "" if it can."""
        at, is_telling = heading.position, _WHAT_WAS_MEASURED.fullmatch(name_key(heading.text))
        if self._has_repeats:
            labels = self._differing(at, [*self._place, *self._owner])
            if labels and (is_telling or self._parts_repeats(at)):
                return f"differs between repeats that would be averaged ({labels})."
        if is_telling and self._owner and self._parts_laboratories(at):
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

    def _parts_repeats(self, at: int) -> bool:
        """Whether the labels that one laboratory has at a place mostly lie far apart.

        A label with a single figure, such as a time or a remark, shows nothing.
        """
        compared = []
        for group in self._groups(at, self._place):
            by_owner = defaultdict(set)
            for label, lines in group.items():
                for line in lines if len(lines) > 1 else ():
                    by_owner[tuple(map(line.cell, self._owner))].add(label)
            for labels in set(map(frozenset, by_owner.values())):
                compared.append([group[label] for label in labels])
        return self._are_mostly_apart(compared)

    def _parts_laboratories(self, at: int) -> bool:
        return self._are_mostly_apart(own.values() for own in self._groups(at, self._place))

    def _are_mostly_apart(self, compared: Iterable[Collection[list[RawLine]]]) -> bool:
        verdicts = []
        for group, result in product(compared, self._results):
            beside = min((at for at in self._uncertainties if at > result), default=None)
            clusters = [own for lines in group if (own := _figures(lines, result))]
            if len(clusters) > 1:
                stated = [] if beside is None else _figures(chain(*group), beside)
                verdicts.append(_are_apart(clusters, median(stated) if stated else Decimal(0)))
        return any(verdicts) and 2 * sum(verdicts) >= len(verdicts)


def _figures(lines: Iterable[RawLine], position: int) -> list[Decimal]:
    figures = (rough_figure(line.cell(position)) for line in lines)
    return sorted(each for each in figures if each is not None)


def _are_apart(clusters: Sequence[list[Decimal]], uncertainty: Decimal) -> bool:
    """Whether a gap between sorted clusters is large for their size, scatter and uncertainty."""
    # Between the quartiles, so that one laboratory's blunder hides nothing.
    spans = sorted((own[len(own) // 4], own[-1 - len(own) // 4]) for own in clusters)
    step = Decimal(1).scaleb(min(int(e.as_tuple().exponent) for own in clusters for e in own))
    # Figures that scatter about zero, as errors do, are far apart for their size by chance.
    if any(max(high - low, step) > MOST_APART * min(abs(low), abs(high)) for low, high in spans):
        return False
    least = max(_CLEAR_GAP * max(step, *(high - low for low, high in spans)), 2 * uncertainty)
    return any(
        above - below > max(least, MOST_APART * max(abs(above), abs(below)))
        for (_, below), (above, _) in pairwise(spans)
    )
