"""A complex quantity gives a table for each of its two parts."""

import pytest

from ptcoord.folder.reading import read_folder
from ptcoord.problems import InputError
from tests.sheets.dcc.forms import (
    RAD,
    G,
    cartesian,
    complex_list,
    listed_region,
    polar,
    real,
    region,
    relative,
)
from tests.sheets.dcc.made_up import (
    certificate,
    expanded,
    figures,
    folder,
    listing,
    protocol,
    quantity,
    reals,
    result,
    si,
    uploaded,
)
from tests.sheets.dcc.made_up import real as plain

POINTS = quantity("point", reals("1 2", r"\giga\hertz"))
AT_POINTS = protocol(point_unit="GHz", points=(1, 2))
NUMBERS = (cartesian(10, 1), cartesian(20, 2))


def with_u(number, a, b, unit=G):
    return number(a, b, region("ellipsoidalRegion", (a / 100, G), (b / 100, unit)))


def sheets(table):
    (question,) = (each for each in table.questions if each.key == "sheet")
    return [option.value for option in question.options]


def test_the_site_asks_which_part_is_meant():
    content = POINTS, quantity("S21", si("list", si("complexList", *NUMBERS)))
    named = ["1. Results / real part", "2. Results / imaginary part"]
    assert sheets(uploaded(AT_POINTS, POINTS, content[1].replace("S21", "Measured value"))) == named
    table = uploaded(AT_POINTS, *content, sheet=named[1])
    assert figures(table, "point", "value") == "1 1; 2 2"
    assert "“S21” is complex, and its imaginary part is read." in table.understood.remarks


def test_a_list_for_each_frequency_makes_one_table_for_each_part():
    lists = (
        listing(
            quantity("point", plain(f, r"\giga\hertz")), quantity("S21", with_u(polar, a, b, RAD))
        )
        for f, a, b in ((1, 10, 3), (2, 20, 4))
    )
    content = result().replace("<dcc:list></dcc:list>", "".join(lists))
    assert figures(uploaded(AT_POINTS, content), "point", "value", "u") == "1 10 0.1; 2 20 0.2"
    angles = protocol(unit="mrad", point_unit="GHz", points=(1, 2))
    assert figures(uploaded(angles, content), "point", "value", "u") == "1 3000 30; 2 4000 40"


def test_in_a_folder_each_part_goes_to_the_measurand_of_its_name(tmp_path):
    numbers = si("list", si("complexList", with_u(cartesian, 10, 1), with_u(cartesian, 20, 2)))
    content = certificate(result(POINTS, quantity("S21", numbers), name="S21"))
    rest = 'quantity = "value"\nunit = "g"\npoint_unit = "GHz"\npoints = [1, 2]'
    names = ("S21 imaginary part", "S21 real part")
    inputs = read_folder(folder(tmp_path, [f'name = "{n}"\n{rest}' for n in names], content))
    assert {(each.measurand, each.point): float(each.value) for each in inputs.results} == {
        (names[0], 1): 1,
        (names[0], 2): 2,
        (names[1], 1): 10,
        (names[1], 2): 20,
    }


def test_a_real_result_beside_a_complex_one_is_offered_once():
    content = quantity("S21", with_u(cartesian, 10, 1)), quantity("Loss", plain(9, G, expanded(1)))
    assert sheets(uploaded(protocol(), *content)) == [
        "1. Results",
        "2. S21 / real part",
        "3. S21 / imaginary part",
    ]


def test_a_matrix_whose_order_cannot_be_told_is_not_read():
    matrix = listed_region("ellipsoidalRegion", (0.1, G), (0.2, G), (0.3, G), (0.4, G))
    content = POINTS, quantity("S21", complex_list(NUMBERS, matrix))
    table = uploaded(AT_POINTS, *content, sheet="1. Results / real part")
    assert figures(table, "value", "u") == "10 -; 20 -"
    assert "does not say which" in " ".join(table.understood.remarks)


@pytest.mark.parametrize(
    "mixed",
    [
        si("complexList", cartesian(10, 1), polar(20, 2)),
        si("complexList", cartesian(10, 1)) + si("realList", real(20)),
    ],
)
def test_a_list_of_mixed_numbers_is_refused(mixed):
    with pytest.raises(InputError, match="“S21” mixes real, Cartesian or polar"):
        uploaded(AT_POINTS, POINTS, quantity("S21", si("list", mixed)))


def test_the_magnitude_of_an_error_is_not_taken_for_the_error():
    content = quantity("point", plain(1000, G)), quantity("error", with_u(polar, 10, 1, RAD))
    table = uploaded(protocol("error"), *content, sheet="1. Results / magnitude")
    assert all("value" not in row.values for row in table.rows)


def test_a_relative_uncertainty_is_only_the_magnitudes():
    content = quantity("S21", polar(10, 1), relative("2", r"\percent"))
    (row,) = uploaded(protocol(points=(10,)), content, uncertainty="U").checked_rows()
    assert str(row.values["U"]) == "2 % rel"
    phase = uploaded(protocol(unit="rad", points=(1,)), content, uncertainty="U")
    assert figures(phase, "value", "U") == "1 -"
    assert "no uncertainty" in " ".join(phase.understood.remarks)
