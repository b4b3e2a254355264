"""A laboratory corrects how its file is read, and the correction is remembered."""

import re

import pytest

from ptcoord.entry.tables import entry_tables
from ptcoord.models import AuditEntry, RememberedReading, ResultRow
from ptcoord.selectors.results.readings import remembered_answers, remembered_choices
from ptcoord.selectors.results.sheets import ResultSheet
from ptcoord.selectors.viewers import NotVisible, Viewer
from ptcoord.services.results.submissions import submit
from ptcoord.services.site.attachments import attach
from tests.sheets.saving import as_xlsx
from tests.support.cast import COORDINATOR, PARTICIPANT, RIVAL, make_user
from tests.support.made_up import FAR, MEASURANDS, OWN
from tests.support.sheets import address_of
from tests.web.grid_pages import GridPage

REMEMBERED = "A remembered choice was applied"
OURS = "Run of {}\nKanal;Soll;Abw.;±\nProbe 2;50;{};40"
CORRECTIONS = {
    "header_row": "2",
    "columns.A": "measurand",
    "columns.B": "point",
    "columns.C": "value",
    "units.C": "mK",
    "units.D": "mK",
}


def upload(cast, content, who=PARTICIPANT, lab=OWN, **query):
    return GridPage(cast.client(who), address_of(cast, lab).url("sheet-upload", **query), content)


def sheet_of(cast):
    return ResultSheet(cast.viewer(PARTICIPANT, "circulating"), address_of(cast))


def row_at_50(cast, table=1):
    return sheet_of(cast).content.results[table].rows[1]


@pytest.fixture
def corrected(cast):
    page = upload(cast, OURS.format("May", 12)).correct(CORRECTIONS).answer("uncertainty", "u")
    assert REMEMBERED not in page.text and not RememberedReading.objects.exists()
    assert page.press("accept").status_code == 302
    return cast


def test_a_correction_fills_the_sheet_and_serves_the_next_file(corrected):
    assert row_at_50(corrected) == {"point": "50", "value": "0.012", "u": "0.040"}
    entry = AuditEntry.objects.get(action="reading.remembered")
    assert (entry.participation.lab, entry.after) == (OWN, CORRECTIONS | {"uncertainty": "u"})

    page = upload(corrected, OURS.format("June", 15))
    assert REMEMBERED in page.text
    assert page.press("accept").status_code == 302
    assert row_at_50(corrected) == {"point": "50", "value": "0.015", "u": "0.040"}
    assert RememberedReading.objects.count() == 1

    assert (
        REMEMBERED not in upload(corrected, OURS.format("June", 15).replace("Abw.", "Korr.")).text
    )
    sheet = sheet_of(corrected)
    target = entry_tables(sheet.content, sheet.protocol)["results1"]
    assert (
        remembered_answers(sheet.viewer, sheet.lab, target, "", OURS.format("", 1)) == entry.after
    )


def test_a_choice_is_known_only_to_those_who_act_for_the_laboratory(corrected):
    file = OURS.format("June", 15)
    assert REMEMBERED not in upload(corrected, file, RIVAL, FAR).text
    assert REMEMBERED not in upload(corrected, file, COORDINATOR, FAR).text
    assert REMEMBERED in upload(corrected, file, COORDINATOR).text
    with pytest.raises(NotVisible):
        remembered_choices(
            corrected.viewer(RIVAL, "circulating"), address_of(corrected).participation
        )

    later = corrected.lab(OWN, "released")
    later.laboratory = address_of(corrected).participation.laboratory
    later.save()
    assert len(remembered_choices(corrected.viewer(PARTICIPANT), later)) == 1
    stranger = Viewer(later.comparison, corrected.viewer(COORDINATOR).role, make_user("stranger"))
    assert remembered_choices(stranger, later) == []


def test_a_remembered_choice_can_be_taken_back(cast):
    file = "measurand,point,value,U (°C)\nProbe 2,50,12,0.04"
    upload(cast, file).correct({"units.C": "mK"}).press("accept")
    page = upload(cast, file).press("afresh")
    assert REMEMBERED not in page.text
    page.press("accept")
    assert row_at_50(cast)["value"] == "12"
    assert REMEMBERED not in upload(cast, file).text
    assert AuditEntry.objects.get(action="reading.forgotten").before == {"units.C": "mK"}


def test_what_was_said_of_certain_rows_is_not_remembered(cast):
    file = "measurand,point,value,U\nProbe 2,50,0.01,0.04\nProbe 2,0,oops,0.04"
    assert upload(cast, file).correct({"rows_left_out": "3"}).press("accept").status_code == 302
    assert not RememberedReading.objects.exists()


@pytest.mark.parametrize(
    ("slip", "told"),
    [
        ({"units.C": "kg"}, "cannot be converted"),
        ({"rows_left_out": "last"}, "names no rows"),
        ({"header_row": "x"}, "header_row must be"),
    ],
)
def test_a_faulty_correction_keeps_the_grid_and_fills_nothing(cast, slip, told):
    page = upload(cast, "measurand,point,value,U (°C)\nProbe 2,50,0.01,0.04").correct(slip)
    assert told in page.text and page.corrections == slip
    assert "Nothing was filled in" in page.press("accept").text


def test_measurands_across_the_columns_share_one_grid_and_one_question(cast):
    page = upload(cast, "point,Probe 1,Probe 2\n50,0.01 ± 0.04,0.02 ± 0.05").answer(
        "cells", "value"
    )
    assert page.text.count('class="file-grid"') == page.text.count("or a standard unc") == 1
    assert "left out" not in page.text
    page.answer("uncertainty", "U").press("accept")
    assert [row_at_50(cast, each)["U"] for each in (0, 1)] == ["0.04", "0.05"]


def test_a_decimal_mark_outlasts_a_file_that_needs_none_but_not_one_with_points(cast):
    file = "measurand;point;value (mK);U (mK)\nProbe 2;50;{};40"
    upload(cast, file.format("1,250")).answer("decimal_mark:value", ",").press("accept")
    assert upload(cast, file.format("12")).press("accept").status_code == 302
    page = upload(cast, file.format("2,500"))
    assert "The decimal mark is a comma." in page.text and REMEMBERED in page.text
    page.press("accept")
    assert row_at_50(cast)["value"] == "0.002500"
    assert REMEMBERED not in upload(cast, file.format("2,500"), RIVAL, FAR).text

    page = upload(cast, file.format("3.500"))
    assert "A remembered choice was not applied" in page.text
    page.press("accept")
    assert row_at_50(cast)["value"] == "0.003500"
    assert "Nothing was filled in" in upload(cast, file.format("2,500")).press("accept").text


def test_the_answer_to_which_worksheet_is_remembered(cast):
    def book(value):
        header = ["measurand", "point", "value", "U"]
        rows = [[[name, 50, each, 0.04] for name in MEASURANDS] for each in (0.5, value)]
        return as_xlsx({"Draft": [header, *rows[0]], "Final": [header, *rows[1]]})

    upload(cast, book(0.01), table="results1").answer("sheet", "Final").press("accept")
    page = upload(cast, book(0.02), table="results1")
    assert "The worksheet is “Final”." in page.text
    page.press("accept")
    assert row_at_50(cast)["value"] == "0.02"
    assert REMEMBERED not in upload(cast, book(0.02), table="results0").text
    page = upload(cast, book(0.03), table="results1").press("afresh")
    assert REMEMBERED not in page.text and "Nothing was filled in" in page.press("accept").text


def test_another_worksheet_can_be_chosen_and_is_remembered(cast):
    draft = [["measurand", "point", "value", "U"], ["Probe 2", 50, 0.5, 0.04]]
    final = [["Probe", "Soll", "Abw.", "U"], ["Probe 2", 50, 0.01, 0.04]]
    page = upload(cast, as_xlsx({"Draft": draft, "Final": final})).correct({"sheet": "Final"})
    page.correct({"columns.A": "measurand", "columns.B": "point", "columns.C": "value"})
    assert page.press("accept").status_code == 302
    assert row_at_50(cast)["value"] == "0.01"

    final[1][2] = 0.02
    book = as_xlsx({"Draft": draft, "Final": final})
    page = upload(cast, book)
    assert "The worksheet is “Final”." in page.text and page.press("accept").status_code == 302
    assert row_at_50(cast)["value"] == "0.02"
    assert RememberedReading.objects.count() == 1 + len(MEASURANDS)  # the roles, and each's sheet
    assert REMEMBERED not in upload(cast, book, RIVAL, FAR).text
    upload(cast, book).press("afresh").press("accept")
    assert row_at_50(cast)["value"] == "0.5" and REMEMBERED not in upload(cast, book).text


def test_a_long_file_shows_its_first_rows_and_those_with_a_fault(cast):
    rows = [f"Probe 2,{n},{'<b>x' if n == 250 else 0.01},0.04" for n in range(300)]
    text = upload(cast, "\n".join(["measurand,point,value,U", *rows])).text
    assert "Only 22 of the 301 rows that were read are shown" in text and "<b>x" not in text
    assert re.search(r">fault</span> 252<", text)


def test_a_stored_file_opens_for_its_own_laboratory_only(cast):
    file = b"measurand,point,value,U\nProbe 2,50,0.01,0.04"
    own, other = (
        attach(
            cast.viewer(who, "circulating"), "results", "a.csv", file, cast.lab(lab, "circulating")
        )
        for who, lab in ((PARTICIPANT, OWN), (RIVAL, FAR))
    )
    assert upload(cast, None, attachment=other.pk).response.status_code == 404
    assert upload(cast, None, attachment=own.pk).press("accept").status_code == 302
    assert row_at_50(cast)["value"] == "0.01"


def test_a_worksheet_for_each_measurand_needs_no_correction(cast):
    sheets = {name: [["point", "value", "U"], [50, 0.01, 0.04]] for name in MEASURANDS}
    page = upload(cast, as_xlsx(sheets))
    assert page.text.count('class="file-grid"') == 2 and "not used here" not in page.text
    assert page.press("accept").status_code == 302
    assert not RememberedReading.objects.exists()


def test_replicates_that_the_protocol_did_not_ask_for_can_be_submitted(cast):
    file = "measurand,point,rep 1,rep 2,U\nProbe 2,50,0.010,0.012,0.04"
    assert upload(cast, file).press("accept").status_code == 302
    sheet = sheet_of(cast)
    submit(sheet.viewer, sheet.address, sheet.content)
    stored = ResultRow.objects.filter(submission__participation=sheet.lab)
    assert [(row.replicate, str(row.value)) for row in stored] == [(1, "0.010"), (2, "0.012")]
