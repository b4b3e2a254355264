"""Measuring, and holding a figure against its goal."""

import gc
import os
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


def best_time(
    work: Callable[[], object], repeats: int = 5, clock: Callable[[], float] = time.process_time
) -> float:
    """Seconds of the fastest run, which is the one least disturbed by the rest of the machine."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def peak_allocated(work: Callable[[], object]) -> float:
    """Megabytes that Python and NumPy held at the peak of `work`."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def peak_resident(*, children: bool = False) -> float:
    """Megabytes that this whole process, or its largest finished child, has held at its peak."""
    import resource  # not on Windows, where the other measures still work

    whose = resource.RUSAGE_CHILDREN if children else resource.RUSAGE_SELF
    return megabytes(resource.getrusage(whose).ru_maxrss)


def megabytes(maxrss: int) -> float:
    return maxrss / 1e6 if sys.platform == "darwin" else maxrss * 1024 / 1e6


@contextmanager
def temporary_site() -> Iterator[None]:
    """Sets Django up on an empty database of its own."""
    with tempfile.TemporaryDirectory() as folder, site_in(Path(folder)):
        yield


@contextmanager
def site_in(folder: Path) -> Iterator[None]:
    import django  # here, so that it adds nothing to the memory of the other benchmarks
    from django.db import connection

    isolated = environment_for(folder)
    os.environ.clear()
    os.environ |= isolated
    django.setup()
    from ptcoord.management.database import ready_database

    ready_database()
    yield
    connection.close()


def environment_for(folder: Path) -> dict[str, str]:
    """Never a real site's database, broker or mail server."""
    kept = {name: text for name, text in os.environ.items() if not name.startswith("PTCOORD_")}
    return kept | {"PTCOORD_DATA_DIR": str(folder), "DJANGO_SETTINGS_MODULE": "ptcoord.settings"}


@dataclass(frozen=True)
class Goal:
    name: str
    figure: float
    at_most: float | None = None
    at_least: float | None = None

    @property
    def met(self) -> bool:
        return (self.at_most is None or self.figure <= self.at_most) and (
            self.at_least is None or self.figure >= self.at_least
        )

    def __str__(self) -> str:
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        goal = ", ".join(f"{word} {bound:g}" for word, bound in bounds if bound is not None)
        verdict = f" ({goal}: {'met' if self.met else 'MISSED'})" if goal else ""
        return f"{self.name}: {self.figure:.4g}{verdict}"


def report(*goals: Goal) -> None:
    """Print the figures, and exit with 1 if one misses its goal."""
    print(*goals, sep="\n")
    sys.exit(0 if all(goal.met for goal in goals) else 1)
