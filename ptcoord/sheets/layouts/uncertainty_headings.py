"""What follows U or u in a heading. It may be no unit, as in U (99 %), U/2 or U (digits)."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import chain

from ptcoord import units
from ptcoord.problems import Problem
from ptcoord.sheets.amounts import split_unit
from ptcoord.sheets.columns import is_relative
from ptcoord.sheets.grid import column_letters
from ptcoord.sheets.headers import split_heading
from ptcoord.sheets.layouts import words
from ptcoord.sheets.layouts.arrangement import SheetColumn
from ptcoord.sheets.layouts.choices import IGNORE, role_key, unit_key
from ptcoord.sheets.layouts.header.coverage import probability_advice, without_probability
from ptcoord.sheets.layouts.sheet import HeadedSheet
from ptcoord.sheets.layouts.wide.role_rows import RowBlock
from ptcoord.sheets.table import Option, Question
from ptcoord.sheets.text import quoted

_SAYS_NOTHING = re.compile(r"^(?:±|\+/?-|-/\+|abs(?:olute?)?\b\.?),? ?|,? abs(?:olute?)?\.?$", re.I)
_RELATIVE_SPREAD = re.compile(r"% ?(?:rsd|cv)|(?:rsd|cv),? ?%", re.I)
_WORD = re.compile(r"[^\W\d_][^\W\d_]+(?:[./·-][^\W\d_]+)*\.?")
_REMARK = re.compile(
    r"(?:digits?|dgts?|lsd|comb\w*|st(?:andar)?d|exp\w*|ref\w*|diff\w*|dev\w*|doe|"
    r"half.?width|cmc|xpt|xref|assigned|target|typ\w*|stat\w*|sys\w*)\.?",
    re.IGNORECASE,
)
_ROLE_IN_WORDS = {
    "U": re.compile(r"(?:comb(?:ined)?|exp(?:anded)?)\.?", re.IGNORECASE),
    "u": re.compile(r"(?:comb(?:ined)?|st(?:andar)?d)\.?", re.IGNORECASE),
}
# No dimension, angles, money, colour coordinates and counts.
_OTHER_UNIT = re.compile(r"""|[-–—−1"'′″€$£]|[Lab]\*|counts?""")
_OF_A_SUBSTANCE = re.compile(r"(\w+) [A-Z][\w₀-₉-]*(/.+)")  # as in "mg O2/L"
_U_OF_D = re.compile(r"[Uu]\([Dd]\)")
_EQUIVALENCE = re.compile(r"(?:[Dd]_?i?|DoE)(?:$| ?[(\[/])")
_OPTIONS = (
    Option("U", "The expanded uncertainty, in the result's unit"),
    Option("u", "The standard uncertainty, in the result's unit"),
    Option(IGNORE, "Something else: leave it out"),
)


def with_true_unit(column: SheetColumn, sheet: HeadedSheet, problems: list[Problem]) -> SheetColumn:
    """A column U or u with nothing but a unit as its unit. The rest is asked about, or refused."""
    at = column.position
    if column.role not in _ROLE_IN_WORDS or not sheet.samples[at] or sheet.grid.format == "dcc":
        return column
    text = f"{sheet.header.headings.get(at, ('',))[-1]} {column.unit}"
    for label in column.labels:  # such as the point in "U (90 %)"
        text = text.replace(label, "", 1)
    if not column.in_doubt and (fault := _coverage_fault(column, text, sheet)):
        problems.append(Problem(fault, row=sheet.header.row, column=column_letters(at)))
    if at in sheet.units:
        return column
    unit = _without_remarks(column.unit, column.role)
    if not unit and at in sheet.roles and _has_a_share(text):
        unit = "%"  # of a heading that we could not take apart
    unit = "% rel" if _RELATIVE_SPREAD.fullmatch(unit) else unit
    if not sheet.vocabulary.spreads or _is_a_unit(unit, column.role, sheet):
        return replace(column, unit=unit)
    if at not in sheet.roles:
        sheet.selection.questions.append(_question(column, unit, sheet))
    return replace(column, unit="", in_doubt=at not in sheet.roles)


def with_true_units_of_rows(
    blocks: Iterable[RowBlock], labels_at: int, sheet: HeadedSheet
) -> list[Problem]:
    """The same for rows labelled U or u. No key names a row, so its label has to be mended."""
    faults: dict[str, Problem] = {}
    is_a_unit = cache(partial(_is_a_unit, sheet=sheet))
    for block in blocks:
        for role in sorted(block.rows.keys() & _ROLE_IN_WORDS.keys()):
            line, part = block.rows[role]
            label, unit = str(line.cell(labels_at)), _without_remarks(part.unit, role)
            row = SheetColumn(labels_at, label, role, coverage_factor=part.coverage_factor)
            fault = "" if "k" in block.rows else _coverage_fault(row, part.unit, sheet)
            if not (fault or is_a_unit(unit, role)):
                fault = (
                    f"{_doubt(label, unit)} Label the row U if it then holds expanded "
                    "uncertainties in the result's unit, or u if it holds standard ones."
                )
            if fault:
                faults.setdefault(fault, Problem(fault, row=line.number))
            block.rows[role] = line, replace(part, unit="" if fault else unit)
    return list(faults.values())


def _without_remarks(unit: str, role: str) -> str:
    unit = _SAYS_NOTHING.sub("", without_probability(unit)[0])
    return "" if _ROLE_IN_WORDS[role].fullmatch(unit) else unit


def _has_a_share(text: str) -> bool:
    while (found := without_probability(text))[1]:
        text = found[0]
    return "%" in text


def _coverage_fault(column: SheetColumn, text: str, sheet: HeadedSheet) -> str:
    percent = without_probability(text)[1]
    if not percent or _has_factor(column, percent, sheet):
        return ""
    return (
        f"In {quoted(column.text)}, {percent:g} % is a coverage probability. "
        f"{probability_advice(percent)} Keep any unit in the heading."
    )


def _has_factor(column: SheetColumn, percent: float, sheet: HeadedSheet) -> bool:
    """Whether the table settles the coverage factor that goes with this probability."""
    if column.role == "u":
        return percent < 70
    roles = (sheet.roles.get(at, sheet.column(at).role) for at in sheet.parts if sheet.samples[at])
    return int(percent) == 95 or bool(column.coverage_factor) or "k" in roles


def _is_a_unit(text: str, role: str, sheet: HeadedSheet) -> bool:
    """Whether some text is a unit, or a share. It need not suit the results."""
    if _OTHER_UNIT.fullmatch(text) or is_relative(text) or words.is_scale(text):
        return True
    if words.is_unit(text) or words.is_unit(_OF_A_SUBSTANCE.sub(r"\1\2", text)):
        return True
    if sheet.vocabulary.is_unit_of(role, text):
        return True
    if units.normalise(text) in map(units.normalise, _units_of_others(sheet)):
        return True
    if text in ("D", "d"):  # the dioptre or the day, unless it is a degree of equivalence
        headings = [sheet.header.text(at) for at in sheet.parts]
        texts = map(str, chain(headings, *sheet.samples.values()))  # a row's label may be U(D)
        return not (any(map(_EQUIVALENCE.match, headings)) or any(map(_U_OF_D.search, texts)))
    if words.is_statistic(text) or _REMARK.fullmatch(text):
        return False
    # Format 1 takes any word for a unit, such as psu, so only those known to be none are doubted.
    return bool(_WORD.fullmatch(text)) or units.is_known(text)


def _units_of_others(sheet: HeadedSheet) -> Iterator[str]:
    """Whatever the columns that hold no uncertainty give as a unit, in a heading or a cell."""
    for at in sheet.parts:
        own = sheet.column(at)
        role = sheet.roles.get(at, own.role)
        if role not in words.UNCERTAINTIES and not words.names_an_uncertainty(own.text):
            yield from (sheet.units.get(at, own.unit), split_heading(own.text)[1])
            cells = map(str, sheet.samples[at])
            yield from cells if role == "unit" else (split_unit(each)[1] for each in cells)


def _doubt(heading: str, remark: str) -> str:
    return (
        f"In {quoted(heading)}, {quoted(remark)} is no known unit, and may change what the figures "
        "mean. If they need working out, as a count of digits does, do that in the table."
    )


def _question(column: SheetColumn, remark: str, sheet: HeadedSheet) -> Question:
    at, text = column.position, _doubt(column.text, remark)
    refusal = (
        f"{text} If it is a unit after all, give it as {unit_key(at)}. Otherwise say whether the "
        "figures, as they stand, are each result's expanded or standard uncertainty."
    )
    problem = Problem(refusal, row=sheet.header.row, column=column_letters(at))
    return Question(role_key(at), f"{text} What are they, as they stand?", _OPTIONS, problem)
