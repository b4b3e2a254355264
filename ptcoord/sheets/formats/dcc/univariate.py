"""The uncertainty that D-SI states for a real number, as U with k, or as u."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from xml.etree.ElementTree import Element

from ptcoord import units
from ptcoord.sheets.formats.dcc.document import entries_of, number_of, tag
from ptcoord.sheets.formats.dcc.figures import Figures, spread
from ptcoord.sheets.grid import Cell
from ptcoord.sheets.text import quoted

_STATEMENTS = {
    "expandedUnc", "coverageInterval", "listUnivariateUnc",
    "measurementUncertaintyUnivariate", "listMeasurementUncertaintyUnivariate",
    "measurementUncertaintyUnivaraite",  # as D-SI 2.2.1 spells it for a value within a list
}  # fmt: skip
_SYMBOLS = {
    "uncertainty": "U", "valueExpandedMU": "U", "coverageFactor": "k",
    "standardUnc": "u", "valueStandardMU": "u",
    "coverageProbability": "p", "intervalMin": "low", "intervalMax": "high",
}  # fmt: skip
_ABOUT_95 = (Decimal("0.94"), Decimal("0.96"))
_LOPSIDED = Decimal("0.05")  # the share of its half-width by which rounding may shift an interval
_DIGITS_OF_K = 6


@dataclass(frozen=True)
class UncertaintyStatement:
    entries: Mapping[str, list[str]]  # by their symbols
    has_rival: bool = False  # a list may have both the deprecated element and its successor


def statement_of(holder: Element) -> UncertaintyStatement | None:
    """What a value or list itself says of its uncertainty."""
    if tag(holder) == "constant":  # its element `uncertainty` is a standard deviation
        stated = entries_of(holder, "valueStandardMU") or entries_of(holder, "uncertainty")
        return UncertaintyStatement({"u": stated}) if stated else None
    found = [child for child in holder if tag(child) in _STATEMENTS]
    if tag(holder) == "real" and entries_of(holder, "uncertainty"):
        found = [holder]  # D-SI 1.0 has no element around an expanded uncertainty
    entries = {
        _SYMBOLS[tag(each)]: own
        for statement in found[:1]
        for each in statement.iter()
        if tag(each) in _SYMBOLS and (own := (each.text or "").split())
    }
    return UncertaintyStatement(entries, has_rival=len(found) > 1) if entries else None


def with_uncertainties(
    figures: Figures, statement: UncertaintyStatement | None, name: str
) -> Figures:
    """The figures with the stated uncertainties, and with remarks on what is not used."""
    if statement is None:
        return figures
    height = len(figures.values)
    columns = {
        symbol: spread(list(map(number_of, entries)), height, f"{symbol} of {name}")
        for symbol, entries in statement.entries.items()
    }
    if "low" in columns and "u" in columns:
        columns |= _expanded_by_interval(figures.values, columns)
    remarks = list(_remarks(figures.values, columns, name))
    if statement.has_rival:
        remarks.append(f"Of two uncertainties given for {quoted(name)}, the first is read.")
    # A column that is all NaN states nothing.
    stated = {each: columns[each] for each in "Uku" if set(columns.get(each, ())) - {""}}
    if "U" not in stated:
        stated.pop("k", None)
    return replace(figures, uncertainties=stated, remarks=(*figures.remarks, *remarks))


def _expanded_by_interval(
    values: list[Cell], columns: Mapping[str, list[Cell]]
) -> dict[str, list[Cell]]:
    """U and k for each value that lies in the middle of a 95 % interval, and blanks for others."""
    blank: list[Cell] = [""] * len(values)
    expanded, factors = list(blank), list(blank)
    others = (columns.get(each, blank) for each in ("u", "low", "high", "p"))
    for row, cells in enumerate(zip(values, *others, strict=True)):
        match cells:
            case Decimal() as x, Decimal() as u, Decimal() as low, Decimal() as high, p:
                half = (high - low) / 2
                if u > 0 and _is_about_95(p) and abs(low + half - x) < _LOPSIDED * half:
                    expanded[row], factors[row] = half, units.rounded(half / u, _DIGITS_OF_K)
    return {"U": expanded, "k": factors}


def _is_about_95(probability: Cell) -> bool:
    return isinstance(probability, Decimal) and _ABOUT_95[0] <= probability <= _ABOUT_95[1]


def _remarks(values: list[Cell], columns: Mapping[str, list[Cell]], name: str) -> Iterator[str]:
    expanded = columns.get("U", [])
    if "low" in columns:
        if set(expanded) - {""}:
            yield f"The U of {quoted(name)} is half the width of its coverage interval."
        if any(x != "" and U == "" for x, U in zip(values, expanded, strict=False)):
            yield (
                f"A coverage interval of {quoted(name)} is not centred on its value, or is not for "
                "95 %. Its standard uncertainty is read, and its ends are not used."
            )
    elif expanded:
        factors = columns.get("k", [""] * len(expanded))
        if any(U != "" and k == "" for U, k in zip(expanded, factors, strict=True)):
            yield f"The certificate gives no coverage factor for {quoted(name)}, so it counts as 2."
        stated = (each for each in columns.get("p", ()) if isinstance(each, Decimal))
        if (odd := next((each for each in stated if not _is_about_95(each)), None)) is not None:
            yield f"The U of {quoted(name)} has a coverage probability of {odd}, not 0.95."
