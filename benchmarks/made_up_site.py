"""Made-up comparisons, put straight into the database: the services would take minutes."""

import datetime as dt

from django.utils import timezone

from ptcoord import models


def add_live(
    coordinator: models.User,
    participant: models.User | None,
    *,
    count: int,
    labs: int,
    stage: str = "circulating",
) -> None:
    """Each has one loop, whose second laboratory is late: the participant's, if there is one."""
    start = timezone.localdate() - dt.timedelta(days=60)
    directory = [models.Laboratory.objects.create(short_name=f"Lab {n}") for n in range(labs)]
    for _ in range(count):
        code = f"made-up-{models.Comparison.objects.count()}"
        comparison = models.Comparison.objects.create(code=code, slug=code, stage=stage)
        loop = comparison.loops.create()
        loop.artefacts.create(name="Thermometer", carnet_expires=start + dt.timedelta(days=365))
        members = models.Participation.objects.bulk_create(
            models.Participation(
                comparison=comparison, laboratory=lab, lab=lab.short_name, code=f"K{number}"
            )
            for number, lab in enumerate(directory)
        )
        stops = [
            models.Stop(
                loop=loop,
                participation=member,
                position=position,
                planned_arrival=start + dt.timedelta(days=21 * position),
                planned_dispatch=start + dt.timedelta(days=21 * position + 14),
            )
            for position, member in enumerate(members)
        ]
        stops[0].dispatched, stops[1].received = stops[0].planned_dispatch, stops[1].planned_arrival
        models.Stop.objects.bulk_create(stops)
        comparison.memberships.create(user=coordinator, role="coordinator")
        if participant:
            comparison.memberships.create(
                user=participant, role="participant", participation=members[1]
            )
