"""Settles ambiguous numbers and dates, such as 1,234 and 04/02/1999.

The rest of the column decides, then the rest of the table. Otherwise the user is asked.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ptcoord.formatting import day, entered
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.columns import Column
from ptcoord.sheets.dates import DAY_FIRST, MONTH_FIRST, parse_date, shown_order
from ptcoord.sheets.grid import RawLine
from ptcoord.sheets.numbers import parse_number, punctuation
from ptcoord.sheets.qualifiers import figure_in
from ptcoord.sheets.table import ColumnHeading, Option, Question
from ptcoord.sheets.text import listed, quoted

DECIMAL_MARKS = (".", ",")
DATE_ORDERS = (DAY_FIRST, MONTH_FIRST)

_Signs = dict[str, tuple[int, str]]
"""Each habit that a column shows, with the row and text of its first example."""

CellSource = Callable[[str, int, str], tuple[str, str] | None]
"""Gives a cell's heading in the file, and its column for a problem, from its role, row and text."""


@dataclass
class Conventions:
    settled: dict[str, str] = field(default_factory=dict)  # decimal mark or date order, by column
    doubtful: dict[str, str] = field(default_factory=dict)  # the sign of the cells left open
    questions: list[Question] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def is_open(self, column: Column, text: str) -> bool:
        sign = self.doubtful.get(column.name)
        return sign is not None and sign == _sign(column, text)


def settle(
    lines: Sequence[RawLine],
    found: Sequence[tuple[ColumnHeading, Column]],
    answers: Mapping[str, str],
    source: CellSource = lambda column, row, text: None,
) -> Conventions:
    typed = [(heading, column) for heading, column in found if column.kind in ("number", "date")]
    signs = {column.name: _signs(lines, heading.position, column) for heading, column in typed}
    in_table = {sign for column_signs in signs.values() for sign in column_signs}
    conventions = Conventions()
    for heading, column in typed:
        own = signs[column.name]
        if column.kind == "number":
            topic, valid, shown = "decimal_mark", DECIMAL_MARKS, _decimal_mark(set(own), in_table)
        else:
            topic, valid = "date_order", DATE_ORDERS
            shown = _date_order(set(own), in_table, heading.unit)
        key = f"{topic}:{column.name}"
        answer = answers.get(key) or answers.get(topic)
        if answer and answer not in valid:
            raise InputError(f"{topic} must be one of {listed(map(quoted, valid))}.")
        doubt = next((sign for sign in ("?,", "?.", "?") if sign in own), "")
        conventions.settled[column.name] = chosen = answer or shown
        if doubt and not chosen:
            conventions.doubtful[column.name] = doubt
            conventions.questions.append(_question(key, column, *own[doubt], source))
        elif own and chosen in (",", *DATE_ORDERS):
            how = "with decimal commas" if chosen == "," else chosen.replace("-", " ")
            conventions.remarks.append(f"{column.name}: read {how}")
    return conventions


def _sign(column: Column, text: str) -> str:
    if column.holds_name(text):
        return ""
    text = figure_in(text) if column.limits else text
    return punctuation(split_unit(text)[0]) if column.kind == "number" else shown_order(text)


def _signs(lines: Sequence[RawLine], position: int, column: Column) -> _Signs:
    signs: _Signs = {}
    seen = set()
    for line in lines:
        cell = line.cell(position)
        if isinstance(cell, str) and cell not in seen:
            seen.add(cell)
            if sign := _sign(column, cell):
                signs.setdefault(sign, (line.number, cell))
    return signs


def _decimal_mark(own: set[str], in_table: set[str]) -> str:
    for signs in (own, in_table):
        commas, points = bool(signs & {",", ",g"}), bool(signs & {".", ".g"})
        if "?," in own:
            # Among decimal points, 1,234 is as likely a colleague's decimal comma as a thousand.
            if commas and not points and ("?." not in own or ",g" in signs):
                return ","
            if commas or points:
                return "." if ".g" in signs and not commas else ""
        elif commas:
            if points and "?." in own:
                return "" if signs is own else "."
            return "," if ",g" in signs or "?." not in own else ""
        elif points:
            return "."
    return "" if "?," in own else "."


def _date_order(own: set[str], in_table: set[str], stated: str) -> str:
    if re.match(r"(dd?\W+mm?|mm?\W+dd?)\W+y", stated.lower()):
        return DAY_FIRST if stated.lower().startswith("d") else MONTH_FIRST
    orders = own & set(DATE_ORDERS) or in_table & set(DATE_ORDERS)
    return orders.pop() if len(orders) == 1 else ""


def _question(key: str, column: Column, row: int, text: str, source: CellSource) -> Question:
    if column.kind == "number":
        digits = split_unit(figure_in(text))[0]
        options = [Option(each, entered(parse_number(digits, decimal_mark=each))) for each in ",."]
        advice = "Write the column with decimal points only, and no thousands separators."
    else:
        options = [Option(each, _day_or_text(text, each)) for each in DATE_ORDERS]
        advice = "Write dates like 1999-02-04 or 4 Feb 1999."
    readings = " or ".join(option.label for option in options)
    refusal = f"{quoted(text)} is ambiguous: it could be {readings}. {advice}"
    heading, place = source(column.name, row, text) or (column.name, column.name)
    return Question(
        key,
        f"What does {quoted(text)} in row {row} of the column {quoted(heading)} mean?",
        tuple(options),
        Problem(refusal, row=row, column=place),
    )


def _day_or_text(text: str, order: str) -> str:
    try:
        return day(parse_date(text, order=order))
    except InputError:  # an unlikely year, which is reported once the order is known
        return order
