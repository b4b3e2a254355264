import itertools

import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy.special import chdtrc

from ptcoord.metrology.consensus import weighted_mean
from ptcoord.metrology.outliers import birge_exclusion, largest_consistent_subset
from tests.metrology.cases import DEGENERATE, PCB_U, PCB_X, UNITS_AND_OFFSETS, briefly, results

both_tests = pytest.mark.parametrize("outliers", [birge_exclusion, largest_consistent_subset])


def passing_subsets(x, u):
    """Every passing subset of the largest size that has one, with its χ²."""
    for size in range(len(x), 1, -1):
        subsets = np.array(list(itertools.combinations(range(len(x)), size)))
        w = u[subsets] ** -2
        means = np.average(x[subsets], weights=w, axis=1, keepdims=True)
        chi2 = (w * (x[subsets] - means) ** 2).sum(axis=1)
        passing = chdtrc(size - 1, chi2) >= 0.05
        if passing.any():
            return dict(zip(map(tuple, subsets[passing].tolist()), chi2[passing], strict=True))
    return {}


def assert_equals_enumeration(x, u):
    found, passing = largest_consistent_subset(x, u), passing_subsets(x, u)
    assert bool(found.kept) == bool(passing)
    if passing:
        assert passing[found.kept] == approx(min(passing.values()), abs=1e-9)
        kept = set(found.kept)
        neighbours = [set(other) for other in passing if len(kept - set(other)) == 1]
        assert set(found.swaps) == {(*(kept - other), *(other - kept)) for other in neighbours}


def test_subset_of_pcb_28_agrees_with_other_software():
    kept = list(largest_consistent_subset(PCB_X, PCB_U).kept)
    mean = weighted_mean(PCB_X[kept], PCB_U[kept])
    assert kept == [0, 1, 3, 4]
    assert (mean.value, mean.u) == approx((32.39782586, 0.2172701689), abs=1e-8)


@briefly
@given(results())
def test_subset_equals_enumeration_where_results_tie(data):
    assert_equals_enumeration(*data)


@pytest.mark.parametrize("n", range(2, 13))
def test_subset_equals_enumeration_where_uncertainties_differ_widely(n):
    rng = np.random.default_rng(n)
    for _ in range(15):
        assert_equals_enumeration(rng.normal(0, 3, n), rng.lognormal(-0.5, 1.5, n))


@pytest.mark.parametrize("n", [13, 14, 15])
def test_subset_equals_enumeration_where_bounds_rule_out_centres(n):
    rng = np.random.default_rng(n)
    for spread in (1, 2, 5, 40):
        assert_equals_enumeration(rng.normal(0, spread, n), rng.uniform(0.3, 1.5, n))
        assert_equals_enumeration(rng.normal(0, spread, n).round(1), rng.integers(1, 9, n) / 4)


def test_subset_among_more_results_than_one_block_holds():
    x = np.append(np.linspace(-1, 1, 90), np.linspace(-90, -40, 30))
    assert largest_consistent_subset(x, np.ones(120)).kept == tuple(range(90))


def test_no_two_agree_but_one_result_is_kept():
    assert largest_consistent_subset([0, 10, 20], [1, 1, 1]).kept == ()
    assert largest_consistent_subset([0], [1]).kept == (0,)


def test_birge_keeps_each_round():
    found = birge_exclusion([0, 20, 0, -10, 0], [1] * 5)
    assert found.kept == (0, 2, 4)
    assert [step.dropped for step in found.rounds] == [1, 3, None]
    assert [step.figures.chi2 for step in found.rounds] == approx([480, 75, 0])


def test_birge_leaves_two_however_far_apart():
    assert birge_exclusion([0, 10, 100], [1, 1, 1]).kept == (0, 1)


@pytest.mark.parametrize(("unit", "offset"), [(1, 0), *UNITS_AND_OFFSETS])
def test_birge_drops_a_result_exactly_at_the_limit(unit, offset):
    x = np.array([30.1, 30.1, 30.4]) * unit + offset  # χ² = 6, so ratio and limit are both √3
    assert birge_exclusion(x, [0.1 * unit] * 3).kept == (0, 1)


@both_tests
@briefly
@given(results())
def test_order_unit_and_offset_change_nothing(outliers, data):
    x, u = data
    expected = sorted((x[i], u[i]) for i in outliers(x, u).kept)
    x, u = x[::-1], u[::-1]
    for unit, offset in UNITS_AND_OFFSETS:
        assert sorted((x[i], u[i]) for i in outliers(x * unit + offset, u * unit).kept) == expected


@both_tests
@pytest.mark.filterwarnings("error")
def test_degenerate_data(outliers):
    assert outliers(*DEGENERATE["identical values"]).kept == (0, 1, 2, 3, 4)
    assert outliers(*DEGENERATE["MAD of zero"]).kept == (0, 1, 2, 3, 4, 5)
    assert outliers(*DEGENERATE["one tiny uncertainty"]).kept == (0, 1, 3)
