"""What laboratories report. Nothing here is overwritten: a correction is a new revision."""

from django.db import models
from django.db.models import Q

from ptcoord.evaluation import inputs
from ptcoord.models.accounts import User
from ptcoord.models.comparisons import Loop, Measurand
from ptcoord.models.fields import DigitsField, choices_of
from ptcoord.models.participation import Participation


class Submission(models.Model):
    """One revision of one run of a laboratory in a loop."""

    participation = models.ForeignKey(Participation, models.PROTECT, related_name="submissions")
    loop = models.ForeignKey(Loop, models.PROTECT, related_name="submissions")
    run = models.TextField(blank=True)
    revision = models.PositiveIntegerField()
    current = models.BooleanField(default=True)
    reason = models.TextField(blank=True)
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    submitted_at = models.DateTimeField(auto_now_add=True)
    imported = models.BooleanField(default=False)
    late = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                "participation", "loop", "run", "revision", name="one_submission_per_revision"
            ),
            models.UniqueConstraint(
                "participation",
                "loop",
                "run",
                condition=Q(current=True),
                name="one_current_revision",
            ),
        ]

    def __str__(self) -> str:
        return f"Revision {self.revision}"


class ResultRow(models.Model):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="rows")
    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="+")
    point = models.FloatField()
    date = models.DateField(null=True, blank=True)
    standard = DigitsField(null=True, blank=True)
    indication = DigitsField(null=True, blank=True)
    value = DigitsField(null=True, blank=True)
    resistance = DigitsField(null=True, blank=True)
    # SQLite does not tell columns U and u apart.
    U = DigitsField(null=True, blank=True, db_column="expanded_uncertainty")
    k = DigitsField(null=True, blank=True)
    u = DigitsField(null=True, blank=True, db_column="standard_uncertainty")
    dof = DigitsField(null=True, blank=True)
    conditions = models.JSONField(default=dict, blank=True)  # name → digits

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Result at {self.point:g}"


class BudgetRow(models.Model):
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="budget_rows")
    measurand = models.ForeignKey(Measurand, models.PROTECT, related_name="+")
    point = models.FloatField()
    to_point = models.FloatField(null=True, blank=True)
    component = models.TextField()
    type = models.CharField(max_length=1, choices=[("A", "A"), ("B", "B")])
    value = DigitsField()
    unit = models.TextField(blank=True)
    distribution = models.CharField(max_length=20, choices=choices_of(inputs.Distribution))
    divisor = DigitsField(null=True, blank=True)
    sensitivity = DigitsField(null=True, blank=True)
    dof = DigitsField(null=True, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.component
