"""A new database gets exactly the tables that Django's own `migrate` would give it."""

import pytest

from tests.support.sites.processes import Site
from tests.support.sites.servers import PostgreSQL

_RECORDS = [
    "select app, name from django_migrations",
    "select app_label, model from django_content_type",
    "select codename from auth_permission",
]
_SQLITE = ["select type, name, sql from sqlite_master"]
_POSTGRESQL = [
    "select table_name, column_name, ordinal_position, data_type, character_maximum_length, "
    "numeric_precision, numeric_scale, is_nullable, column_default, is_identity, collation_name "
    "from information_schema.columns where table_schema = 'public'",
    "select indexdef from pg_indexes where schemaname = 'public'",
    "select conrelid::regclass::text, conname, pg_get_constraintdef(oid) from pg_constraint "
    "where connamespace = 'public'::regnamespace",
]


def assert_made_alike(ours: Site, djangos: Site, queries):
    ours.succeed("verify")
    djangos.succeed("migrate")
    for query in (*queries, *_RECORDS):
        expected = set(djangos.query(query))
        assert expected and set(ours.query(query)) == expected


def test_on_sqlite(tmp_path):
    assert_made_alike(Site(tmp_path / "ours"), Site(tmp_path / "django"), _SQLITE)


@pytest.mark.services
def test_on_postgresql(tmp_path):
    with PostgreSQL() as server:
        ours = Site(tmp_path / "ours", DATABASE_URL=server.new_database())
        djangos = Site(tmp_path / "django", DATABASE_URL=server.new_database())
        assert_made_alike(ours, djangos, _POSTGRESQL)
