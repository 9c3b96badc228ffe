"""The result of one device: the same checks for its settings in service and its proposal, and what follows."""

from collections.abc import Mapping, Sequence

from xlcoord.core.checks import Check, Which
from xlcoord.core.results import Device, Finding, Pair, Value
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text
from xlcoord.core.verdicts import blockers, hold, judge, say_why_changed
from xlcoord.overcurrent.characteristic import NEVER_S, Protection
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.checks.own import own_checks
from xlcoord.overcurrent.checks.pairs import checks_over, checks_under, is_lost, lost_under, seen_from_below
from xlcoord.overcurrent.checks.remote import remote_checks
from xlcoord.overcurrent.checks.untyped import untyped_checks
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.explain import record_gap, record_time
from xlcoord.overcurrent.grading import least_margin
from xlcoord.overcurrent.node import Gap, Link, Node
from xlcoord.overcurrent.outcome.advice import explain_unselective, note_gaps_in_data, suggest_recloser
from xlcoord.overcurrent.outcome.evidence import record_duty, record_sequence
from xlcoord.overcurrent.outcome.setting import relay_values
from xlcoord.overcurrent.proposing.dials import is_only_slowed
from xlcoord.overcurrent.records import Fuse


def finish(
    node: Node,
    criteria: OvercurrentCriteria,
    extra: Mapping[Which, Sequence[Check]],
    step: int | None,
    pairs: list[Pair],
) -> Device:
    """Adds its margins to `pairs`."""
    record, proposal, existing = node.record, node.proposal, node.settings.get("existing")
    assert proposal
    sets: dict[Which, Protection] = {"existing": existing, "proposed": proposal} if existing else {"proposed": proposal}
    values: dict[str, Value] = {"pickup_a": proposal.clearing.pickup_a}
    values["action"] = "keep" if proposal == existing else "change"
    if node.unit and proposal.relay:
        values |= relay_values(node, node.unit, proposal.relay, criteria) | {"apply_step": step}
    for key, symbol, fault_a in (("time_s", "max", record.fault_max_a), ("time_at_min_s", "min", record.fault_min_a)):
        time_s = proposal.clearing.time_s(fault_a or 0.0)
        values[key] = time_s if time_s < NEVER_S else None
        if fault_a and time_s < NEVER_S and node.work.is_kept:
            with node.work.part(Text("overcurrent.operating_times")):
                record_time(node.work, node, proposal.clearing, f"I_{symbol}", fault_a, symbol)
    for which, protection in sets.items():
        values[f"{which}_margin_s"] = _margins(node, which, protection, criteria, pairs)
        if node.work.is_kept and (which == "proposed" or protection != proposal):
            record_duty(node, which, protection, criteria)
    checks = {which: _checks(node, which, each, criteria, extra.get(which, ())) for which, each in sets.items()}
    model = (
        (record.link or record.clear_curve) if isinstance(record, Fuse) else node.unit.model.name if node.unit else ""
    )
    device = Device(node.substation, node.name, model, node.element, values, [], node.work.steps)
    judge(device, checks.get("existing"), checks["proposed"])
    note_gaps_in_data(node)
    if node.unit and any(check.fails and check.rule == rules.INSENSITIVE for check in checks["proposed"]):
        values |= suggest_recloser(node, node.unit, criteria)
    if node.is_free:
        _say_what_becomes_of_it(device, node, criteria)
    device.findings += node.work.findings
    return device


def _margins(
    node: Node, which: Which, protection: Protection, criteria: OvercurrentCriteria, pairs: list[Pair]
) -> float | None:
    """The least of them, each worked."""
    gaps = []
    for link in node.links:
        if (down := link.down.settings.get(which)) and protection.waiting:
            gaps.append(gap := least_margin(link, down, protection.waiting))
            pairs.append(_pair(link, which, gap))
            if node.work.is_kept:
                record_gap(link, which, protection.waiting, gap)
                record_sequence(link, which, down, protection, criteria)
    return min(gaps, key=lambda gap: gap.spare_s).margin_s if gaps else None


def _pair(link: Link, which: str, gap: Gap) -> Pair:
    down, up, (margin_s, factor, *_) = link.down, link.up, link.interval
    required_s = None if gap.margin_s is None else tidy(margin_s + factor * gap.down_s)
    names = (down.substation, down.name, up.substation, up.name)
    return Pair(*names, down.element, which, gap.margin_s, required_s, float(f"{gap.current_a:.7g}"), gap.ok)


def _checks(
    node: Node, which: Which, protection: Protection, criteria: OvercurrentCriteria, extra: Sequence[Check]
) -> list[Check]:
    checks = [*own_checks(node, protection, criteria), *checks_over(node, protection, which, criteria), *extra]
    checks += [*untyped_checks(node, protection, which), *remote_checks(node, protection, which, criteria)]
    lost: list[Check] = []
    # Backups are graded against what will be in service, so they say nothing of a proposal held for another reason.
    if protection != node.settings.get("existing") and not (node.is_barred or blockers(checks, node.accepted)):
        lost += checks_under((link for link in node.backups if not link.up.is_unset), protection, criteria)
    named = {check.subject for check in lost}
    return (
        checks
        + lost
        + [each for each in seen_from_below(node, protection, which, criteria) if each.subject not in named]
    )


def _say_what_becomes_of_it(device: Device, node: Node, criteria: OvercurrentCriteria) -> None:
    in_service = device.checks.get("existing", ())
    blocking = blockers(device.checks["proposed"], node.accepted)
    if blocking or (node.is_held and not node.is_barred):
        device.findings += explain_unselective(node, blocking, criteria)
        hold(device, blocking or blockers(in_service))
    elif (existing := node.settings.get("existing")) and existing != node.proposal:
        forcing, others = blockers(in_service), _room_made_for(node, existing, criteria)
        if forcing:
            say_why_changed(device, forcing)
        if others or not (forcing or criteria.keeps_sound):
            why = Text("overcurrent.makes_room", names=others) if others else Text("overcurrent.changed_for_speed")
            device.findings.append(Finding("changed-because", "note", why, ("proposed",)))


def _room_made_for(node: Node, existing: Protection, criteria: OvercurrentCriteria) -> list[str]:
    """The neighbours that its settings in service would no longer fit."""
    below = (link for link in node.links if link.down.changes or link.down.is_unset)
    names = [link.down.name for link in below if is_lost(link, link.down.settings["proposed"], existing, criteria)]
    if not is_only_slowed(existing, node.settings["proposed"]):
        names += [
            link.up.name for link in node.backups if not link.up.is_unset and lost_under(link, existing, criteria)
        ]
    return list(dict.fromkeys([*names, *node.makes_room_for]))
