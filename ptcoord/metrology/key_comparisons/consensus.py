"""What a method returns when it works out its own degrees of equivalence."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ptcoord.metrology.sample import Floats, Mask, Sample, Undetermined, checked, checked_dof

MOST_RESULTS = 300
OUTSIDE = 0.05  # the probability that lies outside U(d), and outside `low` to `high`


@dataclass(frozen=True, eq=False)
class Results:
    """Every result at a point, in the frame of those that make the consensus. See `Sample`."""

    x: Floats
    u: Floats
    dof: Floats  # infinite where none is stated
    included: Mask
    origin: float
    unit: float

    @classmethod
    def of(
        cls, x: ArrayLike, u: ArrayLike, dof: ArrayLike | None, included: ArrayLike | None
    ) -> Self:
        values, uncertainties = checked(x, u)
        n = values.size
        dofs = checked_dof(dof, n)
        inside = np.ones(n, dtype=bool) if included is None else np.asarray(included, dtype=bool)
        if n > MOST_RESULTS:
            raise Undetermined(
                f"This method takes at most {MOST_RESULTS} results at a point, and has {n}. "
                "Try DerSimonian–Laird or Algorithm A."
            )
        frame = Sample.of(values[inside], uncertainties[inside])
        origin, unit = frame.origin, frame.unit
        return cls((values - origin) / unit, uncertainties / unit, dofs, inside, origin, unit)

    def require(self, fewest: int, subject: str) -> None:
        if (count := int(self.included.sum())) < fewest:
            raise Undetermined(f"{subject} needs {fewest} results, and has {count}.")

    def restore(self, x: float) -> float:
        """A value of this frame, in the caller's unit."""
        return float(self.origin + self.unit * x)


@dataclass(frozen=True)
class DegreeOfEquivalence:
    d: float
    u: float
    U: float  # the half-width about d that holds 95 %; 0 where d cannot be anything but 0
    u_reference: float  # that of the others, where the result is left out of its own reference
    tau: float | None = None
    U_without_tau: float | None = None
    weight: float | None = None  # in the consensus, where the method weighs its results

    def scaled(self, unit: float) -> "DegreeOfEquivalence":
        figures = (self.d, self.u, self.U, self.u_reference)
        d, u, U, u_reference = (float(unit * each) for each in figures)
        tau, without = (each and float(unit * each) for each in (self.tau, self.U_without_tau))
        return DegreeOfEquivalence(d, u, U, u_reference, tau, without, self.weight)


@dataclass(frozen=True, eq=False)
class DensityCurve:
    """A probability density, at equal steps from `start` to `end`."""

    start: float
    end: float
    heights: Floats


@dataclass(frozen=True, eq=False)
class Consensus:
    value: float
    u: float
    low: float  # the 2.5 % point
    high: float  # the 97.5 % point
    equivalences: tuple[DegreeOfEquivalence, ...]  # of every result, in the caller's order
    tau: float | None = None
    mu_density: DensityCurve | None = None
    tau_density: DensityCurve | None = None
    # Works out the n × n matrices of the pairs' u and U, where the method has its own.
    pairs: Callable[[], tuple[Floats, Floats]] | None = None
