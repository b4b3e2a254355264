"""Points that one laboratory measured more than once in one loop."""

import datetime as dt
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from ptcoord.evaluation import reduction
from ptcoord.evaluation.decisions import decision_on
from ptcoord.evaluation.inputs import ComparisonInputs, Measurand, Result
from ptcoord.metrology import platinum


class Repeat(NamedTuple):
    runs: list[tuple[Result, Decimal]]  # each row with its x, oldest first
    sensitivity: float  # x per `unit`: the loop's slope for a resistance ratio, otherwise 1


def repeats(inputs: ComparisonInputs, measurand: Measurand) -> Iterator[Repeat]:
    """At the listed points, without withdrawn rows and those that give no x."""
    loops: dict[str, dict[tuple[str, str], list[Result]]] = defaultdict(lambda: defaultdict(list))
    for row in inputs.results:
        if row.measurand == measurand.name:
            loops[row.loop][row.lab, row.run].append(row)
    for runs in loops.values():
        if len({lab for lab, _ in runs}) < len(runs):
            yield from _in_loop(inputs, measurand, list(runs.values()))


def _in_loop(
    inputs: ComparisonInputs, measurand: Measurand, runs: Sequence[Sequence[Result]]
) -> Iterator[Repeat]:
    is_ratio = measurand.quantity == "resistance-ratio"
    reduced = [_reduced(run, measurand) for run in runs]
    curves = [curve for run in reduced if is_ratio and (curve := _fitted(run))]
    for point in measurand.points:
        slopes = [slope for curve in curves if 1e-9 < (slope := curve.slope(point)) < 1]
        slope = statistics.median(slopes or [platinum.IEC_60751.slope(point)])
        by_lab: dict[str, dict[str, tuple[Result, Decimal]]] = defaultdict(dict)
        for row, standard, x in (each for run in reduced for each in run):
            if row.point == point and not _withdrawn(row, inputs):
                if is_ratio:
                    x -= reduction.exact(slope) * (standard - reduction.exact(point))
                by_lab[row.lab].setdefault(row.run, (row, x))  # a run may repeat its ice point
        for found in by_lab.values():
            if len(found) > 1 and slope:
                in_order = sorted(found.values(), key=lambda r: (r[0].date or dt.date.min, r[1]))
                yield Repeat(in_order, slope if is_ratio else 1.0)


def _reduced(run: Sequence[Result], measurand: Measurand) -> list[tuple[Result, Decimal, Decimal]]:
    r0 = reduction.ice_point_resistance(run)
    rows = ((row, reduction.reduce_row(row, measurand.quantity, r0)) for row in run)
    return [
        (row, each.standard, each.x)
        for row, each in rows
        if each.x is not None and reduction.in_range(each.standard, each.x)
    ]


def _fitted(run: Sequence[tuple[Result, Decimal, Decimal]]) -> platinum.Curve | None:
    return platinum.fit_curve([float(t) for _, t, _ in run], [float(w) for _, _, w in run])


def _withdrawn(row: Result, inputs: ComparisonInputs) -> bool:
    decision = decision_on(row, inputs.decisions)
    return decision is not None and decision.action == "withdraw"
