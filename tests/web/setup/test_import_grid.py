"""The coordinator corrects how last year's spreadsheet is read, before it is imported."""

import io
import zipfile
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from ptcoord.models import Job, RememberedImport, RememberedReading
from ptcoord.selectors.scores.evaluations import coded_evaluation
from ptcoord.selectors.viewers import viewer_for
from tests.sheets.saving import as_xlsx
from tests.support.cast import make_user
from tests.support.jobs import run_jobs
from tests.web.grid_pages import GridPage

REMEMBERED = "A remembered choice was applied"
PLAIN = "lab,value,U\nA,10.1,0.4\nB,10.6,0.4\nC,10.5,0.4"


@pytest.fixture
def user(db, client):
    user = make_user("coordinator", may_start_comparisons=True)
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return user


@pytest.fixture
def upload(client, user):
    return lambda content, name="old.csv": GridPage(client, "/upload/", content, name)


def imported(page, user):
    assert not Job.objects.exists()
    assert page.press().status_code == 302
    assert [job.errors for job in run_jobs() if job.errors] == []
    return coded_evaluation(viewer_for(user, "old"))


def test_a_summary_row_becomes_the_stated_reference_value(upload, user):
    page = upload(f"{PLAIN}\nAssigned value,10.0,0.05").correct({"reference_row": "Assigned value"})
    coded = imported(page, user)
    reference = next(coded.evaluation.points()).reference
    assert (reference.value, reference.U) == (10.0, 0.05)
    assert [row.lab for row in coded.inputs.results] == ["A", "B", "C"]


def test_a_laboratory_that_is_named_like_a_summary_can_be_kept(upload, user):
    page = upload(f"{PLAIN}\nTarget value,10.0,0.5").correct({"keep:Target value": "yes"})
    assert "Target value" in [row.lab for row in imported(page, user).inputs.results]


def test_a_table_without_a_known_heading_is_no_dead_end(upload, user):
    page = upload("Round 7\nWer,Zahl,Streuung\nA,10.1,0.2\nB,10.6,0.3\nsee letter,x,y")
    roles = {"columns.A": "lab", "columns.B": "value", "columns.C": "u"}
    page.correct({"header_row": "2", **roles, "units.B": "g", "units.C": "g", "rows_left_out": "5"})
    inputs = imported(page, user).inputs
    assert inputs.unit == "g"
    assert [(row.lab, str(row.value), str(row.u)) for row in inputs.results] == [
        ("A", "10.1", "0.2"),
        ("B", "10.6", "0.3"),
    ]


def test_a_table_that_makes_no_comparison_can_still_be_corrected(upload, user):
    page = upload(PLAIN.replace("value", "resistance"))
    assert "needs a comparison.toml" in page.text
    assert len(imported(page.correct({"columns.B": "value"}), user).inputs.results) == 3


def test_the_direction_is_corrected_and_the_uncertainty_is_asked(upload, user):
    page = upload("measurand,Alpha,Beta\nLead,10.1 ± 0.4,10.0 ± 0.3").correct({"across": "lab"})
    assert "U or u?" in page.text and page.press().status_code == 200
    results = imported(page.answer("uncertainty", "u"), user).inputs.results
    assert {row.lab: row.u for row in results} == {"Alpha": Decimal("0.4"), "Beta": Decimal("0.3")}


def test_a_faulty_correction_can_be_undone(upload, user):
    page = upload(PLAIN).correct({"rows_left_out": "3-2"})
    assert "names no rows" in page.press().text
    assert len(imported(page.press("afresh"), user).inputs.results) == 3


def test_corrections_serve_the_same_coordinators_next_table_only(upload, user, client):
    ours = "Wer;Zahl;±\nA;10,125;0,4\nB;{};0,4\nC;10,5;0,4\nAssigned value;10;0,05"
    roles = {"header_row": "1", "columns.A": "lab", "columns.B": "value"}
    page = upload(ours.format(11), "first.csv").correct(roles).answer("uncertainty", "u")
    page.correct({"reference_row": "Assigned value", "rows_left_out": "4"})
    assert REMEMBERED not in page.text and page.press().status_code == 302
    run_jobs()

    page = upload(ours.format(12))
    assert "“Assigned value” states the reference value." in page.text
    assert page.press().status_code == 302 and not run_jobs()[0].errors
    coded = coded_evaluation(viewer_for(user, "old"))
    assert [(str(row.value), str(row.u)) for row in coded.inputs.results] == [
        ("10.125", "0.4"),
        ("12", "0.4"),
        ("10.5", "0.4"),
    ]
    assert next(coded.evaluation.points()).reference.value == 10
    assert RememberedImport.objects.count() == 1 and not RememberedReading.objects.exists()

    page = upload(ours.format(12).replace("Assigned value", "D"))
    assert "was not applied" in page.text and "reference_row" not in page.corrections
    assert REMEMBERED not in page.press("afresh").text and not page.corrections
    colleague = make_user("colleague", may_start_comparisons=True)
    client.force_login(colleague, "django.contrib.auth.backends.ModelBackend")
    assert REMEMBERED not in upload(ours.format(12)).text


def test_a_remembered_answer_is_shown_before_it_is_imported(upload, client):
    table = PLAIN.replace(",U", ",±")
    upload(table, "first.csv").answer("uncertainty", "u").press()
    response = client.post("/upload/", {"file": SimpleUploadedFile("old.csv", table.encode())})
    assert REMEMBERED in response.text and Job.objects.count() == 1


def test_an_imported_worksheet_is_remembered_until_it_is_dropped(upload):
    rows = [line.split(",") for line in PLAIN.splitlines()]
    book = as_xlsx({"Draft": rows[:3], "Final": rows})
    assert upload(book, "a.xlsx").answer("sheet", "Final").press().status_code == 302
    page = upload(book, "b.xlsx")
    assert "The worksheet is “Final”." in page.text and "3 rows understood" in page.text
    assert page.press("afresh").press().status_code == 200
    assert page.answer("sheet", "Draft").press().status_code == 302
    assert "The worksheet is “Draft”." in upload(book, "c.xlsx").text


def test_a_table_in_a_folder_is_corrected_too(upload, user):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as folder:
        measurand = 'name = "X"\nquantity = "value"\npoints = [1]'
        protocol = (
            f'format = 1\ncode = "old"\npoint_unit = ""\nunit = "g"\n[[measurand]]\n{measurand}'
        )
        folder.writestr("comparison.toml", protocol)
        folder.writestr("results.csv", "lab,point,value,U (g)\nA,1,505,0.04\nB,1,510,0.04")
    page = upload(archive.getvalue(), "old.zip").correct({"units.C": "mg"})
    values = [row.value for row in imported(page, user).inputs.results]
    assert values == [Decimal("0.505"), Decimal("0.510")]


def test_a_study_on_its_own_takes_its_answers(upload, user):
    rows = "".join(f"\n{item};{n};1,00{item + n}" for item in (1, 2, 3) for n in (1, 2))
    page = upload(f"item;replicate;value{rows}").answer("decimal_mark:value", ",")
    assert page.press().status_code == 302


def test_a_look_reads_the_first_rows_and_the_import_reads_all(upload, user, monkeypatch):
    monkeypatch.setattr("ptcoord.web.setup.importing.review._QUICK_ROWS", 3)
    page = upload(f"{PLAIN}\nTotal,10.2,0.4")
    assert "only its first 3 rows have been read" in page.text and "Total" not in page.text
    assert "“Total” looks like a summary" in page.press().text
    assert len(imported(page.answer("use:total", "yes"), user).inputs.results) == 4


def test_any_key_of_the_command_line_can_be_given(upload, user):
    page = upload(f"{PLAIN}\nD,late,0.4")
    assert 'name="keys"' in page.text and "takes KEY=VALUE" in page.press(keys="row 5").text
    assert "Row 5 is left out" in page.press(keys="ignore=row 5").text
    assert page.press(keys="ignore=row 5").status_code == 302
    run_jobs()
    assert len(coded_evaluation(viewer_for(user, "old")).inputs.results) == 3
