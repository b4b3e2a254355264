"""The evaluation settings: for the comparison, a measurand or a single point."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse

from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.methods.setting_keys import KEYS
from ptcoord.evaluation.methods.setting_scopes import SettingScope, foreseen_problems, scope_of
from ptcoord.evaluation.records.inputs import ComparisonInputs, StatedSettings
from ptcoord.evaluation.records.points import has_no_points, point_name
from ptcoord.folder.protocol import UNSET
from ptcoord.problems import InputError
from ptcoord.selectors.scores.inputs import comparison_inputs
from ptcoord.selectors.setup.protocol_rows import loops
from ptcoord.selectors.viewers import NotVisible, Viewer
from ptcoord.services.setup.evaluation_settings import change_settings
from ptcoord.web.access import coordinator_only
from ptcoord.web.forms import errors_on
from ptcoord.web.setup.evaluation_setting_forms import SettingsForm, in_words, with_labels


@coordinator_only
def evaluation_settings(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    inputs = comparison_inputs(viewer)
    scope = _scope(request, inputs)
    method = scope.method
    if request.method == "POST":
        chosen = request.POST.get("reference", "")
        method = chosen if chosen in METHODS else scope.inherited["reference"]
    form = _form(request, viewer, inputs, scope, method)
    if form.is_valid():
        with errors_on(form):
            changed = change_settings(
                viewer,
                {} if "inherit" in request.POST else form.settings,
                measurand=scope.measurand.name if scope.measurand else "",
                point=scope.point,
                reason=form.reason,
                replace=True,
            )
            done = "Saved. A new evaluation is queued." if changed else "Nothing has changed."
            messages.success(request, done)
            return redirect(request.get_full_path())
    context = {
        "form": form,
        "scope": scope,
        # What was typed for another method is there again if that method is chosen again.
        "set_aside": [
            (name, value)
            for name in KEYS
            if name not in form.fields
            for value in request.POST.getlist(name)
        ],
        "method": METHODS[method],
        "problems": map(
            with_labels, foreseen_problems(inputs, [each.name for each in loops(viewer)])
        ),
        "tabs": _tabs(viewer, inputs, scope),
        "exceptions": _exceptions(viewer, inputs),
        "states_references": method == "reference-function" or bool(inputs.reference_functions),
        "has_parent": method == "parent" or bool(inputs.parent),
    }
    return render(request, "setup/evaluation_settings.html", context)


def _scope(request: HttpRequest, inputs: ComparisonInputs) -> SettingScope:
    try:
        point = float(request.GET["point"]) if "point" in request.GET else None
        return scope_of(inputs, request.GET.get("measurand", ""), point)
    except (ValueError, InputError):
        raise NotVisible from None


def _form(
    request: HttpRequest, viewer: Viewer, inputs: ComparisonInputs, scope: SettingScope, method: str
) -> SettingsForm:
    labs = [lab.lab for lab in inputs.labs if lab.role != "monitor"]
    if request.method == "POST" and "show" not in request.POST:
        return SettingsForm(viewer, scope, method, labs, data=request.POST)
    initial = {name: UNSET if value is None else value for name, value in scope.stated.items()}
    initial["reason"] = scope.reason
    # Another method was chosen: show its keys, and keep what has been typed.
    for name, values in request.POST.lists():
        initial[name] = values if name in KEYS and KEYS[name].kind == "labs" else values[-1]
    return SettingsForm(viewer, scope, method, labs, initial=initial)


def _url(viewer: Viewer, **query: Any) -> str:
    return reverse("evaluation-settings", args=[viewer.comparison.slug], query=query)


def _tabs(viewer: Viewer, inputs: ComparisonInputs, scope: SettingScope) -> list[list[tuple]]:
    """Rows of (label, address, whether it is the current one)."""
    current = scope.measurand
    rows = [
        [("Whole comparison", _url(viewer), not current)]
        + [(m.name, _url(viewer, measurand=m.name), m == current) for m in inputs.measurands]
    ]
    if current and (
        current.overrides or not has_no_points(current, inputs.units_of(current).point)
    ):
        unit, name = inputs.units_of(current).point, current.name
        rows.append([("All points", _url(viewer, measurand=name), scope.point is None)])
        rows[-1] += [
            (
                point_name(current, each, unit),
                _url(viewer, measurand=name, point=each),
                each == scope.point,
            )
            for each in current.points
        ]
    return rows


def _exceptions(viewer: Viewer, inputs: ComparisonInputs) -> list[tuple[str, str, str, str]]:
    """Each place that states settings of its own: its name, address, settings and reason."""
    found = []
    for each in inputs.measurands:
        if each.evaluation:
            found.append((each.name, _url(viewer, measurand=each.name), _told(each.evaluation), ""))
        for override in each.overrides:
            place = (
                f"{each.name} at {point_name(each, override.point, inputs.units_of(each).point)}"
            )
            url = _url(viewer, measurand=each.name, point=override.point)
            found.append((place, url, _told(override.evaluation), override.reason))
    return found


def _told(stated: StatedSettings) -> str:
    return " · ".join(f"{KEYS[key].label}: {in_words(key, value)}" for key, value in stated.items())


urlpatterns = [
    path("comparisons/<slug:slug>/settings/", evaluation_settings, name="evaluation-settings")
]
