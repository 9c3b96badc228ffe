"""The network's rows joined into buses and elements, with what is wrong named at its cell."""

from xlcoord.core.columns import Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Value
from xlcoord.core.rows import NEEDED, InputError, Row
from xlcoord.core.text import Text, name_key, nearest
from xlcoord.core.working import Working
from xlcoord.network.buses import list_buses
from xlcoord.network.couplings import couple_lines
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.network.elements import lines, lumped, machines, sources
from xlcoord.network.elements.lines import Line
from xlcoord.network.elements.lumped import Impedance, Shunt
from xlcoord.network.elements.machines import Converter, Generator, Motor, Unit
from xlcoord.network.elements.nameplate import Transformer
from xlcoord.network.elements.paths import GROUND_ASSUMED, Impedances
from xlcoord.network.elements.sources import Source
from xlcoord.network.elements.transformers import transformer_impedances
from xlcoord.network.model import Element, Network, Node
from xlcoord.network.records import Tie

_BUS, _FROM_TO = ("bus",), ("from_bus", "to_bus")
# Each table's record, and the columns that name its buses.
ELEMENTS: dict[str, tuple[type[Record], tuple[str, ...]]] = {
    "Sources": (Source, _BUS),
    "Generators": (Generator, _BUS),
    "Transformers": (Transformer, ("hv_bus", "lv_bus", "tertiary_bus")),
    "Lines": (Line, _FROM_TO),
    "Ties": (Tie, _FROM_TO),
    "Motors": (Motor, _BUS),
    "Converters": (Converter, _BUS),
    "Impedances": (Impedance, _FROM_TO),
    "Shunts": (Shunt, _BUS),
}
# A bad cell in one of these columns empties ground faults alone.
_ZERO_SEQUENCE = ("r0_", "x0_", "z0_", "c0_", "vector_group", "neutral_", "magnetising_", "hv_share")
ZERO_MISSING = "zero-sequence-missing"


def build_network(ledger: Ledger, criteria: NetworkCriteria) -> tuple[Network, dict[Row, Device]]:
    """The network, and the impedances of each element as its result."""
    rows = {table: ledger.rows(Record, table) for table in ("Buses", *ELEMENTS, "Couplings")}
    ledger.uses("frequency_hz")
    network = Network(unreadable=ledger.spoilt, remarks=frozenset(map(name_key, ledger.study.remarks.get("Buses", ()))))
    list_buses(ledger, network, rows["Buses"])
    # Distance relays can be set from lines alone.
    listed = bool(network.nodes) or any(rows[table] for table in ELEMENTS if table not in ("Lines", "Ties"))
    for table in ELEMENTS:
        ledger.by_name(rows[table])
    ends = {
        row: [_end(ledger, network, row, key, listed) for key in _bus_keys(row)]
        for table in ELEMENTS
        for row in rows[table]
    }
    site = len(network.nodes)
    for row, buses in ends.items():
        sites = range(site, site := site + len(buses))
        network.elements.append(Element(row, row.text("name"), buses, sites, row.values.get("in_service", True)))
    units = _find_units(ledger, network)
    if criteria.fault_method == "classical":  # their names are checked all the same
        units.clear()
    results = {each.row: _work_out(ledger, criteria, network, each, units.get(each)) for each in network.elements}
    return network, {row: result for row, result in results.items() if result} | couple_lines(ledger, network)


def _bus_keys(row: Row) -> list[str]:
    return [key for key in ELEMENTS[row.layout.table][1] if key != "tertiary_bus" or row.text(key)]


def _end(ledger: Ledger, network: Network, row: Row, key: str, listed: bool) -> int:
    name = row.text(key)
    index = network.index.get(name_key(name))
    if index is not None and (network.nodes[index].row or not listed):
        return index
    if key not in row.unread and (not name or (listed and not network.unreadable)):
        ledger.reject(row, InputError((key, network.unknown_bus(name) if name else NEEDED)))
    # The row is bad now. It still stands where it most likely belongs, to mark the results it would have changed.
    likely = listed and name_key(name) not in network.remarks and nearest(name, network.listed_names())
    if likely or index is not None:
        return network.index[name_key(likely or name)]
    if ledger.problems_of(row) and (listed or not name or key in row.unread):
        network.loose = network.loose or row.place
    network.index[name_key(name)] = len(network.nodes)
    network.nodes.append(Node(name, None, None))
    return len(network.nodes) - 1


def _find_units(ledger: Ledger, network: Network) -> dict[Element, Unit]:
    """By generator and by transformer."""
    units: dict[Element, Unit] = {}
    for generator in network.elements:
        if name := generator.row.values.get("unit_transformer"):
            with ledger.attempt(generator.row):
                transformer = network.element(name, "unit_transformer", "Transformers")
                machine, nameplate = _record(ledger, generator), _record(ledger, transformer)
                if not isinstance(machine, Generator):
                    continue
                if not isinstance(nameplate, Transformer):
                    generator.bad_place = transformer.row.place
                    continue
                if transformer.ends[1:] != generator.ends:
                    raise InputError(("unit_transformer", Text("network.not_its_transformer", name=transformer.name)))
                high_kv, low_kv = (network.nodes[end].kv for end in transformer.ends)
                if machine.xd_percent and nameplate.z_percent and high_kv and low_kv:
                    units[generator] = Unit(machine, nameplate, high_kv, low_kv)
                    units.setdefault(transformer, units[generator])
    return units


def _record(ledger: Ledger, element: Element) -> Record | None:
    """Without the bad cells that bear on ground faults alone; None if it has any other."""
    row = element.row
    if not (bad_cells := ledger.bad_cells(row)):
        return row.record
    zero_keys = (key for key in row.layout.positions if any(part in key for part in _ZERO_SEQUENCE))
    spoilt = [key for key in zero_keys if row.cell(key) in bad_cells]
    if len(bad_cells) > len(spoilt):
        return None
    return ELEMENTS[element.table][0](**{key: value for key, value in row.values.items() if key not in spoilt})


def _work_out(
    ledger: Ledger, settings: NetworkCriteria, network: Network, element: Element, unit: Unit | None
) -> Device | None:
    row, work = element.row, Working()
    record, spoilt = _record(ledger, element), bool(ledger.problems_of(row))
    if record is None or element.bad_place:
        element.bad_place = element.bad_place or row.place
        return None
    nodes = [network.nodes[end] for end in element.ends]
    # A bus has no voltage when its row is bad, or when its table could not be read.
    unknown = [node.row.place if node.row else network.unreadable for node in nodes if node.kv is None]
    if place := next(filter(None, unknown), None):
        element.bad_place = place
        return None
    try:
        _check_ends(element, nodes, network)
        found = element.impedances = _impedances(record, [node.kv or 0.0 for node in nodes], settings, work, unit)
    except InputError as error:
        ledger.reject(row, error)
        element.bad_place = row.place
        return None
    if spoilt:
        found.zero, found.zero_unknown = {}, element.may_carry_zero
    if not (network.has_sources and settings.ground_faults):
        work.findings = [each for each in work.findings if each.code != GROUND_ASSUMED]
    elif found.zero_needs and not spoilt:
        _tell_of_missing_zero(ledger, row, found.zero_needs, work)
    return ledger.close(row, Device("", element.name, element.table, None, _values(element), work.findings, work.steps))


def _tell_of_missing_zero(ledger: Ledger, row: Row, keys: tuple[str, ...], work: Working) -> None:
    """No data is ordinary, but half of a line's is a slip."""
    if keys in (("r0_ohm_per_km",), ("x0_ohm_per_km",)):
        ledger.reject(row, InputError((keys[0], Text("network.half_of_zero_sequence"))))
    else:
        work.warn(
            ZERO_MISSING, Text("network.lacks_zero_sequence", labels=[row.layout.columns[key].label for key in keys])
        )


def _values(element: Element) -> dict[str, Value]:
    assert element.impedances
    found = element.impedances
    ohm = found.pairs[0, 1] * found.rated_kv[1] ** 2 if len(element.ends) == 3 else element.ohm
    values: dict[str, Value] = {"r1_ohm": ohm.real, "x1_ohm": ohm.imag} if ohm else {"current_a": found.injected_a}
    if (zero_ohm := element.zero_ohm) and len(found.pairs) < 2:
        values |= {"r0_ohm": zero_ohm.real, "x0_ohm": zero_ohm.imag}
    return values


def _check_ends(element: Element, nodes: list[Node], network: Network) -> None:
    row, keys = element.row, _bus_keys(element.row)
    names = [name_key(row.text(key)) for key in keys]
    for later in range(1, len(keys)):
        if names[later] in names[:later]:
            raise InputError((keys[later], Text("network.both_ends_same_bus")))
    if element.table in ("Lines", "Ties") and nodes[0].kv != nodes[1].kv:
        raise InputError((keys[1], Text("network.buses_kv", first=nodes[0].kv or 0.0, second=nodes[1].kv or 0.0)))
    if name := name_key(row.text("open_at")):
        if network.index.get(name) not in element.ends:
            raise InputError(("open_at", Text("network.not_end_correct", name=element.name)))
        element.open_at = element.sites[names.index(name)] if name in names else element.site(network.index[name])


def _impedances(
    record: Record, kvs: list[float], settings: NetworkCriteria, work: Working, unit: Unit | None
) -> Impedances:
    match record:
        case Line():
            return lines.line_impedances(record, settings, work)
        case Transformer():
            return transformer_impedances(record, kvs, settings, work, unit)
        case Source():
            return sources.source_impedances(record, kvs[0], settings, work)
        case Generator():
            return machines.generator_impedances(record, kvs[0], settings, work, unit)
        case Motor():
            return machines.motor_impedances(record, kvs[0], work)
        case Converter():
            return machines.converter_impedances(record, kvs[0], work)
        case Impedance():
            return lumped.series_impedances(record, [kv or 1.0 for kv in kvs], work)
        case Shunt():
            return lumped.shunt_impedances(record, settings, work)
    return lumped.tie_impedances(kvs[0] or 1.0)
