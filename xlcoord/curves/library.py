"""The `Curves` table: named sets of points that devices refer to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

from xlcoord.core.columns import BadValue, Column, Record
from xlcoord.core.study import BadInput, InputError, Review, Row
from xlcoord.core.text import Text, name_key, suggestion

if TYPE_CHECKING:
    from xlcoord.curves.knee import Knee
    from xlcoord.curves.regression import Regression


class Point(Record):
    curve: Annotated[
        str,
        Column(
            Text("Curve", "Curva"),
            Text(
                "A name of your choice, repeated on each of the curve's points.",
                "Un nombre a su elección, repetido en cada punto de la curva.",
            ),
            kind="text",
        ),
    ] = ""
    current_a: Annotated[
        float | None,
        Column(
            Text("Current", "Corriente"),
            Text(
                "Secondary amperes for an excitation, varistor or 87H curve; primary amperes for a time curve.",
                "Amperios secundarios en una curva de excitación, varistor u 87H; primarios en una de tiempo.",
            ),
            "A",
            most=1e6,
            aliases=("I", "Ie"),
        ),
    ] = None
    voltage_v: Annotated[
        float | None,
        Column(
            Text("Voltage", "Tensión"),
            Text("Volts rms at that current.", "Voltios eficaces a esa corriente."),
            "V",
            most=1e5,
            aliases=("V", "Vs", "Ve", "Voltaje"),
        ),
    ] = None
    time_s: Annotated[
        float | None,
        Column(
            Text("Time", "Tiempo"),
            Text("Seconds at that current.", "Segundos a esa corriente."),
            "s",
            most=1e6,
            positive=True,
            aliases=("t",),
        ),
    ] = None
    y_ratio: Annotated[
        float | None,
        Column(
            Text("Ratio y", "Relación y"),
            Text(
                "For a K curve: loop voltage over knee voltage.",
                "En una curva de K: tensión de lazo entre tensión de codo.",
            ),
            most=100,
            aliases=("y",),
        ),
    ] = None
    k_factor: Annotated[
        float | None,
        Column(
            Text("K factor", "Factor K"),
            Text("For a K curve: K at that ratio.", "En una curva de K: K para esa relación."),
            least=0.1,
            most=2,
            aliases=("k",),
        ),
    ] = None


class Axes(NamedTuple):
    x: str
    y: str
    x_symbol: str
    y_symbol: str
    trend: Literal["rising", "falling"]
    name: Text


VOLTAGE = Axes("current_a", "voltage_v", "I", "V", "rising", Text("current and voltage", "corriente y tensión"))
TIME = Axes("current_a", "time_s", "I", "t", "falling", Text("current and time", "corriente y tiempo"))
K_FACTOR = Axes("y_ratio", "k_factor", "y", "K", "falling", Text("ratio y and K", "relación y con factor K"))
# A point may run backwards by this share, as readings do; more is a typing slip.
_SCATTER = 0.1


@dataclass
class Curve:
    name: str
    axes: Axes
    x: list[float]
    y: list[float]

    @cached_property
    def regression(self) -> "Regression":
        return _regression(tuple(self.x), tuple(self.y), self.axes.trend)

    @cached_property
    def knees(self) -> "dict[str, Knee | None]":
        return _knees(tuple(self.x), tuple(self.y))


# Remembered by their points, since a live workbook asks again at every edit.
@lru_cache(maxsize=256)
def _regression(x: tuple[float, ...], y: tuple[float, ...], trend: Literal["rising", "falling"]) -> "Regression":
    from xlcoord.curves.regression import fit_curve

    return fit_curve(x, y, trend)


@lru_cache(maxsize=256)
def _knees(x: tuple[float, ...], y: tuple[float, ...]) -> "dict[str, Knee | None]":
    from xlcoord.curves.knee import knee_points

    return knee_points(x, y)


@dataclass
class CurveLibrary:
    curves: dict[str, Curve] = field(default_factory=dict)
    broken: dict[str, Text] = field(default_factory=dict)
    unreadable: Text | None = None

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self.curves or name_key(name) in self.broken

    def get(self, name: str, axes: Axes, key: str) -> Curve:
        """The curve that column `key` names."""
        if place := self.unreadable or self.broken.get(name_key(name)):
            raise BadInput(place)
        curve = self.curves.get(name_key(name))
        if curve is None:
            message = Text(
                "there is no curve “{name}” on the Curves sheet. Add its points or correct the name.{hint}",
                "no hay una curva «{name}» en la hoja Curvas. Añada sus puntos o corrija el nombre.{hint}",
                name=name,
                hint=suggestion(name, (known.name for known in self.curves.values())),
            )
            raise InputError((key, message))
        if curve.axes is not axes:
            message = Text(
                "“{name}” holds {has}. Name a curve of {needs}.",
                "«{name}» contiene {has}. Indique una curva de {needs}.",
                name=name,
                has=curve.axes.name,
                needs=axes.name,
            )
            raise InputError((key, message))
        return curve


def collect_curves(review: Review) -> CurveLibrary:
    """Group the points into curves, reporting those that cannot make one."""
    library = CurveLibrary(unreadable=review.study.bad_input(tables=["Curves"]))
    groups: dict[str, list[Row]] = {}
    name = ""
    for row in review.study.rows("Curves"):
        name = row.text("curve") or name  # a name written once heads the points below it
        groups.setdefault(name_key(name), []).append(row)
    # A point whose name is unreadable may be of the curve above it or the one below.
    beside: dict[Row, Row] = {}
    for above, below in pairwise(review.study.rows("Curves")):
        beside |= {one: other for one, other in ((above, below), (below, above)) if "curve" in other.unread}
    for key, rows in groups.items():
        curve = _curve(rows, review)
        suspects = [*rows, *(beside[row] for row in rows if row in beside)]
        if bad := next((row for row in suspects if review.problems_of(row)), None):
            library.broken[key] = bad.place
        else:
            library.curves[key] = review.curves[key] = curve
    return library


def _curve(rows: list[Row], review: Review) -> Curve:
    axes = max((VOLTAGE, TIME, K_FACTOR), key=lambda option: sum(option.y in row.values for row in rows))
    points = []
    for row in rows:
        if row.record is None:
            continue
        x, y = row.values.get(axes.x), row.values.get(axes.y)
        if x is None or y is None:
            message = Text(
                "empty. Each point of this curve needs {axes}.",
                "vacío. Cada punto de esta curva necesita {axes}.",
                axes=axes.name,
            )
            review.reject(row, InputError((axes.x if x is None else axes.y, message)))
        elif axes is not K_FACTOR and (x == 0) != (y == 0):
            message = Text("0 is not a point of this curve. Delete it.", "0 no es un punto de esta curva. Bórrelo.")
            review.reject(row, InputError((axes.x if x == 0 else axes.y, message)))
        elif x or y:  # the origin says nothing, and log axes cannot hold it
            points.append((x, y, row))
    sign = 1 if axes.trend == "rising" else -1
    points.sort(key=lambda point: (point[0], sign * point[1]))
    for (_, before, _), (_, after, row) in pairwise(points):
        if sign * (after - before) < -_SCATTER * before:
            message = Text(
                "the curve turns back here, from {before} to {after}. Check this point and the one before it.",
                "la curva retrocede aquí, de {before} a {after}. Revise este punto y el anterior.",
                before=before,
                after=after,
            )
            review.reject(row, InputError((axes.y, message)))
    curve = Curve(rows[0].text("curve"), axes, [point[0] for point in points], [point[1] for point in points])
    if not any(review.problems_of(row) for row in rows):
        try:
            _require_trend(curve, sign)
        except BadValue as error:
            review.reject(rows[0], InputError((axes.y, error.text)))
    return curve


def _require_trend(curve: Curve, sign: int) -> None:
    if len(set(curve.x)) < 2 or sign * (curve.y[-1] - curve.y[0]) <= 0:
        raise BadValue(
            Text(
                "a curve needs at least two different points, and this one must {trend}. Add or correct points.",
                "una curva necesita al menos dos puntos distintos, y esta debe {trend}. Añada o corrija puntos.",
                trend=Text("rise", "subir") if sign > 0 else Text("fall", "bajar"),
            )
        )


def free_curve(x: Sequence[float], y: Sequence[float]) -> Curve:
    """A curve from bare points, rising or falling as they do."""
    points = sorted(zip(x, y, strict=False))
    axes = TIME if points and points[-1][1] < points[0][1] else VOLTAGE
    return Curve("", axes._replace(x_symbol="x", y_symbol="y"), list(map(float, x)), list(map(float, y)))
