"""Whom to write to. For services, which tell no sender the addresses."""

from ptcoord.models import Comparison, Participation, Role, User


def coordinator_addresses(comparison: Comparison) -> list[str]:
    """The administrators stand in where a comparison has no coordinator of its own."""
    active = comparison.memberships.filter(withdrawn_at=None, user__is_active=True)
    own = list(active.filter(role=Role.COORDINATOR).values_list("user__email", flat=True))
    administrators = User.objects.filter(is_administrator=True, is_active=True)
    return own or list(administrators.values_list("email", flat=True))


def laboratory_addresses(participation: Participation) -> list[str]:
    """The laboratory's users in this comparison or, while it has none, its contact."""
    active = participation.memberships.filter(withdrawn_at=None, user__is_active=True)
    users = list(active.values_list("user__email", flat=True))
    return users or list(filter(None, [participation.laboratory.contact_email]))
