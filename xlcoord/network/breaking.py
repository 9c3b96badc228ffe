"""The symmetrical breaking current: what is left of a three-phase fault once the machines' currents have decayed.

IEC 60909-0's rule for meshed networks, with the contacts parting at 0.1 s."""

import math

import numpy as np

from xlcoord.network.model import Element, Indices, Reals
from xlcoord.network.scenarios import Scenario

_AT_ONCE = 400_000  # faults times machines, to bound the memory
_FAR = 2  # a machine that gives no more than this many times its rated current does not decay


def breaking_a(scenario: Scenario, buses: Indices, opened: Indices) -> Reals | None:
    """`[states, buses]`; None where there are no machines, so that nothing decays."""
    machines = [each for each in scenario.state.elements if each.table in ("Generators", "Motors")]
    if not machines:
        return None
    sites = np.array([each.sites[0] for each in machines])
    rated_a, kept, reactance, inside = np.array([_ratings(each) for each in machines]).T
    found, step = [], max(1, _AT_ONCE // (len(opened) * len(machines)))
    for part in np.split(buses, range(step, len(buses), step)):
        response = scenario.solver().respond(part, opened[:, None], sites, ground=False)
        seen = response.transfers()
        fault_a = seen.source_v[..., 0] / seen.thevenin_ohm[1, ..., 0]
        given_a = -seen.flow[1, ..., 0, :] * fault_a[..., None]
        multiple = np.abs(given_a) / rated_a
        lost = np.where(multiple > _FAR, 1 - kept * np.minimum(1, 0.62 + 0.72 * np.exp(-0.32 * multiple)), 0)
        # Each loss counts by how far the machine's own voltage falls, which also refers it to the faulted bus.
        fall_v = 1j * (reactance + inside * (scenario.network.bus_of[sites] == part[:, None])) * given_a
        found.append(np.abs(fault_a - (fall_v * lost * given_a).sum(axis=-1) / response.driving_v))
    return np.concatenate(found, axis=-1)


def _ratings(machine: Element) -> tuple[float, float, float, float]:
    """Its rated current, the standard's q, its reactance, and what that gains for a fault inside its unit."""
    found, values = machine.impedances, machine.row.values
    assert found
    kept = 1.0
    if machine.table == "Motors":
        kept = min(1.0, max(0.0, 0.57 + 0.12 * math.log(values["mw"] / values.get("pole_pairs", 1))))
    return (
        1000 * found.rated_mva / (math.sqrt(3) * found.rated_kv[0]),
        kept,
        machine.ohm.imag,
        found.inside_ohm.get("max", 0j).imag,
    )
