"""How far a recloser's sequence winds the induction disc of its backup."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from xlcoord.overcurrent.characteristic import Protection, RelayCurve
from xlcoord.overcurrent.node import Case, Link
from xlcoord.overcurrent.relays import Unit
from xlcoord.overcurrent.scan import least

_PASSES = 6


class Travel(NamedTuple):
    share: float  # of the way to tripping, at the worst moment
    current_a: float
    case: Case


def shot_times_s(unit: Unit, protection: Protection, current_a: float) -> list[float]:
    """Each trip of a sequence; one slow trip where none is typed."""
    fast, slow = unit.shots if any(unit.shots) else (0, 1)
    fastest = protection.fastest or protection.clearing
    return [fastest.time_s(current_a)] * fast + [protection.clearing.time_s(current_a)] * slow


def positions(link: Link, down: Protection, up: RelayCurve, case: Case, current_a: float) -> list[float]:
    """The share of its way that the disc has covered after each trip."""
    assert link.up.unit and link.up.unit.reset_s and link.down.unit
    trip_s, reset_s = up.timed_s(current_a * case.ratio), link.up.unit.reset_s * (up.dial + up.shape.k)
    if trip_s == math.inf:
        return []
    shares = [shot_s / trip_s for shot_s in shot_times_s(link.down.unit, down, current_a)]
    return wound(shares, link.down.unit.dead_times_s, reset_s)


def wound(shares: list[Any], dead_times_s: tuple[float, ...], reset_s: float) -> list[Any]:
    """After each trip, from the share of the way that each one winds; of numbers or of arrays.

    >>> wound([0.25, 0.5, 0.5], (5, 1), 8)
    [0.25, 0.5, 0.875]
    """
    found = shares[:1]
    for share, dead_s in zip(shares[1:], dead_times_s, strict=True):
        left = found[-1] - dead_s / reset_s
        found.append(left * (left > 0) + share)
    return found


def most_travel(link: Link, down: Protection, up: RelayCurve) -> Travel | None:
    """None unless the backup has a disc, and a recloser below winds it."""
    if not (link.down.unit and link.down.unit.dead_times_s and link.up.unit and link.up.unit.reset_s and down.fastest):
        return None
    found = []
    for case, low, high in link.spans(down.clearing, up):

        def minus_travel(current_a: float, case: Case = case) -> float:
            return -max(positions(link, down, up, case, current_a), default=0.0)

        corners = [*down.clearing.corners, *down.fastest.corners, *(corner / case.ratio for corner in up.corners)]
        value, current_a = least(minus_travel, min(high, max(low, 1.01 * down.clearing.pickup_a)), high, corners)
        found.append(Travel(-value, current_a, case))
    worst = max(found)
    return worst if 0 < worst.share < math.inf else None


def dial_for_travel(link: Link, down: Protection, up: RelayCurve, share: float) -> tuple[float, Travel] | None:
    """The dial at which the disc travels `share`. One pass finds it, unless part of the time is not the dial's."""
    dial, k = 1.0, up.shape.k
    for _ in range(_PASSES if up.shape.fixed_s else 1):
        if (travel := most_travel(link, down, replace(up, dial=dial))) is None:
            return None
        dial = travel.share / share * (dial + k) - k
    return (dial, travel) if travel else None
