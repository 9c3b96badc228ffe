"""Comments give the axes of the sweep's arrays: F faults, S states, E ends, T stages, G guards, P primaries, and
R rows, which are faults in a state."""

from typing import Any

import numpy as np

from xlcoord.network.model import Indices

_FEW = 3000


def starts_of(labels: list[int]) -> Indices:
    """Where each run of equal labels starts, as `by_run` takes it.

    >>> starts_of([4, 4, 7, 2, 2]).tolist()
    [0, 2, 3]
    """
    return np.array([at for at, label in enumerate(labels) if not at or label != labels[at - 1]], np.intp)


def by_run(reducer: np.ufunc, values: Any, starts: Indices) -> Any:
    """The least, greatest, any or all of each run along the last axis. `reduceat` is far slower on short runs.

    >>> by_run(np.minimum, np.array([5, 3, 9, 2, 4]), np.array([0, 2, 3])).tolist()
    [3, 9, 2]
    """
    if len(starts) == values.shape[-1]:
        return values
    if values.size < _FEW:
        return reducer.reduceat(values, starts, axis=-1)
    lasts, found = np.append(starts[1:], values.shape[-1]) - 1, values[..., starts]
    for step in range(1, (lasts - starts).max() + 1):
        reducer(found, values[..., np.minimum(starts + step, lasts)], out=found)
    return found
