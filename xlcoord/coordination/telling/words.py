"""A fault, and what a device makes of it, in figures and in words."""

import cmath
import math

from xlcoord.coordination.sweep.feed import KIND_NAMES, Readings
from xlcoord.coordination.sweep.guards import Guard
from xlcoord.coordination.sweep.watch import Watch
from xlcoord.coordination.sweep.worst import Act, Fault
from xlcoord.coordination.telling.phrases import KIND_WORDS, earlier_words, stage_words
from xlcoord.core.results import Seen
from xlcoord.core.text import Text, first_few, literal
from xlcoord.overcurrent.characteristic import RelayCurve

_CASES = {"max": Text("sweep.maximum"), "min": Text("sweep.minimum")}
_MOST_OPEN = 5


def percent_of(fault: Fault) -> float | None:
    return round(100 * fault.share, 1) if fault.watch.place.is_line else None


def scenario_of(fault: Fault) -> Text:
    outage = fault.variant.outage
    return Text("network.name_out", name=outage.name) if outage else fault.watch.place.scenario.label


def end_name(guard: Guard, watch: Watch) -> Text:
    return Text("sweep.end", branch=guard.branch.name, bus=watch.place.scenario.network.nodes[guard.bus].name)


def fault_words(fault: Fault) -> Text:
    place = fault.watch.place
    bus = place.scenario.network.nodes[place.bus].name
    if place.is_line:
        where = Text("sweep.on_line", percent=percent_of(fault), name=place.name, bus=bus)
    else:
        where = Text("sweep.at_terminal", name=place.name, bus=bus) if place.branch else Text("sweep.at_bus", bus=bus)
    opened = [end_name(each, fault.watch) for each in fault.opened]
    ends = [*opened[:_MOST_OPEN], *first_few([""] * len(opened), _MOST_OPEN)[_MOST_OPEN:]]
    if fault.start_s:
        state = Text("sweep.once_open", ends=ends, time=round(fault.start_s, 3))
    else:
        state = Text("sweep.with_open", ends=ends) if ends else Text("sweep.all_closed")
    through = Text("sweep.through", ohm=float(f"{fault.ohm:.3g}")) if fault.ohm else ""
    conditions = [scenario_of(fault), _CASES[fault.variant.case], state]
    return Text(
        "sweep.fault", kind=KIND_WORDS[KIND_NAMES[fault.kind]], through=through, where=where, conditions=conditions
    )


def seen_by(act: Act, watch: Watch, readings: Readings) -> Seen:
    guard, column = act.guard, watch.feed.ends.index(act.guard.site)
    current_a = float((readings.ground_a if guard.sense == "ground" else readings.phase_a)[0, column])
    parts: tuple[float | None, float | None] = None, None
    if (
        guard.sense == "distance"
        and current_a > 0
        and (stage := act.stage or next(iter(guard.outermost()[::-1]), None))
    ):
        ohm = complex(readings.loop_ohm(slice(column, column + 1), stage.sight.k0)[0, 0])
        parts = ohm.real, ohm.imag
    time_s = round(act.time_s, 8) if act.time_s < math.inf else None
    return Seen(current_a, *parts, act.stage and act.stage.name, time_s, guard.sense, (), _setting_words(act))


def _setting_words(act: Act) -> Text | None:
    if (stage := act.stage) is None or act.guard.sense == "differential":
        return None
    if zone := stage.sight.zone:
        shape = Text("distance.mho") if zone.is_mho else Text("distance.quadrilateral")
        width = [literal("R {ohm} Ω", ohm=zone.resistive_ohm)] if zone.resistive_ohm else []
        degrees = round(math.degrees(cmath.phase(zone.reach)))
        parts = [shape, literal("{ohm} Ω ∠{degrees}°", ohm=abs(zone.reach), degrees=degrees), *width]
    elif isinstance(curve := stage.curve, RelayCurve):
        pickup, dial = literal("{amperes} A", amperes=curve.pickup_a), Text("overcurrent.named_dial", dial=curve.dial)
        parts = [literal("{name}", name=curve.shape.name), pickup, dial]
    elif curve:
        parts = [literal("{name}", name=curve.shape.name)]
    else:
        parts = [Text("overcurrent.named_stage", amperes=stage.sight.pickup_a, time=stage.time_s)]
    return literal("{parts}", parts=parts)


def measure_words(seen: Seen) -> Text:
    if seen.r_ohm is None or seen.x_ohm is None:
        carries = Text("sweep.carries_residual") if seen.element == "ground" else Text("sweep.carries")
        return carries(current=float(round(seen.current_a)))
    ohm, radians = cmath.polar(complex(seen.r_ohm, seen.x_ohm))
    return Text("sweep.sees", ohm=round(float(f"{ohm:.3g}"), 5), degrees=round(math.degrees(radians)))


def act_words(name: str, seen: Seen) -> Text:
    if seen.stage is None or seen.time_s is None:
        return Text("sweep.does_not_operate", name=name, measure=measure_words(seen))
    return Text(
        "sweep.operates",
        name=name,
        measure=measure_words(seen),
        stage=stage_words(seen.stage),
        time=round(seen.time_s, 3),
        earlier=literal(" ({spells})", spells=earlier_words(seen)) if seen.earlier else "",
    )
