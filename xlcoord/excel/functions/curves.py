"""Fitted curves."""

from typing import Any

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.text import Text
from xlcoord.curves.library import Curve, free_curve
from xlcoord.excel.functions.shared import choice
from xlcoord.excel.registry import Argument, NoAnswer, worksheet_function


def _number(name: str, help_text: Text, shape: Any = "cell") -> Argument:
    return Argument(name, Column(Text(name, name), help_text, most=1e12), shape=shape)


_POINTS = (
    _number(
        "known_x",
        Text("The points' x values, such as amperes.", "Los valores x de los puntos, por ejemplo amperios."),
        "list",
    ),
    _number("known_y", Text("Their y values, such as volts.", "Sus valores y, por ejemplo voltios."), "list"),
)


def _curve(known_x: list[float | None], known_y: list[float | None]) -> Curve:
    if len(known_x) != len(known_y) or any((x is None) != (y is None) for x, y in zip(known_x, known_y, strict=True)):
        raise BadValue(
            Text(
                "Each x needs its y. Give two ranges of one size.",
                "Cada x necesita su y. Dé dos rangos del mismo tamaño.",
            )
        )
    return free_curve([x for x in known_x if x is not None], [y for y in known_y if y is not None])


@worksheet_function(
    "XC_FIT",
    Text("The best fit to a set of points.", "El mejor ajuste a un conjunto de puntos."),
    *_POINTS,
    choice(
        "result",
        Text(
            "equation (default), form, r_squared, x_min or x_max.",
            "equation (por omisión), form, r_squared, x_min o x_max.",
        ),
        "equation",
        "form",
        "r_squared",
        "x_min",
        "x_max",
    ),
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
    "XC_CURVE_VALUE",
    Text("y on the fitted curve; an error beyond its points.", "y en la curva ajustada; un error fuera de sus puntos."),
    *_POINTS,
    _number("x", Text("Where to read the curve.", "Dónde leer la curva.")),
)
def _curve_value(x: float, **points: Any) -> float:
    return _curve(**points).regression.best.value(x)


@worksheet_function(
    "XC_CURVE_INVERSE",
    Text("x on the fitted curve; an error beyond its points.", "x en la curva ajustada; un error fuera de sus puntos."),
    *_POINTS,
    _number("y", Text("Where to read the curve.", "Dónde leer la curva.")),
)
def _curve_inverse(y: float, **points: Any) -> float:
    return _curve(**points).regression.best.inverse(y)


@worksheet_function(
    "XC_KNEE",
    Text(
        "Knee voltage of an excitation curve, amperes against volts.",
        "Tensión de codo de una curva de excitación, amperios frente a voltios.",
    ),
    *_POINTS,
    choice(
        "definition",
        Text("iec (default), ieee45 or ieee30.", "iec (por omisión), ieee45 o ieee30."),
        "iec",
        "ieee45",
        "ieee30",
    ),
)
def _knee(definition: str | None, **points: Any) -> float:
    curve = _curve(**points)
    knee = curve.knees[definition or "iec"] if curve.regression else None
    if knee is None:
        raise NoAnswer(Text("The points do not reach the knee.", "Los puntos no llegan al codo."))
    return knee.voltage_v
