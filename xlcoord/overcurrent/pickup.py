"""The tap and the instantaneous setting, by rule."""

import math

from xlcoord.catalog.scale import Rounding
from xlcoord.core.rounding import round_up, tidy
from xlcoord.core.rows import InputError, require
from xlcoord.core.text import Text, format_number
from xlcoord.core.working import Working
from xlcoord.overcurrent.characteristic import RelayCurve
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.records import Recloser, Relay
from xlcoord.overcurrent.relays import Unit

NEXT_FAULT = Text("overcurrent.largest_fault_next_device")
_WANTED = Text("overcurrent.pickup_wanted")
_ROUNDINGS = {
    "nearest": Text("overcurrent.tap_nearest"),
    "up": Text("overcurrent.tap_next_one_up"),
    "down": Text("overcurrent.tap_next_one_down"),
}
_RECLOSER_FACTORS = {"phase": 1.2, "ground": 0.6}  # times the demand; La Yaguara study


def load_factor(record: Relay, settings: OvercurrentCriteria) -> float:
    return settings.phase_pickup_factor if record.element == "phase" else settings.ground_pickup_factor


def recloser_pickups(record: Relay, settings: OvercurrentCriteria, work: Working) -> dict[str, float]:
    """Pickups for a recloser with `recloser_kva` beyond it. The row's own element is kept below its minimum fault."""
    require(record, "kv")
    assert record.recloser_kva and record.kv
    kva = work.given(Text("overcurrent.installed_beyond_recloser"), "S", record.recloser_kva, "kVA")
    kv = work.given(Text("overcurrent.voltage"), "U", record.kv, "kV")
    demand_a = settings.demand_factor * kva / (math.sqrt(3) * kv)
    work.step(Text("overcurrent.demand_there"), "I_C", f"{settings.demand_factor} * S / (sqrt(3) * U)", demand_a, "A")
    pickups = {"demand": demand_a}
    for element, label, symbol in (
        ("phase", Text("overcurrent.recloser_phase_pickup"), "I_RP"),
        ("ground", Text("overcurrent.recloser_ground_pickup"), "I_RG"),
    ):
        formula, pickup_a = f"{_RECLOSER_FACTORS[element]} * I_C", _RECLOSER_FACTORS[element] * demand_a
        if element == record.element and record.fault_min_a:
            formula = f"min({formula}, I_min / {settings.sensitivity_factor})"
            pickup_a = min(pickup_a, record.fault_min_a / settings.sensitivity_factor)
        pickups[element] = work.step(label, symbol, formula, pickup_a, "A")
    return pickups


def _wanted(unit: Unit, settings: OvercurrentCriteria, work: Working) -> tuple[float, Rounding]:
    record = unit.record
    if typed_a := record.pickup_a or unit.first_point_a:
        return work.given(_WANTED, "I_w", typed_a, "A"), "nearest"
    if record.load_a:
        work.given(Text("overcurrent.load"), "I_L", record.load_a, "A")
        factor = load_factor(record, settings)
        return work.step(_WANTED, "I_w", f"{factor} * I_L", factor * record.load_a, "A"), "up"
    if isinstance(record, Recloser) and record.recloser_kva:
        return work.given(_WANTED, "I_w", recloser_pickups(record, settings, work)[record.element], "A"), "nearest"
    if record.rating_a is None and record.element == "ground" and record.existing_tap:
        work.assume(Text("overcurrent.no_unbalance_pickup_typed"))
        return work.given(_WANTED, "I_w", record.existing_tap * unit.amperes_per_tap, "A"), "nearest"
    if record.rating_a is None and (record.element == "ground" or record.ct_ratio is None):
        message = Text("overcurrent.empty_type_pickup_load")
        raise InputError(("pickup_a", message))
    limits = {"I_CT": record.ct_ratio.primary} if record.ct_ratio else {}
    if record.rating_a:
        limits["I_r"] = work.given(Text("overcurrent.rating"), "I_r", record.rating_a, "A")
    else:
        work.assume(Text("overcurrent.no_load_rating_typed"))
    smaller = f"min({', '.join(limits)})" if len(limits) > 1 else next(iter(limits))
    return work.step(
        _WANTED, "I_w", f"{settings.rating_factor} * {smaller}", settings.rating_factor * min(limits.values()), "A"
    ), "down"


def choose(node: Node, unit: Unit, settings: OvercurrentCriteria) -> RelayCurve:
    """Everything but the dial."""
    work = node.work
    wanted_a, how = _wanted(unit, settings, work)
    tap = unit.taps.fit(wanted_a / unit.amperes_per_tap, how)
    if not 0.95 * unit.taps.least <= wanted_a / unit.amperes_per_tap <= 1.05 * unit.taps.most:
        message = Text("overcurrent.no_tap_near_wanted")
        work.find(
            "out-of-range",
            "note" if how == "up" and tap == unit.taps.least else "warning",
            message(wanted=wanted_a, gives=tap * unit.amperes_per_tap),
        )
    if unit.record.ct_ratio:
        formula = "100 * I_w / I_CT" if unit.model.percent else "I_w / N"
        work.step(Text("overcurrent.tap_wanted"), "T_w", formula, wanted_a / unit.amperes_per_tap, unit.tap_unit)
    curve = unit.curve(unit.shape, tap, unit.dials.least, None)
    record_pickup(unit, curve, _ROUNDINGS[how], "", work)
    return unit.curve(unit.shape, tap, unit.dials.least, _instantaneous(node, unit, curve.pickup_a, settings))


def record_pickup(unit: Unit, curve: RelayCurve, label: Text, suffix: str, work: Working) -> None:
    pickup = Text("overcurrent.pickup_service") if suffix else Text("overcurrent.pickup")
    if curve.tap is None:
        work.given(pickup, f"I_p{suffix}", curve.pickup_a, "A")
    else:
        tap = f"T_{suffix}" if suffix else "T"
        work.given(label, tap, curve.tap, unit.tap_unit)
        work.step(
            pickup, f"I_p{suffix}", f"{tap} * I_CT / 100" if unit.model.percent else f"{tap} * N", curve.pickup_a, "A"
        )


def next_fault_a(node: Node) -> float | None:
    """The most current this device carries for a fault beyond the devices below it."""
    seen = [link.down.record.fault_max_a * case.share * case.ratio for link in node.links for case in link.cases]
    return max(seen, default=None)


def instantaneous_by_rule(node: Node, unit: Unit, settings: OvercurrentCriteria, work: Working) -> float | None:
    record = unit.record
    label = Text("overcurrent.instantaneous_rule")
    if record.instantaneous_rule != "local" and (next_a := next_fault_a(node)):
        work.given(NEXT_FAULT, "I_next", next_a, "A")
        setting_a = work.step(
            label, "I_iw", f"{settings.instantaneous_factor} * I_next", settings.instantaneous_factor * next_a, "A"
        )
    else:
        require(record, "fault_max_a")
        assert record.fault_max_a
        setting_a = work.step(
            label,
            "I_iw",
            f"{settings.instantaneous_share} * I_max",
            settings.instantaneous_share * record.fault_max_a,
            "A",
        )
    step_a = unit.model.instantaneous_step * record.ct_ratio.turns if record.ct_ratio else 0.0
    step = format_number(step_a or 1.0, digits=9)
    rounded_a = round_up(setting_a, step_a or 1.0)
    work.given(Text("overcurrent.rounded_up_step", step=float(step)), "I_i", rounded_a, "A")
    if record.fault_max_a and rounded_a >= record.fault_max_a:
        message = Text("overcurrent.no_instantaneous_element_proposed")
        work.note("instantaneous-off", message(setting=rounded_a))
        return None
    return tidy(rounded_a)


def _instantaneous(node: Node, unit: Unit, pickup_a: float, settings: OvercurrentCriteria) -> float | None:
    record, work = unit.record, node.work
    label = Text("overcurrent.instantaneous")
    if record.instantaneous_rule == "off" and not record.instantaneous_a:
        return None
    if record.instantaneous_a:
        return work.given(label, "I_i", record.instantaneous_a, "A")
    in_service_a = record.existing_instantaneous_a
    if not record.instantaneous_rule:
        if in_service_a is None:
            return None
        if in_service_a > (next_fault_a(node) or 0.0):
            work.assume(Text("overcurrent.instantaneous_setting_service_kept"))
            return work.given(label, "I_i", in_service_a, "A")
    setting_a = instantaneous_by_rule(node, unit, settings, work)
    if setting_a and setting_a <= pickup_a:
        message = Text("overcurrent.no_instantaneous_element_proposed_not")
        work.note("instantaneous-off", message(setting=setting_a))
        return None
    return setting_a
