"""Operating states of the network, each solved when it is first asked about."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xlcoord.core.ledger import Ledger
from xlcoord.core.rows import InputError, require
from xlcoord.core.text import Text, literal, name_key, suggestion
from xlcoord.core.working import Working
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.currents import fault_currents
from xlcoord.network.impedances import Case, voltage_factor
from xlcoord.network.model import Element, Network
from xlcoord.network.records import Change

if TYPE_CHECKING:
    from xlcoord.network.solver import SequenceNetwork

BASE = "base"


@dataclass(eq=False)
class Scenario:
    name: str
    network: Network
    settings: NetworkCriteria
    changes: dict[Element, bool] = field(default_factory=dict)
    bad_place: Text | None = None
    outage: Element | None = None
    _solved: "dict[tuple[bool, Case], SequenceNetwork]" = field(default_factory=dict)

    @property
    def label(self) -> Text:
        if self.outage:
            return Text("network.name_out", name=self.outage.name)
        return literal("{name}", name=self.name)

    def has(self, element: Element) -> bool:
        return self.changes.get(element, element.in_service)

    def without(self, element: Element) -> "Scenario":
        return Scenario(
            f"{element.name} out", self.network, self.settings, self.changes | {element: False}, self.bad_place, element
        )

    def forget(self) -> None:
        self._solved.clear()

    def sequence(self, case: Case = "max", zero: bool = False) -> "SequenceNetwork":
        if (zero, case) not in self._solved:
            self._solved[zero, case] = self._build(case, zero)
        return self._solved[zero, case]

    def _build(self, case: Case, zero: bool) -> "SequenceNetwork":
        from xlcoord.network.solver import SequenceNetwork  # scipy loads only for a study with sources

        nodes, paths = self.network.nodes, {}
        everywhere = self.bad_place
        unknown: list[tuple[list[int], Text]] = []
        for element in filter(self.has, self.network.elements):
            found, place = element.impedances, element.bad_place or element.row.place
            if found is None or (zero and found.zero_missing):
                # A transformer of unknown winding may earth either side.
                earths = zero and element.table == "Transformers"
                unknown += [([end], place) for end in _earthable_ends(element)] if earths else [(element.ends, place)]
                if len(element.ends) == 1 and nodes[element.ends[0]].row is None:
                    everywhere = place  # a source that could be anywhere
            elif not zero or found.zero:
                paths[element] = (found.zero if zero else found.positive)[case]
        if everywhere:
            unknown = [([bus], everywhere) for bus in range(len(nodes))]
        return SequenceNetwork([node.kv or 1.0 for node in nodes], paths, unknown)

    def has_ground(self, bus: int) -> bool:
        return self.settings.ground_faults and self.sequence(zero=True).is_live(bus)

    def currents(self, bus: int, case: Case, work: Working | None = None) -> dict[str, float | None]:
        """At a live bus. Minimum ground faults pass through the study's fault resistance."""
        kv = self.network.nodes[bus].kv or 0.0
        z0 = self.sequence(case, zero=True).ohm(bus, bus) if self.has_ground(bus) else None
        ground_ohm = self.settings.fault_ohm if case == "min" else 0.0
        c = voltage_factor(kv, case, self.settings)
        return fault_currents(
            kv, c, self.sequence(case).ohm(bus, bus), z0, work or Working(), case, ground_ohm=ground_ohm
        )


def _earthable_ends(transformer: Element) -> list[int]:
    group = transformer.row.values.get("vector_group")
    earthed = (True, True) if group is None else (group.high == "YN", group.low == "yn")
    return [end for end, is_earthed in zip(transformer.ends, earthed, strict=True) if is_earthed]


@dataclass
class Scenarios:
    named: dict[str, Scenario]  # the base case first
    outages: list[Scenario]

    @property
    def base(self) -> Scenario:
        return self.named[BASE]

    def __iter__(self) -> Iterator[Scenario]:
        yield from self.named.values()
        for outage in self.outages:
            yield outage
            outage.forget()  # there may be thousands

    def get(self, name: str) -> Scenario:
        if scenario := self.named.get(name_key(name or BASE)):
            return scenario
        message = Text("network.no_scenario_correct_name")
        raise InputError(
            ("scenario", message(name=name, hint=suggestion(name, (each.name for each in self.named.values()))))
        )


def collect_scenarios(ledger: Ledger, criteria: NetworkCriteria, network: Network) -> Scenarios:
    rows = ledger.rows(Change, "Scenarios")
    ledger.uses(*NetworkCriteria.model_fields)
    bad = ledger.spoilt
    named = {BASE: Scenario(BASE, network, criteria, bad_place=bad)}
    name = ""
    for row in rows:
        name = row.text("scenario") or name  # a name written once heads the changes below it
        scenario = named.setdefault(name_key(name), Scenario(name, network, criteria, bad_place=bad))
        with ledger.attempt(row):
            if change := row.record:
                require(change, *["scenario"] * (not name), "element", "in_service")
                scenario.changes[network.element(change.element, "element")] = bool(change.in_service)
        if ledger.problems_of(row):
            scenario.bad_place = row.place
    switched = filter(named[BASE].has, network.elements) if criteria.outages else ()
    return Scenarios(named, [named[BASE].without(element) for element in switched])
