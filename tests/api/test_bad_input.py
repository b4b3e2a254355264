"""Each field of a good body in turn gets what a parser or a database chokes on."""

import datetime as dt
import json

import pytest
from django.db import transaction

from tests.support import shipping
from tests.support.api import FUZZ_EXAMPLES, OWN_LAB, Caller, submission
from tests.support.cast import PARTICIPANT
from tests.support.made_up import OWN

_MARK = "the place"
_AWKWARD = [r'"a\u0000"', "1e400", '"9999-12-31"', "null"]
if FUZZ_EXAMPLES:
    _AWKWARD += [r'"\ud800"', r'{"\u0000": 1}', '"0001-01-01"', '""', "[]", "true"]
    _AWKWARD += ["9e99", "1e-99", "9e29", "2e-30", "9" * 60, "0", "-1"]


def marked(body):
    """The body with each of its parts, in turn, replaced by the mark."""
    yield _MARK
    if isinstance(body, dict):
        yield from (body | {key: each} for key in body for each in marked(body[key]))
    elif isinstance(body, list):
        yield from ([each, *body[1:]] for each in marked(body[0]))


def failures(caller, path, body):
    def status(text):
        with transaction.atomic():
            response = caller.post(path, text)
            transaction.set_rollback(True)
        return response.status_code

    caller.client.raise_request_exception = False
    assert status(json.dumps(body)) in (200, 201)
    texts = (
        json.dumps(each).replace(f'"{_MARK}"', awkward)
        for each in marked(body)
        for awkward in _AWKWARD
    )
    return [text for text in texts if status(text) not in (200, 201, 400)]


def test_results(cast):
    assert failures(Caller(cast, PARTICIPANT), f"{OWN_LAB}results/", submission(reason="a")) == []


def test_forms(cast):
    stay = f"stays/{shipping.stop_of(shipping.with_thermometer(cast), OWN).key}/"
    lab, at = Caller(cast, PARTICIPANT, "thermometer"), {"measurand": shipping.PROBE, "point": 0}
    raw = {"fixed_point": "triple", "currents": [1, 2], "resistances": [[100.016, 100.019]]}
    form = {"date": "2012-05-07", "damaged": False, "description": "a"}
    receipt = form | {"missing": ["Readout"], "readings": [at | {"thermometer": raw}]}
    assert failures(lab, f"{stay}receipt/", receipt) == []
    lab.post(f"{stay}receipt/", form)
    readings = [at | {"value": 100.011, "U": 0.002, "k": 2}]
    bodies = {
        "checks": {"stage": "receipt", "date": "2012-05-08", "readings": readings},
        "delay": {"delayed": "dispatch", "date": str(dt.date.today() + dt.timedelta(days=2))},
        "dispatch": form,
    }
    assert [failures(lab, f"{stay}{name}/", body) for name, body in bodies.items()] == [[]] * 3


def test_bodies_addresses_and_headers(cast):
    lab, results = Caller(cast, PARTICIPANT), f"{OWN_LAB}results/"
    for body in (
        b"\xff",
        r'"\ud800"',
        b'"\xff"',
        "[" * 100_000,
        "NaN",
        "1e" + "9" * 30,
        "9" * 5_000,
    ):
        assert lab.post(results, body).json()["code"] == "parse_error"
    assert lab.post(results, " " * 5_000_001).status_code == 413
    assert lab.client.post(lab.url(results), {"run": "1"}).status_code == 415
    assert lab.post(results, submission(), **{"Idempotency-Key": "\0"}).status_code == 400
    assert lab.get(results, run="\0").status_code == 400
    huge = "9" * 30
    for path in (
        "laboratories/%00/",
        f"reports/{huge}.pdf",
        f"{OWN_LAB}provisional-reports/{huge}.pdf",
    ):
        assert lab.get(path).status_code == 404
    assert lab.get("schedule/", page=huge, page_size=huge).status_code == 404
    assert lab.post(results, b"\xef\xbb\xbf" + json.dumps(submission()).encode()).status_code == 201


@pytest.fixture(autouse=True)
def _unthrottled(settings):
    settings.API_REQUESTS_A_MINUTE = 10**6
