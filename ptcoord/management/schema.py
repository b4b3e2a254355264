"""Which migrations a database has had, and the tables that they made."""

from collections.abc import Collection

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from ptcoord.models import Comparison, Laboratory, User
from ptcoord.problems import InputError

Key = tuple[str, str]
"""A migration's app and name."""


class _NewDatabaseState(ProjectState):
    """The models, while our migrations run on a database that had no tables.

    After each operation Django rebuilds every related model, which is nearly all of ours, and takes
    most of the time. This rebuilds the changed one. A test holds the tables against Django's own.
    """

    def reload_model(self, app_label: str, model_name: str, delay: bool = False) -> None:
        model = self.models[app_label, model_name]
        # A many-to-many field has a model of its own, which must be rebuilt too.
        if app_label != "ptcoord" or any(field.many_to_many for field in model.fields.values()):
            super().reload_model(app_label, model_name, delay)
        elif "apps" in vars(self):  # otherwise none is built yet
            self.is_delayed = True  # so that RunPython gets them all rebuilt
            self.apps.unregister_model(app_label, model_name)
            model.render(self.apps)


def database_name() -> str:
    return str(connection.settings_dict["NAME"])


def applied() -> list[Key]:
    loader = MigrationLoader(connection)
    found = sorted(key for key in loader.applied_migrations if key[0] in loader.migrated_apps)
    if later := unknown(found):
        raise InputError(
            f"The database {database_name()} was migrated by a later release ({later[0][1]}). "
            "Install that release again, or restore an earlier backup into an empty site."
        )
    return found


def unknown(migrations: Collection[Key]) -> list[Key]:
    known = MigrationLoader(None).disk_migrations
    return [key for key in migrations if key not in known]


def pending() -> list[Key]:
    executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return [(migration.app_label, migration.name) for migration, _ in plan]


def state_after(migrations: Collection[Key]) -> ProjectState:
    return MigrationLoader(None).graph.make_state(list(migrations))


def migrate_through(migrations: Collection[Key]) -> None:
    """Apply exactly these migrations, inside the caller's transaction if there is one."""

    def settle(action: str, *_: object) -> None:
        # PostgreSQL alters no table whose deferred checks are still to come.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [step for step in everything if (step[0].app_label, step[0].name) in migrations]
    loader = executor.loader
    new = None if loader.applied_migrations else _NewDatabaseState(real_apps=loader.unmigrated_apps)
    executor.migrate(list(migrations), plan, state=new)


def holds_records() -> bool:
    """Whether the database holds any account, comparison or laboratory.

    It works on the tables of any release, or on none.
    """
    present = connection.introspection.table_names()
    models = (User, Comparison, Laboratory)
    return any(each._meta.db_table in present and each.objects.exists() for each in models)


def drop_tables() -> None:
    """Drop the tables that migrations made. Any other table in the database stays."""
    if migrations := applied():
        with connection.schema_editor() as editor:
            for model in state_after(migrations).apps.get_models():
                if not model._meta.proxy:
                    editor.delete_model(model)
        MigrationRecorder(connection).flush()
