"""What shows whether an artefact is still sound."""

from django.db import models

from ptcoord.evaluation import inputs
from ptcoord.models.comparisons import Loop, Measurand
from ptcoord.models.fields import DigitsField, choices_of
from ptcoord.models.participation import Participation


class Check(models.Model):
    loop = models.ForeignKey(Loop, models.PROTECT, related_name="checks")
    participation = models.ForeignKey(Participation, models.PROTECT, related_name="checks")
    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="checks")
    date = models.DateField()
    stage = models.CharField(max_length=20, choices=choices_of(inputs.CheckStage))
    point = models.FloatField()
    value = DigitsField()
    U = DigitsField(null=True, blank=True, db_column="expanded_uncertainty")
    k = DigitsField(null=True, blank=True)
    baseline = models.BooleanField(default=False)
    superseded = models.BooleanField(default=False)  # by a correction

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.stage} check of {self.date}"


class Incident(models.Model):
    loop = models.ForeignKey(Loop, models.PROTECT, related_name="incidents")
    date = models.DateField()
    kind = models.CharField(max_length=20, choices=choices_of(inputs.IncidentKind))
    description = models.TextField(blank=True)

    class Meta:
        ordering = ["date", "pk"]

    def __str__(self) -> str:
        return f"{self.kind} on {self.date}"
