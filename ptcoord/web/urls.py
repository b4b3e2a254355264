"""Each subject's module lists its own routes."""

from django.urls import include, path

_SUBJECTS = [
    "ptcoord.web.attachments",
    "ptcoord.web.home",
]

urlpatterns = [path("", include(subject)) for subject in _SUBJECTS]
