"""Fixtures that drive Chromium against a live server."""

import os
import threading

import pytest
from django.conf import settings
from django.db import connections
from django.test import Client

from tests.support.jobs import run_jobs
from tests.support.sites.chromium import find_chromium

__all__ = ["browser", "open_page", "worker"]

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 844}
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# V8 spares memory at the cost of time. With room, it collects garbage less often, and keeps axe and
# Plotly compiled from one page to the next. The sizes are in MB.
_ROOMY = (
    "--js-flags=--no-flush-bytecode --no-parallel-scavenge"
    " --min-semi-space-size=32 --max-semi-space-size=32 --initial-old-space-size=512"
)


@pytest.fixture(scope="session")
def browser():
    if not (path := find_chromium()):
        stop = pytest.fail if os.environ.get("PTCOORD_REQUIRE_BROWSER") else pytest.skip
        stop("Chromium is not installed; PTCOORD_CHROMIUM can name another Chrome")
    from playwright.sync_api import sync_playwright

    # Playwright's synchronous API runs an event loop, which Django mistakes for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*_QUIET, _ROOMY])


@pytest.fixture
def worker(transactional_db):
    """Runs queued jobs in the background. The tests of `serve` cover the way through Celery."""
    stopping = threading.Event()

    def work():
        while not stopping.wait(0.1):
            run_jobs()
        connections.close_all()

    thread = threading.Thread(target=work)
    thread.start()
    yield
    stopping.set()
    thread.join()


@pytest.fixture
def open_page(browser, live_server, worker, settings):
    """`open_page(user)` gives a page of their own. Any console error fails the test."""
    settings.SITE_URL = live_server.url
    contexts, errors = [], []

    def open_page(user=None, viewport=DESKTOP):
        context = browser.new_context(base_url=live_server.url, viewport=viewport)
        context.set_default_timeout(30_000)
        contexts.append(context)
        if user:
            context.add_cookies([_session_cookie(user) | {"url": live_server.url}])
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(f"{page.url}: {error}"))
        page.on(
            "console",
            lambda line: line.type == "error" and errors.append(f"{page.url}: {line.text}"),
        )
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


def _session_cookie(user) -> dict[str, str]:
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    name = settings.SESSION_COOKIE_NAME
    return {"name": name, "value": client.cookies[name].value}
