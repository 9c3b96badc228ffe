"""Who trips when, for a trial fault just beyond a device."""

import math
from collections.abc import Iterator

from xlcoord.core.results import Trip
from xlcoord.core.text import Text, literal
from xlcoord.overcurrent.checks.rules import trips_in
from xlcoord.overcurrent.explain import SETTINGS
from xlcoord.overcurrent.node import Node

_MOST_TRIPS = 12


def trial_trips(node: Node) -> Iterator[Trip]:
    """As a three-phase or ground fault. The order is also recorded as a finding."""
    fault_a = node.record.test_fault_a
    assert fault_a
    for which in (each for each in SETTINGS if each in node.settings):
        found = []
        for each, current_a in _currents_a(node, fault_a, which).items():
            protection = each.settings[which]
            curve = protection.fastest if each.unit and protection.fastest else protection.clearing
            found.append((curve.time_s(current_a), each.name, current_a))
        found.sort(key=lambda trip: trip[0])
        order = [literal("{name} {trips}", name=name, trips=trips_in(time_s)) for time_s, name, _ in found]
        node.work.note("sequence", Text("overcurrent.trial_order", which=SETTINGS[which], fault=fault_a, order=order))
        for time_s, name, seen_a in found:
            yield Trip(
                node.substation, node.name, node.element, which, name, seen_a, time_s if time_s < math.inf else None
            )


def _currents_a(start: Node, fault_a: float, which: str) -> dict[Node, float]:
    """Through each device on the way to the source. Where parallel ways meet, their shares add up."""
    wholes_a, shares, pending = {start: fault_a}, {start: 1.0}, [start]
    for node in pending:  # grows as it goes
        for up, share, ratio in _backups(node):
            if which in up.settings and (up in shares or len(shares) < _MOST_TRIPS):
                pending += [up] * (up not in shares)
                wholes_a[up] = wholes_a[node] * ratio
                shares[up] = min(1.0, shares.get(up, 0.0) + shares[node] * share)
    return {node: wholes_a[node] * share for node, share in shares.items()}


def _backups(node: Node) -> Iterator[tuple[Node, float, float]]:
    """Each with its share of the current, and its amperes for one of the device's. Between swept devices, a ground
    fault is followed at one voltage only."""
    yield from ((link.up, link.share, link.cases[0].ratio / link.share) for link in node.backups)
    for up, share in node.named.items():
        ratio = node.kv / up.kv if node.kv and up.kv else 1.0
        if ratio == 1 or node.element == "phase":
            yield up, share, ratio
