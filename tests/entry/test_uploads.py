"""What a laboratory's file may hold beyond the sheet's own columns."""

import pytest

from ptcoord.entry.content import content_of
from ptcoord.entry.remembered import RememberedChoices, lasting, recall, shape_of
from ptcoord.entry.tables import entry_tables
from ptcoord.entry.uploads import merged, read_upload
from ptcoord.entry.whole_files import read_whole_file
from ptcoord.evaluation.records.inputs import ComparisonInputs, Measurand
from ptcoord.sheets.grid import RawLine
from ptcoord.sheets.notices import notices


def read(text, design="simultaneous"):
    lead = Measurand(name="Lead", quantity="value", points=(1.0,))
    protocol = ComparisonInputs(code="X", unit="mg/kg", design=design, measurands=(lead,))
    target = entry_tables(content_of(protocol), protocol)["results0"]
    return target, read_upload(target, "", text)


def filled(text):
    target, table = read(text)
    return merged(target, table.checked_rows())


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("analyte,result\nLead,10.1", "10.1"),
        ("flag,value\n<,0.5", "<0.5"),
        ("censored,value\n=,0.5", "0.5"),
        ("censored,value\n<,", "<limit"),
        ("value,unit\n<500,µg/kg", "<0.500"),
        ("flag,value,unit\n>,2,g/kg", ">2000"),
    ],
)
def test_the_only_point_needs_no_column_and_a_limit_stays_one(text, value):
    assert filled(text) == ({"point": "1", "value": value},)


@pytest.mark.parametrize(
    ("text", "design", "told"),
    [
        ("flag,value\n<,0.5", "circulation", "marks a limit"),
        ("censored,value\n<,>0.5", "simultaneous", "contradicts"),
        ("point,value\n1,0.5\n,0.6", "simultaneous", "The point is missing"),
    ],
)
def test_what_cannot_be_taken_is_refused(text, design, told):
    (problem,) = read(text, design)[1].refusals
    assert told in problem.message


def test_replicates_are_kept_where_the_protocol_asks_for_none():
    rows = filled("result 1,result 2,U\n10.0,10.9,0.3")
    assert [(row["replicate"], row["value"]) for row in rows] == [("1", "10.0"), ("2", "10.9")]


def test_rows_are_not_called_unmeasured_for_want_of_a_heading():
    _, table = read("A,10.1,0.2")
    assert table.refusals and not any("not measured" in each for each in notices(table.understood))


def test_only_answers_about_the_layout_last():
    kept = {"across": "point", "units.B": "mK", "use:bath": "no", "date_order:date": "day-first"}
    passing = {
        "use:hidden rows": "no",
        "use:rows 3-4": "no",
        "sheet": "Final",
        "uncertainty_unit": "protocol",
        "run": "2",
        "points": "nearest",
    }
    assert lasting(kept | passing) == kept


def test_choices_for_a_table_without_a_header_serve_no_table_with_one():
    bare, headed = [RawLine(1, ["50", "0.1"])], [RawLine(1, ["point", "value"])]
    remembered = [RememberedChoices((), shape_of(bare, ()), {"columns.B": "U"})]
    assert recall(remembered, [RawLine(1, ["20", "0.3"])], ()) == {"columns.B": "U"}
    assert recall(remembered, headed, (1,)) == {}


@pytest.mark.parametrize(
    ("spelling", "asked"), [("Leed", ["Lead"]), ("Pb", ["Lead", "Zinc", "Copper"])]
)
def test_a_misspelt_measurand_is_asked_about_only_where_it_may_belong(spelling, asked):
    names = ("Lead", "Zinc", "Copper")
    measurands = tuple(Measurand(name=name, quantity="value", points=(1.0,)) for name in names)
    protocol = ComparisonInputs(code="X", design="simultaneous", measurands=measurands)
    text = f"measurand,value\n{spelling},1.5\nZinc,2.5\nCopper,3.5"
    tables = {t.title: read for t, read in read_whole_file(protocol, "a.csv", text.encode()).tables}
    assert [name for name in names if tables[name].questions] == asked
    for name, line in zip(names, (2, 3, 4), strict=True):
        assert name in asked or [row.number for row in tables[name].rows] == [line]
