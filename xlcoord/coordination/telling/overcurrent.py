"""Hand what the sweep found to the overcurrent family, which makes each device's result."""

from collections.abc import Mapping

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.setting.overcurrent import OvercurrentGuard
from xlcoord.coordination.setting.proposer import Proposal
from xlcoord.coordination.sweep.guards import Guard
from xlcoord.coordination.sweep.worst import Worst
from xlcoord.coordination.telling.device import Told
from xlcoord.coordination.telling.words import fault_words, seen_by
from xlcoord.core.results import Device
from xlcoord.core.text import Text
from xlcoord.overcurrent.characteristic import RelayCurve
from xlcoord.overcurrent.checks.rules import UNDER_BACKUP
from xlcoord.overcurrent.links import make_link
from xlcoord.overcurrent.node import Case, Gap, Link, Node


def prepare(
    told: Mapping[OvercurrentGuard, Told], proposals: Mapping[Listed, Proposal], criteria: Criteria
) -> list[Link]:
    """Returns a link for each pair that can share a time-current plot."""
    links = []
    for guard, each in told.items():
        node, proposal = guard.node, proposals[guard]
        node.makes_room_for = [other.title(guard) for other in proposal.makes_room_for]
        node.swept_dial = next((_required_dial(worst) for worst in proposal.worst if worst.topic == "dial"), None)
        if "fault_max_a" in guard.row.values:
            node.work.assume(Text("sweep.typed_fault_not_swept"))
        links += _links(guard, each, criteria)
        for worst, pair in each.pairs:
            primary = worst.other and worst.other.guard
            if pair.settings == "existing" and not pair.ok and isinstance(primary, OvercurrentGuard):
                message = Text("overcurrent.backup_does_not_wait", name=(name := guard.title(primary)))
                told[primary].checks["existing"].append(UNDER_BACKUP.failed(message, name))
    return links


def _links(guard: OvercurrentGuard, told: Told, criteria: Criteria) -> list[Link]:
    """To the devices next to it, to the one that it has least time over, and to any that it does not wait for."""
    found: dict[Guard, Link] = {}
    tightest = min(told.pairs, key=lambda each: each[0].spare)[0].other if told.pairs else None
    for worst, pair in told.pairs:
        primary = worst.other and worst.other.guard
        if not (isinstance(primary, OvercurrentGuard) and worst.other and pair.fault and pair.at_current_a > 0):
            continue
        down, curve = primary.node, primary.node.settings[pair.settings].clearing
        for caveat in curve.caveats(pair.at_current_a):
            guard.node.work.find(*caveat[:3])
        if primary not in found:
            ratio = down.kv / guard.node.kv if down.kv and guard.node.kv else 1.0
            found[primary] = make_link(down, guard.node, criteria, (Case("", 1.0, ratio),), (None, pair.at_current_a))
        case = Case("", 1.0, pair.fault.upstream.current_a / pair.at_current_a)
        found[primary].swept[pair.settings] = Gap(
            worst.spare, pair.at_current_a, case, worst.other.time_s, worst.own.time_s, curve
        )
    return [
        link
        for primary, link in found.items()
        if primary.bus in (guard.bus, *guard.terminals)
        or (tightest and primary is tightest.guard)
        or not all(gap.ok for gap in link.swept.values())
    ]


def _required_dial(worst: Worst) -> tuple[float, Text] | None:
    curve, fault = worst.own.stage and worst.own.stage.curve, worst.fault
    if not (isinstance(curve, RelayCurve) and fault):
        return None
    current_a = seen_by(worst.own, fault.watch, fault.read()).current_a
    travelled = (curve.dial + curve.shape.k) * worst.value - curve.shape.k
    dial = travelled if fault.start_s else curve.dial_for(worst.value * curve.timed_s(current_a), current_a)
    return dial, Text("sweep.dial_required", fault=fault_words(fault))


def amend(device: Device, node: Node, told: Told) -> None:
    for key, margin in told.values.items():
        typed = device.number(key)
        is_least = isinstance(margin, float) and (typed is None or margin < typed)
        device.values[key] = margin if is_least else device.values.get(key)
    device.findings += told.findings
    device.steps += told.work.steps
