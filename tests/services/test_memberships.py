import pytest

from ptcoord.models import Role
from ptcoord.problems import InputError
from ptcoord.selectors.viewers import NotVisible
from ptcoord.services.memberships import grant_access, withdraw_access
from tests.support import made_up
from tests.support.cast import ADMINISTRATOR, AUDITOR, COORDINATOR


def membership(cast, who):
    return cast.comparisons["released"].memberships.get(user=cast.users[who])


def test_withdrawn_access_ends_at_once(cast):
    withdraw_access(cast.viewer(COORDINATOR), membership(cast, AUDITOR), "Audit finished")
    with pytest.raises(NotVisible):
        cast.viewer(AUDITOR)


def test_the_only_coordinator_stays(cast):
    with pytest.raises(InputError, match="only coordinator"):
        withdraw_access(cast.viewer(COORDINATOR), membership(cast, COORDINATOR))


def test_a_person_has_one_role(cast):
    with pytest.raises(InputError, match="already has the role of auditor"):
        grant_access(cast.viewer(COORDINATOR), cast.users[AUDITOR], Role.COORDINATOR)


def test_an_administrator_who_takes_part_is_only_a_participant(cast):
    assert cast.viewer(ADMINISTRATOR).is_coordinator
    own = cast.lab(made_up.OWN)
    grant_access(cast.viewer(COORDINATOR), cast.users[ADMINISTRATOR], Role.PARTICIPANT, own)
    assert cast.viewer(ADMINISTRATOR).participation == own
