"""The shapes of time-current curves: a formula in the multiple of pickup, or points on log-log axes."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from xlcoord import catalog
from xlcoord.core.text import format_number


def _exact(value: float) -> str:
    return format_number(value, digits=9)


@dataclass(frozen=True, slots=True, eq=False)
class Formula:
    """t = (dial + k)(a / (M^p − c) + b) + fixed, for M > 1.

    >>> round(0.05 * standard_curves()["IEC SI"].at(9.75), 4)
    0.1502
    """

    name: str
    family: str
    a: float
    p: float
    b: float = 0.0
    c: float = 1.0
    k: float = 0.0
    fixed_s: float = 0.0
    reset_s: float | None = None
    aliases: Sequence[str] = ()
    corners = ()

    def at(self, multiple: float) -> float:
        """Seconds per unit of dial."""
        rise: float = multiple**self.p - self.c
        return self.a / rise + self.b if rise > 0 else math.inf

    def written(self, symbol: str, multiple: float) -> str:
        """`at` as a formula for the working."""
        if not self.a:
            return _exact(self.b)
        power = symbol if self.p == 1 else f"{symbol}**{_exact(self.p)}"
        inverse = f"{_exact(self.a)} / ({power} - {_exact(self.c)})" if self.c else f"{_exact(self.a)} / {power}"
        return f"({inverse} + {_exact(self.b)})" if self.b else inverse


class Points:
    """Straight lines between points on log-log axes. The first line runs on to the left; `tail` is the slope after
    the last point: 0 holds its time, −2 keeps I²t constant.

    >>> round(Points("80K", [307, 1420], [10, 0.1], tail=-2).at(382), 1)
    5.2
    """

    family, k, fixed_s, reset_s = "points", 0.0, 0.0, None

    def __init__(self, name: str, x: Sequence[float], times_s: Sequence[float], tail: float = 0.0) -> None:
        self.name = name
        # Of two times at one current, the line arrives at the first and leaves from the second.
        self.corners = [each * (1 + 1e-12 * index) if each in x[:index] else each for index, each in enumerate(x)]
        self.times_s = list(times_s)
        lines = pairwise(zip(self.corners, times_s, strict=True))
        self.slopes = [max(-1e3, math.log(t2 / t1) / math.log(x2 / x1)) for (x1, t1), (x2, t2) in lines] + [tail]

    def _line(self, x: float) -> tuple[float, float, float]:
        index = max(0, bisect_right(self.corners, x) - 1)
        return self.corners[index], self.times_s[index], self.slopes[index]

    def at(self, x: float) -> float:
        start, time_s, slope = self._line(x)
        return time_s * math.exp(min(700, slope * math.log(x / start)))

    def written(self, symbol: str, x: float) -> str:
        start, time_s, slope = self._line(x)
        power = f" * ({_exact(start)} / {symbol})**{format_number(-slope, digits=6)}" if slope else ""
        return _exact(time_s) + power

    def covers(self, x: float) -> bool:
        return self.corners[0] * 0.999 <= x <= self.corners[-1] * 1.001


Shape = Formula | Points


@cache
def standard_curves() -> dict[str, Formula]:
    return {
        name: Formula(name, family, **constants)
        for family, entry in catalog.load("time_curves").items()
        for name, constants in entry["curves"].items()
    }
