"""The uploaded files that a viewer may download."""

from uuid import UUID

from django.db.models import Q, QuerySet

from ptcoord.models import Attachment, Participation, Role
from ptcoord.selectors.viewers import Viewer, first_visible


def attachments(viewer: Viewer) -> QuerySet[Attachment]:
    everything = viewer.comparison.attachments.all()
    if viewer.is_coordinator:
        return everything
    if viewer.is_participant:
        return everything.filter(Q(participation=None) | Q(participation=viewer.participation))
    return everything.none()


def attachment(viewer: Viewer, attachment_id: UUID) -> Attachment:
    found = first_visible(attachments(viewer).filter(pk=attachment_id))
    if found.participation and not viewer.is_coordinator:
        return first_visible(laboratory_files(viewer, found.participation).filter(pk=found.pk))
    return found


def laboratory_files(viewer: Viewer, lab: Participation) -> QuerySet[Attachment]:
    """The files of a laboratory that the viewer may list, download and name in a sheet.

    A participant has a file of results while a revision or a draft names it, or while their own
    upload waits to be named. One that was taken off a draft may be another laboratory's.
    """
    viewer.require_acting_for(lab)
    own = attachments(viewer).filter(participation=lab)
    if viewer.is_coordinator:
        return own
    added = Q(action="attachment.added", actor_role=Role.PARTICIPANT)
    entries = viewer.comparison.audit_entries.filter(
        added | Q(action="attachment.removed"), participation=lab
    )
    last = dict(entries.order_by("number").values_list("subject", "action"))
    waiting = [each.partition(":")[2] for each in last if last[each] == "attachment.added"]
    drafts = lab.drafts.filter(unsent=True).values_list("content__attachments", flat=True)
    drafted = [pk for named in drafts for pk in named or ()]
    submitted = lab.submissions.values("attachments")
    return own.filter(~Q(kind="results") | Q(pk__in=[*waiting, *drafted]) | Q(pk__in=submitted))
