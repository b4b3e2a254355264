"""Importing a comparison from a file. Its reading is shown, and can be corrected first."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse

from ptcoord.selectors.results.readings import remembered_imports
from ptcoord.services.results.readings import remember_import
from ptcoord.services.setup.importing import queue_import
from ptcoord.sheets.layouts.choices import SHEET
from ptcoord.web.access import require_comparison_starter
from ptcoord.web.fields import UploadField
from ptcoord.web.forms import errors_on, posted
from ptcoord.web.previews import leave_preview
from ptcoord.web.setup.importing.remembered import RESULTS
from ptcoord.web.setup.importing.review import review_reading


class UploadForm(forms.Form):
    file = UploadField(
        label="Comparison folder or table",
        help_text="A ZIP of the folder, or one table of results (.csv, .xlsx, .ncb…), up to 25 MB.",
    )


def upload(request: HttpRequest) -> HttpResponse:
    user = require_comparison_starter(request)
    form = UploadForm(**posted(request))
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        with errors_on(form):
            name, content = form.cleaned_data["file"].name, form.cleaned_data["file"].read()
            review = review_reading(name, content, request.POST, remembered_imports(user))
            context["review"] = review
            if review.is_accepted:
                read = review.corrections.read
                job = queue_import(user, name, content, read=read, replies=review.replies)
                if table := review.table_to_remember:
                    found, sheet = table.understood.arrangement, review.choices.get(SHEET, "")
                    remember_import(user, found, review.to_remember, {RESULTS: sheet})
                for notice in review.reading.unscored:
                    messages.info(request, notice.message)
                return leave_preview(request, reverse("job", args=[job.pk]))
    part = "HX-Request" in request.headers
    return render(request, "parts/upload_review.html" if part else "setup/importing.html", context)


urlpatterns = [path("upload/", upload, name="upload")]
