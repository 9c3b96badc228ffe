"""Names that are unique, that read back from a cell, and that will be the same in next year's export."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count

from xlcoord.core.columns import NAME, BadValue
from xlcoord.core.text import Text, fold, format_number, name_key
from xlcoord.importing.draft import Part
from xlcoord.importing.entry import known
from xlcoord.reading.values import parse_cell

_LONGEST = 200
_SUMS = ("total", "totals", "totales")


def plain(words: str, longest: int = _LONGEST) -> str:
    printable = words if words.isprintable() else "".join(each if each.isprintable() else " " for each in words)
    return " ".join(unicodedata.normalize("NFC", printable[:longest]).split())


def reads_back(name: str) -> bool:
    """A cell that holds “-”, “#N/A” or “1-jan” is taken for no name, and a row that starts “Total” for a sum."""
    try:
        return bool(name_key(name)) and parse_cell(name, NAME) == name and fold(name) not in _SUMS
    except BadValue:
        return False


def give_names(parts: list[Part]) -> None:
    """Buses have one set of names, and the elements of all tables another, as a scenario names them."""
    attached = defaultdict(list)
    for part in parts:
        part.name = plain(part.entry.name)
        for end in part.ends if part.table else ():
            attached[end.bus].append(part.name)
    buses = [part for part in parts if part.table == "Buses"]
    _make_unique({bus: sorted(attached[bus])[:2] for bus in buses})
    elements = [part for part in parts if part.table not in ("", "Buses")]
    _make_unique({each: [end.bus.name for end in each.ends if end.bus] for each in elements})
    for part in parts:
        if not reads_back(part.name):
            part.name = plain(f"{part.entry.kind} {part.entry.id} ({part.name})")


def _choices(part: Part, neighbours: list[str], place: int) -> Iterator[str]:
    """Best first. An ID comes last, since PowerFactory numbers each export afresh."""
    yield (name := part.name)
    yield (name := plain(f"{part.substation} {name}"))
    kv = part.number("kv")
    level = f"{format_number(kv)} kV" if part.table == "Buses" and known(kv) else ""
    for tag in (*(*part.tags, "", "")[:2], level, " / ".join(neighbours)):
        yield f"{name} ({plain(tag)})" if plain(tag) else name
    yield f"{name} ({plain(part.entry.kind)} {plain(part.entry.id)})"
    yield from (f"{name} ({place}.{attempt})" for attempt in count(1))


def _make_unique(neighbours: dict[Part, list[str]]) -> None:
    """No namesake keeps the bare name: a relay must not find the wrong one by it."""
    choices = {part: _choices(part, names, place) for place, (part, names) in enumerate(neighbours.items(), 1)}
    taken: set[str] = set()
    while choices:
        offers = {part: next(names) for part, names in choices.items()}
        counts = Counter(map(name_key, offers.values()))
        for part, name in offers.items():
            if counts[name_key(name)] == 1 and name_key(name) not in taken and reads_back(name):
                if name != part.name:
                    part.tell("assumed", Text("importing.renamed", name=part.name))
                part.name = name
                del choices[part]
        taken |= counts.keys()
