"""A remembered choice gives way to what the new file shows. All figures are made up."""

import datetime as dt

import pytest

from ptcoord.entry.remembered import RememberedChoices, shape_of, workbook_of
from ptcoord.entry.whole_files import read_whole_file
from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.sheets.grid import RawLine
from tests.sheets.saving import as_xlsx

HEADER = ["point", "value", "U (g)", "date"]
SHAPE = shape_of([RawLine(1, HEADER)], (1,))
MASS = Measurand(name="Mass", quantity="value", points=(1.0, 2.0))
PROTOCOL = ComparisonInputs(code="X", unit="g", measurands=(MASS,))


def read(choices, *rows):
    content = "\n".join([";".join(HEADER), *rows]).encode()
    earlier = [RememberedChoices((1,), SHAPE, choices)]
    return read_whole_file(PROTOCOL, "a.csv", content, earlier=earlier)


@pytest.mark.parametrize("key", ["decimal_mark", "decimal_mark:value"])
@pytest.mark.parametrize(
    ("mark", "cells", "value", "is_overruled"),
    [
        (",", "1,234;2", "1.234", False),
        (".", "1,234;2", "1234", False),
        (".", "1,234;0.5", "1234", False),
        (",", "1.234;0.5", "1.234", True),
        (",", "1.234;2", "1.234", True),
        (",", "1,234;0.5", "None", True),  # it is asked again
        (",", "1,234;0.5 g", "None", True),
        (".", "1,234;0,5", "1.234", True),
    ],
)
def test_a_decimal_mark_settles_only_what_the_file_leaves_open(
    key, mark, cells, value, is_overruled
):
    file = read({key: mark}, f"1;{cells}")
    assert str(file.rows[0].values.get("value")) == value
    assert bool(file.recalled.overruled) == is_overruled != file.is_remembered


def test_an_order_of_dates_gives_way_to_a_date_that_shows_the_other():
    choice, first = {"date_order": "month-first"}, "1;5;1;04/02/2026"
    assert read(choice, first).rows[0].values["date"] == dt.date(2026, 4, 2)
    file = read(choice, first, "2;5;1;13/02/2026")
    assert file.rows[0].values["date"] == dt.date(2026, 2, 4) and file.recalled.overruled == choice


@pytest.mark.parametrize(
    ("rows", "value"),
    [
        (["1;500;1"], 0.5),
        ([";g;g", "1;500;1"], 500),
        ([";(g)", "1;500;1"], 500),
        (["1;500 g;1"], 500),
    ],
)
def test_a_unit_gives_way_to_one_that_the_file_now_states(rows, value):
    assert read({"units.B": "mg"}, *rows).rows[0].values["value"] == value


def test_a_heading_that_was_corrected_before_is_no_news():
    file = read({"units.C": "mg"}, "1;5 g;n/a", "2;5 g;500")
    assert file.rows[1].values["U"] == 0.5 and not file.recalled.overruled


def test_a_worksheet_is_chosen_again_only_among_the_same_ones_and_with_its_header():
    earlier = [
        RememberedChoices((1,), SHAPE, {"sheet": "June"}, workbook_of(["May", "June"], "Mass"))
    ]
    may, june = ([HEADER, [1, value, 1]] for value in (5, 6))

    def book(**sheets):
        return read_whole_file(PROTOCOL, "a.xlsx", as_xlsx(sheets), earlier=earlier)

    same = book(May=may, June=june)
    assert same.rows[0].values["value"] == 6 and not same.questions
    assert book(May=may, June=june, July=june).questions
    assert book(May=may, June=[["Nothing was measured"]]).rows[0].values["value"] == 5
