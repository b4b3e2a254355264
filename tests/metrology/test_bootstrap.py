import math

import numpy as np
import pytest
from pytest import approx

from ptcoord.metrology.bootstrap import dersimonian_laird_bootstrap
from ptcoord.metrology.sample import Undetermined
from tests.metrology.cases import DEGENERATE, PCB_DOF, PCB_U, PCB_X, UNITS_AND_OFFSETS


def bootstrap(x=PCB_X, u=PCB_U, dof=PCB_DOF, **options):
    return dersimonian_laird_bootstrap(x, u, dof, **{"replicates": 2000, "seed": 0} | options)


def textbook_bootstrap(x, u, dof, rng, replicates):
    """The formulas as they are usually written, with a row for each replicate."""

    def moments(x, u):
        s1, s2, s3 = ((u ** (-2.0 * r)).sum(axis=-1, keepdims=True) for r in (1, 2, 3))
        chi2 = (((x - (x / u**2).sum(axis=-1, keepdims=True) / s1) / u) ** 2).sum(axis=-1)
        c = s1 - s2 / s1
        return c, (chi2[..., None] - n + 1) / c, s2 - 2 * s3 / s1 + s2**2 / s1**2

    n = len(x)
    c, t, curvature = moments(x, u)
    mean, variance = n - 1 + c * t, 2 * (n - 1) + 4 * c * t + 2 * curvature * t**2
    tau2 = np.maximum(0, (rng.gamma(mean**2 / variance, variance / mean, replicates) - n + 1) / c)
    xs = rng.normal(0, np.sqrt(tau2[:, None] + u**2))
    us = u * np.sqrt(dof / rng.chisquare(dof, (replicates, n)))
    weights = 1 / (us**2 + np.maximum(0, moments(xs, us)[1]))
    return xs, np.average(xs, weights=weights, axis=1)


def test_pcb_28_gives_the_consensus_builders_figures():
    # Those come from 10,000 replicates, whose own noise is about 0.007 in u and 0.05 in U.
    found = bootstrap(replicates=100_000)
    assert found.u == approx(0.75, abs=0.015)
    assert found.deviation_U[0] == approx(3.8, abs=0.1)


@pytest.mark.parametrize("spread", [1, 0.25])  # with 0.25, the unclipped τ² is negative
def test_agrees_with_the_textbook_formulas(spread):
    x = PCB_X * spread
    xs, references = textbook_bootstrap(x, PCB_U, PCB_DOF, np.random.default_rng(1), 100_000)
    found = bootstrap(x, replicates=100_000)
    deviations = np.quantile(abs(xs - references[:, None]), 0.95, axis=0)
    assert found.u == approx(references.std(), rel=0.015)
    assert found.deviation_U == approx(deviations, rel=0.02)
    assert found.pair_U[0] == approx(np.quantile(abs(xs - xs[:, :1]), 0.95, axis=0), rel=0.02)


def test_without_scatter_the_normal_law_holds_in_and_out_of_the_reference():
    # Equal uncertainties make every replicate's reference the plain mean, with u = 1/2.
    x, u = [5, 5, 99, 5, 5], [1, 1, 2, 1, 1]
    found = bootstrap(x, u, None, included=[True, True, False, True, True], replicates=100_000)
    assert found.u == approx(0.5, rel=0.01)
    assert found.deviation_U**2 == approx(1.96**2 * np.array([3, 3, 17, 3, 3]) / 4, rel=0.025)
    assert found.pair_U[0] ** 2 == approx(1.96**2 * np.array([0, 2, 5, 2, 2]), rel=0.025)


def test_the_seed_alone_decides_the_draws():
    assert bootstrap().u == bootstrap(pairs=False).u != bootstrap(seed=1).u


@pytest.mark.parametrize(("unit", "offset"), UNITS_AND_OFFSETS)
def test_order_unit_and_offset_change_nothing(unit, offset):
    x, u, dof = np.append(PCB_X, 33), np.append(PCB_U, 0.69), np.append(PCB_DOF, 4)  # two alike
    plain = bootstrap(x, u, dof)
    moved = bootstrap(x[::-1] * unit + offset, u[::-1] * unit, dof[::-1])
    assert moved.u / unit == approx(plain.u, rel=1e-6)
    assert moved.deviation_U[::-1] / unit == approx(plain.deviation_U, rel=1e-6)
    assert moved.pair_U[::-1, ::-1].T / unit == approx(plain.pair_U, rel=1e-6)


@pytest.mark.parametrize("case", DEGENERATE)
@pytest.mark.parametrize("dof", [0.001, 1, math.inf])
@pytest.mark.filterwarnings("error")
def test_degenerate_data_give_a_result(case, dof):
    x, u = DEGENERATE[case]
    found = bootstrap(x, u, [dof] * len(x))
    assert np.isfinite([found.u, *found.deviation_U, *found.pair_U.flat]).all()
    assert (found.deviation_U > 0).all()


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"included": [True] + [False] * 5}, "at least two results"),
        ({"replicates": 1}, "at least 20 replicates"),
        ({"dof": [0] * 6}, "greater than zero"),
    ],
)
def test_says_why_it_cannot_run(options, reason):
    with pytest.raises(Undetermined, match=reason):
        bootstrap(**options)


def test_replicates_are_capped_so_that_memory_stays_bounded():
    with pytest.raises(Undetermined, match="With 330 results it can have at most 12121 replicates"):
        dersimonian_laird_bootstrap(np.arange(330), np.ones(330), replicates=20_000, seed=0)
