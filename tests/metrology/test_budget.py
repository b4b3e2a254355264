import math

import pytest

from ptcoord.metrology.budget import combine, contribution


@pytest.mark.parametrize(
    ("distribution", "variance"),
    [("normal", 36), ("rectangular", 12), ("triangular", 6), ("u-shaped", 18)],
)
def test_each_distribution_has_its_divisor(distribution, variance):
    assert contribution(-6, distribution) ** 2 == pytest.approx(variance)


def test_k_is_taken_at_the_whole_number_below_the_effective_dof():
    combined = combine([1, 0.6], [1.5, math.inf], probability=0.95)
    assert combined.dof == pytest.approx(1.5 * 1.36**2)
    assert combined.k == pytest.approx(0.95 * math.sqrt(2 / (1 - 0.95**2)))  # exact for ν = 2


@pytest.mark.parametrize("count", range(2, 12))
def test_a_whole_dof_does_not_lose_one_to_rounding(count):
    combined = combine([0.1] * count, [7] * count)
    assert combined.k == combine([1], [7 * count + 0.5]).k


def test_less_than_one_dof_counts_as_one():
    assert combine([1], [0.5], probability=0.95).k == pytest.approx(math.tan(math.pi * 0.475))


def test_a_budget_of_zeros_has_no_shares():
    combined = combine([0, 0], [3, 3])
    assert (combined.U, combined.dof, combined.shares) == (0, math.inf, (0, 0))
