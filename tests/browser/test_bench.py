"""The calibration bench in Chromium."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from tests.browser.test_results import cell, paste, press
from tests.support import made_up
from tests.support.cast import PARTICIPANT

pytestmark = pytest.mark.browser


def block(text):
    return [line.split(" ") for line in text.split("; ")]


def test_from_pasted_readings_to_a_submitted_result(transactional_db, cast, open_page):
    page = open_page(cast.users[PARTICIPANT])
    page.goto("/")
    press(page, "Bench")
    press(page, f"Open a bench for {made_up.OWN}")

    press(page, "Next: add a standard")
    page.get_by_label("Name").fill("Made-up PRT")
    paste(
        page,
        "standard:1:point",
        block("0  0.02 2 0.006 0.002 0.003; 100  0.03 2 0.006 0.002 0.003"),
    )
    press(page, "Save and work it out")
    press(page, "Back to the bench")

    press(page, "Next: add a bath survey")
    paste(page, "bath_stability:1:point", block("0 1 0.006 -0.006; 100 1 100.009 99.991"))
    paste(page, "bath_uniformity:1:point", block("0 1 2 0.009; 100 1 2 0.012"))
    press(page, "Save and work it out")
    press(page, "Back to the bench")

    press(page, "Next: add a calibration")
    page.get_by_text("More choices").click()
    for name, text in {"name": "Probe", "graduation": "0.01", "mpe": "0.1", "k": "2"}.items():
        cell(page, name).fill(text)
    rows = "Nominal Reference Reading; 0 0,010 0,05; 0 0,030 0,05; 50 50,100 50,00"
    paste(page, "readings:1:point", block(rows))
    expect(page.get_by_text("Readings: 3 rows understood")).to_be_visible()
    press(page, "Fill the table")
    press(page, "Save and work it out")
    expect(page.get_by_text("There is a single reading at 50 °C")).to_be_visible()

    press(page, "Edit")
    for column, text in {"point": "50", "standard": "50.120", "indication": "50.00"}.items():
        cell(page, f"readings:4:{column}").fill(text)
    press(page, "Save and work it out")
    expect(page.get_by_text("The corrections must be applied")).to_be_visible()
    page.get_by_label("Report this in a comparison").select_option(index=1)
    press(page, "Fill the result sheet")
    expect(page.locator("#budget1-U")).to_have_text("0.046 °C")
    press(page, "Review")
    press(page, "Submit")

    submission = cast.lab(made_up.OWN, "circulating").submissions.get()
    reported = [(row.point, row.value, row.U) for row in submission.rows.order_by("point")]
    assert reported == [
        (0, Decimal("0.0300"), Decimal("0.0381")),
        (50, Decimal("-0.1100"), Decimal("0.0458")),
    ]
