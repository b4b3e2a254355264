"""Columns of a wide table that may or may not hold results. All figures are made up."""

import pytest

from tests.layouts.reading import folder, notices, refusals, results, single


def protocol(*names, unit="mg/kg"):
    each = '[[measurand]]\nname = "{}"\nunit = "{}"\n'
    measurands = "".join(each.format(name, unit) for name in names)
    return f'design = "simultaneous"\n{measurands}[evaluation]\nverdict = "z"\nsigma_pt = 1\n'


def measurands(reading):
    return [each.name for each in reading.checked().measurands]


def subjects(reading):
    return [each.subject for each in reading.questions]


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        *((each, each) for each in ("Temperature", "Total", "Z", "EN", "Number", "N")),
        *((each, each) for each in ("Plate count", "Total count", "Rel. humidity", "Difference")),
        ("Temp. (°C)", "Temp."),
        *((each, each) for each in ("Temperature_C", "Sum of metals", "S/N")),
        ("T / °C", "T"),
        ("RH (%)", "RH"),
        ("P (hPa)", "P"),
    ],
)
def test_a_doubtful_column_is_asked_about_and_either_answer_settles_it(heading, name):
    text = f"Lab,Pb,Cd,{heading}|A,1.5,2.5,20"
    assert f'ignore="{name}" or keep="{name}"' in refusals(single(text))
    assert measurands(single(text, ignore=name)) == ["Pb", "Cd"]
    assert measurands(single(text, keep=name)) == ["Pb", "Cd", name]


@pytest.mark.parametrize(
    "heading", ["Ambient temperature", "Room temp", "No. of replicates", "Dilution factor", "Year"]
)
def test_a_column_that_is_plainly_no_result_is_left_out_unless_it_is_kept(heading):
    text = f"Lab,Pb,{heading}|A,1.5,20"
    assert measurands(single(text)) == ["Pb"]
    assert f"“{heading}”, is not used" in notices(single(text))
    assert measurands(single(text, keep=heading)) == ["Pb", heading]


@pytest.mark.parametrize(
    "text",
    [
        "Lab,Temperature|A,20",
        "Lab,Se,Rh,Sn,T,P|A,1,2,3,4,5",
        "Lab,Pb,U,Temperature,U|A,9,1,20,1",
        "Lab,Total hardness,Vapour pressure,Flash point (°C),P (mg/L),N|A,1.5,2,60,4,2.5",
        "Point,X,Y,W|1,10.1,10.1,10.1|2,20.2,20.2,20.2|3,30.1,30.1,30.1",
        "Point,X,Y,W|1,0.01,0.01,0.02|2,0.02,0.01,0.03|3,0.00,0.01,0.01",
    ],
)
def test_ordinary_results_are_not_asked_about(text):
    assert not single(text).refusals


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Lab,pH,Ca,Mg,Hardness|A,7,50.2,9.1,59.3|B,7,51,9.4,60.5|C,8,49,8.8,57.8",
            "sum of “Ca”, “Mg”",
        ),
        ("Lab,PAH,BaP,BaA|A,59.3,50.2,9.1|B,60.4,51,9.4|C,57.8,49,8.8", "sum of “BaP”, “BaA”"),
        ("Lab,Top,Base,Both|A,10.0,11.0,10.5|B,10.1,11.2,10.7|C,9,10,9.5", "mean of “Top”, “Base”"),
        ("Lab,Pos,Pb|A,1,5|B,2,6|C,3,5|D,4,7", "“Pos” numbers the rows"),
    ],
)
def test_the_figures_can_show_that_a_column_is_derived(text, cause):
    (only,) = single(text).refusals
    assert cause in only.message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Lab,0 °C,50 °C,Humidity|A,1,2,40", "A @0 1 | A @50 2"),
        ("Analyte,NPL,PTB,Humidity|Pb,1,2,40", "NPL Pb 1 | PTB Pb 2"),
        ("Lab,Mean,Humidity|A,1,40", "A 1"),
    ],
)
def test_a_condition_is_no_point_no_laboratory_and_not_the_only_result(text, expected):
    assert subjects(single(text)) == ["Humidity"]
    assert results(single(text, ignore="Humidity")) == expected


def test_keeping_a_column_of_totals_does_not_keep_the_row_of_totals():
    text = "Lab,Pb,Total|A,1,2|Total,1,2"
    assert subjects(single(text)) == ["column C", "Total"]
    assert subjects(single(text, keep="column C")) == ["Total"]


def test_a_protocol_decides():
    text = "Lab,Pb,Temperature,Total,Recovery,Total count|A,1,20,3,98,500"
    assert (
        results(folder(protocol("Pb", "Cd"), text.rpartition(",Rec")[0] + "|A,1,20,3")) == "A Pb 1"
    )
    names = ("Pb", "Temperature", "Total", "Recovery", "Total count")
    assert [row.measurand for row in folder(protocol(*names), text).checked().results] == [*names]
    assert subjects(folder(protocol("Pb", "Total hardness"), "Lab,Pb,Total|A,1,3")) == ["Total"]


@pytest.mark.parametrize(
    ("text", "uranium"),
    [
        ("Lab,Th,U|A,10,1", "A Th 10 | A U 1"),
        ("Lab,Pb,U|A,10,7", "A Pb 10 | A U 7"),
        ("Lab,Pb (mg/L),U (µg/L)|A,10,1", "A Pb 10 | A U 1"),
        ("Lab,Th,U,K|A,10,1,2", "A Th 10 | A U 1 | A K 2"),
        ("Lab,Cd,U (ppm),Pb|A,10,1,2", "A Cd 10 | A U 1 | A Pb 2"),
    ],
)
def test_a_u_that_could_well_be_uranium_is_asked_about(text, uranium):
    assert 'Set columns.C to "value" or "U"' in refusals(single(text))
    assert results(single(text, columns={"C": "value"})) == uranium


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("Lab,Th,U|A,10,1", {"columns.C": "U"}),
        ("Lab,Th,U (k=2)|A,10,1", {}),
        ("Lab,Th,U,k|A,10,1,2", {}),
        ("Lab,Th,U(Th)|A,10,1", {}),
        ("Lab,Th,U (%)|A,10,10", {}),
    ],
)
def test_a_u_that_is_said_to_be_an_uncertainty_is_one(text, read):
    assert results(single(text, **read)).startswith("A Th 10 U=1")


def test_a_small_u_beside_another_element_is_its_uncertainty_with_a_notice():
    reading = single("Lab,Pb,U|A,10,1")
    assert results(reading) == "A Pb 10 U=1"
    assert "If it is uranium" in notices(reading)


def test_only_a_protocol_with_uranium_leaves_u_in_doubt():
    text = "Lab,Th,U (mg/kg)|A,10,3"
    assert results(folder(protocol("Th"), text)) == "A Th 10 U=3"
    assert "head it “Uranium”" in refusals(folder(protocol("Th", "Uranium"), text))
    both = protocol("Th", "U")
    assert "the measurand “U”, or" in refusals(folder(both, text))
    assert results(folder(f'{both}[files]\ncolumns.C = "value"', text)) == "A Th 10 | A U 3"


def test_a_row_u_below_thorium_is_asked_about():
    text = "Element,Lab A|Th,10|U,3"
    assert 'Set columns.A to "measurand"' in refusals(single(text))
    assert results(single(text, columns={"A": "measurand"})) == "Lab A Th 10 | Lab A U 3"
    assert results(single(text.replace("U,", "U(Th),"))) == "Lab A Th 10 U=3"


@pytest.mark.parametrize(("answer", "expected"), [("values", "0.003"), ("protocol", "3")])
def test_a_bare_u_beside_converted_values_is_asked_about(answer, expected):
    toml, text = protocol("X", "Y", unit="K"), "Lab,X (mK),U,Y (K),U|A,10,3,1,2"
    assert "It could be in mK or in K" in refusals(folder(toml, text))
    reading = folder(f'{toml}[files]\nuncertainty_unit = "{answer}"', text)
    assert results(reading) == f"A X 0.01 U={expected} | A Y 1 U=2"


def test_a_bare_u_beside_values_in_their_measurands_units_is_not():
    toml = protocol("X", "Y", unit="K").replace('"K"', '"mK"', 1)
    assert results(folder(toml, "Lab,X (mK),U,Y (K),U|A,10,3,1,2")) == "A X 10 U=3 | A Y 1 U=2"


def test_one_u_for_results_in_several_units_needs_its_own():
    text = "Lab,Ice (mK),Tin (K),U|A,10,1,3"
    assert "give it as units.D" in refusals(single(text, keep="column D"))
    reading = single(text, keep="column D", units={"D": "mK"})
    assert results(reading) == "A Ice 10 U=3 | A Tin 1 U=0.003"
