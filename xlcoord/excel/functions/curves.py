"""Fitted curves."""

from typing import Any

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.text import Text, literal
from xlcoord.curves.library import Curve, free_curve
from xlcoord.curves.padding import find_oddities
from xlcoord.excel.functions.shared import choice
from xlcoord.excel.registry import Argument, NoAnswer, worksheet_function


def _number(name: str, help_text: Text, shape: Any = "cell") -> Argument:
    return Argument(name, Column(literal(name), help_text, most=1e12), shape=shape)


_POINTS = (
    _number("known_x", Text("excel.points_x_values_amperes"), "list"),
    _number("known_y", Text("excel.y_values_volts"), "list"),
)


def _curve(known_x: list[float | None], known_y: list[float | None]) -> Curve:
    if len(known_x) != len(known_y) or any((x is None) != (y is None) for x, y in zip(known_x, known_y, strict=True)):
        raise BadValue(Text("excel.x_needs_y"))
    curve = free_curve([x for x in known_x if x is not None], [y for y in known_y if y is not None])
    points = sorted(zip(curve.x, curve.y, strict=True), key=lambda point: (point[0], -point[1]))
    is_time_curve = curve.axes.trend == "falling" and min(curve.x + curve.y) > 0
    if is_time_curve and (padding := find_oddities(points).padding):
        raise BadValue(Text("curves.padding_in_range", points=[literal("{x} → {y}", x=x, y=y) for x, y in padding]))
    return curve


@worksheet_function(
    "XC_FIT",
    Text("excel.best_fit_set_points"),
    *_POINTS,
    choice("result", Text("excel.equation_default_form_r"), "equation", "form", "r_squared", "x_min", "x_max"),
)
def _fit(result: str | None, **points: Any) -> Any:
    best = _curve(**points).regression.best
    others = {
        "form": best.form,
        "r_squared": best.r_squared,
        "x_min": best.valid_range[0],
        "x_max": best.valid_range[1],
    }
    return others.get(result or "", best.equation())


@worksheet_function(
    "XC_CURVE_VALUE", Text("excel.y_fitted_curve_error"), *_POINTS, _number("x", Text("excel.where_read_curve"))
)
def _curve_value(x: float, **points: Any) -> float:
    return _curve(**points).regression.best.value(x)


@worksheet_function(
    "XC_CURVE_INVERSE", Text("excel.x_fitted_curve_error"), *_POINTS, _number("y", Text("excel.where_read_curve"))
)
def _curve_inverse(y: float, **points: Any) -> float:
    return _curve(**points).regression.best.inverse(y)


@worksheet_function(
    "XC_KNEE",
    Text("excel.knee_voltage_excitation_curve"),
    *_POINTS,
    choice("definition", Text("excel.iec_default_ieee45_ieee30"), "iec", "ieee45", "ieee30"),
)
def _knee(definition: str | None, **points: Any) -> float:
    curve = _curve(**points)
    knee = curve.knees[definition or "iec"] if curve.regression else None
    if knee is None:
        raise NoAnswer(Text("excel.points_not_reach_knee"))
    return knee.voltage_v
