"""Withdrawals, exclusions and results that are not evaluated."""

from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from ptcoord.evaluation.records.inputs import ComparisonInputs, Decision
from ptcoord.evaluation.records.order import natural
from ptcoord.evaluation.records.points import has_no_points
from ptcoord.formatting import plain
from ptcoord.selectors.scores.decisions import (
    all_decisions,
    partial_exclusion,
    point_label,
    released_decisions,
)
from ptcoord.selectors.scores.workbench import workbench_inputs
from ptcoord.selectors.viewers import NotVisible, Viewer
from ptcoord.services.scores.decisions import decide, revoke_decision
from ptcoord.web.access import any_role, coordinator_only
from ptcoord.web.fields import DayField, ProseField
from ptcoord.web.forms import ReasonForm, errors_on, posted, set_choices

_EFFECTS = {
    "exclude": "Exclude: still scored, but kept out of the reference value",
    "not-evaluated": "Not evaluated: no score and no part in the reference, as after damage",
    "stability-only": "Stability only: the run shows the drift, and is no part of the result",
    "withdraw": "Withdraw: not scored, and shown to others as withdrawn by the coordinator",
}


class _PointChoice(NamedTuple):
    label: str
    point: float
    measurand: str = ""  # set where the point is one measurand's alone


def _point_choices(inputs: ComparisonInputs) -> dict[str, _PointChoice]:
    """The points that a decision can name. One that is its own nominal is every measurand's."""
    places = [(each, point) for each in inputs.measurands for point in each.points]
    reported = dict.fromkeys((row.measurand, row.point) for row in inputs.results)
    places += [(inputs.measurand(name), point) for name, point in reported]
    if not any(each.is_named for each in inputs.measurands):
        places.sort(key=lambda place: place[1])
    choices = {}
    for each, point in places:
        if each.nominal(point) == point:
            label = point_label(inputs, "", point) or plain(point)
            choices[repr(point)] = _PointChoice(label, point)
        else:
            label = each.label(point) + f" ({each.name})" * (len(inputs.measurands) > 1)
            choices[f"{each.name}:{point!r}"] = _PointChoice(label, point, each.name)
    return choices


class DecisionForm(forms.Form):
    action = forms.ChoiceField(label="Decision", choices=_EFFECTS, widget=forms.RadioSelect)
    lab = forms.ChoiceField(label="Laboratory", required=False)
    measurand = forms.ChoiceField(required=False)
    point = forms.ChoiceField(required=False)
    loop = forms.ChoiceField(required=False)
    run = forms.ChoiceField(required=False)
    start = DayField(label="Measured from", required=False)
    end = DayField(label="Measured up to", required=False)
    reason = ProseField(
        help_text="From draft A others read it. A withdrawal's is shown only to its laboratory."
    )

    def __init__(self, inputs: ComparisonInputs, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.inputs = inputs
        self.labs = {lab.code: lab.lab for lab in inputs.labs}
        self.points = _point_choices(inputs)
        loops = {stop.loop for stop in inputs.schedule} | {row.loop for row in inputs.results}
        if (key := f"{self.initial.get('measurand')}:{self.initial.get('point')}") in self.points:
            self.initial["point"] = key
        self._offer("lab", self.labs)
        self._offer("measurand", {each.name: each.name for each in inputs.measurands})
        self._offer("point", {key: each.label for key, each in self.points.items()})
        is_single = (has_no_points(each, inputs.units_of(each).point) for each in inputs.measurands)
        self._has_points = len(self.points) > 1 or not all(is_single)
        for name, values in (("loop", loops), ("run", {row.run for row in inputs.results})):
            self._offer(name, {value: value for value in sorted(values, key=natural) if value})

    @property
    def scope_fields(self) -> list[forms.BoundField]:
        selects = (field for field in self if field.widget_type == "select")
        return [field for field in selects if field.name != "point" or self._has_points]

    @property
    def decision(self) -> Decision:
        stated = self.cleaned_data
        return Decision(**stated | {"lab": self.labs.get(stated.get("lab", ""), "")})

    def clean(self) -> None:
        stated = self.cleaned_data
        chosen = self.points.get(stated.get("point", ""))
        stated["point"] = chosen.point if chosen else None
        if not chosen:
            return
        name = stated["measurand"] = stated.get("measurand") or chosen.measurand
        if name:
            reported = (row.point for row in self.inputs.results if row.measurand == name)
            known = (*self.inputs.measurand(name).points, *reported)
            if chosen.measurand not in ("", name) or chosen.point not in known:
                self.add_error("point", f"{name} has no point {chosen.label}. Choose another.")

    def _offer(self, name: str, choices: dict[str, str]) -> None:
        if choices:
            set_choices(self, name, {"": "All", **choices})
        else:
            del self.fields[name]


@any_role
def decisions(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    if not viewer.sees_scores:
        raise NotVisible
    if not viewer.is_coordinator:
        return render(
            request, "scores/decisions/list.html", {"in_force": released_decisions(viewer)}
        )
    recorded = all_decisions(viewer, workbench_inputs(viewer).inputs)
    context = {
        "in_force": [each for each in recorded if not each.revoked_at],
        "misses_undated": any(each.undated and not each.revoked_at for each in recorded),
        "revoked": [each for each in recorded if each.revoked_at],
    }
    return render(request, "scores/decisions/list.html", context)


@coordinator_only
def new_decision(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """The page for making a decision.

    The query string may fill in the form, with the laboratory's code.
    """
    form = DecisionForm(
        workbench_inputs(viewer).inputs, initial=request.GET.dict(), **posted(request)
    )
    partial = partial_exclusion(form.inputs, form.decision) if form.is_valid() else None
    # It is saved only from a page that has explained this very effect.
    explained = f"{partial.merged} {partial.apart}" if partial else ""
    if form.is_valid() and explained in ("", request.POST.get("explained")):
        with errors_on(form):
            decide(viewer, form.decision)
            messages.success(request, "The decision is recorded. A new evaluation is queued.")
            return redirect("decisions", viewer.comparison.slug)
    context = {"form": form, "partial": partial, "explained": explained}
    return render(request, "scores/decisions/new.html", context)


@coordinator_only
def revoke(request: HttpRequest, viewer: Viewer, decision_id: int) -> HttpResponse:
    found = [
        e for e in all_decisions(viewer, workbench_inputs(viewer).inputs) if e.id == decision_id
    ]
    if not found:
        raise NotVisible
    if found[0].revoked_at:
        messages.info(request, "That decision has already been revoked.")
        return redirect("decisions", viewer.comparison.slug)
    form = ReasonForm("The decision stays on record, with this reason.", **posted(request))
    if form.is_valid():
        with errors_on(form):
            revoke_decision(viewer, decision_id, form.cleaned_data["reason"])
            messages.success(request, "The decision is revoked. A new evaluation is queued.")
            return redirect("decisions", viewer.comparison.slug)
    return render(request, "scores/decisions/revoke.html", {"form": form, "recorded": found})


urlpatterns = [
    path("comparisons/<slug:slug>/decisions/", decisions, name="decisions"),
    path("comparisons/<slug:slug>/decisions/new/", new_decision, name="decision-new"),
    path(
        "comparisons/<slug:slug>/decisions/<int:decision_id>/revoke/",
        revoke,
        name="decision-revoke",
    ),
]
