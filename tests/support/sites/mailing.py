"""A mail server that wants a sign-in, and a site that is set to use it."""

import datetime as dt
import socket
import ssl
from typing import NamedTuple

import pytest
from aiosmtpd.smtp import AuthResult
from django.db.models import F
from django.utils import timezone

from ptcoord import environment
from ptcoord.models import Mail, MailPause
from ptcoord.services.site import mail, mail_delivery
from tests.support.sites.certificates import self_signed
from tests.support.sites.smtp import SmtpServer

ELSEWHERE = "mail.provider.example"
"""Off loopback by its name. The fixture `use` makes that name lead to 127.0.0.1."""
PASSWORD = "hunter2-made-up"


class SignIn(NamedTuple):
    secret: str
    encrypted: bool


class GuardedServer(SmtpServer):
    """Offers STARTTLS if it has a certificate. It would take a password in clear."""

    def __init__(self, certificate=None, **options):
        context = certificate and ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        if context:
            context.load_cert_chain(*certificate)
        super().__init__(
            tls_context=context, authenticator=self._check, auth_require_tls=False, **options
        )
        self.accepted, self.refusal = PASSWORD, "535 5.7.8 Bad credentials"
        self.sign_ins = []

    def _check(self, server, session, envelope, mechanism, given):
        return self._answer(server, given.password.decode())

    async def auth_XOAUTH2(self, server, arguments):
        return self._answer(server, (await server.challenge_auth("")).decode())

    def _answer(self, server, secret):
        self.sign_ins.append(SignIn(secret, bool(server.session.ssl)))
        if secret == self.accepted:
            return AuthResult(success=True, auth_data=secret)
        return AuthResult(success=False, handled=False, message=self.refusal)


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    return self_signed(tmp_path_factory.mktemp("certificate"), f"DNS:{ELSEWHERE}")


@pytest.fixture
def use(db, settings, monkeypatch, certificate):
    """`use(server, url)` sets the site's mail server. The site trusts `certificate`."""
    resolve = socket.getaddrinfo

    def on_loopback(host, *arguments, **options):
        assert host in (ELSEWHERE, "127.0.0.1")
        return resolve("127.0.0.1", *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", on_loopback)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate[0]))
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"

    def use(server, url=f"smtp://pt:{PASSWORD}@{ELSEWHERE}", options=""):
        monkeypatch.setenv("PTCOORD_EMAIL_URL", f"{url}:{server.port}{options}")
        settings.MAIL_SERVER = environment.mail_server()
        return server

    return use


def send(*to, **options):
    """Queue a message to each, and do what the worker would."""
    mail.queue(to or ["desk@lab.example"], "Subject", "reset.txt", {"link": "the-link"}, **options)
    mail_delivery.deliver_due()


def after(minutes):
    """Do what the worker would, so many minutes later."""
    passed = dt.timedelta(minutes=minutes)
    Mail.objects.update(
        next_attempt_at=F("next_attempt_at") - passed, created_at=F("created_at") - passed
    )
    MailPause.objects.update(until=F("until") - passed)
    mail_delivery.deliver_due()


def minutes_paused():
    return round((MailPause.objects.get().until - timezone.now()).total_seconds() / 60)
