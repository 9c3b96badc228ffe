"""Which relays, scenarios and other rows no longer find their place after the network is refreshed."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from xlcoord.coordination.supply import named_bus
from xlcoord.core.rows import BadInput, InputError, Row
from xlcoord.core.text import Text, name_key
from xlcoord.importing.assemble import END_COLUMNS, Line
from xlcoord.network.building import build_network
from xlcoord.network.model import Element, Network
from xlcoord.study import Study

_ELEMENT_KEYS = ("branch", "line", "other_line")
_NOT_ON_THE_NETWORK = ("ImportReport", "Exceptions", "Circuits", "FaultLevels", *END_COLUMNS)


class _Place(NamedTuple):
    bus: int | None
    elements: dict[str, Element]  # by the name that the row gives


def lost_places(old: Study, new: Study) -> Iterator[Line]:
    rows = list(old.rows(*(table for table in old.tables if table not in _NOT_ON_THE_NETWORK)))
    if not rows:
        return
    before, after = (build_network(study.ledger(keeps_working=False), study.settings)[0] for study in (old, new))
    for row in rows:
        was, now = _place(row, before), _place(row, after)
        title = f"{row.text('substation')} {row.text('name') or row.text('bus') or row.text('scenario')}".strip()
        name = f"{title} ({row.layout.sheet} {row.number})".strip()
        if was.bus is not None and now.bus is None:
            yield Line("lost", name, "", Text("importing.bus_gone", bus=before.nodes[was.bus].name))
        for given, element in was.elements.items():
            successor = now.elements.get(given)
            if successor is None:
                yield Line("lost", name, "", Text("importing.element_gone", element=given))
            elif was.bus in element.ends and now.bus is not None and now.bus not in successor.ends:
                yield Line("lost", name, "", Text("importing.no_longer_ends", element=given, bus=row.text("bus")))
            elif _bus_keys(element) != _bus_keys(successor):
                yield Line("check", name, "", Text("importing.element_moved", element=given, buses=_buses(successor)))
            elif _is_closed(element) and not _is_closed(successor) and row.layout.table != "Scenarios":
                yield Line("check", name, "", Text("importing.element_opened", element=given))


def _place(row: Row, network: Network) -> _Place:
    bus = named_bus(row, network)
    elements = {}
    for key in ("element",) if row.layout.table == "Scenarios" else _ELEMENT_KEYS:
        if name := row.text(key):
            with suppress(InputError, BadInput):
                elements[name] = network.element(name, key)
    return _Place(bus, elements)


def _buses(element: Element) -> list[str]:
    return [name for key in END_COLUMNS[element.table] if (name := element.row.text(key))]


def _bus_keys(element: Element) -> set[str]:
    return set(map(name_key, _buses(element)))


def _is_closed(element: Element) -> bool:
    return element.in_service and not element.row.text("open_at")
