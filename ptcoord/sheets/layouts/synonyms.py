"""Reads the usual words for a column, where no heading gives it by a name of its own."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from ptcoord.sheets.headers import split_heading
from ptcoord.sheets.layouts.arrangement import DIMENSIONS, MEASURED, SheetColumn
from ptcoord.sheets.layouts.header.parts import MEAN, STATISTIC
from ptcoord.sheets.layouts.plain_headings import ask_if_hidden
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.words import EITHER
from ptcoord.sheets.numbers import is_infinite, is_not_measured, is_number
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.uncertainties import share_unit

_UNCERTAINTIES = {"U", "u", EITHER}
_SURROUNDINGS = re.compile(r"amb|room|environ|\b(?:air|lab)|atmos|baro", re.IGNORECASE)


def with_synonyms(
    sheet: HeadedSheet, headings: Sequence[ColumnHeading], settled: Collection[int]
) -> list[ColumnHeading]:
    """The headings, with each column that is still missing taken from a looser word for it.

    One that only says "uncertainty" comes back as EITHER.
    """
    found = {each.position: each for each in headings}
    taken = {each.column for each in headings if each.column and each.sample}
    free = (e.position for e in headings if e.sample and not (e.column or e.position in settled))
    candidates = _candidates([sheet.column(at) for at in free], taken, sheet)
    for role in (*sheet.vocabulary.columns, EITHER):
        own = [each for each in candidates[role] if _suits(role, each, taken, found, sheet)]
        # Two words for one figure are left to be refused, but a second name is only a spare.
        for each in own if role in (*MEASURED, *_UNCERTAINTIES) else own[:1]:
            unit = share_unit(each.unit) if each.unit.endswith("rel") else each.unit
            found[each.position] = heading = replace(
                found[each.position],
                column=role,
                unit=sheet.units.get(each.position, unit),
                coverage_factor=each.coverage_factor,
            )
            if sheet.selection.wants(heading) is None:
                ask_if_hidden(heading, sheet)
            taken.add(role)
    if taken >= {"lab", "measurand"} and taken.isdisjoint(MEASURED):
        found |= _lone_figures(found, sheet, settled)
    paired = _with_plus_minus(list(found.values()), taken, sheet, settled)
    return _with_points_by_unit(_with_points(paired, sheet), sheet, settled)


def _lone_figures(
    found: dict[int, ColumnHeading], sheet: HeadedSheet, settled: Collection[int]
) -> dict[int, ColumnHeading]:
    """The only unknown column of figures as the value, if it has a unit: "Activity (Bq/kg)"."""
    value = sheet.vocabulary.columns.get("value")
    free = (sheet.column(at) for at, e in found.items() if not (e.column or at in settled))
    own = [e for e in free if e.role != STATISTIC and sheet.holds_figures(e.position)]
    if value is None or value.rival or len(own) != 1 or own[0].role or not own[0].unit:
        return {}
    at = own[0].position
    heading = replace(found[at], column="value", unit=sheet.units.get(at, own[0].unit))
    if sheet.selection.wants(heading) is None:
        ask_if_hidden(heading, sheet)
    return {at: heading}


def _candidates(
    free: Sequence[SheetColumn], taken: set[str], sheet: HeadedSheet
) -> dict[str, list[SheetColumn]]:
    """The unrecognised columns, by the role that their words could give them."""
    candidates = defaultdict(list)
    for each in free:
        if not each.group:
            candidates[each.role].append(each)
    candidates["point"].sort(key=lambda each: _is_nominal_quantity(each, sheet))
    if "u" not in sheet.vocabulary.columns:  # then "Uncertainty (k=1)" is a U with that k
        candidates["U"] += [each for each in candidates["u"] if each.coverage_factor]
    if taken & _UNCERTAINTIES:
        candidates["U"] = candidates["u"] = []
    # Beside other figures, a loose word is the result only if the table's one U says so.
    others = [each for each in free if each.group and sheet.holds_figures(each.position)]
    roles = [part.role for parts in sheet.parts.values() for part in parts]
    has_one_u = max(map(roles.count, _UNCERTAINTIES)) == 1
    if any(each.replicate or each.role in MEASURED or not has_one_u for each in others):
        candidates["value"] = []
    elif not candidates["value"]:
        candidates["value"] = candidates[MEAN] or [
            e for e in candidates[""] if e.unit and not others
        ]
    return candidates


def _suits(
    role: str,
    own: SheetColumn,
    taken: set[str],
    found: dict[int, ColumnHeading],
    sheet: HeadedSheet,
) -> bool:
    if role in taken or any(each.column == role for each in found.values()):
        return False
    if role in _UNCERTAINTIES:
        # U and u may stand side by side, but a mere "uncertainty" beside either is something else.
        return own.unit != "rel" and not (role == EITHER and taken & _UNCERTAINTIES)
    if role in MEASURED:
        return not taken & set(MEASURED) and sheet.holds_figures(own.position)
    if role == "standard":
        return bool(taken & {"indication", "resistance"}) or _has_reading(found, sheet)
    if role == "point" and _is_nominal_quantity(own, sheet):
        varies = len(set(sheet.samples[own.position])) > 1
        is_required = sheet.vocabulary.columns[role].required
        return varies and (is_required or _is_needed(own.position, found.values(), sheet))
    if role in ("measurand", "point"):
        return _sorts_rows(own.position, role, found.values(), sheet)
    if role == "dof":  # with a word such as "large" among them, they are only remarks
        cells = map(str, sheet.samples[own.position])
        return all(is_number(each) or is_not_measured(each) or is_infinite(each) for each in cells)
    return True


def _is_nominal_quantity(column: SheetColumn, sheet: HeadedSheet) -> bool:
    return sheet.vocabulary.is_nominal_quantity(split_heading(column.text)[0])


def _has_reading(found: dict[int, ColumnHeading], sheet: HeadedSheet) -> bool:
    roles = {part.role for parts in sheet.parts.values() for part in parts}
    return "indication" in roles and all(each.column != "value" for each in found.values())


def _sorts_rows(
    at: int, role: str, headings: Collection[ColumnHeading], sheet: HeadedSheet
) -> bool:
    """Whether a column is needed to tell rows apart, as a level is and a bottle is not."""
    cells, column = set(map(str, sheet.samples[at])), sheet.vocabulary.columns[role]
    if column.known:
        return any(map(sheet.vocabulary.knows, cells))
    if column.required or column.expected or (role == "measurand" and len(cells) == 1):
        return True
    return _is_needed(at, headings, sheet)


def _is_needed(at: int, headings: Collection[ColumnHeading], sheet: HeadedSheet) -> bool:
    naming = [each.position for each in headings if each.column in (*DIMENSIONS, "loop")]
    lines = [line for line in sheet.lines if line.cell(at) != ""]
    if len({tuple(map(line.cell, naming)) for line in lines}) == len(lines):
        return False
    # Laboratories share a level. A bottle is one laboratory's, which may have had two.
    lab = next((each.position for each in headings if each.column == "lab"), None)
    pairs = {("" if lab is None else line.cell(lab), line.cell(at)) for line in lines}
    labs, shared = {name for name, _ in pairs}, {cell for _, cell in pairs}
    return len(pairs) > len(shared) or len(labs) == 1


def _with_plus_minus(
    headings: list[ColumnHeading], taken: set[str], sheet: HeadedSheet, settled: Collection[int]
) -> list[ColumnHeading]:
    """The headings, with the numbers after a column of ± signs as an uncertainty."""
    signs = {e.position for e in headings if set(sheet.samples[e.position]) in ({"±"}, {"+/-"})}
    if len(signs) != 1 or taken & _UNCERTAINTIES:
        return headings
    return [
        replace(each, column=EITHER)
        if each.position - 1 in signs and not each.text and each.position not in settled
        else each
        for each in headings
    ]


def _with_points(headings: list[ColumnHeading], sheet: HeadedSheet) -> list[ColumnHeading]:
    """The headings, with what was applied as the point, if nothing else tells rows apart."""
    if "point" not in sheet.vocabulary.columns or any(e.column == "point" for e in headings):
        return headings
    applied = (each for each in headings if each.text.casefold().startswith("applied"))
    own = next(
        (e for e in applied if e.column in ("", "standard") and e.position not in sheet.roles), None
    )
    if own is None or not _sorts_rows(own.position, "point", headings, sheet):
        return headings
    return [replace(each, column="point") if each is own else each for each in headings]


def _with_points_by_unit(
    headings: list[ColumnHeading], sheet: HeadedSheet, settled: Collection[int]
) -> list[ColumnHeading]:
    """The headings, with a leading column such as "Frequency (Hz)" as the points that are missing.

    Its unit must be one that the points can have and the results cannot.
    """
    vocabulary = sheet.vocabulary
    point = vocabulary.columns.get("point")
    if point is None or not point.required or any(e.column == "point" for e in headings):
        return headings
    first = next((e for e in headings if e.sample and e.column not in ("lab", "measurand")), None)
    if first is None or first.column or first.position in (*settled, *sheet.roles):
        return headings
    own = sheet.column(first.position)
    unit = sheet.units.get(first.position, own.unit or first.unit)
    is_plain = not (own.role or _SURROUNDINGS.search(first.text))
    fits = vocabulary.is_unit_of("point", unit) and not vocabulary.is_unit_of("value", unit)
    if not (is_plain and fits and sheet.holds_figures(first.position)):
        return headings
    return [replace(e, column="point", unit=unit) if e is first else e for e in headings]
