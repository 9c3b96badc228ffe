"""Review the network of a study."""

from xlcoord.core.results import ASSUMED, Problem
from xlcoord.core.study import Review
from xlcoord.core.text import Text
from xlcoord.network.crossings import find_crossings
from xlcoord.network.faults import review_buses, review_points
from xlcoord.network.model import build_network
from xlcoord.network.scenarios import Scenarios, collect_scenarios
from xlcoord.network.supply import supply_faults

CRITERIA = ("fault_method", "fault_ohm", "ground_faults", "outages", "frequency_hz")


def review_network(review: Review) -> Scenarios:
    network = review.network = build_network(review)
    scenarios = collect_scenarios(review, network)
    if network.has_sources:
        review_buses(review, network, scenarios)
        supply_faults(review, network, scenarios)
        if network.loose:
            message = Text(
                "The fault levels leave out {place}. If it closes a loop, they will rise.",
                "Los niveles de falla omiten {place}. Si cierra un anillo, subirán.",
            )
            review.notes.append(Problem(None, None, message(place=network.loose)))
    review_points(review, network, scenarios)
    find_crossings(review, network)
    # Network rows are not devices, so what they warn of or assume is told among the study's notes.
    for row, result in review.other_results.items():
        told = (
            each
            for each in result.findings
            if each.severity == "warning" or (each.code == ASSUMED and result.model == "Sources")
        )
        review.notes += [
            Problem(
                row.layout.sheet,
                row.cell("name"),
                Text("{name}: {message}", "{name}: {message}", name=result.name, message=each.message),
            )
            for each in told
            if each.code != "zero-sequence-missing"
        ]
    return scenarios
