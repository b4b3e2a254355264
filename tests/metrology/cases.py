"""Published results, and made-up ones for properties."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

# CCQM-K25, PCB 28 in ng/g.
PCB_X = np.array([34.30, 32.90, 34.53, 32.42, 31.90, 35.80])
PCB_U = np.array([1.03, 0.69, 0.83, 0.29, 0.40, 0.38])
PCB_DOF = np.array([60, 4, 18, 2, 13, 60])

UNITS_AND_OFFSETS = [(1e-9, 0), (1e9, 0), (1, 1e9)]

DEGENERATE = {
    "identical values": ([0.1] * 5, [0.1, 0.2, 0.3, 0.1, 0.2]),
    "MAD of zero": ([0.1] * 6 + [0.7], [0.1] * 7),
    "one tiny uncertainty": ([30.1, 30.5, 29.2, 31.0], [0.3, 1e-20, 0.2, 0.4]),
    "two results": ([1, 2], [0.1, 0.1]),
}

briefly = settings(max_examples=40, deadline=None, derandomize=True)


def results(fewest=2, most=12):
    """Few digits, as laboratories report them, so that ties are common."""
    result = st.tuples(st.integers(280, 320), st.integers(1, 9))
    return st.lists(result, min_size=fewest, max_size=most).map(lambda r: np.array(r).T / 10)
