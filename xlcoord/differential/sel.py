"""SEL-587Z: in service, or as the replacement for a relay that has run out of range."""

from collections.abc import Iterator
from dataclasses import replace

from xlcoord.core.checks import Check
from xlcoord.core.results import Typed
from xlcoord.core.rounding import round_up, tidy
from xlcoord.core.text import Text
from xlcoord.differential.case import KEPT, REQUIRED, Case, Dials, Relay, Trial, voltage_trial
from xlcoord.differential.checks import own_varistor
from xlcoord.differential.facts import MODELS, SelModel
from xlcoord.differential.sensitivity import RELAY_CURRENT, record_excitation, record_minimum, sensitivity


class Sel(Relay):
    range_v: tuple[float, float]

    def __init__(self, case: Case, facts: SelModel) -> None:
        self.facts, self.range_v = facts, facts.range_v
        super().__init__(case, case.criteria.sel587z_factor)
        self.least_v = max(facts.range_v[0], round_up(self.required_v, facts.step_v))

    def record_requirement(self) -> float:
        factor, loop_v = Typed(self.safety_factor, "sel587z_factor"), self.case.loop.voltage_v
        return self.case.work.step(REQUIRED, "V_req", "k_s * V_loop", tidy(factor.value * loop_v), "V", k_s=factor)

    def proposals(self, existing: Dials | None) -> Iterator[Trial]:
        if existing and self.can_keep(existing):
            yield voltage_trial(self, existing.voltage_v, KEPT)
        if self.least_v <= self.range_v[1]:
            yield voltage_trial(self, self.least_v, Text("differential.rounded_up_within_range"))

    def own_checks(self, trial: Trial) -> Iterator[Check]:
        (symbol, setting_v), relay_ohm = trial.voltage, self.facts.relay_ohm
        relay_a = trial.work.step(RELAY_CURRENT, "I_r", f"{symbol} / {relay_ohm:g}", setting_v / relay_ohm, "A")
        trial.values["relay_a"] = relay_a
        record_minimum(self.case, trial, record_excitation(self.case, trial, trial.voltage), "I_r", relay_a)
        yield from sensitivity(self.case, trial, self.case.loop.turns * relay_a)
        yield own_varistor(self.case)


def offer_replacement(case: Case) -> Text:
    """Record the setting that an SEL-587Z would need, and give the cure for a relay that is out of range."""
    facts, work = MODELS["SEL587Z"], case.work
    assert isinstance(facts, SelModel)
    relay = Sel(replace(case, work=work.fork(), values={}), facts)
    formula = f"max({facts.range_v[0]:g}, ceil({relay.safety_factor:g} * V_loop))"
    setting_v = work.step(Text("differential.setting_sel_587z"), "V_new", formula, relay.least_v, "V")
    case.values["replacement_v"] = None
    if setting_v > facts.range_v[1]:
        message = Text("differential.even_sel_587z_need", needed=setting_v, high=facts.range_v[1])
        work.find("ct-limit", "fail", message, ("proposed",))
        return Text("differential.cure_lower_loop")
    trial = Trial(Dials(setting_v), "new", work)
    shortfalls = [check.message for check in relay.own_checks(trial) if check.fails and check.message]
    case.values |= {"replacement_v": setting_v, "replacement_min_operate_a": trial.values["min_operate_a"]}
    but = Text("differential.but", why=shortfalls[0]) if shortfalls else ""
    work.note("replacement", Text("differential.sel_587z_stable_v", volts=setting_v, but=but))
    if (knee_v := case.lowest_knee_v) is not None and knee_v < 2 * setting_v:
        message = Text("differential.cts_not_relay_limit", knee=knee_v, volts=setting_v)
        work.find("ct-limit", "fail" if knee_v < setting_v else "warning", message, ("proposed",))
        if knee_v < setting_v:
            return Text("differential.cure_lower_loop")
    return Text("differential.cure_lower_loop") if shortfalls else Text("differential.cure_new_relay", volts=setting_v)
