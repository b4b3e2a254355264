"""The two ways in over HTTP."""

from django.http import HttpRequest, HttpResponse
from django.urls import include, path
from django.views.defaults import server_error

from ptcoord.api import errors

urlpatterns = [
    path("api/v1/", include("ptcoord.api.urls")),
    path("", include("ptcoord.web.urls")),
]


def handler500(request: HttpRequest) -> HttpResponse:
    return errors.server_error() if request.path.startswith("/api/") else server_error(request)


handler400 = "ptcoord.web.errors.bad_request"
handler500 = "ptcoord.web.errors.server_error"
