"""An anonymised evaluation, laid out as the flat rows that the API pages through."""

from collections.abc import Iterator
from itertools import islice
from math import comb
from typing import Any

import msgspec

from ptcoord.api.points import listed_point
from ptcoord.evaluation.records.outputs import PointEvaluation
from ptcoord.evaluation.steps.pairs import each_pair, pairs_of
from ptcoord.formatting import round_half_up
from ptcoord.problems import InputError
from ptcoord.reports.tables.loops import in_loops
from ptcoord.selectors.scores.evaluations import CodedEvaluation
from ptcoord.sheets.numbers import is_number, parse_number
from ptcoord.sheets.text import quoted

Row = dict[str, Any]


def _places(coded: CodedEvaluation, measurand: str = "", point: str = "") -> Iterator[Row]:
    """The points that the filters leave. A nominal leaves every point that has it."""
    nominal = parse_number(point) if is_number(point) else None
    if point and nominal is None and not any(each.labels for each in coded.inputs.measurands):
        raise InputError(f"{quoted(point)} is not a number.", column="point")
    for measured, listed in zip(coded.evaluation.measurands, coded.inputs.measurands, strict=True):
        if measurand not in ("", measured.name):
            continue
        meant = listed_point(coded.inputs, listed, point) if point else None
        for at in measured.points:
            has_nominal = nominal is not None and float(nominal) == at.nominal
            if not point or at.point == meant or has_nominal:
                yield {"point": at, "unit": measured.units.value}


def score_rows(
    coded: CodedEvaluation, laboratory: str = "", verdict: str = "", **where: Any
) -> list[Row]:
    rows = []
    for place in _places(coded, **where):
        decimals = place["point"].settings.en_decimals
        for score in place["point"].scores:
            lab = coded.labs[score.lab]
            if laboratory in ("", lab.code) and verdict in ("", score.verdict):
                rounded = None if score.En is None else round_half_up(score.En, decimals) + 0
                own = {"lab": lab, "En_rounded": rounded, "score": place["point"].deciding(score)}
                rows.append(msgspec.structs.asdict(score) | place | own)
    return rows


def reference_rows(coded: CodedEvaluation, **where: Any) -> list[Row]:
    return [
        place
        | {
            "loops": [each for each in place["point"].loops if in_loops(each.loop, coded.loops)],
            "periods": [
                each for each in place["point"].periods if in_loops(each.loop, coded.loops)
            ],
        }
        for place in _places(coded, **where)
    ]


class PairRows:
    """A lazy sequence of the rows of bilateral pairs, for pagination.

    n laboratories have n²/2 pairs at each point, so only the points on the page are worked out.
    """

    def __init__(self, coded: CodedEvaluation, laboratory: str = "", **where: Any) -> None:
        self._codes = {name: lab.code for name, lab in coded.labs.items()}
        self._places = list(_places(coded, **where))
        chosen = (name for name, code in self._codes.items() if code == laboratory)
        self._lab = next(chosen, "") if laboratory else None

    def __len__(self) -> int:
        return sum(self._count(place["point"]) for place in self._places)

    def __getitem__(self, page: slice) -> list[Row]:
        rows: list[Row] = []
        start, stop = page.start, page.stop
        for place in self._places:
            pairs, count = place["point"].pairs, self._count(place["point"])
            if start < count and stop > 0:
                found = each_pair(pairs) if self._lab is None else pairs_of(pairs, self._lab)
                for pair in islice(found, max(start, 0), stop):
                    a, b = self._codes[pair.lab_a], self._codes[pair.lab_b]
                    rows.append(pair._asdict() | place | {"laboratory_a": a, "laboratory_b": b})
            start, stop = start - count, stop - count
        return rows

    def _count(self, point: PointEvaluation) -> int:
        labs = point.pairs.labs if point.pairs else ()
        if self._lab is None:
            return comb(len(labs), 2)
        return len(labs) - 1 if self._lab in labs else 0
