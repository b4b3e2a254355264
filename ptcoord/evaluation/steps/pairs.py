"""Step 6: bilateral equivalence.

n laboratories have n²/2 pairs, so an evaluation stores a term for each laboratory, and the
functions here spell out the pairs that are asked for.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ptcoord.evaluation.records.order import natural
from ptcoord.evaluation.records.outputs import Pairs, SharedTerm
from ptcoord.evaluation.steps.worksheet import Worksheet, WorksheetLab
from ptcoord.metrology.equivalence import qde95
from ptcoord.metrology.sample import Floats
from ptcoord.metrology.uncertainty import coverage_factor, welch_satterthwaite

_Indices = NDArray[np.intp]
_DOUBLE = "<f8"

MOST_PAIRED = 500  # laboratories at a point, which have 124,750 pairs
TOO_MANY = f"There are no pairs, since more than {MOST_PAIRED} laboratories report this point."


class Pair(NamedTuple):
    lab_a: str
    lab_b: str
    difference: float  # a minus b
    u: float
    dof: float | None
    U: float | None  # U and QDE are None only with far too few degrees of freedom
    qde95: float | None


def each_pair(pairs: Pairs | None) -> Iterator[Pair]:
    """Every pair of laboratories, once."""
    return _records(pairs, *np.triu_indices(len(pairs.labs), 1)) if pairs else iter(())


def pairs_of(pairs: Pairs | None, lab: str) -> list[Pair]:
    """The pairs of one laboratory, as `lab_a`, with each of the others."""
    if pairs is None or lab not in pairs.labs:
        return []
    own = pairs.labs.index(lab)
    others = np.delete(np.arange(len(pairs.labs)), own)
    return list(_records(pairs, np.full_like(others, own), others))


def renamed(pairs: Pairs, names: Mapping[str, str]) -> Pairs:
    """The same pairs under other names and in their order, without saying who shares a loop."""
    labs = [names.get(lab, lab) for lab in pairs.labs]
    order = sorted(range(len(labs)), key=lambda index: natural(labs[index]))
    a, b = np.array(order)[np.array(np.triu_indices(len(labs), 1))]
    packs = pairs.shared or pairs.packed_u
    return Pairs(
        labs=tuple(labs[index] for index in order),
        values=tuple(pairs.values[index] for index in order),
        u=tuple(pairs.u[index] for index in order),
        dof=tuple(pairs.dof[index] for index in order),
        tau=pairs.tau,
        packed_u=_pack(_u(pairs, a, b)) if packs else None,
        packed_U=_pack(_unpack(pairs.packed_U, len(labs), a, b)) if pairs.packed_U else None,
    )


def pair_terms(sheet: Worksheet) -> Pairs | None:
    labs = [each for each in sheet.standings if each.value is not None and each.u]
    if len(labs) < 2 or not sheet.settings.bilateral:
        return None
    terms = (
        SharedTerm(u=u, shares=tuple(each.shares.get(key, 0.0) for each in labs))
        for key, u in sheet.shared.items()
    )
    shared = tuple(term for term in terms if len(set(term.shares)) > 1)

    def packed(own: tuple[list[WorksheetLab], Floats] | None, k: float) -> bytes | None:
        """A method's own figures know nothing of links, so k times their u is added here."""
        if own is None:
            return None
        u_links = _u_shared(shared, *np.triu_indices(len(labs), 1))
        return _pack(np.hypot(_triangle(*own, labs), k * u_links))

    return Pairs(
        labs=tuple(each.lab for each in labs),
        values=tuple(each.offset for each in labs),
        u=tuple(each.u for each in labs),
        dof=tuple(None if sheet.pairs_hold_dof else each.dof for each in labs),
        tau=sheet.reference.tau if sheet.reference else None,
        shared=shared,
        packed_u=packed(sheet.pair_u, 1),
        packed_U=packed(sheet.pair_U, coverage_factor(math.inf)),
    )


def _records(pairs: Pairs, a: _Indices, b: _Indices) -> Iterator[Pair]:
    figures = _figures(pairs, a, b)
    cells = figures.astype(object)
    cells[~np.isfinite(figures)] = None
    labs = np.array(pairs.labs, dtype=object)
    return map(Pair, labs[a], labs[b], *cells)


def _figures(pairs: Pairs, a: _Indices, b: _Indices) -> Floats:
    """Rows of difference, u, ν, U and QDE."""
    values, own = np.array(pairs.values), np.array(pairs.u)
    dofs = np.array([dof or math.inf for dof in pairs.dof])
    difference, u = values[a] - values[b], _u(pairs, a, b)
    # τ, links and references have infinite degrees of freedom: they enter only through u.
    widening = np.maximum(u / np.hypot(own[a], own[b]), 1)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        dof = welch_satterthwaite([own[a], own[b]], [dofs[a], dofs[b]]) * widening**4
        packed = pairs.packed_U
        U = _unpack(packed, values.size, a, b) if packed else coverage_factor(dof) * u
        return np.array([difference, u, dof, U, qde95(difference, u, dof)])


def _u(pairs: Pairs, a: _Indices, b: _Indices) -> Floats:
    if pairs.packed_u:
        return _unpack(pairs.packed_u, len(pairs.labs), a, b)
    variances = np.array(pairs.u) ** 2 + (pairs.tau or 0.0) ** 2
    return np.sqrt(variances[a] + variances[b] + _u_shared(pairs.shared, a, b) ** 2)


def _u_shared(terms: Sequence[SharedTerm], a: _Indices, b: _Indices) -> Floats:
    variance = np.zeros(a.size)
    for term in terms:
        shares = np.array(term.shares)
        variance += ((shares[a] - shares[b]) * term.u) ** 2
    return np.sqrt(variance)


def _triangle(
    order: Sequence[WorksheetLab], matrix: Floats, labs: Sequence[WorksheetLab]
) -> Floats:
    """The pairs of `labs`, from a matrix in another order."""
    position = {standing: index for index, standing in enumerate(order)}
    a, b = np.array([position[each] for each in labs])[np.array(np.triu_indices(len(labs), 1))]
    return matrix[np.minimum(a, b), np.maximum(a, b)]


def _pack(numbers: Floats) -> bytes:
    return numbers.astype(_DOUBLE).tobytes()


def _unpack(packed: bytes, n: int, a: _Indices, b: _Indices) -> Floats:
    row, column = np.minimum(a, b), np.maximum(a, b)
    return np.frombuffer(packed, _DOUBLE)[row * (2 * n - row - 3) // 2 + column - 1]
