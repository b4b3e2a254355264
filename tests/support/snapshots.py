"""Building the cast takes seconds, so each process does it once and then copies the rows."""

import copy
from collections.abc import Callable

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models.sql import InsertQuery

_taken: dict[str, tuple] = {}


def _models():
    return list(apps.get_app_config("ptcoord").get_models(include_auto_created=True))


def built_once(name: str, build: Callable):
    """What `build()` returns, with the rows that it stored. The tables must be empty."""
    assert not apps.get_model("ptcoord.User").objects.exists(), "ask for the cast first"
    if name in _taken:
        # One transaction, since foreign keys are checked only at its end.
        with transaction.atomic(), connection.cursor() as cursor:
            for statement in _taken[name][1]:
                cursor.execute(*statement)
    else:
        _taken[name] = build(), list(_restoring())
    return copy.deepcopy(_taken[name][0])


def _restoring():
    """The statements, with their parameters, that would put the present rows into empty tables."""
    filled = {model: rows for model in _models() if (rows := list(model._base_manager.all()))}
    for model, rows in filled.items():
        for start in range(0, len(rows), 200):
            query = InsertQuery(model)
            # `raw`, as when loading a fixture: bulk_create would stamp the times anew.
            query.insert_values(model._meta.local_concrete_fields, rows[start:][:200], raw=True)
            yield from query.get_compiler(connection=connection).as_sql()
    for statement in connection.ops.sequence_reset_sql(no_style(), list(filled)):
        yield (statement,)
