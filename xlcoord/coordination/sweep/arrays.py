"""Comments give the axes of the sweep's arrays: F faults, S states, E ends, T stages, G guards, P primaries, and
R rows, which are faults in a state."""

import numpy as np

from xlcoord.network.model import Indices


def starts_of(labels: list[int]) -> Indices:
    """Where each run of equal labels starts, as `reduceat` takes it.

    >>> starts_of([4, 4, 7, 2, 2]).tolist()
    [0, 2, 3]
    """
    return np.array([at for at, label in enumerate(labels) if not at or label != labels[at - 1]], np.intp)
