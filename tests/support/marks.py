"""Which tests run on PostgreSQL too, and which go first."""

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        if item.get_closest_marker("django_db") or fixtures & {"db", "transactional_db"}:
            item.add_marker("database")
    # A long test at the end would leave the other workers idle.
    items.sort(key=lambda item: not item.get_closest_marker("crawl"))
