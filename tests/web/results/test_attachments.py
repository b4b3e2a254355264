"""What becomes of a file that is taken off a laboratory's draft."""

import pytest
from msgspec.structs import replace

from ptcoord.models import AuditEntry
from ptcoord.selectors.results.sheets import ResultSheet
from ptcoord.services.audit.verification import verify
from ptcoord.services.results.attachments import attach_to_results
from ptcoord.services.results.drafts import save_draft
from ptcoord.services.results.submissions import submit_draft
from tests.support.cast import COORDINATOR, PARTICIPANT
from tests.support.sheets import address_of, filled


def save(cast, who, *files, error="0.015"):
    sheet = ResultSheet(cast.viewer(who, "circulating"), address_of(cast))
    content = replace(filled(error), attachments=tuple(str(each.pk) for each in files))
    return save_draft(sheet.viewer, sheet.address, content, sheet.version)


def upload(cast, who):
    lab = address_of(cast).participation
    return attach_to_results(cast.viewer(who, "circulating"), lab, "a.csv", b"point,value")[0]


def status(cast, who, url):
    response = cast.client(who).get(url)
    if response.streaming:
        assert response.getvalue() == b"point,value"
    return response.status_code


@pytest.mark.parametrize("who", [PARTICIPANT, COORDINATOR])
def test_a_file_that_was_never_submitted_is_gone_for_the_laboratory(cast, who):
    file = upload(cast, who)
    urls = [file.get_absolute_url(), address_of(cast).url("sheet-upload", attachment=file.pk)]
    save(cast, who, file)
    assert [status(cast, PARTICIPANT, url) for url in urls] == [200, 200]
    save(cast, who)
    assert AuditEntry.objects.get(action="attachment.removed").before["name"] == "a.csv"

    save(cast, PARTICIPANT, file, error="0.016")  # from a page that was open meanwhile
    content = ResultSheet(cast.viewer(PARTICIPANT, "circulating"), address_of(cast)).content
    assert (content.attachments, content.results[0].rows[0]["value"]) == ((), "0.016")
    assert [status(cast, PARTICIPANT, url) for url in urls] == [404, 404]
    assert status(cast, COORDINATOR, urls[0]) == 200
    assert status(cast, PARTICIPANT, upload(cast, PARTICIPANT).get_absolute_url()) == 200
    assert verify(cast.viewer(COORDINATOR, "circulating")).difference == ""


def test_a_submitted_file_stays_with_its_revision(cast):
    file = upload(cast, COORDINATOR)
    viewer = cast.viewer(PARTICIPANT, "circulating")
    submit_draft(viewer, address_of(cast), save(cast, COORDINATOR, file))
    submit_draft(viewer, address_of(cast), save(cast, PARTICIPANT), reason="Without the file")
    assert status(cast, PARTICIPANT, file.get_absolute_url()) == 200
    assert not AuditEntry.objects.filter(action="attachment.removed").exists()
