"""Search taps, curves and instantaneous settings for the selective set with the least total clearing time.

Each subtree keeps, for every choice at its top relay, only the dials that buy a cheaper set below. That makes the
result exact over the choices offered, without trying their combinations.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.curves.time_current import Formula
from xlcoord.overcurrent.characteristic import Curve, Protection, RelayCurve
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.equipment import breaches
from xlcoord.overcurrent.grading import demand_of, grade, is_inverted, is_met, tightest
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.pickup import instantaneous_by_rule, load_factor
from xlcoord.overcurrent.relays import Unit
from xlcoord.overcurrent.tree import roots_of

# A set's cost is its total time. A failed check outweighs all else; a backup that picks up below its feeder outweighs
# time; a departure from the rules only breaks ties.
_FAILURE, _INVERSION, _DEPARTURE = 1e6, 1e3, 1e-7
_MOST_TAPS = 7
UNASKED_RELAYS = 60  # the most that are searched in a study that did not ask for it


class State(NamedTuple):
    cost: float
    choice: RelayCurve | None
    protection: Protection
    below: "tuple[State, ...]"


def pickup_ceiling(unit: Unit, rule_a: float, settings: OvercurrentCriteria) -> tuple[float, Text]:
    """The highest pickup that the search may try, and what sets it."""
    record = unit.record
    if not (record.fault_min_a or record.rating_a):
        return rule_a, Text("overcurrent.no_minimum_fault_rating")
    limits = [(unit.taps.most * unit.amperes_per_tap, Text("overcurrent.relay_highest_tap"))]
    if record.fault_min_a:
        limits.append((record.fault_min_a / settings.sensitivity_factor, Text("overcurrent.minimum_fault")))
    if record.rating_a:
        limits.append((settings.rating_factor * record.rating_a, Text("overcurrent.the_rating")))
    if record.ct_ratio:
        limits.append((settings.rating_factor * record.ct_ratio.primary, Text("overcurrent.ct_rating")))
    ceiling_a, reason = min(limits, key=lambda limit: limit[0])
    return max(rule_a, ceiling_a), reason


def _taps(unit: Unit, rule: RelayCurve, settings: OvercurrentCriteria) -> list[float]:
    record, per_tap = unit.record, unit.amperes_per_tap
    floor_a = record.load_a * load_factor(record, settings) if record.load_a else rule.pickup_a
    low, high = floor_a / per_tap, pickup_ceiling(unit, rule.pickup_a, settings)[0] / per_tap
    taps = list(unit.taps.listed)
    if not taps and low < high:
        scale = unit.taps if unit.taps.step else unit.taps._replace(step=0.01)
        spread = (low * (high / low) ** (index / (_MOST_TAPS - 1)) for index in range(_MOST_TAPS))
        taps = [scale.fit(tap, "down" if index else "up") for index, tap in enumerate(spread)]
    allowed = [tap for tap in taps if low * (1 - 1e-9) <= tap <= high * (1 + 1e-9) and not rule.in_amperes]
    return list(dict.fromkeys([rule.tap or rule.pickup_a, *allowed]))


def choices(node: Node, settings: OvercurrentCriteria) -> Iterator[RelayCurve]:
    """The rule's own choice first. Curves stay in their family, whose dials mean the same."""
    unit, rule = node.unit, node.choice
    assert unit and rule
    family = rule.shape.family if isinstance(rule.shape, Formula) else None
    shapes = dict.fromkeys([rule.shape, *(curve for curve in unit.model.curves if curve.family == family)])
    instantaneous = [rule.instantaneous_a]
    if unit.record.instantaneous_rule != "off" and (
        settings.search or (rule.instantaneous_a and not unit.record.instantaneous_a)
    ):
        instantaneous.append(None)
        if unit.record.fault_max_a:
            scratch = Working()
            scratch.given(literal(""), "I_max", unit.record.fault_max_a)
            instantaneous.append(instantaneous_by_rule(node, unit, settings, scratch))
    for tap in _taps(unit, rule, settings):
        for shape in shapes:
            for setting_a in dict.fromkeys(instantaneous):
                curve = unit.curve(shape, tap, unit.dials.least, setting_a)
                if setting_a is None or setting_a > curve.pickup_a or curve == rule:
                    yield curve


def _own_cost(node: Node, protection: Protection) -> float:
    time_s = protection.clearing.time_s(node.record.fault_max_a or 0.0)
    failures = len(breaches(node.duty, protection, node.record.fault_max_a)) if node.duty else 0
    return _FAILURE * failures + (time_s if time_s < math.inf else 0.0)


def _priced(link: Link, states: list[State], up: Curve) -> list[State]:
    """Cheapest first, under this backup."""
    priced = (
        state._replace(cost=state.cost + _INVERSION * is_inverted(link, state.protection.clearing, up))
        for state in states
    )
    return sorted(priced, key=lambda state: state.cost)


def _offers(
    link: Link, states: list[State], choice: RelayCurve, settings: OvercurrentCriteria
) -> list[tuple[float, float, State]]:
    """For one feeder: the dial, cost and state of each way to serve it that no other beats on both."""
    assert link.up.unit
    dials, case = link.up.unit.dials, link.cases[0]
    offers: list[tuple[float, float, State]] = []
    lowest, probes = math.inf, {link.down.record.fault_max_a}
    for state in _priced(link, states, choice):
        down = state.protection.clearing
        if settings.grading == "full-range" and lowest < math.inf:
            _, low, high = next(link.spans(down, choice))
            at_least = max(
                choice.dial_for(link.needed_s(down.time_s(x)), x * case.ratio) for x in probes if low <= x <= high
            )
            if at_least < math.inf and dials.fit(at_least, "up") >= lowest:
                continue
        demand = demand_of(link, state.protection, choice, settings)
        probes = {link.down.record.fault_max_a, demand.current_a}
        dial = dials.fit(demand.dial, "up")
        if not is_met(demand, dial):
            offers.append((dial, state.cost + _FAILURE, state))
        elif dial < lowest:
            offers.append((dial, state.cost, state))
            if (lowest := dial) == dials.least:
                break
    return offers


def _states(node: Node, below: dict[Node, list[State]], free: bool, settings: OvercurrentCriteria) -> list[State]:
    if node.unit is None or node.choice is None:
        return [_fixed_state(node, below)]
    states, rule = [], node.choice
    for choice in choices(node, settings) if free else [rule]:
        departures = sum(getattr(choice, key) != getattr(rule, key) for key in ("pickup_a", "shape", "instantaneous_a"))
        offers = [_offers(link, below[link.down], choice, settings) for link in node.links]
        floor = max((min(offer[0] for offer in each) for each in offers), default=node.unit.dials.least)
        cheapest = math.inf
        for dial in sorted({floor, *(offer[0] for each in offers for offer in each if offer[0] > floor)}):
            picks = [min((offer for offer in each if offer[0] <= dial), key=lambda offer: offer[1]) for each in offers]
            protection = node.unit.protection(replace(choice, dial=dial))
            cost = _own_cost(node, protection) + _DEPARTURE * departures + sum(pick[1] for pick in picks)
            if cost < cheapest:
                cheapest = cost
                states.append(State(cost, choice, protection, tuple(pick[2] for pick in picks)))
    return sorted(states, key=lambda state: state.cost)


def _fixed_state(node: Node, below: dict[Node, list[State]]) -> State:
    protection, cost, picks = node.settings["proposed"], 0.0, []
    for link in node.links:
        assert protection.waiting
        states = _priced(link, below[link.down], protection.waiting)
        served = (state for state in states if tightest(link, state.protection.clearing, protection.waiting).ok)
        state = next(served, None)
        picks.append(state or states[0])
        cost += picks[-1].cost + (0.0 if state else _FAILURE)
    return State(cost, None, protection, tuple(picks))


def _best(tree: list[Node], free: Collection[Node], settings: OvercurrentCriteria) -> State:
    below: dict[Node, list[State]] = {}
    for node in tree:
        below[node] = _states(node, below, node in free, settings)
    return below[tree[-1]][0]


def search(order: list[Node], stuck: set[Node], settings: OvercurrentCriteria) -> set[Node]:
    """Regrade the trees that ask for it, or hold a relay for which no dial suffices. Returns the nodes searched."""
    roots = roots_of(order)
    trees: dict[Node, list[Node]] = {}
    for node in order:
        trees.setdefault(roots[node], []).append(node)
    searched: set[Node] = set()
    for tree in trees.values():
        relays = {node for node in tree if node.choice}
        scopes = [relays] if settings.search else []
        if not settings.search and stuck & relays:
            # What lies below the trouble is tried first, to leave the rest of the tree alone.
            near: set[Node] = set()
            for node in reversed(tree):
                if node in stuck or node.parent in near:
                    near.add(node)
            scopes = [near & relays, *[relays] * (not relays <= near)]
            scopes = [scope for scope in scopes if len(scope) + len(searched) <= UNASKED_RELAYS]
        if not scopes:
            continue
        best = None if settings.search else _best(tree, (), settings)
        for scope in scopes:
            found = _best(tree, scope, settings)
            searched |= scope
            if best is None or found.cost // _FAILURE < best.cost // _FAILURE:
                best = found
            if best.cost < _FAILURE:
                break
        assert best
        _adopt(tree, best, settings)
    return searched


def _adopt(tree: list[Node], best: State, settings: OvercurrentCriteria) -> None:
    pending = [(tree[-1], best)]
    while pending:
        node, state = pending.pop()
        node.choice = state.choice
        pending += zip((link.down for link in node.links), state.below, strict=True)
    for node in tree:
        grade(node, settings)
