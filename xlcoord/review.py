"""The results of one study, as every face and writer reads them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Clearance, Device, Pair, Problem, Trip
from xlcoord.core.rows import Row
from xlcoord.core.text import Language
from xlcoord.curves.library import Curve
from xlcoord.distance.setup import Setup
from xlcoord.network.model import Element, Network
from xlcoord.network.scenarios import Scenario
from xlcoord.network.study import Grid
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.paths import Path, paths_of
from xlcoord.study import Study
from xlcoord.system import system_language


@dataclass(frozen=True)
class Review:
    study: Study
    ledger: Ledger
    by_row: dict[Row, Device] = field(default_factory=dict)
    other_results: dict[Row, Device] = field(default_factory=dict)  # of the network's rows
    exceptions: dict[Row, Device] = field(default_factory=dict)
    curves: dict[str, Curve] = field(default_factory=dict)
    network: Network | None = None
    faults: list[dict[str, Any]] = field(default_factory=list)
    fault_points: list[dict[str, Any]] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)  # the overcurrent devices calculated, loads first
    pairs: list[Pair] = field(default_factory=list)
    trips: list[Trip] = field(default_factory=list)
    distance: list[Setup] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)  # the overcurrent pairs that the sweep found, for plots
    placed: dict[Row, tuple[Element, int]] = field(default_factory=dict)  # the branch and bus of each device
    clearances: dict[Row, list[Clearance]] = field(default_factory=dict)  # of the rows of FaultPoints
    scenario: Scenario | None = None  # the base one, for plots
    out_of_date: bool = False  # the sweep was left out, and some verdicts need it
    grid: Grid | None = None  # the network's stage, which the review of an edited study may take over

    @classmethod
    def unworked(cls, study: Study) -> "Review":
        """Only what reading the study found."""
        return cls(study, study.ledger())

    @property
    def devices(self) -> list[Device]:
        return list(self.by_row.values())

    def result_of(self, row: Row) -> Device | None:
        return self.by_row.get(row) or self.other_results.get(row) or self.exceptions.get(row)

    @cached_property
    def paths(self) -> list[Path]:
        kv, paired = self.study.settings.plot_kv, {node for link in self.links for node in (link.down, link.up)}
        typed = [path for path in paths_of(self.nodes, kv) if path.links or path.first not in paired]
        return [*typed, *(Path([link], link.down, kv) for link in self.links)]

    @property
    def problems(self) -> list[Problem]:
        return self.ledger.problems

    @property
    def notes(self) -> list[Problem]:
        return self.ledger.notes

    def language(self, asked: Language | None = None) -> Language:
        return asked or self.study.settings.language or system_language()
