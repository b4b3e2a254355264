"""What a new budget can start from."""

from msgspec.structs import replace

from ptcoord.entry.content import BudgetTable, Cells, budget_tables
from ptcoord.models import BudgetRow, BudgetTemplate, Participation, Role, Submission
from ptcoord.selectors.coding import text_coder
from ptcoord.selectors.inputs import submitted_records
from ptcoord.selectors.viewers import Viewer, viewers_of


def template_components(viewer: Viewer) -> tuple[Cells, ...]:
    viewer.require(Role.COORDINATOR, Role.PARTICIPANT)
    template = BudgetTemplate.objects.filter(comparison=viewer.comparison).first()
    if not template:
        return ()
    coded = text_coder(viewer)
    return tuple({**row, "component": coded(row["component"])} for row in template.components)


def last_budget(viewer: Viewer, lab: Participation) -> BudgetTable | None:
    """The latest that the laboratory submitted, here or where the user also works for it."""
    viewer.require_acting_for(lab)
    seen = [lab]
    if viewer.is_participant and viewer.user:
        seen += [each.participation for each in viewers_of(viewer.user) if each.participation]
    row = (
        BudgetRow.objects.filter(
            submission__current=True,
            submission__participation__in=seen,
            submission__participation__laboratory=lab.laboratory_id,
        )
        .select_related("measurand__comparison")
        .last()
    )
    if row is None:
        return None
    _, lines = submitted_records(Submission.objects.filter(pk=row.submission_id))
    # A blank unit means the result's, which may be another one here.
    unit = row.measurand.unit or row.measurand.comparison.unit
    return budget_tables(replace(line, unit=line.unit or unit) for line in lines)[-1]
