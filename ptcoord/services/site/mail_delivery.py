"""Hands the outbox's messages to the SMTP server."""

import datetime as dt
import logging
import threading
from email.utils import format_datetime
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.db.models import QuerySet
from django.utils import timezone

from ptcoord import broker
from ptcoord.models import Mail
from ptcoord.selectors.site.mail import current_pause
from ptcoord.services.site import mail_pauses
from ptcoord.services.site.mail_faults import MailFault, explain
from ptcoord.services.site.smtp import SmtpBackend

logger = logging.getLogger(__name__)

_WAITS = [dt.timedelta(minutes=minutes) for minutes in (1, 5, 15, 60, 240, 720)]
"""After each failed attempt. When they run out, the message fails, unless the site is at fault."""
_LONGEST_REFUSAL = dt.timedelta(days=5)
"""The age at which a message fails if the server still does not permit it."""
LEASE = dt.timedelta(minutes=5)

_delivering = threading.Lock()


def announce() -> None:
    broker.send("ptcoord.send_mail")


def _due() -> QuerySet[Mail]:
    if current_pause():
        return Mail.objects.none()
    return Mail.objects.filter(state=Mail.State.WAITING, next_attempt_at__lte=timezone.now())


def deliver_due() -> None:
    """Send all that is due. One thread at a time, so that a slow server holds up no job."""
    # Looks again after each release, for a message whose own task found the lock taken.
    while settings.MAIL_SERVER and _due().exists() and _delivering.acquire(blocking=False):
        try:
            while mail := _due().order_by("next_attempt_at").first():
                if _claim(mail):
                    _attempt(mail)
        finally:
            _delivering.release()


def _claim(mail: Mail) -> bool:
    """Claim a message by putting off its next attempt. False if another worker claimed it first."""
    unchanged = _due().filter(pk=mail.pk, attempts=mail.attempts)
    mail.attempts += 1
    return bool(unchanged.update(attempts=mail.attempts, next_attempt_at=timezone.now() + LEASE))


def _attempt(mail: Mail) -> None:
    try:
        _compose(mail).send()
    except (OSError, ValueError) as error:
        reason, fault = explain(error)
        logger.warning("Message %s was not sent: %s", mail.pk, reason)
        _put_back(mail, reason, fault)
    else:
        Mail.objects.filter(pk=mail.pk).update(
            state=Mail.State.SENT, sent_at=timezone.now(), error="", body=_kept_body(mail)
        )
        mail_pauses.end()


def _put_back(mail: Mail, reason: str, fault: MailFault) -> None:
    row = Mail.objects.filter(pk=mail.pk, state=Mail.State.WAITING)
    if fault in (MailFault.SETUP, MailFault.SIGN_IN):
        mail_pauses.begin(reason, fault)
        row.update(attempts=mail.attempts - 1, next_attempt_at=timezone.now())
    elif _is_hopeless(mail, fault):
        row.update(state=Mail.State.FAILED, error=reason, body=_kept_body(mail))
    else:
        wait = _WAITS[min(mail.attempts, len(_WAITS)) - 1]
        row.update(error=reason, next_attempt_at=timezone.now() + wait)
        if fault is MailFault.PERMISSION:  # or one outage after many refusals would fail it
            row.update(attempts=min(mail.attempts, len(_WAITS) - 1))


def _is_hopeless(mail: Mail, fault: MailFault) -> bool:
    if fault is MailFault.PERMISSION:
        # Age alone would leave one attempt to a message that was paused, or is queued again.
        is_old = timezone.now() - mail.created_at >= _LONGEST_REFUSAL
        return is_old and mail.attempts >= len(_WAITS)
    return fault is MailFault.ADDRESS or mail.attempts > len(_WAITS)


def _kept_body(mail: Mail) -> str:
    return "" if mail.secret else mail.body


def _compose(mail: Mail) -> EmailMessage:
    return EmailMessage(
        mail.subject,
        mail.body,
        to=[mail.recipient],
        headers={
            # The same on every attempt, so that a repeat after a crash can be told for one.
            "Message-ID": f"<{mail.pk}@{urlsplit(settings.SITE_URL).hostname}>",
            "Date": format_datetime(mail.created_at),
            "Auto-Submitted": "auto-generated",
        },
        connection=SmtpBackend(**settings.MAIL_SERVER or {}),
    )


def sweep() -> None:
    """Announce what has fallen due, and wipe secret links that waited until they expired."""
    expired = timezone.now() - dt.timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    stale = Mail.objects.filter(secret=True, created_at__lt=expired)
    stale.filter(state=Mail.State.HELD).exclude(body="").update(body="")
    stale.filter(state=Mail.State.WAITING).update(
        state=Mail.State.FAILED, body="", error="Its link expired before it could be sent."
    )
    if settings.MAIL_SERVER and _due().exists():
        announce()
