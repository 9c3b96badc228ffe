"""The currents that a relay shares with the rest of the network, and the source behind it."""

import math
from typing import TYPE_CHECKING

import numpy as np

from xlcoord.core.results import Typed, Value
from xlcoord.core.text import Text
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.setup import Setup
from xlcoord.distance.surroundings import Surroundings
from xlcoord.instruments.saturation import CtFault
from xlcoord.network.elements.paths import Model
from xlcoord.network.scenarios import Scenario, sites_of

if TYPE_CHECKING:
    from xlcoord.network.solving.phasors import Transfers

_FAR_END = 0.99
_NO_CURRENT = 1e-4  # of the fault current
_SHORT_SIR, _LONG_SIR, _OVERREACH_KM = 4.0, 0.5, 30.0


def infeed_factor(setup: Setup, criteria: DistanceCriteria) -> float:
    """The larger of the cases, since the limits on zone 2 are worked with no infeed at all."""
    around, work, typed = setup.around, setup.work, setup.relay.infeed_factor
    if not around.lines or criteria.distance_practice == "older":
        return 1.0
    found = [typed] if typed else []
    scenario = next((each for each in setup.scenarios if each.has(around.lines[0].element)), None)
    if scenario and not found:
        found, strongest = _infeeds(around, scenario)
        if strongest and found[1] < math.inf:
            label = Text("distance.infeed_factor_out", name=strongest)
            setup.values["infeed_out_factor"] = work.found(label, "k_out", found[1])
    if not found:
        work.assume(Text("distance.no_infeed"))
    elif found[0] == math.inf:
        work.assume(Text("distance.no_forward_current"))  # as in any ring; the sweep says what it does back up
    infeed = setup.values["infeed_factor"] = max((each for each in found if each < math.inf), default=1.0)
    if infeed > criteria.weak_infeed_factor:
        work.warn("weak-infeed", Text("distance.poor_backup", infeed=round(infeed, 1)))
    return infeed


def _infeeds(around: Surroundings, scenario: Scenario) -> tuple[list[float], str]:
    """For a fault at the end of the shortest next line, its current over the relay's: with everything in, and with
    the far bus's strongest other feed out, which is named."""
    nearest = around.lines[0]
    skipped = (*around.protected.sections, nearest.element)
    others = [each for each in scenario.network.at[nearest.bus] if each not in skipped and each.table != "Ties"]
    opened = sites_of([nearest.element, *others])
    opened[0] = -1
    watched = [nearest.site, around.site, *(each.site(nearest.bus) for each in others)]
    flows = scenario.solver().respond(nearest.site, opened, watched, ground=False).transfers([0, _FAR_END]).flow[1]
    factors = [
        abs(in_next / in_relay) if abs(in_relay) > _NO_CURRENT and (in_next / in_relay).real > 0 else math.inf
        for in_next, in_relay in flows[:, 1, :2].tolist()
    ]
    feeds = np.abs(flows[0, 0, 2:])
    if not (feeds > _NO_CURRENT).any():
        return factors[:1], ""
    return [factors[0], factors[1 + feeds.argmax()]], others[feeds.argmax()].name


def _along(around: Surroundings, scenario: Scenario, model: Model, share: float) -> "Transfers":
    """At the relay, for a fault a share of the way to its furthest terminal."""
    left_ohm, bus = share * abs(around.ohm), around.bus
    for section in around.far.path:
        if left_ohm <= abs(section.ohm) or section is around.far.path[-1]:
            break
        left_ohm, bus = left_ohm - abs(section.ohm), section.other_end(bus)
    response = scenario.solver(model).respond(section.site(bus), watched=[around.site])
    return response.transfers([min(1.0, left_ohm / abs(section.ohm))])


def ground_shares_a(setup: Setup, share: float, fault_ohm: float) -> tuple[float, float] | None:
    """What this end and the others feed into a minimum ground fault a share of the way along the line."""
    relay, around, scenario = setup.relay, setup.around, setup.scenario
    if relay.local_fault_a:
        return relay.local_fault_a, relay.remote_fault_a or 0.0
    if not (scenario and scenario.has_ground(around.bus) and around.far.zero_ohm):
        return None
    fault = _along(around, scenario, "min", share).fault("ground", fault_ohm)
    near_a, whole_a = complex(fault.phase_a[0, 0, 0]), complex(fault.fault_a.sum())
    return (abs(near_a), abs(whole_a - near_a)) if abs(near_a) > _NO_CURRENT * abs(whole_a) else None


def ct_faults(setup: Setup, share: float) -> list[CtFault]:
    """Through the CT, for solid faults a share of the way along the line, in each scenario."""
    around, found = setup.around, []
    if not setup.scenarios:
        fault_a = bus_fault_a(setup)
        if not fault_a:
            return []
        source_ohm = 1000 * around.kv / (math.sqrt(3) * fault_a)
        return [CtFault(fault_a * source_ohm / (source_ohm + share * abs(around.ohm)))]
    for scenario in setup.scenarios:
        seen = _along(around, scenario, "max", share)
        for kind in ("three_phase", "ground")[: 1 + scenario.has_ground(around.bus)]:
            amperes = complex(seen.fault(kind).phase_a[0, 0, 0])  # it lags by the angle of its own path
            x_over_r = abs(amperes.imag) / max(abs(amperes.real), 1e-3 * abs(amperes), 1e-9)
            found.append(CtFault(abs(amperes), kind == "ground", x_over_r))
    return found


def bus_fault_a(setup: Setup) -> float | None:
    """As typed: on the relay's row, or for want of sources on its bus's."""
    return setup.relay.fault_3ph_a or (None if setup.scenario else setup.published_fault_a)


def classify(setup: Setup) -> dict[str, Value]:
    """The source to line ratio, and the teleprotection that suits it."""
    around, work, label = setup.around, setup.work, Text("distance.source_impedance")
    if fault_a := bus_fault_a(setup):
        work.assume(Text("distance.whole_fault_from_behind"))
        ohm, typed = 1000 * around.kv / (math.sqrt(3) * fault_a), Typed(fault_a, "fault_3ph_a")
        source_ohm = work.step(label, "Z_src", "1000 * U / (sqrt(3) * I_3)", ohm, "Ω", U=around.kv, I_3=typed)
    elif setup.scenario is None:
        work.note("fault-data-missing", Text("distance.sir_needs_fault"))
        return {"sir": None}
    else:
        seen = setup.scenario.solver().respond(around.site, watched=[around.site], ground=False).transfers()
        if abs(from_behind := seen.flow[1, 0, 0]) <= _NO_CURRENT:
            work.warn("weak-infeed", Text("distance.no_source_behind"))
            return {"sir": None}
        source_ohm = work.found(label, "Z_src", float(abs(seen.thevenin_ohm[1, 0] / from_behind)), "Ω")
    sir = work.step(Text("distance.source_line_ratio"), "SIR", "Z_src / Z_L", source_ohm / abs(around.ohm))
    length = "short" if sir >= _SHORT_SIR else "long" if sir <= _LONG_SIR else "medium"
    length_km = sum(each.row.values.get("length_km", 0.0) for each in around.far.path)
    scheme = "differential" if length == "short" else "overreach" if length_km < _OVERREACH_KM else "underreach"
    return {"sir": sir, "line_class": length, "scheme": scheme}
