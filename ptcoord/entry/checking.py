"""Reads and checks a whole result sheet, from the laboratory's own records and the protocol."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from dataclasses import replace as changed

from msgspec.structs import replace

from ptcoord.entry.budget import ParsedBudget, read_budget
from ptcoord.entry.content import SheetContent
from ptcoord.entry.custody_dates import CustodyDates, outside_custody
from ptcoord.entry.results import ParsedResults, read_results
from ptcoord.entry.shared_cells import inherited, shared_cells, spread
from ptcoord.entry.tables import EQUIPMENT, EntryTable, entry_tables, read_row
from ptcoord.evaluation.checks.findings import Finding, checks_made, findings
from ptcoord.evaluation.records import points
from ptcoord.evaluation.records.inputs import BudgetLine, ComparisonInputs, Record, Result
from ptcoord.evaluation.steps.budgets import budget_for
from ptcoord.formatting import plain
from ptcoord.problems import Problem


class SheetWarning(Record, frozen=True, kw_only=True):
    """A warning as the laboratory was shown it: a finding, or a doubt about the sheet alone."""

    kind: str
    where: str  # such as "IPRT at −50 °C"
    message: str
    acknowledged: bool = False
    by_number: str = ""  # `where` without the point's name, which may change. Never shown

    @property
    def key(self) -> str:
        """The key that a submission quotes to acknowledge the warning.

        It changes with the figures.
        """
        return hashlib.sha256(
            f"{self.by_number or self.where}\n{self.message}".encode()
        ).hexdigest()[:16]


@dataclass
class CheckedSheet:
    """A result sheet's parsed tables, problems and warnings.

    In a problem, `file` is a table's key. One about a shared cell has no row, and one about the
    sheet's date has no table either. `tables` have the shared cells in their rows.
    """

    tables: dict[str, EntryTable]
    read: dict[str, ParsedResults] = field(default_factory=dict)
    budgets: dict[str, ParsedBudget] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)  # in what was typed
    lacking: list[Problem] = field(default_factory=list)  # in what is still to be typed
    doubts: list[Problem] = field(default_factory=list)  # the warnings, at their cells
    warnings: list[SheetWarning] = field(default_factory=list)
    own: ComparisonInputs | None = None  # the protocol with these results and their budgets
    dates_checked: bool = False

    @property
    def checks_made(self) -> list[str]:
        """What the warnings could be about, as phrases that can follow "We checked"."""
        dates = ["the dates against your stay"] if self.dates_checked else []
        return [*(checks_made(self.own) if self.own else ()), *dates]

    @property
    def results(self) -> list[Result]:
        return [result for read in self.read.values() for result in read.results.values()]

    @property
    def lines(self) -> list[BudgetLine]:
        return [line for read in self.budgets.values() for line in read.lines.values()]

    @property
    def refusals(self) -> list[Problem]:
        """The problems that prevent submitting, with each table's title in place of its key."""
        return [
            changed(problem, file=self.tables[problem.file].title if problem.file else "")
            for problem in (*self.problems, *self.lacking)
        ]

    @property
    def left_out(self) -> list[tuple[str, float]]:
        reported = {(result.measurand, result.point) for result in self.results}
        measurands = (table.measurand for table in self.tables.values() if table.measurand)
        listed = ((each.name, point) for each in measurands for point in each.points)
        return [each for each in listed if each not in reported]


def check(
    content: SheetContent,
    protocol: ComparisonInputs,
    place: dict,
    *,
    budget_required: bool = False,
    stays: Sequence[CustodyDates] = (),
) -> CheckedSheet:
    """Read and check a whole result sheet.

    `content` must be aligned with the protocol. `place` holds its `lab`, `loop` and `run`.
    """
    checked = CheckedSheet(entry_tables(spread(content), protocol))
    for key, table in checked.tables.items():
        if table.measurand:
            checked.read[key] = read_results(table, protocol, place)
    _read_budgets(content, protocol, place, checked)
    for read in checked.read.values():
        checked.problems += read.problems
        checked.lacking += read.lacking
    for number in range(1, len(content.details.equipment) + 1):
        read_row(checked.tables[EQUIPMENT], number, checked.problems)
    if not (checked.results or checked.problems or checked.lacking):
        checked.lacking.append(Problem("The sheet has no results yet. Fill in at least one point."))
    if budget_required:
        _require_budgets(checked)
    _warn(protocol, checked)
    _warn_of_standards(protocol, checked)
    _warn_of_dates(protocol, stays, checked)
    checked.problems = _told_once(checked.problems, content)
    checked.doubts = _told_once(checked.doubts, content, ("date",))
    return checked


def point_name(protocol: ComparisonInputs, measurand: str, point: float) -> str:
    own = protocol.measurand(measurand)
    return points.place_title(own, point, protocol.units_of(own).point)


def warning_of(finding: Finding, protocol: ComparisonInputs) -> SheetWarning:
    return _warning(protocol, finding, finding.kind, finding.message)


def _warning(
    protocol: ComparisonInputs, about: Finding | Result, kind: str, message: str
) -> SheetWarning:
    unit = protocol.units_of(protocol.measurand(about.measurand)).point
    where = point_name(protocol, about.measurand, about.point)
    by_number = f"{about.measurand} at {plain(about.point)} {unit}".strip()
    return SheetWarning(
        kind=kind, where=where, message=message, by_number="" if by_number == where else by_number
    )


def _told_once(
    problems: list[Problem], content: SheetContent, names: Sequence[str] = ("date", "U")
) -> list[Problem]:
    """The problems, with those about a shared cell moved from its rows to where it was typed."""
    taking: dict[tuple[str, str], set[int | None]] = defaultdict(set)
    for index, table in enumerate(content.results):
        for number, cells in enumerate(table.rows, 1):
            for name in inherited(cells, shared_cells(content, table)).keys() & set(names):
                taking[f"results{index}", name].add(number)
    alike: dict[Problem, set[int | None]] = defaultdict(set)
    for problem in problems:
        alike[changed(problem, row=None)].add(problem.row)
    told = []
    for problem in problems:
        rows, once = taking[problem.file, problem.column], changed(problem, row=None)
        if problem.row in rows and problem.column == "date":
            told.append(changed(once, file=""))
        else:  # A formula may fail in some rows only, as a share does at zero.
            told.append(once if problem.row in rows and rows <= alike[once] else problem)
    return list(dict.fromkeys(told))


def _read_budgets(
    content: SheetContent, protocol: ComparisonInputs, place: dict, checked: CheckedSheet
) -> None:
    results = {table.title: table for table in checked.tables.values() if table.measurand}
    units = {each.name: protocol.units_of(each).value for each in protocol.measurands}
    first: dict[tuple, str] = {}
    for index, typed in enumerate(content.budgets):
        key = f"budget{index}"
        unit, table = units.get(typed.measurand, ""), results.get(typed.measurand)
        read = checked.budgets[key] = read_budget(typed, unit, place, key, table)
        if typed.measurand not in units:
            read.problems.append(Problem("Choose the measurand.", key, column="measurand"))
        elif (budget := read.budget) and typed.point.strip():
            earlier = first.setdefault((budget.measurand, budget.point, budget.to_point), key)
            if earlier != key:
                message = (
                    f"{checked.tables[earlier].title} is for the same points. "
                    "Give each its own points, or put all the components in one."
                )
                read.problems.append(Problem(message, key, column="point"))
        checked.problems += read.problems
        checked.lacking += read.lacking


def _require_budgets(checked: CheckedSheet) -> None:
    budgets = [read.budget for read in checked.budgets.values() if read.budget]
    message = "The protocol requires a budget for this point. Add one, or widen a budget's range."
    for key, read in checked.read.items():
        measurand = checked.tables[key].measurand
        checked.lacking += [
            Problem(message, key, number, "U")
            for number, result in read.results.items()
            if measurand
            and result.point in measurand.points
            and not budget_for(result, budgets, measurand)
        ]


def _warn(protocol: ComparisonInputs, checked: CheckedSheet) -> None:
    whole = (read for read in checked.budgets.values() if not (read.problems or read.lacking))
    lines = tuple(line for read in whole for line in read.lines.values())
    places = {
        (result.measurand, result.point): (key, number)
        for key, read in checked.read.items()
        for number, result in reversed(read.results.items())
    }
    own = checked.own = replace(protocol, results=tuple(checked.results), budgets=lines)
    for finding in dict.fromkeys(findings(own)):
        key, number = places[finding.measurand, finding.point]
        checked.doubts.append(Problem(finding.message, key, number, finding.column))
        checked.warnings.append(warning_of(finding, protocol))


def _warn_of_standards(protocol: ComparisonInputs, checked: CheckedSheet) -> None:
    message = (
        "The standard is blank here, but not in your other rows, so the nominal point is taken as "
        "its reading. If your standard read anything else, enter that."
    )
    for key, read in checked.read.items():
        for number in read.at_nominal:
            checked.doubts.append(Problem(message, key, number, "standard"))
            checked.warnings.append(_warning(protocol, read.results[number], "standard", message))


def _warn_of_dates(
    protocol: ComparisonInputs, stays: Sequence[CustodyDates], checked: CheckedSheet
) -> None:
    """Add a warning for each result dated outside the laboratory's stays.

    This is not a finding of the evaluation, whose messages must tell no custody dates.
    """
    for key, read in checked.read.items():
        for number, result in read.results.items():
            checked.dates_checked |= bool(result.date) and bool(stays) and all(map(any, stays))
            if message := outside_custody(result.date, stays):
                checked.doubts.append(Problem(message, key, number, "date"))
                checked.warnings.append(_warning(protocol, result, "date", message))
    checked.warnings = list(dict.fromkeys(checked.warnings))  # a run has several ice points
