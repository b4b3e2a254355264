"""What follows a submission: attachments, withdrawals, rechecks and comments."""

import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from msgspec.structs import replace

from ptcoord.selectors.results.sheets import ResultSheet
from ptcoord.services.results.drafts import discard_draft, save_draft
from tests.support import made_up
from tests.support.api import OWN_LAB, Caller, places, submission
from tests.support.cast import AUDITOR, COORDINATOR, PARTICIPANT, RIVAL
from tests.support.made_up import FAR
from tests.support.sheets import address_of

PROBE = made_up.MEASURANDS[0]


@pytest.fixture
def lab(cast):
    caller = Caller(cast, PARTICIPANT)
    assert caller.post(f"{OWN_LAB}results/", submission()).status_code == 201
    return caller


def upload(caller, content=b"%PDF"):
    file = SimpleUploadedFile("certificate.pdf", content)
    return caller.client.post(caller.url(f"{OWN_LAB}attachments/"), {"file": file})


def test_a_file_is_stored_once_and_goes_with_a_revision(cast, lab):
    first, again = upload(lab), upload(lab)
    assert (first.status_code, again.status_code) == (201, 200)
    (listed,) = lab.rows(f"{OWN_LAB}attachments/")
    assert listed == first.json() and listed["sha256"] == hashlib.sha256(b"%PDF").hexdigest()
    body = submission(reason="With its certificate")
    body["sheet"]["attachments"] = [listed["id"]]
    assert lab.post(f"{OWN_LAB}results/", body).json()["sheet"]["attachments"] == [listed["id"]]
    assert lab.get(f"attachments/{listed['id']}/").getvalue() == b"%PDF"
    assert places(upload(lab, b"")) == [("", None, "file")]
    assert "locked" in upload(Caller(cast, PARTICIPANT, "released")).json()["detail"]


def test_a_file_that_the_coordinator_took_off_again_is_not_listed_to_the_laboratory(cast, lab):
    def listed(caller):
        return [each["id"] for each in caller.rows(f"{OWN_LAB}attachments/")]

    coordinator, viewer = Caller(cast, COORDINATOR), cast.viewer(COORDINATOR, "circulating")
    mistaken, right = (upload(coordinator, each).json()["id"] for each in (b"Theirs", b"Ours"))
    sheet = ResultSheet(viewer, address_of(cast))
    content = replace(sheet.content, attachments=(mistaken,))
    version = save_draft(viewer, sheet.address, content, sheet.version)
    assert listed(lab) == [mistaken]
    discard_draft(viewer, sheet.address, version)
    body = submission(reason="With its certificate")
    body["sheet"]["attachments"] = [right]
    assert coordinator.post(f"{OWN_LAB}results/", body).status_code == 201
    assert listed(lab) == [right] and listed(coordinator) == [mistaken, right]
    assert lab.get(f"attachments/{mistaken}/").status_code == 404
    assert coordinator.get(f"attachments/{mistaken}/").getvalue() == b"Theirs"
    body["sheet"]["attachments"] = [mistaken]
    assert "Upload the file again" in lab.post(f"{OWN_LAB}results/", body).text


def test_a_withdrawal_must_mean_exactly_one_reported_point(lab):
    def withdraw(*points):
        body = {"points": [{"measurand": PROBE, **each} for each in points], "reason": "Unstable"}
        return lab.post(f"{OWN_LAB}withdrawals/", body)

    lab.post(f"{OWN_LAB}results/", submission(run="again"))
    faulty = withdraw({"point": 0, "run": "1"}, {"point": 0}, {"point": 77}, {"point": "x"})
    assert [field for *_, field in places(faulty)] == ["points[1]", "points[2]", "points[3]"]
    assert lab.get(f"{OWN_LAB}withdrawals/").json() == {"points": []}
    done = withdraw({"point": 0, "run": "again"}).json()
    (point,) = done["points"]
    assert (point["run"], point["point"], point["reason"]) == ("again", 0, "Unstable")
    assert withdraw({key: point[key] for key in ("loop", "run", "point")}).json() == done


def test_a_recheck_stays_blind_and_is_answered_once(cast, lab):
    desk, rechecks = Caller(cast, COORDINATOR), f"{OWN_LAB}rechecks/"
    assert lab.post(rechecks, {}).status_code == 404
    assert "no open recheck" in lab.post(f"{rechecks}confirm/", {}).json()["detail"]
    assert desk.post(rechecks, {"note": "Too high"}).json()["note"] == "Too high"
    (seen,) = lab.rows(rechecks)
    assert seen.keys() == {"asked_at", "due", "outcome", "closed_at"} and seen["outcome"] == "open"
    for answer in ("All checked", "Sent twice"):
        assert lab.post(f"{rechecks}confirm/", {"answer": answer}).json()["outcome"] == "confirmed"
    assert desk.post(f"{rechecks}cancel/").status_code == 400
    desk.post(rechecks, {})
    desk.post(f"{rechecks}cancel/")
    assert [(each["outcome"], each["answer"]) for each in desk.rows(rechecks)] == [
        ("cancelled", ""),
        ("confirmed", "All checked"),
    ]


def test_a_comment_is_between_its_laboratory_and_the_coordinator(cast):
    lab, desk, rival, auditor = (
        Caller(cast, who, "released") for who in (PARTICIPANT, COORDINATOR, RIVAL, AUDITOR)
    )
    body = {"text": "Is the drift included?"}
    made = lab.post("comments/", body).json()
    assert lab.post("comments/", body).json() == made and made["open"]
    assert [each.post("comments/", body).status_code for each in (desk, auditor)] == [404, 404]
    answer = f"comments/{made['id']}/answer/"
    assert FAR in desk.post(answer, {"answer": f"Yes, as {FAR} asked"}).json()["answer"]
    assert desk.post(answer, {"answer": "No"}).status_code == 400
    (own,) = lab.rows("comments/")
    assert own["text"] == body["text"] and own["answer"].startswith("Yes, as")
    assert FAR not in own["answer"] and rival.rows("comments/") == []
    (coded,) = auditor.rows("comments/")
    shown = [coded[key] for key in ("id", "laboratory", "text", "answer")]
    assert shown == [None, f"Lab {made_up.CODES[made_up.OWN]}", "", ""]
