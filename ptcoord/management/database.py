"""For commands that need the database."""

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock


def ready_database() -> None:
    """Create the tables, or bring them up to date."""
    try:
        # Web and worker processes may start together.
        with FileLock(settings.DATA_DIR / "migrate.lock"):
            executor = MigrationExecutor(connection)
            if executor.migration_plan(executor.loader.graph.leaf_nodes()):
                call_command("migrate", interactive=False, verbosity=0)
    except (DatabaseError, OSError) as error:
        raise unusable(error) from None


def unusable(error: Exception) -> CommandError:
    name = connection.settings_dict["NAME"]
    return CommandError(f"The database {name} cannot be used: {str(error).strip()}")
