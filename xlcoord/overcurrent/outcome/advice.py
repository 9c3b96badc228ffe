"""What is said beside the checks: what the results rest on, why nothing is selective, and where a recloser helps."""

from collections.abc import Iterator, Sequence

from xlcoord.core.checks import Check, Severity
from xlcoord.core.results import Finding, Value
from xlcoord.core.text import Text
from xlcoord.curves.links import continuous_rating
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.proposing.choices import pickup_ceiling
from xlcoord.overcurrent.proposing.dials import demands
from xlcoord.overcurrent.proposing.pickup import recloser_pickups
from xlcoord.overcurrent.records import Fuse
from xlcoord.overcurrent.relays import Unit

_SAME_FAULT, _NEARLY_ALL = 1.1, 0.98


def note_gaps_in_data(node: Node) -> None:
    assert node.proposal
    work, record, duty = node.work, node.record, node.duty
    for protection in dict.fromkeys((node.settings.get("existing", node.proposal), node.proposal)):
        used = [protection.clearing, protection.waiting if node.links or duty.rides else None]
        used += [protection.fastest] if node.unit else []
        for caveat in (each for curve in used if curve for each in curve.caveats(record.fault_max_a)):
            work.find(*caveat[:3])
    if node.proposal.fastest is None and duty.rides:
        work.warn("curve-missing", Text("overcurrent.inrush_needs_melting_curve"))
    rating = continuous_rating(record.link) if isinstance(record, Fuse) else None
    if rating and not rating.confirmed and (record.load_a or duty.load_a or duty.rated_a):
        work.note("unconfirmed", Text("overcurrent.continuous_rating_unconfirmed", rating=rating.value))
    if record.direction and not node.is_swept:
        work.assume(Text("overcurrent.direction_not_used"))
    if node.backups and (whole := sum(link.share for link in node.backups)) < _NEARLY_ALL:
        work.assume(Text("overcurrent.rest_from_elsewhere", share=whole))
    for link in node.links:
        note_link(link)


def note_link(link: Link) -> None:
    down, up, work, interval = link.down, link.up, link.up.work, link.interval
    for below in down.settings.values():
        for caveat in (below if down.unit or up.is_recloser else below.clearing).caveats(link.high_a):
            work.find(*caveat[:3])
    if down.is_unset:
        work.find("rests-on-held", "warning", Text("overcurrent.rests_on_held", name=down.name), ("proposed",))
    if not interval.confirmed:
        words = (
            Text("overcurrent.interval_unconfirmed")
            if interval.basis == "pair"
            else Text("overcurrent.multiplier_unconfirmed")
        )
        work.note("unconfirmed", words(name=down.name, margin=interval.margin_s, multiplier=1 + interval.factor))
    own_a = up.most_a
    if own_a and link.high_a * link.cases[0].ratio > _SAME_FAULT * own_a and down.element == up.element:
        severity: Severity = "warning" if up.duty.withstands else "note"  # damage is checked only up to its own
        work.find("fault-order", severity, Text("overcurrent.fault_below_is_larger", name=down.name))
    if down.unit and down.is_recloser and (up.unit is None or up.unit.reset_s):
        if not any(down.unit.shots):
            work.warn("sequence-missing", Text("overcurrent.sequence_missing", name=down.name))
        elif up.unit and up.unit.reset_s and not up.unit.record.reset_s:
            work.assume(Text("overcurrent.disc_reset_assumed", time=float(up.unit.reset_s)))


def explain_unselective(node: Node, blocking: Sequence[Check], criteria: OvercurrentCriteria) -> Iterator[Finding]:
    """Name each pair that no dial serves, and the limit that stops it."""
    assert node.unit and node.proposal and node.proposal.relay
    curve = node.proposal.relay
    names = {check.subject for check in blocking if check.rule.code in ("margin", "disc-travel")}
    for demand in demands(node, curve, criteria) if names else ():
        if demand.link.down.name in names and not demand.is_met(curve.dial):
            ceiling_a, reason = pickup_ceiling(node.unit, curve.pickup_a, criteria)
            limit = {
                "instantaneous": Text("overcurrent.stage_too_hasty"),
                "pickup": Text("overcurrent.pickup_too_low"),
                None: Text("overcurrent.dial_too_short"),
            }[demand.obstacle](dial=demand.dial, most=float(node.unit.dials.most), ceiling=ceiling_a, reason=reason)
            message = Text("overcurrent.no_selective_setting", name=demand.link.down.name, limit=limit)
            yield Finding("no-selective-setting", "fail", message, ("proposed",))


def suggest_recloser(node: Node, unit: Unit, criteria: OvercurrentCriteria) -> dict[str, Value]:
    record, work = unit.record, node.work
    if node.is_recloser or not record.fault_min_a:
        return {}
    if node.proposal and record.fault_min_a >= criteria.sensitivity_factor * node.proposal.clearing.pickup_a:
        return {}  # the sweep found a weaker fault than this minimum, by which no recloser could be sized
    if not (record.recloser_kva and record.kv):
        pickup_a = record.fault_min_a / criteria.sensitivity_factor
        work.note("recloser-needed", Text("overcurrent.recloser_would_see_it", pickup=pickup_a))
        return {}
    pickups = recloser_pickups(record, criteria, work)
    is_tight = pickups["phase"] < criteria.load_margin * pickups["demand"]
    caveat = Text("overcurrent.recloser_near_demand") if is_tight else ""
    work.note("recloser-needed", Text("overcurrent.fit_recloser", kva=record.recloser_kva, caveat=caveat, **pickups))
    return {"recloser_phase_a": pickups["phase"], "recloser_ground_a": pickups["ground"]}
