"""Record pickups, operating times, margins and the dial as steps that can be worked by hand."""

import math

from xlcoord.core.results import Typed
from xlcoord.core.text import Text, format_number, literal
from xlcoord.core.working import Working
from xlcoord.overcurrent.characteristic import Curve, FuseCurve, Protection, RelayCurve, time_formula
from xlcoord.overcurrent.disc import positions
from xlcoord.overcurrent.node import Case, Demand, Gap, Link, Node
from xlcoord.overcurrent.relays import Unit

SETTINGS = {"existing": Text("overcurrent.in_service"), "proposed": Text("overcurrent.proposed")}
FAULT_KINDS = {
    "": literal(""),
    "phase-phase": Text("overcurrent.phase_phase_fault"),
    "ground": Text("overcurrent.ground_fault"),
}
_TOO_STEEP = 1.02  # so near pickup, six digits of current do not fix the time
_SHIFTS = {"": "", "phase-phase": " * 2 / sqrt(3)", "ground": " / sqrt(3)"}
_MARGIN, _MARGINS = Text("overcurrent.margin"), Text("overcurrent.margins")


def record_pickup(unit: Unit, curve: RelayCurve, label: Text, suffix: str, work: Working) -> None:
    pickup = Text("overcurrent.pickup_in_service") if suffix else Text("overcurrent.pickup")
    if curve.tap is None:
        work.given(pickup, f"I_p{suffix}", curve.pickup_a, "A")
    else:
        tap = f"T_{suffix}" if suffix else "T"
        work.given(label, tap, curve.tap, unit.tap_unit, "existing_tap" if suffix else "")
        formula = f"{tap} * I_CT / 100" if unit.model.percent else f"{tap} * N"
        work.step(pickup, f"I_p{suffix}", formula, curve.pickup_a, "A")


def _side(suffix: str) -> str:
    """The letter that marks a device's figures where two devices are in one passage."""
    return suffix if suffix in ("d", "u") else ""


def _multiple(work: Working, node: Node, curve: RelayCurve, current: str, current_a: float, suffix: str) -> None:
    pickup, is_flat = f"I_p{_side(suffix)}", current_a > curve.flat_multiple * curve.pickup_a
    own: dict[str, float | Typed] = {pickup: Typed(curve.pickup_a, "", node.row, ("I_p0", "I_p"))}
    own |= {"M_flat": curve.flat_multiple} if is_flat else {}
    if curve.in_amperes:
        label, formula = Text("overcurrent.current_through", name=node.name), f"min({current}, M_flat * {pickup})"
        work.step(label, f"M_{suffix}", formula if is_flat else current, curve.abscissa(current_a), "A", **own)
    else:
        label, formula = Text("overcurrent.multiple_of_pickup", name=node.name), f"{current} / {pickup}"
        formula = f"min({formula}, M_flat)" if is_flat else formula
        work.step(label, f"M_{suffix}", formula, curve.abscissa(current_a), "", **own)


def record_time(
    work: Working, node: Node, curve: Curve, current: str, current_a: float, suffix: str, timed: bool = False
) -> float:
    """Record `t_suffix` for the current already recorded as `current`; `timed` leaves the stages out."""
    name, symbol = node.name, f"t_{suffix}"
    label = Text("overcurrent.time_of", name=name, curve=curve.shape.name)
    if isinstance(curve, FuseCurve):
        formula, own = time_formula(curve, current_a, current, "", "", _side(suffix))
        return work.step(label, symbol, formula, curve.time_s(current_a), "s", **own)
    time_s = curve.timed_s(current_a)
    if not timed and curve.time_s(current_a) < time_s:
        return work.given(Text("overcurrent.time_by_stage", name=name), symbol, curve.time_s(current_a), "s")
    if current_a < _TOO_STEEP * curve.pickup_a:
        return work.found(Text("overcurrent.time_just_above_pickup", name=name), symbol, time_s, "s")
    _multiple(work, node, curve, current, current_a, suffix)
    dial = f"D_{_side(suffix)}".rstrip("_")
    formula, own = time_formula(curve, current_a, current, f"M_{suffix}", dial, _side(suffix))
    return work.step(
        label, symbol, formula, time_s, "s", **own, **{dial: Typed(curve.dial, "existing_dial", node.row, ("D",))}
    )


def record_currents(link: Link, case: Case, current_a: float, label: Text) -> str:
    """Returns the symbol of the upstream device's current."""
    work, down, up = link.up.work, link.down, link.up
    work.found(label, "I_d", current_a, "A")
    if case.ratio == 1:
        return "I_d"
    own, formula = {}, "I_d"
    if down.kv and up.kv and down.kv != up.kv:
        own, formula = {"U_d": Typed(down.kv, "kv", down.row), "U_u": Typed(up.kv, "kv")}, "I_d * U_d / U_u"
    if link.share != 1:
        own["k_sh"], formula = Typed(link.share, "upstream_share", down.row), f"k_sh * {formula}"
    label = Text("overcurrent.current_through", name=up.name)
    work.step(label, "I_u", formula + _SHIFTS[case.kind], current_a * case.ratio, "A", **own)
    return "I_u"


def record_gap(link: Link, which: str, up: Curve, gap: Gap) -> None:
    if gap.margin_s is None:
        return
    work, name = link.up.work, link.down.name
    with work.part(_MARGINS, SETTINGS[which], name):
        label = Text(
            "overcurrent.current_of_least_margin", which=SETTINGS[which], name=name, kind=FAULT_KINDS[gap.case.kind]
        )
        upstream = record_currents(link, gap.case, gap.current_a, label)
        record_time(work, link.down, gap.down, "I_d", gap.current_a, "d")
        record_time(work, link.up, up, upstream, gap.current_a * gap.case.ratio, "u")
        work.step(_MARGIN, "t_m", "t_u - t_d", gap.margin_s, "s")
        if link.interval.factor:
            _record_needed(link, gap.down_s)


def _record_needed(link: Link, down_s: float) -> None:
    margin_s, factor, *_ = link.interval
    own: dict[str, float | Typed] = {"t_g": Typed(margin_s, "margin_s")} if margin_s else {}
    own |= {"k_g": 1 + factor} if factor else {}
    formula = "k_g * " * bool(factor) + "t_d" + " + t_g" * bool(margin_s)
    link.up.work.step(Text("overcurrent.time_needed_here"), "t_n", formula, link.needed_s(down_s), "s", **own)


def record_dial(node: Node, demand: Demand, curve: RelayCurve, travel_limit: float) -> None:
    link, work, current_a, shape = demand.link, node.work, demand.current_a, curve.shape
    required = Text("overcurrent.dial_required")
    less_k = f" - {format_number(shape.k, digits=7)}" if shape.k else ""
    if demand.basis == "disc":
        record_travel(link, "proposed", link.down.settings["proposed"], curve, demand.case, current_a)
        if shape.fixed_s:  # the travel is then not in proportion to the dial
            work.found(required, "D_r", demand.dial)
            return
        most = Typed(travel_limit, "disc_travel_percent")
        work.step(required, "D_r", f"D_X * X / X_max{less_k}", demand.dial, D_X=curve.dial + shape.k, X_max=most)
        return
    label = Text("overcurrent.current_asks_highest_dial", name=link.down.name, kind=FAULT_KINDS[demand.case.kind])
    upstream = record_currents(link, demand.case, current_a, label)
    is_timed = demand.basis == "single-point"
    _record_needed(link, record_time(work, link.down, demand.down, "I_d", current_a, "d", is_timed))
    seen_a = current_a * demand.case.ratio
    if seen_a < _TOO_STEEP * curve.pickup_a:
        work.found(required, "D_r", demand.dial)
        return
    _multiple(work, node, curve, upstream, seen_a, "u")
    per_dial = Text("overcurrent.time_per_unit_dial", curve=shape.name)
    formula, own = shape.written("M_u", curve.abscissa(seen_a), "u")
    work.step(per_dial, "t_1", formula, curve.per_dial_s(seen_a), "s", **own)
    needed = f"(t_n - {shape.fixed_s})" if shape.fixed_s else "t_n"
    work.step(required, "D_r", f"{needed} / t_1{less_k}", demand.dial)


def record_shots(work: Working, node: Node, protection: Protection, current: str, current_a: float) -> None:
    """A recloser's times as `t_f` and `t_s`, for the curves that its sequence uses."""
    assert node.unit
    shots = node.unit.shots if any(node.unit.shots) else (0, 1)
    for curve, suffix, count in zip((protection.fastest, protection.clearing), "fs", shots, strict=True):
        if curve and count:
            record_time(work, node, curve, current, current_a, suffix)


def record_travel(link: Link, which: str, down: Protection, up: RelayCurve, case: Case, current_a: float) -> None:
    """The furthest travel, as `X`."""
    assert link.up.unit and link.up.unit.reset_s and link.down.unit
    work, recloser = link.up.work, link.down.unit
    label = Text("overcurrent.current_most_disc_travel", which=SETTINGS[which], name=link.down.name)
    upstream = record_currents(link, case, current_a, label)
    record_time(work, link.up, up, upstream, current_a * case.ratio, "u", timed=True)
    record_shots(work, link.down, down, "I_d", current_a)
    reset_s, reached = link.up.unit.reset_s * (up.dial + up.shape.k), positions(link, down, up, case, current_a)
    for index, (position, dead_s) in enumerate(zip(reached, (0.0, *recloser.dead_times_s), strict=True), 1):
        own = {"t_dead": dead_s, "t_reset": reset_s} if index > 1 and reset_s < math.inf else {}
        before = f"max(0, X_{index - 1}{' - 100 * t_dead / t_reset' * bool(own)}) + " * (index > 1)
        formula = f"{before}100 * t_{'f' if index <= recloser.shots[0] else 's'} / t_u"
        work.step(Text("overcurrent.travel_after_trip", index=index), f"X_{index}", formula, 100 * position, "%", **own)
    symbols = ", ".join(f"X_{index + 1}" for index in range(len(reached)))
    work.step(Text("overcurrent.furthest_travel"), "X", f"max({symbols})", 100 * max(reached), "%")
