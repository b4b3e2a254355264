"""Columns that were not recognised, but could change a score if they were just left out."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ptcoord import units
from ptcoord.problems import Problem
from ptcoord.sheets.columns import is_relative, names_another_base
from ptcoord.sheets.grid import Cell, RawLine, column_letters
from ptcoord.sheets.headers import REPLICATES, Vocabulary
from ptcoord.sheets.layouts.header.coverage import (
    is_multiple_of_u,
    probability_advice,
    without_factor,
    without_probability,
)
from ptcoord.sheets.layouts.words import (
    is_uncertainty_of_statistic,
    names_an_uncertainty,
    role_by_coverage,
)
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.qualifiers import is_limit, split_share
from ptcoord.sheets.selection import NO_BEARING, Selection, column_subject
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import misspelling_of, name_key, quoted

_NO_HEADING = re.compile(r"|unnamed: ?\d+|(?:column|spalte|colonne|field|v|\.\.\.) ?\d+")
_AGAIN = (
    r"copy|new|old|final|corrected|revised|repeat(?:ed)?|duplicate|second|third|\d(?:st|nd|rd|th)"
)
_COPY = re.compile(
    rf"(?:{_AGAIN}|\d\.)[ _]+(?P<after>.+)"
    rf"|(?P<before>.+?)(?:[ ._#-]*\d{{1,3}}|[ ._-]+(?:{_AGAIN}|[a-cxy]|i{{1,3}}|bis)|['′]+)",
    re.IGNORECASE,
)
_REPLICATE = re.compile(
    r"(?:rep|repl|replicate|repeat|duplicate|result|reading|measurement|trial|run|x|messung|messwert"
    r"|wert|mesure|essai|replica)[ ._#-]*\d{1,3}|replicate|duplicate|repeat"
)
_CENSORED = re.compile(
    r"[<>≤≥/ =]+|censor\w*|(?:less than|below|<) ?(?:lo[dq]|limit)?\??|non-?detect"
)
_SELECTS = re.compile(
    r"(?:(?:in|ex)clu(?:de|ded|sion)|omit(?:ted)?|withdrawn|rejected|outlier|used?|valid)"
    r"(?: (?:in|from|for) .*)?\??|in (?:kcrv|reference|consensus)\??"
)
_UNIT = re.compile(r"(?:.* )?(?:units?|uom|einheit|unité|unidade?|unità|eenheid)(?: of .*)?")
_SHARE = re.compile(r"[%‰]|pp[mb]|(?:% ?)?rel(?:\.|ative?)?(?: ?%)?", re.IGNORECASE)
_KNOWN_UNITS = ("K", "Ω", "g", "m", "Pa", "V", "L", "Hz", "mol", "Bq", "bar", "%", "ppm")
_COVERAGE = re.compile(
    r"k[ _-]?(?:fa[ck]t\w+|value|p|95)|cov\w*\.?(?: fa\w+)?(?: k)?|erweiterungsf.*|facteur d.*"
)
_UNCERTAINTY = re.compile(
    r"(?:rel\w*\.? ?|% ?)?(?:[ur]sd|cv|u(?![a-z])|urel|.*uncert|.*unsicher).*|eu|(?:± ?)?95 ?% ?ci"
)
_ONE_SIDE = (
    "is one side of an asymmetric uncertainty, but a score needs one figure for both sides. Add a "
    "column U or u that holds it, such as the larger of the two."
)
_VARIANCE = "looks like a variance. Add a column u or U that holds its square root."


def ask_about_columns(
    selection: Selection,
    headings: Sequence[ColumnHeading],
    settled: set[int],
    lines: Sequence[RawLine],
    vocabulary: Vocabulary,
    header_row: int,
) -> None:
    """Ask about each unrecognised column that could change a score.

    `settled` are the positions of the columns that the user has chosen to leave out.
    """
    judge = _Judge(headings, vocabulary)
    for heading in headings:
        if (
            heading.column
            or heading.position in settled
            or is_uncertainty_of_statistic(heading.text)
        ):
            continue
        cells = [cell for line in lines if (cell := line.cell(heading.position)) != ""]
        if meant := judge.slip_for(heading):
            message = f"Is {quoted(heading.text)} this column, {meant}? Name it so."
            doubt = Problem(message, row=header_row, column=meant)
        elif cells and (cause := judge.cause(heading, cells)):
            # A problem that names a column's letters invites the user to give that column a role.
            place = "" if cause in (_ONE_SIDE, _VARIANCE) else column_letters(heading.position)
            doubt = Problem(f"{column_in_words(heading)} {cause}", row=header_row, column=place)
        else:
            continue
        selection.ask(subject_among(heading, headings), doubt, leave=NO_BEARING)


def column_in_words(heading: ColumnHeading) -> str:
    """A column as the start of a sentence: by its heading, or else by its letters."""
    if heading.text:
        return f"The column {quoted(heading.text)}"
    return f"Column {column_letters(heading.position)}"


def subject_among(heading: ColumnHeading, headings: Sequence[ColumnHeading]) -> str:
    """The name by which a column is ignored: its heading, unless that is blank or another's too."""
    is_unique = [each.text for each in headings].count(heading.text) == 1
    return heading.text if heading.text and is_unique else column_subject(heading)


class _Judge:
    def __init__(self, headings: Sequence[ColumnHeading], vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._found = {each.column: each for each in headings if each.column}
        self._filled = {name for name, each in self._found.items() if each.sample}
        with_factor = (e.text for e in headings if e.column in ("U", "u") and e.coverage_factor)
        self._has_sigmas = not all(map(names_an_uncertainty, with_factor))
        self._sides = vocabulary.sides(each.text for each in headings)
        self._figures = {
            name for name, column in vocabulary.columns.items() if column.kind == "number"
        }

    def slip_for(self, heading: ColumnHeading) -> str:
        if heading.text in self._sides:
            return ""
        absent = [name for name in self._vocabulary.columns if name not in self._found]
        return misspelling_of(_stem(heading.text), absent)

    def cause(self, heading: ColumnHeading, cells: Sequence[Cell]) -> str:
        """Why a column cannot just be left out, as the rest of a sentence; "" if it is harmless."""
        if not self._figures:  # such as a list of laboratories
            return ""
        name = name_key(_stem(heading.text) or heading.text)
        is_dof = self._vocabulary.synonym_of(_stem(heading.text)) == "dof"  # often ">100"
        if _CENSORED.fullmatch(name) or (not is_dof and any(map(_marks_a_limit, cells))):
            return (
                "seems to mark results as below or above a limit, and a limit must not pass for a "
                "value. Write each such result in the value's own cell, as in <0.5."
            )
        if _SELECTS.fullmatch(name):
            can = "include" in self._vocabulary.columns
            how = (
                "Name it include, with yes or no in each row." if can else "Every row would count."
            )
            return f"seems to say which rows count. {how}"
        if _UNIT.fullmatch(name) or _are_mixed_units(cells):
            how = "one column unit, or " if "unit" in self._vocabulary.columns else ""
            return f"seems to hold units. State units in {how}the headings, as in “value (mg)”."
        if self._filled & {"U", "u"} and any(_SHARE.fullmatch(str(cell)) for cell in cells):
            return "seems to mark uncertainties as relative. Write each like 0.5 % rel."
        numbers = sum(is_number(str(split_share(cell)[0])) for cell in cells)
        if 2 * numbers < len(cells) or self._counts_rows(heading, cells):
            return ""
        return self._cause_of_numbers(heading, name)

    def _cause_of_numbers(self, heading: ColumnHeading, name: str) -> str:
        if _NO_HEADING.fullmatch(name):
            return f"holds numbers, but has no heading. Head it by what it holds. {REPLICATES}"
        if self._lacks("k") and "U" in self._filled and _COVERAGE.fullmatch(name):
            return "looks like the coverage factor. Name it k."
        # Where one of several columns "2σ" was given its role, the others need theirs too.
        is_another = self._has_sigmas and heading.coverage_factor
        is_needed = is_another or (self._lacks("U") and self._lacks("u"))
        if heading.text in self._sides:
            return _ONE_SIDE if is_needed else ""
        if is_multiple_of_u(heading.text) and not is_needed:
            return ""
        if is_needed and (cause := _as_uncertainty(heading.text, name)):
            return cause
        copy = _COPY.fullmatch(_stem(heading.text))
        original = (copy["after"] or copy["before"]) if copy else ""
        meant = {self._vocabulary.heading(0, text).column for text in (original, heading.text)}
        if known := meant & self._figures & self._found.keys():
            return f"looks like a second column {min(known)}. {REPLICATES}"
        if _REPLICATE.fullmatch(name):
            return f"looks like one of several readings. {REPLICATES}"
        if self._lacks("standard") and self._filled & {"indication", "resistance"}:
            return (
                "holds numbers beside the readings, and no column gives the standard, so the "
                "nominal point would stand in for it. If it is the standard, name it so."
            )
        return ""

    def _lacks(self, name: str) -> bool:
        return name in self._vocabulary.columns and name not in self._filled

    def _counts_rows(self, heading: ColumnHeading, cells: Sequence[Cell]) -> bool:
        """Whether a column only numbers the rows: 1, 2, 3… to the left of the table."""
        texts = [str(cell) for cell in cells]
        return (
            all(heading.position < each.position for each in self._found.values())
            and texts[0] in ("0", "1")
            and all(later == str(int(earlier) + 1) for earlier, later in pairwise(texts))
        )


def _as_uncertainty(text: str, name: str) -> str:
    """Why a column may hold an uncertainty, and how to have it read; "" if nothing suggests it."""
    rest, factor = without_factor(text)
    if not (factor or _UNCERTAINTY.fullmatch(name) or names_an_uncertainty(text)):
        return ""
    rest, percent = without_probability(rest)
    if factor:
        return f"may be an uncertainty {role_by_coverage(factor)}, with k = {factor}."
    if percent:
        return f"looks like an uncertainty for {percent:g} %. {probability_advice(percent)}"
    if re.search(r"[Uu](?:²|\^2)", rest):
        return _VARIANCE
    if is_relative(rest) and not names_another_base(rest):
        return "holds a relative uncertainty. Head it like “U (% rel)” or “u (ppm rel)”."
    return "looks like an uncertainty. Name it U if it is expanded, or u if it is standard."


def _stem(text: str) -> str:
    return re.split(r"[(\[/]", text)[0].strip()


def _marks_a_limit(cell: Cell) -> bool:
    # Bare letters are too often a code or somebody's initials.
    return is_limit(cell) and str(cell).upper() not in ("LT", "GT", "NN", "OVER", "UNDER")


def _are_mixed_units(cells: Sequence[Cell]) -> bool:
    """Whether a column holds only units, and two multiples of one, such as g and mg."""
    texts = set(map(str, cells))
    if not 1 < len(texts) < 10:
        return False
    kinds = [
        next((base for base in _KNOWN_UNITS if units.multiple_factor(top, base)), "")
        for top in (text.partition("/")[0] for text in texts)
    ]
    return all(kinds) and len(set(kinds)) < len(kinds)
