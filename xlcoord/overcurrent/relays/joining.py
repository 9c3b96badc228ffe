"""From a row to its unit and its settings in service, saying what is assumed and refusing what cannot be."""

import math

from xlcoord.catalog.entries import unconfirmed
from xlcoord.catalog.scale import Scale
from xlcoord.core.columns import ELEMENTS
from xlcoord.core.rows import InputError, require, require_order
from xlcoord.core.text import Text
from xlcoord.core.working import Working
from xlcoord.curves.criteria import FASTEST_CURVE_S
from xlcoord.curves.library import CurveLibrary
from xlcoord.curves.standard import RECLOSER, curve_key, generic_model, nearest_names, standard_curve, standard_curves
from xlcoord.curves.time_current import Formula, Points, Shape
from xlcoord.curves.typed_points import relay_points
from xlcoord.instruments.saturation import Ct
from xlcoord.overcurrent.characteristic import RelayCurve
from xlcoord.overcurrent.models import Model, ModelLibrary
from xlcoord.overcurrent.records import Recloser, Relay
from xlcoord.overcurrent.relays.unit import Unit

_USUAL_TRIPS = 4  # to lockout


def relay_unit(
    table: str,
    record: Relay,
    models: ModelLibrary,
    curves: CurveLibrary,
    work: Working,
    floor_s: float = FASTEST_CURVE_S,
) -> Unit:
    model = models.get(record.model or _implied_model(table, record, curves))
    shape = _shape(record, "existing_curve" if record.existing_curve and not record.curve else "curve", model, curves)
    taps = model.entry.taps
    if taps and (model.is_own or model.percent or taps[0].listed):
        require(record, "ct_ratio")
    if record.existing_tap and record.ct_ratio is None:
        raise InputError(("ct_ratio", Text("devices.tap_needs_ct")))
    if record.stage_a or record.stage_s is not None:
        require(record, "stage_a", "stage_s")
    require_order(record, "dial_min", "dial_max")
    existing_shape = _shape(record, "existing_curve", model, curves) if record.existing_curve else shape
    is_disc = model.entry.kind == "induction" or record.reset_s is not None
    unit = Unit(record, model, shape, existing_shape, Ct.of(record, is_disc), floor_s)
    _check_dials(unit, work)
    if isinstance(record, Recloser):
        _add_sequence(unit, record, curves, work)
    _say_what_is_assumed(unit, work)
    return unit


def _implied_model(table: str, record: Relay, curves: CurveLibrary) -> str:
    if table == "CDG":
        require(record, "model")
    if table == "VISIONr":
        return table
    name = record.curve or record.existing_curve
    curve = None if curves.has_times(name) else standard_curve(name, isinstance(record, Recloser))
    return (curve and generic_model(curve)) or "IEC"


def _shape(record: Relay, key: str, model: Model, curves: CurveLibrary) -> Shape:
    """The curve that column `key` names. The study's own points come before the catalog's."""
    name = getattr(record, key)
    shape = None if name and curves.has_times(name) else model.curve(name, isinstance(record, Recloser))
    if shape:
        return shape
    if name and (name in curves or curves.unreadable):
        in_service_a = record.existing_tap and record.ct_ratio and record.existing_tap * record.ct_ratio.turns
        about_a = record.pickup_a or record.existing_pickup_a or (None if model.percent else in_service_a)
        ct_a = record.ct_ratio.primary if record.ct_ratio else None
        return relay_points(curves, name, key, about_a or record.load_a or record.rating_a, ct_a)
    offered = [curve.name for curve in model.curves]
    if not name:
        raise InputError(("curve", Text("devices.empty_choose_one", offered=offered)))
    others = [each for each in standard_curves().values() if model.entry.generic and generic_model(each)]
    known = [each.name for each in (*model.curves, *others)] + [each.name for each in curves.curves.values()]
    hint = nearest_names(curve_key(name), {curve_key(each): each for each in known})
    if not record.model and model.entry.generic:
        raise InputError((key, Text("devices.no_curve_named", name=name, hint=hint)))
    raise InputError((key, Text("devices.no_such_curve", model=model.name, name=name, offered=offered, hint=hint)))


def _refuse(key: str, message: Text, confirmed: bool, work: Working) -> None:
    """A setting is bad input only against a range that is confirmed."""
    if confirmed:
        raise InputError((key, message))
    work.warn("out-of-range", Text("devices.outside_unconfirmed_range", problem=message))


def _check_dials(unit: Unit, work: Working) -> None:
    for key, shape in (("dial_min", unit.shape), ("dial_max", unit.shape), ("existing_dial", unit.existing_shape)):
        dial, (least, most, *_) = getattr(unit.record, key), unit.model_dials(shape)
        if dial is None or unit.is_as_set(shape):
            continue
        if not unit.has_dial(shape, dial):
            message = Text("devices.no_such_dial", model=unit.model.name, dial=dial, least=least, most=most)
            _refuse(key, message, unit.dial_range(shape).confirmed, work)
        elif key == "existing_dial" and dial == 0 < least and isinstance(shape, Formula) and shape.a:
            work.warn("out-of-range", Text("devices.dial_zero"))
        elif unit.model.entry.kind == "induction" and dial < least:
            work.find(*unconfirmed(Text("devices.dial_under_curves", dial=dial, least=least))[:3])


def _say_what_is_assumed(unit: Unit, work: Working) -> None:
    model, shape, entry = unit.model, unit.shape, unit.model.entry
    ranges, dials = unit.tap_ranges(shape), unit.dial_range(shape)
    if entry.taps and not model.is_own and unit.record.ct_ratio is None:
        work.note("range-unknown", Text("devices.range_needs_ct", model=model.name))
    elif not (entry.generic or model.is_own) and (not ranges or dials.range[1] == math.inf):
        work.note("range-unknown", Text("devices.ranges_not_all_known", model=model.name))
    if ranges and not ranges[0].confirmed:
        work.note("unconfirmed", Text("devices.taps_unconfirmed", model=model.name, taps=unit.taps.described()))
    if not dials.confirmed:
        work.note(
            "unconfirmed", Text("devices.dials_unconfirmed", model=model.name, dials=Scale(*dials.range).described())
        )
    if len(ranges) > 1:
        work.assume(Text("devices.one_of_several_ranges", model=model.name, taps=unit.taps.described()))
    if (at := dials.seconds_at_multiple) and isinstance(shape, Formula):
        work.assume(Text("devices.dial_is_multiplier", model=model.name, multiple=at, seconds=shape.at(at)))
    if entry.assumption:
        work.assume(Text(entry.assumption, model=model.name))
    if unit.kind is None and shape.family in ("IAC", "CO"):
        work.assume(Text("devices.not_taken_as_disc", family=shape.family))
    if shape.family == RECLOSER:
        work.assume(Text("devices.control_response", name=shape.name))
    elif isinstance(shape, Points):
        what = Text("devices.primary_amperes") if shape.in_amperes else Text("devices.multiples_pickup")
        work.assume(Text("devices.points_read_as", name=shape.name, what=what))


def _add_sequence(unit: Unit, record: Recloser, curves: CurveLibrary, work: Working) -> None:
    if record.fast_curve or record.fast_dial or record.fast_shots:
        shape = _shape(record, "fast_curve", unit.model, curves) if record.fast_curve else unit.shape
        if not (record.fast_curve and isinstance(shape, Points)):
            require(record, "fast_dial")
        unit.fast = (shape, record.fast_dial or 1.0) if record.fast_shots != 0 else None
    unit.shots = _shots(record, unit.fast is not None, work)
    pauses = sum(unit.shots) - 1
    if pauses > 0:
        if len(record.dead_times_s) not in (1, pauses):
            message = Text("devices.trips_need_dead_times")
            raise InputError(("dead_times_s", message(trips=pauses + 1, pauses=pauses)))
        unit.dead_times_s = (record.dead_times_s * pauses)[:pauses]


def _shots(record: Recloser, has_fast_curve: bool, work: Working) -> tuple[int, int]:
    """Fast and slow. One of the two left empty is not none: that would leave trips out of every sum."""
    fast, slow, pauses = record.fast_shots, record.slow_shots, len(record.dead_times_s)
    if not has_fast_curve:
        fast = 0
    if fast is not None and slow is not None:
        return fast, slow
    typed = fast or slow
    if not (typed and pauses):
        return 0, 0
    rest = max(0, (pauses + 1 if pauses > 1 else _USUAL_TRIPS) - typed)
    shots = (typed, rest) if fast else (rest, typed)
    work.assume(Text("devices.sequence_completed", fast=shots[0], slow=shots[1]))
    return shots


def existing_curve(unit: Unit, work: Working) -> RelayCurve | None:
    record, tap, dial = unit.record, unit.tap_in_service, unit.record.existing_dial
    if dial is None and unit.is_as_set(unit.existing_shape) and (tap or record.locked or record.existing_curve):
        dial = 1.0
    if tap is not None:
        tap = _checked_tap(unit, tap, work)
    elif dial is not None and (pickup_a := record.pickup_a or unit.first_point_a):
        tap = unit.taps_for(unit.existing_shape).fit(pickup_a / unit.amperes_per_tap, "nearest")
        if far := unit.out_of_range(pickup_a, "nearest"):
            work.find(*far[:3])
        work.assume(Text("devices.pickup_service_taken_wanted"))
    if tap is None or dial is None:
        if record.locked:
            require(record, "existing_dial" if tap else "existing_tap" if record.ct_ratio else "existing_pickup_a")
        message = Text("devices.settings_service_not_checked")
        work.find("existing-missing", "note" if tap is None and dial is None else "warning", message)
        return None
    instantaneous_a = record.existing_instantaneous_a or (record.instantaneous_a if record.locked else None)
    return unit.curve(unit.existing_shape, tap, dial, instantaneous_a)


def _checked_tap(unit: Unit, tap: float, work: Working) -> float:
    """A digital relay's pickup is often copied in other units and rounded, so only its ends are held against it."""
    record, model = unit.record, unit.model
    if record.existing_pickup_a and abs(record.existing_pickup_a / unit.amperes_per_tap / tap - 1) > 0.005:
        work.assume(Text("devices.tap_wins_over_pickup", pickup=record.existing_pickup_a))
    for taps, confirmed in unit.tap_ranges(unit.existing_shape)[:1]:
        if taps.has(tap, unit.tap_slack):
            return taps.fit(tap, "nearest")
        if taps.listed or model.is_own or model.percent or not taps.spans(tap):
            element, offered = ELEMENTS[record.element], taps.described()
            message = Text(
                "devices.no_such_tap", model=model.name, element=element, tap=tap, taps=offered, unit=unit.tap_unit
            )
            _refuse("existing_tap" if record.existing_tap else "existing_pickup_a", message, confirmed, work)
    return tap
