"""A device against what it protects: the currents it must ride through, and those it must clear in time."""

import math
from collections.abc import Iterator

from xlcoord.core.checks import Check, Rule
from xlcoord.core.text import Text
from xlcoord.curves.time_current import Points
from xlcoord.overcurrent.characteristic import NEVER_S, Protection
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.disc import shot_times_s
from xlcoord.overcurrent.equipment import Withstand
from xlcoord.overcurrent.node import Exposure, Node
from xlcoord.overcurrent.scan import least


def whole_clearing_s(node: Node, protection: Protection, current_a: float, criteria: OvercurrentCriteria) -> float:
    """How long a fault flows: with each interruption, and over every shot. A fuse's curve already includes its arc."""
    if node.unit is None:
        return protection.clearing.time_s(current_a)
    shots_s = shot_times_s(node.unit, protection, current_a)
    return sum(shots_s) + len(shots_s) * criteria.interrupting_s(node.is_recloser)


def exposures(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> list[Exposure]:
    if node.is_swept or protection not in node.exposed:  # the sweep may raise the most that it carries
        node.exposed[protection] = list(_scanned(node, protection, criteria))
    return node.exposed[protection]


def _scanned(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> Iterator[Exposure]:
    own_corners = [*protection.clearing.corners, *(protection.fastest or protection.clearing).corners]
    for withstand in node.duty.withstands:
        points = withstand.points

        def ratio(current_a: float, points: Points = points) -> float:
            return points.at(current_a) / max(1e-9, whole_clearing_s(node, protection, current_a, criteria))

        for rule, low, high in _spans(node, withstand):
            _, at_a = least(ratio, low, high, [*points.corners, *own_corners])
            yield Exposure(rule, withstand, at_a, whole_clearing_s(node, protection, at_a, criteria), points.at(at_a))


def _spans(node: Node, withstand: Withstand) -> Iterator[tuple[Rule, float, float]]:
    """A link that rides through inrush cannot melt at a few times rated current, so that end does not fail it."""
    fault_a, corners = node.most_a, withstand.points.corners
    low, high = corners[0], min(corners[-1], fault_a or math.inf)
    if node.unit is None and low < withstand.overload_a < high:
        yield rules.WEAK_GROUND_DAMAGE if withstand.is_ground else rules.OVERLOAD_DAMAGE, low, withstand.overload_a
        low = withstand.overload_a
    if low <= high and (fault_a or not withstand.is_endless):
        yield rules.DAMAGE, low, high


def duty_checks(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> Iterator[Check]:
    duty = node.duty
    for ride in duty.rides:
        if protection.fastest is None:
            yield rules.INRUSH.not_made("melt_curve", subject=ride.subject)
            continue
        time_s = protection.fastest.time_s(ride.current_a)
        figures = {"what": ride.label, "current": ride.current_a, "limit": ride.time_s}
        message = Text("overcurrent.trips_on_inrush", trips=rules.trips_in(time_s), **figures)
        cure = Text("overcurrent.cure_inrush")
        yield rules.INRUSH.at_least(time_s, ride.time_s * (1 + 1e-6), "s", message, ride.subject, cure)
    yield from (rules.DAMAGE.not_made(subject=name, why=why) for name, why in duty.unknown)
    if not duty.withstands:
        return
    yield from _reach_through(node, protection, criteria)
    yield from (checks := _damage(node, protection, criteria))
    flat = protection.relay and protection.relay.if_flat(node.most_a or 0.0)
    if node.unit and flat and not any(check.fails for check in checks):
        for check in (each for each in _damage(node, node.unit.protection(flat), criteria) if each.fails):
            yield rules.ESTIMATED.failed(Text("overcurrent.damaged_if_flat", damage=check.message), check.subject)
    if node.unit and node.element == "ground":
        yield rules.DAMAGE.not_made(why=Text("overcurrent.ground_element_only"))
    if not node.record.fault_max_a:
        endless = (each for each in duty.withstands if each.is_endless)
        yield from (rules.DAMAGE.not_made("fault_max_a", subject=each.subject) for each in endless)
    if node.unit and node.is_recloser and not any(node.unit.shots):
        yield rules.DAMAGE.not_made("fast_shots", "slow_shots", why=Text("overcurrent.over_whole_sequence"))


def _damage(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> list[Check]:
    checks, cure = [], Text("overcurrent.cure_damage")
    for rule, withstand, current_a, lasts_s, limit_s in exposures(node, protection, criteria):
        words = Text("overcurrent.damaged") if lasts_s < NEVER_S else Text("overcurrent.never_clears")
        message = words(what=withstand.label, current=current_a, limit=limit_s, trips=rules.trips_in(lasts_s))
        if rule != rules.DAMAGE:
            message = Text("overcurrent.too_weak_for_a_fuse", damage=message)
        checks.append(rule.at_most(lasts_s, limit_s, "s", message, withstand.subject, cure))
    return checks


def _reach_through(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> Iterator[Check]:
    """Where no device is listed beyond a transformer, its impedance still says what a fault there draws."""
    stages = protection.relay.stages if protection.relay and not (node.links or node.is_swept) else []
    if setting_a := min((stage_a for stage_a, stage_s in stages if stage_s < criteria.margin_s), default=None):
        for name, through_a in node.duty.through_a.items():
            message = Text("overcurrent.sees_through_transformer", setting=setting_a, name=name, fault=through_a)
            yield rules.SEES_THROUGH.at_least(
                setting_a / through_a, criteria.instantaneous_least_factor, "", message, name
            )
