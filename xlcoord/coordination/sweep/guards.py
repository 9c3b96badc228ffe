"""What the sweep knows of a device: where it stands, and the stages by which it can trip."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from xlcoord.distance.zones import Zone
from xlcoord.network.model import Element
from xlcoord.network.scenarios import Scenario
from xlcoord.overcurrent.characteristic import Curve

Sense = Literal["phase", "ground", "distance", "differential"]
FORWARD, EITHER, REVERSE = 1, 0, -1


class Sight(NamedTuple):
    """What makes a stage pick up: a current above `pickup_a`, or an impedance inside `zone`, whatever its time."""

    direction: int
    pickup_a: float
    zone: Zone | None = None
    k0: complex = 0j
    blinder_ohm: float | None = None


class Disc(NamedTuple):
    reset_s: float  # from fully wound, at its dial
    most_travel: float  # the share of its way that a reclosing sequence may wind it


class Reclosing(NamedTuple):
    fast_shots: int
    slow_shots: int
    dead_times_s: tuple[float, ...]


class Stage(NamedTuple):
    """One timer or curve of a device."""

    name: str
    sight: Sight
    time_s: float = 0.0
    curve: Curve | None = None  # in place of a definite time
    clears: bool = True  # backups must outlast it
    waits: bool = True  # it must outlast the primaries
    is_instantaneous: bool = False
    disc: Disc | None = None


Stages = tuple[Stage, ...]  # empty where the settings are not known


@dataclass(eq=False, kw_only=True)
class Guard:
    """A device at one end of a branch, which it opens. The sets hold the network's sites where faults are placed."""

    substation: str
    name: str
    sense: Sense
    branch: Element
    bus: int
    direction: int = EITHER
    load_a: float = 0.0  # an end that feeds less is weak
    interrupting_s: float = 0.0
    reclosing: Reclosing | None = None
    only: Scenario | None = None
    own_line: frozenset[int] = frozenset()  # or, for a differential, its zone
    terminals: frozenset[int] = frozenset()  # the buses at the other ends of its line
    instant_reach: frozenset[int] = frozenset()  # where it may trip at once
    site: int = field(init=False)

    def __post_init__(self) -> None:
        self.site = self.branch.site(self.bus)
        # The buses whose lines it may back up: an incomer or a tie feeds its own.
        self.ahead = (
            self.terminals | {self.bus} if not self.direction and self.branch.table != "Lines" else self.terminals
        )

    def title(self, beside: "Guard") -> str:
        """Its name, with its substation where that is not the other's."""
        return self.name if self.substation in ("", beside.substation) else f"{self.substation}/{self.name}"

    def outermost(self) -> Stages:
        """Stages that between them see all that any of its settings would."""
        return ()

    def interval(self, primary: "Guard") -> tuple[float, float]:
        """It must take the first figure plus (1 + the second) times its primary's time."""
        raise NotImplementedError

    def looks(self, is_forward: bool) -> bool:
        """Whether any of its stages can operate for a current that way."""
        return self.direction != (REVERSE if is_forward else FORWARD)

    def faces(self, site: int, into_branch: bool, is_ground: bool) -> bool:
        """Whether it can operate for such a fault at `site`, ahead of it or behind."""
        if self.sense == "differential":
            return site in self.own_line
        return (is_ground or self.sense != "ground") and self.direction != (REVERSE if into_branch else FORWARD)


Field = Mapping[Guard, Stages]  # the settings of every device


def is_whole(guard: Guard, stages: Stages) -> bool:
    """Whether enough of its settings are known to say when it clears its own line."""
    if guard.sense == "distance":
        return {1, 2} <= {stage.sight.zone.number for stage in stages if stage.sight.zone}
    return bool(stages)
