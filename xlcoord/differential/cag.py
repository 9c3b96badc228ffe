"""English Electric CAG14: a current relay in series with a stabilising resistor."""

import math
from collections.abc import Sequence

from xlcoord.core.rounding import round_up, tidy
from xlcoord.core.text import Text
from xlcoord.differential.case import Case
from xlcoord.differential.sensitivity import check_sensitivity, record_excitation, record_minimum


def setting_voltage_v(tap_a: float, resistor_ohm: float, burden_va: float) -> float:
    """V = Ir·R + B/Ir.

    >>> setting_voltage_v(4, 50, 1)
    200.25
    """
    return tidy(tap_a * resistor_ohm + burden_va / tap_a)


def required_resistor_ohm(required_v: float, tap_a: float, burden_va: float) -> float:
    """R = Vs/Ir − B/Ir²; negative when the relay needs no resistor."""
    return required_v / tap_a - burden_va / tap_a**2


def required_tap_a(required_v: float, resistor_ohm: float, burden_va: float) -> float | None:
    """The larger root of R·Ir² − Vs·Ir + B = 0; None if every tap is stable, or there is no resistor.

    >>> round(required_tap_a(202.9076, 50, 1), 4)
    4.0532
    """
    discriminant = required_v**2 - 4 * resistor_ohm * burden_va
    if discriminant < 0 or resistor_ohm < 1e-9:
        return None
    return (required_v + math.sqrt(discriminant)) / (2 * resistor_ohm)


def review(case: Case) -> None:
    work, zone, factor = case.work, case.zone, case.relay["safety_factor"]
    required_v = case.record_requirement(factor)
    label = Text("differential.least_knee_voltage")
    case.values["required_knee_v"] = work.step(label, "E_min", "2 * V_req", 2 * required_v, "V")
    burden_va = work.given(Text("differential.relay_burden"), "B", case.relay["burden_va"], "VA")
    taps_a = sorted(zone.taps_a or case.relay["taps_a"])
    existing_v = _record_existing(case, required_v, taps_a)
    stable = case.check_stability(existing_v, required_v)
    case.record_headroom(existing_v, None, lambda setting_v: setting_v / factor)

    stable_taps_a = [
        tap_a
        for tap_a in taps_a
        if zone.existing_ohm is not None and setting_voltage_v(tap_a, zone.existing_ohm, burden_va) >= required_v
    ]
    tap_a, resistor_ohm = _propose(case, stable, stable_taps_a, taps_a, required_v)
    if stable and stable_taps_a and stable_taps_a[0] < tap_a:
        message = Text("differential.present_resistor_also_stable", tap=stable_taps_a[0])
        work.note("can-be-more-sensitive", message)
    label = Text("differential.proposed_setting_voltage")
    setting_v = work.step(label, "V_p", "I_p * R_p + B / I_p", setting_voltage_v(tap_a, resistor_ohm, burden_va), "V")
    case.values |= {"action": "keep" if stable else "change", "proposed_v": None, "setting_v": setting_v}
    case.values |= {"proposed_a": tap_a, "proposed_ohm": resistor_ohm}
    case.check_knee(setting_v)
    case.check_tapped_ct(setting_v, 1.414)
    _check_sensitivity(case, tap_a, setting_v)
    _check_duty(case, tap_a, resistor_ohm, setting_v)


def _record_existing(case: Case, required_v: float, taps_a: Sequence[float]) -> float | None:
    work, burden_va = case.work, case.relay["burden_va"]
    tap_a, resistor_ohm = case.zone.existing_a, case.zone.existing_ohm
    case.values |= {"required_a": None, "required_ohm": None}
    if tap_a is not None:
        work.given(Text("differential.tap_service"), "I_set", tap_a, "A")
        label = Text("differential.least_resistor_tap")
        least_ohm = required_resistor_ohm(required_v, tap_a, burden_va)
        case.values["required_ohm"] = work.step(label, "R_req", "V_req / I_set - B / I_set**2", least_ohm, "Ω")
        if tap_a not in taps_a:
            message = Text("differential.tap_service_accepted_though", tap=tap_a, taps=list(taps_a))
            work.note("nonstandard-tap", message)
    if resistor_ohm is not None:
        work.given(Text("differential.resistor_service"), "R_set", resistor_ohm, "Ω")
        if least_a := required_tap_a(required_v, resistor_ohm, burden_va):
            label = Text("differential.least_tap_resistor")
            formula = "(V_req + sqrt(V_req**2 - 4 * R_set * B)) / (2 * R_set)"
            case.values["required_a"] = work.step(label, "I_req", formula, least_a, "A")
    if tap_a is None or resistor_ohm is None:
        return None
    label = Text("differential.setting_voltage_service")
    return work.step(
        label, "V_set", "I_set * R_set + B / I_set", setting_voltage_v(tap_a, resistor_ohm, burden_va), "V"
    )


def _propose(
    case: Case, stable: bool, stable_taps_a: list[float], taps_a: list[float], required_v: float
) -> tuple[float, float]:
    """Change as little as possible: nothing, else the tap, else the resistor."""
    work, zone = case.work, case.zone
    tap_label, resistor_label = (Text("differential.proposed_tap"), Text("differential.proposed_resistor"))
    if zone.existing_ohm is not None and (stable or stable_taps_a):
        tap_a = zone.existing_a if stable and zone.existing_a else stable_taps_a[0]
        return work.given(tap_label, "I_p", tap_a, "A"), work.given(resistor_label, "R_p", zone.existing_ohm, "Ω")
    tap_a = work.given(tap_label, "I_p", zone.existing_a or taps_a[0], "A")
    resistor_ohm = max(0.0, round_up(required_resistor_ohm(required_v, tap_a, case.relay["burden_va"]), 1))
    return tap_a, work.step(resistor_label, "R_p", "max(0, ceil(V_req / I_p - B / I_p**2))", resistor_ohm, "Ω")


def _check_sensitivity(case: Case, tap_a: float, setting_v: float) -> None:
    excitation_a = case.values["excitation_a"] = record_excitation(case, ("V_p", setting_v))
    check_sensitivity(case, record_minimum(case, excitation_a, "I_p", tap_a), case.loop.turns * tap_a)
    if case.zone.fault_min_a and case.ct_count:
        case.work.given(Text("differential.minimum_fault"), "I_fmin", case.zone.fault_min_a, "A")
        case.work.given(Text("differential.number_cts"), "n", case.ct_count)
        case.values["max_excitation_a"] = case.work.step(
            Text("differential.largest_excitation_current_detects"),
            "I_emax",
            "max(0, (I_fmin / N - I_p) / n)",
            max(0.0, (case.zone.fault_min_a / case.loop.turns - tap_a) / case.ct_count),
            "A",
        )


def _check_duty(case: Case, tap_a: float, resistor_ohm: float, setting_v: float) -> None:
    work, loop = case.work, case.loop
    if resistor_ohm:
        label = Text("differential.continuous_power_resistor")
        case.values["resistor_w"] = work.step(label, "P", "V_p**2 / R_p", setting_v**2 / resistor_ohm, "W")
    case.values["peak_v"] = None
    knee_v = loop.knee_v or case.lowest_knee_v
    if knee_v is None:
        return
    circuit_ohm = loop.ct_ohm + 2 * loop.lead_ohm + resistor_ohm + case.relay["burden_va"] / tap_a**2
    label = Text("differential.bus_fault_voltage_no")
    formula = "I_f / N * (R_s + 2 * R_L + R_p + B / I_p**2)"
    unsaturated_v = work.step(label, "V_f", formula, case.fault_a / loop.turns * circuit_ohm, "V")
    work.given(Text("differential.ct_knee"), "E_s", knee_v, "V")
    label = Text("differential.peak_voltage_bus_fault")
    if unsaturated_v >= 2 * knee_v:
        peak_v = 2 * math.sqrt(2 * knee_v * (unsaturated_v - knee_v))
        work.step(label, "V_peak", "2 * sqrt(2 * E_s * (V_f - E_s))", peak_v, "V")
    else:  # the CT saturates after the crest, if at all, and the formula above would read low
        peak_v = work.step(label, "V_peak", "sqrt(2) * V_f", math.sqrt(2) * unsaturated_v, "V")
    case.values["peak_v"] = peak_v
    if peak_v > case.relay["peak_limit_v"]:
        _select_varistor(case, peak_v, setting_v)


def _select_varistor(case: Case, peak_v: float, setting_v: float) -> None:
    constant = next((c for up_to_v, c in case.relay["metrosil"] if setting_v <= up_to_v), None)
    advice = Text("differential.ask_maker_one_suits")
    if constant:
        case.values["varistor_c"] = case.work.given(Text("differential.metrosil_constant"), "C", constant)
        leakage_a = case.values["varistor_a"] = case.work.step(
            Text("differential.leakage_setting_c_10"),
            "I_v",
            "0.52 * (sqrt(2) * V_p / (0.9 * C))**4",
            0.52 * (math.sqrt(2) * setting_v / (0.9 * constant)) ** 4,
            "A",
        )
        advice = Text("differential.metrosil_c_leaks_setting", c=constant, leakage=leakage_a)
    message = Text("differential.bus_fault_gives_v", peak=peak_v, limit=case.relay["peak_limit_v"], advice=advice)
    case.work.warn("varistor-needed", message)
