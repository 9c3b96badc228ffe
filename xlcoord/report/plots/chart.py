"""A pair of axes on a drawing, and the key beneath them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import accumulate, pairwise, product
from typing import NamedTuple

from xlcoord.core.text import Language, Text, format_number, show
from xlcoord.report.plots.drawing import INK, LEADING, PAGE_WIDTH, Box, Drawing, Font, Pen, Point, Shape

DASHES: tuple[tuple[float, ...], ...] = ((), (7, 2), (7, 2, 1.5, 2), (3, 1.5), (11, 2), (5, 1.5, 1.5, 1.5, 1.5, 1.5))
DOTTED = (1.3, 2.0)
_FONT, _SMALL = Font(), Font(6.5)
_LEFT, _TOP, _BELOW = 36.0, 30.0, 30.0  # room for the numbers and titles round a chart
_WIDEST_TAG = 70.0
_CELL, _HIDING = 5.0, 14.0  # a callout goes so much further off to hide one cell of ink fewer
_SAMPLE = 22.0  # the length of a line in the key


class Axis(NamedTuple):
    label: Text
    low: float
    high: float
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """How far along a value lies: 0 to 1 on the axis, and within bounds that any renderer takes off it."""
        if self.logarithmic:
            share = math.log(max(value, 1e-30) / self.low) / math.log(self.high / self.low)
        else:
            share = (value - self.low) / (self.high - self.low)
        return min(max(share, -100.0), 100.0)

    def rulings(self) -> list[tuple[float, bool]]:
        """The value of each grid line, and whether it is numbered."""
        if self.logarithmic and self.high > 4 * self.low:
            numbered = (1, 2, 5) if self.high < 400 * self.low else (1,)
            powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            found = [(digit * 10.0**power, digit in numbered) for power in powers for digit in range(1, 10)]
        else:
            unit = 10 ** math.floor(math.log10((self.high - self.low) / 7))
            step = next(unit * each for each in (1, 2, 5, 10) if 7 * unit * each >= self.high - self.low)
            found = [(n * step, True) for n in range(math.floor(self.low / step), math.ceil(self.high / step) + 1)]
        return [(value, numbered) for value, numbered in found if self.low <= value <= self.high]


class Entry(NamedTuple):
    words: object
    pen: Pen
    marker: str = ""  # shown in place of the line


@dataclass
class Chart:
    """Its methods take the axes' own units. What is drawn with `key` is listed beneath by `finish`."""

    drawing: Drawing
    box: Box
    x: Axis
    y: Axis
    lang: Language
    title: object = ""
    entries: list[Entry] = field(default_factory=list)
    _tags: list[tuple[list[Point], str, Font, Point | None]] = field(default_factory=list)

    def __post_init__(self) -> None:
        drawing, (left, top, right, bottom) = self.drawing, self.box
        grid: dict[bool, list[list[Point]]] = {False: [], True: []}
        for axis in (self.x, self.y):
            for value, numbered in axis.rulings():
                across, down = self.at((value, value))
                upright = axis is self.x
                grid[numbered].append([(across, top), (across, bottom)] if upright else [(left, down), (right, down)])
                if numbered:
                    self._number(value, (across, bottom + 8) if upright else (left - 3, down), upright)
        drawing.shapes += [Shape(grid[False], Pen("#E3E3E3", 0.3)), Shape(grid[True], Pen("#BBBBBB", 0.45))]
        drawing.line([*self.box.corners, (left, top)], Pen(INK, 0.6))
        middle, room = (left + right) / 2, right - left + 10
        drawing.text((middle, top - 8), show(self.title, self.lang), Font(7.5), "centre", room)
        drawing.text((middle, bottom + 18), self.x.label.render(self.lang), _FONT, "centre", room)
        drawing.turned_text((left - _LEFT + 6, (top + bottom) / 2), self.y.label.render(self.lang), _FONT)

    def _number(self, value: float, at: Point, under: bool) -> None:
        labels = self.drawing.labels
        self.drawing.text(at, format_number(round(value, 9), self.lang), _SMALL, "centre" if under else "right")
        room = labels[-1].box.grown(0.4)
        if room.right > self.drawing.width or any(room.meets(each.box) for each in labels[:-1]):
            labels.pop()

    def at(self, point: Point) -> Point:
        left, top, right, bottom = self.box
        return left + (right - left) * self.x.share(point[0]), bottom - (bottom - top) * self.y.share(point[1])

    def line(self, points: Iterable[Point], pen: Pen, key: object = None) -> None:
        self.drawing.line([self.at(point) for point in points], pen, self.box)
        if key:
            self.entries.append(Entry(key, pen))

    def upright(self, x: float, pen: Pen, key: object = None) -> None:
        self.line([(x, self.y.low), (x, self.y.high)], pen, key)

    def marker(self, point: Point, kind: str, pen: Pen, key: object = None, radius: float = 3.0) -> None:
        if self.box.holds(Box(*self.at(point), *self.at(point))):
            self.drawing.marker(self.at(point), kind, pen, radius)
        if key:
            self.entries.append(Entry(key, pen, kind))

    def tag(self, along: Iterable[Point], words: object, colour: str = INK) -> None:
        """A label on a line, at the first of its points that is free."""
        font = Font(6.5, colour, True)
        self._tags.append(
            ([self.at(each) for each in along], font.fit(show(words, self.lang), _WIDEST_TAG), font, None)
        )

    def flag(self, point: Point, words: str, colour: str) -> None:
        """A label at the head of an upright, or as little below it as there is room."""
        (x, y), font = self.at(point), Font(6.5, colour)
        reach = font.width(words := font.fit(words, _WIDEST_TAG)) / 2 + 2
        x = min(max(x, self.box.left + reach), self.box.right - reach)
        self._tags.append(([(x, y + 7 + 11 * n) for n in range(4)], words, font, None))

    def callout(self, point: Point, words: object, colour: str = INK) -> None:
        """A label joined to a point, as near as it can be without hiding a line."""
        (x, y), font, written = self.at(point), Font(6.5, colour), show(words, self.lang)
        reach = font.width(written) / 2 + 6
        places = [
            (x + side * (reach + out), y + 10 * down)
            for out in (0, 12, 24)
            for down in range(-8, 9)
            for side in (1, -1)
        ]
        self._tags.append((places, written, font, (x, y)))

    @cached_property
    def _inked(self) -> set[tuple[int, int]]:
        """The cells of a coarse grid that its lines pass through."""
        strokes = (each for shape in self.drawing.shapes if shape.clip == self.box for each in shape.strokes)
        return {
            (int((x0 + (x1 - x0) * n / parts) / _CELL), int((y0 + (y1 - y0) * n / parts) / _CELL))
            for points in strokes
            for (x0, y0), (x1, y1) in pairwise(points)
            for parts in [1 + min(100, int(math.dist((x0, y0), (x1, y1)) / _CELL))]
            for n in range(parts)
        }

    def _cost(self, origin: Point, half_width: float, at: Point) -> float:
        x, y = at
        columns = range(int((x - half_width) / _CELL), int((x + half_width) / _CELL) + 1)
        rows = range(int((y - 4) / _CELL), int((y + 4) / _CELL) + 1)
        return math.dist(origin, at) + _HIDING * len(self._inked.intersection(product(columns, rows)))

    def finish(self, columns: int = 1) -> None:
        """Place the labels, now that all they must avoid is drawn, and write the key."""
        drawing, under_labels = self.drawing, len(self.drawing.shapes)
        for places, words, font, origin in sorted(self._tags, key=lambda each: each[3] is None):
            if origin:
                places.sort(key=partial(self._cost, origin, font.width(words) / 2))
            if (at := drawing.tag(places, words, font, self.box)) and origin:
                drawing.shapes.insert(under_labels, Shape([[origin, at]], Pen(font.colour, 0.4)))
        width = (self.box.right - self.box.left + _LEFT - 6) / columns
        entries = list(dict.fromkeys(self.entries))
        each = math.ceil(len(entries) / columns)
        for column in range(columns):
            x, y = self.box.left - _LEFT + 6 + column * width, self.box.bottom + _BELOW
            for key, pen, marker in entries[column * each : (column + 1) * each]:
                if marker:
                    drawing.marker((x + _SAMPLE / 2, y), marker, pen)
                else:
                    drawing.line(
                        Box(x, y - 2, x + _SAMPLE, y + 2).corners if pen.fill else [(x, y), (x + _SAMPLE, y)], pen
                    )
                for line in _SMALL.wrap(show(key, self.lang)[:500], width - _SAMPLE - 6):
                    drawing.text((x + _SAMPLE + 4, y), line, _SMALL)
                    y += LEADING * _SMALL.size
            drawing.height = max(drawing.height, y)


def panels(title: str, shares: Sequence[float], height: float, width: float = PAGE_WIDTH) -> tuple[Drawing, list[Box]]:
    """A drawing under a title, and the boxes of its charts, which take those shares of its width. Keys lengthen it."""
    drawing, edges = Drawing(width, _TOP + height + _BELOW), accumulate(shares, initial=0.0)
    drawing.text((width / 2, 8), title, Font(9, bold=True), "centre")
    return drawing, [
        Box(width * left + _LEFT, _TOP, width * right - 8, _TOP + height) for left, right in pairwise(edges)
    ]
