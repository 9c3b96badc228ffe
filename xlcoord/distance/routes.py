"""What a relay sees, and when it trips, for solid faults along its own line and each next one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcoord.distance.setup import Setup
from xlcoord.distance.surroundings import Beyond
from xlcoord.distance.zones import Setting
from xlcoord.network.model import Element

_SHARES = np.linspace(0.002, 0.998, 250)


class Point(NamedTuple):
    along_ohm: float  # of line, from the start of the route
    ohm: complex | None  # primary; None where the relay carries no current forward


class Route(NamedTuple):
    """From a relay over its own line, and on over one next line."""

    sections: list[tuple[Element, int]]  # each, and the bus that it is entered from

    @staticmethod
    def of(setup: Setup, beyond: Beyond | None) -> "Route":
        reached = (*setup.around.protected.terminals, *setup.around.protected.junctions)
        start = next(each for each in reached if each.ohm == beyond.start_ohm) if beyond else setup.around.far
        sections, bus = [], setup.around.bus
        for element in start.path:
            sections += [(element, bus)] * (element.table == "Lines")
            bus = element.other_end(bus)
        return Route([*sections, (beyond.element, beyond.bus)] if beyond else sections)

    def seen_by(self, setup: Setup, kind: str = "three_phase") -> list[Point]:
        """From where the relay stands onward, in a maximum fault with every breaker closed; unswept, with no infeed."""
        points: list[Point] = []
        start_ohm, behind, is_ahead = 0.0, 0j, False
        for element, bus in self.sections:
            if is_ahead := is_ahead or element.site(bus) == setup.around.site:
                ohms = _apparent(setup, element.site(bus), kind) if setup.scenario else behind + _SHARES * element.ohm
                points += map(Point, (start_ohm + _SHARES * abs(element.ohm)).tolist(), ohms)
                behind += element.ohm
            start_ohm += abs(element.ohm)
        return points


def _apparent(setup: Setup, site: int, kind: str) -> Sequence[complex | None]:
    assert setup.scenario
    fault = setup.scenario.solver().respond(site, watched=[setup.around.site]).transfers(_SHARES).fault(kind)
    residual_a = 3 * (setup.proposal.k0 or 0j) * fault.sequence_a[0, :, 0]
    volts, amperes = fault.phase_v[0, :, 0].tolist(), (fault.phase_a[0, :, 0] + residual_a).tolist()
    return [v / i if abs(i) > 1 and (v / i).imag > 0 else None for v, i in zip(volts, amperes, strict=True)]


def time_s(setting: Setting, ohm: complex | None) -> float:
    """Infinite where no zone takes it in."""
    zones = (each for each in setting.zones if ohm is not None and not each.is_reverse and each.share(ohm) <= 1)
    return min((each.time_s for each in zones), default=math.inf)
