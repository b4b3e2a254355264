"""A laboratory corrects the reading of its file by keyboard on a phone, and finds it remembered."""

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.browser.test_pages import _COLOUR_RULES, _DARKEN, _FITS, _SERIOUS
from tests.support.browser import PHONE
from tests.support.cast import PARTICIPANT
from tests.support.sheets import address_of

OURS = "Bath run of {}\nmeasurand;point;Abw.;Uncertainty (°C)\nProbe 2;50;{};0,04"


def choose(page, text):
    file = {"name": "run.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.set_input_files("[type=file]", file)


def test_a_corrected_reading_is_remembered(transactional_db, cast, open_page):
    page, url = open_page(cast.users[PARTICIPANT], PHONE), address_of(cast).url("sheet-upload")
    page.add_init_script(AXE_SCRIPT)
    page.goto(url)
    choose(page, OURS.format("May", 12))
    role, unit = page.get_by_label("Read Abw. as"), page.get_by_label("Unit of column C")
    role.press("E")  # for Error
    unit.wait_for()
    expect(role).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.type("mK\n")
    expect(page.locator(".resulting")).to_contain_text("0.012")
    page.get_by_label("The expanded uncertainty").press("Space")
    expect(fill := page.get_by_role("button", name="Fill the sheet")).to_be_enabled()
    fill.press("Enter")
    expect(page.locator("[name='results1:2:value']")).to_have_value("0.012")

    page.goto(url)
    choose(page, OURS.format("June", 15))
    notice = page.get_by_role("status").filter(has_text="A remembered choice was applied")
    expect(notice).to_contain_text("Column C is in mK.")
    expect(unit).to_have_value("mK")
    assert page.evaluate(_FITS) and page.evaluate(_SERIOUS, None) == []
    page.evaluate(_DARKEN)
    assert page.evaluate(_SERIOUS, _COLOUR_RULES) == []
    expect(page.locator(".resulting")).to_contain_text("0.015")
    page.get_by_role("button", name="Read it without that choice").press("Enter")
    expect(page.get_by_label("The expanded uncertainty")).to_be_focused()
    expect(fill).to_be_disabled()
