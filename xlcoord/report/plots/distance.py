"""A distance relay's zones on the R-X plane, and its times along the route."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from xlcoord.core.text import Language, Text
from xlcoord.distance.checks import LOAD_DEG
from xlcoord.distance.study import Setup
from xlcoord.report.plots.figures import new_figure, number_axis
from xlcoord.report.plots.look import COLOURS

_ZONE = Text("plots.zone_zone_ohm_time")
_MOST_NEIGHBOURS = 4
_GREY = "#555555"


def distance_figure(setup: Setup, next_relays: list[Setup], lang: Language) -> Figure:
    """`next_relays` stand on the next lines and look the same way."""
    figure = new_figure(10, 6.6)
    figure.subplots_adjust(0.07, 0.3, 0.98, 0.88, wspace=0.2)
    title = f"{setup.device.title}: {setup.around.line.name}"
    figure.suptitle(textwrap.shorten(title, 100), fontsize=11, fontweight="bold")
    plane, route = figure.subplots(1, 2)
    _draw_plane(plane, setup, lang)
    _draw_route(route, setup, next_relays, lang)
    for axes in (plane, route):
        number_axis(axes.xaxis, lang)
        number_axis(axes.yaxis, lang)
        handles, labels = axes.get_legend_handles_labels()
        axes.legend(
            handles,
            [label[:32] for label in labels],
            loc="upper left",
            bbox_to_anchor=(-0.08, -0.13),
            frameon=False,
            fontsize=8,
            ncols=2,
            columnspacing=1,
        )
    return figure


def _outline(reach: complex, resistive_ohm: float | None) -> Any:
    if resistive_ohm is None:
        return reach / 2 + abs(reach) / 2 * np.exp(1j * np.linspace(0, 2 * math.pi, 200))
    lower = resistive_ohm * (1 - 1j * math.tan(math.radians(15)))
    slope = reach.real / max(reach.imag, 1e-9)
    corner = resistive_ohm + min(slope, 1) * reach.imag + 1j * reach.imag
    return np.array([0, lower, resistive_ohm, corner, reach.imag * (1j - math.tan(math.radians(25))), 0])


def _draw(axes: Any, points: Any, **style: Any) -> None:
    axes.plot(np.real(points), np.imag(points), **style)


def _draw_plane(axes: Any, setup: Setup, lang: Language) -> None:
    zones, scale, line = setup.zones, setup.to_primary, setup.around.ohm / setup.to_primary
    resistive = None if setup.relay.shape == "mho" else zones.resistive_ohm / scale
    for index, (ohm, time_s) in enumerate(zip(zones.reaches_ohm, zones.times_s, strict=True)):
        label = _ZONE(zone=index + 1, ohm=ohm / scale, time=time_s).render(lang)
        _draw(
            axes,
            _outline(line / abs(line) * ohm / scale, resistive),
            color=COLOURS[index],
            linewidth=2.2 - 0.5 * index,
            label=label,
        )
    for zone, (reach, _) in setup.existing.items():
        label = Text("plots.in_service", zone=zone, ohm=abs(reach) / scale).render(lang)
        _draw(
            axes,
            [0, reach / scale],
            color=COLOURS[zone - 1],
            linestyle=":",
            linewidth=1,
            marker="os^"[zone - 1],
            markevery=[1],
            label=label,
        )
    _draw(
        axes, [0, line], color="black", linewidth=2.5, marker="o", markersize=4, label=Text("plots.line").render(lang)
    )
    lines = setup.around.lines
    for beyond, marker in zip(
        [*lines[: _MOST_NEIGHBOURS - 1], *lines[_MOST_NEIGHBOURS - 1 :][-1:]], "x+1|", strict=False
    ):
        _draw(
            axes,
            [line, line + beyond.ohm / scale],
            color=_GREY,
            linewidth=1,
            marker=marker,
            markevery=[1],
            label=beyond.element.name,
        )
    top = 1.5 * max(zones.reaches_ohm) / scale
    if setup.around.transformers:
        parallel = 1 / sum(1 / beyond.ohm for beyond in setup.around.transformers) / scale
        _draw(
            axes,
            [line, line + parallel],
            color=_GREY,
            linestyle="--",
            linewidth=1,
            marker="_",
            label=Text("plots.transformers").render(lang),
        )
    load = zones.load_ohm / scale
    arc = load * np.exp(1j * np.radians(np.linspace(-LOAD_DEG, LOAD_DEG, 40)))
    wedge = np.concatenate([arc, 50 * arc[::-1]])
    axes.fill(
        wedge.real,
        wedge.imag,
        facecolor="#DDDDDD",
        edgecolor=_GREY,
        hatch="//",
        linewidth=0.5,
        label=Text("plots.load_from", ohm=load).render(lang),
    )
    # A circle must look round; a quadrilateral is wide and low, and reads better stretched.
    right = max(1.15 * load, top) if resistive else max(top, min(1.15 * load, 2.5 * top))
    top = top if resistive else right
    axes.set(xlim=(-0.35 * right, right), ylim=(-0.35 * top, top), xlabel="R (Ω)", ylabel="X (Ω)")
    axes.set_title(Text("plots.proposed_zones_secondary_ohms").render(lang), fontsize=10)


def _staircase(axes: Any, start: float, zones: list[tuple[float, float]], **style: Any) -> None:
    """The fastest zone that reaches each point."""
    xs, times, reached = [], [], 0.0
    for reach, time_s in sorted(zones, key=lambda zone: zone[1]):
        if reach > reached:
            xs += [start + reached, start + reach]
            times += [time_s, time_s]
            reached = reach
    axes.plot(xs, times, **style)


def _draw_route(axes: Any, setup: Setup, next_relays: list[Setup], lang: Language) -> None:
    zones, line = setup.zones, abs(setup.around.ohm)
    _staircase(
        axes,
        0,
        list(zip(zones.reaches_ohm, zones.times_s, strict=True)),
        color=COLOURS[0],
        linewidth=2.2,
        label=Text("plots.proposed").render(lang),
    )
    if setup.existing:
        steps = [(abs(reach), time_s) for reach, time_s in setup.existing.values()]
        _staircase(
            axes,
            0,
            steps,
            color=COLOURS[1],
            linestyle=":",
            linewidth=2,
            label=Text("plots.in_service_distance").render(lang),
        )
    for index, other in enumerate(next_relays[:_MOST_NEIGHBOURS]):
        steps = list(zip(other.zones.reaches_ohm, other.zones.times_s, strict=True))
        _staircase(
            axes,
            line,
            steps,
            color=COLOURS[2 + index],
            linestyle=(0, (6, 2, *[1, 2] * index)),
            linewidth=1.2,
            label=f"{other.device.name} {other.around.line.name}",
        )
    axes.axvline(line, color="black", linewidth=1.2, label=Text("plots.far_bus").render(lang))
    if setup.around.lines:
        end = abs(setup.around.ohm + setup.around.lines[0].ohm)
        axes.axvline(
            end, color=_GREY, linestyle="--", linewidth=1, label=Text("plots.end_shortest_next_line").render(lang)
        )
    axes.set(xlim=(0, 1.25 * max(zones.reaches_ohm)), ylim=(-0.06, 1.25 * zones.times_s[-1] + 0.1))
    axes.set_xlabel(Text("plots.primary_ohms_relay_no").render(lang))
    axes.set_ylabel(Text("plots.time_s").render(lang))
    axes.set_title(Text("plots.time_along_route").render(lang), fontsize=10)
