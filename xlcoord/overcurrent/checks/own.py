"""The checks of a device that need no neighbour."""

from collections.abc import Iterator

from xlcoord.core.checks import Check
from xlcoord.core.text import Text
from xlcoord.curves.links import continuous_rating
from xlcoord.curves.time_current import Points
from xlcoord.overcurrent.characteristic import CURVE_END, NEVER_S, Curve, FuseCurve, Protection, RelayCurve
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.checks.duty import duty_checks
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.records import Fuse
from xlcoord.overcurrent.relays import Unit


def own_checks(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> list[Check]:
    if (checks := node.checked.get(protection.clearing)) is None:
        checks = node.checked[protection.clearing] = [
            *pickup_checks(node, protection, criteria),
            *_clearing_times(node, protection.clearing, criteria),
            *_curve_end(protection.clearing, node.record.fault_max_a),
            *duty_checks(node, protection, criteria),
        ]
        if node.unit and (relay := protection.relay):
            checks += [*_range(node, node.unit, relay), *_rating(node.unit, relay, criteria), *_stage_order(relay)]
            checks += _current_transformer(node, node.unit, relay)
    return checks


def pickup_checks(node: Node, protection: Protection, criteria: OvercurrentCriteria) -> list[Check]:
    """Those that no dial bears on."""
    curve = protection.clearing
    lowest_a = min([curve.pickup_a, *(stage[0] for stage in (protection.relay.stages if protection.relay else ()))])
    carried_a = min(lowest_a, (protection.fastest or curve).pickup_a)
    return [*_sensitivity(node, lowest_a, criteria), *_load(node, carried_a, criteria)]


def _sensitivity(node: Node, pickup_a: float, criteria: OvercurrentCriteria) -> Iterator[Check]:
    record, factor = node.record, criteria.sensitivity_factor
    if node.is_swept and "fault_min_a" not in node.row.values:
        return
    fault_a = record.fault_min_a or record.fault_max_a
    # With no minimum typed, the maximum can still condemn it.
    if not fault_a or (not record.fault_min_a and fault_a >= factor * pickup_a):
        yield rules.INSENSITIVE.not_made("fault_min_a")
        return
    multiple = fault_a / pickup_a
    words = Text("overcurrent.barely_sees_fault") if multiple > 1 else Text("overcurrent.does_not_see_fault")
    message = words(fault=fault_a, pickup=pickup_a, multiple=multiple, least=factor)
    cure = Text("overcurrent.cure_insensitive")
    yield (check := rules.INSENSITIVE.at_least(multiple, factor, "", message, cure=cure))
    if node.unit and node.unit.reset_s and not check.fails:
        least = criteria.disc_sensitivity_factor
        message = Text("overcurrent.disc_may_not_close", fault=fault_a, multiple=multiple, least=least)
        yield rules.DISC_MAY_NOT_CLOSE.at_least(multiple, least, "", message)


def _load(node: Node, pickup_a: float, criteria: OvercurrentCriteria) -> Iterator[Check]:
    record, duty = node.record, node.duty
    rating = continuous_rating(record.link) if isinstance(record, Fuse) else None
    limit_a = min(rating.value, pickup_a) if rating else pickup_a
    cure = Text("overcurrent.cure_load")
    if load_a := max(record.load_a or 0.0, duty.load_a):
        if rating and limit_a < pickup_a:
            message = Text("overcurrent.link_overloaded", load=load_a, rating=limit_a)
            yield rules.LOAD.at_most(load_a, limit_a, "A", message)
        else:
            message = Text("overcurrent.trips_on_load", load=load_a, pickup=pickup_a)
            yield (check := rules.LOAD.at_most(load_a, pickup_a * (1 - 1e-6), "A", message, cure=cure))
            if node.unit and not check.fails:
                message = Text("overcurrent.pickup_near_load", load=load_a, pickup=pickup_a, least=criteria.load_margin)
                yield rules.NEAR_LOAD.at_least(pickup_a / load_a, criteria.load_margin, "", message)
            elif not (node.unit or check.fails):
                yield rules.LOAD.not_made(why=Text("overcurrent.continuous_rating_unknown"))
    if not record.load_a:
        yield rules.LOAD.not_made("load_a")
        if node.load_below and node.load_below[0] > limit_a:
            load_a, name = node.load_below
            message = Text("overcurrent.under_load_below", most=limit_a, load=load_a, name=name)
            yield rules.LOAD.at_most(load_a, limit_a, "A", message, name, cure)
    if duty.rated_a and node.element == "phase":
        rule = rules.UNDER_RATED if record.load_a and record.load_a < duty.rated_a else rules.LOAD
        subject = " + ".join(duty.transformers)
        message = Text("overcurrent.under_rated_current", most=limit_a, rated=duty.rated_a, name=subject)
        yield rule.at_least(limit_a, duty.rated_a, "A", message, subject, cure)


def _clearing_times(node: Node, curve: Curve, criteria: OvercurrentCriteria) -> Iterator[Check]:
    record = node.record
    faults = (
        ("fault_max_a", record.fault_max_a, criteria.slowest_at_max_s, Text("overcurrent.slow_at_maximum")),
        ("fault_min_a", record.fault_min_a, criteria.slowest_at_min_s, Text("overcurrent.slow_at_minimum")),
    )[: 1 if node.is_swept and "fault_min_a" not in node.row.values else 2]  # the sweep finds its slowest fault
    for _, fault_a, limit_s, words in faults:
        if fault_a and (time_s := curve.time_s(fault_a)) < NEVER_S:  # a fault it never clears fails its sensitivity
            message = words(fault=fault_a, time=float(f"{time_s:.3g}"), most=limit_s)
            yield rules.SLOW.at_most(time_s, limit_s, "s", message)
    if missing := [key for key, fault_a, _, _ in faults if not fault_a]:
        yield rules.SLOW.not_made(*missing)


def _curve_end(curve: Curve, fault_a: float | None) -> Iterator[Check]:
    if not fault_a or fault_a <= curve.pickup_a or (isinstance(curve, FuseCurve) and curve.generic):
        return
    x = fault_a if isinstance(curve, FuseCurve) else curve.abscissa(fault_a)
    if isinstance(curve.shape, Points) and not curve.shape.covers(x):
        yield rules.ESTIMATED.failed(Text("overcurrent.beyond_points", fault=fault_a, name=curve.shape.name))
    elif isinstance(curve, RelayCurve) and not curve.flat_known and x > CURVE_END:
        yield rules.BEYOND_CURVE.failed(Text("overcurrent.beyond_twenty_times", multiple=round(x, 1)))


def _range(node: Node, unit: Unit, curve: RelayCurve) -> Iterator[Check]:
    """A tap at the end of the range, when the pickup wanted lies beyond that end."""
    far = node.wanted and unit.out_of_range(*node.wanted)
    if node.wanted and far and curve.tap == unit.taps.fit(node.wanted.pickup_a / unit.amperes_per_tap, "nearest"):
        yield rules.OUT_OF_RANGE._replace(severity=far.severity).failed(far.message)


def _rating(unit: Unit, curve: RelayCurve, criteria: OvercurrentCriteria) -> Iterator[Check]:
    """A pickup that lets the circuit be overloaded for good, beyond what its load calls for."""
    record = unit.record
    if record.rating_a and record.element == "phase":
        for_load = unit.taps.fit(criteria.phase_pickup_factor * (record.load_a or 0.0) / unit.amperes_per_tap, "up")
        most_a = max(criteria.rating_factor * record.rating_a, for_load * unit.amperes_per_tap if record.load_a else 0)
        message = Text("overcurrent.pickup_above_rating", pickup=curve.pickup_a, rating=record.rating_a, most=most_a)
        yield rules.ABOVE_RATING.at_most(curve.pickup_a, most_a, "A", message)


def _stage_order(curve: RelayCurve) -> Iterator[Check]:
    """Most often it was typed in secondary amperes, which flatters its times and its sensitivity."""
    if curve.instantaneous_a and curve.instantaneous_a < curve.pickup_a:
        message = Text("overcurrent.instantaneous_low", setting=curve.instantaneous_a, pickup=curve.pickup_a)
        yield rules.INSTANTANEOUS_LOW.at_least(curve.instantaneous_a, curve.pickup_a, "A", message)


def _current_transformer(node: Node, unit: Unit, curve: RelayCurve) -> Iterator[Check]:
    record = unit.record
    if record.ct_ratio is None and node.is_recloser:  # its sensors are built in
        return
    typed_limit = record.ct_limit_factor if "ct_limit_factor" in node.row.values else None
    yield unit.ct.check_overcurrent(node.ct_faults, curve.instantaneous_a, accuracy_limit=typed_limit)
    if record.ct_ratio and record.load_a and record.element == "phase":
        message = Text("overcurrent.load_above_ct_rating", load=record.load_a, primary=record.ct_ratio.primary)
        yield rules.CT_OVERLOADED.at_most(record.load_a, record.ct_ratio.primary, "A", message)
