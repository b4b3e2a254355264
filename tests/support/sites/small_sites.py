"""Made-up records for a site that runs as a process: `python -m tests.support.sites.small_sites
NAME`.
"""

import gc
import json
import os
import sys

import django

LABS = 70
CERTIFICATE = bytes(range(256)) * 2
DIGITS = "0.01500000000000000000010"
"""More than a float holds, with a zero at the end."""


def finished():
    """One comparison, with a request to join, a sheet, its attachment, a release and its report.

    Beside it is a round whose items are on their way.
    """
    from msgspec.structs import replace

    from ptcoord.services.results.submissions import submit
    from ptcoord.services.setup.catalogue import publish
    from ptcoord.services.site.attachments import attach
    from tests.support import made_up
    from tests.support.cast import AUDITOR, COORDINATOR, PARTICIPANT, RIVAL, Cast, make_user
    from tests.support.jobs import run_jobs
    from tests.support.releasing import release_now
    from tests.support.sheets import address_of, filled
    from tests.web.accounts.enrolling import asked

    cast = Cast({who: make_user(who) for who in (AUDITOR, PARTICIPANT, RIVAL)})
    cast.users[COORDINATOR] = make_user(COORDINATOR, is_administrator=True)
    cast.add("circulating", made_up.circulating())
    publish(cast.viewer(COORDINATOR, "circulating"), {"fee": "€450"})
    asked(cast.comparisons["circulating"])
    viewer = cast.viewer(PARTICIPANT, "circulating")
    file = attach(viewer, "certificate", "Prüfschein µ.bin", CERTIFICATE, viewer.participation)
    submit(viewer, address_of(cast), replace(filled(DIGITS), attachments=(str(file.pk),)))
    run_jobs()
    release_now(cast.viewer(COORDINATOR, "circulating"), "draft-a")
    _round_under_way(cast.users[COORDINATOR])
    assert [job.errors for job in run_jobs() if job.errors] == []
    cast.client(PARTICIPANT)


def _round_under_way(coordinator):
    from ptcoord.services.circulation.items import allot_spare
    from ptcoord.services.circulation.studies import upload_study
    from ptcoord.services.circulation.tracking import record_tracking
    from tests.support.sample_rounds.site import item_of, planned_round, send_out

    desk = send_out(planned_round(2, coordinator), size=4)
    record_tracking(desk, "", "lab,tracking number\nLab 1,0012\n")
    allot_spare(desk, item_of(desk, "Lab 1").key, "Lost")
    upload_study(desk, "homogeneity", "", "item,value\n1,9.90\n2,10.10\n")


def waiting():
    """One comparison whose laboratories have yet to report. Prints their sessions and pages."""
    from msgspec.structs import replace

    from ptcoord.models import Role, User
    from ptcoord.selectors.results.sheets import SheetAddress
    from ptcoord.selectors.viewers import viewer_for
    from ptcoord.services.accounts.memberships import grant_access
    from ptcoord.services.setup.importing import import_comparison
    from tests.support import made_up
    from tests.support.live import client_of, user

    def session(who):
        return client_of(who).cookies["sessionid"].value

    coordinator = user("coordinator", is_administrator=True)
    inputs = replace(made_up.crowded(LABS, stage="circulating"), results=(), decisions=())
    comparison = import_comparison(coordinator, inputs)
    viewer, labs = viewer_for(coordinator, comparison.slug), []
    loop = comparison.loops.get(name=made_up.LOOP)
    for lab in comparison.participations.filter(lab__startswith="Qextra"):
        member = User.objects.create(email=f"desk@{lab.lab.lower()}.example")
        grant_access(viewer, member, Role.PARTICIPANT, lab)
        labs.append([lab.lab, session(member), SheetAddress(lab, loop, "1").url()])
    print(json.dumps({"slug": comparison.slug, "coordinator": session(coordinator), "labs": labs}))


def reporting():
    """One released comparison, whose report is queued."""
    from ptcoord.selectors.viewers import viewer_for
    from ptcoord.services.reports.pdfs import request_report
    from ptcoord.services.setup.importing import import_comparison
    from tests.support import made_up
    from tests.support.live import user

    coordinator = user("coordinator", is_administrator=True)
    comparison = import_comparison(coordinator, made_up.crowded(3, stage="final"))
    request_report(viewer_for(coordinator, comparison.slug), 1)


def rolling():
    """A rolling scheme with a request to join, a booking, an amended report and a summary."""
    from ptcoord.services.circulation.booking_terms import give_leave
    from ptcoord.services.circulation.waiting_list import join_waiting_list
    from ptcoord.services.setup.catalogue import publish
    from tests.services.circulation import schemes
    from tests.services.reports import rolling as reports
    from tests.support.cast import AUDITOR, COORDINATOR, PARTICIPANT, RIVAL, Cast, make_user
    from tests.support.made_up import AFTER, OWN
    from tests.web.accounts.enrolling import asked

    cast = Cast({who: make_user(who) for who in (AUDITOR, PARTICIPANT, RIVAL)})
    cast.users[COORDINATOR] = make_user(COORDINATOR, is_administrator=True)
    cast.add("rolling", reports.rolling_scheme())
    coordinator = cast.viewer(COORDINATOR, "rolling")
    schemes.open_booking(coordinator)
    publish(coordinator, {})
    asked(coordinator.comparison)
    reports.authorise_now(coordinator, OWN, AFTER)
    reports.recalibrate(coordinator, "0.110")
    reports.authorise_now(coordinator, OWN, reason="The calibration was corrected.")
    reports.summarise_now(coordinator)
    give_leave(coordinator, cast.lab(OWN, "rolling"), "To show that the fault is mended.")
    join_waiting_list(coordinator, cast.lab(OWN, "rolling"))
    schemes.book_first(cast.viewer(PARTICIPANT, "rolling"))


if __name__ == "__main__":
    gc.set_threshold(20_000)  # as the `ptcoord` command does
    os.environ["DJANGO_SETTINGS_MODULE"] = "ptcoord.settings"
    django.setup()
    from django.db import transaction
    from django.test.utils import override_settings

    from ptcoord.management.database import ready_database

    ready_database()
    quick = override_settings(PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"])
    with quick, transaction.atomic():
        {each.__name__: each for each in (finished, reporting, rolling, waiting)}[sys.argv[1]]()
