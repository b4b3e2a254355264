"""Tables with several results in a row."""

import pytest

from ptcoord.problems import InputError
from ptcoord.sheets import limits
from tests.layouts.reading import folder, notices, refusals, results, single

METALS = "".join(
    f'[[measurand]]\nname = "{name}"\nquantity = "value"\npoints = [0]\nunit = "mg/kg"\n'
    for name in ("Lead", "Zinc")
)
ROUND = f'design = "simultaneous"\n{METALS}[evaluation]\nverdict = "z"\nsigma_pt = 1'
PROBE = """point_unit = "°C"\nunit = "°C"
[[measurand]]\nname = "Probe"\nquantity = "error"\npoints = [0, 50]\n"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Lab,Na,K,N,S,pH|A,1,2,3,4,5", "A Na 1 | A K 2 | A N 3 | A S 4 | A pH 5"),
        ("Lab,Concentration,Density|A,1,2", "A Concentration 1 | A Density 2"),
        ("Lab,Pb,Cd,U(Pb),Cd_U|A,1,22,0.1,2", "A Pb 1 U=0.1 | A Cd 22 U=2"),
        ("Lab,Result (Pb),Result (Cd)|A,1,2", "A Pb 1 | A Cd 2"),
        (",U,,K,|lab,value,U,value,U|A,1,0.1,2,0.2", "A U 1 U=0.1 | A K 2 U=0.2"),
        ("Lab,Pb,Cd,U (%)|A,1,22,10", "A Pb 1 U=0.1 | A Cd 22 U=2.2"),
        ("lab,Pb,U (k=2),Cd,U (k=1)|A,9,5,2,1", "A Pb 9 U=5 k=2 | A Cd 2 U=1 k=1"),
        ("lab,Pb,u,Cd,U|A,9,5,2,1", "A Pb 9 u=5 | A Cd 2 U=1"),
        ("lab,Fat (%),U (%),Ash (g/kg),U (%)|A,10,2,20,5", "A Fat 10 U=2 | A Ash 20 U=1"),
        ("No.,Lab,Bottle,Pb,z,Cd,z,Remarks|1,A,17,1,0.1,2,0.2,late", "A Pb 1 | A Cd 2"),
        ("Lab,<,Pb,<,Cd|A,,1,<,2|B,<,1,,n/a", "A Pb 1 | A Cd <2 | B Pb <1"),
        ("Lab,Pb 1,Pb 2,Cd 1,Cd 2|A,50,51,7,8", "A Pb #1 50 | A Pb #2 51 | A Cd #1 7 | A Cd #2 8"),
        ("Lab,Pb,,Cd,|A,50,51,7,8", "A Pb #1 50 | A Pb #2 51 | A Cd #1 7 | A Cd #2 8"),
        ("Lab,Result,,U|,1,2,|A,10,11,3", "A #1 10 U=3 | A #2 11 U=3"),
        ("lab,rep 1,rep 2,mean|A,0.1,-0.3,-0.1", "A #1 0.1 | A #2 -0.3"),
        (",Pb,,Cd,|lab,mean,n,mean,n|A,1,3,2,3", "A Pb 1 | A Cd 2"),
        ("Lab,Sample A,Sample B|A,1,2", "A @Sample A 1 | A @Sample B 2"),
        ("Lab,Run 1,Run 2,U|A,1,2,3", "A run=Run 1 1 U=3 | A run=Run 2 2 U=3"),
        (",1 kg,,2 g,|Lab,Deviation,U,Deviation,U|A,1,2,3,4", "A @1 kg 1 U=2 | A @2 g 3 U=4"),
        ("NPL,PTB,point|1,2,7", "NPL @7 1 | PTB @7 2"),
        ("Order,Batch,Lab,Pb,Cd|1043,8,A,1,2", "A Pb 1 | A Cd 2"),
        ("Analyte,1,2|Pb,1,1.1", "1 Pb 1 | 2 Pb 1.1"),
        ("Analyte,Assigned value,Lab 1,Lab 2|Pb,9,1,2", "Lab 1 Pb 1 | Lab 2 Pb 2"),
        ("Lab,A,B|Value,1,2|U,0.1,0.2|k,2,1", "A 1 U=0.1 k=2 | B 2 U=0.2 k=1"),
        ("lab,quantity,0,50|A,error,1,2|,U,3,4", "A @0 1 U=3 | A @50 2 U=4"),
        ("Analyte,Lab A|Pb,1|U,0.1|Cd,3|U,0.3", "Lab A Pb 1 U=0.1 | Lab A Cd 3 U=0.3"),
        ("Lab,Pb,Cd|A,1,2|Assigned value,3,4|u(xpt),5,6", "A Pb 1 | A Cd 2"),
        ("Lead,|lab,value|A,1|,|Zinc,|lab,value|A,2", "A Lead 1 | A Zinc 2"),
    ],
)
def test_a_wide_table_is_read(text, expected):
    assert results(single(text)) == expected


@pytest.mark.parametrize(
    ("text", "key", "answer", "expected"),
    [
        ("Lab,1,2|A,10,11", "across", "replicates", "A #1 10 | A #2 11"),
        ("Lab,1,2|A,10,11", "across", "point", "A @1 10 | A @2 11"),
        ("Name,X,Y|Z,1,2", "across", "measurand", "Z X 1 | Z Y 2"),
        ("Name,X,Y|Z,1,2", "across", "lab", "X Z 1 | Y Z 2"),
        ("Lab,Pb,Th,U|A,1,2,3", "keep", "column D", "A Pb 1 U=3 | A Th 2 U=3"),
        ("Lab,Pb,Th,U|A,1,2,3", "columns.D", "value", "A Pb 1 | A Th 2 | A U 3"),
        ("lab,point,value|A,1,5|,2,6", "fill_down", "yes", "A @1 5 | A @2 6"),
        ("Lab,f,5 V,9 V|A,50,3,4", "columns.B", "run", "A @5 run=50 3 | A @9 run=50 4"),
    ],
)
def test_what_the_header_leaves_open_is_asked_and_a_key_settles_it(text, key, answer, expected):
    assert single(text).questions
    assert results(single(text, **{key: answer})) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Lab,Pb,Cd|A,1,x2|B,1,2", "row 2, column value: Cd: “x2” is not a number"),
        ("Lab,Pb,U,Cd,U|A,1,1,2,", "row 2, column U: Cd: The uncertainty is missing"),
        ("Lab,Pb,U,Cd,U|A,,1,2,1", "row 2, column value: Pb: "),
        ("lab,value,value,Pb,Cd|A,1,2,3,4", "does not show which results"),
        ("Lab,Pb,Pb|A,1,2", "“Pb” appears twice, at B and C"),
        (",,Pb,,,Cd|lab,value,U,k,value,U|A,1,1,2,2,1", "does not show which results"),
        (",Pb,,Cd,,|lab,value,U,value,U,k|A,1,1,2,1,3", "“k” hold for every result"),
        ("lab,Pb,Cd|A,1,2|Mean,1,2|SD,1,1", "“Mean” looks like a summary"),
        ("point,A,B,Total|1,1,2,3", "“Total” looks like a summary"),
        ("Lab,A,B|Value,1,2|U,1,1|Spread,3,4", "The row “Spread” holds figures"),
    ],
)
def test_a_fault_is_refused_with_its_place(text, cause):
    assert cause in refusals(single(text))


def test_a_result_that_is_left_out_takes_its_uncertainty_along():
    reading = single("Lab,Lead,U,Zinc,U|A,1,0.1,2,0.2", ignore=["Lead"])
    assert results(reading) == "A Zinc 2 U=0.2"
    assert "Column C, “U”, is not used." in notices(reading)


def test_each_measurand_keeps_its_unit_or_lack_of_one():
    inputs = single("Lab,Pb (µg/L),pH,Turbidity|Unit,,,NTU|A,1,7,3").checked()
    assert [inputs.units_of(each).value for each in inputs.measurands] == ["µg/L", "", "NTU"]


def test_a_folder_converts_each_group_to_its_measurands_unit():
    reading = folder(ROUND, "lab,Lead (µg/kg),U (µg/kg),Zinc (g/kg),U (mg/kg)|A,2500,100,0.6,20")
    assert results(reading) == "A Lead 2.5 U=0.1 | A Zinc 600 U=20"
    assert "Row 2 is converted from µg/kg to mg/kg (Lead only)." in notices(reading)


def test_a_folder_knows_its_own_names_in_a_header():
    assert results(folder(ROUND, ",X,Y|Lead,1,2", labs="lab|X|Y")) == "X Lead 1 | Y Lead 2"
    assert results(folder(ROUND, "Name,Lead,Zinc|X,1,2")) == "X Lead 1 | X Zinc 2"
    assert "Unknown measurand “Zink”" in refusals(folder(ROUND, "lab,Lead,Zink|X,1,2"))


def test_points_across_are_converted():
    reading = folder(PROBE, "lab,273.15 K,U,323.15 K,U|A,0.1,1,0.2,2")
    assert results(reading) == "A Probe @0 0.1 U=1 | A Probe @50 0.2 U=2"


def test_errors_that_look_like_indications_are_asked_about():
    text = "lab,0,50,U|A,0.02,50.03,1"
    assert 'Set cells to "value" or "indication"' in refusals(folder(PROBE, text))
    settled = folder(f'{PROBE}[files]\ncells = "indication"', text)
    assert results(settled).endswith("A Probe @50 indication=50.03 U=1")


def test_a_wide_table_of_items_is_a_study():
    study = single("item,Pb 1,Pb 2,Cd 1,Cd 2|7,50,51,7,8").checked().homogeneity
    assert [(each.item, each.measurand, each.replicate, each.value) for each in study][1:3] == [
        ("7", "Pb", 2, 51),
        ("7", "Cd", 1, 7),
    ]


def test_the_limit_on_rows_counts_results(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 4)
    assert len(single("lab,Pb,Cd|A,1,2|B,1,2|C,,").checked().results) == 4
    with pytest.raises(InputError, match="limit of 4 rows"):
        single("lab,Pb,Cd|A,1,2|B,1,2|C,1,")
