"""A workbook with a worksheet for each measurand or laboratory. All figures are made up."""

from decimal import Decimal

import pytest

from ptcoord.folder.reading import examine_upload
from ptcoord.problems import InputError
from tests.layouts.reading import notices, refusals, results
from tests.sheets.saving import as_xlsx, zipped


def saved(**sheets):
    rows = {name: [row.split(",") for row in text.split("|")] for name, text in sheets.items()}
    return as_xlsx(rows)


def workbook(read, **sheets):
    return examine_upload("Round 7.xlsx", saved(**sheets), read=read)


METALS = {
    "Lead": "lab,value (mg/kg),U,method|A,25,1,ICP|B,24,2,AAS|Assigned value,24.5,0.4",
    "Notes": "Sent out in May",
    "Zinc": "Title|Participant,Content (g/kg),U|C,0.6,0.02|A,0.7,0.03|Assigned value,0.65,0.01",
}
ALL_METALS = "A Lead 25 U=1 | B Lead 24 U=2 | C Zinc 0.6 U=0.02 | A Zinc 0.7 U=0.03"


def test_each_worksheet_can_be_a_measurand_with_its_own_layout_and_unit():
    assert '"each measurand", "each lab" or' in refusals(workbook({}, **METALS))
    reading = workbook({"sheet": "each measurand"}, **METALS)
    inputs = reading.checked()
    assert (inputs.code, results(reading)) == ("Round 7", ALL_METALS)
    assert [inputs.units_of(each).value for each in inputs.measurands] == ["mg/kg", "g/kg"]
    assert [each.method for each in inputs.labs] == ["ICP", "AAS", ""]
    assert [line for line in notices(reading).split("\n") if "not used" in line] == [
        "The sheet “Notes” is not used here."
    ]


def test_each_worksheet_can_state_its_reference_value():
    read = {"sheet": "each measurand", "reference_row": "Assigned value"}
    measurands = workbook(read, **METALS).checked().measurands
    assert [each.evaluation["assigned_value"] for each in measurands] == [24.5, 0.65]


def test_a_worksheet_can_be_left_out():
    reading = workbook({"sheet": "each measurand", "ignore": "Zinc"}, **METALS)
    assert results(reading) == "A Lead 25 U=1 | B Lead 24 U=2"
    assert "matches nothing" not in notices(reading)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (
            "point,value (g),U (g)|1,2,0.1",
            "point,value (mg),U (mg)|1,2100,50|5,10,20",
            "A @1 2 U=0.1 | B @1 2.1 U=0.05 | B @5 0.01 U=0.02",
        ),
        ("point,value|low,1", "point,value|high,9|Low,2", "A @low 1 | B @high 9 | B @low 2"),
        ("analyte,value|Pb,1|Cd,2", "analyte,value|cd,3", "A Pb 1 | A Cd 2 | B Cd 3"),
        ("point,value", "point,value|1,2", "B @1 2"),
    ],
)
def test_each_worksheet_can_be_a_laboratory(a, b, expected):
    assert results(workbook({"sheet": "each lab"}, A=a, B=b)) == expected


@pytest.mark.parametrize(
    ("b", "cause"),
    [
        ("point,correction (V),U|1,2,1", "their quantity, error and correction"),
        ("point (mV),error (V),U|1,2,1", "the unit of their points"),
        ("point,error,U|1,2,1", "whether they state a unit"),
        ("point,error (V),U (V)|1,x,1", "sheet “B”, row 2, column value"),
    ],
)
def test_worksheets_that_cannot_be_compared_are_refused(b, cause):
    with pytest.raises(InputError, match=cause):
        workbook({"sheet": "each lab"}, A="point,error (V),U (V)|1,2,1", B=b).checked()


def test_a_unit_in_capitals_on_one_worksheet_is_not_converted():
    with pytest.raises(InputError, match="the case of their unit, mV and MV"):
        workbook({"sheet": "each lab"}, A="point,error (mV)|1,2", B="POINT,ERROR (MV)|1,2")


def test_a_folder_knows_the_worksheets_by_its_measurands():
    toml = 'code = "C"\n' + "".join(
        f'[[measurand]]\nname = "{name}"\nquantity = "value"\npoints = [0]\nunit = "mg/kg"\n'
        for name in ("Lead", "Zinc")
    )
    content = saved(lead="lab,value,U|A,25,1", Zinc="lab,value (g/kg),U (g/kg)|A,0.6,0.02")
    reading = examine_upload("c.zip", zipped({"comparison.toml": toml, "results.xlsx": content}))
    assert results(reading) == "A Lead 25 U=1 | A Zinc 600 U=20"


def at_points(names, text="lab,error,U|A,0.{},1"):
    return {name: text.format(number) for number, name in enumerate(names, 1)}


@pytest.mark.parametrize(
    ("names", "read", "expected", "unit"),
    [
        (("20 °C", "-0,5 °C"), {}, "A @20 0.1 U=1 | A @-0.5 0.2 U=1", "°C"),
        (("100 mV", "1 V"), {}, "A @100 0.1 U=1 | A @1000 0.2 U=1", "mV"),
        (("20", "50"), {"sheet": "each point"}, "A @20 0.1 U=1 | A @50 0.2 U=1", ""),
        (("Low", "High"), {"sheet": "each point"}, "A @Low 0.1 U=1 | A @High 0.2 U=1", ""),
    ],
)
def test_each_worksheet_can_be_a_point(names, read, expected, unit):
    sheets = at_points(names, "lab,value,U|A,0.{},1") | {"Notes": "Sent out in May"}
    reading = workbook(read, **sheets)
    assert results(reading) == expected
    assert reading.inputs.units_of(reading.inputs.measurands[0]).point == unit
    assert not read or '"each point"' in refusals(workbook({}, **sheets))


def test_worksheets_for_points_can_be_wide_and_state_reference_values():
    sheets = at_points(("20 °C", "50 °C"), "lab,Pb,Cd|A,{0},7|Assigned value,{0}.5,8")
    reading = workbook({"reference_row": "Assigned value"}, **sheets)
    assert reading.inputs.measurands[0].evaluation["assigned_value"] == [1.5, 2.5]
    assert [(row.measurand, row.point) for row in reading.inputs.results][1:3] == [
        ("Cd", 20),
        ("Pb", 50),
    ]


def test_readings_need_a_unit_on_a_worksheet_whose_name_is_converted():
    def sheets(unit):
        header = f"lab,indication{unit},U{unit}|"
        return {"1 kg": header.replace("(g)", "(kg)") + "A,1.1,1", "500 g": header + "A,500.1,1"}

    assert "“500 g”, row 1, column indication: The figures could be in g" in refusals(
        workbook({}, **sheets(""))
    )
    assert workbook({}, **sheets(" (g)")).checked().results[1].indication == Decimal("0.5001")
    toml = 'code = "C"\npoint_unit = "g"\nunit = "g"\n[[measurand]]\nname = "M"\n'
    toml += 'quantity = "error"\npoints = [500, 1000]'
    bare, stated = (
        examine_upload("c.zip", zipped({"comparison.toml": toml, "results.xlsx": saved(**own)}))
        for own in (sheets(""), sheets(" (g)"))
    )
    assert "“1 kg”, row 1, column indication: The figures could be in kg" in refusals(bare)
    assert [row.indication for row in stated.checked().results] == [1100, Decimal("500.1")]


def test_a_worksheet_with_several_points_is_no_point():
    sheets = at_points(("10 g", "20 g"), "lab,point,value|A,1,{}|A,2,5")
    assert "Is one of them meant, or all?" in refusals(workbook({}, **sheets))
    with pytest.raises(InputError, match="“10 g” has several points"):
        workbook({"sheet": "each point"}, **sheets)
    with pytest.raises(InputError, match="“20 g” has the same point as “10 g”"):
        workbook({"sheet": "each point"}, **at_points(sheets, "lab,point,value|L{},10,5"))


@pytest.mark.parametrize("file", ["results.xlsx", "results/A.xlsx"])
@pytest.mark.parametrize(
    ("labels", "names", "expected"),
    [
        ("", ("293.15 K", "50 °C"), "A M @20 0.1 U=1 | A M @50 0.2 U=1"),
        ('labels = ["Cool", "Warm"]', ("warm", "Cool"), "A M @Warm 0.1 U=1 | A M @Cool 0.2 U=1"),
    ],
)
def test_a_folder_places_the_worksheets_at_its_points(file, labels, names, expected):
    toml = 'code = "C"\npoint_unit = "°C"\nunit = "°C"\n[[measurand]]\nname = "M"\n'
    toml += f'quantity = "error"\npoints = [20, 50]\n{labels}'
    members = {"comparison.toml": toml, file: saved(**at_points(names))}
    assert results(examine_upload("c.zip", zipped(members))) == expected
