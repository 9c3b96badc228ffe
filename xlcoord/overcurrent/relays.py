"""A relay or recloser row joined to its model: what can be set, and what is set now."""

import math
from dataclasses import dataclass, replace

from xlcoord.core.rounding import tidy
from xlcoord.core.rows import InputError, require, require_order
from xlcoord.core.text import Text, fold, suggestion
from xlcoord.core.working import Working
from xlcoord.curves.library import TIME, CurveLibrary
from xlcoord.curves.time_current import Points, Shape
from xlcoord.overcurrent.characteristic import Protection, RelayCurve
from xlcoord.overcurrent.models import Model, ModelLibrary, Scale, standard_curve
from xlcoord.overcurrent.records import ELEMENTS, Recloser, Relay

_CAVEATS = {
    "unverified": Text("devices.curve_constants_unverified"),
    "range-unknown": Text("devices.setting_ranges_not_all"),
}


def _in_amperes(shape: Shape) -> bool:
    """Points that start at 3 or less and end by 100 are multiples of pickup."""
    return isinstance(shape, Points) and not (shape.corners[0] <= 3 and shape.corners[-1] <= 100)


@dataclass(slots=True)
class Unit:
    record: Relay
    model: Model
    shape: Shape
    dials: Scale
    existing_shape: Shape
    fast: tuple[Shape, float] | None = None  # a recloser's fast curve and dial
    shots: tuple[int, int] = (0, 0)  # fast, slow
    dead_times_s: tuple[float, ...] = ()

    @property
    def taps(self) -> Scale:
        return self.model.taps[self.record.element]

    @property
    def amperes_per_tap(self) -> float:
        ratio = self.record.ct_ratio
        return 1.0 if ratio is None else ratio.primary / 100 if self.model.percent else ratio.turns

    @property
    def tap_unit(self) -> str:
        return "%" if self.model.percent else "A"

    @property
    def first_point_a(self) -> float | None:
        """Where a curve given in amperes starts."""
        return self.shape.corners[0] if isinstance(self.shape, Points) and _in_amperes(self.shape) else None

    @property
    def reset_s(self) -> float | None:
        """For an induction disc, the time to run right back at dial 1."""
        return self.record.reset_s or ((self.shape.reset_s or math.inf) if self.model.induction else None)

    def curve(self, shape: Shape, tap: float, dial: float, instantaneous_a: float | None) -> RelayCurve:
        record = self.record
        return RelayCurve(
            shape,
            tidy(tap * self.amperes_per_tap),
            dial,
            tap if record.ct_ratio else None,
            instantaneous_a,
            record.instantaneous_delay_s,
            (record.stage_a, record.stage_s or 0.0) if record.stage_a else None,
            record.max_multiple or math.inf,
            _in_amperes(shape),
        )

    def protection(self, slow: RelayCurve) -> Protection:
        if self.fast is None:
            return Protection(slow, slow, slow)
        shape, dial = self.fast
        return Protection(slow, slow, replace(slow, shape=shape, dial=dial, in_amperes=_in_amperes(shape)))


def relay_unit(table: str, record: Relay, models: ModelLibrary, curves: CurveLibrary, work: Working) -> Unit:
    model = models.get(record.model or _implied_model(table, record))
    shape = _shape(record.curve or record.existing_curve, "curve" if record.curve else "existing_curve", model, curves)
    if model.taps[record.element] != Scale() or record.existing_tap:
        require(record, "ct_ratio")
    if record.stage_a or record.stage_s is not None:
        require(record, "stage_a", "stage_s")
    existing_shape = _shape(record.existing_curve, "existing_curve", model, curves) if record.existing_curve else shape
    unit = Unit(record, model, shape, _dials(record, model, shape), existing_shape)
    if isinstance(record, Recloser):
        _add_sequence(unit, record, curves)
    if model.caveat:
        work.find(
            model.caveat,
            "warning" if model.caveat == "unverified" else "note",
            _CAVEATS[model.caveat](model=model.name),
        )
    if isinstance(shape, Points):
        message = Text("devices.points_read_dial_1")
        what = Text("devices.primary_amperes") if _in_amperes(shape) else Text("devices.multiples_pickup")
        work.assume(message(name=shape.name, what=what))
    return unit


def _implied_model(table: str, record: Relay) -> str:
    if table == "CDG":
        require(record, "model")
    if table == "VISIONr":
        return table
    curve = standard_curve(record.curve)
    return "IEEE" if curve and curve.family in ("IEEE", "US") else "IEC"


def _shape(name: str, key: str, model: Model, curves: CurveLibrary) -> Shape:
    if not name and len(model.curves) == 1:
        return model.curves[0]
    if name and (shape := model.curves_by_name.get(fold(name))):
        return shape
    if name and (name in curves or curves.unreadable):
        curve = curves.get(name, TIME, key)
        return Points(curve.name, curve.x, curve.y)
    offered = [curve.name for curve in model.curves]
    if not name:
        raise InputError(("curve", Text("devices.empty_choose_one", offered=offered)))
    known = [curve.name for curve in model.curves_by_name.values()] + [curve.name for curve in curves.curves.values()]
    message = Text("devices.no_curve_choose_name")
    raise InputError((key, message(model=model.name, name=name, offered=offered, hint=suggestion(name, known))))


def _dials(record: Relay, model: Model, shape: Shape) -> Scale:
    own = model.dial
    require_order(record, "dial_min", "dial_max")
    for key in ("dial_min", "dial_max", "existing_dial"):
        dial = getattr(record, key)
        if dial is not None and own.most < math.inf and not own.least <= dial <= own.most:
            message = Text("devices.no_dial_type_one")
            raise InputError((key, message(model=model.name, dial=dial, least=float(own.least), most=float(own.most))))
    least = record.dial_min if record.dial_min is not None else 1.0 if _in_amperes(shape) else own.least
    most = own.most if record.dial_max is None else record.dial_max
    step = record.dial_step or own.step
    return Scale(min(least, most), most, step)


def _add_sequence(unit: Unit, record: Recloser, curves: CurveLibrary) -> None:
    if record.fast_curve or record.fast_dial or record.fast_shots:
        shape = _shape(record.fast_curve, "fast_curve", unit.model, curves) if record.fast_curve else unit.shape
        if not (record.fast_curve and isinstance(shape, Points)):
            require(record, "fast_dial")
        unit.fast = (shape, record.fast_dial or 1.0) if record.fast_shots != 0 else None
    unit.shots = (record.fast_shots or 0, record.slow_shots or 0)
    pauses = sum(unit.shots) - 1
    if pauses > 0:
        if len(record.dead_times_s) not in (1, pauses):
            message = Text("devices.trips_need_dead_times")
            raise InputError(("dead_times_s", message(trips=pauses + 1, pauses=pauses)))
        unit.dead_times_s = (record.dead_times_s * pauses)[:pauses]


def existing_curve(unit: Unit, work: Working) -> RelayCurve | None:
    record, tap = unit.record, unit.record.existing_tap
    if tap is not None and not unit.taps.has(tap):
        message = Text(
            "devices.no_tap_taps",
            model=unit.model.name,
            element=ELEMENTS[record.element],
            tap=tap,
            taps=unit.taps.described(),
            unit=unit.tap_unit,
        )
        raise InputError(("existing_tap", message))
    if tap is None and record.existing_dial is not None and (pickup_a := record.pickup_a or unit.first_point_a):
        tap = unit.taps.fit(pickup_a / unit.amperes_per_tap, "nearest")
        work.assume(Text("devices.pickup_service_taken_wanted"))
    if tap is None or record.existing_dial is None:
        if record.locked:
            require(record, "existing_dial" if tap else "existing_tap")
        message = Text("devices.settings_service_not_checked")
        work.find("existing-missing", "note" if tap is None and record.existing_dial is None else "warning", message)
        return None
    instantaneous_a = record.existing_instantaneous_a or (record.instantaneous_a if record.locked else None)
    return unit.curve(unit.existing_shape, tap, record.existing_dial, instantaneous_a)
