"""What the ends of branches measure for faults at one place, in any variant of its scenario and any breaker state."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from xlcoord.coordination.sweep.layout import Place
from xlcoord.network.currents import KINDS, sequence_currents
from xlcoord.network.elements.paths import Case
from xlcoord.network.model import NOWHERE, Element, Flags, Indices, Phasors, Reals

KIND_NAMES = tuple(KINDS)
THREE_PHASE, LINE_LINE, GROUND, DOUBLE_GROUND = range(4)
NO_CURRENT_A = 0.01
_A = cmath.rect(1, 2 * math.pi / 3)
_LAG = cmath.rect(1, math.pi / 4)  # mid-way between a resistive and an inductive current
_NO_POLARISING = 1e-3  # of the zero sequence, under which the negative sequence gives no direction
_CIRCULATING = 2.0  # times what circulates with nothing out, since an open end moves it to the other branches


class Variant(NamedTuple):
    case: Case
    outage: Element | None


class Faults(NamedTuple):
    variant: Indices
    kind: Indices
    share: Reals
    ohm: Reals  # to earth in a ground fault, else in the fault's own path

    def take(self, which: Any) -> "Faults":
        return Faults(self.variant[which], self.kind[which], self.share[which], self.ohm[which])

    @staticmethod
    def joined(parts: Sequence["Faults"]) -> "Faults":
        return Faults(*map(np.concatenate, zip(*parts, strict=True)))

    @staticmethod
    def grid(variants: int, kinds: Sequence[tuple[int, float]], shares: Sequence[float]) -> "Faults":
        """Every variant, then every (kind, resistance), then every share."""
        variant, kind, share = np.indices((variants, len(kinds), len(shares))).reshape(3, -1)
        names, ohms = zip(*kinds, strict=True)
        return Faults(variant, np.array(names)[kind], np.array(shares, float)[share], np.array(ohms, float)[kind])


class Feed:
    """A state is the set of primaries that are open, one bit each. Along a line, all that the solver gives is linear
    in the share but the fault's own impedance, which is quadratic: each is kept as a polynomial's coefficients."""

    def __init__(self, place: Place, variants: Sequence[Variant], ends: Sequence[int], states: Iterable[int]) -> None:
        self.place, self.variants, self.ends = place, list(variants), list(ends)
        self._cases = list(dict.fromkeys(each.case for each in self.variants))
        self.has_converters = any(place.scenario.solver(case).converters for case in self._cases)
        self.states: dict[int, int] = {}
        self.parts: dict[str, Any] = {}  # each [S, variant, end, coefficient]; a fault's own have one end
        self.turn: Phasors = np.ones(len(self.ends), complex)  # the shift from the fault to each end
        self.add(states)

    def add(self, states: Iterable[int]) -> None:
        if not (new := [each for each in dict.fromkeys(states) if each not in self.states]):
            return
        solved = [self._solve(case, new) for case in self._cases]
        for name in solved[0]:
            block = np.concatenate([each[name] for each in solved], axis=1) if len(solved) > 1 else solved[0][name]
            self.parts[name] = _by_end(np.concatenate([self.parts[name], block]) if self.states else block)
        self.states |= {state: index for index, state in enumerate(new, len(self.states))}

    def _solve(self, case: Case, states: list[int]) -> dict[str, Any]:
        place = self.place
        out = _padded([each.outage.sites if each.outage else () for each in self.variants if each.case == case])
        opened = _padded(
            [[each.site for bit, each in enumerate(place.primaries) if state >> bit & 1] for state in states]
        )
        both = [opened[:, None].repeat(len(out), 1), out[None].repeat(len(opened), 0)]
        response = place.scenario.solver(case).respond(place.site, np.concatenate(both, 2), self.ends, place.is_ground)
        found, known = response.transfers((0.0, 0.5, 1.0) if place.is_line else (0.0,)), response.known
        is_solved = response.live & known[1] & (known[0] | (not place.is_ground))
        steady = slice(None) if self.has_converters else slice(1)  # without them, the same all along the line
        at_fault = {"z1": found.thevenin_ohm[1], "e": found.source_v[..., steady] * is_solved[..., None]}
        at_ends = {"flow1": found.flow[1], "drop1": found.drop_ohm[1], "v": found.steady_v[..., steady, :]}
        if self.has_converters:
            at_ends["i"] = found.steady_a * is_solved[..., None, None]
        if place.is_ground:
            at_fault["z0"] = found.thevenin_ohm[0]
            at_ends |= {"flow0": found.flow[0], "drop0": found.drop_ohm[0]}
        self.turn, shape = response.turn, (*response.shape, len(self.ends), 1)
        siemens = place.scenario.solver(case).circulating_siemens
        circulating = () if siemens is None else enumerate(siemens[:, self.ends, None])
        return (
            {name: _coefficients(each[:, :, None]) for name, each in at_fault.items()}
            | {name: _coefficients(each[..., ::2, :].swapaxes(-1, -2)) for name, each in at_ends.items()}
            | {"known": (known[0] & known[1])[..., None, None]}
            | {"shift_known": np.broadcast_to(response.shift_known[:, None], shape)}
            | {f"circulating{sequence}": np.broadcast_to(each, shape) for sequence, each in circulating}
        )

    def narrowed(self, variants: Indices, columns: Indices) -> "Feed":
        """The same, for fewer variants and ends."""
        feed = Feed(self.place, [self.variants[at] for at in variants], [self.ends[at] for at in columns], ())
        feed.states, feed.turn, feed.has_converters = dict(self.states), self.turn[columns], self.has_converters
        for name, part in self.parts.items():
            feed.parts[name] = _by_end((part if part.shape[2] == 1 else part[:, :, columns])[:, variants])
        return feed

    def read(self, faults: Faults, states: Indices, columns: Indices | None = None) -> "Readings":
        """`states` are indices, one for each fault. With `columns`, each fault is read at one end of its own."""
        return Readings(self, faults, states * len(self.variants) + faults.variant, columns)


def _coefficients(points: Any) -> Any:
    """Of the polynomial in the share, lowest first, through one, two or three points evenly spread along a line."""
    if points.shape[-1] == 1:
        return points
    first, last = points[..., 0], points[..., -1]
    if points.shape[-1] == 2:
        return np.stack([first, last - first], -1)
    bend = 2 * (first + last) - 4 * points[..., 1]
    return np.stack([first, last - first - bend, bend], -1)


def _by_end(part: Any) -> Any:
    """Each end's figures lie together in memory, so that numpy's loops run over the many faults, not the few ends."""
    return np.ascontiguousarray(part.transpose(3, 2, 0, 1)).transpose(2, 3, 1, 0)


def _padded(rows: Sequence[Sequence[int]]) -> Indices:
    width = max(map(len, rows))
    return np.array([[*row, *[NOWHERE] * (width - len(row))] for row in rows], np.intp).reshape(len(rows), width)


@dataclass
class Readings:
    """Each is [F, E], and is worked when first asked for. Phasors are referred to the faulted phases: past a
    delta-wye transformer the faulted loop is then the one that really sees the fault."""

    feed: Feed
    faults: Faults
    rows: Indices
    columns: Indices | None

    def part(self, name: str) -> Phasors:
        whole = self.feed.parts[name].transpose(3, 2, 0, 1)
        table, rows = whole.reshape(*whole.shape[:2], -1), self.rows
        if self.columns is not None and table.shape[1] > 1:
            table, rows = table.reshape(len(table), 1, -1), rows + self.columns * table.shape[2]
        found: Phasors = table[-1].take(rows, axis=1)
        for coefficient in table[-2::-1] if len(table) > 1 else ():
            found *= self._share if found.dtype == complex else self.faults.share
            found += coefficient.take(rows, axis=1)
        return found.T

    @cached_property
    def _share(self) -> Phasors:
        return self.faults.share.astype(complex)

    @cached_property
    def _is_balanced(self) -> bool:
        return not self.faults.kind.any()

    @cached_property
    def _source(self) -> tuple[Phasors, Phasors]:
        return self.part("e"), self.part("z1")

    @cached_property
    def _drawn(self) -> tuple[Phasors, Phasors, Phasors]:
        """Zero, positive and negative sequence at the fault."""
        (volts, z1), kind, ohm = self._source, self.faults.kind[:, None], self.faults.ohm[:, None]
        z0, drawn = self.part("z0") if self.feed.place.is_ground else None, np.zeros((3, *z1.shape), complex)
        for each in np.flatnonzero(np.bincount(self.faults.kind)).tolist():
            for sequence, amperes in zip(drawn, sequence_currents(KIND_NAMES[each], volts, z1, z0, ohm), strict=True):
                np.copyto(sequence, amperes, where=kind == each)
        return drawn[0], drawn[1], drawn[2]

    def _fault_flow(self, sequence: int) -> Phasors:
        """The fault method takes nothing to flow before the fault. So where unequal ratios drive a current round a
        loop, the fall in voltage leaves that current behind, reversed, and it is no part of the fault's."""
        flow = self.part(f"flow{sequence}")
        if (name := f"circulating{sequence}") in self.feed.parts:
            flow[np.abs(flow) < _CIRCULATING * np.abs(self.part(name) * self.part(f"drop{sequence}"))] = 0
        return flow

    @cached_property
    def _flow(self) -> Phasors:
        return self._fault_flow(1)

    @cached_property
    def _zero_flow(self) -> Phasors:
        return self._fault_flow(0)

    @cached_property
    def _positive_a(self) -> Phasors:
        return self._carried_a(self._drawn[1])

    def _carried_a(self, drawn_a: Phasors) -> Phasors:
        amperes = self._flow * drawn_a
        return amperes + self.part("i") if self.feed.has_converters else amperes

    @cached_property
    def _zero_a(self) -> Phasors:
        return self._zero_flow * self._drawn[0]

    @cached_property
    def phase_a(self) -> Reals:
        """The largest of the three."""
        if self._is_balanced:
            return np.abs(self._positive_a)
        turn = self.feed.turn if self.columns is None else self.feed.turn[self.columns, None]
        zero = self._zero_a if self.feed.place.is_ground else 0.0
        positive, negative = self._positive_a * turn, self._flow * self._drawn[2] * turn.conj()
        first, second, third = (np.abs(zero + positive * each.conjugate() + negative * each) for each in (1, _A, _A**2))
        return np.asarray(np.maximum(np.maximum(first, second), third))

    @cached_property
    def ground_a(self) -> Reals:
        return 3 * np.abs(self._zero_a) if self.feed.place.is_ground else np.zeros(self._flow.shape)

    @cached_property
    def bolted_a(self) -> Reals:
        """What it would carry were the fault a solid three-phase one."""
        if self._is_balanced and not self.faults.ohm.any():
            return self.phase_a
        return np.abs(self._carried_a(self._source[0] / self._source[1]))

    @cached_property
    def flow_share(self) -> Reals:
        """Amperes for each ampere of the fault, each at its own voltage."""
        return np.abs(self._flow)

    @cached_property
    def forward(self) -> Flags:
        """By memory for a phase fault; for a ground fault by the negative sequence, or with none by the zero."""
        if not self.feed.place.is_ground:
            return self._positive_a.real > self._positive_a.imag  # within 90° of lagging by 45°
        by_negative = (self._flow * self.part("drop1").conj() * _LAG).real > 0
        return np.where(self.flow_share > _NO_POLARISING * np.abs(self._zero_flow), by_negative, self.ground_forward)

    @cached_property
    def ground_forward(self) -> Flags:
        return (self._zero_flow * self.part("drop0").conj() * _LAG).real > 0

    @cached_property
    def is_ground_loop(self) -> Flags:
        return np.asarray(self.faults.kind[:, None] == GROUND)

    @cached_property
    def _loop(self) -> tuple[Phasors, Phasors]:
        """Volts and amperes of the faulted loop, before any residual compensation."""
        zero, positive, negative = self._drawn
        drawn = positive + np.where(self.is_ground_loop, negative, -negative)
        volts = self.part("drop1")
        volts *= -drawn
        volts += self.part("v")
        amperes = self._positive_a if self._is_balanced else self._carried_a(drawn)
        if self.feed.place.is_ground:
            volts -= self.part("drop0") * (zero * self.is_ground_loop)
            amperes = amperes + self._zero_a * self.is_ground_loop
        return volts, amperes

    def loop_ohm(self, columns: Indices | slice, k0: Phasors | complex) -> Phasors:
        volts, amperes = self._loop
        if not self.feed.place.is_ground:
            return (volts / (amperes + 1e-30))[:, columns]
        residual = 3 * k0 * (self._zero_a * self.is_ground_loop)[:, columns]
        return np.asarray(volts[:, columns] / (amperes[:, columns] + residual + 1e-30))
