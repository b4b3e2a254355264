import pytest

from tests.support.setting_up import started


@pytest.mark.browser
def test_choosing_a_method_shows_its_settings_and_keeps_what_was_typed(transactional_db, open_page):
    viewer = started()
    page = open_page(viewer.user)
    page.goto(f"{viewer.comparison.get_absolute_url()}settings/")
    page.get_by_label("Fewest results").fill("4")
    page.select_option("#id_reference", "least-squares")
    page.wait_for_selector("#id_drift")
    page.wait_for_selector(".htmx-settling", state="detached")
    page.select_option("#id_reference", "dersimonian-laird")
    page.get_by_label("Bootstrap replicates").fill("1000")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Saved.").wait_for()
    viewer.comparison.refresh_from_db()
    assert viewer.comparison.settings == {
        "reference": "dersimonian-laird",
        "outliers": "birge",
        "min_labs": 4,
        "bootstrap": 1000,
    }
