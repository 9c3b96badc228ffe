"""The values that a setting can take."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from xlcoord.core.rounding import round_up, tidy
from xlcoord.core.text import Text

Rounding = Literal["nearest", "up", "down"]


class Scale(NamedTuple):
    """Those listed, or a range in steps. Step 0 is continuous."""

    least: float = 0.0
    most: float = math.inf
    step: float = 0.0
    listed: tuple[float, ...] = ()

    @classmethod
    def of(cls, values: Sequence[float]) -> "Scale":
        listed = tuple(sorted(map(tidy, values)))  # as `fit` tidies what it looks for
        return cls(listed[0], listed[-1], 0.0, listed)

    def fit(self, value: float, how: Rounding) -> float:
        """
        >>> Scale(8, 2500, 1).fit(91.2, "down"), Scale.of([5, 6, 7.5]).fit(6.1, "up"), Scale(0.1, 1, 0.01).fit(3, "up")
        (91.0, 7.5, 1.0)
        >>> Scale.of([1 / 3, 2 / 3]).has(1 / 3)
        True
        """
        value = above = below = tidy(min(max(value, self.least), self.most))
        if self.listed:
            above, below = min(t for t in self.listed if t >= value), max(t for t in self.listed if t <= value)
        elif self.step:
            # Steps count from zero, so that a floor between two steps does not shift those above it.
            above = value if value == self.least else min(self.most, round_up(value, self.step))
            below = above if above == value else max(self.least, tidy(round_up(value, self.step) - self.step))
        if how == "nearest":
            how = "up" if tidy(above - value) <= tidy(value - below) or not below else "down"
        return float(above if how == "up" else below)

    def has(self, value: float, slack: float = 1e-6) -> bool:
        return math.isclose(self.fit(value, "nearest"), value, rel_tol=slack)

    def spans(self, value: float, slack: float = 1e-6) -> bool:
        return self.least * (1 - slack) <= value <= self.most * (1 + slack)

    def described(self) -> object:
        if self.listed:
            return self.listed
        span = Text("devices.least_most", least=float(self.least), most=float(self.most))
        return Text("devices.span_step", span=span, step=float(self.step)) if self.step else span
