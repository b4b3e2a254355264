"""Finds the files of a directory or a ZIP that make up the comparison."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from zipfile import ZipFile, ZipInfo

from ptcoord.folder.tables import TABLES
from ptcoord.problems import InputError, Problem
from ptcoord.sheets.limits import check_file_size, open_zip, read_member
from ptcoord.sheets.text import listed, misspelling_of

PROTOCOL_FILE = "comparison.toml"
LAB_FOLDER = "results"  # holds a file for each laboratory
OUTPUT_MARK = "evaluation.json"  # `evaluate --out` writes it, so a folder that has it holds output
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
RESULT_SUFFIXES = (*TABLE_SUFFIXES, ".xml", ".p7m")  # a certificate, perhaps signed
_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "icon\r")
_NAME_IS_UTF8 = 0x800  # a flag of a ZIP's member


@dataclass(frozen=True)
class File:
    name: str
    read: Callable[[], bytes]


def read_file(path: Path) -> bytes:
    try:
        check_file_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from error


def in_directory(directory: Path, *, with_lab_files: bool = False) -> list[File]:
    """The directory's files and, if asked, those under results/, whose names start so."""
    try:
        paths = sorted(directory.iterdir())
        for folder in [path for path in paths if path.name.lower() == LAB_FOLDER]:
            if with_lab_files and folder.is_dir():
                # Unlike `iterdir`, `glob` would pass over a folder that it may not read.
                paths += sorted([*folder.iterdir(), *folder.glob("*/**/*")])
        paths = [path for path in paths if path.is_file()]
    except OSError as error:
        raise InputError(f"The folder cannot be read: {error.strerror}.") from error
    return [
        File(path.relative_to(directory).as_posix(), partial(read_file, path)) for path in paths
    ]


def in_zip(content: bytes, *, with_lab_files: bool = False) -> list[File]:
    """The files beside comparison.toml, however deep the archive has wrapped them."""
    members = [(PurePosixPath(file.name), file) for file in all_in_zip(content)]
    homes = {path.parent for path, _ in members if path.name.lower() == PROTOCOL_FILE}
    if not homes:
        raise InputError(f"The archive holds no {PROTOCOL_FILE}.")
    depth = min(len(home.parts) for home in homes)
    home, *others = sorted(home for home in homes if len(home.parts) == depth)
    if others:
        folders = listed(map(str, (home, *others)))
        raise InputError(f"The archive holds several comparisons ({folders}). Give one at a time.")
    inside = ((path.relative_to(home), file) for path, file in members if home in path.parents)
    return [
        File(str(path), file.read)
        for path, file in inside
        if len(path.parts) == 1 or (with_lab_files and path.parts[0].lower() == LAB_FOLDER)
    ]


def all_in_zip(content: bytes) -> list[File]:
    """Every file of an archive, named by its path there."""
    archive = open_zip(content)
    named = ((_member_name(member), member) for member in archive.infolist())
    return [
        File(name, partial(_unpacked, archive, member))
        for name, member in named
        if not name.endswith("/") and "__MACOSX" not in name
    ]


def is_litter(name: str) -> bool:
    """Whether a system or an office program left the file behind, as with a lock file."""
    parts = PurePosixPath(name.lower()).parts
    return any(part.startswith((".", "~")) or part in _SYSTEM_FILES for part in parts)


def _member_name(member: ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & _NAME_IS_UTF8:
        # macOS writes UTF-8 without saying so, and zipfile then reads it as code page 437.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _unpacked(archive: ZipFile, member: ZipInfo) -> bytes:
    check_file_size(member.file_size)
    return read_member(archive, member)


def by_role(
    files: list[File], problems: list[Problem], *, needs_results: bool = True
) -> Mapping[str, File]:
    """The files by table name, and comparison.toml. See `unused_tables` for the rest."""
    found = by_name(files, TABLES, problems)
    if PROTOCOL_FILE not in found:
        problems.append(Problem("The folder must hold this file.", PROTOCOL_FILE))
    # The items are studied before anybody has measured them.
    if needs_results and found.keys().isdisjoint(("results", "homogeneity")):
        problems.append(Problem("The folder must hold this file.", "results.csv"))
    return found


def unused_tables(files: list[File], used: Collection[File]) -> list[File]:
    """The files that could hold a table, but are not named after one."""
    return [file for file in files if file not in used and _could_be_table(file)]


def _could_be_table(file: File) -> bool:
    name = file.name.lower()
    return name.endswith(TABLE_SUFFIXES) and not name.startswith((".", "~"))


def by_name(
    files: list[File], tables: Collection[str], problems: list[Problem]
) -> Mapping[str, File]:
    """The files that hold one of `tables`, and any comparison.toml, by name."""
    candidates = defaultdict(list)
    for file in files:
        path = PurePosixPath(file.name.lower())
        if path.name == PROTOCOL_FILE:
            candidates[PROTOCOL_FILE].append(file)
        elif _could_be_table(file):
            candidates[path.stem.strip().replace("_", "-").replace(" ", "-")].append(file)
    absent = [table for table in tables if table not in candidates]
    found = {}
    for role, (file, *rivals) in candidates.items():
        if role in tables or role == PROTOCOL_FILE:
            found[role] = file
            message = f"{file.name} is the same table. If the rows of both count, put them in one."
            problems += [Problem(message, rival.name) for rival in rivals]
        elif meant := misspelling_of(role, absent):
            message = f"Is this the table “{meant}”? Name it so, or give it a name less alike."
            problems.append(Problem(message, file.name))
    return found
