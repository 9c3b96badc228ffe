"""GE PVD11 and PVD21: a voltage unit (87L) and a current unit (87H) in series with a varistor."""

import math

from xlcoord.core.rounding import lowest_at_or_above, round_up, tidy
from xlcoord.core.text import Text
from xlcoord.differential.case import REQUIRED, Case
from xlcoord.differential.k_factor import KFactor
from xlcoord.differential.sensitivity import (
    RELAY_CURRENT,
    check_sensitivity,
    read_current,
    record_excitation,
    record_minimum,
)

# 87L is continuously adjustable, so a standard setting this far above the need only wastes sensitivity.
_WASTEFUL = 1.25
_HIGH_SET = Text("differential.least_87h_setting")


def review(case: Case) -> None:
    work, factor, settings_v = case.work, case.relay["safety_factor"], case.relay["settings_v"]
    k_factor = KFactor(case)
    k, k_assumed = k_factor.record()
    required_v = work.step(REQUIRED, "V_req", f"{factor:g} * K * V_loop", tidy(factor * k * case.loop.voltage_v), "V")
    case.values |= {"k_factor": k, "required_v": required_v, "proposed_a": None}
    proposed_v = case.decide_voltage(required_v, (settings_v[0], settings_v[-1]), *_choose(required_v, settings_v))
    case.record_headroom(case.zone.existing_v, settings_v[-1], k_factor.loop_limit_v)
    if k_assumed:
        _check_k_bound(case, proposed_v)
    if proposed_v is None:
        return
    case.check_knee(proposed_v)
    case.check_tapped_ct(proposed_v, 1.414)
    if case.relay.get("has_high_set", True):
        _propose_high_set(case, proposed_v)
    _check_sensitivity(case, proposed_v)


def _choose(required_v: float, settings_v: list[float]) -> tuple[float | None, Text]:
    standard_v = lowest_at_or_above(required_v, settings_v)
    if standard_v and required_v > settings_v[0] and standard_v > _WASTEFUL * required_v:
        return round_up(required_v, 10), Text("differential.rounded_up_10_v", next=standard_v)
    return standard_v, Text("differential.next_v", settings=settings_v)


def _check_k_bound(case: Case, proposed_v: float | None) -> None:
    factor = case.relay["safety_factor"]
    label = Text("differential.least_stable_setting_k")
    bound_v = case.work.step(label, "V_K1", f"{factor:g} * V_loop", tidy(factor * case.loop.voltage_v), "V")
    case.values["required_k1_v"] = bound_v
    if proposed_v is not None and proposed_v < bound_v:
        message = Text("differential.v_stable_only_assumed", proposed=proposed_v, bound=bound_v)
        case.work.warn("k-assumed", message)


def _propose_high_set(case: Case, proposed_v: float) -> None:
    required_a = case.values["required_high_set_a"] = _required_high_set(case, proposed_v)
    if required_a is None:
        return
    lowest_a, highest_a = case.relay.get("high_set_a", (0.0, math.inf))
    label = Text("differential.87h_rounded_up_within")
    least_a = max(round_up(required_a, 1), lowest_a)
    case.work.step(label, "I_Hp", f"max(ceil(I_H), {lowest_a:g})", least_a, "A")
    existing_a = case.zone.existing_a
    if least_a > highest_a:
        message = Text("differential.87h_needs_reaches_only", needed=least_a, high=highest_a)
        case.work.fail("high-set-out-of-range", message)
        return
    keep = existing_a is not None and least_a <= existing_a <= highest_a
    case.values["proposed_a"] = existing_a if keep else least_a
    if existing_a is not None and existing_a < least_a:
        message = Text("differential.87h_87l_v_needs", existing=existing_a, volts=proposed_v, needed=least_a)
        case.work.warn("current-setting-low", message)
    elif existing_a is not None and not keep:
        message = Text("differential.87h_recorded_but_reaches")
        case.work.warn("existing-out-of-range", message(existing=existing_a, high=highest_a))


def _required_high_set(case: Case, proposed_v: float) -> float | None:
    work, facts, curve = case.work, case.relay["high_set"], case.curves.get("high_set_curve")
    if "steps" in facts and not curve:
        voltage_v, limit_v = proposed_v, facts["steps"][-1][0]
        if voltage_v <= limit_v:
            message = Text("differential.87h_value_assumed_settings", model=case.model)
            work.assume(message)
            per_stack_a = next(amperes for volts, amperes in facts["steps"] if voltage_v <= volts)
            return work.given(_HIGH_SET, "I_H", per_stack_a * case.relay.get("stacks", 1), "A")
    else:
        label = Text("differential.voltage_87h_curve")
        voltage_v = work.step(label, "V_H", "max(V_p, 2 * V_loop)", max(proposed_v, 2 * case.loop.voltage_v), "V")
        if curve:
            return read_current(curve, ("V_H", voltage_v), _HIGH_SET, "I_H", work)
        limit_v = facts["valid_to_v"]
        if voltage_v <= limit_v:
            formula = f"exp((V_H - {facts['offset_v']}) / {facts['slope_v']})"
            return work.step(
                _HIGH_SET, "I_H", formula, math.exp((voltage_v - facts["offset_v"]) / facts["slope_v"]), "A"
            )
    message = Text("differential.87h_not_checked_must", volts=voltage_v, limit=limit_v)
    work.warn("curve-missing", message)
    return None


def _check_sensitivity(case: Case, proposed_v: float) -> None:
    relay_ohm = case.relay["relay_ohm"]
    relay_a = case.work.step(RELAY_CURRENT, "I_r", f"V_p / {relay_ohm:g}", proposed_v / relay_ohm, "A")
    stack_a = _stack_current(case, proposed_v)
    excitation_a = record_excitation(case, ("V_p", proposed_v))
    stacks = case.relay.get("stacks", 1)
    shunt_a = relay_a + stacks * (stack_a or 0.0)
    terms = "I_r + I_v" if stacks == 1 else f"I_r + {stacks} * I_v"
    minimum_a = None if stack_a is None else record_minimum(case, excitation_a, terms, shunt_a)
    case.values |= {"excitation_a": excitation_a, "relay_a": relay_a, "varistor_a": stack_a and stacks * stack_a}
    check_sensitivity(case, minimum_a, case.loop.turns * shunt_a)


def _stack_current(case: Case, proposed_v: float) -> float | None:
    label = Text("differential.current_one_varistor_stack")
    if curve := case.curves.get("varistor_curve"):
        return read_current(curve, ("V_p", proposed_v), label, "I_v", case.work)
    facts = case.relay["varistor"]
    if facts.get("assumed"):
        message = Text("differential.varistor_assumed_pvd11", model=case.model)
        case.work.assume(message)
    formula = f"(V_p / {facts['volts']})**(1 / {facts['exponent']})"
    return case.work.step(label, "I_v", formula, math.pow(proposed_v / facts["volts"], 1 / facts["exponent"]), "A")
