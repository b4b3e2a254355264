"""Each page, as each role, in Chromium. PTCOORD_SCREENSHOTS names a folder to save pictures in."""

import os
from itertools import product
from pathlib import Path

import pytest
from axe_playwright_python.base import AXE_SCRIPT

from tests.support.browser import DESKTOP, PHONE
from tests.support.cast import ADMINISTRATOR, ANONYMOUS, AUDITOR, COORDINATOR, PARTICIPANT
from tests.web.routes import all_routes

pytestmark = pytest.mark.browser

_WIDTHS = {"desktop": DESKTOP, "phone": PHONE}
_CHARTS_DRAWN = "() => !document.querySelector('.chart:not([data-drawn])')"
_EMPTY_CHARTS = """() => [...document.querySelectorAll('.chart')]
    .filter(chart => !chart.querySelector('.point, .js-line, .hm image')).length"""
_FITS = "() => document.documentElement.scrollWidth <= innerWidth"
# Sifted in the page: handing all of axe's findings to Python would take longer than finding them.
# A fault is shown by its markup, so axe need not work out a selector for each element.
_SERIOUS = """async only => (await axe.run({
    resultTypes: ["violations"], selectors: false, preload: false, ...only && {runOnly: only}
})).violations
    .filter(each => ["serious", "critical"].includes(each.impact))
    .map(each => `${each.id}: ${each.nodes[0].html}`)"""
# The themes differ only in colour. Set directly, the theme does not have the charts drawn again.
_COLOUR_RULES = ["color-contrast", "link-in-text-block"]
_DARKEN = "() => { document.documentElement.dataset.theme = 'dark'; }"


def pages_of(who):
    for route in all_routes():
        # The administrator's other pages are the coordinator's.
        repeated = who == ADMINISTRATOR and COORDINATOR in route.allowed
        if route.page and route.method == "get" and who in route.allowed and not repeated:
            yield route


def faults(page):
    if page.evaluate(_EMPTY_CHARTS):
        yield "an empty chart"
    yield from page.evaluate(_SERIOUS)
    page.evaluate(_DARKEN)
    yield from (f"in the dark, {fault}" for fault in page.evaluate(_SERIOUS, _COLOUR_RULES))


def pictures(page, name):
    if folder := os.environ.get("PTCOORD_SCREENSHOTS"):
        for theme, (width, size) in product(("dark", "light"), _WIDTHS.items()):
            page.emulate_media(color_scheme=theme)
            page.set_viewport_size(size)
            page.wait_for_timeout(300)  # charts follow a change of width or theme a moment later
            page.screenshot(path=Path(folder) / f"{name}-{width}-{theme}.png", full_page=True)


@pytest.mark.parametrize("who", [ADMINISTRATOR, COORDINATOR, PARTICIPANT, AUDITOR, ANONYMOUS])
def test_every_page_is_sound(transactional_db, full_cast, open_page, who):
    page, found = open_page(full_cast.users.get(who), PHONE), []
    page.add_init_script(AXE_SCRIPT)
    for index, route in enumerate(pages_of(who)):
        url, name = route.url(full_cast), f"{who}-{index:02}-{route.name}"
        assert page.goto(url).ok, url
        page.wait_for_function(_CHARTS_DRAWN)
        if not page.evaluate(_FITS):
            found.append(f"{url}: wider than a phone")
        if page.locator(".primary:visible").count() > 1:
            found.append(f"{url}: more than one primary action")
        found += [f"{url}: {fault}" for fault in faults(page)]
        pictures(page, name)
    assert not found, "\n".join(found)


def test_a_serious_fault_is_found(browser):
    page = browser.new_page()
    page.add_init_script(AXE_SCRIPT)
    style = "<style>[data-theme=dark] p { color: silver }</style>"
    page.goto(f"data:text/html,<html lang=en><title>Made up</title>{style}<button></button><p>Pale")
    assert list(faults(page)) == [
        "button-name: <button></button>",
        "in the dark, color-contrast: <p>Pale</p>",
    ]
    page.close()
