"""Every device that stands on the network, as a guard."""

from collections.abc import Iterator, Mapping
from typing import TypedDict

from xlcoord.coordination.criteria import Criteria
from xlcoord.coordination.placing import Placing
from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.setting.distance import LEAST_CURRENT, DistanceGuard
from xlcoord.coordination.setting.overcurrent import OvercurrentGuard
from xlcoord.coordination.supply import named_bus
from xlcoord.coordination.sweep.guards import EITHER, FORWARD, REVERSE, Guard, Sense, Sight, Stage, Stages
from xlcoord.core.ledger import Ledger
from xlcoord.core.rows import Row, Tables
from xlcoord.core.waivers import Waivers
from xlcoord.differential.zone import MODELS
from xlcoord.distance.line import Lines, ProtectedLine
from xlcoord.distance.setup import Setup
from xlcoord.network.model import Element
from xlcoord.network.scenarios import Scenarios
from xlcoord.overcurrent.node import Node

_DIRECTIONS = {"forward": FORWARD, "reverse": REVERSE}
_USUAL_RATING_A = 600.0


class _Standing(TypedDict):
    row: Row
    substation: str
    name: str
    sense: Sense
    branch: Element
    bus: int
    direction: int
    own_line: frozenset[int]
    terminals: frozenset[int]
    instant_reach: frozenset[int]
    accepted: frozenset[str]
    interrupting_s: float


class Roster:
    def __init__(self, placing: Placing, scenarios: Scenarios, criteria: Criteria, waivers: Waivers) -> None:
        self.placing, self.scenarios, self.criteria, self.waivers = placing, scenarios, criteria, waivers

    def accepted(self, row: Row) -> frozenset[str]:
        return self.waivers.codes(row.text("substation"), row.text("name"), row.values.get("element", "phase"))

    def _standing(self, row: Row) -> _Standing:
        (branch, bus), lines = self.placing.ends[row], self.placing.lines
        line, is_distance = lines.trace(branch, bus), row.layout.table == "Distance"
        direction = FORWARD if is_distance else _DIRECTIONS.get(row.values.get("direction", ""), EITHER)
        own, terminals = _sites_of(line), frozenset(each.bus for each in line.terminals)
        instant = _instant_reach(line, lines) | {branch.site(bus)}
        if direction == REVERSE:  # it guards its own bus
            own, terminals, instant = frozenset(), frozenset([bus]), frozenset([bus])
        return _Standing(
            row=row,
            substation=row.text("substation"),
            name=row.text("name") or f"{branch.name} {lines.network.nodes[bus].name}",
            sense="distance" if is_distance else "ground" if row.values.get("element") == "ground" else "phase",
            branch=branch,
            bus=bus,
            direction=direction,
            own_line=own,
            terminals=terminals,
            instant_reach=instant,
            accepted=self.accepted(row),
            interrupting_s=self.criteria.interrupting_s(row.layout.table == "Reclosers")
            * (row.layout.table != "Fuses"),
        )

    def bad(self, row: Row, ledger: Ledger) -> Listed:
        return Listed(**self._standing(row), bad_place=ledger.bad_place(row) or row.place)

    def overcurrent(self, node: Node) -> OvercurrentGuard:
        record = node.record
        pickups_a = [each.clearing.pickup_a for each in node.settings.values()] + (
            [node.wanted.pickup_a] if node.wanted else []
        )
        # With no load typed its pickup suggests one, but a pickup that is far too high must not pass for a weak end.
        ratio, branch = node.row.values.get("ct_ratio"), self.placing.ends[node.row][0]
        ratings_a = (ratio and ratio.primary, node.row.values.get("rating_a"), branch.row.values.get("rating_a"))
        most_a = min(filter(None, ratings_a), default=_USUAL_RATING_A)
        load_a = record.load_a or min(most_a, min(pickups_a) / self.criteria.phase_pickup_factor)
        return OvercurrentGuard(
            **self._standing(node.row),
            load_a=load_a if node.element == "phase" else 0.0,
            only=self.scenarios.get(record.scenario) if record.scenario else None,
            is_free=node.is_free,
            is_barred=node.is_barred,
            node=node,
            criteria=self.criteria,
        )

    def distance(self, setup: Setup) -> DistanceGuard:
        assert setup.relay.ct_ratio
        load_a = max(setup.relay.max_load_a or 0.0, 2 * LEAST_CURRENT * setup.relay.ct_ratio.primary)
        return DistanceGuard(
            **self._standing(setup.row), load_a=load_a, is_free=True, setup=setup, criteria=self.criteria
        )

    def differentials(self, study: Tables) -> Mapping[Guard, Stages]:
        """One more element of each breaker round a bus zone, or round whatever has a differential time typed."""
        found: dict[Guard, Stages] = {}
        breaker_s = self.criteria.interrupting_s(False)
        for name, time_s, zone, ends in self._differential_zones(study):
            for branch, bus in ends:
                guard = Guard(
                    substation="",
                    name=name,
                    sense="differential",
                    branch=branch,
                    bus=bus,
                    own_line=zone,
                    interrupting_s=breaker_s,
                )
                found[guard] = (Stage("differential", Sight(EITHER, 0.0), time_s),)
        return found

    def _differential_zones(
        self, study: Tables
    ) -> Iterator[tuple[str, float, frozenset[int], list[tuple[Element, int]]]]:
        lines, network = self.placing.lines, self.placing.lines.network
        zoned = {named_bus(row, network) for row in study.rows(*MODELS)}
        for bus, node in enumerate(network.nodes):
            if node.differential_s is not None or bus in zoned:
                time_s = self.criteria.bus_zone_s if node.differential_s is None else node.differential_s
                yield f"87 {node.name}", time_s, frozenset([bus]), [(each, bus) for each in network.at[bus]]
        for branch in network.elements:
            if branch.differential_s is not None:
                first = lines.trace(branch, branch.ends[0]).terminals[0]
                line = lines.trace(first.path[-1], first.bus)  # from a terminal, so as to take in all of it
                ends = [(each.path[-1], each.bus) for each in (first, *line.terminals)]
                yield f"87 {branch.name}", branch.differential_s, _sites_of(line), ends


def _sites_of(line: ProtectedLine) -> frozenset[int]:
    return frozenset([*(site for each in line.sections for site in each.sites), *(each.bus for each in line.junctions)])


def _instant_reach(line: ProtectedLine, lines: Lines) -> frozenset[int]:
    """Its own line, and into a transformer that is tapped from it or alone ends it, but never through one."""
    sites = {site for each in line.sections if each.table != "Transformers" for site in each.sites}
    for reached in (*line.junctions, *line.terminals):
        last = reached.path[-1]
        onward = [each for each in lines.network.at[reached.bus] if each not in line.sections and each in lines.used]
        is_end = len(onward) == 1 and onward[0].table == "Transformers" and last.site(reached.bus) not in lines.listed
        if last.table != "Transformers" and (reached in line.junctions or is_end):
            sites |= {reached.bus, *(each.site(reached.bus) for each in onward if each.table == "Transformers")}
    return frozenset(sites)
