"""The `Curves` table: named sets of points that devices refer to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

from xlcoord.core.columns import BadValue, Column, Record
from xlcoord.core.ledger import Ledger
from xlcoord.core.results import Finding, Severity
from xlcoord.core.rows import BadInput, InputError, Row
from xlcoord.core.text import Text, literal, name_key, suggestion
from xlcoord.curves.padding import find_oddities

if TYPE_CHECKING:
    from xlcoord.curves.knee import Knee
    from xlcoord.curves.regression import Regression


class Point(Record):
    curve: Annotated[str, Column(Text("curves.curve"), Text("curves.curve.help"), kind="text")] = ""
    current_a: Annotated[
        float | None, Column(Text("curves.current"), Text("curves.current.help"), "A", most=1e6, aliases=("I", "Ie"))
    ] = None
    voltage_v: Annotated[
        float | None,
        Column(
            Text("curves.voltage"), Text("curves.voltage.help"), "V", most=1e5, aliases=("V", "Vs", "Ve", "Voltaje")
        ),
    ] = None
    time_s: Annotated[
        float | None,
        Column(Text("curves.time"), Text("curves.time.help"), "s", most=1e6, positive=True, aliases=("t",)),
    ] = None
    current_in: Annotated[
        str | None,
        Column(
            Text("curves.current_in"),
            Text("curves.current_in.help"),
            kind="choice",
            choices={"amperes": Text("curves.amperes"), "multiples": Text("curves.multiples")},
            synonyms={"amperes": ("A", "amps"), "multiples": ("multiple", "pu", "x", "M", "veces")},
        ),
    ] = None
    y_ratio: Annotated[
        float | None, Column(Text("curves.ratio_y"), Text("curves.ratio_y.help"), most=100, aliases=("y",))
    ] = None
    k_factor: Annotated[
        float | None, Column(Text("curves.k_factor"), Text("curves.k_factor.help"), least=0.1, most=2, aliases=("k",))
    ] = None


class Axes(NamedTuple):
    x: str
    y: str
    x_symbol: str
    y_symbol: str
    trend: Literal["rising", "falling"]
    name: Text


VOLTAGE = Axes("current_a", "voltage_v", "I", "V", "rising", Text("curves.current_voltage"))
TIME = Axes("current_a", "time_s", "I", "t", "falling", Text("curves.current_time"))
K_FACTOR = Axes("y_ratio", "k_factor", "y", "K", "falling", Text("curves.ratio_y_k"))
# A point may run backwards by this share, as readings do; more is a typing slip.
_SCATTER = 0.1


@dataclass
class Curve:
    name: str
    axes: Axes
    x: list[float]
    y: list[float]
    current_in: str | None = None  # amperes or multiples, if its points say
    caveats: list[Finding] = field(default_factory=list)  # for each result that uses it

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
    ledger: Ledger
    curves: dict[str, Curve] = field(default_factory=dict)
    broken: dict[str, Text] = field(default_factory=dict)

    @property
    def unreadable(self) -> Text | None:
        return self.ledger.spoilt

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self.curves or name_key(name) in self.broken

    def has_times(self, name: str) -> bool:
        """Whether it has a time-current curve of this name, or a broken curve that may be one."""
        curve = self.curves.get(name_key(name))
        return curve.axes is TIME if curve else name in self

    def get(self, name: str, axes: Axes, key: str) -> Curve:
        """The curve that column `key` names."""
        if place := self.unreadable or self.broken.get(name_key(name)):
            raise BadInput(place)
        curve = self.curves.get(name_key(name))
        if curve is None:
            message = Text(
                "curves.no_curve_curves_sheet",
                name=name,
                hint=suggestion(name, (known.name for known in self.curves.values())),
            )
            raise InputError((key, message))
        if curve.axes is not axes:
            message = Text("curves.holds_name_curve", name=name, has=curve.axes.name, needs=axes.name)
            raise InputError((key, message))
        return curve


def collect_curves(earlier: Ledger) -> CurveLibrary:
    """Group the points into curves, reporting those that cannot make one."""
    ledger = earlier.next_stage()
    library, points = CurveLibrary(ledger), ledger.rows(Point, "Curves")
    groups: dict[str, list[Row]] = {}
    name = ""
    for row in points:
        name = row.text("curve") or name  # a name written once heads the points below it
        groups.setdefault(name_key(name), []).append(row)
    # A point whose name is unreadable may be of the curve above it or the one below.
    beside: dict[Row, Row] = {}
    for above, below in pairwise(points):
        beside |= {one: other for one, other in ((above, below), (below, above)) if "curve" in other.unread}
    for key, rows in groups.items():
        curve = _curve(rows, ledger)
        suspects = [*rows, *(beside[row] for row in rows if row in beside)]
        if bad := next((row for row in suspects if ledger.problems_of(row)), None):
            library.broken[key] = bad.place
        else:
            library.curves[key] = curve
    return library


def _curve(rows: list[Row], ledger: Ledger) -> Curve:
    axes = max((VOLTAGE, TIME, K_FACTOR), key=lambda option: sum(option.y in row.values for row in rows))
    points = []
    for row in rows:
        if row.record is None:
            continue
        x, y = row.values.get(axes.x), row.values.get(axes.y)
        if x is None or y is None:
            message = Text("curves.empty_point_curve_needs", axes=axes.name)
            ledger.reject(row, InputError((axes.x if x is None else axes.y, message)))
        elif axes is not K_FACTOR and (x == 0) != (y == 0):
            message = Text("curves.0_not_point_curve")
            ledger.reject(row, InputError((axes.x if x == 0 else axes.y, message)))
        elif x or y:  # the origin says nothing, and log axes cannot hold it
            points.append((x, y, row))
    sign = 1 if axes.trend == "rising" else -1
    points.sort(key=lambda point: (point[0], sign * point[1]))
    for (_, before, _), (_, after, row) in pairwise(points):
        if sign * (after - before) < -_SCATTER * before:
            message = Text("curves.curve_turns_back_here", before=before, after=after)
            ledger.reject(row, InputError((axes.y, message)))
    curve = Curve(rows[0].text("curve"), axes, [point[0] for point in points], [point[1] for point in points])
    if not any(ledger.problems_of(row) for row in rows):
        try:
            _require_trend(curve, sign)
            if axes is TIME:
                _read_unit(curve, rows, ledger)
                _name_oddities(curve, [row for _, _, row in points], ledger)
        except BadValue as error:
            ledger.reject(rows[0], InputError((axes.y, error.text)))
    return curve


def _read_unit(curve: Curve, rows: list[Row], ledger: Ledger) -> None:
    """One point may say it for all."""
    for row in rows:
        unit = row.values.get("current_in")
        curve.current_in = curve.current_in or unit
        if unit and unit != curve.current_in:
            ledger.reject(row, InputError(("current_in", Text("curves.units_disagree"))))


def _name_oddities(curve: Curve, rows: list[Row], ledger: Ledger) -> None:
    """`rows` are in the order of the points."""
    points = list(zip(curve.x, curve.y, strict=True))
    odd = find_oddities(points)
    kinds: tuple[tuple[Text, Severity], ...] = (
        (Text("curves.padding_left_out"), "warning"),
        (Text("curves.points_repeat"), "note"),
        (Text("curves.points_leap"), "warning"),
    )
    for found, (words, severity) in zip(odd, kinds, strict=True):
        if found:
            named = [(row, x, y) for row, (x, y) in zip(rows, points, strict=True) if (x, y) in found]
            listed = [literal("{x} → {y} s ({cell})", x=x, y=y, cell=row.cell("current_a")) for row, x, y in named]
            message = words(name=curve.name, points=listed)
            curve.caveats.append(Finding("curve-padding", severity, message))
            ledger.notes.append(named[0][0].problem("current_a", message))
    kept = [point for point in dict.fromkeys(points) if point not in odd.padding]
    curve.x, curve.y = [point[0] for point in kept], [point[1] for point in kept]


def _require_trend(curve: Curve, sign: int) -> None:
    if len(set(curve.x)) < 2 or sign * (curve.y[-1] - curve.y[0]) <= 0:
        raise BadValue(
            Text("curves.curve_needs_least_two", trend=Text("curves.rise") if sign > 0 else Text("curves.fall"))
        )


def free_curve(x: Sequence[float], y: Sequence[float]) -> Curve:
    """A curve from bare points, rising or falling as they do."""
    points = sorted(zip(x, y, strict=False))
    axes = TIME if points and points[-1][1] < points[0][1] else VOLTAGE
    return Curve("", axes._replace(x_symbol="x", y_symbol="y"), list(map(float, x)), list(map(float, y)))
