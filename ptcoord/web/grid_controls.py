"""The fields with which a file's reading is corrected in its grid.

The option that the reader found has a blank value, so only a correction is ever posted.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ptcoord.entry.remembered import KEEP
from ptcoord.sheets.dates import DAY_FIRST, MONTH_FIRST
from ptcoord.sheets.formats.encoding import CODE_PAGES
from ptcoord.sheets.grid import RawLine, column_letters
from ptcoord.sheets.layouts.arrangement import MEASURED, ROLES, Arrangement, SheetColumn
from ptcoord.sheets.layouts.choices import (
    ACROSS,
    HEADER_ROW,
    IGNORE,
    NONE,
    REFERENCE_ROW,
    SHEET,
    role_key,
    unit_key,
)
from ptcoord.sheets.selection import use_key
from ptcoord.sheets.table import Interpretation
from ptcoord.sheets.text import quoted
from ptcoord.web.corrections import ROWS_LEFT_OUT

_AS_FOUND = "As found in the file"
_FAMILIES = {
    **dict.fromkeys(("lab", "loop", "run", "item", "component"), "who"),
    **dict.fromkeys(("measurand", "point", "replicate", ROLES), "where"),
    **dict.fromkeys((*MEASURED, "standard"), "figure"),
    **dict.fromkeys(("U", "u", "k", "dof"), "uncertainty"),
    "": "unused",
}
_PLURALS = {"lab": "laboratories"}


def family_of(role: str) -> str:
    """The group of roles that share this one's colour."""
    return _FAMILIES.get(role, "other")


def direction_label(names: Sequence[str]) -> str:
    plurals = (_PLURALS.get(name, f"{name}s") for name in names)
    return f"{', then '.join(plurals).capitalize()} across"


@dataclass(frozen=True)
class Control:
    """A list to choose from or, without `options`, a line of text: parts/grid_control.html."""

    name: str
    label: str
    value: str = ""
    options: Sequence[tuple[str, str]] = ()
    placeholder: str = ""

    @property
    def text(self) -> str:
        return dict(self.options).get(self.value, self.value)

    @property
    def id(self) -> str:
        """An id by which the focus returns after a redraw. A name may hold any character."""
        return f"read-{self.name.encode(errors='replace').hex()}"


@dataclass(frozen=True)
class Controls:
    prefix: str  # tells one grid's fields from another's
    chosen: Mapping[str, str]  # the corrections so far
    roles: Mapping[str, str]  # the label of each column that the table may have
    with_units: Collection[str]  # those that can have a unit
    has_laboratories: bool = False  # so that a summary can be the reference value
    offers_sheets: bool = False
    asked: Collection[str] = ()  # the keys of the questions beside the grid

    def role(self, column: SheetColumn) -> Control:
        options = {IGNORE: "Not used", **self.roles}
        if column.role == ROLES:
            options[ROLES] = "What each row holds"
        label = f"In column {column_letters(column.position)}, read {column.text or 'the cells'} as"
        found = column.role or IGNORE
        if column.in_doubt:  # choosing it is a correction too
            options, found = {"?": "To be settled", **options}, "?"
        return self._list(role_key(column.position), label, options, found)

    def unit(self, column: SheetColumn) -> Control | None:
        key = unit_key(column.position)
        if column.role not in self.with_units and key not in self.chosen:
            return None
        label = f"Unit of column {column_letters(column.position)}"
        return self._text(key, label, column.unit or "unit")

    def of_layout(self, understood: Interpretation, lines: Sequence[RawLine]) -> list[Control]:
        found, controls = understood.arrangement, []
        if self.offers_sheets and len(found.sheets) > 1 and SHEET not in self.asked:
            unchosen = "" if SHEET in self.chosen else understood.sheet
            names = [("" if name == unchosen else name, name) for name in found.sheets]
            controls.append(self._control(SHEET, "Worksheet", names))
        controls.append(self._header(found.header_rows, lines))
        if found.directions:
            controls.append(self._direction(found))
        if self.has_laboratories and (found.summaries or REFERENCE_ROW in self.chosen):
            stated = {label: f"Stated by {quoted(label)}" for label in found.summaries}
            options = [("", "From the results"), *stated.items()]
            controls.append(self._control(REFERENCE_ROW, "Reference value", options))
        return controls

    def further(self, understood: Interpretation) -> list[Control]:
        """The choices that few files need."""
        marks = {".": "Point, as in 0.5", ",": "Comma, as in 0,5"}
        orders = {DAY_FIRST: "Day first", MONTH_FIRST: "Month first"}
        controls = [
            self._text(ROWS_LEFT_OUT, "Rows to leave out", "such as 4, 7-9"),
            self._list("decimal_mark", "Decimal mark", marks),
            self._list("date_order", "Dates", orders),
        ]
        if understood.encoding in CODE_PAGES or "encoding" in self.chosen:
            controls.append(self._list("encoding", "Alphabet", CODE_PAGES))
        return [*controls, *self._summaries(understood.arrangement)]

    def _summaries(self, found: Arrangement) -> Iterator[Control]:
        kept = (key.removeprefix(KEEP) for key in self.chosen if key.startswith(KEEP))
        for label in dict.fromkeys([*found.summaries, *kept] if self.has_laboratories else ()):
            if use_key(label) not in self.asked:
                options = [("", "A summary"), ("yes", "A laboratory")]
                yield self._control(KEEP + label, f"{quoted(label)} is", options)

    def _header(self, found: Sequence[int], lines: Sequence[RawLine]) -> Control:
        numbers = [line.number for line in lines]
        options = {NONE: "There is none"} | {str(number): f"Row {number}" for number in numbers}
        spans = [each for step in (1, 2) for each in zip(numbers, numbers[step:], strict=False)]
        spans = [(first, last) for first, last in spans if last - first < 3]
        spans += [(found[0], found[-1])] if len(found) > 1 else []
        options |= {f"{first}-{last}": f"Rows {first} to {last}" for first, last in spans}
        ends = "-".join(map(str, dict.fromkeys([*found[:1], *found[-1:]])))
        return self._list(HEADER_ROW, "Header", options, ends or NONE)

    def _direction(self, found: Arrangement) -> Control:
        single = [(name,) for name in found.directions]
        pairs = [(a, b) for (a,) in single for (b,) in single if a != b]
        several = pairs if len(found.header_rows) > 1 else []
        options = {NONE: "A row for each result"} | {
            ",".join(names): direction_label(names)
            for names in (*single, *several, found.across)
            if names
        }
        return self._list(ACROSS, "Direction", options, ",".join(found.across) or NONE)

    def _list(self, key: str, label: str, options: Mapping[str, str], found: str = "") -> Control:
        """A list in which `found` stands for no correction, as long as there is none."""
        if key in self.chosen or found not in options:
            return self._control(key, label, [("", _AS_FOUND), *options.items()])
        return self._control(key, label, [("" if v == found else v, t) for v, t in options.items()])

    def _control(self, key: str, label: str, options: list[tuple[str, str]]) -> Control:
        value = self.chosen.get(key, "")
        if value not in dict(options):
            options = [*options, (value, value)]
        return Control(f"read.{self.prefix}{key}", label, value, options)

    def _text(self, key: str, label: str, placeholder: str) -> Control:
        name = f"read.{self.prefix}{key}"
        return Control(name, label, self.chosen.get(key, ""), placeholder=placeholder)
