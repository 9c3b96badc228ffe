"""What the sweep finds: for each thing that it checks, the one fault that comes out worst."""

import math
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

import numpy as np

from xlcoord.coordination.sweep.feed import Faults, Readings, Variant
from xlcoord.coordination.sweep.guards import Field, Guard, Stage
from xlcoord.coordination.sweep.watch import Watch
from xlcoord.network.model import Phasors, Reals

Topic = Literal[
    "margin",  # over a primary
    "overlap",  # with no sweep: a zone passes the next zone 1, and waits
    "travel",  # of its disc, over a primary's reclosing sequence
    "saving",  # of a fuse, by its fast curve
    "flat",  # the margin, were the primary's curve flat at high multiples
    "dial",  # the most that its curve must be stretched, or the least that it need be
    "race",  # with a nearer backup
    "overreach",  # of an instantaneous stage
    "sensitivity",
    "slowest",  # of the faults that it must clear
    "uncleared",  # still fed, and no primary can operate
    "zone2",  # on its own line, with the other ends open
    "zone2-infeed",  # the same, in any state
    "weak",
    "unfed",  # it feeds nothing into a fault on its own line
    "cover",  # of a next line, for a maximum fault of its own kind
    "least-cover",  # for any
    "unknown",  # its primary's settings, or those of another element of its breaker
    "unopened",  # its line is fed from an end with no device
    "no-ground",  # for want of zero-sequence data
    "no-shift",  # for want of a vector group
]
WAITS: set[Topic] = {"margin", "travel"}  # a backup fails these for a primary's sake
_FAILING: set[Topic] = {*WAITS, "overreach", "sensitivity", "uncleared", "zone2"}
TOLERANCE = 1e-6


class Fault(NamedTuple):
    """One fault, in one state, which it came to `start_s` after it began."""

    watch: Watch
    variant_index: int
    kind: int
    share: float
    ohm: float
    state: int
    start_s: float = 0.0
    field: Field | None = None  # the settings that it was timed with

    @staticmethod
    def of(watch: Watch, faults: Faults, index: int, state: int, start_s: float = 0.0) -> "Fault":
        variant, kind, share, ohm = (each[index].item() for each in faults)
        return Fault(watch, variant, kind, share, ohm, int(state), float(start_s))

    @property
    def variant(self) -> Variant:
        return self.watch.feed.variants[self.variant_index]

    @property
    def opened(self) -> list[Guard]:
        bits = list(self.watch.feed.states)[self.state]
        return [each.guards[0] for bit, each in enumerate(self.watch.place.primaries) if bits >> bit & 1]

    @property
    def faults(self) -> Faults:
        return Faults(*(np.array([each]) for each in (self.variant_index, self.kind, self.share, self.ohm)))

    def read(self) -> Readings:
        return self.watch.feed.read(self.faults, np.array([self.state]))


class Act(NamedTuple):
    """What a device does: by which stage, and when from the fault's start."""

    guard: Guard
    stage: Stage | None = None
    time_s: float = math.inf


class Worst(NamedTuple):
    topic: Topic
    spare: float  # negative where it does not hold
    fault: Fault | None  # None where it was judged with no sweep
    own: Act
    other: Act | None = None
    value: float = 0.0  # the margin needed, the multiple of pickup, or the share of a zone or line
    subject: str = ""

    @property
    def key(self) -> "Key":
        return self.topic, self.own.guard, self.other and self.other.guard, self.subject

    @property
    def fails(self) -> bool:
        return self.spare < -TOLERANCE and self.topic in _FAILING


Key = tuple[Topic, Guard, Guard | None, str]


def worst_of(found: Iterable[Worst]) -> dict[Key, Worst]:
    """Of equals, the first."""
    worst: dict[Key, Worst] = {}
    for each in found:
        if (old := worst.get(key := each.key)) is None or each.spare < old.spare - TOLERANCE:
            worst[key] = each
    return worst


class Ask(NamedTuple):
    """What would mend a stage's failures at one place: more time, or for a zone less reach."""

    topic: Topic
    guard: Guard
    stage: Stage
    stretch: Reals  # for each failing fault, the factor on the stage's time
    causes: list[Act]  # those it has to wait for
    is_resistive: bool = False  # all those faults have resistance
    ohms: Phasors | None = None  # where the zone sees them


class Outcome(NamedTuple):
    worst: list[Worst]
    asks: list[Ask]
    closer: "Callable[[], Outcome] | None" = None  # the same with more faults, where a margin is tight
