"""Join devices into trees through their `upstream` names."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING, Any

from xlcoord.core.study import NEEDED, InputError, Review, Row, may_be_incomplete, repeated
from xlcoord.core.text import Text, name_key, nearest, suggestion
from xlcoord.core.vector_group import Beside
from xlcoord.core.working import Working

if TYPE_CHECKING:
    from xlcoord.overcurrent.characteristic import Protection, RelayCurve
    from xlcoord.overcurrent.equipment import Duty
    from xlcoord.overcurrent.grading import Demand, Link
    from xlcoord.overcurrent.relays import Unit

DEVICE_TABLES = ("CDG", "VISIONr", "Relays", "Reclosers", "Fuses")


@dataclass(slots=True, eq=False)
class Node:
    row: Row
    record: Any  # None when the row is bad
    substation: str
    name: str
    element: str
    beside: Beside | None = None  # None when it is not placed on the network
    work: Working = field(default_factory=Working)
    parent: "Node | None" = None
    children: "list[Node]" = field(default_factory=list)
    bad_place: Text | None = None  # of the bad input that leaves it without a result
    links: "list[Link]" = field(default_factory=list)  # to the children whose faults it sees
    unit: "Unit | None" = None  # None for a fuse
    duty: "Duty | None" = None
    choice: "RelayCurve | None" = None  # tap, curve and instantaneous to be graded; None when all is fixed
    demand: "Demand | None" = None
    settings: "dict[str, Protection]" = field(default_factory=dict)  # existing, proposed

    @property
    def kv(self) -> float | None:
        return self.record.kv if self.record else self.row.values.get("kv")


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
            message = Text(
                "no device is named “{name}”. Correct the name or add its row.{hint}",
                "ningún equipo se llama «{name}». Corrija el nombre o añada su fila.{hint}",
            )
            raise InputError((key, message(name=name, hint=self._hint(substation, name, key))))
        if len({name_key(node.substation) for node in found}) > 1:
            message = Text(
                "“{name}” is in several substations. Say which, as {example}.",
                "«{name}» está en varias subestaciones. Indique cuál, como {example}.",
            )
            raise InputError((key, message(name=name, example=f"{found[0].substation}/{name}")))
        return found

    def _hint(self, substation: str, name: str, key: str) -> Text | str:
        self._hints_left -= 1
        names = [nodes[0].name for nodes in self.by_name.values()] if self._hints_left > 0 else []
        if match := nearest(name, names):
            message = Text(
                "A row names “{name}”, which does not exist. If it means this device, these results leave "
                "that row out.",
                "Una fila nombra «{name}», que no existe. Si se refiere a este equipo, estos resultados "
                "omiten esa fila.",
            )
            for node in self.by_place.get((name_key(substation), name_key(match))) or self.by_name[name_key(match)]:
                node.work.warn("may-be-incomplete", message(name=name))
        return suggestion(name, names)


def build_trees(review: Review) -> tuple[list[Node], Directory]:
    """Every device row, each after all those below it."""
    nodes = [
        Node(
            row,
            review.record(row),
            row.text("substation"),
            row.text("name"),
            row.values.get("element", "phase"),
            review.beside.get(row),
        )
        for row in review.study.rows(*DEVICE_TABLES)
    ]
    directory = Directory(nodes)
    _reject_repeats(review, directory)
    strays = []
    for node in nodes:
        try:
            if name := node.row.text("upstream"):
                _join(node, directory.find(node.substation, name, "upstream"))
        except InputError as error:
            review.reject(node.row, error)
            strays.append(node)
    order = _loads_first(review, nodes)
    _tell_possible_backups(strays, order)
    _require_voltages(review, order)
    return order, directory


def _tell_possible_backups(strays: list[Node], order: list[Node]) -> None:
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
            node.work.findings.append(may_be_incomplete(other.row.place, "note"))


def _reject_repeats(review: Review, directory: Directory) -> None:
    for (_, name), nodes in directory.by_place.items():
        first: dict[str, Node] = {}
        for node in nodes:
            if not name:
                if len(directory.by_name[""]) > 1 or node.row.text("upstream"):
                    review.reject(node.row, InputError(("name", NEEDED)))
            elif "element" not in node.row.unread and (twin := first.setdefault(node.element, node)) is not node:
                review.reject(node.row, InputError(("name", repeated(node.name, twin.row))))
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
        message = Text(
            "“{name}” has no row for this element. Phase and ground are graded apart: add that row, or "
            "clear this cell.",
            "«{name}» no tiene fila para este elemento. Fase y tierra se coordinan aparte: añada esa fila o "
            "vacíe esta celda.",
        )
        raise InputError(("upstream", message(name=parent.name)))
    node.parent = parent
    parent.children.append(node)


def _loads_first(review: Review, nodes: list[Node]) -> list[Node]:
    waiting = {node: len(node.children) for node in nodes}
    order = [node for node in nodes if not node.children]
    for node in order:  # grows as it goes
        if node.parent:
            waiting[node.parent] -= 1
            if not waiting[node.parent]:
                order.append(node.parent)
    circular = [node for node in nodes if waiting[node]]
    message = Text(
        "following the upstream names from here leads back to “{name}”. Clear the cell of the device "
        "nearest the source.",
        "al seguir los equipos aguas arriba se vuelve a «{name}». Vacíe la celda del equipo más cercano a la fuente.",
    )
    for node in circular:
        review.reject(node.row, InputError(("upstream", message(name=node.name))))
        node.parent = None
    return order + circular


def roots_of(order: list[Node]) -> dict[Node, Node]:
    roots: dict[Node, Node] = {}
    for node in reversed(order):
        roots[node] = roots[node.parent] if node.parent else node
    return roots


def _require_voltages(review: Review, order: list[Node]) -> None:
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
            message = Text(
                "empty, but this path crosses a transformer. Type the voltage.",
                "vacío, pero esta ruta cruza un transformador. Escriba la tensión.",
            )
            review.reject(node.row, InputError(("kv", message)))
        elif known:
            node.work.assume(
                Text(
                    "It is at {kv} kV, like the devices around it.",
                    "Está a {kv} kV, como los equipos vecinos.",
                    kv=min(known),
                )
            )
