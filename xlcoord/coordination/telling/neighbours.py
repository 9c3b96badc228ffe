"""The rules that a typed pair of overcurrent devices has beside its margin, for a pair that the sweep found."""

from collections.abc import Iterator, Mapping, Sequence

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.setting.overcurrent import OvercurrentGuard
from xlcoord.coordination.sweep.worst import Topic, Worst
from xlcoord.coordination.telling.pairs import both_words, margin_s, worst_fault
from xlcoord.core.checks import Check, Which
from xlcoord.core.text import Text
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.checks.pairs import near_checks
from xlcoord.overcurrent.checks.reclosing import sequence_checks
from xlcoord.overcurrent.links import make_link
from xlcoord.overcurrent.node import Case
from xlcoord.overcurrent.outcome.advice import note_link
from xlcoord.overcurrent.outcome.evidence import record_sequence

_SAME_CURRENT = 0.01


def neighbour_checks(
    guard: OvercurrentGuard, which: Which, found: Mapping[Topic, Sequence[Worst]], criteria: Criteria
) -> Iterator[Check]:
    """Each at one fault: the worst for a reclosing sequence where there is one, else the worst for the margin."""
    node = guard.node
    up = node.settings["existing"] if which == "existing" else node.proposal
    margins = {each.other.guard: each for each in found["margin"] if each.other}
    reclosing = {each.other.guard: each for each in (*found["travel"], *found["saving"]) if each.other}
    for primary, worst in (margins | reclosing).items():
        if not (isinstance(primary, OvercurrentGuard) and up and (down := primary.node.settings.get(which))):
            continue
        fault = worst_fault(worst)
        if not (down_a := fault.downstream.current_a):
            continue
        ratio = fault.upstream.current_a / down_a
        link = make_link(primary.node, node, criteria, (Case("", 1.0, ratio),), (down_a, down_a))
        note_link(link)
        for check in sequence_checks(link, down, up, criteria):
            message = check.message
            if check.outcome == "failed":
                message = Text("sweep.at_fault", message=message, fault=fault.words)
            yield check._replace(message=message)
        if node.work.is_kept:
            record_sequence(link, which, down, up, criteria)
        if (least := margins.get(primary)) and not least.fails and up.waiting:
            is_whole = (
                primary.sense == guard.sense and abs(ratio * (node.kv or 1) / (link.down.kv or 1) - 1) < _SAME_CURRENT
            )
            checks = near_checks(link, margin_s(least), down.clearing, up.waiting, criteria)
            is_next = is_whole and primary.bus in (guard.bus, *guard.terminals)
            yield from (each for each in checks if is_next or each.rule != rules.PICKUP_ORDER)
    for worst in found["flat"]:
        assert worst.other
        if not ((least := margins.get(worst.other.guard)) and least.fails):
            name = worst.other.guard.title(guard)
            short = both_words(worst, worst_fault(worst))
            yield rules.ESTIMATED.failed(Text("overcurrent.short_if_flat", name=name, short=short), name)
