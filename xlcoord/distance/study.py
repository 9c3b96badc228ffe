"""Set up every distance relay of a study from its row and the network."""

import cmath
import math
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.memo import Memo
from xlcoord.core.results import Device, Typed, Value
from xlcoord.core.rows import BadInput, InputError, Row, repeated, require
from xlcoord.core.text import Text, name_key
from xlcoord.core.working import Working
from xlcoord.distance.criteria import DistanceCriteria
from xlcoord.distance.infeed import classify, ground_shares_a
from xlcoord.distance.line import Lines
from xlcoord.distance.load import Load, least_of_three_ohm, prc023_ohm
from xlcoord.distance.reaches import criterion, zone1_factor
from xlcoord.distance.records import DistanceRelay
from xlcoord.distance.setup import Setup
from xlcoord.distance.surroundings import Surroundings, surroundings_of, worked_parts
from xlcoord.distance.zones import Setting, Zone
from xlcoord.instruments.saturation import Ct
from xlcoord.network.model import Element
from xlcoord.network.scenarios import Scenario, Scenarios

_ARC_A = 1000.0


class Relays(NamedTuple):
    ledger: Ledger
    devices: dict[Row, Device]  # of every row, with no result yet
    setups: dict[Row, Setup]


def set_up_relays(
    earlier: Ledger, criteria: DistanceCriteria, scenarios: Scenarios, lines: Lines, memo: Memo, with_faults: bool
) -> Relays:
    """Without faults, the setups are unfinished, and serve only to find the rows' problems."""
    ledger = earlier.next_stage()
    rows = ledger.rows(DistanceRelay, "Distance")
    ledger.uses(*DistanceCriteria.model_fields)
    first = {(name_key(row.text("substation")), name_key(row.text("name"))): row for row in reversed(rows)}
    found = Relays(ledger, {row: _blank(row) for row in rows}, {})
    sound = (each.row for each in lines.network.elements if each.impedances and not each.bad_place)
    sound_places = cache(lambda: {row.place for row in sound if not ledger.problems_of(row)})  # seldom asked for
    for row in rows:
        device = found.devices[row]
        with ledger.attempt(row):
            if device.name and (twin := first[name_key(device.substation), name_key(device.name)]) is not row:
                raise InputError(("name", repeated(device.name, twin)))
            relay = ledger.need(row)
            around = memo.answer(("around", row.number), (relay, lines), partial(surroundings_of, relay, lines))
            given = (row, relay, criteria, ledger.keeps_working, with_faults)
            # With no faults to work, all that it takes from the network is its bus and its surroundings.
            node = lines.network.nodes[around.bus]
            facts = (given, scenarios if lines.network.has_sources else (node.name, node.row, around.facts))
            setup = memo.answer(("setup", row.number), facts, partial(_set_up, *given, around, scenarios))
            found.setups[row] = setup
            scenario = setup.scenario
            needs_zero = scenario and scenario.settings.ground_faults and not setup.relay.local_fault_a
            zero = scenario.spoilt_by(setup.around.bus, zero=True) if scenario and needs_zero else None
            if zero and zero in sound_places():  # that row only leaves its zero sequence empty
                setup.work.warn("zero-sequence-missing", Text("distance.phase_faults_only", place=zero))
                zero = None
            for place in filter(None, (zero, lines.network.loose)):
                ledger.doubt(row, place)
    return found


def _blank(row: Row) -> Device:
    return Device(row.text("substation"), row.text("name"), "Distance")


def live_scenario(branch: Element, bus: int, scenarios: Scenarios) -> Scenario | None:
    """The first in which a device there can be swept; None with no sources, or if its end is never closed."""
    if not scenarios.base.network.has_sources:
        return None
    closed = [each for each in scenarios.named.values() if each.is_closed(branch.site(bus))]
    for scenario in closed:
        if place := scenario.spoilt_by(bus):
            raise BadInput(place)
        if scenario.is_live(bus):
            return scenario
    if closed:
        raise InputError(("bus", Text("distance.dead_bus", name=scenarios.base.network.nodes[bus].name)))
    return None


def _set_up(
    row: Row,
    relay: DistanceRelay,
    criteria: DistanceCriteria,
    keeps_working: bool,
    with_faults: bool,
    around: Surroundings,
    scenarios: Scenarios,
) -> Setup:
    work = Working(keeps_working)
    scenario = live_scenario(around.line, around.bus, scenarios)
    if relay.local_fault_a or relay.remote_fault_a is not None:
        require(relay, "local_fault_a", "remote_fault_a")
    assert relay.ct_ratio and relay.vt_ratio
    ratios = {"N_V": Typed(relay.vt_ratio.turns, "vt_ratio"), "N_C": Typed(relay.ct_ratio.turns, "ct_ratio")}
    label, turns = Text("distance.primary_over_secondary_ohms"), relay.vt_ratio.turns / relay.ct_ratio.turns
    to_primary = work.step(label, "u", "N_V / N_C", turns, **ratios)
    values, k0 = _line_values(around, work)
    is_prc023 = scenario is not None and criteria.distance_practice != "older"
    rated = relay if relay.rating_a or not is_prc023 else relay.model_copy(update={"rating_a": around.line.rating_a})
    load_ohm = (prc023_ohm if is_prc023 else least_of_three_ohm)(rated, around.kv, criteria, work)
    load = Load(load_ohm, is_prc023, relay.load_blinder_ohm and relay.load_blinder_ohm * to_primary)
    bus_row = scenarios.base.network.nodes[around.bus].row
    published_a = bus_row.values.get("fault_3ph_a") if bus_row else None
    existing = _in_service(relay, around, to_primary, k0, criteria, work)
    named = scenarios.named.values() if scenario else ()
    live = [each for each in named if each.is_closed(around.site) and each.is_live(around.bus)]
    values["load_ohm"] = load_ohm / to_primary
    setup = Setup(
        row, relay, _blank(row), around, live, published_a, work, to_primary, load, Ct.of(relay), k0, existing, values
    )
    if with_faults:
        _add_fault_values(setup, criteria)
    return setup


def _add_fault_values(setup: Setup, criteria: DistanceCriteria) -> None:
    setup.fault_resistance_ohm = _fault_resistance_ohm(setup, criteria)
    setup.values["fault_resistance_ohm"] = setup.fault_resistance_ohm / setup.to_primary
    setup.values |= classify(setup)


def _record_parts(work: Working, name: Text, suffix: str, ohm: complex, line: Element) -> None:
    r_ohm, x_ohm = worked_parts(ohm, line)
    work.taken(Text("distance.resistance_of", name=name), f"R_{suffix}", r_ohm, "Ω")
    work.taken(Text("distance.reactance_of", name=name), f"X_{suffix}", x_ohm, "Ω")


def _line_values(around: Surroundings, work: Working) -> tuple[dict[str, Value], complex | None]:
    line, zero, angle = around.ohm, around.far.zero_ohm, Text("distance.its_angle")
    name = Text("distance.line_name", name=" + ".join(each.name for each in around.far.path))
    _record_parts(work, name, "L", line, around.line)
    work.step(Text("distance.line_impedance"), "Z_L", "sqrt(R_L**2 + X_L**2)", abs(line), "Ω")
    values: dict[str, Value] = {"k0": None, "k0_deg": None}
    values["line_deg"] = work.step(angle, "A_L", "angle(R_L, X_L)", math.degrees(cmath.phase(line)), "°")
    if zero is None:
        place = next(each.row.place for each in around.far.path if each.zero_ohm is None)
        work.warn("zero-sequence-missing", Text("distance.k0_not_calculated", place=place))
        return values, None
    _record_parts(work, Text("distance.zero_sequence"), "0", zero, around.line)
    k0, formula = (zero - line) / (3 * line), "sqrt((R_0 - R_L)**2 + (X_0 - X_L)**2) / (3 * Z_L)"
    values["k0"] = work.step(Text("distance.residual_factor"), "K_0", formula, abs(k0))
    degrees = math.degrees(cmath.phase(zero - line) - cmath.phase(line))
    values["k0_deg"] = work.step(angle, "A_0", "angle(R_0 - R_L, X_0 - X_L) - A_L", degrees, "°")
    return values, k0


def _in_service(
    relay: DistanceRelay,
    around: Surroundings,
    to_primary: float,
    k0: complex | None,
    criteria: DistanceCriteria,
    work: Working,
) -> Setting | None:
    zones, is_mho, line_deg = [], relay.shape == "mho", math.degrees(cmath.phase(around.ohm))
    for number, usual_s in ((1, 0.0), (2, criteria.zone2_s), (3, criterion(criteria, "zone3_s"))):
        ohm, degrees, time_s, resistive_ohm = (
            getattr(relay, f"existing_zone{number}_{part}", None) for part in ("ohm", "deg", "s", "resistive_ohm")
        )
        if not ohm:
            continue
        resistive_ohm = None if is_mho else resistive_ohm or relay.existing_resistive_ohm
        if number == 1 and degrees is not None and degrees < line_deg - 1 and not (relay.shape or resistive_ohm):
            work.assume(Text("distance.zone_1_along_line"))
            degrees = None
        if number > 1 and time_s is None:
            work.assume(Text("distance.timer_assumed", zone=number, time=usual_s))
        reach = cmath.rect(ohm * to_primary, math.radians(line_deg if degrees is None else degrees))
        zone = Zone(
            number, reach, usual_s if time_s is None else time_s, is_mho, resistive_ohm and resistive_ohm * to_primary
        )
        zones.append(replace(zone, is_reverse=number == 3 and relay.zone3_direction == "reverse"))
    if relay.existing_k0_deg is not None:
        require(relay, "existing_k0")
    if relay.existing_k0 is not None:
        if relay.existing_k0_deg is None:
            work.assume(Text("distance.k0_angle_assumed"))
        k0 = cmath.rect(relay.existing_k0, math.radians(relay.existing_k0_deg or 0.0))
    return Setting(tuple(zones), k0) if zones or relay.existing_k0 is not None else None


def _fault_resistance_ohm(setup: Setup, criteria: DistanceCriteria) -> float:
    """Of a fault through an arc and a tower, as the relay sees it."""
    work, shares_a = setup.work, ground_shares_a(setup, zone1_factor(setup, criteria), criteria.tower_ohm)
    if shares_a is None:
        work.assume(Text("distance.no_ground_fault_currents"))
    near_a, far_a = shares_a or (_ARC_A, 0.0)
    work.given(Text("distance.ground_fault_from_here"), "I_near", near_a, "A", "local_fault_a")
    work.given(Text("distance.from_far_end"), "I_far", far_a, "A", "remote_fault_a")
    arc_ohm, formula = 28707 * criteria.arc_m / math.pow(near_a + far_a, 1.4), "28707 * L / (I_near + I_far)**1.4"
    work.step(Text("distance.arc"), "R_arc", formula, arc_ohm, "Ω", L=Typed(criteria.arc_m, "arc_m"))
    seen_ohm, formula = (arc_ohm + criteria.tower_ohm) * (1 + far_a / near_a), "(R_arc + R_t) * (1 + I_far / I_near)"
    label = Text("distance.arc_and_tower_seen")
    return work.step(label, "R_seen", formula, seen_ohm, "Ω", R_t=Typed(criteria.tower_ohm, "tower_ohm"))
