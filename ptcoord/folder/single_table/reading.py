"""One table in place of a folder: ours, the NIST Decision Tree's, or a Consensus Builder file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import PurePosixPath

from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand, Quantity
from ptcoord.folder.choices import FileChoices
from ptcoord.folder.figures import with_own_units
from ptcoord.folder.names import NameMatcher
from ptcoord.folder.protocol import ProtocolFile
from ptcoord.folder.results import VALUE_SYNONYMS
from ptcoord.folder.row_points import read_with_nominals, taking_names
from ptcoord.folder.row_units import UNIT
from ptcoord.folder.single_table.bare_columns import asking_about_bare_columns
from ptcoord.folder.single_table.consensus_builder import (
    is_consensus_builder,
    read_consensus_builder,
)
from ptcoord.folder.single_table.joining import joined
from ptcoord.folder.single_table.points import with_named_points
from ptcoord.folder.single_table.rounds import (
    METHOD,
    as_a_round,
    has_uncertainties,
    is_a_study,
    with_methods_apart,
    with_remark,
)
from ptcoord.folder.tables import INCLUDE, TABLES, kind_of
from ptcoord.folder.worksheets import read_results
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.amounts import Amount
from ptcoord.sheets.columns import Column, is_relative
from ptcoord.sheets.formats.dcc.document import is_xml, parse
from ptcoord.sheets.qualifiers import SIGN, StatedLimit
from ptcoord.sheets.table import ParsedTable
from ptcoord.sheets.text import listed, name_key, quoted, tidy

_PERCENT_SCALE = re.compile(r"% ?(?:rh|vol|[mvw]/[mvw])", re.IGNORECASE)  # units, and no shares
_ALIASES = {
    "value": ("MeasuredValues", "MeasuredValue", "result", "error", "correction"),
    "u": ("StdUnc",),
}
_COLUMNS = {
    column.name: replace(
        column,
        aliases=column.aliases + _ALIASES.get(column.name, ()),
        required=column.name == "lab",
        synonyms=VALUE_SYNONYMS["value"] if column.name == "value" else column.synonyms,
    )
    for column in with_own_units("results", TABLES["results"])
}
_MEASURAND = "Result"
_NO_CHOICES = FileChoices()


def read_single(
    name: str,
    content: bytes,
    answers: Mapping[str, str] = {},
    settings: Mapping[str, object] = {},
    choices: FileChoices = _NO_CHOICES,
) -> tuple[ProtocolFile, dict[str, ParsedTable]]:
    """Read a single table, and return the comparison that it implies, with its tables.

    `settings` are those that the caller will apply. `choices` serve where it has several sheets.
    """
    if is_xml(content):
        parse(content)  # names the fault of any other XML
        raise InputError(
            "A certificate holds one laboratory's results, so it is no comparison by itself. Put "
            "each laboratory's into a folder's results/, or upload it to that laboratory's results."
        )
    tables = single_tables(name, content, answers, choices)
    keys = [key for key in tables if kind_of(key) in ("results", "homogeneity")]
    implied = {}
    # A laboratory that has not reported yet may have an empty worksheet.
    for key in [key for key in keys if tables[key].rows] or keys[:1]:
        table = tables[key]
        if settings.get("verdict") != "z":  # which needs no uncertainties
            table = asking_about_bare_columns(table)
        implied[table.understood.sheet], tables[key] = _comparison_of(table, name)
    inputs = joined(implied)
    if not any(has_uncertainties(tables[key]) for key in keys):
        inputs, tables[keys[0]] = as_a_round(inputs, tables[keys[0]], settings)
    return ProtocolFile(inputs, has_all_measurands=True), tables


def _comparison_of(table: ParsedTable, file: str) -> tuple[ComparisonInputs, ParsedTable]:
    """The comparison that a table implies, and the table with remarks on what was assumed."""
    inputs = _implied(table, file)
    by_row = any(UNIT.name in row.values for row in table.rows)
    if inputs.unit and table.understood.units.get("value") == "" and not by_row:
        remark = f"The values state no unit, and are read in {inputs.unit}, like the other figures."
        table = with_remark(table, remark)
    inputs = with_named_points(inputs, table)
    if names := [quoted(name) for each in inputs.measurands for name in each.labels]:
        table = with_remark(table, f"The points are read as names: {listed(dict.fromkeys(names))}.")
    return inputs, table


def single_tables(
    name: str, content: bytes, answers: Mapping[str, str], choices: FileChoices = _NO_CHOICES
) -> dict[str, ParsedTable]:
    """The tables that a single file gives, whether or not they make a comparison."""
    if is_consensus_builder(name, content):
        return read_consensus_builder(name, content, answers.get("encoding", ""), _COLUMNS)
    columns = [*_COLUMNS.values(), INCLUDE, SIGN, METHOD]
    tables = read_results(name, content, columns, answers, choices, _read)
    if "results" not in tables or not is_a_study(tables["results"]):
        return with_methods_apart(tables)
    of_a_study = with_own_units("homogeneity", TABLES["homogeneity"])
    columns = [replace(each, required=each.name in ("item", "value")) for each in of_a_study]
    return {"homogeneity": _read(name, content, columns, answers)}


def _read(
    name: str, content: bytes, columns: Sequence[Column], answers: Mapping[str, str]
) -> ParsedTable:
    table = read_with_nominals(name, content, taking_names([*columns, UNIT], ()), answers)
    count = len(table.rows)  # the reference's rows need the same care as the others
    table = _with_row_units(_with_points(replace(table, rows=table.rows + table.references)))
    return replace(table, rows=table.rows[:count], references=table.rows[count:])


def _with_points(table: ParsedTable) -> ParsedTable:
    """The table with point 0 in every row if none names a point.

    If only some do, the others are problems.
    """
    blank = [row for row in table.rows if "point" not in (*row.values, *row.faulty)]
    if len(blank) == len(table.rows):
        rows = (replace(row, values=row.values | {"point": 0}) for row in table.rows)
        return replace(table, rows=tuple(rows))
    problems = [Problem("The point is missing.", table.file, row.number, "point") for row in blank]
    return replace(table, problems=(*table.problems, *problems))


def _with_row_units(table: ParsedTable) -> ParsedTable:
    """The table with a value's own unit made its row's, where no heading states one.

    Every value must then have one, so that a slip such as 1O cannot pass for a unit.
    """
    amounts = [row for row in table.rows if isinstance(row.values.get("value"), Amount)]
    if not amounts or table.understood.units["value"] or "indication" in table.understood.units:
        return table
    rows, problems = [], list(table.problems)
    for row in table.rows:
        if isinstance(value := row.values.get("value"), Amount):
            row = replace(row, values=row.values | {"value": value.number, UNIT.name: value.unit})
        elif isinstance(value, StatedLimit) and not isinstance(value.number, Decimal):
            if isinstance(amount := value.number, Amount):
                own = {"value": replace(value, number=amount.number), UNIT.name: amount.unit}
                row = replace(row, values=row.values | own)
        elif value is not None and UNIT.name not in row.values:
            message = (
                f"This value has no unit, but row {amounts[0].number} has "
                f"“{amounts[0].values['value']}”. Give every value its unit, or none."
            )
            problems.append(Problem(message, table.file, row.number, "value"))
        rows.append(row)
    return replace(table, rows=tuple(rows), problems=tuple(problems))


def _stated_units(table: ParsedTable) -> dict[str, str]:
    """Each column's unit: its heading's, or else its first cell's if every cell has one."""
    stated = table.understood.units
    for name in stated.keys() & {"value", "indication"}:
        cells = [row.values[name] for row in table.rows if name in row.values]
        if cells and not stated[name] and all(isinstance(each, Amount) for each in cells):
            stated[name] = cells[0].unit
    return stated


def _implied(table: ParsedTable, file: str) -> ComparisonInputs:
    if not table.rows and not table.refusals:
        raise InputError("The table holds no results.")
    stated = _stated_units(table)
    spellings = (tidy(row.values["measurand"]) for row in table.rows if "measurand" in row.values)
    names = NameMatcher("measurand", NameMatcher("measurand", spellings).distinct or [_MEASURAND])
    points: dict[str, set[float]] = {name: set() for name in names.distinct}
    row_units: dict[str, str] = {}  # each measurand's first
    for row in table.rows:
        name = names.find(row.values.get("measurand", "")) or names.distinct[0]
        if UNIT.name in row.values:
            row_units.setdefault(name, row.values[UNIT.name])
        if not isinstance(row.values.get("point", ""), str):
            points[name].add(float(row.values["point"]))
    quantity, unit = _quantity(table), stated.get("value") or stated.get("indication", "")
    own_units = {} if unit else row_units
    unit = unit or next(iter(own_units.values()), "") or _unit_of_uncertainty(stated)
    if own_units and len(own_units) < len(points):  # as pH must not inherit mg/L
        unit = ""
    code = PurePosixPath(file.replace("\\", "/")).stem.strip() or "comparison"
    return ComparisonInputs(
        code=code,
        title=code,
        point_unit=stated.get("point") or stated.get("indication", ""),
        unit=unit,
        measurands=tuple(
            Measurand(
                name=name,
                quantity=quantity,
                points=tuple(sorted(own)),
                unit="" if own_units.get(name, unit) == unit else own_units[name],
            )
            for name, own in points.items()
        ),
    )


def _unit_of_uncertainty(stated: Mapping[str, str]) -> str:
    """The uncertainty's unit, for results that state none; blank if it is relative, such as %."""
    unit = stated.get("U") or stated.get("u", "")
    readings = stated.get("standard") or ("indication" in stated and stated.get("point"))
    is_share = is_relative(unit) and not _PERCENT_SCALE.fullmatch(unit)
    return "" if is_share and unit != readings else unit


def _quantity(table: ParsedTable) -> Quantity:
    filled = {name for row in table.rows for name in row.values}
    heading = next((each.text for each in table.understood.headings if each.column == "value"), "")
    words = re.findall(r"\w+", name_key(heading))
    if "correction" in words:
        return "correction"
    if "indication" in filled:
        return "error"
    if "resistance" in filled:
        raise InputError("A table of resistances needs a comparison.toml, to give its quantity.")
    return "error" if "error" in words else "value"
