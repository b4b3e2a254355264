"""A certificate's rows at the protocol's points, on the result sheet and in a folder."""

import pytest

from ptcoord.folder.reading import examine_folder
from ptcoord.problems import InputError
from ptcoord.sheets.formats.dcc import laboratory_names
from tests.sheets.dcc.made_up import (
    CELSIUS,
    KELVIN,
    certificate,
    expanded,
    expanded_list,
    figures,
    folder,
    protocol,
    quantity,
    real,
    reals,
    result,
    uploaded,
)

THERMOMETER = protocol("error", "°C", "°C", (33, 100))
MASS = quantity("mass", real("1.00000042", r"\kilogram", expanded("0.00000016")))
VOLUME = quantity("volume", real("125.2", r"\centi\metre\tothe{3}", expanded("0.1")))


def errors(where="33.010 99.980", role="standard"):
    return (
        quantity(role, reals(where, CELSIUS)),
        quantity("error", reals("0.05", KELVIN, expanded_list("0.03"))),
    )


def test_the_only_result_is_at_the_only_point():
    assert figures(uploaded(protocol(), MASS), "point", "value", "U") == "1000 1000.00042 0.00016"


@pytest.mark.parametrize("name", ["mass", "Result", "value"])
def test_an_unlabelled_value_is_not_taken_for_an_error(name):
    assert "value" not in uploaded(protocol("error"), MASS.replace("mass", name)).understood.units


def test_a_measured_value_is_an_indication_where_an_error_is_wanted():
    measured = quantity("measured", real("1000.2", r"\gram", expanded("0.1")))
    table = uploaded(protocol("error"), quantity("point", real(1, r"\kilogram")), measured)
    assert figures(table, "point", "indication", "value", "U") == "1000 1000.2 - 0.1"


def test_the_nearest_points_are_offered_and_not_taken_unasked():
    (refusal,) = uploaded(THERMOMETER, *errors()).refusals
    assert "row 2 (33.01 °C) at 33 °C, row 3 (99.98 °C) at 100 °C" in refusal.message
    table = uploaded(THERMOMETER, *errors(), points="nearest")
    assert figures(table, "point", "standard") == "33 33.01; 100 99.98"


def test_a_row_far_from_every_point_is_not_moved_to_one():
    table = uploaded(THERMOMETER, *errors("33.01 60"), points="nearest")
    assert figures(table, "point") == "33"
    assert [number for number, _ in table.understood.left_out] == [3]
    assert uploaded(protocol("error", "°C", "°C", (100,)), *errors("60"), points="nearest").refusals


def test_each_row_can_be_placed_by_hand():
    asked = uploaded(THERMOMETER, *errors("33.01 90"), points="each").questions
    assert [each.options[0].value for each in asked] == ["33 °C", "100 °C"]
    answers = {"points": "each", "point:2": "(none)", "point:3": "100 °C"}
    assert figures(uploaded(THERMOMETER, *errors("33.01 90"), **answers), "point") == "100"


def test_stated_points_move_only_on_request_and_keep_their_standard():
    stated = errors("32.85 99.85", "point")
    assert figures(uploaded(THERMOMETER, *stated), "point") == "32.85; 99.85"
    moved = uploaded(THERMOMETER, *stated, points="nearest")
    assert figures(moved, "point", "standard") == "33 32.85; 100 99.85"
    assert not uploaded(THERMOMETER, *errors("33 34", "point")).questions


def test_a_result_for_each_weight_makes_one_table():
    weights = (
        result(
            quantity("point", real(nominal, r"\gram")),
            quantity("measured", real(f"{nominal}.1", r"\gram", expanded("0.2"))),
        )
        for nominal in (500, 1000)
    )
    table = uploaded(protocol(points=(500, 1000)), *weights)
    assert figures(table, "point", "value") == "500 500.1; 1000 1000.1"


def test_a_list_of_separate_results_gives_the_one_that_fits():
    assert figures(uploaded(protocol(unit="mL"), MASS, VOLUME), "value", "U") == "125.2 0.1"
    other = MASS.replace("mass", "conventional mass")
    (question,) = uploaded(protocol(), MASS, other).questions
    assert [each.value for each in question.options] == ["1. mass", "2. conventional mass"]


def test_a_coefficient_of_the_uncertainty_is_no_value():
    typed = '<dcc:quantity refType="uncertainty-offset">'
    offset = quantity("", real(1, r"\gram")).replace("<dcc:quantity>", typed)
    assert "value" not in uploaded(protocol(), offset).understood.units


def test_the_issuing_laboratory_is_named():
    assert laboratory_names(certificate(MASS, lab="Lab  A")) == ["Lab A"]


PROBE = 'name = "Probe"\nquantity = "error"\nunit = "mK"\npoint_unit = "°C"\npoints = [33, 100]'
WEIGHT = 'name = "{}"\nquantity = "value"\nunit = "{}"\npoint_unit = "kg"\npoints = [1]'


def test_a_folder_takes_the_nearest_points_when_told_to(tmp_path):
    path = folder(tmp_path, [PROBE], certificate(*errors()))
    with pytest.raises(InputError, match=r"at 100 °C\. To take them, set .* by --read\.$"):
        examine_folder(path).checked()
    for_spreadsheets = {"header_row": 3, "units": {"B": "mK"}}
    rows = examine_folder(path, read={"points": "nearest"} | for_spreadsheets).checked().results
    assert [(r.lab, r.point, r.value, r.U) for r in rows] == [("A", 33, 50, 30), ("A", 100, 50, 30)]


def test_in_a_folder_each_table_goes_to_the_measurand_whose_unit_fits(tmp_path):
    measurands = [WEIGHT.format("Size", "mL"), WEIGHT.format("Weight", "g")]
    path = folder(tmp_path, measurands, certificate(result(MASS), result(VOLUME)))
    found = {r.measurand: float(r.value) for r in examine_folder(path).checked().results}
    assert found == {"Size": 125.2, "Weight": 1000.00042}


def test_a_folder_does_not_guess_between_two_tables_or_two_measurands(tmp_path_factory):
    twice = certificate(result(MASS, name="True"), result(MASS, name="Conventional"))
    path = folder(tmp_path_factory.mktemp("a"), [WEIGHT.format("Weight", "g")], twice)
    with pytest.raises(InputError, match="could each hold Weight"):
        examine_folder(path).checked()
    reading = examine_folder(path, read={"ignore": ["results/A.xml: 1. True"]})
    assert len(reading.checked().results) == 1
    assert "matches nothing" not in str(reading.notices)
    both = [WEIGHT.format("One", "g"), WEIGHT.format("Two", "g")]
    with pytest.raises(InputError, match="fits several measurands"):
        examine_folder(folder(tmp_path_factory.mktemp("b"), both, certificate(MASS))).checked()


def test_errors_where_the_protocol_wants_values_are_refused_in_the_certificates_terms(tmp_path):
    content = certificate(quantity("error", real(0.3, r"\gram", expanded(0.1))))
    folder(tmp_path, ['name = "M"\nquantity = "value"\nunit = "g"\npoints = [1000]'], content)
    with pytest.raises(InputError, match=r"plain value of M, .* It gives “error \[g\]”"):
        examine_folder(tmp_path).checked()


@pytest.mark.parametrize(
    ("name", "files", "expected"),
    [
        ("Mass", "", None),
        ("Mass", 'ignore = ["results/A.xml: 2. conventional mass"]', 1000.3),
        ("Conventional mass", "", 1000.6),
    ],
)
def test_mass_is_not_chosen_over_conventional_mass_unasked(tmp_path, name, files, expected):
    content = certificate(
        quantity("mass", real(1000.3, r"\gram", expanded(0.1))),
        quantity("conventional mass", real(1000.6, r"\gram", expanded(0.1))),
    )
    measurand = (
        f'name = "{name}"\nquantity = "value"\nunit = "g"\npoints = [1000]\n[files]\n{files}'
    )
    reading = examine_folder(folder(tmp_path, [measurand], content))
    if expected is None:
        assert "could each hold Mass" in reading.refusals[0].message
    else:
        assert [float(each.value) for each in reading.checked().results] == [expected]


def test_a_table_goes_to_the_longest_name_that_it_mentions(tmp_path):
    content = certificate(
        quantity("True mass", real(1000.3, r"\gram", expanded(0.1))),
        quantity("Conventional mass by OIML R 111", real(1000.6, r"\gram", expanded(0.1))),
    )
    rest = 'quantity = "value"\nunit = "g"\npoints = [1000]'
    measurands = [f'name = "{name}"\n{rest}' for name in ("Mass", "Conventional mass")]
    results = examine_folder(folder(tmp_path, measurands, content)).checked().results
    assert {each.measurand: float(each.value) for each in results} == {
        "Mass": 1000.3,
        "Conventional mass": 1000.6,
    }


def test_a_mention_of_the_measurand_does_not_choose_a_table(tmp_path):
    mass = real(1000.3, r"\gram", expanded(0.1))
    content = certificate(quantity("Mass as found", mass), quantity("As left", mass))
    folder(tmp_path, ['name = "Mass"\nquantity = "value"\nunit = "g"\npoints = [1000]'], content)
    assert "could each hold Mass" in examine_folder(tmp_path).refusals[0].message
