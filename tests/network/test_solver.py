"""Phase quantities at every branch end against OpenDSS, and low-rank updates against solving afresh."""

import os
import random

import numpy as np
import pytest
from networks import random_network
from opendss_oracle import Circuit
from support import example_tables
from whole_model import solved, whole_model

from xlcoord.network.currents import KINDS
from xlcoord.network.model import NOWHERE
from xlcoord.network.scenarios import sites_of


def differences_from_opendss(seed, count):
    """For random faults with random ends open: the largest error in a current and in a voltage, each as a part of
    the largest of its kind."""
    rng = random.Random(seed)
    tables, clocks = whole_model(rng)
    grid = solved(tables)
    network, solver = grid.network, grid.scenarios.base.solver()
    ends, bus_of = network.all_ends.tolist(), network.bus_of
    named = {site: (network.element_of[site].name, network.nodes[bus_of[site]].name) for site in ends}
    standing_open = {named[each.open_at] for each in network.elements if each.open_at}
    kv = network.kv_of[ends]
    while count:
        at, share, kind = rng.randrange(len(network.element_of)), rng.uniform(0.01, 0.99), rng.choice(list(KINDS))
        own = network.element_of[at]
        opened = [site for site in own.sites if rng.random() < 0.4] if own else []
        opened += rng.sample(ends, rng.randrange(3)) + list(rng.choice(network.elements).sites) * rng.randrange(2)
        ohm = rng.choice([0, 0, network.kv_of[at] / 10])
        response = solver.respond(at, opened, ends)
        circuit = Circuit(tables, clocks, network.nodes[bus_of[at]].name)
        open_ends = {named[site] for site in opened} | standing_open
        live = circuit.live_buses(open_ends)
        if own:
            feeds = any(named[site] not in open_ends and named[site][1] in live for site in own.sites)
            assert response.live == (feeds or own.table in ("Sources", "Generators"))
        else:
            assert response.live == (network.nodes[at].name in live)
        if not response.live:
            continue
        count -= 1
        transfers = response.transfers([share])
        fault = transfers.fault(kind, ohm)
        # OpenDSS is given each converter's angle, which is a convention, and works out its size and effects.
        steady = dict(zip(ends, -transfers.steady_a[0] * response.turn, strict=True))
        degrees = {each.name: np.angle(steady[each.sites[0]], deg=True) for each in network.elements}
        amperes, volts = circuit.solve(named.get(at) or network.nodes[at].name, share, kind, ohm, open_ends, degrees)
        theirs_a = np.array([amperes.get(named[site], np.zeros(3)) for site in ends]).T
        theirs_v = np.array([volts.get(named[site][1], np.full(3, np.nan)) for site in ends]).T
        error_a = np.abs(fault.phase_a[:, 0] - theirs_a) * kv / max(1e3, np.abs(theirs_a * kv).max())
        error_v = np.abs(fault.phase_v[:, 0] - theirs_v) * 3**0.5 / (1000 * kv)
        yield error_a.max(), np.nanmax(error_v), (named.get(at, at), kind, ohm, open_ends)


@pytest.mark.parametrize("seed", range(int(os.environ.get("XLCOORD_SEEDS", 4))))
def test_every_end_agrees_with_opendss(seed):
    for error_a, error_v, case in differences_from_opendss(seed, 15):
        assert max(error_a, error_v) < 5e-4, case


def _phasors(solver, at, opened, ends):
    response = solver.respond(at, opened, ends)
    transfers = response.transfers([0, 0.3])
    faults = [transfers.fault(kind, 0.5) for kind in KINDS]
    kv = solver.state.network.kv_of[ends]
    return (
        response,
        np.array([each.phase_a * kv / 1e6 for each in faults]),
        np.array([each.phase_v / kv / 577 for each in faults]),
    )


@pytest.mark.parametrize("case", ["max", "min"])
@pytest.mark.parametrize("name", ["whole", "standard"])
def test_each_outage_as_an_update_equals_solving_afresh(name, case):
    tables = whole_model(random.Random(7), converters=False)[0] if name == "whole" else example_tables("iec-60909-4")
    grid = solved(tables)
    network, base = grid.network, grid.scenarios.base
    sites, ends = np.arange(len(network.element_of)), network.all_ends
    updated, amperes, volts = _phasors(base.solver(case), sites, sites_of(network.elements)[:, None], ends)
    for index, element in enumerate(network.elements):
        afresh, fresh_a, fresh_v = _phasors(base.without(element).solver(case), sites, (), ends)
        # An open line still carries the charging current that its neighbour induces; solving afresh leaves it out.
        tolerance = 1e-3 if element.is_coupled else 1e-5
        at = afresh.live & ~np.isin(sites, element.sites)
        assert (updated.live[index] == afresh.live)[~np.isin(sites, element.sites)].all(), element.name
        assert (updated.earthed[index] == afresh.earthed)[at].all(), element.name
        assert np.abs(amperes[:, :, index] - fresh_a)[:, :, at].max() < tolerance, element.name
        if name == "whole":  # elsewhere the no-load voltages depend on which transformer's ratio is taken
            joined = np.equal.outer(
                *(base.without(element).state.positive.group[each] for each in (sites, network.bus_of[ends]))
            )
            assert (np.abs(volts[:, :, index] - fresh_v) * joined[:, None])[:, :, at].max() < 1e-3, element.name


def test_the_ways_of_asking_give_one_answer():
    rng = random.Random(2)
    grid = solved(whole_model(rng)[0])
    solver, ends = grid.scenarios.base.solver(), grid.network.all_ends
    at = np.array(rng.choices(ends, k=30))
    opened = np.array([[rng.choice(ends), rng.choice([site, NOWHERE])] for site in at])
    watched = np.array([[*rng.choices(ends, k=5), NOWHERE] for _ in at])
    _, amperes, volts = _phasors(solver, at, opened, watched[0])
    each = solver.respond(at, opened, watched).transfers([0, 0.3]).fault("ground")
    for index in range(len(at)):
        _, one_a, one_v = _phasors(solver, at[index], opened[index], watched[0])
        assert np.allclose(amperes[:, :, index], one_a, atol=1e-6) and np.allclose(volts[:, :, index], one_v, atol=1e-4)
        alone = solver.respond(at[index], opened[index], watched[index]).transfers([0, 0.3]).fault("ground")
        assert np.allclose(each.phase_a[:, index], alone.phase_a, atol=0.01)
    assert np.abs(amperes).max() > 0.1 and not amperes[..., -1].any()


def test_a_small_cache_changes_nothing(monkeypatch):
    tables, found = random_network(random.Random(4), (30, 50, 10)), []
    for size in (1e9, 1):
        monkeypatch.setattr("xlcoord.network.solving.inverse._CACHE_BYTES", int(size))
        grid = solved(tables)
        ends = grid.network.all_ends
        found.append(_phasors(grid.scenarios.base.solver(), ends, ends[::-1, None], ends[:9])[1])
    assert np.allclose(*found, atol=1e-9)


def test_a_solid_fault_has_no_voltage_and_a_relay_beyond_an_off_nominal_transformer_sees_its_impedance():
    unit = {"name": "T", "hv_bus": "H", "lv_bus": "L", "mva": 40, "hv_kv": 115, "lv_kv": 22, "z_percent": 12}
    grid = solved(
        {
            "Study": {"fault_method": "classical"},
            "Buses": [{"name": "H", "kv": 110}, {"name": "L", "kv": 20}],
            "Sources": [{"name": "Q", "bus": "H", "fault_3ph_mva": 2000}],
            "Transformers": [unit | {"vector_group": "Dyn11"}],
        }
    )
    response = grid.scenarios.base.solver().respond(1, watched=grid.network.elements[1].sites)
    fault = response.transfers().fault("three_phase")
    assert fault.phase_v[0, 0] / fault.phase_a[0, 0] == pytest.approx([0.12j * 115**2 / 40, 0])
    assert np.angle(response.turn, deg=True) == pytest.approx([-30, 0])
