"""All that the sweep has to say of one device."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.setting.proposer import Proposal
from xlcoord.coordination.sweep.guards import Guard
from xlcoord.coordination.sweep.worst import Worst
from xlcoord.coordination.telling import surroundings
from xlcoord.coordination.telling.checks import SWEEP, Teller
from xlcoord.coordination.telling.pairs import both_words, worst_fault
from xlcoord.core.checks import Check, Which
from xlcoord.core.results import Finding, Pair, Value
from xlcoord.core.text import Text, literal
from xlcoord.core.verdicts import SETTINGS_LABELS
from xlcoord.core.working import Working
from xlcoord.distance.line import Lines
from xlcoord.overcurrent.checks.rules import CHANGED_UNDER_BACKUP


@dataclass
class Told:
    checks: dict[Which, list[Check]] = field(default_factory=dict)
    pairs: list[tuple[Worst, Pair]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    values: dict[str, Value] = field(default_factory=dict)
    work: Working = field(default_factory=Working)


@dataclass
class Context:
    criteria: Criteria
    lines: Lines
    at: Mapping[int, Sequence[Guard]] | None  # the devices at each end; None where there is no sweep
    keeps_working: bool


def tell(guard: Listed, in_service: Sequence[Worst], proposal: Proposal, context: Context) -> Told:
    told, lines, has_ground = Told(), context.lines, context.criteria.ground_faults
    sets: dict[Which, Sequence[Worst]] = {"existing": in_service} if guard.existing else {}
    covers: dict[Text, list[Which]] = {}
    sets["proposed"] = _in_loop(proposal) if proposal.loop else proposal.worst
    for which, found in sets.items():
        teller = Teller(guard, which, found, context.criteria, told.work if context.keeps_working else None)
        checks = told.checks[which] = teller.checks()
        told.pairs += teller.pairs
        margins = [(worst.spare, pair.margin_s) for worst, pair in teller.pairs]
        told.values[f"{which}_margin_s"] = margins[0][1] if margins else None
        if context.at is None:
            checks.append(
                SWEEP.not_made(why=Text("sweep.not_live") if lines.network.has_sources else Text("sweep.no_sources"))
            )
            continue
        checks += surroundings.unchecked(guard, found, lines, has_ground)
        is_known = which == "proposed" or (guard.existing and guard.existing.stages)
        if is_known and (cover := surroundings.backup_cover(guard, found, lines)):
            told.values["backup_percent"] = cover[0]
            covers.setdefault(cover[1], []).append(which)
    for words, settings in covers.items():
        message = literal("{label}: {words}", label=SETTINGS_LABELS[tuple(settings)], words=words)
        told.findings.append(Finding("backup-reach", "note", message, tuple(settings)))
    if context.at is not None:
        told.findings += surroundings.hints(guard, lines, context.at, has_ground)
    told.checks["proposed"] += _harms(guard, proposal)
    told.findings += _unselective(guard, proposal, told.checks["proposed"])
    return told


def _in_loop(proposal: Proposal) -> list[Worst]:
    """Its time is only the lowest, so only the margins within the loop say anything."""
    return [each for each in proposal.worst if each.other is None or each.other.guard in proposal.loop]


def _harms(guard: Listed, proposal: Proposal) -> Iterator[Check]:
    for worst in proposal.harms:
        name = worst.own.guard.title(guard)
        failure = both_words(worst, worst_fault(worst)) if worst.fault else Text("sweep.it_would_trip_first")
        message = Text("overcurrent.backup_would_fail", name=name, failure=failure)
        yield CHANGED_UNDER_BACKUP.failed(message, name, Text("overcurrent.cure_backup", name=name))


def _unselective(guard: Listed, proposal: Proposal, checks: list[Check]) -> Iterator[Finding]:
    """A loop is a failed check of each of its devices, even of one that happens to have been raised last."""
    if loop := proposal.loop:
        is_open = any(each.sense != "distance" and not each.direction for each in loop)
        cure = Text("sweep.cure_loop_directional") if is_open else Text("sweep.cure_loop")
        message = Text("sweep.loop", names=" → ".join(each.title(guard) for each in (*loop, loop[0])), cure=cure)
        checks[:] = [each._replace(cure=None) for each in checks]
        checks.append(SWEEP._replace(code="no-selective-setting").failed(message, cure=cure))
    elif proposal.is_held:
        for worst in [each for each in proposal.worst if each.topic == "margin" and each.fails][:1]:
            assert worst.other
            why = Text("sweep.no_time_serves") if worst.other.time_s < math.inf else Text("sweep.picks_up_first")
            message = why(name=worst.other.guard.title(guard))
            if guard.code("margin") not in guard.accepted and not guard.is_barred:
                yield Finding("no-selective-setting", "fail", message, ("proposed",))
