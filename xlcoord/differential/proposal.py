"""Judge the settings of a zone in service, and choose a proposal that passes the same checks."""

from collections.abc import Collection, Iterator, Sequence

from xlcoord.core.checks import Check, Rule
from xlcoord.core.results import Device, Finding
from xlcoord.core.text import Text
from xlcoord.core.verdicts import BOTH, blockers, hold, judge, say_why_changed
from xlcoord.differential.case import Dials, Relay, Trial
from xlcoord.differential.checks import IN_RANGE, common_checks
from xlcoord.differential.sel import offer_replacement

_SETTABLE = Rule("out-of-range", essential=True)


def settle(relay: Relay, zone_checks: Sequence[Check], accepted: Collection[str]) -> Device:
    case = relay.case
    existing = relay.record_in_service()
    _record_headroom(relay, existing)
    proposal = _first_safe(relay, existing, zone_checks, accepted)
    before = proposal if proposal and existing == proposal.dials else None
    if existing is None:
        case.work.find("existing-missing", "warning", Text("differential.setting_service_not_given"), ("existing",))
    elif before is None:
        before = Trial(existing, "set", case.work.fork())
        with before.work.part(Text("differential.checks_in_service")):
            _assessed(relay, before, zone_checks)
    in_service = before.checks if before else None
    is_kept = bool(proposal and before and _is_kept(before, proposal))
    if before and not is_kept:
        case.work.merge(before.work)
    case.values["action"] = "keep" if is_kept else "change" if proposal else "replace"
    if proposal:
        case.work.merge(proposal.work)
        case.values |= proposal.values
    proposed = proposal.checks if proposal else [_out_of_range(relay), *zone_checks]
    if in_service and is_kept and not blockers(proposed):
        proposed = _with_what_stays(proposed, in_service)
    device = Device(case.zone.substation, case.zone.bus, case.model, None, case.values, [], case.work.steps)
    judge(device, in_service, proposed)
    if blocking := blockers(proposed, accepted) if proposal else blockers(proposed):
        hold(device, blocking, _last_resort(relay, zone_checks))
    elif in_service and not is_kept:
        say_why_changed(device, blockers(in_service) or [each for each in in_service if each.rule == IN_RANGE])
    device.findings += dict.fromkeys([*case.work.findings, *_remarks(before, proposal)])
    return device


def _remarks(*trials: Trial | None) -> Iterator[Finding]:
    """What working the settings in service and the proposal found, marked where it is of only one of them."""
    found = [trial.work.findings if trial else [] for trial in trials]
    for which, own, other in zip(BOTH, found, reversed(found), strict=True) if any(found) else ():
        yield from (
            each if each in other or each.severity == "note" else each._replace(settings=(which,)) for each in own
        )


def _is_kept(before: Trial, proposal: Trial) -> bool:
    """The action speaks of what sets the voltage, and of a current unit beside it only where that cures a fail."""
    old, new = before.dials, proposal.dials
    is_same_voltage = old.resistor_ohm is None and old.voltage_v == new.voltage_v
    return old == new or (is_same_voltage and len(blockers(before.checks)) <= len(blockers(proposal.checks)))


def _with_what_stays(proposed: Sequence[Check], in_service: Sequence[Check]) -> list[Check]:
    """A relay that is kept gets no sheet, so a better value for its current unit mends none of its warnings."""
    if in_service is proposed:
        return list(proposed)
    staying = {check.rule: check for check in in_service if check.outcome == "failed"}
    return [*(staying.pop(check.rule, check) for check in proposed), *staying.values()]


def _assessed(relay: Relay, trial: Trial, zone_checks: Sequence[Check]) -> Trial:
    trial.checks = [*common_checks(relay, trial), *relay.own_checks(trial), *zone_checks]
    return trial


def _first_safe(
    relay: Relay, existing: Dials | None, zone_checks: Sequence[Check], accepted: Collection[str]
) -> Trial | None:
    """Failing that, the first whose failures are all accepted, else the usual step. None if none is stable."""
    tried = []
    for trial in relay.proposals(existing):
        if not blockers(_assessed(relay, trial, zone_checks).checks):
            return trial
        tried.append(trial)
    return min(tried, key=lambda trial: bool(blockers(trial.checks, accepted)), default=None)


def _last_resort(relay: Relay, zone_checks: Sequence[Check]) -> Text | None:
    trials = (_assessed(relay, trial, zone_checks) for trial in relay.last_resorts())
    volts = next((trial.dials.voltage_v for trial in trials if not blockers(trial.checks)), None)
    return Text("differential.cure_between_steps", volts=volts, required=relay.required_v) if volts else None


def _out_of_range(relay: Relay) -> Check:
    assert relay.range_v
    case, highest_v = relay.case, relay.range_v[1]
    message = Text("differential.v_needed_reaches_only", required=relay.required_v, model=case.model, high=highest_v)
    return _SETTABLE.at_most(relay.required_v, highest_v, "V", message, cure=offer_replacement(case))


def _record_headroom(relay: Relay, existing: Dials | None) -> None:
    """The fault levels at which the setting in service, and the relay's highest, stop being stable."""
    case, work = relay.case, relay.case.work
    ka_per_v = case.fault_a / 1000 / case.loop.voltage_v
    case.values["stable_up_to_ka"] = None
    case.values["relay_limit_ka"] = ka_per_v * relay.loop_limit_v(relay.range_v[1]) if relay.range_v else None
    if existing:
        label, margin = Text("differential.margin_setting_service"), 100 * (existing.voltage_v / relay.required_v - 1)
        case.values["margin_percent"] = work.step(label, "m", "100 * (V_set / V_req - 1)", margin, "%")
        label = Text("differential.loop_voltage_whose_requirement")
        limit_v = work.found(label, "V_lim", relay.loop_limit_v(existing.voltage_v), "V")
        label, formula = Text("differential.fault_level_stable_up"), "I_f / 1000 * V_lim / V_loop"
        case.values["stable_up_to_ka"] = work.step(label, "I_lim", formula, ka_per_v * limit_v, "kA")
