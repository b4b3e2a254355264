"""Storing a revision of a laboratory's run. Whether it may be stored is the caller's rule."""

import hashlib
from collections.abc import Sequence
from typing import Any

import msgspec

from ptcoord.evaluation.inputs import BudgetLine, Result
from ptcoord.models import BudgetRow, Loop, Participation, ResultRow, Role, Submission
from ptcoord.selectors.viewers import Viewer
from ptcoord.services import audit
from ptcoord.services.locking import writing

_OF_THE_SUBMISSION = ("loop", "lab", "run")


def store_revision(
    viewer: Viewer,
    participation: Participation,
    loop: Loop,
    run: str,
    results: Sequence[Result],
    budgets: Sequence[BudgetLine] = (),
    *,
    reason: str = "",
    **columns: Any,
) -> Submission:
    """`columns` are further fields of the Submission."""
    viewer.require_acting_for(participation)
    with writing(viewer, Role.COORDINATOR, Role.PARTICIPANT) as comparison:
        earlier = participation.submissions.filter(loop=loop, run=run)
        revision = earlier.update(current=False) + 1
        submission = participation.submissions.create(
            loop=loop,
            run=run,
            revision=revision,
            reason=reason,
            submitted_by=viewer.user,
            **columns,
        )
        measurands = {measurand.name: measurand for measurand in comparison.measurands.all()}
        for model, records in ((ResultRow, results), (BudgetRow, budgets)):
            rows: list[Any] = [
                model(
                    submission=submission,
                    **_row_columns(record) | {"measurand": measurands[record.measurand]},
                )
                for record in records
            ]
            model.objects.bulk_create(rows)
        audit.record(
            viewer,
            "results.submitted",
            submission,
            before={"revision": revision - 1} if revision > 1 else None,
            after={
                "loop": loop.name,
                "run": run,
                "revision": revision,
                "rows": len(results),
                "digest": revision_digest(results, budgets),
            },
            reason=reason,
            participation=participation,
        )
    return submission


def revision_digest(results: Sequence[Result], budgets: Sequence[BudgetLine]) -> str:
    """Goes into the audit chain, so that a later edit of any stored digit can be proven.

    It leaves out loop and laboratory names, which may be changed with a record of their own.
    """
    rows = [
        msgspec.structs.replace(record, loop="", lab="", run="") for record in (*results, *budgets)
    ]
    return hashlib.sha256(msgspec.json.encode(rows, order="deterministic")).hexdigest()


def _row_columns(record: Result | BudgetLine) -> dict[str, Any]:
    columns = msgspec.structs.asdict(record)
    for name in _OF_THE_SUBMISSION:
        del columns[name]
    if "conditions" in columns:
        columns["conditions"] = msgspec.to_builtins(columns["conditions"])
    return columns
