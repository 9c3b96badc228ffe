"""The peak voltage across a current-operated relay in a bus fault, and the Metrosil that limits it."""

import math
from collections.abc import Iterator

from xlcoord.core.checks import Check, Rule
from xlcoord.core.text import Text
from xlcoord.differential.case import Case, Trial
from xlcoord.differential.facts import CT_CIRCUITS, Metrosil

_PEAK = Rule("varistor-needed", "warning")
_SUITED = Rule("varistor-unsuited", "warning")
_METROSILS = CT_CIRCUITS.metrosils
_CONSTANT = Text("differential.metrosil_constant")


def clamping_peak_v(constant: float, current_a: float) -> float:
    """With C 10 % high, as in the maker's table.

    >>> round(clamping_peak_v(900, 50))
    2869
    """
    return 1.09 * 1.1 * constant * math.pow(current_a, 0.25)


def peak_voltage(case: Case, trial: Trial, relay_ohm: float, limit_v: float) -> tuple[Check, float]:
    """The check, and the leakage at the setting of the varistor that is fitted or needed."""
    peak_v, zone = _record_peak_v(case, trial, relay_ohm), case.zone
    tap_limit_v = limit_v / case.tap_factor  # the whole winding sees more than its tap
    if constant := zone.fitted_varistor_c:
        clamp_v, leakage_a = _record_metrosil(case, trial, constant)
        message = Text("differential.fitted_varistor_clamps", peak=clamp_v, limit=tap_limit_v)
        return _PEAK.at_most(min(clamp_v, peak_v), tap_limit_v, "V", message), leakage_a
    if peak_v <= tap_limit_v:
        return _PEAK.at_most(peak_v, tap_limit_v, "V", None), _record_leakage(case, trial)
    if trial.values["peak_v"] is None:  # its bound does not settle it
        return _PEAK.not_made("ct_knee_v"), _record_leakage(case, trial)
    if metrosil := _metrosil_for(case, trial.dials.voltage_v, tap_limit_v):
        clamp_v, leakage_a = _record_metrosil(case, trial, metrosil.c)
        advice = Text("differential.metrosil_named", name=metrosil.name, c=metrosil.c, clamp=clamp_v, leakage=leakage_a)
    else:
        trial.values["varistor_c"], leakage_a = None, _record_leakage(case, trial, _most_leakage_a(case))
        duty = {"secondary": case.ct_secondary_a, "current": case.secondary_fault_a, "setting": trial.dials.voltage_v}
        advice = Text("differential.metrosil_duty", limit=tap_limit_v, leakage=leakage_a, **duty)
    message = Text("differential.bus_fault_gives_v", peak=peak_v, limit=tap_limit_v, advice=advice)
    return _PEAK.at_most(peak_v, tap_limit_v, "V", message), leakage_a


def fitted_varistor(case: Case, leakage_a: float) -> Iterator[Check]:
    """Clamping is not enough: it must not conduct at the setting, and must outlast a bus fault."""
    if constant := case.zone.fitted_varistor_c:
        most_a = _most_leakage_a(case)
        message = Text("differential.fitted_varistor_leaks", leakage=leakage_a, most=most_a)
        yield _SUITED.at_most(leakage_a, most_a, "A", message)
        same = (each for each in _METROSILS.types if (each.c, each.ct_secondary_a) == (constant, case.ct_secondary_a))
        rating_a = next((each.one_second_a for each in same), _METROSILS.greatest_fault_a)
        message = Text("differential.fitted_varistor_overloaded", current=case.secondary_fault_a, rating=rating_a)
        yield _SUITED.at_most(case.secondary_fault_a, rating_a, "A", message)


def _most_leakage_a(case: Case) -> float:
    return _METROSILS.leakage_1a_ct_a if case.ct_secondary_a <= 1 else _METROSILS.leakage_5a_ct_a


def _record_peak_v(case: Case, trial: Trial, relay_ohm: float) -> float:
    """With no knee known, the most that it can be."""
    work, loop, tag = trial.work, case.loop, trial.tag
    label, formula = Text("differential.bus_fault_voltage_no"), f"I_f / N * (R_s + 2 * R_L + R_{tag} + B / I_{tag}**2)"
    circuit_ohm = loop.ct_ohm + 2 * loop.lead_ohm + relay_ohm
    unsaturated_v = work.step(label, "V_f", formula, case.secondary_fault_a * circuit_ohm, "V")
    trial.values["peak_v"], label = None, Text("differential.peak_voltage_bus_fault")
    if (knee_v := loop.knee_v or case.lowest_knee_v) is None:
        return work.step(
            Text("differential.peak_at_most"), "V_peak", "sqrt(2) * V_f", math.sqrt(2) * unsaturated_v, "V"
        )
    work.given(Text("differential.ct_knee"), "E_s", knee_v, "V", "ct_knee_v")
    if unsaturated_v >= 2 * knee_v:
        formula, peak_v = "2 * sqrt(2 * E_s * (V_f - E_s))", 2 * math.sqrt(2 * knee_v * (unsaturated_v - knee_v))
    else:  # the CT saturates after the crest, if at all, and the formula above would read low
        formula, peak_v = "sqrt(2) * V_f", math.sqrt(2) * unsaturated_v
    trial.values["peak_v"] = work.step(label, "V_peak", formula, peak_v, "V")
    return peak_v


def _metrosil_for(case: Case, setting_v: float, limit_v: float) -> Metrosil | None:
    current_a = case.secondary_fault_a
    suitable = (
        each
        for each in _METROSILS.types
        if each.ct_secondary_a == case.ct_secondary_a
        and setting_v <= each.highest_setting_v
        and current_a <= each.one_second_a
        and clamping_peak_v(each.c, current_a) <= limit_v
    )
    return next(suitable, None)


def _record_metrosil(case: Case, trial: Trial, constant: float) -> tuple[float, float]:
    """Its clamping peak and its leakage."""
    work, (symbol, setting_v) = trial.work, trial.voltage
    trial.values["varistor_c"] = work.given(_CONSTANT, "C", constant, "", "fitted_varistor_c")
    label, clamp_v = Text("differential.clamping_peak"), clamping_peak_v(constant, case.secondary_fault_a)
    work.step(label, "V_clamp", "1.09 * 1.1 * C * (I_f / N)**0.25", clamp_v, "V")
    if case.zone.varistor_leakage_a is not None:
        return clamp_v, _record_leakage(case, trial)
    leakage_a = 0.52 * (math.sqrt(2) * setting_v / (0.9 * constant)) ** 4
    label, formula = Text("differential.leakage_setting_c_10"), f"0.52 * (sqrt(2) * {symbol} / (0.9 * C))**4"
    trial.values["varistor_a"] = work.step(label, "I_v", formula, leakage_a, "A")
    return clamp_v, leakage_a


def _record_leakage(case: Case, trial: Trial, allowed_a: float = 0.0) -> float:
    """As typed, else the most that a varistor yet to be chosen may leak."""
    if (typed_a := case.zone.varistor_leakage_a) is not None:
        label, leakage_a = Text("differential.varistor_leakage"), typed_a
    else:
        label, leakage_a = Text("differential.leakage_allowed"), allowed_a
    if leakage_a:
        trial.values["varistor_a"] = trial.work.given(label, "I_v", leakage_a, "A", "varistor_leakage_a")
    return leakage_a
