"""The state of the site's jobs, mail and storage."""

import datetime as dt
from dataclasses import dataclass

from django.db.models import Count, Max, Min, Q, QuerySet
from django.utils import timezone

from ptcoord import storage
from ptcoord.models import Job, Mail, Pulse, User
from ptcoord.selectors.accounts.users import require_administrator

_WORKER_SILENCE = dt.timedelta(seconds=150)
"""Two sweeps missed."""
_LONG_WAIT = dt.timedelta(minutes=10)
_RECENT = dt.timedelta(days=7)
_MAIL_LISTED = dt.timedelta(days=90)
"""A failed message is listed for this long, though only a recent one counts against health."""


@dataclass(frozen=True)
class SiteStatus:
    at: dt.datetime
    worker_seen_at: dt.datetime | None
    queued: int
    running: int
    queue_age: dt.timedelta
    mail_waiting: int
    mail_failures: int
    storage_is_writable: bool

    @property
    def worker_is_alive(self) -> bool:
        return self.worker_seen_at is not None and self.at - self.worker_seen_at < _WORKER_SILENCE

    @property
    def queue_is_slow(self) -> bool:
        return self.queue_age > _LONG_WAIT

    @property
    def is_well(self) -> bool:
        behind = self.queue_is_slow or self.mail_failures
        return self.worker_is_alive and self.storage_is_writable and not behind


def status() -> SiteStatus:
    """The state of the site's jobs, mail and storage, as counts and times that name nobody."""
    now = timezone.now()
    queued, running = Q(state=Job.State.QUEUED), Q(state=Job.State.RUNNING)
    jobs = Job.objects.filter(queued | running).aggregate(
        queued=Count("pk", filter=queued),
        running=Count("pk", filter=running),
        oldest=Min("created_at", filter=queued),
        # A sweep waits its turn behind long jobs, whose heartbeats then show the worker alive.
        heartbeat=Max("heartbeat_at", filter=running),
    )
    swept = Pulse.objects.filter(name=Pulse.SWEEP).values_list("at", flat=True).first()
    return SiteStatus(
        at=now,
        worker_seen_at=max(filter(None, [swept, jobs["heartbeat"]]), default=None),
        queued=jobs["queued"],
        running=jobs["running"],
        queue_age=now - (jobs["oldest"] or now),
        mail_waiting=Mail.objects.filter(state=Mail.State.WAITING).count(),
        mail_failures=_failing_mail(_RECENT).count(),
        storage_is_writable=storage.is_writable(),
    )


def _failing_mail(within: dt.timedelta) -> QuerySet[Mail]:
    failed = Q(state=Mail.State.FAILED, next_attempt_at__gt=timezone.now() - within)
    return Mail.objects.filter(failed | Q(state=Mail.State.WAITING)).exclude(error="")


def failing_mail(administrator: User) -> list[Mail]:
    require_administrator(administrator)
    return list(_failing_mail(_MAIL_LISTED).defer("body").order_by("-created_at")[:50])


def last_test_mail(administrator: User) -> Mail | None:
    require_administrator(administrator)
    return Mail.objects.filter(key=Mail.TEST_KEY).last()


def failed_jobs(administrator: User) -> list[Job]:
    require_administrator(administrator)
    failed = Job.objects.filter(state=Job.State.FAILED, finished_at__gt=timezone.now() - _RECENT)
    return list(failed.select_related("comparison").order_by("-finished_at")[:20])
