"""Files that go with a laboratory's results."""

import hashlib

from ptcoord.models import Attachment, Participation, Role
from ptcoord.selectors.site.attachments import laboratory_files
from ptcoord.selectors.viewers import Viewer
from ptcoord.services.locking import writing
from ptcoord.services.results.permits import require_unlocked
from ptcoord.services.site.attachments import attach, stored_name


def attach_to_results(
    viewer: Viewer, lab: Participation, name: str, content: bytes
) -> tuple[Attachment, bool]:
    """Store a file that the laboratory's sheets can name, and say whether it is new.

    The same file under the same name is stored once.
    """
    viewer.require_acting_for(lab)
    same = {"name": stored_name(name), "sha256": hashlib.sha256(content).hexdigest()}
    with writing(viewer, Role.COORDINATOR, Role.PARTICIPANT):
        if earlier := laboratory_files(viewer, lab).filter(kind="results", **same).first():
            return earlier, False
        require_unlocked(viewer, lab)
        return attach(viewer, "results", name, content, lab), True
