"""When each device on a route trips, against where the fault is."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from xlcoord.core.text import Language, Text
from xlcoord.network.model import Network
from xlcoord.report.plots.chart import DOTTED, Axis, Chart, Entry, panels
from xlcoord.report.plots.drawing import GREY, Box, Drawing, Pen, Point
from xlcoord.report.plots.look import COLOURS
from xlcoord.report.plots.routes import Relay, Route, times_s

_LONGEST_S = 3.0  # shown, unless a device is never quicker


def route_title(route: Route) -> Text:
    return Text("plots.time_along", names=route.names)


def route_drawing(route: Route, at: Mapping[int, Sequence[Relay]], network: Network, lang: Language) -> Drawing:
    drawing, (box,) = panels(route_title(route).render(lang), [1.0], 150)
    draw_route(drawing, box, route, at, network, lang, Text("plots.all_closed"))
    return drawing


def draw_route(
    drawing: Drawing,
    box: Box,
    route: Route,
    at: Mapping[int, Sequence[Relay]],
    network: Network,
    lang: Language,
    title: Text,
    note: Text | None = None,
) -> None:
    """A device has one line where its times in service and proposed are the same."""
    lines: list[tuple[str, list[tuple[Text, bool, list[list[Point]]]]]] = []
    for site in route.sites:
        seen = route.seen_from(site) if site in at else []
        for relay in at.get(site, ()):
            existing, proposed = (times_s(relay, which, seen) for which in ("existing", "proposed"))
            shown = [
                (Text("plots.relay_unchanged") if existing == proposed else Text("plots.relay_proposed"), proposed)
            ]
            shown += [(Text("plots.relay_in_service"), existing)] * (existing != proposed)
            kms = [each.km for each in seen]
            lines.append(
                (relay.name, [(words, times is proposed, [*_stretches(kms, times)]) for words, times in shown if times])
            )
    every = [[time_s for each in stretches for _, time_s in each] for _, own in lines for _, _, stretches in own]
    slowest_s = max((min(max(each), max(_LONGEST_S, 2 * min(each))) for each in every if each), default=1.0)
    top_s, stops = 1.25 * slowest_s + 0.05, route.stops
    across = Axis(Text("plots.km_from", bus=network.nodes[stops[0][1]].name), 0, stops[-1][0])
    chart = Chart(drawing, box, across, Axis(Text("plots.time_s"), -0.05 * top_s, top_s), lang, title)
    for km, bus in stops:
        chart.upright(km, Pen(GREY, 0.9))
        chart.flag((km, top_s), network.nodes[bus].name, GREY)
    for index, (name, own) in enumerate(lines):
        colour = COLOURS[index % len(COLOURS)]
        for words, is_proposed, stretches in own:
            pen = Pen(colour, 1.5 if index % 2 == 0 else 1.0) if is_proposed else Pen(colour, 1.3, DOTTED)
            for points in stretches:
                chart.line(_corners(points), pen, words(name=name))
        places = [point for _, _, stretches in own for points in stretches for point in points]
        chart.tag([*places[20::6], *places[:20]], name, colour)
    chart.entries += [Entry(note, Pen(width=0))] if note else []
    chart.finish(max(1, int((box.right - box.left) / 110)))


def _stretches(kms: Sequence[float], times: Sequence[float]) -> Iterator[list[Point]]:
    """Over which the device operates."""
    for operates, points in groupby(zip(kms, times, strict=True), key=lambda each: each[1] < math.inf):
        if operates:
            yield list(points)


def _corners(points: Sequence[Point]) -> list[Point]:
    """Without those in the middle of a level."""
    levels = (list(level) for _, level in groupby(points, key=lambda each: each[1]))
    return [end for level in levels for end in dict.fromkeys((level[0], level[-1]))]
