"""A laboratory's own wide table, which often has no column that names it."""

import pytest

from ptcoord.entry.content import content_of
from ptcoord.entry.tables import entry_tables
from ptcoord.entry.uploads import read_upload
from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.sheets.notices import notices

NAMES = ("Probe", "Spare")
PROTOCOL = ComparisonInputs(
    code="C",
    point_unit="°C",
    unit="°C",
    measurands=tuple(Measurand(name=name, quantity="error", points=(0, 50)) for name in NAMES),
)


def read(text, **answers):
    target = entry_tables(content_of(PROTOCOL), PROTOCOL)["results0"]
    text, answers = text.replace("|", "\n"), {"holds": "yes", **answers}
    return read_upload(target, "t.csv", text, others=NAMES, answers=answers)


@pytest.mark.parametrize(
    "text",
    [
        "0 °C,,50 °C,|error,U,error,U|0.3,0.05,0.4,0.06",
        "0 °C,U,50 °C,U|0.3,0.05,0.4,0.06",
        "Point,0,50|Error,0.3,0.4|U,0.05,0.06",
        "Bath,Spare,U,Probe,U|0,0.1,0.2,0.3,0.05|50,x,0.2,0.4,0.06",
    ],
)
def test_a_laboratorys_wide_table_fills_its_sheet(text):
    rows = [row.values for row in read(text).checked_rows()]
    figures = [[str(row[name]) for name in ("point", "value", "U")] for row in rows]
    assert figures == [["0", "0.3", "0.05"], ["50", "0.4", "0.06"]]


def test_only_another_measurands_part_of_a_row_is_left_out():
    told = list(notices(read("Bath,Spare,Probe|50,0.1,0.2").understood))
    assert "Row 2 is left out, as another measurand's (Spare only)." in told
    assert "Column A is read as the points." in told


def test_a_column_that_counts_repeats_is_never_taken_for_the_points():
    assert read("Replicate no.,Probe,Spare|1,0.1,0.2|2,0.1,0.2").refusals


def test_a_unit_in_capitals_is_not_taken_for_millions():
    text = "POINT,ERROR (MK),U (MK)|50,12.5,2"
    assert "MK could be mK" in read(text).refusals[0].message
    assert "Is MK meant as mK?" in read(text.title().replace("Mk", "MK")).refusals[0].message
    (row,) = read(text, **{"units.B": "mK", "units.C": "mK"}).checked_rows()
    assert str(row.values["value"]) == "0.0125"
