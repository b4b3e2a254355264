"""Headings of uncertainties: what is read, what is asked, and whether the advice works."""

import re

import pytest

from tests.layouts.reading import folder, notices, refusals, results, single

GAUGE = """point_unit = "bar"\nunit = "bar"
[[measurand]]\nname = "P"\nquantity = "error"\npoints = [5]\nfull_scale = 20\n"""


def narrow(heading, value="Result", **read):
    return single(f"Lab;{value};{heading}|A;50;4", **read)


def wide(heading, **read):
    return single(f"Lab;Pb;{heading};Cd;{heading}|A;50;4;20;1", **read)


def in_rows(label):
    return single(f"Lab;A|Value;50|{label};4")


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("U (1σ)", "U=4 k=1"),
        ("unc (1σ)", "u=4"),
        ("Uncertainty 3 sigma", "U=4 k=3"),
        ("Uncertainty (2σ %)", "U=2 k=2"),
        ("MU [%, 2σ]", "U=2 k=2"),
        ("erw. MU (k=2)", "U=4 k=2"),
        ("2u", "U=4 k=2"),
        ("±2s", "U=4 k=2"),
        ("U_", "U=4"),
        ("U (abs)", "U=4"),
        ("U (95 % CL)", "U=4"),
        ("u (68 %)", "u=4"),
        ("U (k=2.6, 99 %)", "U=4 k=2.6"),
    ],
)
def test_a_heading_with_one_meaning_is_read(heading, expected):
    for reading in (narrow(heading), in_rows(heading)):
        assert (results(reading), reading.inputs.unit) == (f"A 50 {expected}", "")
    assert results(narrow(heading, "Result (mg)")) == f"A 50 {expected}"
    assert results(wide(heading)).startswith(f"A Pb 50 {expected} | A Cd 20 {expected[:2]}")


@pytest.mark.parametrize(
    "pair", ["U-;U+", "-u;+u", "U (+);U (−)", "U- (mg);U+ (mg)", "U_minus;U_plus", "Pb U-;Pb U+"]
)
@pytest.mark.parametrize("value", ["Result", "Pb"])
def test_an_asymmetric_uncertainty_needs_one_figure(value, pair):
    refusal = refusals(single(f"Lab;{value};{pair}|A;50;1;9"))
    assert refusal.count("one side of an asymmetric") == 2
    assert "columns." not in refusal  # which would score one side alone
    assert results(single(f"Lab;{value};{pair};U|A;50;1;9;9")).endswith("50 U=9")


@pytest.mark.parametrize("heading", ["U/2", "U(D)", "U (digits)"])
def test_what_is_no_unit_is_asked_about(heading):
    for reading in (narrow(heading), narrow(heading, "Result (mg)"), wide(heading)):
        assert 'Set columns.C to "U", "u" or "ignore"' in refusals(reading)
    assert "is no known unit" in refusals(in_rows(heading))
    answered = narrow(heading, columns={"C": "u"})
    assert (results(answered), answered.inputs.unit) == ("A 50 u=4", "")
    assert results(wide(heading, columns={heading: "u"})) == "A Pb 50 u=4 | A Cd 20 u=1"
    assert results(narrow(heading, columns={"C": "ignore"})) == "A 50"


@pytest.mark.parametrize(
    ("reading", "unit"),
    [
        (lambda: narrow("U (HRC)"), "HRC"),
        (lambda: narrow("U (dB)"), "dB"),
        (lambda: narrow("U (psi)"), "psi"),
        (lambda: narrow("U (psu)"), "psu"),
        (lambda: narrow("U (dB)", "Result (dBm)"), "dBm"),
        (lambda: single("Lab;Result (dBm);U|A;50;4 dB"), "dBm"),
        (lambda: narrow("U (drops)", "Result (drops)"), "drops"),
        (lambda: narrow("U (digits)", units={"C": "digits"}), "digits"),
    ],
)
def test_an_unusual_unit_is_still_a_unit(reading, unit):
    assert (results(reading()), reading().inputs.unit) == ("A 50 U=4", unit)


@pytest.mark.parametrize(
    ("heading", "role", "expected"),
    [
        ("2σ", "U", "U=4 k=2"),
        ("2SE", "U", "U=4 k=2"),
        ("3 SD (%)", "U", "U=2 k=3"),
        ("2σ%", "U", "U=2 k=2"),
        ("1σ", "u", "u=4"),
        ("Spread (k=2)", "U", "U=4 k=2"),
        ("EU", "U", "U=4"),
        ("95% CI", "U", "U=4"),
        ("%RSD", "u", "u=2"),
        ("MU Labor", "U", "U=4"),
    ],
)
def test_a_possible_uncertainty_is_not_dropped(heading, role, expected):
    assert "columns.C" in refusals(narrow(heading))
    assert results(narrow(heading, columns={"C": role})) == f"A 50 {expected}"


def test_each_multiple_of_sigma_in_a_wide_table_needs_its_role():
    assert "columns.E" in refusals(wide("2σ", columns={"C": "U"}))
    assert results(wide("2σ", columns={"2σ": "U"})) == "A Pb 50 U=4 k=2 | A Cd 20 U=1 k=2"
    named = "Lab;Pb;Pb 2σ;Cd;Cd 2σ|A;50;4;20;1"
    assert "columns.E" in refusals(single(named, columns={"C": "U"}))
    assert results(single(named, columns={"C": "U", "E": "U"})).endswith("A Cd 20 U=1 k=2")


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("U (99 %)", "U=4 k=2.58"),  # JCGM 100:2008, table G.1 has 2.576 and 1.645
        ("U90", "U=4 k=1.64"),
        ("U (68 %)", "u=4"),
        ("u (95 %)", "U=4"),
    ],
)
def test_the_advice_on_a_coverage_probability_works(heading, expected):
    refusal = refusals(narrow(heading))
    assert "rel" not in refusal
    (advised,) = re.findall(r"(?i)head it “(.*?)”", refusal)
    assert results(narrow(advised)) == f"A 50 {expected}"


def test_a_probability_is_one_in_any_layout_unless_it_is_a_point():
    for reading in (wide("U (99 %)"), in_rows("U (99 %)"), narrow("U (mg, 99 %)")):
        assert "99 % is a coverage probability" in refusals(reading)
    assert results(single("Lab;Result;U (99 %);k|A;50;4;3")) == "A 50 U=4 k=3"
    humidity = single("Lab;Error (50 %);U (50 %);Error (90 %);U (90 %)|A;1;2;3;4")
    assert results(humidity) == "A @50 1 U=2 | A @90 3 U=4"
    assert results(single(";Ethanol 96 %;|lab;value;U|A;50;4")).endswith("50 U=4")


def test_a_share_of_the_full_scale_is_no_share_of_the_result():
    reading = folder(GAUGE, "lab,point,value,U (% FS)|A,5,0.1,0.5")
    assert results(reading) == "A P @5 0.1 U=0.1"
    assert "share of the full scale" in notices(reading)
    for heading in ("U (% FS)", "U (% of span)"):
        refusal = refusals(narrow(heading, "Result (bar)"))
        assert "in the result's unit" in refusal
        assert "% rel" not in refusal


@pytest.mark.parametrize("value", ["Result (dBm)", "Attenuation (dB)", "Result (log10 cfu/g)"])
def test_a_share_of_a_logarithm_is_refused(value):
    (advised,) = re.findall(r"write “(.*?)”", refusals(narrow("U (%)", value)))
    assert results(single(f"Lab;{value};U (%)|A;50;{advised}")).endswith("50 U=2")


def test_a_share_of_a_temperature_is_one_of_its_figure():
    assert results(narrow("U (%)", "Result (°C)")) == "A 50 U=2"
    assert results(narrow("U (%)", "Result (K)")) == "A 50 U=2"
    assert results(single("Lab;Result (°C);U|A;50;1 % + 0.2 °C")) == "A 50 U=0.7"
    assert "logarithm" in refusals(narrow("U (% rel)", "Result (dBm)"))


@pytest.mark.parametrize(
    ("heading", "expected", "unit"),
    [
        ("Result (U)", "A 10.1 U=0.2", ""),
        ("Result（U）", "A 10.1 U=0.2", ""),
        ("Result [U]", "A 10.1 U=0.2", ""),
        ("Result (mg) (U)", "A 10.1 U=0.2", "mg"),
        ("Result (u) / mg", "A 10.1 u=0.2", "mg"),
        ("Pb (U)", "A Pb 10.1 U=0.2", ""),
        ("Result (2σ)", "A 10.1 U=0.2 k=2", ""),
        ("Result ± 2σ", "A 10.1 U=0.2 k=2", ""),
        ("Result (s)", "A 10.1 u=0.2", "s"),
    ],
)
def test_a_heading_says_what_the_brackets_in_its_cells_hold(heading, expected, unit):
    reading = single(f"Lab;{heading}|A;10.1(2)")
    assert (results(reading), reading.inputs.unit) == (expected, unit)


def test_brackets_that_hold_a_count_or_a_spread_are_no_standard_uncertainty():
    assert "a column of its own" in refusals(single("Lab;Mean (n)|A;10.1(6)", uncertainty="u"))
    assert results(single("Lab;Mean;n|A;10.1;6")) == "A 10.1"
    assert "Set uncertainty" in refusals(single("Lab;Mean (SD)|A;10.1(6)"))
    assert results(single("Lab;Mean (SD)|A;10.1(6)", uncertainty="u")) == "A 10.1 u=0.6"
    assert single("Lab;Result (U)|A;10.1").checked().unit == "U"  # an enzyme's


def test_a_nominal_quantity_is_the_point():
    text = "Lab;{};Deviation (nm);uc (nm);{}|A;1;20;10;50|A;100;-120;20;40"
    expected = "A @1 20 u=10 dof=50 | A @100 -120 u=20 dof=40"
    reading = single(text.format("Nominal length (mm)", "veff"))
    assert results(reading).replace(" Deviation", "") == expected
    unknown = text.format("Block (mm)", "Freiheitsgrade")
    assert all(f"columns.{each}" in refusals(single(unknown)) for each in "BE")
    answered = single(unknown, columns={"B": "point", "E": "dof"})
    assert results(answered).replace(" Deviation", "") == expected
