"""Review one bus zone: what all relays share, then the family's own method."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from xlcoord import catalog
from xlcoord.core.results import Device
from xlcoord.core.rows import InputError
from xlcoord.core.text import Text, fold
from xlcoord.core.working import Working
from xlcoord.curves.library import K_FACTOR, VOLTAGE, Curve, CurveLibrary
from xlcoord.differential import cag, pvd, sbd, sel
from xlcoord.differential.case import Case
from xlcoord.differential.criteria import BusCriteria
from xlcoord.differential.loop import Loop, conservative_loop, inherit, record_circuit, require_loop_inputs, worst_loop
from xlcoord.differential.records import Circuit, CtCircuit, Zone

MODELS: dict[str, Any] = catalog.load("bus_relays")
_FAMILIES = {"pvd": pvd.review, "sbd": sbd.review, "cag": cag.review, "sel": sel.review}
_CURVE_COLUMNS = {
    "ct_curve": VOLTAGE,
    "modified_curve": VOLTAGE,
    "varistor_curve": VOLTAGE,
    "high_set_curve": VOLTAGE,
    "k_curve": K_FACTOR,
}


def review_zone(
    model: str, zone: Zone, circuits: Sequence[Circuit], library: CurveLibrary, settings: BusCriteria
) -> Device:
    """Raises InputError for the zone's own cells."""
    work, circuits = Working(), [inherit(circuit, zone) for circuit in circuits]
    relay, curves = _checked_inputs(model, zone, circuits, library, work)
    sources: Sequence[CtCircuit] = circuits or [zone]
    names = [circuit.circuit or str(number) for number, circuit in enumerate(circuits, 1)] or [""]
    loops = [record_circuit(source, name, work) for source, name in zip(sources, names, strict=True)]
    conservative = (zone.method or settings.bus_method) == "conservative"
    loop = conservative_loop(loops, zone, work) if conservative else worst_loop(loops, work)
    if len(loops) > 1:  # the best knee gives the highest K and the highest peak, both on the safe side
        knees = [each.knee_v or 0.0 for each in loops]
        loop = replace(loop, knee_v=zone.ct_knee_v or (max(knees) if all(knees) else None))
    real_fault_a = max(zone.fault_3ph_a or 0.0, zone.fault_1ph_a or 0.0, *(each.fault_a for each in loops))
    fault_a = work.given(Text("differential.largest_fault"), "I_f", max(real_fault_a, loop.fault_a), "A")
    case = Case(
        model=model,
        relay=relay,
        zone=zone,
        settings=settings,
        curves=curves,
        loop=loop,
        lowest_knee_v=_lowest_knee_v(loops, curves.get("ct_curve"), work),
        ct_count=zone.ct_count or len(circuits) or None,
        fault_a=fault_a,
        tap_factor=max(_tap_factor(source) for source in sources),
        work=work,
    )
    case.values |= {"loop_v": loop.voltage_v, "governing_fault": loop.governing_fault, "lead_ohm": loop.lead_ohm}
    case.values |= {"fault_ka": fault_a / 1000, "min_operate_a": None, "sensitivity_a": None}
    if circuits:
        case.values["governing_circuit"] = loop.name or None
    _FAMILIES[relay["family"]](case)
    if case.values["action"] == "replace":
        sel.offer_replacement(case)
    _check_breaker(zone, real_fault_a, work)
    _check_circuits(zone, circuits, work)
    return Device(zone.substation, zone.bus, model, None, case.values, work.findings, work.steps)


def _checked_inputs(
    model: str, zone: Zone, circuits: Sequence[Circuit], library: CurveLibrary, work: Working
) -> tuple[Mapping[str, Any], dict[str, Curve]]:
    """The relay's facts and the named curves, with every fault of the row raised together."""
    faults: list[tuple[str, Text]] = []
    relay: Mapping[str, Any] = MODELS[model]
    curves = {}
    try:
        if not circuits:
            require_loop_inputs(zone)
    except InputError as error:
        faults += error.faults
    try:
        relay = _with_variant(model, zone.variant, work)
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
    return relay, curves


def _with_variant(model: str, typed: str | None, work: Working) -> Mapping[str, Any]:
    relay: dict[str, Any] = MODELS[model]
    variants = relay.get("variants")
    if not variants:
        return relay
    if typed is None:
        typed = relay["default_variant"]
        message = Text("differential.variant_not_given_assumed", name=model + typed)
        work.assume(message)
    wanted = fold(typed).removeprefix(fold(model))
    for name, facts in variants.items():
        if wanted in map(fold, (name, *facts.get("aliases", ()))):
            return {**relay, **facts}
    message = Text("differential.no_variant_choose_one", model=model, typed=typed, names=list(variants))
    raise InputError(("variant", message))


def _lowest_knee_v(loops: Sequence[Loop], curve: Curve | None, work: Working) -> float | None:
    if knees := [loop.knee_v for loop in loops if loop.knee_v]:
        return min(knees)
    knee = curve.knees["iec"] if curve else None
    if knee is None:
        return None
    message = Text("differential.no_knee_voltage_typed", knee=knee.voltage_v)
    work.assume(message)
    return knee.voltage_v


def _tap_factor(circuit: CtCircuit) -> float:
    return circuit.ct_full_ratio.turns / circuit.ct_ratio.turns if circuit.ct_full_ratio and circuit.ct_ratio else 1.0


def _check_breaker(zone: Zone, fault_a: float, work: Working) -> None:
    if zone.breaker_rating_ka is not None and fault_a / 1000 > zone.breaker_rating_ka:
        message = Text("differential.ka_fault_exceeds_breakers", fault=fault_a / 1000, rating=zone.breaker_rating_ka)
        work.fail("breaker-overduty", message)


def _check_circuits(zone: Zone, circuits: Sequence[Circuit], work: Working) -> None:
    ratios = {each.ct_ratio.turns: str(each.ct_ratio) for each in (zone, *circuits) if each.ct_ratio}
    if len(ratios) > 1:
        message = Text("differential.zone_mixes_ct_ratios", ratios=list(ratios.values()))
        work.fail("mixed-ratios", message)
    if circuits and zone.ct_count and len(circuits) != zone.ct_count:
        message = Text("differential.zone_cts_circuits_sheet", count=zone.ct_count, listed=len(circuits))
        work.warn("circuits-incomplete", message)
    elif len(circuits) == 1:
        message = Text("differential.circuits_sheet_lists_one")
        work.warn("circuits-incomplete", message)
    elif circuits and not zone.ct_count:
        message = Text("differential.no_number_cts_typed")
        work.assume(message(listed=len(circuits)))
