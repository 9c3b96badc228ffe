"""The tap and the instantaneous setting, by rule."""

import math

from xlcoord.core.results import Typed
from xlcoord.core.rounding import round_up
from xlcoord.core.rows import InputError, require
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.overcurrent.characteristic import RelayCurve
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import Node, Wanted
from xlcoord.overcurrent.records import Recloser, Relay
from xlcoord.overcurrent.relays import Unit

_WANTED = Text("overcurrent.pickup_wanted")
_RECLOSER_FACTORS = {"phase": 1.2, "ground": 0.6}  # times the demand; La Yaguara study


def criterion(criteria: OvercurrentCriteria, key: str) -> Typed:
    return Typed(getattr(criteria, key), key)


def load_factor(record: Relay, criteria: OvercurrentCriteria) -> Typed:
    return criterion(criteria, "phase_pickup_factor" if record.element == "phase" else "ground_pickup_factor")


def recloser_pickups(record: Relay, criteria: OvercurrentCriteria, work: Working) -> dict[str, float]:
    """Pickups for a recloser with `recloser_kva` beyond it. The row's own element is kept below its minimum fault."""
    require(record, "kv")
    assert record.recloser_kva and record.kv
    kva = work.given(Text("overcurrent.installed_beyond_recloser"), "S", record.recloser_kva, "kVA", "recloser_kva")
    kv = work.given(Text("overcurrent.voltage"), "U", record.kv, "kV", "kv")
    demand_a, factor = criteria.demand_factor * kva / (math.sqrt(3) * kv), criterion(criteria, "demand_factor")
    work.step(Text("overcurrent.demand_there"), "I_C", "k_C * S / (sqrt(3) * U)", demand_a, "A", k_C=factor)
    pickups, sensitivity = {"demand": demand_a}, criterion(criteria, "sensitivity_factor")
    for element, label, symbol in (
        ("phase", Text("overcurrent.recloser_phase_pickup"), "I_RP"),
        ("ground", Text("overcurrent.recloser_ground_pickup"), "I_RG"),
    ):
        formula, pickup_a = f"{_RECLOSER_FACTORS[element]} * I_C", _RECLOSER_FACTORS[element] * demand_a
        if element == record.element and record.fault_min_a:
            formula, pickup_a = f"min({formula}, I_min / k_s)", min(pickup_a, record.fault_min_a / sensitivity.value)
        pickups[element] = work.step(label, symbol, formula, pickup_a, "A", k_s=sensitivity)
    return pickups


def wanted_pickup(unit: Unit, existing: RelayCurve | None, criteria: OvercurrentCriteria, work: Working) -> Wanted:
    if unit.record.instantaneous_rule == "local" and not unit.record.instantaneous_a:
        require(unit.record, "fault_max_a")
    wanted = _wanted(unit, existing, criteria, work)
    if unit.record.ct_ratio:
        formula = "100 * I_w / I_CT" if unit.model.percent else "I_w / N"
        work.step(Text("overcurrent.tap_wanted"), "T_w", formula, wanted.pickup_a / unit.amperes_per_tap, unit.tap_unit)
    return wanted


def _wanted(unit: Unit, existing: RelayCurve | None, criteria: OvercurrentCriteria, work: Working) -> Wanted:
    record = unit.record
    if typed_a := record.pickup_a or unit.first_point_a:
        return Wanted(work.given(_WANTED, "I_w", typed_a, "A", "pickup_a"), "nearest")
    if record.load_a:
        work.given(Text("overcurrent.load"), "I_L", record.load_a, "A", "load_a")
        factor = load_factor(record, criteria)
        return Wanted(work.step(_WANTED, "I_w", "k_L * I_L", factor.value * record.load_a, "A", k_L=factor), "up")
    if isinstance(record, Recloser) and record.recloser_kva:
        pickup_a = recloser_pickups(record, criteria, work)[record.element]
        return Wanted(work.given(_WANTED, "I_w", pickup_a, "A"), "nearest")
    if record.rating_a is None and (record.element == "ground" or record.ct_ratio is None):
        typed_a = record.existing_pickup_a or (record.existing_tap or 0.0) * unit.amperes_per_tap
        in_service_a = existing.pickup_a if existing else typed_a
        if not in_service_a:
            raise InputError(("pickup_a", Text("overcurrent.pickup_basis_needed")))
        work.assume(Text("overcurrent.pickup_in_service_kept"))
        return Wanted(work.given(_WANTED, "I_w", in_service_a, "A"), "nearest")
    limits = {"I_CT": record.ct_ratio.primary} if record.ct_ratio else {}
    if record.rating_a:
        limits["I_r"] = work.given(Text("overcurrent.rating"), "I_r", record.rating_a, "A", "rating_a")
    else:
        work.assume(Text("overcurrent.ct_sets_pickup"))
    smaller = f"min({', '.join(limits)})" if len(limits) > 1 else next(iter(limits))
    factor = criterion(criteria, "rating_factor")
    pickup_a = work.step(_WANTED, "I_w", f"k_r * {smaller}", factor.value * min(limits.values()), "A", k_r=factor)
    return Wanted(pickup_a, "down")


def rule_tap(node: Node) -> float:
    assert node.unit and node.wanted
    return node.unit.taps.fit(node.wanted.pickup_a / node.unit.amperes_per_tap, node.wanted.rounding)


def reaches_next_device(node: Node, unit: Unit) -> bool:
    """Whether its instantaneous rule goes by the fault at the next device, rather than by its own."""
    return unit.record.instantaneous_rule != "local" and node.next_fault_a > 0


def instantaneous_wanted_a(node: Node, unit: Unit, criteria: OvercurrentCriteria) -> float:
    """0 with no fault level to go by."""
    if reaches_next_device(node, unit):
        return criteria.instantaneous_rule_factor * node.next_fault_a
    return criteria.instantaneous_share * (unit.record.fault_max_a or 0.0)


def instantaneous_step_a(unit: Unit) -> float:
    ratio = unit.record.ct_ratio
    return (unit.model.instantaneous_step * ratio.turns if ratio else 0.0) or 1.0


def usable_instantaneous_a(unit: Unit, wanted_a: float, pickup_a: float) -> float | None:
    """Rounded up to the relay's step. None where it would never operate, or would replace the time element."""
    setting_a = round_up(wanted_a, instantaneous_step_a(unit))
    return setting_a if pickup_a < setting_a < (unit.record.fault_max_a or math.inf) else None


def follows_instantaneous_rule(node: Node, unit: Unit, criteria: OvercurrentCriteria) -> bool:
    """It is asked for, or the setting in service reaches too far."""
    record = unit.record
    if record.instantaneous_a or record.instantaneous_rule:
        return not record.instantaneous_a and record.instantaneous_rule != "off"
    return (record.existing_instantaneous_a or math.inf) < criteria.instantaneous_least_factor * node.next_fault_a


def rule_instantaneous_a(node: Node, unit: Unit, pickup_a: float, criteria: OvercurrentCriteria) -> float | None:
    record = unit.record
    if follows_instantaneous_rule(node, unit, criteria):
        return usable_instantaneous_a(unit, instantaneous_wanted_a(node, unit, criteria), pickup_a)
    return record.instantaneous_a or (None if record.instantaneous_rule else record.existing_instantaneous_a)
