import csv
from collections import defaultdict

import pytest

from ptcoord import examples
from ptcoord.metrology import platinum
from ptcoord.metrology.platinum import IEC_60751, Curve

# Their printed coefficients do not follow from their printed data.
MISPRINTED = {("B", "NISIT", ""), ("B", "NMIA", "before"), ("B", "NMIA", "after")}


def table(path):
    with (examples.ROOT / path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_fit_reproduces_the_published_coefficients():
    runs = defaultdict(list)
    for row in table("apmp-t-s6/results.csv"):
        runs[row["loop"], row["lab"], row["run"]].append(
            (float(row["standard"]), float(row["value"]))
        )
    published = {
        (row["loop"], row["lab"], row["run"]): [float(row[name]) for name in "ABC"]
        for row in table("apmp-t-s6/published/cvd.csv")
    }
    assert len(published.keys() - MISPRINTED) > 20
    for run in published.keys() - MISPRINTED:
        curve = platinum.fit_curve(*zip(*runs[run], strict=True))
        assert list(curve) == pytest.approx(published[run], rel=1e-4, abs=0), run


def test_inverse_gives_the_published_indications():
    rows = [row for row in table("apmp-ic-1-97/results.csv") if row["resistance"]]
    assert len(rows) == 117
    for row in rows:
        t = platinum.iec_temperature(float(row["resistance"]))
        assert t == pytest.approx(float(row["indication"]), abs=0.007)


@pytest.mark.parametrize("t", [-200, -50, -1e-6, 0, 1e-6, 100, 850])
def test_inverse_and_slope_agree_with_the_curve(t):
    assert IEC_60751.temperature(IEC_60751.ratio(t)) == pytest.approx(t, abs=1e-10)
    chord = (IEC_60751.ratio(t + 0.001) - IEC_60751.ratio(t - 0.001)) / 0.002
    assert IEC_60751.slope(t) == pytest.approx(chord, rel=1e-8)


@pytest.mark.parametrize("resistance", [0, -5, 1000, float("nan"), float("inf")])
def test_an_impossible_resistance_has_no_temperature(resistance):
    assert platinum.iec_temperature(resistance) is None


def test_a_run_above_the_ice_point_needs_only_two_points():
    true = Curve(3.91e-3, -5.8e-7)
    temperatures = [-0.002, 100, 200]
    curve = platinum.fit_curve(temperatures, [true.ratio(t) for t in temperatures])
    assert list(curve) == pytest.approx(list(true), rel=1e-9, abs=0)


@pytest.mark.parametrize("temperatures", [[], [100], [0.01, 100], [-50, 100], [100, 100.02]])
def test_too_few_points_give_no_fit(temperatures):
    assert platinum.fit_curve(temperatures, [IEC_60751.ratio(t) for t in temperatures]) is None


def test_self_heating_grows_with_the_square_of_the_current():
    assert platinum.at_zero_current(100.003, 1, 100.012, 2) == pytest.approx(100, abs=1e-12)
    with pytest.raises(ValueError, match="must differ"):
        platinum.at_zero_current(100.003, 1, 100.012, 1)


@pytest.mark.parametrize(
    ("after", "settled"), [(100.5, True), (99.9863, True), (99.98629, False), (99.9883, True)]
)
def test_settled_after_annealing(after, settled):
    assert platinum.is_settled(99.9883, after, 0.002) is settled
