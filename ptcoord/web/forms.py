"""What all forms share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest

from ptcoord.problems import InputError


class FormRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def posted(request: HttpRequest) -> dict[str, Any]:
    """A form's `data` and `files`: bound on a POST, even an empty one, and unbound otherwise."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Put a service's refusal on the form, each problem at its field, and go on after the block."""
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            if problem.column in form.fields and not problem.file and problem.row is None:
                form.add_error(problem.column, problem.message)
            else:
                form.add_error(None, str(problem))
