"""Which of the network's transformers each overcurrent device stands beside, so that grading knows their windings."""

from collections import defaultdict
from contextlib import suppress
from itertools import combinations

from xlcoord.coordination.supply import named_bus
from xlcoord.core.rows import BadInput, InputError, Row, Tables
from xlcoord.core.vector_group import Beside, Crossing, VectorGroup
from xlcoord.network.model import Element, Network
from xlcoord.overcurrent.tree import DEVICE_TABLES


def find_crossings(study: Tables, network: Network) -> dict[Row, Beside]:
    rows = [row for row in study.rows(*DEVICE_TABLES) if row.values.keys() & {"branch", "bus"}]
    transformers = [each for each in network.elements if each.table == "Transformers"]
    if not (rows and transformers):
        return {}
    crossings = {each: _crossings(each, network) for each in transformers}
    beside = {}
    level_of, around = _voltage_levels(network), defaultdict[int, set[Crossing]](set)
    for element, pairs in crossings.items():
        for end in element.ends:
            around[level_of[end]] |= pairs
    for row in rows:
        branch, bus = None, named_bus(row, network)
        with suppress(InputError, BadInput):  # reported where the row takes its fault currents
            branch = network.branch(row.text("branch"))
        if ends := branch.ends if branch else [] if bus is None else [bus]:
            own = crossings.get(branch, set()) if branch else set()
            beside[row] = Beside(own, set().union(*(around[level_of[end]] for end in ends)))
    return beside


def _crossings(transformer: Element, network: Network) -> set[Crossing]:
    """One for each pair of its windings."""
    group: VectorGroup | None = transformer.row.values.get("vector_group")
    kvs = [network.nodes[end].kv or 0.0 for end in transformer.ends]
    ends = sorted(range(len(kvs)), key=lambda end: -kvs[end])
    return {
        Crossing(transformer.name, kvs[high], kvs[low], group and group.between(high, low))
        for high, low in combinations(ends, 2)
    }


def _voltage_levels(network: Network) -> list[int]:
    """A label for each bus, shared by those that lines and ties join."""
    from xlcoord.network.solving.sequence import groups_of  # loads scipy

    kv = network.kv_of
    joins = [
        each.ends for each in network.elements if each.table != "Transformers" and kv[each.ends[0]] == kv[each.ends[-1]]
    ]
    return list(groups_of(len(network.nodes), (ends[0] for ends in joins), (ends[-1] for ends in joins)).tolist())
