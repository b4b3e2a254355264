from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from ptcoord.selectors.viewers import viewers_of
from ptcoord.web.access import signed_in


def home(request: HttpRequest) -> HttpResponse:
    return render(request, "home.html", {"viewers": viewers_of(signed_in(request))})


urlpatterns = [path("", home, name="home")]
