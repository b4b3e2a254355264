"""Steps 4 and 5 for the methods that find each U(d) as a 95 % interval of its own distribution."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from msgspec import structs
from numpy.typing import ArrayLike

from ptcoord.evaluation.methods.screening import columns
from ptcoord.evaluation.records.key_comparisons import (
    SETS_THE_MEDIAN,
    GuidedChoice,
    PosteriorCurve,
)
from ptcoord.evaluation.records.outputs import Formula, Reference
from ptcoord.evaluation.records.point_settings import Settings
from ptcoord.evaluation.steps.linking import linked_reference
from ptcoord.evaluation.steps.worksheet import Deviation, Worksheet, WorksheetLab
from ptcoord.metrology.key_comparisons import decision_tree
from ptcoord.metrology.key_comparisons.consensus import (
    Consensus,
    DegreeOfEquivalence,
    DensityCurve,
)
from ptcoord.metrology.key_comparisons.hierarchical import Law, hierarchical
from ptcoord.metrology.key_comparisons.linear_pool import linear_pool, pool_refusal
from ptcoord.metrology.key_comparisons.weighted_median import REPLICATES, weighted_median
from ptcoord.metrology.uncertainty import coverage_factor


@dataclass(frozen=True)
class _Distribution:
    """What sets one of these methods apart from the others."""

    formula: Formula
    # Of the settings, x, u, ν, and which results make the consensus.
    consensus: Callable[[Settings, ArrayLike, ArrayLike, ArrayLike, ArrayLike], Consensus]
    refusal: Callable[[float], str] = lambda _: ""  # why a result with this ν gets no deviation


def _hierarchical(
    law: Law, settings: Settings, x: ArrayLike, u: ArrayLike, dof: ArrayLike, included: ArrayLike
) -> Consensus:
    return hierarchical(
        x,
        u,
        dof,
        law=law,
        prior=settings.prior,
        included=included,
        leave_one_out=settings.leave_one_out,
    )


def _pool(
    settings: Settings, x: ArrayLike, u: ArrayLike, dof: ArrayLike, included: ArrayLike
) -> Consensus:
    return linear_pool(x, u, dof, included=included, leave_one_out=settings.leave_one_out)


def _median(
    settings: Settings, x: ArrayLike, u: ArrayLike, dof: ArrayLike, included: ArrayLike
) -> Consensus:
    replicates = settings.bootstrap or REPLICATES
    return weighted_median(x, u, included=included, replicates=replicates, seed=settings.seed)


_DISTRIBUTIONS = {
    "bayes-gauss": _Distribution("posterior", partial(_hierarchical, "gauss")),
    "bayes-laplace": _Distribution("posterior", partial(_hierarchical, "laplace")),
    "linear-pool": _Distribution("pool", _pool, pool_refusal),
    "weighted-median": _Distribution("bootstrap", _median),
}
FORMULA_OF: dict[str, Formula] = {name: each.formula for name, each in _DISTRIBUTIONS.items()}


def guided_choice(members: Sequence[WorksheetLab]) -> GuidedChoice:
    homogeneity, normality, symmetry = decision_tree.p_values(*columns(members))
    return GuidedChoice(
        p_homogeneity=homogeneity,
        p_normality=normality,
        p_symmetry=symmetry,
        method=decision_tree.chosen(homogeneity, normality, symmetry),
    )


def compare_with_distribution(
    sheet: Worksheet, method: str, members: Sequence[WorksheetLab], origin: float
) -> None:
    """Set the reference and the deviations. Raises `Undetermined` before it changes anything."""
    distribution, inside = _DISTRIBUTIONS[method], set(members)
    others = [each for each in sheet.with_results() if each.u and each not in inside]
    refusals = {each: distribution.refusal(each.dof or math.inf) for each in others}
    results = [*members, *(each for each in others if not refusals[each])]
    dof = np.array([each.dof or math.inf for each in results])
    included = np.arange(len(results)) < len(members)
    found = distribution.consensus(sheet.settings, *columns(results), dof, included)
    sheet.reference = reference = _reference(sheet, found, origin)
    u_links = reference.u_links or 0.0
    equivalences = dict(zip(results, found.equivalences, strict=True))
    for standing in sheet.standings:
        standing.in_reference = (standing.stand_in or standing) in inside
    for standing in sheet.with_results():
        if refusal := refusals.get(standing):
            standing.pending = refusal
        elif not (own := equivalences.get(standing)):  # without an uncertainty it can only have a z
            d, u = standing.offset - found.value, reference.u
            standing.deviation = Deviation(d=d, u=u, U=2 * u, u_reference=u, formula="independent")
        elif not own.U:
            standing.pending = SETS_THE_MEDIAN
        else:
            standing.deviation = _deviation(own, distribution.formula, u_links)
    if found.pairs and sheet.settings.bilateral:
        pair_u, pair_U = found.pairs()
        sheet.pair_u, sheet.pair_U = (results, pair_u), (results, pair_U)
        sheet.pairs_hold_dof = True


def _reference(sheet: Worksheet, found: Consensus, origin: float) -> Reference:
    reference = linked_reference(sheet, origin + found.value, found.u)
    U_links = coverage_factor(math.inf) * (reference.u_links or 0.0)

    def widened(end: float) -> float:
        distance = end - found.value
        return origin + found.value + math.copysign(math.hypot(distance, U_links), distance)

    return structs.replace(
        reference,
        tau=found.tau,
        low=widened(found.low),
        high=widened(found.high),
        mu_posterior=_curve(found.mu_density, origin),
        tau_posterior=_curve(found.tau_density, 0.0),
    )


def _curve(density: DensityCurve | None, origin: float) -> PosteriorCurve | None:
    if density is None:
        return None
    heights = (density.heights / density.heights.max()).round(3)
    return PosteriorCurve(
        start=origin + density.start, end=origin + density.end, heights=tuple(heights.tolist())
    )


def _deviation(own: DegreeOfEquivalence, formula: Formula, u_links: float) -> Deviation:
    """The distribution knows nothing of links, so these are added in quadrature."""
    return Deviation(
        d=own.d,
        u=math.hypot(own.u, u_links),
        U=math.hypot(own.U, 2 * u_links),
        u_reference=math.hypot(own.u_reference, u_links),
        formula=formula,
        weight=own.weight,
        tau=own.tau,
        U_without_tau=own.U_without_tau and math.hypot(own.U_without_tau, 2 * u_links),
    )
