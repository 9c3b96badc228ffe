"""Review the network of a study."""

from typing import Any, NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import ASSUMED, INCOMPLETE, Device, Finding, Problem
from xlcoord.core.rows import InputError, Row
from xlcoord.core.text import Text, first_few, literal
from xlcoord.network.building import ZERO_MISSING, build_network
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements.paths import GROUND_ASSUMED
from xlcoord.network.faults import review_buses
from xlcoord.network.imported import recall_import
from xlcoord.network.model import Network
from xlcoord.network.scenarios import Scenario, Scenarios, collect_scenarios

_MOST_NAMED = 12
_ISOLATED = 30  # Z0 over Z1, above which capacitance matters


class Grid(NamedTuple):
    ledger: Ledger
    network: Network
    scenarios: Scenarios
    results: dict[Row, Device]  # of its elements and buses
    faults: list[dict[str, Any]]  # at each bus in each scenario


def review_network(earlier: Ledger, criteria: NetworkCriteria) -> Grid:
    ledger = earlier.next_stage()
    network, results = build_network(ledger, criteria)
    unsettled, left_out = recall_import(ledger)
    results = unsettled | results
    network.loose = network.loose or left_out
    scenarios = collect_scenarios(ledger, criteria, network)
    faults: list[dict[str, Any]] = []
    if network.has_sources:
        _check_loops(ledger, scenarios, results)
        _check_capacitance(scenarios.base, results)
        buses, faults = review_buses(ledger, network, scenarios)
        results |= buses
        if network.loose:
            ledger.notes.append(Problem(None, None, Text("network.fault_levels_leave_out", place=network.loose)))
    ledger.notes += _notes(results)
    if network.loose:
        _doubt_levels(results, network.loose)
    return Grid(ledger, network, scenarios, results, faults)


def _doubt_levels(results: dict[Row, Device], place: Text) -> None:
    """Beside each bus's figures, where they are read. The study's notes say it once for all."""
    doubt = Finding(INCOMPLETE, "warning", Text("network.fault_levels_leave_out", place=place))
    for result in results.values():
        if result.model == "Buses" and result.values:
            result.findings.insert(0, doubt)


def _check_loops(ledger: Ledger, scenarios: Scenarios, results: dict[Row, Device]) -> None:
    """Each transformer is told of the first scenario in which it closes a loop whose shifts disagree."""
    told: set[Row] = set()
    for scenario in scenarios.named.values():
        for element, bus, own_clock, loop_clock in scenario.state.shifts.unclosed:
            row, name = element.row, scenario.network.nodes[bus].name
            if row in told:
                continue
            told.add(row)
            if own_clock is None:
                message = Text("network.windings_do_not_close", bus=name, scenario=scenario.label)
                results[row].findings.append(Finding("shift-mismatch", "warning", message))
            else:
                message = Text(
                    "network.clocks_do_not_close", bus=name, scenario=scenario.label, own=own_clock, loop=loop_clock
                )
                ledger.reject(row, InputError(("vector_group", message)))
                results[row] = ledger.close(row, Device("", element.name, element.table))


def _check_capacitance(base: Scenario, results: dict[Row, Device]) -> None:
    """Where capacitance sets the ground faults, so does the frequency; and a line typed without any lowers them, or
    detunes a coil."""
    lines = [each for each in base.state.elements if each.table == "Lines"]
    typed = [each.sites[0] for each in lines if each.row.values.get("c0_nf_per_km")]
    has_frequency = "frequency_hz" in base.settings.model_fields_set
    if not (typed and base.settings.ground_faults) or (has_frequency and len(typed) == len(lines)):
        return
    group = base.state.zero.group
    sites = list({group[site]: site for site in typed if base.has_ground(site)}.values())
    zero_ohm, ohm = abs(base.solver().respond(sites).transfers().thevenin_ohm[..., 0])
    isolated = set(group[sites][zero_ohm > _ISOLATED * ohm])
    for line in (each for each in lines if group[each.sites[0]] in isolated):
        findings = results[line.row].findings
        if "c0_nf_per_km" not in line.row.values:
            findings.append(Finding(GROUND_ASSUMED, "warning", Text("network.capacitance_left_out")))
        elif not has_frequency:
            message = Text("network.frequency_assumed", hz=base.settings.frequency_hz)
            findings.append(Finding(GROUND_ASSUMED, "warning", message))


def _notes(results: dict[Row, Device]) -> list[Problem]:
    """Network rows are not devices, so what they warn of or assume is told among the study's notes: warnings first,
    and each once for all the rows of a table that share it."""
    shared: dict[tuple[bool, str, Text], list[Row]] = {}
    for row, result in results.items():
        for each in result.findings:
            is_told = each.severity == "warning" or each.code in (ASSUMED, GROUND_ASSUMED)
            if is_told and (each.code, result.model) != (ZERO_MISSING, "Buses"):
                shared.setdefault((each.severity != "warning", result.model, each.message), []).append(row)
    notes = []
    for (_, _, message), rows in sorted(shared.items(), key=lambda item: item[0][0]):
        names = first_few([results[row].name for row in rows], _MOST_NAMED)
        words = literal(
            "{names} ({count}): {message}" if len(rows) > _MOST_NAMED else "{names}: {message}",
            names=names,
            count=len(rows),
            message=message,
        )
        notes.append(Problem(rows[0].layout.sheet, rows[0].cell("name"), words))
    return notes
