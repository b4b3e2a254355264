"""The figures of one point while the steps fill them in. Only `evaluate` hands out the result.

Arithmetic is done on offsets: values less an origin near them, subtracted as Decimals. A large
common offset therefore changes no digit of a deviation.
"""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any, Literal

from msgspec.structs import replace

from ptcoord.evaluation.records.key_comparisons import GuidedChoice
from ptcoord.evaluation.records.outputs import (
    Consistency,
    Formula,
    LoopAtPoint,
    MergedRuns,
    Note,
    PeriodAtPoint,
    ReducedRow,
    Reference,
)
from ptcoord.evaluation.records.parent import ParentLink
from ptcoord.evaluation.records.point_settings import Settings
from ptcoord.evaluation.records.rounds import RobustMean
from ptcoord.evaluation.rules import LATEST_RULES
from ptcoord.evaluation.steps.parts import Part
from ptcoord.evaluation.steps.reduction import Reduction
from ptcoord.metrology.sample import Floats


@dataclass(slots=True, eq=False)
class WorksheetRow:
    """A reported row, while the steps work on it."""

    row: ReducedRow
    reduced: Reduction
    offset: float = 0.0  # x from its loop's origin, in the unit of deviations
    part: Part | None = None  # set where a repair or replacement splits its loop

    @property
    def key(self) -> str:
        """The row's key in `Worksheet.loops`: its loop's name, or its part's key."""
        return self.part.key if self.part else self.loop

    @property
    def loop(self) -> str:
        return self.row.result.loop

    @property
    def run(self) -> str:
        return self.row.result.run

    @property
    def date(self) -> dt.date | None:
        return self.row.result.date

    @property
    def u(self) -> float:
        return self.row.u or 0.0

    @property
    def removed(self) -> bool:
        return self.row.action in ("withdraw", "not-evaluated", "stability-only")

    @property
    def shows_drift(self) -> bool:
        """Whether it may be taken as evidence of how the artefact changed."""
        return not self.row.pending and self.row.action in (None, "stability-only")

    @property
    def day(self) -> int:
        return (self.date or dt.date.min).toordinal()

    @property
    def counts(self) -> bool:
        return not self.removed and not self.row.pending

    def amend(self, **changes: Any) -> None:
        self.row = replace(self.row, **changes)


@dataclass(slots=True, eq=False)
class WorksheetLoop:
    """A laboratory's merged runs in one loop."""

    entries: list[WorksheetRow]
    merged: MergedRuns
    offset: float
    u: float  # with the artefact's instability, as is U
    U: float

    def amend(self, **changes: Any) -> None:
        self.merged = replace(self.merged, **changes)


@dataclass(frozen=True, slots=True, kw_only=True)
class Deviation:
    d: float
    u: float
    U: float
    u_reference: float
    formula: Formula
    a: float | None = None
    weight: float | None = None
    tau: float | None = None
    U_without_tau: float | None = None
    provisional: bool = False


@dataclass(slots=True, eq=False)
class WorksheetLab:
    """One laboratory's figures at a point, while the steps work on them.

    Once `value` is set it has a result, and a place in the pairs.
    """

    lab: str
    code: str  # the last resort in ordering identical results: it survives anonymising
    entries: list[WorksheetRow]
    visits: dict[str, WorksheetLoop] = field(default_factory=dict)
    value: float | None = None
    offset: float = 0.0  # what pairs are differences of
    u: float = 0.0  # 0 where it reported none
    U: float = 0.0
    dof: float | None = None
    shares: dict[str | int, float] = field(default_factory=dict)  # by key of `Worksheet.shared`
    deviation: Deviation | None = None
    in_reference: bool = False
    left_out_as: Literal["excluded", "outlier"] | None = None
    reason: str = ""  # for being left out
    pending: str = ""
    notes: list[Note] = field(default_factory=list)
    stand_in: "WorksheetLab | None" = None  # what enters the consensus for a censored result
    replicates: list[float] = field(default_factory=list)  # a stand-in's, as offsets
    mandel_h: float | None = None
    mandel_k: float | None = None


@dataclass(eq=False)
class Worksheet:
    settings: Settings
    point: float  # its identity, which need not be its nominal
    standings: list[WorksheetLab]  # those to be scored, in order of name
    reference_labs: list[WorksheetLab]
    loops: dict[str, LoopAtPoint]  # each part of a split loop counts as a loop here
    origins: dict[str, float]  # by loop: the value that an offset of 0 stands for
    is_ratio: bool
    reference: Reference | None = None
    pending: str = ""
    consistency: Consistency | None = None
    consistency_before: Consistency | None = None
    remarks: list[str] = field(default_factory=list)
    u_stability: float | None = None
    periods: list[PeriodAtPoint] = field(default_factory=list)
    shared: dict[str | int, float] = field(default_factory=dict)  # u of each link or period
    # Where the pairs' figures do not follow from each laboratory's: the laboratories and a matrix.
    # They leave out what is `shared`, which `pair_terms` adds.
    pair_u: tuple[list[WorksheetLab], Floats] | None = None
    pair_U: tuple[list[WorksheetLab], Floats] | None = None
    pairs_hold_dof: bool = False  # whether those figures allow for each ν already
    choice: GuidedChoice | None = None
    rules: int = LATEST_RULES
    pilots: frozenset[str] = frozenset()
    per_kelvin: float = 1.0  # of the unit of deviations, for a resistance ratio
    epochs: dict[str, float] = field(default_factory=dict)  # the day that a loop's rows moved to
    robust_mean: RobustMean | None = None
    parent: ParentLink | None = None
    unit: str = ""
    is_amount: bool = False  # a plain value, of which a percentage means something

    @property
    def relative_to(self) -> Literal["link", "iec-60751"] | None:
        """What a consensus value is a difference from."""
        return "link" if self.shared else "iec-60751" if self.is_ratio else None

    def amend_loop(self, loop: str, **changes: Any) -> None:
        self.loops[loop] = replace(self.loops[loop], **changes)

    def with_results(self) -> list[WorksheetLab]:
        """The laboratories that have a result.

        They are sorted by their figures, so that no sum depends on a name.
        """
        return sorted((each for each in self.standings if each.value is not None), key=_by_figures)

    def candidates(self) -> list[WorksheetLab]:
        """The results that are not left out, with the stand-ins for censored ones, sorted."""
        everyone = (each.stand_in or each for each in self.standings)
        kept = (each for each in everyone if each.value is not None and not each.left_out_as)
        return sorted(kept, key=_by_figures)


def _by_figures(each: WorksheetLab) -> tuple[float, float, float, float, str]:
    return each.offset, each.u, each.U, each.dof or 0, each.code or each.lab
