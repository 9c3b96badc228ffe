"""Which of the network's transformers each overcurrent device stands beside, so that grading knows their windings."""

from collections import defaultdict
from contextlib import suppress

from xlcoord.coordination.supply import named_bus
from xlcoord.core.rows import BadInput, InputError, Row, Tables
from xlcoord.core.vector_group import Beside, Crossing
from xlcoord.network.model import Element, Network
from xlcoord.overcurrent.tree import DEVICE_TABLES


def find_crossings(study: Tables, network: Network) -> dict[Row, Beside]:
    rows = [row for row in study.rows(*DEVICE_TABLES) if row.values.keys() & {"branch", "bus"}]
    crossings = {each: _crossing(each, network) for each in network.elements if each.table == "Transformers"}
    if not (rows and crossings):
        return {}
    beside = {}
    level_of, around = _voltage_levels(network), defaultdict(set)
    for element, crossing in crossings.items():
        for end in element.ends:
            around[level_of[end]].add(crossing)
    for row in rows:
        branch, bus = None, named_bus(row, network)
        with suppress(InputError, BadInput):  # reported where the row takes its fault currents
            branch = network.branch(row.text("branch"))
        if ends := branch.ends if branch else [] if bus is None else [bus]:
            own = {crossings[branch]} if branch in crossings else set()
            beside[row] = Beside(own, set().union(*(around[level_of[end]] for end in ends)))
    return beside


def _crossing(transformer: Element, network: Network) -> Crossing:
    high_kv, low_kv = (network.nodes[end].kv or 0.0 for end in transformer.ends)
    return Crossing(transformer.name, high_kv, low_kv, transformer.row.values.get("vector_group"))


def _voltage_levels(network: Network) -> list[int]:
    """A label for each bus, shared by those that lines and ties join."""
    from xlcoord.network.solver import groups_of  # loads scipy

    return groups_of(len(network.nodes), [each.ends for each in network.elements if each.table in ("Lines", "Ties")])
