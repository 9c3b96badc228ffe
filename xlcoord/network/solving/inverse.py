"""The entries of a sparse symmetric matrix's inverse that are asked for, from one factorisation."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from xlcoord.network.model import Indices, Phasors

_CACHE_BYTES = 64_000_000
_BLOCK = 32  # columns solved at once
_MANY = 300  # columns: for more, the entries beside the diagonal are tried first
_SOLVE_SPEEDUP = 20  # of a compiled solve over the recurrence, for each multiplication


class Solutions:
    """`self[causes, nodes]` is the solution at those nodes for those rows of `loads`, whose first rows are the
    identity. Each cause is solved when it is first asked for, and kept while there is room."""

    def __init__(self, matrix: Any, loads: Any) -> None:
        self._loads, self._size = loads.tocsr(), matrix.shape[0]
        # Pivoting leaves the diagonal only where capacitance has all but cancelled it.
        self.factors = splu(
            matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=1e-6, options={"SymmetricMode": True}
        )
        room = min(loads.shape[0], max(_BLOCK, _CACHE_BYTES // (matrix.dtype.itemsize * self._size)))
        self._kept = np.empty((room, self._size), matrix.dtype)
        self._slot = np.full(loads.shape[0], -1)
        self._used = 0

    def __getitem__(self, index: tuple[Indices, Indices]) -> Phasors:
        causes, nodes = index
        slots = self._slot[causes]
        if (slots < 0).any():
            wanted = np.unique(causes)
            if len(wanted) > len(self._kept) or (self._slot[wanted[wanted < self._size]] < 0).sum() > _MANY:
                if wanted[-1] < self._size and len(np.unique(nodes)) < len(wanted):
                    return self[nodes, causes]  # the inverse is symmetric
                return self._in_parts(*np.broadcast_arrays(causes, nodes))
            self._keep(wanted)
            slots = self._slot[causes]
        return np.asarray(self._kept.take(slots * self._size + nodes))

    def _keep(self, wanted: Indices) -> None:
        missing = wanted[self._slot[wanted] < 0]
        if self._used + len(missing) > len(self._kept):
            self._slot[:], self._used, missing = -1, 0, wanted
        starts, columns, values = self._loads.indptr, self._loads.indices, self._loads.data
        for first in range(0, len(missing), _BLOCK):
            causes = missing[first : first + _BLOCK]
            block = self._kept[self._used : self._used + len(causes)]
            block[:] = 0
            for line, cause in zip(block, causes.tolist(), strict=True):
                line[columns[starts[cause] : starts[cause + 1]]] = values[starts[cause] : starts[cause + 1]]
            block[:] = self.factors.solve(block.T).T
            self._slot[causes] = np.arange(self._used, self._used + len(causes))
            self._used += len(causes)

    def _in_parts(self, causes: Indices, nodes: Indices) -> Phasors:
        shape, causes, nodes = causes.shape, causes.ravel(), nodes.ravel()
        keys, near = self._near
        asked = causes * self._size + nodes
        at = np.searchsorted(keys, asked).clip(max=len(keys) - 1)
        found: Phasors = near[at]
        rest = np.flatnonzero(keys[at] != asked)
        rest = rest[np.argsort(causes[rest], kind="stable")]
        wanted, firsts = np.unique(causes[rest], return_index=True)
        step = len(self._kept)
        for first, part in zip(range(0, len(wanted), step), np.split(rest, firsts[step::step]), strict=False):
            self._keep(wanted[first : first + step])
            found[part] = self._kept[self._slot[causes[part]], nodes[part]]
        return found.reshape(shape)

    @cached_property
    def _near(self) -> tuple[Indices, Phasors]:
        """The inverse wherever the factors have an entry, which is all that a fault at every bus needs, by sorted
        position. Finding it takes time in proportion to the buses while the network is sparse, as real ones are."""
        factors, lower, found = self.factors, self.factors.L, {-1: 0j}
        is_sparse = (np.diff(lower.indptr).astype(float) ** 2).sum() < self._size * lower.nnz / _SOLVE_SPEEDUP
        if is_sparse and (factors.perm_r == factors.perm_c).all():
            with suppress(KeyError):  # an entry cancelled to exactly zero, and is not in the factors
                found = _takahashi(lower, factors.U.diagonal().tolist(), np.argsort(factors.perm_c).tolist())
        keys = np.fromiter(found, np.intp)
        order = np.argsort(keys)
        return keys[order], np.array(list(found.values()), complex)[order]


def _takahashi(lower: Any, pivots: list[complex], order: list[int]) -> dict[int, complex]:
    """The entries of the inverse of L·D·Lᵀ wherever L has one, by their position in the flattened matrix."""
    starts, rows, values, size = lower.indptr.tolist(), lower.indices.tolist(), lower.data.tolist(), len(order)
    found: dict[int, complex] = {}
    for step in reversed(range(size)):
        j = order[step]
        below = [(order[rows[at]], values[at]) for at in range(starts[step], starts[step + 1]) if rows[at] != step]
        for i, _ in below:
            found[i * size + j] = found[j * size + i] = -sum([found[i * size + k] * value for k, value in below])
        found[j * size + j] = 1 / pivots[step] - sum([found[j * size + k] * value for k, value in below])
    return found
