"""Which rows and columns of a table are read: what the user has chosen, and what must be asked.

A subject names a part of the table: a heading, "column D", "row 7", "rows 7-9", "hidden rows", or
the label of a row that looks like a summary. The answer under `use_key(subject)` is yes or no.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ptcoord.problems import Problem
from ptcoord.sheets.columns import Column
from ptcoord.sheets.grid import RawLine, column_letters
from ptcoord.sheets.layouts.words import uncertainty_role
from ptcoord.sheets.summaries import is_like_a_name, is_summary, is_surely_summary
from ptcoord.sheets.table import ColumnHeading, Option, Question
from ptcoord.sheets.text import name_key, quoted, row_numbers, tidy

USE = "use:"
NO_BEARING = "It has no bearing on the results: leave it out"
HIDDEN_ROWS = "hidden rows"
_ROWS = re.compile(r"rows? ([0-9]{1,9})(?: ?(?:-|–|to) ?([0-9]{1,9}))?")
_DIGIT = re.compile(r"[1-9]")
_COLUMN = re.compile(r"column [a-z]{1,3}")


def use_key(subject: str) -> str:
    """The key under which a subject's answer is kept. Case is ignored, except to tell U from u."""
    return USE + (
        tidy(subject) if tidy(subject)[:2].strip("( /[") in ("U", "u") else name_key(subject)
    )


def is_place(subject: str) -> bool:
    """Whether a subject names a row or column by its position, and so holds in one table only."""
    return bool(_ROWS.fullmatch(name_key(subject)) or _COLUMN.fullmatch(name_key(subject)))


def column_subject(heading: ColumnHeading) -> str:
    return f"column {column_letters(heading.position)}"


@dataclass
class Selection:
    answers: Mapping[str, str]
    questions: list[Question] = field(default_factory=list)
    left_out: list[tuple[int, str]] = field(default_factory=list)  # row numbers, with the reason
    applied: set[str] = field(default_factory=set)  # the keys of the answers that settled something
    reference: str = ""  # the label of the summary that is the stated reference value
    reference_uncertainties: set[int] = field(default_factory=set)  # the rows below it that give U
    summaries: dict[str, None] = field(default_factory=dict)  # the labels met, in order

    def answer(self, *subjects: str) -> bool | None:
        """Whether the user wants this part read; None if they have not said."""
        for key in map(use_key, filter(None, subjects)):
            if self.answers.get(key) in ("yes", "no"):
                self.applied.add(key)
                return self.answers[key] == "yes"
        return None

    def wants(self, heading: ColumnHeading) -> bool | None:
        stem = re.split(r" ?[(\[/]", heading.text)[0]
        return self.answer(column_subject(heading), heading.text, stem)

    def ask(self, subject: str, doubt: Problem, *, leave: str, read: str = "") -> None:
        """Add a question about a part of the table.

        `leave` and `read` label the two answers. Without `read`, the part can only be left out.
        """
        options = (Option("no", leave), *([Option("yes", read)] if read else []))
        self.questions.append(Question(use_key(subject), doubt.message, options, doubt, subject))

    def by_number(self, lines: Sequence[RawLine]) -> list[RawLine]:
        """The lines without the rows that the user has named by their numbers."""
        for key, answer in self.answers.items():
            if answer == "no" and (span := _ROWS.fullmatch(key.removeprefix(USE))):
                numbers = range(int(span[1]), int(span[2] or span[1]) + 1)
                if named := [line.number for line in lines if line.number in numbers]:
                    self.applied.add(key)
                    lines = self._without(lines, dict.fromkeys(named, "as you asked"))
        return list(lines)

    def visible(self, lines: Sequence[RawLine], hidden: frozenset[int]) -> list[RawLine]:
        numbers = [line.number for line in lines if line.number in hidden]
        wanted = self.answer(HIDDEN_ROWS) if numbers else True
        if wanted is None:
            message = (
                f"The workbook hides {row_numbers(numbers)}, or a filter does. "
                "Do hidden rows count?"
            )
            doubt = Problem(message, row=numbers[0])
            self.ask(HIDDEN_ROWS, doubt, leave="Leave hidden rows out", read="Read them too")
        dropped = numbers if wanted is False else []
        return self._without(lines, dict.fromkeys(dropped, "hidden in the workbook"))

    def without_summaries(
        self, lines: Sequence[RawLine], columns: Mapping[int, Column]
    ) -> list[RawLine]:
        """The lines without those that sum up others.

        A row in doubt is held back too, since its other cells need not be a result's.
        """
        for position, column in columns.items():
            labels = defaultdict(list)
            for line in lines if column.labels_rows else ():
                if is_summary(column.name, label := str(line.cell(position))):
                    labels[label].append(line.number)
            # Among laboratories that are lettered, N is the one after M.
            if "N" in labels and any(line.cell(position) == "M" for line in lines):
                del labels["N"]
            for label in self._with_uncertainty(labels, lines, columns):
                del labels[label]
            reasons: dict[int, str] = {}
            for label, numbers in labels.items():
                reasons |= dict.fromkeys(numbers, self.summary_reason(column, label, numbers[0]))
            if column.name == "lab":
                reasons |= self._uncertainties_of_summaries(lines, position, reasons)
            lines = self._without(lines, {row: why for row, why in reasons.items() if why})
        return list(lines)

    def _with_uncertainty(
        self,
        labels: Mapping[str, list[int]],
        lines: Sequence[RawLine],
        columns: Mapping[int, Column],
    ) -> list[str]:
        """The labels such as ALL that are laboratories', since a row has an uncertainty."""
        names = [each for each in labels if is_like_a_name(each) and not self.is_reference(each)]
        places = [at for at, column in columns.items() if names and column.name in ("U", "u")]
        rows = {line.number for line in lines for at in places if _DIGIT.search(str(line.cell(at)))}
        return [e for e in names if rows.intersection(labels[e]) and self.answer(e) is None]

    def summary_reason(self, column: Column, label: str, row: int | None) -> str:
        """Why the rows or the column with this label are left out; blank if they are read."""
        wanted, kind = self.answer(label), "laboratory" if column.name == "lab" else column.name
        if column.name == "lab" and not wanted:
            self.summaries[label] = None
        if column.name == "lab" and self.is_reference(label):
            return ""
        if wanted is None and not is_surely_summary(column.name, label):
            message = f"{quoted(label)} looks like a summary, not a {kind}."
            doubt = Problem(message, row=row, column=column.name)
            self.ask(label, doubt, leave="Leave it out", read=f"It is a {kind}")
        return "" if wanted else f"since {quoted(label)} is taken for a summary, not a {kind}"

    def is_reference(self, label: str) -> bool:
        return bool(self.reference) and name_key(label) == name_key(self.reference)

    def _uncertainties_of_summaries(
        self, lines: Sequence[RawLine], position: int, reasons: Mapping[int, str]
    ) -> dict[int, str]:
        """The reason for each row such as "U" that stands right below a summary."""
        found = {}
        for above, line in pairwise(lines):
            summary, label = str(above.cell(position)), str(line.cell(position))
            is_reference = self.is_reference(summary)
            if not (is_reference or reasons.get(above.number)) or self.answer(label):
                continue
            if uncertainty_role(label.split("(")[0].strip()):
                self.questions[:] = [each for each in self.questions if each.subject != label]
                self.summaries.pop(label, None)
                self.reference_uncertainties |= {line.number} if is_reference else set()
                why = f"since {quoted(label)} is taken for the uncertainty of {quoted(summary)}"
                found[line.number] = "" if is_reference else why
        return found

    def _without(self, lines: Sequence[RawLine], reasons: Mapping[int, str]) -> list[RawLine]:
        self.left_out += reasons.items()
        return [line for line in lines if line.number not in reasons]
