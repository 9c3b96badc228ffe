"""English Electric CAG14, and any other current relay in series with a stabilising resistor."""

import math
from collections.abc import Iterator

from xlcoord.core.checks import Check, Rule
from xlcoord.core.results import Value
from xlcoord.core.rounding import round_up, tidy
from xlcoord.core.text import Text
from xlcoord.differential.case import Case, Dials, Relay, Trial
from xlcoord.differential.facts import CagModel
from xlcoord.differential.sensitivity import record_excitation, record_minimum, sensitivity
from xlcoord.differential.varistor import fitted_varistor, peak_voltage

_RESISTOR = Rule("resistor-power", "warning")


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


class Cag(Relay):
    def __init__(self, case: Case, facts: CagModel) -> None:
        super().__init__(case, facts.safety_factor)
        zone, work = case.zone, case.work
        self.taps_a = sorted(zone.taps_a or facts.taps_a)
        self.peak_limit_v = zone.peak_limit_v or facts.peak_limit_v
        self.burden_va = facts.burden_va if zone.burden_va is None else zone.burden_va
        lowest_a = min(self.taps_a[0], zone.existing_a or math.inf)
        if zone.burden_va is None and lowest_a < facts.lowest_made_tap_a:
            self.burden_va = 0.0  # another relay's burden must not be credited to its stability
            work.assume(Text("differential.no_burden_assumed", tap=lowest_a, model=case.model))
        label = Text("differential.least_knee_voltage")
        case.values["required_knee_v"] = work.step(label, "E_min", "2 * V_req", 2 * self.required_v, "V")
        work.given(Text("differential.relay_burden"), "B", self.burden_va, "VA", "burden_va")
        case.values |= {"required_a": None, "required_ohm": None}

    def record_in_service(self) -> Dials | None:
        case, work, burden_va = self.case, self.case.work, self.burden_va
        tap_a, resistor_ohm = case.zone.existing_a, case.zone.existing_ohm
        if tap_a is not None:
            work.given(Text("differential.tap_service"), "I_set", tap_a, "A", "existing_a")
            label = Text("differential.least_resistor_tap")
            least_ohm = required_resistor_ohm(self.required_v, tap_a, burden_va)
            case.values["required_ohm"] = work.step(label, "R_req", "V_req / I_set - B / I_set**2", least_ohm, "Ω")
            if tap_a not in self.taps_a:
                work.note(
                    "nonstandard-tap", Text("differential.tap_service_accepted_though", tap=tap_a, taps=self.taps_a)
                )
        if resistor_ohm is not None:
            work.given(Text("differential.resistor_service"), "R_set", resistor_ohm, "Ω", "existing_ohm")
            if least_a := required_tap_a(self.required_v, resistor_ohm, burden_va):
                label = Text("differential.least_tap_resistor")
                formula = "(V_req + sqrt(V_req**2 - 4 * R_set * B)) / (2 * R_set)"
                case.values["required_a"] = work.step(label, "I_req", formula, least_a, "A")
        if tap_a is None or resistor_ohm is None:
            return None
        label, setting_v = (
            Text("differential.setting_voltage_service"),
            setting_voltage_v(tap_a, resistor_ohm, burden_va),
        )
        return Dials(work.step(label, "V_set", "I_set * R_set + B / I_set", setting_v, "V"), tap_a, resistor_ohm)

    def proposals(self, existing: Dials | None) -> Iterator[Trial]:
        """Change as little as possible: nothing, else the tap, else the resistor, else both."""
        tap_a, resistor_ohm = self.case.zone.existing_a, self.case.zone.existing_ohm
        stable_taps_a = [
            each
            for each in self.taps_a
            if resistor_ohm is not None and setting_voltage_v(each, resistor_ohm, self.burden_va) >= self.required_v
        ]
        if existing and tap_a and self.can_keep(existing):
            if stable_taps_a and stable_taps_a[0] < tap_a:
                message = Text("differential.present_resistor_also_stable", tap=stable_taps_a[0])
                self.case.work.note("can-be-more-sensitive", message)
            yield self._proposal(tap_a, resistor_ohm)
        if stable_taps_a:
            yield self._proposal(stable_taps_a[0], resistor_ohm)
        for each in dict.fromkeys(filter(None, (tap_a, *self.taps_a))):
            yield self._proposal(each, None)

    def _proposal(self, tap_a: float, resistor_ohm: float | None) -> Trial:
        """With no resistor given, the least that is stable."""
        work, label = self.case.work.fork(), Text("differential.proposed_resistor")
        work.given(Text("differential.proposed_tap"), "I_p", tap_a, "A")
        if resistor_ohm is None:
            resistor_ohm = max(0.0, round_up(required_resistor_ohm(self.required_v, tap_a, self.burden_va), 1))
            work.step(label, "R_p", "max(0, ceil(V_req / I_p - B / I_p**2))", resistor_ohm, "Ω")
        else:
            work.given(label, "R_p", resistor_ohm, "Ω")
        setting_v = setting_voltage_v(tap_a, resistor_ohm, self.burden_va)
        work.step(Text("differential.proposed_setting_voltage"), "V_p", "I_p * R_p + B / I_p", setting_v, "V")
        values: dict[str, Value] = {"setting_v": setting_v, "proposed_a": tap_a, "proposed_ohm": resistor_ohm}
        return Trial(Dials(setting_v, tap_a, resistor_ohm), "p", work, values)

    def own_checks(self, trial: Trial) -> Iterator[Check]:
        case, work, tag, (setting_v, tap_a, resistor_ohm) = self.case, trial.work, trial.tag, trial.dials
        assert tap_a and resistor_ohm is not None
        if resistor_ohm:
            label, limit_w = Text("differential.continuous_power_resistor"), case.zone.resistor_rating_w
            power_w = work.step(label, "P", f"V_{tag}**2 / R_{tag}", setting_v**2 / resistor_ohm, "W")
            words = Text("differential.resistor_over_rating") if limit_w else Text("differential.resistor_over_limit")
            trial.values["resistor_w"], limit_w = power_w, limit_w or case.criteria.resistor_limit_w
            yield _RESISTOR.at_most(power_w, limit_w, "W", words(power=power_w, limit=limit_w))
        peak, leakage_a = peak_voltage(case, trial, resistor_ohm + self.burden_va / tap_a**2, self.peak_limit_v)
        yield peak
        yield from fitted_varistor(case, leakage_a)
        terms, shunt_a = f"I_{tag}" + " + I_v" * bool(leakage_a), tap_a + leakage_a
        record_minimum(case, trial, record_excitation(case, trial, trial.voltage), terms, shunt_a)
        yield from sensitivity(case, trial, case.loop.turns * shunt_a)
        if case.zone.fault_min_a and case.ct_count:
            work.given(Text("differential.minimum_fault"), "I_fmin", case.zone.fault_min_a, "A", "fault_min_a")
            work.given(Text("differential.number_cts"), "n", case.ct_count, "", "ct_count")
            trial.values["max_excitation_a"] = work.step(
                Text("differential.largest_excitation_current_detects"),
                "I_emax",
                f"max(0, (I_fmin / N - {terms.replace('+', '-')}) / n)",
                max(0.0, (case.zone.fault_min_a / case.loop.turns - shunt_a) / case.ct_count),
                "A",
            )
