"""Cells of a folder's tables that carry their own unit, or a formula, until the row is placed.

A table is read before its rows' measurands, and so their units, are known.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import msgspec

from ptcoord.evaluation.records.inputs import ComparisonInputs, Result
from ptcoord.folder.uncertainties import uncertainty_from
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.amounts import Amount
from ptcoord.sheets.columns import Column
from ptcoord.sheets.uncertainties import UncertaintyFormula

_FIGURES = ("standard", "indication", "value")
_UNCERTAINTIES = ("U", "u")


def with_own_units(
    table: str, columns: Iterable[Column], inputs: ComparisonInputs | None = None
) -> Iterator[Column]:
    """A table's columns, with its figures open to a unit and its uncertainties to a formula."""
    own = () if inputs is None else tuple(_units(table, inputs))
    later = tuple(dict.fromkeys(unit for _, unit in own))
    of_readings = () if inputs is None else [inputs.units_of(m).point for m in inputs.measurands]
    for column in columns:
        if column.name in _UNCERTAINTIES:
            yield replace(column, formula=True, later_units=later, measurand_units=own)
        elif column.name == "indication":
            yield replace(column, gives_amounts=True, later_units=tuple(of_readings))
        else:
            yield replace(column, gives_amounts=column.name in _FIGURES)


def _units(table: str, inputs: ComparisonInputs) -> Iterator[tuple[str, str]]:
    for each in inputs.measurands:
        unit = inputs.check_unit_of(each) if table == "checks" else inputs.units_of(each).value
        yield each.name, unit


def settle_figures(
    values: dict[str, Any], table: str, columns: Sequence[Column], inputs: ComparisonInputs
) -> Iterator[Problem]:
    """Turn a row's amounts into numbers in the units of `columns`.

    A result keeps its formula for `to_result`. Any other row keeps only the number that it gives.
    A cell that cannot be converted is taken out, and its problem is yielded.
    """
    for column in columns:
        figure = values.get(column.name)
        try:
            if isinstance(figure, Amount):
                values[column.name] = figure.to(column.unit, reading=column.reading)
            elif isinstance(figure, UncertaintyFormula) and table != "results":
                values[column.name] = _worked_out(figure, values, column.unit, inputs)
        except InputError as error:
            del values[column.name]
            yield Problem(str(error), column=column.name)


def _worked_out(
    formula: UncertaintyFormula, values: dict[str, Any], unit: str, inputs: ComparisonInputs
) -> Decimal:
    measurand = msgspec.structs.replace(inputs.measurand(values["measurand"]), unit=unit)
    point, value = float(values["point"]), values.get("value")
    row = Result(lab="", measurand=measurand.name, point=point, value=value)
    return uncertainty_from(
        formula.text, row, msgspec.structs.replace(inputs, measurands=(measurand,))
    )
