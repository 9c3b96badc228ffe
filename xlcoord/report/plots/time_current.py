"""Time-current plots of a path from a load to the source, with the settings in service beside those proposed."""

import math
from itertools import pairwise

from xlcoord.core.text import Language, Text, literal
from xlcoord.overcurrent.characteristic import Curve
from xlcoord.overcurrent.explain import FAULT_KINDS, SETTINGS
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.paths import Path, curve_points, describe_setting
from xlcoord.report.plots.chart import DASHES, DOTTED, Axis, Chart, Entry, panels
from xlcoord.report.plots.drawing import ALARM, GREY, INK, Drawing, Pen, Point
from xlcoord.report.plots.look import COLOURS

_SHORTEST_S, _LONGEST_S = 0.007, 1000.0
_FLOOR_S = 1.12 * _SHORTEST_S  # where anything faster is drawn
TIME = Axis(Text("plots.time_s"), _SHORTEST_S, _LONGEST_S, True)


def path_drawing(path: Path, lang: Language) -> Drawing:
    shown = [which for which in SETTINGS if which == "proposed" or path.has_existing]
    drawing, boxes = panels(path.title.render(lang), [1 / len(shown)] * len(shown), 185, 500 if len(shown) > 1 else 340)
    for which, box in zip(shown, boxes, strict=True):
        chart = Chart(drawing, box, Axis(path.axis_label, *path.current_range, True), TIME, lang, SETTINGS[which])
        for index, (node, scale) in enumerate(zip(path.nodes, path.scales, strict=True)):
            draw_device(chart, node, which, index, node.name, path.end_a(index), scale)
            _mark_faults(chart, node, scale, COLOURS[index])
        _mark_margin(chart, path, which)
        draw_equipment(chart, path)
        chart.entries.append(Entry(Text("plots.fault_marks"), Pen(), "^"))
        chart.finish()
    return drawing


def _points(curve: Curve, end_a: float, scale: float) -> list[Point]:
    return [(scale * current_a, max(time_s, _FLOOR_S)) for current_a, time_s in curve_points(curve, end_a, 70)]


def _places(points: list[Point]) -> list[Point]:
    """Points all along a curve, even where it is one straight line."""
    return [
        (x0 * (x1 / x0) ** (n / parts), y0 * (y1 / y0) ** (n / parts))
        for (x0, y0), (x1, y1) in pairwise(points)
        for parts in [1 + int(5 * abs(math.log(y1 / y0)) + 4 * abs(math.log(x1 / x0)))]
        for n in range(parts)
    ]


def on_time_axis(chart: Chart, time_s: float) -> float:
    return min(max(time_s, _FLOOR_S), chart.y.high)


def _mark_faults(chart: Chart, node: Node, scale: float, colour: str) -> None:
    for fault_a, fill in ((node.record.fault_max_a, colour), (node.record.fault_min_a, "#FFFFFF")):
        if fault_a:
            chart.marker((scale * fault_a, _FLOOR_S), "^", Pen(colour, fill=fill))
    if node.record.test_fault_a:
        chart.upright(scale * node.record.test_fault_a, Pen(INK, 0.5))


def draw_device(chart: Chart, node: Node, which: str, index: int, name: object, end_a: float, scale: float) -> None:
    colour = COLOURS[index]
    pen = Pen(colour, 1.2, DASHES[index])
    key = literal("[{number}] {name}: {setting}", number=index + 1, name=name, setting=describe_setting(node, which))
    chart.entries.append(Entry(key, pen))
    if protection := node.settings.get(which):
        points = _points(protection.clearing, end_a, scale)
        if protection.fastest and protection.fastest is not protection.clearing:
            fast = _points(protection.fastest, end_a, scale)
            chart.line(fast, pen._replace(width=0.7))
            if node.unit is None:
                chart.line([*points, *reversed(fast)], Pen(width=0, fill=f"{colour}29"))
        chart.line(points, pen)
        chart.tag(_places(points), index + 1, colour)


def draw_equipment(chart: Chart, path: Path) -> None:
    for index, (each, scale) in enumerate(path.withstands):
        letter = chr(ord("A") + index)
        points = [(scale * x, time_s) for x, time_s in zip(each.points.corners, each.points.times_s, strict=True)]
        chart.line(points, Pen(GREY, 1.3, DOTTED), literal("[{letter}] {label}", letter=letter, label=each.label))
        chart.tag(_places(points), letter, GREY)
    for kind, (ride, scale) in zip("XP*Dsv", path.rides, strict=False):
        key = literal("{label}, {time} s", label=ride.label, time=ride.time_s)
        chart.marker((scale * ride.current_a, ride.time_s), kind, Pen(), key)


def _mark_margin(chart: Chart, path: Path, which: str) -> None:
    if found := path.tightest(which):
        gap, index = found
        current_a = gap.current_a * path.scales[index]
        margin = Text("plots.none") if gap.margin_s is None else literal("{time} s", time=round(gap.margin_s, 3))
        key = Text(
            "plots.least_margin",
            up=index + 2,
            down=index + 1,
            margin=margin,
            current=current_a,
            kind=FAULT_KINDS[gap.case.kind],
            verdict="" if gap.ok else Text("plots.too_short"),
        )
        pen = Pen(INK if gap.ok else ALARM, 1.3)
        up_a = gap.current_a * gap.case.ratio * path.scales[index + 1]  # on a network, not the same current
        ends = [(each_a, on_time_axis(chart, time_s)) for each_a, time_s in ((current_a, gap.down_s), (up_a, gap.up_s))]
        chart.line(ends, pen, key)
        for end in ends:
            chart.marker(end, "o", pen, radius=1.2)
        chart.callout((math.sqrt(current_a * up_a), math.sqrt(ends[0][1] * ends[1][1])), margin, pen.colour)
