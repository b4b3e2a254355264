"""The parametric bootstrap of the DerSimonian–Laird consensus and its degrees of equivalence.

The replicates are drawn as in the source code of the NIST Consensus Builder. Sharing one mean
figure among results of equal u and ν is ours.

Arrays have a row for each result and a column for each replicate.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ptcoord.metrology.consensus import chi_squared, chi_squared_slope
from ptcoord.metrology.sample import Floats, Mask, Sample, Undetermined, checked, checked_dof

_COVERAGE_PERCENT = 95
_FEWEST_REPLICATES = 20  # below this, the 95 % interval would have to hold them all
_MOST_DRAWS = 4_000_000  # results × replicates: about six arrays of this size are held at once


@dataclass(frozen=True, eq=False)
class Bootstrap:
    u: float  # of the reference value
    deviation_U: Floats  # for each result, whether in the reference or not
    pair_U: Floats | None  # n × n and symmetric, with 0 on the diagonal


class ResultKinds:
    """The results of a bootstrap, grouped into kinds that are drawn from the same law.

    Random numbers are dealt to the results in `order`, so the caller's order cannot matter.
    """

    def __init__(self, included: Mask, *traits: Floats) -> None:
        rows = np.column_stack([~included, *traits])
        self.of_each = np.unique(rows, axis=0, return_inverse=True)[1].ravel()
        self.order = np.argsort(self.of_each)
        self.members = self.order[: included.sum()]  # those in the reference, which come first

    def means(self, figures: Floats) -> Floats:
        """The mean over each result's kind, in the caller's order, of figures in `order`."""
        sums = np.bincount(self.of_each[self.order], figures)
        return (sums / np.bincount(self.of_each))[self.of_each]


def check_replicates(replicates: int, n: int) -> None:
    """Refuse a bootstrap of n results that is too small to mean anything, or too large to hold."""
    if replicates < _FEWEST_REPLICATES:
        raise Undetermined(f"The bootstrap needs at least {_FEWEST_REPLICATES} replicates.")
    if n * replicates > _MOST_DRAWS:
        most = f"With {n} results it can have at most {_MOST_DRAWS // n} replicates."
        raise Undetermined(f"The bootstrap would take too much memory. {most}")


def dersimonian_laird_bootstrap(
    x: ArrayLike,
    u: ArrayLike,
    dof: ArrayLike | None = None,
    *,
    replicates: int,
    seed: int,
    included: ArrayLike | None = None,
    pairs: bool = True,
) -> Bootstrap:
    """Bootstrap u(ref), and the U of each deviation and pair.

    Each U is the half-width of the centred interval that holds 95 % of the replicates. `dof` is
    `math.inf` where infinite. `included` is True for the results that make the reference; the
    others are still drawn and given a U. The pairs cost n² and can be left out.
    """
    values, uncertainties = checked(x, u)
    n = values.size
    dofs = checked_dof(dof, n)
    inside = np.ones(n, dtype=bool) if included is None else np.asarray(included, dtype=bool)
    if inside.sum() < 2:
        raise Undetermined("The bootstrap needs at least two results in the reference.")
    check_replicates(replicates, n)

    kinds = ResultKinds(inside, uncertainties, dofs)
    order, members = kinds.order, kinds.members
    sample = Sample.of(values[members], uncertainties[members])

    rng = np.random.default_rng(seed)
    drawn = rng.standard_normal((n, replicates))
    w = _draw_weights(rng, sample.w, dofs[members], replicates)
    tau2 = _draw_tau2(rng, sample, replicates)
    drawn *= np.sqrt(tau2 + (uncertainties[order, None] / sample.unit) ** 2)
    # Measured from the most precise result, whose deviation would otherwise round to nothing.
    anchor = drawn[0].copy()
    drawn -= anchor
    references = _estimate_again(drawn[: sample.n], w)
    deviations = kinds.means(half_widths(drawn - references))
    return Bootstrap(
        u=sample.unit * float((anchor + references).std(ddof=1)),
        deviation_U=sample.unit * deviations,
        pair_U=sample.unit * _pair_half_widths(drawn, kinds.of_each) if pairs else None,
    )


def _draw_weights(rng: np.random.Generator, w: Floats, dofs: Floats, replicates: int) -> Floats:
    """Draw the weights 1/u², with each u drawn as u·√(ν/χ²(ν))."""
    factors = np.ones((w.size, replicates))
    for row in np.flatnonzero(np.isfinite(dofs)):
        factors[row] = rng.chisquare(dofs[row], replicates) / dofs[row]
    return w[:, None] * np.maximum(factors, 1e-30)  # with ν far below 1, χ² underflows to 0


def _draw_tau2(rng: np.random.Generator, sample: Sample, replicates: int) -> Floats:
    """Draw τ², from a χ² drawn by the gamma law that has its mean and variance.

    Those are equations 5 and 7 of Biggerstaff and Tweedie, Stat. Med. 16 (1997) 753, as quoted in
    the source code of the NIST Decision Tree.
    """
    w, dof = sample.w, sample.n - 1
    mean, c = float(chi_squared(sample.x, w)), float(chi_squared_slope(w))
    t = (mean - dof) / c
    # S₂ − 2S₃/S₁ + S₂²/S₁² as a sum of squares, which cannot cancel when one weight dominates.
    products = np.outer(w, w / w.sum())
    np.fill_diagonal(products, 0)
    curvature = (products**2).sum() + (products.sum(axis=1) ** 2).sum()
    variance = 2 * dof + 4 * c * t + 2 * curvature * t**2
    if mean > 0 and variance > 0:
        chi2 = rng.gamma(mean**2 / variance, variance / mean, replicates)
    else:  # identical values
        chi2 = np.zeros(replicates)
    return np.maximum(chi2 - dof, 0) / c


def _estimate_again(x: Floats, w: Floats) -> Floats:
    tau2 = np.maximum(chi_squared(x, w) - (len(x) - 1), 0) / chi_squared_slope(w)
    widened = w / (1 + w * tau2)
    return (widened * x).sum(axis=0) / widened.sum(axis=0)


def half_widths(differences: Floats) -> Floats:
    """The half-width of each row's 95 % interval about 0, the exact centre of its law.

    It overwrites `differences`.
    """
    rank = math.ceil(differences.shape[1] * _COVERAGE_PERCENT / 100) - 1
    np.abs(differences, out=differences).partition(rank, axis=1)
    return differences[:, rank]


def _pair_half_widths(drawn: Floats, kind: np.ndarray) -> Floats:
    """The matrix of the pairs' U, in the caller's order. The rows of `drawn` are sorted by kind."""
    counts = np.bincount(kind)
    firsts = np.cumsum(counts) - counts
    # One pair stands for all of its two kinds: the first of the one and the last of the other.
    lasts = drawn[firsts + counts - 1]
    by_kind = np.zeros((counts.size, counts.size))
    for row, first in enumerate(firsts):
        by_kind[row, row:] = by_kind[row:, row] = half_widths(lasts[row:] - drawn[first])
    matrix = by_kind[np.ix_(kind, kind)]
    np.fill_diagonal(matrix, 0)
    return matrix
