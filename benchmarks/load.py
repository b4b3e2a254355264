"""A site of 200 comparisons against the demo, each behind its own `ptcoord serve`."""

import argparse
import http.client
import multiprocessing
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

from benchmarks.harness import Goal, report, site_in
from benchmarks.serving import Browser, Server, Visit, serving

Pages = dict[str, list[Visit]]

_COMPARISONS = 200
_REPEATS = 100
_COLD_REPEATS = 15
_CROWD_ROUNDS, _CROWD_SECONDS = 2, 120
_SIGN_IN = "sign-in page"


def _prepare(folder: Path, count: int) -> tuple[Pages, list[list[Visit]]]:
    """Needs a process of its own: Django is set up only once."""
    with site_in(folder):
        from benchmarks import large_site

        large_site.build(count)
        return large_site.timed_pages(), large_site.crowd()


def _cold(server: Server, pages: Pages, warm_up: list[Visit]) -> dict[str, float]:
    """The first visit to a comparison or a dashboard, in a server that has loaded its code."""
    browser = Browser(server)
    for visit in warm_up:
        if not visit.post:
            browser.seconds(visit)
    # The last copies, which the warm-up leaves alone, and others for each page.
    return {
        name: median(map(browser.seconds, visits[:: -len(pages)][:_COLD_REPEATS]))
        for name, visits in pages.items()
    }


def _warm(sites: dict[str, tuple[Server, Pages]]) -> dict[tuple[str, str], float]:
    """Medians. Sites and pages take turns, so that the machine's moods fall on all alike."""
    browsers = {site: Browser(server) for site, (server, _) in sites.items()}
    times = defaultdict(list)
    for _ in range(_REPEATS):
        for site, (_, pages) in sites.items():
            for name, visits in pages.items():
                times[site, name].append(browsers[site].seconds(visits[0]))
    return {key: median(each) for key, each in times.items()}


def _crowded(server: Server, tours: list[list[Visit]]) -> list[Goal]:
    """All users at once, with no pause between their requests."""
    times: list[float] = []
    errors: list[Exception] = []
    start = time.perf_counter()

    def go(tour: list[Visit]) -> None:
        browser = Browser(server)
        for visit in tour * _CROWD_ROUNDS:
            if time.perf_counter() - start > _CROWD_SECONDS:
                return
            try:
                times.append(browser.seconds(visit))
            except (OSError, http.client.HTTPException) as error:
                print(repr(error), file=sys.stderr)
                errors.append(error)
                browser = Browser(server)

    with ThreadPoolExecutor(len(tours)) as pool:
        list(pool.map(go, tours))
    return [
        Goal("concurrent users", len(tours), at_least=20),
        Goal("  requests answered", len(times)),
        Goal("  errors", len(errors), at_most=0),
        Goal("  requests a second", len(times) / (time.perf_counter() - start)),
        Goal("  median, ms", 1e3 * median(times)),
        Goal("  95th percentile, ms", 1e3 * quantiles(times, n=20)[-1]),
    ]


def measure(folder: Path) -> list[Goal]:
    folders = folder / "demo", folder / "large"
    with ProcessPoolExecutor(
        2, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        (demo_pages, _), (pages, tours) = pool.map(_prepare, folders, (0, _COMPARISONS))
    with serving(folders[1]) as large:
        cold = _cold(large, pages, tours[0][:6] + tours[1][:5])
        with serving(folders[0]) as demo:
            warm = _warm({"demo": (demo, demo_pages), "large": (large, pages)})
        crowded = _crowded(large, tours)
    sign_in = warm["large", _SIGN_IN]
    goals = [Goal(f"{_SIGN_IN}, ms", 1e3 * sign_in)]
    for name in [name for name in pages if name != _SIGN_IN]:
        taken = warm["large", name]
        goals += [
            Goal(f"{name}, ms", 1e3 * taken),
            Goal("  over the demo", taken / warm["demo", name], at_most=1.5),
            Goal("  over the sign-in page", taken / sign_in, at_most=5),
            Goal("  first visit, ms", 1e3 * cold[name]),
            Goal("  first visit, over the sign-in page", cold[name] / sign_in),
        ]
    return [*goals, *crowded, Goal("  the server's peak memory, MB", large.peak, at_most=500)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="build the sites there, once")
    keep = parser.parse_args().keep
    with tempfile.TemporaryDirectory() as folder:
        goals = measure(keep or Path(folder))
    report(*goals)


if __name__ == "__main__":
    main()
