"""A relay's proposal as values, with where each part of it comes from."""

import math

from xlcoord.catalog.equipment import equipment_facts
from xlcoord.core.results import Value
from xlcoord.core.rounding import lowest_at_or_above, round_up
from xlcoord.core.text import Text, literal
from xlcoord.overcurrent.characteristic import RelayCurve
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.explain import record_dial, record_pickup
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.proposing import pickup
from xlcoord.overcurrent.proposing.choices import by_rule, departures, first_choices
from xlcoord.overcurrent.proposing.dials import demands, lowest_dial, riding_dial
from xlcoord.overcurrent.relays import Unit

_NEXT_FAULT = Text("overcurrent.fault_at_next_device")
_ROUNDINGS = {
    "nearest": Text("overcurrent.tap_nearest"),
    "up": Text("overcurrent.tap_next_one_up"),
    "down": Text("overcurrent.tap_next_one_down"),
}


def relay_values(node: Node, unit: Unit, curve: RelayCurve, criteria: OvercurrentCriteria) -> dict[str, Value]:
    existing = node.settings["existing"].relay if "existing" in node.settings else None
    required = None
    if node.is_free:
        _record_choice(node, unit, curve, existing, criteria)
        required = _record_dial(node, unit, curve, existing, criteria)
    instantaneous_a = dict.fromkeys(each.instantaneous_a for each in (existing, curve) if each and each.instantaneous_a)
    return {
        "curve": curve.shape.name,
        "existing_curve": existing.shape.name if existing else None,
        "existing_pickup_a": existing.pickup_a if existing else None,
        "tap": curve.tap,
        "dial": curve.dial,
        "required_dial": required,
        "instantaneous_a": curve.instantaneous_a,
        "reach_percent": _reach_percent(node, curve),
        "suggested_ct_a": _suggested_ct_a(unit),
        **unit.ct.values(node.ct_faults, criteria.frequency_hz, node.work, instantaneous_a),
    }


def _described(curve: RelayCurve) -> Text:
    fast = Text("overcurrent.instantaneous_amperes", amperes=curve.instantaneous_a) if curve.instantaneous_a else ""
    return literal("{pickup} A, {curve}{fast}", pickup=curve.pickup_a, curve=curve.shape.name, fast=fast)


def _record_choice(
    node: Node, unit: Unit, curve: RelayCurve, existing: RelayCurve | None, criteria: OvercurrentCriteria
) -> None:
    assert node.wanted
    work, rule = node.work, by_rule(node, criteria)
    if math.isclose(curve.pickup_a, rule.pickup_a):
        label = _ROUNDINGS[node.wanted.rounding]
    elif existing and math.isclose(curve.pickup_a, existing.pickup_a):
        label = Text("overcurrent.tap_kept")
    else:
        label = Text("overcurrent.tap_searched")
    record_pickup(unit, curve, label, "", work)
    if curve.instantaneous_a == rule.instantaneous_a and pickup.follows_instantaneous_rule(node, unit, criteria):
        _record_instantaneous_rule(node, unit, curve, criteria)
    elif curve.instantaneous_a:
        is_kept = existing and existing.instantaneous_a == curve.instantaneous_a
        key = "existing_instantaneous_a" if is_kept else "instantaneous_a"
        work.given(Text("overcurrent.instantaneous"), "I_i", curve.instantaneous_a, "A", key)
    if not departures(curve, rule):
        return
    firsts = first_choices(node, criteria, existing)
    figures = {"new": _described(curve), "old": _described(firsts[0])}
    if all(departures(curve, first) for first in firsts):
        work.note("searched", Text("overcurrent.search_chose", **figures))
    elif departures(curve, firsts[0]):
        work.note("kept", Text("overcurrent.kept_in_place_of", **figures))


def _record_instantaneous_rule(node: Node, unit: Unit, curve: RelayCurve, criteria: OvercurrentCriteria) -> None:
    work, label = node.work, Text("overcurrent.instantaneous_by_rule")
    if not (wanted_a := pickup.instantaneous_wanted_a(node, unit, criteria)):
        return
    if pickup.reaches_next_device(node, unit):
        work.given(_NEXT_FAULT, "I_next", node.next_fault_a, "A")
        factor = pickup.criterion(criteria, "instantaneous_factor")._replace(value=criteria.instantaneous_rule_factor)
        work.step(label, "I_iw", "k_i * I_next", wanted_a, "A", k_i=factor)
    else:
        work.step(label, "I_iw", "k_i * I_max", wanted_a, "A", k_i=pickup.criterion(criteria, "instantaneous_share"))
    step_a = pickup.instantaneous_step_a(unit)
    setting_a = work.given(Text("overcurrent.rounded_up_step", step=step_a), "I_i", round_up(wanted_a, step_a), "A")
    if curve.instantaneous_a is None:
        is_low = setting_a <= curve.pickup_a
        why = (
            Text("overcurrent.instantaneous_under_pickup")
            if is_low
            else Text("overcurrent.instantaneous_never_operates")
        )
        work.note("instantaneous-off", why(setting=setting_a))


def _record_dial(
    node: Node, unit: Unit, curve: RelayCurve, existing: RelayCurve | None, criteria: OvercurrentCriteria
) -> float | None:
    """Returns the dial that the devices below require."""
    demand = max(demands(node, curve, criteria), key=lambda each: each.dial, default=None)
    required = max(0.0, demand.dial) if demand else 0.0
    if is_swept := bool(node.swept_dial and node.swept_dial[0] > required):
        assert node.swept_dial
        demand, required = None, node.work.found(node.swept_dial[1], "D_r", node.swept_dial[0])
    if not node.work.is_kept:
        return required or None
    if demand and required:
        with node.work.part(Text("overcurrent.dials_required"), demand.link.down.name):
            record_dial(node, demand, curve, criteria.disc_travel_percent)
    if (riding := riding_dial(node, curve)) > max(required, unit.dials_for(curve.shape).least):
        node.work.found(Text("overcurrent.dial_for_inrush"), "D_e", riding)
    if curve.dial == (
        unit.dials_for(curve.shape).fit(required, "up") if is_swept else lowest_dial(node, curve, criteria)
    ):
        label = Text("overcurrent.dial_next_step_up") if max(required, riding) else Text("overcurrent.dial_lowest")
    elif existing and curve.dial == existing.dial:
        label = Text("overcurrent.dial_kept")
    else:
        label = Text("overcurrent.dial_nearest_safe")
    node.work.given(label, "D", curve.dial)
    return required or None


def _reach_percent(node: Node, curve: RelayCurve) -> float | None:
    """How much of the way to the next device the instantaneous element covers, with impedances added as magnitudes."""
    start_a, setting_a, work = node.record.fault_max_a, curve.instantaneous_a, node.work
    if not (start_a and setting_a and 0 < (end_a := node.next_fault_a) < start_a and setting_a <= start_a):
        return None
    work.given(_NEXT_FAULT, "I_next", end_a, "A")
    reach = 100 * (start_a / setting_a - 1) / (start_a / end_a - 1)
    formula = "100 * (I_max / I_i - 1) / (I_max / I_next - 1)" if start_a > 1.01 * end_a else None
    return work.step(Text("overcurrent.reach_of_instantaneous"), "X_i", formula, reach, "%", I_i=setting_a)


def _suggested_ct_a(unit: Unit) -> float | None:
    """The smallest standard primary that carries the load and keeps the maximum fault within its accuracy limit."""
    record = unit.record
    if not record.fault_max_a:
        return None
    carried_a = (record.load_a if record.element == "phase" else None) or record.rating_a or 0.0
    needed_a = max(carried_a, record.fault_max_a / record.ct_limit_factor)
    return lowest_at_or_above(needed_a, equipment_facts().ct.primaries_a)
