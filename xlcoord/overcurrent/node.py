"""A device among those it backs up."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from xlcoord.core.rows import Row
from xlcoord.core.text import Text
from xlcoord.core.vector_group import Beside
from xlcoord.core.working import Working
from xlcoord.overcurrent.characteristic import Curve, Protection, RelayCurve
from xlcoord.overcurrent.equipment import Duty
from xlcoord.overcurrent.relays import Unit

START_MULTIPLE = 1.5


class Case(NamedTuple):
    """A kind of fault. The downstream device sees `share` of its typed faults; its backup sees `ratio` times that."""

    kind: Literal["", "phase-phase", "ground"]
    share: float
    ratio: float


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    down: "Node"
    up: "Node"
    cases: tuple[Case, ...]
    margin_s: float
    factor: float

    def needed_s(self, downstream_s: float) -> float:
        return self.margin_s + (1 + self.factor) * downstream_s

    def spans(self, down: Curve, up: Curve) -> Iterator[tuple[Case, float, float]]:
        """The currents through the downstream device over which the margin must hold."""
        record = self.down.record
        for case in self.cases:
            high = case.share * record.fault_max_a
            if record.fault_min_a:
                yield case, case.share * record.fault_min_a, high
            else:
                yield case, min(high, START_MULTIPLE * max(down.pickup_a, up.pickup_a / case.ratio)), high


class Demand(NamedTuple):
    """The dial that one downstream device asks of its backup."""

    dial: float
    link: Link
    case: Case
    current_a: float
    basis: Literal["full-range", "single-point", "disc"]
    obstacle: Literal["pickup", "instantaneous"] | None = None  # what no dial can mend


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
