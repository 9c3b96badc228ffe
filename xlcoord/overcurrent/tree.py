"""Join the rows of devices through their `upstream` names, and tell the ledger what a bad one bears on."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import ASSUMED, Finding
from xlcoord.core.rows import NEEDED, InputError, Row, repeated
from xlcoord.core.text import Text, name_key, nearest, suggestion
from xlcoord.overcurrent.records import Protective

DEVICE_TABLES = ("CDG", "VISIONr", "Relays", "Reclosers", "Fuses")
T = TypeVar("T")
Tier = tuple["Entry", int]  # a tree by one of its tops, and a height in it
_NO_BACKUP = Text("overcurrent.no_backup_word")


@dataclass(slots=True, eq=False)
class Entry:
    """A device's row, good or bad."""

    row: Row[Protective]
    substation: str
    name: str
    element: str
    kv: float | None
    above: "list[Entry]" = field(default_factory=list)
    named: "dict[Entry, float]" = field(default_factory=dict)  # typed above it, where the sweep decides instead
    below: "dict[Entry, float]" = field(default_factory=dict)  # with the share of each one's current that it carries


def connected(items: Iterable[T], neighbours: Callable[[T], Iterable[T]]) -> list[list[T]]:
    """The groups that hang together, each in the order given.

    >>> connected([1, 2, 3, 4], lambda number: [number - 2, number + 2])
    [[1, 3], [2, 4]]
    """
    group_of: dict[T, list[T] | None] = dict.fromkeys(items)
    groups: list[list[T]] = []
    for item, group in group_of.items():
        if group is None:
            groups.append(group := [])
            group_of[item], pending = group, [item]
            while pending:
                found = [each for each in neighbours(pending.pop()) if group_of.get(each, group) is None]
                group_of.update(dict.fromkeys(found, group))
                pending += found
        group.append(item)
    return groups


def tiers_of(tops: Iterable[Entry]) -> dict[Entry, Tier]:
    """Incomers that stand side by side share one."""
    tiers: dict[Entry, Tier] = {}
    for top in (each for each in tops if each not in tiers):
        tiers[top], pending = (top, 0), [top]
        for entry in pending:  # grows as it goes
            for step, near in ((1, entry.above), (-1, entry.below)):
                pending += (found := [each for each in near if each not in tiers])
                tiers |= dict.fromkeys(found, (top, tiers[entry][1] + step))
    return tiers


class Directory:
    def __init__(self, ledger: Ledger, entries: list[Entry]) -> None:
        self.ledger, self.entries = ledger, entries
        self.by_name: dict[str, list[Entry]] = defaultdict(list)
        self.by_place: dict[tuple[str, str], list[Entry]] = defaultdict(list)
        self.by_substation: dict[str, list[Entry]] = defaultdict(list)
        self._hints_left = 50  # each hint reads every name
        self._told: set[Entry] = set()
        for entry in entries:
            self.by_name[name_key(entry.name)].append(entry)
            self.by_place[name_key(entry.substation), name_key(entry.name)].append(entry)
            self.by_substation[name_key(entry.substation)].append(entry)

    def matches(self, substation: str, name: str) -> list[Entry]:
        """In the same substation first, else wherever it is."""
        found = self.by_place.get((name_key(substation), name_key(name))) or self.by_name.get(name_key(name))
        places = ((name_key(name[:at]), name_key(name[at + 1 :])) for at, letter in enumerate(name) if letter == "/")
        return found or next(filter(None, map(self.by_place.get, places)), [])

    def find(self, row: Row, name: str, key: str) -> list[Entry]:
        """The rows of the one device that a cell names. Those that a bad name may mean are told."""
        found = self.matches(row.text("substation"), name)
        if not found:
            self._hints_left -= 1
            names = [entries[0].name for entries in self.by_name.values()] if self._hints_left > 0 else []
            for entry in self.matches(row.text("substation"), match) if (match := nearest(name, names)) else ():
                self.ledger.doubt(entry.row, row.place)
                self._told.add(entry)
            raise InputError((key, Text("overcurrent.no_device_named", name=name, hint=suggestion(name, names))))
        if len({name_key(entry.substation) for entry in found}) > 1:
            self.tell(row, found)
            example = f"{found[0].substation}/{name}"
            raise InputError((key, Text("overcurrent.several_substations", name=name, example=example)))
        return found

    def tell(self, row: Row, entries: Iterable[Entry]) -> None:
        """That a row which could not be placed may belong to them. One such row is enough to name."""
        for entry in entries:
            if entry not in self._told and entry.row is not row:
                self._told.add(entry)
                self.ledger.doubt(entry.row, row.place, "note")

    def around(self, row: Row) -> list[Entry]:
        return self.by_substation.get(name_key(row.text("substation")), [])


def build_trees(ledger: Ledger, swept: Collection[Row]) -> tuple[list[Entry], Directory]:
    """Every device row, each after all those below it. Between two swept rows the network decides, not a name."""
    entries = []
    for row in ledger.rows(Protective, *DEVICE_TABLES):
        kv = ledger.supplied.get(row, {}).get("kv") or row.values.get("kv")
        entries.append(Entry(row, row.text("substation"), row.text("name"), row.values.get("element", "phase"), kv))
    directory = Directory(ledger, entries)
    _reject_repeats(ledger, directory)
    strays = []
    for entry in entries:
        try:
            _join(ledger, entry, directory, swept)
        except InputError as error:
            ledger.reject(entry.row, error)
            strays.append(entry)
    order = _loads_first(ledger, entries)
    _tell_possible_backups(strays, directory)
    for group in connected(order, lambda entry: (*entry.above, *entry.below)):
        _require_voltages(ledger, group)
    return order, directory


def _tell_possible_backups(strays: list[Entry], directory: Directory) -> None:
    """A row with a bad `upstream` is graded under nothing, so its real backup may come out too fast."""
    untold = {key: set(entries) for key, entries in directory.by_substation.items()} if strays else {}
    for stray in strays:
        own, pending = {stray}, [stray]
        while pending:
            found = pending.pop().below.keys() - own
            own |= found
            pending += found
        near = untold[name_key(stray.substation)]
        directory.tell(stray.row, near - own)
        near &= own


def _reject_repeats(ledger: Ledger, directory: Directory) -> None:
    for (_, name), entries in directory.by_place.items():
        first: dict[str, Entry] = {}
        for entry in entries:
            if not name:
                if len(directory.by_name[""]) > 1 or entry.row.text("upstream"):
                    ledger.reject(entry.row, InputError(("name", NEEDED)))
            elif "element" not in entry.row.unread and (twin := first.setdefault(entry.element, entry)) is not entry:
                ledger.reject(entry.row, InputError(("name", repeated(entry.name, twin.row))))
                ledger.block(twin.row, entry.row.place)


def _upstream_names(entry: Entry, directory: Directory) -> list[str]:
    """A name may itself hold a comma, so the coarsest reading in which every name exists wins."""
    typed = entry.row.text("upstream")
    readings = [list(filter(None, map(str.strip, re.split(marks, typed)))) for marks in ("$", "[;\n]", "[;,\n]")]
    known = (names for names in readings if all(directory.matches(entry.substation, name) for name in names))
    return next(known, [] if name_key(typed) in map(name_key, _NO_BACKUP.spellings) else readings[-1])


def _join(ledger: Ledger, entry: Entry, directory: Directory, swept: Collection[Row]) -> None:
    row = entry.row
    names = _upstream_names(entry, directory) if row.text("upstream") else []
    shares = row.values.get("upstream_share") or (1.0,)
    for name, share in zip(names, shares * len(names), strict=False):
        found = directory.find(row, name, "upstream")
        if "element" in row.unread:  # it may lie below either element
            for each in found:
                ledger.block(each.row, row.place)
        elif row in swept and all(each.row in swept for each in found):
            entry.named |= {each: share for each in found if each.element == entry.element and each is not entry}
        else:
            backup = _backup_among(entry, found)
            if backup in entry.above:
                raise InputError(("upstream", Text("overcurrent.named_twice", name=backup.name)))
            if not (row in swept and backup.row in swept):
                entry.above.append(backup)
                backup.below[entry] = share
    if names and len(shares) not in (1, len(names)):
        ledger.reject(row, InputError(("upstream_share", Text("overcurrent.one_share_each", count=len(names)))))


def _backup_among(entry: Entry, rows: list[Entry]) -> Entry:
    backup = next((each for each in rows if each.element == entry.element or "element" in each.row.unread), None)
    # A fuse serves both elements, and a phase relay sees ground faults beyond its transformer.
    crosses = rows[0].row.layout.table == "Fuses" or (rows[0].kv and entry.kv and rows[0].kv != entry.kv)
    if backup is None and not (entry.element == "ground" and crosses):
        raise InputError(("upstream", Text("overcurrent.no_row_for_element", name=rows[0].name)))
    return backup or rows[0]


def _peeled(entries: list[Entry], after: Callable[[Entry], Collection[Entry]]) -> list[Entry]:
    """Each before all that come `after` it. What lies on or after a circle is left out."""
    waiting = dict.fromkeys(entries, 0)
    for later in (each for entry in entries for each in after(entry) if each in waiting):
        waiting[later] += 1
    order = [entry for entry in entries if not waiting[entry]]
    for entry in order:  # grows as it goes
        for later in after(entry):
            if later in waiting:
                waiting[later] -= 1
                order += [later] * (not waiting[later])
    return order


def _loads_first(ledger: Ledger, entries: list[Entry]) -> list[Entry]:
    order = _peeled(entries, lambda entry: entry.above)
    placed = set(order)
    rest = [entry for entry in entries if entry not in placed]
    over_circles = _peeled(rest, lambda entry: entry.below)[::-1]
    placed.update(over_circles)
    circular = [entry for entry in rest if entry not in placed]
    for entry in circular:
        ledger.reject(entry.row, InputError(("upstream", Text("overcurrent.upstream_circle", name=entry.name))))
    return order + circular + over_circles


def _require_voltages(ledger: Ledger, group: list[Entry]) -> None:
    """An empty voltage is harmless only among devices that have one voltage."""
    known = {entry.kv for entry in group if entry.kv}
    for entry in group:
        if entry.kv or "kv" in entry.row.unread:
            continue
        if len(known) > 1 or any("vector_group" in each.row.values and each.below for each in (entry, *entry.above)):
            ledger.reject(entry.row, InputError(("kv", Text("overcurrent.voltage_needed_across_transformer"))))
        elif known:
            assumed = Text("overcurrent.kv_like_devices_around", kv=min(known))
            ledger.remark(entry.row, Finding(ASSUMED, "note", assumed))
