"""The linear pool: an equal mixture of the results' own distributions.

Each is x + u·e, where e is Gaussian, or Student's t scaled to unit variance. The tests hold the
figures against the NIST Consensus Builder's, which samples them.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ptcoord.metrology.key_comparisons.consensus import (
    OUTSIDE,
    Consensus,
    DegreeOfEquivalence,
    Results,
)
from ptcoord.metrology.key_comparisons.effects import gaussian_tail
from ptcoord.metrology.key_comparisons.roots import point_with_tail
from ptcoord.metrology.key_comparisons.sigmas import sigmas_behind
from ptcoord.metrology.sample import Floats, Undetermined

_NEGLIGIBLE = 1e-7  # a Gaussian's share of one result's distribution, or of two results'
# One far result in twenty holds exactly 5 %. This ends the interval before the gap, not anywhere.
_SLACK = 1e-7
FEWEST_DOF = 0.5


def linear_pool(
    x: ArrayLike,
    u: ArrayLike,
    dof: ArrayLike | None = None,
    *,
    included: ArrayLike | None = None,
    leave_one_out: bool = False,
) -> Consensus:
    """The pool's mean, standard deviation and 95 % interval, and the degrees of equivalence.

    U(d) is the half-width about d that holds 95 % of x + u·e − z, with z from the pool. With
    `leave_one_out`, that is the pool of the others.

    >>> pool = linear_pool([9, 11], [1, 1])
    >>> pool.value, round(pool.u**2, 9)
    (10.0, 2.0)
    """
    results = Results.of(x, u, dof, included)
    results.require(2, "A linear pool")
    if results.dof.min() < FEWEST_DOF:
        raise Undetermined(f"A linear pool needs every ν to be at least {FEWEST_DOF}.")
    laws = [_gaussians(*each) for each in zip(results.u, results.dof, strict=True)]
    owner = np.repeat(np.arange(len(laws)), [sd.size for sd, _ in laws])
    sds, shares = (np.concatenate(each) for each in zip(*laws, strict=True))

    def pool_of(members: np.ndarray) -> tuple[float, float, Floats, Floats, Floats]:
        """The value and u, and each Gaussian's distance from the value, sd and share."""
        value, taken = float(results.x[members].mean()), members[owner]
        spread = math.sqrt((results.u[members] ** 2 + (results.x[members] - value) ** 2).mean())
        return value, spread, results.x[owner[taken]] - value, sds[taken], shares[taken]

    equivalences = []
    for index, (own_sd, own_share) in enumerate(laws):
        members = results.included.copy()
        members[index] &= not leave_one_out
        value, spread, offsets, sd, share = pool_of(members)
        both = np.outer(own_share, share)
        mine, theirs = np.nonzero(both > _NEGLIGIBLE)
        u_d = math.hypot(results.u[index], spread)
        sums = np.hypot(own_sd[mine], sd[theirs])
        U = _point(offsets[theirs], sums, both[mine, theirs], u_d, sides=(1, -1))
        equivalences.append(DegreeOfEquivalence(results.x[index] - value, u_d, U, spread))
    value, spread, offsets, sd, share = pool_of(results.included)
    low, high = (value + side * _point(offsets, sd, share, spread, (side,)) for side in (-1, 1))
    return Consensus(
        value=results.restore(value),
        u=results.unit * spread,
        low=results.restore(low),
        high=results.restore(high),
        equivalences=tuple(each.scaled(results.unit) for each in equivalences),
    )


def pool_refusal(dof: float) -> str:
    """Why a result with this ν cannot be compared with a pool; blank if it can."""
    needs = f"A linear pool needs this result's ν to be at least {FEWEST_DOF}."
    return needs if dof < FEWEST_DOF else ""


def _gaussians(u: float, dof: float) -> tuple[Floats, Floats]:
    """The standard deviations and shares of the Gaussians that make up u·e."""
    sigmas = sigmas_behind(u * math.sqrt(1 - 2 / dof) if dof > 2 else u, dof)
    shares = np.exp(sigmas.log_weights)
    kept = shares > _NEGLIGIBLE
    return sigmas.values[kept], shares[kept] / shares[kept].sum()


def _point(offsets: Floats, sd: Floats, shares: Floats, u: float, sides: tuple[int, ...]) -> float:
    """How far from 0 a mixture of Gaussians leaves 2.5 % for each of these sides, in all."""
    shifts, shares = np.outer(sides, offsets), shares / shares.sum()

    def outside(distance: float) -> tuple[float, float]:
        above, density = gaussian_tail(distance - shifts, sd)
        return float((above @ shares).sum()), float((density @ shares).sum())

    far = float((np.abs(offsets) + 3 * sd).max())
    bracket = (0.0 if len(sides) == 2 else -far), far
    probability = len(sides) * OUTSIDE / 2 + _SLACK
    return point_with_tail(outside, probability, bracket, min(2 * u, far), 1e-4 * float(sd.min()))
