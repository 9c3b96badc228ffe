"""What all plots share. Figures are built without pyplot, so no window system or global state is involved."""

import io
import math
import warnings
from typing import Any

import matplotlib
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from xlcoord.core.text import Language, format_number
from xlcoord.report.plots.look import PNG_DPI

MARKERS = "osD^vP<>"
matplotlib.rcParams.update(
    {
        "text.parse_math": False,
        "font.size": 9,
        "svg.hashsalt": "xlcoord",
        "svg.fonttype": "none",
        "axes.axisbelow": True,
    }
)


def new_figure(width_in: float, height_in: float) -> Figure:
    return Figure(figsize=(width_in, height_in))


def number_axis(axis: Any, lang: Language, decades: float | None = None) -> None:
    """Plain numbers on an axis whose limits are set; `decades` is the span of a logarithmic one."""
    if decades is not None:
        low, high = axis.get_view_interval()
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        lines = [(digit, digit * 10.0**power) for power in powers for digit in range(1, 10)]
        lines = [(digit, at) for digit, at in lines if low <= at <= high]
        axis.set_major_locator(
            FixedLocator([at for digit, at in lines if digit in ((1, 2, 5) if decades < 2.6 else (1,))])
        )
        axis.set_minor_locator(NullLocator())
        # One collection draws many times faster than a tick for each line.
        axes, upright = axis.axes, axis.axis_name == "x"
        segments = [[(at, 0), (at, 1)] if upright else [(0, at), (1, at)] for _, at in lines]
        transform = axes.get_xaxis_transform() if upright else axes.get_yaxis_transform()
        axes.add_collection(
            LineCollection(segments, colors="#E3E3E3", linewidths=0.4, zorder=0, transform=transform), autolim=False
        )
    axis.set_major_formatter(FuncFormatter(lambda value, _: format_number(round(value, 9), lang)))
    axis.grid(color="#BBBBBB", linewidth=0.6)


def image_bytes(figure: Figure, kind: str = "png") -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script the font lacks still gets its plot
        figure.savefig(
            buffer, format=kind, dpi=PNG_DPI, metadata={"Date": None} if kind == "svg" else {"Software": "xlcoord"}
        )
    return buffer.getvalue()
