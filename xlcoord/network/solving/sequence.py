"""The paths of one sequence in one operating state: which parts they join, earth, or leave unknown."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.csgraph import connected_components

from xlcoord.core.text import Text
from xlcoord.network.elements.paths import Model
from xlcoord.network.model import NOWHERE, SUPPLIES, Element, Flags, Indices, Network
from xlcoord.network.solving.circuit import LEAK_PER_KV, Circuit, Reach, Wiring

Unknown = tuple[Sequence[int], Text]  # the sites that an unknown path joins, or one that it earths; and the cause


def groups_of(count: int, first: Iterable[int] | Indices, second: Iterable[int] | Indices) -> Indices:
    """A label for each of so many nodes, shared by those that are joined."""
    rows, columns = np.fromiter(first, np.intp), np.fromiter(second, np.intp)
    graph = coo_array((np.ones(len(rows)), (rows, columns)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.intp)


class SequenceNetwork:
    def __init__(
        self, network: Network, elements: list[Element], node_of: Indices, zero: bool, unknown: list[Unknown]
    ) -> None:
        """`elements` are those in service whose impedances are known."""
        self._network, self._elements, self._node_of, self._zero = network, elements, node_of, zero
        self._wirings: dict[Model, Wiring] = {}
        self._circuits: dict[Model, Circuit] = {}
        wiring = self._wiring("max")
        is_join = wiring.far != NOWHERE
        # A motor or a shunt is a path to earth, but it keeps nothing live.
        supplies = [each.sites[0] for each in elements if each.table in SUPPLIES]
        self._kept = is_join | zero | np.isin(wiring.near, supplies)
        self._node_group = groups_of(node_of.max() + 1, node_of[wiring.near[is_join]], node_of[wiring.far[is_join]])
        self.group = self._node_group[node_of]  # by site, like what follows
        earthed = set(self.group[wiring.near[self._kept & ~is_join]].tolist())
        # But it changes a fault beyond an unknown path, and so does a converter.
        injecting = [each.sites[0] for each in elements if not zero and each.impedances and each.impedances.injected_a]
        feeding = set(self.group[[*wiring.near[~is_join], *injecting]].tolist()) if unknown else earthed
        self._spoilt = _find_spoilt([(self.group[list(sites)].tolist(), place) for sites, place in unknown], feeding)
        self.is_known: Flags = ~np.isin(self.group, list(self._spoilt))
        self.is_earthed: Flags = np.isin(self.group, list(earthed))
        self._floating = np.ones(len(self._node_group), bool)
        self._floating[node_of] = ~self.is_earthed

    def spoilt_by(self, site: int) -> Text | None:
        return self._spoilt.get(int(self.group[site]))

    def _wiring(self, model: Model) -> Wiring:
        if model not in self._wirings:
            firsts, rows = {}, list[tuple[int, int, float, complex]]()
            for element in self._elements:
                assert element.impedances
                firsts[element], site = len(rows), element.sites[0]
                for near, far, ohm, ratio in (
                    element.impedances.zero if self._zero else element.impedances.positive
                ).get(model, ()):
                    rows.append((site + near, NOWHERE if far is None else site + far, ratio, ohm))
            table = np.array(rows, [("near", np.intp), ("far", np.intp), ("ratio", float), ("ohm", complex)])
            kv, nears, fars = self._network.kv_of, table["near"], table["far"]
            coupled = [
                (firsts[one], firsts[other], ohm)
                for _, (one, other), ohm in (each for each in self._network.mutuals if self._zero and each.ohm)
                if ohm and one in firsts and other in firsts and one.zero_ohm and other.zero_ohm
            ]
            self._wirings[model] = Wiring(
                nears, fars, kv[nears] / table["ratio"], -kv[fars], _admittances(table["ohm"], coupled)
            )
        return self._wirings[model]

    def circuit(self, model: Model) -> Circuit:
        if model not in self._circuits:
            # One leak for each part with no earth, at its first node.
            leaks, kv = np.zeros(len(self._floating), complex), np.ones(len(self._floating))
            kv[self._node_of] = self._network.kv_of
            firsts = np.unique(self._node_group, return_index=True)[1]
            leaks[firsts] = LEAK_PER_KV * kv[firsts] * self._floating[firsts]
            self._circuits[model] = Circuit(self._wiring(model), self._node_of, leaks)
        return self._circuits[model]

    @cached_property
    def reach(self) -> Reach:
        wiring = self._wiring("max")
        kept = wiring._replace(near=wiring.near[self._kept], far=wiring.far[self._kept])
        return Reach(kept, self._node_of, self._floating)


def _admittances(ohms: Any, coupled: list[tuple[int, int, complex]]) -> Any:
    """The inverse of the paths' impedance matrix, one group of coupled lines at a time."""
    own = 1 / ohms
    if not coupled:
        return diags_array(own)
    ones, others, mutual = map(np.array, zip(*coupled, strict=True))
    group = groups_of(len(ohms), ones, others)
    entries: list[tuple[int, int, complex]] = []
    for label in np.unique(group[ones]):
        members, inside = np.flatnonzero(group == label), group[ones] == label
        block = np.diag(ohms[members])
        i, j = np.searchsorted(members, ones[inside]), np.searchsorted(members, others[inside])
        block[i, j] = block[j, i] = mutual[inside]
        entries += [(int(members[a]), int(members[b]), value) for (a, b), value in np.ndenumerate(np.linalg.inv(block))]
        own[members] = 0
    rows, columns, values = zip(*entries, strict=True)
    return diags_array(own) + coo_array((values, (rows, columns)), shape=(len(ohms),) * 2)


def _find_spoilt(spans: list[tuple[list[int], Text]], feeding: set[int]) -> dict[int, Text]:
    """An unknown path spoils the parts it touches, unless all that lies beyond it is a dead end."""
    fed = feeding | {groups[0] for groups, _ in spans if len(groups) == 1}
    touching: dict[int, list[int]] = {}
    for index, (groups, _) in enumerate(spans):
        for group in groups:
            touching.setdefault(group, []).append(index)
    left = {index: list(groups) for index, (groups, _) in enumerate(spans)}
    spoilt: dict[int, Text] = {}
    tips = list(touching)
    for group in tips:  # grows as dead ends are cut back
        if group not in fed and len(touching[group]) == 1:
            index = touching[group].pop()
            spoilt[group] = spans[index][1]
            left[index].remove(group)
            if len(left[index]) == 1:
                (last,) = left.pop(index)
                touching[last].remove(index)
                tips.append(last)
                if last not in fed and not touching[last]:
                    spoilt[last] = spans[index][1]
    return {group: spans[index][1] for index, groups in left.items() for group in groups} | spoilt
