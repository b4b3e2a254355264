"""Works out the U or u that a formula gives for one result, in the measurand's unit."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec.structs import asdict, replace

from ptcoord import units
from ptcoord.evaluation.records.inputs import FORMULA_FIELDS, ComparisonInputs, Result
from ptcoord.evaluation.records.scales import is_relative, per_reading, per_reading_at
from ptcoord.evaluation.steps import reduction
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.qualifiers import StatedLimit
from ptcoord.sheets.text import quoted
from ptcoord.sheets.uncertainties import FormulaTerm, UncertaintyFormula, parse_formula

_DIGITS = 12
# Q[20 nm, 0.2 L] is far more likely a slip for Q[20, 0.2 L] than a fifth of the length.
_LARGEST_BARE_SHARE = Decimal("0.01")
_PERCENT = Decimal("0.01")
_LOGARITHMIC = re.compile(r"(?:^|[(\[] ?)(?:dB|(?:log|lg|ln)(?![a-z]))|[(\[] ?Np ?[/)\]]")


def uncertainty_from(text: str, result: Result, inputs: ComparisonInputs) -> Decimal:
    """What a formula gives for a result. Raises InputError, which shows how to write it."""
    return _Terms(parse_formula(text), result, inputs).total()


def with_uncertainties(result: Result, inputs: ComparisonInputs) -> Result:
    """The result with the U and u that its formulas give. One that gives none is left blank."""
    for name, field in FORMULA_FIELDS.items():
        if text := getattr(result, field):
            try:
                number = uncertainty_from(text, result, inputs)
            except InputError:  # `formula_problems` says why
                number = None
            result = replace(result, **{name: number})
    return result


def formula_problems(result: Result, inputs: ComparisonInputs) -> Iterator[Problem]:
    """Why a result's formula gave no number."""
    for name, field in FORMULA_FIELDS.items():
        if (text := getattr(result, field)) and getattr(result, name) is None:
            try:
                uncertainty_from(text, result, inputs)
            except InputError as error:
                yield Problem(str(error), column=name)


def typed_values(result: Result) -> dict[str, Any]:
    """A result's fields as they were typed: a formula stands in place of the number it gave."""
    values = asdict(result)
    for name, field in FORMULA_FIELDS.items():
        values[name] = values.pop(field) or values[name]
    sign, number, name = (values.pop(field) for field in ("censored", "limit", "limit_name"))
    return values | {"value": StatedLimit(sign, number, name)} if sign else values


class _Terms:
    """A formula's terms at one result."""

    def __init__(
        self, formula: UncertaintyFormula, result: Result, inputs: ComparisonInputs
    ) -> None:
        measurand = inputs.measurand(result.measurand)
        self._formula, self._result = formula, result
        self._quantity, self._units = measurand.quantity, inputs.units_of(measurand)
        self._unit, self._name = self._units.value, measurand.name
        self._is_difference = self._quantity in ("error", "correction")
        nominal = measurand.nominal(result.point)
        self._nominal = None if nominal is None else reduction.exact(nominal)
        at_nominal = measurand.at_nominal(result)
        self._reduced = reduction.reduce_row(at_nominal, self._quantity, None, self._units)

    def total(self) -> Decimal:
        sizes = [self._size(term) for term in self._formula.terms]
        if self._formula.in_quadrature:
            total = sum((size * size for size in sizes), Decimal(0)).sqrt()
        else:
            total = sum(sizes[1:], sizes[0])
        if not total:
            raise self._refusal(
                "gives zero here. Add a constant term, or give the uncertainty as a number."
            )
        if not reduction.in_range(total, 1 / total):
            raise self._refusal("gives a number too large or too small to be an uncertainty.")
        return units.rounded(total, _DIGITS)

    def _size(self, term: FormulaTerm) -> Decimal:
        if term.variable == "L" and not (term.unit or term.has_times) and self._is_a_volume():
            if len(self._formula.terms) > 1 or self._formula.unit:
                raise self._refusal(
                    "could mean litres by L. Write “× L” for the nominal, and volumes in mL."
                )
            return self._amount(term.coefficient, "L")
        if term.variable == "rel":
            self._check_scale(term.coefficient, term.unit)
        if term.variable and term.unit:
            return term.coefficient * self._ratio(term.unit).size * self._whole(term.variable)
        if term.unit:
            return self._amount(term.coefficient, term.unit)
        if self._formula.unit or not self._formula.names_a_unit:
            return self._by_numbers(term)
        is_rescaled = per_reading(self._units) != 1
        if term.variable == "L" and is_rescaled and term.coefficient >= _LARGEST_BARE_SHARE:
            raise self._refusal(
                f"would be {term.coefficient:f} times the nominal itself, since a term has a "
                "unit. Write it like Q[20, 0.2 L], Q[20 nm, 0.2e-6 L] or Q[20 nm, 2 % L]."
            )
        return term.coefficient * self._whole(term.variable)

    def _by_numbers(self, term: FormulaTerm) -> Decimal:
        """A term without a unit, where the formula relates numbers and not quantities."""
        unit, terms = self._formula.unit, self._formula.terms
        if not unit and any(each.unit and not units.ratio_of(each.unit) for each in terms):
            raise self._refusal(
                "has a unit on some terms only. Write it like Q[20, 0.2 L] or Q[20 nm, 0.2e-6 L]."
            )
        number = term.coefficient * (self._variable(term.variable) if term.variable else 1)
        is_the_value = term.variable == "x" and self._quantity == "value"
        if not unit or (is_the_value and units.interval_factor(unit, self._unit)):
            return number  # a multiple of the value is the same in any unit
        return self._amount(number, unit)

    def _amount(self, number: Decimal, unit: str) -> Decimal:
        """A number with a unit: an amount of the measurand or of its readings, or a share."""
        is_own_percent = unit == "%" and units.is_percent_scale(self._unit)
        if is_own_percent or units.is_step_of_level(unit, self._unit):
            return number
        if (converted := units.convert_interval(number, unit, self._unit)) is not None:
            return converted
        if units.ratio_of(unit):
            self._check_is_no_content(number, unit)
            self._check_scale(number, unit)
            return number * self._ratio(unit).size * self._whole("rel")
        in_readings = units.convert_interval(number, unit, self._units.point)
        if self._is_difference and is_relative(self._units) and in_readings is not None:
            return in_readings * self._per_reading()
        raise self._wrong_kind(unit)

    def _check_is_no_content(self, number: Decimal, unit: str) -> None:
        """Refuse ppm beside mg/kg, and % beside g/100 g: chemists mean either by them."""
        own, theirs = units.ratio_of(self._unit), self._ratio(unit)
        if own and (theirs.size < _PERCENT / 10 or theirs.size == own.size):
            raise self._refusal(
                f"could be an amount or a share of the result. Write it in {self._unit}, or as "
                f"“{number:f} {unit} rel”."
            )

    def _check_scale(self, number: Decimal, unit: str) -> None:
        """Refuse a share where that of the figure is not that of the quantity, as in dBm."""
        scale = self._units.point if self._is_difference else self._unit
        amount = f"Give the uncertainty in {self._unit or 'the unit of the result'}"
        # A single table keeps a unit that it does not know in the name: "Attenuation (dB)".
        if _LOGARITHMIC.search(f"({scale})" if scale else self._name):
            raise self._refusal(
                "could be a share of the logarithm, or of the quantity behind it. "
                f"{amount}, or write “{number:f} {unit} x” for a share of the figure itself."
            )

    def _ratio(self, unit: str) -> units.Ratio:
        ratio = units.ratio_of(unit)
        measured = (self._unit, self._units.point if self._is_difference else "")
        if ratio and ratio.of and self._unit:
            # µV/V is a share of a voltage only.
            ratio = ratio if any(units.interval_factor(ratio.of, u) for u in measured) else None
        if ratio is None:
            raise self._wrong_kind(unit)
        return ratio

    def _variable(self, name: str) -> Decimal:
        """A variable's size: in the unit of the readings, or of the value for a plain value."""
        if name == "L":
            if self._nominal is None:
                raise self._refusal("needs a nominal, and this point has none. Write x for L.")
            return abs(self._nominal)
        if name == "FS":
            if self._units.full_scale is None:
                raise self._refusal(
                    "needs a full scale, and the protocol states none. Give the uncertainty in "
                    "the result's unit, or state full_scale in the protocol."
                )
            return reduction.exact(self._units.full_scale)
        if self._quantity == "resistance-ratio":
            raise self._refusal("is a share, which a resistance ratio cannot have. Give a number.")
        if not self._is_difference:
            number = self._result.value
        else:
            number = self._reduced.indication if name == "x" else self._reduced.standard
        if number is None:
            raise self._refusal(f"needs the {'indication' if self._is_difference else 'value'}.")
        return abs(number)

    def _whole(self, name: str) -> Decimal:
        """A variable as a quantity, in the measurand's unit."""
        size = self._variable(name)
        is_the_value = name in ("x", "rel") and not self._is_difference
        return size if is_the_value else size * self._per_reading()

    def _per_reading(self) -> Decimal:
        if self._is_difference and self._nominal is not None:
            scale = per_reading_at(self._units, self._reduced.standard, self._nominal)
        else:
            scale = per_reading(self._units)
        if scale is None and self._is_difference and is_relative(self._units):
            raise self._refusal(f"cannot be put in {self._unit} where the base is zero.")
        if scale is None:
            raise self._refusal(
                f"rests on a figure in {self._units.point}, which cannot be converted to "
                f"{self._unit}. Give the uncertainty in {self._unit}."
            )
        return abs(scale)

    def _is_a_volume(self) -> bool:
        measured = (self._unit, self._units.point if is_relative(self._units) else "")
        return any(units.interval_factor(unit, "L") for unit in measured)

    def _wrong_kind(self, unit: str) -> InputError:
        if not self._unit:
            return self._refusal(
                f"is in {unit}, but the result has no unit. State the result's unit too, or give a "
                "share such as 0.5 %."
            )
        return self._refusal(
            f"is in {unit}, which cannot be converted to {self._unit}. Write it like "
            f"0.02 {self._unit} or 0.5 % rel."
        )

    def _refusal(self, rest: str) -> InputError:
        return InputError(f"{quoted(self._formula.text)} {rest}")
