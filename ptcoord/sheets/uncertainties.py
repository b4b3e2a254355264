"""Parses an uncertainty as people state it: 0.5 %, 15 ppm + 2 µV, or Q[20, 0.2 L].

What it amounts to depends on the result: see `folder.uncertainties`.
"""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from ptcoord import units
from ptcoord.problems import InputError
from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.numbers import is_number, parse_number
from ptcoord.sheets.text import quoted

Variable = Literal["", "L", "x", "rel", "FS"]
"""What a term multiplies: the nominal, the own reading, the value or standard, the full scale."""

EXAMPLES = "0.02, 0.5 %, 15 ppm + 2 µV or Q[20, 0.2 L]"

_LONGEST = 200
_QUADRATURE = re.compile(r"Q ?(?:\[(?P<a>.*)\]|\((?P<b>[^()]*)\)) ?(?P<unit>.*)", re.IGNORECASE)
_BRACKETED = re.compile(r"\((?P<a>[^()]*)\) ?(?P<unit>.*)")
_PLUS = re.compile(r"(?<![0-9.][eE])(?<!\^)\+")
_COMMA = re.compile(r"(?<![0-9]),|,(?![0-9])")
_RELATIVE = re.compile(r"\brel(?:ative|\.|\b)|\b(?:of )?(?:reading|rdg|value)\b", re.IGNORECASE)
_TIMES = r"(?P<times> ?[*×·⋅] ?| x )"
_VARIABLES: dict[Variable, re.Pattern[str]] = {
    "L": re.compile(rf"(?:{_TIMES}| of | |(?<=[0-9%⁰¹²³⁴-⁹]))L$"),
    "x": re.compile(rf"(?:{_TIMES}| of | |(?<=[0-9%⁰¹²³⁴-⁹]))[xX]$"),
    "rel": re.compile(
        r"(?:,? |(?<=%))\(?(?:rel\.?|relative|(?:of )?(?:the )?(?:reading|rdg\.?|value))\)?$", re.I
    ),
    "FS": re.compile(r"(?: |(?<=%))(?:of )?(?:FS|full[ -]scale)$", re.IGNORECASE),
}


@dataclass(frozen=True)
class FormulaTerm:
    coefficient: Decimal
    unit: str = ""
    variable: Variable = ""
    has_times: bool = False  # written as 0.2 × L, which cannot be litres


@dataclass(frozen=True)
class UncertaintyFormula:
    text: str  # as typed. It reads the same again, whatever file it came from
    terms: tuple[FormulaTerm, ...]
    in_quadrature: bool = False
    unit: str = ""  # of the whole, as in Q[20, 0.2 L] nm

    def __str__(self) -> str:
        return self.text

    @property
    def names_a_unit(self) -> bool:
        """Whether the formula needs no heading to say what its numbers are in."""
        return bool(self.unit) or (
            any(term.unit for term in self.terms)
            and all(term.unit or term.variable for term in self.terms)
        )

    def number_in(self, unit: str) -> Decimal | None:
        """The number, if the formula is no more than one number in this very unit."""
        first, *others = self.terms
        is_plain = not (others or first.variable or self.unit)
        is_same = units.normalise(first.unit) == units.normalise(unit)
        return first.coefficient if is_plain and is_same else None

    def under(self, unit: str) -> "UncertaintyFormula":
        """The formula in a column or row of this unit, which it then names itself."""
        if not unit or self.names_a_unit:
            return self
        is_enclosed = self.in_quadrature or self.text.endswith(")")
        text = f"{self.text} {unit}" if is_enclosed else f"({self.text.lstrip('± ')}) {unit}"
        return replace(self, text=text, unit=unit)


def parse_formula(text: str, *, decimal_mark: str = "") -> UncertaintyFormula:
    """Parse a stated uncertainty. Raises InputError, with examples, if it is none.

    >>> [(str(t.coefficient), t.unit, t.variable) for t in parse_formula("Q[20 nm, 2e-7 L]").terms]
    [('20', 'nm', ''), ('2E-7', '', 'L')]
    """
    typed = text.strip()
    body = " ".join(typed.split()).removeprefix("±").removeprefix("+/-").strip()
    if len(typed) > _LONGEST or not body.isprintable():
        raise _unreadable(typed)
    quadrature = _QUADRATURE.fullmatch(body)
    enclosed = quadrature or _BRACKETED.fullmatch(body)
    unit = enclosed["unit"] if enclosed else ""
    if quadrature:
        parts = _arguments(quadrature["a"] or quadrature["b"] or "")
    else:
        parts = _PLUS.split(enclosed["a"] if enclosed else body)
    if (quadrature and len(parts) < 2) or (unit and split_unit(f"1 {unit}")[1] != unit):
        raise _unreadable(typed)
    terms = []
    for part in parts:
        term, digits = _term(part.strip(), typed, decimal_mark)
        terms.append(term)
        if decimal_mark and not _reads_alone(digits, term.coefficient):
            typed = typed.replace(digits, f"{term.coefficient:f}", 1)
    return UncertaintyFormula(typed, tuple(terms), bool(quadrature), unit)


def share_unit(heading_unit: str) -> str:
    """A heading's unit as a formula would write it, if it is a share; otherwise "".

    >>> [share_unit(each) for each in ("%", "rel. %", "ppm of reading", "10⁻⁶", "rel", "mg")]
    ['%', '% rel', 'ppm rel', 'ppm', '', '']
    """
    if scale := _VARIABLES["FS"].search(heading_unit):
        share = share_unit(heading_unit[: scale.start()])
        return f"{share} FS" if units.ratio_of(share) else ""
    bare = _RELATIVE.sub("", heading_unit).strip(" ,()")
    if (ratio := units.ratio_of(bare)) is None:
        return ""
    if bare[0].isdigit() or " " in bare:  # a power of ten would run into the number before it
        named = (each for each in ("%", "‰", "ppm", "ppb") if units.ratio_of(each) == ratio)
        bare = next(named, "")
    return f"{bare} rel" if bare and _RELATIVE.search(heading_unit) else bare


def _arguments(text: str) -> list[str]:
    """What stands between the brackets of Q, where a comma may also be a decimal mark."""
    if ";" in text:
        return text.split(";")
    parts = _COMMA.split(text)
    is_tight = len(parts) == 1 and text.count(",") == 1 and not text.startswith("0,")
    return text.split(",") if is_tight else parts


def _term(text: str, whole: str, decimal_mark: str) -> tuple[FormulaTerm, str]:
    """One term, and its number as it was written."""
    variable: Variable = ""
    has_times = False
    for name, pattern in _VARIABLES.items():
        if found := pattern.search(text):
            variable, has_times = name, bool(found.groupdict().get("times"))
            text = text[: found.start()]
            break
    digits, unit = split_unit(text)
    if not is_number(digits):
        raise _unreadable(whole)
    coefficient = parse_number(digits, decimal_mark=decimal_mark)
    if coefficient is None or coefficient.is_signed():
        raise InputError(f"{quoted(whole)} has a negative term. An uncertainty only adds up.")
    if variable and not units.ratio_of(unit) and (unit or variable in ("rel", "FS")):
        raise InputError(
            f"{quoted(whole)} must give a share there, as in 0.5 % rel, 3 ppm L or 0.2e-6 L."
        )
    return FormulaTerm(coefficient, unit, variable, has_times), digits


def _reads_alone(digits: str, number: Decimal) -> bool:
    """Whether digits such as 1,234 give this number without their file's decimal mark."""
    try:
        return parse_number(digits) == number
    except InputError:
        return False


def _unreadable(text: str) -> InputError:
    return InputError(f"{quoted(text)} is not a number or a formula. Write it like {EXAMPLES}.")
