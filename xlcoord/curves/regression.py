"""Fit every form to a set of points and choose one by cross-validation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from xlcoord.core.columns import BadValue
from xlcoord.core.notation import plain_formula
from xlcoord.core.text import Language, Text
from xlcoord.curves.forms import FORMS, Array, Shape, fit_shape, is_monotone
from xlcoord.curves.roots import solve

Trend = Literal["rising", "falling"]
_MAX_FOLDS = 12
# A more complex form must beat a simpler one by this much (ratio, and absolute error) to be chosen.
_BETTER_BY, _NEGLIGIBLE_ERROR = 1.05, 1e-4
_EDGE = 1e-9


class OutOfRange(BadValue):
    """A curve was asked about a value that its points do not cover."""


@dataclass(frozen=True)
class Fit:
    """One form fitted to the points. It never extrapolates."""

    form: str
    shape: Shape
    valid_range: tuple[float, float]
    residuals: tuple[float, ...]  # measured less fitted, in order of rising x
    r_squared: float
    cv_error: float | None  # root mean square of the relative error at points left out
    monotone: bool

    @property
    def label(self) -> Text:
        return FORMS[self.form][0]

    @property
    def value_range(self) -> tuple[float, float]:
        low, high = sorted(map(self.shape, self.valid_range))
        return low, high

    def value(self, x: float) -> float:
        _require_within(x, *self.valid_range)
        return self.shape(x)

    def inverse(self, y: float) -> float:
        if not self.monotone:
            raise BadValue(Text("curves.fit_not_monotone_no"))
        _require_within(y, *self.value_range)
        return solve(self.shape, y, *self.valid_range)

    def equation(self, x: str = "x", y: str = "y", lang: Language = "en") -> str:
        if self.form == "interpolation":
            return Text("curves.straight_lines_between_points").render(lang)
        return f"{y} = {plain_formula(self.shape.formula(x, self.valid_range[0]), lang)}"


def _require_within(value: float, low: float, high: float) -> None:
    if not low - _EDGE * abs(low) <= value <= high + _EDGE * abs(high):
        raise OutOfRange(Text("curves.outside_curve_whose_points", value=float(value), low=low, high=high))


@dataclass(frozen=True)
class Regression:
    x: tuple[float, ...]
    y: tuple[float, ...]
    best: Fit
    fits: tuple[Fit, ...]


def fit_curve(x: Sequence[float], y: Sequence[float], trend: Trend | None = None) -> Regression:
    """Fit y(x) to every form the points allow; the best is the monotone fit with the least cross-validated error.

    `trend` is the direction that physics requires; by default, the one the points show.

    >>> curve = fit_curve([1, 2, 4, 8, 16], [3, 12, 48, 192, 768]).best
    >>> curve.equation(), round(curve.inverse(300), 6)
    ('y = 3 × x^(2)', 10.0)
    """
    if len(x) != len(y) or len(set(x)) < 2 or not all(map(math.isfinite, (*x, *y))):
        raise BadValue(Text("curves.curve_needs_least_two_different"))
    xs, ys = np.array(sorted(zip(x, y, strict=True)), dtype=float).T
    direction = 1 if trend == "rising" or (trend is None and ys[-1] >= ys[0]) else -1
    fits = tuple(fit for form in FORMS if (fit := _fit(form, xs, ys, direction)))
    positive = bool(ys.min() > 0)
    usable = [fit for fit in fits if fit.monotone and (not positive or fit.value_range[0] > 0)]
    if not usable:
        raise BadValue(Text("curves.no_form_follows_points"))
    return Regression(tuple(xs.tolist()), tuple(ys.tolist()), _choose(usable), fits)


def _choose(fits: list[Fit]) -> Fit:
    tested = [(fit, fit.cv_error) for fit in fits if fit.cv_error is not None]
    if not tested:  # too few points to leave any out
        return fits[-1] if fits[-1].form == "interpolation" else fits[0]
    least = min(error for _, error in tested)
    return next(fit for fit, error in tested if error <= least * _BETTER_BY + _NEGLIGIBLE_ERROR)


def _fit(form: str, x: Array, y: Array, direction: int) -> Fit | None:
    _, size, needs_positive_x, needs_positive_y = FORMS[form]
    distinct = len(set(x.tolist()))
    if distinct < size or (needs_positive_x and x[0] <= 0) or (needs_positive_y and y.min() <= 0):
        return None
    if form == "inverse-time" and direction > 0:
        return None
    low, high = float(x[0]), float(x[-1])
    try:
        shape = fit_shape(form, x, y, direction)
        residuals = y - [shape(value) for value in x.tolist()]
        error = _cross_validate(form, x, y, direction) if distinct >= size + 2 else None
        monotone = is_monotone(shape, low, high, direction)
    except (ArithmeticError, ValueError):  # this form cannot hold these numbers
        return None
    spread = float(np.square(y - y.mean()).sum())
    r_squared = 1 - float(np.square(residuals).sum()) / spread if spread else 1.0
    return Fit(form, shape, (low, high), tuple(residuals.tolist()), r_squared, error, monotone)


def _cross_validate(form: str, x: Array, y: Array, direction: int) -> float:
    """Leave inner points out in turn. The end points always stay, because a curve is never used beyond them."""
    inner = np.arange(1, len(x) - 1)
    scale = np.abs(y) if y.min() > 0 else np.full(len(y), np.abs(y).max() or 1.0)
    errors = []
    for fold in range(min(len(inner), _MAX_FOLDS)):
        left_out = inner[fold::_MAX_FOLDS]
        shape = fit_shape(form, np.delete(x, left_out), np.delete(y, left_out), direction)
        errors += [float((shape(float(x[i])) - y[i]) / scale[i]) for i in left_out]
    return math.sqrt(sum(error**2 for error in errors) / len(errors))
