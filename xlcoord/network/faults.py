"""Fault levels at every bus in every scenario, and at the points that the study asks for."""

from typing import Any, NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Value
from xlcoord.core.rows import BadInput, InputError, Row, require
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.network.currents import KINDS, fault_currents, peak_a
from xlcoord.network.impedances import CASES, voltage_factor
from xlcoord.network.model import Network
from xlcoord.network.records import FaultPoint
from xlcoord.network.scenarios import Scenario, Scenarios

_EMPTY = dict.fromkeys(f"{kind}{case}_a" for kind in KINDS for case in ("", "_min"))
_MOST_OUTAGE_ENTRIES = 20_000  # beyond that, the JSON keeps the named scenarios and each bus's worst case
_UNGROUNDED = Text("network.no_earthed_neutral_reaches")


def _entry(scenario: Scenario, bus: int, work: Working) -> dict[str, Any]:
    node, positive = scenario.network.nodes[bus], scenario.sequence()
    entry: dict[str, Any] = {"bus": node.name, "scenario": scenario.name, **_EMPTY}
    if positive.is_live(bus):
        z1 = positive.ohm(bus, bus)
        z0 = scenario.sequence(zero=True).ohm(bus, bus) if scenario.has_ground(bus) else None
        entry |= {f"{kind}_a": amperes for kind, amperes in scenario.currents(bus, "max", work).items()}
        entry["peak_a"] = peak_a(entry["three_phase_a"], z1, node.kv or 0.0, positive.is_meshed(bus), work)
        entry |= {f"{kind}_min_a": amperes for kind, amperes in scenario.currents(bus, "min", work).items()}
        entry |= {"r1_ohm": z1.real, "x1_ohm": z1.imag, "r0_ohm": z0 and z0.real, "x0_ohm": z0 and z0.imag}
        entry["contributions"] = [
            {
                "element": element.name,
                "three_phase_a": round(abs(positive.flow(element, bus, bus)) * entry["three_phase_a"], 3),
                "ground_a": z0
                and round(abs(scenario.sequence(zero=True).flow(element, bus, bus)) * entry["ground_a"], 3),
            }
            for element in scenario.network.at[bus]
            if element in positive.paths
        ]
    return entry


def review_buses(
    ledger: Ledger, network: Network, scenarios: Scenarios
) -> tuple[dict[Row, Device], list[dict[str, Any]]]:
    faults = []
    buses = {bus: node.row for bus, node in enumerate(network.nodes) if node.row}
    devices = {bus: Device("", network.nodes[bus].name, "Buses") for bus in buses}
    worst: dict[int, dict[str, Any]] = {}
    spoilt: dict[int, Text] = {}
    lists_outages = len(buses) * len(scenarios.outages) <= _MOST_OUTAGE_ENTRIES
    for scenario in scenarios:
        for case in CASES:
            for zero in {False, scenario.settings.ground_faults}:
                scenario.sequence(case, zero).solve_all()
        for bus in buses:
            entry = _entry(scenario, bus, work := Working())
            if lists_outages or not scenario.outage:
                faults.append(entry)
            if place := scenario.sequence().spoilt_by(bus):
                spoilt.setdefault(bus, place)
            if (entry["three_phase_a"] or 0) > (1 + 1e-9) * worst.get(bus, {}).get("three_phase_a", 0):
                worst[bus] = entry
            if scenario is scenarios.base and entry["three_phase_a"]:
                _describe(devices[bus], entry, scenario, bus, work)
    for bus, row in buses.items():
        device = devices[bus]
        if bus in spoilt and not ledger.problems_of(row):
            ledger.block(row, spoilt[bus])
            device.values = {}
        elif bus in worst:
            device.values |= {"worst_a": worst[bus]["three_phase_a"], "worst_scenario": worst[bus]["scenario"]}
        elif not ledger.problems_of(row):
            message = Text("network.no_source_reaches_bus")
            ledger.reject(row, InputError(("name", message)))
    return {row: ledger.close(row, devices[bus]) for bus, row in buses.items()}, faults


def _describe(device: Device, entry: dict[str, Any], scenario: Scenario, bus: int, work: Working) -> None:
    if entry["ground_a"] is None and scenario.settings.ground_faults:
        if place := scenario.sequence(zero=True).spoilt_by(bus):
            message = Text("network.ground_faults_not_calculated")
            work.warn("zero-sequence-missing", message(place=place))
        else:
            work.warn("ungrounded", _UNGROUNDED)
    parts = [
        literal("{name} {amperes} A", name=each["element"], amperes=each["three_phase_a"])
        for each in entry["contributions"]
        if each["three_phase_a"] >= 0.5
    ]
    work.note("contributions", Text("network.three_phase_fault_fed", parts=parts))
    device.values = {key: value for key, value in entry.items() if key not in ("bus", "scenario", "contributions")}
    device.findings, device.steps = work.findings, work.steps


class Points(NamedTuple):
    ledger: Ledger
    results: dict[Row, Device]
    entries: list[dict[str, Any]]


def review_points(earlier: Ledger, scenarios: Scenarios) -> Points:
    ledger = earlier.next_stage()
    points = Points(ledger, {}, [])
    for row in ledger.study.rows_of(FaultPoint, "FaultPoints"):
        device, work = Device("", row.text("name"), "FaultPoints"), Working()
        with ledger.attempt(row):
            device.values = _point(ledger.need(row), scenarios.base.network, scenarios, work)
            device.findings, device.steps = work.findings, work.steps
            points.entries.append({"name": device.name, **device.values})
        points.results[row] = ledger.close(row, device)
    return points


def _point(point: FaultPoint, network: Network, scenarios: Scenarios, work: Working) -> dict[str, Value]:
    require(point, "distance_km" if point.line else "bus")
    scenario, line = scenarios.get(point.scenario), network.element(point.line, "line", "Lines") if point.line else None
    bus = network.bus(point.bus, "bus") if line is None or point.bus else line.ends[0]
    positive, zero = scenario.sequence(), scenario.sequence(zero=True)
    if place := positive.spoilt_by(bus) or (line.bad_place if line else None):
        raise BadInput(place)
    if not positive.is_live(bus) or (line and not scenario.has(line)):
        raise InputError(("line" if line else "bus", Text("network.dead_scenario")))
    from_start = None
    if line is None:
        z1, z0 = positive.ohm(bus, bus), zero.ohm(bus, bus) if scenario.has_ground(bus) else None
    else:
        length_km = line.row.values["length_km"]
        line.require_end(bus)
        assert point.distance_km is not None
        if point.distance_km > length_km:
            raise InputError(("distance_km", Text("network.line_km_long", km=length_km)))
        z1, from_start = positive.along(line, bus, point.distance_km / length_km)
        z0 = (
            zero.along(line, bus, point.distance_km / length_km)[0]
            if scenario.has_ground(bus) and line in zero.paths
            else None
        )
    kv = network.nodes[bus].kv or 0.0
    currents = fault_currents(
        kv, voltage_factor(kv, "max", scenario.settings), z1, z0, work, "max", point.fault_ohm, point.fault_ohm
    )
    values: dict[str, Value] = {f"{kind}_a": amperes for kind, amperes in currents.items()}
    if from_start is not None and (total_a := currents["three_phase"]):
        values |= {"near_end_a": abs(from_start) * total_a, "far_end_a": abs(1 - from_start) * total_a}
    return values
