"""Review the network of a study."""

from typing import Any, NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import ASSUMED, Device, Problem
from xlcoord.core.rows import Row
from xlcoord.core.text import Text, literal
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.faults import review_buses
from xlcoord.network.imported import recall_import
from xlcoord.network.model import Network, build_network
from xlcoord.network.scenarios import Scenarios, collect_scenarios


class Grid(NamedTuple):
    ledger: Ledger
    network: Network
    scenarios: Scenarios
    results: dict[Row, Device]  # of its elements and buses
    faults: list[dict[str, Any]]  # at each bus in each scenario


def review_network(earlier: Ledger, criteria: NetworkCriteria) -> Grid:
    ledger = earlier.next_stage()
    network, results = build_network(ledger, criteria)
    left_out = recall_import(ledger)
    network.loose = network.loose or left_out
    scenarios = collect_scenarios(ledger, criteria, network)
    faults: list[dict[str, Any]] = []
    if network.has_sources:
        buses, faults = review_buses(ledger, network, scenarios)
        results |= buses
        if network.loose:
            ledger.notes.append(Problem(None, None, Text("network.fault_levels_leave_out", place=network.loose)))
    # Network rows are not devices, so what they warn of or assume is told among the study's notes.
    for row, result in results.items():
        told = (
            each
            for each in result.findings
            if each.severity == "warning" or (each.code == ASSUMED and result.model == "Sources")
        )
        ledger.notes += [
            Problem(
                row.layout.sheet, row.cell("name"), literal("{name}: {message}", name=result.name, message=each.message)
            )
            for each in told
            if each.code != "zero-sequence-missing"
        ]
    return Grid(ledger, network, scenarios, results, faults)
