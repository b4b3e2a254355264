from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from ptcoord.models import Comparison, Role
from ptcoord.selectors.viewers import Viewer


@contextmanager
def writing(viewer: Viewer, *roles: Role) -> Iterator[Comparison]:
    """A transaction in which nobody else writes to the viewer's comparison.

    The viewer must hold one of `roles`. Their comparison is read afresh under the lock, so a rule
    checked inside the block still holds at its end.
    """
    viewer.require(*roles)
    with transaction.atomic():
        viewer.comparison.refresh_from_db(from_queryset=Comparison.objects.select_for_update())
        yield viewer.comparison
