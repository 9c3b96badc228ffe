"""A relay or recloser row joined to its model: what it can be set to."""

import math
from dataclasses import dataclass, field

from xlcoord.catalog.ranges import TapRange, dial_scale, tap_ranges
from xlcoord.catalog.relays import Dials, Kind
from xlcoord.catalog.scale import Rounding, Scale
from xlcoord.core.results import Finding
from xlcoord.core.rounding import tidy
from xlcoord.core.text import Text
from xlcoord.curves.criteria import FASTEST_CURVE_S
from xlcoord.curves.standard import RECLOSER
from xlcoord.curves.time_current import Formula, Points, Shape
from xlcoord.instruments.saturation import Ct
from xlcoord.overcurrent.characteristic import FlatBasis, Protection, RelayCurve, floor_of
from xlcoord.overcurrent.models import Model
from xlcoord.overcurrent.records import Recloser, Relay

_NEAR, _FAR = 0.05, 1.5  # a pickup this share outside the taps is near them; a lowest tap this many times it is far


@dataclass(slots=True)
class Unit:
    record: Relay
    model: Model
    shape: Shape
    existing_shape: Shape
    ct: Ct
    fastest_s: float = FASTEST_CURVE_S
    fast: tuple[Shape, float] | None = None  # a recloser's fast curve and dial
    shots: tuple[int, int] = (0, 0)  # fast, slow
    dead_times_s: tuple[float, ...] = ()
    taps: Scale = field(init=False)  # these two are for `shape`
    dials: Scale = field(init=False)

    def __post_init__(self) -> None:
        self.taps, self.dials = self.taps_for(self.shape), self._dials_for(self.shape)

    @property
    def kind(self) -> Kind | None:
        return "induction" if self.record.reset_s else self.model.entry.kind

    @property
    def shapes(self) -> list[Shape]:
        """The curves that it can be changed to, its own first: those of its family, whose dials mean the same."""
        if self.kind == "induction" or not isinstance(self.shape, Formula):
            return [self.shape]
        return list(dict.fromkeys([self.shape, *(c for c in self.model.curves if c.family == self.shape.family)]))

    def tap_ranges(self, shape: Shape) -> list[TapRange]:
        """Of a relay built in several ranges, those that have the tap in service."""
        record, tap = self.record, self.tap_in_service
        if record.ct_ratio is None:
            return []
        ranges = tap_ranges(self.model.entry, record.element, record.ct_ratio, shape.name, shape.family)
        return [each for each in ranges if len(ranges) > 1 and tap and each.scale.has(tap, self.tap_slack)] or ranges

    def taps_for(self, shape: Shape) -> Scale:
        return next((each.scale for each in self.tap_ranges(shape)), Scale())

    def dial_range(self, shape: Shape) -> Dials:
        return next(dials for dials in self.model.entry.dials if dials.holds_for(shape.name, shape.family))

    def model_dials(self, shape: Shape) -> Scale:
        dials = self.dial_range(shape)
        at = dials.seconds_at_multiple
        return dial_scale(dials, shape.at(at) if at and not shape.in_amperes else 1.0)

    def has_dial(self, shape: Shape, dial: float) -> bool:
        """Whether the relay can be found at this dial, which may be one that is never proposed."""
        own, lowest = self.model_dials(shape), self.dial_range(shape).settable_from
        return own.most == math.inf or own._replace(least=own.least if lowest is None else lowest).spans(dial)

    def is_as_set(self, shape: Shape) -> bool:
        """Points are the curve as it is set, unless they are multiples and the row shows a relay with a dial."""
        if not isinstance(shape, Points):
            return False
        has_dial = not self.model.entry.generic or self.model.is_own or self.record.existing_dial not in (None, 1)
        return shape.in_amperes or shape.family == RECLOSER or isinstance(self.record, Recloser) or not has_dial

    def dials_for(self, shape: Shape) -> Scale:
        """Those that may be proposed."""
        return self.dials if shape is self.shape else self._dials_for(shape)

    def _dials_for(self, shape: Shape) -> Scale:
        record, own = self.record, self.model_dials(shape)
        if self.is_as_set(shape):
            in_service = (record.existing_dial or 1.0) if shape.name == self.existing_shape.name else 1.0
            own = Scale(min(1.0, in_service), max(1.0, in_service, record.dial_min or 0.0), own.step)
        least = own.least if record.dial_min is None else record.dial_min
        most = own.most if record.dial_max is None else record.dial_max
        return Scale(min(least, most), most, record.dial_step or own.step)

    def out_of_range(self, wanted_a: float, how: Rounding) -> Finding | None:
        """If no tap is near a pickup. Where any higher one would do, a lowest tap not far above it is only a note."""
        wanted = wanted_a / self.amperes_per_tap
        if self.taps.spans(wanted, _NEAR):
            return None
        tap = self.taps.fit(wanted, how)
        message = Text("devices.no_tap_near", wanted=wanted_a, gives=tap * self.amperes_per_tap)
        return Finding("out-of-range", "note" if how == "up" and wanted < tap <= _FAR * wanted else "warning", message)

    @property
    def amperes_per_tap(self) -> float:
        ratio = self.record.ct_ratio
        return 1.0 if ratio is None else ratio.primary / 100 if self.model.percent else ratio.turns

    @property
    def tap_in_service(self) -> float | None:
        pickup_a = self.record.existing_pickup_a
        return self.record.existing_tap or (tidy(pickup_a / self.amperes_per_tap) if pickup_a else None)

    @property
    def tap_slack(self) -> float:
        """A pickup in primary amperes is a rounded figure."""
        return 1e-6 if self.record.existing_tap else 0.005

    @property
    def tap_unit(self) -> str:
        return "%" if self.model.percent else "A"

    @property
    def first_point_a(self) -> float | None:
        """Where a curve given in amperes starts."""
        return self.shape.corners[0] if isinstance(self.shape, Points) and self.shape.in_amperes else None

    @property
    def reset_s(self) -> float | None:
        """For an induction disc, the time to run right back at dial 1."""
        return self.record.reset_s or ((self.shape.reset_s or math.inf) if self.kind == "induction" else None)

    def _flat(self, shape: Shape, pickup_a: float) -> tuple[float, FlatBasis]:
        if self.record.max_multiple:
            return self.record.max_multiple, "known"
        for flat in self.model.entry.flat if isinstance(shape, Formula) and shape.a else ():
            if not flat.of_ct_rating:
                return flat.multiple, "known" if flat.confirmed else "assumed"
            if ratio := self.record.ct_ratio:
                return flat.multiple * ratio.primary / pickup_a, "known" if flat.confirmed else "assumed"
        return math.inf, "unknown"

    def curve(self, shape: Shape, tap: float, dial: float, instantaneous_a: float | None) -> RelayCurve:
        record, pickup_a = self.record, tidy(tap * self.amperes_per_tap)
        return RelayCurve(
            shape,
            pickup_a,
            dial,
            tap if record.ct_ratio else None,
            instantaneous_a,
            record.instantaneous_delay_s,
            (record.stage_a, record.stage_s or 0.0) if record.stage_a else None,
            *self._flat(shape, pickup_a),
            floor_of(shape, self.fastest_s),
        )

    def protection(self, slow: RelayCurve) -> Protection:
        if self.fast is None:
            return Protection(slow, slow, slow)
        shape, dial = self.fast
        fast = self.curve(shape, slow.tap or slow.pickup_a, dial, slow.instantaneous_a)
        only_fast = self.shots[0] and isinstance(self.record, Recloser) and self.record.slow_shots == 0
        return Protection(slow, fast if only_fast else slow, fast)
