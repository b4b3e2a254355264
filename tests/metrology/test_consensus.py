import math
import statistics

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from ptcoord.metrology import consensus
from ptcoord.metrology.sample import Undetermined
from tests.metrology.cases import DEGENERATE, PCB_U, PCB_X, UNITS_AND_OFFSETS, briefly, results

FROM_UNCERTAINTIES = [
    consensus.weighted_mean,
    consensus.mean_propagated,
    consensus.dersimonian_laird,
    consensus.mandel_paule,
    consensus.power_moderated_mean,
]
FROM_SCATTER = [consensus.mean_scatter, consensus.median, consensus.algorithm_a]
every_estimator = pytest.mark.parametrize("estimator", FROM_UNCERTAINTIES + FROM_SCATTER)


@pytest.mark.parametrize(
    ("estimator", "value", "u", "tau", "s_star"),
    [
        (consensus.weighted_mean, 33.29956621, 0.183926733, None, None),
        (consensus.dersimonian_laird, 33.60043262, 0.7449979097, 1.711415401, None),
        (consensus.mandel_paule, 33.5853409, 0.6275640047, 1.405184875, None),
        (consensus.algorithm_a, 33.64166667, 0.8566550096, None, 1.678694127),
    ],
)
def test_pcb_28_agrees_with_other_software(estimator, value, u, tau, s_star):
    found = estimator(PCB_X, PCB_U)
    assert (found.value, found.u, found.tau, found.s_star) == approx(
        (value, u, tau, s_star), abs=1e-8
    )


def test_own_weight_gives_the_published_uncertainty_of_a_deviation():
    mean = consensus.weighted_mean(PCB_X, PCB_U)
    variance = PCB_U[0] ** 2 * (1 - 2 * mean.weights[0]) + mean.u**2
    assert 2 * math.sqrt(variance) == approx(2.026890186, abs=1e-8)


def test_power_moderated_mean_of_ag_110m():
    mean = consensus.power_moderated_mean([5973, 5985, 5971, 6005, 5974], [17, 7, 22, 48, 19])
    assert (round(mean.value, 1), round(mean.u, 1)) == (5980.8, 6.4)
    assert round(2 * math.sqrt(7**2 * (1 - 2 * mean.weights[1]) + mean.u**2)) == 12
    assert not mean.tau_in_deviations


def test_consistency_figures():
    assert consensus.consistency(PCB_X, PCB_U).chi2 == approx(68.21539803, abs=1e-8)
    figures = consensus.consistency([0, 0, 3], [1, 1, 1])
    assert (figures.birge_ratio, figures.birge_limit, figures.s) == approx([math.sqrt(3)] * 3)
    assert figures.p_value == approx(math.exp(-3))  # χ² = 6, with two degrees of freedom
    assert consensus.consistency([1], [1]).birge_ratio is None


@pytest.mark.parametrize(
    ("estimator", "value", "u", "weight"),
    [
        (consensus.mean_propagated, 4, 1, 1 / 3),
        (consensus.mean_scatter, 4, math.sqrt(19 / 3), 0),
        (consensus.median, 2, 1.858 / math.sqrt(2), 0),
    ],
)
def test_simple_estimators_worked_by_hand(estimator, value, u, weight):
    found = estimator([1, 2, 9], [1, 2, 2])
    assert (found.value, found.u, *found.weights) == approx((value, u, weight, weight, weight))


@briefly
@given(results())
def test_mandel_paule_brings_chi_squared_down_to_its_degrees_of_freedom(data):
    x, u = data
    found = consensus.mandel_paule(x, u)
    chi2 = ((x - found.value) ** 2 / (u**2 + found.tau**2)).sum()
    assert chi2 == approx(len(x) - 1, rel=1e-9) or (found.tau == 0 and chi2 < len(x) - 1)


@pytest.mark.parametrize("seed", range(12))
def test_algorithm_a_ends_where_plain_iteration_does(seed):
    x = np.random.default_rng(seed).standard_cauchy(4 + 2 * seed).round(1)
    centre = statistics.median(x)
    s_star = 1.483 * statistics.median(abs(x - centre))
    for _ in range(1000):
        clipped = x.clip(centre - 1.5 * s_star, centre + 1.5 * s_star)
        centre, s_star = clipped.mean(), 1.134 * clipped.std(ddof=1)
    found = consensus.algorithm_a(x, np.ones_like(x))
    assert (found.value, found.s_star) == approx((centre, s_star), abs=1e-9)


def test_algorithm_a_with_a_mad_of_zero():
    collapsed = consensus.algorithm_a(*DEGENERATE["MAD of zero"])
    assert (collapsed.value, collapsed.s_star) == (0.1, 0)
    spread = consensus.algorithm_a([1, 1, 1, 0, 2], [1] * 5)
    assert (spread.value, spread.s_star) == approx((1, 1.134 * math.sqrt(0.5)))


@every_estimator
@briefly
@given(results())
def test_order_unit_and_offset_change_nothing(estimator, data):
    x, u = data
    plain = estimator(x, u)
    for unit, offset in UNITS_AND_OFFSETS:
        moved = estimator(x[::-1] * unit + offset, u[::-1] * unit)
        tolerance = 1e-5 if offset else 1e-9  # beside 1e9, the inputs keep seven decimals
        assert ((moved.value - offset) / unit, moved.u / unit, *moved.weights[::-1]) == approx(
            (plain.value, plain.u, *plain.weights), abs=tolerance
        )


@every_estimator
@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.filterwarnings("error")
def test_degenerate_data_give_a_result(estimator, case):
    x, u = DEGENERATE[case]
    found = estimator(x, u)
    assert min(x) <= found.value <= max(x)
    assert np.isfinite([found.u, found.tau or 0, *found.weights]).all()


def test_a_tiny_uncertainty_keeps_tau():
    # As u₁ → 0, χ² → 1 + 9 and c → 2(w₂ + w₃) = 4, so τ² → (10 − 2)/4.
    assert consensus.dersimonian_laird([5, 6, 8], [1e-20, 1, 1]).tau == approx(math.sqrt(2))


def test_one_result_is_its_own_mean_but_has_no_scatter():
    for estimator in FROM_UNCERTAINTIES:
        found = estimator([3], [0.5])
        assert (found.value, found.u, found.weights) == (3, 0.5, (1,))
    for estimator in FROM_SCATTER:
        with pytest.raises(Undetermined, match="at least two results"):
            estimator([3], [0.5])


@pytest.mark.parametrize(
    ("x", "u", "reason"),
    [
        ([], [], "no results"),
        ([1, math.nan], [1, 1], "not a finite number"),
        ([1, 2], [1, 0], "zero or negative"),
        ([1, 2], [1, 1e-200], "too small"),
    ],
)
def test_unusable_data_give_a_reason(x, u, reason):
    with pytest.raises(Undetermined, match=reason):
        consensus.dersimonian_laird(x, u)
