"""A protected line: a device's branch, and all that follows it through junctions, up to its terminals."""

from collections.abc import Collection
from typing import NamedTuple

from xlcoord.network.model import Element, Network


class Reached(NamedTuple):
    bus: int
    path: tuple[Element, ...]  # from the device
    ohm: complex
    zero_ohm: complex | None

    @classmethod
    def along(cls, path: tuple[Element, ...], bus: int) -> "Reached":
        lines = [each for each in path if each.table != "Ties"]
        zeros = [each.zero_ohm for each in lines]
        zero_ohm = None if None in zeros else sum(filter(None, zeros), 0j)
        return cls(bus, path, sum((each.ohm for each in lines), 0j), zero_ohm)


class ProtectedLine(NamedTuple):
    sections: list[Element]
    junctions: list[Reached]
    terminals: list[Reached]  # the nearest first


class Lines(NamedTuple):
    network: Network
    used: Collection[Element]  # in service in some scenario
    listed: Collection[int]  # the ends that have a device, and so end a line even at a junction

    def trace(self, branch: Element, bus: int) -> ProtectedLine:
        line = ProtectedLine([branch], [], [])
        far_ends = [end for end in branch.ends if end != bus] or [bus]  # a bad row may have one bus at both ends
        reached = [Reached.along((branch,), end) for end in far_ends]
        for at in reached:  # grows as it goes
            is_tee = self.network.nodes[at.bus].junction and at.path[-1].site(at.bus) not in self.listed
            onward = [each for each in self.network.at[at.bus] if is_tee and self._leads_on(each, at)]
            (line.junctions if onward else line.terminals).append(at)
            for each in onward:
                if each not in line.sections:
                    line.sections.append(each)
                    if (far := each.other_end(at.bus)) != bus:
                        reached.append(Reached.along((*at.path, each), far))
        if not line.terminals:  # it comes back to its own bus, or round to itself
            line.terminals.append(line.junctions.pop())
        line.terminals.sort(key=lambda each: abs(each.ohm))
        return line

    def _leads_on(self, element: Element, at: Reached) -> bool:
        is_open = element not in self.used or element.site(at.bus) in self.listed
        return element.table in ("Lines", "Ties") and element is not at.path[-1] and not is_open
