"""The choices that are remembered for a laboratory's files, or a coordinator's imports."""

from ptcoord.entry.remembered import RememberedChoices
from ptcoord.entry.tables import EntryTable
from ptcoord.entry.uploads import read_upload
from ptcoord.entry.whole_files import recollect_upload
from ptcoord.models import Participation, RememberedReading, User
from ptcoord.models.results.readings import ReadingChoices
from ptcoord.selectors.viewers import Viewer, viewers_in

_MOST_CONSULTED = 100


def remembered_choices(viewer: Viewer, lab: Participation) -> list[RememberedChoices]:
    """A laboratory's choices, newest first: from here, and wherever else the user acts for it."""
    viewer.require_acting_for(lab)
    own = RememberedReading.objects.filter(participation__laboratory=lab.laboratory_id)
    newest = own.order_by("-pk")
    rows = list(newest.select_related("participation__comparison")[:_MOST_CONSULTED])
    elsewhere = {row.participation.comparison for row in rows} - {viewer.comparison}
    viewers = [viewer, *(viewers_in(viewer.user, elsewhere) if viewer.user and elsewhere else ())]
    return [_plain(r) for r in rows if any(each.acts_for(r.participation) for each in viewers)]


def remembered_imports(user: User) -> list[RememberedChoices]:
    """The user's own choices for tables that they imported, newest first."""
    return [_plain(row) for row in user.import_readings.order_by("-pk")[:_MOST_CONSULTED]]


def remembered_answers(
    viewer: Viewer, lab: Participation, target: EntryTable, name: str, content: bytes | str
) -> dict[str, str]:
    """The `answers` for `read_upload` that are remembered for a file of this shape."""
    recalled = recollect_upload(
        remembered_choices(viewer, lab),
        target,
        lambda answers: read_upload(target, name, content, answers=answers),
    )
    return dict(recalled.applied)


def _plain(row: ReadingChoices) -> RememberedChoices:
    return RememberedChoices(tuple(row.header_rows), row.shape, row.choices, row.workbook)
