"""Points that fill a fixed block of cells, and are no part of the time-current curve in it."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

Pair = tuple[float, float]  # current, time
_LONG_S = 100.0  # padding before a curve stands for “never”
_CURVE_START_S = 5.0  # and leaps to a time that a curve may start at, not to the top of an instantaneous step
_SHALLOW = 1.5  # heating falls with a slope of 2 or more
_LEAP_BEFORE, _LEAP_AFTER, _LEAP_WITHIN = 3.0, 10.0, 50.0  # in current, from one point to the next
_BEYOND_ANY_FAULT_A = 99_999


class Oddities(NamedTuple):
    padding: list[Pair]  # to be left out
    repeated: list[Pair]
    leaps: list[Pair]  # far from the point after them, yet perhaps meant


def find_oddities(points: Sequence[Pair]) -> Oddities:
    """Of points in order of current.

    A real curve is steepest at its start, so a long, shallow leap down to a steep part is padding. So is a leap at the
    end to a point that repeats, or that no fault reaches.

    >>> find_oddities([(1, 1e4), (1, 1e4), (190, 300), (230, 10), (400, 1.4), (400, 1.4)])
    Oddities(padding=[(1, 10000.0)], repeated=[(400, 1.4)], leaps=[])
    """
    counts = Counter(points)
    distinct = list(counts)
    spans = [after[0] / before[0] for before, after in pairwise(distinct)]
    falls = [math.log(before[1] / after[1]) for before, after in pairwise(distinct)]
    slopes = [fall / math.log(span) if span > 1 else math.inf for fall, span in zip(falls, spans, strict=True)]
    start, end = 0, len(distinct)
    for index, span in enumerate(spans[:-1]):
        is_shallow = slopes[index] < min(_SHALLOW, slopes[index + 1] / 2) and distinct[index + 1][1] >= _CURVE_START_S
        is_filler = counts[distinct[index]] > 1 and span >= _LEAP_AFTER
        if span >= _LEAP_BEFORE and distinct[index][1] >= _LONG_S and (is_shallow or is_filler):
            start = index + 1
    last = distinct[-1]
    if end - start > 2 and spans[-1] >= _LEAP_BEFORE:
        end -= last[0] >= _BEYOND_ANY_FAULT_A or (counts[last] > 1 and spans[-1] >= _LEAP_AFTER)
    kept = distinct[start:end]
    return Oddities(
        distinct[:start] + distinct[end:],
        [point for point in kept if counts[point] > 1],
        [distinct[index] for index in range(start, end - 1) if spans[index] >= _LEAP_WITHIN and len(kept) > 2],
    )
