"""The phase shift and the no-load voltage of every bus, carried through the transformers."""

from typing import NamedTuple

import numpy as np

from xlcoord.network.model import Element, Indices, Network, Reals
from xlcoord.network.solving.sequence import groups_of

_TYPED, _BY_WINDINGS, _UNKNOWN = range(3)
_SAME_RATIO = 1e-6


class Unclosed(NamedTuple):
    """A transformer that closes a loop whose shifts disagree."""

    element: Element
    bus: int
    own_clock: int | None  # None if its windings alone tell that they disagree
    loop_clock: int


class Shifts(NamedTuple):
    """By site. Only differences and ratios within one island mean anything."""

    clock: Indices
    no_load: Reals  # per unit, by the windings' rated ratios
    certain: Indices  # a label shared by the sites whose shift is known, but for the naming of the phases
    unclosed: list[Unclosed]
    mismatches: dict[int, float]  # by the end of a transformer that closes a loop of unequal ratios, per unit


def find_shifts(network: Network, elements: list[Element], node_of: Indices) -> Shifts:
    """`elements` are those in service whose impedances are known."""
    kv = network.kv_of
    plain, crossings = [], []
    for element in elements:
        sites, group = element.sites, element.row.values.get("vector_group")
        assert element.impedances
        if element.table != "Transformers" and kv[sites[0]] == kv[sites[-1]]:
            plain.append(sites)
            continue
        rated = element.impedances.rated_kv
        for end in range(1, len(sites)):
            typed = group.clocks[end] if group else None
            kind, clock = (
                (_TYPED, typed)
                if typed is not None
                else (_BY_WINDINGS, group.parities[end])
                if group
                else (_UNKNOWN, 0)
            )
            crossings.append((kind, element, end, clock, rated[end] / rated[0] * kv[sites[0]] / kv[sites[end]]))
    level = groups_of(node_of.max() + 1, (node_of[each[0]] for each in plain), (node_of[each[-1]] for each in plain))[
        node_of
    ]
    count = level.max() + 1
    root, clocks, no_load = np.arange(count), np.zeros(count, np.intp), np.ones(count)
    certain, unclosed, mismatches = None, [], {}
    for kind, element, end, clock, ratio in sorted(crossings, key=lambda crossing: crossing[0]):
        if kind == _UNKNOWN and certain is None:
            certain = root.copy()
        high, low = level[element.sites[0]], level[element.sites[end]]
        found = int(clocks[low] - clocks[high]) % 12
        if root[high] != root[low]:
            moved = root == root[low]
            clocks[moved] += clock - found
            no_load[moved] *= no_load[high] * ratio / no_load[low]
            root[moved] = root[high]
        elif kind != _UNKNOWN and (found - clock) % (12 if kind == _TYPED else 2):
            unclosed.append(Unclosed(element, element.ends[end], clock if kind == _TYPED else None, found))
        elif (mismatch := abs(no_load[high] * ratio / no_load[low] - 1)) > _SAME_RATIO:
            mismatches[element.sites[end]] = mismatch
    labels = (root if certain is None else certain)[level]
    return Shifts(clocks[level] % 12, no_load[level], labels, unclosed, mismatches)
