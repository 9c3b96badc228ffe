"""Every check of one device, on the settings in service and on those proposed."""

import math
from collections.abc import Iterator

from xlcoord import catalog
from xlcoord.core.results import Finding
from xlcoord.core.rounding import lowest_at_or_above
from xlcoord.core.text import Text
from xlcoord.curves.time_current import Formula, Points
from xlcoord.overcurrent.characteristic import NEVER_S, Curve, FuseCurve, Protection
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.equipment import comparisons, is_breached
from xlcoord.overcurrent.explain import FAULT_KINDS, SETTINGS, record_time, record_travel
from xlcoord.overcurrent.grading import FUSE_SHARE, Gap, is_inverted, most_travel, overreaching_stage
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.records import Relay
from xlcoord.overcurrent.scan import least

_CURVE_END = 20.0


def trips_in(time_s: float) -> Text:
    if time_s >= NEVER_S:
        return Text("overcurrent.not_trip")
    return Text("overcurrent.takes_time_s", time=float(f"{time_s:.3g}"))


def check_device(node: Node, which: str, protection: Protection) -> Iterator[Finding]:
    record, curve = node.record, protection.clearing
    stages = protection.relay.stages if protection.relay else []
    lowest_a = min([curve.pickup_a, *(stage[0] for stage in stages)])
    if record.fault_min_a or record.fault_max_a:
        fault_a = record.fault_min_a or record.fault_max_a
        if fault_a <= lowest_a:
            message = Text("overcurrent.not_see_fault_operates")
            yield Finding("insensitive", "fail", message(fault=fault_a, pickup=lowest_a))
    load_a = max(record.load_a or 0.0, node.duty.load_a if node.duty else 0.0)
    if (lowest_a := min(lowest_a, (protection.fastest or curve).pickup_a)) <= load_a:
        message = Text("overcurrent.trips_load_against_pickup")
        yield Finding("load", "fail", message(load=load_a, pickup=lowest_a))
    yield from _check_curve_end(curve, record.fault_max_a)
    if node.duty:
        yield from _check_duty(node, which, protection)


def _check_curve_end(curve: Curve, fault_a: float | None) -> Iterator[Finding]:
    if not fault_a or fault_a <= curve.pickup_a or (isinstance(curve, FuseCurve) and curve.generic):
        return
    x = fault_a if isinstance(curve, FuseCurve) else curve.abscissa(fault_a)
    if isinstance(curve.shape, Points) and not curve.shape.covers(x):
        message = Text("overcurrent.beyond_points_time_estimate")
        yield Finding("beyond-curve", "warning", message(fault=fault_a, name=curve.shape.name))
    elif isinstance(curve.shape, Formula) and curve.shape.a and x > _CURVE_END:
        message = Text("overcurrent.maximum_fault_times_pickup")
        yield Finding("beyond-curve", "note", message(multiple=round(x, 1)))


def _check_duty(node: Node, which: str, protection: Protection) -> Iterator[Finding]:
    assert node.duty
    for each in comparisons(node.duty, protection, node.record.fault_max_a):
        curve = protection.fastest if each.code == "inrush" else protection.clearing
        if curve and each.device_s < NEVER_S:
            label = Text("overcurrent.what_current", which=SETTINGS[which], what=each.label)
            node.work.given(label, "I", each.current_a, "A")
            node.work.given(Text("overcurrent.its_limit"), "t_lim", each.limit_s, "s")
            record_time(node.work, node.name, curve, "I", each.current_a, "e")
        if is_breached(each):
            if each.code == "inrush":
                message = Text("overcurrent.trips_lasts_s")
            else:
                message = Text("overcurrent.not_prevent_withstood_s")
            yield Finding(
                each.code,
                "fail",
                message(what=each.label, current=each.current_a, limit=each.limit_s, trips=trips_in(each.device_s)),
            )


def check_pair(
    link: Link, which: str, down: Protection, up: Protection, gap: Gap, settings: OvercurrentCriteria
) -> Iterator[Finding]:
    name = link.down.name
    if not gap.ok:
        yield Finding("margin", "fail", _short_margin(link, gap))
    if up.relay is None:
        return
    if gap.up_s == math.inf:  # an infinite margin is the least only where it never trips
        message = Text("overcurrent.not_pick_up_fault")
        yield Finding("no-backup", "note", message(name=name))
    if gap.ok and is_inverted(link, down.clearing, up.relay):
        message = Text("overcurrent.picks_up_below_fault")
        yield Finding("pickup-order", "warning", message(name=name))
    if stage := overreaching_stage(link, down.clearing, up.relay):
        message = Text("overcurrent.instantaneous_setting_sees_faults")
        yield Finding("instantaneous-overreach", "fail", message(setting=stage[0], name=name, fault=stage[1]))
    if travel := most_travel(link, down, up.relay):
        share, current_a, case = travel
        record_travel(link, which, down, up.relay, case, current_a)
        if 100 * share > settings.disc_travel_percent + 1e-6:
            message = Text("overcurrent.over_reclosing_sequence_disc")
            yield Finding(
                "disc-travel",
                "fail",
                message(name=name, current=current_a, travel=round(100 * share, 1), most=settings.disc_travel_percent),
            )
    if up.fastest and up.fastest is not up.clearing and link.down.unit is None and down.waiting:
        yield from _check_fuse_saving(link, which, down.waiting, up.fastest)


def _short_margin(link: Link, gap: Gap) -> Text:
    if link.up.unit is None and link.down.unit is None:
        rule = Text("overcurrent.fuse_must_clear_within")
    elif gap.margin_s is None:
        rule = Text("overcurrent.picks_up_first")
    else:
        rule = Text(
            "overcurrent.margin_s_s_required",
            margin=round(gap.margin_s, 3),
            needed=round(link.needed_s(gap.down_s) - gap.down_s, 3),
        )
    return Text(
        "overcurrent.at_a_it_and",
        current=gap.current_a,
        kind=FAULT_KINDS[gap.case.kind],
        where="" if gap.case.ratio == 1 else Text("overcurrent.through_name", name=link.down.name),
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
        label = Text("overcurrent.worst_current_saving", which=SETTINGS[which], name=link.down.name)
        work.given(label, "I", current_a, "A")
        record_time(work, link.up.name, fast, "I", current_a, "f")
        record_time(work, link.down.name, melting, "I", current_a, "melt")
    if ratio * FUSE_SHARE < 1:
        message = Text("overcurrent.not_save_fast_curve")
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
    advice = Text("overcurrent.primary_serve", amperes=suggested_a or needed_a)
    if ratio and record.fault_max_a > record.ct_limit_factor * ratio.primary:
        message = Text("overcurrent.maximum_fault_times_ct")
        node.work.warn(
            "ct-saturation",
            message(multiple=round(record.fault_max_a / ratio.primary, 1), limit=record.ct_limit_factor, advice=advice),
        )
    if ratio and carried_a and carried_a > ratio.primary:
        message = Text("overcurrent.load_above_ct_rating")
        node.work.warn("ct-overloaded", message(load=carried_a, advice=advice))
    return suggested_a
