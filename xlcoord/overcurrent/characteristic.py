"""A device as it is set: how long it takes at any current. No trip is an infinite time."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from xlcoord.core.text import format_number
from xlcoord.curves.time_current import Points, Shape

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
    in_amperes: bool = False  # the shape's points are amperes, not multiples of pickup

    def abscissa(self, current_a: float) -> float:
        multiple = min(current_a / self.pickup_a, self.flat_multiple)
        return multiple * self.pickup_a if self.in_amperes else multiple

    def per_dial_s(self, current_a: float) -> float:
        return self.shape.at(self.abscissa(current_a)) if current_a > self.pickup_a else math.inf

    def timed_s(self, current_a: float) -> float:
        """The time element alone."""
        if current_a <= self.pickup_a:
            return math.inf
        return (self.dial + self.shape.k) * self.shape.at(self.abscissa(current_a)) + self.shape.fixed_s

    def time_s(self, current_a: float) -> float:
        time_s = self.timed_s(current_a)
        if self.instantaneous_a and current_a >= self.instantaneous_a and self.instantaneous_s < time_s:
            time_s = self.instantaneous_s
        if self.stage and current_a >= self.stage[0] and self.stage[1] < time_s:
            return self.stage[1]
        return time_s

    def dial_for(self, time_s: float, current_a: float) -> float:
        """The dial at which the time element takes `time_s`; 0 where it does not pick up."""
        per_dial_s = self.per_dial_s(current_a)
        return 0.0 if per_dial_s == math.inf else (time_s - self.shape.fixed_s) / per_dial_s - self.shape.k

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
    generic: bool = False

    def time_s(self, current_a: float) -> float:
        return self.shape.at(current_a) + self.arcing_s if current_a >= self.pickup_a else math.inf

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


def time_formula(curve: Curve, current_a: float, current: str, multiple: str, dial: str) -> str:
    """The time element as a formula, over the symbols named."""
    if isinstance(curve, FuseCurve):
        return curve.shape.written(current, current_a) + (f" + {curve.arcing_s}" if curve.arcing_s else "")
    shape = curve.shape
    factor = f"({dial} + {format_number(shape.k)})" if shape.k else dial
    fixed = f" + {shape.fixed_s}" if shape.fixed_s else ""
    return f"{factor} * {shape.written(multiple, curve.abscissa(current_a))}{fixed}"
