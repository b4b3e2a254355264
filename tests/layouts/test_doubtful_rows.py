"""Rows that are no laboratory's, lack a figure, or do not belong together. All are made up."""

import pytest

from tests.layouts.reading import notices, refusals, results, single

READINGS = "Lab,Nominal,Reference,Reading,U|A,100,{},100.35,0.05|B,100,,99.85,0.05"
MATRICES = "Lab,Replicate,{},Result|A,1,soil,10.1|A,2,sludge,{}|B,1,soil,10.2|B,2,sludge,{}"


def test_a_blank_standard_among_filled_ones_is_the_nominal_and_has_a_notice():
    reading = single(READINGS.format("100.3"))
    assert results(reading).endswith("B @100 indication=99.85 U=0.05")
    assert "Row 3 is read with the nominal point as the standard" in notices(reading)
    assert "nominal point" not in notices(single(READINGS.format("")))


def test_a_blank_standard_is_refused_where_there_is_no_nominal():
    reading = single("Lab,Reference,Reading,U|A,100.3,100.35,0.05|B,,99.85,0.05")
    assert "row 3, column standard: The standard is blank, and there is no" in refusals(reading)


def test_a_blank_value_beside_an_uncertainty_gets_advice_that_keeps_the_rest_of_its_row():
    text = "Lab,Pb,U,Cd,U|A,{},1,2,0.1"
    assert "Pb: There is an uncertainty, but no result." in refusals(single(text.format("")))
    assert "write n/a" in refusals(single(text.format("")))
    assert results(single(text.format("n/a"))) == "A Cd 2 U=0.1"


@pytest.mark.parametrize("parts", [("Matrix", 10.3, 10.1), ("Boden", 50, 51)])
def test_replicates_that_an_unused_column_tells_apart_are_asked_about(parts):
    text = MATRICES.format(*parts)
    assert f"“{parts[0]}” differs between repeats that would be averaged" in refusals(single(text))
    apart = results(single(text, **{"columns.C": "measurand"}))
    assert apart.startswith(f"A soil #1 10.1 | A sludge #2 {parts[1]}")
    assert results(single(text, ignore=parts[0])).startswith(f"A #1 10.1 | A #2 {parts[1]}")


def test_laboratories_that_measured_different_things_are_asked_about():
    text = "Lab,{},Result|A,soil,10.1|B,soil,10.2|C,sludge,50|D,sludge,51"
    assert "“Matrix” parts the results into groups" in refusals(single(text.format("Matrix")))
    assert not single(text.format("Instrument")).refusals


@pytest.mark.parametrize(
    "text",
    [
        "Lab,Replicate,Shift,Result|A,1,day,10.1|A,2,night,10.4|B,1,day,10.1|B,2,night,10.4",
        "Lab,Replicate,Vial,Result|A,1,x,10.1|A,2,y,50|B,1,z,10.2|B,2,w,10.3",
        "Lab,Replicate,Matrix,Result|A,1,soil,10.1|A,2,Soil,10.3|B,1,Boden,10.2|B,2,Boden,10.3",
    ],
)
def test_an_unused_column_that_explains_nothing_is_not_asked_about(text):
    assert len(single(text).checked().results) == 4


@pytest.mark.parametrize("label", ["All methods", "All", "ALTM", "Spike", "MRL", "Blank"])
def test_a_line_at_the_foot_of_a_round_is_asked_about(label):
    text = f"Lab,Pb|Allied Labs,1.5|{label},2.5"
    assert [each.subject for each in single(text).questions] == [label]
    assert results(single(text, ignore=label)) == "Allied Labs Pb 1.5"
    assert results(single(text, keep=label)).endswith(f"{label} Pb 2.5")


@pytest.mark.parametrize("read", [{}, {"across": "measurand"}])
@pytest.mark.parametrize("text", ["Lead,Tin,Zinc|10.1,1.1,50", "Zn,Cd,Pb|50,1.1,10.1"])
def test_measured_figures_do_not_become_laboratories(text, read):
    assert "seems to hold measured figures. Add a column headed lab" in refusals(
        single(text, **read)
    )


def test_numbers_can_still_be_codes():
    assert results(single("Code,Pb,Cd|101,1,2", across="measurand")) == "101 Pb 1 | 101 Cd 2"
    assert results(single("Code,Pb,Cd|1.1,1,2", **{"columns.A": "lab"})) == "1.1 Pb 1 | 1.1 Cd 2"


def test_the_first_of_the_laboratories_across_does_not_become_the_points():
    assert results(single("Lab G,Lab H,Lab K|10,11,12")) == "Lab G 10 | Lab H 11 | Lab K 12"
    assert "Lab A: “NaN” is not a number" in refusals(single("Lab A,Lab B,Lab C|NaN,1.1,1.2"))
    text = "NPL,PTB,NIST|10.1,10.2,10.3"
    assert "“NPL”, hold the points, or results" in refusals(single(text, across="lab"))
    answered = single(text, across="lab", **{"columns.A": "value"})
    assert results(answered) == "NPL 10.1 | PTB 10.2 | NIST 10.3"
