"""How the objects of a DGS export are connected: terminals, cubicles and switches."""

import math
from collections import defaultdict
from collections.abc import Iterator

from xlcoord.core.text import Text
from xlcoord.importing.dgs import ratings
from xlcoord.importing.dgs.file import read_objects
from xlcoord.importing.dgs.types import Types
from xlcoord.importing.draft import Draft, End, Part
from xlcoord.importing.entry import Entry, known
from xlcoord.reading.grid import UnreadableFile

_SWITCHES = ("ElmCoup", "RelFuse")
_SUBSTATIONS = ("ElmSubstat", "ElmTrfstat")
_FOLDERS = (*_SUBSTATIONS, "ElmNet", "ElmSite", "ElmBay", "ElmBranch")
_NOT_ELEMENTS = (*_FOLDERS, "ElmTerm", "ElmLnesec", "ElmZone", "ElmArea", "ElmFeeder", "ElmBoundary")
_LOADS = ("ElmLod", "ElmLodlv", "ElmLodlvp", "ElmLodmv", "ElmShnt", "ElmSvs", "ElmFilter")
_COUPLINGS = ("ElmTow", "ElmCabsys")
# An element may name its cubicles, as well as they it.
_POINTERS = {1: ("bus1",), 2: ("bus1", "bus2", "bushv", "buslv"), 3: ("bushv", "busmv", "buslv")}
_DEEPEST_FOLDER = 20


def read_dgs(content: bytes) -> Draft:
    objects, unended = read_objects(content)
    export = _Export(objects)
    if not (export.buses and export.cubicles):
        raise UnreadableFile(Text("importing.dgs_no_network"))
    parts = [*export.buses.values(), *export.elements()]
    draft = Draft(parts, export.frequency_hz)
    if unended:
        draft.notes.append(("assumed", Text("importing.unended", kind=unended.kind, name=unended.name)))
    return draft


class _Export:
    def __init__(self, objects: dict[str, Entry]) -> None:
        self.objects = objects
        self.of_kind: dict[str, list[Entry]] = defaultdict(list)
        self.children: dict[str, list[Entry]] = defaultdict(list)
        for entry in objects.values():
            self.of_kind[entry.kind].append(entry)
            self.children[entry.text("fold_id")].append(entry)
        rated = (each.positive("frnom") for kind in ("ElmNet", "TypLne", "TypTr2") for each in self.of_kind[kind])
        self.frequency_hz = next(filter(known, rated), math.nan)
        self.buses = {entry.id: self._bus(entry) for entry in self.of_kind["ElmTerm"]}
        self.cubicles: dict[str, list[Entry]] = defaultdict(list)  # by the element that they connect
        for cubicle in self.of_kind["StaCubic"]:
            self.cubicles[cubicle.text("obj_id")].append(cubicle)
        for kind, key in (("StaSwitch", "fold_id"), ("StaCubic", "obj_id"), ("ElmLnesec", "fold_id")):
            for entry in self.of_kind[kind]:
                self.follow(entry, key)

    def follow(self, entry: Entry, key: str) -> Entry | None:
        """None for an empty reference, or one to a library. The format has no end mark: a dead one shows a cut."""
        target = entry.text(key)
        if not target or target.startswith("##"):
            return None
        if target not in self.objects:
            message = Text("importing.dead_reference")
            raise UnreadableFile(message(kind=entry.kind, name=entry.name[:80], key=key, id=target[:40]))
        return self.objects[target]

    def _part(self, entry: Entry) -> Part:
        folders: list[Entry] = []
        while len(folders) < _DEEPEST_FOLDER and (folder := self.objects.get([entry, *folders][-1].text("fold_id"))):
            folders.append(folder)
        return Part(
            entry,
            in_service=not any(each.flag("outserv") for each in (entry, *folders)),
            substation=next((each.name for each in folders if each.kind in _SUBSTATIONS), ""),
            tags=(*(each.name for each in folders[:1]), entry.text("for_name")),
        )

    def _bus(self, entry: Entry) -> Part:
        bus = self._part(entry)
        bus.put("Buses", kv=entry.positive("uknom", math.sqrt(3) * entry.positive("unknom")))
        bus.is_busbar = entry.number("iUsage", 0) == 0
        if not known(bus.number("kv")):
            bus.require(entry, "uknom")
        return bus

    def _end(self, cubicle: Entry | None) -> End:
        if cubicle is None:
            return End(None)
        terminal = self.follow(cubicle, "fold_id")
        switches = (each for each in self.children[cubicle.id] if each.kind in ("StaSwitch", "RelFuse"))
        return End(
            self.buses.get(terminal.id) if terminal else None, all(each.flag("on_off", True) for each in switches)
        )

    def _connect(self, part: Part, count: int) -> None:
        entry, cubicles = part.entry, self.cubicles.get(part.entry.id, [])
        named = [each for key in _POINTERS[count] if (each := self.objects.get(entry.text(key)))]
        places = [each.number("obj_bus") for each in cubicles]
        if len(named) == count and all(each.kind == "StaCubic" for each in named):
            part.ends = list(map(self._end, named))
        elif known(*places) and len(set(places)) == len(places) and (count > 1 or len(places) > 1):
            by_place = dict(zip(places, cubicles, strict=True))
            part.ends = [self._end(by_place.get(place)) for place in range(count)]
        else:
            ends = sorted(map(self._end, cubicles), key=lambda end: -end.bus.number("kv") if end.bus else 0)
            part.ends = [*ends, *[End(None)] * count][:count]
        if len(cubicles) > count:
            part.tell("check", Text("importing.neutral_wired"))

    def elements(self) -> Iterator[Part]:
        for entry in self.objects.values():
            is_wired = entry.id in self.cubicles
            if entry.kind not in _NOT_ELEMENTS and (is_wired or entry.kind.startswith(("Elm", "RelFuse"))):
                yield self._element(entry, is_wired)
        for key, cubicles in self.cubicles.items():
            if key.startswith("##"):
                part = Part(Entry("StaCubic", key, {"name": key}), list(map(self._end, cubicles)))
                part.leave_out(Text("importing.element_outside"))
                yield part

    def _element(self, entry: Entry, is_wired: bool) -> Part:
        part, kind = self._part(entry), entry.kind
        if kind == "ElmCoup" or (kind in _SWITCHES and is_wired):
            self._connect(part, 2)
            part.put("Ties")
            part.in_service &= entry.flag("on_off", True)
            part.is_breaker, part.stays_a_tie = entry.text("aUsage") == "cbk", kind == "RelFuse"
        elif kind in ratings.KINDS:
            count, rate = ratings.KINDS[kind]
            self._connect(part, count)
            sections = [each for each in self.children[entry.id] if each.kind == "ElmLnesec"]
            typed = [(each, self.follow(each, "typ_id")) for each in sections or [entry]]
            rate(part, Types(typed, self.frequency_hz))
        else:
            part.ends = list(map(self._end, self.cubicles.get(entry.id, ())))
            self._omit(part, is_wired)
        return part

    def _omit(self, part: Part, is_wired: bool) -> None:
        entry = part.entry
        if entry.kind == "ElmShnt" and entry.number("ctech") == 2 and not entry.flag("cgnd"):  # 2 is YN
            part.leave_out(Text("importing.earthed_shunt"))
        elif entry.kind in _LOADS:
            part.tell("neglected", Text("importing.load"))
        elif entry.kind in _COUPLINGS:
            part.leave_out(Text("importing.coupling"))
        elif is_wired:
            part.leave_out(Text("importing.unknown_kind", kind=entry.kind))
        else:
            part.tell("neglected", Text("importing.not_primary"))
