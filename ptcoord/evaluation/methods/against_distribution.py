"""Steps 4 and 5 for the methods that find each U(d) as a 95 % interval of its own distribution."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec import structs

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
from ptcoord.metrology.key_comparisons.hierarchical import hierarchical
from ptcoord.metrology.key_comparisons.linear_pool import FEWEST_DOF, linear_pool
from ptcoord.metrology.key_comparisons.weighted_median import REPLICATES, weighted_median
from ptcoord.metrology.uncertainty import coverage_factor

FORMULA_OF: dict[str, Formula] = {
    "bayes-gauss": "posterior",
    "bayes-laplace": "posterior",
    "linear-pool": "pool",
    "weighted-median": "bootstrap",
}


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
    inside = set(members)
    others = [each for each in sheet.with_results() if each.u and each not in inside]
    unfit = {e for e in others if method == "linear-pool" and (e.dof or math.inf) < FEWEST_DOF}
    results = [*members, *(each for each in others if each not in unfit)]
    found = _consensus(sheet.settings, method, results, len(members))
    sheet.reference = reference = _reference(sheet, found, origin)
    u_links = reference.u_links or 0.0
    equivalences = dict(zip(results, found.equivalences, strict=True))
    total = math.fsum(each.u**-2 for each in members)
    for standing in sheet.standings:
        standing.in_reference = (standing.stand_in or standing) in inside
    for standing in sheet.with_results():
        if standing in unfit:
            standing.pending = f"A linear pool needs this result's ν to be at least {FEWEST_DOF}."
        elif not (own := equivalences.get(standing)):  # without an uncertainty it can only have a z
            d, u = standing.offset - found.value, reference.u
            standing.deviation = Deviation(d=d, u=u, U=2 * u, u_reference=u, formula="independent")
        elif not own.U:
            standing.pending = SETS_THE_MEDIAN
        else:
            weighs = method == "weighted-median" and standing in inside
            weight = standing.u**-2 / total if weighs else None
            standing.deviation = _deviation(own, FORMULA_OF[method], u_links, weight)
    if found.pairs and sheet.settings.bilateral:
        pair_u, pair_U = found.pairs()
        sheet.pair_u, sheet.pair_U = (results, pair_u), (results, pair_U)
        sheet.pairs_hold_dof = True


def _consensus(
    settings: Settings, method: str, results: Sequence[WorksheetLab], members: int
) -> Consensus:
    """The method's figures. The first `members` of the results make the consensus."""
    x, u = columns(results)
    dof, included = [each.dof or math.inf for each in results], np.arange(len(results)) < members
    if method == "weighted-median":
        replicates = settings.bootstrap or REPLICATES
        return weighted_median(x, u, included=included, replicates=replicates, seed=settings.seed)
    if method == "linear-pool":
        return linear_pool(x, u, dof, included=included, leave_one_out=settings.leave_one_out)
    return hierarchical(
        x,
        u,
        dof,
        law="gauss" if method == "bayes-gauss" else "laplace",
        prior=settings.prior,
        included=included,
        leave_one_out=settings.leave_one_out,
    )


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


def _deviation(
    own: DegreeOfEquivalence, formula: Formula, u_links: float, weight: float | None
) -> Deviation:
    """The distribution knows nothing of links, so these are added in quadrature."""
    return Deviation(
        d=own.d,
        u=math.hypot(own.u, u_links),
        U=math.hypot(own.U, 2 * u_links),
        u_reference=math.hypot(own.u_reference, u_links),
        formula=formula,
        weight=weight,
        tau=own.tau,
        U_without_tau=own.U_without_tau and math.hypot(own.U_without_tau, 2 * u_links),
    )
