"""Keeps the output of `ptcoord evaluate` from replacing or hiding its own input."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management.base import CommandError

from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.folder.files import LAB_FOLDER, OUTPUT_MARK, PROTOCOL_FILE, RESULT_SUFFIXES
from ptcoord.folder.outputs import TABLES

_BOTH_IN_AND_OUT = "homogeneity.csv"


@contextmanager
def sparing_input(source: Path, inputs: ComparisonInputs, out: Path) -> Iterator[None]:
    """Guard the writing of the tables into `out`. Refuses where that would destroy `source`."""
    if source.name.lower() == PROTOCOL_FILE:
        source = source.parent
    if harm := out.is_dir() and _harm(out, source, inputs):
        raise CommandError(f"Nothing was written. {harm} Give --out another directory.")
    yield
    if out.samefile(source):  # the table has no rows, and the next run would take it for input
        (out / _BOTH_IN_AND_OUT).unlink()


def _harm(out: Path, source: Path, inputs: ComparisonInputs) -> str:
    if not source.is_dir():
        written = (out / f"{name}.csv" for name in (*TABLES, "advice"))
        if any(each.exists() and each.samefile(source) for each in written):
            return f"The output would replace {source}."
    elif out.samefile(source):
        if inputs.homogeneity or (out / _BOTH_IN_AND_OUT).exists():
            return f"The output {_BOTH_IN_AND_OUT} would replace the folder's own table."
    elif _holds_lab_files(out, source):
        return f"{out} holds the laboratories' files, which would then be taken for output."
    return ""


def _holds_lab_files(out: Path, folder: Path) -> bool:
    out = out.resolve()
    return (
        out.name.lower() == LAB_FOLDER
        and out.parent.samefile(folder)
        and not (out / OUTPUT_MARK).exists()
        and any(each.suffix.lower() in RESULT_SUFFIXES for each in out.iterdir())
    )
