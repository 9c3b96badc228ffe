"""Fill relays' empty fault columns with their worst case over the scenarios."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Finding
from xlcoord.core.rows import BadInput, InputError, Row
from xlcoord.core.text import Text, first_few, literal, name_key
from xlcoord.core.vector_group import is_same_level
from xlcoord.differential.zone import MODELS
from xlcoord.network.impedances import Case
from xlcoord.network.model import Element, Network
from xlcoord.network.scenarios import Scenario, Scenarios
from xlcoord.overcurrent.tree import DEVICE_TABLES

_DISAGREEMENT = 0.1
_NO_CURRENT_A = 0.01
_MOST_LISTED = 6


@dataclass
class _Request:
    row: Row
    bus: int
    branch: Element | None
    only: Scenario | None
    found: dict[str, list[tuple[float, Scenario]]] = field(default_factory=dict)
    spoilt: dict[str, Text] = field(default_factory=dict)
    far_spoilt: Text | None = None  # the branch's far end, where the minimum fault is


class Supply(NamedTuple):
    ledger: Ledger  # supplies the worst fault levels
    by_scenario: dict[Row, dict[Text, dict[str, float]]]  # each bus zone's levels


def supply_faults(earlier: Ledger, scenarios: Scenarios) -> Supply:
    ledger, network = earlier.next_stage(), scenarios.base.network
    supply, requests = Supply(ledger, {}), []
    for row in ledger.study.rows(*MODELS, *DEVICE_TABLES) if network.has_sources else ():
        is_typed = row.values.keys() & {"fault_3ph_a", "fault_1ph_a", "fault_max_a"}
        with ledger.attempt(row), suppress(*[BadInput] * bool(is_typed)):
            if row.record is not None and (request := _request(row, network, scenarios)):
                requests.append(request)
                if row.layout.table not in MODELS and "kv" not in row.values and (kv := network.nodes[request.bus].kv):
                    ledger.supply(row, kv=kv)
    for scenario in scenarios if requests else ():
        for request in requests:
            if request.only in (None, scenario):
                _measure(request, scenario)
    for request in requests:
        _settle(supply, request, network)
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
    branch, branch_name, bus_name, only = None, row.text("branch"), row.text("bus"), row.text("scenario")
    if row.layout.table not in MODELS and branch_name:
        branch = network.branch(branch_name)
        bus = network.bus(bus_name, "bus") if bus_name else _end_of(branch, row.values.get("kv"), scenarios.base)
        branch.require_end(bus)
    elif (known := named_bus(row, network)) is not None:
        bus = known
    elif (
        bus_name
        and not row.values.keys() & {"fault_3ph_a", "fault_1ph_a", "fault_max_a"}
        and row.layout.table not in MODELS
    ):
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


def _end_of(branch: Element, kv: float | None, base: Scenario) -> int:
    """A transformer's end at the device's voltage; otherwise the end that faces the source."""
    nodes, positive = base.network.nodes, base.sequence()
    if branch.table == "Transformers":
        if kv is None:
            message = Text("coordination.empty_not_known_side")
            raise InputError(("kv", message))
        return min(branch.ends, key=lambda end: abs((nodes[end].kv or 0) - kv))
    return min(
        branch.ends, key=lambda end: round(abs(positive.flow(branch, end, end)), 3) if positive.is_live(end) else 1
    )


def _measure(request: _Request, scenario: Scenario) -> None:
    bus, row = request.bus, request.row
    is_zone, is_ground = row.layout.table in MODELS, row.values.get("element") == "ground"
    kinds = {"fault_3ph_a": False, "fault_1ph_a": True} if is_zone else {"fault_max_a": is_ground}
    for key, ground in kinds.items():
        place = scenario.sequence().spoilt_by(bus)
        if ground and scenario.settings.ground_faults:
            place = place or scenario.sequence(zero=True).spoilt_by(bus)
        if place := place or (request.branch.bad_place if request.branch else None):
            request.spoilt.setdefault(key, place)
        elif scenario.sequence().is_live(bus) and (request.branch is None or scenario.has(request.branch)):
            if request.branch and ground and scenario.settings.ground_faults:
                far_place = scenario.sequence(zero=True).spoilt_by(request.branch.other_end(bus))
                request.far_spoilt = request.far_spoilt or far_place
            for name, case in ((key, "max"), ("fault_min_a", "min")):
                amperes = _seen_a(request, scenario, "max" if case == "max" else "min", ground)
                if amperes > _NO_CURRENT_A:
                    request.found.setdefault(name, []).append((amperes, scenario))


def _seen_a(request: _Request, scenario: Scenario, case: Case, ground: bool) -> float:
    """The maximum is for a fault beside the device; the minimum, for one at the load end of its branch."""
    bus, branch = request.bus, request.branch
    kind = "ground" if ground else "three_phase" if case == "max" else "line_line"
    total_a = scenario.currents(bus, case)[kind] or 0.0
    if branch is None or not total_a:
        return total_a
    sequence, far = scenario.sequence(case, ground), branch.other_end(bus)
    inward = sequence.flow(branch, bus, bus)
    if case == "max":
        return total_a * max(abs(inward), abs(1 - inward))
    if (
        branch.table == "Transformers"
        and abs(scenario.sequence(case).flow(branch, bus, bus)) > 1e-3
        and bus == branch.ends[1]
    ):
        return total_a * abs(inward)  # an incomer, which guards its own bus
    if (
        sequence.is_live(far)
        and (beyond_a := (scenario.currents(far, case)[kind] or 0.0) * abs(sequence.flow(branch, bus, far)))
        > _NO_CURRENT_A
    ):
        return beyond_a
    return total_a * max(abs(inward), abs(1 - inward))


def _settle(supply: Supply, request: _Request, network: Network) -> None:
    ledger, row, bus_name = supply.ledger, request.row, network.nodes[request.bus].name
    typed = row.values | ledger.supplied.get(row, {})
    for key, place in request.spoilt.items():
        if key not in typed and not (
            key == "fault_1ph_a" and ("fault_3ph_a" in typed or "fault_3ph_a" not in request.spoilt)
        ):
            ledger.block(row, place)
    taken = []
    supplied: dict[str, float] = {}
    for key, found in sorted(request.found.items(), key=lambda item: item[0] == "fault_min_a"):
        sign = -1 if key == "fault_min_a" else 1
        amperes, scenario = max(found, key=lambda each: round(sign * each[0], 2))
        label = row.layout.columns[key].label
        if key in request.spoilt or (sign < 0 and (request.spoilt or request.far_spoilt)):
            continue
        if key not in typed:
            if sign > 0 or amperes <= max(
                (typed | supplied).get(each, 0) for each in ("fault_3ph_a", "fault_1ph_a", "fault_max_a")
            ):
                supplied[key] = amperes
                taken.append(
                    literal("{label} {amperes} A ({scenario})", label=label, amperes=amperes, scenario=scenario.label)
                )
        elif sign > 0 and abs(typed[key] / amperes - 1) > _DISAGREEMENT:
            message = Text("coordination.typed_used_but_network")
            ledger.remark(
                row,
                Finding(
                    "fault-mismatch",
                    "warning",
                    message(label=label, typed=typed[key], amperes=amperes, scenario=scenario.label),
                ),
            )
    if taken:
        ledger.supply(row, **supplied)
        message = Text("coordination.network")
        ledger.remark(row, Finding("fault-from-network", "note", message(bus=bus_name, taken=taken)))
        if network.loose:
            ledger.doubt(row, network.loose)
    if request.far_spoilt and "fault_min_a" not in typed:
        ledger.doubt(row, request.far_spoilt)
    for key in supplied.keys() - {"fault_min_a"} if row.layout.table in MODELS else ():
        for amperes, scenario in request.found[key]:
            if not scenario.outage or scenario.outage.table == "Ties":
                supply.by_scenario.setdefault(row, {}).setdefault(scenario.label, {})[key] = amperes
