"""The units of a row's figures, where a column `unit` or their separate headings state them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from ptcoord.problems import InputError, Problem
from ptcoord.sheets.cells import in_column_unit
from ptcoord.sheets.columns import Column, is_relative, relative_refusal
from ptcoord.sheets.table import Interpretation
from ptcoord.sheets.uncertainties import UncertaintyFormula, parse_formula, share_unit
from ptcoord.units import interval_factor, is_percent_scale, normalise, ratio_of

UNIT = Column("unit", aliases=("units",))
_UNCERTAINTIES = ("U", "u")
_READINGS = ("standard", "indication", "resistance")


class RowUnits:
    """Converts the units in one measurand's rows.

    `columns` are in its units, and `stated` are the rows' own.
    """

    def __init__(
        self, columns: Sequence[Column], understood: Interpretation, stated: Iterable[str]
    ) -> None:
        self._columns = {column.name: column for column in columns}
        self._understood, self._headed = understood, understood.units
        self._stated = list(dict.fromkeys(map(normalise, filter(None, stated))))
        self._figures = [
            column
            for name in ("value", *_UNCERTAINTIES)
            if (column := self._columns.get(name)) and column.unit != "1"
        ]
        self._uncertainties = [
            each for each in understood.headings if each.column in _UNCERTAINTIES and each.sample
        ]
        self._unit = self._figures[-1].unit if self._figures else ""
        headed = (self._headed.get(each) for each in ("value", "standard", "indication"))
        self._of_result = next(filter(None, (*headed, *self._stated)), "")

    def header_problems(self) -> Iterator[Problem]:
        """A problem for each uncertainty whose heading leaves its unit in doubt."""
        for heading in self._uncertainties:
            if message := self._fault(heading.column, heading.unit):
                yield Problem(message, row=self._understood.header_row, column=heading.column)

    def header_remarks(self) -> Iterator[str]:
        """A remark for each uncertainty that its heading makes a share."""
        whole = (
            "value"
            if "value" not in self._columns or self._columns["value"].reading
            else "standard"
        )
        for heading in self._uncertainties:
            if self._is_share(heading.column):
                is_of_scale = share_unit(heading.unit).endswith("FS")
                of = "the full scale" if is_of_scale else f"each {whole}"
                yield f"{heading.column} is in {heading.unit}, read as that share of {of}."

    def _is_share(self, name: str) -> bool:
        column, unit = self._columns[name], self._headed.get(name, "")
        if self._unit or not column.formula:
            return column.is_share(unit)
        share = share_unit(unit)
        return bool(share) and (share.endswith("rel") or not self._could_be_an_amount(share))

    def _could_be_an_amount(self, unit: str) -> bool:
        """Whether a % or ppm could be in the result's own kind, which the protocol leaves open."""
        own, ratio = ratio_of(self._of_result), ratio_of(unit)
        if own and ratio and own.is_content:
            return unit != "%" or own.size == ratio.size
        return bool(own) or is_percent_scale(self._of_result)

    def _fault(self, name: str, unit: str) -> str:
        value = next((each for each in self._understood.headings if each.column == "value"), None)
        if not unit and not self._stated and value and value.unit_from_cells:
            return (
                f"The values are in {value.unit}, but {name} states no unit. "
                f"State it in the heading, as in “{name} ({value.unit})”."
            )
        if not unit or self._unit:  # with a unit to convert to, the column has spoken already
            return ""
        of_result = self._of_result
        if interval_factor(unit, of_result) == 1 or self._is_share(name):
            return ""
        if is_relative(unit):
            return relative_refusal(name, unit)
        why = "but the measurand has no unit to convert them to"
        return f"{name} is in {unit} and the result in {of_result}, {why}." if of_result else ""

    def convert(self, values: dict[str, Any]) -> str:
        """Take `unit` out of a row, convert its figures, and return what was done, in words."""
        unit = values.pop(UNIT.name, "")
        if not self._unit:
            self._settle_shares(values)
        bare = [
            column
            for column in self._figures
            if _is_bare(values.get(column.name)) and not self._headed.get(column.name)
        ]
        if not unit:
            expected = self._unit or "".join(self._stated[:1])
            if bare and any(interval_factor(each, expected) != 1 for each in self._stated):
                raise InputError("The rows are in different units, and this one names none.")
            return ""
        headed = self._headed.get("value", "")
        if (
            headed
            and "value" in values
            and interval_factor(unit, headed) != 1
            and not self._is_of_readings(unit, values)
        ):
            raise InputError(f"The row says {unit}, but the heading says {headed}.")
        if not self._unit:
            if normalise(unit) != self._stated[0]:
                raise InputError(
                    f"The row is in {unit} and others in {self._stated[0]}, but the measurand has "
                    "no unit to convert them to."
                )
            return ""
        factor = interval_factor(unit, self._unit)
        if any(name in values for name in _READINGS):
            if factor == 1 or (factor is None and self._is_of_readings(unit, values)):
                return ""
            raise InputError(
                f"The row says {unit}, which could mean its readings, its uncertainty or both. "
                "State each column's unit in its heading instead."
            )
        if bare and factor is None:
            raise InputError(f"The row is in {unit}, which cannot be converted to {self._unit}.")
        for column in bare:
            values[column.name] = in_column_unit(values[column.name], unit, column)
        is_converted = any(column.needs_conversion(unit) for column in bare)
        return f"converted from {unit} to {self._unit}" if is_converted else ""

    def _settle_shares(self, values: dict[str, Any]) -> None:
        """Tell shares from amounts by the table's own units, since the measurand has none."""
        for name in values.keys() & set(_UNCERTAINTIES):
            figure = values[name]
            if isinstance(figure, Decimal) and self._is_share(name):
                values[name] = parse_formula(f"{figure:f} {share_unit(self._headed[name])}")
            elif isinstance(figure, UncertaintyFormula):
                values[name] = figure.number_in(self._of_result) or self._checked(name, figure)

    def _checked(self, name: str, formula: UncertaintyFormula) -> UncertaintyFormula:
        for term in formula.terms:
            if ratio_of(term.unit) and not term.variable and self._could_be_an_amount(term.unit):
                raise InputError(relative_refusal(name, term.unit))
        return formula

    def _is_of_readings(self, unit: str, values: dict[str, Any]) -> bool:
        readings = (self._columns[name] for name in _READINGS if name in values)
        return any(
            normalise(unit) == normalise(self._headed.get(c.name) or c.unit) for c in readings
        )


def _is_bare(figure: Any) -> bool:
    """Whether a cell leaves its unit to its row or heading."""
    if isinstance(figure, UncertaintyFormula):
        return not figure.names_a_unit
    return isinstance(figure, Decimal)
