"""Values that a database cannot even be asked for."""

from django.urls import NoReverseMatch, resolve, reverse

from tests.support.cast import ADMINISTRATOR
from tests.web.routes import all_routes

ODD = {int: 10**30, str: "a\0b"}


def test_an_overlong_number_or_a_nul_in_any_address_finds_nothing(full_cast):
    client, answers = full_cast.client(ADMINISTRATOR), {}
    for route in all_routes():
        usual = resolve(route.url(full_cast).partition("?")[0]).kwargs
        for name, value in usual.items():
            try:
                url = reverse(route.name, kwargs=usual | {name: ODD[type(value)]})
            except (KeyError, NoReverseMatch):  # The address's own pattern rules it out.
                continue
            headers = route.headers(full_cast, ADMINISTRATOR)
            answers[url] = getattr(client, route.method)(url, headers=headers).status_code
    assert len(answers) > 30
    assert {url: status for url, status in answers.items() if not 300 <= status < 500} == {}
