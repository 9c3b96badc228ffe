"""Review every bus zone of a study."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Finding
from xlcoord.core.rows import InputError, Row
from xlcoord.core.text import Text, name_key, nearest, suggestion
from xlcoord.core.waivers import Waivers
from xlcoord.curves.library import CurveLibrary
from xlcoord.differential.criteria import BusCriteria
from xlcoord.differential.loop import inherit, require_loop_inputs
from xlcoord.differential.records import Circuit, Zone
from xlcoord.differential.zone import MODELS, review_zone

_SAME_AS_OLD = 0.002
ZoneKey = tuple[str, str]
Faults = Mapping[Text, dict[str, float]]  # by scenario, then by column


def zone_key(row: Row) -> ZoneKey:
    return name_key(row.text("substation")), name_key(row.text("bus"))


class Zones(NamedTuple):
    ledger: Ledger
    devices: dict[Row, Device]


def review_zones(
    earlier: Ledger, criteria: BusCriteria, curves: CurveLibrary, by_scenario: Mapping[Row, Faults], waivers: Waivers
) -> Zones:
    ledger = earlier.next_stage()
    circuits_of = _circuits_by_zone(ledger)
    ledger.uses(*BusCriteria.model_fields)
    devices: dict[Row, Device] = {}
    first_rows: dict[tuple[str, ZoneKey], Row] = {}
    for row in ledger.study.rows_of(Zone, *MODELS):
        model, key = row.layout.table, zone_key(row)
        device = Device(row.text("substation"), row.text("bus"), model)
        with ledger.attempt(row):
            zone = ledger.need(row)
            circuits = _checked_circuits(ledger, zone, circuits_of.get(key, []))
            accepted = waivers.codes(zone.substation, zone.bus)
            review = partial(
                review_zone,
                model,
                own_circuits=circuits,
                library=curves,
                criteria=criteria,
                accepted=accepted,
                keeps_working=ledger.keeps_working,
            )
            device = review(zone)
            device.findings += _compare_with_old_tool(row, zone, device)
            if row in by_scenario and _is_unstable(device):
                device.findings += _stable_scenarios(zone, by_scenario[row], review)
            if not (ledger.keeps_working or accepted):  # nothing would read them, and they take much memory
                device.checks = {
                    which: [each for each in made if each.outcome != "passed"] for which, made in device.checks.items()
                }
        if (first := first_rows.setdefault((model, key), row)) is not row and any(key):
            message = Text("differential.same_zone_also", place=first.place)
            device.findings.append(Finding("duplicate-zone", "warning", message))
        devices[row] = ledger.close(row, device)
    return Zones(ledger, devices)


def _checked_circuits(ledger: Ledger, zone: Zone, rows: list[Row[Circuit]]) -> dict[Row, Circuit]:
    for row in rows:
        with ledger.attempt(row):
            require_loop_inputs(inherit(ledger.need(row), zone))
    return {row: ledger.need(row) for row in rows}


def _stable_scenarios(zone: Zone, by_scenario: Faults, review: Callable[[Zone], Device]) -> Iterator[Finding]:
    stable = [
        scenario
        for scenario, faults in by_scenario.items()
        if not _is_unstable(review(zone.model_copy(update=faults | {"fault_min_a": None})))
    ]
    if stable:
        yield Finding("stable-in-scenario", "note", Text("differential.setting_service_stable_scenarios", names=stable))


def _compare_with_old_tool(row: Row, zone: Zone, device: Device) -> Iterator[Finding]:
    for symbol, key, old in row.old_results:
        is_secondary = key == "secondary_fault_a"
        new = (
            1000 * (device.number("fault_ka") or 0) / zone.ct_ratio.turns
            if is_secondary and zone.ct_ratio
            else device.number(key)
        )
        if new is not None and abs(new - old) > _SAME_AS_OLD * abs(old):
            message = Text("differential.old_tool_own_inputs")
            yield Finding("legacy-difference", "warning", message(symbol=symbol.capitalize(), old=old, new=new))


def _is_unstable(device: Device) -> bool:
    return any(finding.code == "unstable" for finding in device.findings)


def _circuits_by_zone(ledger: Ledger) -> dict[ZoneKey, list[Row[Circuit]]]:
    if not (circuits := ledger.rows(Circuit, "Circuits")):
        return {}
    keys = {row: zone_key(row) for row in ledger.study.rows(*MODELS)}
    zones = {key: row for row, key in keys.items()}
    grouped: dict[ZoneKey, list[Row[Circuit]]] = {}
    strays: dict[ZoneKey, Row] = {}
    for row in circuits:
        key = zone_key(row)
        if key in zones:
            grouped.setdefault(key, []).append(row)
            continue
        for zone in zones:  # with its bus unread, the circuit may belong to any zone of its substation
            if zone[0] == key[0] and "bus" in row.unread:
                grouped.setdefault(zone, []).append(row)
        strays.setdefault(key, row)
        if row.record is not None:
            name = _zone_name(row)
            message = Text(
                "differential.no_relay_sheet_zone", name=name, hint=suggestion(name, map(_zone_name, zones.values()))
            )
            ledger.reject(row, InputError(("bus", message)))
    for stray in strays.values():
        _warn_of_stray(ledger, stray, keys, grouped)
    return grouped


def _zone_name(row: Row) -> str:
    return f"{row.text('substation')} {row.text('bus')}"


def _warn_of_stray(
    ledger: Ledger, circuit: Row, zones: dict[Row, ZoneKey], grouped: dict[ZoneKey, list[Row[Circuit]]]
) -> None:
    """A circuit of no known zone may be the worst of one that it half names."""
    substation, bus = zone_key(circuit)
    meant = nearest(substation, (key[0] for key in zones.values() if key[1] == bus))
    unknown = all(key[0] != substation for key in zones.values())
    for row, key in zones.items():
        may_own = key in grouped or not (key[0] and substation)
        likely = key[0] == substation or key == (meant, bus) or (unknown and key[1] == bus and may_own)
        if likely and circuit not in grouped.get(key, ()):
            ledger.doubt(row, circuit.place)
