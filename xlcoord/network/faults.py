"""Fault levels at every bus, in every scenario."""

import math
from itertools import product
from typing import Any

import numpy as np

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device
from xlcoord.core.rows import Row
from xlcoord.core.text import Text, literal
from xlcoord.core.working import Working
from xlcoord.network.breaking import breaking_a
from xlcoord.network.building import ZERO_MISSING
from xlcoord.network.currents import (
    CASE_WORDS,
    KINDS,
    TO_GROUND,
    fault_currents,
    level_a,
    peak_factor,
    record_peak,
    rx_for_peak,
)
from xlcoord.network.elements.paths import CASES
from xlcoord.network.model import Indices, Network, Reals
from xlcoord.network.scenarios import Scenario, Scenarios

Entry = dict[str, Any]
_EMPTY = dict.fromkeys(f"{kind}{case}_a" for kind in KINDS for case in ("", "_min"))
_MOST_OUTAGE_ENTRIES = 20_000  # beyond that, the JSON keeps the named scenarios and each bus's worst case
_AT_ONCE = 300_000  # faults
_MOST_X_R = 1e6  # there is no resistance
_ON_ZERO = ("ground_a", "ground_min_a", "double_ground_a", "double_ground_min_a", "ground_peak_a", "r0_ohm", "x0_ohm")


def review_buses(ledger: Ledger, network: Network, scenarios: Scenarios) -> tuple[dict[Row, Device], list[Entry]]:
    count = len(network.nodes)
    rows = [(row, bus) for bus, node in enumerate(network.nodes) for row in node.rows]
    rows.sort(key=lambda each: each[0].number)
    lists_outages = len(rows) * len(scenarios.outages) <= _MOST_OUTAGE_ENTRIES
    faults: list[Entry] = []
    base: list[Entry] = []
    worst_a, worst_in = np.zeros(count), np.zeros(count, object)
    spoilt: dict[int, Text] = {}
    for scenario, members, opened in scenarios.batches(max(1, _AT_ONCE // max(1, count))):
        if members[0].outage and not lists_outages:
            three_phase_a = _three_phase_a(scenario, opened)
        else:
            tables = _entries(scenario, opened)
            base = base or tables[0]
            faults += [
                {"bus": row.text("name"), "scenario": member.name, **table[bus]}
                for member, table in zip(members, tables, strict=True)
                for row, bus in rows
            ]
            three_phase_a = np.array([[entry["three_phase_a"] or 0.0 for entry in table] for table in tables])
        for member, amperes in zip(members, three_phase_a, strict=True):
            is_worse = amperes > (1 + 1e-5) * worst_a
            worst_a[is_worse], worst_in[is_worse] = amperes[is_worse], member.name
        for bus in np.flatnonzero(~scenario.state.positive.is_known[:count]).tolist():
            spoilt.setdefault(bus, scenario.spoilt_by(bus) or literal(""))
    works = _workings(scenarios.base, base) if ledger.keeps_working else {}
    devices = {}
    for row, bus in rows:
        device, work = Device("", row.text("name"), "Buses"), works.get(bus) or Working()
        if bus in spoilt:
            ledger.block(row, spoilt[bus])
        elif not ledger.problems_of(row):
            _remark(base[bus], scenarios.base, bus, work)
            device.values = {key: value for key, value in base[bus].items() if key != "contributions"}
            if worst_a[bus]:
                device.values |= {"worst_a": float(worst_a[bus]), "worst_scenario": worst_in[bus]}
            else:
                work.warn("dead-bus", Text("network.no_source_reaches_bus"))
            device.findings, device.steps = list(work.findings), list(work.steps)
        devices[row] = ledger.close(row, device)
    return devices, faults


def _three_phase_a(scenario: Scenario, opened: Indices) -> Reals:
    """[states, buses]"""
    found = np.zeros((len(opened), len(scenario.network.nodes)))
    for buses in scenario.solver().apart(np.arange(found.shape[1])):
        seen = scenario.solver().respond(buses, opened[:, None], ground=False).transfers()
        found[:, buses] = (seen.source_v / np.abs(seen.thevenin_ohm[1]))[..., 0] * scenario.state.positive.is_known[
            buses
        ]
    return found


def _levels(scenario: Scenario, buses: Indices, opened: Indices) -> dict[str, Any]:
    """Each figure of the bus table, and whether there is one, as `[states, buses]`."""
    found: dict[str, Any] = {}
    for case in reversed(CASES):
        suffix = "_min_a" if case == "min" else "_a"
        response = scenario.solver(case).respond(buses, opened[:, None])
        seen = response.transfers()
        (z0, z1), volts = seen.thevenin_ohm[..., 0], seen.source_v[..., 0]
        ground_ohm = scenario.settings.fault_ohm * (case == "min")
        found |= {kind + suffix: level_a(kind, volts, z1, z0, ground_ohm * (kind in TO_GROUND)) for kind in KINDS}
    rx = rx_for_peak(scenario.solver("peak").respond(buses, opened[:, None]).transfers().thevenin_ohm[1, ..., 0])
    offset = response.driving_v / np.maximum(volts, 1e-9)  # a converter's current has none
    crest = math.sqrt(2) * (1 + (peak_factor(rx) - 1) * offset)
    decayed_a = breaking_a(scenario, buses, opened)
    return found | {
        "breaking_a": found["three_phase_a"] if decayed_a is None else decayed_a,
        "peak_a": crest * found["three_phase_a"],
        "line_line_peak_a": crest * found["line_line_a"],
        "ground_peak_a": crest * found["ground_a"],
        "three_phase_mva": math.sqrt(3) * scenario.network.kv_of[buses] * found["three_phase_a"] / 1000,
        "x_r_ratio": 1 / np.maximum(rx, 1 / _MOST_X_R),
        **{"r1_ohm": z1.real, "x1_ohm": z1.imag, "r0_ohm": z0.real, "x0_ohm": z0.imag},
        "not_calculated": np.select(
            [~response.known[1], ~response.live, ~response.known[0], ~response.earthed],
            [
                "bad-input",
                "dead-bus",
                ZERO_MISSING if scenario.settings.ground_faults else "ground-faults-off",
                "ungrounded",
            ],
            "",
        ),
    }


def _entries(scenario: Scenario, opened: Indices) -> list[list[Entry]]:
    """By state and bus."""
    network = scenario.network
    tables: list[list[Entry]] = [[{}] * len(network.nodes) for _ in opened]
    for buses in scenario.solver().apart(np.arange(len(network.nodes))):
        levels = _levels(scenario, buses, opened)
        for state, table in enumerate(tables):
            lines = zip(*(figures[state].tolist() for figures in levels.values()), strict=True)
            for bus, line in zip(buses.tolist(), lines, strict=True):
                table[bus] = _tidied(dict(zip(levels, line, strict=True)))
    ends = network.all_ends[scenario.state.in_service[network.all_ends]]
    shares_a = np.zeros((2, len(opened), len(ends)))
    for part in scenario.solver().apart(ends):
        seen = scenario.solver().respond(network.bus_of[ends[part]], opened[:, None], ends[part, None]).transfers()
        shares_a[0][:, part] = np.abs(seen.fault("three_phase").sequence_a[1, ..., 0, 0])
        shares_a[1][:, part] = 3 * np.abs(seen.fault("ground").sequence_a[0, ..., 0, 0])
    places = [
        (network.element_of[site], bus) for site, bus in zip(ends.tolist(), network.bus_of[ends].tolist(), strict=True)
    ]
    for table, is_out, *amperes in zip(tables, opened.tolist(), *shares_a.round(3).tolist(), strict=True):
        for (element, bus), three_phase_a, ground_a in zip(places, *amperes, strict=True):
            entry = table[bus]
            if element and element.impedances and "contributions" in entry and element.sites[0] not in is_out:
                share = {
                    "element": element.name,
                    "three_phase_a": three_phase_a,
                    "ground_a": entry["ground_a"] and ground_a,
                }
                entry["contributions"].append(share)
    return tables


def _tidied(levels: Entry) -> Entry:
    """With nothing in place of the figures that mean nothing."""
    why = levels["not_calculated"] = levels["not_calculated"] or None
    if why in ("bad-input", "dead-bus"):
        return _EMPTY | {"not_calculated": why}
    if why:
        levels |= dict.fromkeys(_ON_ZERO)
    if levels["x_r_ratio"] >= _MOST_X_R:
        levels["x_r_ratio"] = None
    return _EMPTY | levels | {"contributions": []}


def _workings(scenario: Scenario, entries: list[Entry]) -> dict[int, Working]:
    works = {bus: Working() for bus, entry in enumerate(entries) if entry["three_phase_a"]}
    live = np.array(list(works), np.intp)
    for case, part in product(CASES, scenario.solver().apart(live)):
        response = scenario.solver(case).respond(live[part])
        for bus, seen in zip(live[part].tolist(), response.thevenins(response.transfers()), strict=True):
            entry, work = entries[bus], works[bus]
            with work.part(Text("network.bus_faults"), CASE_WORDS[case]):
                fault_currents(seen, work, case, ground_ohm=scenario.settings.fault_ohm * (case == "min"))
                if case == "max":
                    record_peak(1 / (entry["x_r_ratio"] or math.inf), entry["peak_a"], bool(seen.converters_v), work)
    return works


def _remark(entry: Entry, scenario: Scenario, bus: int, work: Working) -> None:
    if entry["not_calculated"] == ZERO_MISSING:
        work.warn(ZERO_MISSING, Text("network.ground_faults_not_calculated", place=scenario.spoilt_by(bus, zero=True)))
    elif entry["not_calculated"] == "ungrounded":
        work.warn("ungrounded", Text("network.no_earthed_neutral_reaches"))
    if entry["three_phase_a"] and entry["x1_ohm"] < -1e-3 * entry["r1_ohm"]:
        work.warn("capacitive-network", Text("network.capacitive_network"))
    shares = (each for each in entry.get("contributions", ()) if each["three_phase_a"] >= 0.5)
    if parts := [literal("{name} {amperes} A", name=each["element"], amperes=each["three_phase_a"]) for each in shares]:
        work.note("contributions", Text("network.three_phase_fault_fed", parts=parts))
