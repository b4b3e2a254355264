import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from tests.support import made_up
from tests.support.cast import AUDITOR, COORDINATOR, PARTICIPANT, Cast
from tests.web.routes import all_routes, plant_all


def count_queries(cast, who):
    client, counts = cast.client(who), {}
    for index, route in enumerate(all_routes()):
        if route.method == "get" and route.comparison == "released" and who in route.allowed:
            request = {"path": route.url(cast), "headers": route.headers(cast, who)}
            client.get(**request)  # fills the cache of decoded evaluations
            with CaptureQueriesContext(connection) as queries:
                assert client.get(**request).status_code < 400
            counts[index, route.name] = len(queries)
    return counts


@pytest.mark.usefixtures("reused_pdfs")
@pytest.mark.parametrize("who", [COORDINATOR, PARTICIPANT, AUDITOR])
def test_queries_do_not_grow_with_the_number_of_laboratories(cast: Cast, who):
    few = counted(cast, who)
    cast.add("released", made_up.crowded(20))
    assert counted(cast, who) == few


def counted(cast, who):
    with transaction.atomic():
        plant_all(cast)
        counts = count_queries(cast, who)
        transaction.set_rollback(True)
    return counts
