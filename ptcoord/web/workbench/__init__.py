"""The coordinator's workbench. A trial lives in the page's address until it is adopted."""

from django.urls import path

from ptcoord.web.workbench.page import workbench

urlpatterns = [
    path("comparisons/<slug:slug>/workbench/", workbench, name="workbench"),
    path(
        "comparisons/<slug:slug>/workbench/<int:measurand>/<int:point>/",
        workbench,
        name="workbench-point",
    ),
]
