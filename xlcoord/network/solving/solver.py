"""Faults at any sites, with any ends open, as arrays whose leading axes broadcast together."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.paths import Model, voltage_factor
from xlcoord.network.model import NOWHERE, Flags, Indices, Phasors, Reals
from xlcoord.network.solving.circuit import LEAK_PER_KV, Opening
from xlcoord.network.solving.phasors import Transfers
from xlcoord.network.solving.state import State

_PHASE_V = 1000 / math.sqrt(3)  # for each kV
_TURNS: Phasors = np.exp(-1j * np.pi / 6 * np.arange(12))
_NO_EARTH_OHM = 1e15


class Solver:
    def __init__(self, state: State, model: Model, settings: NetworkCriteria) -> None:
        self.state, self.model, self.settings = state, model, settings
        network, node_of = state.network, state.node_of
        self.kv = network.kv_of
        self.factor: Reals = np.where(self.kv > 1, *(voltage_factor(kv, model, settings) for kv in (2, 1)))
        self.is_end: Flags = network.bus_of != np.arange(len(self.kv))
        self.is_end[NOWHERE] = False
        self.line_ohm: Phasors = np.zeros((2, len(self.kv)), complex)  # by sequence and site
        driving_kv = np.zeros(node_of.max() + 1)
        inside: dict[int, list[tuple[int, complex]]] = {}
        for element in state.elements:
            found, site = element.impedances, element.sites[0]
            assert found
            if element.table == "Lines":
                zero = found.zero.get(model)
                self.line_ohm[:, site] = zero[0].ohm if zero else 0, found.positive[model][0].ohm
            elif found.inside_ohm:
                node = node_of[element.sites[-1]]
                inside.setdefault(node, []).append((site, self.kv[site] ** 2 / (found.inside_ohm[model] or 1e-12)))
                if element.table == "Generators":
                    driving_kv[node] = found.rated_kv[0]
        self.line_ohm += self.line_ohm[:, state.far_site]
        # Inside a power-station unit the generator's own voltage drives a fault, and other corrections apply.
        self.driving_v: Reals = self.factor * _PHASE_V * np.where(driving_kv[node_of], driving_kv[node_of], self.kv)
        self.is_inside: Flags = driving_kv[node_of] > 0
        self._inside_ends = np.full((len(driving_kv), max(map(len, inside.values()), default=0)), NOWHERE)
        self._inside_admittances = np.ones(self._inside_ends.shape, complex)
        for node in np.flatnonzero(driving_kv).tolist():
            parts = slice(len(inside[node]))
            self._inside_ends[node, parts], self._inside_admittances[node, parts] = zip(*inside[node], strict=True)

    def respond(
        self, at: ArrayLike, opened: ArrayLike = (), watched: ArrayLike = (), ground: bool = True
    ) -> "Response":
        """For faults at the sites `at[...]`, with the ends `opened[..., K]` open, as seen at `watched[..., M]`.
        A fault at an end is on its element's side of the breaker. Without `ground`, the zero sequence is not solved."""
        is_grounded = ground and self.settings.ground_faults and self.model != "peak"
        at, opened, watched = (np.asarray(each, np.intp) for each in (at, opened, watched))
        return Response(self, at, opened, watched, is_grounded)

    def opening(self, at: Indices, opened: Indices, zero: bool) -> Opening:
        circuit = (self.state.zero if zero else self.state.positive).circuit(self.model)
        leaks = LEAK_PER_KV * self.kv[opened]
        if zero or not self.is_inside[at].any():
            return Opening(circuit, opened, leaks)
        nodes = self.state.node_of[at]
        return Opening(
            circuit, _joined(opened, self._inside_ends[nodes]), _joined(leaks, self._inside_admittances[nodes])
        )

    @cached_property
    def converters(self) -> tuple[Indices, Phasors]:
        """Their sites, and their currents per unit. Each lags by the angle of the network's impedance at its bus."""
        positive = self.state.positive
        amperes = {
            each.sites[0]: each.impedances.injected_a
            for each in self.state.elements
            if each.impedances and each.impedances.injected_a
        }
        sites = np.array([site for site in amperes if self.model == "max" and positive.is_earthed[site]], np.intp)
        nodes = self.state.node_of[sites]
        own = positive.circuit(self.model).solutions[nodes, nodes]
        return sites, np.array([amperes[site] for site in sites.tolist()]) * self.kv[sites] * np.exp(
            -1j * np.angle(own)
        )

    def converter_falls(self, running: Flags) -> tuple[Phasors, Indices]:
        """The fall in voltage at every node for each distinct set of `running[..., converters]`, and each's row."""
        (sites, injected), solutions = self.converters, self.state.positive.circuit(self.model).solutions
        flat = running.reshape(-1, len(sites))
        distinct, rows = (
            (flat[:1], np.zeros(len(flat), np.intp)) if flat.all() else np.unique(flat, axis=0, return_inverse=True)
        )
        drawn = np.zeros((solutions.factors.shape[0], len(distinct)), complex)
        np.subtract.at(drawn, self.state.node_of[sites], (distinct * injected).T)
        return solutions.factors.solve(drawn).T, rows.reshape(running.shape[:-1])


def _joined(first: Any, second: Any) -> Any:
    shape = np.broadcast_shapes(first.shape[:-1], second.shape[:-1])
    return np.concatenate([np.broadcast_to(each, (*shape, each.shape[-1])) for each in (first, second)], axis=-1)


class _Drawn(NamedTuple):
    """What one ampere drawn at a site does."""

    own_ohm: Phasors  # [..., 2]: the fall there, and at the far end of its line
    drop_ohm: Phasors  # [..., M]
    flow: Phasors


class Response:
    """The network's answer to a current drawn at each fault, from which faults of every kind follow."""

    def __init__(self, solver: Solver, at: Indices, opened: Indices, watched: Indices, ground: bool) -> None:
        self._solver, self._at, self._opened, self._watched, self._ground = solver, at, opened, watched, ground
        self._state, self._kv = solver.state, solver.kv
        self.shape = np.broadcast_shapes(at.shape, opened.shape[:-1], watched.shape[:-1])
        self._drawn: dict[tuple[bool, bool], _Drawn] = {}
        self._openings = {zero: solver.opening(at, opened, zero) for zero in {False, ground}}
        self._reached = {
            zero: (self._state.zero if zero else self._state.positive).reach.after(opened)
            for zero in self._openings
            if opened.shape[-1]
        }
        self.live, self.earthed = (np.broadcast_to(self._is_reached(zero), self.shape) for zero in (False, True))

    @property
    def known(self) -> Flags:
        """[2, ...], zero sequence first: False where the figures rest on bad or missing data, and mean nothing."""
        zero, positive = self._state.is_known[:, self._at]
        return np.stack([np.broadcast_to(each, self.shape) for each in (zero & self._ground, positive)])

    @cached_property
    def turn(self) -> Phasors:
        """The shift of the positive sequence from the fault to each watched site."""
        clock = self._state.shifts.clock
        return _TURNS.take(clock[self._watched] - clock[self._at[..., None]])

    @property
    def shift_known(self) -> Flags:
        certain = self._state.shifts.certain
        return np.equal(certain[self._watched], certain[self._at[..., None]])

    @property
    def prefault_v(self) -> Phasors:
        """Phase A at each watched site before the fault, where it is at angle 0."""
        return self._no_load_v * self.turn

    def transfers(self, shares: ArrayLike = (0.0,)) -> Transfers:
        """At each share of the way along the line, `shares[..., P]`. Elsewhere than on a line they change nothing."""
        share = np.asarray(shares, float) * (self._state.far_site[self._at] != self._at)[..., None]
        is_along = bool(share.any())
        shape = np.broadcast_shapes((*self.shape, 1), share.shape)
        thevenin = np.full((2, *shape), _NO_EARTH_OHM, complex)
        ends = [self._draw(zero, far) for zero in (True, False) for far in (False, is_along)]
        for sequence in (0, 1) if self._ground else (1,):
            near, far = (each.own_ohm[..., None, :] for each in ends[2 * sequence : 2 * sequence + 2])
            line_ohm = self._solver.line_ohm[sequence, self._at][..., None]
            thevenin[sequence] = (
                near[..., 0]
                if not is_along
                else (
                    (1 - share) ** 2 * near[..., 0]
                    + share**2 * far[..., 0]
                    + share * (1 - share) * (2 * near[..., 1] + line_ohm)
                )
            )

        def along(part: int) -> Phasors:
            found = np.empty((2, *shape, self._watched.shape[-1]), complex)
            for sequence in (0, 1):
                near, far = (each[part][..., None, :] for each in ends[2 * sequence : 2 * sequence + 2])
                np.multiply(share[..., None], far - near, out=found[sequence])
                found[sequence] += near
            return found

        source_v = np.broadcast_to((self._solver.driving_v[self._at] * self.live)[..., None], shape)
        steady_v, steady_a = self._no_load_v[..., None, :], np.zeros(1, complex)
        if len(self._solver.converters[0]):
            own_v, rise_v, flow_a = self._converted
            added_v = (1 - share) * own_v[..., :1] + share * own_v[..., 1:]
            # They are timed together to add most to the fault, as IEC 60909 takes them.
            timing = (np.exp(-1j * np.angle(added_v)) * (np.abs(added_v) > 1e-9))[..., None]
            source_v, steady_v, steady_a = (
                source_v + np.abs(added_v),
                steady_v + timing * rise_v[..., None, :],
                timing * flow_a[..., None, :],
            )
        whole = (*shape, self._watched.shape[-1])
        return Transfers(
            thevenin,
            along(1),
            along(2),
            source_v,
            np.broadcast_to(steady_v, whole),
            np.broadcast_to(steady_a, whole),
            self.turn[..., None, :],
        )

    def _is_reached(self, zero: bool) -> Flags:
        if zero not in self._openings:
            return np.zeros((), bool)
        found = (self._state.zero if zero else self._state.positive).is_earthed[self._at] & self._state.in_service[
            self._at
        ]
        return found & self._reached[zero].keeps(self._at) if self._reached else found

    def _watched_reached(self, zero: bool) -> Flags:
        """Of the watched sites' buses."""
        buses = self._state.network.bus_of[self._watched]
        found = (self._state.zero if zero else self._state.positive).is_earthed[buses]
        return found & self._reached[zero].keeps_each(buses) if self._reached else found

    @cached_property
    def _is_fed(self) -> Flags:
        return self._watched_reached(zero=False)

    @cached_property
    def _is_closed(self) -> Flags:
        is_open = (self._watched[..., None, :] == self._opened[..., None]).any(axis=-2)
        return np.asarray(self._solver.is_end[self._watched] & self._state.in_service[self._watched] & ~is_open)

    @cached_property
    def _no_load_v(self) -> Phasors:
        at, buses, no_load = self._at[..., None], self._state.network.bus_of[self._watched], self._state.shifts.no_load
        group = self._state.positive.group
        scale = np.where(group[buses] == group[at], no_load[buses] / no_load[at], 1.0)
        return np.asarray(self._solver.driving_v[at] / self._kv[at] * scale * self._kv[buses] * self._is_fed, complex)

    def _seen(self, opening: Opening, table: Any, rows: Indices, series: Phasors) -> tuple[Phasors, Phasors]:
        """Per unit, at the watched sites."""
        voltage, current = opening.circuit.read(table, rows[..., None], self._watched)
        buses = self._state.network.bus_of[self._watched]
        is_parted = (self._state.node_of[self._watched] != buses) & (buses != NOWHERE)
        if opening.ends.shape[-1]:
            added = opening.effect(series, self._watched)
            voltage, current = voltage + added[0], current + added[1]
        if is_parted.any():  # an end that stands open still measures its bus's voltage
            voltage = opening.circuit.read(table, rows[..., None], buses)[0] + opening.effect(series, buses)[0]
        return voltage, current

    def _draw(self, zero: bool, far: bool) -> _Drawn:
        if zero not in self._openings:
            return _Drawn(*(np.zeros(1, complex),) * 3)
        if (zero, far) not in self._drawn:
            ends = (self._at, self._state.far_site[self._at])
            at, other = ends[::-1] if far else ends
            opening, node_of, kv = self._openings[zero], self._state.node_of, self._kv[at][..., None]
            solutions, series = opening.circuit.solutions, opening.for_draw(at)
            own = [solutions[node_of[at], node_of[site]] - opening.inside(series, site) for site in (at, other)]
            voltage, current = self._seen(opening, solutions, node_of[at], series)
            current = (current + (self._watched == at[..., None])) * self._is_closed
            reached = (self.earthed if zero else self.live)[..., None]
            # What has lost its earth follows the fault's voltage only if it holds the fault.
            follows = self._watched_reached(zero=True) == reached if zero else self._is_fed & reached
            watched_kv = self._kv[self._watched]
            self._drawn[zero, far] = _Drawn(
                np.stack(own, axis=-1) * kv**2,
                voltage * (-kv * watched_kv * follows),
                current * (kv / watched_kv * reached),
            )
        return self._drawn[zero, far]

    @cached_property
    def _converted(self) -> tuple[Phasors, Phasors, Phasors]:
        """What the converters alone do: the volts at the fault's two ends, and the volts and amperes watched."""
        (sites, injected), opening, node_of = self._solver.converters, self._openings[False], self._state.node_of
        # One that is cut off from every supply stops.
        running = self._reached[False].keeps_each(sites) if self._reached else np.ones(len(sites), bool)
        falls, rows = self._solver.converter_falls(running)
        own_current = np.zeros(len(node_of), complex)
        own_current[sites] = -injected
        _, at_ends = opening.circuit.read(falls, rows[..., None], opening.ends)
        series = opening.voltages(at_ends)
        own = [
            opening.inside(series, site) - falls[rows, node_of[site]]
            for site in (self._at, self._state.far_site[self._at])
        ]
        voltage, current = self._seen(opening, falls, rows, series)
        group = self._state.positive.group
        is_near = self._is_fed & (group[self._watched] == group[self._at[..., None]])
        current = (current + own_current[self._watched]) * (self._is_closed & is_near)
        watched_kv = self._kv[self._watched]
        return (
            np.stack(own, axis=-1) * (self._kv[self._at] * self.live)[..., None],
            voltage * watched_kv * is_near,
            current / watched_kv,
        )
