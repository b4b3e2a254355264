"""The remembered choices that bear on a file, in words: parts/remembered.html."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ptcoord.entry.contradictions import DATE_ORDER, DECIMAL_MARK, topic_of
from ptcoord.entry.remembered import KEEP, Recollection
from ptcoord.sheets.layouts import choices as layout
from ptcoord.sheets.selection import USE
from ptcoord.sheets.text import quoted
from ptcoord.sheets.uncertainty_units import UNCERTAINTY_UNIT
from ptcoord.web.grid_controls import direction_label

_BY_COLUMN = (layout.COLUMNS, layout.UNITS)
_SENTENCES = {
    (DECIMAL_MARK, ","): "The decimal mark is a comma.",
    (DECIMAL_MARK, "."): "The decimal mark is a point, and a comma groups thousands.",
    (layout.HEADER_ROW, layout.NONE): "There is no header.",
    (layout.ACROSS, layout.NONE): "There is a row for each result.",
    (layout.UNCERTAINTY, "U"): "The uncertainty is the expanded one, U.",
    (layout.UNCERTAINTY, "u"): "The uncertainty is the standard one, u.",
    (layout.FILL_DOWN, "yes"): "A blank name means the one above it.",
    (layout.FILL_DOWN, "no"): "A blank name does not mean the one above it.",
    (UNCERTAINTY_UNIT, "values"): "The uncertainty is in the unit of the values.",
}


@dataclass(frozen=True)
class RememberedNotice:
    applied: Mapping[str, str]
    overruled: Mapping[str, str]
    labels: Mapping[str, str]  # of the roles that a column may have

    @classmethod
    def of(
        cls, recalled: Recollection, said: Collection[tuple[str, str]], labels: Mapping[str, str]
    ) -> "RememberedNotice":
        """The notice once the user has `said` these things, which may undo or repeat a choice."""
        applied, overruled = recalled.applied.items() & said, recalled.overruled.items() - said
        return cls(dict(applied), dict(overruled), labels)

    def __bool__(self) -> bool:
        return bool(self.applied or self.overruled)

    @property
    def applied_texts(self) -> list[str]:
        return self._texts(self.applied)

    @property
    def overruled_texts(self) -> list[str]:
        return self._texts(self.overruled)

    def _texts(self, choices: Mapping[str, str]) -> list[str]:
        # A database may return the keys in any order. Those of one column belong together.
        def place(key: str) -> tuple[bool, int, str, str]:
            letters = key.partition(".")[2] if topic_of(key) in _BY_COLUMN else ""
            return key != layout.SHEET, len(letters), letters, key

        return list(dict.fromkeys(self._text(k, choices[k]) for k in sorted(choices, key=place)))

    def _text(self, key: str, answer: str) -> str:
        topic, letters, subject = topic_of(key), key.partition(".")[2], key.partition(":")[2]
        if sentence := _SENTENCES.get((topic, answer)):
            return sentence
        if key.startswith((USE, KEEP)):
            return f"{quoted(subject)} is {'read' if answer == 'yes' else 'left out'}."
        if topic == layout.COLUMNS and answer == layout.IGNORE:
            return f"Column {letters} is not used."
        label = self.labels.get(answer, answer)
        return {
            layout.SHEET: f"The worksheet is {quoted(answer)}.",
            layout.HEADER_ROW: f"The header is in row{'s' * ('-' in answer)} {answer}.",
            layout.ACROSS: f"The direction is {quoted(direction_label(answer.split(',')))}.",
            layout.COLUMNS: f"Column {letters} is read as {quoted(label)}.",
            layout.UNITS: f"Column {letters} is in {answer}.",
            layout.CELLS: f"The cells are read as {quoted(label)}.",
            layout.REFERENCE_ROW: f"{quoted(answer)} states the reference value.",
            DATE_ORDER: f"Dates are written {answer.replace('-', ' ')}.",
        }.get(topic, f"{key}: {answer}")
