"""Faults between the generator and the transformer of a power-station unit.

There the generator's rated voltage drives the fault, and both take other correction factors. The change is an
impedance in series with an end of each, so it is worked like an open end."""

import numpy as np

from xlcoord.network.elements.paths import Model
from xlcoord.network.model import NOWHERE, Element, Flags, Indices, Phasors, Reals
from xlcoord.network.solving.state import State


class Units:
    def __init__(self, state: State, model: Model) -> None:
        self._node_of, kv = state.node_of, state.network.kv_of
        parts: dict[int, list[Element]] = {}
        for element in state.elements:
            if element.impedances and element.impedances.inside_ohm:
                parts.setdefault(int(state.node_of[element.sites[-1]]), []).append(element)
        shape = state.node_of.max() + 1, max(map(len, parts.values()), default=0)
        self._ends, self._admittances = np.full(shape, NOWHERE), np.ones(shape, complex)
        self._generator_kv = np.zeros(shape)
        for node, elements in parts.items():
            for place, element in enumerate(elements):
                found, site = element.impedances, element.sites[0]
                assert found
                self._ends[node, place] = site
                self._admittances[node, place] = kv[site] ** 2 / (found.inside_ohm[model] or 1e-12)
                self._generator_kv[node, place] = found.rated_kv[0] * (element.table == "Generators")
        self.is_inside: Flags = np.asarray(self._generator_kv.any(axis=1))[state.node_of]  # by site

    def changes(self, at: Indices, opened: Indices) -> tuple[Indices, Phasors, Reals]:
        """The ends that change, their series admittances, and the kV that drives the fault; 0 with no generator on."""
        nodes = self._node_of[at]
        is_closed = (self._ends[nodes][..., None] != opened[..., None, :]).all(axis=-1)
        kv = (self._generator_kv[nodes] * is_closed).max(axis=-1)
        ends = np.where(kv[..., None] > 0, self._ends[nodes], NOWHERE)
        return ends, np.broadcast_to(self._admittances[nodes], ends.shape), kv
