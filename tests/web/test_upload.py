import shutil
from pathlib import Path

from ptcoord import examples
from ptcoord.models import Comparison, Job
from tests.support.cast import COORDINATOR
from tests.support.jobs import run_jobs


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
