"""The lists of quantities in a certificate's results. Metadata and conditions hold no results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from ptcoord.problems import InputError
from ptcoord.sheets.formats.dcc import dsi
from ptcoord.sheets.formats.dcc.document import name_of
from ptcoord.sheets.formats.dcc.roles import StatedQuantity, Wanted, nominal_points, stated
from ptcoord.sheets.formats.dcc.unread import state_of
from ptcoord.sheets.formats.dcc.values import PLAIN, NumberPart, complex_parts
from ptcoord.sheets.limits import check_extent
from ptcoord.sheets.text import quoted

_MOST_SHARED = 30


@dataclass(frozen=True)
class QuantityList:
    """Quantities that are the columns of one table, and where in the certificate they stand."""

    name: str
    quantities: Sequence[StatedQuantity]
    result: Element
    context: tuple[str, ...]  # the names of its measurement and of its own list
    state: str  # such as "before adjustment"
    item: str  # the id of what was calibrated, where that is given
    part: NumberPart = PLAIN  # of its complex quantities

    @property
    def height(self) -> int:
        return max(len(form.values) for each in self.quantities for form in each.forms)


def lists_of(root: Element, wanted: Wanted) -> Iterator[QuantityList]:
    of_all = next(map(state_of, root.iterfind("{*}measurementResults")), "")
    for measurement in root.iterfind("{*}measurementResults/*"):
        title, state = name_of(measurement), state_of(measurement) or of_all
        for result in measurement.iterfind("{*}results/{*}result"):
            name, item = name_of(result), result.get("refId") or measurement.get("refId") or ""
            for holder, own_state in _holders(result, state):
                whole = QuantityList(name, (), result, (title, name_of(holder)), own_state, item)
                yield from _lists_in(holder, whole, wanted)


def _holders(result: Element, state: str) -> Iterator[tuple[Element, str]]:
    """A result's data and each list in it, with the state of the item."""
    waiting = [(each, state) for each in reversed(result.findall("{*}data"))]
    while waiting:
        holder, outer = waiting.pop()
        own = state_of(holder) or outer
        yield holder, own
        waiting += [(each, own) for each in reversed(holder.findall("{*}list"))]


def _lists_in(holder: Element, whole: QuantityList, wanted: Wanted) -> Iterator[QuantityList]:
    """The holder's lists. Complex numbers give a list for each part, with the real columns too."""
    elements = holder.findall("{*}quantity")
    complex_ = {each for each in elements if complex_parts([each])}
    parts = complex_parts(list(complex_))
    for part in (PLAIN, *parts):
        every = {
            e: stated(e, wanted, within=whole.name, part=part if e in complex_ else PLAIN)
            for e in elements
        }
        every = {element: each for element, each in every.items() if each.forms}
        for found in _split(every, holder, replace(whole, part=part), wanted):
            # Beside complex numbers, real ones without an uncertainty only say where those apply.
            if any(
                each.is_complex if part is not PLAIN else each.is_uncertain or not parts
                for each in found.quantities
            ):
                yield found


def _split(
    every: dict[Element, StatedQuantity], holder: Element, whole: QuantityList, wanted: Wanted
) -> Iterator[QuantityList]:
    """The holder's quantities as one list, or as one for each of several separate results."""
    shared = nominal_points([holder], wanted)

    def listing(name: str, elements: Sequence[Element]) -> QuantityList:
        quantities = [every[each] for each in elements]
        if all(each.role != "point" for each in quantities):
            quantities[:0] = [*nominal_points(elements, wanted), *shared][:1]
        state = next(filter(None, map(state_of, elements)), whole.state)
        return replace(whole, name=name, quantities=quantities, state=state)

    if _are_rows(list(every.values())):
        yield from (listing(whole.name, [each]) for each in every)
    elif apart := _separate_results(every):
        check_extent(1, len(every))
        others = [each for each in every if each not in apart]
        if min(len(apart), len(others)) > _MOST_SHARED:  # each result repeats all the others
            raise InputError(
                f"The list {quoted(whole.name)} has more than the limit of {_MOST_SHARED} results "
                "beside as many other quantities."
            )
        yield from (listing(every[each].name, [*others, each]) for each in apart)
    elif every:
        yield listing(whole.name, list(every))


def _are_rows(quantities: Sequence[StatedQuantity]) -> bool:
    """Whether a list only repeats one kind of single value, so that each is a row."""
    kinds = {(q.name, q.role, dsi.symbol(q.forms[0].unit)) for q in quantities}
    return len(kinds) == 1 and all(len(q.forms[0].values) == 1 for q in quantities)


def _separate_results(every: dict[Element, StatedQuantity]) -> list[Element]:
    """The quantities that are each a result, such as a mass and a volume, if there are several."""
    roles = {each.role for each in every.values()} - {"", "point"}
    if not roles <= {"indication"}:
        return []
    found = [
        element
        for element, each in every.items()
        if each.is_uncertain and (each.role in roles if roles else each.could_be_value)
    ]
    return found if len(found) > 1 else []
