"""Parses numbers as people spell them."""

import re
from decimal import Decimal

from ptcoord.problems import InputError
from ptcoord.sheets.text import quoted

_NOT_MEASURED = frozenset(
    {"-", "--", "n/a", "n.a.", "na"}
    | {f"not {word}" for word in ("measured", "tested", "reported", "analysed", "analyzed")}
)
_INFINITE = frozenset({"∞", "inf", "inf.", "infinite", "infinity"})
_LARGEST_EXPONENT = 100  # so that weights, which are inverse squares, still fit a float
_LONGEST = 100

_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−‐‑‒–—﹣－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u200a\u202f\u3000'’", " ")
    | dict(zip("０１２３４５６７８９＋．，", "0123456789+.,", strict=True))
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_PLAIN = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")
_PARTS = re.compile(
    r"(?:(?P<sign>-)|\+/?-|[+±])? ?(?P<digits>[0-9.,][0-9., ]*?)"
    r"(?: ?(?:e|[x×·*] ?10\^)(?P<power>[+-]?[0-9]{1,4})"
    r"| ?[x×·*] ?10(?P<raised>[⁺⁻]?[⁰¹²³⁴-⁹]{1,4}))?"
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[0-9]{{1,3}}(?: [0-9]{{3}})+|[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+)"
        rf"(?:[{mark}](?:[0-9]*|(?:[0-9]{{3}} )+[0-9]{{1,4}}))?"
    )
    for mark, group in (".,", ",.")
}


def is_not_measured(text: str) -> bool:
    return text.translate(_LOOK_ALIKES).strip().lower() in _NOT_MEASURED


def is_infinite(text: str) -> bool:
    return text.strip().casefold().removeprefix("+") in _INFINITE


def parse_number(text: str, *, decimal_mark: str = "", infinite: bool = False) -> Decimal | None:
    """The number with the digits entered; None if blank, not measured or, where allowed, infinite.

    `decimal_mark` settles 1,234 and 1.234. Without it the first is refused.

    >>> parse_number("−0,802 647"), parse_number("±0.020"), parse_number("n/a")
    (Decimal('-0.802647'), Decimal('0.020'), None)
    """
    if decimal_mark != "," and _PLAIN.fullmatch(text):
        return Decimal(text)
    cleaned = _cleaned(text)
    if not cleaned or cleaned in _NOT_MEASURED:
        return None
    if cleaned.removeprefix("+") in _INFINITE:
        if infinite:
            return None
        raise InputError(f"{quoted(text)} is not a finite number.")
    parts = _parts(cleaned)
    if parts is None:
        raise InputError(f"{quoted(text)} is not a number.")
    mark = _shown_mark(parts) or decimal_mark
    if not mark and "," in parts["digits"]:
        decimal, grouped = (text.strip().replace(",", instead) for instead in (".", ""))
        raise InputError(f"{quoted(text)} is ambiguous: write {decimal} or {grouped}.")
    digits = re.sub(f"[^0-9{mark or '.'}]", "", parts["digits"]).replace(",", ".")
    power = parts["power"] or (parts["raised"] or "0").translate(_SUPERSCRIPTS)
    return within_range(Decimal(f"{parts['sign'] or ''}{digits}e{power}"))


def within_range(number: Decimal) -> Decimal:
    if not number.is_finite():
        raise InputError(f"{number} is not a finite number.")
    if abs(number.adjusted()) > _LARGEST_EXPONENT:
        raise InputError(f"{number} is too large or too small to be a measurement.")
    return number


def punctuation(text: str) -> str:
    """The decimal mark and grouping that a cell's text shows.

    "." or "," is its decimal mark, with "g" added if the other one groups thousands. "?." and "?,"
    could be either, like 1.234 and 1,234. Anything else gives "".
    """
    if "." not in text and "," not in text and text.isascii():
        return ""
    parts = _parts(_cleaned(text))
    if parts is None or not {".", ","} & set(parts["digits"]):
        return ""
    mark = _shown_mark(parts)
    if not mark:
        return "?," if "," in parts["digits"] else "?."
    return mark + "g" if {".": ",", ",": "."}[mark] in parts["digits"] else mark


def is_number(text: str) -> bool:
    return _parts(_cleaned(text)) is not None


def _cleaned(text: str) -> str:
    return text.translate(_LOOK_ALIKES).strip().lower()


def _parts(cleaned: str) -> re.Match[str] | None:
    parts = _PARTS.fullmatch(cleaned) if len(cleaned) <= _LONGEST else None
    if parts is None or not parts["digits"].strip("., "):
        return None
    return parts if any(form.fullmatch(parts["digits"]) for form in _DIGITS.values()) else None


def _shown_mark(parts: re.Match[str]) -> str:
    """The decimal mark, or "" where the number reads both ways."""
    if either := _EITHER_WAY.fullmatch(parts["digits"]):
        return either[1] if parts["power"] or parts["raised"] else ""
    return "." if _DIGITS["."].fullmatch(parts["digits"]) else ","
