"""Tables as several fields write them, which are easily misread. All figures are made up."""

import pytest

from ptcoord.folder.reading import examine_upload
from tests.layouts.reading import folder, refusals, results, single

VOLTS = 'unit = "V"\npoint_unit = "V"\n[[measurand]]\nname = "M"\nquantity = "value"\npoints = [5]'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lab,AFB1,AFB2,AFG1,AFG2|A,20,21,22,23", "A AFB1 20 | A AFB2 21 | A AFG1 22 | A AFG2 23"),
        ("NMI,m / mg,u(m) / mg,D_i / mg|A,0.12,0.05,0.01", "A m 0.12 u=0.05"),
        ("Labor;Blei;U;z-Wert;Methode|A;0,25;0,03;0,2;ICP", "A Blei 0.25 U=0.03"),
        ("lab,Round,Pb,x_pt,Lower limit,Sample mass (g)|A,7,25,24,21,1", "A Pb 25"),
        ("lab,Nuclide,value|A,Cs-134,<MDA|A,Cs-137,3", "A Cs-134 <LOD | A Cs-137 3"),
        (",,Pb,,,Cd,|lab,x,U,k,x,U,k|A,25,1,2,6,3,2", "A Pb 25 U=1 k=2 | A Cd 6 U=3 k=2"),
        ("lab,Nuclide,Activity (Bq/kg),Rel. bias (%)|A,Co-60,9,1", "A Co-60 9"),
        ("lab,Pb,U,x_pt,u(x_pt)|A,25,1,24,0.2", "A Pb 25 U=1"),
        ("lab,Pb,Cd|A,1,not tested|B,Not reported,2", "A Pb 1 | B Cd 2"),
        ("Loop 1|lab,value|A,1|Loop 2|lab,value|B,2", "A 1 | B 2"),
        ("PTB|point,value|5,1|NPL|point,value|5,2", "PTB @5 1 | NPL @5 2"),
    ],
)
def test_a_table_is_read_as_its_field_means_it(text, expected):
    assert results(single(text)) == expected


@pytest.mark.parametrize("label", ["Number of results", "Horwitz", "Outliers", "Reproducibility R"])
def test_a_statistic_below_the_results_is_no_laboratory(label):
    assert f"“{label}” looks like a summary" in refusals(single(f"lab,Fat|A,12|{label},3"))


@pytest.mark.parametrize(
    ("steps", "count"), [((9, 10, 11, 10, 9, 10), 4), ((1, -2, 0, 2, -1, 1), 2)]
)
def test_two_samples_that_lie_close_together_are_no_replicates(steps, count):
    rows = (f"L{i},{100 + i},{100 + i + s},{200 - i},{200 - i + s}" for i, s in enumerate(steps))
    reading = single("|".join(["lab,Pb A,Pb B,Cd A,Cd B", *rows]))
    assert len(reading.checked().measurands) == count


def test_a_column_with_no_uncertainty_is_asked_about_once():
    text = "lab,Diameter,U,Temperature (°C)|A,50,1,20|B,51,2,21"
    (only,) = single(text).refusals
    assert "“Temperature” has no uncertainty" in only.message
    assert results(single(text, ignore="Temperature")) == "A Diameter 50 U=1 | B Diameter 51 U=2"


def test_uranium_among_the_elements_is_pointed_out():
    text = "lab,Th,U,V|A,1,2,3"
    assert "“U” uranium, or an expanded uncertainty? Set columns.C" in refusals(single(text))
    assert results(single(text, columns={"C": "value"})) == "A Th 1 | A U 2 | A V 3"


@pytest.mark.parametrize("cell", ["NaN", "#N/A", "#REF!"])
def test_a_failed_number_names_no_point(cell):
    assert "row 2, column point" in refusals(single(f"lab,point,value|A,{cell},1|B,0,2"))


def test_rows_that_differ_in_an_unused_column_are_not_just_called_repeats():
    told = refusals(single("lab,point,Direction,value|A,5,up,1|A,5,down,2"))
    assert "(“Direction”), they may be no repeats" in told


@pytest.mark.parametrize("title", ["Unit,mV", "Measurand:,M,,,Date:,May"])
def test_a_remark_above_a_whole_header_stays_a_title(title):
    assert results(folder(VOLTS, f"{title}|lab,point,value,U|A,5,1,2")) == "A M @5 1 U=2"


def test_a_measurands_only_point_needs_no_column():
    assert results(folder(VOLTS, "lab,value,U|A,1,2")) == "A M @5 1 U=2"
    assert results(folder(VOLTS, "lab,Set point,value,U|A,7,1,2")) == "A M @7 1 U=2"
    assert "“point” is missing" in refusals(folder(VOLTS.replace("5", "5, 7"), "lab,value,U|A,1,2"))


@pytest.mark.parametrize(
    "data", ["lablabels=A, -B\nmean=1, 2\nse=0.1,0.2\ndf=", "A,1,0.1,Inf\n-B,2,0.2,Inf"]
)
def test_a_consensus_builder_file_has_keys_beside_its_lists_or_rows(data):
    text = f"NICOB version=1.4\n{data}\nunits=mg/kg\ncoverage=0.95\nDoE=FALSE\n"
    reading = examine_upload("consensus.ncb", text.encode())
    assert (results(reading), reading.inputs.unit) == ("A 1 u=0.1 | B 2 u=0.2", "mg/kg")
    assert [(each.action, each.lab) for each in reading.inputs.decisions] == [("exclude", "B")]
