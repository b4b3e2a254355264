"""An evaluation in a few lines of text, for the command line and a notebook."""

from collections import Counter
from collections.abc import Iterator

from ptcoord.charts.display import is_single_value
from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.evaluation.records.outputs import NOTES, Evaluation
from ptcoord.evaluation.records.rounds import OWN_REASONS
from ptcoord.evaluation.steps.decisions import missed_for_want_of_a_date
from ptcoord.evaluation.steps.stays import earlier_runs
from ptcoord.formatting import counted, plain


def summary_lines(evaluation: Evaluation) -> Iterator[str]:
    scores = [score for _, score in evaluation.scores()]
    labs, points = {score.lab for score in scores}, list(evaluation.points())
    methods = ", ".join(dict.fromkeys(point.settings.reference for point in points))
    place = "measurand" if all(map(is_single_value, evaluation.measurands)) else "point"
    size = f"{counted(len(labs), 'laboratory', 'laboratories')}, {counted(len(points), place)}"
    yield f"{evaluation.code}: {size}, reference {methods}"
    choices = Counter(choice.method for point in points for choice in point.choices)
    if choices:
        several = choices.total() > 1
        chosen = (name + f" ({count})" * several for name, count in choices.most_common())
        yield f"Method chosen: {', '.join(chosen)}"
    if names := {point.score_name for point in points} - {"En"}:
        yield f"Verdicts by {', '.join(sorted(names))}"
    for verdict, count in Counter(score.verdict for score in scores).most_common():
        yield f"{count:6} {verdict}"
    for reason, count in Counter(s.reason for s in scores if s.verdict == "pending").items():
        yield f"Pending ({count}): {reason}"
    for reason, count in Counter(s.reason for s in scores if s.reason in OWN_REASONS).items():
        yield f"Note ({count}): {reason}"
    if missed := sum("missed" in score.notes for score in scores):
        yield f"Note ({missed}): {NOTES['missed']}"
    for remark, count in Counter(remark for point in points for remark in point.remarks).items():
        yield f"Remark ({counted(count, place)}): {remark}"
    if provisional := sum(score.provisional for score in scores):
        yield f"Provisional scores: {provisional}"
    for measurand in evaluation.measurands:
        listed = {point.point for point in measurand.points}
        if others := sorted({row.result.point for row in measurand.unscored} - listed):
            where = ", ".join(map(plain, others))
            yield f"Not scored: {measurand.name} at {where}, which the protocol does not list"
    flagged = sum(len(series.flagged) for series in evaluation.stability)
    yield f"Flagged stability checks: {flagged}. Findings: {len(evaluation.findings)}."


def warning_lines(inputs: ComparisonInputs) -> Iterator[str]:
    for lab in sorted({lab for _, lab, _ in earlier_runs(inputs)}):
        yield f"Note: {lab} has results from several stays. Only its latest stay is scored."
    for decision in inputs.decisions:
        if missed := missed_for_want_of_a_date(decision, inputs.results):
            rows = counted(missed, "undated result")
            yield f"Warning: the decision “{decision.reason}” has dates, so it misses {rows}."
