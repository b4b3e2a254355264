"""Reads a laboratory's own file into a table of the result sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial

from ptcoord.entry.content import Cells, cells_of, text_of, written_out
from ptcoord.entry.tables import EntryTable, check_row_total, read_row
from ptcoord.entry.template import template_workbook as template_workbook
from ptcoord.entry.uploaded_limits import with_limits
from ptcoord.entry.uploaded_points import with_identities
from ptcoord.entry.uploaded_worksheets import read_points
from ptcoord.evaluation.records.points import point_names
from ptcoord.evaluation.steps.reduction import ICE_POINTS
from ptcoord.folder.names import NameMatcher
from ptcoord.folder.results import AT_NOMINAL, NEEDS, is_unmeasured, lacking_standards
from ptcoord.folder.row_units import UNIT, RowUnits
from ptcoord.folder.tables import TABLES
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.columns import Column, knowing
from ptcoord.sheets.formats.workbook import is_workbook
from ptcoord.sheets.layouts.arrangement import ROLES
from ptcoord.sheets.layouts.choices import COLUMNS, IGNORE, SHEET_POINT
from ptcoord.sheets.notices import about_rows
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.qualifiers import SIGN, StatedLimit
from ptcoord.sheets.reading import read_table
from ptcoord.sheets.table import (
    Interpretation,
    Option,
    ParsedRow,
    ParsedTable,
    Question,
    without_rows,
)
from ptcoord.sheets.text import quoted, resembled_by
from ptcoord.units import interval_factor

# A file may hold more than one table of a sheet does: several runs, or a budget for each point.
_SORTING = ("lab", "loop", "run", "measurand", "point")
_SORTING_COLUMNS = {
    column.name: replace(column, required=False)
    for column in TABLES["results"]
    if column.name in ("lab", "measurand")
}
_SEVERAL = {"lab": "laboratories"}
# A file may have replicates where the protocol asks for none. As in a folder, their mean is scored.
_REPLICATE = next(column for column in TABLES["results"] if column.name == "replicate")
_NONE = "(none)"
# Until these questions are answered, a row in another unit may just be another measurand's.
_WHOSE_ROWS = ("holds", "measurand")
ANOTHERS = "as another measurand's"  # why a row is left out


def upload_columns(target: EntryTable) -> tuple[Column, ...]:
    own = {column.name for column in target.columns}
    sorting = (_SORTING_COLUMNS.get(name) or Column(name) for name in _SORTING if name not in own)
    columns = (
        replace(each, required=False) if each.name == "point" and _has_one_point(target) else each
        for each in target.columns
    )
    further = (_REPLICATE, UNIT, SIGN) if target.measurand else ()
    return (*columns, *sorting, *(each for each in further if each.name not in own))


def fitted_answers(answers: Mapping[str, str], columns: Sequence[Column]) -> dict[str, str]:
    """Answers that serve several tables, for one: it ignores a column whose role it lacks."""
    roles = {ROLES, *(column.name for column in columns)}
    return {
        key: IGNORE if key.startswith(f"{COLUMNS}.") and answer not in roles else answer
        for key, answer in answers.items()
    }


def read_upload(
    target: EntryTable,
    name: str,
    content: bytes | str,
    *,
    others: Sequence[str] = (),
    answers: Mapping[str, str] = {},
    mapping: Mapping[int, str] = {},
) -> ParsedTable:
    """The file's rows that belong in `target`. `others` are the measurands it may hold instead."""
    columns = knowing(upload_columns(target), "measurand", [target.title, *others])
    columns = tuple(replace(e, measurand_units=((target.title, e.unit),)) for e in columns)
    if target.measurand and target.measurand.is_named:
        columns = (replace(columns[0], names=target.measurand.labels), *columns[1:])
    read = partial(_read_sheet, target, name, content, columns, others, mapping)
    has_points = target.measurand and not _has_one_point(target)
    if has_points and isinstance(content, bytes) and is_workbook(content):
        table = read_points(content, columns, answers, read)
    else:
        table = read(answers)
    check_row_total(len(table.rows))
    return _with_blank_standards(table, target)


def _read_sheet(
    target: EntryTable,
    name: str,
    content: bytes | str,
    columns: tuple[Column, ...],
    others: Sequence[str],
    mapping: Mapping[int, str],
    answers: Mapping[str, str],
) -> ParsedTable:
    if SHEET_POINT in answers:
        columns = (replace(columns[0], required=False, expected=False), *columns[1:])
    table = read_table(name, content, columns, answers=answers, mapping=mapping)
    measurands = NameMatcher("measurand", [target.title, *others])
    sheets = (each.value for q in table.questions if q.key == "sheet" for each in q.options)
    if own := next((sheet for sheet in sheets if measurands.find(sheet) == target.title), None):
        answers = {**answers, "sheet": own}
        table = read_table(name, content, columns, answers=answers, mapping=mapping)
    if _has_numbers_for_labels(table, target):
        columns = (replace(columns[0], kind="number"), *columns[1:])
        table = read_table(name, content, columns, answers=answers, mapping=mapping)
    if target.measurand:
        table = _of_measurand(table, target.title, measurands, answers)
        table = _needing_one_of(table, NEEDS[target.measurand.quantity], target)
    for column in columns[len(target.columns) :]:
        if column.name in _SORTING:
            table = one_value(table, column.name, answers)
    if target.measurand:
        table = with_limits(table, target)
        if table.understood.units.keys() & set(NEEDS[target.measurand.quantity]):
            table = without_rows(table, is_unmeasured, "as not measured", faults=False)
        table = _at_only_point(with_identities(table, target, answers), target)
        if not any(each.key in _WHOSE_ROWS for each in table.questions):
            table = _in_sheet_units(table, target)
    else:
        table = _with_unit_of_heading(table)
    return table


def _with_blank_standards(table: ParsedTable, target: EntryTable) -> ParsedTable:
    rows = lacking_standards(table.rows, target.measurand) if target.measurand else ()
    told = about_rows((row.number, row.qualified(AT_NOMINAL)) for row in rows)
    remarks = (*table.understood.remarks, *told)
    return replace(table, understood=replace(table.understood, remarks=remarks))


def _has_one_point(target: EntryTable) -> bool:
    """Whether a file may leave out the point. A resistance ratio also has its ice points."""
    measurand = target.measurand
    if not measurand or measurand.quantity == "resistance-ratio":
        return False
    return len(measurand.points) == 1


def _at_only_point(table: ParsedTable, target: EntryTable) -> ParsedTable:
    """The table with the measurand's only point in each row, if no row names one."""
    if not (target.measurand and _has_one_point(target)):
        return table
    blank = [row for row in table.rows if "point" not in (*row.values, *row.faulty)]
    if len(blank) < len(table.rows):
        missing = (Problem("The point is missing.", table.file, e.number, "point") for e in blank)
        return replace(table, problems=(*table.problems, *missing))
    point = {"point": Decimal(text_of(target.measurand.points[0]))}
    return replace(table, rows=tuple(replace(row, values=row.values | point) for row in blank))


def _has_numbers_for_labels(table: ParsedTable, target: EntryTable) -> bool:
    """Whether labelled points are all given by number, so that the file's decimal mark applies."""
    measurand = target.measurand
    if not measurand or measurand.is_named or not any(measurand.labels):
        return False
    return all(is_number(row.values.get("point", "0")) for row in table.rows)


def _in_sheet_units(table: ParsedTable, target: EntryTable) -> ParsedTable:
    stated = (row.values.get(UNIT.name, "") for row in table.rows)
    units = RowUnits(target.columns, table.understood, stated)
    problems, rows, converted = list(units.header_problems()), [], []
    for row in table.rows:
        values, limit = dict(row.values), row.values.get("value")
        if isinstance(limit, StatedLimit):  # its number is converted like any other
            values["value"] = limit.number
        try:
            if done := units.convert(values):
                converted.append((row.number, row.qualified(done)))
        except InputError as error:
            problems.append(Problem(str(error), row=row.number, column=UNIT.name))
        if isinstance(limit, StatedLimit):
            values["value"] = replace(limit, number=written_out(values["value"]))
        rows.append(replace(row, values=values))
    remarks = (*table.understood.remarks, *units.header_remarks(), *about_rows(converted))
    return replace(
        table,
        rows=tuple(rows),
        problems=(*table.problems, *(replace(each, file=table.file) for each in problems)),
        understood=replace(table.understood, remarks=remarks),
    )


def _with_unit_of_heading(table: ParsedTable) -> ParsedTable:
    """The table with the unit of a heading such as "value (mK)" copied into its budget rows."""
    if not (unit := table.understood.units.get("value")):
        return table
    rows = tuple(replace(row, values={UNIT.name: unit} | row.values) for row in table.rows)
    problems = (
        Problem(
            f"The row says {own}, but the heading says {unit}.", table.file, row.number, UNIT.name
        )
        for row in rows
        if interval_factor(own := row.values[UNIT.name], unit) != 1
    )
    return replace(table, rows=rows, problems=(*table.problems, *problems))


def merged(target: EntryTable, uploaded: Sequence[ParsedRow]) -> tuple[Cells, ...]:
    """The table's rows after an upload.

    Results replace the rows for their points. Any other table is replaced whole.
    """
    names = [column.name for column in target.columns]
    names += [_REPLICATE.name] if target.measurand else []
    new = [cells_of({n: target.text(n, row.values.get(n)) for n in names}) for row in uploaded]
    if not target.measurand:
        return tuple(new)
    rows = list(target.rows)
    free = {i: read_row(target, i + 1, []).values for i in range(len(rows))}
    for row, cells in zip(uploaded, new, strict=True):
        index = next(
            (i for i, old in free.items() if old.get("point") == row.values["point"]), None
        )
        if index is None:
            rows.append(cells)
        else:
            rows[index] = cells
            del free[index]
    # A replicate that the file lacks must not stay behind, to be averaged with the new ones.
    points = {row.values["point"] for row in uploaded}
    left = {i for i, old in free.items() if "replicate" in old and old.get("point") in points}
    return tuple(cells for index, cells in enumerate(rows) if index not in left)


def merging_remarks(target: EntryTable, uploaded: Sequence[ParsedRow]) -> list[str]:
    """Remarks on what `merged` would do that the user may not expect."""
    if not target.measurand:
        filled = any(target.rows) and uploaded
        return [f"This replaces the rows that {target.title} has now."] if filled else []
    points = {row.values["point"] for row in uploaded if "point" in row.values}
    typed = (read_row(target, number + 1, []) for number in range(len(target.rows)))
    replaced = points & {row.values.get("point") for row in typed if not is_unmeasured(row)}
    known = {*target.measurand.points}
    known.update(ICE_POINTS if target.measurand.quantity == "resistance-ratio" else ())
    added = {point for point in points if float(point) not in known}
    unit = target.columns[0].unit
    return [
        sentence.format(point_names(target.measurand, sorted(map(float, chosen)), unit))
        for chosen, sentence in (
            (replaced, "This replaces what the sheet now has at {}."),
            (added, "The protocol has no point at {}. Such rows are added, beside its points."),
        )
        if chosen
    ]


def _of_measurand(
    table: ParsedTable, own: str, known: NameMatcher, answers: Mapping[str, str]
) -> ParsedTable:
    """The rows that belong to the measurand `own`.

    A column or the worksheet's name says whose they are. Otherwise the user is asked.
    """
    whole = table.understood
    seen = Interpretation(whole.format, sheet=whole.sheet, arrangement=whole.arrangement)
    nothing = ParsedTable(table.file, understood=seen)

    def name_of(row: ParsedRow) -> str | None:
        return known.find(row.values.get("measurand", ""))

    by_sheet = known.find(table.understood.sheet)

    @cache
    def is_anothers(text: str) -> bool:
        """An unknown name is asked about for the measurands that it resembles, or else for all."""
        if name := known.find(text):
            return name != own
        # On one measurand's worksheet the others are not asked, so the row would be lost.
        resembled = [] if by_sheet else resembled_by(text, known.distinct)
        return bool(resembled) and own not in resembled

    named = set(map(name_of, table.rows))
    if any(named):
        table = without_rows(
            table, lambda row: is_anothers(row.values.get("measurand", "")), ANOTHERS
        )
        if not table.rows:
            return nothing
    if len(known.distinct) == 1 or own in (by_sheet, *named):
        return table
    if by_sheet and all(question.key != "sheet" for question in table.questions):
        return nothing
    if answers.get("holds") in ("yes", "no"):
        return table if answers["holds"] == "yes" else nothing
    text = f"Are these the results for {own}?"
    options = (Option("yes", "Yes"), Option("no", f"No: leave {own} as it is"))
    return _asking(table, Question("holds", text, options, Problem(text)))


def _needing_one_of(table: ParsedTable, names: Sequence[str], target: EntryTable) -> ParsedTable:
    """The table, with a problem added if it has none of the columns `names`.

    Otherwise a column that was not recognised would empty the rows that it replaces.
    """
    if not table.rows or table.understood.units.keys() & set(names):
        return table
    labels = (target.label(column) for column in target.columns if column.name in names)
    problem = Problem(f"No column was recognised as {' or '.join(labels)}.", table.file)
    return replace(table, problems=(problem, *table.problems))


def one_value(table: ParsedTable, column: str, answers: Mapping[str, str]) -> ParsedTable:
    """The rows that share one value in this column. If there are several, the user chooses."""

    def value_of(row: ParsedRow) -> str:
        return text_of(row.values.get(column)) or _NONE

    spellings = NameMatcher(column, map(value_of, table.rows))
    if len(spellings.distinct) < 2:
        return table
    if (answer := answers.get(column)) in spellings.distinct:
        why = f"since the {column} is not {quoted(answer or '')}"
        return without_rows(table, lambda row: spellings.find(value_of(row)) != answer, why)
    several = _SEVERAL.get(column, f"{column}s")
    text = f"The file holds several {several}. Which rows belong here?"
    options = tuple(Option(value, value) for value in spellings.distinct)
    return _asking(table, Question(column, text, options, Problem(text)))


def _asking(table: ParsedTable, question: Question) -> ParsedTable:
    return replace(table, questions=(*table.questions, question))
