"""The largest and least fault currents at devices' places, in a batch of operating states."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from xlcoord.network.currents import KINDS, TO_GROUND, rx_for_peak
from xlcoord.network.elements.paths import Case
from xlcoord.network.model import NOWHERE, Element, Flags, Indices, Reals
from xlcoord.network.scenarios import Scenario

if TYPE_CHECKING:
    from xlcoord.network.solving.phasors import Transfers

NO_CURRENT_A = 0.01
_MOST_X_OVER_R = 500
_AT_ONCE = 15_000  # places times states: more would not stay in the processor's cache


class Place(NamedTuple):
    bus: int
    branch: Element | None  # with none, the device takes the whole of a fault at its bus


class Extremes(NamedTuple):
    """Amperes, `[states, places]`; zero where there is no such fault. The largest are for a fault on either side of the
    device, and the least for one at the load end of its branch."""

    three_phase: Reals
    any_phase: Reals  # the largest phase current, in a fault of any kind
    ground: Reals
    least_line_line: Reals
    least_ground: Reals


def measure(scenario: Scenario, opened: Indices, places: list[Place]) -> Extremes:
    sites = np.array([branch.site(bus) if branch else bus for bus, branch in places])
    buses = np.array([bus for bus, _ in places])
    beyond = np.array([branch.other_end(bus) if branch else bus for bus, branch in places])
    is_load_side = np.array(
        [bool(branch and branch.table == "Transformers" and bus != branch.ends[0]) for bus, branch in places]
    )
    step = 1 + _AT_ONCE // len(places)
    parts = np.split(opened, range(step, len(opened), step))
    found = [
        _currents(scenario, part[:, (part != NOWHERE).any(axis=0)], buses, sites, beyond, is_load_side)
        for part in parts
    ]
    return Extremes(*np.concatenate(found, axis=1))


def _currents(
    scenario: Scenario, opened: Indices, buses: Indices, sites: Indices, beyond: Indices, is_load_side: Flags
) -> Extremes:
    seen, has_phase, has_ground = _seen(scenario, "max", np.stack([buses, sites]), opened, sites)
    faults = {kind: seen.fault(kind) for kind in KINDS if kind not in TO_GROUND or has_ground.any()}
    in_phases = {
        kind: (np.abs(fault.phase_a[..., 0, 0]).max(axis=0) * (has_ground if kind in TO_GROUND else has_phase)).max(
            axis=0
        )
        for kind, fault in faults.items()
    }
    ground = 3 * np.abs(seen.fault("ground").sequence_a[0, ..., 0, 0]) * has_ground

    seen, has_phase, has_ground = _seen(scenario, "min", np.stack([buses, sites, beyond]), opened, sites)
    is_incomer = is_load_side & (np.abs(seen.flow[1, 0, ..., 0, 0]) > 1e-3)  # which guards its own bus
    least = (
        math.sqrt(3) * np.abs(seen.fault("line_line").sequence_a[2, ..., 0, 0]) * has_phase,
        3 * np.abs(seen.fault("ground", scenario.settings.fault_ohm).sequence_a[0, ..., 0, 0]) * has_ground,
    )
    return Extremes(
        in_phases["three_phase"],
        np.max(list(in_phases.values()), axis=0),
        ground.max(axis=0),
        *(
            np.where(is_incomer, at_bus, np.where(far > NO_CURRENT_A, far, np.maximum(at_bus, inside)))
            for at_bus, inside, far in least
        ),
    )


def x_over_r(base: Scenario, scenario: Scenario, bus: int, ground: bool) -> float | None:
    """Of a maximum fault at a bus: by the equivalent frequency, or round the loop of a ground fault. None if the
    network has no resistance, or is capacitive."""
    solved, opened = (base, scenario.outage.sites) if scenario.outage else (scenario, range(0))
    zero_ohm, ohm = (
        solved.solver("max" if ground else "peak").respond(bus, opened).transfers().thevenin_ohm[:, 0].tolist()
    )
    loop_ohm = 2 * ohm + zero_ohm if ground else ohm
    rx = loop_ohm.real / loop_ohm.imag if ground and loop_ohm.imag else rx_for_peak(loop_ohm)
    return float(1 / rx) if rx * _MOST_X_OVER_R > 1 else None


def _seen(
    scenario: Scenario, case: Case, at: Indices, opened: Indices, sites: Indices
) -> "tuple[Transfers, Flags, Flags]":
    """`[faults, states, places]`, and whether phase and ground faults are known and can flow."""
    response = scenario.solver(case).respond(at[:, None], opened[:, None], sites[:, None])
    seen, is_bus = response.transfers(), sites < len(scenario.network.nodes)
    seen.flow[..., is_bus, :, :] = 1
    # A fault just inside a branch is as well known as one on its bus.
    zero, positive = scenario.state.is_known[:, scenario.network.bus_of[at[:, None]]]
    return seen, positive & response.live, zero & response.earthed
