"""What a site's processes tell one another. None of it is a record, or worth a backup."""

from django.db import models


class RequestCount(models.Model):
    """Requests of one kind from one source, in the window that ends at `expires_at`."""

    key = models.CharField(max_length=64, primary_key=True)
    count = models.PositiveIntegerField(default=0)
    expires_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.count} requests"


class Pulse(models.Model):
    """When something that should happen regularly last did."""

    SWEEP = "sweep"

    name = models.CharField(max_length=40, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
