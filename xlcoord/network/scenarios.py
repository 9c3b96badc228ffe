"""Operating states of the network, each solved when it is first asked about."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from xlcoord.core.ledger import Ledger
from xlcoord.core.rows import InputError, require
from xlcoord.core.text import Text, literal, name_key, suggestion
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.paths import Model, voltage_factor
from xlcoord.network.model import NOWHERE, Element, Indices, Network
from xlcoord.network.records import Change

if TYPE_CHECKING:
    from xlcoord.network.solving.solver import Solver
    from xlcoord.network.solving.state import State

BASE = "base"
T = TypeVar("T")


@dataclass(eq=False)
class Scenario:
    name: str
    network: Network
    settings: NetworkCriteria
    changes: dict[Element, bool] = field(default_factory=dict)
    bad_place: Text | None = None
    outage: Element | None = None
    _solvers: "dict[Model, Solver]" = field(default_factory=dict)
    _answers: dict[Hashable, Any] = field(default_factory=dict)

    def recall(self, question: Hashable, work: Callable[[], T]) -> T:
        """A small answer about this state, worked once: several devices ask it, and again at each live edit."""
        if question not in self._answers:
            self._answers[question] = work()
        answer: T = self._answers[question]
        return answer

    @property
    def label(self) -> Text:
        if self.outage:
            return Text("network.name_out", name=self.outage.name)
        return literal("{name}", name=self.name)

    def has(self, element: Element) -> bool:
        return self.changes.get(element, element.in_service)

    def is_closed(self, site: int) -> bool:
        """Putting an element in service also closes the end at which it stood open."""
        element = self.network.element_of[site]
        return element is not None and self.changes.get(element, element.in_service and element.open_at != site)

    def without(self, element: Element) -> "Scenario":
        """To be solved afresh. Opening the element's sites in this scenario's solver is far quicker."""
        changes = self.changes | {element: False}
        return Scenario(f"{element.name} out", self.network, self.settings, changes, self.bad_place, element)

    def forget(self) -> None:
        self._solvers.clear()
        self.__dict__.pop("state", None)

    @cached_property
    def state(self) -> "State":
        from xlcoord.network.solving.state import State

        elements = list(filter(self.has, self.network.elements))
        open_ends = [each.open_at for each in elements if each.open_at is not None and each not in self.changes]
        return State(self.network, elements, open_ends, self.bad_place)

    def solver(self, model: Model = "max") -> "Solver":
        from xlcoord.network.solving.solver import Solver

        if model not in self._solvers:
            self._solvers[model] = Solver(self.state, model, self.settings)
        return self._solvers[model]

    @cached_property
    def min_is_max(self) -> bool:
        """Whether minimum faults differ from maximum ones by the study's fault resistance alone."""
        return voltage_factor(2, "min", self.settings) == voltage_factor(2, "max", self.settings) and all(
            not found.injected_a and all(paths.get("min") == paths.get("max") for paths in (found.positive, found.zero))
            for element in filter(self.has, self.network.elements)
            if (found := element.impedances)
        )

    def spoilt_by(self, bus: int, zero: bool = False) -> Text | None:
        """Where the bad or missing input is that leaves its faults, or its ground faults alone, unknown."""
        return (self.state.zero if zero else self.state.positive).spoilt_by(bus)

    def is_live(self, bus: int) -> bool:
        return bool(self.state.positive.is_earthed[bus] and self.state.positive.is_known[bus])

    def has_ground(self, bus: int) -> bool:
        return self.settings.ground_faults and bool(self.state.zero.is_earthed[bus] and self.state.zero.is_known[bus])


def sites_of(elements: Sequence[Element]) -> Indices:
    """The ends to open for the outage of each, `[elements, K]`."""
    width = max((len(each.sites) for each in elements), default=0)
    return np.array([[*each.sites, NOWHERE, NOWHERE][:width] for each in elements], np.intp).reshape(
        len(elements), width
    )


@dataclass
class Scenarios:
    named: dict[str, Scenario]  # the base case first
    outages: list[Scenario]  # from the base case

    @property
    def base(self) -> Scenario:
        return self.named[BASE]

    def batches(self, most: int) -> Iterator[tuple[Scenario, list[Scenario], Indices]]:
        """Every scenario and outage, so many at a time: the one to solve, those it stands for, and their open ends."""
        for scenario in self.named.values():
            yield scenario, [scenario], np.zeros((1, 0), np.intp)
            if scenario is not self.base:
                scenario.forget()  # there may be many
        for first in range(0, len(self.outages), most):
            outages = self.outages[first : first + most]
            yield self.base, outages, sites_of([each.outage for each in outages if each.outage])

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
