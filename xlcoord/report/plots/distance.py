"""A distance relay's zones on the R-X plane, and its times along the route."""

import cmath
import math
from collections.abc import Iterable

from xlcoord.core.text import Language, Text, literal
from xlcoord.distance.checks import LOAD_DEG
from xlcoord.distance.study import Setup
from xlcoord.report.plots.chart import DASHES, DOTTED, Axis, Chart, panels
from xlcoord.report.plots.drawing import GREY, INK, Box, Drawing, Pen, Point
from xlcoord.report.plots.look import COLOURS

_MOST_NEIGHBOURS = 4


def distance_drawing(setup: Setup, next_relays: list[Setup], lang: Language) -> Drawing:
    """`next_relays` stand on the next lines and look the same way."""
    drawing, (plane, route) = panels(f"{setup.device.title}: {setup.around.line.name}", 2, 206)
    _draw_plane(drawing, plane, setup, lang)
    _draw_route(drawing, route, setup, next_relays, lang)
    return drawing


def _outline(reach: complex, resistive_ohm: float | None) -> list[complex]:
    if resistive_ohm is None:
        return [reach / 2 + cmath.rect(abs(reach) / 2, math.radians(angle)) for angle in range(0, 361, 4)]
    lower = resistive_ohm * (1 - 1j * math.tan(math.radians(15)))
    slope = reach.real / max(reach.imag, 1e-9)
    corner = resistive_ohm + min(slope, 1) * reach.imag + 1j * reach.imag
    return [0, lower, resistive_ohm, corner, reach.imag * (1j - math.tan(math.radians(25))), 0]


def _points(ohms: Iterable[complex]) -> list[Point]:
    return [(each.real, each.imag) for each in ohms]


def _draw_plane(drawing: Drawing, box: Box, setup: Setup, lang: Language) -> None:
    zones, scale, line = setup.zones, setup.to_primary, setup.around.ohm / setup.to_primary
    resistive = None if setup.relay.shape == "mho" else zones.resistive_ohm / scale
    top, load = 1.5 * max(zones.reaches_ohm) / scale, zones.load_ohm / scale
    # A circle must look round; a quadrilateral is wide and low, and reads better stretched.
    right = max(1.15 * load, top) if resistive else max(top, min(1.15 * load, 2.5 * top))
    top = top if resistive else right
    across, up = Axis(literal("R (Ω)"), -0.35 * right, right), Axis(literal("X (Ω)"), -0.35 * top, top)
    chart = Chart(drawing, box, across, up, lang, Text("plots.proposed_zones_secondary_ohms"))
    arc = [cmath.rect(load, math.radians(LOAD_DEG * n / 10)) for n in range(-10, 11)]
    wedge = _points([*arc, *(5 * each for each in reversed(arc))])
    chart.line(wedge, Pen(GREY, 0.4, fill="#88888844"), Text("plots.load_from", ohm=load))
    for index, (ohm, time_s) in enumerate(zip(zones.reaches_ohm, zones.times_s, strict=True)):
        key = Text("plots.zone_zone_ohm_time", zone=index + 1, ohm=ohm / scale, time=time_s)
        outline = _outline(line / abs(line) * ohm / scale, resistive)
        chart.line(_points(outline), Pen(COLOURS[index], 1.6 - 0.4 * index), key)
    for zone, (reach, _) in setup.existing.items():
        key = Text("plots.in_service", zone=zone, ohm=abs(reach) / scale)
        chart.marker(_points([reach / scale])[0], "os^"[zone - 1], Pen(COLOURS[zone - 1]), key, 2.4)
    chart.line(_points([0, line]), Pen(INK, 1.8), Text("plots.line"))
    lines = setup.around.lines
    shown = [*lines[: _MOST_NEIGHBOURS - 1], *lines[_MOST_NEIGHBOURS - 1 :][-1:]]
    for beyond, marker in zip(shown, "XP*D", strict=False):
        ends = _points([line, line + beyond.ohm / scale])
        chart.line(ends, Pen(GREY))
        chart.marker(ends[1], marker, Pen(GREY, 0.3), beyond.element.name)
    if setup.around.transformers:
        parallel = 1 / sum(1 / beyond.ohm for beyond in setup.around.transformers) / scale
        chart.line(_points([line, line + parallel]), Pen(GREY, 0.8, DASHES[3]), Text("plots.transformers"))
    chart.finish(columns=2)


def _staircase(start: float, zones: Iterable[tuple[float, float]]) -> list[Point]:
    """The fastest zone that reaches each point."""
    points, reached = [], 0.0
    for reach, time_s in sorted(zones, key=lambda zone: zone[1]):
        if reach > reached:
            points += [(start + reached, time_s), (start + reach, time_s)]
            reached = reach
    return points


def _draw_route(drawing: Drawing, box: Box, setup: Setup, next_relays: list[Setup], lang: Language) -> None:
    zones, line = setup.zones, abs(setup.around.ohm)
    across = Axis(Text("plots.primary_ohms_relay_no"), 0, 1.25 * max(zones.reaches_ohm))
    up = Axis(Text("plots.time_s"), -0.06, 1.25 * zones.times_s[-1] + 0.1)
    chart = Chart(drawing, box, across, up, lang, Text("plots.time_along_route"))
    proposed = _staircase(0, zip(zones.reaches_ohm, zones.times_s, strict=True))
    chart.line(proposed, Pen(COLOURS[0], 1.6), Text("plots.proposed"))
    if setup.existing:
        steps = _staircase(0, [(abs(reach), time_s) for reach, time_s in setup.existing.values()])
        chart.line(steps, Pen(COLOURS[1], 1.4, DOTTED), Text("plots.in_service_distance"))
    for index, other in enumerate(next_relays[:_MOST_NEIGHBOURS]):
        steps = _staircase(line, zip(other.zones.reaches_ohm, other.zones.times_s, strict=True))
        chart.line(
            steps, Pen(COLOURS[2 + index], 0.9, DASHES[1 + index]), f"{other.device.name} {other.around.line.name}"
        )
    chart.upright(line, Pen(), Text("plots.far_bus"))
    if setup.around.lines:
        end = abs(setup.around.ohm + setup.around.lines[0].ohm)
        chart.upright(end, Pen(GREY, 0.7, DASHES[3]), Text("plots.end_shortest_next_line"))
    chart.finish(columns=2)
