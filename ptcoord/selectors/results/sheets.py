"""A result sheet: one run of one laboratory in one loop, with its draft and its latest revision."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from urllib.parse import urlencode
from uuid import UUID

import msgspec
from django.db.models import Count, Q, QuerySet
from django.urls import reverse
from msgspec.structs import replace

from ptcoord.entry.checking import CheckedSheet, check
from ptcoord.entry.columns import seldom_needed
from ptcoord.entry.content import SheetContent, aligned, content_of
from ptcoord.entry.custody_dates import CustodyDates
from ptcoord.entry.differences import Difference, differences
from ptcoord.entry.points import with_present_names
from ptcoord.evaluation.checks.method_groups import SMALLEST_GROUP
from ptcoord.evaluation.records.inputs import ComparisonInputs
from ptcoord.models import Attachment, Draft, Loop, Participation, Role, Stop, Submission
from ptcoord.problems import InputError
from ptcoord.selectors.anonymisation import text_coder
from ptcoord.selectors.circulation.items import deadline_of, require_round
from ptcoord.selectors.results.deadlines import results_due, stop_results
from ptcoord.selectors.results.permits import is_issued
from ptcoord.selectors.results.revisions import submitted_content
from ptcoord.selectors.scores.inputs import protocol_inputs
from ptcoord.selectors.site.attachments import laboratory_files
from ptcoord.selectors.viewers import NotVisible, Viewer, first_visible, get_or_none

_LONGEST_RUN = 60


@dataclass(frozen=True)
class SheetAddress:
    participation: Participation
    loop: Loop
    run: str
    stay: Stop | None = None  # the one that a new run reports; by default the latest

    @property
    def title(self) -> str:
        if self.run in ("", "1") and self.participation.comparison.is_round:
            return "Results"
        parts = (self.loop.name and str(self.loop), self.run and f"run {self.run}")
        title = ", ".join(filter(None, parts)) or "results"
        return title[0].upper() + title[1:]

    @property
    def revisions_url(self) -> str:
        return self.url("sheet-revision")

    def url(self, route: str = "result-sheet", /, **query: object) -> str:
        lab = self.participation
        path = reverse(route, args=[lab.comparison.slug, self.loop.key, lab.code])
        stay = {"stay": self.stay.key} if self.stay else {}
        return f"{path}?{urlencode({'run': self.run, **stay, **query})}"


class ResultSheet:
    """One result sheet, with its protocol, draft and revisions.

    Each part is read once, when first asked for. A service reads its own under the lock.
    """

    def __init__(self, viewer: Viewer, address: SheetAddress) -> None:
        viewer.require_acting_for(address.participation)
        if not _may_report_in(viewer, address):
            raise NotVisible
        self.viewer, self.address, self.lab = viewer, address, address.participation

    @cached_property
    def protocol(self) -> ComparisonInputs:
        return protocol_inputs(self.viewer)

    @property
    def submissions(self) -> QuerySet[Submission]:
        return Submission.objects.filter(**self._place)

    @cached_property
    def current(self) -> Submission | None:
        return get_or_none(Submission.objects.all(), current=True, **self._place)

    @cached_property
    def draft(self) -> Draft | None:
        return get_or_none(Draft.objects.all(), **self._place)

    @property
    def _place(self) -> dict[str, object]:
        return {"participation": self.lab, "loop": self.address.loop, "run": self.address.run}

    @property
    def version(self) -> int:
        return self.draft.version if self.draft else 0

    @property
    def unsent(self) -> bool:
        return bool(self.draft and self.draft.unsent)

    @cached_property
    def submitted(self) -> SheetContent:
        """The content of the latest revision, or an empty sheet."""
        if self.current:
            return submitted_content(self.current, self.protocol)
        return content_of(self.protocol)

    @cached_property
    def content(self) -> SheetContent:
        """The content to edit: the unsent draft, or else what was submitted."""
        if self.draft and self.draft.unsent:
            stored = self.draft.content
            typed = msgspec.convert(stored, SheetContent)
            named = with_present_names(typed, self.protocol, stored.get("identities"))
            return aligned(named, self.protocol)
        return self.submitted

    @cached_property
    def stays_begun(self) -> dict[int, CustodyDates]:
        """The laboratory's stays in this loop that have begun, in order, keyed by primary key."""
        own = Stop.objects.filter(participation=self.lab, loop=self.address.loop, skipped=False)
        dates = own.values_list("pk", "received", "dispatched")
        return {pk: CustodyDates(came, left) for pk, came, left in dates if came or left}

    @cached_property
    def stay(self) -> Stop | None:
        if self.current:
            return self.current.stop
        drafted = self.draft.stop if self.draft and self.draft.unsent else None
        return drafted or self.address.stay or self.lab.stops.filter(pk__in=self.stays_begun).last()

    @cached_property
    def issued(self) -> bool:
        """Whether a rolling scheme has issued its report on this sheet's stay."""
        if not self.viewer.comparison.is_rolling:
            return False
        return is_issued(self.viewer, self.lab, self.address.loop.name, self.address.run, self.stay)

    @cached_property
    def due(self) -> dt.date | None:
        """The last day for these results, if there is one yet."""
        return results_due(self.stay) if self.stay else deadline_of(self.viewer)

    @cached_property
    def usual_methods(self) -> list[str]:
        """The methods that so many laboratories share that naming one points to none of them."""
        methods = self.viewer.comparison.participations.exclude(method="").values("method")
        shared = methods.annotate(labs=Count("pk")).filter(labs__gte=SMALLEST_GROUP)
        coded = text_coder(self.viewer)
        return [coded(each["method"]) for each in shared.order_by("method")]

    @cached_property
    def files(self) -> dict[str, Attachment]:
        """The laboratory's attachments that the viewer may have, by id."""
        return {str(each.pk): each for each in laboratory_files(self.viewer, self.lab)}

    def files_of(self, content: SheetContent) -> list[Attachment]:
        return [self.files[each] for each in content.attachments if each in self.files]

    def removed_files(self, content: SheetContent) -> set[str]:
        """The ids in the content of files that have been taken off a draft, and so are gone."""
        if not (unknown := {each for each in content.attachments if each not in self.files}):
            return set()
        return unknown & set(map(str, self.lab.attachments.values_list("pk", flat=True)))

    def check(self, content: SheetContent) -> CheckedSheet:
        place = {"lab": self.lab.lab, "loop": self.address.loop.name, "run": self.address.run}
        required = self.viewer.comparison.budget_required
        stays = list(self.stays_begun.values())
        return check(content, self.protocol, place, budget_required=required, stays=stays)

    @cached_property
    def seldom_needed(self) -> dict[str, set[str]]:
        """The columns that the page may fold away, by measurand."""
        own = dict(self.viewer.comparison.measurands.values_list("name", "settings"))
        protocol = replace(self.protocol, evaluation=self.viewer.comparison.settings)
        return {
            each.name: seldom_needed(protocol, replace(each, evaluation=own.get(each.name, {})))
            for each in protocol.measurands
        }

    def differences(self, before: SheetContent, after: SheetContent) -> list[Difference]:
        names = {key: each.name for key, each in self.files.items()}
        return differences(before, after, self.protocol, names)


def laboratory(viewer: Viewer, code: str) -> Participation:
    labs = viewer.comparison.participations.select_related("laboratory")
    if not (lab := get_or_none(labs, code=code)):
        raise NotVisible
    viewer.require_acting_for(lab)
    return lab


def loops_of(viewer: Viewer, lab: Participation) -> list[Loop]:
    """The loops in which the viewer may report for the laboratory."""
    loops = list(viewer.comparison.loops.all())
    if viewer.is_coordinator or lab.role == "reference" or len(loops) == 1:
        return loops
    return own_loops(lab)


def _may_report_in(viewer: Viewer, address: SheetAddress) -> bool:
    if viewer.is_coordinator:  # spares a query
        return address.loop.comparison_id == viewer.comparison.pk
    return address.loop in loops_of(viewer, address.participation)


def own_loops(lab: Participation) -> list[Loop]:
    own = (
        Q(pk__in=lab.stops.filter(skipped=False).values("loop"))
        | Q(pk__in=lab.submissions.values("loop"))
        | Q(pk__in=lab.drafts.values("loop"))
    )
    return list(Loop.objects.filter(own))


def sheet_at(
    viewer: Viewer, code: str, loop_key: UUID, run: str, stay_key: str = ""
) -> ResultSheet:
    lab = laboratory(viewer, code)
    if not (loop := get_or_none(viewer.comparison.loops.all(), key=loop_key)):
        raise NotVisible
    stays = lab.stops.filter(loop=loop, skipped=False) if stay_key else ()
    stay = next((each for each in stays if str(each.key) == stay_key), None)
    return ResultSheet(viewer, SheetAddress(lab, loop, run, stay))


def address_for_stop(viewer: Viewer, stay_key: UUID) -> SheetAddress:
    """The sheet that reports a stay: the one begun for it, or else a new run."""
    stop = first_visible(Stop.objects.filter(key=stay_key, skipped=False))
    lab = stop.participation
    viewer.require_acting_for(lab)
    own = Viewer(viewer.comparison, Role.PARTICIPANT, viewer.user, lab)
    reported = [run for stay in stop_results([own]) if stay.stop == stop for run in stay.runs]
    unsubmitted = lab.drafts.filter(
        Q(stop=stop) | Q(stop=None), loop=stop.loop, unsent=True
    ).exclude(run__in=lab.submissions.filter(loop=stop.loop).values("run"))
    for run in (*reported, *unsubmitted.values_list("run", flat=True)):
        return SheetAddress(lab, stop.loop, run, stop)
    return SheetAddress(lab, stop.loop, next_run(lab, stop.loop), stop)


def address_in_round(viewer: Viewer, lab: Participation) -> SheetAddress:
    """A laboratory's one sheet in a simultaneous round."""
    require_round(viewer)
    viewer.require_acting_for(lab)
    loop = first_visible(viewer.comparison.loops.all())
    return SheetAddress(lab, loop, min(runs_begun(lab, loop), default="1"))


def runs_begun(lab: Participation, loop: Loop) -> set[str]:
    return {
        *lab.submissions.filter(loop=loop).values_list("run", flat=True),
        *lab.drafts.filter(loop=loop, unsent=True).values_list("run", flat=True),
    }


def next_run(lab: Participation, loop: Loop) -> str:
    """The label for a laboratory's next run in a loop.

    It is never blank: a decision or a budget with a blank run applies to every run.
    """
    taken = runs_begun(lab, loop)
    return next(str(number) for number in count(len(taken) + 1) if str(number) not in taken)


def check_run_label(run: str) -> None:
    if not (0 < len(run) <= _LONGEST_RUN and run.isprintable() and run == " ".join(run.split())):
        message = f"Name the run in at most {_LONGEST_RUN} characters, such as 1 or “after”."
        raise InputError(message, column="run")
