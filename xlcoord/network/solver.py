"""The bus impedance matrix of one sequence network, in ohms at each bus's own voltage."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from xlcoord.core.text import Text
from xlcoord.network.impedances import Path
from xlcoord.network.model import Element

_BLOCK = 32  # columns solved at once
_SOLVE_SPEEDUP = 20  # of a compiled solve over the recurrence, for each multiplication


def groups_of(count: int, joins: Sequence[Sequence[int]]) -> list[int]:
    """A label for each bus, shared by those that are joined."""
    rows, columns = np.array(joins, dtype=int).reshape(-1, 2).T
    graph = coo_array((np.ones(len(rows)), (rows, columns)), shape=(count, count))
    return list(connected_components(graph, directed=False)[1].tolist())


def _sparse_inverse(lower: Any, pivots: list[complex], order: list[int]) -> dict[tuple[int, int], complex]:
    """The entries of the inverse of L·D·Lᵀ wherever L has one, by Takahashi's recurrence."""
    starts, rows, values = lower.indptr.tolist(), lower.indices.tolist(), lower.data.tolist()
    found: dict[tuple[int, int], complex] = {}
    for step in reversed(range(len(order))):
        j = order[step]
        below = [(order[rows[at]], values[at]) for at in range(starts[step], starts[step + 1]) if rows[at] != step]
        for i, _ in below:
            found[i, j] = found[j, i] = -sum([found[i, k] * value for k, value in below])
        found[j, j] = 1 / pivots[step] - sum([found[j, k] * value for k, value in below])
    return found


class SequenceNetwork:
    def __init__(
        self, voltages_kv: Sequence[float], paths: dict[Element, Path], unknown: Iterable[tuple[Sequence[int], Text]]
    ) -> None:
        """`unknown` are the ends of each path whose impedance is not known, with the place of the cause."""
        self.paths, self._kv = paths, voltages_kv
        self._joins = [element.ends for element, path in paths.items() if path.far is not None]
        self.group = groups_of(len(voltages_kv), self._joins)
        self._earths = Counter(
            self.group[element.ends[path.near]] for element, path in paths.items() if path.far is None
        )
        self._spoilt = self._find_spoilt(list(unknown))
        self._live = [
            bus for bus, group in enumerate(self.group) if group in self._earths and group not in self._spoilt
        ]
        self._position = {bus: position for position, bus in enumerate(self._live)}
        self._columns: dict[int, Any] = {}
        self._near: dict[tuple[int, int], complex] = {}

    def _find_spoilt(self, unknown: list[tuple[Sequence[int], Text]]) -> dict[int, Text]:
        """An unknown path spoils the parts it touches, unless all that lies beyond it is a dead end."""
        spans = [([self.group[end] for end in ends], place) for ends, place in unknown]
        fed = {*self._earths, *(groups[0] for groups, _ in spans if len(groups) == 1)}
        spoilt: dict[int, Text] = {}
        while True:
            touches = Counter(group for groups, _ in spans for group in groups)
            tips = {
                index: group
                for index, (groups, _) in enumerate(spans)
                for group in groups
                if touches[group] == 1 and group not in fed
            }
            if not tips:
                return {group: place for groups, place in spans for group in groups} | spoilt
            spoilt |= {group: spans[index][1] for index, group in tips.items()}
            spans = [span for index, span in enumerate(spans) if index not in tips]

    def is_live(self, bus: int) -> bool:
        return bus in self._position

    def spoilt_by(self, bus: int) -> Text | None:
        return self._spoilt.get(self.group[bus])

    @cached_property
    def _meshed(self) -> set[int]:
        buses, joins = Counter(self.group), Counter(self.group[ends[0]] for ends in self._joins)
        return {group for group, count in buses.items() if joins[group] >= count or self._earths[group] > 1}

    def is_meshed(self, bus: int) -> bool:
        return self.group[bus] in self._meshed

    @cached_property
    def _admittances(self) -> Any:
        """Scaled by the bus voltages, which keeps it well conditioned."""
        entries = []
        for element, path in self.paths.items():
            near = element.ends[path.near]
            if near in self._position:
                weights = {self._position[near]: self._kv[near] / path.ratio}
                if path.far is not None:
                    weights[self._position[element.ends[path.far]]] = -self._kv[element.ends[path.far]]
                entries += [(i, j, a * b / path.ohm) for i, a in weights.items() for j, b in weights.items()]
        rows, columns, values = zip(*entries, strict=True)
        return coo_array((np.array(values, complex), (rows, columns)), shape=(len(self._live),) * 2).tocsc()

    @cached_property
    def _factors(self) -> Any:
        return splu(self._admittances, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

    def _solve(self, first: int, count: int) -> Any:
        return self._factors.solve(np.eye(len(self._live), count, -first, dtype=complex, order="F"))

    def solve_all(self) -> None:
        """Find what a fault at every bus needs, and no more: the impedances of each bus and its neighbours."""
        if self._near or not self._live:
            return
        factors = self._factors
        lower = factors.L
        # The recurrence takes time in proportion to the buses while the network is sparse, as real ones are.
        is_sparse = (np.diff(lower.indptr).astype(float) ** 2).sum() < len(self._live) * lower.nnz / _SOLVE_SPEEDUP
        if is_sparse and (factors.perm_r == factors.perm_c).all():
            with suppress(KeyError):  # an entry cancelled to exactly zero, and is not in the factors
                self._near = _sparse_inverse(lower, factors.U.diagonal().tolist(), np.argsort(factors.perm_c).tolist())
                return
        for first in range(0, len(self._live), _BLOCK):
            count = min(_BLOCK, len(self._live) - first)
            block = self._admittances[:, first : first + count].tocoo()
            values = self._solve(first, count)[block.row, block.col].tolist()
            self._near |= zip(zip(block.row.tolist(), (block.col + first).tolist(), strict=True), values, strict=True)

    def ohm(self, bus: int, faulted: int) -> complex:
        """The fall in voltage at `bus` for each ampere drawn from `faulted`."""
        if bus not in self._position:
            return 0j
        i, k = self._position[bus], self._position[faulted]
        value = self._near.get((i, k))
        if value is None:
            if k not in self._columns:
                self._columns[k] = self._solve(k, 1)[:, 0]
            value = complex(self._columns[k][i])
        return value * self._kv[bus] * self._kv[faulted]

    def flow(self, element: Element, into: int, faulted: int) -> complex:
        """The amperes that an element delivers into one of its buses, for each ampere drawn from `faulted`."""
        path = self.paths.get(element)
        if path is None:
            return 0j
        near, far = element.ends[path.near], None if path.far is None else element.ends[path.far]
        through = (self.ohm(near, faulted) / path.ratio - (0 if far is None else self.ohm(far, faulted))) / path.ohm
        return through / path.ratio if into == near else -through if into == far else 0j

    def along(self, line: Element, start: int, share: float) -> tuple[complex, complex]:
        """For a fault a share of the way along a line: its impedance, and the part of its current from `start`."""
        end, line_ohm = line.other_end(start), self.paths[line].ohm
        at_start, at_end = ((1 - share) * self.ohm(bus, start) + share * self.ohm(bus, end) for bus in (start, end))
        thevenin = (1 - share) * at_start + share * at_end + share * (1 - share) * line_ohm
        return thevenin, 1 - share + (at_end - at_start) / line_ohm
