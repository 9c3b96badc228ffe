"""A distance relay, with all that is known of it. Impedances are primary."""

from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

from xlcoord.core.results import Device, Finding, Pair, Value
from xlcoord.core.rows import Row
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.distance.load import Load
from xlcoord.distance.records import DistanceRelay
from xlcoord.distance.surroundings import Surroundings
from xlcoord.distance.zones import Setting
from xlcoord.instruments.saturation import Ct
from xlcoord.network.scenarios import Scenario


class Limit(NamedTuple):
    ohm: float
    symbol: str
    cause: Text


@dataclass
class ByRule:
    """What the rules give before any neighbour has its say, and what bounded it."""

    setting: Setting
    worked_ohm: dict[str, float] = field(default_factory=dict)  # by symbol, the reaches as the working has them
    least_zone2_ohm: float = 0.0
    transformer_limit: Limit | None = None
    findings: list[Finding] = field(default_factory=list)


@dataclass(eq=False)
class Setup:
    row: Row
    relay: DistanceRelay
    device: Device
    around: Surroundings
    scenarios: list[Scenario]  # those in which its end is closed and live; none if it is not swept
    published_fault_a: float | None
    work: Working
    to_primary: float
    load: Load
    ct: Ct
    k0: complex | None  # of its line
    existing: Setting | None
    values: dict[str, Value]
    fault_resistance_ohm: float = 0.0  # of an arc and a tower, as it sees them
    rule: ByRule = field(init=False)
    proposal: Setting = field(init=False)

    pairs: list[Pair] = field(default_factory=list)  # in which it is the backup

    def continued(self) -> "Setup":
        """A copy for the next stage to write on, since this one may serve again."""
        setup, device = copy(self), self.device
        setup.device = Device(device.substation, device.name, device.model)
        setup.work, setup.values = self.work.copy(), dict(self.values)
        return setup

    @property
    def scenario(self) -> Scenario | None:
        return next(iter(self.scenarios), None)

    @property
    def name(self) -> str:
        return self.device.name

    @property
    def substation(self) -> str:
        return self.device.substation

    @property
    def is_mho(self) -> bool:
        return self.relay.shape == "mho"

    def outlines(self, which: str) -> dict[int, list[complex]]:
        """Of each zone, `existing` or `proposed`, in secondary ohms."""
        setting = self.existing if which == "existing" else self.proposal
        zones = setting.zones if setting else ()
        return {zone.number: [each / self.to_primary for each in zone.outline()] for zone in zones}
