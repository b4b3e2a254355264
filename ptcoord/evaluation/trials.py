"""Trying other settings and exclusions at one point, and every method side by side."""

from dataclasses import dataclass, field
from itertools import chain, repeat

from ptcoord.evaluation.evaluate import evaluate_point
from ptcoord.evaluation.inputs import ComparisonInputs, Decision, StatedSettings
from ptcoord.evaluation.methods import METHODS
from ptcoord.evaluation.outputs import MeasurandEvaluation, PointEvaluation
from ptcoord.evaluation.settings import Settings
from ptcoord.problems import InputError, Problem

_NO_REFERENCE_LAB = "No laboratory has the role Reference."


@dataclass(frozen=True)
class Trial:
    """What is to differ from the comparison as it stands."""

    measurand: str
    point: float
    settings: StatedSettings = field(default_factory=dict)
    excluded: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not self.settings and not self.excluded

    def by(self, method: str) -> "Trial":
        """The same trial with this method, and without the settings that it has no use for."""
        kept = {key: value for key, value in self.settings.items() if key in METHODS[method].keys}
        return Trial(self.measurand, self.point, kept | {"reference": method}, self.excluded)

    def exclusions(self, reason: str) -> list[Decision]:
        return [
            Decision(
                action="exclude", lab=lab, measurand=self.measurand, point=self.point, reason=reason
            )
            for lab in self.excluded
        ]


@dataclass(frozen=True)
class Outcome:
    """A point as a trial leaves it, or the problems for which the trial is refused."""

    point: PointEvaluation | None = None
    problems: tuple[Problem, ...] = ()

    @property
    def obstacle(self) -> str:
        """Why nobody is scored; blank if anybody is."""
        if self.point is None:
            return " ".join(problem.message for problem in self.problems)
        if any(score.En is not None for score in self.point.scores):
            return ""
        pending = (score.reason for score in self.point.scores if score.verdict == "pending")
        return self.point.pending or next(pending, "No result at this point can be scored.")


def try_out(inputs: ComparisonInputs, trial: Trial) -> Outcome:
    """Without the pairs, which cost n² and decide no verdict."""
    try:
        point = evaluate_point(
            inputs,
            trial.measurand,
            trial.point,
            settings=trial.settings | {"bilateral": False},
            decisions=trial.exclusions("in this trial"),
        )
    except InputError as error:
        return Outcome(problems=error.problems)
    return Outcome(point)


def side_by_side(inputs: ComparisonInputs, trial: Trial) -> dict[str, Outcome]:
    """The trial by every method."""
    outcomes = {name: try_out(inputs, trial.by(name)) for name in METHODS}
    if not any(lab.role == "reference" for lab in inputs.labs):
        for name, outcome in outcomes.items():
            if METHODS[name].family == "calibrations" and outcome.point and outcome.obstacle:
                outcomes[name] = Outcome(problems=(Problem(_NO_REFERENCE_LAB),))
    return outcomes


def outline(inputs: ComparisonInputs) -> tuple[MeasurandEvaluation, ...]:
    """The measurands and points with their names and units, but no figures."""
    return tuple(
        MeasurandEvaluation(
            name=each.name,
            quantity=each.quantity,
            units=inputs.units_of(each),
            points=tuple(
                PointEvaluation(measurand=each.name, point=point, label=label, settings=Settings())
                for point, label in zip(each.points, chain(each.labels, repeat("")), strict=False)
            ),
        )
        for each in inputs.measurands
    )
