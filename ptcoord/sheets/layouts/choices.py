"""The answers that settle a table's layout. Their keys are also those of [files] and --read."""

import re
from collections.abc import Mapping

from ptcoord.problems import InputError
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.layouts.arrangement import DIMENSIONS
from ptcoord.sheets.text import listed, name_key, quoted, tidy

HEADER_ROW, ACROSS, CELLS = "header_row", "across", "cells"
UNCERTAINTY, REFERENCE_ROW = "uncertainty", "reference_row"
SHEET, FILL_DOWN = "sheet", "fill_down"
# Set by the caller for a worksheet that is named after its point. They are no user's keys.
SHEET_POINT, SHEET_POINT_UNIT = "sheet_point", "sheet_point_unit"
COLUMNS, UNITS = "columns", "units"
IGNORE, NONE = "ignore", "none"

MOST_HEADER_ROWS = 4
_ROWS = re.compile(r"([0-9]{1,7})(?: ?[-–] ?([0-9]{1,7}))?")
_UNCERTAINTIES = {"U": "U", "expanded": "U", "u": "u", "standard": "u"}
_DIRECTIONS = {each + plural: each for each in DIMENSIONS for plural in ("", "s")} | {
    "laboratory": "lab",
    "laboratories": "lab",
}


def role_key(position: int) -> str:
    return f"{COLUMNS}.{column_letters(position)}"


def unit_key(position: int) -> str:
    return f"{UNITS}.{column_letters(position)}"


def header_rows(answers: Mapping[str, str]) -> range | None:
    """The numbers of the header's rows, if they were chosen."""
    if not (text := answers.get(HEADER_ROW, "").strip()):
        return None
    if text == NONE:
        return range(0)
    found = _ROWS.fullmatch(text)
    rows = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
    if not 0 < len(rows) <= MOST_HEADER_ROWS:
        raise InputError(
            f"{HEADER_ROW} must be a row's number, up to {MOST_HEADER_ROWS} rows such as 1-2, or "
            f"{NONE}, not {quoted(text)}."
        )
    return rows


def across(answers: Mapping[str, str]) -> tuple[str, ...] | None:
    """What was chosen to run across the columns: () for nothing, and None if it is open."""
    if not (text := name_key(answers.get(ACROSS, ""))):
        return None
    if text == NONE:
        return ()
    chosen = tuple(_DIRECTIONS.get(word.strip(), "") for word in text.split(","))
    if not all(chosen) or len(set(chosen)) < len(chosen):
        raise InputError(
            f"{ACROSS} must be {NONE}, or one or more of {listed(DIMENSIONS)}, not {quoted(text)}."
        )
    return chosen


def uncertainty(answers: Mapping[str, str]) -> str:
    """ "U" or "u", for an uncertainty that does not say which it is; blank if that is open."""
    text = answers.get(UNCERTAINTY, "").strip()
    if text and text not in _UNCERTAINTIES:
        raise InputError(f"{UNCERTAINTY} must be U or u, not {quoted(text)}.")
    return _UNCERTAINTIES.get(text, "")


def cells(answers: Mapping[str, str]) -> str:
    text = answers.get(CELLS, "").strip()
    if text not in ("", "value", "indication"):
        raise InputError(f"{CELLS} must be value or indication, not {quoted(text)}.")
    return text


def fill_down(answers: Mapping[str, str]) -> bool | None:
    """Whether a blank name means the one above it; None if that is open."""
    text = name_key(answers.get(FILL_DOWN, ""))
    if text not in ("", "yes", "true", "no", "false"):
        raise InputError(f"{FILL_DOWN} must be yes or no, not {quoted(text)}.")
    return text in ("yes", "true") if text else None


def by_position(answers: Mapping[str, str], table: str, texts: Mapping[int, str]) -> dict[int, str]:
    """The answers under `columns` or `units`, for the sheet whose headings are `texts`.

    A key ends in a column's letters or else in a heading, which may stand for several columns.
    """
    chosen: dict[int, str] = {}
    letters = {column_letters(position): position for position in texts}
    for key, answer in answers.items():
        prefix, _, name = key.partition(".")
        if prefix != table or not answer.strip():
            continue
        exact = [at for at, text in texts.items() if text == tidy(name)]
        alike = [at for at, text in texts.items() if name_key(text) == name_key(name)]
        if not (positions := [letters[name]] if name in letters else exact or alike):
            raise InputError(f"{quoted(name)} under {table} is no column's letter or heading.")
        chosen |= dict.fromkeys(positions, answer.strip())
    return chosen
