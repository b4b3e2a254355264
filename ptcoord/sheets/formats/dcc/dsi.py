r"""Units as D-SI spells them, such as \kilogram\metre\tothe{-3}, turned into symbols."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ptcoord import units

_PREFIXES = {
    "quecto": "q", "ronto": "r", "yocto": "y", "zepto": "z", "atto": "a", "femto": "f",
    "pico": "p", "nano": "n", "micro": "μ", "milli": "m", "centi": "c", "deci": "d", "deca": "da",
    "hecto": "h", "kilo": "k", "mega": "M", "giga": "G", "tera": "T", "peta": "P", "exa": "E",
    "zetta": "Z", "yotta": "Y", "ronna": "R", "quetta": "Q",
}  # fmt: skip
_TAKING_PREFIXES = {
    "metre": "m", "gram": "g", "second": "s", "ampere": "A", "kelvin": "K", "mole": "mol",
    "candela": "cd", "radian": "rad", "steradian": "sr", "hertz": "Hz", "newton": "N",
    "pascal": "Pa", "joule": "J", "watt": "W", "coulomb": "C", "volt": "V", "farad": "F",
    "ohm": "Ω", "siemens": "S", "weber": "Wb", "tesla": "T", "henry": "H", "lumen": "lm",
    "lux": "lx", "becquerel": "Bq", "gray": "Gy", "sievert": "Sv", "katal": "kat", "litre": "L",
    "bar": "bar", "electronvolt": "eV", "dalton": "Da", "degreecelsius": "°C",
    "meter": "m", "liter": "L",
}  # fmt: skip
# With a prefix, some of these would spell another unit: a femtotonne is no foot.
_SYMBOLS = _TAKING_PREFIXES | {
    "kilogram": "kg", "one": "1", "percent": "%", "ppm": "ppm", "minute": "min", "hour": "h",
    "day": "d", "degree": "°", "arcminute": "′", "arcsecond": "″", "tonne": "t", "hectare": "ha",
    "angstrom": "Å", "mmhg": "mmHg", "decibel": "dB", "neper": "Np", "knot": "kn",
    "astronomicalunit": "au",
}  # fmt: skip
# By the powers of kg, m, s and A. Where units share them, the caller's unit decides.
_DERIVED: dict[tuple[int, ...], tuple[str, ...]] = {
    (1, 1, -2, 0): ("N",), (1, -1, -2, 0): ("Pa",), (1, 2, -2, 0): ("J", "N·m"),
    (1, 2, -3, 0): ("W",), (0, 0, 1, 1): ("C",), (1, 2, -3, -1): ("V",), (-1, -2, 4, 2): ("F",),
    (1, 2, -3, -2): ("Ω",), (-1, -2, 3, 2): ("S",), (1, 2, -2, -1): ("Wb",), (1, 0, -2, -1): ("T",),
    (1, 2, -2, -2): ("H",), (0, 0, -1, 0): ("1/s", "Hz", "Bq"),
    (-1, 0, -1, 0): ("1/(kg·s)", "Bq/kg"), (0, -3, -1, 0): ("1/(m³·s)", "Bq/m³"),
    (0, 2, -2, 0): ("m²/s²", "Gy", "Sv"), (0, 2, -3, 0): ("m²/s³", "Gy/s", "Sv/s"),
}  # fmt: skip
_BASES = ("kg", "m", "s", "A")
_FACTOR = re.compile(
    rf"(?P<per>\\per(?=\\))?(?:\\(?P<prefix>{'|'.join(_PREFIXES)})(?=\\))?\\(?P<name>[a-z]+)"
    r"(?:\\tothe\{(?P<power>[-+]?\d{1,2}(?:\.5)?)\})?"
)
_LONGEST = 200
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

_Factors = tuple[tuple[str, Decimal], ...]


class Spelling(NamedTuple):
    """A unit's symbol, and the factor by which the figures are multiplied to be in it."""

    symbol: str
    factor: Decimal = Decimal(1)


@lru_cache(maxsize=256)
def symbol(unit: str) -> str:
    r"""A unit's symbol. One that is not understood stays as it is, and so converts to nothing.

    >>> symbol(r"\milli\kelvin"), symbol(r"\kilogram\metre\tothe{-1}\second\tothe{-2}")
    ('mK', 'Pa')
    >>> symbol(r"\joule\per\kilogram\kelvin"), symbol("|°F")
    ('J/(kg·K)', '°F')
    """
    return _symbols(unit)[0]


def spelling_for(unit: str, wanted: Sequence[str]) -> Spelling | None:
    r"""A unit in a form that converts to one of those wanted; None if it has no such form.

    >>> spelling_for(r"\one", ["%"])
    Spelling(symbol='%', factor=Decimal('1E+2'))
    """
    symbols = _symbols(unit)
    for target in wanted:
        for each in symbols:
            if units.interval_factor(each, target) is not None:
                return Spelling(each)
        if factor := _between_ratios(symbols[0], target):
            return Spelling(target, factor.normalize())
    return None


def factor_to(unit: str, target: str) -> Decimal | None:
    """The factor that puts a difference in this unit into `target`; None if they are unrelated."""
    if (spelling := spelling_for(unit, [target])) is None:
        return None
    return spelling.factor * (units.interval_factor(spelling.symbol, target) or 1)


def root_of(unit: str) -> str:
    """The symbol of the unit whose square this is, as of a variance; "" if it is not understood."""
    if (factors := _factors(unit)) is None:
        return ""
    return _product(tuple((name, power / 2) for name, power in _net(factors).items()))


def _between_ratios(source: str, target: str) -> Decimal | None:
    """The factor between two pure numbers, where `units` has none because people type them loosely.

    A % or ppm still does not become a content such as mg/kg, of which it could be a share.
    """
    ours, theirs = _as_ratio(source), _as_ratio(target)
    if ours is None or theirs is None or (theirs.of and source != "1"):
        return None
    return ours.size / theirs.size


def _as_ratio(unit: str) -> units.Ratio | None:
    if unit == "1":
        return units.Ratio(Decimal(1))
    return units.Ratio(Decimal("0.01")) if units.is_percent_scale(unit) else units.ratio_of(unit)


def _symbols(unit: str) -> tuple[str, ...]:
    """The symbols that a unit could have. The first is the one to show if nothing decides."""
    factors = _factors(unit)
    if factors is None:
        return (unit.removeprefix("|")[:_LONGEST],)
    powers = _net(factors)
    if len(factors) > 2 and not powers:
        return ("1",)
    if powers.keys() <= set(_BASES) and all(power % 1 == 0 for power in powers.values()):
        return _DERIVED.get(tuple(int(powers.get(b, 0)) for b in _BASES), (_product(factors),))
    return (_product(factors),)


def _net(factors: _Factors) -> dict[str, Decimal]:
    powers: dict[str, Decimal] = defaultdict(Decimal)
    for name, power in factors:
        powers[name] += power
    return {name: power for name, power in powers.items() if power}


def _factors(unit: str) -> _Factors | None:
    r"""Each factor's symbol and power. Everything after \per is in the denominator."""
    text, factors, sign, at = "".join(unit.lower().split()), [], 1, 0
    while at < len(text) <= _LONGEST:
        found = _FACTOR.match(text, at)
        if not found or found["name"] not in (_TAKING_PREFIXES if found["prefix"] else _SYMBOLS):
            return None
        sign, at = -1 if found["per"] else sign, found.end()
        name = _PREFIXES.get(found["prefix"], "") + _SYMBOLS[found["name"]]
        if name != "1":
            factors.append((name, sign * Decimal(found["power"] or 1)))
    return tuple(factors) if at else None


def _product(factors: _Factors) -> str:
    above = "·".join(_raised(name, power) for name, power in factors if power > 0) or "1"
    below = [_raised(name, -power) for name, power in factors if power < 0]
    if not below:
        return above
    return f"{above}/{below[0]}" if len(below) == 1 else f"{above}/({'·'.join(below)})"


def _raised(name: str, power: Decimal) -> str:
    if power % 1:
        return f"{name}^{power}"
    return name if power == 1 else name + str(int(power)).translate(_RAISED)
