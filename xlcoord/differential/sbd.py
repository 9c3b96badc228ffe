"""GE SBD11: a static relay with a voltage tap and a current element."""

import math
import statistics
from collections.abc import Iterator

from xlcoord.core.checks import Check, Rule
from xlcoord.core.rounding import lowest_at_or_above
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.curves.library import Curve
from xlcoord.differential.case import KEPT, Case, Dials, Relay, Trial, chosen_variant, voltage_trial
from xlcoord.differential.checks import CURRENT_ELEMENT, WITHSTAND
from xlcoord.differential.facts import SbdModel
from xlcoord.differential.sensitivity import (
    EXCITATION,
    RELAY_CURRENT,
    read_current,
    record_excitation,
    record_minimum,
    sensitivity,
)

# Points up to this share of the knee voltage count as the unsaturated part of an excitation curve.
_UNSATURATED = 0.7
_ON_A_TAP = Rule("nonstandard-tap", "warning")
_CURRENT = Text("differential.current_element")


class Sbd(Relay):
    crest_factor = 2.83
    operates_on_peaks = True

    def __init__(self, case: Case, facts: SbdModel) -> None:
        self.facts, self.range_v = facts, (facts.settings_v[0], facts.settings_v[-1])
        self.withstand_a = chosen_variant(case, facts.variants, facts.default_variant).withstand_a
        super().__init__(case, facts.safety_factor)
        case.work.step(
            Text("differential.secondary_current_bus_fault"), "I_sec", "I_f / N", case.secondary_fault_a, "A"
        )
        case.values |= {
            "secondary_fault_a": case.secondary_fault_a,
            "withstand_a": self.withstand_a,
            "proposed_a": None,
        }
        self.least_a = facts.with_arresters_a if case.zone.arresters else facts.without_arresters_a

    def proposals(self, existing: Dials | None) -> Iterator[Trial]:
        zone, facts = self.case.zone, self.facts
        voltages = [(existing.voltage_v, KEPT)] if existing and self.can_keep(existing) else []
        if tap_v := lowest_at_or_above(self.required_v, facts.settings_v):
            voltages.append((tap_v, Text("differential.next_tap_v", taps=facts.settings_v)))
        currents_a = [max(self.least_a, zone.existing_a or 0.0)]
        if zone.arresters is None:  # lowering the element on a bus that does have arresters would invite a false trip
            message = Text("differential.surge_arresters_not_stated")
            self.case.work.assume(message(current=currents_a[0], needed=facts.with_arresters_a))
        currents_a.append(min(currents_a[0], facts.with_arresters_a) if zone.arresters is None else self.least_a)
        for current_a in currents_a:
            for voltage_v, rule in voltages:
                trial = voltage_trial(self, voltage_v, rule)
                trial.dials, trial.values["proposed_a"] = Dials(voltage_v, current_a), current_a
                yield trial

    def own_checks(self, trial: Trial) -> Iterator[Check]:
        secondary_a, setting_v = self.case.secondary_fault_a, trial.dials.voltage_v
        message = Text("differential.bus_fault_drives_through", current=secondary_a, rating=self.withstand_a)
        yield WITHSTAND.at_most(secondary_a, self.withstand_a, "A", message)
        if setting_v not in self.facts.settings_v:
            yield _ON_A_TAP.failed(Text("differential.v_not_one_relay", existing=setting_v))
        yield self._current_element(trial.dials.current_a)
        yield from self._sensitivity(trial)

    def _current_element(self, current_a: float | None) -> Check:
        if current_a is None:
            return CURRENT_ELEMENT.not_made("existing_a")
        if self.case.zone.arresters is None and self.least_a <= current_a < self.facts.with_arresters_a:
            return CURRENT_ELEMENT.not_made("arresters")
        message = Text("differential.current_element_needs", existing=current_a, needed=self.least_a)
        return CURRENT_ELEMENT.at_least(current_a, self.least_a, "A", message)

    def _sensitivity(self, trial: Trial) -> Iterator[Check]:
        case, work, (symbol, setting_v), relay_ohm = self.case, trial.work, trial.voltage, self.facts.relay_ohm
        relay_a = work.step(RELAY_CURRENT, "I_r", f"2 * {symbol} / {relay_ohm:g}", 2 * setting_v / relay_ohm, "A")
        label = Text("differential.peak_voltage_operates")
        peak_v = work.step(label, "V_s", f"2 * sqrt(2) * {symbol}", 2 * math.sqrt(2) * setting_v, "V")
        excitation_a = record_excitation(
            case, trial, ("V_s", peak_v), lambda curve: _modified_excitation(curve, case.lowest_knee_v, peak_v, work)
        )
        record_minimum(case, trial, excitation_a, "I_r", relay_a)
        trial.values["relay_a"] = relay_a
        current_a = work.given(_CURRENT, f"I_{trial.tag}", trial.dials.current_a, "A") if trial.dials.current_a else 0.0
        floor_a = case.loop.turns * max(current_a, relay_a)
        if current_a and isinstance(minimum_a := trial.values["min_operate_a"], float):
            label = Text("differential.sensitivity_current_element")
            work.step(label, "I_sens", f"max(I_min, N * I_{trial.tag})", max(minimum_a, floor_a), "A")
        for check in sensitivity(case, trial, floor_a):
            yield check.rule.not_made("existing_a") if check.outcome == "passed" and not current_a else check


def _modified_excitation(curve: Curve, knee_v: float | None, peak_v: float, work: Working) -> float | None:
    """The unsaturated part extended on log-log axes until it meets V ∝ √I through (5·Ie at the knee, 7·Es)."""
    points = [(v, i) for i, v in zip(curve.x, curve.y, strict=True) if knee_v and v <= _UNSATURATED * knee_v]
    if knee_v is None or len({v for v, _ in points}) < 2:
        message = Text("differential.curve_cannot_modified_relay", name=curve.name)
        work.warn("curve-missing", message)
        return None
    work.given(Text("differential.ct_knee"), "E_s", knee_v, "V", "ct_knee_v")
    knee_a = read_current(curve, ("E_s", knee_v), Text("differential.excitation_knee"), "I_ek", work)
    if knee_a is None:
        return None
    power, log_scale = statistics.linear_regression([math.log(v) for v, _ in points], [math.log(i) for _, i in points])
    label = Text("differential.unsaturated_part_i_v")
    scale = work.found(label, "a", math.exp(log_scale))
    work.found(Text("differential.its_exponent"), "b", power)
    return work.step(
        Text("differential.modified_curve", what=EXCITATION),
        "I_e",
        "max(a * V_s**b, 5 * I_ek * (V_s / (7 * E_s))**2)",
        max(scale * math.pow(peak_v, power), 5 * knee_a * (peak_v / (7 * knee_v)) ** 2),
        "A",
    )
