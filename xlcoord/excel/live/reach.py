"""Which rows can bear on each other, so that an edit need recalculate only its own group.

Rows meet through their names: a zone and its circuits, a relay and its backup, a device and its exception. The
groups err on the large side. A criterion, a curve, the network and the sweep bear on them all.
"""

import re
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache

from xlcoord.core.results import Problem
from xlcoord.core.rows import Row
from xlcoord.core.text import name_key
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.tree import DEVICE_TABLES, connected
from xlcoord.study import Study
from xlcoord.tables.bus import ZONE_TABLES
from xlcoord.tables.network import NETWORK_TABLES
from xlcoord.tables.sheets import TABLES

GROUPED = (*(table.key for table in ZONE_TABLES), "Circuits", *DEVICE_TABLES, "Equipment", "FaultLevels", "Exceptions")
NETWORK = (*(table.key for table in NETWORK_TABLES if table.key != "FaultPoints"), "ImportReport")
LIBRARIES = ("Curves", "Models")
_OWN_NAMES, _REFERENCES = ("name", "bus"), ("upstream", "protected_by")
_NAMING = ("substation", "element", "finding", *_OWN_NAMES, *_REFERENCES)
_Place = tuple[str, str]
Group = tuple[Row, ...]


def is_confined(study: Study) -> bool:
    """Whether its devices meet only through their names, unless they are swept. A table that is not known may not."""
    return not any(
        rows and key not in (*GROUPED, *LIBRARIES, *NETWORK, "FaultPoints") for key, rows in study.tables.items()
    )


@lru_cache(maxsize=1 << 15)
def _names(row: Row) -> tuple[list[_Place], str, list[str]]:
    """Its own places, its substation, and the names it refers to."""
    substation = name_key(row.text("substation"))
    own = [(substation, name_key(row.text(key))) for key in _OWN_NAMES if row.text(key)] or [(substation, "")]
    if not row.text("name") and row.layout.table in DEVICE_TABLES:
        own.append(("", ""))  # only one device of a study may go without a name
    return own, substation, [name_key(row.text(key)) for key in _REFERENCES if row.text(key)]


def _readings(name: str) -> Iterator[str]:
    """Every part of a cell that could be a name: it may list several, each after its substation."""
    cuts = [mark.span() for mark in re.finditer("[;,/]", name)]
    for start in (0, *(end for _, end in cuts)):
        for end in (*(begin for begin, _ in cuts), len(name)):
            yield name_key(name[start:end])


def groups_of(study: Study, buses: Container[str]) -> list[Group]:
    """`buses` are the network's. Rows of several substations that name the same one are warned of each other."""
    rows = list(study.rows(*GROUPED))
    at: dict[_Place, list[Row]] = {}
    for row in rows:
        for place in _names(row)[0]:
            at.setdefault(place, []).append(row)
    named: dict[str, list[_Place]] = {}
    inside: dict[str, list[_Place]] = {}
    for place in at:
        named.setdefault(place[1], []).append(place)
        inside.setdefault(place[0], []).append(place)
    devices = {place for row in study.rows(*DEVICE_TABLES) for place in _names(row)[0][:1] if row.text("name")}
    near: dict[Row, list[Row]] = {row: [] for row in rows}
    first_at: dict[str, Row] = {}
    for row in rows:
        own, substation, references = _names(row)
        places = list(own)
        if buses and (bus := name_key(row.text("bus"))) in buses and not row.text("branch"):
            places += _names(first_at.setdefault(bus, row))[0]
        if row.layout.table == "FaultLevels" and not row.text("bus"):
            places += inside[substation]
        for cell in references:
            for name in filter(None, _readings(cell)):
                is_local = "/" not in cell and (substation, name) in devices
                places += [(substation, name)] if is_local else named.get(name, ())
        for place in places:
            near[row].append(first := at[place][0])
            near[first].append(row)
    return list(map(tuple, connected(rows, near.__getitem__)))


def line_of(row: Row) -> tuple[str, int]:
    """It outlasts an edit of the row's cells, which makes a new `Row`."""
    return row.layout.table, row.number


def outline(nodes: Iterable[Node]) -> set[tuple[object, ...]]:
    """The shape of their trees. A change in it reaches the others, whose tops name a tree that they may belong to."""
    return {
        (
            line_of(node.row),
            node.substation,
            node.name,
            node.element,
            node.rival,
            tuple(line_of(link.up.row) for link in node.backups),
        )
        for node in nodes
    }


def standing(rows: Iterable[Row]) -> set[tuple[object, ...]]:
    """In place of an outline, for devices that wait for the sweep: all that ties them to a tree or to the network."""
    return {(line_of(row), *map(row.text, (*_NAMING, "branch", "kv", "scenario"))) for row in rows}


def has_loose_names(study: Study, told: Iterable[Problem]) -> bool:
    """Whether a name is wrong. The engine then warns whichever rows it may have meant, in any group."""
    places = {(problem.sheet, problem.cell) for problem in told}
    sheets = {sheet for sheet, _ in places}
    return any(
        (row.layout.sheet, row.cell(key)) in places
        for table in GROUPED
        for row in study.tables.get(table, ())
        if row.layout.sheet in sheets
        for key in _NAMING
        if key in TABLES[table].columns
    )
