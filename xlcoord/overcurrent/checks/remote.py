"""A backup against the devices two or more steps below it.

Margins between neighbours cover these pairs only over the currents at which each neighbour is graded. Further out the
faults are weaker, and there a backup's curve may cross under them all.
"""

from collections.abc import Iterator

from xlcoord.core.checks import Check
from xlcoord.core.text import Text
from xlcoord.overcurrent.characteristic import Protection
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.checks.pairs import short_margin
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.grading import least_margin
from xlcoord.overcurrent.links import make_link
from xlcoord.overcurrent.node import Case, Node

_MOST_STEPS = 4


def remote_checks(node: Node, protection: Protection, which: str, criteria: OvercurrentCriteria) -> Iterator[Check]:
    if (curve := protection.waiting) is None:
        return
    # Each with the backup's amperes for one of its own, and the backup's amperes from which it is already graded.
    pending = [
        (link.down, link.cases[0].ratio, link.low_a * link.cases[0].ratio, 2) for link in node.links if link.low_a
    ]
    seen = set()
    while pending:
        middle, ratio, graded_from_a, steps = pending.pop()
        for link in middle.links if graded_from_a > curve.pickup_a and steps <= _MOST_STEPS else ():
            far, case = link.down, Case("", 1.0, ratio * link.cases[0].ratio)
            high_a = min(link.high_a, graded_from_a / case.ratio)
            if far in seen or far.element != node.element or (down := far.settings.get(which)) is None:
                continue
            seen.add(far)
            pending.append((far, case.ratio, graded_from_a, steps + 1))
            if (link.low_a or 0.0) < high_a:
                remote = make_link(far, node, criteria, (case,), (link.low_a, high_a))
                if not (gap := least_margin(remote, down, curve)).ok:
                    message = Text("overcurrent.remote_margin_short", name=far.name, short=short_margin(remote, gap))
                    yield rules.REMOTE_MARGIN.failed(message, far.name)
