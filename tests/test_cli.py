import os
import subprocess
import sys

from tests.support.sites.processes import Site


def test_help_lists_the_commands_and_makes_no_data_directory(tmp_path):
    site = Site(tmp_path)
    status, said = site.run("--help")
    assert status == 0 and "serve" in said and "evaluate" in said
    assert not site.data.exists()


def test_a_bad_variable_gets_one_line(tmp_path):
    status, said = Site(tmp_path, SITE_URL="pt.example.org").run("serve")
    assert status == 1
    assert said.startswith("PTCOORD_SITE_URL should look like") and said.count("\n") == 1


def test_an_unusable_data_directory_is_named(tmp_path):
    site = Site(tmp_path)
    site.data.touch()
    status, said = site.run("serve")
    assert status == 1 and said.startswith(f"The data directory {site.data} cannot be used")


def test_the_deployment_check_is_clean_for_an_https_site(tmp_path):
    site = Site(tmp_path, SITE_URL="https://pt.example.org")
    assert site.run("check", "--deploy") == (0, "System check identified no issues (0 silenced).\n")


def test_a_command_ends_its_work_although_nobody_reads_its_output(tmp_path):
    (tmp_path / "t.csv").write_text("lab,value,U\nA,1.0,0.2\nB,1.1,0.2\n")
    reader, writer = os.pipe()
    os.close(reader)
    command = [
        sys.executable,
        "-m",
        "ptcoord",
        "evaluate",
        tmp_path / "t.csv",
        "--out",
        tmp_path / "out",
    ]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "out" / "scores.csv").exists()
