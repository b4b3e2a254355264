"""A folder's typed rows, with their names resolved and their numbers in the comparison's units."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.evaluation.steps.reduction import exact
from ptcoord.folder.figures import settle_figures
from ptcoord.folder.names import NameMatcher
from ptcoord.folder.points import written_point
from ptcoord.folder.protocol import ProtocolFile
from ptcoord.folder.results import result_columns
from ptcoord.folder.row_points import RowPoints
from ptcoord.folder.row_units import UNIT, RowUnits
from ptcoord.folder.tables import TABLES, kind_of
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.cells import in_column_unit
from ptcoord.sheets.columns import Column, UnitMismatchError, unit_problem
from ptcoord.sheets.notices import about_rows
from ptcoord.sheets.qualifiers import SIGN, StatedLimit, split_limit
from ptcoord.sheets.table import ColumnHeading, ParsedRow, ParsedTable
from ptcoord.sheets.text import tidy

WITH_ROW_UNITS = ("results", "checks", "reference-uncertainties", "homogeneity")


def point_is_optional(table: str, inputs: ComparisonInputs) -> bool:
    """Whether a row may leave out the point, because some measurand has only one."""
    is_single = any(len(each.points) == 1 for each in inputs.measurands)
    return is_single and table in ("results", "homogeneity", "parent")


class Resolver:
    """Resolves the names and units in a folder's rows, and collects the problems.

    Without a labs table or artefacts, the rows themselves say which laboratories and loops there
    are.
    """

    def __init__(
        self, protocol: ProtocolFile, tables: Mapping[str, ParsedTable], problems: list[Problem]
    ) -> None:
        self._protocol, self._tables, self._problems = protocol, tables, problems
        self._remarks: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._header_remarks: list[Problem] = []
        self._in_units: dict[str, dict[str, list[Column]]] = {}  # by kind of table and measurand
        inputs = protocol.inputs
        facts = [name for name in tables if name not in ("decisions", "parent")]
        # A labs table that could not be read says nothing of who is unknown.
        listed_labs = self._named("lab", ["labs"]) if self._is_whole("labs") else []
        self.has_labs_table = bool(listed_labs)
        loops = list(dict.fromkeys(each.loop for each in inputs.artefacts if each.loop))
        self.labs = NameMatcher("laboratory", listed_labs or self._named("lab", facts))
        self.loops = NameMatcher("loop", loops or self._named("loop", facts))
        self._measurands = NameMatcher("measurand", (each.name for each in inputs.measurands))

    def _is_whole(self, name: str) -> bool:
        table = self._tables.get(name)
        return table is not None and all("lab" in row.values for row in table.rows)

    def _named(self, column: str, names: Iterable[str]) -> list[str]:
        rows = (row for name in names for row in self._tables[name].rows)
        spellings = dict.fromkeys(row.values[column] for row in rows if column in row.values)
        return NameMatcher(column, map(tidy, spellings)).distinct

    def tables_of(self, kind: str) -> list[str]:
        """The keys of the tables of this kind. Only results can come in several."""
        return [key for key in self._tables if kind_of(key) == kind]

    def file_of(self, table: str) -> str:
        return self._tables[table].file

    def complain(self, table: str, row: int | None, column: str, message: str) -> None:
        self._problems.append(Problem(message, self._tables[table].file, row, column))

    def _complain_of_header(self, table: str, error: InputError) -> None:
        read = self._tables[table].understood
        problem = unit_problem(error, error.problems[0].column, read.header_row, read.format)
        self.complain(table, problem.row, problem.column, problem.message)

    def remark(self, table: str, row: int, what: str) -> None:
        """Note a remark on a row. `what` follows "Row 4 is"."""
        self._remarks[table].append((row, what))

    def notices(self) -> Iterator[Problem]:
        yield from dict.fromkeys(self._header_remarks)
        for table, remarks in self._remarks.items():
            yield from (Problem(text, self._tables[table].file) for text in about_rows(remarks))

    def stated_units(self, table: str) -> dict[str, str]:
        """The table's columns, each with the unit in its header."""
        return self._tables[table].understood.units if table in self._tables else {}

    def header_row(self, table: str) -> int | None:
        return self._tables[table].understood.header_row

    def headings(self, table: str) -> Sequence[ColumnHeading]:
        return self._tables[table].understood.headings if table in self._tables else ()

    def other_headings(self, table: str) -> list[str]:
        """The headings of a table's filled columns that are not recognised."""
        others = self._tables[table].understood.unrecognised if table in self._tables else ()
        return [heading.text for heading in others if heading.sample]

    def rows(self, name: str, *, references: bool = False) -> Iterator[ParsedRow]:
        """The rows that can be placed: with their names known and no required cell lacking.

        With `references`, those that state the reference value, whose `lab` is a label.
        """
        if name not in self._tables:
            return
        kind = kind_of(name)
        declared = {column.name: column for column in TABLES[kind]}
        required = {column.name for column in declared.values() if column.required}
        names = {"lab": self.labs, "loop": self.loops, "measurand": self._measurands}
        names = {column: each for column, each in names.items() if column in declared}
        if references or name == "parent":  # a parent also has laboratories of its own
            del names["lab"]
        in_units = self._columns_in_units(kind)
        conversions = _Conversions(in_units, self.stated_units(name))
        row_units = self._row_units(name) if kind in WITH_ROW_UNITS else {}
        inputs = self._protocol.inputs
        has_names = any(each.labels for each in inputs.measurands)
        points = RowPoints(inputs, self.stated_units(name)) if has_names else None
        may_omit_point = point_is_optional(kind, inputs)
        for row in self._tables[name].references if references else self._tables[name].rows:
            values = dict(row.values)
            limit = self._without_limit(name, row, values)
            known = [self._resolve(name, row, each, names[each], values) for each in names]
            if all(known) and may_omit_point and "point" not in (*values, *row.faulty):
                self._at_only_point(name, row, values)
            if all(known) and required <= values.keys():
                try:
                    if points:
                        points.mark_names(values)
                    conversions.apply(values)
                except InputError as error:
                    self._complain_of_header(name, error)
                try:
                    if row_units and (done := row_units[values["measurand"]].convert(values)):
                        self.remark(name, row.number, row.qualified(done))
                except InputError as error:
                    self.complain(name, row.number, UNIT.name, row.about(str(error)))
                for placed in self._placed(name, row, values, points):
                    faulty = self._settle_figures(name, row, placed, in_units) if row_units else ()
                    if limit:
                        placed["value"] = replace(limit, number=placed.get("value"))
                    if required <= placed.keys():
                        yield replace(row, values=placed, faulty=row.faulty + faulty)

    def _columns_in_units(self, kind: str) -> dict[str, list[Column]]:
        """Each measurand's columns, worked out once for however many tables of this kind."""
        if kind not in self._in_units:
            inputs = self._protocol.inputs
            self._in_units[kind] = {m.name: _in_units(inputs, kind, m) for m in inputs.measurands}
        return self._in_units[kind]

    def points_of(self, measurand: str) -> tuple[float, ...]:
        return self._protocol.inputs.measurand(measurand).points

    def _without_limit(
        self, table: str, row: ParsedRow, values: dict[str, Any]
    ) -> StatedLimit | None:
        """Leave only a limit's number in the row, to be converted like a value, and return it."""
        # A number there is that of a condition with the same name.
        mark = values.pop(SIGN.name) if isinstance(values.get(SIGN.name), str) else "="
        value = values.get("value")
        sign = "" if mark == "=" else split_limit(mark)[0]
        if not isinstance(value, StatedLimit):
            return StatedLimit(sign, name="" if "value" in values else "limit") if sign else None
        if sign and sign != value.sign:
            self.complain(table, row.number, SIGN.name, f"{mark} contradicts the value {value}.")
        values["value"] = value.number
        if value.number is None:
            del values["value"]
        return value

    def _at_only_point(self, table: str, row: ParsedRow, values: dict[str, Any]) -> None:
        """Place a row that names no point, if its measurand has only one."""
        measurand = self._protocol.inputs.measurand(values["measurand"])
        if len(measurand.points) == 1 and not self.stated_units(table).get("point"):
            point = written_point(measurand, measurand.points[0])
            values["point"] = point if isinstance(point, str) else exact(point)
        else:
            self.complain(table, row.number, "point", "point is required, and this row has none.")

    def _placed(
        self, table: str, row: ParsedRow, values: dict[str, Any], points: RowPoints | None
    ) -> list[dict[str, Any]]:
        try:
            return points.resolved(values) if points else [values]
        except InputError as error:
            self.complain(table, row.number, "point", str(error))
            return []

    def _settle_figures(
        self,
        table: str,
        row: ParsedRow,
        values: dict[str, Any],
        columns: Mapping[str, list[Column]],
    ) -> tuple[str, ...]:
        """Convert the cells that carry their own unit, and return the columns that are faulty."""
        own = columns[values["measurand"]]
        problems = list(settle_figures(values, kind_of(table), own, self._protocol.inputs))
        for problem in problems:
            self.complain(table, row.number, problem.column, row.about(problem.message))
        return tuple(problem.column for problem in problems)

    def _row_units(self, name: str) -> dict[str, RowUnits]:
        """A unit converter for each measurand that has rows.

        Faults of the header's units are noted.
        """
        table, inputs, stated = self._tables[name], self._protocol.inputs, defaultdict(list)
        for row in (*table.rows, *table.references):
            found = self._measurands.find(row.values.get("measurand", ""))
            for measurand in [found] if found else self._measurands.distinct[:1]:
                stated[measurand].append(row.values.get(UNIT.name, ""))
        row_units = {}
        for measurand, own in stated.items():
            columns = _in_units(inputs, kind_of(name), inputs.measurand(measurand))
            columns += [each for each in TABLES[kind_of(name)] if each.name == "resistance"]
            row_units[measurand] = RowUnits(columns, table.understood, own)
            for problem in row_units[measurand].header_problems():
                self.complain(name, problem.row, problem.column, problem.message)
            remarks = row_units[measurand].header_remarks()
            self._header_remarks += [Problem(text, table.file) for text in remarks]
        return row_units

    def _resolve(
        self, table: str, row: ParsedRow, column: str, names: NameMatcher, values: dict[str, Any]
    ) -> bool:
        text = values.get(column, "")
        if not text and (table == "decisions" or column == "lab"):
            return True
        if column == "measurand" and not self._protocol.has_all_measurands:
            values[column] = names.find(text)
            return values[column] is not None
        try:
            values[column] = names.resolve(text)
        except InputError as error:
            if column in self.stated_units(table):
                self.complain(table, row.number, column, str(error))
            else:
                message = f"The column “{column}” is missing. {error}"
                self.complain(table, self.header_row(table), column, message)
            return False
        return True


class _Conversions:
    """Converts numbers from a header's unit, row by row, since each measurand may have its own."""

    def __init__(self, in_units: Mapping[str, list[Column]], stated: Mapping[str, str]) -> None:
        self._stated = stated
        self._columns = {
            measurand: [
                column for column in columns if column.needs_conversion(stated.get(column.name, ""))
            ]
            for measurand, columns in in_units.items()
        }
        # A decision about every measurand goes by the first one's units.
        self._columns[""] = next(iter(self._columns.values()), [])

    def apply(self, values: dict[str, Any]) -> None:
        for column in self._columns[values.get("measurand", "")]:
            if (figure := values.get(column.name)) is not None:
                try:
                    values[column.name] = in_column_unit(figure, self._stated[column.name], column)
                except UnitMismatchError:
                    raise
                except InputError as error:
                    raise InputError(str(error), column=column.name) from error


def _in_units(inputs: ComparisonInputs, table: str, measurand: Measurand) -> list[Column]:
    """The columns whose unit depends on the measurand. The reader has converted the others."""
    own = inputs.units_of(measurand)
    if table == "results":
        varying = {column.name for column in TABLES[table] if not column.unit}
        return [column for column in result_columns(inputs, measurand) if column.name in varying]
    columns = [Column(name, unit=own.point, reading=True) for name in ("point", "to_point")]
    if table == "homogeneity":
        return [*columns, Column("value", unit=own.value, reading=measurand.quantity == "value")]
    if table == "checks":
        unit = inputs.check_unit_of(measurand)
        is_reading = measurand.quantity == "value"
        return [
            *columns,
            Column("value", unit=unit, reading=is_reading),
            Column("U", unit=unit, formula=True),
        ]
    if table == "reference-functions":
        return [Column("a0", unit=own.point or own.value)]
    return [*columns, Column("U", unit=own.value, formula=True)]
