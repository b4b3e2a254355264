"""Gives an uncertainty that stands in its value's cell a column of its own."""

from collections.abc import Mapping

from ptcoord.problems import InputError, Problem
from ptcoord.sheets.conventions import settle
from ptcoord.sheets.grid import Cell, RawLine
from ptcoord.sheets.headers import Vocabulary
from ptcoord.sheets.layouts.header.legends import NO_UNCERTAINTY
from ptcoord.sheets.layouts.long_table import LongTable
from ptcoord.sheets.layouts.pairs import ValuePair, concise_uncertainty, split_pair
from ptcoord.sheets.layouts.which_uncertainty import UncertaintyChoice
from ptcoord.sheets.layouts.words import role_by_coverage
from ptcoord.sheets.table import ColumnHeading, of_group
from ptcoord.sheets.text import quoted


def split_pairs(
    table: LongTable, vocabulary: Vocabulary, choice: UncertaintyChoice, answers: Mapping[str, str]
) -> None:
    """Move each uncertainty that is written as 10.1 ± 0.4 or 1.2345(12) to the column U or u."""
    for heading in filter(None, map(table.heading, ("value", "indication"))):
        cells = (split_pair(line.cell(heading.position)) for line in table.lines)
        if pairs := {index: pair for index, pair in enumerate(cells) if pair}:
            _PairSplitter(table, heading, vocabulary, choice).split(pairs, answers)


class _PairSplitter:
    def __init__(
        self, table: LongTable, of: ColumnHeading, vocabulary: Vocabulary, choice: UncertaintyChoice
    ) -> None:
        self._table, self._of, self._choice = table, of, choice
        self._declared = vocabulary.columns
        own = [each for each in table.columns if each.role == of.column]
        self._stated = {each.group: each for each in own}
        self._first = own[0] if own else None

    def split(self, pairs: Mapping[int, ValuePair], answers: Mapping[str, str]) -> None:
        table, at = self._table, self._of.position
        written = {index: str(table.lines[index].cell(at)) for index in pairs}
        for index, pair in pairs.items():
            self._put(index, at, pair.value)
        found = [(each, self._declared[each.column]) for each in table.headings if each.column]
        conventions = settle(table.lines, found, answers)
        mark, column = conventions.settled[self._of.column], self._declared[self._of.column]
        for index, pair in pairs.items():
            try:
                is_open = conventions.is_open(column, pair.value)  # it is asked about later
                self._place(index, pair, written[index], "." if is_open else mark)
            except InputError as error:
                message = of_group(table.group(index), str(error))
                problem = Problem(message, row=table.lines[index].number, column=self._of.column)
                table.problems.append(problem)
        example = next((written[index] for index in pairs if pairs[index].is_concise), "")
        if example and table.heading("u"):
            table.remarks.append(
                f"Digits in brackets, as in {quoted(example)}, are read as a standard uncertainty."
            )

    def _place(self, index: int, pair: ValuePair, text: str, decimal_mark: str) -> None:
        line, source = (
            self._table.lines[index],
            self._stated.get(self._table.group(index), self._first),
        )
        factor = pair.coverage_factor or (source.coverage_factor if source else "")
        said = source.paired if source else ""
        if said == NO_UNCERTAINTY:
            raise InputError(
                f"By its heading, the brackets in {quoted(text)} hold no uncertainty. Move what "
                "they hold to a column of its own."
            )
        if factor and (pair.coverage_factor or said != "U"):
            said = role_by_coverage(factor)
        beside = {role: self._cell(line, role) for role in ("U", "u", "k")}
        if pair.is_concise and not said and (beside["k"] == "" or beside["U"] != ""):
            role = "u"
        elif said in ("U", "u"):
            role = said
        else:
            role = self._choice.of(f"the uncertainty in {quoted(text)}", line.number)
        if pair.is_share_in_doubt and not self._has_unit(line):
            raise InputError(
                f"In {quoted(text)} the value could be in that unit too. Write it like "
                "(45 ± 2) % if so, or like 45 ± 2 % rel for a share of the value."
            )
        if beside[role] != "":
            raise InputError(f"{quoted(text)} holds an uncertainty, and so does the column {role}.")
        cell = concise_uncertainty(pair, decimal_mark) if pair.is_concise else pair.uncertainty
        column = self._column(role, self._of.unit)
        if column.unit != self._of.unit and self._of.unit and str(cell)[-1].isdigit():
            cell = f"{cell} {self._of.unit}"
        self._put(index, column.position, cell)
        if factor and role == "U" and beside["k"] == "":
            self._put(index, self._column("k").position, factor)

    def _has_unit(self, line: RawLine) -> bool:
        column = self._declared["U"]
        return bool(
            self._of.unit or column.unit or any(column.later_units) or self._cell(line, "unit")
        )

    def _cell(self, line: RawLine, role: str) -> Cell:
        return line.cell(heading.position) if (heading := self._table.heading(role)) else ""

    def _column(self, role: str, unit: str = "") -> ColumnHeading:
        """The column of this role, which is added if there is none, or filled if it is empty."""
        headings = self._table.headings
        if (found := self._table.heading(role)) and found.sample:
            return found
        position = found.position if found else max(each.position for each in headings) + 1
        added = ColumnHeading(position, role, role, unit, sample="…")
        headings[:] = [*(each for each in headings if each is not found), added]
        return added

    def _put(self, index: int, position: int, cell: Cell) -> None:
        number, cells = self._table.lines[index]
        padded = [*cells, *[""] * (position - len(cells))]
        self._table.lines[index] = RawLine(
            number, [*padded[:position], cell, *padded[position + 1 :]]
        )
