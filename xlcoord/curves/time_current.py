"""The shapes of time-current curves: a formula in the multiple of pickup, or points on log-log axes."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from xlcoord.core.results import Finding
from xlcoord.core.text import format_number

if TYPE_CHECKING:
    from xlcoord.curves.forms import Array


def _exact(value: float) -> str:
    return format_number(value, digits=9)


@dataclass(frozen=True, slots=True, eq=False)
class Formula:
    """t = (dial + k)(b + a/r + d/r² + e/r³) + fixed, with r = M^p − c, for M > 1.

    >>> round(0.05 * Formula("IEC SI", "IEC", a=0.14, p=0.02).at(9.75), 4)
    0.1502
    """

    name: str
    family: str
    a: float
    p: float
    b: float = 0.0
    c: float = 1.0
    d: float = 0.0
    e: float = 0.0
    k: float = 0.0
    fixed_s: float = 0.0
    reset_s: float | None = None
    aliases: Sequence[str] = ()
    caveats: Sequence[Finding] = ()
    corners = ()
    in_amperes = False

    def at(self, multiple: float) -> float:
        """Seconds per unit of dial."""
        rise: float = multiple**self.p - self.c
        if rise <= 0:
            return math.inf
        return ((self.e / rise + self.d) / rise + self.a) / rise + self.b if self.d else self.a / rise + self.b

    def at_each(self, multiples: "Array") -> "Array":
        """For multiples above 1."""
        import numpy as np

        rise = np.maximum(multiples**self.p - self.c, 1e-100)
        return ((self.e / rise + self.d) / rise + self.a) / rise + self.b if self.d else self.a / rise + self.b

    def written(self, symbol: str, multiple: float, side: str = "") -> tuple[str, dict[str, float]]:
        """`at` as a formula for the working, and its own operands, whose symbols end in `side`."""
        power = symbol if self.p == 1 else f"{symbol}**{_exact(self.p)}"
        rise = f"({power} - {_exact(self.c)})" if self.c else power
        terms = [f"{_exact(top)} / {rise}{to}" for top, to in ((self.a, ""), (self.d, "**2"), (self.e, "**3")) if top]
        terms += [_exact(self.b)] * bool(self.b)
        return f"({' + '.join(terms)})".replace("+ -", "- ") if len(terms) > 1 else terms[0], {}


class Points:
    """Straight lines between points on log-log axes. The first line runs on to the left; `tail` is the slope after
    the last point: 0 holds its time, −2 keeps I²t constant.

    >>> round(Points("80K", [307, 1420], [10, 0.1], tail=-2).at(382), 1)
    5.2
    """

    k, fixed_s, reset_s = 0.0, 0.0, None

    def __init__(
        self,
        name: str,
        x: Sequence[float],
        times_s: Sequence[float],
        tail: float = 0.0,
        *,
        family: str = "points",
        in_amperes: bool = True,  # else in multiples of pickup
        aliases: Sequence[str] = (),
        caveats: Sequence[Finding] = (),
    ) -> None:
        self.name, self.family, self.in_amperes, self.aliases, self.caveats = name, family, in_amperes, aliases, caveats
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

    def at_each(self, x: "Array") -> "Array":
        import numpy as np

        index = np.maximum(0, np.searchsorted(self.corners, x, side="right") - 1)
        start, time_s, slope = (np.take(each, index) for each in (self.corners, self.times_s, self.slopes))
        return np.asarray(time_s * np.exp(np.minimum(700, slope * np.log(x / start))))

    def written(self, symbol: str, x: float, side: str = "") -> tuple[str, dict[str, float]]:
        """From the point before it, along the slope."""
        start, time_s, slope = self._line(x)
        t, point, power = (f"{name}_0{side}" for name in ("t", "I" if self.in_amperes else "M", "s"))
        if not slope:
            return t, {t: time_s}
        return f"{t} * ({point} / {symbol})**{power}", {t: time_s, point: start, power: -slope}

    def covers(self, x: float) -> bool:
        return self.corners[0] * 0.999 <= x <= self.corners[-1] * 1.001


Shape = Formula | Points
