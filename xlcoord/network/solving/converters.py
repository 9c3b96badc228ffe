"""Converter-fed plant, as sources of positive-sequence current in a maximum fault."""

import numpy as np

from xlcoord.network.model import Flags, Indices, Phasors
from xlcoord.network.solving.state import State


class Converters:
    def __init__(self, state: State, sites: Indices, amperes: list[float]) -> None:
        self.sites, self._nodes = sites, state.node_of[sites]
        self._solutions = state.positive.circuit("max").solutions
        # Each lags by the angle of the network's impedance at its bus, so that it raises that bus's voltage.
        lag = np.angle(self._solutions[self._nodes, self._nodes])
        self.current: Phasors = np.zeros(len(state.node_of), complex)  # per unit, from the bus into each site
        self.current[sites] = -np.array(amperes) * state.network.kv_of[sites] * np.exp(-1j * lag)

    def falls(self, running: Flags) -> tuple[Phasors, Indices]:
        """The fall in voltage at every node for each distinct set of `running[..., converters]`, and each set's row."""
        flat = running.reshape(-1, len(self.sites))
        packed = np.ascontiguousarray(np.packbits(flat, axis=1))
        _, firsts, rows = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], return_index=True, return_inverse=True)
        drawn = np.zeros((self._solutions.factors.shape[0], len(firsts)), complex)
        np.add.at(drawn, self._nodes, (flat[firsts] * self.current[self.sites]).T)
        return self._solutions.factors.solve(drawn).T, rows.reshape(running.shape[:-1])


def running_converters(state: State) -> Converters | None:
    """Those that some supply reaches: a converter makes no bus live."""
    amperes = {
        each.sites[0]: each.impedances.injected_a
        for each in state.elements
        if each.impedances and each.impedances.injected_a and state.positive.is_earthed[each.sites[0]]
    }
    return Converters(state, np.array(list(amperes)), list(amperes.values())) if amperes else None
