"""An evaluation as files: the tables, at full precision in each measurand's unit, and the JSON."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ptcoord.evaluation.checks.advice_kinds import Advice
from ptcoord.evaluation.checks.stability import StabilitySeries
from ptcoord.evaluation.records.outputs import (
    NOTES,
    Consistency,
    Evaluation,
    LoopAtPoint,
    PointEvaluation,
    Score,
)
from ptcoord.evaluation.records.snapshot import encode
from ptcoord.evaluation.steps.pairs import each_pair
from ptcoord.folder.files import OUTPUT_MARK
from ptcoord.sheets.writing import Value, csv_bytes

_Rows = Iterator[Sequence[Value]]
_ROWS_AT_ONCE = 20_000
ADVICE_COLUMNS = ("kind", "measurand", "point", "message", "nominal")


class OutputTable(NamedTuple):
    header: Sequence[str]
    rows: Callable[[Evaluation], _Rows]


def write_outputs(
    evaluation: Evaluation, directory: Path, advice: Sequence[Advice] | None = None
) -> None:
    """Write evaluation.json and the tables, with advice.csv if `advice` is given."""
    with staged(directory) as staging:
        if advice is not None:
            rows = advice_rows(evaluation, advice)
            (staging / "advice.csv").write_bytes(csv_bytes(ADVICE_COLUMNS, rows))
        (staging / OUTPUT_MARK).write_bytes(encode(evaluation))
        for name, table in TABLES.items():
            with (staging / f"{name}.csv").open("wb") as file:
                file.writelines(_csv_chunks(table, evaluation))


@contextmanager
def staged(directory: Path) -> Iterator[Path]:
    """A temporary directory whose files move into `directory` once all of them are complete."""
    directory.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=directory) as staging:
        yield Path(staging)
        for path in list(Path(staging).iterdir()):
            path.replace(directory / path.name)


def _csv_chunks(table: OutputTable, evaluation: Evaluation) -> Iterator[bytes]:
    """The CSV file piece by piece, since the pairs can run to a million rows."""
    yield (header := csv_bytes(table.header, ()))
    rows = table.rows(evaluation)
    while chunk := list(islice(rows, _ROWS_AT_ONCE)):
        yield csv_bytes(table.header, chunk).removeprefix(header)


def _whole(number: float) -> float:
    """A whole number as an int, so that it is written as 100, not 100.0."""
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _where(point: PointEvaluation | StabilitySeries) -> tuple[str, Value]:
    """The measurand and point columns of a row."""
    return point.measurand, point.label if point.naming else _whole(point.point)


def _nominal(point: PointEvaluation | StabilitySeries) -> Value:
    return None if point.nominal is None else _whole(point.nominal)


def _point_cells(evaluation: Evaluation) -> Callable[[str, float], tuple[Value, Value]]:
    """A function that gives the point and nominal columns, by the measurand and the identity."""
    known = {(p.measurand, p.point): (_where(p)[1], _nominal(p)) for p in evaluation.points()}
    return lambda measurand, point: known.get((measurand, point), (_whole(point), _whole(point)))


def _references(evaluation: Evaluation) -> _Rows:
    for point in evaluation.points():
        where, scales = _where(point), (point.sigma_pt, point.s_robust)
        for value, u, scope, part in _reference_values(point):
            c = (part or point).consistency or Consistency(n=0)
            tau = part.tau if part else point.reference.tau if point.reference else None
            left_out = ";".join(sorted((part or point).left_out))
            figures = c.n, c.s, c.chi2, c.birge, c.birge_limit, tau, left_out, c.p_value
            method = part.choice.method if part and part.choice else point.method
            whole = part or point.reference
            interval = (whole.low, whole.high) if whole else (None, None)
            last = *scales, method, *interval
            yield *where, value, u, 2 * u, *figures, *scope, _nominal(point), *last


def _reference_values(
    point: PointEvaluation,
) -> Iterator[tuple[float, float, Sequence[Value], LoopAtPoint | None]]:
    """A point's reference values: one, or one for each loop, part or period.

    Each has its u; its loop, dates and drift; and the part, if that has a consensus of its own.
    """
    if point.reference:
        line = point.loops[0] if len(point.loops) == 1 else LoopAtPoint()
        drift = None, line.epoch, line.epoch, line.drift, line.u_drift
        yield point.reference.value, point.reference.u, drift, None
        return
    for loop in point.loops:
        if loop.level is not None and loop.u_level is not None:
            dates = (loop.epoch, loop.epoch) if loop.epoch else (loop.start, loop.end)
            part = loop if loop.consistency else None
            yield loop.level, loop.u_level, (loop.loop, *dates, loop.drift, loop.u_drift), part
    for period in point.periods:
        if period.function is None and period.value is not None:
            per_day = period.drift if point.settings.drift == "linear" else None
            scope = period.loop, period.start, period.end, per_day, None
            yield period.value, period.u, scope, None


def _scores(evaluation: Evaluation) -> _Rows:
    for point, s in evaluation.scores():
        figures = s.deviation, s.U_deviation, s.En, s.zeta, s.z, s.verdict, s.in_reference
        extras = s.En_without_tau, None if s.z is None else s.z_prime, s.provisional, _reason(s)
        of_a_round = s.D_percent, s.P_A, s.mandel_h, s.mandel_k
        yield *_where(point), s.lab, *figures, *extras, _nominal(point), *of_a_round


def _reason(score: Score) -> str:
    if not score.censored:
        return score.reason
    notes = (NOTES[note] for note in score.notes)
    return " ".join([f"Reported as {score.censored}.", score.reason, *notes])


def _homogeneity(evaluation: Evaluation) -> _Rows:
    for point in evaluation.points():
        if h := point.homogeneity:
            check = h.mean, h.s_x, h.s_w, h.s_s, h.limit, h.passes, h.expanded_limit, h.cochran
            yield *_where(point), *check, h.stability_difference, h.stable, _nominal(point)


def _precision(evaluation: Evaluation) -> _Rows:
    for point in evaluation.points():
        if p := point.precision:
            yield *_where(point), p.p, p.m, p.s_r, p.s_R, p.s_pooled, _nominal(point)


def _pairs(evaluation: Evaluation) -> _Rows:
    for point in evaluation.points():
        where, nominal = _where(point), _nominal(point)
        yield from ((*where, *pair, nominal) for pair in each_pair(point.pairs))


def _stability(evaluation: Evaluation) -> _Rows:
    for series in evaluation.stability:
        where = series.loop, *_where(series)
        for r in series.readings:
            yield (
                *where,
                r.lab,
                r.date,
                r.stage,
                r.value,
                r.step,
                r.total,
                r.flagged,
                _nominal(series),
            )


def _findings(evaluation: Evaluation) -> _Rows:
    cells = _point_cells(evaluation)
    for f in evaluation.findings:
        point, nominal = cells(f.measurand, f.point)
        yield f.kind, f.loop, f.lab, f.run, f.measurand, point, f.message, nominal


def advice_rows(evaluation: Evaluation, advice: Sequence[Advice]) -> _Rows:
    cells = _point_cells(evaluation)
    for each in advice:
        point, nominal = (None, None) if each.point is None else cells(each.measurand, each.point)
        yield each.kind, each.measurand, point, each.text, nominal


def _table(columns: str, rows: Callable[[Evaluation], _Rows], last: str = "") -> OutputTable:
    return OutputTable((*columns.split(), "nominal", *last.split()), rows)


TABLES = {
    "reference": _table(
        "measurand point value u U n s chi2 birge birge_limit tau left_out "
        "p_value loop from to drift_per_day u_drift_per_day",
        _references,
        "sigma_pt s_robust method low high",
    ),
    "scores": _table(
        "measurand point lab deviation U_deviation En zeta z verdict in_reference "
        "En_without_tau z_prime provisional reason",
        _scores,
        "D_percent P_A mandel_h mandel_k",
    ),
    "pairs": _table("measurand point lab_a lab_b difference u dof U qde95", _pairs),
    "stability": _table("loop measurand point lab date stage value step total flagged", _stability),
    "findings": _table("kind loop lab run measurand point message", _findings),
    "homogeneity": _table(
        "measurand point mean s_x s_w s_s limit passes expanded_limit cochran "
        "stability_difference stable",
        _homogeneity,
    ),
    "precision": _table("measurand point p m s_r s_R s_pooled", _precision),
}
