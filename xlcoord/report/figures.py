"""What all plots share. Figures are built without pyplot, so no window system or global state is involved."""

import io
import warnings
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from xlcoord.core.text import Language, format_number

# Told apart in colour, and by their dashes and markers in black and white.
COLOURS = ("#0B5CAD", "#C0392B", "#1E7B45", "#7D3C98", "#B9650A", "#11777F", "#5D4037", "#AD1457")
MARKERS = "osD^vP<>"
matplotlib.rcParams.update(
    {"text.parse_math": False, "font.size": 9, "svg.hashsalt": "xlcoord", "axes.axisbelow": True}
)


def new_figure(width_in: float, height_in: float) -> Figure:
    return Figure(figsize=(width_in, height_in))


def number_axis(axis: Any, lang: Language, decades: float | None = None) -> None:
    """Plain numbers on an axis; `decades` is the span of a logarithmic one."""
    if decades is not None:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2.6 else (1,), numticks=30))
        axis.set_minor_locator(LogLocator(subs=range(2, 10), numticks=30))
        axis.set_minor_formatter(NullFormatter())
    axis.set_major_formatter(FuncFormatter(lambda value, _: format_number(round(value, 9), lang)))
    axis.grid(which="major", color="#BBBBBB", linewidth=0.6)
    axis.grid(
        which="minor",
        visible=decades is not None,
        **({} if decades is None else {"color": "#E6E6E6", "linewidth": 0.4}),
    )


def image_bytes(figure: Figure, kind: str = "png") -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script the font lacks still gets its plot
        figure.savefig(buffer, format=kind, dpi=130, metadata={"Date": None} if kind == "svg" else {"Software": None})
    return buffer.getvalue()
