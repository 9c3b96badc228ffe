"""Review every overcurrent device of a study."""

from collections.abc import Mapping
from typing import NamedTuple

from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Device, Pair, Trip
from xlcoord.core.rows import InputError, Row, require, require_order
from xlcoord.core.text import Text
from xlcoord.core.vector_group import Beside
from xlcoord.core.waivers import Waivers
from xlcoord.curves.library import CurveLibrary
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.device import finish, trial_trips
from xlcoord.overcurrent.equipment import check_inputs, duty_of, needs_voltage
from xlcoord.overcurrent.equipment_record import Equipment
from xlcoord.overcurrent.fuses import fuse_protection
from xlcoord.overcurrent.grading import grade, make_link
from xlcoord.overcurrent.models import ModelLibrary, collect_models
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.pickup import choose, record_pickup
from xlcoord.overcurrent.records import IN_KA, Fuse
from xlcoord.overcurrent.relays import existing_curve, relay_unit
from xlcoord.overcurrent.search import search
from xlcoord.overcurrent.tree import DEVICE_TABLES, Directory, build_trees

_SURELY_KA = 100


class Overcurrent(NamedTuple):
    ledger: Ledger
    devices: dict[Row, Device]
    nodes: list[Node]  # those calculated, loads first
    pairs: list[Pair]
    trips: list[Trip]


def review_overcurrent(
    earlier: Ledger, settings: OvercurrentCriteria, curves: CurveLibrary, beside: Mapping[Row, Beside], waivers: Waivers
) -> Overcurrent:
    ledger = earlier.next_stage()
    order, directory = build_trees(ledger, beside)
    models, equipment = collect_models(ledger), _equipment_by_device(ledger, directory)
    ledger.uses(*OvercurrentCriteria.model_fields)
    for node in order:
        node.bad_place = node.bad_place or ledger.bad_place(node.row)
        with ledger.attempt(node.row):
            if not ledger.problems_of(node.row):
                _set_up(node, equipment.get(node, []), models, curves, settings)
        if node.bad_place:
            ledger.block(node.row, node.bad_place)
        node.bad_place = ledger.bad_place(node.row)
        if node.parent and node.bad_place:
            node.parent.bad_place = node.parent.bad_place or node.bad_place
    _tell_of_bad_backups(ledger, order)
    good = [node for node in order if not node.bad_place]
    for node in good:
        if node.parent and (node.parent.bad_place or all(link.down is not node for link in node.parent.links)):
            node.parent = None
    rules = {node: node.choice for node in good}
    stuck = {node for node in good if not grade(node, settings)}
    searched = search(good, stuck, settings) if stuck or settings.search else set()
    trips = [trip for node in good if node.record.test_fault_a for trip in trial_trips(node)]
    pairs: list[Pair] = []
    found = {node.row: finish(node, rules[node], node in searched, settings, pairs) for node in good}
    devices = {
        row: ledger.close(row, found.get(row) or _not_calculated(row)) for row in ledger.study.rows(*DEVICE_TABLES)
    }
    return Overcurrent(ledger, devices, good, pairs, trips)


def _not_calculated(row: Row) -> Device:
    model = row.text("model") or row.text("link") or row.layout.table
    return Device(row.text("substation"), row.text("name"), model, row.values.get("element", "phase"))


def _tell_of_bad_backups(ledger: Ledger, order: list[Node]) -> None:
    """Once a backup can be calculated, the search may change the relays below it to make room."""
    above: dict[Node, Text | None] = {}
    for node in reversed(order):
        place = above[node] = (node.parent.bad_place or above.get(node.parent)) if node.parent else None
        if place and node.choice and not node.bad_place:
            ledger.doubt(node.row, place, "note")


def _set_up(
    node: Node, equipment: list[Equipment], models: ModelLibrary, curves: CurveLibrary, settings: OvercurrentCriteria
) -> None:
    """Check a row's own inputs and, if nothing it depends on is bad, choose all its settings but the dial."""
    record, work = node.record, node.work
    require_order(record, "fault_min_a", "fault_max_a")
    require(record, *["fault_max_a"] * bool(node.parent), *["kv"] * any(map(needs_voltage, equipment)))
    if record.fault_max_a:
        work.given(Text("overcurrent.maximum_fault"), "I_max", record.fault_max_a, "A")
    if record.fault_min_a:
        work.given(Text("overcurrent.minimum_fault_study"), "I_min", record.fault_min_a, "A")
    if isinstance(record, Fuse):
        node.settings = dict.fromkeys(("existing", "proposed"), fuse_protection(record, curves))
        if node.children and node.settings["proposed"].waiting is None:
            require(record, "melt_curve")
    else:
        node.unit = unit = relay_unit(node.row.layout.table, record, models, curves, work, settings.fastest_curve_s)
        if ratio := record.ct_ratio:
            work.given(Text("overcurrent.ct_primary"), "I_CT", ratio.primary, "A")
            work.step(Text("overcurrent.ct_ratio"), "N", f"I_CT / {ratio.secondary:g}", ratio.turns)
        if existing := existing_curve(unit, work):
            node.settings["existing"] = unit.protection(existing)
            record_pickup(unit, existing, Text("overcurrent.tap_service"), "0", work)
    if not node.bad_place:
        node.links = [link for child in node.children if (link := make_link(child, node, settings))]
    if node.unit and record.locked:
        node.settings["proposed"] = node.settings["existing"]
    elif node.unit:
        node.choice = choose(node, node.unit, settings)
    _refuse_kiloamperes(node)
    if equipment:
        node.duty = duty_of(equipment, record.kv or 0.0, work)


def _refuse_kiloamperes(node: Node) -> None:
    """Else no current trips the device, and its backup is graded against nothing. Ground faults can be this small."""
    fault_a = node.row.values.get("fault_max_a")
    curves = [protection.clearing for protection in node.settings.values()] + ([node.choice] if node.choice else [])
    if node.element == "phase" and fault_a and fault_a < _SURELY_KA and all(fault_a <= c.pickup_a for c in curves):
        message = Text("overcurrent.too_little_operate_device")
        raise InputError(("fault_max_a", message(fault=fault_a, cure=IN_KA)))


def _equipment_by_device(ledger: Ledger, directory: Directory) -> dict[Node, list[Equipment]]:
    found: dict[Node, list[Equipment]] = {}
    for row in ledger.rows(Equipment, "Equipment"):
        node = None
        with ledger.attempt(row):
            if name := row.text("protected_by"):
                rows = directory.find(row.text("substation"), name, "protected_by")
                node = next((each for each in rows if each.element == "phase"), rows[0])
            if row.record is not None:
                check_inputs(row.record)
        if node and ledger.problems_of(row):
            message = Text("overcurrent.what_protects_not_checked")
            node.work.warn("may-be-incomplete", message(place=row.place))
        elif node and row.record:
            found.setdefault(node, []).append(row.record)
    return found
