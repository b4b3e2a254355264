"""Who may open a comparison."""

from django.utils import timezone

from ptcoord.models import Membership, Participation, Role, User
from ptcoord.problems import InputError
from ptcoord.selectors.viewers import NotVisible, Viewer
from ptcoord.services import audit
from ptcoord.services.locking import writing


def grant_access(
    viewer: Viewer, user: User, role: Role, participation: Participation | None = None
) -> Membership:
    if participation:
        viewer.require_acting_for(participation)
    with writing(viewer, Role.COORDINATOR) as comparison:
        if held := comparison.memberships.filter(user=user, withdrawn_at=None).first():
            raise InputError(
                f"{user.email} already has the role of {held.role} in this comparison. "
                "Withdraw that access first."
            )
        membership = comparison.memberships.create(
            user=user, role=role, participation=participation
        )
        # Only a laboratory's first user joins its staff this way. Otherwise any coordinator could
        # reach its private records, by inviting an address of their own.
        joins_staff = bool(participation and not participation.laboratory.staff.exists())
        if participation and joins_staff:
            participation.laboratory.staff.add(user)
        after = {"user": user.email, "role": role, "joins_staff": joins_staff}
        audit.record(viewer, "access.granted", membership, after=after, participation=participation)
    return membership


def withdraw_access(viewer: Viewer, membership: Membership, reason: str = "") -> None:
    with writing(viewer, Role.COORDINATOR) as comparison:
        active = comparison.memberships.filter(withdrawn_at=None)
        if not active.filter(pk=membership.pk).exists():
            raise NotVisible
        coordinators = active.filter(role=Role.COORDINATOR)
        if membership.role == Role.COORDINATOR and coordinators.count() == 1:
            raise InputError("This is the only coordinator. Invite another one first.")
        audit.update(
            viewer,
            "access.withdrawn",
            membership,
            {"withdrawn_at": timezone.now()},
            reason=reason,
            participation=membership.participation,
        )
