"""What came of reading a folder or a single table, whether or not it can be used."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.evaluation.steps.reduction import ICE_POINTS
from ptcoord.folder.certificates.nearest_points import POINTS
from ptcoord.folder.certificates.repeated_points import REPEATED_POINTS
from ptcoord.folder.choices import CONVENTION_KEYS, FILE_KEYS
from ptcoord.folder.worksheets import EACH_POINT
from ptcoord.formatting import plain
from ptcoord.problems import Problem
from ptcoord.sheets.layouts.choices import COLUMNS, SHEET
from ptcoord.sheets.selection import is_place
from ptcoord.sheets.table import ParsedTable, Question, refuse


@dataclass(frozen=True)
class FolderReading:
    inputs: ComparisonInputs
    problems: tuple[Problem, ...] = ()
    questions: tuple[Question, ...] = ()  # each key is "table:key", and goes back in `replies`
    notices: tuple[Problem, ...] = ()  # on what was not used, or not taken as it stands
    is_single: bool = False
    long_names: tuple[Problem, ...] = ()  # not refused offline: an old site may export them
    tables: Mapping[str, ParsedTable] = field(default_factory=dict, repr=False)  # as each was read

    def for_a_site(self) -> "FolderReading":
        """The same reading, in which a name that a site cannot store is a problem."""
        return replace(self, problems=(*self.problems, *self.long_names), long_names=())

    @property
    def unscored(self) -> list[Problem]:
        """Notices of results that are kept, but lie at points that the protocol does not list."""
        notices = []
        for measurand in self.inputs.measurands:
            reported = {row.point for row in self.inputs.results if row.measurand == measurand.name}
            if others := sorted(reported - {*measurand.points, *ICE_POINTS}):
                where = f"{measurand.name} at {', '.join(map(plain, others))}"
                notices.append(
                    Problem(f"Kept but not scored: {where}, which is not in the protocol.")
                )
        return notices

    @property
    def refusals(self) -> list[Problem]:
        """The problems, and the open questions with the way to settle each without being asked."""
        asked = (
            replace(each.problem, message=each.problem.message + self._remedy(each))
            for each in self.questions
            if each.problem
        )
        return sorted([*asked, *self.problems], key=lambda each: (each.file, each.row or 0))

    def checked(self) -> ComparisonInputs:
        refuse(self.refusals)
        return self.inputs

    def _remedy(self, question: Question) -> str:
        key = question.key.split(":")[1] if ":" in question.key else question.key
        offers_all = any(each.value == EACH_POINT for each in question.options)
        has_key = key != SHEET or offers_all or question.key == f"results:{SHEET}"
        names_its_own = key in (POINTS, REPEATED_POINTS)
        if key.partition(".")[0] in FILE_KEYS and has_key and not names_its_own:
            *others, last = (
                json.dumps(each.value, ensure_ascii=False) for each in question.options
            )
            values = f"{', '.join(others)} or {last}" if others else last
            lead = "Or set" if key in CONVENTION_KEYS else "Set"
            table = question.key.partition(":")[0]
            if "/" in table and not self.is_single:  # laboratories' habits differ
                path = json.dumps(table, ensure_ascii=False)
                return f" {lead} {key} to {values}, under [files.{path}]."
            return f" {lead} {key} to {values}, under [files] or by --read."
        if not question.subject:
            return ""
        table, subject = question.key.partition(":")[0], question.subject
        if table != "results" and (is_place(subject) or "/" in table):
            subject = f"{table}: {subject}"
        entry = json.dumps(subject, ensure_ascii=False)

        def stated(*keys: str) -> str:
            if self.is_single:
                return (
                    " or ".join(f"{e}={entry}" for e in keys) + " (--read, or a field of the API)"
                )
            return " or ".join(f"{each} = [{entry}]" for each in keys) + " under [files]"

        if len(question.options) == 1:
            letters = question.problem.column if question.problem else ""
            has_role = table == "results" and letters.isupper()
            role = f" If it counts, give its role with the key {COLUMNS}.{letters}." * has_role
            return (
                f"{role} Only if it has no bearing on the results, say so with {stated('ignore')}."
            )
        return f" Settle it with {stated('ignore', 'keep')}."


def questions_of(tables: Mapping[str, ParsedTable]) -> Iterator[Question]:
    for name, table in tables.items():
        for question in table.questions:
            problem = question.problem and replace(question.problem, file=table.file)
            text = f"{table.file}: {question.text}"
            yield replace(question, key=f"{name}:{question.key}", text=text, problem=problem)
