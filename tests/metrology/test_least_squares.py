import math

import numpy as np
import pytest
from pytest import approx

from ptcoord.metrology.least_squares import least_squares, undetermined_loops
from ptcoord.metrology.sample import Undetermined
from tests.metrology.cases import DEGENERATE, PCB_U, PCB_X, UNITS_AND_OFFSETS

# Made up: pilot P opens and closes both loops, C is in both, and B is excluded.
LABS, LOOPS = np.array(list("PABCPPDCEP")), np.array(list("1111122222"))
DAYS = np.array([0, 30, 70, 95, 140, 5, 40, 120, 150, 190]) + 738_000
X = np.array([30.0, 30.3, 32.0, 30.2, 30.9, 20.1, 19.7, 19.6, 19.9, 19.2])
U = np.array([0.1, 0.3, 0.2, 0.25, 0.12, 0.1, 0.4, 0.2, 0.3, 0.1])
INSIDE = LABS != "B"


def one_loop(x, u, labs="ABCDEFG", **options):
    return least_squares(x, u, list(labs[: len(x)]), [""] * len(x), **options)


def test_one_loop_without_repeats_is_the_weighted_mean():
    fit = one_loop(PCB_X, PCB_U)
    assert (fit.loops[""].value, fit.loops[""].u, fit.chi2, 2 * fit.u_deviations[0]) == approx(
        (33.29956621, 0.183926733, 68.21539803, 2.026890186), abs=1e-8
    )
    assert fit.u_pairs[0, 1] == approx(math.hypot(1.03, 0.69))


@pytest.mark.parametrize("drift", [False, True])
def test_agrees_with_the_normal_equations(drift):
    design = np.column_stack([LOOPS == "1", LOOPS == "2"]).astype(float)
    if drift:
        design = np.hstack([design, design * (DAYS - 738_000)[:, None]])
    v = np.outer(U, U) * np.where(np.eye(10), 1, 0.8 * (LABS[:, None] == LABS))
    weight = np.zeros((10, 10))
    weight[np.ix_(INSIDE, INSIDE)] = np.linalg.inv(v[np.ix_(INSIDE, INSIDE)])
    covariance = np.linalg.inv(design.T @ weight @ design)
    gain = covariance @ design.T @ weight
    rest = np.eye(10) - design @ gain
    means = np.array([(lab == LABS) / (lab == LABS).sum() for lab in "PABCDE"])

    times = DAYS if drift else None
    fit = least_squares(X, U, LABS, LOOPS, times=times, repeat_correlation=0.8, included=INSIDE)
    assert fit.labs == tuple("PABCDE")
    assert fit.linked
    assert fit.residuals == approx(rest @ X, abs=1e-10)
    assert fit.u_fitted**2 == approx(np.diag(design @ covariance @ design.T))
    assert fit.deviations == approx(means @ rest @ X, abs=1e-10)
    assert fit.references + fit.deviations == approx(means @ X)
    assert fit.covariance == approx(means @ rest @ v @ rest.T @ means.T, abs=1e-12)
    assert (fit.chi2, fit.dof) == approx((X @ rest.T @ weight @ rest @ X, 5 if drift else 7))
    if drift:
        second = fit.loops["2"]
        assert (second.drift, second.u_drift**2) == approx(((gain @ X)[3], covariance[3, 3]))


@pytest.mark.parametrize(("unit", "offset"), UNITS_AND_OFFSETS)
def test_order_unit_and_offset_change_nothing(unit, offset):
    plain = least_squares(X, U, LABS, LOOPS, times=DAYS)
    seconds = DAYS[::-1] * 86_400.0
    moved = least_squares(
        X[::-1] * unit + offset, U[::-1] * unit, LABS[::-1], LOOPS[::-1], times=seconds
    )
    order = [moved.labs.index(lab) for lab in plain.labs]
    assert moved.deviations[order] / unit == approx(plain.deviations, abs=1e-6)
    assert moved.u_deviations[order] / unit == approx(plain.u_deviations, rel=1e-9)


def test_loops_with_no_laboratory_in_common_stand_alone():
    fit = least_squares([1, 3, 10, 14], [1] * 4, list("ABCD"), list("1122"))
    assert not fit.linked
    assert fit.deviations == approx([-1, 1, -2, 2])


def test_a_laboratory_alone_in_its_loop_cannot_be_tested():
    fit = least_squares([1, 3, 10, 14], [1] * 4, list("ABCC"), list("1122"))
    assert fit.testable.tolist() == [True, True, False]
    assert (fit.deviations[2], fit.u_deviations[2]) == (0, 0)
    assert one_loop([1], [1]).p_value is None


@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.filterwarnings("error")
def test_degenerate_data_give_a_result(case):
    x, u = DEGENERATE[case]
    fit = one_loop(x, u)
    assert fit.deviations == approx(x - np.average(x, weights=np.power(u, -2.0)), abs=1e-12)
    assert np.isfinite([fit.chi2, *fit.u_pairs.flat]).all()


def test_drift_beside_one_tiny_uncertainty():
    fit = one_loop([1, 2, 3, 4], [1, 1e-20, 1, 1], "PABP", times=[10, 20, 30, 40])
    assert fit.loops[""].drift == approx(0.1)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"times": [1, 2, 1]}, "on two dates"),
        ({"times": [1, 2, 3], "included": [True, True, False]}, "on two dates"),
        ({"times": [1, math.nan, 3]}, "a date for every result"),
        ({"included": [False] * 3}, "left out of the fit"),
        ({"repeat_correlation": 1}, "less than 1"),
    ],
)
def test_says_why_the_model_is_undetermined(options, reason):
    with pytest.raises(Undetermined, match=reason):
        one_loop([1, 2, 3], [1, 1, 1], "ABA", **options)


def test_names_only_the_loop_that_cannot_be_fitted():
    assert undetermined_loops(LABS[:-1], LOOPS[:-1], times=DAYS[:-1]) == {
        "2": "Linear drift needs a laboratory that measured loop 2 on two dates."
    }
