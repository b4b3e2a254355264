"""The site's and a comparison's menus."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString

from ptcoord.models import Role, User
from ptcoord.selectors.comparisons import has_two_measurands
from ptcoord.selectors.viewers import Viewer, roles_of


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    current: bool


@dataclass(frozen=True)
class Group:
    label: str
    links: tuple[Link, ...]
    open: bool


# A long menu unfolds only the groups that the comparison's stage calls for.
_LONGEST_UNFOLDED = 22
_AT_HAND = {
    "planning": ("Set-up", "Circulation"),
    "circulating": ("Circulation", "Results", "Evaluation"),
}


def _browses(user: User, roles: set[str]) -> bool:
    return user.starts_comparisons or bool(roles - {Role.PARTICIPANT})


def _plans_ahead(viewer: Viewer) -> bool:
    return viewer.is_coordinator or (viewer.is_participant and not viewer.comparison.is_released)


SITE_MENU: list[tuple[str, str, Callable[[User, set[str]], bool]]] = [
    ("Home", "home", lambda user, roles: True),
    ("Calendar", "calendar", lambda user, roles: True),
    ("En history", "en-history", lambda user, roles: Role.PARTICIPANT in roles),
    ("Browse", "browse", _browses),
    ("Bench", "benches", lambda user, roles: Role.PARTICIPANT in roles),
    ("Directory", "directory", lambda user, roles: user.starts_comparisons),
    ("Accounts", "accounts", lambda user, roles: user.is_administrator),
    ("Status", "status", lambda user, roles: user.is_administrator),
    ("Site trail", "site-trail", lambda user, roles: user.is_administrator),
]

COMPARISON_MENU: dict[str, list[tuple[str, str, Callable[[Viewer], bool]]]] = {
    "": [
        ("Overview", "overview", lambda viewer: True),
        ("Protocol", "protocol", lambda viewer: True),
        ("Mail", "outbox", lambda viewer: viewer.is_coordinator),
    ],
    "Set-up": [
        ("Checklist", "checklist", lambda viewer: viewer.is_coordinator),
        ("Laboratories", "laboratories", lambda viewer: viewer.is_coordinator),
        ("People", "people", lambda viewer: viewer.is_coordinator),
        ("Evaluation settings", "evaluation-settings", lambda viewer: viewer.is_coordinator),
    ],
    "Circulation": [
        ("Schedule", "schedule", lambda viewer: True),
        ("Blocked dates", "blocked-dates", _plans_ahead),
        ("Shipments", "shipments", lambda viewer: not viewer.is_auditor),
        ("Stability", "stability", lambda viewer: viewer.audits),
        ("Incidents", "incidents", lambda viewer: viewer.is_coordinator),
    ],
    "Results": [
        ("Results", "results", lambda viewer: not viewer.is_auditor),
        ("Budget template", "budget-template", lambda viewer: viewer.is_coordinator),
    ],
    "Evaluation": [
        ("Scores", "scores", lambda viewer: viewer.sees_scores),
        ("By point", "score-points", lambda viewer: viewer.sees_scores),
        ("By laboratory", "score-laboratories", lambda viewer: viewer.sees_scores),
        ("Reference", "score-reference", lambda viewer: viewer.sees_scores),
        ("Bilateral", "bilateral", lambda viewer: viewer.sees_scores),
        ("By method", "score-groups", lambda viewer: viewer.sees_scores),
        ("Youden plot", "youden", lambda viewer: viewer.sees_scores and has_two_measurands(viewer)),
        ("Decisions", "decisions", lambda viewer: viewer.sees_scores),
        ("Workbench", "workbench", lambda viewer: viewer.is_coordinator),
        ("Evaluations", "score-history", lambda viewer: viewer.is_coordinator),
    ],
    "Reports": [
        ("Stages", "stages", lambda viewer: True),
        ("Report", "report", lambda viewer: True),
        ("Report texts", "report-texts", lambda viewer: viewer.is_coordinator),
        ("Comments", "comments", lambda viewer: viewer.comparison.is_released),
        ("Appeals", "appeals", lambda viewer: viewer.comparison.is_released),
        ("Corrective actions", "corrective-actions", lambda viewer: viewer.comparison.is_released),
    ],
    "Audit": [
        ("Audit trail", "audit-trail", lambda viewer: viewer.audits),
        ("Verify and export", "verify", lambda viewer: viewer.audits),
        ("Read-only links", "read-only-links", lambda viewer: viewer.is_coordinator),
        ("Disclose your code", "disclosures", lambda viewer: viewer.is_participant),
    ],
}


def navigation(request: HttpRequest) -> dict[str, Any]:
    """The context processor. Menus are callables, so a page fragment does not pay for them."""
    user = getattr(request, "user", None)
    viewer: Viewer | None = getattr(request, "viewer", None)
    context: dict[str, Any] = {"site_menu": lambda: _site_menu(request.path, user)}
    if viewer:
        context["viewer"] = viewer
        context["comparison"] = viewer.comparison
        context["comparison_menu"] = lambda: _rendered(_comparison_menu(request.path, viewer))
    return context


@lru_cache(maxsize=4096)  # a menu has some forty, and a slug at most 80 characters
def _address(route: str, *args: str) -> str:
    return reverse(route, args=args)


def _site_menu(path: str, user: object) -> list[Link]:
    if not isinstance(user, User):
        return []
    roles = roles_of(user)
    urls = {label: _address(route) for label, route, shown in SITE_MENU if shown(user, roles)}
    return [
        Link(label, url, path == url or (url != "/" and path.startswith(url)))
        for label, url in urls.items()
    ]


@lru_cache(maxsize=1024)  # of a few kilobytes each
def _rendered(groups: tuple[Group, ...]) -> SafeString:
    return render_to_string("comparison_menu.html", {"groups": groups})


def _comparison_menu(path: str, viewer: Viewer) -> tuple[Group, ...]:
    groups = {
        group: {
            _address(route, viewer.comparison.slug): label
            for label, route, shown in entries
            if shown(viewer)
        }
        for group, entries in COMPARISON_MENU.items()
    }
    # A page belongs to the entry with the longest address that its own begins with.
    above = [url for urls in groups.values() for url in urls if path.startswith(url)]
    current = max(above, key=len, default="")
    is_short = sum(map(len, groups.values())) <= _LONGEST_UNFOLDED
    at_hand = _AT_HAND.get(viewer.comparison.stage, ("Evaluation", "Reports"))
    return tuple(
        Group(
            group,
            tuple(Link(label, url, url == current) for url, label in urls.items()),
            open=is_short or group in at_hand or current in urls,
        )
        for group, urls in groups.items()
        if urls
    )
