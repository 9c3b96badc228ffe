"""Review every overcurrent device of a study: set the devices up, propose, then judge."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from xlcoord.core.checks import Check, Which
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Finding, Pair, Trip, Typed
from xlcoord.core.rows import InputError, Row, require, require_order
from xlcoord.core.text import Text, name_key
from xlcoord.core.vector_group import Beside
from xlcoord.core.waivers import Waivers
from xlcoord.core.working import Working
from xlcoord.curves.library import CurveLibrary
from xlcoord.instruments.saturation import CtFault
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.equipment import check_inputs, duty_of, needs_voltage
from xlcoord.overcurrent.equipment_record import Equipment
from xlcoord.overcurrent.explain import record_pickup
from xlcoord.overcurrent.fuses import fuse_protection
from xlcoord.overcurrent.links import join
from xlcoord.overcurrent.models import ModelLibrary, collect_models
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.outcome.device import finish
from xlcoord.overcurrent.outcome.trial import trial_trips
from xlcoord.overcurrent.proposing.order import Sheet, say_order
from xlcoord.overcurrent.proposing.pickup import rule_tap, wanted_pickup
from xlcoord.overcurrent.records import IN_KA, Fuse, Relay
from xlcoord.overcurrent.relays import existing_curve, relay_unit
from xlcoord.overcurrent.tree import DEVICE_TABLES, Directory, Entry, Tier, build_trees, tiers_of

_SURELY_KA = 100


class Trees(NamedTuple):
    ledger: Ledger
    nodes: list[Node]  # those that can be calculated, loads first


class Overcurrent(NamedTuple):
    ledger: Ledger
    devices: dict[Row, Device]
    nodes: list[Node]
    pairs: list[Pair]
    trips: list[Trip]
    steps: dict[Sheet, int]  # in which the sheets that depend on each other are applied


def set_up_trees(
    earlier: Ledger,
    criteria: OvercurrentCriteria,
    curves: CurveLibrary,
    beside: Mapping[Row, Beside],
    waivers: Waivers,
    swept: Collection[Row] = (),
    unshown: Container[Row] = (),
) -> Trees:
    ledger = earlier.next_stage()
    entries, directory = build_trees(ledger, swept)
    models, equipment = collect_models(ledger), _equipment_by_device(ledger, directory)
    ledger.uses(*OvercurrentCriteria.model_fields)
    nodes: dict[Entry, Node] = {}
    for entry in entries:
        if (record := ledger.record(entry.row)) is None or ledger.problems_of(entry.row):
            continue
        with ledger.attempt(entry.row):
            # Its own inputs come first, so that all of a study's problems are told at once.
            node = Node(
                entry.row,
                record,
                Working(ledger.keeps_working and entry.row not in unshown),
                equipment=equipment[entry],
            )
            _set_up(node, entry, models, curves, criteria)
            for each in (entry, *entry.below):
                ledger.need(each.row)
            node.beside, node.is_swept = beside.get(entry.row), entry.row in swept
            node.accepted = waivers.codes(node.substation, node.name, node.element)
            nodes[entry] = node
            for below, share in entry.below.items():
                join(nodes[below], node, share, criteria)
    for entry, node in nodes.items():
        node.named = {nodes[each]: share for each, share in entry.named.items() if each in nodes}
    _tell_of_bad_backups(ledger, entries, nodes)
    _name_rivals(nodes)
    _name_ungraded(nodes.values())
    for node in nodes.values():
        node.load_below = _load_below(node)
        if node.is_free and not node.has_fault_level:
            ledger.remark(node.row, Finding("no-fault-level", "note", Text("overcurrent.no_fault_level"), holds=True))
        node.is_barred = ledger.holds(node.row, node.accepted)
    return Trees(ledger, list(nodes.values()))


def conclude(
    trees: Trees,
    criteria: OvercurrentCriteria,
    extra: Mapping[Node, Mapping[Which, Sequence[Check]]] | None = None,
    before: Iterable[tuple[Sheet, Sheet]] = (),
) -> Overcurrent:
    """`extra` are checks made elsewhere; in `before`, the first device's sheet must be applied before the second's."""
    ledger, nodes = trees
    trips = [trip for node in nodes if node.record.test_fault_a for trip in trial_trips(node)]
    steps = say_order(nodes, criteria, before)
    pairs: list[Pair] = []
    found = {node.row: finish(node, criteria, (extra or {}).get(node, {}), steps.get(node), pairs) for node in nodes}
    rows = ledger.study.rows(*DEVICE_TABLES)
    devices = {row: ledger.close(row, found.get(row) or _not_calculated(row)) for row in rows}
    return Overcurrent(ledger, devices, nodes, pairs, trips, steps)


def _not_calculated(row: Row) -> Device:
    model = row.text("model") or row.text("link") or row.layout.table
    return Device(row.text("substation"), row.text("name"), model, row.values.get("element", "phase"))


def _set_up(
    node: Node, entry: Entry, models: ModelLibrary, curves: CurveLibrary, criteria: OvercurrentCriteria
) -> None:
    record, work, equipment = node.record, node.work, node.equipment
    require_order(record, "fault_min_a", "fault_max_a")
    require(record, *["fault_max_a"] * bool(entry.above), *["kv"] * any(map(needs_voltage, equipment)))
    if record.fault_max_a:
        work.given(Text("overcurrent.maximum_fault"), "I_max", record.fault_max_a, "A", "fault_max_a")
        node.ct_faults = [CtFault(record.fault_max_a, record.element == "ground", None)]
    if record.fault_min_a:
        work.given(Text("overcurrent.minimum_fault"), "I_min", record.fault_min_a, "A", "fault_min_a")
    if isinstance(record, Fuse):
        node.settings["existing"] = fuse_protection(record, curves)
        require(record, *["melt_curve"] * bool(entry.below and node.settings["existing"].waiting is None))
    else:
        assert isinstance(record, Relay)
        _set_up_relay(node, record, models, curves, criteria)
    if existing := node.settings.get("existing"):
        node.set(existing)
    _refuse_kiloamperes(node)
    if equipment:
        node.duty = duty_of(equipment, record.kv or 0.0, isinstance(record, Fuse), work)


def _set_up_relay(
    node: Node, record: Relay, models: ModelLibrary, curves: CurveLibrary, criteria: OvercurrentCriteria
) -> None:
    work = node.work
    node.unit = unit = relay_unit(node.row.layout.table, record, models, curves, work, criteria.fastest_curve_s)
    if ratio := record.ct_ratio:
        work.given(Text("overcurrent.ct_primary"), "I_CT", ratio.primary, "A", "ct_ratio.primary")
        secondary = Typed(ratio.secondary, "ct_ratio.secondary")
        work.step(Text("overcurrent.ct_ratio"), "N", "I_CT / I_CS", ratio.turns, I_CS=secondary)
    if existing := existing_curve(unit, work):
        node.settings["existing"] = unit.protection(existing)
        record_pickup(unit, existing, Text("overcurrent.tap_in_service"), "0", work)
    if not record.locked:
        node.wanted = wanted_pickup(unit, existing, criteria, work)


def _refuse_kiloamperes(node: Node) -> None:
    """Else no current trips the device, and its backup is graded against nothing. Ground faults can be this small."""
    fault_a = node.row.values.get("fault_max_a")
    if node.element == "phase" and fault_a and fault_a < _SURELY_KA:
        pickups_a = [protection.clearing.pickup_a for protection in node.settings.values()]
        pickups_a += [rule_tap(node) * node.unit.amperes_per_tap] if node.unit and node.is_free else []
        if fault_a <= min(pickups_a):
            raise InputError(("fault_max_a", Text("overcurrent.too_little_to_operate", fault=fault_a, cure=IN_KA)))


def _tell_of_bad_backups(ledger: Ledger, entries: list[Entry], good: Mapping[Entry, Node]) -> None:
    """Once a backup can be calculated, the relays below it may have to make room."""
    bad_above: dict[Entry, Text | None] = {}
    for entry in reversed(entries):
        places = (ledger.bad_place(each.row) or bad_above.get(each) for each in entry.above)
        place = bad_above[entry] = next(filter(None, places), None)
        if place and entry in good and good[entry].is_free:
            ledger.doubt(entry.row, place, "note")


def _load_below(node: Node) -> tuple[float, str] | None:
    """Loads need not peak together, so they are not added; with two backups, either may carry one."""
    own = (link for link in node.links if link.down.element == "phase" and len(link.down.backups) == 1)
    loads = ((link.down.record.load_a * link.cases[0].ratio, link.down.name) for link in own if link.down.record.load_a)
    return max(loads, default=None)


def _name_rivals(nodes: Mapping[Entry, Node]) -> None:
    """Two tops may be a device and its backup that lack an upstream name, unless they feed one tree side by side."""
    tops = [entry for entry, node in nodes.items() if not (entry.above or node.is_swept)]
    tiers = tiers_of(tops)
    peers: dict[tuple[str | None, str], dict[Tier, Node]] = defaultdict(dict)
    for top in tops:
        for substation in (name_key(top.substation), None):
            peers[substation, top.element].setdefault(tiers[top], nodes[top])
    for top in (each for each in tops if not each.row.text("upstream")):
        for substation in (name_key(top.substation), None):
            others = (node for tier, node in peers[substation, top.element].items() if tier != tiers[top])
            if rival := next(others, None):
                near = Text("overcurrent.not_graded_with", name=rival.name)
                nodes[top].rival = Text("overcurrent.backup_elsewhere") if substation is None else near
                nodes[top].rival_row = rival.row
                break


def _name_ungraded(nodes: Collection[Node]) -> None:
    """A ground element has the neighbours of its phase element: those below at its voltage, and its backup."""
    grounds = {_place(node): node for node in nodes if node.element == "ground" and node.unit}
    for node in nodes if grounds else ():
        if node.element == "phase" and (ground := grounds.get(_place(node))):
            graded = {_place(link.down) for link in ground.links}
            near = (link.down for link in node.links if link.cases[0].ratio == link.share)
            ground.ungraded = [each.name for each in near if _place(each) not in graded]
            if node.backups and not (ground.record.upstream or ground.is_swept):
                ground.rival = Text("overcurrent.not_graded_with", name=node.backups[0].up.name)


def _place(node: Node) -> tuple[str, str]:
    return name_key(node.substation), name_key(node.name)


def _equipment_by_device(ledger: Ledger, directory: Directory) -> dict[Entry, list[Row[Equipment]]]:
    found: dict[Entry, list[Row[Equipment]]] = defaultdict(list)
    for row in ledger.rows(Equipment, "Equipment"):
        entry = None
        with ledger.attempt(row):
            if name := row.text("protected_by"):
                named = directory.find(row, name, "protected_by")
                entry = next((each for each in named if each.element == "phase"), named[0])
            if row.record is not None:
                check_inputs(row.record)
        if entry is None:
            directory.tell(row, directory.around(row) or directory.entries)
        elif ledger.problems_of(row):
            ledger.doubt(entry.row, row.place)
        else:
            found[entry].append(row)
    return found
