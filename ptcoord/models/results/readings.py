"""How the files of a laboratory, or the tables that a coordinator imports, are to be read."""

from django.db import models

from ptcoord.models.accounts.users import User
from ptcoord.models.setup.participants import Participation


class ReadingChoices(models.Model):
    """The choices with which a file was read. Of those for one shape, the newest counts."""

    header_rows = models.JSONField(default=list)
    shape = models.CharField(max_length=64)  # a digest of those rows
    choices = models.JSONField(default=dict)  # empty where earlier ones were taken back
    # Where the choice is that of a worksheet: a digest of those among which it was chosen.
    workbook = models.CharField(max_length=64, blank=True, default="")

    class Meta:
        abstract = True
        ordering = ["pk"]


class RememberedReading(ReadingChoices):
    participation = models.ForeignKey(Participation, models.PROTECT, related_name="readings")

    def __str__(self) -> str:
        return f"Reading of a file of {self.participation}"


class RememberedImport(ReadingChoices):
    user = models.ForeignKey(User, models.PROTECT, related_name="import_readings")

    def __str__(self) -> str:
        return f"Reading of a table imported by {self.user}"
