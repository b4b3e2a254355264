"""Evaluating the three published comparisons, against importing NumPy, SciPy and pandas."""

import subprocess
import sys

from benchmarks.agreement import EXAMPLES, NAMES
from benchmarks.harness import Goal, best_time, report
from ptcoord.evaluation.evaluate import evaluate
from ptcoord.folder.reading import read_folder

_IMPORT = """
import time
start = time.thread_time()
import numpy, scipy, pandas
print(time.thread_time() - start)
"""


def _import_time() -> float:
    """Of the importing thread alone: the linear algebra library starts others, which spin."""
    command = [sys.executable, "-c", _IMPORT]
    return min(float(subprocess.check_output(command)) for _ in range(5))


def main() -> None:
    inputs = [read_folder(EXAMPLES / name) for name in NAMES]
    evaluating = best_time(lambda: [evaluate(each) for each in inputs])
    importing = _import_time()
    report(
        Goal("evaluating all three, s", evaluating),
        Goal("importing NumPy, SciPy and pandas, s", importing),
        Goal("evaluating / importing", evaluating / importing, at_most=1),
    )


if __name__ == "__main__":
    main()
