"""Which setting sheets depend on each other, and an order in which no step loses a margin."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from typing import Protocol

from xlcoord.core.results import Finding
from xlcoord.core.text import Text, first_few
from xlcoord.core.verdicts import worsened
from xlcoord.core.working import Working
from xlcoord.overcurrent.checks.pairs import is_lost, pair_checks
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.proposing.dials import is_only_slowed

_MOST_NAMED = 12


class Sheet(Protocol):
    """Of any device that is changed."""

    @property
    def name(self) -> str: ...

    @property
    def substation(self) -> str: ...

    @property
    def work(self) -> Working: ...


def say_order(
    nodes: list[Node], criteria: OvercurrentCriteria, before: Iterable[tuple[Sheet, Sheet]]
) -> dict[Sheet, int]:
    """Tell each device that depends on another's sheet. Returns their steps: apply every 1, then every 2, and so on."""
    earlier: dict[Sheet, dict[Sheet, None]] = defaultdict(dict)
    edges = list(before)
    for each in nodes:
        edges += (edge for link in each.links if each.changes and link.down.changes for edge in _order(link, criteria))
    for first, then in edges:
        earlier[then][first] = None
    steps, visits = _steps(earlier)
    later: dict[Sheet, list[Sheet]] = defaultdict(list)
    for then, firsts in earlier.items():
        for first in firsts:
            later[first].append(then)
    for node, step in steps.items():
        visit = visits.get(node, [])
        parts = [
            words(names=first_few([_name(each, node) for each in others], _MOST_NAMED))
            for words, others in (
                (Text("overcurrent.apply_after"), [each for each in earlier.get(node, ()) if each not in visit]),
                (Text("overcurrent.apply_together"), [each for each in visit if each is not node]),
                (Text("overcurrent.apply_before"), [each for each in later[node] if each not in visit]),
            )
            if others
        ]
        message = Text("overcurrent.apply_order", step=step, parts=parts)
        node.work.findings.append(Finding("apply-order", "note", message, ("proposed",)))
    return steps


def _name(other: Sheet, node: Sheet) -> str:
    return other.name if other.substation == node.substation else f"{other.substation}/{other.name}"


def _order(link: Link, criteria: OvercurrentCriteria) -> list[tuple[Node, Node]]:
    """A sheet may go first if, alone, it leaves the pair sound; failing that, no worse than it is."""
    down, up = link.down, link.up
    old_down, old_up = down.settings.get("existing"), up.settings.get("existing")
    new_down, new_up = down.settings["proposed"], up.settings["proposed"]
    up_first, down_first = (up, down), (down, up)
    if old_down is None:  # the backup waits before the device is put in service
        return [up_first] if old_up is None or is_lost(link, new_down, old_up, criteria) else []
    up_must_wait = not is_only_slowed(old_down, new_down) and is_lost(link, old_down, new_up, criteria)
    if old_up is None:
        return [down_first if up_must_wait else up_first]
    down_must_wait = is_lost(link, new_down, old_up, criteria)
    if not (up_must_wait and down_must_wait):
        return [up_first] if down_must_wait else [down_first] if up_must_wait else []
    in_service = pair_checks(link, old_down, old_up, criteria)
    if not worsened(in_service, pair_checks(link, old_down, new_up, criteria)):
        return [up_first]
    return (
        [up_first, down_first] if worsened(in_service, pair_checks(link, new_down, old_up, criteria)) else [down_first]
    )


def _steps(earlier: dict[Sheet, dict[Sheet, None]]) -> tuple[dict[Sheet, int], dict[Sheet, list[Sheet]]]:
    """Sheets that must each precede the other make one visit, and share a step."""
    visits: dict[Sheet, list[Sheet]] = {}

    def leader(node: Sheet) -> Sheet:
        return visits[node][0] if node in visits else node

    while True:
        graph: dict[Sheet, list[Sheet]] = defaultdict(list)
        for then, firsts in earlier.items():
            graph[leader(then)] += [leader(first) for first in firsts if leader(first) is not leader(then)]
        try:
            order = list(TopologicalSorter(graph).static_order())
            break
        except CycleError as error:
            visit = [each for node in error.args[1][1:] for each in visits.get(node, [node])]
            visits |= dict.fromkeys(visit, visit)
    steps: dict[Sheet, int] = {}
    for node in order:
        step = 1 + max((steps[first] for first in graph.get(node, ())), default=0)
        steps |= dict.fromkeys(visits.get(node, [node]), step)
    return steps, visits
