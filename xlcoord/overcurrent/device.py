"""The result of one graded device: its values, findings and pairs."""

import math
from collections.abc import Iterator

from xlcoord.core.results import Device, Finding, Pair, Trip, Value
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text, literal
from xlcoord.overcurrent.characteristic import NEVER_S, RelayCurve
from xlcoord.overcurrent.checks import check_ct, check_device, check_pair, trips_in
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.explain import SETTINGS, record_dial, record_gap, record_time
from xlcoord.overcurrent.grading import Gap, demand_of, is_met, tightest
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.pickup import NEXT_FAULT, next_fault_a, recloser_pickups, record_pickup
from xlcoord.overcurrent.records import Recloser
from xlcoord.overcurrent.relays import Unit
from xlcoord.overcurrent.search import UNASKED_RELAYS, pickup_ceiling

_BOTH = Text("overcurrent.service_proposed")
_MOST_TRIPS = 12


def finish(
    node: Node, rule: RelayCurve | None, searched: bool, settings: OvercurrentCriteria, pairs: list[Pair]
) -> Device:
    """`rule` is what the rules chose, before any search."""
    work, proposed = node.work, node.settings["proposed"]
    values: dict[str, Value] = {"pickup_a": proposed.clearing.pickup_a, "action": "keep"}
    if node.unit and proposed.relay:
        values |= _relay_values(node, node.unit, proposed.relay, rule, settings)
    for key, symbol, fault_a in (
        ("time_s", "max", node.record.fault_max_a),
        ("time_at_min_s", "min", node.record.fault_min_a),
    ):
        trips = fault_a and proposed.clearing.time_s(fault_a) < NEVER_S
        values[key] = record_time(work, node.name, proposed.clearing, f"I_{symbol}", fault_a, symbol) if trips else None
    found: dict[str, list[Finding]] = {}
    for which, protection in node.settings.items():
        found[which] = list(check_device(node, which, protection))
        gaps = []
        for link in node.links:
            if (down := link.down.settings.get(which)) and protection.waiting:
                gaps.append(gap := tightest(link, down.clearing, protection.waiting))
                record_gap(link, which, down.clearing, protection.waiting, gap)
                found[which] += check_pair(link, which, down, protection, gap, settings)
                pairs.append(_pair(link, which, gap))
        values[f"{which}_margin_s"] = min(gaps, key=lambda gap: gap.spare_s).margin_s if gaps else None
    _report(node, found)
    _note_gaps_in_data(node)
    if node.unit:
        _explain_failure(node, node.unit, found["proposed"], searched, settings)
        if any(finding.code == "insensitive" for finding in found["proposed"]):
            values |= _suggest_recloser(node, node.unit, settings)
    model = node.unit.model.name if node.unit else node.record.link or node.record.clear_curve
    return Device(node.substation, node.name, model, node.element, values, work.findings, work.steps)


def _pair(link: Link, which: str, gap: Gap) -> Pair:
    down, up = link.down, link.up
    required_s = None if gap.margin_s is None else tidy(link.margin_s + link.factor * gap.down_s)
    current_a = float(f"{gap.current_a:.7g}")
    return Pair(
        down.substation,
        down.name,
        up.substation,
        up.name,
        down.element,
        which,
        gap.margin_s,
        required_s,
        current_a,
        gap.ok,
    )


def _relay_values(
    node: Node, unit: Unit, curve: RelayCurve, rule: RelayCurve | None, settings: OvercurrentCriteria
) -> dict[str, Value]:
    work, existing = node.work, node.settings.get("existing")
    if rule and node.choice != rule:
        _record_search(node, unit, curve, rule)
    demand = node.demand if node.demand and node.demand.dial > 0 else None
    if demand:
        record_dial(node, demand, curve, settings.disc_travel_percent)
    if rule:
        label = Text("overcurrent.dial_next_step_up")
        work.given(label if demand else Text("overcurrent.dial_lowest"), "D", curve.dial)
    return {
        "curve": curve.shape.name,
        "existing_curve": existing.clearing.shape.name if existing else None,
        "tap": curve.tap,
        "dial": curve.dial,
        "required_dial": demand.dial if demand else None,
        "instantaneous_a": curve.instantaneous_a,
        "reach_percent": _reach_percent(node, curve),
        "suggested_ct_a": check_ct(node, unit.record),
        "action": "keep" if existing and existing.relay and _same(existing.relay, curve) else "change",
    }


def _same(first: RelayCurve, second: RelayCurve) -> bool:
    same_numbers = math.isclose(first.pickup_a, second.pickup_a) and math.isclose(first.dial, second.dial)
    return same_numbers and (first.shape.name, first.instantaneous_a) == (second.shape.name, second.instantaneous_a)


def _record_search(node: Node, unit: Unit, curve: RelayCurve, rule: RelayCurve) -> None:
    def described(each: RelayCurve) -> Text:
        fast = Text("overcurrent.instantaneous_amperes", amperes=each.instantaneous_a) if each.instantaneous_a else ""
        return literal("{pickup} A, {curve}{fast}", pickup=each.pickup_a, curve=each.shape.name, fast=fast)

    message = Text("overcurrent.search_fastest_selective_set")
    node.work.note("searched", message(new=described(curve), old=described(rule)))
    if curve.pickup_a != rule.pickup_a:
        record_pickup(unit, curve, Text("overcurrent.tap_chosen_search"), "", node.work)
    if curve.instantaneous_a and curve.instantaneous_a != rule.instantaneous_a:
        node.work.given(Text("overcurrent.instantaneous_chosen_search"), "I_i", curve.instantaneous_a, "A")


def _reach_percent(node: Node, curve: RelayCurve) -> float | None:
    """How much of the way to the next device the instantaneous element covers, with impedances added as magnitudes."""
    start_a, end_a, setting_a = node.record.fault_max_a, next_fault_a(node), curve.instantaneous_a
    if not (start_a and end_a and setting_a and end_a < start_a and setting_a <= start_a):
        return None
    work = node.work
    work.given(Text("overcurrent.instantaneous"), "I_i", setting_a, "A")
    work.given(NEXT_FAULT, "I_next", end_a, "A")
    reach = 100 * (start_a / setting_a - 1) / (start_a / end_a - 1)
    formula = "100 * (I_max / I_i - 1) / (I_max / I_next - 1)" if start_a > 1.01 * end_a else None
    return work.step(Text("overcurrent.reach_instantaneous"), "X_i", formula, reach, "%")


def _report(node: Node, found: dict[str, list[Finding]]) -> None:
    for which, findings in found.items():
        for finding in findings:
            both = all(finding in each for each in found.values()) and len(found) > 1
            label = _BOTH if both else SETTINGS[which]
            message = literal("{label}: {message}", label=label, message=finding.message)
            node.work.find(finding.code, finding.severity, message)


def _note_gaps_in_data(node: Node) -> None:
    work, record = node.work, node.record
    own = node.settings["proposed"]
    curves = [
        own.clearing,
        own.waiting if node.links or node.duty else None,
        *(link.down.settings["proposed"].clearing for link in node.links),
    ]
    for caveat in (each for curve in curves if curve for each in curve.caveats(record.fault_max_a)):
        work.find(*caveat[:3])
    if record.fault_min_a is None:
        work.assume(Text("overcurrent.no_minimum_fault_sensitivity"))
    if own.fastest is None and node.duty and node.duty.rides:
        work.warn("curve-missing", Text("overcurrent.inrush_not_checked_name"))
    for link in node.links:
        if "existing" in node.settings and node.unit and "existing" not in link.down.settings:
            message = Text("overcurrent.margin_service_over_not")
            work.note("existing-missing", message(name=link.down.name))
        if (
            record.fault_max_a
            and link.down.record.fault_max_a * link.cases[0].ratio > 1.1 * record.fault_max_a
            and link.down.element == node.element
        ):
            message = Text("overcurrent.maximum_fault_above_device")
            work.note("fault-order", message(name=link.down.name))
        if node.unit and node.unit.reset_s and isinstance(link.down.record, Recloser):
            if link.down.unit and not any(link.down.unit.shots):
                message = Text("overcurrent.disc_travel_not_checked")
                work.warn("sequence-missing", message(name=link.down.name))
            elif not record.reset_s:
                message = Text("overcurrent.disc_resets_s_dial")
                work.assume(message(time=float(node.unit.reset_s)))


def _explain_failure(
    node: Node, unit: Unit, findings: list[Finding], searched: bool, settings: OvercurrentCriteria
) -> None:
    """Name the pair and the limit that leave the proposal unselective."""
    curve = node.settings["proposed"].relay
    if node.choice is None or curve is None or not any(each.code in ("margin", "disc-travel") for each in findings):
        return
    ceiling_a, reason = pickup_ceiling(unit, curve.pickup_a, settings)
    for link in node.links:
        demand = demand_of(link, link.down.settings["proposed"], curve, settings)
        if is_met(demand, curve.dial):
            continue
        if demand.obstacle == "instantaneous":
            limit = Text("overcurrent.instantaneous_definite_stage_too")
        elif demand.obstacle == "pickup":
            limit = Text("overcurrent.picks_up_first_pickup")
        else:
            limit = Text("overcurrent.needs_dial_but_ends")
        advice = Text("overcurrent.other_taps_curves_were", count=UNASKED_RELAYS)
        message = Text("overcurrent.no_selective_setting_over")
        limit = limit(dial=demand.dial, most=float(unit.dials.most), ceiling=ceiling_a, reason=reason)
        node.work.fail(
            "no-selective-setting", message(name=link.down.name, limit=limit, advice="" if searched else advice)
        )


def _suggest_recloser(node: Node, unit: Unit, settings: OvercurrentCriteria) -> dict[str, Value]:
    record = unit.record
    if isinstance(record, Recloser) or not record.fault_min_a:
        return {}
    if not (record.recloser_kva and record.kv):
        message = Text("overcurrent.recloser_near_half_feeder")
        node.work.note("recloser-needed", message(pickup=record.fault_min_a / settings.sensitivity_factor))
        return {}
    pickups = recloser_pickups(record, settings, node.work)
    message = Text("overcurrent.fit_recloser_kva_beyond")
    tight = Text("overcurrent.too_near_demand_site")
    node.work.note(
        "recloser-needed",
        message(kva=record.recloser_kva, caveat=tight if pickups["phase"] < 1.1 * pickups["demand"] else "", **pickups),
    )
    return {"recloser_phase_a": pickups["phase"], "recloser_ground_a": pickups["ground"]}


def trial_trips(node: Node) -> Iterator[Trip]:
    """Who trips when for the node's trial fault, as a three-phase or ground fault; also recorded as a finding."""
    for which in node.settings:
        found: list[tuple[float, str, float]] = []
        current_a, each = node.record.test_fault_a, node
        while which in each.settings and len(found) < _MOST_TRIPS:
            protection = each.settings[which]
            curve = protection.fastest if each.unit and protection.fastest else protection.clearing
            found.append((curve.time_s(current_a), each.name, current_a))
            if each.parent is None:
                break
            current_a *= next(link for link in each.parent.links if link.down is each).cases[0].ratio
            each = each.parent
        found.sort(key=lambda trip: trip[0])
        order = [literal("{name} {trips}", name=name, trips=trips_in(time_s)) for time_s, name, _ in found]
        message = Text("overcurrent.fault")
        node.work.note("sequence", message(which=SETTINGS[which], fault=node.record.test_fault_a, order=order))
        for time_s, name, seen_a in found:
            yield Trip(
                node.substation, node.name, node.element, which, name, seen_a, time_s if time_s < math.inf else None
            )
