"""Review every overcurrent device of a study."""

from xlcoord.core.results import Device
from xlcoord.core.study import BadInput, InputError, Review, depends_on, may_be_incomplete, require, require_order
from xlcoord.core.text import Text
from xlcoord.curves.library import CurveLibrary
from xlcoord.overcurrent.device import finish, trial_trips
from xlcoord.overcurrent.equipment import check_inputs, duty_of, needs_voltage
from xlcoord.overcurrent.equipment_record import Equipment
from xlcoord.overcurrent.fuses import fuse_protection
from xlcoord.overcurrent.grading import grade, make_link
from xlcoord.overcurrent.models import ModelLibrary, collect_models
from xlcoord.overcurrent.pickup import choose, record_pickup
from xlcoord.overcurrent.records import IN_KA, Fuse
from xlcoord.overcurrent.relays import existing_curve, relay_unit
from xlcoord.overcurrent.search import search
from xlcoord.overcurrent.tree import DEVICE_TABLES, Directory, Node, build_trees

CRITERIA = (
    *("margin_s", "margin_factor", "grading", "search", "phase_pickup_factor", "ground_pickup_factor"),
    *("rating_factor", "sensitivity_factor", "instantaneous_factor", "instantaneous_share", "demand_factor"),
    "disc_travel_percent",
)
_SURELY_KA = 100


def review_overcurrent(review: Review, curves: CurveLibrary) -> None:
    settings = review.study.settings
    order, directory = build_trees(review)
    models, equipment = collect_models(review), _equipment_by_device(review, directory)
    everywhere = review.study.bad_input(CRITERIA, (*DEVICE_TABLES, "Models", "Equipment"))
    for node in order:
        node.bad_place = node.bad_place or everywhere or review.missing.get(node.row)
        try:
            if not review.problems_of(node.row):
                _set_up(node, equipment.get(node, []), models, curves, review)
        except InputError as error:
            review.reject(node.row, error)
        except BadInput as error:
            node.bad_place = node.bad_place or error.place
        if review.problems_of(node.row):
            node.bad_place = node.row.place
        if node.parent and node.bad_place:
            node.parent.bad_place = node.parent.bad_place or node.bad_place
    _tell_of_bad_backups(order)
    good = review.nodes = [node for node in order if not node.bad_place]
    for node in good:
        if node.parent and (node.parent.bad_place or all(link.down is not node for link in node.parent.links)):
            node.parent = None
    rules = {node: node.choice for node in good}
    stuck = {node for node in good if not grade(node, settings)}
    searched = search(good, stuck, settings) if stuck or settings.search else set()
    for node in good:
        if node.record.test_fault_a:
            review.trips += trial_trips(node)
    devices = {node.row: finish(node, rules[node], node in searched, settings, review.pairs) for node in good}
    devices |= {node.row: _not_calculated(review, node) for node in order if node.bad_place}
    for row in review.study.rows(*DEVICE_TABLES):
        review.add(row, devices[row])


def _tell_of_bad_backups(order: list[Node]) -> None:
    """Once a backup can be calculated, the search may change the relays below it to make room."""
    above: dict[Node, Text | None] = {}
    for node in reversed(order):
        place = above[node] = (node.parent.bad_place or above.get(node.parent)) if node.parent else None
        if place and node.choice and not node.bad_place:
            node.work.findings.append(may_be_incomplete(place, "note"))


def _not_calculated(review: Review, node: Node) -> Device:
    row = node.row
    device = Device(node.substation, node.name, row.text("model") or row.text("link") or row.layout.table, node.element)
    if node.bad_place and not review.problems_of(row):
        device.findings.append(depends_on(node.bad_place))
    return device


def _set_up(node: Node, equipment: list[Equipment], models: ModelLibrary, curves: CurveLibrary, review: Review) -> None:
    """Check a row's own inputs and, if nothing it depends on is bad, choose all its settings but the dial."""
    record, work, settings = node.record, node.work, review.study.settings
    require_order(record, "fault_min_a", "fault_max_a")
    require(record, *["fault_max_a"] * bool(node.parent), *["kv"] * any(map(needs_voltage, equipment)))
    if record.fault_max_a:
        work.given(Text("Maximum fault", "Falla máxima"), "I_max", record.fault_max_a, "A")
    if record.fault_min_a:
        work.given(Text("Minimum fault", "Falla mínima"), "I_min", record.fault_min_a, "A")
    if isinstance(record, Fuse):
        node.settings = dict.fromkeys(("existing", "proposed"), fuse_protection(record, curves))
        if node.children and node.settings["proposed"].waiting is None:
            require(record, "melt_curve")
    else:
        node.unit = unit = relay_unit(node.row.layout.table, record, models, curves, work)
        if ratio := record.ct_ratio:
            work.given(Text("CT primary", "Primario del TC"), "I_CT", ratio.primary, "A")
            work.step(Text("CT ratio", "Relación del TC"), "N", f"I_CT / {ratio.secondary:g}", ratio.turns)
        if existing := existing_curve(unit, work):
            node.settings["existing"] = unit.protection(existing)
            record_pickup(unit, existing, Text("Tap in service", "Toma en servicio"), "0", work)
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
        message = Text(
            "{fault} A is too little to operate this device.{cure}",
            "{fault} A no bastan para operar este equipo.{cure}",
        )
        raise InputError(("fault_max_a", message(fault=fault_a, cure=IN_KA)))


def _equipment_by_device(review: Review, directory: Directory) -> dict[Node, list[Equipment]]:
    found: dict[Node, list[Equipment]] = {}
    for row in review.study.rows("Equipment"):
        node = None
        try:
            if name := row.text("protected_by"):
                rows = directory.find(row.text("substation"), name, "protected_by")
                node = next((each for each in rows if each.element == "phase"), rows[0])
            if row.record is not None:
                check_inputs(row.record)
        except InputError as error:
            review.reject(row, error)
        if node and review.problems_of(row):
            message = Text(
                "What it protects in {place} is not checked: that row has a problem.",
                "No se revisa lo que protege en {place}: esa fila tiene un problema.",
            )
            node.work.warn("may-be-incomplete", message(place=row.place))
        elif node:
            found.setdefault(node, []).append(row.record)
    return found
