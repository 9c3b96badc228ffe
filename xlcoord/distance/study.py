"""Review every distance relay of a study."""

import cmath
import math
from typing import NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Value
from xlcoord.core.rows import InputError, Row, repeated, require
from xlcoord.core.text import Text, name_key
from xlcoord.core.waivers import Waivers
from xlcoord.core.working import Working
from xlcoord.distance import surroundings
from xlcoord.distance.checks import check_existing, check_resistive, existing_zones
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.neighbours import Neighbours
from xlcoord.distance.reaches import LEAST_ZONE2, Zones, propose, record_parts
from xlcoord.distance.records import DistanceRelay
from xlcoord.distance.surroundings import Surroundings, surroundings_of
from xlcoord.network.scenarios import Scenario

_SHORT_SIR, _LONG_SIR, _OVERREACH_KM = 4.0, 0.5, 30.0


class Setup(NamedTuple):
    """A calculated relay, as its plots need it. Impedances are primary."""

    device: Device
    relay: DistanceRelay
    around: Surroundings
    zones: Zones
    existing: dict[int, tuple[complex, float]]
    to_primary: float


class Distance(NamedTuple):
    ledger: Ledger
    devices: dict[Row, Device]
    setups: list[Setup]


def review_distance(earlier: Ledger, criteria: DistanceCriteria, base: Scenario, waivers: Waivers) -> Distance:
    ledger = earlier.next_stage()
    rows = ledger.rows(DistanceRelay, "Distance")
    ledger.uses(*DistanceCriteria.model_fields)
    neighbours = Neighbours(ledger, criteria.zone1_factor, base.network)
    first = {(name_key(row.text("substation")), name_key(row.text("name"))): row for row in reversed(rows)}
    devices: dict[Row, Device] = {row: Device(row.text("substation"), row.text("name"), "Distance") for row in rows}
    setups: dict[Row, Setup] = {}
    for row in rows:
        device = devices[row]
        with ledger.attempt(row):
            if device.name and (twin := first[name_key(device.substation), name_key(device.name)]) is not row:
                raise InputError(("name", repeated(device.name, twin)))
            setups[row] = _review_relay(device, ledger.need(row), criteria, neighbours, base)
            for place in _left_out(setups[row], base):
                ledger.doubt(row, place)
    neighbours.warn_of_strays({row: setup.around for row, setup in setups.items()})
    return Distance(ledger, {row: ledger.close(row, each) for row, each in devices.items()}, list(setups.values()))


def _left_out(setup: Setup, base: Scenario) -> list[Text]:
    """The bad rows of the network that may bear on a relay."""
    needs_zero = base.settings.ground_faults and not setup.relay.local_fault_a
    solved = needs_zero and surroundings.is_solved(setup.around, base)
    zero = base.spoilt_by(setup.around.bus, zero=True) if solved else None
    return [place for place in (zero, base.network.loose) if place]


def _review_relay(
    device: Device, relay: DistanceRelay, settings: DistanceCriteria, neighbours: Neighbours, base: Scenario
) -> Setup:
    work = Working()
    around = surroundings_of(relay, base.network)
    solved = surroundings.is_solved(around, base)
    if relay.local_fault_a or relay.remote_fault_a is not None:
        require(relay, "local_fault_a", "remote_fault_a")
    assert relay.ct_ratio and relay.vt_ratio
    formula = f"({str(relay.vt_ratio).replace('/', ' / ')}) / ({str(relay.ct_ratio).replace('/', ' / ')})"
    to_primary = work.step(
        Text("distance.primary_over_secondary_ohms"), "u", formula, relay.vt_ratio.turns / relay.ct_ratio.turns
    )
    values = _line_values(relay, around, work)
    infeed = _infeed(relay, around, base if solved else None, settings, values, work)
    next_zone1 = {each: neighbours.zone1_factor(each) for each in around.lines}
    zones = propose(relay, around, infeed, next_zone1, settings, work)
    if zones.reaches_ohm[1] < LEAST_ZONE2 * abs(around.ohm) * (1 - 1e-9):
        message = Text("distance.proposed_criteria_give_zone")
        work.warn("zone2-underreach", message(percent=round(100 * zones.reaches_ohm[1] / abs(around.ohm))))
    shares_a = (relay.local_fault_a, relay.remote_fault_a or 0.0) if relay.local_fault_a else None
    if shares_a is None and solved:
        shares_a = surroundings.ground_shares_a(
            around, base, zones.reaches_ohm[0] / abs(around.ohm), settings.tower_ohm
        )
    seen_ohm = check_resistive(relay, around, zones, shares_a, settings, work)
    secondaries = [
        ("line_ohm", Text("distance.line"), "Z_L", abs(around.ohm)),
        *(
            (f"zone{zone}_ohm", Text("distance.zone_zone_study", zone=zone), f"Z_{zone}", ohm)
            for zone, ohm in enumerate(zones.reaches_ohm, 1)
        ),
        ("resistive_reach_ohm", Text("distance.resistive_reach_reaches"), "R_r", zones.resistive_ohm),
    ]
    for key, label, symbol, ohm in secondaries:
        values[key] = work.step(
            Text("distance.label_secondary", label=label), f"{symbol}s", f"{symbol} / u", ohm / to_primary, "Ω"
        )
    others = zones.candidates | {"load_ohm": zones.load_ohm, "fault_resistance_ohm": seen_ohm}
    values |= {key: ohm / to_primary for key, ohm in others.items()} | {
        "zone2_s": zones.times_s[1],
        "zone3_s": zones.times_s[2],
    }
    if zones.starting:
        values |= {"starting_ohm": zones.starting[0] / to_primary, "starting_s": zones.starting[1]}
    values |= _classify(relay, around, base, solved, work)
    existing = existing_zones(relay, math.degrees(cmath.phase(around.ohm)), to_primary, settings)
    check_existing(relay, around, existing, zones, to_primary, settings, work)
    same = len(existing) == 3 and all(
        cmath.isclose(reach, ohm * around.ohm / abs(around.ohm), rel_tol=0.01) and math.isclose(time_s, wanted_s)
        for (reach, time_s), ohm, wanted_s in zip(existing.values(), zones.reaches_ohm, zones.times_s, strict=True)
    )
    unsafe = (
        any(each.code == "k0" for each in work.findings)
        or (relay.existing_resistive_ohm or 0) * to_primary > 1.01 * zones.resistive_ohm
    )
    device.values, device.findings, device.steps = (
        values | {"action": "keep" if same and not unsafe else "change"},
        work.findings,
        work.steps,
    )
    return Setup(device, relay, around, zones, existing, to_primary)


def _line_values(relay: DistanceRelay, around: Surroundings, work: Working) -> dict[str, Value]:
    line = around.ohm
    record_parts(work, Text("distance.line_name", name=around.line.name), "L", line)
    work.step(Text("distance.line_impedance"), "Z_L", "sqrt(R_L**2 + X_L**2)", abs(line), "Ω")
    values: dict[str, Value] = {"k0": None, "k0_deg": None}
    values["line_deg"] = work.step(
        Text("distance.its_angle"), "A_L", "angle(R_L, X_L)", math.degrees(cmath.phase(line)), "°"
    )
    if around.zero_ohm is None:
        message = Text("distance.k0_not_calculated_lacks")
        work.warn("zero-sequence-missing", message(place=around.line.row.place))
        return values
    record_parts(work, Text("distance.zero_sequence"), "0", around.zero_ohm)
    k0 = (around.zero_ohm - line) / (3 * line)
    values["k0"] = work.step(
        Text("distance.residual_factor"), "K_0", "sqrt((R_0 - R_L)**2 + (X_0 - X_L)**2) / (3 * Z_L)", abs(k0)
    )
    degrees = math.degrees(cmath.phase(around.zero_ohm - line) - cmath.phase(line))
    values["k0_deg"] = work.step(Text("distance.its_angle"), "A_0", "angle(R_0 - R_L, X_0 - X_L) - A_L", degrees, "°")
    if relay.existing_k0 is not None and abs(relay.existing_k0 - abs(k0)) > 0.1 * abs(k0):
        work.warn("k0", Text("distance.service_k0_line", existing=relay.existing_k0, k0=abs(k0)))
    return values


def _infeed(
    relay: DistanceRelay,
    around: Surroundings,
    base: Scenario | None,
    settings: DistanceCriteria,
    values: dict[str, Value],
    work: Working,
) -> float:
    """The larger of the cases, since the limits on zone 2 are worked with no infeed at all."""
    if not around.lines or settings.distance_practice == "older":
        return 1.0
    found = [relay.infeed_factor] if relay.infeed_factor else []
    if base and not found:
        found.append(surroundings.infeed(around, base))
        if strongest := surroundings.strongest_infeed(around, base):
            found.append(surroundings.infeed(around, base.without(strongest)))
            if found[1] < math.inf:
                label = Text("distance.infeed_factor_out", name=strongest.name)
                values["infeed_out_factor"] = work.given(label, "k_out", found[1])
    if not found:
        work.assume(Text("distance.no_infeed_typed_calculated"))
    elif found[0] == math.inf:
        work.warn("weak-infeed", Text("distance.fault_next_line_draws"))
    infeed = values["infeed_factor"] = max((each for each in found if each < math.inf), default=1.0)
    if infeed > settings.weak_infeed_factor:
        message = Text("distance.fault_next_line_relay")
        work.warn("weak-infeed", message(infeed=round(infeed, 1)))
    return infeed


def _classify(
    relay: DistanceRelay, around: Surroundings, base: Scenario, solved: bool, work: Working
) -> dict[str, Value]:
    label, bus_row = Text("distance.source_impedance"), base.network.nodes[around.bus].row
    fault_a = relay.fault_3ph_a or (bus_row.values.get("fault_3ph_a") if bus_row and not solved else None)
    if fault_a:
        work.assume(Text("distance.whole_bus_fault_comes"))
        source = work.step(
            label,
            "Z_src",
            f"{1000 * around.kv:g} / (sqrt(3) * {fault_a:g})",
            1000 * around.kv / (math.sqrt(3) * fault_a),
            "Ω",
        )
    elif solved and (behind := surroundings.source_ohm(around, base)):
        source = work.given(label, "Z_src", behind, "Ω")
    else:
        if solved:
            work.warn("weak-infeed", Text("distance.no_source_lies_behind"))
        else:
            work.note("fault-data-missing", Text("distance.sir_needs_three_phase"))
        return {"sir": None}
    sir = work.step(Text("distance.source_line_ratio"), "SIR", "Z_src / Z_L", source / abs(around.ohm))
    length = "short" if sir >= _SHORT_SIR else "long" if sir <= _LONG_SIR else "medium"
    scheme = (
        "differential"
        if length == "short"
        else "overreach"
        if around.line.row.values["length_km"] < _OVERREACH_KM
        else "underreach"
    )
    return {"sir": sir, "line_class": length, "scheme": scheme}
