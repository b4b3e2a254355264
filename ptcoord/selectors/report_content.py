"""What the next issue of the report would say besides its evaluation."""

from ptcoord.models import ReportDraft, Role
from ptcoord.reports.issue import Content
from ptcoord.selectors.viewers import Viewer


def report_draft(viewer: Viewer) -> ReportDraft:
    """Unsaved, if the coordinator has written nothing yet."""
    viewer.require(Role.COORDINATOR)
    stored = ReportDraft.objects.filter(comparison=viewer.comparison).first()
    return stored or ReportDraft(comparison=viewer.comparison)


def current_content(viewer: Viewer) -> Content:
    draft = report_draft(viewer)
    return Content(
        provider=viewer.comparison.provider,
        introduction=draft.introduction,
        traceability=draft.traceability,
        comments=draft.comments,
        recommendations=draft.recommendations,
        bilateral_appendix=draft.bilateral_appendix,
    )
