import pytest

from ptcoord.folder.reading import read_upload
from ptcoord.problems import InputError

NCB = "lablabels=A, -B\r\nmean=34.30, 32.90\r\nse=1.03,0.69\r\ndf=60,Inf\r\nunits=ng/g\r\nn=5\r\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pcb.csv", "lab;value / (ng/g);u;dof\nA;34,30;1,03;60\nB;32,90;0,69;\n"),
        (
            "pcb.csv",
            "Laboratory,MeasuredValues,StdUnc,DegreesOfFreedom\nA,34.30,1.03,60\nB,32.90,0.69,",
        ),
        ("pcb.ncb", NCB),
    ],
)
def test_a_single_table_stands_for_a_folder(name, text):
    inputs = read_upload(name, text.encode())
    (measurand,) = inputs.measurands
    assert (inputs.code, measurand.quantity, measurand.points) == ("pcb", "value", (0,))
    assert inputs.unit == ("ng/g" if "ng/g" in text else "")
    assert [f"{row.lab} {row.value} {row.u} {row.dof}" for row in inputs.results] == [
        "A 34.30 1.03 60",
        "B 32.90 0.69 None",
    ]


def test_a_label_with_a_minus_is_excluded():
    (decision,) = read_upload("pcb.ncb", NCB.encode()).decisions
    assert (decision.action, decision.lab) == ("exclude", "B")


def test_our_table_gives_its_measurands_points_and_unit():
    text = "lab,measurand,point,indication (°C),U / mK\nA,P,20,20.1,50\nA,p,10,10.1,50\nA,Q,5,5,50"
    inputs = read_upload("t.csv", text.encode())
    assert [(each.name, each.quantity, each.points) for each in inputs.measurands] == [
        ("P", "error", (10, 20)),
        ("Q", "error", (5,)),
    ]
    assert (inputs.unit, str(inputs.results[0].U)) == ("°C", "0.050")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.03,0.69", "1.03", "pcb.ncb, row 3: se lists 1 entries, but mean 2"),
        ("0.69", "0", "row 3, column se: Entry 2: .* greater than zero"),
        ("32.90", "x", "row 2, column mean: Entry 2"),
        ("se=", "sd=", "se= is missing"),
        ("-B", "a", "Duplicate"),
    ],
)
def test_a_faulty_consensus_builder_file_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        read_upload("pcb.ncb", NCB.replace(old, new).encode())


def test_a_row_that_is_not_included_is_excluded():
    text = "Include,Laboratory,MeasuredValues,StdUnc\nTRUE,A,1,1\nFALSE,B,2,1\n,C,3,1"
    inputs = read_upload("pcb.csv", text.encode())
    assert len(inputs.results) == 3
    assert [(each.action, each.lab) for each in inputs.decisions] == [("exclude", "B")]


def test_a_column_of_corrections_sets_the_quantity():
    inputs = read_upload("t.csv", b"lab,point,indication,correction,U\nA,20,20.1,-0.1,1")
    assert (inputs.measurands[0].quantity, float(inputs.results[0].value)) == ("correction", -0.1)
