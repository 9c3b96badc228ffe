"""The network's rows joined into buses and elements, with what is wrong named at its cell."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from xlcoord.core.columns import Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Value
from xlcoord.core.rows import NEEDED, BadInput, InputError, Row, repeated
from xlcoord.core.text import Text, name_key, nearest, suggestion
from xlcoord.core.working import Working
from xlcoord.network import impedances
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.lines import Line
from xlcoord.network.elements.machines import Generator
from xlcoord.network.elements.nameplate import Transformer
from xlcoord.network.elements.sources import Source
from xlcoord.network.impedances import Impedances
from xlcoord.network.records import Tie

# Each table's record, and the columns that name its buses.
ELEMENTS: dict[str, tuple[type[Record], tuple[str, ...]]] = {
    "Sources": (Source, ("bus",)),
    "Generators": (Generator, ("bus",)),
    "Transformers": (Transformer, ("hv_bus", "lv_bus")),
    "Lines": (Line, ("from_bus", "to_bus")),
    "Ties": (Tie, ("from_bus", "to_bus")),
}
_ZERO_SEQUENCE = ("r0_ohm_per_km", "x0_ohm_per_km", "z0_factor", "z0_percent", "x0_percent", "vector_group")


@dataclass(slots=True, eq=False)
class Node:
    name: str
    row: Row | None  # None for a bus that is named but not listed
    kv: float | None  # None if unknown


@dataclass(slots=True, eq=False)
class Element:
    row: Row
    name: str
    ends: list[int]
    in_service: bool
    impedances: Impedances | None = None  # None when its row, or a bus of its, is bad
    bad_place: Text | None = None

    @property
    def table(self) -> str:
        return self.row.layout.table

    def other_end(self, end: int) -> int:
        return self.ends[self.ends[0] == end]

    def require_end(self, bus: int) -> None:
        if bus not in self.ends:
            message = Text("network.not_end_correct")
            raise InputError(("bus", message(name=self.name)))


@dataclass
class Network:
    nodes: list[Node] = field(default_factory=list)
    index: dict[str, int] = field(default_factory=dict)
    elements: list[Element] = field(default_factory=list)
    unreadable: Text | None = None
    loose: Text | None = None  # a row with an end that cannot be placed: worked as a dead end, it may close a loop

    @cached_property
    def has_sources(self) -> bool:
        return any(element.table in ("Sources", "Generators") for element in self.elements)

    @cached_property
    def at(self) -> dict[int, list[Element]]:
        touching = defaultdict(list)
        for element in self.elements:
            for end in dict.fromkeys(element.ends):
                touching[end].append(element)
        return touching

    @cached_property
    def _by_name(self) -> dict[str, list[Element]]:
        named = defaultdict(list)
        for element in self.elements:
            named[name_key(element.name)].append(element)
        return named

    def bus(self, name: str, key: str) -> int:
        index = self.index.get(name_key(name))
        if index is None:
            if self.unreadable:
                raise BadInput(self.unreadable)
            raise InputError((key, _unknown_bus(name, self)))
        return index

    def branch(self, name: str) -> Element:
        return self.element(name, "branch", "Lines", "Transformers", "Ties")

    def element(self, name: str, key: str, *tables: str) -> Element:
        found = [each for each in self._by_name.get(name_key(name), ()) if each.table in (tables or ELEMENTS)]
        if len({each.table for each in found}) == 1:
            return found[-1]  # of a repeated name, the row with the problem
        if self.unreadable:
            raise BadInput(self.unreadable)
        if found:
            raise InputError((key, repeated(name, found[0].row)))
        message = Text("network.network_no_correct_name")
        raise InputError(
            (
                key,
                message(
                    name=name,
                    hint=suggestion(name, (each.name for each in self.elements if each.table in (tables or ELEMENTS))),
                ),
            )
        )


def _unknown_bus(name: str, network: Network) -> Text:
    message = Text("network.no_bus_correct_name")
    return message(name=name, hint=suggestion(name, (node.name for node in network.nodes[:2000] if node.row)))


def build_network(ledger: Ledger, criteria: NetworkCriteria) -> tuple[Network, dict[Row, Device]]:
    """The network, and the impedances of each element as its result."""
    rows = {table: ledger.rows(Record, table) for table in ("Buses", *ELEMENTS)}
    ledger.uses("frequency_hz")
    network = Network(unreadable=ledger.spoilt)
    for key, row in ledger.by_name(rows["Buses"]).items():
        if "kv" not in row.values and "kv" not in row.unread:
            ledger.reject(row, InputError(("kv", NEEDED)))
        network.index[key] = len(network.nodes)
        network.nodes.append(Node(row.text("name"), row, None if ledger.problems_of(row) else row.values["kv"]))
    # Distance relays can be set from lines alone.
    listed = bool(network.nodes) or any(rows[table] for table in ("Sources", "Generators", "Transformers"))
    for table, (_, keys) in ELEMENTS.items():
        ledger.by_name(rows[table])
        for row in rows[table]:
            ends = [_end(ledger, network, row, key, listed) for key in keys]
            network.elements.append(Element(row, row.text("name"), ends, row.values.get("in_service", True)))
    results = {each.row: _add_impedances(ledger, criteria, network, each) for each in network.elements}
    return network, {row: result for row, result in results.items() if result}


def _end(ledger: Ledger, network: Network, row: Row, key: str, listed: bool) -> int:
    name = row.text(key)
    index = network.index.get(name_key(name))
    if index is not None and (network.nodes[index].row or not listed):
        return index
    if key not in row.unread and (not name or (listed and not network.unreadable)):
        ledger.reject(row, InputError((key, _unknown_bus(name, network) if name else NEEDED)))
    # The row is bad now. It still stands where it most likely belongs, to mark the results it would have changed.
    likely = listed and nearest(name, (node.name for node in network.nodes[:2000] if node.row))
    if likely or index is not None:
        return network.index[name_key(likely or name)]
    if ledger.problems_of(row) and (listed or not name or key in row.unread):
        network.loose = network.loose or row.place
    network.index[name_key(name)] = len(network.nodes)
    network.nodes.append(Node(name, None, None))
    return len(network.nodes) - 1


def _add_impedances(ledger: Ledger, settings: NetworkCriteria, network: Network, element: Element) -> Device | None:
    row, work = element.row, Working()
    nodes = [network.nodes[end] for end in element.ends]
    bad_cells = ledger.bad_cells(row)
    spoilt = [key for key in _ZERO_SEQUENCE if key in row.layout.positions and row.cell(key) in bad_cells]
    if len(bad_cells) > len(spoilt):
        element.bad_place = row.place
        return None
    if bad := next((node.row for node in nodes if node.row and node.kv is None), None):
        element.bad_place = bad.place
        return None
    record = row.record or ELEMENTS[element.table][0](
        **{key: value for key, value in row.values.items() if key not in spoilt}
    )
    try:
        found = element.impedances = _impedances(record, nodes, settings, work)
    except InputError as error:
        ledger.reject(row, error)
        element.bad_place = row.place
        return None
    if spoilt:
        found.zero, found.zero_missing = {}, tuple((key, NEEDED) for key in spoilt)
    elif found.zero_missing and network.has_sources and settings.ground_faults:
        ledger.reject(row, InputError(*found.zero_missing))
    values: dict[str, Value] = {}
    for sequence, paths in (("1", found.positive), ("0", found.zero)):
        if path := paths.get("max"):
            values |= {f"r{sequence}_ohm": path.ohm.real, f"x{sequence}_ohm": path.ohm.imag}
    return ledger.close(row, Device("", element.name, element.table, None, values, work.findings, work.steps))


def _impedances(record: Record, nodes: list[Node], settings: NetworkCriteria, work: Working) -> Impedances:
    voltages = [node.kv or 0.0 for node in nodes]
    if isinstance(record, Source):
        return impedances.source_impedances(record, voltages[0], settings, work)
    if isinstance(record, Generator):
        return impedances.generator_impedances(record, voltages[0], settings, work)
    last_key = "lv_bus" if isinstance(record, Transformer) else "to_bus"
    if nodes[0] is nodes[1]:
        raise InputError((last_key, Text("network.both_ends_same_bus")))
    if isinstance(record, Transformer):
        return impedances.transformer_impedances(record, voltages, settings, work)
    if voltages[0] != voltages[1]:
        message = Text("network.buses_kv")
        raise InputError((last_key, message(first=voltages[0], second=voltages[1])))
    return (
        impedances.line_impedances(record, settings, work)
        if isinstance(record, Line)
        else impedances.tie_impedances(voltages[0] or 1.0)
    )
