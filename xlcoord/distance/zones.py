"""The shapes of distance zones on the R-X plane, in primary ohms."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

LOAD_DEG = 30.0  # load lies within this angle of the R axis
_FORWARD_DEG = (-45.0, 135.0)  # a quadrilateral ends at its directional line, where R + X is 0
_LEAST_OHM = 1e-9


@dataclass(frozen=True, slots=True)
class Zone:
    """A mho is the circle whose diameter is `reach`. A quadrilateral's top is level with `reach`, and its sides are
    parallel to it, `resistive_ohm` to the right and left. A reverse zone is the same, turned half a circle.

    >>> round(Zone(2, cmath.rect(12, math.radians(45)), 0.4, is_mho=True).reach_ohm(75), 2)
    10.39
    >>> Zone(1, 8j, 0.0, resistive_ohm=20).share(15 + 4j)
    0.75
    """

    number: int
    reach: complex
    time_s: float
    is_mho: bool = False
    resistive_ohm: float | None = None  # None for a mho, and where it is not known
    is_reverse: bool = False

    @property
    def top_ohm(self) -> float:
        return max(self.reach.imag, _LEAST_OHM)

    def sideways_ohm(self, ohm: complex) -> float:
        """The resistive reach that just takes in a point."""
        return abs(ohm.real - ohm.imag * self.reach.real / self.top_ohm)

    def share(self, ohm: complex) -> float:
        """How large the zone must be to take in a point, over how large it is: it operates at 1 or less."""
        if self.is_mho:
            along = (ohm * self.reach.conjugate()).real
            return abs(ohm) ** 2 / along if along > 0 else math.inf
        if ohm.real + ohm.imag < -_LEAST_OHM:
            return math.inf
        return max(ohm.imag / self.top_ohm, self.sideways_ohm(ohm) / (self.resistive_ohm or math.inf))

    def reach_ohm(self, degrees: float) -> float:
        share = self.share(cmath.rect(1, math.radians(degrees)))
        return 1 / share if share > 0 else math.inf

    def scaled(self, factor: float) -> "Zone":
        return replace(self, reach=self.reach * factor)

    def outline(self) -> list[complex]:
        """A closed line round it. With no resistive reach known, a quadrilateral is only its reach."""
        if self.is_mho:
            points = [self.reach * (1 - cmath.rect(1, math.radians(step))) / 2 for step in range(0, 361, 5)]
        elif self.resistive_ohm is None:
            points = [0j, self.reach]
        else:
            corners = (math.degrees(cmath.phase(self.reach + side * self.resistive_ohm)) for side in (1, -1))
            angles = [_FORWARD_DEG[0], *(each for each in corners if each < _FORWARD_DEG[1]), _FORWARD_DEG[1]]
            points = [0j, *(cmath.rect(self.reach_ohm(each), math.radians(each)) for each in angles), 0j]
        return [-each for each in points] if self.is_reverse else points


class Setting(NamedTuple):
    """All that is set on a relay. In service, some zones may not be typed."""

    zones: tuple[Zone, ...]
    k0: complex | None  # None where the line's zero sequence is not known

    def zone(self, number: int) -> Zone | None:
        return next((each for each in self.zones if each.number == number), None)

    def with_zone(self, zone: Zone) -> "Setting":
        return self._replace(zones=tuple(zone if each.number == zone.number else each for each in self.zones))

    def nested(self) -> "Setting":
        """With zone 1 no wider than zone 2.

        >>> zones = Zone(1, 8j, 0.0, resistive_ohm=20), Zone(2, 12j, 0.4, resistive_ohm=15)
        >>> Setting(zones, None).nested().zones[0].resistive_ohm
        15
        """
        first, second = self.zones[:2]
        if first.resistive_ohm and second.resistive_ohm and second.resistive_ohm < first.resistive_ohm:
            return self.with_zone(replace(first, resistive_ohm=second.resistive_ohm))
        return self
