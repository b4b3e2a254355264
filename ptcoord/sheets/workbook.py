"""Workbooks: .xlsx, .xls and .ods, told by their content and not by their name."""

import datetime as dt
import pickle
import subprocess
import sys
from decimal import Decimal
from typing import Any

from ptcoord.problems import InputError
from ptcoord.sheets import calamine
from ptcoord.sheets.extent import prepared
from ptcoord.sheets.grid import Cell, Grid, Line
from ptcoord.sheets.limits import MAX_CELLS, is_zip, open_zip

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SECONDS_FOR_XLS = 60


def is_workbook(content: bytes) -> bool:
    if not is_zip(content):
        return content.startswith(_COMPOUND_FILE)
    names = open_zip(content).namelist()
    return "[Content_Types].xml" in names or "content.xml" in names


def read_workbook(content: bytes) -> list[Grid]:
    if is_zip(content):
        kind = "ods" if "content.xml" in open_zip(content).namelist() else "xlsx"
        sheets = calamine.visible_sheets(prepared(content), MAX_CELLS)
    else:
        kind, sheets = "xls", _in_child_process(content)
    if not sheets:
        raise InputError(
            "The workbook cannot be read: it is damaged, protected by a password, larger than "
            f"{MAX_CELLS:,} cells, or not a workbook. Save the table again as .xlsx or CSV."
        )
    return [Grid(_lines(rows), kind, sheet=name) for name, rows in sheets.items()]


def _in_child_process(content: bytes) -> dict[str, list[list[Any]]] | None:
    """An .xls cannot be measured first, and a damaged one can make the library abort."""
    command = [sys.executable, "-P", calamine.__file__, str(MAX_CELLS)]
    try:
        child = subprocess.run(
            command, input=content, capture_output=True, timeout=_SECONDS_FOR_XLS, check=True
        )
    except subprocess.SubprocessError:
        return None
    return pickle.loads(child.stdout)


def _lines(rows: list[list[Any]]) -> list[Line]:
    lines = (Line(number, [_cell(value) for value in row]) for number, row in enumerate(rows, 1))
    return [line for line in lines if line.filled()]


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        # A spreadsheet shows 15 digits; beyond them is only the noise of its arithmetic.
        return Decimal(f"{value:.15g}")
    if isinstance(value, dt.datetime):
        return value.date()
    return value if isinstance(value, dt.date) else str(value).strip()
