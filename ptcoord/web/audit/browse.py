"""The page on which released scores are searched across comparisons."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from ptcoord.charts.display import point_cell, score_symbol
from ptcoord.reports.marks import VERDICTS, verdict_text
from ptcoord.selectors.audit import browse as browsing
from ptcoord.web.access import signed_in
from ptcoord.web.forms import set_choices

_SCORES_LISTED = 25


class FilterForm(forms.Form):
    year = forms.TypedChoiceField(required=False, coerce=int, empty_value=None)
    measurand = forms.ChoiceField(required=False)
    verdict = forms.ChoiceField(required=False, choices=[("", "Any"), *VERDICTS.items()])

    def __init__(self, data: Any, entries: list[browsing.CatalogueEntry]) -> None:
        super().__init__(data)
        for field, values in (
            ("year", sorted({entry.year for entry in entries}, reverse=True)),
            ("measurand", sorted({name for entry in entries for name in entry.measurands})),
        ):
            set_choices(self, field, {"": "Any"} | {str(value): str(value) for value in values})


def browse(request: HttpRequest) -> HttpResponse:
    entries = browsing.catalogue(signed_in(request))
    form = FilterForm(request.GET, entries)
    context: dict[str, Any] = {"form": form, "any_released": bool(entries)}
    if form.is_valid():
        page, found = browsing.search(entries, request.GET.get("page"), **form.cleaned_data)
        listing = bool(form.cleaned_data["verdict"] or form.cleaned_data["measurand"])
        cards = [_card(each, _SCORES_LISTED if listing else 0) for each in found if each.counts]
        context |= {"page": page, "cards": cards}
    return render(request, "audit/browse.html", context)


def _card(found: browsing.SearchResult, listed: int) -> dict[str, Any]:
    comparison = found.entry.viewer.comparison
    counts, own_reports = found.counts, len(found.entry.own_reports)
    matrix = f"{reverse('scores', args=[comparison.slug])}?evaluation={found.shown.stored.number}"
    return {
        "comparison": comparison,
        "title": found.shown.inputs.title,
        "year": found.entry.year,
        "own_reports": own_reports,
        "all_url": reverse("own-reports", args=[comparison.slug]) if own_reports else matrix,
        "counts": [
            f"{counts[key]} {name.lower()}" for key, name in VERDICTS.items() if counts.get(key)
        ],
        "symbol": score_symbol(hit.point for hit in found.hits),
        "unlisted": max(0, len(found.hits) - listed) if listed else 0,
        "scores": [
            {
                "hit": hit,
                "point": point_cell(hit.measurand, hit.point),
                "figure": hit.point.score_text(hit.score),
                "verdict": verdict_text(hit.score),
                "url": reverse("score-working", args=[comparison.slug, *hit.position, hit.code])
                + f"?evaluation={hit.evaluation}",
            }
            for hit in found.hits[:listed]
        ],
    }
