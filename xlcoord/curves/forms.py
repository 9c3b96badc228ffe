"""The shapes a set of points can be fitted to. Each solves for its coefficients and writes itself as a formula."""

import bisect
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from xlcoord.core.text import Text, format_number

Array = NDArray[np.float64]


def _written(value: float) -> str:
    return format_number(value, digits=12)


class Shape(ABC):
    """A fitted y(x)."""

    coefficients: tuple[float, ...]

    @abstractmethod
    def __call__(self, x: float) -> float: ...

    @abstractmethod
    def formula(self, x: str, near: float) -> str:
        """y in terms of the symbol `x`, valid around x = `near`."""

    def inverse_formula(self, y: str, near: float) -> str | None:
        """x in terms of the symbol `y`, where there is a closed form."""
        return None


class Polynomial(Shape):
    def __init__(self, x: Array, y: Array, degree: int) -> None:
        scale = float(np.abs(x).max())
        scaled = np.linalg.lstsq(np.vander(x / scale, degree + 1), y, rcond=None)[0]
        self.coefficients = tuple(float(c) / scale ** (degree - i) for i, c in enumerate(scaled))

    def __call__(self, x: float) -> float:
        total = 0.0
        for coefficient in self.coefficients:
            total = total * x + coefficient
        return total

    def formula(self, x: str, near: float) -> str:
        powers = [f" * {x}**3", f" * {x}**2", f" * {x}", ""][-len(self.coefficients) :]
        terms = (_written(c) + power for c, power in zip(self.coefficients, powers, strict=True))
        return " + ".join(terms).replace("+ -", "- ")

    def inverse_formula(self, y: str, near: float) -> str | None:
        return _undo_line(y, *self.coefficients) if len(self.coefficients) == 2 else None


def _undo_line(y: str, slope: float, offset: float) -> str:
    return f"({y} - {_written(offset)}) / {_written(slope)}".replace("- -", "+ ")


class Logarithmic(Shape):
    """y = a·ln(x) + b"""

    def __init__(self, x: Array, y: Array) -> None:
        self._line = Polynomial(np.log(x), y, 1)
        self.coefficients = self._line.coefficients

    def __call__(self, x: float) -> float:
        return self._line(math.log(x))

    def formula(self, x: str, near: float) -> str:
        return self._line.formula(f"ln({x})", near)

    def inverse_formula(self, y: str, near: float) -> str:
        return f"exp({_undo_line(y, *self.coefficients)})"


class Exponential(Shape):
    """y = a·e^(b·x)"""

    def __init__(self, x: Array, y: Array) -> None:
        rate, log_scale = Polynomial(x, np.log(y), 1).coefficients
        self.coefficients = (math.exp(log_scale), rate)

    def __call__(self, x: float) -> float:
        return self.coefficients[0] * math.exp(self.coefficients[1] * x)

    def formula(self, x: str, near: float) -> str:
        return f"{_written(self.coefficients[0])} * exp({_written(self.coefficients[1])} * {x})"

    def inverse_formula(self, y: str, near: float) -> str:
        return f"ln({y} / {_written(self.coefficients[0])}) / {_written(self.coefficients[1])}"


class Power(Shape):
    """y = a·x^b"""

    def __init__(self, x: Array, y: Array) -> None:
        exponent, log_scale = Polynomial(np.log(x), np.log(y), 1).coefficients
        self.coefficients = (math.exp(log_scale), exponent)

    def __call__(self, x: float) -> float:
        return self.coefficients[0] * math.pow(x, self.coefficients[1])

    def formula(self, x: str, near: float) -> str:
        return f"{_written(self.coefficients[0])} * {x}**({_written(self.coefficients[1])})"

    def inverse_formula(self, y: str, near: float) -> str:
        return f"({y} / {_written(self.coefficients[0])})**(1 / {_written(self.coefficients[1])})"


class InverseTime(Shape):
    """y = a / ((x/pickup)^p − 1) + b, by least relative error. Coefficients: a, pickup, p, b."""

    def __init__(self, x: Array, y: Array) -> None:
        from scipy.optimize import least_squares

        def linear_part(guess: Sequence[float]) -> tuple[Array, Array]:
            basis = np.column_stack([1 / np.expm1(guess[1] * np.log(x / (guess[0] * x.min()))), np.ones_like(x)])
            weighted = basis / y[:, None]
            solution = np.linalg.lstsq(weighted, np.ones_like(y), rcond=None)[0]
            return solution.astype(float), weighted @ solution - 1

        starts = [(share, power) for share in (0.2, 0.5, 0.8, 0.95) for power in (0.02, 1.0, 2.0)]
        start = min(starts, key=lambda guess: float(np.square(linear_part(guess)[1]).sum()))
        best = least_squares(lambda guess: linear_part(guess)[1], start, bounds=([1e-3, 1e-3], [0.9999, 8.0])).x
        scale, offset = linear_part(best)[0]
        self.coefficients = (float(scale), float(best[0] * x.min()), float(best[1]), float(offset))

    def __call__(self, x: float) -> float:
        scale, pickup, power, offset = self.coefficients
        return scale / (math.pow(x / pickup, power) - 1) + offset

    def formula(self, x: str, near: float) -> str:
        scale, pickup, power, offset = map(_written, self.coefficients)
        return f"{scale} / (({x} / {pickup})**{power} - 1) + {offset}".replace("+ -", "- ")


class Interpolation(Shape):
    """Straight lines between the points on log-log axes, as read from a graph with a ruler."""

    def __init__(self, x: Array, y: Array, direction: int) -> None:
        self.coefficients = ()
        self.points = monotone_points(x, y, direction)
        if len(self.points) < 2:
            raise ValueError("wrong direction")
        self._xs = [point[0] for point in self.points]

    def _segment(self, x: float) -> tuple[float, float, float]:
        index = min(max(bisect.bisect_right(self._xs, x), 1), len(self._xs) - 1)
        (x0, y0), (x1, y1) = self.points[index - 1], self.points[index]
        return x0, y0, math.log(y1 / y0) / math.log(x1 / x0)

    def __call__(self, x: float) -> float:
        x0, y0, slope = self._segment(x)
        return y0 * math.pow(x / x0, slope)

    def formula(self, x: str, near: float) -> str:
        x0, y0, slope = map(_written, self._segment(near))
        return f"{y0} * ({x} / {x0})**({slope})"

    def inverse_formula(self, y: str, near: float) -> str | None:
        x0, y0, slope = self._segment(near)
        return f"{_written(x0)} * ({y} / {_written(y0)})**({_written(1 / slope)})" if slope else None


def monotone_points(x: Array, y: Array, direction: int) -> list[tuple[float, float]]:
    """Sorted points, with repeated or backward neighbours pooled into their geometric mean."""
    pools: list[tuple[float, float, int]] = []
    for point_x, point_y in zip(x.tolist(), y.tolist(), strict=True):
        pools.append((point_x, point_y, 1))
        while len(pools) > 1 and (
            pools[-1][0] <= pools[-2][0] * (1 + 1e-12) or direction * (pools[-1][1] - pools[-2][1]) < 0
        ):
            (x1, y1, n1), (x0, y0, n0) = pools.pop(), pools.pop()
            share = n1 / (n0 + n1)
            pools.append((x0 * (x1 / x0) ** share, y0 * (y1 / y0) ** share, n0 + n1))
    return [(pool_x, pool_y) for pool_x, pool_y, _ in pools]


def is_monotone(shape: Shape, low: float, high: float, direction: int) -> bool:
    grid = np.linspace(low, high, 100)
    if low > 0:
        grid = np.union1d(grid, np.geomspace(low, high, 100))
    return all(direction * (b - a) >= -1e-12 * abs(a) for a, b in pairwise(map(shape, grid.tolist())))


# Name: (label, number of coefficients, needs x > 0, needs y > 0), simplest first.
FORMS = {
    "linear": (Text("curves.linear"), 2, False, False),
    "logarithmic": (Text("curves.logarithmic"), 2, True, False),
    "exponential": (Text("curves.exponential"), 2, False, True),
    "power": (Text("curves.power"), 2, True, True),
    "polynomial2": (Text("curves.polynomial_degree_2"), 3, False, False),
    "polynomial3": (Text("curves.polynomial_degree_3"), 4, False, False),
    "inverse-time": (Text("curves.inverse_time"), 4, True, True),
    "interpolation": (Text("curves.log_log_interpolation"), 2, True, True),
}


def fit_shape(form: str, x: Array, y: Array, direction: int) -> Shape:
    if form == "interpolation":
        return Interpolation(x, y, direction)
    if form == "linear" or form.startswith("polynomial"):
        return Polynomial(x, y, FORMS[form][1] - 1)
    shapes: dict[str, Callable[[Array, Array], Shape]]
    shapes = {"logarithmic": Logarithmic, "exponential": Exponential, "power": Power, "inverse-time": InverseTime}
    return shapes[form](x, y)
