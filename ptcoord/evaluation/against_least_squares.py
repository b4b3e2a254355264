"""Steps 2 to 5 as one least-squares model of loops, repeat runs and drift."""

import datetime as dt
import math
from typing import Any

from msgspec.structs import replace

from ptcoord.evaluation.against_consensus import ALONE, too_few
from ptcoord.evaluation.merging import fewest_dof, mean
from ptcoord.evaluation.outputs import Consistency, Reference
from ptcoord.evaluation.screening import consistency
from ptcoord.evaluation.worksheet import Deviation, Entry, Standing, Worksheet
from ptcoord.metrology.least_squares import LeastSquares, LoopFit, least_squares
from ptcoord.metrology.sample import Undetermined


def compare_by_least_squares(sheet: Worksheet) -> None:
    _set_aside_undetermined(sheet)
    labs = sorted((each for each in sheet.standings if _counting(each)), key=_by_data)
    entries = [entry for standing in labs for entry in _counting(standing)]
    if not entries:
        reasons = (loop.pending for loop in sheet.loops.values() if loop.pending)
        sheet.pending = next(reasons, too_few(0, sheet.settings.min_labs))
        return
    try:
        fit = least_squares(
            [entry.offset for entry in entries],
            [entry.u for entry in entries],
            [entry.row.result.lab for entry in entries],
            [entry.loop for entry in entries],
            times=[_day(entry) for entry in entries] if sheet.settings.drift == "linear" else None,
            repeat_correlation=sheet.settings.repeat_correlation,
            included=[not entry.row.action for entry in entries],
        )
    except Undetermined as reason:
        sheet.pending = str(reason)
        return
    for index, entry in enumerate(entries):
        entry.amend(
            reference=sheet.origins[entry.loop] + float(fit.fitted[index]),
            u_reference=float(fit.u_fitted[index]),
            deviation=float(fit.residuals[index]),
        )
    for index, standing in enumerate(labs):
        _judge(sheet, standing, fit, index)
    for loop, line in fit.loops.items():
        _record_loop(sheet, loop, line)
    _summarise(sheet, fit, labs)


def _counting(standing: Standing) -> list[Entry]:
    return [entry for entry in standing.entries if entry.counts]


def _day(entry: Entry) -> int:
    return (entry.date or dt.date.min).toordinal()


def _by_data(standing: Standing) -> tuple[Any, ...]:
    rows = [(e.loop, e.offset, e.u, _day(e), bool(e.row.action)) for e in _counting(standing)]
    return rows, standing.code or standing.lab


def _set_aside_undetermined(sheet: Worksheet) -> None:
    """A loop that cannot be fitted yet waits, and the others go on."""
    entries = [entry for standing in sheet.standings for entry in _counting(standing)]
    drifts = sheet.settings.drift == "linear"
    for entry in entries:
        if drifts and entry.date is None:
            entry.amend(pending="A linear drift needs the result's date.")
    for loop in sorted({entry.loop for entry in entries}):
        own = [entry for entry in entries if entry.loop == loop and entry.counts]
        visits = {(entry.row.result.lab, entry.date) for entry in own if not entry.row.action}
        count = len({lab for lab, _ in visits})
        if count < sheet.settings.min_labs:
            pending = too_few(count, sheet.settings.min_labs)
        elif drifts and len(visits) == count:
            pending = (
                "A linear drift needs a scored laboratory that measured the loop on two dates."
            )
        else:
            continue
        sheet.amend_loop(loop, pending=pending)
        for entry in own:
            entry.amend(pending=pending)


def _judge(sheet: Worksheet, standing: Standing, fit: LeastSquares, index: int) -> None:
    entries = _counting(standing)
    excluded = [entry.row.reason for entry in entries if entry.row.action]
    standing.in_reference = len(excluded) < len(entries)
    standing.left_out_as = None if standing.in_reference else "excluded"
    standing.reason = excluded[0] if excluded else ""
    # The uncertainty of the mean of its own rows, any two of which have the correlation ρ.
    rho, own = sheet.settings.repeat_correlation, [entry.u for entry in entries]
    together, apart = math.fsum(own), math.hypot(*own)
    standing.u = math.hypot(rho**0.5 * together, (1 - rho) ** 0.5 * apart) / len(own)
    standing.U = 2 * standing.u
    standing.dof = fewest_dof(entry.row.dof for entry in entries)
    u = math.sqrt(fit.covariance[index, index])
    if not (fit.testable[index] and u):
        standing.pending = ALONE
        return
    standing.value = mean(sheet.origins[entry.loop] + entry.offset for entry in entries)
    standing.offset = float(fit.deviations[index])
    standing.deviation = Deviation(
        d=standing.offset,
        u=u,
        U=2 * u,
        u_reference=float(fit.u_references[index]),
        formula="least-squares",
    )


def _record_loop(sheet: Worksheet, loop: str, line: LoopFit) -> None:
    sheet.amend_loop(loop, level=sheet.origins[loop] + line.value, u_level=line.u)
    if line.epoch is not None and line.drift is not None:
        day = round(line.epoch)
        level = sheet.origins[loop] + line.value + line.drift * (day - line.epoch)
        epoch = dt.date.fromordinal(day)
        sheet.amend_loop(loop, level=level, epoch=epoch, drift=line.drift, u_drift=line.u_drift)


def _summarise(sheet: Worksheet, fit: LeastSquares, labs: list[Standing]) -> None:
    if sheet.settings.bilateral:
        sheet.pair_u = labs, fit.u_pairs
    members = [each for each in labs if each.in_reference]
    figures = consistency(members) or Consistency(n=len(members))
    sheet.consistency = replace(
        figures,
        weighted_mean=None,
        chi2=fit.chi2,
        dof=fit.dof,
        p_value=fit.p_value,
        birge=math.sqrt(fit.chi2 / fit.dof) if fit.dof else None,
        birge_limit=math.sqrt(1 + math.sqrt(8 / fit.dof)) if fit.dof else None,
    )
    if not fit.linked:
        sheet.remarks.append(
            "Some loops share no laboratory, so each is held against its own results alone."
        )
    if len(sheet.loops) == 1 and sheet.settings.drift == "none":
        ((loop, line),) = fit.loops.items()
        sheet.reference = Reference(
            value=sheet.origins[loop] + line.value,
            u=line.u,
            U=2 * line.u,
            relative_to="iec-60751" if sheet.is_ratio else None,
        )
