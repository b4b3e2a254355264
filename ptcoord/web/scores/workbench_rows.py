"""The workbench's two tables, in printed digits."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

from django.utils.text import slugify

from ptcoord.charts.display import Display, display_of, display_of_values
from ptcoord.evaluation.methods.headings import HEADINGS, heading_of
from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.records.differences import ScoreChange
from ptcoord.evaluation.records.outputs import MeasurandEvaluation, PointEvaluation, Score
from ptcoord.evaluation.trials import Trial, TrialOutcome
from ptcoord.formatting import fixed
from ptcoord.reports import marks
from ptcoord.reports.document import text_of
from ptcoord.reports.tables.references import p_text
from ptcoord.web.setup.evaluation_setting_forms import with_labels

_MOST_NAMED = 6
_TURNS = {
    "satisfactory": "Would pass",
    "questionable": "Would be questionable",
    "unsatisfactory": "Would fail",
}
_MOST_RESULTS = 400


@dataclass(frozen=True)
class MethodRow:
    label: str
    url: str
    obstacle: str
    span: int  # how many rows share the obstacle from here on; 0 if the row above has it
    figures: tuple[str, ...]  # see `method_headings`
    turns: tuple[tuple[str, str], ...]
    chosen: str = ""  # the methods to which the guided choice leads
    is_put_off: bool = False


@dataclass(frozen=True)
class MethodSection:
    """The rows under one heading of the table of methods."""

    heading: str
    rows: list[MethodRow]
    is_unfinished: bool  # some are put off

    @property
    def id(self) -> str:
        return f"methods-{slugify(self.heading)}"


@dataclass(frozen=True)
class TrialResultRow:
    lab: str
    code: str
    ticked: bool
    decided: bool  # a decision already governs it, so a trial cannot
    figures: tuple[str, ...]  # x, U, d, U(d)
    weight: str
    z: str
    in_force: str  # the deciding score
    on_trial: str
    verdict: str
    tone: str
    turned: bool
    reason: str


def changed_verdicts(in_force: PointEvaluation | None, tried: PointEvaluation) -> list[ScoreChange]:
    """The laboratories whose verdict the trial changes."""
    before = {score.lab: score for score in in_force.scores} if in_force else {}
    changes = (ScoreChange(s.lab, before.get(s.lab), s) for s in tried.scores)
    return [change for change in changes if change.verdict_changed]


def verdict_changes_in_words(
    in_force: PointEvaluation | None, tried: PointEvaluation
) -> tuple[tuple[str, str], ...]:
    """The changed verdicts, each with its laboratories, such as ("Would fail", "NIS, NIMT")."""
    labs: dict[str, list[str]] = {}
    for change in changed_verdicts(in_force, tried):
        verdict = change.after.verdict if change.after else ""
        labs.setdefault(_TURNS.get(verdict, "Would have no score"), []).append(change.lab)
    return tuple((turn, _named(labs[turn])) for turn in sorted(labs))


def method_sections(
    measurand: MeasurandEvaluation,
    outcomes: dict[str, TrialOutcome],
    in_force: PointEvaluation | None,
    url: Callable[[Trial], str],
    by_z: bool,
) -> list[MethodSection]:
    """The rows under their headings. A round judged by z has few, and needs no headings."""
    sections: dict[str, dict[str, TrialOutcome]] = {each: {} for each in ("", *HEADINGS)}
    for label, outcome in outcomes.items():
        sections["" if by_z else heading_of(outcome.trial.settings["reference"])][label] = outcome
    return [
        MethodSection(
            heading,
            method_rows(measurand, own, in_force, url, by_z),
            any(each.is_put_off for each in own.values()),
        )
        for heading, own in sections.items()
        if own
    ]


def method_rows(
    measurand: MeasurandEvaluation,
    outcomes: dict[str, TrialOutcome],
    in_force: PointEvaluation | None,
    url: Callable[[Trial], str],
    by_z: bool,
) -> list[MethodRow]:
    rows = []
    for obstacle, group in groupby(outcomes.items(), lambda item: item[1].obstacle):
        alike = list(group)
        for index, (label, outcome) in enumerate(alike):
            point = None if obstacle else outcome.point
            rows.append(
                MethodRow(
                    label=label,
                    url=url(outcome.trial),
                    obstacle=with_labels(obstacle),
                    span=0 if index else len(alike),
                    figures=_figures(measurand, point, by_z) if point else (),
                    turns=verdict_changes_in_words(in_force, point) if point else (),
                    chosen=_chosen(outcome.point),
                    is_put_off=outcome.is_put_off,
                )
            )
    return rows


def _chosen(point: PointEvaluation | None) -> str:
    labels = (METHODS[each.method].label for each in point.choices) if point else ()
    return "; ".join(dict.fromkeys(labels))


def method_headings(by_z: bool) -> tuple[str, ...]:
    rest = ("s*", "σ", "n", "Questionable") if by_z else ("τ", "n", "Birge", "p")
    return ("Reference", "U(ref)", *rest, "Fail")


def _figures(measurand: MeasurandEvaluation, point: PointEvaluation, by_z: bool) -> tuple[str, ...]:
    values, display = display_of_values(measurand, point), display_of(measurand)
    reference, tests = point.reference, point.consistency
    tau, n = reference.tau if reference else None, str(tests.n) if tests else ""
    verdicts = Counter(score.verdict for score in point.scores)
    if by_z:
        rest = (
            *map(display.amount, (point.s_robust, point.sigma_pt)),
            n,
            str(verdicts["questionable"]),
        )
    else:
        birge, p = (fixed(tests.birge, 2), p_text(tests.p_value)) if tests else ("", "")
        rest = "0" if tau == 0 else display.amount(tau), n, birge, p
    return (
        values.with_unit(values.value(reference.value, reference.U)) if reference else "varies",
        values.amount(reference.U) if reference else _range_of_U(measurand, point),
        *rest,
        str(verdicts["unsatisfactory"]),
    )


def result_headings(measurand: MeasurandEvaluation, tried: PointEvaluation) -> list[str]:
    display, values = display_of(measurand), display_of_values(measurand, tried)
    if tried.settings.verdict == "z":
        return [values.titled("x"), display.titled("d")]
    return [*map(values.titled, ("x", "U")), *map(display.titled, ("d", "U(d)"))]


def _result_figures(
    point: PointEvaluation, score: Score, values: Display, display: Display
) -> tuple[str, ...]:
    if point.settings.verdict == "z":
        x = score.censored or values.value(score.value, point.sigma_pt)
        return x, display.value(score.deviation, point.sigma_pt)
    return (
        score.censored or values.value(score.value, score.U),
        values.uncertainty(score.U),
        display.value(score.deviation, score.U_deviation),
        display.uncertainty(score.U_deviation),
    )


def _listed(point: PointEvaluation, excluded: tuple[str, ...]) -> list[Score]:
    """The scores to list: of very many, those that the trial excludes, and the furthest out."""
    furthest = sorted(point.scores, key=lambda score: -abs(point.deciding(score) or 0))
    kept = {score.lab for score in furthest[:_MOST_RESULTS]} | set(excluded)
    return [score for score in point.scores if score.lab in kept]


def result_rows(
    measurand: MeasurandEvaluation,
    in_force: PointEvaluation | None,
    tried: PointEvaluation,
    excluded: tuple[str, ...],
    codes: dict[str, str],
) -> list[TrialResultRow]:
    display, values = display_of(measurand), display_of_values(measurand, tried)
    before = {score.lab: score for score in in_force.scores} if in_force else {}
    changed = {change.lab for change in changed_verdicts(in_force, tried)}
    return [
        TrialResultRow(
            lab=score.lab,
            code=codes[score.lab],
            ticked=score.lab in excluded or score.left_out_as == "excluded",
            decided=score.verdict in ("withdrawn", "not-evaluated")
            or (score.left_out_as == "excluded" and score.lab not in excluded),
            figures=_result_figures(tried, score, values, display),
            weight=fixed(score.weight and 100 * score.weight, 1),
            z=text_of(marks.printed(tried, score, "z").cell) if has_z_beside(tried) else "",
            in_force=_score(in_force, before.get(score.lab)),
            on_trial=_score(tried, score),
            verdict=marks.VERDICTS[score.verdict],
            tone={"unsatisfactory": "bad", "questionable": "warn"}.get(score.verdict, ""),
            turned=score.lab in changed,
            reason="" if score.lab in excluded else score.reason,
        )
        for score in _listed(tried, excluded)
    ]


def has_z_beside(point: PointEvaluation) -> bool:
    return bool(point.sigma_pt) and point.settings.verdict != "z"


def _score(point: PointEvaluation | None, score: Score | None) -> str:
    return text_of(marks.printed(point, score).cell) if point else ""


def _range_of_U(measurand: MeasurandEvaluation, point: PointEvaluation) -> str:
    """The range of U(ref) as text, for methods in which each laboratory has its own reference."""
    display = display_of(measurand)
    widths = [s.working.U_reference or 0.0 for s in point.scores if s.working and s.is_scored]
    ends = dict.fromkeys(map(display.uncertainty, (min(widths), max(widths))))
    return display.with_unit(" to ".join(ends))


def _named(labs: list[str]) -> str:
    more = len(labs) - _MOST_NAMED
    return ", ".join(labs) if more < 2 else f"{', '.join(labs[:_MOST_NAMED])} and {more} more"
