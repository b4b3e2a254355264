"""Building the cast takes seconds, so each process does it once and then copies the rows."""

import copy
from collections.abc import Callable

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction

_taken: dict[str, tuple] = {}


def _models():
    return list(apps.get_app_config("ptcoord").get_models(include_auto_created=True))


def built_once(name: str, build: Callable):
    """What `build()` returns, with the rows that it stored. The tables must be empty."""
    assert not apps.get_model("ptcoord.User").objects.exists(), "ask for the cast first"
    if name in _taken:
        _restore(_taken[name][1])
    else:
        built = build()
        _taken[name] = built, {model: list(model._base_manager.all()) for model in _models()}
    return copy.deepcopy(_taken[name][0])


def _restore(tables):
    # One transaction, since foreign keys are checked only at its end.
    with transaction.atomic(), connection.cursor() as cursor:
        for model, rows in tables.items():
            fields = model._meta.local_concrete_fields
            for start in range(0, len(rows), 200):
                # `raw`, as when loading a fixture: bulk_create would stamp the times anew.
                model._base_manager._insert(rows[start : start + 200], fields, raw=True)
        filled = [model for model, rows in tables.items() if rows]
        for statement in connection.ops.sequence_reset_sql(no_style(), filled):
            cursor.execute(statement)
