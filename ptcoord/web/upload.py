from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from ptcoord.services.importing import queue_import
from ptcoord.web.access import starter
from ptcoord.web.fields import UploadField
from ptcoord.web.forms import errors_on, posted


class UploadForm(forms.Form):
    file = UploadField(
        label="Comparison folder or table",
        help_text="A ZIP of the folder, or one table of results (.csv, .xlsx, .ncb…), up to 25 MB.",
    )


def upload(request: HttpRequest) -> HttpResponse:
    user = starter(request)
    form = UploadForm(**posted(request))
    if form.is_valid():
        with errors_on(form):
            file = form.cleaned_data["file"]
            return redirect("job", queue_import(user, file.name, file.read()).pk)
    return render(request, "upload.html", {"form": form})


urlpatterns = [path("upload/", upload, name="upload")]
