"""What a one-line shows: the study's network, or the tree of its overcurrent devices."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from xlcoord.coordination.supply import named_bus
from xlcoord.core.results import Device
from xlcoord.core.rows import BadInput, InputError, Row
from xlcoord.core.text import Text, name_key
from xlcoord.differential.zone import MODELS
from xlcoord.network.model import Element, Network
from xlcoord.overcurrent.node import Node
from xlcoord.review import Review


class Levels(NamedTuple):
    kv: float | None = None
    phase_a: float | None = None
    ground_a: float | None = None


@dataclass(eq=False)
class Bus:
    name: str
    levels: Levels = field(default_factory=Levels)
    is_star: bool = False  # where a transformer's three windings meet
    zones: list[Device] = field(default_factory=list)


@dataclass(eq=False)
class Branch:
    name: str
    table: str
    ends: list[Bus]  # one, for a source or a machine
    in_service: bool = True
    devices: dict[Bus, list[Device]] = field(default_factory=dict)  # by the end they stand at
    levels: Levels = field(default_factory=Levels)

    def beyond(self, bus: Bus) -> Bus:
        return self.ends[-1] if self.ends[0] is bus else self.ends[0]


@dataclass
class Diagram:
    buses: list[Bus]  # those to start drawing from come first
    branches: list[Branch]
    caption: Text

    @cached_property
    def at(self) -> dict[Bus, list[Branch]]:
        touching = defaultdict(list)
        for branch in self.branches:
            for end in dict.fromkeys(branch.ends):
                touching[end].append(branch)
        return touching

    @cached_property
    def guards(self) -> list[tuple[Bus, Device]]:
        ends = [
            *((bus, bus.zones) for bus in self.buses),
            *(end for each in self.branches for end in each.devices.items()),
        ]
        return [(bus, device) for bus, devices in ends for device in devices]

    def buses_of(self, devices: Iterable[Device]) -> list[Bus]:
        """Those at which they stand."""
        wanted = set(map(id, devices))
        return [bus for bus, device in self.guards if id(device) in wanted]

    def named(self, name: str) -> list[Bus]:
        """The buses of the device, bus, branch or substation of that name."""
        key = name_key(name)
        return (
            [bus for bus, device in self.guards if key in (name_key(device.name), name_key(device.title))]
            or [bus for bus in self.buses if name_key(bus.name) == key]
            or [end for branch in self.branches if name_key(branch.name) == key for end in branch.ends]
            or [bus for bus, device in self.guards if name_key(device.substation) == key]
        )

    def near(self, centre: Iterable[Bus], reach: int) -> "Diagram":
        """The part within so many branches."""
        buses, branches = dict.fromkeys(centre), dict[Branch, None]()
        for _ in range(reach):
            branches |= dict.fromkeys(branch for bus in buses for branch in self.at[bus])
            stars = [end for branch in branches for end in branch.ends if end.is_star]
            branches |= dict.fromkeys(branch for star in stars for branch in self.at[star])
            buses |= dict.fromkeys(end for branch in branches for end in branch.ends)
        return Diagram(list(buses), list(branches), self.caption)


def network_diagram(review: Review) -> Diagram | None:
    if not (network := review.network) or not network.nodes:
        return None
    buses = {index: _bus(review, network, index) for index in _drawn(network)}
    guards = defaultdict(list)
    for row, device in review.by_row.items():
        if place := _place(review, network, row):
            guards[place].append(device)
        elif row.layout.table in MODELS and (at := named_bus(row, network)) is not None and at in buses:
            buses[at].zones.append(device)
    branches, stars = [], []
    for element in network.elements:
        if element.ends and all(end in buses for end in element.ends):
            devices = {buses[end]: guards[element, end] for end in element.ends}
            is_closed = element.in_service and element.open_at is None
            if len(element.ends) > 2:
                stars.append(Bus(element.name, is_star=True))
                branches += [Branch("", "", [end, stars[-1]], is_closed, {end: devices[end]}) for end in devices]
            else:
                branches.append(Branch(element.name, element.table, list(devices), is_closed, devices))
    diagram = Diagram([*buses.values(), *stars], branches, Text("plots.network_caption"))
    diagram.buses.sort(
        key=lambda bus: (
            all(each.table != "Sources" for each in diagram.at[bus]),
            -(bus.levels.kv or 0),
            -len(diagram.at[bus]),
        )
    )
    return diagram


def _place(review: Review, network: Network, row: Row) -> tuple[Element, int] | None:
    with suppress(InputError, BadInput):
        element = network.branch(row.text("branch") or row.text("line"))
        return element, network.index.get(name_key(row.text("bus")), element.ends[0])
    return None


def _drawn(network: Network) -> list[int]:
    """With no sources there are no levels beyond the transformers, so the lines alone are drawn."""
    buses = range(len(network.nodes))
    return [bus for bus in buses if network.has_sources or any(each.table == "Lines" for each in network.at[bus])]


def _bus(review: Review, network: Network, index: int) -> Bus:
    node = network.nodes[index]
    if network.has_sources and node.row and (result := review.other_results.get(node.row)):
        return Bus(node.name, Levels(node.kv, result.number("three_phase_a"), result.number("ground_a")))
    typed = node.row.values if node.row and not network.has_sources else {}
    return Bus(node.name, Levels(node.kv, typed.get("fault_3ph_a"), typed.get("fault_1ph_a")))


def tree_diagram(review: Review, nodes: Sequence[Node]) -> Diagram:
    """Each breaker or fuse as a branch, with its phase and ground elements together."""
    elements: dict[tuple[str, str], list[Node]] = defaultdict(list)
    for node in nodes:
        elements[name_key(node.substation), name_key(node.name)].append(node)
    beyond = {node: bus for group in elements.values() for bus in [Bus("")] for node in group}
    above: dict[Node, Node] = {}
    for node in nodes:
        for child in (link.down for link in node.links):
            kept, own = beyond[above.setdefault(child, node)], beyond[node]
            if kept is not own:  # incomers in parallel end at the same bar
                beyond = {each: kept if bus is own else bus for each, bus in beyond.items()}
    roots, branches = [], []
    for group in elements.values():
        first, faults = group[0], {node.element: node.record.fault_max_a for node in group}
        start = next((beyond[above[node]] for node in group if node in above and above[node] not in group), None)
        if start is None:
            roots.append(start := Bus(first.substation))
        devices = {start: [review.by_row[node.row] for node in group]}
        levels = Levels(first.kv, faults.get("phase"), faults.get("ground"))
        branches.append(Branch(first.name, "", [start, beyond[first]], True, devices, levels))
    return Diagram([*roots, *dict.fromkeys(beyond.values())], branches, Text("plots.tree_caption"))
