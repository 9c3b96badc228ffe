"""From any reader's draft to rows: buses merged over closed switches, branches opened, and everything named."""

import math
from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

from xlcoord.core.text import Text, literal, name_key
from xlcoord.importing.draft import Cell, Draft, End, Part
from xlcoord.importing.entry import Entry
from xlcoord.importing.gaps import tell_gaps
from xlcoord.importing.names import give_names, plain, reads_back
from xlcoord.network.building import ELEMENTS
from xlcoord.network.imported import Outcome
from xlcoord.reading.files.limits import require_row_count
from xlcoord.tables.sheets import TABLES

# The tables that an import fills, and the columns that name their buses.
END_COLUMNS = {"Buses": (), **{table: keys for table, (_, keys) in ELEMENTS.items()}}
Values = dict[str, Cell]


class Line(NamedTuple):
    """Of the report."""

    outcome: Outcome
    name: str
    origin: str  # its class or table in the file
    detail: Text
    as_read: tuple[str, Values] | None = None  # its table and row


@dataclass
class Imported:
    tables: dict[str, list[Values]]
    settings: dict[str, float | str]
    report: list[Line]


def assemble(draft: Draft, file_name: str, ties: Container[str] = ()) -> Imported:
    elements = [part for part in draft.parts if part.table not in ("", "Buses")]
    for part in elements:
        tell_gaps(part)
    parts = draft.parts + [bus for part in elements for bus in _close_loose_ends(part)]
    switches = [part for part in elements if part.table == "Ties" and not part.stays_a_tie]
    mains = _merge([switch for switch in switches if name_key(switch.entry.name) not in ties])
    give_names(parts)
    imported = Imported({table: [] for table in END_COLUMNS}, {}, [])
    for part in parts:
        if part.table:
            row = _bus_row(part, mains.get(part, part)) if part.table == "Buses" else _element_row(part)
            imported.tables[part.table].append(row)
            where = Text("importing.on_sheet", sheet=TABLES[part.table].sheet)
            imported.report.append(Line("read", part.name, part.entry.kind, where, (part.table, row)))
        notes = dict.fromkeys(part.notes) if len(part.notes) > 1 else part.notes
        imported.report += [Line(outcome, part.name, part.entry.kind, message) for outcome, message in notes]
    require_row_count(len(imported.report))
    _add_study_wide(draft, imported, plain(file_name))
    return imported


def _close_loose_ends(part: Part) -> list[Part]:
    """A transformer with a winding that leads nowhere may still earth or join its other buses, so it gets a bus."""
    if not part.table or all(end.bus for end in part.ends):
        return []
    if part.table != "Transformers" or not any(end.bus for end in part.ends):
        part.in_service &= part.table != "Ties"  # a switch to nowhere joins nothing
        part.leave_out(Text("importing.not_connected"))
        return []
    added = []
    for place, (end, winding) in enumerate(zip(part.ends, ("hv", "lv", "tertiary"), strict=False)):
        if end.bus is None:
            entry = Entry(part.entry.kind, part.entry.id, {"name": f"{part.entry.name} ({winding})"})
            added.append(Part(entry, table="Buses", values={"kv": part.number(f"{winding}_kv")}))
            part.ends[place] = End(added[-1])
            part.tell("check", Text("importing.winding_not_connected"))
    return added


def _merge(switches: list[Part]) -> dict[Part, Part]:
    """Each bus's main name. A breaker between two busbars stays as a tie, for relays and scenarios to name."""
    leaders: dict[Part, Part] = {}

    def main_of(bus: Part) -> Part:
        while (leader := leaders.get(bus, bus)) is not bus:
            leaders[bus] = bus = leaders.get(leader, leader)
        return bus

    for switch in sorted(switches, key=lambda each: (each.is_breaker, each.entry.name)):
        if switch.in_service and all(end.conducts for end in switch.ends):
            buses = [main_of(end.bus) for end in switch.ends if end.bus]
            main, other = sorted(buses, key=lambda bus: (not bus.is_busbar, name_key(bus.entry.name)))
            if not (switch.is_breaker and other.is_busbar) and main.number("kv") == other.number("kv"):
                leaders[other] = main
                switch.table, switch.notes = "", [("read", Text("importing.merged"))]
    return {bus: main_of(bus) for bus in list(leaders)}


def _bus_row(bus: Part, main: Part) -> Values:
    substation = plain(bus.substation)
    bus.values |= {"substation": substation * reads_back(substation), "same_as": main.name * (main is not bus)}
    if not bus.in_service:
        bus.tell("open", Text("importing.bus_out"))
    return _cells(bus)


def _element_row(part: Part) -> Values:
    buses = [end.bus.name for end in part.ends if end.bus]
    part.values |= dict(zip(END_COLUMNS[part.table], buses, strict=False))
    open_at = [name for name, end in zip(buses, part.ends, strict=True) if not end.conducts]
    # Open at one end, a transformer may still earth the other, and a line's capacitance still counts.
    is_live = len(open_at) == 1 and (part.table == "Transformers" or part.number("c0_nf_per_km") > 0)
    part.values["in_service"] = part.in_service and (is_live or not open_at)
    if part.in_service and open_at:
        part.values["open_at"] = open_at[0] * is_live
        part.tell("open", Text("importing.open_at", buses=open_at))
    elif not part.in_service:
        part.tell("open", Text("importing.out_of_service"))
    if part.unit_transformer:
        part.values["unit_transformer"] = part.unit_transformer.name
    return _cells(part)


def _cells(part: Part) -> Values:
    """Without what an empty cell says as well, so that unused columns stay folded away."""
    fields = TABLES[part.table].record.model_fields
    cells: Values = {"name": part.name}
    for key, value in part.values.items():
        if isinstance(value, float):
            value = float(f"{value:.10g}") if math.isfinite(value) else ""
        if value != "" and (value != fields[key].default or key == "in_service"):
            cells[key] = value
    return cells


def _add_study_wide(draft: Draft, imported: Imported, file_name: str) -> None:
    notes, tables = list(draft.notes), imported.tables
    if 16 <= draft.frequency_hz <= 400:
        imported.settings["frequency_hz"] = draft.frequency_hz
    else:
        notes.append(("assumed", Text("importing.no_frequency")))
    if draft.lv_tolerance:
        imported.settings["lv_tolerance"] = draft.lv_tolerance
    elif any(part.table == "Buses" and part.number("kv") <= 1 for part in draft.parts):
        notes.append(("assumed", Text("importing.lv_tolerance")))
    if tables["Transformers"]:
        notes.append(("assumed", Text("importing.rated_ratio")))
    if any("unit_transformer" not in row for row in tables["Generators"]):
        notes.append(("assumed", Text("importing.no_units")))
    if not (tables["Sources"] or tables["Generators"]):
        notes.append(("missing", Text("importing.no_source")))
    counts = [
        literal("{sheet} {count}", sheet=TABLES[key].sheet, count=len(rows)) for key, rows in tables.items() if rows
    ]
    notes.insert(0, ("file", Text("importing.read_counts", counts=counts)))
    imported.report[:0] = [Line(outcome, f"“{file_name}”", "", message) for outcome, message in notes]
