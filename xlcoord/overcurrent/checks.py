"""Every check of one device, on the settings in service and on those proposed."""

import math
from collections.abc import Iterator

from xlcoord import catalog
from xlcoord.core.results import Finding
from xlcoord.core.rounding import lowest_at_or_above
from xlcoord.core.settings import Settings
from xlcoord.core.text import Text
from xlcoord.curves.time_current import Formula, Points
from xlcoord.overcurrent.characteristic import NEVER_S, Curve, FuseCurve, Protection
from xlcoord.overcurrent.equipment import comparisons, is_breached
from xlcoord.overcurrent.explain import FAULT_KINDS, SETTINGS, record_time, record_travel
from xlcoord.overcurrent.grading import FUSE_SHARE, Gap, Link, is_inverted, most_travel, overreaching_stage
from xlcoord.overcurrent.records import Relay
from xlcoord.overcurrent.scan import least
from xlcoord.overcurrent.tree import Node

_CURVE_END = 20.0


def trips_in(time_s: float) -> Text:
    if time_s >= NEVER_S:
        return Text("does not trip", "no dispara")
    return Text("takes {time} s", "tarda {time} s", time=float(f"{time_s:.3g}"))


def check_device(node: Node, which: str, protection: Protection) -> Iterator[Finding]:
    record, curve = node.record, protection.clearing
    stages = protection.relay.stages if protection.relay else []
    lowest_a = min([curve.pickup_a, *(stage[0] for stage in stages)])
    if record.fault_min_a or record.fault_max_a:
        fault_a = record.fault_min_a or record.fault_max_a
        if fault_a <= lowest_a:
            message = Text(
                "it does not see a fault of {fault} A: it operates above {pickup} A.",
                "no ve una falla de {fault} A: opera por encima de {pickup} A.",
            )
            yield Finding("insensitive", "fail", message(fault=fault_a, pickup=lowest_a))
    load_a = max(record.load_a or 0.0, node.duty.load_a if node.duty else 0.0)
    if (lowest_a := min(lowest_a, (protection.fastest or curve).pickup_a)) <= load_a:
        message = Text(
            "it trips on load: {load} A against a pickup of {pickup} A.",
            "dispara con la carga: {load} A frente a un arranque de {pickup} A.",
        )
        yield Finding("load", "fail", message(load=load_a, pickup=lowest_a))
    yield from _check_curve_end(curve, record.fault_max_a)
    if node.duty:
        yield from _check_duty(node, which, protection)


def _check_curve_end(curve: Curve, fault_a: float | None) -> Iterator[Finding]:
    if not fault_a or fault_a <= curve.pickup_a or (isinstance(curve, FuseCurve) and curve.generic):
        return
    x = fault_a if isinstance(curve, FuseCurve) else curve.abscissa(fault_a)
    if isinstance(curve.shape, Points) and not curve.shape.covers(x):
        message = Text(
            "{fault} A is beyond the points of “{name}”, so the time there is an estimate. Add points.",
            "{fault} A queda fuera de los puntos de «{name}»; el tiempo allí es una estimación. Añada puntos.",
        )
        yield Finding("beyond-curve", "warning", message(fault=fault_a, name=curve.shape.name))
    elif isinstance(curve.shape, Formula) and curve.shape.a and x > _CURVE_END:
        message = Text(
            "the maximum fault is {multiple} times the pickup; curves are defined up to 20. If the relay's time "
            "flattens there, type that multiple.",
            "la falla máxima es {multiple} veces el arranque; las curvas se definen hasta 20. Si el tiempo del relé "
            "se aplana allí, escriba ese múltiplo.",
        )
        yield Finding("beyond-curve", "note", message(multiple=round(x, 1)))


def _check_duty(node: Node, which: str, protection: Protection) -> Iterator[Finding]:
    assert node.duty
    for each in comparisons(node.duty, protection, node.record.fault_max_a):
        curve = protection.fastest if each.code == "inrush" else protection.clearing
        if curve and each.device_s < NEVER_S:
            label = Text(
                "{which}: {what}, current", "{which}: {what}, corriente", which=SETTINGS[which], what=each.label
            )
            node.work.given(label, "I", each.current_a, "A")
            node.work.given(Text("Its limit", "Su límite"), "t_lim", each.limit_s, "s")
            record_time(node.work, node.name, curve, "I", each.current_a, "e")
        if is_breached(each):
            if each.code == "inrush":
                message = Text(
                    "it trips on the {what}: at {current} A, which lasts {limit} s, it {trips}.",
                    "dispara con: {what}. A {current} A, que dura {limit} s, {trips}.",
                )
            else:
                message = Text(
                    "it does not prevent {what}: at {current} A, withstood for {limit} s, it {trips}.",
                    "no evita el {what}: a {current} A, soportados {limit} s, {trips}.",
                )
            yield Finding(
                each.code,
                "fail",
                message(what=each.label, current=each.current_a, limit=each.limit_s, trips=trips_in(each.device_s)),
            )


def check_pair(
    link: Link, which: str, down: Protection, up: Protection, gap: Gap, settings: Settings
) -> Iterator[Finding]:
    name = link.down.name
    if not gap.ok:
        yield Finding("margin", "fail", _short_margin(link, gap))
    if up.relay is None:
        return
    if gap.up_s == math.inf:  # an infinite margin is the least only where it never trips
        message = Text(
            "it does not pick up for any fault beyond {name}, so it does not back it up.",
            "no arranca con ninguna falla más allá de {name}, así que no lo respalda.",
        )
        yield Finding("no-backup", "note", message(name=name))
    if gap.ok and is_inverted(link, down.clearing, up.relay):
        message = Text(
            "it picks up below {name}, so a fault weaker than those graded would trip it first.",
            "arranca por debajo de {name}: una falla más débil que las coordinadas lo dispararía primero.",
        )
        yield Finding("pickup-order", "warning", message(name=name))
    if stage := overreaching_stage(link, down.clearing, up.relay):
        message = Text(
            "its instantaneous setting, {setting} A, sees faults beyond {name}, which reach {fault} A.",
            "su instantáneo, {setting} A, ve fallas más allá de {name}, que llegan a {fault} A.",
        )
        yield Finding("instantaneous-overreach", "fail", message(setting=stage[0], name=name, fault=stage[1]))
    if travel := most_travel(link, down, up.relay):
        share, current_a, case = travel
        record_travel(link, which, down, up.relay, case, current_a)
        if 100 * share > settings.disc_travel_percent + 1e-6:
            message = Text(
                "over the reclosing sequence of {name} at {current} A, its disc travels {travel} %; {most} "
                "% is allowed.",
                "en la secuencia de recierre de {name} con {current} A, su disco avanza {travel} %; se "
                "admite {most} %.",
            )
            yield Finding(
                "disc-travel",
                "fail",
                message(name=name, current=current_a, travel=round(100 * share, 1), most=settings.disc_travel_percent),
            )
    if up.fastest and up.fastest is not up.clearing and link.down.unit is None and down.waiting:
        yield from _check_fuse_saving(link, which, down.waiting, up.fastest)


def _short_margin(link: Link, gap: Gap) -> Text:
    if link.up.unit is None and link.down.unit is None:
        rule = Text(
            "A fuse must clear within 75 % of its backup's melting time.",
            "Un fusible debe despejar en el 75 % del tiempo de fusión de su respaldo.",
        )
    elif gap.margin_s is None:
        rule = Text("It picks up first.", "Arranca primero.")
    else:
        rule = Text(
            "The margin is {margin} s; {needed} s is required.",
            "El margen es {margin} s; se requieren {needed} s.",
            margin=round(gap.margin_s, 3),
            needed=round(link.needed_s(gap.down_s) - gap.down_s, 3),
        )
    return Text(
        "at {current} A{where}{kind}, it {up} and {name} {down}. {rule}",
        "con {current} A{where}{kind}, {up} y {name} {down}. {rule}",
        current=gap.current_a,
        kind=FAULT_KINDS[gap.case.kind],
        where="" if gap.case.ratio == 1 else Text(" through {name}", " por {name}", name=link.down.name),
        up=trips_in(gap.up_s),
        name=link.down.name,
        down=trips_in(gap.down_s),
        rule=rule,
    )


def _check_fuse_saving(link: Link, which: str, melting: Curve, fast: Curve) -> Iterator[Finding]:
    case, low, high = next(link.spans(melting, fast))

    def spare(current_a: float) -> float:
        melt_s = melting.time_s(current_a)
        return melt_s if melt_s == math.inf else melt_s / max(1e-9, fast.time_s(current_a * case.ratio))

    ratio, current_a = least(spare, low, high, melting.corners + [corner / case.ratio for corner in fast.corners])
    work = link.up.work
    if 0 < ratio < math.inf and case.ratio == 1:
        label = Text(
            "{which}: worst current for saving {name}",
            "{which}: peor corriente para salvar {name}",
            which=SETTINGS[which],
            name=link.down.name,
        )
        work.given(label, "I", current_a, "A")
        record_time(work, link.up.name, fast, "I", current_a, "f")
        record_time(work, link.down.name, melting, "I", current_a, "melt")
    if ratio * FUSE_SHARE < 1:
        message = Text(
            "it does not save {name}: at {current} A its fast curve {fast}, over 75 % of the {melt} s in which "
            "the fuse melts.",
            "no salva a {name}: con {current} A su curva rápida {fast}, más del 75 % de los {melt} s en que el "
            "fusible funde.",
        )
        yield Finding(
            "fuse-saving",
            "warning",
            message(
                name=link.down.name,
                current=current_a,
                fast=trips_in(fast.time_s(current_a * case.ratio)),
                melt=melting.time_s(current_a),
            ),
        )


def check_ct(node: Node, record: Relay) -> float | None:
    """Returns the smallest standard CT primary that carries the load and stays accurate at the maximum fault."""
    if not record.fault_max_a:
        return None
    carried_a = record.load_a if record.element == "phase" else None
    needed_a = max(carried_a or record.rating_a or 0.0, record.fault_max_a / record.ct_limit_factor)
    suggested_a = lowest_at_or_above(needed_a, map(float, catalog.load("equipment")["ct"]["primaries_a"]))
    ratio = record.ct_ratio
    advice = Text(
        " A primary of {amperes} A would serve.",
        " Serviría un primario de {amperes} A.",
        amperes=suggested_a or needed_a,
    )
    if ratio and record.fault_max_a > record.ct_limit_factor * ratio.primary:
        message = Text(
            "The maximum fault is {multiple} times the CT's rating, above its accuracy limit of {limit}.{advice}",
            "La falla máxima es {multiple} veces la corriente nominal del TC, sobre su límite de precisión de "
            "{limit}.{advice}",
        )
        node.work.warn(
            "ct-saturation",
            message(multiple=round(record.fault_max_a / ratio.primary, 1), limit=record.ct_limit_factor, advice=advice),
        )
    if ratio and carried_a and carried_a > ratio.primary:
        message = Text(
            "The load, {load} A, is above the CT's rating.{advice}",
            "La carga, {load} A, supera la corriente nominal del TC.{advice}",
        )
        node.work.warn("ct-overloaded", message(load=carried_a, advice=advice))
    return suggested_a
