"""Where faults are placed in one scenario, which breakers bound each, and the ways from them outward."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from xlcoord.coordination.sweep.guards import Guard
from xlcoord.network.model import Element
from xlcoord.network.scenarios import Scenario

Part = int | Element  # a bus or a branch; each end of a branch joins two parts
Way = tuple[int, frozenset[int]]  # the count of ends from a primary, and the listed ones among them


class Breaker(NamedTuple):
    site: int
    guards: tuple[Guard, ...]  # those that face the fault
    outside: Part
    is_bypassed: bool = False  # a way with no device on it leads round it to the fault


class Place(NamedTuple):
    """A line, a bus or a transformer's terminal, for its phase faults or for its ground faults."""

    scenario: Scenario
    site: int
    bus: int  # on a line, shares are measured from here
    branch: Element | None
    is_ground: bool
    primaries: tuple[Breaker, ...]

    @property
    def is_line(self) -> bool:
        return self.branch is not None and self.branch.table == "Lines"

    @property
    def name(self) -> str:
        return self.branch.name if self.branch else self.scenario.network.nodes[self.bus].name


class Layout:
    def __init__(self, scenario: Scenario, guards: Sequence[Guard]) -> None:
        self.scenario = scenario
        self.at: dict[int, list[Guard]] = defaultdict(list)
        in_use = {(each.site, each.sense) for each in guards if each.only in (None, scenario)}
        for guard in guards:
            is_replaced = guard.only not in (None, scenario) and (guard.site, guard.sense) in in_use  # by another group
            if scenario.has(guard.branch) and scenario.is_closed(guard.site) and not is_replaced:
                self.at[guard.site].append(guard)
        self.at = dict(self.at)
        self.links: dict[Part, list[tuple[int, Part]]] = defaultdict(list)
        for element in filter(scenario.has, scenario.network.elements):
            for bus, site in zip(element.ends, element.sites, strict=True):
                if scenario.is_closed(site):
                    self.links[bus].append((site, element))
                    self.links[element].append((site, bus))
        self._cell: dict[Part, Part] = {}
        self._edges: dict[Part, list[tuple[int, Part]]] = {}  # the listed ends round each cell, and what lies outside
        self._primaries: dict[tuple[Part, bool], tuple[Breaker, ...]] = {}

    def cell(self, part: Part) -> Part:
        """One name for all the parts that no listed device separates."""
        if part not in self._cell:
            self._cell[part], self._edges[part], inside = part, [], [part]
            for each in inside:  # grows as it goes
                for site, other in self.links[each]:
                    if site in self.at:
                        self._edges[part].append((site, other))
                    elif other not in self._cell:
                        self._cell[other] = part
                        inside.append(other)
        return self._cell[part]

    def place(self, bus: int, branch: Element | None, is_ground: bool) -> Place:
        site, cell = branch.site(bus) if branch else bus, self.cell(branch or bus)
        if (cell, is_ground) not in self._primaries:
            self._primaries[cell, is_ground] = self._bounding(cell, site, is_ground)
        return Place(self.scenario, site, bus, branch, is_ground, self._primaries[cell, is_ground])

    def _bounding(self, cell: Part, fault_site: int, is_ground: bool) -> tuple[Breaker, ...]:
        """A breaker whose every element looks away cannot clear the fault, which is left to the next ones out. It is
        not met again from its other side, unless the fault's way also leads in at another bus: the far end of a line
        that is bypassed."""
        cells, found, passed = [cell], dict[int, Breaker](), set[int]()
        entered_at: dict[tuple[Part, Part], set[int]] = defaultdict(set)  # the buses, from one cell into another
        for each in cells:  # grows as it goes
            for site, outside in self._edges[each]:
                into_branch, onward = not isinstance(outside, Element), self.cell(outside)
                facing = tuple(one for one in self.at[site] if one.faces(fault_site, into_branch, is_ground))
                is_way_back = site in passed and onward != each and len(entered_at[onward, each]) < 2
                if site in found:  # both its sides lead to the fault, round a ring that no other device breaks
                    found[site] = found[site]._replace(guards=tuple(dict.fromkeys(found[site].guards + facing)))
                elif facing and not is_way_back:
                    found[site] = Breaker(site, facing, outside)
                else:
                    passed.add(site)
                    entered_at[each, onward].add(self.at[site][0].bus)
                    cells += [onward] * (onward not in cells)
        return tuple(each._replace(is_bypassed=self.cell(each.outside) in cells) for each in found.values())

    def places(self, is_ground: bool) -> Iterator[Place]:
        for part, links in list(self.links.items()):
            if not isinstance(part, Element):
                yield self.place(part, None, is_ground)
            elif part.table == "Lines":
                yield self.place(part.ends[0], part, is_ground)
            elif len(part.ends) > 1:  # at an end with no breaker, the fault is the bus's
                yield from (self.place(bus, part, is_ground) for site, bus in links if site in self.at)  # type: ignore[arg-type]

    def ways(self, place: Place, primary: Breaker, wanted: Collection[Part]) -> Mapping[Part, Way]:
        """The shortest ways to the fault through a primary, from as far out as the parts wanted."""
        closed = {each.site for each in place.primaries}
        found: dict[Part, Way] = {primary.outside: (0, frozenset())}
        missing, rim = set(wanted) - {primary.outside}, [primary.outside]
        while rim and missing:
            step: dict[Part, Way] = {}
            for part in rim:
                count, passed = found[part]
                for site, other in self.links[part]:
                    if other not in found and site not in closed:
                        listed = passed | {site} if site in self.at else passed
                        step[other] = (count + 1, listed | step[other][1] if other in step else listed)
            found |= step
            missing -= step.keys()
            rim = list(step)
        return found

    def around(self, place: Place, branches: int) -> set[int]:
        """The ends within so many branches of the fault."""
        rim: set[Part] = {place.branch or place.bus}
        parts, sites = set(rim), set()
        for _ in range(2 * branches + 1):
            links = [link for part in rim for link in self.links[part]]
            sites |= {site for site, _ in links}
            rim = {other for _, other in links} - parts
            parts |= rim
        return sites

    def within(self, start: Part, behind: int, ohm: float) -> set[Part]:
        """The parts that begin within so many ohms of line, going no further than into a transformer and never back
        through the end `behind`."""
        left_ohm, pending = {start: ohm}, [start]
        for part in pending:  # grows as it goes
            if isinstance(part, Element) and (part.table not in ("Lines", "Ties") or not part.impedances):
                continue
            left = left_ohm[part] - (abs(part.ohm) if isinstance(part, Element) and part.table == "Lines" else 0.0)
            for site, other in self.links[part]:
                if site != behind and left > left_ohm.get(other, 0.0):
                    left_ohm[other] = left
                    pending.append(other)
        return set(left_ohm)
