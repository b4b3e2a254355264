"""The DerSimonian–Laird bootstrap, with all degrees of equivalence, against R's metafor.

The peer works as the NIST Consensus Builder does: two passes, each calling `rma` once per
replicate. That takes a minute, so a part of it is timed and scaled up unless `--full` is given.
"""

import argparse
import shutil
import subprocess

import numpy as np

from benchmarks.harness import Goal, best_time, report
from ptcoord.metrology.bootstrap import dersimonian_laird_bootstrap

LABS, REPLICATES, PART = 19, 10_000, 500

# Only the draws and the fits are timed: loading metafor and the intervals are free to the peer.
PEER = """
if (!suppressMessages(require(metafor, quietly = TRUE))) quit(status = 3)
input <- scan(file("stdin"), quiet = TRUE)
replicates <- input[1]
data <- matrix(input[-1], ncol = 3)
u <- data[, 2]; dof <- data[, 3]; n <- length(u)
fit <- rma(yi = data[, 1], sei = u, method = "DL")
once <- function() {
  x <- rnorm(n, fit$b[1], sqrt(fit$tau2 + u^2))
  rma(yi = x, sei = u * sqrt(dof / rchisq(n, dof)), method = "DL")$b[1]
}
invisible(replicate(20, once()))
spent <- system.time(for (pass in 1:2) replicate(replicates, once()))
cat(spent[["user.self"]] + spent[["sys.self"]])
"""


def peer_seconds(x: np.ndarray, u: np.ndarray, dof: np.ndarray, replicates: int) -> float | None:
    """None where R or metafor is not installed."""
    rscript = shutil.which("Rscript")
    if not rscript:
        return None
    numbers = " ".join(map(str, [replicates, *x, *u, *dof]))
    run = subprocess.run(
        [rscript, "-e", PEER], input=numbers, capture_output=True, encoding="utf-8"
    )
    if run.returncode == 3:
        return None
    run.check_returncode()
    return float(run.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="time all of the peer's replicates")
    timed = REPLICATES if parser.parse_args().full else PART

    rng = np.random.default_rng(1)
    u, dof = rng.uniform(0.2, 1, LABS), rng.integers(2, 60, LABS).astype(float)
    x = rng.normal(30, np.hypot(u, 0.8))

    def draw_only() -> None:
        rng.gamma(3, 1, REPLICATES)
        rng.standard_normal((LABS, REPLICATES))
        for each in dof:
            rng.chisquare(each, REPLICATES)

    ours = best_time(lambda: dersimonian_laird_bootstrap(x, u, dof, replicates=REPLICATES, seed=1))
    goals = [
        Goal(f"{REPLICATES} replicates of {LABS} laboratories, with all pairs, ms", 1e3 * ours),
        Goal("As a multiple of drawing the random numbers", ours / best_time(draw_only)),
    ]
    peer = peer_seconds(x, u, dof, timed)
    if peer is None:
        print("R with metafor is not installed: the comparison with it is skipped.")
    else:
        peer *= REPLICATES / timed
        how = f"scaled from {timed} replicates a pass" if timed < REPLICATES else "timed in full"
        goals += [
            Goal(f"metafor, two passes, {how}, s", peer),
            Goal("Times faster than metafor", peer / ours, at_least=1000),
        ]
    report(*goals)


if __name__ == "__main__":
    main()
