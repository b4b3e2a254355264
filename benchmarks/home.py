"""The home page as a site grows: its queries, and its time against the demo's."""

from benchmarks.harness import Goal, best_time, report, temporary_site


def measure() -> list[Goal]:
    # Django's models can be imported only once it is set up.
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from benchmarks.made_up_site import add_live
    from ptcoord import demo
    from ptcoord.models import Comparison, User
    from ptcoord.selectors import home

    demo.load()
    coordinator = User.objects.get(email="coordinator@demo.example")
    client = Client(SERVER_NAME="localhost")
    client.force_login(coordinator)

    def visit() -> None:
        assert client.get("/").status_code == 200

    def first_visit() -> None:
        home._known.clear()
        visit()

    def queries_with(live: int) -> int:
        missing = live - Comparison.objects.filter(stage="circulating").count()
        add_live(coordinator, None, count=missing, labs=33)
        with CaptureQueriesContext(connection) as made:
            first_visit()
        return len(made)

    on_demo, first_on_demo = best_time(visit, 30), best_time(first_visit, 10)
    few, many = queries_with(5), queries_with(50)
    add_live(coordinator, None, count=200 - Comparison.objects.count(), labs=33, stage="final")
    grown, first_grown = best_time(visit, 30), best_time(first_visit, 10)
    return [
        Goal("queries with 5 live comparisons", few),
        Goal("queries with 50", many, at_most=few, at_least=few),
        Goal("ms on the demo", 1e3 * on_demo),
        Goal("200 comparisons, 50 of them live, against the demo", grown / on_demo, at_most=1.5),
        Goal("ms on the demo, with nothing remembered", 1e3 * first_on_demo),
        Goal("ms with 200, with nothing remembered", 1e3 * first_grown),
    ]


if __name__ == "__main__":
    with temporary_site():
        goals = measure()
    report(*goals)
