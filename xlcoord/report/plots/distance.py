"""A distance relay's zones on the R-X plane with the impedances that it really sees, and its times along a route."""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from xlcoord.core.text import Language, Text, literal
from xlcoord.distance import routes
from xlcoord.distance.routes import Route
from xlcoord.distance.setup import Setup
from xlcoord.distance.surroundings import Beyond
from xlcoord.distance.zones import LOAD_DEG, Setting
from xlcoord.report.plots.chart import DASHES, DOTTED, Axis, Chart, panels
from xlcoord.report.plots.drawing import ALARM, GREY, INK, Box, Drawing, Pen, Point
from xlcoord.report.plots.look import COLOURS

_MOST_NEXT = 4
_MOST_MARKED = 3


def distance_drawing(setup: Setup, at: Mapping[int, Setup], lang: Language) -> Drawing:
    """`at` gives the relay at each end of a line."""
    drawing, (plane, route) = panels(f"{setup.device.title}: {setup.around.line.name}", 2, 206)
    _draw_plane(drawing, plane, setup, lang)
    _draw_route(drawing, route, setup, at, lang)
    return drawing


def _points(ohms: Iterable[complex], scale: float = 1.0) -> list[Point]:
    return [(each.real / scale, each.imag / scale) for each in ohms]


def _draw_plane(drawing: Drawing, box: Box, setup: Setup, lang: Language) -> None:
    scale, outlines = setup.to_primary, setup.outlines("proposed")
    in_service = setup.outlines("existing") if setup.existing is not setup.proposal else {}
    corners, load = [each for outline in outlines.values() for each in outline], setup.load.ohm / scale
    top, bottom = 1.3 * max(each.imag for each in corners), 1.15 * min(each.imag for each in corners)
    right = 1.15 * max(each.real for each in corners)
    # A circle must look round; a quadrilateral is wide and low, and reads better stretched.
    right = top = max(top, min(1.15 * load, 2 * top)) if setup.is_mho else top
    right = right if setup.is_mho else max(1.15 * max(each.real for each in corners), min(1.15 * load, 5 * top))
    across, up = Axis(literal("R (Ω)"), -0.35 * right, right), Axis(literal("X (Ω)"), min(bottom, -0.35 * top), top)
    chart = Chart(drawing, box, across, up, lang, Text("plots.proposed_zones_secondary_ohms"))
    arc = [cmath.rect(load, math.radians(LOAD_DEG * n / 10)) for n in range(-10, 11)]
    wedge = _points([*arc, *(5 * each for each in reversed(arc))])
    chart.line(wedge, Pen(GREY, 0.4, fill="#88888844"), Text("plots.load_from", ohm=load))
    for zone in setup.proposal.zones:
        key = Text("plots.zone_zone_ohm_time", zone=zone.number, ohm=abs(zone.reach) / scale, time=zone.time_s)
        chart.line(_points(outlines[zone.number]), Pen(COLOURS[zone.number - 1], 2.0 - 0.4 * zone.number), key)
    for zone in setup.existing.zones if setup.existing and in_service else ():
        pen, key = (
            Pen(COLOURS[zone.number - 1], 0.8, DOTTED),
            Text("plots.in_service", zone=zone.number, ohm=abs(zone.reach) / scale),
        )
        chart.line(_points(in_service[zone.number]), pen)
        chart.marker(
            _points([-zone.reach if zone.is_reverse else zone.reach], scale)[0],
            "os^"[zone.number - 1],
            Pen(pen.colour),
            key,
            2.4,
        )
    chart.line(_points([0, setup.around.ohm], scale), Pen(INK, 1.8), Text("plots.line"))
    _draw_seen(chart, setup)
    chart.finish(columns=2)


def _next_lines(setup: Setup) -> list[Beyond]:
    lines = list({each.element: each for each in setup.around.lines}.values())
    return [*lines[: _MOST_NEXT - 1], *lines[_MOST_NEXT - 1 :][-1:]]


def _draw_seen(chart: Chart, setup: Setup) -> None:
    """Faults along each next line, and the faults that decide its least margins."""
    scale, scenario = setup.to_primary, setup.scenario
    kinds = ("three_phase", "ground")[: 2 if scenario and scenario.has_ground(setup.around.bus) else 1]
    onward: Sequence[Beyond | None] = _next_lines(setup)
    for beyond, marker in zip(onward or [None], "XP*D", strict=False):
        for kind in kinds:
            ohms = [each.ohm for each in Route.of(setup, beyond).seen_by(setup, kind) if each.ohm is not None]
            points = _points(ohms[::5] + ohms[-1:], scale)
            if points:
                key = Text("plots.ground_faults_seen") if kind == "ground" and marker == "X" else None
                chart.line(points, Pen(GREY, 0.7, DASHES[1] if kind == "ground" else ()), key)
                if kind == "three_phase":
                    name = beyond.element.name if beyond else setup.around.line.name
                    chart.marker(points[-1], marker, Pen(GREY, 0.3), Text("plots.seen_along", name=name))
    if setup.around.transformers:
        start = setup.around.transformers[0].start_ohm
        parallel = 1 / sum(1 / each.ohm for each in setup.around.transformers if each.start_ohm == start)
        chart.line(_points([start, start + parallel], scale), Pen(GREY, 0.8, DASHES[3]), Text("plots.transformers"))
    pairs = sorted(setup.pairs, key=lambda pair: (pair.ok, pair.margin_s or 0.0))
    for pair in list({(each.downstream, each.ok): each for each in reversed(pairs)}.values())[::-1][:_MOST_MARKED]:
        if pair.fault and pair.fault.upstream.r_ohm is not None and pair.fault.upstream.x_ohm is not None:
            words = Text("plots.worst_fault_for") if pair.ok else Text("plots.races_with")
            point = (pair.fault.upstream.r_ohm / scale, pair.fault.upstream.x_ohm / scale)
            chart.marker(point, "v", Pen(INK if pair.ok else ALARM), words(name=pair.downstream), 2.6)


def _staircases(setting: Setting, points: Sequence[routes.Point]) -> Iterator[list[Point]]:
    """One for each stretch over which the relay operates."""
    timed = [(each.along_ohm, routes.time_s(setting, each.ohm)) for each in points]
    for operates, stretch in groupby(timed, key=lambda each: each[1] < math.inf):
        if operates:
            levels = [list(level) for _, level in groupby(stretch, key=lambda each: each[1])]
            yield [end for level in levels for end in (level[0], level[-1])]


def _draw_route(drawing: Drawing, box: Box, setup: Setup, at: Mapping[int, Setup], lang: Language) -> None:
    """Over the next line whose relay it has least time over, or else the shortest."""
    tightest = [pair.downstream for pair in sorted(setup.pairs, key=lambda pair: (pair.ok, pair.margin_s or 0.0))]

    def rank(beyond: Beyond) -> int:
        name = at[beyond.site].device.name if beyond.site in at else None
        return tightest.index(name) if name in tightest else len(tightest) + (name is None)

    beyond = min(setup.around.lines, key=rank, default=None)
    route, relays = Route.of(setup, beyond), [setup, *([at[beyond.site]] if beyond and beyond.site in at else [])]
    sets = [
        (relay, each)
        for relay in relays
        for each in dict.fromkeys((relay.proposal, relay.existing))
        if each and each.zones
    ]
    length_ohm = sum(abs(element.ohm) for element, _ in route.sections)
    across = Axis(Text("plots.ohms_of_line"), 0, 1.02 * length_ohm)
    up = Axis(Text("plots.time_s"), -0.06, 1.15 * max(zone.time_s for _, each in sets for zone in each.zones) + 0.1)
    title = Text("plots.time_along", names=" → ".join(element.name for element, _ in route.sections[-3:]))
    chart = Chart(drawing, box, across, up, lang, title)
    for relay, setting in sets:
        colour, is_proposed = COLOURS[relays.index(relay)], setting is relay.proposal
        pen = Pen(colour, 1.6 if relay is setup else 1.0) if is_proposed else Pen(colour, 1.2, DOTTED)
        words = Text("plots.relay_proposed") if is_proposed else Text("plots.relay_in_service")
        for index, steps in enumerate(_staircases(setting, route.seen_by(relay))):
            chart.line(steps, pen, None if index else words(name=relay.device.name))
    if beyond:
        chart.upright(length_ohm - abs(beyond.element.ohm), Pen(), Text("plots.far_bus"))
    chart.finish(columns=2)
