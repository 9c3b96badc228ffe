"""A distance relay's zones on the R-X plane with the impedances that it really sees, and its times along a route."""

import cmath
import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from xlcoord.core.text import Language, Text, literal
from xlcoord.core.verdicts import BOTH, SETTINGS_LABELS
from xlcoord.distance.setup import Setup
from xlcoord.distance.surroundings import Beyond
from xlcoord.distance.zones import LOAD_DEG
from xlcoord.network.model import Network
from xlcoord.report.plots.chart import DASHES, DOTTED, Axis, Chart, Entry, panels
from xlcoord.report.plots.drawing import ALARM, GREY, INK, Box, Drawing, Pen, Point
from xlcoord.report.plots.look import COLOURS
from xlcoord.report.plots.routes import Relay, Route, Sighting
from xlcoord.report.plots.time_distance import draw_route
from xlcoord.report.swept_pairs import by_primary, margin_words, merged

_MOST_ROUTES, _MOST_MARKED = 4, 3
_MOVED = 0.03  # of an impedance: less cannot be seen
_HEIGHT, _PLANE_SHARE = 185, 0.58
_LOAD_WITHIN = {True: 3.0, False: 6.0}  # times the zones' height, for a mho and for a quadrilateral, to be in view


def distance_drawing(setup: Setup, at: Mapping[int, Sequence[Relay]], network: Network, lang: Language) -> Drawing:
    """`at` gives the devices at each end of a line."""
    title = f"{setup.device.title}: {setup.around.line.name}"
    drawing, (plane, along) = panels(title, (_PLANE_SHARE, 1 - _PLANE_SHARE), _HEIGHT)
    _draw_plane(drawing, plane, setup, lang)
    beyond = _tightest_next(setup, at)
    route = Route.over(setup, beyond) if beyond else Route.to(setup, setup.around.far)
    draw_route(
        drawing,
        along,
        route,
        at,
        network,
        lang,
        Text("plots.three_phase_faults"),
        Text("plots.along", names=route.names),
    )
    return drawing


def _points(ohms: Iterable[complex], scale: float = 1.0) -> list[Point]:
    return [(each.real / scale, each.imag / scale) for each in ohms]


def _axes(setup: Setup, box: Box) -> tuple[Axis, Axis]:
    """A circle must look round. A quadrilateral is often wide and low, and reads better stretched."""
    scale, outlines = setup.to_primary, [each for which in BOTH for each in setup.outlines(which).values()]
    corners = [setup.around.ohm / scale, *(each for outline in outlines for each in outline)]
    left, right = (1.12 * end(each.real for each in corners) for end in (min, max))
    bottom, top = (1.18 * end(each.imag for each in corners) for end in (min, max))
    is_reverse = any(zone.is_reverse for zone in setup.proposal.zones)
    bottom = min(-0.1 * top, bottom if setup.is_mho or is_reverse else max(bottom, -0.25 * top))
    if (load := 1.08 * setup.load.ohm / scale) < max(_LOAD_WITHIN[setup.is_mho] * top, 2 * right):
        left, right = min(left, -load if is_reverse else 0.0), max(right, load)
    shape = (box.right - box.left) / (box.bottom - box.top)
    if (spare := shape * (top - bottom) - (right - left)) > 0:
        left, right = left - spare / 3, right + 2 * spare / 3
    elif setup.is_mho:
        bottom, top = bottom + spare / shape / 2, top - spare / shape / 2
    return Axis(literal("R (Ω)"), left, right), Axis(literal("X (Ω)"), bottom, top)


def _draw_plane(drawing: Drawing, box: Box, setup: Setup, lang: Language) -> None:
    scale, outlines, in_service = setup.to_primary, setup.outlines("proposed"), setup.outlines("existing")
    chart = Chart(drawing, box, *_axes(setup, box), lang, Text("plots.zones_secondary_ohms"))
    for zone in setup.proposal.zones:
        key = Text("plots.zone_zone_ohm_time", zone=zone.number, ohm=abs(zone.reach) / scale, time=zone.time_s)
        colour, points = COLOURS[zone.number - 1], _points(outlines[zone.number])
        chart.line(points, Pen(colour, 2.0 - 0.4 * zone.number), key)
        chart.tag(
            _left_of(_points([-zone.reach if zone.is_reverse else zone.reach], scale)[0], points, chart),
            f"Z{zone.number}",
            colour,
        )
    for zone in setup.existing.zones if setup.existing else ():
        if zone != setup.proposal.zone(zone.number):
            key = Text("plots.in_service", zone=zone.number, ohm=abs(zone.reach) / scale, time=zone.time_s)
            chart.line(_points(in_service[zone.number]), Pen(COLOURS[zone.number - 1], 1.1, DOTTED), key)
    _draw_load(chart, setup)
    chart.line(_points([0, setup.around.ohm], scale), Pen(INK, 1.8), Text("plots.line"))
    _draw_seen(chart, setup)
    _mark_worst_faults(chart, setup)
    chart.finish(columns=2)


def _left_of(reach: Point, outline: Sequence[Point], chart: Chart) -> list[Point]:
    """Points of an outline, first those that are out of the way of faults and load."""
    points = [
        (x0 + (x1 - x0) * n / parts, y0 + (y1 - y0) * n / parts)
        for (x0, y0), (x1, y1) in pairwise(outline)
        for parts in [1 + 60 // len(outline)]
        for n in range(parts)
    ]
    x, y = chart.at(reach)
    return sorted(points, key=lambda each: math.dist(chart.at(each), (x - 22, y)))


def _draw_load(chart: Chart, setup: Setup) -> None:
    load, sides = setup.load.ohm / setup.to_primary, {-1 if each.is_reverse else 1 for each in setup.proposal.zones}
    arc = [cmath.rect(1, math.radians(LOAD_DEG * n / 10)) for n in range(-10, 11)]
    key = Text("plots.load_from") if load < chart.x.high else Text("plots.load_out_of_view")
    for side in sorted(sides):
        wedge = [*(side * load * each for each in arc), *(20 * side * load * each for each in reversed(arc))]
        chart.line(_points(wedge), Pen(GREY, 0.4, fill="#88888844"), key(ohm=load))
        if setup.load.blinder_ohm:
            ohm = setup.load.blinder_ohm / setup.to_primary
            blinder = [side * ohm * each for each in (20 * arc[0], *arc, 20 * arc[-1])]
            chart.line(_points(blinder), Pen(INK, 0.9, DASHES[2]), Text("plots.blinder", ohm=ohm))


def _routes(setup: Setup) -> list[Route]:
    """To each terminal of a tapped line, and over the shortest few next lines and the longest."""
    terminals, lines = (
        setup.around.protected.terminals,
        list({each.element: each for each in setup.around.lines}.values()),
    )
    own = [Route.to(setup, each) for each in terminals] if len(terminals) > 1 or not lines else []
    onward = [Route.over(setup, each) for each in lines]
    return [*own, *onward[:-1]][: _MOST_ROUTES - bool(onward)] + onward[-1:]


def _locus(seen: Sequence[Sighting], scale: float) -> list[Point]:
    ohms = [each.ohm for each in seen if each.ohm is not None]
    return _points(ohms[::4] + ohms[-1:], scale)


def _mark_far_bus(chart: Chart, setup: Setup) -> None:
    """In a ground fault, where mutual coupling or the K0 that is set moves it."""
    route, marked = Route.to(setup, setup.around.far), [setup.around.ohm]
    for which, setting, marker in (("proposed", setup.proposal, "P"), ("existing", setup.existing, "*")):
        seen = route.seen_from(setup.around.site, "ground", setting.k0 or 0j) if setting else ()
        if seen and (ohm := seen[-1].ohm) and all(abs(ohm / each - 1) > _MOVED for each in marked):
            words = Text("plots.far_bus_ground") if which == "proposed" else Text("plots.far_bus_ground_in_service")
            key = words(percent=round(100 * abs(ohm / setup.around.ohm)))
            chart.marker(_points([ohm], setup.to_primary)[0], marker, Pen(INK, 0.4), key)
            marked.append(ohm)


def _draw_seen(chart: Chart, setup: Setup) -> None:
    """Solid faults along each route, with infeed."""
    scale, site, k0 = setup.to_primary, setup.around.site, setup.proposal.k0 or 0j
    has_ground = bool(setup.scenario and setup.scenario.has_ground(setup.around.bus))
    for route, marker in zip(_routes(setup), "sD^o", strict=False):
        seen, name = route.seen_from(site), route.sections[-1][0].name
        chart.line(_locus(seen, scale), Pen(GREY, 0.7))
        if seen and (end := seen[-1].ohm):
            key = Text("plots.seen_along", name=name, ohm=float(f"{abs(end) / scale:.3g}"))
            chart.marker(_points([end], scale)[0], marker, Pen(GREY, 0.7, fill="#FFFFFF"), key, 2.4)
        else:
            chart.entries.append(Entry(Text("plots.end_not_seen", name=name), Pen(GREY, 0.7)))
        if has_ground and (points := _locus(route.seen_from(site, "ground", k0), scale)):
            chart.line(points, Pen(GREY, 0.7, DASHES[1]), Text("plots.ground_faults_seen"))
    if has_ground:
        _mark_far_bus(chart, setup)
    if setup.around.transformers:
        start = setup.around.transformers[0].start_ohm
        parallel = 1 / sum(1 / each.ohm for each in setup.around.transformers if each.start_ohm == start)
        chart.line(_points([start, start + parallel], scale), Pen(GREY, 0.8, DASHES[3]), Text("plots.transformers"))


def _mark_worst_faults(chart: Chart, setup: Setup) -> None:
    """Where it sees the faults that decide its least margins, each place once."""
    marked: list[Point] = []
    told = [each for both in by_primary(setup.pairs).values() for each in merged(both)]
    for settings, pair in sorted(told, key=lambda each: each[1].ok):
        if not pair.fault or (seen := pair.fault.upstream).r_ohm is None or seen.x_ohm is None:
            continue
        point = (seen.r_ohm / setup.to_primary, seen.x_ohm / setup.to_primary)
        if len(marked) == _MOST_MARKED or any(math.dist(chart.at(point), chart.at(each)) < 1 for each in marked):
            continue
        letter, pen = chr(ord("a") + len(marked)), Pen(INK if pair.ok else ALARM)
        key = Text(
            "plots.worst_fault_for",
            letter=letter,
            name=pair.downstream,
            settings=SETTINGS_LABELS[settings],
            margin=margin_words(pair),
            verdict="" if pair.ok else Text("plots.too_short"),
        )
        chart.marker(point, "v" if pair.ok else "X", pen, key, 2.6 if pair.ok else 3.6)
        chart.callout(point, letter, pen.colour)
        marked.append(point)


def _tightest_next(setup: Setup, at: Mapping[int, Sequence[Relay]]) -> Beyond | None:
    """The next line whose device it has least time over, or else the shortest."""
    tightest = [each[:2] for each in by_primary(setup.pairs)]

    def rank(beyond: Beyond) -> int:
        names = [(each.substation, each.name) for each in at.get(beyond.site, ())]
        return min((tightest.index(each) for each in names if each in tightest), default=len(tightest) + (not names))

    return min(setup.around.lines, key=rank, default=None)
