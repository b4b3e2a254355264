import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections

from ptcoord.models import Mail
from tests.support import made_up
from tests.support.api import OWN_LAB, Caller, places, submission
from tests.support.cast import COORDINATOR, PARTICIPANT, RIVAL
from tests.support.made_up import FAR, OWN, PILOT
from tests.support.shipping import stop_of

RESULTS = f"{OWN_LAB}results/"


@pytest.fixture
def lab(cast):
    return Caller(cast, PARTICIPANT)


def first_row(body):
    return body["sheet"]["results"][0]["rows"][0]


def test_json_numbers_keep_their_digits(cast, lab):
    digits = "0.012345678901234567890"  # more than a float holds, and a trailing zero
    body = (
        json.dumps(submission(digits)).replace(f'"{digits}"', digits).replace('"0.040"', "4.0e-2")
    )
    made = lab.post(RESULTS, body)
    assert made.status_code == 201
    assert first_row(made.json()) == first_row(submission(digits))
    stored = cast.lab(OWN, "circulating").submissions.get().rows.get()
    assert (str(stored.value), str(stored.U)) == (digits, "0.040")


def test_a_retry_makes_one_revision(lab):
    key = {"Idempotency-Key": "first"}
    made = lab.post(RESULTS, submission(), **key)
    receipts = Mail.objects.count()
    for body, headers in (
        (submission(), key),
        (submission(), {}),
        ({"run": "1", "sheet": made.json()["sheet"]}, {}),  # as it reads back
    ):
        again = lab.post(RESULTS, body, **headers)
        assert (again.status_code, again.json()) == (200, made.json())
    assert Mail.objects.count() == receipts

    assert places(lab.post(RESULTS, submission("0.016"), **key)) == [("", None, "Idempotency-Key")]
    assert places(lab.post(RESULTS, submission("0.016"))) == [("", None, "reason")]
    assert lab.post(RESULTS, submission("0.016", reason="Typo")).status_code == 201
    # A late retry must not undo the correction.
    assert lab.post(RESULTS, submission(), **key).json()["revision"] == 1
    listed = [(each["revision"], first_row(each)["value"]) for each in lab.rows(RESULTS)]
    assert listed == [(2, "0.016"), (1, "0.0150")]
    assert [each["reason"] for each in lab.rows(RESULTS, current="true")] == ["Typo"]
    assert lab.rows(RESULTS, run="2") == []


def test_simultaneous_retries_make_one_revision(transactional_db, cast):
    def send(caller):
        try:
            return caller.post(RESULTS, submission()).json()["revision"]
        finally:
            connections.close_all()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(send, [Caller(cast, PARTICIPANT) for _ in range(4)])) == [1] * 4


def test_warnings_come_back_and_a_trial_stores_nothing(lab):
    body = submission()
    first_row(body)["conditions"]["immersion"] = 150  # the protocol asks for 200 mm
    trial = lab.post(f"{RESULTS}trial/", body).json()
    (warning,) = trial["warnings"]
    assert (warning["kind"], len(trial["left_out"]), lab.rows(RESULTS)) == ("condition", 5, [])
    assert len(lab.get(OWN_LAB).json()["owed"]) == 1
    made = lab.post(RESULTS, body | {"acknowledged": [warning["key"]]}).json()
    assert made["warnings"] == [warning | {"acknowledged": True}]
    assert lab.get(OWN_LAB).json()["owed"] == []


def test_a_blank_standard_among_filled_ones_needs_no_acknowledging(lab):
    body = submission()
    body["sheet"]["results"][0]["rows"] = [
        {"point": "0", "standard": "0.01", "indication": "0.02", "U": "0.040"},
        {"point": "50", "indication": "50.02", "U": "0.040"},
    ]
    made = lab.post(RESULTS, body)
    assert made.status_code == 201
    warned = [(each["kind"], each["acknowledged"]) for each in made.json()["warnings"]]
    assert ("standard", False) in warned


def test_every_problem_has_its_place(lab):
    body = submission("0.0.1")
    body["sheet"]["budgets"][0]["rows"][1]["dof"] = -9
    assert places(lab.post(RESULTS, body)) == [("Budget 1", 2, "dof"), ("Probe 1", 1, "value")]

    first_row(body).update(Uu=1, k=True, conditions={"U": 5})
    del body["run"]
    row = "sheet.results[0].rows[0]"
    fields = {field for _, _, field in places(lab.post(RESULTS, body))}
    assert fields == {"run", f"{row}.Uu", f"{row}.k", f"{row}.conditions"}
    assert lab.rows(RESULTS) == []


def test_who_may_submit_and_where(cast, lab):
    assert Caller(cast, RIVAL).post(RESULTS, submission()).status_code == 404
    assert (
        "locked"
        in Caller(cast, PARTICIPANT, "released").post(RESULTS, submission()).json()["detail"]
    )

    comparison = cast.comparisons["circulating"]
    other_loop = str(comparison.loops.get(name=made_up.OTHER_LOOP).key)
    assert places(lab.post(RESULTS, submission(loop=other_loop))) == [("", None, "loop")]
    others_stay = str(stop_of(comparison, FAR).key)
    assert places(lab.post(RESULTS, submission(stay=others_stay))) == [("", None, "stay")]

    coordinator = Caller(cast, COORDINATOR)
    pilots = f"laboratories/{made_up.CODES[PILOT]}/results/"
    assert places(coordinator.post(pilots, submission())) == [("", None, "loop")]
    assert coordinator.post(pilots, submission(loop=other_loop)).json()["loop"] == other_loop
    made = coordinator.post(RESULTS, submission(stay=str(stop_of(comparison, OWN).key))).json()
    assert made["by_coordinator"]


def test_a_label_names_a_point_and_one_formula_serves_the_table(cast, lab):
    body = submission()
    table, row = body["sheet"]["results"][0], first_row(body)
    measurand = cast.comparisons["circulating"].measurands.get(name=table["measurand"])
    measurand.labels = ["Ice", "Warm", "Steam"]
    measurand.save()
    table |= {"U": "Q[0.03, 0.0008 L]", "rows": [{"point": "warm", "value": row["value"]}]}
    stored = first_row(lab.post(RESULTS, body).json())
    assert (stored["point"], stored["point_label"], stored["U"]) == ("50", "Warm", table["U"])
    assert float(cast.lab(OWN, "circulating").submissions.get().rows.get().U) == 0.05
