"""Calibration by comparison: the conformity decision, non-linearity and the pooled s."""

import math
from collections.abc import Sequence
from typing import Literal

from numpy.polynomial import Polynomial

from ptcoord.metrology.scores import ratio

Conformity = Literal["conforms", "undecided", "does-not-conform"]


def conformity(error: float, expanded: float, mpe: float) -> Conformity:
    """The ISO 14253-1 decision: the uncertainty counts against whoever wants to prove something.

    >>> conformity(-0.1, 0.2, 0.3), conformity(0.4, 0.1, 0.3), conformity(-0.41, 0.1, 0.3)
    ('conforms', 'undecided', 'does-not-conform')
    """
    if ratio(abs(error) + expanded, mpe) <= 1:
        return "conforms"
    return "does-not-conform" if ratio(abs(error) - expanded, mpe) > 1 else "undecided"


def largest_residual(fit: Polynomial, x: Sequence[float], y: Sequence[float]) -> float:
    """
    >>> largest_residual(Polynomial([0, 1]), [0, 1, 2], [0, 0.5, 2.25])
    0.5
    """
    return max(abs(value - float(fit(at))) for at, value in zip(x, y, strict=True))


def pooled_s(spreads: Sequence[float], dofs: Sequence[float]) -> float:
    """√(Σνs²/Σν).

    >>> round(pooled_s([1, 3], [5, 3]), 9)
    2.0
    """
    total = math.fsum(dofs)
    return math.hypot(*(s * math.sqrt(dof / total) for s, dof in zip(spreads, dofs, strict=True)))
