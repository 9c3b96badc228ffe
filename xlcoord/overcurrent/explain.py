"""Record operating times, margins and the dial as steps that can be worked by hand."""

import math

from xlcoord.core.text import Text, format_number, literal
from xlcoord.core.working import Working
from xlcoord.overcurrent.characteristic import Curve, FuseCurve, Protection, RelayCurve, time_formula
from xlcoord.overcurrent.grading import Gap, shot_times_s, travel_function
from xlcoord.overcurrent.node import Case, Demand, Link, Node

SETTINGS = {"existing": Text("overcurrent.in_service"), "proposed": Text("overcurrent.proposed")}
FAULT_KINDS = {
    "": literal(""),
    "phase-phase": Text("overcurrent.phase_phase_fault"),
    "ground": Text("overcurrent.ground_fault"),
}
_TOO_STEEP = 1.02  # so near pickup, six digits of current do not fix the time
_TIME = Text("overcurrent.time_of")
_STAGE = Text("overcurrent.time_instantaneous_definite_stage")
_MULTIPLE = Text("overcurrent.multiple_pickup")
_SEEN = Text("overcurrent.current_through")


def _figure(value: float) -> str:
    return format_number(value, digits=7)


def _multiple(work: Working, name: str, curve: RelayCurve, current: str, current_a: float, symbol: str) -> None:
    flat = current_a > curve.flat_multiple * curve.pickup_a
    if curve.in_amperes:
        formula = f"min({current}, {_figure(curve.flat_multiple * curve.pickup_a)})" if flat else current
        work.step(_SEEN(name=name), symbol, formula, curve.abscissa(current_a), "A")
    else:
        formula = f"{current} / {_figure(curve.pickup_a)}"
        formula = f"min({formula}, {_figure(curve.flat_multiple)})" if flat else formula
        work.step(_MULTIPLE(name=name), symbol, formula, curve.abscissa(current_a))


def record_time(
    work: Working, name: str, curve: Curve, current: str, current_a: float, suffix: str, timed: bool = False
) -> float:
    """Record `t_suffix` for the current already recorded as `current`; `timed` leaves the stages out."""
    time_s = curve.timed_s(current_a) if timed and isinstance(curve, RelayCurve) else curve.time_s(current_a)
    label, symbol = _TIME(name=name, curve=curve.shape.name), f"t_{suffix}"
    if isinstance(curve, FuseCurve):
        return work.step(label, symbol, time_formula(curve, current_a, current, "", ""), time_s, "s")
    if time_s < curve.timed_s(current_a):
        return work.given(_STAGE(name=name), symbol, time_s, "s")
    if current_a < _TOO_STEEP * curve.pickup_a:
        return work.given(Text("overcurrent.time_just_above_pickup", name=name), symbol, time_s, "s")
    _multiple(work, name, curve, current, current_a, f"M_{suffix}")
    return work.step(
        label, symbol, time_formula(curve, current_a, current, f"M_{suffix}", _figure(curve.dial)), time_s, "s"
    )


def _record_currents(link: Link, case: Case, current_a: float, label: Text) -> str:
    """Returns the symbol of the upstream device's current."""
    work = link.up.work
    work.given(label, "I_d", current_a, "A")
    if case.ratio == 1:
        return "I_d"
    shift = {"": "", "phase-phase": " * 2 / sqrt(3)", "ground": " / sqrt(3)"}[case.kind]
    formula = f"I_d * {_figure(link.down.kv or 1)} / {_figure(link.up.kv or 1)}{shift}"
    work.step(_SEEN(name=link.up.name), "I_u", formula, current_a * case.ratio, "A")
    return "I_u"


def _needed(link: Link) -> str:
    factor = f"{_figure(1 + link.factor)} * " if link.factor else ""
    return f"{factor}t_d + {_figure(link.margin_s)}"


def record_gap(link: Link, which: str, down: Curve, up: Curve, gap: Gap) -> None:
    if gap.margin_s is None:
        return
    work = link.up.work
    label = Text(
        "overcurrent.current_least_margin_over",
        which=SETTINGS[which],
        name=link.down.name,
        kind=FAULT_KINDS[gap.case.kind],
    )
    upstream = _record_currents(link, gap.case, gap.current_a, label)
    record_time(work, link.down.name, down, "I_d", gap.current_a, "d")
    record_time(work, link.up.name, up, upstream, gap.current_a * gap.case.ratio, "u")
    work.step(Text("overcurrent.margin"), "t_m", "t_u - t_d", gap.margin_s, "s")


def record_dial(node: Node, demand: Demand, curve: RelayCurve, travel_limit: float) -> None:
    link, work, current_a = demand.link, node.work, demand.current_a
    down = link.down.settings["proposed"]
    required = Text("overcurrent.dial_required")
    if demand.basis == "disc":
        travel = record_travel(link, "proposed", down, curve, demand.case, current_a)
        k = curve.shape.k
        formula = f"{_figure(curve.dial + k)} * {travel} / {_figure(travel_limit)}" + (f" - {_figure(k)}" if k else "")
        work.step(required, "D_r", formula, demand.dial)
        return
    label = Text("overcurrent.current_asks_highest_dial", name=link.down.name, kind=FAULT_KINDS[demand.case.kind])
    upstream = _record_currents(link, demand.case, current_a, label)
    down_s = record_time(
        work, link.down.name, down.clearing, "I_d", current_a, "d", timed=demand.basis == "single-point"
    )
    work.step(Text("overcurrent.time_needed_here"), "t_n", _needed(link), link.needed_s(down_s), "s")
    seen_a, shape = current_a * demand.case.ratio, curve.shape
    if seen_a < _TOO_STEEP * curve.pickup_a:
        work.given(required, "D_r", demand.dial)
        return
    _multiple(work, node.name, curve, upstream, seen_a, "M_u")
    per_dial = Text("overcurrent.time_per_unit_dial", curve=shape.name)
    work.step(per_dial, "t_1", shape.written("M_u", curve.abscissa(seen_a)), curve.per_dial_s(seen_a), "s")
    needed = f"(t_n - {shape.fixed_s})" if shape.fixed_s else "t_n"
    work.step(required, "D_r", f"{needed} / t_1" + (f" - {_figure(shape.k)}" if shape.k else ""), demand.dial)


def record_travel(link: Link, which: str, down: Protection, up: RelayCurve, case: Case, current_a: float) -> str:
    """Returns the symbol of the furthest travel."""
    assert link.up.unit and link.up.unit.reset_s and link.down.unit
    work = link.up.work
    label = Text("overcurrent.current_most_disc_travel", which=SETTINGS[which], name=link.down.name)
    upstream = _record_currents(link, case, current_a, label)
    trip_s = record_time(work, link.up.name, up, upstream, current_a * case.ratio, "u", timed=True)
    reset_s = link.up.unit.reset_s * (up.dial + up.shape.k)
    fast_shots = link.down.unit.shots[0]
    for curve, suffix, shots in zip((down.fastest, down.clearing), "fs", link.down.unit.shots, strict=True):
        if curve and shots:
            record_time(work, link.down.name, curve, "I_d", current_a, suffix)
    position = 0.0
    dead_times_s = (0.0, *link.down.unit.dead_times_s)
    for index, (shot_s, dead_s) in enumerate(
        zip(shot_times_s(link.down, down, current_a), dead_times_s, strict=True), 1
    ):
        back = f" - 100 * {_figure(dead_s)} / {_figure(reset_s)}" if reset_s < math.inf else ""
        formula = (
            f"max(0, X_{index - 1}{back}) + " if index > 1 else ""
        ) + f"100 * t_{'f' if index <= fast_shots else 's'} / t_u"
        position = max(0.0, position - 100 * dead_s / reset_s) + 100 * shot_s / trip_s
        work.step(Text("overcurrent.travel_after_trip", index=index), f"X_{index}", formula, position, "%")
    symbols = ", ".join(f"X_{index + 1}" for index in range(len(dead_times_s)))
    work.step(
        Text("overcurrent.furthest_travel"),
        "X",
        f"max({symbols})",
        100 * travel_function(link, down, up, case)(current_a),
        "%",
    )
    return "X"
