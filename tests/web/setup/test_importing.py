import shutil
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile

from ptcoord import examples
from ptcoord.models import Comparison, Job
from ptcoord.selectors.scores.inputs import comparison_inputs
from ptcoord.selectors.viewers import viewer_for
from tests.sheets.saving import as_xlsx
from tests.support.cast import COORDINATOR
from tests.support.jobs import run_jobs
from tests.web.results.test_results import fields


def upload(client, folder, tmp_path):
    with Path(shutil.make_archive(tmp_path / "upload", "zip", folder)).open("rb") as file:
        return client.post("/upload/", {"file": file}, follow=True)


def test_an_upload_shows_progress_and_leads_to_the_comparison(cast, tmp_path):
    client = cast.client(COORDINATOR)
    waiting = upload(client, examples.ROOT / "apmp-t-s6", tmp_path)
    assert "Waiting for a worker" in waiting.text

    run_jobs()
    job_url = waiting.request["PATH_INFO"]
    assert client.get(job_url, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert client.get(job_url).url == "/comparisons/apmp-t-s6/"


def test_a_bad_upload_lists_every_fault_and_stores_nothing(cast, tmp_path):
    folder = shutil.copytree(examples.ROOT / "apmp-t-s6", tmp_path / "folder")
    results = folder / "results.csv"
    text = results.read_text("utf-8").replace("0.802853", "<b>high</b>").replace("NSCL", "NCSL", 1)
    results.write_text(text, "utf-8")

    page = upload(cast.client(COORDINATOR), folder, tmp_path).text
    assert "results.csv, row 2, column value" in page
    assert "&lt;b&gt;high&lt;/b&gt;" in page
    assert "results.csv, row 26, column lab" in page
    assert not Job.objects.exists()
    assert not Comparison.objects.filter(code="APMP.T-S6").exists()


def test_what_is_not_used_is_shown_and_settled_before_anything_is_stored(cast):
    client = cast.client(COORDINATOR)
    text = "lab,value,U,<i>own</i>\nA,1,1,x\nB,2,1,x\nTotal,3,1,x\nMean,2,1,x"

    def post(page=None, text=text, **answers):
        file = {"file": SimpleUploadedFile("round.csv", text.encode())}
        return client.post("/upload/", (fields(page) if page else {}) | answers | file)

    answers = {"answer.files.results:use:total": "yes", "answer.files.results:use:mean": "no"}
    asked = post()
    assert "“&lt;i&gt;own&lt;/i&gt;”, is not used" in asked.text
    assert "“Total” looks like a summary" in post(asked).text
    shown = post(asked, **answers)
    assert "Row 5 is left out" in shown.text and "Row 4 is left out" not in shown.text
    assert post(shown, text + "\nC,3,1,x", **answers).status_code == 200  # another file
    assert not Job.objects.exists()

    assert post(shown, **answers).status_code == 302
    run_jobs()
    inputs = comparison_inputs(viewer_for(cast.users[COORDINATOR], "round"))
    assert sorted(row.lab for row in inputs.results) == ["A", "B", "Total"]


def test_every_worksheet_of_a_workbook_can_be_imported(cast):
    client = cast.client(COORDINATOR)
    content = as_xlsx({name: [["lab", "value", "U"], ["A", 1, 1]] for name in ("Lead", "Zinc")})

    def post(**data):
        return client.post("/upload/", data | {"file": SimpleUploadedFile("round.xlsx", content)})

    answer = {"answer.files.results:sheet": "each measurand"}
    asked = post()
    assert "each is named after its measurand" in asked.text
    shown = post(**fields(asked) | answer)
    assert "round.xlsx, sheet “Zinc”" in shown.text
    assert post(**fields(shown) | answer).status_code == 302
    run_jobs()
    inputs = comparison_inputs(viewer_for(cast.users[COORDINATOR], "round"))
    assert sorted(row.measurand for row in inputs.results) == ["Lead", "Zinc"]


def test_uranium_and_a_temperature_are_settled_on_the_page(cast):
    client = cast.client(COORDINATOR)
    content = b"Lab,Th,U,Temperature\nA,10.5,3.1,20\nB,10.7,3.3,21"

    def post(**data):
        return client.post("/upload/", data | {"file": SimpleUploadedFile("round.csv", content)})

    answers = {
        "answer.files.results:columns.C": "value",
        "answer.files.results:use:temperature": "no",
    }
    asked = post()
    assert "It is uranium" in asked.text and all(name in asked.text for name in answers)
    shown = post(**fields(asked) | answers)
    assert post(**fields(shown) | answers).status_code == 302
    run_jobs()
    inputs = comparison_inputs(viewer_for(cast.users[COORDINATOR], "round"))
    assert sorted(row.measurand for row in inputs.results) == ["Th", "Th", "U", "U"]
