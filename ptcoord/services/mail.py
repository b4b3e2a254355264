"""The outbox: mail is stored with the change that it tells of, and delivered afterwards."""

from collections.abc import Iterable
from functools import partial
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.template import Context, Engine

from ptcoord import broker
from ptcoord.models import Comparison, Mail

_LONGEST_SUBJECT = 200


def queue(
    to: Iterable[str],
    subject: str,
    template: str,
    context: dict[str, Any],
    *,
    comparison: Comparison | None = None,
    key: str = "",
    secret: bool = False,
) -> list[Mail]:
    """Store one message for each address, in the caller's transaction, and return the new ones.

    `template` names a plain-text file in templates/mail/, such as "reminder.txt". Besides
    `context`, it gets `site_url` and `comparison`.

    No address ever gets two messages with the same `key`. Keys are site-wide, so include the ids
    of what the message is about. Set `secret` if the text opens an existing account.
    """
    fields = {
        "comparison": comparison,
        "subject": _one_line(subject)[:_LONGEST_SUBJECT],
        "body": _render(template, {"comparison": comparison, **context}),
        "secret": secret,
        "state": Mail.State.WAITING if settings.SENDS_MAIL else Mail.State.HELD,
    }
    addresses = (_one_line(address).lower() for address in ([to] if isinstance(to, str) else to))
    stored = []
    with transaction.atomic():
        for recipient in dict.fromkeys(filter(None, addresses)):
            if not key:
                stored.append(Mail.objects.create(recipient=recipient, **fields))
                continue
            mail, new = Mail.objects.get_or_create(key=key, recipient=recipient, defaults=fields)
            if new:
                stored.append(mail)
        if settings.SENDS_MAIL:
            for mail in stored:
                transaction.on_commit(partial(announce, mail.pk))
    return stored


def announce(mail_id: UUID) -> None:
    broker.send("ptcoord.send_mail", str(mail_id))


def _one_line(text: str) -> str:
    """A line break in a header would start another header."""
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def _render(template: str, context: dict[str, Any]) -> str:
    name = template.removeprefix("mail/").removesuffix(".txt")
    found = Engine.get_default().get_template(f"mail/{name}.txt")
    text = found.render(Context({"site_url": settings.SITE_URL, **context}, autoescape=False))
    return text.replace("\0", "").strip() + "\n"
