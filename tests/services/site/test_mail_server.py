"""Encryption, signing in, and whose fault a refusal is, against real SMTP servers."""

import ssl
from base64 import b64encode

import pytest
from django.urls import reverse

from ptcoord import environment
from ptcoord.models import AuditEntry, Mail, MailPause
from ptcoord.selectors.site.status import status
from ptcoord.selectors.viewers import NotVisible
from ptcoord.services.site import mail
from tests.support.cast import ADMINISTRATOR, COORDINATOR, make_user
from tests.support.sites.mailing import (
    ELSEWHERE,
    PASSWORD,
    GuardedServer,
    after,
    minutes_paused,
    send,
)
from tests.support.sites.smtp import UNKNOWN

FORTY = [f"desk@lab{number}.example" for number in range(40)]


@pytest.fixture
def server(use, certificate):
    with use(GuardedServer(certificate)) as running:
        yield running


@pytest.fixture
def administrator(client, db):
    user = make_user(ADMINISTRATOR, is_administrator=True)
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return user


def test_a_password_is_sent_after_starttls(server):
    send()
    assert server.sign_ins == [(PASSWORD, True)]
    assert server.recipients == ["desk@lab.example"]


def test_tls_from_the_start_and_a_server_that_knows_only_login(use, certificate):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(*certificate)
    server = GuardedServer(ssl_context=context, auth_exclude_mechanism=["PLAIN"])
    with use(server, f"smtp+ssl://pt:{PASSWORD}@{ELSEWHERE}"):
        send()
    assert [each.secret for each in server.sign_ins] == [PASSWORD] and len(server.messages) == 1


def test_without_starttls_the_mail_waits_and_the_status_page_says_why(use, client, administrator):
    with use(GuardedServer()) as server:
        send()
        for _ in range(10):
            after(720)
    assert (server.sign_ins, server.messages) == ([], [])
    assert Mail.objects.get().state == "waiting" and not status().is_well
    page = client.get(reverse("status")).text
    assert "does not offer STARTTLS" in page and "?tls=off" in page and PASSWORD not in page


def test_a_certificate_that_is_not_trusted_gets_no_password(server, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE")
    send()
    assert server.sign_ins == []
    assert "certificate is not trusted" in Mail.objects.get(state="waiting").error


def test_a_certificate_for_another_host_gets_no_password(server, use):
    use(server, f"smtp+tls://pt:{PASSWORD}@127.0.0.1")
    send()
    assert server.sign_ins == []
    assert "mismatch" in Mail.objects.get(state="waiting").error


@pytest.mark.parametrize(("host", "options"), [("127.0.0.1", ""), (ELSEWHERE, "?tls=off")])
def test_a_password_goes_in_clear_on_loopback_or_if_the_url_says_so(use, host, options):
    with use(GuardedServer(), f"smtp://pt:{PASSWORD}@{host}", options) as server:
        send()
    assert server.sign_ins == [(PASSWORD, False)] and len(server.messages) == 1


def test_a_relay_with_its_own_certificate_and_no_sign_in_gets_encrypted_mail(
    use, certificate, monkeypatch
):
    monkeypatch.delenv("SSL_CERT_FILE")
    with use(GuardedServer(certificate, require_starttls=True), f"smtp://{ELSEWHERE}") as server:
        send()
    assert len(server.messages) == 1


@pytest.mark.parametrize(
    "refusal", ["535 5.7.8 Bad credentials", "550 5.7.30 Basic authentication is not supported"]
)
def test_a_refused_sign_in_is_made_once_for_the_whole_queue(server, refusal):
    server.accepted, server.refusal = "another", refusal
    send(*FORTY)
    send("later@lab.example")
    after(14)
    assert len(server.sign_ins) == 1
    assert Mail.objects.filter(state="waiting").count() == 41
    assert refusal in Mail.objects.get(recipient=FORTY[-1]).error


def test_the_pauses_grow_and_no_mail_is_given_up(server):
    server.accepted = "another"
    send("a@lab.example", "b@lab.example")
    pauses = []
    for _ in range(16):
        pauses.append(minutes_paused())
        after(pauses[-1])
    assert pauses[:4] == [15, 60, 240, 240] and len(server.sign_ins) == 17
    server.accepted = PASSWORD
    after(240)
    assert sorted(server.recipients) == ["a@lab.example", "b@lab.example"]
    assert not MailPause.objects.exists() and status().mail_failures == 0


def test_a_corrected_setting_ends_the_pause_at_once(server, use):
    use(server, f"smtp://pt:mistyped@{ELSEWHERE}")
    send()
    use(server)
    after(0)
    assert len(server.messages) == 1


def test_a_coordinator_cannot_cause_more_sign_ins_and_sees_why_mail_waits(cast, server):
    Mail.objects.all().delete()
    server.accepted = "another"
    send(comparison=cast.comparisons["released"])
    client, url = cast.client(COORDINATOR), cast.url("outbox-message", Mail.objects.get().pk)
    client.post(url, {"retry": ""})
    after(0)
    assert len(server.sign_ins) == 1
    page = client.get(url).text
    assert "535 5.7.8" in page and "Try again now" not in page


def test_a_server_that_echoes_the_password_leaks_it_nowhere(server, client, administrator, caplog):
    encoded = b64encode(f"\0pt\0{PASSWORD}".encode()).decode()
    server.accepted, server.refusal = "another", f"535 No: {PASSWORD}, {encoded[:-4]}\0"
    mail.send_test(administrator, administrator.email)
    after(0)
    ours = [each.getMessage() for each in caplog.records if each.name.startswith("ptcoord")]
    said = f"{client.get(reverse('status')).text} {ours} {list(AuditEntry.objects.values())}"
    assert "535 No: …, …" in said
    assert PASSWORD not in said and encoded[:12] not in said


@pytest.mark.parametrize(
    ("step", "refusal"),
    [
        ("ptcoord@127.0.0.1", "530 5.7.57 Client not authenticated to send mail"),
        ("ptcoord@127.0.0.1", "421 4.4.2 Message submission rate has exceeded the limit"),
        ("desk@lab.example", "530 5.7.0 Authentication required"),
        ("desk@lab.example", "554 5.7.1 <desk@lab.example>: Relay access denied"),
        ("desk@lab.example", "554 5.7.1 Recipient address rejected: Access denied"),
        ("desk@lab.example", "550 relay not permitted"),
        ("desk@lab.example", "454 4.7.1 Relay access denied"),
        ("desk@lab.example", "550 5.7.64 TenantAttribution"),
        ("desk@lab.example", "553 sorry, that domain isn't in my list of allowed rcpthosts"),
        ("desk@lab.example", "550 5.1.0 Sender address rejected: User unknown"),
        ("DATA", "554 5.2.252 SendAsDenied"),
    ],
)
def test_mail_is_kept_for_days_while_the_site_is_at_fault(use, step, refusal):
    with use(GuardedServer(), "smtp://127.0.0.1") as server:
        server.refusals[step] = refusal
        send(secret=True)
        for _ in range(8):
            after(720)
        kept = Mail.objects.get(state="waiting")
        assert refusal in kept.error and "refused the address" not in kept.error
        server.refusals.clear()
        after(720)
    assert "the-link" in server.messages[0].get_content()


def test_an_outage_does_not_fail_mail_that_has_long_waited_for_the_relay(server):
    server.refusals["desk@lab.example"] = "550 relay not permitted"
    send()
    for _ in range(8):
        after(720)
    with server.down():
        after(720)
    assert "could not be reached" in Mail.objects.get(state="waiting").error


def test_mail_refused_by_policy_fails_after_five_days_and_can_be_sent_again(
    server, client, administrator
):
    server.refusals["desk@lab.example"] = "554 5.7.1 Refused by policy"
    send()
    for _ in range(9):
        after(720)
    assert Mail.objects.get().state == "waiting"
    after(720)
    assert Mail.objects.get().state == "failed" and status().mail_failures == 1
    after(8 * 24 * 60)
    assert client.get(reverse("healthz")).json()["mail_failures"] == 0
    page = client.get(reverse("status")).text
    assert "Refused by policy" in page and "Try failed messages again" in page
    client.post(reverse("status"))
    for _ in range(5):
        after(720)
    assert Mail.objects.get().state == "waiting"  # though old, it has a new round of attempts
    server.refusals.clear()
    after(720)
    assert (
        server.recipients == ["desk@lab.example"] and "the-link" in server.messages[0].get_content()
    )


def test_a_refusal_to_relay_to_one_domain_holds_up_no_other(server):
    server.refusals["a@far.example"] = "550 5.7.54 Unable to relay in non-accepted domain"
    send("a@far.example", "b@near.example")
    assert server.recipients == ["b@near.example"]


@pytest.mark.parametrize(
    "refusal",
    [
        "550 5.1.1 Recipient address rejected: User unknown in relay recipient table",
        "550 5.4.1 Recipient address rejected: Access denied",
        "550 <relay@lab.example> is unknown",
    ],
)
def test_a_bad_address_still_fails_at_once(server, refusal):
    server.refusals["relay@lab.example"] = refusal
    send("relay@lab.example")
    assert Mail.objects.get().state == "failed"


@pytest.mark.parametrize(
    "name", ["Institute, PT office", "Prüfstelle für Maße, Gewichte und Temperatur " * 2 + "e. V."]
)
@pytest.mark.parametrize("quote", ["", '"'])
def test_a_senders_name_may_hold_a_comma(server, settings, monkeypatch, name, quote):
    monkeypatch.setenv("PTCOORD_EMAIL_FROM", f"{quote}{name}{quote} <pt@provider.example>")
    settings.DEFAULT_FROM_EMAIL = environment.mail_sender("")
    send()
    (sender,) = server.messages[0]["From"].addresses
    assert sender.addr_spec == "pt@provider.example"
    # Python's parser puts a space where a long name was folded.
    assert sender.display_name.replace(" ", "") == name.replace(" ", "")


def test_the_test_message_is_audited_and_its_outcome_shown(server, client, administrator):
    def test(to):
        assert "Waiting" in client.post(reverse("status-test"), {"to": to}, follow=True).text
        after(0)
        return client.get(reverse("status")).text

    assert "550 No such mailbox" in test(UNKNOWN)
    assert "The mail server accepted it" in test("me@else.example")
    assert server.recipients == ["me@else.example"] and status().mail_failures == 0
    entries = AuditEntry.objects.filter(action="mail.tested", actor=administrator)
    assert {each.after["recipient"] for each in entries} == {UNKNOWN, "me@else.example"}

    refused = client.post(reverse("status-test"), {"to": "a@b.example, c"}).text
    assert "Enter a valid email address" in refused and entries.all().count() == 2
    with pytest.raises(NotVisible):
        mail.send_test(make_user(COORDINATOR), "me@else.example")


@pytest.mark.parametrize("route", ["status", "status-test"])
def test_the_administrator_can_end_a_pause(server, client, administrator, route):
    server.accepted = "another"
    send()
    server.accepted = PASSWORD
    client.post(reverse(route), {"to": administrator.email})
    after(0)
    assert "desk@lab.example" in server.recipients
