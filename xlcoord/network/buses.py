"""The rows of `Buses` as nodes: one for each bus, under all of its names."""

from xlcoord.core.ledger import Ledger
from xlcoord.core.rows import NEEDED, InputError, Row
from xlcoord.core.text import Text, name_key, suggestion
from xlcoord.network.model import Network, Node


def list_buses(ledger: Ledger, network: Network, rows: list[Row]) -> None:
    named, main_rows = ledger.by_name(rows), {}
    for key, row in named.items():
        main_rows[key] = row
        with ledger.attempt(row):
            main_rows[key] = _main_row(row, named)
        if not {"kv", "same_as"} & {*row.values, *row.unread}:
            ledger.reject(row, InputError(("kv", NEEDED)))
    for key, row in named.items():
        if main_rows[key] is row:
            network.index[key] = len(network.nodes)
            network.nodes.append(Node(row.text("name"), row, None if ledger.problems_of(row) else row.values["kv"]))
            if "same_as" in row.values or "same_as" in row.unread:
                network.loose = network.loose or row.place
    for key, row in named.items():
        if (main := main_rows[key]) is not row:
            network.index[key] = network.index[name_key(main.text("name"))]
            network.nodes[network.index[key]].merged.append(row)


def _main_row(row: Row, named: dict[str, Row]) -> Row:
    """The row at the end of its chain of `same_as`."""
    main, seen = row, {row}
    while name := main.values.get("same_as"):
        if name_key(name) not in named:
            if main is not row:
                return main
            hint = suggestion(name, (each.text("name") for each in list(named.values())[:2000]))
            raise InputError(("same_as", Text("network.no_bus_correct_name", name=name, hint=hint)))
        main = named[name_key(name)]
        if main in seen:
            raise InputError(("same_as", Text("network.names_in_a_circle")))
        seen.add(main)
    own_kv, kv = row.values.get("kv"), main.values.get("kv")
    if own_kv and kv and own_kv != kv:
        raise InputError(("same_as", Text("network.buses_kv", first=own_kv, second=kv)))
    return main
