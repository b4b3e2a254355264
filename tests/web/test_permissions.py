"""Every route, for every role."""

import copy
import os

import pytest
from django.conf import settings
from django.db import transaction
from django.urls import URLResolver, get_resolver

from tests.support.cast import EVERYONE
from tests.web.routes import all_routes


def route_names(patterns, namespace=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from route_names(pattern.url_patterns, inner)
        else:
            yield f"{namespace}{pattern.name or pattern.pattern}"


@pytest.mark.skipif(bool(os.environ.get("PTCOORD_ROUTES")), reason="only some routes are chosen")
def test_no_route_is_missing_from_the_table():
    assert set(route_names(get_resolver().url_patterns)) == {route.name for route in all_routes()}


def outcome(cast, who, client, route, method):
    cookies = copy.deepcopy(client.cookies)
    with transaction.atomic():
        response = getattr(client, method)(route.url(cast), headers=route.headers(cast, who))
        transaction.set_rollback(True)
    client.cookies = cookies  # a route may have signed the client out, or in
    sent_to_sign_in = response.get("Location", "").startswith(f"{settings.LOGIN_URL}?next=")
    return 401 if sent_to_sign_in else response.status_code


@pytest.mark.parametrize("who", EVERYONE)
def test_each_route_serves_exactly_its_roles(full_cast, who):
    client, wrong = full_cast.client(who), []
    for route in all_routes():
        if who in route.allowed:
            # An empty POST may be refused for its content, but not for who sent it.
            fine = range(200, 400) if route.method == "get" else (*range(200, 401), 409, 415)
            trials = {route.method: fine}
        else:
            # 405 says only that the route takes other methods.
            trials = {"get": (401, 404, 405), "post": (401, 404, 405), route.method: (401, 404)}
        for method, expected in trials.items():
            if (status := outcome(full_cast, who, client, route, method)) not in expected:
                wrong.append(f"{method} {route.url(full_cast)} gave {status}")
    assert wrong == []
