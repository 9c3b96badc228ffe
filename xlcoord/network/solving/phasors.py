"""The voltages and currents of faults, in sequences (zero, positive, negative) and in phases (A, B, C)."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcoord.network.currents import sequence_currents
from xlcoord.network.model import Phasors, Reals

_A = np.exp(2j * np.pi / 3)
_TO_PHASES = np.array([[1, 1, 1], [1, _A**2, _A], [1, _A, _A**2]])


def phases(sequences: Phasors) -> Phasors:
    return np.tensordot(_TO_PHASES, sequences, 1)


class Transfers(NamedTuple):
    """For faults `[..., P]` and watched sites `[M]`. A first axis of 2 holds the zero sequence, then the positive,
    which the negative equals. Volts and amperes are each site's own, and no clock number is applied yet."""

    thevenin_ohm: Phasors  # [2, ..., P]
    drop_ohm: Phasors  # [2, ..., P, M]: the fall in voltage for each ampere drawn at the fault
    flow: Phasors  # likewise, the current from the bus into the element
    source_v: Reals  # [..., P]: what drives the fault, converters included
    steady_v: Phasors  # [..., P, M]: with no current drawn at the fault
    steady_a: Phasors
    turn: Phasors

    def fault(self, kind: str, ohm: ArrayLike = 0.0) -> "Fault":
        """Of one of `KINDS`: phase A to earth, or between B and C. `ohm` broadcasts with `[..., P]`."""
        currents = sequence_currents(kind, self.source_v, self.thevenin_ohm[1], self.thevenin_ohm[0], np.asarray(ohm))
        return Fault(self, np.stack(np.broadcast_arrays(*currents)))


@dataclass(frozen=True, eq=False)
class Fault:
    """Each array has the three sequences, or phases, as its first axis."""

    transfers: Transfers
    fault_a: Phasors  # [3, ..., P], in sequences

    @cached_property
    def sequence_a(self) -> Phasors:
        """[3, ..., P, M], from each bus into the element."""
        return self._spread(self.fault_a, self.transfers.flow, self.transfers.steady_a)

    @cached_property
    def sequence_v(self) -> Phasors:
        """To earth, at each watched site's bus."""
        return self._spread(-self.fault_a, self.transfers.drop_ohm, self.transfers.steady_v)

    @cached_property
    def phase_a(self) -> Phasors:
        return phases(self.sequence_a)

    @cached_property
    def phase_v(self) -> Phasors:
        return phases(self.sequence_v)

    def _spread(self, drawn_a: Phasors, each: Phasors, steady: Phasors) -> Phasors:
        found = np.zeros((*drawn_a.shape, each.shape[-1]), complex)
        for sequence in np.flatnonzero(drawn_a.reshape(3, -1).any(axis=1)).tolist():
            np.multiply(drawn_a[sequence, ..., None], each[min(sequence, 1)], out=found[sequence])
        found[1] += steady
        if (turn := self.transfers.turn).size and (turn != 1).any():
            found[1] *= turn
            found[2] *= turn.conj()
        return found
