"""Joins the lists that are parts of one table, as when each weight of a set has its own result."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from ptcoord.sheets.formats.dcc import dsi
from ptcoord.sheets.formats.dcc.figures import Figures, joined, spread
from ptcoord.sheets.formats.dcc.lists import QuantityList
from ptcoord.sheets.formats.dcc.roles import StatedQuantity
from ptcoord.sheets.limits import check_extent
from ptcoord.sheets.text import tidy

_FIGURE = re.compile(r"\d[\d.,]*\s?(?:[°%]?[^\W\d]{1,2}\b)?[*•]*")  # "200 g*" in "Weight 200 g*"
_DIRECTION = re.compile(
    r"\(?\b(?:(?:up|down)(?:wards?)?|(?:in|de)creasing|(?:a|de)scending|rising|falling"
    r"|(?:auf|ab)wärts|steigend|fallend)\b\)?",
    re.IGNORECASE,
)
_MOST_KINDS = 30  # of unit

_Group = Sequence[QuantityList]


def joined_lists(lists: Iterable[QuantityList]) -> list[QuantityList]:
    """The lists, with those that continue one another made one.

    They must have the same columns, and names that differ at most in a figure or a direction.
    """
    lists, kinds = list(lists), _UnitKinds()
    rules: list[tuple[Callable[[QuantityList], Hashable], Callable[[_Group], bool]]] = [
        (lambda e: (e.height == 1, _names(e)), _are_rows),
        (lambda e: (e.height == 1, _without(_FIGURE, _names(e))), _are_numbered_rows),
        (lambda e: (e.height == 1, _without(_FIGURE, _own_names(e))), _are_single_points),
        (lambda e: (e.result, _without(_FIGURE, _names(e))), _have_own_points),
        (lambda e: _without(_DIRECTION, _names(e)), _go_both_ways),
    ]
    for key, belong_together in rules:
        groups = defaultdict(list)
        for each in lists:
            groups[kinds.columns_of(each), each.state, each.part, key(each)].append(each)
        becomes: dict[int, QuantityList | None] = {}
        for group in groups.values():
            if len(group) > 1 and belong_together(group):
                becomes |= dict.fromkeys(map(id, group)) | {id(group[0]): _as_one(group)}
        lists = [now for each in lists if (now := becomes.get(id(each), each))]
    return lists


class _UnitKinds:
    """Sorts units into those that convert to one another."""

    def __init__(self) -> None:
        self._kinds: dict[str, str] = {}
        self._symbols: list[str] = []

    def columns_of(self, own: QuantityList) -> Hashable:
        return tuple(
            (each.role, bool(each.relative), *(self._kind(form.unit) for form in each.forms))
            for each in own.quantities
        )

    def _kind(self, unit: str) -> str:
        if unit not in self._kinds:
            fitting = (each for each in self._symbols if dsi.spelling_for(unit, [each]))
            self._kinds[unit] = kind = next(fitting, dsi.symbol(unit))
            if kind not in self._symbols and len(self._symbols) < _MOST_KINDS:
                self._symbols.append(kind)
        return self._kinds[unit]


def _own_names(own: QuantityList) -> tuple[str, ...]:
    return own.name, *(each.name for each in own.quantities)


def _names(own: QuantityList) -> tuple[str, ...]:
    return *own.context, *_own_names(own)


def _without(words: re.Pattern[str], names: Iterable[str]) -> tuple[str, ...]:
    return tuple(tidy(words.sub(" ", each)).strip(" ,:-") for each in names)


def _places(own: QuantityList) -> set[Hashable]:
    """What tells a list's rows from another's: their points, or else standards, or the item."""
    for role, digits in (("point", 12), ("standard", 2)):
        for form in (each.forms[0] for each in own.quantities if each.role == role):
            numbers = (each for each in form.values if isinstance(each, Decimal))
            return {(f"{float(each):.{digits}g}", form.unit) for each in numbers}
    return {own.item} if own.item else set()


def _are_rows(group: _Group) -> bool:
    in_one_result = len({each.result for each in group}) == 1
    return group[0].height == 1 and (in_one_result or _count_places(group) > 1)


def _are_numbered_rows(group: _Group) -> bool:
    """Whether lists like "Point 1" are rows. "Sensor 1" and "Sensor 2" at one point are not."""
    count = _count_places(group)
    return _are_rows(group) and (count > 1 or (not count and len({*map(_own_names, group)}) == 1))


def _are_single_points(group: _Group) -> bool:
    return group[0].height == 1 and _have_own_points(group)


def _have_own_points(group: _Group) -> bool:
    """Whether each list has nominal points, reference values or an item that no other has."""
    counts = [len(_places(each)) for each in group]
    # Two long series at one set of points would differ in the last digits of some standard.
    are_exact = all(e.height == 1 or any(q.role == "point" for q in e.quantities) for e in group)
    return are_exact and all(counts) and sum(counts) == _count_places(group)


def _go_both_ways(group: _Group) -> bool:
    return len({*map(_names, group)}) == len(group) == 2


def _count_places(group: _Group) -> int:
    return len(set().union(*map(_places, group)))


def _as_one(group: _Group) -> QuantityList:
    first, heights = group[0], [each.height for each in group]
    check_extent(sum(heights), len(first.quantities))
    columns = zip(*(each.quantities for each in group), strict=True)
    contexts = zip(*(each.context for each in group), strict=True)
    return replace(
        first,
        name=_shared([each.name for each in group]) or first.name,
        context=tuple(map(_shared, contexts)),
        quantities=[_column(parts, heights) for parts in columns],
    )


def _shared(names: Sequence[str]) -> str:
    """What some names have in common; empty if they differ in more than figures or directions."""
    for each in (names, _without(_DIRECTION, names), _without(_FIGURE, names)):
        if len(set(each)) == 1:
            return each[0]
    return ""


def _column(parts: Sequence[StatedQuantity], heights: Sequence[int]) -> StatedQuantity:
    first, name = parts[0], _shared([each.name for each in parts]) or parts[0].name
    sized = list(zip(parts, heights, strict=True))
    forms = zip(*([_filled(f, n, name) for f in part.forms] for part, n in sized), strict=True)
    return replace(
        first,
        name=name,
        forms=[joined(each, name, reading=not first.is_derived) for each in forms],
        relative=[c for part, n in sized if part.relative for c in spread(part.relative, n, name)],
    )


def _filled(form: Figures, height: int, name: str) -> Figures:
    stated = {key: spread(cells, height, name) for key, cells in form.uncertainties.items()}
    return replace(form, values=spread(form.values, height, name), uncertainties=stated)
