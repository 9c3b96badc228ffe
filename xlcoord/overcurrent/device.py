"""The result of one graded device: its values, findings and pairs."""

import math
from collections.abc import Iterator

from xlcoord.core.results import Device, Finding, Pair, Trip, Value
from xlcoord.core.rounding import tidy
from xlcoord.core.settings import Settings
from xlcoord.core.text import Text
from xlcoord.overcurrent.characteristic import NEVER_S, FuseCurve, RelayCurve
from xlcoord.overcurrent.checks import check_ct, check_device, check_pair, trips_in
from xlcoord.overcurrent.explain import SETTINGS, record_dial, record_gap, record_time
from xlcoord.overcurrent.grading import Gap, Link, demand_of, is_met, tightest
from xlcoord.overcurrent.pickup import NEXT_FAULT, next_fault_a, recloser_pickups, record_pickup
from xlcoord.overcurrent.records import Recloser
from xlcoord.overcurrent.relays import Unit
from xlcoord.overcurrent.search import UNASKED_RELAYS, pickup_ceiling
from xlcoord.overcurrent.tree import Node

_BOTH = Text("In service and proposed", "En servicio y propuesto")
_MOST_TRIPS = 12


def finish(node: Node, rule: RelayCurve | None, searched: bool, settings: Settings, pairs: list[Pair]) -> Device:
    """`rule` is what the rules chose, before any search."""
    work, proposed = node.work, node.settings["proposed"]
    values: dict[str, Value] = {"pickup_a": proposed.clearing.pickup_a, "action": "keep"}
    if node.unit and proposed.relay:
        values |= _relay_values(node, node.unit, proposed.relay, rule, settings)
    for key, symbol, fault_a in (
        ("time_s", "max", node.record.fault_max_a),
        ("time_at_min_s", "min", node.record.fault_min_a),
    ):
        trips = fault_a and proposed.clearing.time_s(fault_a) < NEVER_S
        values[key] = record_time(work, node.name, proposed.clearing, f"I_{symbol}", fault_a, symbol) if trips else None
    found: dict[str, list[Finding]] = {}
    for which, protection in node.settings.items():
        found[which] = list(check_device(node, which, protection))
        gaps = []
        for link in node.links:
            if (down := link.down.settings.get(which)) and protection.waiting:
                gaps.append(gap := tightest(link, down.clearing, protection.waiting))
                record_gap(link, which, down.clearing, protection.waiting, gap)
                found[which] += check_pair(link, which, down, protection, gap, settings)
                pairs.append(_pair(link, which, gap))
        values[f"{which}_margin_s"] = min(gaps, key=lambda gap: gap.spare_s).margin_s if gaps else None
    _report(node, found)
    _note_gaps_in_data(node)
    if node.unit:
        _explain_failure(node, node.unit, found["proposed"], searched, settings)
        if any(finding.code == "insensitive" for finding in found["proposed"]):
            values |= _suggest_recloser(node, node.unit, settings)
    model = node.unit.model.name if node.unit else node.record.link or node.record.clear_curve
    return Device(node.substation, node.name, model, node.element, values, work.findings, work.steps)


def _pair(link: Link, which: str, gap: Gap) -> Pair:
    down, up = link.down, link.up
    required_s = None if gap.margin_s is None else tidy(link.margin_s + link.factor * gap.down_s)
    current_a = float(f"{gap.current_a:.7g}")
    return Pair(
        down.substation,
        down.name,
        up.substation,
        up.name,
        down.element,
        which,
        gap.margin_s,
        required_s,
        current_a,
        gap.ok,
    )


def _relay_values(
    node: Node, unit: Unit, curve: RelayCurve, rule: RelayCurve | None, settings: Settings
) -> dict[str, Value]:
    work, existing = node.work, node.settings.get("existing")
    if rule and node.choice != rule:
        _record_search(node, unit, curve, rule)
    demand = node.demand if node.demand and node.demand.dial > 0 else None
    if demand:
        record_dial(node, demand, curve, settings.disc_travel_percent)
    if rule:
        label = Text(
            "Dial: the next step up, within the relay's range",
            "Dial: el paso inmediato superior, dentro del rango del relé",
        )
        work.given(label if demand else Text("Dial: the lowest", "Dial: el mínimo"), "D", curve.dial)
    return {
        "curve": curve.shape.name,
        "existing_curve": existing.clearing.shape.name if existing else None,
        "tap": curve.tap,
        "dial": curve.dial,
        "required_dial": demand.dial if demand else None,
        "instantaneous_a": curve.instantaneous_a,
        "reach_percent": _reach_percent(node, curve),
        "suggested_ct_a": check_ct(node, unit.record),
        "action": "keep" if existing and existing.relay and _same(existing.relay, curve) else "change",
    }


def _same(first: RelayCurve, second: RelayCurve) -> bool:
    same_numbers = math.isclose(first.pickup_a, second.pickup_a) and math.isclose(first.dial, second.dial)
    return same_numbers and (first.shape.name, first.instantaneous_a) == (second.shape.name, second.instantaneous_a)


def _record_search(node: Node, unit: Unit, curve: RelayCurve, rule: RelayCurve) -> None:
    def described(each: RelayCurve) -> Text:
        fast = (
            Text(", instantaneous {amperes} A", ", instantáneo {amperes} A", amperes=each.instantaneous_a)
            if each.instantaneous_a
            else ""
        )
        return Text(
            "{pickup} A, {curve}{fast}",
            "{pickup} A, {curve}{fast}",
            pickup=each.pickup_a,
            curve=each.shape.name,
            fast=fast,
        )

    message = Text(
        "The search for the fastest selective set chose {new} in place of {old}.",
        "La búsqueda del conjunto selectivo más rápido eligió {new} en lugar de {old}.",
    )
    node.work.note("searched", message(new=described(curve), old=described(rule)))
    if curve.pickup_a != rule.pickup_a:
        record_pickup(unit, curve, Text("Tap: chosen by the search", "Toma: elegida por la búsqueda"), "", node.work)
    if curve.instantaneous_a and curve.instantaneous_a != rule.instantaneous_a:
        node.work.given(
            Text("Instantaneous: chosen by the search", "Instantáneo: elegido por la búsqueda"),
            "I_i",
            curve.instantaneous_a,
            "A",
        )


def _reach_percent(node: Node, curve: RelayCurve) -> float | None:
    """How much of the way to the next device the instantaneous element covers, with impedances added as magnitudes."""
    start_a, end_a, setting_a = node.record.fault_max_a, next_fault_a(node), curve.instantaneous_a
    if not (start_a and end_a and setting_a and end_a < start_a and setting_a <= start_a):
        return None
    work = node.work
    work.given(Text("Instantaneous", "Instantáneo"), "I_i", setting_a, "A")
    work.given(NEXT_FAULT, "I_next", end_a, "A")
    reach = 100 * (start_a / setting_a - 1) / (start_a / end_a - 1)
    formula = "100 * (I_max / I_i - 1) / (I_max / I_next - 1)" if start_a > 1.01 * end_a else None
    return work.step(Text("Reach of the instantaneous", "Alcance del instantáneo"), "X_i", formula, reach, "%")


def _report(node: Node, found: dict[str, list[Finding]]) -> None:
    for which, findings in found.items():
        for finding in findings:
            both = all(finding in each for each in found.values()) and len(found) > 1
            label = _BOTH if both else SETTINGS[which]
            message = Text("{label}: {message}", "{label}: {message}", label=label, message=finding.message)
            node.work.find(finding.code, finding.severity, message)


def _note_gaps_in_data(node: Node) -> None:
    work, record = node.work, node.record
    own = node.settings["proposed"]
    curves = [
        own.clearing,
        own.waiting if node.links or node.duty else None,
        *(link.down.settings["proposed"].clearing for link in node.links),
    ]
    if links := sorted({curve.shape.name for curve in curves if isinstance(curve, FuseCurve) and curve.generic}):
        message = Text(
            "The times of {links} come from a generic band; makers differ by a factor of two. Put your maker's points "
            "on the Curves sheet.",
            "Los tiempos de {links} vienen de una banda genérica; entre fabricantes varían al doble. Ponga los puntos "
            "del suyo en la hoja Curvas.",
        )
        work.note("generic-fuse", message(links=links))
    if record.fault_min_a is None:
        work.assume(
            Text(
                "With no minimum fault, sensitivity is not checked, and grading starts at 1.5 times the larger pickup.",
                "Sin falla mínima no se revisa la sensibilidad, y la coordinación parte de 1,5 veces el "
                "mayor arranque.",
            )
        )
    if own.fastest is None and node.duty and node.duty.rides:
        work.warn(
            "curve-missing",
            Text(
                "Inrush is not checked: name the melting curve.",
                "No se revisa la energización: indique la curva de fusión.",
            ),
        )
    for link in node.links:
        if "existing" in node.settings and node.unit and "existing" not in link.down.settings:
            message = Text(
                "The margin in service over {name} is not checked: its settings are not typed.",
                "No se revisa el margen en servicio sobre {name}: faltan sus ajustes.",
            )
            work.note("existing-missing", message(name=link.down.name))
        if (
            record.fault_max_a
            and link.down.record.fault_max_a * link.cases[0].ratio > 1.1 * record.fault_max_a
            and link.down.element == node.element
        ):
            message = Text(
                "The maximum fault at {name} is above this device's own. It is graded as if it carried all of "
                "it; check both.",
                "La falla máxima en {name} supera la de este equipo. Se coordina como si la condujera toda; "
                "revise ambas.",
            )
            work.note("fault-order", message(name=link.down.name))
        if node.unit and node.unit.reset_s and isinstance(link.down.record, Recloser):
            if link.down.unit and not any(link.down.unit.shots):
                message = Text(
                    "Disc travel is not checked: type the trips and dead times of {name}.",
                    "No se revisa el avance del disco: escriba los disparos y tiempos muertos de {name}.",
                )
                work.warn("sequence-missing", message(name=link.down.name))
            elif not record.reset_s:
                message = Text(
                    "The disc resets in {time} s at dial 1, as its standard curve does.",
                    "El disco se repone en {time} s con dial 1, como su curva normalizada.",
                )
                work.assume(message(time=float(node.unit.reset_s)))


def _explain_failure(node: Node, unit: Unit, findings: list[Finding], searched: bool, settings: Settings) -> None:
    """Name the pair and the limit that leave the proposal unselective."""
    curve = node.settings["proposed"].relay
    if node.choice is None or curve is None or not any(each.code in ("margin", "disc-travel") for each in findings):
        return
    ceiling_a, reason = pickup_ceiling(unit, curve.pickup_a, settings)
    for link in node.links:
        demand = demand_of(link, link.down.settings["proposed"], curve, settings)
        if is_met(demand, curve.dial):
            continue
        if demand.obstacle == "instantaneous":
            limit = Text(
                "its instantaneous or definite stage is too low or too fast",
                "su instantáneo o etapa definida es demasiado bajo o rápido",
            )
        elif demand.obstacle == "pickup":
            limit = Text(
                "it picks up first, and its pickup is held to {ceiling} A by {reason}",
                "arranca primero, y su arranque se limita a {ceiling} A por {reason}",
            )
        else:
            limit = Text(
                "it needs dial {dial} but ends at {most}, and its pickup is held to {ceiling} A by {reason}",
                "necesita el dial {dial} pero llega a {most}, y su arranque se limita a {ceiling} A por {reason}",
            )
        advice = Text(
            " Other taps and curves were not searched, as over {count} relays are involved: ask for the search on the "
            "Study sheet.",
            " No se buscaron otras tomas y curvas, por ser más de {count} relés: pida la búsqueda en la hoja Estudio.",
            count=UNASKED_RELAYS,
        )
        message = Text(
            "No selective setting over {name}: {limit}.{advice}",
            "No hay ajuste selectivo sobre {name}: {limit}.{advice}",
        )
        limit = limit(dial=demand.dial, most=float(unit.dials.most), ceiling=ceiling_a, reason=reason)
        node.work.fail(
            "no-selective-setting", message(name=link.down.name, limit=limit, advice="" if searched else advice)
        )


def _suggest_recloser(node: Node, unit: Unit, settings: Settings) -> dict[str, Value]:
    record = unit.record
    if isinstance(record, Recloser) or not record.fault_min_a:
        return {}
    if not (record.recloser_kva and record.kv):
        message = Text(
            "A recloser near half the feeder's installed kVA, picking up at {pickup} A or less, would see that fault. "
            "Type the voltage and the kVA beyond its site to size it.",
            "Un reconectador cerca de la mitad de los kVA instalados, con arranque de {pickup} A o menos, "
            "vería esa falla. "
            "Escriba la tensión y los kVA tras su sitio para dimensionarlo.",
        )
        node.work.note("recloser-needed", message(pickup=record.fault_min_a / settings.sensitivity_factor))
        return {}
    pickups = recloser_pickups(record, settings, node.work)
    message = Text(
        "Fit a recloser with {kva} kVA beyond it: demand {demand} A, phase pickup {phase} A, ground pickup "
        "{ground} A.{caveat}",
        "Instale un reconectador con {kva} kVA detrás: demanda {demand} A, arranque de fase {phase} A y de tierra "
        "{ground} A.{caveat}",
    )
    tight = Text(
        " That is too near its demand: site it further out.", " Queda demasiado cerca de su demanda: sitúelo más lejos."
    )
    node.work.note(
        "recloser-needed",
        message(kva=record.recloser_kva, caveat=tight if pickups["phase"] < 1.1 * pickups["demand"] else "", **pickups),
    )
    return {"recloser_phase_a": pickups["phase"], "recloser_ground_a": pickups["ground"]}


def trial_trips(node: Node) -> Iterator[Trip]:
    """Who trips when for the node's trial fault, as a three-phase or ground fault; also recorded as a finding."""
    for which in node.settings:
        found: list[tuple[float, str, float]] = []
        current_a, each = node.record.test_fault_a, node
        while which in each.settings and len(found) < _MOST_TRIPS:
            protection = each.settings[which]
            curve = protection.fastest if each.unit and protection.fastest else protection.clearing
            found.append((curve.time_s(current_a), each.name, current_a))
            if each.parent is None:
                break
            current_a *= next(link for link in each.parent.links if link.down is each).cases[0].ratio
            each = each.parent
        found.sort(key=lambda trip: trip[0])
        order = [
            Text("{name} {trips}", "{name} {trips}", name=name, trips=trips_in(time_s)) for time_s, name, _ in found
        ]
        message = Text("{which}, for a fault of {fault} A: {order}.", "{which}, con una falla de {fault} A: {order}.")
        node.work.note("sequence", message(which=SETTINGS[which], fault=node.record.test_fault_a, order=order))
        for time_s, name, seen_a in found:
            yield Trip(
                node.substation, node.name, node.element, which, name, seen_a, time_s if time_s < math.inf else None
            )
