"""A page with one form, which saves or removes one thing."""

from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from ptcoord.problems import InputError
from ptcoord.web.forms import errors_on


def editor(
    request: HttpRequest,
    heading: str,
    form: forms.BaseForm,
    *,
    back: str,
    save: Callable[[], object],
    remove: Callable[[], object] | None = None,
    lead: str = "",
    action: str = "Save",
    done: str = "Saved.",
) -> HttpResponse:
    if remove and "remove" in request.POST:
        try:
            remove()
            messages.success(request, "Removed.")
            return redirect(back)
        except InputError as error:
            messages.error(request, str(error))
    elif form.is_valid():
        with errors_on(form):
            save()
            messages.success(request, done)
            return redirect(back)
    context = {
        "frame": "comparison.html" if hasattr(request, "viewer") else "base.html",
        "heading": heading,
        "lead": lead,
        "form": form,
        "action": action,
        "back": back,
        "removable": bool(remove),
    }
    return render(request, "setup/editor.html", context)
