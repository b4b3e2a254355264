"""A laboratory's certificate in a folder, as a results table for each measurand that it holds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.folder.certificates.nearest_points import NEAREST, POINTS, with_nearest_points
from ptcoord.folder.certificates.places import PointLocator
from ptcoord.folder.certificates.repeated_points import MEAN, REPEATED_POINTS, with_replicates
from ptcoord.folder.choices import FileChoices
from ptcoord.folder.names import NameMatcher
from ptcoord.folder.results import sheet_columns
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.formats.dcc import fitting_tables, names_in
from ptcoord.sheets.layouts import choices as layout
from ptcoord.sheets.reading import read_table
from ptcoord.sheets.selection import Selection
from ptcoord.sheets.table import ParsedTable
from ptcoord.sheets.text import listed, name_key, quoted

# Stated for the whole folder, these describe its spreadsheets, and would upset a certificate.
_OF_SHEETS = (layout.HEADER_ROW, layout.ACROSS, layout.CELLS, layout.COLUMNS, layout.UNITS)
_REMEDIES = {
    POINTS: f'To take them, set {POINTS} to "{NEAREST}", under [files] or by --read.',
    REPEATED_POINTS: f"To keep them as replicates and score their mean, set {REPEATED_POINTS} to "
    f'"{MEAN}", under [files] or by --read. If they are different things, give each a named point.',
}


def certificate_tables(
    name: str,
    content: bytes,
    inputs: ComparisonInputs,
    choices: FileChoices,
    key_of: Callable[..., str],
) -> dict[str, ParsedTable]:
    """The certificate's tables, in the protocol's units and at its points.

    `key_of` gives a table's key: from nothing, or from its measurand's name if there are several.
    """
    general = {k: v for k, v in choices.conventions.items() if k.split(".")[0] not in _OF_SHEETS}
    choices = replace(choices, conventions=general)
    selection = Selection(choices.answers(key_of()))
    sheets = _sheets(name, content, inputs, selection)
    said = {
        f"The certificate's table {quoted(sheet)} is not used here." for sheet in sheets.values()
    }
    tables = {}
    for measurand, sheet in sheets.items():
        key = key_of(measurand) if len(sheets) > 1 else key_of()
        answers = choices.answers(key) | {"sheet": sheet}
        table = _read(name, content, inputs, inputs.measurand(measurand), answers)
        understood = replace(
            table.understood,
            remarks=tuple(each for each in table.understood.remarks if each not in said),
            applied=table.understood.applied | selection.applied,
        )
        file = f"{name}, table {quoted(sheet)}" if len(sheets) > 1 else name
        tables[key] = replace(table, file=file, understood=understood)
    return tables


def _sheets(
    name: str, content: bytes, inputs: ComparisonInputs, selection: Selection
) -> dict[str, str]:
    """Each measurand's table: the one named after it, or else the one whose units fit it."""
    names = NameMatcher("measurand", (each.name for each in inputs.measurands))
    fitted = defaultdict(list)
    for measurand in inputs.measurands:
        for sheet in fitting_tables(content, sheet_columns(inputs, measurand)):
            if selection.answer(sheet) is not False:
                fitted[sheet].append(measurand.name)
    named = {sheet: next(filter(None, map(names.find, names_in(sheet))), None) for sheet in fitted}
    owners = {sheet: named[sheet] or _mentioned(sheet, fitted[sheet]) for sheet in fitted}
    found = {}
    for measurand in inputs.measurands:
        # A mention is no proof, so it only makes a rival, as "conventional mass" is of "mass".
        rivals = {measurand.name} if measurand.name in named.values() else {measurand.name, None}
        own = [each for each in fitted if measurand.name in fitted[each] and owners[each] in rivals]
        if len(own) > 1:
            raise InputError(
                f"The tables {listed(map(quoted, own))} could each hold {measurand.name}. List "
                f'those that do not under ignore in [files], like "{name}: {own[-1]}". '
                "If they all hold results of this comparison, give their figures as one table."
            )
        if own:
            found[measurand.name] = own[0]
    for sheet, count in Counter(found.values()).items():
        if count > 1:
            others = listed(each for each in found if found[each] == sheet)
            raise InputError(
                f"The table {quoted(sheet)} fits several measurands ({others}), and is named after "
                "none. Upload it to its result sheet on the site, or give its figures as a table."
            )
    if not inputs.measurands:
        raise InputError("A certificate can be read only once the protocol has a measurand.")
    if not found and len(inputs.measurands) > 1:
        raise InputError("No table of the certificate has results in the units of a measurand.")
    # Reading it anyway says what does not fit.
    return found or {inputs.measurands[0].name: ""}


def _mentioned(sheet: str, fitted: Sequence[str]) -> str | None:
    """The measurand whose name is within a table's, or the longest of several that nest."""
    mentioned = [each for each in fitted if _mentions(sheet, each)]
    return next((e for e in mentioned if all(_mentions(e, other) for other in mentioned)), None)


def _mentions(text: str, name: str) -> bool:
    return f" {name_key(name)} " in f" {name_key(text)} "


def _read(
    name: str,
    content: bytes,
    inputs: ComparisonInputs,
    measurand: Measurand,
    answers: Mapping[str, str],
) -> ParsedTable:
    columns, own = sheet_columns(inputs, measurand), inputs.units_of(measurand)
    table = read_table(name, content, columns, answers=answers)
    table = _explaining_no_value(table, measurand)
    locator = PointLocator(measurand, own.point, own.value)
    table = with_nearest_points(table, locator, answers)
    table = with_replicates(table, locator, answers, expected=inputs.replicates > 1)
    rows = (replace(row, values=row.values | {"measurand": measurand.name}) for row in table.rows)
    return _with_remedy(_as_converted(replace(table, rows=tuple(rows)), columns))


def _explaining_no_value(table: ParsedTable, measurand: Measurand) -> ParsedTable:
    """The table, refused in a certificate's terms if the protocol wants a value that it lacks."""
    if measurand.quantity != "value" or "value" in table.understood.units:
        return table
    given = listed(quoted(each.text) for each in table.understood.headings)
    message = (
        f"The protocol asks for a plain value of {measurand.name}, and the certificate has none. "
        f"It gives {given}."
    )
    return replace(table, rows=(), problems=(*table.problems, Problem(message, table.file)))


def _as_converted(table: ParsedTable, columns: Sequence[Column]) -> ParsedTable:
    """The table headed with the units that its figures now have, so none is converted twice."""
    now = {column.name: column.unit for column in columns if column.unit}
    headings = (
        replace(each, unit=now.get(each.column, each.unit)) if each.unit else each
        for each in table.understood.headings
    )
    return replace(table, understood=replace(table.understood, headings=tuple(headings)))


def _with_remedy(table: ParsedTable) -> ParsedTable:
    """The table, with each offer worded for somebody who cannot be asked."""
    questions, remarks = [], list(table.understood.remarks)
    for question in table.questions:
        remedy = _REMEDIES.get(question.key)
        if remedy and question.problem:
            problem = replace(question.problem, message=f"{question.text} {remedy}")
            question = replace(question, problem=problem)
        elif remedy:
            remarks.append(f"{question.text} {remedy}")
        questions.append(question)
    understood = replace(table.understood, remarks=tuple(remarks))
    return replace(table, questions=tuple(questions), understood=understood)
