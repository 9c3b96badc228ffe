"""The least value of a function of current that is smooth between known corners."""

import math
from collections.abc import Callable, Iterable
from functools import cache
from itertools import pairwise

_EDGE = 1e-9  # how far either side of a corner it is looked at
_NOISE = 1e-11  # a dip this shallow is rounding, as between two equal curves
_GOLDEN = (math.sqrt(5) - 1) / 2
# Shares of a span. They crowd its start, where a curve falls steeply from its pickup, and probe the slope at each end.
_NEAR_START = (0.0, 1e-5, 1e-3, 0.008, 0.04)
_NEAR_END = (1 - 1e-5, 1.0)


@cache
def _shares(parts: int) -> tuple[float, ...]:
    return (*_NEAR_START, *(index / parts for index in range(1, parts)), *_NEAR_END)


def least(function: Callable[[float], float], low: float, high: float, corners: Iterable[float]) -> tuple[float, float]:
    """The least value from `low` to `high`, and where it is; of equal values, the highest current.

    >>> value, at = least(lambda x: (x - 3) ** 2 + (x >= 5), 1, 9, [5])
    >>> round(value, 6), round(at, 3)
    (0.0, 3.0)
    """
    best = min((function(high), -high), (function(low), -low))
    for start, end in pairwise([low, *sorted({corner for corner in corners if low < corner < high}), high]):
        start, end = start * (1 + _EDGE), end * (1 - _EDGE)
        if start >= end:
            continue
        ratio = end / start
        xs = [start * ratio**share for share in _shares(min(20, 3 + int(4 * math.log(ratio))))]
        values = list(map(function, xs))
        found = [(values[0], -xs[0]), (values[-1], -xs[-1])]
        for index, (before, value, after) in enumerate(zip(values, values[1:], values[2:], strict=False), 1):
            if before > value <= after:
                found.append((value, -xs[index]))
                if max(before, after) - value > _NOISE:
                    found.append(_narrow(function, xs[index - 1], xs[index + 1]))
        if (candidate := min(found))[0] < best[0] - 1e-7:
            best = candidate
    return best[0], -best[1]


def _narrow(function: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    """Golden-section search."""
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = function(left), function(right)
    for _ in range(24):
        if at_left < at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = function(right)
    return min((at_left, -left), (at_right, -right))
