"""The taps, curves and instantaneous settings that a relay may be given, best first. Their dials mean nothing."""

import math
from collections.abc import Iterator
from itertools import product

from xlcoord.core.text import Text
from xlcoord.curves.time_current import Shape
from xlcoord.overcurrent.characteristic import RelayCurve
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.proposing.pickup import (
    instantaneous_wanted_a,
    load_factor,
    rule_instantaneous_a,
    rule_tap,
    usable_instantaneous_a,
)
from xlcoord.overcurrent.relays import Unit

_MOST_TAPS = 7


def _choice(unit: Unit, shape: Shape, tap: float, instantaneous_a: float | None) -> RelayCurve:
    return unit.curve(shape, tap, unit.dials_for(shape).least, instantaneous_a)


def _tap(curve: RelayCurve) -> float:
    return curve.tap or curve.pickup_a


def by_rule(node: Node, criteria: OvercurrentCriteria) -> RelayCurve:
    if (choice := node.rules.get(node.beyond_a)) is None:
        unit, tap = node.unit, rule_tap(node)
        assert unit
        instantaneous_a = rule_instantaneous_a(node, unit, tap * unit.amperes_per_tap, criteria)
        choice = node.rules[node.beyond_a] = _choice(unit, unit.shape, tap, instantaneous_a)
    return choice


def departures(choice: RelayCurve, origin: RelayCurve) -> float:
    """How many settings differ, the dial aside. Another curve counts for more, as it moves every time the most."""
    is_same_pickup = math.isclose(choice.pickup_a, origin.pickup_a)
    is_same_instantaneous = choice.instantaneous_a == origin.instantaneous_a
    return (not is_same_pickup) + (not is_same_instantaneous) + 1.5 * (choice.shape.name != origin.shape.name)


def first_choices(node: Node, criteria: OvercurrentCriteria, now: RelayCurve | None) -> list[RelayCurve]:
    """The rule's and the one in service. A relay that must be visited anyway takes what its row asks for by name."""
    unit, rule = node.unit, by_rule(node, criteria)
    assert unit
    if now is None or not departures(now, rule):
        return [rule]
    kept = _choice(unit, now.shape, _tap(now), now.instantaneous_a)
    keeps_tap = not unit.record.pickup_a and unit.taps.has(_tap(now))
    asked = _choice(unit, rule.shape, _tap(now), rule.instantaneous_a) if keeps_tap else rule
    return list(dict.fromkeys([asked, kept, rule] if criteria.keeps_sound else [rule, asked, kept]))


def choices(node: Node, criteria: OvercurrentCriteria, now: RelayCurve | None) -> Iterator[RelayCurve]:
    """After the first choices, those that depart least from the very first."""
    unit, firsts = node.unit, first_choices(node, criteria, now)
    assert unit
    yield from firsts
    best = firsts[0]
    taps = dict.fromkeys([*map(_tap, firsts), *_taps(node, unit, by_rule(node, criteria), criteria)])
    shapes = dict.fromkeys([best.shape, *unit.shapes])
    others = [
        choice
        for tap, shape, setting_a in product(taps, shapes, _instantaneous(node, unit, firsts, criteria))
        if unit.taps_for(shape).has(tap)
        and (choice := _choice(unit, shape, tap, setting_a)) not in firsts
        and (setting_a or math.inf) > choice.pickup_a
    ]
    yield from sorted(others, key=lambda each: (departures(each, best), abs(math.log(each.pickup_a / best.pickup_a))))


def _is_pickup_fixed(unit: Unit) -> bool:
    """With no CT ratio, one typed pickup stands for both that wanted and that in service."""
    return bool(unit.record.pickup_a and not (unit.record.ct_ratio or unit.record.existing_pickup_a))


def pickup_ceiling(unit: Unit, rule_a: float, criteria: OvercurrentCriteria) -> tuple[float, Text]:
    """The highest pickup that may be tried, and what sets it."""
    record = unit.record
    if _is_pickup_fixed(unit):
        return rule_a, Text("overcurrent.held_by_no_ct")
    if not (record.fault_min_a or record.rating_a):
        return rule_a, Text("overcurrent.held_by_no_limits")
    limits = [(unit.taps.most * unit.amperes_per_tap, Text("overcurrent.held_by_highest_tap"))]
    if record.fault_min_a:
        limits.append((record.fault_min_a / criteria.sensitivity_factor, Text("overcurrent.held_by_minimum_fault")))
    if record.rating_a:
        limits.append((criteria.rating_factor * record.rating_a, Text("overcurrent.held_by_rating")))
    if record.ct_ratio:
        limits.append((criteria.rating_factor * record.ct_ratio.primary, Text("overcurrent.held_by_ct_rating")))
    ceiling_a, reason = min(limits, key=lambda limit: limit[0])
    return max(rule_a, ceiling_a), reason


def _taps(node: Node, unit: Unit, rule: RelayCurve, criteria: OvercurrentCriteria) -> list[float]:
    """From what the load needs to the ceiling. With no load known, nothing shows that a lower pickup would hold."""
    if rule.in_amperes or _is_pickup_fixed(unit):
        return []
    record, per_tap = unit.record, unit.amperes_per_tap
    load_a = max(record.load_a or 0.0, node.duty.load_a) or (node.duty.rated_a if node.element == "phase" else 0.0)
    floor_a = load_a * load_factor(record, criteria).value
    scale = (
        unit.taps if unit.taps.step or unit.taps.listed else unit.taps._replace(step=0.01 if record.ct_ratio else 1.0)
    )
    low = scale.fit((floor_a or rule.pickup_a) / per_tap, "up")
    high = max(low, pickup_ceiling(unit, rule.pickup_a, criteria)[0] / per_tap)
    if scale.listed:
        return [tap for tap in scale.listed if low <= tap <= high * (1 + 1e-9)]
    return [scale.fit(low * (high / low) ** (index / (_MOST_TAPS - 1)), "down") for index in range(_MOST_TAPS)]


def _instantaneous(
    node: Node, unit: Unit, firsts: list[RelayCurve], criteria: OvercurrentCriteria
) -> list[float | None]:
    """Unless the search is asked for, none is added, since the relay may lack the element, and a typed one stands."""
    record, found = unit.record, [choice.instantaneous_a for choice in firsts]
    if record.instantaneous_rule != "off" and (criteria.search or (any(found) and not record.instantaneous_a)):
        inrush_a = max((ride.current_a for ride in node.duty.rides), default=0.0)
        rule_a = instantaneous_wanted_a(node, unit, criteria)
        wanted_a = (rule_a, max(rule_a, criteria.instantaneous_rule_factor * inrush_a))
        found += [*filter(None, (usable_instantaneous_a(unit, each, 0.0) for each in wanted_a)), None]
    return list(dict.fromkeys(found))
