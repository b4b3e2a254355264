"""Ordinary tables that resemble doubtful ones, and must raise no question. All are made up."""

import random

import pytest

from ptcoord.folder.reading import read_folder
from ptcoord.folder.writing import write_folder
from tests.layouts.reading import folder, refusals, results, single

PROTOCOL = '[[measurand]]\nname = "M"\nquantity = "value"\npoints = [0]\n'


def with_operators(rng):
    has_u = rng.random() < 0.5
    rows = (
        f"L{lab},{run},100,{rng.gauss(0, 0.01):.2f},{name}" + ",0.05" * has_u
        for lab in range(rng.randint(2, 4))
        for run, name in enumerate(("Ann", "Bob"), 1)
    )
    return ["lab,run,point,error,Operator" + ",U" * has_u, *rows]


def with_remarks(rng):
    biases = [rng.gauss(0, 0.02) for _ in range(rng.randint(3, 6))]
    rows = (
        f"L{lab},{run},100,{rng.gauss(bias, 0.003):.3f},0.05,"
        + ("repeat" if lab == 0 and run > 2 else f"method {lab}")
        for lab, bias in enumerate(biases)
        for run in (1, 2, 3, 4)
    )
    return ["lab,run,point,error,U,Remarks", *rows]


def with_laboratories_across(rng):
    numbered = [f"Lab {number}" for number in range(1, 21)]
    names = rng.choice([numbered, [f"NM{letter}X" for letter in "ABCDEFGHIJKLMNOPQRST"]])
    level, scatter = rng.choice([(10, 0.3), (0, 2)])
    rows = (
        ",".join((analyte, *(f"{rng.gauss(level, scatter):.1f}" for _ in names)))
        for analyte in ("Lead", "Zinc", "Tin")
    )
    return [",".join(("Analyte", *names)), *rows]


@pytest.mark.parametrize("lines", [with_operators, with_remarks, with_laboratories_across])
def test_random_figures_raise_no_question(lines):
    rng = random.Random(1)
    for _ in range(30):
        text = "|".join(lines(rng))
        assert not refusals(single(text)), text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lab,value [-],U [-]|A,7,1", "A 7 U=1"),
        ("lab,value,U (k=2) [-]|A,7,1", "A 7 U=1 k=2"),
        ("lab,value,U,u (-)|A,7,3,1", "A 7 U=3 u=1"),
        ("lab,value,U,2u|A,7,1,3", "A 7 U=1"),
        ("lab,value,u (combined)|A,7,1", "A 7 u=1"),
        ("lab,Veff,Ieff|A,230,1", "A Veff 230 | A Ieff 1"),
        ("lab,veff (V),U (V)|A,7,1", "A veff 7 U=1"),
        ("lab,value,U,Veff (V)|A,7,1,2", "A 7 U=1"),
        ("lab,value,U,dof eff|A,7,1,12|B,8,1,large", "A 7 U=1 | B 8 U=1"),
        ("lab,value,U,νeff|A,7,1,>100", "A 7 U=1"),
        ("lab,value,U,veff|A,7,1,12|B,8,1,∞", "A 7 U=1 dof=12 | B 8 U=1"),
        (
            "lab,Nominal voltage,Level,value|A,230,1,7|A,240,2,8|B,230,1,9",
            "A @1 7 | A @2 8 | B @1 9",
        ),
        ("lab,value,U|A,7,1|ALL,8,1|MRL,9,1", "A 7 U=1 | ALL 8 U=1 | MRL 9 U=1"),
        ("Lab,Ra-226,U|A,5,0.25", "A Ra-226 5 U=0.25"),
        ("Lab,Ra (µm),U (µm)|A,1,0.5", "A Ra 1 U=0.5"),
        ("Lab,W (g),U (mg)|A,100,20", "A W 100 U=0.02"),
        ("Mass,Lab A,Lab B|0.5,0.501,0.502", "Lab A @0.5 0.501 | Lab B @0.5 0.502"),
        ("Lab,Rm (MPa),Z (%)|A,513,59", "A Rm 513 | A Z 59"),
        ("Analyte,SE,NO,DE|Pb,1.3,1.2,1.1", "SE Pb 1.3 | NO Pb 1.2 | DE Pb 1.1"),
        ("lab,measurand,value,U|A,Np-237,8,5 %", "A Np-237 8 U=0.4"),
    ],
)
def test_a_table_that_only_resembles_a_doubtful_one_is_read(text, expected):
    assert results(single(text)) == expected


@pytest.mark.parametrize(
    "remark", ["exp", "+-", "mg O2/L", "counts", "D", "″", "–", "%rh", "% m/m"]
)
def test_a_unit_or_a_harmless_remark_on_u_is_read(remark):
    assert results(single(f"lab,value,U ({remark})|A,7,1")) == "A 7 U=1"


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("lab,value,U (+),U (-)|A,7,1,2", "“U (-)” is one side"),
        ("lab,value,U (std)|A,7,1", "is no known unit"),
        ("lab,value,D,U (D)|A,7,0.1,1", "is no known unit"),
        ("lab,value,U|A,7,1|ALL,8,", "looks like a summary"),
        ("Pilot,Lab A,Lab B|0.503,0.501,0.502", "hold the points, or results"),
        ("lab,Attenuation (Np),U|A,8,5 %", "logarithm"),
    ],
)
def test_its_doubtful_neighbour_is_still_refused(text, doubt):
    assert doubt in refusals(single(text))


def test_a_row_with_an_uncertainty_can_still_be_left_out():
    assert results(single("lab,value,U|A,7,1|Spike,8,1", ignore="Spike")) == "A 7 U=1"


def test_a_nominal_condition_is_no_point():
    reading = folder(PROTOCOL, "lab,value,U,Nominal temperature|A,5,1,20|B,6,1,23")
    assert [row.point for row in reading.checked().results] == [0, 0]


def test_conditions_named_like_the_sides_of_an_uncertainty_survive_an_export(tmp_path):
    toml = PROTOCOL + "".join(f'[[condition]]\nname = "U{sign}"\nunit = "V"\n' for sign in "+-")
    inputs = folder(toml, "lab,value,U,U+ (V),U-|A,5,1,15,-12").checked()
    assert inputs.results[0].conditions == {"U+": 15, "U-": -12}
    write_folder(inputs, tmp_path)
    assert read_folder(tmp_path).results == inputs.results
