"""Tables that give a result's value, U and k in rows of their own, one below the other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial

from ptcoord.problems import Problem
from ptcoord.sheets.grid import Cell, RawLine
from ptcoord.sheets.layouts.arrangement import DIMENSIONS, MEASURED, ROLES, SheetColumn
from ptcoord.sheets.layouts.header.parts import MEAN, STATISTIC, HeadingPart, read_part
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.wide.uranium import is_uranium_row
from ptcoord.sheets.layouts.words import UNCERTAINTIES, is_mean
from ptcoord.sheets.qualifiers import is_meant_as_number
from ptcoord.sheets.selection import NO_BEARING
from ptcoord.sheets.summaries import is_summary
from ptcoord.sheets.text import quoted

_MOST_QUESTIONS = 50  # that are searched for a repeat


@dataclass
class RowBlock:
    """The rows that together hold one result for each column."""

    line: RawLine  # the first, with the cells that say whose it is
    rows: dict[str, tuple[RawLine, HeadingPart]] = field(default_factory=dict)  # by role


def role_column(sheet: HeadedSheet, columns: Sequence[SheetColumn]) -> SheetColumn | None:
    """The column whose cells say what each row holds.

    Its role is ROLES if they say nothing else, and is kept if they alternate as Pb, U, Cd, U.
    """
    for column in columns:
        if column.role not in ("", ROLES, *DIMENSIONS) or sheet.roles.get(column.position) == "":
            continue
        texts = list(map(str, sheet.samples[column.position]))
        role_of = {text: _role(text, sheet).role for text in set(texts)}
        roles = [role_of[text] for text in texts]
        names, uncertainties = roles.count(""), sum(role in UNCERTAINTIES for role in roles)
        # Among laboratories, "Mean" and "SD" come last and are summaries.
        is_led = bool(roles) and (roles[0] or not any(map(is_mean, texts)))
        has_values = not set(roles).isdisjoint(MEASURED) and 2 * names <= len(roles)
        if column.role == ROLES or (is_led and has_values):
            return replace(column, role=ROLES)
        if 0 < 3 * names <= 4 * uncertainties and not roles[0]:
            return None if is_uranium_row(column, sheet) else column
    return None


def blocks(
    lines: Sequence[RawLine], kinds: SheetColumn, columns: Sequence[SheetColumn], sheet: HeadedSheet
) -> Iterator[RowBlock]:
    """The lines in blocks. A row that says no more than "U" belongs to the result above it."""
    naming = [each.position for each in columns if each.role in DIMENSIONS]
    unit_at = next((each.position for each in columns if each.role == "unit"), None)
    read = cache(partial(_role, sheet=sheet))
    found: dict[tuple[Cell, ...], RowBlock] = {}
    names: dict[int, Cell] = dict.fromkeys(naming, "")
    width = columns[-1].position + 1
    for line in lines:
        part = read(str(line.cell(kinds.position)))
        if not part.role and kinds.role != ROLES:
            part = replace(part, role="value")
        if not part.role or part.role == STATISTIC:
            _leave_out(line, str(line.cell(kinds.position)), sheet)
            continue
        own = {at: line.cell(at) for at in naming}
        if kinds.role != ROLES:
            own[kinds.position] = part.label
        names |= {at: cell for at, cell in own.items() if cell != ""}
        key = tuple(names.values())
        if key not in found or part.role in found[key].rows:
            cells = [names.get(at, line.cell(at)) for at in range(width)]
            yield (block := RowBlock(RawLine(line.number, cells)))
            found[key] = block
        unit = part.unit or (str(line.cell(unit_at)) if unit_at is not None else "")
        found[key].rows[part.role] = (line, replace(part, unit=unit))


def _leave_out(line: RawLine, label: str, sheet: HeadedSheet) -> None:
    """Leave out a row whose role is unknown. If it holds figures, that is asked about first."""
    sheet.selection.left_out.append((line.number, f"since {quoted(label)} is no part of a result"))
    if any(map(is_meant_as_number, line.cells)) and sheet.selection.answer(label) is not False:
        message = f"The row {quoted(label)} holds figures. Name it value, U, u or k if it is one."
        subject = label or f"row {line.number}"
        if all(each.subject != subject for each in sheet.selection.questions[:_MOST_QUESTIONS]):
            sheet.selection.ask(subject, Problem(message, row=line.number), leave=NO_BEARING)


def _role(text: str, sheet: HeadedSheet) -> HeadingPart:
    is_a_letter = len(text) == 1 and text.isupper() and text != "U"  # a laboratory or an element
    if is_a_letter or sheet.vocabulary.knows(text):
        return HeadingPart(label=text)
    part = read_part(text, sheet.vocabulary)
    if part.role in DIMENSIONS or part.number or (part.label and is_summary("lab", text)):
        return HeadingPart(label=text)
    return replace(part, role="value") if part.role == MEAN else part
