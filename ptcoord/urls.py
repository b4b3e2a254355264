"""The two ways in over HTTP."""

from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("ptcoord.api.urls")),
    path("", include("ptcoord.web.urls")),
]

handler400 = "ptcoord.web.errors.bad_request"
