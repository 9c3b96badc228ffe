"""What a distance relay looks into: its line, and the lines and transformers beyond."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from xlcoord.core.columns import Ratio
from xlcoord.core.results import Typed
from xlcoord.core.rows import BadInput, InputError, require
from xlcoord.core.text import Text
from xlcoord.distance.line import Lines, ProtectedLine, Reached
from xlcoord.distance.records import DistanceRelay
from xlcoord.network.model import Element

_SECONDARY_V = (50, 260)  # what a VT may give a relay


class Beyond(NamedTuple):
    """A next line up to one of its terminals, or a transformer, in primary ohms at the relay's voltage."""

    element: Element
    bus: int
    ohm: complex
    start_ohm: complex  # from the relay to that bus

    @property
    def site(self) -> int:
        return self.element.site(self.bus)


def worked_parts(ohm: complex, line: Element) -> tuple[Typed, Typed]:
    """A resistance and a reactance, with where the line's own working gives them if it is a single section."""
    return Typed(ohm.real, "", line.row, ("R_1", "R_0")), Typed(ohm.imag, "", line.row, ("X_1", "X_0"))


@dataclass
class Surroundings:
    line: Element
    bus: int
    kv: float
    protected: ProtectedLine
    lines: list[Beyond] = field(default_factory=list)  # shortest first
    transformers: list[Beyond] = field(default_factory=list)

    @property
    def site(self) -> int:
        return self.line.site(self.bus)

    @property
    def far(self) -> Reached:
        return self.protected.terminals[-1]

    @property
    def ohm(self) -> complex:
        return self.far.ohm

    @cached_property
    def facts(self) -> object:
        """All that it holds, in a form that equals that of the same rows in a network built afresh."""
        reached = (*self.protected.terminals, *self.protected.junctions)
        return (
            (self.bus, self.kv),
            [(each.row, each.sites) for each in self.protected.sections],
            [(each.bus, each.ohm, each.zero_ohm) for each in reached],
            [(each.element.row, each.site, each.ohm, each.start_ohm) for each in (*self.lines, *self.transformers)],
        )


def surroundings_of(relay: DistanceRelay, lines: Lines) -> Surroundings:
    require(relay, "line", "bus", "ct_ratio", "vt_ratio")
    assert relay.vt_ratio
    network = lines.network
    line, bus = network.element(relay.line, "line", "Lines"), network.bus(relay.bus, "bus")
    if network.unreadable:
        raise BadInput(network.unreadable)
    _need(line)
    line.require_end(bus)
    found = Surroundings(line, bus, _line_kv(relay.vt_ratio, network.nodes[bus].kv), lines.trace(line, bus))
    _need(*found.protected.sections)
    for start in (*found.protected.terminals, *found.protected.junctions):
        buses = [start.bus]
        for far in buses:  # grows across closed ties
            for element in network.at[far]:
                if element in found.protected.sections or element not in lines.used or len(element.ends) < 2:
                    continue
                _need(element)
                if element.table == "Ties":
                    buses += [end for end in element.ends if end not in (*buses, bus)]
                elif element.table == "Lines":
                    onward = lines.trace(element, far)
                    _need(*onward.sections)
                    found.lines += [Beyond(element, far, each.ohm, start.ohm) for each in onward.terminals]
                else:
                    ohm = min((element.nameplate_ohm(far, end) for end in element.ends if end != far), key=abs)
                    found.transformers.append(Beyond(element, far, ohm, start.ohm))
    found.lines.sort(key=lambda beyond: abs(beyond.ohm))
    return found


def _need(*elements: Element) -> None:
    if bad := next((each for each in elements if each.impedances is None), None):
        raise BadInput(bad.bad_place or bad.row.place)


def _line_kv(vt: Ratio, bus_kv: float | None) -> float:
    """The bus's, else the VT's primary. A turns ratio such as 1000/1 says nothing of the voltage."""
    if bus_kv is None and vt.secondary < _SECONDARY_V[0]:
        raise InputError(("vt_ratio", Text("distance.vt_gives_no_voltage")))
    kv = bus_kv or vt.primary / 1000
    if not _SECONDARY_V[0] <= 1000 * kv / vt.turns <= _SECONDARY_V[1]:
        raise InputError(("vt_ratio", Text("distance.vt_does_not_suit_bus", kv=kv)))
    return kv
