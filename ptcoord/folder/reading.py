"""A comparison folder, its ZIP, or a single table in its place, read into plain inputs.

Whatever is wrong is raised as one InputError, with every problem's file, row, column and cause.
"""

import dataclasses
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from ptcoord.evaluation.inputs import ComparisonInputs, StatedSettings
from ptcoord.evaluation.settings import check_settings
from ptcoord.folder import files
from ptcoord.folder.files import PROTOCOL_FILE, File
from ptcoord.folder.names import Names
from ptcoord.folder.protocol import Protocol, read_protocol
from ptcoord.folder.records import with_tables
from ptcoord.folder.results import VALUE_ALIASES, condition_columns
from ptcoord.folder.rows import Resolver
from ptcoord.folder.single import read_single
from ptcoord.folder.tables import TABLES
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.limits import check_file_size, is_zip
from ptcoord.sheets.reading import DOUBTFUL_U, naming_file, read_table, u_is_doubtful
from ptcoord.sheets.table import Table, refuse
from ptcoord.sheets.text import misspelling_of, quoted
from ptcoord.sheets.workbook import is_workbook


def read_folder(path: Path, *, settings: Mapping[str, object] = {}) -> ComparisonInputs:
    """`settings` replace the comparison's and each measurand's, but not a single point's."""
    if path.name.lower() == PROTOCOL_FILE and path.is_file():
        path = path.parent
    with naming_file(str(path)):
        if not path.exists():
            raise InputError("There is no such folder or file.")
        if not path.is_dir():
            return read_upload(path.name, files.read_file(path), settings=settings)
        found = files.in_directory(path)
    return _read_files(found, settings)


def read_upload(
    name: str, content: bytes, *, settings: Mapping[str, object] = {}
) -> ComparisonInputs:
    with naming_file(name):
        check_file_size(len(content))
        if name.lower().endswith(".toml"):
            raise InputError("This needs its tables beside it. Give the whole folder as a ZIP.")
        if not is_zip(content) or is_workbook(content):
            protocol, tables = read_single(name, content)
            problems = _table_problems(tables["results"], TABLES["results"])
            return _assemble(protocol, tables, problems, settings, name)
        found = files.in_zip(content)
    return _read_files(found, settings)


def read_one_table(
    protocol: ComparisonInputs, table: str, name: str, content: bytes | str
) -> tuple[Any, ...]:
    """The records of one of a folder's tables. Its loops are those of the protocol's artefacts."""
    found = read_table(name, content, TABLES[table])
    problems = _table_problems(found, TABLES[table])
    resolver = Resolver(Protocol(protocol, has_all_measurands=True), {table: found}, problems)
    inputs = with_tables(protocol, resolver)
    refuse(sorted(dict.fromkeys(problems), key=lambda each: each.row or 0))
    return getattr(inputs, table.replace("-", "_"))


def _read_files(all_files: list[File], settings: Mapping[str, object]) -> ComparisonInputs:
    problems: list[Problem] = []
    found = files.by_role(all_files, problems)
    protocol = Protocol()
    if file := found.get(PROTOCOL_FILE):
        with _noting(problems, file.name):
            protocol = read_protocol(file.read())
            refuse(protocol.problems)
    tables = {}
    for name in TABLES:
        if file := found.get(name):
            columns = _results_columns(protocol.inputs) if name == "results" else TABLES[name]
            with _noting(problems, file.name):
                content = file.read()
                if content.strip() or name == "results":
                    tables[name] = read_table(file.name, content, columns, answers=protocol.answers)
                    problems += _table_problems(tables[name], columns)
    return _assemble(protocol, tables, problems, settings, PROTOCOL_FILE)


@contextmanager
def _noting(problems: list[Problem], file: str) -> Iterator[None]:
    try:
        with naming_file(file):
            yield
    except InputError as error:
        problems += error.problems


def _results_columns(inputs: ComparisonInputs) -> tuple[Column, ...]:
    quantities = {measurand.quantity for measurand in inputs.measurands}
    # "error" may stand for `value` only where no measurand is a correction, and so on.
    aliases = VALUE_ALIASES[quantities.pop()] if len(quantities) == 1 else ()
    columns = [
        dataclasses.replace(column, aliases=aliases) if column.name == "value" else column
        for column in TABLES["results"]
    ]
    return (*columns, Column("unit", aliases=("units",)), *condition_columns(inputs))


def _table_problems(table: Table, columns: tuple[Column, ...]) -> list[Problem]:
    """Other columns are the user's own business, unless one looks like a slip for ours."""
    problems = [dataclasses.replace(each, file=table.file) for each in table.refusals]
    absent = [column.name for column in columns if column.name not in table.understood.units]
    for heading in table.understood.unrecognised:
        if meant := misspelling_of(heading.text.partition("(")[0].partition("/")[0], absent):
            message = f"Is {quoted(heading.text)} this column? Name it so, or less alike."
            problems.append(Problem(message, table.file, table.understood.header_row, meant))
    if u_is_doubtful(table.understood.headings):
        problems.append(Problem(DOUBTFUL_U, table.file, table.understood.header_row, "u"))
    return problems


def _assemble(
    protocol: Protocol,
    tables: Mapping[str, Table],
    problems: list[Problem],
    settings: Mapping[str, object],
    settings_file: str,
) -> ComparisonInputs:
    resolver = Resolver(protocol, tables, problems)
    inputs = _with_settings(with_tables(protocol.inputs, resolver), settings, resolver.labs)
    loops = resolver.loops.distinct
    if loops and not all(artefact.loop for artefact in inputs.artefacts):
        if len(loops) > 1:
            message = f"The tables name {len(loops)} loops, so each [[artefact]] needs its loop."
            problems.append(Problem(message, settings_file))
        artefacts = tuple(replace(artefact, loop=loops[0]) for artefact in inputs.artefacts)
        inputs = replace(inputs, artefacts=artefacts)
    for problem in check_settings(inputs):
        problems.append(
            Problem(problem.message, "" if problem.column in settings else settings_file)
        )
    by_place = sorted(dict.fromkeys(problems), key=lambda each: (each.file, each.row or 0))
    refuse(by_place)
    return inputs


def _with_settings(
    inputs: ComparisonInputs, settings: Mapping[str, object], labs: Names
) -> ComparisonInputs:
    def spelled(stated: StatedSettings) -> StatedSettings:
        link_labs = stated.get("link_labs")
        if not isinstance(link_labs, list):
            return stated
        return stated | {"link_labs": [labs.find(str(lab)) or lab for lab in link_labs]}

    measurands = tuple(
        replace(
            measurand,
            evaluation=spelled(
                {k: v for k, v in measurand.evaluation.items() if k not in settings}
            ),
            overrides=tuple(
                replace(each, evaluation=spelled(each.evaluation)) for each in measurand.overrides
            ),
        )
        for measurand in inputs.measurands
    )
    evaluation = spelled({**inputs.evaluation, **settings})
    return replace(inputs, evaluation=evaluation, measurands=measurands)
