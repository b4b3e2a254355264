"""D-SI's units. The expected figures follow from the SI's definitions."""

import pytest

from ptcoord.problems import InputError
from tests.sheets.dcc.made_up import (
    CELSIUS,
    KELVIN,
    expanded,
    expanded_list,
    figures,
    protocol,
    quantity,
    real,
    reals,
    si,
    uploaded,
)

OHM = r"\kilogram\metre\tothe{2}\ampere\tothe{-2}\second\tothe{-3}"


def one_value(spelt, unit):
    return uploaded(protocol(unit=unit), quantity("measured", real(2, spelt, expanded("0.5"))))


@pytest.mark.parametrize(
    ("spelt", "unit", "expected"),
    [
        (r"\kilogram", "g", "2000 500"),
        (r" \Milli\Metre ", "µm", "2000 500"),
        (r"\deca\newton", "N", "20 5"),
        (r"\kilogram\metre\tothe{-1}\second\tothe{-2}", "hPa", "0.02 0.005"),
        (OHM, "mΩ", "2000 500"),
        (r"\centi\metre\tothe{3}", "µL", "2000 500"),
        (r"\kilo\metre\per\hour", "m/min", "33.3333333333333 8.33333333333333"),
        (r"\kilo\joule\per\kilogram\kelvin", "J/(kg·K)", "2000 500"),
        (r"\kilogram\metre\tothe{-3}", "g/cm³", "0.002 0.0005"),
        (r"\kilogram\metre\tothe{2}\second\tothe{-2}", "Nm", "2 0.5"),
        (r"\second\tothe{-1}", "kBq", "0.002 0.0005"),
        (r"\second\tothe{-1}", "mHz", "2000 500"),
        (r"\metre\tothe{2}\second\tothe{-2}", "mSv", "2000 500"),
        (r"\kelvin", "°C", "-271.15 0.5"),
        (r"\degreeCelsius", "K", "275.15 0.5"),
        (r"\one", "%", "200 50"),
        (r"\one", "%rh", "200 50"),
        (r"\one", "mg/kg", "2000000 500000"),
        (r"\percent", "1", "0.02 0.005"),
        (r"\percent", "ppm", "20000 5000"),
        (r"\ppm", "µV/V", "2 0.5"),
        (r"\gram\per\kilogram", "%", "0.2 0.05"),
        (r"\micro\mole\mole\tothe{-1}", "nmol/mol", "2000 500"),
        (r"\kilogram\metre\tothe{-3}\kilogram\tothe{-1}\metre\tothe{3}", "%", "200 50"),
        ("|°F", "°F", "2 0.5"),
    ],
)
def test_a_unit_is_converted_with_its_uncertainty(spelt, unit, expected):
    assert figures(one_value(spelt, unit), "value", "U") == expected


@pytest.mark.parametrize(
    ("spelt", "unit"),
    [
        (r"\metre", "g"),
        (r"\femto\tonne", "m"),
        (r"\metre\tothe{x}", "m"),
        (r"\kilo", "g"),
        (r"\hertz", "Bq"),
        (r"\percent", "mg/kg"),
        (r"\milli\kelvin", "°C"),
    ],
)
def test_a_unit_of_another_kind_is_refused(spelt, unit):
    with pytest.raises(InputError, match=f"xml, column value: The certificate .* wants {unit}"):
        one_value(spelt, unit).checked_rows()


def test_a_kelvin_is_a_temperature_in_a_reading_and_a_difference_in_an_error():
    table = uploaded(
        protocol("error", "°C", "°C", (100,)),
        quantity("point", real("373.15", KELVIN)),
        quantity("standard", real("373.10", KELVIN)),
        quantity("error", real("0.05", KELVIN, expanded("0.02"))),
    )
    assert figures(table, "point", "standard", "value", "U") == "100 99.95 0.05 0.02"


@pytest.mark.parametrize("name", ["Deviation", "Temperature difference", "error"])
def test_a_difference_is_never_taken_for_a_temperature(name):
    table = uploaded(protocol(unit="°C"), quantity(name, real("0.05", KELVIN, expanded("0.02"))))
    assert table.refusals
    assert "value" not in table.understood.units


def test_a_hybrids_uncertainty_keeps_the_unit_that_it_was_stated_in():
    errors = reals("-0.003 0.002", r"\one", expanded_list("0.005 0.007"))
    table = uploaded(
        protocol("error", "%", "%", (20, 50)),
        quantity("point", si("hybrid", reals("0.2 0.5", r"\one"), reals("20 50", r"\percent"))),
        quantity("error", si("hybrid", errors, reals("-0.3 0.2", r"\percent"))),
    )
    assert figures(table, "point", "value", "U") == "20 -0.3 0.5; 50 0.2 0.7"


def test_an_error_that_is_a_pure_number_does_not_become_a_content():
    error = quantity("error", real("0.01", r"\one", expanded("0.002")))
    assert uploaded(protocol("error", "mg/kg", "mg/kg"), error).problems


def test_a_list_may_change_its_unit_from_row_to_row():
    table = uploaded(
        protocol("error", "mK", "°C", (0, 100)),
        quantity("point", reals("0 373.15", f"{CELSIUS} {KELVIN}")),
        quantity("error", reals("0.01 20", rf"{CELSIUS} \milli\kelvin", expanded_list("0.03 40"))),
    )
    assert figures(table, "point", "value", "U") == "0 10 30; 100 20 40"


def resistances(inputs, ohms="100.0150 119.4200"):
    return uploaded(
        inputs,
        quantity("point", reals("0 50", CELSIUS)),
        quantity("standard", reals("0.002 50.001", CELSIUS)),
        quantity("measured", reals(ohms, OHM, expanded_list("0.0040 0.0050"))),
    )


def test_a_platinum_resistances_uncertainty_becomes_a_temperatures():
    # 4 mΩ at 0.39089 Ω/K, and 5 mΩ at 0.38513 Ω/K
    table = resistances(protocol("error", "mK", "°C", (0, 50)))
    assert figures(table, "resistance", "U") == "100.015 10.23; 119.42 12.98"
    table = resistances(protocol("value", "Ω", "°C", (0, 50)))
    assert figures(table, "value", "U") == "100.015 0.004; 119.42 0.005"


def test_a_thermistors_uncertainty_is_not_converted_by_the_platinum_curve():
    table = resistances(protocol("error", "mK", "°C", (0, 50)), "32650 3603")
    assert [problem.column for problem in table.problems] == ["U"]
    assert "does not follow IEC 60751" in table.understood.remarks[0]
