"""Time-current plots of a path from a load to the source, with the settings in service beside those proposed."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from xlcoord.core.text import Language, Text, literal
from xlcoord.overcurrent.characteristic import Curve
from xlcoord.overcurrent.explain import FAULT_KINDS, SETTINGS
from xlcoord.overcurrent.grading import Gap
from xlcoord.overcurrent.paths import Path, curve_points, describe_setting
from xlcoord.report.plots.figures import new_figure, number_axis
from xlcoord.report.plots.look import COLOURS

_DASHES = ("-", (0, (7, 2)), (0, (7, 2, 1.5, 2)), (0, (3, 1.5)), (0, (11, 2)), (0, (5, 1.5, 1.5, 1.5, 1.5, 1.5)))
_SHORTEST_S, _LONGEST_S = 0.007, 1000.0
_INK, _ALARM = "#222222", "#B00020"
_LINE_IN = 0.165  # of the key under the axes


def path_figure(path: Path, lang: Language) -> Figure:
    panels = [which for which in SETTINGS if which == "proposed" or path.has_existing]
    keys = {which: _key(path, which, lang, 66 if len(panels) > 1 else 84) for which in panels}
    key_in = _LINE_IN * max(sum(label.count("\n") + 1 for _, label in key) for key in keys.values()) + 0.75
    height_in = 5.5 + key_in
    figure = new_figure(10 if len(panels) > 1 else 6.8, height_in)
    figure.subplots_adjust(
        0.07 if len(panels) > 1 else 0.1, key_in / height_in, 0.975, 1 - 0.62 / height_in, wspace=0.13
    )
    figure.suptitle(
        textwrap.shorten(path.title.render(lang), 48 * len(panels) + 20),
        y=1 - 0.1 / height_in,
        fontsize=11,
        fontweight="bold",
    )
    for which, axes in zip(panels, figure.subplots(1, len(panels), squeeze=False)[0], strict=True):
        _frame(axes, path, lang)
        axes.set_title(SETTINGS[which].render(lang), fontsize=10)
        _draw_equipment(axes, path)
        for index in range(len(path.nodes)):
            _draw_device(axes, path, index, which)
        _mark_margin(axes, path, which, lang)
        axes.legend(
            *zip(*keys[which], strict=True),
            loc="upper left",
            bbox_to_anchor=(-0.02, -0.095),
            frameon=False,
            fontsize=8.5,
            handlelength=3.4,
            labelspacing=0.3,
        )
    figure.axes[0].set_ylabel(Text("plots.time_s").render(lang))
    return figure


def _style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index], "linestyle": _DASHES[index], "linewidth": 1.7}


def _key(path: Path, which: str, lang: Language, width: int) -> list[tuple[Line2D, str]]:
    key = [
        (Line2D([], [], **_style(index)), f"{index + 1}  {node.name}: {describe_setting(node, which).render(lang)}")
        for index, node in enumerate(path.nodes)
    ]
    key += _margin_key(path, which, lang)
    withstands, rides = path.withstands, path.rides
    key += [
        (Line2D([], [], color="#555555", linestyle=":", linewidth=2), f"{chr(65 + index)}  {each.label.render(lang)}")
        for index, (each, _) in enumerate(withstands)
    ]
    key += [
        (Line2D([], [], color=_INK, marker="XP*Dsv"[index], linestyle=""), each.label.render(lang))
        for index, (each, _) in enumerate(rides)
    ]
    faults = Text("plots.maximum_filled_minimum_hollow")
    key.append((Line2D([], [], color=_INK, marker="^", linestyle=""), faults.render(lang)))
    return [(line, textwrap.fill(label[:200], width)) for line, label in key]


def _frame(axes: Any, path: Path, lang: Language) -> None:
    low, high = path.current_range
    axes.set(xscale="log", yscale="log", xlim=(low, high), ylim=(_SHORTEST_S, _LONGEST_S))
    number_axis(axes.xaxis, lang, math.log10(high / low))
    number_axis(axes.yaxis, lang, 5)
    axes.set_xlabel(path.axis_label.render(lang))


def _line(curve: Curve, end_a: float, scale: float) -> tuple[Any, Any]:
    xs, times = np.array(curve_points(curve, end_a, 160)).T
    return scale * xs, np.clip(times, _SHORTEST_S * 1.12, 10 * _LONGEST_S)


def _draw_device(axes: Any, path: Path, index: int, which: str) -> None:
    node, scale, style = path.nodes[index], path.scales[index], _style(index)
    for fault_a, fill in ((node.record.fault_max_a, style["color"]), (node.record.fault_min_a, "white")):
        if fault_a:
            axes.plot(
                scale * fault_a,
                _SHORTEST_S * 1.09,
                "^",
                color=style["color"],
                markerfacecolor=fill,
                markersize=7,
                zorder=5,
            )
    if node.record.test_fault_a:
        axes.axvline(scale * node.record.test_fault_a, color=_INK, linewidth=0.7)
    protection = node.settings.get(which)
    if protection is None:
        return
    end_a = path.end_a(index)
    xs, times = _line(protection.clearing, end_a, scale)
    axes.plot(xs, times, **style, zorder=3)
    if protection.fastest and protection.fastest is not protection.clearing:
        fast_xs, fast_times = _line(protection.fastest, end_a, scale)
        axes.plot(fast_xs, fast_times, **style | {"linewidth": 1.0}, zorder=3)
        if node.unit is None:
            axes.fill([*xs, *fast_xs[::-1]], [*times, *fast_times[::-1]], color=style["color"], alpha=0.16, linewidth=0)
    # Each number has its own height, so that curves which start together stay apart.
    height_s = 550 / 2.1**index
    at = int(np.argmax(times <= height_s))
    _tag(axes, str(index + 1), xs[at], max(height_s, times[-1]) if times[at] <= height_s else height_s, style["color"])


def _tag(axes: Any, words: str, x: float, y: float, colour: str) -> None:
    box = {"boxstyle": "circle,pad=0.22", "facecolor": "white", "edgecolor": colour}
    axes.text(
        x,
        y,
        words,
        color=colour,
        fontsize=8,
        fontweight="bold",
        ha="center",
        va="center",
        bbox=box,
        zorder=6,
        clip_on=True,
    )


def _draw_equipment(axes: Any, path: Path) -> None:
    withstands, rides = path.withstands, path.rides
    for index, (each, scale) in enumerate(withstands):
        points = each.points
        axes.plot([scale * x for x in points.corners], points.times_s, color="#555555", linestyle=":", linewidth=2)
        at_a = points.corners[0] * (1.5 if points.times_s[0] > _LONGEST_S else 1)
        _tag(axes, chr(65 + index), scale * at_a, points.at(at_a), "#555555")
    for index, (ride, scale) in enumerate(rides):
        axes.plot(scale * ride.current_a, ride.time_s, marker="XP*Dsv"[index], color=_INK, markersize=7, zorder=5)


def _margin_key(path: Path, which: str, lang: Language) -> list[tuple[Line2D, str]]:
    if not (found := path.tightest(which)):
        return []
    gap, index = found
    words = Text(
        "plots.least_margin_over",
        up=index + 2,
        down=index + 1,
        margin=_margin_text(gap),
        current=gap.current_a * path.scales[index],
        kind=FAULT_KINDS[gap.case.kind],
        verdict="" if gap.ok else Text("plots.too_short"),
    )
    return [
        (Line2D([], [], color=_INK if gap.ok else _ALARM, marker="|", markersize=9, linewidth=1.6), words.render(lang))
    ]


def _margin_text(gap: Gap) -> Text:
    return Text("plots.none") if gap.margin_s is None else literal("{time} s", time=round(gap.margin_s, 3))


def _mark_margin(axes: Any, path: Path, which: str, lang: Language) -> None:
    if not (found := path.tightest(which)):
        return
    gap, index = found
    colour, x = _INK if gap.ok else _ALARM, gap.current_a * path.scales[index]
    ends = np.clip([gap.down_s, gap.up_s], _SHORTEST_S * 1.12, _LONGEST_S)
    axes.plot([x, x], ends, color=colour, linewidth=1.6, marker="_", markersize=9, zorder=7)
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": colour, "linewidth": 0.6}
    middle_s = min(max(math.sqrt(ends[0] * ends[1]), 0.013), 700)
    axes.annotate(
        _margin_text(gap).render(lang),
        (x, middle_s),
        (7, 0),
        textcoords="offset points",
        va="center",
        fontsize=8,
        color=colour,
        zorder=8,
        bbox=box,
    )
