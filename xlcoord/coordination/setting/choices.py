"""What the proposer needs of a device, whatever its family."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from xlcoord.coordination.sweep.guards import Guard, Stages
from xlcoord.coordination.sweep.worst import Ask, Topic
from xlcoord.core.checks import Check
from xlcoord.core.rows import Row
from xlcoord.core.text import Text

_CODES: dict[Topic, tuple[str, str]] = {  # for overcurrent and for distance
    "margin": ("margin", "zone-overlap"),
    "travel": ("disc-travel", "zone-overlap"),
    "race": ("backup-race", "backup-race"),
    "overreach": ("instantaneous-overreach", "zone1-overreach"),
}


class Choice(ABC):
    """One set of settings for a device."""

    @cached_property
    def stages(self) -> Stages:
        return self._stages()

    @abstractmethod
    def _stages(self) -> Stages: ...

    @abstractmethod
    def checks(self) -> list[Check]:
        """Those that need no sweep."""

    @abstractmethod
    def mended(self, ask: Ask) -> "Choice | None":
        """The least change that meets as much of the ask as it can; None if none meets any."""

    def tidied(self) -> "Choice | None":
        """The same as an engineer would rather sign it, though it may ask more of its backups; None if it is so."""
        return None

    @property
    def is_reshaped(self) -> bool:
        """It is on a curve that its row does not name."""
        return False

    @property
    def is_extreme(self) -> bool:
        """Slower than relays are made, so that a loop which asks for it is taken never to settle."""
        return False

    def may_narrow(self, ask: Ask) -> bool:
        """Whether it is worth telling `mended` where the faults are seen."""
        return False


@dataclass(eq=False, kw_only=True)
class Listed(Guard):
    """The device of a row. As it stands, one whose row is bad, so that nothing is known of its settings."""

    row: Row
    bad_place: Text | None = None
    existing: Choice | None = None
    is_free: bool = False  # its settings may be changed
    is_barred: bool = False  # it gets no setting sheet, whatever is proposed
    accepted: frozenset[str] = frozenset()

    def kept(self) -> Choice | None:
        """Its settings in service as a proposal, if enough of them are known."""
        return self.existing

    def options(self) -> list[Choice]:
        """Fresh settings to start from, at their lowest times: the best first, and the base method's last."""
        return []

    def eased(self, choice: Choice) -> Choice:
        """The same, but no quicker than in service: devices that are not listed may depend on that time."""
        return choice

    def interval(self, primary: Guard) -> tuple[float, float]:
        return 0.0, 0.0

    def code(self, topic: Topic) -> str:
        return _CODES.get(topic, ("insensitive", "zone2-underreach"))[self.sense == "distance"]
