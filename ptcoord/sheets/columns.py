"""The declaration of a column that a caller expects in a table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from ptcoord import units
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.numbers import is_not_measured, is_number
from ptcoord.sheets.uncertainties import share_unit

_RELATIVE = re.compile(
    r"[%‰]|pp[mbt]|(?:\b|_|^u)rel|per ?cent|pct|prozent|parts? (?:in|per)|\b(?:rsd|cv)\b"
    r"|10 ?\^? ?[-−⁻]|1e-\d|\b[munµμp](\w+)/\1\b(?<!g)(?<!l)",
    re.IGNORECASE,
)
_OTHER_BASE = re.compile(
    r"(?:[%‰]|pp[mb]) ?(?!(?:of )?(?:the )?(?:rel|reading|rdg|value|result|r?sd|cv|u\b|unc))[a-z]",
    re.IGNORECASE,
)
_FAILED_NUMBER = re.compile(r"(?i:nan)|#N/A|#[A-Z/0]+[!?]")  # as a program or a formula leaves


def is_relative(unit: str) -> bool:
    """Whether a unit or heading speaks of a share of something, and not of an amount.

    >>> [is_relative(each) for each in ("%", "U_rel", "µV/V", "10⁻⁶", "mg/kg", "mg/g")]
    [True, True, True, True, False, False]
    """
    return bool(_RELATIVE.search(unit))


def names_another_base(unit: str) -> bool:
    """Whether a share is one of something other than the result.

    >>> [names_another_base(each) for each in ("% FS", "% of span", "%rh", "% of reading", "rel")]
    [True, True, True, False, False]
    """
    return bool(_OTHER_BASE.search(unit))


def relative_refusal(name: str, unit: str) -> str:
    if names_another_base(unit):
        return (
            f"{name} is in {unit}, which is neither the result's unit nor a share of the result. "
            f"Work the figures out in the result's unit, and head them “{name}”."
        )
    return (
        f"{name} is in {unit}, but the result is not, so this is a relative uncertainty. "
        f"Head it like “{name} (% rel)” or “{name} (ppm rel)”, or give it in the result's unit."
    )


class UnitMismatchError(InputError):
    """A column's figures are in a unit that cannot be converted to the one that is wanted."""

    def __init__(self, column: str, stated: str, wanted: str, doubt: str = "") -> None:
        self.doubt = doubt  # why not, if the units are of one kind
        self.stated, self.wanted = stated, "a pure number" if wanted == "1" else wanted
        super().__init__(
            f"{doubt} Give this column in {wanted}."
            if doubt
            else f"The header's unit {stated} cannot be converted to {self.wanted}. "
            "Work the figures out anew, or correct the unit if it is a slip.",
            column=column,
        )


def unit_problem(error: InputError, column: str, header_row: int | None, format: str) -> Problem:
    """The refusal of a column's unit. A certificate has no header that its reader could correct."""
    if format != "dcc" or not isinstance(error, UnitMismatchError):
        return Problem(error.problems[0].message, row=header_row, column=column)
    what = {"value": "result", "U": "uncertainty", "u": "uncertainty"}.get(column, column)
    given = "as a pure number" if error.stated == "1" else f"in {error.stated}"
    return Problem(
        f"The certificate gives the {what} {given}, but the protocol wants {error.wanted}. "
        + (error.doubt or "Check that it is the certificate for this measurand."),
        column=column,
    )


@dataclass(frozen=True)
class Column:
    """A column that a table is expected to have.

    Its `kind` makes cells str, Decimal, date or bool.
    """

    name: str
    kind: Literal["text", "number", "date", "flag"] = "text"
    aliases: tuple[str, ...] = ()
    required: bool = False  # the column must be there, and filled in every row
    unit: str = ""  # a header's other unit is converted to this; "1" is a pure number
    reading: bool = False  # on a scale with a zero, so 300 K is 26.85 °C; else a difference
    positive: bool = False
    infinite: bool = False  # ∞ is allowed, and comes back as blank
    choices: tuple[str, ...] = ()
    help: str = ""  # shown in templates
    any_unit: bool = False  # `unit` is blank because the caller deals with the heading's
    labels_rows: bool = False  # so that a cell such as "Mean" marks its row as a summary
    aliases_beside: tuple[str, ...] = ()  # if given, the aliases count only beside one of these
    formula: bool = False  # an uncertainty that may be a share or a formula
    # Where `unit` is blank, a cell such as "5 mg" comes back as an Amount, to be converted.
    gives_amounts: bool = False
    later_units: tuple[str, ...] = ()  # those that the caller may then convert it to
    measurand_units: tuple[tuple[str, str], ...] = ()  # each measurand's name, with its own
    # If given, a number column returns these names, and any cell that is no number, as text.
    names: tuple[str, ...] | None = None

    limits: bool = False  # a number column in which a cell such as <0.5 gives a StatedLimit
    ordinal: bool = False  # a text column in which 2, "rep 2" and "b" all come back as the int 2

    synonyms: tuple[str, ...] = ()  # looser aliases, which count if no other heading means it
    spreads: bool = False  # a table may hold this column many times, once for each group
    known: tuple[str, ...] = ()  # names that its cells hold, by which to know them in a header
    rival: str = ""  # the column that figures under a bare point or measurand could be instead
    expected: bool = False  # not required, but a synonym counts as if it were

    def holds_name(self, cell: object) -> bool:
        if self.names is None or not isinstance(cell, str):
            return False
        is_figure = is_number(cell) or is_not_measured(cell) or _FAILED_NUMBER.fullmatch(cell)
        return cell in self.names or not is_figure

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit not in ("", "1") else self.name

    def needs_conversion(self, stated_unit: str) -> bool:
        if self.name in ("U", "u") and units.is_step_of_level(stated_unit, self.unit):
            return False
        return bool(stated_unit and self.unit) and (
            units.normalise(stated_unit) != units.normalise(self.unit)
        )

    def is_share(self, stated_unit: str) -> bool:
        """Whether an uncertainty in this unit is a share of its result, as % is beside grams."""
        return (
            self.formula
            and self.needs_conversion(stated_unit)
            and bool(share_unit(stated_unit))
            and not (stated_unit == "%" and units.is_percent_scale(self.unit))
            and units.interval_factor(stated_unit, self.unit) is None
        )

    def convert(self, number: Decimal, stated_unit: str) -> Decimal:
        """Convert a number from the unit in the header to this column's own."""
        is_own = stated_unit == "%" and units.is_percent_scale(self.unit)  # as beside %rh
        if is_own or not self.needs_conversion(stated_unit):
            return number
        converted = units.convert_interval(number, stated_unit, self.unit)
        if converted is None and self.name in ("U", "u") and is_relative(stated_unit):
            raise InputError(relative_refusal(self.name, stated_unit))
        if converted is None:
            raise UnitMismatchError(self.name, stated_unit, self.unit)
        if not self.reading:
            return converted
        if units.normalise(stated_unit) in ("mK", "μK") and "°" in units.normalise(self.unit):
            doubt = f"A figure in {stated_unit} could be a difference or count from absolute zero."
            raise UnitMismatchError(self.name, stated_unit, self.unit, doubt)
        converted = units.convert_reading(number, stated_unit, self.unit)
        assert converted is not None
        return converted


def knowing(columns: Iterable[Column], name: str, known: Iterable[str]) -> tuple[Column, ...]:
    """The columns, with the names that the cells of the one called `name` may hold."""
    known = tuple(filter(None, known))
    return tuple(replace(each, known=known) if each.name == name else each for each in columns)
