"""Shipments, check readings, incidents, holds and stability."""

from django.urls import include, path

from ptcoord.web.custody import holds, incidents, readings, shipments, slips, stability

urlpatterns = [
    path("comparisons/<slug:slug>/", include(subject.urlpatterns))
    for subject in (holds, incidents, readings, shipments, slips, stability)
]
