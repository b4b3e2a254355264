"""The form that takes a file or a pasted table, and what its previews share.

Nothing is stored meanwhile. The browser sends the file again with each answer.
"""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, TypeVar

from django import forms
from django.core.files.base import ContentFile
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django_htmx.http import HttpResponseClientRedirect

from ptcoord import storage
from ptcoord.models import Attachment
from ptcoord.sheets.table import Question
from ptcoord.web.corrections import prefixed
from ptcoord.web.fields import UploadField

OF_THE_FILE = ("sheet", "encoding")  # the other questions depend on these answers

Asked = list[tuple[Question, str]]
"""Questions, each with its answer so far."""


class _HasQuestions(Protocol):
    @property
    def questions(self) -> Sequence[Question]: ...


_Reading = TypeVar("_Reading", bound=_HasQuestions)


class SourceForm(forms.Form):
    """A file or a pasted table. A `stored` file takes the place of both."""

    file = UploadField(
        required=False,
        help_text="A table (.xlsx, .xls, .ods, .csv, .txt) or a Digital Calibration Certificate "
        "(.xml, .p7m), up to 25 MB.",
    )
    text = forms.CharField(
        label="Or paste a table, with its header",
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 4, "wrap": "off"}),
    )

    def __init__(self, *args: Any, stored: Attachment | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.stored = stored

    def clean(self) -> None:
        if self.errors:
            return
        file, text = self.cleaned_data["file"], self.cleaned_data["text"]
        if self.stored:
            file = ContentFile(storage.read(self.stored.sha256), self.stored.name)
        if not (file or text.strip()):
            raise forms.ValidationError("Choose a file, or paste a table.")
        content = file.read() if file else text
        self.cleaned_data |= {
            "name": file.name if file else "",
            "content": content,
            "fingerprint": hashlib.sha256(content if file else text.encode()).hexdigest(),
        }

    @property
    def replies(self) -> QueryDict:
        """The posted answers and corrections, unless they were given for another file."""
        same = self.data.get("fingerprint") == self.cleaned_data["fingerprint"]
        return self.data if same and isinstance(self.data, QueryDict) else QueryDict()


def answering(
    read: Callable[[dict[str, str]], _Reading], given: Mapping[str, str]
) -> tuple[_Reading, Asked]:
    """Read a file with those of the `given` answers whose questions it raises.

    Answered questions are returned too, so that they stay on the page and can be answered anew.
    """
    questions: dict[str, Question] = {}
    answers: dict[str, str] = {}
    while True:  # an answer may bring further questions
        reading = read(answers)
        questions |= {question.key: question for question in reading.questions}
        new = {key: given[key] for key in questions if key in given and key not in answers}
        if not new:
            return reading, [(each, answers.get(key, "")) for key, each in questions.items()]
        if sheets := {key: each for key, each in new.items() if _is_of_the_file(key)}:
            # The other questions were about another worksheet, or about garbled text.
            questions = {key: each for key, each in questions.items() if _is_of_the_file(key)}
            answers = {key: each for key, each in answers.items() if key in questions}
        answers |= sheets or new


def _is_of_the_file(key: str) -> bool:
    table, _, own = key.rpartition(":")
    return own in OF_THE_FILE and not table.endswith("use")


def leave_preview(request: HttpRequest, url: str) -> HttpResponse:
    """Redirect from a preview.

    htmx would follow a plain redirect, and put the next page inside this one.
    """
    return HttpResponseClientRedirect(url) if "HX-Request" in request.headers else redirect(url)


def answers_in(data: QueryDict, key: str) -> dict[str, str]:
    return prefixed(data, f"answer.{key}.")
