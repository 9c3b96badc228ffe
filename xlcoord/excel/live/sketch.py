"""A picture as the points of one native chart.

A chart cannot change its axes by formula, and devices need both straight and logarithmic ones. So the chart has
none: it runs from 0 to 1 each way, and the grid and its labels are drawn as points like the curves.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from xlcoord.core.text import Language, Text, format_number
from xlcoord.excel.cells import NOT_AVAILABLE, Grid
from xlcoord.excel.live.layout import CURVES, LABELS, SKETCH_LABELS, SKETCH_NAMES, SKETCH_POINTS

Point = tuple[float, float]
TICKS = LABELS // 2 - 1  # on each axis; one more label is its title
ASPECT = 1.7  # of the frame
_NO_POINT = (NOT_AVAILABLE, NOT_AVAILABLE)


class Axis(NamedTuple):
    title: Text
    low: float
    high: float
    is_log: bool = False

    def share(self, value: float) -> float:
        """How far along it a value lies; what lies outside is held at the frame."""
        value = min(max(value, self.low), self.high)
        if self.is_log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self) -> list[float]:
        """
        >>> Axis(None, -3, 21).ticks(), Axis(None, 40, 3000, True).ticks()
        ([0.0, 5.0, 10.0, 15.0, 20.0], [50.0, 100.0, 200.0, 500.0, 1000.0, 2000.0])
        """
        if self.is_log:
            powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            options = (
                [each * 10.0**power for power in powers for each in steps] for steps in ((1, 2, 5), (1, 3), (1,))
            )
        else:
            power = 10.0 ** math.floor(math.log10((self.high - self.low) / 10))
            options = (
                [step * count for count in range(math.floor(self.low / step), math.ceil(self.high / step) + 1)]
                for step in (power, 2 * power, 5 * power, 10 * power, 20 * power)
            )
        inside = [[each for each in ticks if self.low <= each <= self.high] for ticks in options]
        return next((ticks for ticks in inside if len(ticks) < TICKS - 1), inside[-1][:TICKS])


class Picture(NamedTuple):
    x: Axis
    y: Axis
    curves: dict[int, tuple[Text | str, Sequence[Point]]]  # by look: three solid, the same dashed, black, dotted


def fill(grid: Grid, picture: Picture | None, lang: Language) -> None:
    series: list[Sequence[Point]] = [[] for _ in range(CURVES + 1)]
    labels: list[Sequence[Any]] = [(*_NO_POINT, "")] * LABELS
    names: list[list[Text | str]] = [[""] for _ in range(CURVES)]
    if picture:
        x, y, curves = picture
        for look, (name, points) in curves.items():
            series[look] = [(x.share(across), y.share(up)) for across, up in thinned(points, SKETCH_POINTS.height)]
            names[look] = [name]
        series[CURVES] = _grid_lines([*map(x.share, x.ticks())], [*map(y.share, y.ticks())])
        for index, tick in enumerate(x.ticks()):
            labels[index] = (x.share(tick), 0.0, format_number(tick, lang))
        for index, tick in enumerate(y.ticks(), TICKS):
            labels[index] = (0.0, y.share(tick), format_number(tick, lang))
        labels[-2:] = (*_NO_POINT, x.title), (0.0, 1.06, _unbroken(y.title, lang))
    lines = (
        [value for points in series for value in (points[row] if row < len(points) else _NO_POINT)]
        for row in range(SKETCH_POINTS.height)
    )
    for block, cells in ((SKETCH_POINTS, lines), (SKETCH_LABELS, labels), (SKETCH_NAMES, names)):
        block.fill(grid, cells, lang)


def _unbroken(title: Text, lang: Language) -> str:
    return title.render(lang).replace(" ", "\N{NO-BREAK SPACE}")


def thinned(points: Sequence[Point], most: int) -> Sequence[Point]:
    if len(points) <= most:
        return points
    return [points[index * (len(points) - 1) // (most - 1)] for index in range(most)]


def _grid_lines(across: list[float], up: list[float]) -> list[Point]:
    """In one stroke, which returns along each line and moves on along the frame."""
    points = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)]
    points += [point for x in across for point in ((x, 0.0), (x, 1.0), (x, 0.0))]
    return [*points, (0.0, 0.0), *(point for y in up for point in ((0.0, y), (1.0, y), (0.0, y)))]
