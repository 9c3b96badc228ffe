"""SEL-587Z: in service, or as the replacement for a relay that has run out of range."""

from collections.abc import Mapping
from typing import Any

from xlcoord import catalog
from xlcoord.core.rounding import round_up
from xlcoord.core.text import Text
from xlcoord.differential.case import Case
from xlcoord.differential.sensitivity import RELAY_CURRENT, check_sensitivity, record_excitation, record_minimum


def review(case: Case) -> None:
    factor, (lowest_v, highest_v) = case.settings.sel587z_factor, case.relay["range_v"]
    required_v = case.record_requirement(factor)
    choice_v = _setting_for(required_v, case.relay)
    rule = Text("differential.rounded_up_within_range")
    proposed_v = case.decide_voltage(
        required_v, (lowest_v, highest_v), choice_v if choice_v <= highest_v else None, rule
    )
    case.record_headroom(case.zone.existing_v, highest_v, lambda setting_v: setting_v / factor)
    if proposed_v is None:
        return
    case.check_knee(proposed_v)
    case.check_tapped_ct(proposed_v, 1.414)
    minimum_a, excitation_a, relay_a = _minimum(case, case.relay, ("V_p", proposed_v))
    case.values |= {"excitation_a": excitation_a, "relay_a": relay_a}
    check_sensitivity(case, minimum_a, case.loop.turns * relay_a)


def offer_replacement(case: Case) -> None:
    relay, work, factor = catalog.load("bus_relays")["SEL587Z"], case.work, case.settings.sel587z_factor
    setting_v = work.step(
        Text("differential.setting_sel_587z"),
        "V_new",
        f"max({relay['range_v'][0]:g}, ceil({factor:g} * V_loop))",
        _setting_for(factor * case.loop.voltage_v, relay),
        "V",
    )
    case.values["replacement_v"] = None
    if setting_v > relay["range_v"][1]:
        message = Text("differential.even_sel_587z_need", needed=setting_v, high=relay["range_v"][1])
        work.fail("ct-limit", message)
        return
    case.values["replacement_v"] = setting_v
    case.values["replacement_min_operate_a"] = _minimum(case, relay, ("V_new", setting_v))[0]
    message = Text("differential.sel_587z_stable_v")
    work.note("replacement", message(volts=setting_v))
    if case.lowest_knee_v is not None and case.lowest_knee_v < 2 * setting_v:
        message = Text("differential.cts_not_relay_limit", knee=case.lowest_knee_v, volts=setting_v)
        work.find("ct-limit", "fail" if case.lowest_knee_v < setting_v else "warning", message)


def _setting_for(required_v: float, relay: Mapping[str, Any]) -> float:
    return float(max(relay["range_v"][0], round_up(required_v, relay["step_v"])))


def _minimum(
    case: Case, relay: Mapping[str, Any], voltage: tuple[str, float]
) -> tuple[float | None, float | None, float]:
    formula = f"{voltage[0]} / {relay['relay_ohm']:g}"
    relay_a = case.work.step(RELAY_CURRENT, "I_r", formula, voltage[1] / relay["relay_ohm"], "A")
    excitation_a = record_excitation(case, voltage)
    return record_minimum(case, excitation_a, "I_r", relay_a), excitation_a, relay_a
