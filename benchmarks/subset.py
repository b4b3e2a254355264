"""The largest consistent subset against enumeration, and its memory for 200 laboratories.

Both enumerations start from the full set and stop at the first size that passes. The goal is held
against the one that tests a subset at a time, as enumeration is usually written. The other tests
all subsets of a size at once, from the sums of the results left out; it is given for perspective.
"""

import itertools
from collections.abc import Callable

import numpy as np
from scipy.special import chdtri

from benchmarks.harness import Goal, best_time, peak_resident, report
from ptcoord.metrology.outliers import largest_consistent_subset

Best = tuple[float, tuple[int, ...]]  # the smallest χ² of a size, and its subset


def comparison(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Made-up results, a quarter of them discrepant."""
    rng = np.random.default_rng(n)
    u = rng.uniform(0.5, 1.5, n)
    x = rng.normal(0, 0.8 * u)
    x[::4] += rng.choice([-1, 1], n // 4) * rng.uniform(7, 12, n // 4) * u[::4]
    return x, u


def one_at_a_time(x: np.ndarray, w: np.ndarray, size: int) -> Best:
    def chi2(subset: tuple[int, ...]) -> float:
        rows = np.array(subset)
        values, weights = x[rows], w[rows]
        return weights @ (values - weights @ values / weights.sum()) ** 2

    return min((chi2(subset), subset) for subset in itertools.combinations(range(x.size), size))


def all_at_once(x: np.ndarray, w: np.ndarray, size: int) -> Best:
    out = np.array(list(itertools.combinations(range(x.size), x.size - size)), dtype=int)
    s0, s1, s2 = (terms.sum() - terms[out].sum(axis=1) for terms in (w, w * x, w * x**2))
    chi2 = s2 - s1**2 / s0
    return chi2.min(), tuple(np.delete(np.arange(x.size), out[chi2.argmin()]).tolist())


def enumerated(x: np.ndarray, u: np.ndarray, best_of_size: Callable[..., Best]) -> tuple[int, ...]:
    for size in range(x.size, 1, -1):
        chi2, subset = best_of_size(x, u**-2, size)
        if chi2 <= chdtri(size - 1, 0.05):
            return subset
    return ()


def main() -> None:
    many = comparison(200)
    seconds_for_200 = best_time(lambda: largest_consistent_subset(*many), repeats=2)
    megabytes = peak_resident()  # before enumeration raises it

    x, u = comparison(24)
    kept = largest_consistent_subset(x, u).kept
    if not kept == enumerated(x, u, one_at_a_time) == enumerated(x, u, all_at_once):
        raise SystemExit("The search and enumeration disagree.")
    ours = best_time(lambda: [largest_consistent_subset(x, u) for _ in range(50)]) / 50
    plain = best_time(lambda: enumerated(x, u, one_at_a_time), repeats=3)
    batched = best_time(lambda: enumerated(x, u, all_at_once), repeats=3)
    report(
        Goal(f"Finding the {len(kept)} consistent results of 24, ms", 1e3 * ours),
        Goal("Times faster than enumeration, a subset at a time", plain / ours, at_least=500),
        Goal("Times faster than enumeration on whole arrays", batched / ours),
        Goal("200 laboratories, s", seconds_for_200),
        Goal("200 laboratories, MB of the whole process", megabytes, at_most=300),
    )


if __name__ == "__main__":
    main()
