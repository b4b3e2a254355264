"""What the user has settled about the files: [files] in comparison.toml, or the same by --read."""

import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from ptcoord.folder.certificates.nearest_points import NEAREST, POINTS
from ptcoord.folder.certificates.repeated_points import MEAN, REPEATED_POINTS
from ptcoord.folder.files import LAB_FOLDER, RESULT_SUFFIXES
from ptcoord.folder.keys import TomlTable
from ptcoord.folder.tables import TABLES, kind_of
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.conventions import DATE_ORDERS, DECIMAL_MARKS
from ptcoord.sheets.formats.encoding import CODE_PAGES
from ptcoord.sheets.layouts import choices as layout
from ptcoord.sheets.selection import HIDDEN_ROWS, is_place, use_key
from ptcoord.sheets.table import ParsedTable
from ptcoord.sheets.text import listed, name_key, quoted
from ptcoord.sheets.uncertainty_units import UNCERTAINTY_UNIT, UNCERTAINTY_UNITS

_CONVENTIONS = {
    "encoding": CODE_PAGES,
    "decimal_mark": DECIMAL_MARKS,
    "date_order": DATE_ORDERS,
    UNCERTAINTY_UNIT: UNCERTAINTY_UNITS,
    POINTS: (NEAREST,),
    REPEATED_POINTS: (MEAN,),
}
_LISTS = {"ignore": "no", "keep": "yes"}
# Each with the function that refuses a faulty value. All but the first hold for results only.
_LAYOUT: dict[str, Callable[[Mapping[str, str]], object]] = {
    layout.UNCERTAINTY: layout.uncertainty,
    layout.HEADER_ROW: layout.header_rows,
    layout.ACROSS: layout.across,
    layout.CELLS: layout.cells,
    layout.FILL_DOWN: layout.fill_down,
    layout.REFERENCE_ROW: str,
    layout.SHEET: str,
}
_BY_COLUMN = (layout.COLUMNS, layout.UNITS)
CONVENTION_KEYS = tuple(_CONVENTIONS)
FILE_KEYS = (*_CONVENTIONS, *_LISTS, *_LAYOUT, *_BY_COLUMN)


def _table_key(path: str) -> str:
    """The table that a path in results/ means, with or without the file's ending."""
    key = name_key(path).replace(".xml.p7m", ".xml")
    return key.rpartition(".")[0] if key.endswith(RESULT_SUFFIXES) else key


def _is_within(table: str, key: str) -> bool:
    """Whether a table is that of `key`, or one of its worksheets."""
    return f"{name_key(table)}/".startswith(f"{key}/")


@dataclass(frozen=True)
class Choice:
    """One entry of `ignore` or `keep`."""

    list_name: str
    text: str

    @property
    def _parts(self) -> tuple[str, str]:
        """The choice's table, or "" for all, and its subject. A bare "row 4" is in the results."""
        prefix, _, rest = self.text.partition(":")
        if rest.strip() and name_key(prefix).startswith(f"{LAB_FOLDER}/"):
            return _table_key(prefix), rest
        table = PurePosixPath(name_key(prefix)).stem.replace("_", "-").replace(" ", "-")
        if rest.strip() and table in TABLES:
            return table, rest
        return "results" if is_place(self.text) else "", self.text

    def answer_for(self, table: str) -> dict[str, str]:
        own, subject = self._parts
        # A heading holds in every table below the one named, and a row's number in that alone.
        is_below = _is_within(table, own) and not is_place(subject)
        applies = own in ("", name_key(table)) or is_below
        return {use_key(subject): _LISTS[self.list_name]} if applies else {}

    @property
    def ignored_path(self) -> str:
        """The file in results/, or that folder itself, which this leaves out. Usually blank."""
        key = name_key(self.text)
        is_path = key.startswith(f"{LAB_FOLDER}/") and ":" not in key
        return key if is_path and self.list_name == "ignore" else ""

    @property
    def keeps_lab_files(self) -> bool:
        return self.list_name == "keep" and name_key(self.text) == f"{LAB_FOLDER}/"


@dataclass(frozen=True)
class FileChoices:
    conventions: Mapping[str, str] = field(default_factory=dict)
    parts: tuple[Choice, ...] = ()
    replies: Mapping[str, str] = field(default_factory=dict)  # to questions, as "table:key"
    by_file: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # for one of results/

    def __or__(self, other: "FileChoices") -> "FileChoices":
        return FileChoices(
            {**self.conventions, **other.conventions},
            (*self.parts, *other.parts),
            {**self.replies, **other.replies},
            {**self.by_file, **other.by_file},
        )

    def answers(self, table: str) -> dict[str, str]:
        """The choices for one table, as the answers that the table reader takes."""
        answers = {
            key: value
            for key, value in self.conventions.items()
            if kind_of(table) == "results" or key in (*_CONVENTIONS, layout.UNCERTAINTY)
            if table == "results" or key not in (layout.REFERENCE_ROW, layout.SHEET)
        }
        for key in sorted(self.by_file):  # a file before its worksheets
            answers |= self.by_file[key] if _is_within(table, key) else {}
        for choice in self.parts:
            answers |= choice.answer_for(table)
        replies = (key.partition(":") for key in self.replies)
        return answers | {key: self.replies[f"{of}:{key}"] for of, _, key in replies if of == table}

    @property
    def keeps_lab_files(self) -> bool:
        """Whether results/ is to be read even beside a results table."""
        return any(each.keeps_lab_files for each in self.parts)

    def ignores_file(self, name: str) -> bool:
        return any(each.ignored_path in (name_key(name), f"{LAB_FOLDER}/") for each in self.parts)

    def without_effect(self, tables: Mapping[str, ParsedTable]) -> Iterator[Problem]:
        for choice in self.parts:
            if not (choice.ignored_path or choice.keeps_lab_files) and not any(
                table.understood.applied & choice.answer_for(name).keys()
                for name, table in tables.items()
            ):
                yield Problem(f"{quoted(choice.text)} under {choice.list_name} matches nothing.")
        for key in self.by_file:
            if not any(_is_within(name, key) for name in tables):
                yield Problem(f"{quoted(key)} under [files] matches no file.")


def read_choices(keys: TomlTable | None) -> FileChoices:
    if keys is None:
        return FileChoices()
    conventions, parts = {}, []
    for key, valid in _CONVENTIONS.items():
        value = keys.take(key)
        if value in tuple(valid):
            conventions[key] = value
        elif value is not None:
            keys.complain(f"{key} must be one of {listed(map(quoted, valid))}.")
    for key in _LISTS:
        stated: Any = keys.take(key, [])
        entries = stated if isinstance(stated, list | tuple) else [stated]
        if all(isinstance(each, str) or type(each) is int for each in entries):
            parts += [
                Choice(key, each if isinstance(each, str) else f"row {each}") for each in entries
            ]
        else:
            keys.complain(f'{key} must be a list of texts, such as ["Remarks", "{HIDDEN_ROWS}"].')
    named = {key: {use_key(c.text) for c in parts if c.list_name == key} for key in _LISTS}
    for choice in parts:
        if choice.list_name == "keep" and use_key(choice.text) in named["ignore"]:
            keys.complain(f"{quoted(choice.text)} is under both ignore and keep.")
    conventions |= _layout(keys)
    by_file = {}
    for path in [each for each in keys.left if name_key(each).startswith(f"{LAB_FOLDER}/")]:
        own = read_choices(keys.table(path))
        if own.by_file or layout.REFERENCE_ROW in own.conventions:
            keys.complain(f"{quoted(path)} can only say how that laboratory's own file is read.")
        by_file[_table_key(path)] = {
            **own.conventions,
            **{use_key(each.text): _LISTS[each.list_name] for each in own.parts},
        }
    keys.refuse_the_rest()
    return FileChoices(conventions, tuple(parts), by_file=by_file)


def _layout(keys: TomlTable) -> dict[str, str]:
    answers = {}
    for key, check in _LAYOUT.items():
        if (value := keys.take(key)) is not None:
            answers[key] = ",".join(map(str, value)) if isinstance(value, list) else str(value)
            try:
                check(answers)
            except InputError as error:
                keys.complain(str(error))
                del answers[key]
    for key in _BY_COLUMN:
        stated = keys.take(key, {})
        if not isinstance(stated, Mapping) or not all(isinstance(v, str) for v in stated.values()):
            keys.complain(f'{key} must give a text for each column, as in {key}.C = "…".')
            stated = {}
        flat = [name for name in keys.left if name.startswith(f"{key}.")]  # as --read gives them
        answers |= {f"{key}.{name}": text for name, text in stated.items()}
        answers |= {name: str(keys.left.pop(name)) for name in flat}
    return answers


def parse_assignments(assignments: Sequence[str]) -> dict[str, Any]:
    """Texts of the form KEY=VALUE, as [files] would hold them.

    Each `ignore` or `keep` adds one entry, or a list in brackets.
    """
    stated: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"--read takes KEY=VALUE, not “{assignment}”.")
        if key in ("ignore", "keep"):
            stated.setdefault(key, []).extend(_entries(text))
        else:
            stated[key] = text
    return stated


def _entries(text: str) -> list[Any]:
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return [text]
    return value if isinstance(value, list) else [value if isinstance(value, str) else text]
