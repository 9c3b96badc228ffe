"""The `FaultLevels` table: new fault levels that override the typed ones."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import FAULT_1PH, FAULT_3PH, SCENARIO, SUBSTATION, Column, Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Finding
from xlcoord.core.rows import NEEDED, InputError, Row, Tables
from xlcoord.core.text import Text, literal, name_key
from xlcoord.differential.records import BUS, FAULT_MIN
from xlcoord.differential.study import zone_key
from xlcoord.differential.zone import MODELS
from xlcoord.overcurrent.tree import DEVICE_TABLES

_MAXIMA = ("fault_3ph_a", "fault_1ph_a")


class FaultLevel(Record):
    substation: Annotated[str, SUBSTATION] = ""
    bus: Annotated[str, replace(BUS, help=Text("coordination.empty_means_all_substation"))] = ""
    scenario: Annotated[str, SCENARIO] = ""
    fault_3ph_a: Annotated[float | None, FAULT_3PH] = None
    fault_1ph_a: Annotated[float | None, FAULT_1PH] = None
    fault_min_a: Annotated[float | None, FAULT_MIN] = None
    supersedes: Annotated[
        bool, Column(Text("coordination.newer_list"), Text("coordination.newer_list.help"), kind="flag")
    ] = False


def check_level(row: Row) -> None:
    if not row.text("substation"):
        raise InputError(("substation", NEEDED))
    if row.record is not None and not row.values.keys() & {*_MAXIMA, "fault_min_a"}:
        raise InputError(("fault_3ph_a", NEEDED))


def matches(study: Tables, levels: Sequence[Row]) -> dict[Row, list[Row]]:
    """The levels that name each zone, and each overcurrent device that gives its bus."""
    by_key: dict[tuple[str, str], list[Row]] = defaultdict(list)
    by_substation: dict[str, list[Row]] = defaultdict(list)
    for level in levels:
        if level.text("substation"):
            # An unreadable bus, such as one that became a date, may be any of them.
            unread = "bus" in level.unread
            (by_substation[zone_key(level)[0]] if unread or not level.text("bus") else by_key[zone_key(level)]).append(
                level
            )
    found = {
        row: by_key.get(zone_key(row), []) + by_substation.get(zone_key(row)[0], []) for row in study.rows(*MODELS)
    }
    return found | {row: named for row in study.rows(*DEVICE_TABLES) if (named := by_key.get(zone_key(row)))}


def new_fault_levels(earlier: Ledger, has_newer_list: bool) -> Ledger:
    """The levels are what the ledger supplies."""
    ledger = earlier.next_stage()
    levels = ledger.rows(FaultLevel, "FaultLevels")
    if not (levels or ledger.spoilt or has_newer_list):
        return ledger
    for level in levels:
        with ledger.attempt(level):
            check_level(level)
    found = matches(ledger.study, levels)
    for row, named in found.items():
        newer = [level for level in named if level.values.get("supersedes")]
        if bad := ledger.spoilt or next((level.place for level in newer or named if ledger.problems_of(level)), None):
            ledger.block(row, bad)
            continue
        if named:
            _supply(ledger, row, newer or named)
        if not (newer if has_newer_list else named) and row.layout.table in MODELS:
            message = Text("coordination.list_fault_levels_none")
            ledger.remark(row, Finding("fault-level-missing", "warning", message))
    used = {level for named in found.values() for level in named}
    ledger.notes += [
        level.problem("substation", unmatched(level))
        for level in levels
        if level not in used and not ledger.problems_of(level)
    ]
    _outdate_circuits(ledger)
    return ledger


def unmatched(level: Row) -> Text:
    name = f"{level.text('substation')} {level.text('bus')}".strip()
    return Text("coordination.matches_no_zone_level", name=name)


def _supply(ledger: Ledger, row: Row, levels: list[Row]) -> None:
    own_scenarios = {name_key(level.text("scenario")) for level in levels if level.text("bus")}
    levels = [level for level in levels if level.text("bus") or name_key(level.text("scenario")) not in own_scenarios]
    is_zone = row.layout.table in MODELS
    keys = (
        {key: key for key in (*_MAXIMA, "fault_min_a")}
        if is_zone
        else {"fault_max_a": _MAXIMA[row.values.get("element") == "ground"]}
    )
    changes, stale = [], []
    for key, source in keys.items():
        label, old = row.layout.columns[key].label, row.values.get(key)
        given = [level for level in levels if source in level.values]
        if not given:
            stale += [label] * bool(old and key != "fault_min_a")
            continue
        worst = (min if key == "fault_min_a" else max)(given, key=lambda level: level.values[source])
        ledger.supply(row, **{key: worst.values[source]})
        scenario = f", {worst.text('scenario')}" if worst.text("scenario") else ""
        changes.append(
            literal(
                "{label}: {old} → {new} A ({place}{scenario})",
                label=label,
                old=old or "-",
                new=worst.values[source],
                place=worst.place,
                scenario=scenario,
            )
        )
    if changes:
        ledger.remark(
            row, Finding("fault-level-updated", "note", Text("coordination.new_fault_levels", changes=changes))
        )
    if stale:
        message = Text("coordination.list_gives_no_new", labels=stale)
        ledger.remark(row, Finding("fault-level-missing", "warning", message))


def _outdate_circuits(ledger: Ledger) -> None:
    """A circuit's own fault cannot be trusted once its bus's level has grown."""
    zones = {zone_key(row): row for row in ledger.study.rows(*MODELS) if row in ledger.supplied}
    for circuit in ledger.study.rows("Circuits"):
        zone = zones.get(zone_key(circuit))
        for key in _MAXIMA:
            if zone and key in circuit.values and (new := ledger.supplied[zone].get(key, 0)) > zone.values.get(key, 0):
                ledger.supply(circuit, **{key: new})
                message = Text("coordination.fault_level_grown_circuit")
                ledger.remark(zone, Finding("fault-level-updated", "note", message))
