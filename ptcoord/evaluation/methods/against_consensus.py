"""Steps 2 to 5 where the reference is a consensus of the participants."""

import math
from collections.abc import Sequence
from dataclasses import replace

from msgspec import structs

from ptcoord.evaluation.methods.against_distribution import (
    FORMULA_OF,
    compare_with_distribution,
    guided_choice,
)
from ptcoord.evaluation.methods.registry import METHODS
from ptcoord.evaluation.methods.screening import columns, consistency, frame, leave_out_outliers
from ptcoord.evaluation.methods.separate_parts import compare_separately
from ptcoord.evaluation.records.outputs import Reference
from ptcoord.evaluation.records.rounds import NO_WEIGHT
from ptcoord.evaluation.steps.censoring import add_stand_ins
from ptcoord.evaluation.steps.linking import link_loops, linked_reference
from ptcoord.evaluation.steps.merging import add_instability, combine_loops, merge_runs
from ptcoord.evaluation.steps.pilot_drift import remove_pilot_drift
from ptcoord.evaluation.steps.replicates import replicates_of
from ptcoord.evaluation.steps.worksheet import Deviation, Worksheet, WorksheetLab
from ptcoord.metrology.bootstrap import Bootstrap, dersimonian_laird_bootstrap
from ptcoord.metrology.consensus import Estimate
from ptcoord.metrology.sample import Undetermined
from ptcoord.metrology.scores import ratio, u_correlated

ALONE = "This result alone sets the reference, so nothing tests it."
_NEEDS_U = "This method needs uncertainties, and no result has one. Try Algorithm A or Q/Hampel."


def too_few(count: int, needed: int) -> str:
    return f"A reference value needs {needed} results, and has {count}."


def compare_with_consensus(sheet: Worksheet) -> None:
    if sheet.settings.drift == "pilot":
        remove_pilot_drift(sheet)
    for standing in (*sheet.standings, *sheet.reference_labs):
        merge_runs(sheet, standing)
    add_instability(sheet, [*sheet.standings, *sheet.reference_labs])
    if sheet.settings.linking == "link-labs":
        link_loops(sheet)
        _compare(sheet, 0.0)
        return
    # Without linking the settings allow only one loop, but it may have several parts.
    parts = sorted({key for standing in sheet.standings for key in standing.visits})
    if len(parts) > 1:
        compare_separately(sheet, parts, _compare)
        return
    for standing in sheet.standings:
        if standing.visits:
            combine_loops(standing, list(standing.visits.values()))
    _compare(sheet, sheet.origins[parts[0]] if parts else 0.0)


def _compare(sheet: Worksheet, origin: float) -> None:
    """Find the consensus and each deviation. `origin` is the value that an offset of 0 means."""
    add_stand_ins(sheet)
    try:
        members = _members(sheet, origin)
        method = _method(sheet, members)
        if method in FORMULA_OF:
            compare_with_distribution(sheet, method, members, origin)
            return
        estimate = _estimate(sheet, method, members)
        bootstrap = _bootstrap(sheet)
    except Undetermined as reason:
        sheet.pending = str(reason)
        return
    if bootstrap:
        estimate = replace(estimate, u=bootstrap.u)
    sheet.reference = reference = _reference(sheet, estimate, origin)
    weights = dict(zip(members, estimate.weights, strict=True))
    simulated = {each: at for at, each in enumerate(_simulated(sheet))} if bootstrap else {}
    for standing in sheet.standings:
        if standing.stand_in:
            standing.in_reference = standing.stand_in in weights
    for standing in sheet.with_results():
        standing.in_reference = standing in weights
        if members == [standing]:
            standing.pending = ALONE
            continue
        standing.deviation = _deviation(sheet, standing, estimate, reference, weights)
        if bootstrap and standing.u:
            own = bootstrap.deviation_U[simulated[standing]]
            U = math.hypot(own, 2 * (reference.u_links or 0))
            standing.deviation = replace(standing.deviation, U=U, formula="bootstrap")
        s = sheet.consistency.s if sheet.consistency else None
        if sheet.settings.reference == "mean" and s and abs(ratio(standing.deviation.d, s)) > 2:
            standing.notes.append("beyond-2s")


def _members(sheet: Worksheet, origin: float) -> list[WorksheetLab]:
    """The results that make the reference."""
    candidates = sheet.candidates()
    if METHODS[sheet.settings.reference].needs_u(sheet.settings):
        if candidates and not any(each.u for each in candidates):
            raise Undetermined(_NEEDS_U)
        for standing in candidates:
            standing.reason = standing.reason if standing.u else NO_WEIGHT
        candidates = [each for each in candidates if each.u]
    sheet.consistency = consistency(candidates, origin)
    members = leave_out_outliers(sheet, candidates)
    if len(members) < len(candidates):
        sheet.consistency_before = sheet.consistency
        sheet.consistency = consistency(members, origin)
    if len(members) < sheet.settings.min_labs:
        raise Undetermined(too_few(len(members), sheet.settings.min_labs))
    return members


def _method(sheet: Worksheet, members: Sequence[WorksheetLab]) -> str:
    """The method in the settings, or the one to which the guided choice leads."""
    if sheet.settings.reference != "decision-tree":
        return sheet.settings.reference
    sheet.choice = guided_choice(members)
    method = METHODS[sheet.choice.method]
    if sheet.settings.leave_one_out and "leave_one_out" not in method.keys:
        sheet.remarks.append(f"The method chosen, {method.label}, cannot leave one out.")
    return sheet.choice.method


def _estimate(sheet: Worksheet, name: str, members: Sequence[WorksheetLab]) -> Estimate:
    method = METHODS[name]
    if method.of_replicates:
        return method.of_replicates([replicates_of(each) for each in members])
    assert method.estimator is not None
    return method.estimator(sheet.settings)(*frame(members))


def _simulated(sheet: Worksheet) -> list[WorksheetLab]:
    """The results that a bootstrap draws: those with an uncertainty, and then the stand-ins."""
    stand_ins = (each for each in sheet.candidates() if not each.entries)
    return [each for each in (*sheet.with_results(), *stand_ins) if each.u]


def _bootstrap(sheet: Worksheet) -> Bootstrap | None:
    if not sheet.settings.bootstrap:
        return None
    results = _simulated(sheet)
    bootstrap = dersimonian_laird_bootstrap(
        *columns(results),
        [each.dof or math.inf for each in results],
        replicates=sheet.settings.bootstrap,
        seed=sheet.settings.seed,
        included=[not each.left_out_as for each in results],
        pairs=sheet.settings.bilateral,
    )
    if bootstrap.pair_U is not None:
        sheet.pair_U = results, bootstrap.pair_U
    return bootstrap


def _reference(sheet: Worksheet, estimate: Estimate, origin: float) -> Reference:
    reference = linked_reference(sheet, origin + estimate.value, estimate.u)
    if not reference.u:
        sheet.remarks.append("Most results are identical, so their scatter gives a u(ref) of 0.")
    return structs.replace(reference, tau=estimate.tau, robust_s=estimate.s_star)


def _deviation(
    sheet: Worksheet,
    standing: WorksheetLab,
    estimate: Estimate,
    reference: Reference,
    weights: dict[WorksheetLab, float],
) -> Deviation:
    weight = weights.get(standing, 0.0)
    d, others = standing.offset - estimate.value, 1 - weight
    if weight > 0.5:  # both differences cancel as one result takes all the weight
        rest = [(each, w) for each, w in weights.items() if each is not standing]
        d = math.fsum(w * (standing.offset - each.offset) for each, w in rest)
        others = math.fsum(w for _, w in rest)
    a = weight if sheet.settings.correlation else 0.0
    tau = estimate.tau if estimate.tau_in_deviations else None
    u, U = _uncertainties(standing, reference, tau or 0.0, (a, others))
    return Deviation(
        d=d,
        u=u,
        U=U,
        u_reference=reference.u,
        formula="correlated" if a else "independent",
        a=a,
        weight=weight or None,
        tau=tau,
        U_without_tau=_uncertainties(standing, reference, 0.0, (a, others))[1] if tau else None,
    )


def _uncertainties(
    standing: WorksheetLab, reference: Reference, tau: float, weights: Sequence[float]
) -> tuple[float, float]:
    """u(d) and U(d). `weights` are the result's own a, and that of all the others."""
    u = math.hypot(standing.u, tau)
    if not (weights[0] and reference.u_method and standing.u):
        return math.hypot(u, reference.u), math.hypot(standing.U, 2 * tau, reference.U)
    u_d = math.hypot(u_correlated(u, reference.u_method, *weights), reference.u_links or 0)
    return u_d, standing.U / standing.u * u_d
