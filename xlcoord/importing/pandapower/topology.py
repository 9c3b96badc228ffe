"""How the elements of a pandapower network are connected."""

from collections.abc import Mapping

from xlcoord.core.text import Text
from xlcoord.importing.draft import Draft, End, Part
from xlcoord.importing.entry import Entry
from xlcoord.importing.pandapower import ratings
from xlcoord.importing.pandapower.file import read_tables
from xlcoord.reading.grid import UnreadableFile

_BUS_COLUMNS = ("bus", "from_bus", "to_bus", "hv_bus", "mv_bus", "lv_bus")
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}
_LOADS = ("load", "asymmetric_load", "shunt", "svc")


def read_pandapower(content: bytes) -> Draft:
    net, tables = read_tables(content)
    parts = {(kind, entry.id): _part(entry) for kind, entries in tables.items() for entry in entries if _is_part(entry)}
    if repeated := next((kind for kind, rows in tables.items() if _repeats_index(kind, rows)), None):
        raise UnreadableFile(Text("importing.broken_table", kind=repeated[:40]))
    if not tables["bus"]:
        raise UnreadableFile(Text("importing.no_buses"))

    def follow(entry: Entry, key: str, kind: str = "bus") -> Part:
        if part := parts.get((kind, entry.text(key))):
            return part
        message = Text("importing.dead_reference")
        raise UnreadableFile(message(kind=entry.kind, name=entry.name[:80], key=key, id=entry.text(key)[:40]))

    for entry in tables["bus"]:
        bus = parts["bus", entry.id]
        bus.put("Buses", kv=entry.positive("vn_kv"))
        bus.require(entry, "vn_kv")
        bus.is_busbar = entry.text("type") == "b"
    for (kind, _), part in parts.items():
        if kind in ratings.KINDS:
            columns, rate = ratings.KINDS[kind]
            part.ends = [End(follow(part.entry, key)) for key in columns]
            rate(part)
        elif kind != "bus":
            part.ends = [End(each) for key in _BUS_COLUMNS if (each := parts.get(("bus", part.entry.text(key))))]
    for entry in tables.get("switch", ()):
        bus, switched = follow(entry, "bus"), _SWITCHED.get(entry.text("et"))
        if entry.text("et") == "b":
            switch = parts["switch", entry.id]
            switch.ends = [End(bus), End(follow(entry, "element"))]
            ratings.switch(switch)
        elif not switched:
            raise entry.refusal("et")
        elif not entry.flag("closed", True):
            branch = follow(entry, "element", switched)
            if all(end.bus is not bus for end in branch.ends):
                raise entry.refusal("bus")
            branch.ends = [End(bus, False) if end.bus is bus else end for end in branch.ends]
    for (kind, _), part in parts.items():
        if kind == "gen" and part.entry.number("power_station_trafo") >= 0:
            part.unit_transformer = follow(part.entry, "power_station_trafo", "trafo")
            ratings.unit_transformer(part.unit_transformer)
        elif kind in _LOADS:
            part.tell("neglected", Text("importing.load"))
        elif not (part.table or part.notes):
            part.leave_out(Text("importing.unknown_kind", kind=kind))
    return Draft(list(parts.values()), net.positive("f_hz"), _lv_tolerance(net))


def _is_part(entry: Entry) -> bool:
    """Costs, measurements, controllers and the switches at a branch's ends are not."""
    if entry.kind == "switch":
        return entry.text("et") == "b"
    is_connected = any(key in entry.attributes for key in _BUS_COLUMNS) and entry.kind != "measurement"
    return is_connected or entry.kind == "bus" or entry.kind in ratings.KINDS


def _repeats_index(kind: str, rows: list[Entry]) -> bool:
    return len({row.id for row in rows}) < len(rows) and (kind == "switch" or _is_part(rows[0]))


def _part(entry: Entry) -> Part:
    return Part(entry, in_service=entry.flag("in_service", True), tags=(f"#{entry.id}",))


def _lv_tolerance(net: Entry) -> str | None:
    options = (net.attributes.get(key) for key in ("user_pf_options", "_options"))
    given = (Entry("", "", each).text("lv_tol_percent") for each in options if isinstance(each, Mapping))
    return next((each for each in given if each in ("6", "10")), None)
