"""Which column of a result sheet each of a certificate's quantities is, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from xml.etree.ElementTree import Element

from ptcoord import units
from ptcoord.sheets.columns import Column
from ptcoord.sheets.formats.dcc import dsi
from ptcoord.sheets.formats.dcc.document import name_of, names_of
from ptcoord.sheets.formats.dcc.figures import Figures
from ptcoord.sheets.formats.dcc.values import PLAIN, NumberPart, forms_of, relative_uncertainty
from ptcoord.sheets.grid import Cell
from ptcoord.sheets.text import name_key

RESULTS = ("error", "correction", "value", "resistance", "indication")
"""The roles that can be the result, in the order in which their uncertainty is the result's."""

_BY_REFERENCE_TYPE = {
    "basic_nominalValue": "point",
    "basic_calibrationValue": "point",
    "basic_referenceValue": "standard",
    "basic_measuredValue": "indication",
    "basic_measurementError": "error",
}
_BY_NAME = {
    "point": ("point", "nominal", "nominal value", "calibration point", "nennwert"),
    "standard": ("standard", "reference value", "referenzwert", "bezugswert"),
    "indication": ("indication", "measured value", "indicated value", "messwert", "anzeige"),
    "error": ("error", "measurement error", "error of indication", "messabweichung"),
    "correction": ("correction", "korrektion"),
}
# Such a quantity is no plain value, and its sign or kind would be a guess.
_NO_VALUE = re.compile(
    r"deviat|differ|error|correct|offset|drift|uncert|toleran|limit|abweich|korrekt|unsicher|[Δδ]"
)
# 1.000 could be a thousand, so it does not match.
_WRITTEN = re.compile(r"(?P<number>0[.,]\d{1,9}|\d{1,9}([.,]\d\d?)?)\s*(?P<unit>[^\s\d.,]{1,8})")


@dataclass(frozen=True)
class StatedQuantity:
    """One `dcc:quantity`. Its `role` is blank where the certificate does not say what it is."""

    name: str
    role: str
    forms: list[Figures]  # one for each unit that it is given in
    relative: list[Cell]  # uncertainties, in per cent
    is_derived: bool = False  # named or typed like a difference, a limit or an uncertainty
    is_complex: bool = False  # so that its forms hold one of its parts

    @property
    def is_uncertain(self) -> bool:
        return any(form.is_uncertain for form in self.forms) or bool(self.relative)

    @property
    def could_be_value(self) -> bool:
        return not self.role and not self.is_derived

    @property
    def is_an_uncertainty(self) -> bool:
        """Whether its values are uncertainties, given as a column of their own."""
        return not self.role and "uncertainty" in name_key(self.name).split()

    def is_in(self, unit: str) -> bool:
        """Whether it is in a multiple of this everyday unit."""
        return any(units.multiple_factor(dsi.symbol(form.unit), unit) for form in self.forms)


class Wanted:
    """What the caller's columns ask of a certificate."""

    def __init__(self, columns: Sequence[Column], preferred_units: Sequence[str] = ()) -> None:
        self._columns = {column.name: column for column in columns}
        self._preferred = [unit for unit in preferred_units if unit]
        value = self._columns.get("value")
        self.plain_values = not value or value.reading or "measured value" in value.aliases

    def has(self, name: str) -> bool:
        return name in self._columns

    def takes(self, role: str) -> bool:
        """Whether a quantity in this role can be the caller's result."""
        if role in ("error", "correction"):
            return self.has("value") and role in self._columns["value"].aliases
        return role in RESULTS and self.has(role)

    def heading(self, quantity: StatedQuantity, *, has_uncertainty: bool) -> str:
        """A quantity's heading. An unlabelled one must not become the result by a word in its name.

        It keeps its name where that is a further column's, such as a condition's, or where it is
        an uncertainty and the result has no other.
        """
        key = name_key(quantity.name)
        others = (c for c in self._columns.values() if c.name not in ("value", "lab", "measurand"))
        is_further = any(key in map(name_key, (c.name, *c.aliases)) for c in others)
        is_wanted = not has_uncertainty if quantity.is_an_uncertainty else is_further
        keeps_name = is_wanted or not self._columns
        return quantity.role or (quantity.name if keeps_name else f"unlabelled {quantity.name}")

    def units(self, role: str) -> list[str]:
        """The units that a role's figures will be converted to; empty if any will do."""
        if not self._columns:
            return self._preferred
        column = self._columns.get("value" if role in ("error", "correction") else role)
        return [unit for unit in (column.unit, *column.later_units) if unit] if column else []

    def spelling(self, role: str, unit: str) -> dsi.Spelling | None:
        """A certificate's unit in the form for a role's column; None if that cannot take it."""
        if not (wanted := self.units(role)):
            return dsi.Spelling(dsi.symbol(unit))
        found = dsi.spelling_for(unit, wanted)
        ratio = found and dsi.symbol(unit) == "1" and units.ratio_of(found.symbol)
        # Beside a content such as mg/kg, an error that is a pure number could be a relative one.
        return None if role in ("error", "correction") and ratio and ratio.is_content else found


def stated(
    quantity: Element, wanted: Wanted, role: str = "", *, within: str = "", part: NumberPart = PLAIN
) -> StatedQuantity:
    """A quantity as the certificate states it. `within` is the name of its result."""
    role = role or role_of(quantity)
    label = (quantity.findtext("{*}real/{*}label") or "").strip()
    name = name_of(quantity) or role or label or _unnamed(quantity, within)
    words = role or f"{name} {quantity.get('refType', '')}"
    is_derived = bool(_NO_VALUE.search(words.lower()))
    forms = forms_of(quantity, name, part, reading=not is_derived)
    if part.is_polar and role in ("error", "correction"):
        role = ""  # the magnitude of an error is not the error of the magnitude
    if role == "point" and not forms:
        forms = _nominal_in_words(quantity, wanted)
    relative = relative_uncertainty(quantity, name, part)
    return StatedQuantity(name, role, forms, relative, is_derived, is_complex=part is not PLAIN)


def _unnamed(quantity: Element, within: str) -> str:
    """What to call a quantity with no name: by its result's, unless it is something beside that."""
    kind = quantity.get("refType", "")
    if _NO_VALUE.search(kind.lower()):
        return kind
    is_text = quantity.find("{*}noQuantity") is not None
    return (is_text and quantity.get("id")) or within or "quantity"


def _nominal_in_words(quantity: Element, wanted: Wanted) -> list[Figures]:
    """A nominal that is written as text, such as "1 kg", if it is in a unit of the points."""
    found = _WRITTEN.fullmatch((quantity.findtext("{*}noQuantity/{*}content") or "").strip())
    if not (found and wanted.units("point") and wanted.spelling("point", found["unit"])):
        return []
    return [Figures([Decimal(found["number"].replace(",", "."))], found["unit"])]


def nominal_points(holders: Sequence[Element], wanted: Wanted) -> list[StatedQuantity]:
    """The nominal points that these quantities or lists keep in their metadata."""
    every = [
        stated(nested, wanted, "point")
        for holder in holders
        for about in holder.iterfind("{*}measurementMetaData/{*}metaData")
        for nested in about.iterfind("{*}data/{*}quantity")
        if "point" in (role_of(about), role_of(nested))
    ]
    return [each for each in every if each.forms]


def role_of(element: Element) -> str:
    """The role that an element's type or name gives it; empty if neither does."""
    kinds = [*element.get("refType", "").split(), element.get("id", "")]
    by_type = (_BY_REFERENCE_TYPE[kind] for kind in kinds if kind in _BY_REFERENCE_TYPE)
    names = set(map(name_key, names_of(element)))
    by_name = (role for role, own in _BY_NAME.items() if names.intersection(own))
    return next(by_type, "") or next(by_name, "")


def with_roles(quantities: Sequence[StatedQuantity], wanted: Wanted) -> list[StatedQuantity]:
    """The quantities, with what was measured taken for a value, a resistance or an indication."""
    roles = {each.role for each in quantities}
    in_degrees = any(q.role in ("standard", "point") and q.is_in("K") for q in quantities)
    only = _only_candidate(quantities) if roles.isdisjoint(RESULTS) else None

    def settled(quantity: StatedQuantity) -> str:
        if quantity.role != "indication" and quantity is not only:
            return quantity.role
        if in_degrees and quantity.is_in("Ω"):
            return "value" if wanted.plain_values and wanted.has("value") else "resistance"
        # Beside a standard, a reading is no result until the two are compared.
        return "value" if wanted.plain_values and "standard" not in roles else quantity.role

    return [replace(each, role=settled(each)) for each in quantities]


def _only_candidate(quantities: Sequence[StatedQuantity]) -> StatedQuantity | None:
    """The one unlabelled quantity that must be the result: the only one, or only uncertain one."""
    unlabelled = [each for each in quantities if not each.role]
    candidates = [each for each in unlabelled if each.is_uncertain] or unlabelled
    return candidates[0] if len(candidates) == 1 and candidates[0].could_be_value else None
