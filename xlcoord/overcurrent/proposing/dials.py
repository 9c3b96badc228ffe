"""The dial to go with a choice of tap, curve and instantaneous setting."""

import math
from collections.abc import Callable
from dataclasses import replace

from xlcoord.catalog.scale import Scale
from xlcoord.overcurrent.characteristic import Protection, RelayCurve
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.grading import demand_of
from xlcoord.overcurrent.node import Demand, Node
from xlcoord.overcurrent.proposing.choices import by_rule, departures


def with_dial(node: Node, choice: RelayCurve, dial: float) -> Protection:
    """The very settings in service where it is the same as those, so that noise in a typed figure is no change."""
    assert node.unit
    existing = node.settings.get("existing")
    if existing and (was := existing.relay) and math.isclose(was.dial, dial) and not departures(choice, was):
        return existing
    return node.unit.protection(replace(choice, dial=dial))


def is_only_slowed(old: Protection, new: Protection) -> bool:
    """Just its dial is raised, so whatever waits for the new setting waits for the old."""
    was, now = old.relay, new.relay
    return bool(was and now and was.dial <= now.dial and not departures(was, now))


def demands(node: Node, choice: RelayCurve, criteria: OvercurrentCriteria) -> list[Demand]:
    """Of the devices below, as they will be set."""
    return [demand_of(link, link.down.settings["proposed"], choice, criteria) for link in node.links]


def riding_dial(node: Node, choice: RelayCurve) -> float:
    """The least at which the time element outlasts every inrush and motor start."""
    return max((choice.dial_for(ride.time_s * (1 + 1e-5), ride.current_a) for ride in node.duty.rides), default=0.0)


def lowest_dial(node: Node, choice: RelayCurve, criteria: OvercurrentCriteria) -> float:
    """The lowest step that serves every device below and every inrush; the highest, if none does."""
    assert node.unit
    needed = max([riding_dial(node, choice), *(demand.dial for demand in demands(node, choice, criteria))])
    return node.unit.dials_for(choice.shape).fit(needed, "up")


def base_setting(node: Node, criteria: OvercurrentCriteria) -> Protection:
    """What the rules give, whatever the checks say of it."""
    choice = by_rule(node, criteria)
    return with_dial(node, choice, lowest_dial(node, choice, criteria))


def highest_step(dials: Scale, low: float, high: float, fits: Callable[[float], bool]) -> float:
    """Between two dials, by halving; `low` if none fits.

    >>> highest_step(Scale(0.1, 1, 0.01), 0.1, 0.9, lambda dial: dial < 0.375)
    0.37
    """
    if high <= low or fits(high):
        return max(low, high)
    if fits(low):
        dials = dials if dials.step or dials.listed else dials._replace(step=0.001)
        while low < (middle := dials.fit((low + high) / 2, "nearest")) < high:
            low, high = (middle, high) if fits(middle) else (low, middle)
    return low
