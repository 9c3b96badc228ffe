"""What a distance relay looks into: its line, the lines and transformers beyond, and the currents they share."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from xlcoord.core.columns import Ratio
from xlcoord.core.rows import BadInput, InputError, require
from xlcoord.core.text import Text
from xlcoord.distance.records import DistanceRelay
from xlcoord.network.model import Element, Network
from xlcoord.network.scenarios import Scenario

_FAR_END = 0.99
_NO_CURRENT = 1e-4  # of the fault current

_SECONDARY_V = (50, 260)  # what a VT may give a relay


class Beyond(NamedTuple):
    """A line or transformer at the far bus, in primary ohms at the relay's voltage."""

    element: Element
    bus: int
    ohm: complex


@dataclass
class Surroundings:
    line: Element
    bus: int
    kv: float
    ohm: complex
    zero_ohm: complex | None
    lines: list[Beyond] = field(default_factory=list)  # shortest first
    transformers: list[Beyond] = field(default_factory=list)

    @property
    def far_bus(self) -> int:
        return self.line.other_end(self.bus)


def surroundings_of(relay: DistanceRelay, network: Network) -> Surroundings:
    require(relay, "line", "bus", "ct_ratio", "vt_ratio")
    assert relay.vt_ratio
    line, bus = network.element(relay.line, "line", "Lines"), network.bus(relay.bus, "bus")
    if network.unreadable or line.impedances is None:
        raise BadInput(network.unreadable or line.bad_place or line.row.place)
    line.require_end(bus)
    kv = _line_kv(relay.vt_ratio, network.nodes[bus].kv)
    found = Surroundings(line, bus, kv, line.ohm, line.zero_ohm)
    far_buses = [found.far_bus]
    for far in far_buses:  # grows across closed ties
        for element in network.at[far]:
            if element is line or not element.in_service or len(element.ends) < 2:
                continue
            if element.impedances is None:
                raise BadInput(element.bad_place or element.row.place)
            if element.table == "Ties":
                far_buses += [end for end in element.ends if end not in (*far_buses, bus)]
            elif element.table == "Lines":
                found.lines.append(Beyond(element, far, element.ohm))
            else:
                found.transformers.append(Beyond(element, far, element.nameplate_ohm(far, element.other_end(far))))
    found.lines.sort(key=lambda beyond: abs(beyond.ohm))
    return found


def is_solved(around: Surroundings, base: Scenario) -> bool:
    if not (base.network.has_sources and base.has(around.line)):
        return False
    if place := base.spoilt_by(around.bus):
        raise BadInput(place)
    return base.is_live(around.bus)


def infeed(around: Surroundings, scenario: Scenario) -> float:
    """For a fault at the end of the shortest next line: its current over the relay's, which may be infinite."""
    site = around.lines[0].element.site(around.lines[0].bus)
    response = scenario.solver().respond(site, watched=[site, around.line.site(around.bus)], ground=False)
    in_next, in_relay = response.transfers([_FAR_END]).flow[1, 0].tolist()
    return abs(in_next / in_relay) if abs(in_relay) > _NO_CURRENT and (in_next / in_relay).real > 0 else math.inf


def strongest_infeed(around: Surroundings, base: Scenario) -> Element | None:
    """Of the others that feed the far bus, the one that gives a fault there most."""
    far = around.far_bus
    others = [
        each
        for each in base.network.at[far]
        if each not in (around.line, around.lines[0].element) and each.table != "Ties"
    ]
    seen = base.solver().respond(far, watched=[each.site(far) for each in others], ground=False).transfers()
    flows = dict(zip(others, abs(seen.flow[1, 0]).tolist(), strict=True))
    return max((each for each, flow in flows.items() if flow > _NO_CURRENT), key=flows.__getitem__, default=None)


def source_ohm(around: Surroundings, base: Scenario) -> float | None:
    """The impedance behind the relay; None if nothing feeds it."""
    site = around.line.site(around.bus)
    seen = base.solver().respond(site, watched=[site], ground=False).transfers()
    from_behind = seen.flow[1, 0, 0]
    return float(abs(seen.thevenin_ohm[1, 0] / from_behind)) if abs(from_behind) > _NO_CURRENT else None


def ground_shares_a(around: Surroundings, base: Scenario, share: float, fault_ohm: float) -> tuple[float, float] | None:
    """What this end and the far one feed into a minimum ground fault a share of the way along the line."""
    if not (base.has_ground(around.bus) and around.zero_ohm):
        return None
    sites = [around.line.site(around.bus), around.line.site(around.far_bus)]
    seen = base.solver("min").respond(sites[0], watched=sites).transfers([share])
    near_a, far_a = abs(seen.fault("ground", fault_ohm).phase_a[0, 0]).tolist()
    return (near_a, far_a) if near_a > _NO_CURRENT * (near_a + far_a) else None


def _line_kv(vt: Ratio, bus_kv: float | None) -> float:
    """The bus's, else the VT's primary. A turns ratio such as 1000/1 says nothing of the voltage."""
    if bus_kv is None and vt.secondary < _SECONDARY_V[0]:
        message = Text("distance.not_give_line_voltage")
        raise InputError(("vt_ratio", message))
    kv = bus_kv or vt.primary / 1000
    if not _SECONDARY_V[0] <= 1000 * kv / vt.turns <= _SECONDARY_V[1]:
        message = Text("distance.not_suit_kv_bus")
        raise InputError(("vt_ratio", message(kv=kv)))
    return kv
