"""Review one bus zone: its loop voltage, then its relay."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from xlcoord.core.results import Device
from xlcoord.core.rows import InputError, Row
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.curves.library import K_FACTOR, VOLTAGE, Curve, CurveLibrary
from xlcoord.differential.cag import Cag
from xlcoord.differential.case import Case, Relay, named_variant
from xlcoord.differential.checks import zone_checks
from xlcoord.differential.criteria import BusCriteria
from xlcoord.differential.facts import MODELS as MODELS
from xlcoord.differential.facts import CagModel, PvdModel, SbdModel, SelModel
from xlcoord.differential.loop import conservative_loop, inherit, record_circuit, require_loop_inputs, worst_loop
from xlcoord.differential.proposal import settle
from xlcoord.differential.pvd import Pvd
from xlcoord.differential.records import Circuit, CtCircuit, Zone
from xlcoord.differential.sbd import Sbd
from xlcoord.differential.sel import Sel

_CURVE_COLUMNS = {
    "ct_curve": VOLTAGE,
    "modified_curve": VOLTAGE,
    "varistor_curve": VOLTAGE,
    "high_set_curve": VOLTAGE,
    "k_curve": K_FACTOR,
}


def review_zone(
    model: str,
    zone: Zone,
    own_circuits: Mapping[Row, Circuit],
    library: CurveLibrary,
    criteria: BusCriteria,
    accepted: Collection[str],
    keeps_working: bool = True,
) -> Device:
    """Raises InputError for the zone's own cells. `accepted` are the finding codes that exceptions accept on it."""
    work, circuits = Working(keeps_working), [inherit(circuit, zone) for circuit in own_circuits.values()]
    curves = _checked_inputs(model, zone, circuits, library)
    sources: Sequence[CtCircuit] = circuits or [zone]
    loops = [] if circuits else [record_circuit(zone, "", None, work)]
    for number, (row, circuit) in enumerate(zip(own_circuits, circuits, strict=True), 1):
        with work.part(Text("differential.circuits"), name := circuit.circuit or str(number)):
            loops.append(record_circuit(circuit, name, row, work))
    conservative = (zone.method or criteria.bus_method) == "conservative"
    loop = conservative_loop(loops, zone, work) if conservative else worst_loop(loops, work)
    knees_v = [each.knee_v for each in loops if each.knee_v]
    knows_every_knee = len(knees_v) == len(loops)
    if len(loops) > 1:  # the best knee gives the highest K and the highest peak, both on the safe side
        loop = replace(loop, knee_v=zone.ct_knee_v or (max(knees_v) if knows_every_knee else None))
    real_fault_a = max(zone.fault_3ph_a or 0.0, zone.fault_1ph_a or 0.0, *(each.fault_a for each in loops))
    fault_a = max(real_fault_a, loop.fault_a)
    largest = "fault_3ph_a" if fault_a == zone.fault_3ph_a else "fault_1ph_a"
    work.given(Text("differential.largest_fault"), "I_f", fault_a, "A", largest)
    lowest_knee_v = _lowest_knee_v([*knees_v, zone.ct_knee_v], curves.get("ct_curve"), criteria, work)
    case = Case(
        model=model,
        zone=zone,
        criteria=criteria,
        curves=curves,
        loop=loop,
        lowest_knee_v=lowest_knee_v,
        knows_every_knee=knows_every_knee or bool(lowest_knee_v and not knees_v),
        ct_count=max(zone.ct_count or 0, len(circuits)) or None,
        ct_secondary_a=max(source.ct_ratio.secondary for source in sources if source.ct_ratio),
        fault_a=fault_a,
        tap_factor=max(_tap_factor(source) for source in sources),
        work=work,
    )
    case.values |= {"loop_v": loop.voltage_v, "governing_fault": loop.governing_fault, "lead_ohm": loop.lead_ohm}
    case.values |= {"fault_ka": fault_a / 1000, "min_operate_a": None, "sensitivity_a": None, "proposed_v": None}
    if not case.knows_every_knee:
        work.warn("knee-missing", Text("differential.ct_knee_voltage_not"))
    if circuits:
        case.values["governing_circuit"] = loop.name or None
        _remark_on_circuits(zone, circuits, work)
    checks = list(zone_checks(zone, circuits, [loop] if conservative else loops, real_fault_a))
    return settle(_relay(case), checks, accepted)


def _relay(case: Case) -> Relay:
    match facts := MODELS[case.model]:
        case PvdModel():
            return Pvd(case, facts)
        case SbdModel():
            return Sbd(case, facts)
        case CagModel():
            return Cag(case, facts)
        case SelModel():
            return Sel(case, facts)


def _checked_inputs(model: str, zone: Zone, circuits: Sequence[Circuit], library: CurveLibrary) -> dict[str, Curve]:
    """The named curves, with every fault of the row raised together."""
    faults: list[tuple[str, Text]] = []
    curves = {}
    try:
        if not circuits:
            require_loop_inputs(zone)
    except InputError as error:
        faults += error.faults
    try:
        if zone.variant is not None and (variants := MODELS[model].variants):
            named_variant(model, zone.variant, variants)
    except InputError as error:
        faults += error.faults
    for key, axes in _CURVE_COLUMNS.items():
        try:
            if name := getattr(zone, key):
                curves[key] = library.get(name, axes, key)
        except InputError as error:
            faults += error.faults
    largest_a = max(zone.fault_3ph_a or 0.0, zone.fault_1ph_a or 0.0)
    if largest_a and zone.fault_min_a and zone.fault_min_a > largest_a:
        message = Text("differential.above_largest_fault", fault=largest_a)
        faults.append(("fault_min_a", message))
    if faults:
        raise InputError(*faults)
    return curves


def _lowest_knee_v(
    typed_v: Sequence[float | None], curve: Curve | None, criteria: BusCriteria, work: Working
) -> float | None:
    knee_v, knee = min(filter(None, typed_v), default=None), curve.knees["iec"] if curve else None
    if curve is None or knee is None:
        return knee_v
    if knee_v is None:
        work.assume(Text("differential.no_knee_voltage_typed", knee=knee.voltage_v))
        return knee.voltage_v
    if abs(knee_v - knee.voltage_v) > criteria.knee_tolerance * min(knee_v, knee.voltage_v):
        message = Text("differential.knees_differ", typed=knee_v, name=curve.name, found=knee.voltage_v)
        work.warn("knee-mismatch", message)
    return knee_v


def _tap_factor(circuit: CtCircuit) -> float:
    return circuit.ct_full_ratio.turns / circuit.ct_ratio.turns if circuit.ct_full_ratio and circuit.ct_ratio else 1.0


def _remark_on_circuits(zone: Zone, circuits: Sequence[Circuit], work: Working) -> None:
    if zone.ct_count and len(circuits) != zone.ct_count:
        message = Text("differential.zone_cts_circuits_sheet", count=zone.ct_count, listed=len(circuits))
        work.warn("circuits-incomplete", message)
    elif len(circuits) == 1:
        message = Text("differential.circuits_sheet_lists_one")
        work.warn("circuits-incomplete", message)
    elif not zone.ct_count:
        message = Text("differential.no_number_cts_typed")
        work.assume(message(listed=len(circuits)))
