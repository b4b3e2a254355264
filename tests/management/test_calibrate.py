import os
import shutil
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command
from pytest import approx

from ptcoord.examples import CALIBRATION_BENCH
from ptcoord.management.commands.calibrate import Command
from tests.management.test_evaluate import table


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(CALIBRATION_BENCH, tmp_path / "in", ignore=lambda *_: ["published"])


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def run(folder, *options):
    call_command(Command(), folder, f"--out={folder.parent / 'out'}", *options)
    return folder.parent / "out"


def test_it_needs_no_settings_and_leaves_only_its_output(tmp_path):
    environment = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    environment |= {"PTCOORD_DATA_DIR": str(tmp_path / "data"), "PYTHONUTF8": "1"}
    command = [
        sys.executable,
        "-m",
        "ptcoord",
        "calibrate",
        CALIBRATION_BENCH,
        "--out",
        tmp_path / "o",
    ]
    root = CALIBRATION_BENCH.parents[2]
    summary = subprocess.check_output(command, env=environment, cwd=root, encoding="utf-8")
    assert "CMC 0.085 °C, MPE/CMC 1.2, rank 10 of 16" in summary
    assert list(tmp_path.iterdir()) == [tmp_path / "o"]
    assert len(table(tmp_path / "o", "calibrations")) == 9


def test_incomplete_points_are_written_without_an_uncertainty(folder, capsys):
    with (folder / "readings.csv").open("a", encoding="utf-8") as file:
        file.write("LIGT1,-20,1,-20.03,-20.0\nLIGT2,10,1,10.01,10\nLIGT2,10,2,10.02,10\n")
    edit(folder / "check-standard-history.csv", ",0,", ",5,")
    rows = {(r["thermometer"], r["point"]): r for r in table(run(folder), "calibrations")}
    assert [rows["LIGT1", "-20"][c] for c in ("correction", "U", "conforms")] == ["-0.03", "", ""]
    assert rows["LIGT1", "0"]["conforms"] == "yes"
    said = capsys.readouterr().out
    for words in ("single reading", "outside the certificate", "is missing at 10", "no ice point"):
        assert words in said


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("readings", "-15.0335", "n.a.b", "readings.csv, row 23, column standard"),
        ("readings", "LIGT2,-15,2,", "LIGT2,-15,1,", "readings.csv, row 23, column round"),
        ("readings", "LIGT2,-15,2,", "LIGT9,-15,2,", "“LIGT9” is not in thermometers.csv"),
        ("thermometers", "0678290,0.1", "0678290,-0.1", "thermometers.csv, row 3, column grad"),
        ("bath-stability", "0,2,0.0051", "0,2,-0.0051", "row 33, column maximum"),
        ("type-b", "Bath fluctuations", "Total", "row 4, column component: This looks like the"),
        ("check-standard-spreads", "twice_s", "twice_s (mK)", "disagree"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(folder, name, old, new, message):
    edit(folder / f"{name}.csv", old, new)
    with pytest.raises(CommandError, match=message):
        run(folder)
    assert not (folder.parent / "out").exists()


def test_a_unit_in_a_header_is_converted(folder):
    (folder / "type-b.csv").write_text("component,u (mK)\nIce point,10\n", encoding="utf-8")
    assert float(table(run(folder), "pooled")[0]["twice_type_b"]) == approx(0.036)


def test_a_misspelled_optional_column_is_pointed_out(folder, capsys):
    edit(folder / "thermometers.csv", "repeat_correction", "repeated")
    run(folder)
    assert "thermometers.csv: the column “repeated” is not known" in capsys.readouterr().out


def test_the_pooled_value_joins_the_budgets_on_request(folder):
    rows = table(run(folder, "--pooled"), "components")
    assert {row["point"] for row in rows if row["component"].startswith("Pooled")} == {"0"}


def test_a_folder_without_tables_is_refused(tmp_path):
    (tmp_path / "in").mkdir()
    with pytest.raises(CommandError, match="none of the tables"):
        run(tmp_path / "in")
