"""A relay's ranges as they stand for one element, CT and curve."""

import math
from typing import NamedTuple

from xlcoord.catalog.relays import Dials, RelayEntry, Taps
from xlcoord.catalog.scale import Scale
from xlcoord.core.columns import Ratio
from xlcoord.core.rounding import round_up, tidy


class TapRange(NamedTuple):
    scale: Scale
    confirmed: bool


def tap_ranges(entry: RelayEntry, element: str, ratio: Ratio, curve: str, family: str) -> list[TapRange]:
    """Those that it is built with, the usual one first; none if they are not known.

    Where only the relay for the other CT rating is known, its taps are scaled, and are not confirmed.
    """
    rated_a = 1.0 if ratio.secondary < 2 else 5.0
    offered = [taps for taps in entry.taps if taps.element in (None, element) and taps.holds_for(curve, family)]
    offered = [taps for taps in offered if taps.ct_a in (None, rated_a)] or offered
    offered = offered if offered and offered[0].listed else offered[:1]
    return [TapRange(_scale(taps, rated_a, ratio), taps.confirmed and taps.ct_a in (None, rated_a)) for taps in offered]


def _scale(taps: Taps, rated_a: float, ratio: Ratio) -> Scale:
    factor = rated_a if taps.per_unit else rated_a / (taps.ct_a or rated_a)
    if taps.listed:
        return Scale.of([factor * tap for tap in taps.listed])
    least, most, step = (tidy(factor * each) for each in taps.range)
    return Scale(least, most, step or taps.primary_step_a / ratio.turns)


def dial_scale(dials: Dials, seconds_per_dial: float = 1.0) -> Scale:
    """The multipliers, for a range that is of the time at some multiple, where the curve takes `seconds_per_dial`.

    >>> dial_scale(Dials(range=(0.1, 12.5, 0.01), seconds_at_multiple=10), 80 / 99)[:3]
    (0.124, 15.46, 0.01)
    """
    least, most, step = dials.range
    if not dials.seconds_at_multiple:
        return Scale(least, most, step)
    return Scale(
        round_up(least / seconds_per_dial, 0.001), tidy(math.floor(most / seconds_per_dial / step) * step), step
    )
