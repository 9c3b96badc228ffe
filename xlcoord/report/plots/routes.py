"""Routes along lines, and what the devices on one see of solid faults along it, with every breaker closed."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlcoord.distance.line import Reached
from xlcoord.distance.setup import Setup
from xlcoord.distance.surroundings import Beyond
from xlcoord.network.model import Element
from xlcoord.network.scenarios import Scenario
from xlcoord.overcurrent.node import Node
from xlcoord.review import Review

Section = tuple[Element, int]  # a line, and the bus that it is entered from
Relay = Node | Setup
_SHARES = np.linspace(0.0002, 0.9998, 160)
_MOST_SECTIONS = 5
_LEAST_A = 1.0


class Sighting(NamedTuple):
    km: float  # from the start of the route
    current_a: float
    ohm: complex | None  # primary; None where the relay carries no current forward


class Route(NamedTuple):
    sections: Sequence[Section]
    scenario: Scenario | None  # with none there is no infeed, and a relay sees the lines' own impedance

    @staticmethod
    def to(setup: Setup, end: Reached) -> "Route":
        """From a distance relay over its own line."""
        sections, bus = [], setup.around.bus
        for element in end.path:
            sections += [(element, bus)] * (element.table == "Lines")
            bus = element.other_end(bus)
        return Route(sections, setup.scenario)

    @staticmethod
    def over(setup: Setup, beyond: Beyond) -> "Route":
        """The same, and on over one next line."""
        reached = (*setup.around.protected.terminals, *setup.around.protected.junctions)
        own = Route.to(setup, next(each for each in reached if each.ohm == beyond.start_ohm))
        return own._replace(sections=[*own.sections, (beyond.element, beyond.bus)])

    @property
    def names(self) -> str:
        return " → ".join(line.name for line, _ in self.sections)

    @property
    def sites(self) -> list[int]:
        return [line.site(bus) for line, bus in self.sections]

    @property
    def stops(self) -> list[tuple[float, int]]:
        """The distance to each bus, in km."""
        stops = [(0.0, self.sections[0][1])]
        for line, bus in self.sections:
            stops.append((stops[-1][0] + line.row.values["length_km"], line.other_end(bus)))
        return stops

    def seen_from(self, site: int, kind: str = "three_phase", k0: complex = 0j) -> list[Sighting]:
        """From an end on it onward, in a maximum fault."""
        found: list[Sighting] = []
        behind, first = 0j, self.sites.index(site)
        for (line, bus), (start, end) in list(zip(self.sections, pairwise(self.stops), strict=True))[first:]:
            kms = (start[0] + _SHARES * (end[0] - start[0])).tolist()
            if self.scenario is None:
                found += map(Sighting, kms, [math.inf] * len(kms), (behind + _SHARES * line.ohm).tolist())
            elif self.scenario.has(line):
                fault = self.scenario.solver().respond(line.site(bus), watched=[site]).transfers(_SHARES).fault(kind)
                amperes = fault.phase_a[0, :, 0] + 3 * k0 * fault.sequence_a[0, :, 0]
                for km, v, i in zip(kms, fault.phase_v[0, :, 0].tolist(), amperes.tolist(), strict=True):
                    found.append(Sighting(km, abs(i), v / i if abs(i) > _LEAST_A and (v / i).imag > 0 else None))
            behind += line.ohm
        return found


def times_s(relay: Relay, which: str, seen: Sequence[Sighting]) -> list[float] | None:
    """Infinite where it does not operate; None if it has no such settings."""
    if isinstance(relay, Setup):
        setting = relay.existing if which == "existing" else relay.proposal
        zones = (
            sorted((each for each in setting.zones if not each.is_reverse), key=lambda z: z.time_s) if setting else []
        )
        return (
            [
                next((zone.time_s for zone in zones if ohm is not None and zone.share(ohm) <= 1), math.inf)
                for _, _, ohm in seen
            ]
            if zones
            else None
        )
    if not (protection := relay.settings.get(which)):
        return None
    is_directional = relay.row.values.get("direction") == "forward"
    return [
        math.inf if is_directional and ohm is None else protection.clearing.time_s(current_a)
        for _, current_a, ohm in seen
    ]


def relays_by_site(review: Review) -> dict[int, list[Relay]]:
    """Those at the ends of lines that answer for phase faults ahead of them."""
    at: dict[int, list[Relay]] = defaultdict(list)
    for setup in review.distance:
        at[setup.around.site].append(setup)
    for node in review.nodes:
        if node.is_swept and node.element == "phase" and node.row.values.get("direction") != "reverse":
            branch, bus = review.placed[node.row]
            at[branch.site(bus)] += [node] * (branch.table == "Lines")
    return {site: relays for site, relays in at.items() if relays}


def overcurrent_routes(review: Review, at: Mapping[int, Sequence[Relay]]) -> Iterator[Route]:
    """Enough to show each overcurrent device with each one on a next line that it backs up."""
    if not (scenario := review.scenario):
        return
    pairs = {(each.upstream_substation, each.upstream, each.substation, each.downstream) for each in review.pairs}
    starts = [review.placed[each.row] for relays in at.values() for each in relays if isinstance(each, Node)]
    left: dict[Section, list[list[Section]]] = {}
    for start in dict.fromkeys(starts):
        ups = [each for each in at[start[0].site(start[1])] if isinstance(each, Node)]
        left[start] = [
            way
            for way in _ways_on(start, scenario, at)
            if any(
                (up.substation, up.name, down.substation, down.name) in pairs
                for up in ups
                for down in at[way[-1][0].site(way[-1][1])]
            )
        ]
    backed_up = {way[-1] for ways in left.values() for way in ways}
    for start in sorted(left, key=lambda each: each in backed_up):
        while left[start]:
            yield Route(_longest_from(start, left), scenario)


def _longest_from(start: Section, left: Mapping[Section, list[list[Section]]]) -> list[Section]:
    """Takes from `left` the ways that it follows, by choice those that lead on to more."""
    sections = [start]
    while len(sections) < _MOST_SECTIONS:
        if not (ways := [way for way in left.get(sections[-1], []) if len(sections) == 1 or way[-1] not in sections]):
            break
        way = max(ways, key=lambda each: bool(left.get(each[-1])))
        left[sections[-1]].remove(way)
        sections += way
    return sections


def _ways_on(start: Section, scenario: Scenario, at: Mapping[int, Sequence[Relay]]) -> Iterator[list[Section]]:
    """Over lines with no device, up to and with each next line that has one."""
    ways, passed = [[start]], {start[1]}
    for way in ways if scenario.has(start[0]) else ():  # grows as it goes
        if (bus := way[-1][0].other_end(way[-1][1])) in passed:
            continue
        passed.add(bus)
        for line in scenario.network.at[bus]:
            if line.table == "Lines" and line is not way[-1][0] and scenario.is_closed(line.site(bus)):
                if line.site(bus) in at:
                    yield [*way[1:], (line, bus)]
                else:
                    ways.append([*way, (line, bus)])
