"""Turns a request into a viewer."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponseBase

from ptcoord.models import Role, User
from ptcoord.selectors.viewers import NotVisible, viewer_for

View = Callable[..., HttpResponseBase]


def signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise NotVisible
    return request.user


def starter(request: HttpRequest) -> User:
    """The user, if they may start comparisons and keep the directory."""
    user = signed_in(request)
    if not user.starts_comparisons:
        raise NotVisible
    return user


def comparison_view(*roles: Role) -> Callable[[View], View]:
    """For routes with a `slug`: the view gets the Viewer in its place, and other roles get 404."""

    def decorate(view: View) -> View:
        @wraps(view)
        def wrapper(request: HttpRequest, slug: str, **kwargs: Any) -> HttpResponseBase:
            viewer = viewer_for(signed_in(request), slug)
            viewer.require(*roles)
            request.viewer = viewer  # type: ignore[attr-defined]  # for the navigation
            return view(request, viewer, **kwargs)

        return wrapper

    return decorate


any_role = comparison_view(*Role)
coordinator_only = comparison_view(Role.COORDINATOR)
coordinator_or_participant = comparison_view(Role.COORDINATOR, Role.PARTICIPANT)
