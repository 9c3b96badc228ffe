"""Join what the sweep found to a distance relay's own checks, and make its result."""

from collections.abc import Sequence

from xlcoord.coordination.setting.distance import DistanceChoice, DistanceGuard
from xlcoord.coordination.setting.proposer import Proposal
from xlcoord.coordination.telling.device import Told
from xlcoord.core.checks import Check
from xlcoord.core.results import Finding
from xlcoord.core.text import Text
from xlcoord.distance.outcome import finish
from xlcoord.distance.setup import Setup


def finished(guard: DistanceGuard, proposal: Proposal, told: Told, step: int | None, order: Sequence[Finding]) -> Setup:
    """A copy of its setup, with the result. `step` and `order` say when its sheet is to be applied."""
    setup, choice, criteria = guard.setup.continued(), proposal.choice, guard.criteria
    assert isinstance(choice, DistanceChoice)
    setup.work.findings += order
    setup.proposal, setup.pairs = choice.setting, [pair for _, pair in told.pairs]
    own = {"existing": guard.existing.checks() if guard.existing else [], "proposed": choice.checks()}
    checks = {which: _joined(own[which], swept) for which, swept in told.checks.items()}
    room_for = [each.title(guard) for each in proposal.makes_room_for]
    finish(setup, checks, criteria, guard.accepted, choice.is_from_rule, room_for)
    device = setup.device
    device.values |= {key: told.values.get(key) for key in ("existing_margin_s", "proposed_margin_s", "backup_percent")}
    device.values["apply_step"] = step
    device.steps += told.work.steps
    device.findings += told.findings
    zone2_s = choice.setting.zones[1].time_s
    if choice.is_from_rule and setup.scenario and zone2_s > setup.rule.setting.zones[1].time_s:
        message = Text("sweep.zone_2_waits", time=zone2_s, usual=criteria.zone2_s)
        device.findings.append(Finding("zone-overlap", "note", message, ("proposed",)))
    return setup


def _joined(own: list[Check], swept: list[Check]) -> list[Check]:
    """A failure that the sweep names a fault for is not told again from the line's impedance, nor as a warning."""
    told = {(check.rule.code, check.subject): check.fails for check in swept if check.outcome == "failed"}
    failing = {(check.rule.code, check.subject) for check in own if check.fails}
    return [
        *(
            check
            for check in own
            if (key := (check.rule.code, check.subject)) not in told or (check.fails and not told[key])
        ),
        *(check for check in swept if check.fails or (check.rule.code, check.subject) not in failing),
    ]
