"""GE PVD11 and PVD21: a voltage unit (87L) and a current unit (87H) in series with a varistor."""

import math
from collections.abc import Iterator
from functools import cache

from xlcoord.core.checks import Check, Rule
from xlcoord.core.rounding import lowest_at_or_above, round_up, tidy
from xlcoord.core.text import Text
from xlcoord.differential.case import KEPT, REQUIRED, Case, Dials, Relay, Trial, chosen_variant, voltage_trial
from xlcoord.differential.checks import CURRENT_ELEMENT, IN_RANGE, own_varistor
from xlcoord.differential.facts import HighSetSteps, PvdModel
from xlcoord.differential.k_factor import KFactor
from xlcoord.differential.sensitivity import RELAY_CURRENT, read_current, record_excitation, record_minimum, sensitivity

# 87L is continuously adjustable, so a standard setting this far above the need only wastes sensitivity.
_WASTEFUL = 1.25
_HIGH_SET = Text("differential.least_87h_setting")
_HIGH_SET_REACHES = Rule("high-set-out-of-range")
_ANY_K = Rule("k-assumed", "warning")
_formula = cache(str.format)  # of a model's constants, which are slow to write out for every zone


class Pvd(Relay):
    range_v: tuple[float, float]

    def __init__(self, case: Case, facts: PvdModel) -> None:
        self.facts, self.variant = facts, chosen_variant(case, facts.variants, facts.default_variant)
        self.settings_v = self.variant.settings_v or facts.settings_v
        self.range_v = self.settings_v[0], self.settings_v[-1]
        self.k_factor = KFactor(case, facts)
        self.k1_v: float | None = None  # the requirement at K = 1, where K is assumed
        super().__init__(case, facts.safety_factor)
        case.values |= {"proposed_a": None}

    def record_requirement(self) -> float:
        case, factor = self.case, self.safety_factor
        k, is_assumed = self.k_factor.record()
        case.values["k_factor"], loop_v = k, case.loop.voltage_v
        required_v = case.work.step(
            REQUIRED, "V_req", _formula("{:g} * K * V_loop", factor), tidy(factor * k * loop_v), "V"
        )
        if is_assumed:
            label = Text("differential.least_stable_setting_k")
            self.k1_v = case.work.step(label, "V_K1", f"{factor:g} * V_loop", tidy(factor * loop_v), "V")
            case.values["required_k1_v"] = self.k1_v
        return required_v

    def loop_limit_v(self, setting_v: float) -> float:
        return self.k_factor.loop_limit_v(setting_v)

    def proposals(self, existing: Dials | None) -> Iterator[Trial]:
        return (self._trial(voltage_v, rule) for voltage_v, rule in self._voltages(existing))

    def last_resorts(self) -> Iterator[Trial]:
        for step_v in (10.0, 1.0):
            if self.range_v[0] <= (voltage_v := round_up(self.required_v, step_v)) <= self.range_v[1]:
                yield self._trial(voltage_v, REQUIRED)

    def _trial(self, voltage_v: float, rule: Text) -> Trial:
        trial = voltage_trial(self, voltage_v, rule)
        if least_a := self._record_high_set(trial):
            existing_a, highest_a = self.case.zone.existing_a, self.variant.high_set_a[1]
            current_a = existing_a if existing_a and least_a <= existing_a <= highest_a else least_a
            trial.values["proposed_a"] = current_a if current_a <= highest_a else None
            trial.dials = Dials(voltage_v, current_a)
        return trial

    def _voltages(self, existing: Dials | None) -> Iterator[tuple[float, Text]]:
        if existing and self.can_keep(existing):
            yield existing.voltage_v, KEPT
        required_v, lowest_v = self.required_v, self.range_v[0]
        if standard_v := lowest_at_or_above(required_v, self.settings_v):
            if required_v > lowest_v and standard_v > _WASTEFUL * required_v:
                yield round_up(required_v, 10), Text("differential.rounded_up_10_v", next=standard_v)
            else:
                yield standard_v, Text("differential.next_v", settings=self.settings_v)

    def own_checks(self, trial: Trial) -> Iterator[Check]:
        if self.k1_v and trial.dials.voltage_v >= self.required_v:
            message = Text("differential.v_stable_only_assumed", proposed=trial.dials.voltage_v, bound=self.k1_v)
            yield _ANY_K.at_least(trial.dials.voltage_v, self.k1_v, "V", message)
        if self.variant.has_high_set:
            yield from self._high_set_checks(trial)
        yield from self._sensitivity(trial)
        yield own_varistor(self.case)

    def _high_set_checks(self, trial: Trial) -> Iterator[Check]:
        least_a, current_a, highest_a = self._record_high_set(trial), trial.dials.current_a, self.variant.high_set_a[1]
        if least_a is None:
            yield CURRENT_ELEMENT.not_made("high_set_curve")
        elif least_a > highest_a:
            message = Text("differential.87h_needs_reaches_only", needed=least_a, high=highest_a)
            yield _HIGH_SET_REACHES.at_most(least_a, highest_a, "A", message, cure=Text("differential.cure_lower_loop"))
        elif current_a is None:
            yield CURRENT_ELEMENT.not_made("existing_a")
        else:
            message = Text("differential.87h_low", existing=current_a, volts=trial.dials.voltage_v, needed=least_a)
            yield CURRENT_ELEMENT.at_least(current_a, least_a, "A", message)
            if current_a > highest_a:
                yield IN_RANGE.failed(Text("differential.87h_recorded_but_reaches", existing=current_a, high=highest_a))

    def _record_high_set(self, trial: Trial) -> float | None:
        """The least 87H that can be set with the trial's 87L. Its working is recorded once."""
        if not self.variant.has_high_set:
            return None
        if is_first := "required_high_set_a" not in trial.values:
            trial.values["required_high_set_a"] = self._required_high_set_a(trial)
        if not isinstance(required_a := trial.values["required_high_set_a"], float):
            return None
        lowest_a = self.variant.high_set_a[0]
        least_a = max(round_up(required_a, 1), lowest_a)
        if is_first and trial.work.is_kept:
            label = Text("differential.87h_rounded_up_within")
            trial.work.step(label, f"I_H{trial.tag}", f"max(ceil(I_H), {lowest_a:g})", least_a, "A")
        return least_a

    def _required_high_set_a(self, trial: Trial) -> float | None:
        work, facts, curve = trial.work, self.facts.high_set, self.case.curves.get("high_set_curve")
        symbol, voltage_v = trial.voltage
        if curve or not isinstance(facts, HighSetSteps):
            label, voltage_v = Text("differential.voltage_87h_curve"), max(voltage_v, 2 * self.case.loop.voltage_v)
            work.step(label, "V_H", f"max({symbol}, 2 * V_loop)", voltage_v, "V")
        if curve:
            return read_current(curve, ("V_H", voltage_v), _HIGH_SET, "I_H", work)
        limit_v = facts.steps[-1][0] if isinstance(facts, HighSetSteps) else facts.valid_to_v
        if voltage_v > limit_v:
            work.warn("curve-missing", Text("differential.87h_not_checked_must", volts=voltage_v, limit=limit_v))
            return None
        if isinstance(facts, HighSetSteps):
            work.assume(Text("differential.87h_value_assumed_settings", model=self.case.model))
            per_stack_a = next(amperes for volts, amperes in facts.steps if voltage_v <= volts)
            return work.given(_HIGH_SET, "I_H", per_stack_a * self.variant.stacks, "A")
        formula = _formula("exp((V_H - {}) / {})", facts.offset_v, facts.slope_v)
        return work.step(_HIGH_SET, "I_H", formula, math.exp((voltage_v - facts.offset_v) / facts.slope_v), "A")

    def _sensitivity(self, trial: Trial) -> Iterator[Check]:
        (symbol, setting_v), relay_ohm, stacks = trial.voltage, self.facts.relay_ohm, self.variant.stacks
        relay_a = trial.work.step(
            RELAY_CURRENT, "I_r", _formula("{} / {:g}", symbol, relay_ohm), setting_v / relay_ohm, "A"
        )
        stack_a = self._stack_current_a(trial)
        excitation_a = record_excitation(self.case, trial, trial.voltage)
        shunt_a = relay_a + stacks * (stack_a or 0.0)
        terms = "I_r + I_v" if stacks == 1 else f"I_r + {stacks} * I_v"
        record_minimum(self.case, trial, None if stack_a is None else excitation_a, terms, shunt_a)
        trial.values |= {"relay_a": relay_a, "varistor_a": stack_a and stacks * stack_a}
        return sensitivity(self.case, trial, self.case.loop.turns * shunt_a)

    def _stack_current_a(self, trial: Trial) -> float | None:
        label, facts = Text("differential.current_one_varistor_stack"), self.facts.varistor
        if curve := self.case.curves.get("varistor_curve"):
            return read_current(curve, trial.voltage, label, "I_v", trial.work)
        if facts.assumed:
            trial.work.assume(Text("differential.varistor_assumed_pvd11", model=self.case.model))
        symbol, setting_v = trial.voltage
        formula = _formula("({} / {})**(1 / {})", symbol, facts.volts, facts.exponent)
        return trial.work.step(label, "I_v", formula, math.pow(setting_v / facts.volts, 1 / facts.exponent), "A")
