"""Join devices into trees through their `upstream` names."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import chain

from xlcoord.core.columns import Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.rows import NEEDED, InputError, Row, repeated
from xlcoord.core.text import Text, name_key, nearest, suggestion
from xlcoord.core.vector_group import Beside
from xlcoord.overcurrent.node import Node

DEVICE_TABLES = ("CDG", "VISIONr", "Relays", "Reclosers", "Fuses")


class Directory:
    def __init__(self, nodes: list[Node]) -> None:
        self.by_name: dict[str, list[Node]] = defaultdict(list)
        self.by_place: dict[tuple[str, str], list[Node]] = defaultdict(list)
        self._hints_left = 50  # each hint reads every name
        for node in nodes:
            self.by_name[name_key(node.name)].append(node)
            self.by_place[name_key(node.substation), name_key(node.name)].append(node)

    def find(self, substation: str, name: str, key: str) -> list[Node]:
        """The rows of the device named: in the same substation first, else wherever it is."""
        found = self.by_place.get((name_key(substation), name_key(name))) or self.by_name.get(name_key(name))
        if not found:
            splits = (at for at, letter in enumerate(name) if letter == "/")
            found = next(
                filter(None, (self.by_place.get((name_key(name[:at]), name_key(name[at + 1 :]))) for at in splits)),
                None,
            )
        if not found:
            message = Text("overcurrent.no_device_named_correct")
            raise InputError((key, message(name=name, hint=self._hint(substation, name, key))))
        if len({name_key(node.substation) for node in found}) > 1:
            message = Text("overcurrent.several_substations")
            raise InputError((key, message(name=name, example=f"{found[0].substation}/{name}")))
        return found

    def _hint(self, substation: str, name: str, key: str) -> Text | str:
        self._hints_left -= 1
        names = [nodes[0].name for nodes in self.by_name.values()] if self._hints_left > 0 else []
        if match := nearest(name, names):
            message = Text("overcurrent.row_names_not_exist")
            for node in self.by_place.get((name_key(substation), name_key(match))) or self.by_name[name_key(match)]:
                node.work.warn("may-be-incomplete", message(name=name))
        return suggestion(name, names)


def build_trees(ledger: Ledger, beside: Mapping[Row, Beside]) -> tuple[list[Node], Directory]:
    """Every device row, each after all those below it."""
    nodes = [
        Node(
            row,
            ledger.record(row),
            row.text("substation"),
            row.text("name"),
            row.values.get("element", "phase"),
            beside.get(row),
        )
        for row in ledger.rows(Record, *DEVICE_TABLES)
    ]
    directory = Directory(nodes)
    _reject_repeats(ledger, directory)
    strays = []
    for node in nodes:
        try:
            if name := node.row.text("upstream"):
                _join(node, directory.find(node.substation, name, "upstream"))
        except InputError as error:
            ledger.reject(node.row, error)
            strays.append(node)
    order = _loads_first(ledger, nodes)
    _tell_possible_backups(ledger, strays, order)
    _require_voltages(ledger, order)
    return order, directory


def _tell_possible_backups(ledger: Ledger, strays: list[Node], order: list[Node]) -> None:
    """A row with a bad `upstream` is graded under nothing, so its real backup may come out too fast."""
    if not strays:
        return
    by_substation: dict[str, list[Node]] = defaultdict(list)
    for stray in strays:
        by_substation[name_key(stray.substation)].append(stray)
    by_name = {name_key(stray.row.text("upstream")): [stray] for stray in strays}
    tops: dict[Node, Node] = {}
    for node in reversed(order):
        top = tops[node] = tops.get(node.parent, node) if node.parent else node
        near = chain(by_name.get(name_key(node.name), ()), by_substation.get(name_key(node.substation), ()))
        other = next((each for each in near if each is not top), None)
        if other and not any(finding.code == "may-be-incomplete" for finding in node.work.findings):
            ledger.doubt(node.row, other.row.place, "note")


def _reject_repeats(ledger: Ledger, directory: Directory) -> None:
    for (_, name), nodes in directory.by_place.items():
        first: dict[str, Node] = {}
        for node in nodes:
            if not name:
                if len(directory.by_name[""]) > 1 or node.row.text("upstream"):
                    ledger.reject(node.row, InputError(("name", NEEDED)))
            elif "element" not in node.row.unread and (twin := first.setdefault(node.element, node)) is not node:
                ledger.reject(node.row, InputError(("name", repeated(node.name, twin.row))))
                twin.bad_place = node.row.place


def _join(node: Node, rows: list[Node]) -> None:
    if node.row.unread.keys() & {"element"}:  # it may lie below either element
        for row in rows:
            row.bad_place = node.row.place
        return
    parent = next((row for row in rows if row.element == node.element or "element" in row.row.unread), rows[0])
    # A fuse serves both elements, and a phase relay sees ground faults beyond its transformer.
    crosses = parent.row.layout.table == "Fuses" or (parent.kv and node.kv and parent.kv != node.kv)
    if (
        parent.element != node.element
        and "element" not in parent.row.unread
        and not (node.element == "ground" and crosses)
    ):
        message = Text("overcurrent.no_row_element")
        raise InputError(("upstream", message(name=parent.name)))
    node.parent = parent
    parent.children.append(node)


def _loads_first(ledger: Ledger, nodes: list[Node]) -> list[Node]:
    waiting = {node: len(node.children) for node in nodes}
    order = [node for node in nodes if not node.children]
    for node in order:  # grows as it goes
        if node.parent:
            waiting[node.parent] -= 1
            if not waiting[node.parent]:
                order.append(node.parent)
    circular = [node for node in nodes if waiting[node]]
    message = Text("overcurrent.following_upstream_names_here")
    for node in circular:
        ledger.reject(node.row, InputError(("upstream", message(name=node.name))))
        node.parent = None
    return order + circular


def roots_of(order: list[Node]) -> dict[Node, Node]:
    roots: dict[Node, Node] = {}
    for node in reversed(order):
        roots[node] = roots[node.parent] if node.parent else node
    return roots


def _require_voltages(ledger: Ledger, order: list[Node]) -> None:
    """An empty voltage is harmless only in a tree that has one voltage."""
    roots = roots_of(order)
    voltages: dict[Node, set[float]] = defaultdict(set)
    for node in order:
        if node.kv:
            voltages[roots[node]].add(node.kv)
    for node in order:
        if node.kv or "kv" in node.row.unread:
            continue
        known = voltages[roots[node]]
        transformer = any("vector_group" in each.row.values and each.children for each in (node, node.parent) if each)
        if len(known) > 1 or transformer:
            message = Text("overcurrent.empty_but_path_crosses")
            ledger.reject(node.row, InputError(("kv", message)))
        elif known:
            node.work.assume(Text("overcurrent.kv_like_devices_around", kv=min(known)))
