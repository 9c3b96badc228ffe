"""One sequence network, factorised once, with any ends opened afterwards by compensation.

Figures are per unit of each bus's own voltage and 1 MVA. An end is opened by the series voltage that brings its
current to zero: K open ends cost one K × K inverse, and no new factorisation.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array, eye_array, vstack

from xlcoord.network.model import NOWHERE, Flags, Indices, Phasors, Reals
from xlcoord.network.solving.inverse import Solutions

# An open end still leaks, a fraction of a milliampere. So does a part with no earth. Then nothing is ever singular,
# and the voltages of a part that loses its earth come out right.
LEAK_PER_KV = 2e-7
_REACH_LEAK, _CUT_OFF = 1e-11, 1e9
_MANY = 100  # open ends, over all the states


class Wiring(NamedTuple):
    """A sequence network's paths, as arrays."""

    near: Indices  # sites
    far: Indices  # NOWHERE for earth
    near_weight: Reals
    far_weight: Reals
    admittances: Any  # sparse; diagonal but for coupled lines


class Circuit:
    def __init__(self, wiring: Wiring, node_of: Indices, earthed: Phasors | Reals) -> None:
        """`node_of` is by site, and `earthed` is an added admittance to earth at each node."""
        sites, nodes, paths = len(node_of), len(earthed), np.arange(len(wiring.near))
        weights = np.concatenate([wiring.near_weight, wiring.far_weight * (wiring.far != NOWHERE)])
        ends = np.concatenate([wiring.near, wiring.far]) % sites
        incidence = coo_array((weights, (np.tile(paths, 2), ends)), shape=(len(paths), sites)).tocsr()
        between = (incidence.T @ wiring.admittances @ incidence).tocsr()  # each end's current, from every end's voltage
        between.eliminate_zeros()
        joined = csr_array((np.ones(sites), node_of.copy(), np.arange(sites + 1)), shape=(sites, nodes))
        currents = between @ joined
        self.node_of, self._nodes = node_of, nodes
        loads = vstack([eye_array(nodes, format="csr"), currents], format="csr")  # of one format, they stack quickly
        self.solutions = Solutions(joined.T @ currents + diags_array(earthed), loads)
        self._widths = np.diff(between.indptr)
        self._peers = np.tile(np.arange(sites), (max(1, self._widths.max()), 1))
        self._admittances = np.zeros(self._peers.shape, between.dtype)
        owners = np.repeat(np.arange(sites), self._widths)
        places = np.arange(between.nnz) - between.indptr[owners]
        self._peers[places, owners], self._admittances[places, owners] = between.indices, between.data

    def read(self, table: Any, rows: Indices, sites: Indices, series: Indices | None = None) -> tuple[Phasors, Phasors]:
        """The voltage at each site's bus and the current into its element, where `table[rows, node]` is the fall in
        voltage. `series` are ends that have a unit voltage in series."""
        fall = table[rows, self.node_of[sites]]
        current = np.zeros_like(fall)
        for place in range(self._widths[sites].max(initial=0)):
            peers = self._peers[place, sites]
            peer_fall = table[rows, self.node_of[peers]]
            current -= self._admittances[place, sites] * (
                peer_fall if series is None else peer_fall - (peers == series)
            )
        return -fall, current

    def in_series(self, ends: Indices, sites: Indices) -> tuple[Phasors, Phasors]:
        """What a unit voltage in series with each end does at the sites."""
        return self.read(self.solutions, self._nodes + ends % len(self.node_of), sites, ends)

    def fall_from(self, ends: Indices, sites: Indices) -> Phasors:
        """The fall that it causes at the sites' buses, which is also what a current drawn there takes from the end."""
        return self.solutions[self._nodes + ends % len(self.node_of), self.node_of[sites]]


class Opening:
    """A circuit with an admittance put in series with some of its ends, `ends[..., K]`."""

    def __init__(self, circuit: Circuit, ends: Indices, admittances: Phasors | Reals) -> None:
        self.circuit, self.ends = circuit, ends
        self._effects: tuple[Indices, tuple[Phasors, Phasors]] | None = None
        if ends.shape[-1]:
            if ends.size > _MANY and len(self._distinct[0]) ** 2 < ends.size * ends.shape[-1]:
                distinct, which = self._distinct
                mutual = circuit.in_series(distinct, distinct[:, None])[1][which[..., :, None], which[..., None, :]]
            else:
                _, mutual = circuit.in_series(ends[..., None, :], ends[..., :, None])
            self._inverse = np.linalg.inv(mutual + admittances[..., None] * np.eye(ends.shape[-1]))

    def voltages(self, currents: Phasors) -> Phasors:
        """Those in series, given the currents that would flow at the ends without them."""
        return -np.einsum("...jk,...k->...j", self._inverse, currents) if self.ends.shape[-1] else currents

    def for_draw(self, at: Indices) -> Phasors:
        """The series voltages while a unit current is drawn at a site: on the element's side of an end."""
        if not self.ends.shape[-1]:
            return np.zeros(0, complex)
        at = at[..., None]
        return self.voltages((self.ends == at) - self.circuit.fall_from(self.ends, at))

    def effect(self, series: Phasors, sites: Indices) -> tuple[Phasors, Phasors]:
        """What series voltages add to the voltages and currents at `sites[..., M]`."""
        if self._is_shared(series, sites):
            if self._effects is None or self._effects[0] is not sites:
                self._effects = sites, self.circuit.in_series(self._distinct[0][:, None], sites)
            voltage, current = self._summed(series, *self._effects[1])
            return voltage, current
        voltage, current = self.circuit.in_series(self.ends[..., None], sites[..., None, :])
        return (series[..., None, :] @ voltage)[..., 0, :], (series[..., None, :] @ current)[..., 0, :]

    def inside(self, series: Phasors, sites: Indices) -> Phasors:
        """What they add to the voltage at `sites[...]`, on the element's side of an end."""
        if not self.ends.shape[-1]:
            return np.zeros((), complex)
        sites = sites[..., None]
        rise = (self.ends == sites) - self.circuit.fall_from(self.ends, sites)
        return np.asarray(np.einsum("...k,...k->...", series, rise))

    def inside_each(self, series: Phasors, sites: Indices) -> Phasors:
        """Likewise, at `sites[..., M]`."""
        if self._is_shared(series, sites):
            ends = self._distinct[0][:, None]
            return self._summed(series, (ends == sites) - self.circuit.fall_from(ends, sites))[0]
        ends, each = self.ends[..., None], sites[..., None, :]
        return np.asarray(series[..., None, :] @ ((ends == each) - self.circuit.fall_from(ends, each)))[..., 0, :]

    def _is_shared(self, series: Phasors, sites: Indices) -> bool:
        """The same sites for many states: what each end does to them is then looked up once."""
        return sites.ndim == 1 and series.size > _MANY

    def _summed(self, series: Phasors, *tables: Phasors) -> list[Phasors]:
        """Each table has a row for each distinct end."""
        distinct, which = self._distinct
        starts = np.arange(0, series.size + 1, series.shape[-1])
        entries = series.ravel(), np.broadcast_to(which, series.shape).ravel(), starts
        weights = csr_array(entries, shape=(len(starts) - 1, len(distinct)))
        return [(weights @ table).reshape(*series.shape[:-1], table.shape[1]) for table in tables]

    @cached_property
    def _distinct(self) -> tuple[Indices, Indices]:
        """And the position of each end among them."""
        distinct, which = np.unique(self.ends, return_inverse=True)
        return distinct, which.reshape(self.ends.shape)


class Reach:
    """Which sites keep a path to earth as ends are opened, for whole arrays of states at once.

    Every path is made one siemens and every site draws one ampere. A part that is cut off can draw its amperes only
    through the leak of an open end, so its voltage falls by far more than any other's."""

    def __init__(self, wiring: Wiring, node_of: Indices, floating: Flags) -> None:
        ones = np.ones(len(wiring.near))
        self._circuit = Circuit(
            Wiring(wiring.near, wiring.far, ones, -ones, diags_array(ones)), node_of, floating.astype(float)
        )
        self._fall = self._circuit.solutions.factors.solve(np.bincount(node_of).astype(float))[None]

    def after(self, opened: Indices) -> "Reached":
        opening = Opening(self._circuit, opened, np.full(opened.shape, _REACH_LEAK))
        _, currents = self._circuit.read(self._fall, np.zeros((), np.intp), opened)
        return Reached(opening, opening.voltages(currents + 1))


class Reached(NamedTuple):
    opening: Opening
    series: Phasors

    def keeps(self, sites: Indices) -> Flags:
        """For `sites[...]`, on the element's side of an end."""
        return np.abs(self.opening.inside(self.series, sites)) < _CUT_OFF

    def keeps_each(self, sites: Indices) -> Flags:
        """For `sites[..., M]`, likewise."""
        return np.abs(self.opening.inside_each(self.series, sites)) < _CUT_OFF
