"""A laboratory's workbook with a worksheet for each point. All figures are made up."""

from decimal import Decimal

import pytest

from ptcoord.entry.checking import check
from ptcoord.entry.content import content_of
from ptcoord.entry.tables import entry_tables, with_rows
from ptcoord.entry.uploads import merged, read_upload
from ptcoord.entry.whole_files import read_whole_file
from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.problems import InputError
from ptcoord.sheets.notices import notices
from tests.layouts.test_worksheets import saved

PROBE = Measurand(name="Probe", quantity="error", points=(20.0, 50.0))
PROTOCOL = ComparisonInputs(code="C", point_unit="°C", unit="°C", measurands=(PROBE,))
TARGET = entry_tables(content_of(PROTOCOL), PROTOCOL)["results0"]


def read(sheets, **answers):
    return read_upload(TARGET, "w.xlsx", saved(**sheets), answers=answers)


def figures(table):
    return [(float(row.values["point"]), row.values["value"]) for row in table.checked_rows()]


def test_worksheets_named_after_points_fill_one_table():
    sheets = {"293.15 K": "error,U|0.1,1", "Notes": "Sent in May", "50 °C": "error,U|0.2,1"}
    table = read(sheets)
    assert figures(table) == [(20, Decimal("0.1")), (50, Decimal("0.2"))]
    assert "The sheet “Notes” is not used here." in notices(table.understood)
    assert read_whole_file(PROTOCOL, "w.xlsx", saved(**sheets)).can_fill


def test_numbered_worksheets_are_points_only_if_the_user_says_so():
    sheets = {"20": "error,U|0.1,1", "50": "error,U|0.2,1"}
    assert "each point" in [each.value for each in read(sheets).questions[0].options]
    assert figures(read(sheets, sheet="each point"))[1] == (50, Decimal("0.2"))


def test_a_fault_names_its_worksheet():
    (problem,) = read({"20 °C": "error,U|0.1,1", "50 °C": "error,U|0.2,x"}).problems
    assert problem.message.startswith("50 °C: ")


def test_worksheets_with_different_headers_are_read_one_at_a_time():
    sheets = {"20 °C": "error,U|0.1,1", "50 °C": "U,error (mK)|1000 mK,200"}
    assert read(sheets).questions[0].key == "sheet"
    assert figures(read(sheets, sheet="50 °C")) == [(50, Decimal("0.2"))]
    with pytest.raises(InputError, match="cannot be read in the same way"):
        read(sheets, sheet="each point")


@pytest.mark.parametrize(("standard", "warned"), [("20.3", ["Probe at 50 °C"]), ("", [])])
def test_a_blank_standard_among_filled_ones_is_told_on_upload_and_before_submitting(
    standard, warned
):
    text = f"point,standard,indication,U\n20,{standard},20.35,0.05\n50,,49.85,0.05"
    table = read_upload(TARGET, "t.csv", text)
    assert sum("nominal point" in each for each in notices(table.understood)) == len(warned)
    content = with_rows(content_of(PROTOCOL), TARGET.key, merged(TARGET, table.checked_rows()))
    checked = check(content, PROTOCOL, {"lab": "A", "loop": "", "run": ""})
    assert [each.where for each in checked.warnings] == warned
    assert [(each.row, each.column) for each in checked.doubts] == [(2, "standard")] * len(warned)
    assert not checked.refusals
