"""Finding the header, and which column each heading means."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ptcoord.problems import InputError, Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.grid import RawGrid, RawLine, column_letters
from ptcoord.sheets.layouts.header.coverage import is_multiple_of_u, without_factor
from ptcoord.sheets.layouts.words import is_one_sided
from ptcoord.sheets.limits import MAX_TITLE_ROWS
from ptcoord.sheets.numbers import is_number
from ptcoord.sheets.table import ColumnHeading
from ptcoord.sheets.text import listed, name_key, quoted, tidy
from ptcoord.sheets.uncertainties import share_unit
from ptcoord.units import interval_factor

REPLICATES = "Give each replicate its own row, with its number in a column replicate."

_GROUPS = (
    "Write each one's measurand, point or laboratory in a row above the header, or number "
    "replicates as in “rep 1”."
)
_ONE_OF_EACH = "Only one can be read: if both count, give each of them rows of its own."
_TOLD_BY_CASE = ("U", "u")
_LONGEST_HEADING = 200
_ABOUT_95 = re.compile(r"(?<=^U) ?[(\[]?(?:p ?= ?)?95(?:[.,]4?5)? ?%[)\]]?(?= ?[(\[/]|$)")
_PROBABILITY = re.compile(
    r" ?[(\[](?:p ?= ?)?95(?:[.,]4?5)? ?%(?: ?C[IL])?[)\]]|(?<=[a-zU]) 95 ?%(?= ?[(\[/]|$)"
)
_SYMBOL = re.compile(r"(?<=\b[Uu])(?:_?c)? ?\((?:[xy](?:_?i|_?lab)?|value|result)\)")  # u(x)
_NOMINAL = re.compile(r"nominal[ _][^\W\d_]{2,}", re.IGNORECASE)  # such as "Nominal length"
_BRACKETS = str.maketrans("（）［］／％", "()[]/%")
_RELATIVE = r"(?i:rel(?:ative|\.)?)"
_SHARE = re.compile(
    rf"(?P<before>{_RELATIVE}[ _]?)?(?P<name>[Uu])(?P<after>[ _,]?{_RELATIVE})? ?(?P<unit>%|ppm)?"
)
_WITH_UNIT = [
    re.compile(form)
    for form in (r"(.+?) ?\((.*)\)", r"(.+?) ?\[(.*)\]", r"(.+?) ?/ ?(.+)", r"(.+?)(?: in|,) (\S+)")
]


class Vocabulary:
    """Recognises the headings that stand for a caller's columns."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = {column.name: column for column in columns}
        self._names = {_key(alias): column.name for column in columns for alias in column.aliases}
        self._names |= {_key(column.name): column.name for column in columns}
        self._synonyms = {_key(word): each.name for each in columns for word in each.synonyms}
        self._known = {name_key(name) for c in columns for name in (*c.known, *(c.names or ()))}
        self.spreads = any(column.spreads for column in columns)
        self._meant: dict[str, str] = {}  # the search for the header meets each text many times

    def heading(self, position: int, text: str) -> ColumnHeading:
        text = tidy(text[:_LONGEST_HEADING])
        if self.is_one_sided(text):
            return ColumnHeading(position, text, "", *split_heading(text)[1:])
        if name := self._names.get(_key(text)):
            return ColumnHeading(position, text, name)
        stem, unit, factor = split_heading(text)
        name = self._names.get(_key(stem), "")
        # In "Lab, NIST" or "Date / time of issue" the second half is no unit.
        if name and self.columns[name].kind != "number" and not text.endswith((")", "]")):
            name = ""
        return ColumnHeading(position, text, name, unit, factor)

    def is_one_sided(self, text: str, *, is_paired: bool = False) -> bool:
        """Whether a heading is one side of an uncertainty, and no condition called U+ or U-."""
        if not is_one_sided(text, is_paired=is_paired):
            return False
        names = (text, split_heading(text)[0])
        return not any(
            name in self.columns and is_one_sided(name, is_paired=True) for name in names
        )

    def sides(self, texts: Iterable[str]) -> set[str]:
        """Those of a header's texts that are one side of an uncertainty."""
        own = {text: tidy(text[:_LONGEST_HEADING]) for text in texts}
        if not any(map(self.is_one_sided, own.values())):
            return set()
        return {text for text, short in own.items() if self.is_one_sided(short, is_paired=True)}

    def knows(self, name: str) -> bool:
        """Whether this is the name of one of the caller's laboratories, measurands or points."""
        return name_key(name) in self._known

    def is_unit_of(self, name: str, text: str) -> bool:
        """Whether some text is a unit that the column `name` can take, as cSt is for mm²/s."""
        column = self.columns.get(name)
        if column is None or not text or is_number(text):
            return False
        declared = (each for each in (column.unit, *column.later_units) if each not in ("", "1"))
        return any(interval_factor(text, each) is not None for each in declared)

    def role_of(self, stem: str) -> str:
        """The column that a heading without its unit could mean, by a synonym too."""
        return self._names.get(_key(stem)) or self.synonym_of(stem)

    def synonym_of(self, stem: str) -> str:
        if self.is_nominal_quantity(stem):
            stem = "nominal value"
        if _key(stem.replace(".", "")) == "veff" and (stem[0] == "V" or self.knows(stem)):
            return ""  # an r.m.s. voltage
        return self._synonyms.get(_key(stem.replace(".", "")), "")

    def is_nominal_quantity(self, stem: str) -> bool:
        """Whether a heading is like "Nominal length", which may be the point or a condition."""
        is_plain = _key(stem) in self._synonyms or self.knows(stem)
        return bool(_NOMINAL.fullmatch(stem)) and not is_plain

    def names_in(self, line: RawLine) -> set[str]:
        texts = (cell for cell in line.cells if cell and isinstance(cell, str))
        return set(map(self._column_of, texts)) - {""}

    def _column_of(self, text: str) -> str:
        if text not in self._meant:
            stem = split_heading(text[:_LONGEST_HEADING])[0] if self._synonyms else ""
            self._meant[text] = self.heading(0, text).column or self.synonym_of(stem)
        return self._meant[text]

    def recognised(self, line: RawLine) -> int:
        return len(self.names_in(line))

    def header_of(self, grid: RawGrid) -> RawLine | None:
        """The line with the most known headings, or else the first full line if it is all words."""
        lines = grid.lines[:MAX_TITLE_ROWS]
        if not lines:
            return None
        best = max(lines, key=lambda line: (self.recognised(line), is_words(line)))
        widest = max(lines, key=lambda line: len(line.filled()))
        is_title = len(best.filled()) <= len(widest.filled()) / 2 and is_words(widest)
        if self.recognised(best) > 1 or (self.recognised(best) and not is_title):
            return best
        full = next(line for line in lines if len(line.filled()) > len(widest.filled()) / 2)
        return full if is_words(full) else None

    def headings(
        self, header: RawLine | None, body: Sequence[RawLine], mapping: Mapping[int, str]
    ) -> list[ColumnHeading]:
        """A ColumnHeading for each column that holds anything.

        A user's `mapping` overrules the header.
        """
        if unknown := set(mapping.values()) - {"", *self.columns}:
            raise InputError(f"There is no column {quoted(min(unknown))} to map to.")
        samples = {}
        for line in reversed(body):
            samples.update(line.filled())
        texts = header.filled() if header else {}
        # Beside `lab`, a column `laboratory` is a second way to name it, and not a rival.
        keys = {_key(str(text)) for text in texts.values()}
        spare = {
            _key(alias)
            for column in self.columns.values()
            if column.kind == "text" and _key(column.name) in keys
            for alias in column.aliases
        } - set(map(_key, self.columns))
        named = self.names_in(header) if header else set()
        found = [self.heading(at, str(texts.get(at, ""))) for at in sorted({*texts, *samples})]
        aside = self.sides(each.text for each in found)
        stated = [each for each in found if each.column in _TOLD_BY_CASE]
        multiples = {each.text for each in stated if is_multiple_of_u(each.text)}
        if any(each.text not in multiples and each.position in samples for each in stated):
            aside |= multiples
        headings = []
        for heading in found:
            position = heading.position
            yields = heading.column in mapping.values() or _key(heading.text) in spare
            yields = yields or heading.text in aside
            own = "" if yields or self._is_stray_alias(heading, named, keys) else heading.column
            sample = str(samples.get(position, ""))[:_LONGEST_HEADING]
            headings.append(replace(heading, column=mapping.get(position, own), sample=sample))
        if any(each.column in _TOLD_BY_CASE for each in headings):
            return headings
        return [each if each.position in mapping else self._as_share(each) for each in headings]

    def _as_share(self, heading: ColumnHeading) -> ColumnHeading:
        """A heading such as "U rel (%)" or "U %" as the uncertainty, in a table with no other."""
        found = _SHARE.fullmatch(split_heading(heading.text)[0])
        column = self.columns.get(found["name"]) if found and not heading.column else None
        if not (found and column and column.formula):
            return heading
        unit = found["unit"] or heading.unit
        unit = share_unit(f"{unit} rel" if found["before"] or found["after"] else unit)
        return replace(heading, column=column.name, unit=unit) if unit else heading

    def _is_stray_alias(self, heading: ColumnHeading, named: set[str], keys: set[str]) -> bool:
        """Whether a heading matches a column only by an alias that does not apply in this table.

        A reference value is the standard beside an indication, and something else otherwise.
        """
        column = self.columns.get(heading.column)
        if not (column and column.aliases_beside) or _key(split_heading(heading.text)[0]) == _key(
            column.name
        ):
            return False
        return named.isdisjoint(column.aliases_beside) or _key(column.name) in keys

    def problems(self, headings: Sequence[ColumnHeading], row: int | None) -> list[Problem]:
        problems = []
        seen: dict[str, ColumnHeading] = {}
        for heading in headings:
            first = seen.setdefault(heading.column, heading)
            if heading.column and first is not heading:
                places = f"{column_letters(first.position)} and {column_letters(heading.position)}"
                is_number_column = self.columns[heading.column].kind == "number"
                advice = _GROUPS if is_number_column and self.spreads else _ONE_OF_EACH
                message = f"The column appears twice, at {places}. {advice}"
                problems.append(Problem(message, row=row, column=heading.column))
        found = listed(quoted(heading.text) for heading in headings if heading.text)
        hint = f"The header has {found}." if found else "No header was found."
        return problems + [
            Problem(f"The column {quoted(name)} is missing. {hint}", row=row, column=name)
            for name, column in self.columns.items()
            if column.required and name not in seen
        ]


def _key(text: str) -> str:
    text = text.strip("*#:_ ")
    return text if text.strip("- ") in _TOLD_BY_CASE else re.sub(r"[ _-]", "", name_key(text))


def split_heading(text: str) -> tuple[str, str, str]:
    """A heading split into its name, unit and coverage factor.

    >>> [split_heading(each) for each in ("U (k=2) / mK", "U (mK, k = 2)", "value / (ng/g)")]
    [('U', 'mK', '2'), ('U', 'mK', '2'), ('value', 'ng/g', '')]
    """
    text, factor = without_factor(_ABOUT_95.sub("", _SYMBOL.sub("", text.translate(_BRACKETS))))
    for form in _WITH_UNIT:
        if match := form.fullmatch(text):
            stem, unit = match[1].rstrip("/ "), match[2].strip()
            return stem, "" if stem == "U" and _ABOUT_95.search(f"U {unit}") else unit, factor
    return text, "", factor


def split_coverage(text: str) -> tuple[str, str, bool]:
    """A heading without its coverage factor and probability; the factor; whether it says 95 %.

    >>> split_coverage("Uncertainty (k=2) / mK"), split_coverage("Uncertainty (95 %)")
    (('Uncertainty / mK', '2', False), ('Uncertainty', '', True))
    """
    text, factor = without_factor(_SYMBOL.sub("", text.translate(_BRACKETS)))
    rest = _PROBABILITY.sub("", text)
    return rest, factor, rest != text


def is_words(line: RawLine) -> bool:
    return all(isinstance(cell, str) and not is_number(cell) for cell in line.cells)
