"""The numbers of one quantity, from any of D-SI's elements for values.

A complex quantity is read one part at a time, since every result is a real number.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ptcoord.problems import InputError
from ptcoord.sheets.formats.dcc import covariances, dsi, univariate
from ptcoord.sheets.formats.dcc.document import entries_of, number_of, tag
from ptcoord.sheets.formats.dcc.figures import Figures, joined, scaled, spread
from ptcoord.sheets.grid import Cell
from ptcoord.sheets.limits import check_extent
from ptcoord.sheets.text import quoted


class NumberPart(NamedTuple):
    """A real number, or one of the two real numbers that make up a complex one."""

    name: str
    value_tag: str
    unit_tags: tuple[str, str] = ("unit", "listUnit")  # a value's own, and its list's
    place: int | None = None  # in a complex number's covariance matrix
    is_polar: bool = False


PLAIN = NumberPart("", "value")
_MAGNITUDE = NumberPart("magnitude", "valueMagnitude", place=0, is_polar=True)
_PARTS = (
    PLAIN,
    NumberPart("real part", "valueReal", place=0),
    NumberPart("imaginary part", "valueImag", place=1),
    _MAGNITUDE,
    NumberPart("phase", "valuePhase", ("unitPhase", "listUnitPhase"), place=1, is_polar=True),
)
_HOLDERS = {"real", "realList", "constant", "complex", "complexList"}


def complex_parts(quantities: Sequence[Element]) -> list[NumberPart]:
    """The parts in which these quantities give complex numbers; empty if all are real."""
    holders = (h for each in quantities for form in _forms(each) for h in _holders(form))
    tags = {tag(child) for holder in holders for item in _items(holder) for child in item}
    return [part for part in _PARTS[1:] if part.value_tag in tags]


def forms_of(quantity: Element, name: str, part: NumberPart, *, reading: bool) -> list[Figures]:
    """A quantity's numbers, once for each unit in which it gives them.

    `reading` tells a temperature from a difference, for a list that changes between K and °C.
    """
    forms = (joined(_runs(form, name, part), name, reading=reading) for form in _forms(quantity))
    return [each for each in forms if each.values]


def relative_uncertainty(quantity: Element, name: str, part: NumberPart) -> list[Cell]:
    """A quantity's relative uncertainties in per cent. A complex number's are its magnitude's."""
    form = quantity.find("{*}relativeUncertainty/*")
    if form is None or part not in (PLAIN, _MAGNITUDE):
        return []
    figures = joined(list(_listed(form, name, PLAIN)), name, reading=False)
    if (factor := dsi.factor_to(figures.unit, "%")) is None:
        raise InputError(
            f"The relative uncertainty of {quoted(name)} is in "
            f"{quoted(dsi.symbol(figures.unit))}, which is no pure number."
        )
    return scaled(figures.values, factor)


def _forms(quantity: Element) -> list[Element]:
    return [*quantity, *quantity.iterfind("{*}hybrid/*")]


def _holders(form: Element) -> Iterator[Element]:
    """The values and lists of values in one of D-SI's elements. Any other element has none."""
    waiting = [form]
    while waiting:
        element = waiting.pop()
        if tag(element) == "list":
            waiting += reversed(element)
        elif tag(element) in _HOLDERS:
            yield element


def _items(holder: Element) -> list[Element]:
    """The elements that have the values as their children."""
    return [each for each in holder if tag(each) in ("real", "complex")] or [holder]


def _runs(form: Element, name: str, part: NumberPart) -> list[Figures]:
    holders = list(_holders(form))
    items = (item for holder in holders for item in _items(holder))
    kinds = {next((p for p in _PARTS if entries_of(e, p.value_tag)), None) for e in items} - {None}
    if len(kinds) > 1:  # taking only some of the rows would move them to other points
        raise InputError(f"The list {quoted(name)} mixes real, Cartesian or polar numbers.")
    return [run for holder in holders for run in _listed(holder, name, part)]


def _listed(holder: Element, name: str, part: NumberPart) -> Iterator[Figures]:
    """The numbers of one value or list: in one run if they share a unit, or else one by one."""
    own_unit, list_unit = part.unit_tags
    shared_unit, shared = entries_of(holder, list_unit) or [""], univariate.statement_of(holder)
    shared_variances = covariances.bivariate_of(holder, part.place, name)
    remarks = (f"{quoted(name)} is complex, and its {part.name} is read.",) if part.name else ()
    runs: list[Figures] = []
    for item in _items(holder):
        values = list(map(number_of, entries_of(item, part.value_tag)))
        check_extent(len(values), 1)
        if not values:
            continue
        spelt = entries_of(item, own_unit) or shared_unit
        figures = univariate.with_uncertainties(
            Figures(values, spelt[0], remarks=remarks),
            univariate.statement_of(item) or shared,
            name,
        )
        own = [figures] if len(set(spelt)) == 1 else _one_by_one(figures, spelt, name)
        if variances := covariances.bivariate_of(item, part.place, name) or shared_variances:
            own = covariances.with_variances(own, variances, name)
        runs += own
    if runs and (matrix := covariances.multivariate_of(holder)):
        in_pairs = not holder.tag.endswith("XMLList")
        runs = covariances.with_multivariate(runs, matrix, part.place, name, in_pairs=in_pairs)
    yield from runs


def _one_by_one(figures: Figures, spelt: Sequence[str], name: str) -> list[Figures]:
    return [
        replace(
            figures,
            values=[figures.values[row]],
            unit=str(unit),
            uncertainties={symbol: [cells[row]] for symbol, cells in figures.uncertainties.items()},
        )
        for row, unit in enumerate(spread(spelt, len(figures.values), f"unit of {name}"))
    ]
