"""A device among those it backs up and those that back it up."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

from xlcoord.catalog.scale import Rounding
from xlcoord.core.checks import Check, Rule
from xlcoord.core.rows import Row
from xlcoord.core.text import Text
from xlcoord.core.vector_group import Beside
from xlcoord.core.working import Working
from xlcoord.instruments.saturation import CtFault
from xlcoord.overcurrent.characteristic import NEVER_S, Curve, Protection, RelayCurve
from xlcoord.overcurrent.equipment import Duty, Withstand
from xlcoord.overcurrent.equipment_record import Equipment
from xlcoord.overcurrent.records import Protective, Recloser
from xlcoord.overcurrent.relays import Unit

START_MULTIPLE = 1.5
TOLERANCE_S = 1e-6
Seconds = TypeVar("Seconds")  # a number, or an array of them


class Case(NamedTuple):
    """A kind of fault. The downstream device sees `share` of its typed faults; its backup sees `ratio` times that."""

    kind: Literal["", "phase-phase", "ground"]
    share: float
    ratio: float


class Interval(NamedTuple):
    """How long a backup must wait: `margin_s`, and `factor` of the time below, beyond that time."""

    margin_s: float
    factor: float
    basis: Literal["margin", "fuses", "sequence", "pair"] = "margin"
    confirmed: bool = True

    def needed_s(self, downstream_s: Seconds) -> Seconds:
        return self.margin_s + (1 + self.factor) * downstream_s  # type: ignore[operator, return-value]


class Gap(NamedTuple):
    """A pair at the current where it has least time to spare."""

    spare_s: float
    current_a: float
    case: Case
    down_s: float
    up_s: float
    down: Curve

    @property
    def ok(self) -> bool:
        return self.spare_s >= -TOLERANCE_S

    @property
    def margin_s(self) -> float | None:
        """None if either device does not trip, or takes over a day because the current barely exceeds its pickup."""
        return self.up_s - self.down_s if max(self.up_s, self.down_s) < NEVER_S else None


@dataclass(frozen=True, slots=True, eq=False)
class Link:
    down: "Node"
    up: "Node"
    cases: tuple[Case, ...]
    interval: Interval
    low_a: float | None  # the faults beyond the downstream device, in its amperes
    high_a: float
    share: float = 1.0  # of their current that comes through this backup, already in each case's ratio
    lacks_group: bool = False  # a transformer lies between them, and its windings are unknown
    swept: dict[str, Gap] = field(default_factory=dict)  # by settings, its worst fault, if the sweep found the pair
    # Proposing and judging ask the same questions, and each answer takes a scan.
    gaps: dict[tuple[Curve, Curve], Gap] = field(default_factory=dict)
    demands: "dict[tuple[object, ...], Demand]" = field(default_factory=dict)
    checked: dict[tuple[Curve, Curve], list[Check]] = field(default_factory=dict)

    def needed_s(self, downstream_s: float) -> float:
        return self.interval.needed_s(downstream_s)

    def spans(self, down: Curve, up: Curve) -> Iterator[tuple[Case, float, float]]:
        """The currents through the downstream device over which the margin must hold."""
        for case in self.cases:
            high = case.share * self.high_a
            if self.low_a:
                yield case, case.share * self.low_a, high
            else:
                yield case, min(high, START_MULTIPLE * max(down.pickup_a, up.pickup_a / case.ratio)), high


class Demand(NamedTuple):
    """The dial that one downstream device asks of its backup."""

    dial: float
    link: Link
    case: Case
    current_a: float
    down: Curve
    basis: Literal["full-range", "single-point", "disc"]
    obstacle: Literal["pickup", "instantaneous"] | None = None  # what no dial can mend

    def is_met(self, dial: float) -> bool:
        return self.obstacle is None and self.dial <= dial + 1e-9


class Exposure(NamedTuple):
    """A piece of equipment at the current that brings it nearest to damage."""

    rule: Rule
    withstand: Withstand
    current_a: float
    lasts_s: float
    limit_s: float


class Wanted(NamedTuple):
    """The pickup that the rules ask for, before the taps have their say."""

    pickup_a: float
    rounding: Rounding


@dataclass(slots=True, eq=False)
class Node:
    """`settings["proposed"]` is what is in service once the sheets issued are applied: grade the others against that.

    `proposal` is what the results show. The two differ only for a device that is held.
    """

    row: Row
    record: Protective
    work: Working
    unit: Unit | None = None  # None for a fuse
    wanted: Wanted | None = None  # None where nothing is proposed: a fuse, a locked relay
    equipment: list[Row[Equipment]] = field(default_factory=list)  # that it protects
    duty: Duty = field(default_factory=Duty)
    beside: Beside | None = None  # None when it is not placed on the network
    ct_faults: list[CtFault] = field(default_factory=list)
    accepted: frozenset[str] = frozenset()  # the finding codes that exceptions accept on it
    is_barred: bool = False  # it gets no sheet whatever is proposed
    is_swept: bool = False  # the fault sweep judges its sensitivity and finds its neighbours
    rival: Text | None = None  # with no backup named, what else in the study it may have to be graded with
    rival_row: Row | None = None  # of that tree, which a live edit must therefore work out with this one
    ungraded: list[str] = field(default_factory=list)  # below its phase element, with no row below this ground one
    load_below: tuple[float, str] | None = None  # the largest load that it surely carries for one device, and whose
    beyond_a: float = 0.0  # the most it carries for a fault beyond the devices that the sweep found below it
    swept_dial: tuple[float, Text] | None = None  # what the sweep requires, and for which fault
    links: list[Link] = field(default_factory=list)  # to the devices below whose faults it sees
    backups: list[Link] = field(default_factory=list)
    named: "dict[Node, float]" = field(
        default_factory=dict
    )  # swept backups typed for it: only a trial fault follows them
    settings: dict[str, Protection] = field(default_factory=dict)  # existing, proposed
    proposal: Protection | None = None
    is_held: bool = False
    makes_room_for: list[str] = field(default_factory=list)
    # Answers that proposing and judging both ask for. Some outlast a live edit: see recall.py.
    checked: dict[Curve, list[Check]] = field(default_factory=dict)
    sound: dict[tuple[object, ...], Protection | None] = field(default_factory=dict)
    usable: dict[tuple[object, ...], list[RelayCurve]] = field(default_factory=dict)
    exposed: dict[Protection, list[Exposure]] = field(default_factory=dict)
    rules: dict[float, RelayCurve] = field(default_factory=dict)  # by `beyond_a`, which the sweep may move

    @property
    def substation(self) -> str:
        return self.record.substation

    @property
    def name(self) -> str:
        return self.record.name

    @property
    def element(self) -> str:
        return self.record.element

    @property
    def kv(self) -> float | None:
        return self.record.kv

    @property
    def neighbours(self) -> "list[Node]":
        return [*(link.down for link in self.links), *(link.up for link in self.backups)]

    @property
    def is_recloser(self) -> bool:
        return isinstance(self.record, Recloser)

    @property
    def is_free(self) -> bool:
        return self.wanted is not None

    @property
    def is_unset(self) -> bool:
        """It gets no sheet and its settings in service are unknown, so its proposal is only a guess at them."""
        return self.is_held and "existing" not in self.settings

    @property
    def changes(self) -> bool:
        return not self.is_held and self.settings["proposed"] != self.settings.get("existing")

    @property
    def has_fault_level(self) -> bool:
        return bool(self.record.fault_max_a or self.record.fault_min_a or self.links or self.is_swept)

    @property
    def most_a(self) -> float | None:
        """Its maximum fault, or more where the sweep finds it to carry more."""
        return max((each.current_a for each in self.ct_faults), default=None)

    @property
    def next_fault_a(self) -> float:
        """The most current it carries for a fault beyond the devices below it; 0 with none."""
        seen = [link.high_a * case.share * case.ratio for link in self.links for case in link.cases]
        return max([self.beyond_a, *seen])

    def set(self, proposal: Protection, held: bool = False) -> None:
        self.proposal, self.is_held = proposal, held
        self.settings["proposed"] = self.settings.get("existing", proposal) if held else proposal
