import math

import pytest

from ptcoord.metrology.uncertainty import coverage_factor, welch_satterthwaite


@pytest.mark.parametrize("scale", [1, 1e-100, 1e100])
def test_effective_dof_does_not_depend_on_the_unit(scale):
    dof = welch_satterthwaite([3 * scale, 4 * scale], [9, math.inf])
    assert dof == pytest.approx(5**4 / (3**4 / 9))


@pytest.mark.parametrize(("u", "dofs"), [([], []), ([0, 0], [3, 3]), ([1, 0], [math.inf, 3])])
def test_dof_is_infinite_without_a_finite_contribution(u, dofs):
    assert welch_satterthwaite(u, dofs) == math.inf


@pytest.mark.parametrize("p", [0.95, 0.9545])
def test_coverage_factor_matches_the_closed_forms_for_one_and_two_dof(p):
    assert coverage_factor(1, p) == pytest.approx(math.tan(math.pi * p / 2))
    assert coverage_factor(2, p) == pytest.approx(p * math.sqrt(2 / (1 - p * p)))
    assert math.erf(coverage_factor(math.inf, p) / math.sqrt(2)) == pytest.approx(p)
