"""The report's summary, and its section on what changed since the issue before."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ptcoord.charts.display import is_single_value, place_name, point_cell, score_symbol
from ptcoord.evaluation.records.differences import differences
from ptcoord.evaluation.records.order import natural
from ptcoord.evaluation.records.outputs import Evaluation, PointEvaluation, Score, Verdict
from ptcoord.formatting import counted, day
from ptcoord.metrology.scores import is_satisfactory
from ptcoord.reports import marks
from ptcoord.reports.context import ReportContext
from ptcoord.reports.document import (
    Block,
    Cell,
    Facts,
    Heading,
    Paragraph,
    Table,
    TableColumn,
    number_columns,
    text_columns,
)
from ptcoord.reports.sections._parts import filled, is_crowded, listed, place_heading, unbroken
from ptcoord.reports.tables.scores import scored_labs

_JUDGED: tuple[Verdict, ...] = ("satisfactory", "questionable", "unsatisfactory")


def summary(edition: ReportContext) -> Iterator[Block]:
    evaluation = edition.evaluation
    yield Heading("Summary")
    labs = len(scored_labs(evaluation.measurands))
    if not labs:
        yield Paragraph("No participant has reported a result yet.")
        return
    scores = [score for _, score in evaluation.scores()]
    who = counted(labs, "laboratory", "laboratories")
    yield Paragraph(f"{who} reported {counted(len(scores), 'result')}. {tally(scores)}")
    yield from passes_by_tau(evaluation.scores())
    if any(score.provisional for score in scores):
        yield Paragraph(
            "Scores marked p are provisional: a closing calibration of the artefact is awaited.",
            "notice",
        )
    yield _verdicts(evaluation)
    if is_crowded(edition):
        yield Paragraph(
            "The laboratories are too many to list. Each finds its scores in its own report, and "
            "every result is in the workbook that comes with this one.",
            "notice",
        )
    else:
        yield from filled(*(_signals(evaluation, v) for v in ("unsatisfactory", "questionable")))


def tally(scores: list[Score]) -> str:
    counts = Counter(score.verdict for score in scores)
    judged = {verdict: counts[verdict] for verdict in _JUDGED if counts[verdict]}
    total = sum(judged.values())
    if len(judged) > 1:
        each = listed(f"{_are(number)} {verdict}" for verdict, number in judged.items())
        scored = f"Of the {total} that are scored, {each}."
    elif total > 1:
        scored = f"All {total} that are scored are {listed(judged)}."
    else:
        scored = f"The one that is scored is {listed(judged)}." if total else "None has a score."
    others = [
        text
        for number, text in (
            (counts["not-evaluated"], f"{_are(counts['not-evaluated'])} not evaluated"),
            (counts["withdrawn"], f"{_are(counts['withdrawn'])} withdrawn"),
            (counts["pending"], f"{counts['pending']} cannot be scored"),
        )
        if number
    ]
    if len(others) == 1 and total:
        return f"{scored} The remaining {others[0]}."
    return f"{scored} Of the rest, {listed(others)}." if others else scored


def passes_by_tau(scores: Iterable[tuple[PointEvaluation, Score]]) -> Iterator[Paragraph]:
    """A notice of how many results are satisfactory only because U(d) includes τ, if any are."""
    count = sum(
        not is_satisfactory(score.En_without_tau, point.settings.en_decimals)
        for point, score in scores
        if point.settings.verdict != "z" and score.verdict == "satisfactory"
        if score.En_without_tau is not None
    )
    if count:
        yield Paragraph(
            "U(d) includes τ, the scatter that the stated uncertainties do not explain. Without τ, "
            f"{counted(count, 'satisfactory result')} would fail, with an En beyond ±1.",
            "notice",
        )


def _are(number: int) -> str:
    return counted(number, "is", "are")


def _verdicts(evaluation: Evaluation) -> Table:
    counts = {
        each.name: Counter(score.verdict for point in each.points for score in point.scores)
        for each in evaluation.measurands
    }
    shown = [
        verdict
        for verdict in marks.VERDICTS
        if verdict.endswith("satisfactory") or any(each[verdict] for each in counts.values())
    ]
    return Table(
        "Number of results by verdict",
        [
            TableColumn("Measurand"),
            *number_columns(*(marks.VERDICTS[verdict] for verdict in shown)),
        ],
        [[name, *(str(each[verdict]) for verdict in shown)] for name, each in counts.items()],
    )


def _signals(evaluation: Evaluation, verdict: str) -> Table:
    """A table of the results that have one verdict."""
    found: dict[tuple[str, str], list[str]] = defaultdict(list)
    for measurand in evaluation.measurands:
        for point in measurand.points:
            name = point_cell(measurand, point)
            for score in point.scores:
                if score.verdict == verdict:
                    figure = point.score_text(score)
                    text = f"{name} ({figure})" if name else figure
                    found[score.lab, measurand.name].append(unbroken(text))
    names = {point.score_name for point in evaluation.points()}
    symbol = "z or z′" if names == {"z", "z′"} else names.pop() if len(names) == 1 else "Score"
    single = all(map(is_single_value, evaluation.measurands))
    return Table(
        f"{verdict.capitalize()} results",
        [
            *text_columns("Laboratory", "Measurand"),
            TableColumn(symbol, True) if single else TableColumn(f"Points ({symbol})"),
        ],
        [[*key, ", ".join(found[key])] for key in sorted(found, key=lambda k: natural(k[0]))],
    )


def changes(edition: ReportContext) -> Iterator[Block]:
    issue = edition.issue
    if not (edition.replaced and issue.earlier):
        return
    replaced = issue.earlier[-1]
    amended = issue.kind == "amendment"
    yield Heading("Amendment" if amended else f"Changes since issue {replaced.number}")
    yield Facts(
        [
            ("Replaces", f"Issue {replaced.number} ({replaced.status}) of {day(replaced.date)}"),
            ("Reason", issue.reason),
        ]
    )
    found = differences(edition.replaced, (edition.inputs, edition.evaluation))
    rows = []
    for point, score in found.verdicts:
        shown = point.after or point.before
        assert shown
        source = edition.evaluation if point.after else edition.replaced[1]
        place = place_name(source.measurand(point.measurand), shown)
        before, after = _standing(point.before, score.before), _standing(point.after, score.after)
        rows.append([score.lab, place, *before, *after])
    others = sum(len(point.scores) for point in found.points) - len(rows)
    said = f"{counted(len(rows), 'verdict')} changed." if rows else "No verdict changed."
    if others:
        said += f" The figures of {counted(others, 'result')} changed under the same verdict."
    yield Paragraph(said)
    columns = text_columns("Laboratory", place_heading(edition))
    for number, each in (
        (replaced.number, edition.replaced[1]),
        (issue.number, edition.evaluation),
    ):
        columns += [
            TableColumn(f"{score_symbol(each.points())} in issue {number}", True),
            TableColumn(f"Verdict in issue {number}"),
        ]
    yield from filled(Table("Every verdict that changed", columns, rows))


def _standing(point: PointEvaluation | None, score: Score | None) -> list[Cell]:
    if point is None or score is None:
        return ["", "No result"]
    return [marks.printed(point, score).text, marks.verdict_cell(score)]
