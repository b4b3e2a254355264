"""Finds a sheet's layout, and gives its rows as one line for each result."""

from collections.abc import Mapping, Sequence

from ptcoord.problems import InputError
from ptcoord.sheets import replicates
from ptcoord.sheets.formats.merges import fill_merged
from ptcoord.sheets.grid import RawGrid
from ptcoord.sheets.headers import Vocabulary
from ptcoord.sheets.layouts import choices
from ptcoord.sheets.layouts.arrangement import DIMENSIONS, MEASURED, ROLES, Arrangement
from ptcoord.sheets.layouts.capitals import doubtful_prefixes
from ptcoord.sheets.layouts.header.rows import find_header
from ptcoord.sheets.layouts.long_table import LongTable
from ptcoord.sheets.layouts.narrow import read_narrow
from ptcoord.sheets.layouts.paired_columns import split_pairs
from ptcoord.sheets.layouts.plain_headings import plain_headings
from ptcoord.sheets.layouts.sections import (
    label_sections,
    label_sheet,
    section_titles,
    without_titles,
)
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.synonyms import with_synonyms
from ptcoord.sheets.layouts.which_uncertainty import UncertaintyChoice, settle_doubtful_u
from ptcoord.sheets.layouts.wide.reading import read_wide
from ptcoord.sheets.layouts.words import UNCERTAINTIES
from ptcoord.sheets.selection import Selection
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import listed, quoted


def headed_sheet(
    grid: RawGrid, vocabulary: Vocabulary, answers: Mapping[str, str], mapping: Mapping[int, str]
) -> HeadedSheet:
    header = find_header(grid, vocabulary, answers)
    end = max((line.number for line in header.lines), default=0)
    below = [line for line in grid.lines if line.number > end]
    lines = fill_merged(below, header.as_one_line(vocabulary), grid.merges)
    width = max(len(line.cells) for line in grid.lines)
    texts = {position: header.text(position) for position in range(width)}
    chosen = choices.by_position(answers, choices.COLUMNS, texts)
    if unknown := set(chosen.values()) - {choices.IGNORE, ROLES, *vocabulary.columns}:
        raise InputError(
            f"{quoted(min(unknown))} under {choices.COLUMNS} is no role. "
            f"Write {choices.IGNORE}, or one of {listed(vocabulary.columns)}."
        )
    ignored = frozenset(at for at, role in chosen.items() if role == choices.IGNORE)
    roles = {**mapping, **chosen, **dict.fromkeys(ignored, "")}
    units = choices.by_position(answers, choices.UNITS, texts)
    selection = Selection(answers, reference=answers.get(choices.REFERENCE_ROW, "").strip())
    return HeadedSheet(grid, header, lines, vocabulary, selection, roles, units, ignored)


def long_table(sheet: HeadedSheet) -> LongTable:
    vocabulary, answers = sheet.vocabulary, sheet.selection.answers
    across, choice = choices.across(answers), UncertaintyChoice(sheet.selection)
    if titles := section_titles(sheet):
        sheet = without_titles(sheet, titles)
    headings, settled = plain_headings(sheet)
    takes_formulas = any(column.formula for column in vocabulary.columns.values())
    if vocabulary.spreads or takes_formulas:
        headings = with_synonyms(sheet, headings, settled)
    is_mapped = {"value", "replicate"} & set(sheet.roles.values())
    group = (
        []
        if is_mapped or across == ()
        else replicates.side_by_side(headings, sheet.lines, vocabulary, settled)
    )
    may_be_wide = vocabulary.spreads and sheet.grid.format != "dcc" and across != ()
    table = None
    if may_be_wide and (across or not _is_whole(sheet, headings, group)):
        table = read_wide(sheet, headings, settled, choice)
    table = table or read_narrow(sheet, headings, settled, group, choice)
    table.problems += doubtful_prefixes(sheet, table)
    if titles:
        label_sections(table, titles, sheet)
    label_sheet(table, sheet)
    if takes_formulas and "u" in vocabulary.columns:
        settle_doubtful_u(table, choice, sheet.header.row)
        split_pairs(table, vocabulary, choice, answers)
    return table


def arrangement_of(sheet: HeadedSheet, table: LongTable) -> Arrangement:
    declared = sheet.vocabulary.columns
    return Arrangement(
        sheet.grid.lines,
        tuple(line.number for line in sheet.header.lines),
        tuple(table.columns),
        table.across,
        tuple(each for each in DIMENSIONS if each in declared and sheet.vocabulary.spreads),
        tuple(sheet.selection.summaries),
        tuple(declared.values()),
    )


def _is_whole(
    sheet: HeadedSheet, headings: Sequence[ColumnHeading], group: Sequence[ColumnHeading]
) -> bool:
    """Whether the sheet reads as it stands, with one result in each row."""
    parts = [part for own in sheet.parts.values() for part in own]
    if any(len(texts) > 1 for texts in sheet.header.headings.values()):
        return False
    if group:
        uncertainties = [part for part in parts if part.role in UNCERTAINTIES]
        is_shared = len({part.role for part in uncertainties}) == len(uncertainties)
        return is_shared and not any(part.number or part.replicate for part in uncertainties)
    for at, role in sheet.roles.items():
        if role == "value" and any(p.role in ("U", "k") for p in sheet.parts.get(at, ())):
            return False  # the user has said that this is uranium or potassium
    measured = [each.column for each in headings if each.column in MEASURED]
    return bool(measured) and len(set(measured)) == len(measured)
