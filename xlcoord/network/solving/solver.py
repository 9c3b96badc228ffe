"""Faults at any sites, with any ends open, as arrays whose leading axes broadcast together."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.currents import Thevenin
from xlcoord.network.elements.paths import Model, voltage_factor
from xlcoord.network.model import NOWHERE, Flags, Indices, Phasors, Reals
from xlcoord.network.solving.circuit import LEAK_PER_KV, Opening
from xlcoord.network.solving.converters import Converters, running_converters
from xlcoord.network.solving.phasors import Transfers
from xlcoord.network.solving.state import State
from xlcoord.network.solving.units import Units

ZERO, POSITIVE = 0, 1
_PHASE_V = 1000 / math.sqrt(3)  # for each kV
_TURNS: Phasors = np.exp(-1j * np.pi / 6 * np.arange(12))
_NO_EARTH_OHM = 1e15


class Solver:
    """For one operating state, at maximum or minimum. Its arrays are by site."""

    def __init__(self, state: State, model: Model, settings: NetworkCriteria) -> None:
        self.state, self.model, self._has_zero = state, model, settings.ground_faults and model != "peak"
        self.factor: Reals = np.where(state.network.kv_of > 1, *(voltage_factor(kv, model, settings) for kv in (2, 1)))
        self.units = Units(state, model)

    def respond(
        self, at: ArrayLike, opened: ArrayLike = (), watched: ArrayLike = (), ground: bool = True
    ) -> "Response":
        """For faults at the sites `at[...]`, with the ends `opened[..., K]` open, as seen at `watched[..., M]`.
        A fault at an end is on its element's side of the breaker. Without `ground`, the zero sequence is not solved."""
        at, opened, watched = (np.asarray(each, np.intp) for each in (at, opened, watched))
        return Response(self, at, opened, watched, (ZERO, POSITIVE) if ground and self._has_zero else (POSITIVE,))

    def apart(self, sites: Indices) -> list[Indices]:
        """Positions in `sites`, in one or two groups: faults inside power-station units would slow the others."""
        is_inside = self.units.is_inside[sites]
        return [part for part in (np.flatnonzero(~is_inside), np.flatnonzero(is_inside)) if len(part)]

    @cached_property
    def line_ohm(self) -> Phasors:
        """By sequence, at both ends of each line."""
        found = np.zeros((2, len(self.factor)), complex)
        for line in self.state.elements:
            if line.impedances and line.table == "Lines":
                both = (line.impedances.zero.get(self.model), line.impedances.positive[self.model])
                found[:, line.sites[0]] = [paths[0].ohm if paths else 0 for paths in both]
        return found + found[:, self.state.far_site]

    @cached_property
    def circulating_siemens(self) -> Reals | None:
        """By sequence and site, the amperes that unequal ratios drive round a loop for each volt there. None with no
        such loop."""
        mismatches, network = self.state.shifts.mismatches, self.state.network
        if not mismatches:
            return None
        found, ends, kv = np.zeros((2, len(self.factor))), network.all_ends, network.kv_of
        for site, mismatch in mismatches.items():
            # With that end open, an ampere drawn on one side of it and returned on the other goes round the loop.
            response = self.respond([site, network.bus_of[site]], [site], [site, *ends])
            seen = response.transfers()
            for each in np.flatnonzero((response.known & [response.earthed, response.live]).all(axis=1)):
                loop_ohm = abs(seen.thevenin_ohm[each].sum() - 2 * seen.drop_ohm[each, 0, 0, 0])
                shares = np.abs(seen.flow[each, 0, 0, 1:] - seen.flow[each, 1, 0, 1:]) + (ends == site)
                found[each, ends] += mismatch / loop_ohm * shares * kv[site] / kv[ends]
        return found

    @cached_property
    def converters(self) -> Converters | None:
        return running_converters(self.state) if self.model == "max" else None


class _Drawn(NamedTuple):
    """What one ampere drawn at a site does."""

    own_ohm: Phasors  # [..., 1]: the fall in voltage there
    across_ohm: Phasors  # and at the other end of its line
    drop_ohm: Phasors  # [..., 1, M]
    flow: Phasors


class Response:
    """The network's answer to a current drawn at each fault, from which faults of every kind follow."""

    def __init__(
        self, solver: Solver, at: Indices, opened: Indices, watched: Indices, sequences: tuple[int, ...]
    ) -> None:
        self._solver, self._at, self._opened, self._watched = solver, at, opened, watched
        self._state = state = solver.state
        self._kv, self._buses, self._far = state.network.kv_of, state.network.bus_of[watched], state.far_site[at]
        self.shape = np.broadcast_shapes(at.shape, opened.shape[:-1], watched.shape[:-1])
        self._networks = {each: state.positive if each else state.zero for each in sequences}
        changes = dict.fromkeys(sequences, (opened, LEAK_PER_KV * self._kv[opened]))
        driving_kv = self._kv[at]
        if solver.units.is_inside[at].any():
            ends, admittances, generator_kv = solver.units.changes(at, opened)
            changes[POSITIVE] = _joined(opened, ends), _joined(changes[POSITIVE][1], admittances)
            driving_kv = np.where(generator_kv, generator_kv, driving_kv)
        self.driving_v: Reals = solver.factor[at] * _PHASE_V * driving_kv  # without converters
        self._openings = {
            each: Opening(self._networks[each].circuit(solver.model), *changes[each]) for each in sequences
        }
        self._reached = {each: self._networks[each].reach.after(opened) for each in sequences if opened.shape[-1]}
        self._drawn: dict[tuple[int, bool], _Drawn] = {}
        self.earthed, self.live = (np.broadcast_to(self._is_reached(each), self.shape) for each in (ZERO, POSITIVE))

    @property
    def known(self) -> Flags:
        """[2, ...], zero sequence first: False where the figures rest on bad or missing data, and mean nothing."""
        zero, positive = self._state.is_known[:, self._at]
        return np.stack([np.broadcast_to(each, self.shape) for each in (zero & (ZERO in self._networks), positive)])

    @cached_property
    def turn(self) -> Phasors:
        """The shift of the positive sequence from the fault to each watched site."""
        clock = self._state.shifts.clock
        return _TURNS.take(clock[self._watched] - clock[self._at[..., None]])

    @property
    def shift_known(self) -> Flags:
        certain = self._state.shifts.certain
        return np.equal(certain[self._watched], certain[self._at[..., None]])

    def transfers(self, shares: ArrayLike = (0.0,)) -> Transfers:
        """At each share of the way along the line, `shares[..., P]`. Elsewhere than on a line they change nothing."""
        share = np.asarray(shares, float) * (self._far != self._at)[..., None]
        shape = np.broadcast_shapes((*self.shape, 1), share.shape)
        whole = (*shape, self._watched.shape[-1])
        thevenin = np.full((2, *shape), _NO_EARTH_OHM, complex)
        drop, flow = np.zeros((2, *whole), complex), np.zeros((2, *whole), complex)
        for each in self._networks:
            near = self._draw(each, at_far_end=False)
            if not share.any():
                thevenin[each], drop[each], flow[each] = near.own_ohm, near.drop_ohm, near.flow
                continue
            # A fault along a line draws its current from the two ends, each by how near it is.
            far, rest = self._draw(each, at_far_end=True), 1 - share
            between_ohm = 2 * near.across_ohm + self._solver.line_ohm[each, self._at][..., None]
            thevenin[each] = rest**2 * near.own_ohm + share**2 * far.own_ohm + share * rest * between_ohm
            for found, first, last in ((drop[each], near.drop_ohm, far.drop_ohm), (flow[each], near.flow, far.flow)):
                np.multiply(share[..., None], last - first, out=found)
                found += first
        source_v = np.broadcast_to((self.driving_v * self.live)[..., None], shape)
        steady_v, steady_a = self._no_load_v[..., None, :], np.zeros(1, complex)
        if self._solver.converters:
            near_v, far_v, rise_v, flow_a = self._converted
            added_v = near_v + share * (far_v - near_v)
            # They are timed together to add most to the fault, as IEC 60909 takes them.
            timing = (np.exp(-1j * np.angle(added_v)) * (np.abs(added_v) > 1e-9))[..., None]
            source_v, steady_v, steady_a = source_v + np.abs(added_v), steady_v + timing * rise_v, timing * flow_a
        steady_v, steady_a = np.broadcast_to(steady_v, whole), np.broadcast_to(steady_a, whole)
        return Transfers(thevenin, drop, flow, source_v, steady_v, steady_a, self.turn[..., None, :])

    def thevenins(self, seen: Transfers) -> list[Thevenin]:
        """For the working of a plain list of faults, at their first share."""
        c, has_zero = self._solver.factor[self._at], self.known[ZERO] & self.earthed
        zero_ohm, ohm = seen.thevenin_ohm[..., 0]
        figures = (
            self.driving_v / (c * _PHASE_V),
            c,
            ohm,
            np.where(has_zero, zero_ohm, np.array(None)),
            seen.source_v[:, 0] - self.driving_v,
        )
        return list(map(Thevenin, *(each.tolist() for each in figures)))

    def _is_reached(self, sequence: int) -> Flags:
        if sequence not in self._networks:
            return np.zeros((), bool)
        found = self._networks[sequence].is_earthed[self._at] & self._state.in_service[self._at]
        return found & self._reached[sequence].keeps(self._at) if self._reached else found

    @cached_property
    def _buses_reached(self) -> dict[int, Flags]:
        """By sequence, of the watched sites."""
        found = {each: network.is_earthed[self._buses] for each, network in self._networks.items()}
        return found | {each: found[each] & reached.keeps_each(self._buses) for each, reached in self._reached.items()}

    @cached_property
    def _is_closed(self) -> Flags:
        is_open = (self._watched[..., None, :] == self._opened[..., None]).any(axis=-2)
        return np.asarray((self._watched != self._buses) & self._state.in_service[self._watched] & ~is_open)

    @cached_property
    def _is_joined(self) -> Flags:
        """Whether each watched site is on the fault's island, before any end is opened."""
        group = self._state.positive.group
        return np.equal(group[self._buses], group[self._at[..., None]])

    @cached_property
    def _no_load_v(self) -> Phasors:
        at, no_load = self._at[..., None], self._state.shifts.no_load
        scale = (
            np.where(self._is_joined, no_load[self._buses] / no_load[at], 1.0) * self._kv[self._buses] / self._kv[at]
        )
        return np.asarray(self.driving_v[..., None] * scale * self._buses_reached[POSITIVE], complex)

    def _seen(self, opening: Opening, table: Any, rows: Indices, series: Phasors) -> tuple[Phasors, Phasors]:
        """The voltages and currents at the watched sites, per unit."""

        def at(sites: Indices) -> tuple[Phasors, Phasors]:
            voltage, current = opening.circuit.read(table, rows[..., None], sites)
            if not opening.ends.shape[-1]:
                return voltage, current
            added = opening.effect(series, sites)
            return voltage + added[0], current + added[1]

        voltage, current = at(self._watched)
        # An end that stands open has a node of its own, but still measures its bus's voltage.
        is_parted = (self._state.node_of[self._watched] != self._buses) & (self._buses != NOWHERE)
        return at(self._buses)[0] if is_parted.any() else voltage, current

    def _draw(self, sequence: int, at_far_end: bool) -> _Drawn:
        if (sequence, at_far_end) not in self._drawn:
            at, other = (self._far, self._at) if at_far_end else (self._at, self._far)
            opening, node_of, kv = self._openings[sequence], self._state.node_of, self._kv[at][..., None]
            solutions, series = opening.circuit.solutions, opening.for_draw(at)
            own, across = (
                (solutions[node_of[at], node_of[site]] - opening.inside(series, site))[..., None] * kv**2
                for site in (at, other)
            )
            voltage, current = self._seen(opening, solutions, node_of[at], series)
            current = (current + (self._watched == at[..., None])) * self._is_closed
            reached, buses_reached = (self.earthed, self.live)[sequence][..., None], self._buses_reached[sequence]
            # A part that has lost its earth follows the fault's voltage only if it holds the fault.
            follows = buses_reached == reached if sequence == ZERO else buses_reached & reached
            drop = voltage * (-kv * self._kv[self._watched] * follows)
            flow = current * (kv / self._kv[self._watched] * reached)
            self._drawn[sequence, at_far_end] = _Drawn(own, across, drop[..., None, :], flow[..., None, :])
        return self._drawn[sequence, at_far_end]

    @cached_property
    def _converted(self) -> tuple[Phasors, Phasors, Phasors, Phasors]:
        """What the converters alone do: the volts at the two ends of the fault's line, and what is watched."""
        converters, opening, node_of = self._solver.converters, self._openings[POSITIVE], self._state.node_of
        assert converters
        # One that is cut off from every supply stops.
        running = (
            self._reached[POSITIVE].keeps_each(converters.sites)
            if self._reached
            else np.ones(len(converters.sites), bool)
        )
        falls, rows = converters.falls(running)
        series = opening.voltages(opening.circuit.read(falls, rows[..., None], opening.ends)[1])
        near_v, far_v = (
            ((opening.inside(series, site) - falls[rows, node_of[site]]) * self._kv[self._at] * self.live)[..., None]
            for site in (self._at, self._far)
        )
        voltage, current = self._seen(opening, falls, rows, series)
        is_near, kv = self._buses_reached[POSITIVE] & self._is_joined, self._kv[self._watched]
        current = (current + converters.current[self._watched]) * (self._is_closed & is_near)
        return near_v, far_v, (voltage * kv * is_near)[..., None, :], (current / kv)[..., None, :]


def _joined(first: Any, second: Any) -> Any:
    shape = np.broadcast_shapes(first.shape[:-1], second.shape[:-1])
    return np.concatenate([np.broadcast_to(each, (*shape, each.shape[-1])) for each in (first, second)], axis=-1)
