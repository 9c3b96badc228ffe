"""Fill relays' empty fault columns with their worst case over the scenarios."""

from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from xlcoord.coordination.extremes import NO_CURRENT_A, Place, measure, x_over_r
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Finding
from xlcoord.core.rows import BadInput, InputError, Row
from xlcoord.core.text import Text, first_few, literal, name_key
from xlcoord.core.vector_group import is_same_level
from xlcoord.differential.zone import MODELS
from xlcoord.network.building import ELEMENTS, ZERO_MISSING
from xlcoord.network.model import Element, Indices, Network
from xlcoord.network.scenarios import Scenario, Scenarios
from xlcoord.overcurrent.tree import DEVICE_TABLES

_DISAGREEMENT = 0.1
_AT_ONCE = 1_000_000  # devices times states
_MOST_LISTED = 6
_MAXIMA = {"fault_3ph_a", "fault_1ph_a", "fault_max_a"}


@dataclass
class _Request:
    row: Row
    bus: int
    branch: Element | None
    only: Scenario | None
    found: dict[str, list[tuple[float, Scenario]]] = field(default_factory=dict)
    spoilt: dict[str, Text] = field(default_factory=dict)
    is_live: bool = False  # in some scenario
    phase_faults_only: Text | None = None  # the place that leaves a phase device's ground faults unknown
    far_spoilt: Text | None = None  # the branch's far end, where the minimum fault is


class Supply(NamedTuple):
    ledger: Ledger  # supplies the worst fault levels
    by_scenario: dict[Row, dict[Text, dict[str, float]]]  # each bus zone's levels


def supply_faults(earlier: Ledger, scenarios: Scenarios) -> Supply:
    ledger, network = earlier.next_stage(), scenarios.base.network
    supply, requests = Supply(ledger, {}), []
    for row in ledger.study.rows(*MODELS, *DEVICE_TABLES) if network.has_sources else ():
        is_typed = row.values.keys() & _MAXIMA
        with ledger.attempt(row), suppress(*[BadInput] * bool(is_typed)):
            if row.record is not None and (request := _request(row, network, scenarios)):
                requests.append(request)
                if row.layout.table not in MODELS and "kv" not in row.values and (kv := network.nodes[request.bus].kv):
                    ledger.supply(row, kv=kv)
    for scenario, members, opened in scenarios.batches(1 + _AT_ONCE // len(requests)) if requests else ():
        if concerned := [request for request in requests if request.only in (None, members[0])]:
            _measure(concerned, scenario, members, opened)
    described = ledger.study.rows(*ELEMENTS, "Buses", "Couplings") if requests else ()
    bad_places = {row.place for row in described if ledger.problems_of(row)}
    bad_places |= {each.bad_place for each in scenarios.named.values() if each.bad_place}
    for request in requests:
        _settle(supply, request, scenarios.base, bad_places)
    _warn_of_shared_buses(ledger, requests, network)
    return supply


def _warn_of_shared_buses(ledger: Ledger, requests: list[_Request], network: Network) -> None:
    """Every substation has a bus 1, so a bare name may lead to another's."""
    rows_at: dict[int, list[Row]] = {}
    for request in requests:
        row, name = request.row, network.nodes[request.bus].name
        if request.branch is None and row.text("substation") and name_key(row.text("bus")) == name_key(name):
            rows_at.setdefault(request.bus, []).append(row)
    message = Text("coordination.substations_all_take_network")
    for bus, rows in rows_at.items():
        names = list({name_key(row.text("substation")): row.text("substation") for row in rows}.values())
        if len(names) < 2:
            continue
        shared = message(bus=network.nodes[bus].name, names=first_few(names, _MOST_LISTED))
        for row in rows:
            if any(finding.code == "fault-from-network" for finding in ledger.remarks_on(row)):
                ledger.remark(row, Finding("shared-bus", "warning", shared))


def _request(row: Row, network: Network, scenarios: Scenarios) -> _Request | None:
    branch, bus_name, only = None, row.text("bus"), row.text("scenario")
    if row.layout.table not in MODELS and row.text("branch"):
        branch, bus = placed(row, scenarios)
    elif (known := named_bus(row, network)) is not None:
        bus = known
    elif bus_name and not row.values.keys() & _MAXIMA and row.layout.table not in MODELS:
        bus = network.bus(bus_name, "bus")
    else:
        return None
    bus_kv, own_kv = network.nodes[bus].kv, row.values.get("kv")
    if own_kv and bus_kv and not is_same_level(own_kv, bus_kv):
        message = Text("coordination.bus_kv")
        raise InputError(("kv", message(kv=bus_kv)))
    return _Request(row, bus, branch, scenarios.get(only) if only else None)


def named_bus(row: Row, network: Network) -> int | None:
    """“Substation bus”, else the bus's name alone, else for a zone the substation's."""
    substation, bus = row.text("substation"), row.text("bus")
    names = [f"{substation} {bus}", bus] * bool(bus) + [substation] * (row.layout.table in MODELS)
    for name in filter(None, names):
        index = network.index.get(name_key(name))
        if index is not None and (listed := network.nodes[index].row):
            owner = name_key(listed.text("substation"))
            if not (owner and substation) or owner == name_key(substation):
                return index
    return None


def placed(row: Row, scenarios: Scenarios) -> tuple[Element, int]:
    """The branch that a row names, and the bus at whose end of it the device stands."""
    network = scenarios.base.network
    branch = network.branch(row.text("branch"))
    name, kv, base = row.text("bus"), row.values.get("kv"), scenarios.base
    bus = network.bus(name, "bus") if name else base.recall((_end_of, branch, kv), partial(_end_of, branch, kv, base))
    branch.require_end(bus)
    return branch, bus


def _end_of(branch: Element, kv: float | None, base: Scenario) -> int:
    """A transformer's end at the device's voltage; otherwise the end that faces the source."""
    if branch.table == "Transformers":
        if kv is None:
            raise InputError(("kv", Text("coordination.empty_not_known_side")))
        return min(branch.ends, key=lambda end: abs((base.network.nodes[end].kv or 0) - kv))
    response = base.solver().respond(branch.ends, watched=np.array(branch.sites)[:, None], ground=False)
    inward = np.abs(response.transfers().flow[1, :, 0, 0]).round(3)
    return branch.ends[int(np.where(response.live & response.known[1], inward, 1).argmin())]


def _measure(requests: list[_Request], scenario: Scenario, members: list[Scenario], opened: Indices) -> None:
    """Keeps each request's worst of these states, and for a zone every state that an operator might choose."""
    most = measure(scenario, opened, [Place(request.bus, request.branch) for request in requests])
    chosen = [state for state, each in enumerate(members) if not each.outage or each.outage.table == "Ties"]
    for index, request in enumerate(requests):
        is_zone, is_ground = request.row.layout.table in MODELS, request.row.values.get("element") == "ground"
        request.is_live = request.is_live or scenario.is_live(request.bus)
        kinds = {"fault_3ph_a": False, "fault_1ph_a": True} if is_zone else {"fault_max_a": is_ground}
        for key, ground in kinds.items():
            if _is_spoilt(request, scenario, key, ground):
                continue
            largest = (most.ground if ground else most.three_phase if is_zone else most.any_phase)[:, index]
            least = (most.least_ground if ground else most.least_line_line)[:, index]
            lowest = np.where(least > NO_CURRENT_A, least, np.inf).round(2).argmin()
            highest = sorted({*chosen * is_zone, int(largest.round(2).argmax())})
            for name, amperes, states in ((key, largest, highest), ("fault_min_a", least, [int(lowest)])):
                for state in states:
                    if amperes[state] > NO_CURRENT_A:
                        request.found.setdefault(name, []).append((float(amperes[state]), members[state]))


def _is_spoilt(request: _Request, scenario: Scenario, key: str, ground: bool) -> bool:
    branch, has_ground = request.branch, scenario.settings.ground_faults
    zero_place = scenario.spoilt_by(request.bus, zero=True) if has_ground else None
    if (
        place := scenario.spoilt_by(request.bus)
        or (zero_place if ground else None)
        or (branch.bad_place if branch else None)
    ):
        request.spoilt.setdefault(key, place)
    elif key == "fault_max_a" and not ground:
        request.phase_faults_only = request.phase_faults_only or zero_place
    elif ground and has_ground and branch and scenario.has(branch):
        request.far_spoilt = request.far_spoilt or scenario.spoilt_by(branch.other_end(request.bus), zero=True)
    return bool(place)


def _settle(supply: Supply, request: _Request, base: Scenario, bad_places: set[Text]) -> None:
    ledger, row = supply.ledger, request.row
    typed = row.values | ledger.supplied.get(row, {})
    _tell_of_gaps(ledger, request, typed, bad_places)
    taken: list[Text] = []
    supplied: dict[str, float] = {}
    for key, found in sorted(request.found.items(), key=lambda item: item[0] == "fault_min_a"):
        is_least, label = key == "fault_min_a", row.layout.columns[key].label
        if key in request.spoilt or (is_least and (request.spoilt or request.far_spoilt)):
            continue
        amperes, scenario = (min if is_least else max)(found, key=lambda each: round(each[0], 2))
        if key not in typed and (not is_least or amperes <= max((typed | supplied).get(each, 0) for each in _MAXIMA)):
            supplied[key] = amperes
            taken.append(
                literal("{label} {amperes} A ({scenario})", label=label, amperes=amperes, scenario=scenario.label)
            )
        elif key in typed and not is_least and abs(typed[key] / amperes - 1) > _DISAGREEMENT:
            message = Text(
                "coordination.typed_used_but_network",
                label=label,
                typed=typed[key],
                amperes=amperes,
                scenario=scenario.label,
            )
            ledger.remark(row, Finding("fault-mismatch", "warning", message))
        wants_ratio = key == "fault_max_a" and "x_over_r" in row.layout.columns and "x_over_r" not in typed
        asked = (base, scenario, request.bus, row.values.get("element") == "ground")
        if wants_ratio and (ratio := base.recall((x_over_r, *asked), partial(x_over_r, *asked))):
            supplied["x_over_r"] = ratio
            taken.append(literal("X/R {ratio}", ratio=ratio))
    if taken:
        ledger.supply(row, **supplied)
        message = Text("coordination.network", bus=base.network.nodes[request.bus].name, taken=taken)
        ledger.remark(row, Finding("fault-from-network", "note", message))
    if base.network.loose and supplied.keys() - {"x_over_r"}:
        ledger.doubt(row, base.network.loose)
    for key in supplied.keys() & _MAXIMA if row.layout.table in MODELS else ():
        for amperes, scenario in request.found[key]:
            if not scenario.outage or scenario.outage.table == "Ties":
                supply.by_scenario.setdefault(row, {}).setdefault(scenario.label, {})[key] = amperes


def _tell_of_gaps(ledger: Ledger, request: _Request, typed: Container[str], bad_places: set[Text]) -> None:
    """What the network cannot give a row: because of a bad row, of missing zero-sequence data, or of a dead bus."""
    row = request.row
    for key, place in request.spoilt.items():
        if key in typed:
            continue
        if key == "fault_1ph_a" and ("fault_3ph_a" in typed or "fault_3ph_a" not in request.spoilt):
            ledger.remark(row, Finding(ZERO_MISSING, "warning", Text("coordination.phase_faults_only", place=place)))
        elif place in bad_places or not request.is_live:
            ledger.block(row, place)
        else:
            ledger.reject(row, InputError((key, Text("coordination.no_ground_fault_to_give", place=place))))
    if (unknown := request.phase_faults_only) and "fault_max_a" not in typed:
        ledger.remark(row, Finding(ZERO_MISSING, "note", Text("coordination.phase_faults_only", place=unknown)))
        if unknown in bad_places:
            ledger.doubt(row, unknown)
    if request.far_spoilt and "fault_min_a" not in typed:
        ledger.doubt(row, request.far_spoilt)
    if not (request.is_live or request.spoilt or request.branch or any(key in typed for key in _MAXIMA)):
        ledger.reject(row, InputError(("bus", Text("coordination.its_bus_is_dead"))))
