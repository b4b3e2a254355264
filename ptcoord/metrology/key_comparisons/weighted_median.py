"""The weighted median, with uncertainties from a seeded bootstrap.

The value is checked against the NIST Decision Tree's. The bootstrap's scale is ours, and is checked
by simulation.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ptcoord.metrology.bootstrap import ResultKinds, check_replicates, half_widths
from ptcoord.metrology.key_comparisons.consensus import Consensus, DegreeOfEquivalence, Results
from ptcoord.metrology.sample import Floats, Mask

REPLICATES = 10_000
_TIE = 1e-9  # within which a share of the weight is one half, whatever the unit


def weighted_median(
    x: ArrayLike,
    u: ArrayLike,
    *,
    included: ArrayLike | None = None,
    replicates: int = REPLICATES,
    seed: int = 0,
) -> Consensus:
    """The first sorted x at which the weight 1/u² passes one half, or the mean of two at a tie.

    The bootstrap draws each x as Laplace about that value, with standard deviation u. A result
    that is the median in 95 % of the replicates has a U(d) of 0.

    >>> weighted_median([1, 2, 4, 9], [1, 1, 1, 1]).value
    3.0
    """
    results = Results.of(x, u, None, included)
    results.require(2, "A weighted median")
    n, inside = results.x.size, results.included
    check_replicates(replicates, n)
    value = float(_medians(results.x[None, inside], results.u[inside])[0])

    kinds = ResultKinds(inside, np.log(results.u).round(9))
    scales = results.u[kinds.order] / math.sqrt(2)
    drawn = np.random.default_rng(seed).laplace(size=(n, replicates)) * scales[:, None]
    medians = _medians(drawn[: kinds.members.size].T, results.u[kinds.members])
    drawn -= medians
    u_d, spread = kinds.means(np.sqrt((drawn**2).mean(axis=1))), math.sqrt((medians**2).mean())
    U_d, reach = kinds.means(half_widths(drawn)), float(half_widths(medians[None])[0])
    weights = _weights(np.asarray(u, dtype=float).tolist(), inside)
    return Consensus(
        value=results.restore(value),
        u=results.unit * spread,
        low=results.restore(value - reach),
        high=results.restore(value + reach),
        equivalences=tuple(
            DegreeOfEquivalence(each - value, own_u, own_U, spread, weight=w).scaled(results.unit)
            for each, own_u, own_U, w in zip(results.x, u_d, U_d, weights, strict=True)
        ),
    )


def _weights(u: list[float], inside: Mask) -> list[float | None]:
    """Each result's share of the weight; None for one that is left out."""
    own = [each**-2 if counts else None for each, counts in zip(u, inside, strict=True)]
    total = math.fsum(filter(None, own))
    return [each and each / total for each in own]


def _medians(x: Floats, u: Floats) -> Floats:
    """The weighted median of each row."""
    order = np.argsort(x, axis=1)
    passed = np.cumsum((u**-2 / (u**-2).sum())[order], axis=1)
    rows = np.arange(len(x))
    lower, upper = (order[rows, (passed < 0.5 + tie).sum(axis=1)] for tie in (-_TIE, _TIE))
    return (x[rows, lower] + x[rows, upper]) / 2
