"""Conversion between units. Units are free text, so an unknown one equals only itself.

A table answers for multiples of everyday units and for ratios. Pint is loaded only for the rest.
"""

from decimal import Context, Decimal

from ptcoord.units import _pint
from ptcoord.units.multiples import BASES, ice_point, in_base, multiple_factor, normalise
from ptcoord.units.ratios import Ratio, is_percent_scale, ratio_factor, ratio_of

__all__ = [
    "Ratio",
    "convert_interval",
    "convert_reading",
    "interval_factor",
    "is_known",
    "is_multiple",
    "is_percent_scale",
    "is_step_of_level",
    "multiple_factor",
    "normalise",
    "ratio_of",
    "rounded",
]

_PASCALS = {"Pa": Decimal(1), "bar": Decimal("1e5")}
_FACTOR_DIGITS = 24  # Pint's last digits are noise: its inch is not exactly 25.4 mm
_FIGURE_DIGITS = 15


def interval_factor(source: str, target: str) -> Decimal | None:
    """The factor that converts a difference or an uncertainty between units; None if unrelated.

    >>> interval_factor("mK", "°C"), interval_factor("Ω", "°C")
    (Decimal('0.001'), None)
    """
    if (factor := multiple_factor(source, target)) is not None:
        return factor
    ours, theirs = ratio_of(source), ratio_of(target)
    if ours or theirs:
        return ratio_factor(ours, theirs) if ours and theirs else None
    (source_base, source_size), (target_base, target_size) = in_base(source), in_base(target)
    bases = {source_base, target_base}
    if bases == _PASCALS.keys():
        return source_size * _PASCALS[source_base] / (target_size * _PASCALS[target_base])
    if bases <= BASES or bases & {"", "1", "K"} or any(map(is_percent_scale, bases)):
        return None
    one, other = _pint.measure(source), _pint.measure(target)
    if one is None or other is None or one.kind != other.kind:
        return None
    return _shortest(rounded(one.size / other.size, _FACTOR_DIGITS))


def convert_interval(value: Decimal, source: str, target: str) -> Decimal | None:
    """Convert a difference or an uncertainty between units; None if they are unrelated.

    >>> convert_interval(Decimal("0.02"), "µm", "mm")
    Decimal('0.00002')
    """
    if (factor := interval_factor(source, target)) is None:
        return None
    is_exact = len(factor.as_tuple().digits) < _FIGURE_DIGITS
    return value * factor if is_exact else rounded(value * factor, _FIGURE_DIGITS)


def convert_reading(value: Decimal, source: str, target: str) -> Decimal | None:
    """Convert a reading between units, allowing for the zeros of °C, °F and K; None if unrelated.

    >>> float(convert_reading(Decimal(-40), "°F", "°C"))
    -40.0
    >>> convert_reading(Decimal("373.15"), "K", "°C")
    Decimal('100.00')
    """
    factor = interval_factor(source, target)
    if factor is None:
        return None
    source_zero, target_zero = ice_point(source), ice_point(target)
    if source_zero == target_zero == 0:
        return convert_interval(value, source, target)
    converted = (value - source_zero) * factor + target_zero
    # Ninths do not end in decimal: drop the last digits, so that 212 °F is exactly 100 °C.
    if len(converted.as_tuple().digits) < 24 or converted.adjusted() > 8:  # no room for 18 places
        return converted
    return round(converted, 18).normalize()


def is_step_of_level(step: str, level: str) -> bool:
    """Whether `step` is the unit of an uncertainty of `level`, though no level converts to it.

    >>> is_step_of_level("dB", "dBm"), is_step_of_level("dBm", "dB")
    (True, False)
    """
    return step == "dB" and level.startswith("dB") and "/" not in level


def is_known(unit: str) -> bool:
    """Whether some text is a unit that can be converted. It may load Pint."""
    return is_multiple(unit) or bool(ratio_of(unit) or _pint.measure(unit))


def is_multiple(unit: str) -> bool:
    """Whether some text is an everyday unit, or a multiple of one. It never loads Pint."""
    return in_base(unit)[0] in BASES


def rounded(number: Decimal, digits: int) -> Decimal:
    """A number with at most so many significant digits. A shorter one keeps the digits it has.

    >>> rounded(Decimal(2) / 3, 3), rounded(Decimal("0.50"), 3), rounded(Decimal("99.99999"), 3)
    (Decimal('0.667'), Decimal('0.50'), Decimal('100'))
    """
    if len(number.as_tuple().digits) <= digits:
        return number
    return _shortest(Context(prec=digits).plus(number))


def _shortest(number: Decimal) -> Decimal:
    return Decimal(f"{number.normalize():f}")
