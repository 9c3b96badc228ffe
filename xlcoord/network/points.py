"""Faults at the points that the study asks for."""

import math
from typing import Any, NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Value
from xlcoord.core.rows import BadInput, InputError, Row, require
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.network.building import ZERO_MISSING
from xlcoord.network.currents import driving_v, fault_currents
from xlcoord.network.model import Element
from xlcoord.network.records import FaultPoint
from xlcoord.network.scenarios import Scenario, Scenarios


class Points(NamedTuple):
    ledger: Ledger
    results: dict[Row, Device]
    entries: list[dict[str, Any]]


class Located(NamedTuple):
    scenario: Scenario
    line: Element | None
    bus: int
    share: float  # of the way along the line from that bus

    @property
    def site(self) -> int:
        return self.line.site(self.bus) if self.line else self.bus


def review_points(earlier: Ledger, scenarios: Scenarios) -> Points:
    ledger = earlier.next_stage()
    points = Points(ledger, {}, [])
    for row in ledger.study.rows_of(FaultPoint, "FaultPoints"):
        device, work = Device("", row.text("name"), "FaultPoints"), Working()
        with ledger.attempt(row):
            point = ledger.need(row)
            device.values = _currents(locate(point, scenarios), point.fault_ohm, work)
            device.findings, device.steps = work.findings, work.steps
            points.entries.append({"name": device.name, **device.values})
        points.results[row] = ledger.close(row, device)
    return points


def locate(point: FaultPoint, scenarios: Scenarios) -> Located:
    require(point, "distance_km" if point.line else "bus")
    scenario, network = scenarios.get(point.scenario), scenarios.base.network
    line = network.element(point.line, "line", "Lines") if point.line else None
    bus = network.bus(point.bus, "bus") if line is None or point.bus else line.ends[0]
    found = Located(scenario, line, bus, 0.0)
    if line:
        if line.bad_place:
            raise BadInput(line.bad_place)
        line.require_end(bus)
        length_km, distance_km = line.row.values["length_km"], point.distance_km or 0.0
        if distance_km > length_km:
            raise InputError(("distance_km", Text("network.line_km_long", km=length_km)))
        found = found._replace(share=distance_km / length_km)
    if place := scenario.spoilt_by(found.site):
        raise BadInput(place)
    if not scenario.is_live(found.site) or (line and not scenario.has(line)):
        raise InputError(("line" if line else "bus", Text("network.dead_scenario")))
    return found


def _currents(where: Located, fault_ohm: float, work: Working) -> dict[str, Value]:
    scenario, line, site = where.scenario, where.line, where.site
    solver = scenario.solver()
    response = solver.respond(site, watched=[site, scenario.state.far_site[site]])
    seen, c, own_v = response.transfers([where.share]), float(solver.factor[site]), float(response.driving_v)
    z0, z1 = seen.thevenin_ohm[:, 0].tolist()
    if scenario.settings.ground_faults and not response.known[0]:
        place = scenario.spoilt_by(site, zero=True) or (line and line.row.place)
        work.warn(ZERO_MISSING, Text("network.ground_faults_not_calculated", place=place))
    elif scenario.settings.ground_faults and not response.earthed:
        work.warn("ungrounded", Text("network.no_earthed_neutral_reaches"))
    volts = driving_v(own_v * math.sqrt(3) / (1000 * c), c, work, "max", float(seen.source_v[0]) - own_v)
    currents = fault_currents(
        volts, z1, z0 if response.known[0] and response.earthed else None, work, fault_ohm, fault_ohm
    )
    values: dict[str, Value] = {f"{kind}_a": amperes for kind, amperes in currents.items()}
    if line:
        values["near_end_a"], values["far_end_a"] = abs(seen.fault("three_phase", fault_ohm).sequence_a[1, 0]).tolist()
    return values
