"""What a wide table's figures show of a column: that it sums, averages or counts, if it does."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

from ptcoord.sheets.layouts.arrangement import SheetColumn
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.words import series_of
from ptcoord.sheets.replicates import rough_figure
from ptcoord.sheets.text import listed, quoted

_ROWS = 30  # that are looked at
_MOST_PARTS = 30  # of a subtotal
_LAST_COLUMNS = 3  # that could be a total of more
_FEWEST_ROWS = 3  # that must agree, since one or two can by chance
_BY_CHANCE = Decimal("0.03")  # a generous bound on the chance that unrelated figures agree so well
_LARGEST_COUNT = 30

_Figures = list[Decimal | None]


class ColumnFigures:
    """Compares a column with `results`, the columns that it could be worked out from."""

    def __init__(self, results: Sequence[SheetColumn], sheet: HeadedSheet) -> None:
        self._results, self._lines = results, sheet.lines[:_ROWS]
        self._series = Counter(filter(None, map(series_of, {each.group for each in results})))
        self._figures: dict[int, _Figures] = {}

    def evidence_on(self, column: SheetColumn) -> str:
        """Why a column seems to hold no results, as the rest of a sentence; otherwise blank."""
        if column.replicate:
            return ""
        own = [each for each in self._of(column) if each is not None]
        if len(own) > _FEWEST_ROWS and own == [*range(1, len(own) + 1)]:
            return "numbers the rows"
        if column.labels[-1] in ("N", "NO") and not column.unit and self._are_counts(own):
            return "holds small whole numbers, as a count does"
        if len(own) < _FEWEST_ROWS or self._series[series_of(column.group)] > 1:
            return ""
        place = Decimal(1).scaleb(min(int(each.as_tuple().exponent) for each in own))
        for parts in self._runs(column):
            for what in ("sum", "mean"):
                if self._follows(column, parts, place, is_mean=what == "mean"):
                    return f"is the {what} of {listed(quoted(each.group) for each in parts)}"
        return ""

    def _of(self, column: SheetColumn) -> _Figures:
        if (at := column.position) not in self._figures:
            self._figures[at] = [rough_figure(line.cell(at)) for line in self._lines]
        return self._figures[at]

    def _are_counts(self, own: Sequence[Decimal]) -> bool:
        """Whether figures are small whole numbers, unlike those of the other columns."""
        others = (figure for each in self._results for figure in self._of(each) if figure)
        is_whole = all(0 < each <= _LARGEST_COUNT and each == int(each) for each in own)
        return bool(own) and is_whole and any(each != each.to_integral() for each in others)

    def _runs(self, column: SheetColumn) -> Iterator[Sequence[SheetColumn]]:
        """The columns that this one could sum up: those just before it, or all that follow."""
        before = [each for each in self._results if each.position < column.position]
        yield from (before[-count:] for count in range(2, min(len(before), _MOST_PARTS) + 1))
        if len(before) > _MOST_PARTS and len(self._results) - len(before) < _LAST_COLUMNS:
            yield before
        after = [each for each in self._results if each.position > column.position]
        if len(after) > 1 and not before:
            yield after

    def _follows(
        self, column: SheetColumn, parts: Sequence[SheetColumn], place: Decimal, *, is_mean: bool
    ) -> bool:
        """Whether a column is the parts' sum or mean to its last `place`, but for one slip."""
        telling, slips, chance = 0, 0, Decimal(1)
        for row, stated in enumerate(self._of(column)):
            figures = [each for part in parts if (each := self._of(part)[row]) is not None]
            if stated is None or len(figures) < 2:
                continue
            rounding = max(place, abs(stated).scaleb(-12))
            worked = sum(figures, Decimal(0)) / (len(figures) if is_mean else 1)
            if abs(worked - stated) > (rounding / 2 if is_mean else rounding):
                if (slips := slips + 1) > 1:
                    return False
                chance *= len(self._lines)
            elif is_mean:  # figures that agree anyway tell nothing
                if (spread := max(figures) - min(figures)) > 4 * rounding:
                    telling, chance = telling + 1, chance * 2 * rounding / spread
            elif abs(stated) > 10 * rounding and sorted(map(abs, figures))[-2] > rounding:
                telling, chance = telling + 1, chance * 2 * rounding / abs(stated)
        # Among many columns, some run of them fits some other by chance.
        count = len(self._results)
        tries = count if len(parts) >= count - 1 else count * _MOST_PARTS * min(count, _MOST_PARTS)
        return telling >= _FEWEST_ROWS + 2 * slips and chance * tries < _BY_CHANCE
