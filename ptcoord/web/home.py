from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from ptcoord.selectors.comparisons import listed
from ptcoord.selectors.viewers import viewers_of
from ptcoord.web.access import signed_in


def home(request: HttpRequest) -> HttpResponse:
    viewers = viewers_of(signed_in(request))
    return render(request, "home.html", {"comparisons": listed(viewers)})


urlpatterns = [path("", home, name="home")]
