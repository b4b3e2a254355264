"""Planted names must not reach those who may not know them."""

import html
import re
from collections import Counter
from urllib.parse import urljoin, urlsplit

import pytest
from django.urls import resolve

from tests.support import made_up
from tests.support.cast import AUDITOR, COORDINATOR, PARTICIPANT
from tests.support.leaks import leaks, response_text, secrets_from
from tests.web.routes import all_routes, showing_neighbours

pytestmark = pytest.mark.crawl

_LINK = re.compile(r'(?:href|hx-get)="([/?][^"#]*)')
_VISITS_PER_ROUTE = 8  # in each comparison; an En matrix alone links to dozens of like pages


def crawl(cast, who, visits_per_route=_VISITS_PER_ROUTE, *, in_each_comparison=True):
    """The answer of every listed route, allowed or not, and of the links that those pages offer."""
    client = cast.client(who)
    routes = [route for route in all_routes() if route.method == "get"]
    queue = [(route.url(cast), route.headers(cast, who), False) for route in routes]
    seen, visits = {url for url, _, _ in queue}, Counter()
    for url, headers, linked in queue:
        response = client.get(url, headers=headers)
        assert not linked or response.status_code < 400, f"{who} is offered a dead link: {url}"
        text = response_text(response)
        yield url, resolve(urlsplit(url).path).view_name, text
        for link in (urljoin(url, html.unescape(link)) for link in _LINK.findall(text)):
            if link not in seen and not link.startswith("/static/"):
                seen.add(link)
                match = resolve(urlsplit(link).path)
                place = (match.view_name, in_each_comparison and match.kwargs.get("slug"))
                visits[place] += 1
                if visits[place] <= visits_per_route:
                    queue.append((link, {}, True))


@pytest.mark.parametrize("who", [PARTICIPANT, AUDITOR])
def test_no_response_holds_a_secret(full_cast, who):
    with_neighbours = showing_neighbours()
    found = {
        url: hits
        for url, name, text in crawl(full_cast, who)
        if (hits := leaks(text, secrets_from(who, neighbours_shown=name in with_neighbours)))
    }
    assert found == {}


def test_the_search_finds_the_secrets_where_they_are_allowed(full_cast):
    pages = crawl(full_cast, COORDINATOR, 1, in_each_comparison=False)
    everything = "\n".join(text for _, _, text in pages)
    assert len(leaks(everything, list(made_up.LABS))) == len(made_up.LABS)
