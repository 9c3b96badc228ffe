"""The buses and elements of a network, and finding them by name."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcoord.core.rows import BadInput, InputError, Row, repeated
from xlcoord.core.text import Text, name_key, suggestion
from xlcoord.network.elements.paths import EITHER_END, Impedances, Paths, Spans

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Reals = NDArray[np.float64]
Phasors = NDArray[np.complex128]

NOWHERE = -1  # pads an array of sites
SUPPLIES = ("Sources", "Generators")  # only these make a bus live
BRANCHES = ("Lines", "Transformers", "Ties", "Impedances")


@dataclass(slots=True, eq=False)
class Node:
    name: str
    row: Row | None  # None for a bus that is named but not listed
    kv: float | None  # None if unknown
    merged: list[Row] = field(default_factory=list)  # the rows of its other names

    @property
    def rows(self) -> list[Row]:
        return [self.row, *self.merged] if self.row else []

    @property
    def junction(self) -> bool:
        return bool(self.row and self.row.values.get("junction"))

    @property
    def differential_s(self) -> float | None:
        return max((row.values["differential_s"] for row in self.rows if "differential_s" in row.values), default=None)


@dataclass(slots=True, eq=False)
class Element:
    row: Row
    name: str
    ends: list[int]  # its buses
    sites: range  # of its ends; see Network
    in_service: bool
    open_at: int | None = None  # the site of an end that stands open
    impedances: Impedances | None = None  # None when its row, or a bus of its, is bad
    bad_place: Text | None = None
    is_coupled: bool = False

    @property
    def table(self) -> str:
        return self.row.layout.table

    @property
    def ohm(self) -> complex:
        """Of its first path in a maximum fault: for a line, from end to end."""
        return _first_ohm(self.impedances.positive.get("max") if self.impedances else None) or 0j

    @property
    def zero_ohm(self) -> complex | None:
        return _first_ohm(self.impedances.zero.get("max") if self.impedances else None)

    @property
    def differential_s(self) -> float | None:
        return self.row.values.get("differential_s")

    @property
    def rating_a(self) -> float | None:
        each_a: float | None = self.row.values.get("rating_a")
        return each_a and each_a * self.row.values.get("count", 1)

    @property
    def may_carry_zero(self) -> Spans:
        """What its zero sequence might do, going by the cells of a bad row that can be read."""
        ends = tuple(range(len(self.ends)))
        if self.table in ("Motors", "Converters"):
            return ()
        if self.table == "Transformers":
            group = self.row.values.get("vector_group")
            windings = (*group.windings, "yn") if group else ("yn",) * 3
            return tuple((end,) for end in ends if windings[end].endswith("n"))
        has_capacitance = self.row.values.get("c0_nf_per_km") or "c0_nf_per_km" in self.row.unread
        return EITHER_END if has_capacitance else (ends,)

    def nameplate_ohm(self, bus: int, other_bus: int) -> complex:
        """Between two of its buses, as seen from the first, with no correction."""
        if not (self.impedances and self.impedances.pairs):
            return self.ohm
        near, far = self.ends.index(bus), self.ends.index(other_bus)
        return self.impedances.pairs[min(near, far), max(near, far)] * self.impedances.rated_kv[near] ** 2

    def site(self, bus: int) -> int:
        return self.sites[self.ends.index(bus)]

    def other_end(self, end: int) -> int:
        """Of three windings, the LV bus for the HV one, and the HV bus for the others."""
        return self.ends[self.ends[0] == end]

    def require_end(self, bus: int) -> None:
        if bus not in self.ends:
            raise InputError(("bus", Text("network.not_end_correct", name=self.name)))


def _first_ohm(paths: Paths | None) -> complex | None:
    return paths[0].ohm if paths else None


class Mutual(NamedTuple):
    """The zero-sequence coupling of two lines, each taken from its first end to its second."""

    row: Row
    lines: tuple[Element, ...]  # those of the two that could be found
    ohm: complex | None  # None if its row is bad


@dataclass(eq=False)
class Network:
    """Buses and the ends of elements share one numbering, of sites: first the buses, then each element's ends."""

    nodes: list[Node] = field(default_factory=list)
    index: dict[str, int] = field(default_factory=dict)
    elements: list[Element] = field(default_factory=list)
    mutuals: list[Mutual] = field(default_factory=list)
    unreadable: Text | None = None
    remarks: frozenset[str] = frozenset()  # the keys of names that stand alone in Buses, and so were not read as rows
    loose: Text | None = None  # a row with an end that cannot be placed: worked as a dead end, it may close a loop

    @cached_property
    def has_sources(self) -> bool:
        return any(element.table in SUPPLIES for element in self.elements)

    @cached_property
    def element_of(self) -> list[Element | None]:
        """By site."""
        return [*[None] * len(self.nodes), *(element for element in self.elements for _ in element.ends)]

    @cached_property
    def bus_of(self) -> Indices:
        """By site, NOWHERE too."""
        return np.array([*range(len(self.nodes)), *(end for each in self.elements for end in each.ends), NOWHERE])

    @cached_property
    def kv_of(self) -> Reals:
        """By site."""
        return np.array([*(node.kv or 1.0 for node in self.nodes), 1.0])[self.bus_of]

    @cached_property
    def all_ends(self) -> Indices:
        return np.arange(len(self.nodes), len(self.element_of))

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
            raise InputError((key, self.unknown_bus(name)))
        return index

    def branch(self, name: str) -> Element:
        return self.element(name, "branch", *BRANCHES)

    def element(self, name: str, key: str, *tables: str) -> Element:
        found = [each for each in self._by_name.get(name_key(name), ()) if each.table in tables or not tables]
        if len({each.table for each in found}) == 1:
            return found[-1]  # of a repeated name, the row with the problem
        if self.unreadable:
            raise BadInput(self.unreadable)
        if found:
            raise InputError((key, repeated(name, found[0].row)))
        hint = suggestion(name, (each.name for each in self.elements[:5000] if each.table in tables or not tables))
        raise InputError((key, Text("network.network_no_correct_name", name=name, hint=hint)))

    def listed_names(self) -> list[str]:
        """As many buses as are worth searching for a misspelling."""
        return [row.text("name") for node in self.nodes[:2000] for row in node.rows]

    def unknown_bus(self, name: str) -> Text:
        if name_key(name) in self.remarks:
            return Text("network.bus_has_no_voltage", name=name)
        return Text("network.no_bus_correct_name", name=name, hint=suggestion(name, self.listed_names()))
