"""The margin between a device and its backup, and the dial that keeps it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from xlcoord.core.text import Text
from xlcoord.core.vector_group import VectorGroup
from xlcoord.overcurrent.characteristic import NEVER_S, Curve, Protection, RelayCurve
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import START_MULTIPLE, Case, Demand, Link, Node
from xlcoord.overcurrent.scan import least

FUSE_SHARE = 0.75  # of a fuse's melting time, within which whatever protects it must clear
PHASE_PHASE = math.sqrt(3) / 2
_TOLERANCE_S = 1e-6
_ABSURD_DIAL = 1e4


def make_link(down: Node, up: Node, settings: OvercurrentCriteria) -> Link | None:
    """None if the upstream device cannot see the faults of the one below."""
    cases = _cases(down, up)
    if not cases:
        message = Text("overcurrent.ground_faults_beyond_transformer")
        up.work.note("not-seen", message(name=down.name))
        return None
    if up.unit is None and down.unit is None:
        return Link(down, up, cases, 0.0, 1 / FUSE_SHARE - 1)
    margin_s, factor = up.record.margin_s, up.record.margin_factor
    return Link(
        down,
        up,
        cases,
        settings.margin_s if margin_s is None else margin_s,
        settings.margin_factor if factor is None else factor,
    )


def _cases(down: Node, up: Node) -> tuple[Case, ...]:
    ratio = down.kv / up.kv if down.kv and up.kv else 1.0
    group = up.record.vector_group or _group_from_network(down, up)
    if ratio == 1 or group is None:
        if ratio != 1:
            message = Text("overcurrent.no_vector_group_given")
            up.work.note("vector-group-missing", message)
        return (Case("", 1.0, ratio),)
    if down.element == "phase":
        return (Case("", 1.0, ratio), *[Case("phase-phase", PHASE_PHASE, ratio / PHASE_PHASE)] * group.is_delta_wye)
    if up.element == "ground" and up.unit:
        return (Case("", 1.0, ratio),) if (group.high, group.low) == ("YN", "yn") else ()
    return (Case("ground", 1.0, ratio / math.sqrt(3)) if group.is_delta_wye else Case("", 1.0, ratio),)


def _group_from_network(down: Node, up: Node) -> VectorGroup | None:
    """None unless all the transformers that may lie between the two have the same windings."""
    if not (down.kv and up.kv) or down.kv == up.kv:
        return None
    sides = [node.beside.between(down.kv, up.kv) for node in (down, up) if node.beside]
    found = sorted(set.intersection(*sides), key=lambda each: each.name) if sides else []
    if len({each.group and (each.group.high, each.group.low) for each in found}) != 1 or not found[0].group:
        return None
    message = Text("overcurrent.vector_group_network")
    up.work.assume(message(group=str(found[0].group), name=found[0].name))
    return found[0].group


def _corners(down: Curve, up: Curve, case: Case) -> list[float]:
    return down.corners + [corner / case.ratio for corner in up.corners]


class Gap(NamedTuple):
    """A pair at the current where it has least time to spare."""

    spare_s: float
    current_a: float
    case: Case
    down_s: float
    up_s: float

    @property
    def ok(self) -> bool:
        return self.spare_s >= -_TOLERANCE_S

    @property
    def margin_s(self) -> float | None:
        """None if either device does not trip, or takes over a day because the current barely exceeds its pickup."""
        return self.up_s - self.down_s if max(self.up_s, self.down_s) < NEVER_S else None


def tightest(link: Link, down: Curve, up: Curve) -> Gap:
    gaps = []
    for case, low, high in link.spans(down, up):

        def spare_s(current_a: float, ratio: float = case.ratio) -> float:
            up_s = up.time_s(current_a * ratio)
            return up_s if up_s == math.inf else up_s - link.needed_s(down.time_s(current_a))

        spare, current_a = least(spare_s, low, high, _corners(down, up, case))
        gaps.append(Gap(spare, current_a, case, down.time_s(current_a), up.time_s(current_a * case.ratio)))
    return min(gaps, key=lambda gap: gap.spare_s)


def demand_of(link: Link, down: Protection, up: RelayCurve, settings: OvercurrentCriteria) -> Demand:
    if settings.grading == "single-point":
        demand = _single_point(link, down.clearing, up)
    else:
        demand = _full_range(link, down.clearing, up)
    if travel := most_travel(link, down, replace(up, dial=1.0)):
        dial = travel[0] * (1 + up.shape.k) * 100 / settings.disc_travel_percent - up.shape.k
        if demand.dial < dial < _ABSURD_DIAL:
            return Demand(dial, link, travel[2], travel[1], "disc", demand.obstacle)
    return demand


def _single_point(link: Link, down: Curve, up: RelayCurve) -> Demand:
    demands = []
    for case, _, current_a in link.spans(down, up):
        if isinstance(down, RelayCurve):
            current_a = min(current_a, down.instantaneous_a or math.inf)
        down_s = down.timed_s(current_a) if isinstance(down, RelayCurve) else down.time_s(current_a)
        dial = up.dial_for(link.needed_s(down_s), current_a * case.ratio)
        demands.append(Demand(dial if dial < math.inf else 0.0, link, case, current_a, "single-point"))
    return max(demands, key=lambda demand: demand.dial)


def _full_range(link: Link, down: Curve, up: RelayCurve) -> Demand:
    demands = []
    obstacle: Literal["pickup", "instantaneous"] | None = None
    for case, low, high in link.spans(down, up):

        def minus_dial(current_a: float, ratio: float = case.ratio) -> float:
            return -up.dial_for(link.needed_s(down.time_s(current_a)), current_a * ratio)

        corners = _corners(down, up, case)
        value, current_a = least(minus_dial, low, high, corners)
        if -value > _ABSURD_DIAL and current_a < START_MULTIPLE * down.pickup_a:
            # The backup picks up first. Grade it where both do.
            obstacle = "pickup"
            value, current_a = least(minus_dial, min(high, START_MULTIPLE * down.pickup_a), high, corners)
        demands.append(Demand(-value if value > -math.inf else 0.0, link, case, current_a, "full-range"))
    if overreaching_stage(link, down, up):
        obstacle = obstacle or "instantaneous"
    return max(demands, key=lambda demand: demand.dial)._replace(obstacle=obstacle)


def overreaching_stage(link: Link, down: Curve, up: RelayCurve) -> tuple[float, float] | None:
    """A stage that sees faults beyond the next device without waiting for it: its pickup, and the most it sees."""
    for stage_a, stage_s in up.stages:
        for case, low, high in link.spans(down, up):
            reach_a = stage_a / case.ratio
            if reach_a <= high and link.needed_s(down.time_s(max(low, reach_a))) > stage_s + _TOLERANCE_S:
                return stage_a, high * case.ratio
    return None


def shot_times_s(recloser: Node, down: Protection, current_a: float) -> list[float]:
    assert recloser.unit and down.fastest
    fast, slow = recloser.unit.shots
    return [down.fastest.time_s(current_a)] * fast + [down.clearing.time_s(current_a)] * slow


def travel_function(link: Link, down: Protection, up: RelayCurve, case: Case) -> Callable[[float], float]:
    """The share of its way that a disc has covered at the worst moment of a reclosing sequence."""
    assert link.up.unit and link.up.unit.reset_s and link.down.unit
    reset_s = link.up.unit.reset_s * (up.dial + up.shape.k)
    dead_times_s = (0.0, *link.down.unit.dead_times_s)

    def travel(current_a: float) -> float:
        trip_s = up.timed_s(current_a * case.ratio)
        position = furthest = 0.0
        if trip_s < math.inf:
            for shot_s, dead_s in zip(shot_times_s(link.down, down, current_a), dead_times_s, strict=True):
                position = max(0.0, position - dead_s / reset_s) + shot_s / trip_s
                furthest = max(furthest, position)
        return furthest

    return travel


def most_travel(link: Link, down: Protection, up: RelayCurve) -> tuple[float, float, Case] | None:
    """The greatest travel and its current, for an induction disc above a recloser."""
    if not (link.down.unit and link.down.unit.dead_times_s and link.up.unit and link.up.unit.reset_s and down.fastest):
        return None
    found = []
    for case, low, high in link.spans(down.clearing, up):
        travel = travel_function(link, down, up, case)
        corners = _corners(down.clearing, up, case) + down.fastest.corners
        low = min(high, max(low, 1.01 * down.clearing.pickup_a))
        value, current_a = least(lambda current_a: -travel(current_a), low, high, corners)  # noqa: B023
        found.append((-value, current_a, case))
    worst = max(found)
    return worst if 0 < worst[0] < math.inf else None


def grade(node: Node, settings: OvercurrentCriteria) -> bool:
    """Give a relay the lowest dial that serves every device below it. False if no dial does."""
    if node.unit is None or node.choice is None:
        return True
    demands = [demand_of(link, link.down.settings["proposed"], node.choice, settings) for link in node.links]
    node.demand = max(demands, key=lambda demand: demand.dial, default=None)
    dial = node.unit.dials.fit(node.demand.dial if node.demand else 0.0, "up")
    node.settings["proposed"] = node.unit.protection(replace(node.choice, dial=dial))
    return all(is_met(demand, dial) for demand in demands)


def is_met(demand: Demand, dial: float) -> bool:
    return demand.obstacle is None and demand.dial <= dial + 1e-9


def is_inverted(link: Link, down: Curve, up: Curve) -> bool:
    """The backup relay picks up below the relay it backs up, so a weak enough fault trips it alone."""
    relays = isinstance(down, RelayCurve) and isinstance(up, RelayCurve)
    return relays and up.pickup_a < down.pickup_a * link.cases[0].ratio * (1 - 1e-9)
