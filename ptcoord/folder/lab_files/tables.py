"""A folder's results/, which holds each laboratory's tables or certificates, named after it.

Each file is read like the results table, and its rows are given the laboratory of its name.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from ptcoord.evaluation.records.inputs import Lab
from ptcoord.folder.files import LAB_FOLDER, OUTPUT_MARK, RESULT_SUFFIXES, File, is_litter
from ptcoord.folder.lab_files.file_names import FileNames, FileScope, doubtful_labs
from ptcoord.folder.lab_files.owners import LabFinder, stem_of
from ptcoord.folder.lab_files.worksheets import ColumnsOf, read_sheets
from ptcoord.folder.names import NameMatcher
from ptcoord.folder.protocol import ProtocolFile
from ptcoord.folder.tables import kind_of, lab_table_key
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.limits import check_file_count, check_row_count, check_total_size
from ptcoord.sheets.reading import naming_file
from ptcoord.sheets.table import ParsedTable
from ptcoord.sheets.text import listed, misspelling_of, name_key, quoted, tidy


@dataclass
class LabTables:
    """What results/ holds. A table's key is "results/NAME", or "results/NAME/MEASURAND"."""

    tables: dict[str, ParsedTable] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)


def holds_results(files: Sequence[File]) -> bool:
    """Whether these files of results/ can stand in for the results table."""
    return not _is_output(files) and any(_could_hold_results(file) for file in files)


def _is_output(files: Sequence[File]) -> bool:
    return any(PurePosixPath(file.name).parts[1:] == (OUTPUT_MARK,) for file in files)


def _could_hold_results(file: File) -> bool:
    is_direct = file.name.count("/") == 1 and not is_litter(file.name)
    return is_direct and file.name.lower().endswith(RESULT_SUFFIXES)


def read_lab_files(
    files: Sequence[File],
    protocol: ProtocolFile,
    others: Mapping[str, ParsedTable],
    columns_of: ColumnsOf,
) -> LabTables:
    """Read the files of results/. `others` are the folder's other tables."""
    found = LabTables()
    try:
        with naming_file(f"{LAB_FOLDER}/"):
            has_table = any(kind_of(key) == "results" for key in others)
            wanted = _wanted(files, protocol, found.notices, has_table=has_table)
            _LabReader(protocol, others, columns_of, found).read(wanted)
    except InputError as error:
        return LabTables(problems=list(error.problems))
    return found


def _wanted(
    files: Sequence[File], protocol: ProtocolFile, notices: list[Problem], *, has_table: bool
) -> list[File]:
    """The files that should hold results. Each of the others gets a notice.

    Beside a results table they are read only on request, since it may have been typed from them.
    """
    files = [file for file in files if not is_litter(file.name)]
    if _is_output(files):
        message = f"The folder is not used: it holds {OUTPUT_MARK}, so it is taken for output."
        notices.append(Problem(message, f"{LAB_FOLDER}/"))
        return []
    if has_table and not protocol.choices.keeps_lab_files:
        message = (
            "The folder is not used, since there is a results table beside it. To read its files "
            f'as well, set keep = ["{LAB_FOLDER}/"] under [files].'
        )
        if files and not protocol.choices.ignores_file(f"{LAB_FOLDER}/"):
            notices.append(Problem(message, f"{LAB_FOLDER}/"))
        return []
    check_file_count(len(files))
    wanted = []
    for file in sorted(files, key=lambda each: name_key(each.name)):
        if protocol.choices.ignores_file(file.name):
            why = "The file is left out, as you asked."
        elif file.name.count("/") > 1:
            why = f"The file is not used: only those directly in {LAB_FOLDER}/ are read."
        elif not _could_hold_results(file):
            why = "The file is not used: it is neither a table nor a certificate's XML."
        else:
            wanted.append(file)
            continue
        notices.append(Problem(why, file.name))
    present = {f"{LAB_FOLDER}/", *(name_key(file.name) for file in files)}
    for choice in protocol.choices.parts:
        if choice.ignored_path and choice.ignored_path not in present:
            notices.append(Problem(f"{quoted(choice.text)} under ignore matches nothing."))
    return wanted


class _LabReader:
    def __init__(
        self,
        protocol: ProtocolFile,
        others: Mapping[str, ParsedTable],
        columns_of: ColumnsOf,
        found: LabTables,
    ) -> None:
        self._protocol, self._columns_of, self._found = protocol, columns_of, found
        self._others = others
        self._listed = list(_listed_labs(others.get("labs")))
        self._loops = _scheduled_loops(others.get("schedule"))
        scheduled = (loop for own in self._loops.values() for loop in own.values())
        self._names = FileNames(protocol.inputs, scheduled)
        self._doubts: dict[str, str] = {}  # see `doubtful_labs`

    def read(self, files: Sequence[File]) -> None:
        known = self._listed or self._implied_labs(files)
        finder = LabFinder(known)
        beside = [table for key, table in self._others.items() if kind_of(key) == "results"]
        holders = {name_key(lab): table.file for table in beside for lab in _labs_in(table)}
        size, rows = 0, sum(len(table.rows) for table in beside)
        namesakes: dict[str, File] = {}
        for file in files:
            try:
                with naming_file(file.name):
                    lab, part = self._owner(file, finder)
                    if holder := holders.get(name_key(lab)):
                        raise InputError(
                            f"{holder} also holds results of {lab}. Put them in one file, with a "
                            f"column run if both count. {_or_ignore(file)}"
                        )
                    # Keys and questions name a file without its ending.
                    first = namesakes.setdefault(name_key(lab_table_key(stem_of(file.name))), file)
                    if first is not file:
                        raise InputError(
                            f"{first.name} also holds results of {lab}, under the same name. If "
                            f"they are different results, add “ - ” and a word to each name. "
                            f"{_or_ignore(file)}"
                        )
                    size += len(content := file.read())
                    tables = read_sheets(
                        file.name, content, self._protocol, self._columns_of, part.measurand
                    )
            except InputError as error:
                self._found.problems += error.problems
            else:
                rows += sum(len(table.rows) for table in tables.values())
                self._add(file, lab, part, tables, finder)
            check_total_size(size)
            check_row_count(rows)

    def _implied_labs(self, files: Sequence[File]) -> list[Lab]:
        """The laboratories of a folder with no labs table, in the other tables' spelling."""
        facts = (table for name, table in self._others.items() if name != "decisions")
        names = {name_key(lab): lab for table in facts for lab in _labs_in(table)}
        in_tables = LabFinder(Lab(lab=name) for name in names.values())
        stems = list(filter(None, (stem_of(file.name) for file in files)))
        implied = self._names.implied(stems, in_tables)
        self._doubts = doubtful_labs(implied, names.values())
        for lab in implied.values():
            names.setdefault(name_key(lab), lab)
        return [Lab(lab=name) for name in names.values()]

    def _owner(self, file: File, finder: LabFinder) -> tuple[str, FileScope]:
        stem = stem_of(file.name)
        if other := self._doubts.get(stem):
            raise InputError(
                f"Is this a file of {quoted(other)}, or is {quoted(stem)} a laboratory of its own? "
                f"List the laboratories in labs.csv. {_or_ignore(file)}"
            )
        labs, part = self._names.split(stem, finder)
        if len(labs) == 1:
            return labs[0], part
        if labs:
            raise InputError(f"The name fits {listed(labs)}. Name the file by one of these.")
        names = [lab.lab for lab in self._listed]
        meant = next(iter(finder.mentioned(stem)), "") or misspelling_of(stem, names)
        hint = f"Is it {quoted(meant)}?" if meant else f"Known: {listed(names) or 'none'}."
        raise InputError(
            f"No laboratory is called {quoted(stem)}. {hint} Name the file after its laboratory, "
            f"and put “ - ” before any other words. {_or_ignore(file)}"
        )

    def _add(
        self,
        file: File,
        lab: str,
        part: FileScope,
        tables: Mapping[str, ParsedTable],
        finder: LabFinder,
    ) -> None:
        given = {"lab": lab}
        loops = self._loops.get(name_key(lab), {})
        only_loop = {"loop": next(iter(loops.values()))} if len(loops) == 1 else {}
        only_loop |= {"loop": part.loop} if part.loop else {}
        if not finder.called(stem_of(file.name)):
            told = listed(filter(None, (lab, part.measurand, part.loop and f"loop {part.loop}")))
            self._found.notices.append(Problem(f"By its name, the file is of {told}.", file.name))
        self._found.problems += _misnamed(file, part, tables)
        for key, table in tables.items():
            strangers = list(_strangers(table, lab, finder))
            rows = (replace(row, values=only_loop | row.values | given) for row in table.rows)
            self._found.tables[key] = replace(
                table,
                rows=() if strangers else tuple(rows),
                problems=(*strangers, *table.problems),
            )
        if not any(table.rows or table.refusals for table in tables.values()):
            self._found.problems.append(
                Problem(f"The file holds no results. {_or_ignore(file)}", file.name)
            )


def _misnamed(file: File, part: FileScope, tables: Mapping[str, ParsedTable]) -> Iterator[Problem]:
    """A problem if the rows contradict the file's name, as when one was copied from another."""
    rows = [row for table in tables.values() for row in table.rows]
    for column, named in (("measurand", part.measurand), ("loop", part.loop)):
        held = dict.fromkeys(row.values.get(column, named) for row in rows)
        if named and held and not any(map(NameMatcher(column, [named]).find, held)):
            message = (
                f"The file is named after the {column} {quoted(named)}, but its rows are of "
                f"{listed(map(quoted, held))}. Correct whichever is wrong."
            )
            yield Problem(message, file.name)


def _or_ignore(file: File) -> str:
    return f'To leave this file out, list "{file.name}" under ignore in [files].'


def _labs_in(table: ParsedTable) -> list[str]:
    return list(dict.fromkeys(tidy(row.values["lab"]) for row in table.rows if "lab" in row.values))


def _listed_labs(table: ParsedTable | None) -> Iterator[Lab]:
    for row in table.rows if table else ():
        if "lab" in row.values:
            name, code = row.values.get("name", ""), row.values.get("code", "")
            yield Lab(lab=tidy(row.values["lab"]), name=name, code=code)


def _scheduled_loops(table: ParsedTable | None) -> dict[str, dict[str, str]]:
    """The loops that each laboratory is in. Both are keyed by `name_key`."""
    loops: dict[str, dict[str, str]] = defaultdict(dict)
    for row in table.rows if table else ():
        if loop := row.values.get("loop"):
            loops[name_key(row.values.get("lab", ""))][name_key(loop)] = loop
    return loops


def _strangers(table: ParsedTable, lab: str, finder: LabFinder) -> Iterator[Problem]:
    """A problem for each name in the column `lab` that is not the file's laboratory."""
    first_rows: dict[str, int] = {}
    for row in table.rows:
        if text := row.values.get("lab"):
            first_rows.setdefault(text, row.number)
    for text, number in first_rows.items():
        if lab not in finder.called(text):
            message = (
                f"The row is of {quoted(text)}, but the file is named after {lab}. Correct "
                f"whichever is wrong. If both are one laboratory, give it that name in labs.csv."
            )
            yield Problem(message, table.file, number, "lab")
