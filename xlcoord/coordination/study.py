"""Review the overcurrent and distance devices of a study: by the fault sweep where they stand on a network with
sources, and otherwise as typed trees or by the distance rules."""

from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.crossings import find_crossings
from xlcoord.coordination.placing import place_devices
from xlcoord.core.ledger import Ledger
from xlcoord.core.memo import Memo
from xlcoord.core.results import OUT_OF_DATE, Clearance, Device, Finding, Pair, Trip
from xlcoord.core.rows import Row
from xlcoord.core.text import Text
from xlcoord.core.waivers import Waivers
from xlcoord.curves.library import CurveLibrary
from xlcoord.distance.setup import Setup
from xlcoord.distance.study import set_up_relays
from xlcoord.network.model import Element
from xlcoord.network.points import Points
from xlcoord.network.scenarios import Scenarios
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.proposing.plan import propose
from xlcoord.overcurrent.recall import recall
from xlcoord.overcurrent.study import Trees, conclude, set_up_trees
from xlcoord.overcurrent.tree import connected


class Effort(NamedTuple):
    sweeps: bool = True  # else the verdicts that need the sweep are out of date
    progress: Callable[[int, int], None] | None = None
    earlier: Iterable[Node] = ()  # whose answers need not be worked out again
    unshown: Container[Row] = ()  # overcurrent devices whose working nobody will read
    memo: Memo | None = None  # of earlier reviews' distance relays


class Coordination(NamedTuple):
    ledger: Ledger
    devices: dict[Row, Device]
    nodes: list[Node]
    links: list[Link]  # the pairs of overcurrent devices that the sweep found
    pairs: list[Pair]
    trips: list[Trip]
    setups: list[Setup]
    placed: dict[Row, tuple[Element, int]]
    points: Points
    clearances: dict[Row, list[Clearance]]
    is_out_of_date: bool


def review_relays(
    read: Ledger,
    supplied: Ledger,
    criteria: Criteria,
    curves: CurveLibrary,
    scenarios: Scenarios,
    points: Points,
    waivers: Waivers,
    effort: Effort,
) -> Coordination:
    placing = place_devices(supplied, scenarios)
    beside = find_crossings(read.study, scenarios.base.network)
    trees = set_up_trees(placing.ledger, criteria, curves, beside, waivers, placing.swept, effort.unshown)
    recall(trees.nodes, effort.earlier)
    memo = effort.memo or Memo()
    relays = set_up_relays(read, criteria, scenarios, placing.lines, memo, effort.sweeps)
    swept = [
        *(node.row for node in trees.nodes if node.is_swept),
        *(row for row, each in relays.setups.items() if each.scenario),
    ]
    stale = set() if effort.sweeps else _depending_on([*swept, *relays.setups], trees.nodes)
    trees = Trees(trees.ledger, [node for node in trees.nodes if node.row not in stale])
    setups = {row: each for row, each in relays.setups.items() if row not in stale}
    if setups or (swept and not stale):
        from xlcoord.coordination.joint import Joint  # only such studies need load the sweep

        joint = Joint(placing, scenarios, criteria, waivers, trees, relays._replace(setups=setups), memo)
        overcurrent, links, pairs = joint.review(effort.progress)
        points, setups, clearances = joint.with_sequences(points), joint.setups, joint.clearances
    else:
        propose(trees.nodes, criteria)
        overcurrent, links, pairs, clearances = conclude(trees, criteria), [], [], {}
    distance = relays.devices | {row: each.device for row, each in setups.items()}
    devices = overcurrent.devices | {row: relays.ledger.close(row, each) for row, each in distance.items()}
    for row in stale:
        devices[row].values = {"action": None}
    played = [each for each in points.results.values() if each.values and stale]  # who trips comes from the sweep
    for result in (*(devices[row] for row in stale), *played):
        result.findings.insert(0, Finding(OUT_OF_DATE, "warning", Text("sweep.out_of_date"), holds=True))
    ledger = placing.ledger.joined(overcurrent.ledger, relays.ledger)
    pairs = [*overcurrent.pairs, *pairs]
    return Coordination(
        ledger,
        devices,
        trees.nodes,
        links,
        pairs,
        overcurrent.trips,
        [*setups.values()],
        placing.ends,
        points,
        clearances,
        bool(stale),
    )


def _depending_on(swept: Iterable[Row], nodes: list[Node]) -> set[Row]:
    """The swept rows, and the trees typed under and over them."""
    groups = connected(
        nodes, lambda node: [each for link in (*node.links, *node.backups) for each in (link.down, link.up)]
    )
    return {*swept, *(node.row for group in groups if any(each.is_swept for each in group) for node in group)}
