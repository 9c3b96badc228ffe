"""A picture as shapes and labels, in points from its top left corner, at the size it is printed.

matplotlib's figures take half a second each, and a study has dozens. So only its fonts and its rasteriser are used.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, NamedTuple

from PIL import ImageFont

from xlcoord.core.text import BEFORE_UNIT

Point = tuple[float, float]
Align = Literal["left", "centre", "right"]
PAGE_WIDTH = 500.0
INK, GREY, ALARM = "#222222", "#555555", "#B00020"
LEADING = 1.25  # of a line of text, over its size
# Each marker's corners, the angle of the first, and how far in every second one lies.
_MARKERS: dict[str, tuple[int, int, float]] = {
    "o": (24, 0, 1),
    "s": (4, 45, 1),
    "D": (4, 0, 1),
    "^": (3, -90, 1),
    "v": (3, 90, 1),
    ">": (3, 0, 1),
}
_MARKERS |= {"X": (8, 45, 0.4), "P": (8, 0, 0.4), "*": (10, -90, 0.45)}


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: "Box") -> bool:
        return self.left < other[2] and other[0] < self.right and self.top < other[3] and other[1] < self.bottom

    def holds(self, other: "Box") -> bool:
        return self.left <= other[0] and other[2] <= self.right and self.top <= other[1] and other[3] <= self.bottom

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    @property
    def corners(self) -> list[Point]:
        return [(self.left, self.top), (self.right, self.top), (self.right, self.bottom), (self.left, self.bottom)]


class Pen(NamedTuple):
    colour: str = INK
    width: float = 0.8
    dashes: tuple[float, ...] = ()
    fill: str | None = None  # closes the shape; #RRGGBBAA lets what is beneath show


class Shape(NamedTuple):
    strokes: Sequence[Sequence[Point]]
    pen: Pen
    clip: Box | None = None


class Font(NamedTuple):
    size: float = 7.0
    colour: str = INK
    bold: bool = False

    def width(self, words: str) -> float:
        return _length(words, self.bold) * self.size

    def fit(self, words: str, width: float) -> str:
        """On one line, cut in the middle if need be, since names often differ only at the end."""
        words = shown = " ".join("".join(map(_drawable, words)).split())
        kept = min(len(words), int(width / self.size * 2.5))
        while kept > 1 and self.width(shown) > width:
            kept -= 1
            shown = f"{words[: kept - kept // 3]}…{words[len(words) - kept // 3 :]}"
        return shown

    def wrap(self, words: str, width: float) -> list[str]:
        lines = [""]
        for joined in BEFORE_UNIT.sub("\0", words).split():
            word = joined.replace("\0", " ")
            if lines[-1] and self.width(f"{lines[-1]} {word}") > width:
                lines.append("")
            lines[-1] = self.fit(f"{lines[-1]} {word}", width)
        return lines


class Label(NamedTuple):
    words: str
    box: Box
    font: Font
    turned: bool = False

    @property
    def origin(self) -> Point:
        """The start of its baseline."""
        drop = 0.24 * self.font.size
        return (self.box.right - drop, self.box.bottom) if self.turned else (self.box.left, self.box.bottom - drop)


@cache
def font_folder() -> Path:
    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    return Path(matplotlib.origin).with_name("mpl-data") / "fonts" / "ttf"


@cache
def typeface(bold: bool, pixels: float) -> ImageFont.FreeTypeFont:
    path = font_folder() / f"DejaVuSans{'-Bold' * bold}.ttf"
    with path.open("rb") as file:
        return ImageFont.truetype(file, pixels, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=4096)
def _length(words: str, bold: bool) -> float:
    return sum(map(_letter_length, words, [bold] * len(words)))


@cache
def _letter_length(letter: str, bold: bool) -> float:
    return typeface(bold, 1000).getlength(letter) / 1000


@cache
def _drawable(letter: str) -> str:
    """One letter that the font lacks would turn its whole label to boxes in a PDF."""
    if letter.isascii() or not letter.isprintable():
        return letter if letter.isprintable() else " "
    shape, missing = (bytes(typeface(False, 20).getmask(each)) for each in (letter, "\uffff"))
    return "□" if shape == missing else letter


def _label(at: Point, words: str, font: Font, align: Align) -> Label:
    width, half = font.width(words), 0.55 * font.size
    left = at[0] - width * {"left": 0, "centre": 0.5, "right": 1}[align]
    return Label(words, Box(left, at[1] - half, left + width, at[1] + half), font)


@dataclass
class Drawing:
    width: float
    height: float
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)  # drawn over the shapes
    markers: list[Box] = field(default_factory=list)  # which labels keep off

    def line(self, points: Sequence[Point], pen: Pen, clip: Box | None = None) -> None:
        self.shapes.append(Shape([points], pen, clip))

    def marker(self, at: Point, kind: str, pen: Pen, radius: float = 3.0) -> None:
        count, first, inner = _MARKERS[kind]
        rays = [(radius * inner ** (n % 2), math.radians(first + 360 * n / count)) for n in range(count)]
        corners = [(at[0] + length * math.cos(angle), at[1] + length * math.sin(angle)) for length, angle in rays]
        self.line(corners, pen._replace(dashes=(), fill=pen.fill or pen.colour))
        self.markers.append(Box(*at, *at).grown(radius))

    def text(self, at: Point, words: str, font: Font, align: Align = "left", room: float = math.inf) -> None:
        """One line about the height `at`, cut to `room` and to the picture."""
        if words.strip():
            self.labels.append(_label(at, font.fit(words, min(room, self.width - 4)), font, align))

    def turned_text(self, at: Point, words: str, font: Font) -> None:
        across, down = 0.55 * font.size, font.width(words) / 2
        self.labels.append(Label(words, Box(at[0] - across, at[1] - down, at[0] + across, at[1] + down), font, True))

    def tag(self, places: Iterable[Point], words: str, font: Font, within: Box) -> Point | None:
        """A framed label at the first of the places where it covers no other. Returns the place."""
        for at in places:
            label = _label(at, words, font, "centre")
            frame = label.box.grown(1.3)
            if within.holds(frame) and not any(map(frame.meets, [*(each.box for each in self.labels), *self.markers])):
                self.labels.append(label)
                self.markers.append(frame)
                self.line(frame.corners, Pen(font.colour, 0.5, fill="#FFFFFF"))
                return at
        return None

    def svg(self) -> str:
        clips = {clip: f"c{n}" for n, clip in enumerate(dict.fromkeys(each.clip for each in self.shapes)) if clip}
        parts = [
            f'<clipPath id="{name}"><path d="{_path([clip.corners])}Z"/></clipPath>' for clip, name in clips.items()
        ]
        for strokes, pen, clip in self.shapes:
            dashes = f' stroke-dasharray="{" ".join(map(str, pen.dashes))}"' if pen.dashes else ""
            clipped = f' clip-path="url(#{clips[clip]})"' if clip else ""
            parts.append(
                f'<path d="{_path(strokes)}{"Z" * bool(pen.fill)}" fill="{pen.fill or "none"}" stroke="{pen.colour}" '
                f'stroke-width="{pen.width}"{dashes}{clipped}/>'
            )
        for label in self.labels:
            (size, colour, bold), (x, y) = label.font, label.origin
            parts.append(
                f'<text transform="translate({x:.2f} {y:.2f}) rotate({-90 * label.turned})" '
                f'font-size="{size}" fill="{colour}" font-weight="{700 if bold else 400}">{escape(label.words)}</text>'
            )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width:.1f} {self.height:.1f}" '
            f'font-family="DejaVu Sans" stroke-linejoin="round">{"".join(parts)}</svg>'
        )


def _path(strokes: Sequence[Sequence[Point]]) -> str:
    return "".join("M" + " ".join([f"{x:.2f} {y:.2f}" for x, y in points]) for points in strokes)
