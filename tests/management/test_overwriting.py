"""`evaluate --out` never destroys what it has just read."""

import pytest
from django.core.management import CommandError, call_command

from ptcoord.management.commands.evaluate import Command

PROTOCOL = 'code = "C"\n[[measurand]]\nname = "M"\nquantity = "value"\npoints = [1]\n'
RESULTS = "lab,value,U\nA,1.0,0.4\nB,1.1,0.4\n"
FOLDER = {"comparison.toml": PROTOCOL, "results.csv": RESULTS}
STUDY = "item,replicate,value\n1,1,1.0\n1,2,1.1\n2,1,1.1\n2,2,1.2\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize(
    ("files", "source", "out"),
    [
        ({"scores.csv": RESULTS}, "scores.csv", ""),
        (FOLDER | {"homogeneity.csv": STUDY}, "", ""),
        (FOLDER | {"homogeneity.csv": STUDY}, "comparison.toml", ""),
        ({"comparison.toml": PROTOCOL, "results/A.csv": "value,U\n1,0.4\n"}, "", "results"),
    ],
)
def test_the_input_is_left_as_it_was(tmp_path, files, source, out):
    write(tmp_path, files)
    with pytest.raises(CommandError, match="Give --out another directory"):
        call_command(Command(), tmp_path / source, f"--out={tmp_path / out}")
    left = (each for each in tmp_path.rglob("*") if each.is_file())
    assert {p.relative_to(tmp_path).as_posix(): p.read_text("utf-8") for p in left} == files


@pytest.mark.parametrize("out", ["", "results"])
def test_a_folder_that_holds_its_output_is_evaluated_again(tmp_path, out):
    write(tmp_path, FOLDER)
    for _ in range(2):
        call_command(Command(), tmp_path, f"--out={tmp_path / out}")
    assert len((tmp_path / out / "scores.csv").read_bytes().splitlines()) == 3
