"""Prepares the database for a command, and turns foreseen faults into messages."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone
from filelock import FileLock

from ptcoord.management import schema
from ptcoord.management.backups.writing import write_backup
from ptcoord.problems import InputError


def ready_database(say: Callable[[str], object] = lambda message: None) -> None:
    """Create the tables, or bring them up to date. `say` is told before they are first created."""
    with explaining(), changing_tables():
        if new := not schema.applied():  # which refuses the tables of a later release
            say("Creating the database. It can take half a minute, once.")
        if pending := schema.pending():
            if connection.vendor == "sqlite" and schema.holds_records():
                _back_up()
            if new:  # This is quicker, and leaves the command only its closing steps.
                schema.migrate_through(pending)
            call_command("migrate", interactive=False, verbosity=0)


def changing_tables() -> FileLock:
    """The lock held during migrations, since web and worker processes may start together."""
    return FileLock(settings.DATA_DIR / "migrate.lock")


def _back_up() -> None:
    path = settings.DATA_DIR / "backups" / f"before-upgrade-{timezone.now():%Y%m%dT%H%M%SZ}.zip"
    with explaining("The upgrade has not begun, since the backup before it failed."):
        write_backup(path)
    print(f"Upgrading the database. The site as it was is in {path}", file=sys.stderr)


@contextmanager
def explaining(outcome: str = "") -> Iterator[None]:
    """End the command with a message, not a traceback, if the block meets a foreseen fault."""
    try:
        yield
    except InputError as error:
        cause = str(error)
    except DatabaseError as error:
        cause = f"The database {schema.database_name()} cannot be used: {str(error).strip()}"
    except OSError as error:
        cause = f"{error.filename or 'A file'} cannot be used: {error.strerror or error}."
    else:
        return
    raise CommandError(f"{outcome}\n{cause}".strip())
