"""The workbench's page for one point. A trial lives in its address until it is adopted."""

from collections.abc import Container, Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django_htmx.http import replace_url

from ptcoord.charts.display import is_single_value, place_name, point_name, score_symbol
from ptcoord.charts.key_comparisons.posteriors import posterior_charts
from ptcoord.charts.scores import point_chart
from ptcoord.evaluation.checks.advice_kinds import rules_of_advice
from ptcoord.evaluation.checks.adviser import advice_at
from ptcoord.evaluation.methods.headings import KEY_COMPARISONS, heading_of
from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.records.differences import setting_changes
from ptcoord.evaluation.records.outputs import MeasurandEvaluation, PointEvaluation
from ptcoord.evaluation.trials import (
    Trial,
    TrialOutcome,
    outline,
    run_trial,
    side_by_side,
    slow_methods,
)
from ptcoord.reports import marks, method_words
from ptcoord.reports.tables.references import reference_text
from ptcoord.reports.tables.scores import origin_of_deviations, origin_of_values
from ptcoord.selectors.scores.workbench import WorkbenchInputs, workbench_inputs
from ptcoord.selectors.viewers import NotVisible, Viewer
from ptcoord.services.scores.workbench import adopt_trial
from ptcoord.sheets.table import refuse
from ptcoord.web.access import coordinator_only
from ptcoord.web.forms import errors_on, posted
from ptcoord.web.navigation import MenuLink
from ptcoord.web.scores import workbench_rows
from ptcoord.web.scores.choice_tree import choice_trees
from ptcoord.web.scores.workbench_forms import AdoptionForm, TrialForm


@coordinator_only
def workbench(
    request: HttpRequest, viewer: Viewer, measurand: int | None = None, point: int | None = None
) -> HttpResponse:
    current = workbench_inputs(viewer)
    measurands, slug = outline(current.inputs), viewer.comparison.slug
    places = {
        (m, p): (each, at)
        for m, each in enumerate(measurands, 1)
        for p, at in enumerate(each.points, 1)
    }
    if measurand is None or point is None:
        reported = {(row.measurand, row.point) for row in current.inputs.results}
        for position, (_, at) in places.items():
            if (at.measurand, at.point) in reported:
                return redirect("workbench-point", slug, *position)
        return render(request, "scores/workbench/empty.html")
    if (measurand, point) not in places:
        raise NotVisible
    page = _Page(request, viewer, current, *places[measurand, point])
    if page.wants_only_slow_rows:
        return render(request, "scores/workbench/method_rows.html", page.slow_rows())
    if adopted := page.adopt():
        return adopted
    tabs = _tabs(slug, measurands, (measurand, point), page.form.in_force["verdict"] != "En")
    response = render(request, "scores/workbench/point.html", page.context() | {"tabs": tabs})
    # A refused setting stays in the address as it was typed, so that a reload keeps it.
    return replace_url(response, request.get_full_path() if page.form.errors else page.url())


def _tabs(
    slug: str, measurands: tuple[MeasurandEvaluation, ...], current: tuple[int, int], is_round: bool
) -> list[tuple[str, list[MenuLink]]]:
    def link(m: int, p: int, label: str) -> MenuLink:
        return MenuLink(label, reverse("workbench-point", args=[slug, m, p]), (m, p) == current)

    is_flat = is_round and all(len(each.points) == 1 for each in measurands)
    if is_flat or all(map(is_single_value, measurands)):
        names = (place_name(each, each.points[0]) for each in measurands)
        return [("Measurand", [link(m, 1, name) for m, name in enumerate(names, 1)])]
    return [
        (each.name, [link(m, p, point_name(each, at)) for p, at in enumerate(each.points, 1)])
        for m, each in enumerate(measurands, 1)
    ]


class _Page:
    """The workbench's page: one point as it stands, and as the trial in the address leaves it."""

    def __init__(
        self,
        request: HttpRequest,
        viewer: Viewer,
        current: WorkbenchInputs,
        measurand: MeasurandEvaluation,
        point: PointEvaluation,
    ) -> None:
        self.request, self.viewer, self.basis = request, viewer, current
        self.measurand, self.place = measurand, place_name(measurand, point)
        untouched = Trial(point.measurand, point.point)
        self.outcome = run_trial(current.inputs, untouched)
        self.in_force, self.known = self.outcome.point, [self.outcome]
        self.form = TrialForm(viewer, current.inputs, untouched, request.GET)
        self.trial = self.form.trial(self.in_force)
        self.wants_slow_methods = "slow" in request.GET
        self.wants_only_slow_rows = self.wants_slow_methods and "HX-Request" in request.headers
        if not (self.trial.is_empty or self.wants_only_slow_rows):
            self.outcome = run_trial(current.inputs, self.trial)
            self.known.append(self.outcome)
        self.settings = self.form.in_force | self.trial.settings
        chosen = {self.form.in_force["reference"], self.settings["reference"]}
        self.slow_methods = slow_methods(self.settings) - chosen
        with errors_on(self.form):
            refuse(self.outcome.problems)
        self.adoption = AdoptionForm(self.place, measurand.name, **posted(request))

    def url(self, trial: Trial | None = None, **further: str) -> str:
        query = urlencode(self.form.query_for(trial or self.trial) | further, doseq=True)
        return self.request.path + (query and f"?{query}")

    def adopt(self) -> HttpResponse | None:
        if self.form.errors or not self.adoption.is_valid():
            return None
        comparison = self.viewer.comparison
        before = comparison.latest_evaluation
        with errors_on(self.adoption):
            adopt_trial(self.viewer, self.trial, **self.adoption.cleaned_data)
            messages.success(self.request, "Adopted. A new evaluation is queued.")
            if self.adoption.cleaned_data["reach"] == "point" or before is None:
                return redirect(self.request.path)
            # It also acts on points that were not on the workbench, so show what it did to them.
            query = {"since": before.number}
            return redirect(reverse("score-changes", args=[comparison.slug], query=query))
        return None

    def slow_rows(self) -> dict[str, Any]:
        """The context of a section of the table that the page asks for after it has loaded.

        Only the rows that the page put off are worked out. The page keeps its other rows.
        """
        heading = self.request.GET.get("heading", KEY_COMPARISONS)
        wanted = {name for name in self.slow_methods if heading_of(name) == heading}
        context = self._methods(put_off=METHODS.keys() - wanted, known=())
        for section in context["sections"]:
            if section.heading == heading:
                return context | {"section": section, "keeps_other_rows": True}
        raise NotVisible

    def _methods(self, put_off: Container[str], known: Sequence[TrialOutcome]) -> dict[str, Any]:
        by_z = self.settings["verdict"] == "z"
        outcomes = side_by_side(self.basis.inputs, self.trial, put_off=put_off, known=known)
        sections = workbench_rows.method_sections(
            self.measurand, outcomes, self.in_force, self.url, by_z
        )
        return {
            "sections": sections,
            "slow_url": self.url(slow="1"),
            "method_in_force": METHODS[self.form.in_force["reference"]].label,
            "method": METHODS[self.settings["reference"]].label,
            "by_z": by_z,
            "method_headings": workbench_rows.method_headings(by_z),
        }

    def context(self) -> dict[str, Any]:
        tried, in_force = self.outcome.point, self.form.in_force
        put_off = () if self.wants_slow_methods else self.slow_methods
        context = self._methods(put_off, self.known) | {
            "place": self.place,
            "form": self.form,
            "adoption": self.adoption,
            "input_version": self.basis.input_version,
            "trial": self.trial,
            "trial_url": self.url(),
            "kept_exclusions": [self.form.codes[lab] for lab in self.trial.excluded],
            "obstacle": self.outcome.obstacle,
            "changes": setting_changes(in_force, self.settings),
            "rules": rules_of_advice(self.basis.inputs.design),
        }
        if tried is None:
            return context
        advice = advice_at(self.trial.applied_to(self.basis.inputs), tried, self.basis.stability)
        return context | self._figures(tried) | {"advice": advice}

    def _figures(self, tried: PointEvaluation) -> dict[str, Any]:
        measurand, in_force = self.measurand, self.in_force
        printed = [marks.printed(p, s) for p in (in_force, tried) if p for s in p.scores]
        printed += [marks.printed(tried, score, "z") for score in tried.scores]
        return {
            "tried": tried,
            "reference": reference_text(measurand, tried),
            "reference_in_force": reference_text(measurand, in_force) if in_force else "",
            "turns": workbench_rows.verdict_changes_in_words(in_force, tried),
            "chart": point_chart(measurand, tried),
            "trees": choice_trees(tried),
            "posteriors": posterior_charts(measurand, tried),
            "origin_of_deviations": origin_of_deviations(tried),
            "headings": workbench_rows.result_headings(measurand, tried),
            "has_z": workbench_rows.has_z_beside(tried),
            "symbol_in_force": score_symbol([in_force or tried]),
            "has_weights": any(score.weight for score in tried.scores),
            "results": workbench_rows.result_rows(
                measurand, in_force, tried, self.trial.excluded, self.form.codes
            ),
            "legend": marks.legend(printed, score_symbol([tried])),
            "origin": origin_of_values(measurand, tried),
            "about": method_words.score_help([tried]),
        }
