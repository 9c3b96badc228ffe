"""GE SBD11: a static relay with a voltage tap and a current element."""

import math
import statistics

from xlcoord.core.rounding import lowest_at_or_above
from xlcoord.core.text import Text
from xlcoord.curves.library import Curve
from xlcoord.differential.case import Case
from xlcoord.differential.sensitivity import (
    EXCITATION,
    RELAY_CURRENT,
    check_sensitivity,
    read_current,
    record_excitation,
    record_minimum,
)

# Points up to this share of the knee voltage count as the unsaturated part of an excitation curve.
_UNSATURATED = 0.7


def review(case: Case) -> None:
    work, factor, taps_v = case.work, case.relay["safety_factor"], case.relay["settings_v"]
    required_v = case.record_requirement(factor)
    rule = Text("differential.next_v_word", taps=taps_v)
    proposed_v = case.decide_voltage(required_v, (taps_v[0], taps_v[-1]), lowest_at_or_above(required_v, taps_v), rule)
    case.record_headroom(case.zone.existing_v, taps_v[-1], lambda setting_v: setting_v / factor)
    _check_withstand(case)
    case.values["proposed_a"] = None
    if proposed_v is None:
        return
    if proposed_v not in taps_v:
        message = Text("differential.v_not_one_relay", existing=proposed_v)
        work.warn("nonstandard-tap", message)
    case.check_knee(proposed_v)
    case.check_tapped_ct(proposed_v, 2.83)
    current_a = case.values["proposed_a"] = _current_setting(case)

    relay_ohm = case.relay["relay_ohm"]
    relay_a = work.step(RELAY_CURRENT, "I_r", f"2 * V_p / {relay_ohm:g}", 2 * proposed_v / relay_ohm, "A")
    label = Text("differential.peak_voltage_operates")
    peak_v = work.step(label, "V_s", "2 * sqrt(2) * V_p", 2 * math.sqrt(2) * proposed_v, "V")
    excitation_a = record_excitation(case, ("V_s", peak_v), lambda curve: _modified_excitation(case, curve, peak_v))
    minimum_a = record_minimum(case, excitation_a, "I_r", relay_a)
    floor_a = case.loop.turns * max(current_a, relay_a)
    if minimum_a is not None:
        label = Text("differential.sensitivity_current_element")
        work.step(label, "I_sens", "max(I_min, N * I_p)", max(minimum_a, floor_a), "A")
    case.values |= {"excitation_a": excitation_a, "relay_a": relay_a}
    check_sensitivity(case, minimum_a, floor_a)


def _current_setting(case: Case) -> float:
    zone, facts = case.zone, case.relay["current_a"]
    current_a: float = facts["with_arresters" if zone.arresters else "without_arresters"]
    if zone.arresters is None:
        # Lowering the element on a bus that does have arresters would invite a false trip.
        current_a = max(current_a, zone.existing_a or 0.0)
        message = Text("differential.surge_arresters_not_stated", current=current_a, needed=facts["with_arresters"])
        case.work.assume(message)
    if zone.existing_a is not None and zone.existing_a < current_a:
        message = Text("differential.current_element_needs", existing=zone.existing_a, needed=current_a)
        case.work.warn("current-setting-low", message)
    return case.work.given(Text("differential.current_element"), "I_p", current_a, "A")


def _check_withstand(case: Case) -> None:
    label = Text("differential.secondary_current_bus_fault")
    secondary_a = case.work.step(label, "I_sec", "I_f / N", case.fault_a / case.loop.turns, "A")
    rating_a = case.relay["withstand_a"]["two_cycles_offset"]
    case.values |= {"secondary_fault_a": secondary_a, "withstand_a": rating_a}
    if secondary_a > rating_a:
        message = Text("differential.bus_fault_drives_through", current=secondary_a, rating=rating_a)
        case.work.warn("relay-withstand", message)


def _modified_excitation(case: Case, curve: Curve, peak_v: float) -> float | None:
    """The unsaturated part extended on log-log axes until it meets V ∝ √I through (5·Ie at the knee, 7·Es)."""
    work, knee_v = case.work, case.lowest_knee_v
    points = [(v, i) for i, v in zip(curve.x, curve.y, strict=True) if knee_v and v <= _UNSATURATED * knee_v]
    if knee_v is None or len({v for v, _ in points}) < 2:
        message = Text("differential.curve_cannot_modified_relay", name=curve.name)
        work.warn("curve-missing", message)
        return None
    work.given(Text("differential.ct_knee"), "E_s", knee_v, "V")
    knee_a = read_current(curve, ("E_s", knee_v), Text("differential.excitation_knee"), "I_ek", work)
    if knee_a is None:
        return None
    power, log_scale = statistics.linear_regression([math.log(v) for v, _ in points], [math.log(i) for _, i in points])
    label = Text("differential.unsaturated_part_i_v")
    scale = work.given(label, "a", math.exp(log_scale))
    work.given(Text("differential.its_exponent"), "b", power)
    return work.step(
        Text("differential.modified_curve", what=EXCITATION),
        "I_e",
        "max(a * V_s**b, 5 * I_ek * (V_s / (7 * E_s))**2)",
        max(scale * math.pow(peak_v, power), 5 * knee_a * (peak_v / (7 * knee_v)) ** 2),
        "A",
    )
