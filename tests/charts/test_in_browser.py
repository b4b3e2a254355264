"""static/js/charts.js, on pages that the test answers itself, under the site's content policy."""

from importlib.resources import files
from itertools import pairwise
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.utils.html import json_script

from ptcoord.charts.screen import figure
from tests.charts.gallery import GALLERY, MARKUP

pytestmark = pytest.mark.browser

POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:"
HEAD = """<!doctype html><meta charset="utf-8"><meta name="plotly" content="/plotly.js">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<script defer src="/htmx.js"></script><script defer src="/charts.js"></script>"""
ALL_DRAWN = "() => !document.querySelector('.chart:not([data-drawn=true])')"


def markup(*names):
    return "".join(
        f'<div class="chart" data-chart="{name}"></div>' + json_script(figure(GALLERY[name]), name)
        for name in names
    )


@pytest.fixture
def show(browser):
    scripts = {
        "plotly.js": finders.find("plotly/plotly.min.js"),
        "charts.js": finders.find("js/charts.js"),
        "htmx.js": files("django_htmx") / "static/django_htmx/htmx-2.min.js",
    }
    pages, errors = [], []

    def open_with(body, fragment="", **options):
        def answer(route):
            name = route.request.url.rpartition("/")[2]
            if name in scripts:
                return route.fulfill(path=Path(scripts[name]))
            headers = {"Content-Type": "text/html", "Content-Security-Policy": POLICY}
            return route.fulfill(body=fragment if name else HEAD + body, headers=headers)

        page = browser.new_page(**options)
        pages.append(page)
        page.on("console", lambda entry: entry.type == "error" and errors.append(entry.text))
        page.on("pageerror", errors.append)
        page.route("**/*", answer)
        page.goto("http://charts.test/")
        page.wait_for_function(ALL_DRAWN)
        return page

    yield open_with
    for page in pages:
        page.close()
    assert errors == []


def test_every_kind_is_drawn_and_text_stays_text(show):
    page = show(markup(*GALLERY))
    for name in GALLERY.keys() - {"empty"}:
        assert page.locator(f"[data-chart={name}] :is(.point, .hm image)").count(), name
    assert page.locator("[data-chart=text] .xtitle").text_content() == MARKUP
    assert page.locator(".chart a[*|href]").count() == 0

    holders = page.locator("[data-chart=control] .annotation-text").all()
    places = sorted(each.bounding_box()["x"] for each in holders)
    assert len(places) == 8 and min(b - a for a, b in pairwise(places)) > 10

    heat_map = page.locator("[data-chart=pairs] .nsewdrag")
    heat_map.hover(position={"x": 5, "y": 40}, force=True)
    assert page.locator(".hovertext").text_content().startswith("02, 01Difference / U: ")

    buttons = page.locator("[data-chart=budget] .modebar-btn")
    assert buttons.count() == 4  # download, zoom, pan and reset: nothing that uploads
    with page.expect_download() as download:
        buttons.first.click()
    assert download.value.suggested_filename == "Budget.png"


def test_plotly_is_fetched_only_when_a_swap_brings_a_chart(show):
    body = '<button hx-get="/part" hx-target="main">Show</button><main></main>'
    page = show(body, fragment=markup("budget"))
    assert page.evaluate("() => typeof Plotly") == "undefined"
    for _ in range(2):
        with page.expect_response("**/part"):
            page.click("text=Show")
        page.wait_for_selector("[data-drawn=true]:not(.seen)").evaluate(
            "chart => chart.classList.add('seen')"
        )
        assert page.locator(".chart .point").count() == 5


def test_on_a_phone_a_chart_fits_and_lets_the_page_scroll(show):
    body = f"<details><summary>Open</summary>{markup('deviations', 'curves', 'control')}</details>"
    page = show(body, viewport={"width": 390, "height": 600}, has_touch=True, is_mobile=True)
    page.click("summary")
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    session = page.context.new_cdp_session(page)
    for kind, y in [("Start", 250), ("Move", 200), ("Move", 120), ("Move", 60), ("End", None)]:
        points = [{"x": 200, "y": y}] if y else []
        session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    page.wait_for_function("() => scrollY > 100", timeout=5000)
    assert page.locator("[data-chart=deviations] .main-svg").first.bounding_box()["width"] == 374
