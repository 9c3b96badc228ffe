"""A device as it is set: how long it takes at any current. No trip is an infinite time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from xlcoord.catalog.entries import unconfirmed
from xlcoord.core.results import Finding
from xlcoord.core.text import Text, format_number
from xlcoord.curves.time_current import Points, Shape

if TYPE_CHECKING:
    from xlcoord.curves.forms import Array

FlatBasis = Literal["known", "assumed", "unknown"]

CURVE_END = 20.0  # times pickup, where the standards stop defining a curve
NEVER_S = 1e5  # over a day, as when a current barely exceeds the pickup: reported as no trip


@dataclass(frozen=True, slots=True)
class RelayCurve:
    shape: Shape
    pickup_a: float
    dial: float
    tap: float | None = None
    instantaneous_a: float | None = None
    instantaneous_s: float = 0.01
    stage: tuple[float, float] | None = None  # amperes, seconds
    flat_multiple: float = math.inf
    flat_basis: FlatBasis = "unknown"
    floor_s: float = 0.0  # the time element is never faster

    def __hash__(self) -> int:
        """Curves key every cache of grading, and these few fields tell nearly all of them apart."""
        return hash((self.pickup_a, self.dial, self.instantaneous_a, self.shape))

    @property
    def in_amperes(self) -> bool:
        return self.shape.in_amperes

    @property
    def flat_known(self) -> bool:
        return self.flat_basis != "unknown" or isinstance(self.shape, Points) or not self.shape.a

    def if_flat(self, up_to_a: float) -> "RelayCurve | None":
        """As it would be if it went flat where the standards end; None if that is known, or is beyond these faults."""
        is_open = not self.flat_known and up_to_a > CURVE_END * self.pickup_a
        return replace(self, flat_multiple=CURVE_END) if is_open else None

    def abscissa(self, current_a: float) -> float:
        multiple = current_a / self.pickup_a
        if multiple > self.flat_multiple:
            multiple = self.flat_multiple
        return multiple * self.pickup_a if self.shape.in_amperes else multiple

    def per_dial_s(self, current_a: float) -> float:
        return self.shape.at(self.abscissa(current_a)) if current_a > self.pickup_a else math.inf

    def timed_s(self, current_a: float) -> float:
        """The time element alone."""
        if current_a <= self.pickup_a:
            return math.inf
        shape = self.shape
        time_s = (self.dial + shape.k) * shape.at(self.abscissa(current_a)) + shape.fixed_s
        return self.floor_s if time_s < self.floor_s else time_s

    def time_s(self, current_a: float) -> float:
        time_s = self.timed_s(current_a)
        if self.instantaneous_a and current_a >= self.instantaneous_a and self.instantaneous_s < time_s:
            time_s = self.instantaneous_s
        if self.stage and current_a >= self.stage[0] and self.stage[1] < time_s:
            return self.stage[1]
        return time_s

    def clock(self) -> Callable[[float], float]:
        """`time_s` for a scan. The commonest form of curve is worked in one call, which halves the time of grading."""
        shape = self.shape
        if isinstance(shape, Points) or shape.d or shape.c != 1 or self.instantaneous_a or self.stage:
            return self.time_s
        pickup_a, flat, floor_s, dial = self.pickup_a, self.flat_multiple, self.floor_s, self.dial + shape.k
        a, p, b, fixed_s = shape.a, shape.p, shape.b, shape.fixed_s

        def time_s(current_a: float) -> float:
            multiple = current_a / pickup_a
            rise: float = (multiple if multiple < flat else flat) ** p - 1
            seconds = dial * (a / rise + b) + fixed_s if rise > 0 else math.inf
            return floor_s if seconds < floor_s else seconds

        return time_s

    def per_dials_s(self, currents_a: "Array") -> "Array":
        """`per_dial_s` at each current."""
        import numpy as np

        per_dial_s, picked_up = np.full(currents_a.shape, np.inf), currents_a > self.pickup_a
        multiples = np.minimum(currents_a[picked_up] / self.pickup_a, self.flat_multiple)
        per_dial_s[picked_up] = self.shape.at_each(multiples * self.pickup_a if self.in_amperes else multiples)
        return per_dial_s

    def times_s(self, currents_a: "Array") -> "Array":
        """`time_s` at each current."""
        import numpy as np

        dial = max(self.dial + self.shape.k, 1e-300)  # so that no trip stays infinite at dial 0
        times_s = np.maximum(dial * self.per_dials_s(currents_a) + self.shape.fixed_s, self.floor_s)
        for stage_a, stage_s in self.stages:
            np.minimum(times_s, stage_s, out=times_s, where=currents_a >= stage_a)
        return times_s

    def caveats(self, up_to_a: float | None) -> list[Finding]:
        """What its times rest on that is generic, assumed or unconfirmed."""
        if self.flat_basis == "assumed" and (up_to_a or 0.0) > self.flat_multiple * self.pickup_a:
            flat = Text("devices.flat_assumed", name=self.shape.name, multiple=self.flat_multiple, pickup=self.pickup_a)
            return [*self.shape.caveats, unconfirmed(flat)]
        return list(self.shape.caveats)

    def dial_for(self, time_s: float, current_a: float) -> float:
        """The dial at which the time element takes `time_s`; 0 where any would take as long."""
        per_dial_s = self.per_dial_s(current_a)
        if per_dial_s == math.inf or time_s < self.floor_s:
            return 0.0
        return (time_s - self.shape.fixed_s) / per_dial_s - self.shape.k

    @property
    def stages(self) -> list[tuple[float, float]]:
        instantaneous = [(self.instantaneous_a, self.instantaneous_s)] if self.instantaneous_a else []
        return [*instantaneous, self.stage] if self.stage else instantaneous

    @property
    def corners(self) -> list[float]:
        """Currents at which the curve jumps or bends."""
        scale = 1 if self.in_amperes else self.pickup_a
        bends = [scale * corner for corner in self.shape.corners]
        return [self.pickup_a, self.pickup_a * self.flat_multiple, *(stage[0] for stage in self.stages), *bends]


@dataclass(frozen=True, slots=True)
class FuseCurve:
    shape: Points
    pickup_a: float  # below this it does not melt
    arcing_s: float = 0.0
    generic: bool = False  # from the catalog, which knows how it goes on past its points

    def time_s(self, current_a: float) -> float:
        return self.shape.at(current_a) + self.arcing_s if current_a >= self.pickup_a else math.inf

    def clock(self) -> Callable[[float], float]:
        return self.time_s

    def times_s(self, currents_a: "Array") -> "Array":
        import numpy as np

        times_s, melts = np.full(currents_a.shape, np.inf), currents_a >= self.pickup_a
        times_s[melts] = self.shape.at_each(currents_a[melts]) + self.arcing_s
        return times_s

    def caveats(self, up_to_a: float | None) -> list[Finding]:
        return list(self.shape.caveats)

    @property
    def corners(self) -> list[float]:
        return [self.pickup_a, *self.shape.corners]


Curve = RelayCurve | FuseCurve


class Protection(NamedTuple):
    """A relay has one curve, a fuse a band, and a recloser a slow and a fast curve."""

    clearing: Curve  # what a backup must outlast
    waiting: Curve | None  # what must outlast the devices below; None for a fuse with no melting curve
    fastest: Curve | None  # what must ride through inrush

    @property
    def relay(self) -> RelayCurve | None:
        return self.clearing if isinstance(self.clearing, RelayCurve) else None

    def caveats(self, up_to_a: float | None) -> list[Finding]:
        return list(dict.fromkeys(caveat for curve in self if curve for caveat in curve.caveats(up_to_a)))


def floor_of(shape: Shape, fastest_s: float) -> float:
    """An inverse formula runs on to times that no relay has. Points that are faster are believed."""
    if isinstance(shape, Points):
        return min(fastest_s, *shape.times_s)
    return fastest_s if shape.a else 0.0


def time_formula(
    curve: Curve, current_a: float, current: str, multiple: str, dial: str, side: str
) -> tuple[str, dict[str, float]]:
    """The time element as a formula over the symbols named, and the operands that its curve gives."""
    if isinstance(curve, FuseCurve):
        formula, own = curve.shape.written(current, current_a, side)
        return formula + (f" + {curve.arcing_s}" if curve.arcing_s else ""), own
    shape = curve.shape
    factor = f"({dial} + {format_number(shape.k)})" if shape.k else dial
    per_dial, own = shape.written(multiple, curve.abscissa(current_a), side)
    formula = f"{factor} * {per_dial}" + (f" + {shape.fixed_s}" if shape.fixed_s else "")
    is_floored = curve.floor_s and curve.timed_s(current_a) <= curve.floor_s
    return f"max({format_number(curve.floor_s)}, {formula})" if is_floored else formula, own
