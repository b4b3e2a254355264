"""Lines of cells to typed rows."""

import datetime as dt
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ptcoord.problems import InputError, Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.conventions import Conventions
from ptcoord.sheets.dates import parse_date
from ptcoord.sheets.grid import Cell, Line
from ptcoord.sheets.numbers import is_not_measured, parse_number, within_range
from ptcoord.sheets.table import Heading, Row
from ptcoord.sheets.text import listed, name_key, quoted

_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0", "-"), False
)


def parse_cell(cell: Cell, column: Column, convention: str = "") -> Any:
    """One cell or form field as its column's kind, or None. Raises InputError with the cause.

    `convention` is the decimal mark or the date order, where that is known.
    """
    if cell == "":
        return None
    if column.kind == "number":
        return _number(cell, column, convention)
    if column.kind == "date":
        return cell if isinstance(cell, dt.date) else parse_date(str(cell), order=convention)
    text = f"{cell:f}" if isinstance(cell, Decimal) else str(cell)
    if column.kind == "flag":
        if name_key(text) not in _FLAGS:
            raise InputError(f"{quoted(text)} is neither yes nor no.")
        return _FLAGS[name_key(text)]
    if "\0" in text:
        raise InputError("The text is damaged: it holds a zero byte.")
    return _choice(text, column.choices) if column.choices else text


def _number(cell: Cell, column: Column, decimal_mark: str) -> Decimal | None:
    if isinstance(cell, dt.date):
        raise InputError(f"The spreadsheet has turned this number into the date {cell}.")
    if isinstance(cell, Decimal):
        number: Decimal | None = within_range(cell)
    else:
        number = parse_number(cell, decimal_mark=decimal_mark, infinite=column.infinite)
    if column.positive and number is not None and number <= 0:
        raise InputError(f"{column.name} must be greater than zero, not {number}.")
    return number


def _choice(text: str, choices: Sequence[str]) -> str:
    if text in choices:
        return text
    for choice in choices:
        if name_key(choice.replace("-", " ")) == name_key(text.replace("-", " ").replace("_", " ")):
            return choice
    raise InputError(f"{quoted(text)} is not one of {listed(choices)}.")


def typed_row(
    line: Line,
    found: Sequence[tuple[Heading, Column]],
    conventions: Conventions,
    problems: list[Problem],
) -> Row:
    values: dict[str, Any] = {}
    faulty: tuple[str, ...] = ()
    not_measured: tuple[str, ...] = ()
    for heading, column in found:
        name, cell = column.name, line.cell(heading.position)
        if conventions.doubtful and isinstance(cell, str) and conventions.is_open(column, cell):
            faulty += (name,)
            continue
        try:
            value = parse_cell(cell, column, conventions.settled.get(name, ""))
            if value is None and column.required:
                raise InputError(f"{name} is required, and this row has none.")
        except InputError as error:
            problems.append(Problem(str(error), row=line.number, column=name))
            faulty += (name,)
            continue
        if value is None:
            not_measured += (name,) if cell and is_not_measured(str(cell)) else ()
        elif heading.unit and column.kind == "number":
            try:
                values[name] = column.convert(value, heading.unit)
            except InputError:  # reported once, for the header
                faulty += (name,)
        else:
            values[name] = value
    return Row(line.number, values, faulty, not_measured)
