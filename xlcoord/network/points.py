"""Faults at the points that the study asks for."""

from typing import Any, NamedTuple

import numpy as np

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device
from xlcoord.core.rows import BadInput, InputError, Row, require
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.network.building import ZERO_MISSING
from xlcoord.network.currents import fault_currents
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


class _Asked(NamedTuple):
    where: Located
    fault_ohm: float
    device: Device


def review_points(earlier: Ledger, scenarios: Scenarios) -> Points:
    ledger = earlier.next_stage()
    devices = {
        row: Device("", row.text("name"), "FaultPoints") for row in ledger.study.rows_of(FaultPoint, "FaultPoints")
    }
    asked: dict[Scenario, list[_Asked]] = {}
    for row, device in devices.items():
        with ledger.attempt(row):
            where = locate(point := ledger.need(row), scenarios)
            asked.setdefault(where.scenario, []).append(_Asked(where, point.fault_ohm, device))
            if loose := where.scenario.network.loose:
                ledger.doubt(row, loose)
    for scenario, points in asked.items():
        for part in scenario.solver().apart(np.array([each.where.site for each in points])):
            _work_out(scenario, [points[index] for index in part])
    entries = [{"name": device.name, **device.values} for device in devices.values() if device.values]
    return Points(ledger, {row: ledger.close(row, device) for row, device in devices.items()}, entries)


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


def _work_out(scenario: Scenario, points: list[_Asked]) -> None:
    sites, solver = np.array([each.where.site for each in points]), scenario.solver()
    response = solver.respond(sites, watched=np.stack([sites, scenario.state.far_site[sites]], axis=-1))
    seen = response.transfers([[each.where.share] for each in points])
    ends_a = np.abs(seen.fault("three_phase", [[each.fault_ohm] for each in points]).sequence_a[1, :, 0]).tolist()
    for (where, fault_ohm, device), thevenin, is_known, at_ends in zip(
        points, response.thevenins(seen), response.known[0], ends_a, strict=True
    ):
        work = Working()
        if scenario.settings.ground_faults and not is_known:
            place = scenario.spoilt_by(where.site, zero=True) or (where.line and where.line.row.place)
            work.warn(ZERO_MISSING, Text("network.ground_faults_not_calculated", place=place))
        elif scenario.settings.ground_faults and thevenin.zero_ohm is None:
            work.warn("ungrounded", Text("network.no_earthed_neutral_reaches"))
        currents = fault_currents(thevenin, work, "max", fault_ohm, fault_ohm)
        device.values = {f"{kind}_a": amperes for kind, amperes in currents.items()}
        if where.line:
            device.values["near_end_a"], device.values["far_end_a"] = at_ends
        device.findings, device.steps = work.findings, work.steps
