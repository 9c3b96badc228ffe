"""The margin between a device and its backup, and the dial that keeps it."""

import math
from collections.abc import Iterator
from operator import attrgetter
from typing import Literal

from xlcoord.overcurrent.characteristic import Curve, Protection, RelayCurve
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.disc import dial_for_travel
from xlcoord.overcurrent.node import START_MULTIPLE, TOLERANCE_S, Case, Demand, Gap, Link
from xlcoord.overcurrent.scan import least

_ABSURD_DIAL = 1e4
_SPARE = attrgetter("spare_s")


def _corners(down: Curve, up: Curve, case: Case) -> list[float]:
    return down.corners + [corner / case.ratio for corner in up.corners]


def _outlasted(down: Protection) -> list[Curve]:
    """A recloser's fast curve too, since nothing stops it from being the slower one at some current."""
    is_second = isinstance(down.fastest, RelayCurve) and down.fastest is not down.clearing
    return [down.clearing, down.fastest] if down.fastest and is_second else [down.clearing]


def tightest(link: Link, down: Curve, up: Curve) -> Gap:
    return min([_gap(link, down, up, *span) for span in link.spans(down, up)], key=_SPARE)


def least_margin(link: Link, down: Protection, up: Curve) -> Gap:
    if (gap := link.gaps.get(key := (down.clearing, up))) is None:
        gap = link.gaps[key] = min([tightest(link, curve, up) for curve in _outlasted(down)], key=_SPARE)
    return gap


def is_plainly_short(link: Link, down: Protection, up: Protection) -> bool:
    """At the maximum fault, which takes no scan to see."""
    up_s = up.waiting.time_s(link.high_a * link.cases[0].ratio) if up.waiting else math.inf
    return up_s < math.inf and up_s < link.needed_s(down.clearing.time_s(link.high_a)) - TOLERANCE_S


def _gap(link: Link, down: Curve, up: Curve, case: Case, low: float, high: float) -> Gap:
    down_time_s, up_time_s, ratio = down.clock(), up.clock(), case.ratio
    margin_s, scale = link.interval.margin_s, 1 + link.interval.factor

    def spare_s(current_a: float) -> float:
        up_s = up_time_s(current_a * ratio)
        return up_s if up_s == math.inf else up_s - (margin_s + scale * down_time_s(current_a))

    def ratio_to_needed(current_a: float) -> float:
        up_s = up_time_s(current_a * ratio)
        return up_s if up_s == math.inf else up_s / max(1e-9, margin_s + scale * down_time_s(current_a))

    # A multiplier is missed by most where the ratio is least.
    measure = ratio_to_needed if link.interval.basis == "sequence" else spare_s
    _, current_a = least(measure, low, high, _corners(down, up, case))
    return Gap(spare_s(current_a), current_a, case, down_time_s(current_a), up_time_s(current_a * ratio), down)


def demand_of(link: Link, down: Protection, up: RelayCurve, criteria: OvercurrentCriteria) -> Demand:
    """The dial of `up` plays no part."""
    key = (down.clearing, up.shape, up.pickup_a, up.instantaneous_a)
    if (demand := link.demands.get(key)) is None:
        method = _single_point if criteria.grading == "single-point" else _full_range
        demand = max((method(link, curve, up) for curve in _outlasted(down)), key=lambda each: each.dial)
        if link.down.is_recloser and (needed := dial_for_travel(link, down, up, criteria.disc_travel_percent / 100)):
            dial, travel = needed
            if demand.dial < dial < _ABSURD_DIAL:
                demand = demand._replace(dial=dial, case=travel.case, current_a=travel.current_a, basis="disc")
        if any(stage_a < criteria.instantaneous_least_factor * seen_a for stage_a, seen_a in hasty(link, down, up)):
            demand = demand._replace(obstacle=demand.obstacle or "instantaneous")
        link.demands[key] = demand
    return demand


def _single_point(link: Link, down: Curve, up: RelayCurve) -> Demand:
    demands = []
    for case, _, current_a in link.spans(down, up):
        if isinstance(down, RelayCurve):
            current_a = min(current_a, down.instantaneous_a or math.inf)
        down_s = down.timed_s(current_a) if isinstance(down, RelayCurve) else down.time_s(current_a)
        dial = up.dial_for(link.needed_s(down_s), current_a * case.ratio)
        demands.append(Demand(dial if dial < math.inf else 0.0, link, case, current_a, down, "single-point"))
    return max(demands, key=lambda demand: demand.dial)


def _full_range(link: Link, down: Curve, up: RelayCurve) -> Demand:
    demands = []
    obstacle: Literal["pickup"] | None = None
    down_time_s, dial_for = down.clock(), up.dial_for
    margin_s, scale = link.interval.margin_s, 1 + link.interval.factor
    for case, low, high in link.spans(down, up):

        def minus_dial(current_a: float, ratio: float = case.ratio) -> float:
            return -dial_for(margin_s + scale * down_time_s(current_a), current_a * ratio)

        corners = _corners(down, up, case)
        value, current_a = least(minus_dial, low, high, corners)
        if -value > _ABSURD_DIAL and current_a < START_MULTIPLE * down.pickup_a:
            # The backup picks up first. Grade it where both do.
            obstacle = "pickup"
            value, current_a = least(minus_dial, min(high, START_MULTIPLE * down.pickup_a), high, corners)
        demands.append(Demand(-value if value > -math.inf else 0.0, link, case, current_a, down, "full-range"))
    return max(demands, key=lambda demand: demand.dial)._replace(obstacle=obstacle)


def hasty(link: Link, down: Protection | None, up: RelayCurve) -> Iterator[tuple[float, float]]:
    """Each stage that would not wait for the device below: its pickup, and the most it sees beyond that device.

    A device whose settings are unknown is given no time, so that only what is surely hasty is named.
    """
    for stage_a, stage_s in up.stages:
        for case, low, high in link.spans(down.clearing if down else up, up):
            down_s = down.clearing.time_s(min(max(low, stage_a / case.ratio), high)) if down else 0.0
            if link.needed_s(down_s) > stage_s + TOLERANCE_S:
                yield stage_a, high * case.ratio


def is_inverted(link: Link, down: Curve, up: Curve) -> bool:
    """The backup relay picks up below the relay it backs up, so a weak enough fault trips it alone."""
    relays = isinstance(down, RelayCurve) and isinstance(up, RelayCurve)
    return relays and up.pickup_a < down.pickup_a * link.cases[0].ratio * (1 - 1e-9)
