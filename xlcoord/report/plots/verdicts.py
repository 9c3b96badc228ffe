"""A verdict as a coloured square, whose sign tells it from the others in black and white."""

from collections.abc import Collection, Iterable

from xlcoord.core.results import STATUS_ORDER, Device, Status
from xlcoord.core.text import Language, Text
from xlcoord.report.plots.drawing import PAGE_WIDTH, Drawing, Font, Pen, Point
from xlcoord.tables.table import WORDS

INKS: dict[Status, str] = {"fail": "#B71C1C", "error": "#6A3AA8", "warning": "#B9650A", "ok": "#2E7D32"}
# What is wrong is solid and what is right is nearly white, so that failures stand out in grey print too.
_LOOKS: dict[Status, tuple[str, str, str]] = {
    "fail": ("✕", INKS["fail"], "#FFFFFF"),
    "error": ("?", INKS["error"], "#FFFFFF"),
    "warning": ("!", "#FFC247", "#000000"),
    "ok": ("✓", "#E3F4E4", INKS["ok"]),
}
_FONT = Font(6.0)


def worst_status(devices: Iterable[Device]) -> Status | None:
    return min((device.status for device in devices), key=STATUS_ORDER.index, default=None)


def draw_verdict(drawing: Drawing, at: Point, status: Status) -> None:
    sign, fill, ink = _LOOKS[status]
    drawing.marker(at, "s", Pen(INKS[status], fill=fill), 5)
    drawing.text(at, sign, Font(6, ink, True), "centre")


def draw_key(drawing: Drawing, y: float, caption: Text, shown: Collection[Status], lang: Language) -> None:
    """At the foot of the drawing, which it lengthens."""
    for line in _FONT.wrap(caption.render(lang), PAGE_WIDTH - 20):
        drawing.text((10, y), line, _FONT)
        y += 8
    for index, status in enumerate(status for status in STATUS_ORDER if status in shown):
        draw_verdict(drawing, (14 + 95 * index, y + 3), status)
        drawing.text((22 + 95 * index, y + 3), WORDS[status].render(lang), _FONT)
    drawing.height = y + 10 * bool(shown)
