"""A one-line diagram, drawn outwards from the sources, with the fault levels at each bus."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language, Text, format_number
from xlcoord.network.model import Element, Network
from xlcoord.report.plots.figures import new_figure
from xlcoord.report.plots.look import COLOURS, drawn_buses
from xlcoord.review import Review

_COLUMN_IN, _ROW_IN = 1.9, 0.95
_KEY_ROW = 0.24
_LABEL: dict[str, Any] = {
    "fontsize": 7.5,
    "bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.9},
    "zorder": 5,
}


def _layout(network: Network, buses: list[int]) -> tuple[dict[int, tuple[int, int]], dict[int, int]]:
    """Each bus's place and parent. Columns count branches from the source; a bus shares its first child's row."""
    children: dict[int, list[int]] = {}
    depths: dict[int, int] = {}
    places: dict[int, tuple[int, int]] = {}
    rows = 0
    for root in sorted(
        buses,
        key=lambda bus: (
            all(len(each.ends) > 1 for each in network.at[bus]),
            -(network.nodes[bus].kv or 0),
            -len(network.at[bus]),
        ),
    ):
        if root in depths:
            continue
        depths[root] = 0
        for closed_only in (True, False):  # an open branch shapes the drawing only where nothing else reaches
            queue = [bus for bus in depths if bus not in places]
            for bus in queue:
                ends = (end for each in network.at[bus] if each.in_service or not closed_only for end in each.ends)
                new = [end for end in dict.fromkeys(ends) if end in buses and end not in depths]
                depths |= dict.fromkeys(new, depths[bus] + 1)
                children.setdefault(bus, []).extend(new)
                queue += new
        stack = [root]
        while stack:
            bus = stack.pop()
            places[bus] = (depths[bus], rows)
            rows += not children[bus]
            stack += reversed(children[bus])
    return places, {child: bus for bus, below in children.items() for child in below}


def one_line_figure(review: Review, lang: Language) -> Figure:
    network = review.network
    assert network
    places, parents = _layout(network, drawn_buses(network))
    groups: dict[tuple[int, ...], list[Element]] = {}
    for element in network.elements:
        if all(end in places for end in element.ends):
            groups.setdefault(tuple(sorted(element.ends, key=places.__getitem__)), []).append(element)
    loops = [
        ends
        for ends, elements in groups.items()
        if parents.get(ends[-1]) != ends[0] and not _is_direct([places[end] for end in ends], elements)
    ]
    columns, rows = (1 + max(place[axis] for place in places.values()) for axis in (0, 1))
    width_in = max(7.0, _COLUMN_IN * (columns + 0.3))
    key_columns = int(width_in / _COLUMN_IN / 1.6)
    bottom = rows - 0.4 + _KEY_ROW * math.ceil(len(loops) / key_columns) + 0.2 * bool(loops)
    height_in = _ROW_IN * (bottom + 0.7) + 0.65
    figure = new_figure(width_in, height_in)
    axes = figure.add_axes((0, 0, 1, 1 - 0.65 / height_in))
    axes.set(xlim=(-0.65, width_in / _COLUMN_IN - 0.65), ylim=(bottom, -0.7))
    axes.axis("off")
    caption = Text("plots.maximum_three_phase_ground")
    figure.suptitle(
        f"{Text('plots.one_line_diagram').render(lang)}\n{caption.render(lang)}", fontsize=8.5, y=1 - 0.1 / height_in
    )
    voltages = sorted({network.nodes[bus].kv or 0 for bus in places}, reverse=True)
    for bus, (x, y) in places.items():
        node = network.nodes[bus]
        axes.plot(
            [x, x],
            [y - 0.2, y + 0.2],
            color=COLOURS[voltages.index(node.kv or 0) % len(COLOURS)],
            linewidth=4,
            zorder=4,
        )
        result = review.other_results.get(node.row) if node.row else None
        typed = node.row.values if node.row and not network.has_sources else {}
        levels = (
            (result.number("three_phase_a"), result.number("ground_a"))
            if result
            else (typed.get("fault_3ph_a"), typed.get("fault_1ph_a"))
        )
        kiloamperes = " / ".join("–" if each is None else format_number(each / 1000, lang, 3) for each in levels)
        kv = f"{format_number(node.kv, lang)} kV: " if node.kv else ""
        axes.text(
            x,
            y - 0.25,
            f"{textwrap.shorten(node.name, 26, placeholder='…') or node.name[:25]}\n{kv}{kiloamperes}",
            ha="center",
            va="bottom",
            fontweight="bold",
            **_LABEL,
        )
    for ends, elements in groups.items():
        if ends not in loops:
            _draw_elements(axes, [places[end] for end in ends], elements)
    _draw_loops(axes, places, {ends: groups[ends] for ends in loops}, rows, key_columns)
    return figure


def _is_direct(ends: Sequence[tuple[int, int]], elements: list[Element]) -> bool:
    (x0, y0), (x1, y1) = ends[0], ends[-1]
    return len(ends) == 1 or (x0 == x1 and abs(y1 - y0) < 3 and all(each.table == "Ties" for each in elements))


def _draw_loops(
    axes: Any,
    places: dict[int, tuple[int, int]],
    loops: dict[tuple[int, ...], list[Element]],
    rows: int,
    key_columns: int,
) -> None:
    """A branch that closes a loop is shown by one letter under both its buses, so that no lines cross."""
    used: Counter[int] = Counter()
    circle: dict[str, Any] = {
        "ha": "center",
        "va": "center",
        "fontsize": 6.5,
        "bbox": {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.6},
        "zorder": 6,
    }
    for index, (ends, elements) in enumerate(loops.items()):
        letter = column_letters(index)
        for end in ends:
            x, y = places[end]
            at = x - 0.1 * used[end]
            axes.plot(
                [x, at],
                [y + 0.15, y + 0.31],
                color="black",
                linewidth=0.8,
                linestyle="-" if any(each.in_service for each in elements) else "--",
            )
            axes.text(at, y + 0.31, letter, **circle)
            used[end] += 1
        left, down = 1.6 * (index % key_columns) - 0.5, rows - 0.25 + _KEY_ROW * (index // key_columns)
        axes.text(left, down, letter, **circle)
        axes.text(left + 0.08, down, ", ".join(each.name for each in elements)[:48], va="center", fontsize=7.5)


def _draw_elements(axes: Any, ends: Sequence[tuple[float, float]], elements: list[Element]) -> None:
    """Those that share their ends are drawn once, and named together."""
    style = {"color": "black", "linewidth": 1, "linestyle": "-" if any(each.in_service for each in elements) else "--"}
    (x0, y0), (x1, y1) = ends[0], ends[-1]
    names = ", ".join(each.name for each in elements)
    names = names if len(names) <= 22 else f"{elements[0].name[:17]}…" + f" ×{len(elements)}" * (len(elements) > 1)
    if len(ends) == 1:
        x, y = (x0 - 0.35, y0) if x0 == 0 else (x0 - 0.16, y0 + 0.42)
        axes.plot([x, x, x0], [y, min(y, y0 + 0.15), min(y, y0 + 0.15)], **style)
        axes.text(
            x,
            y,
            "~",
            ha="center",
            va="center",
            fontsize=8,
            bbox={"boxstyle": "circle,pad=0.15", "facecolor": "white"},
            zorder=6,
        )
        axes.text(
            *((x, y + 0.2) if x0 == 0 else (x + 0.07, y)),
            names[:16],
            ha="center" if x0 == 0 else "left",
            va="top" if x0 == 0 else "center",
            **_LABEL,
        )
        return
    if x1 == x0 + 1 and y1 >= y0:
        xs, ys = [x0, x0 + 0.1, x0 + 0.1, x1], [y0, y0, y1, y1]
        x, y = x0 + 0.52, float(y1)
    else:  # a tie between neighbours
        xs, ys = [x0, x0 - 0.1, x1 - 0.1, x1], [y0 + 0.12, y0 + 0.12, y1 + 0.12, y1 + 0.12]
        x, y = (x0 + x1) / 2 - 0.1, (y0 + y1) / 2 + 0.12
        style["color"] = "#666666"
    axes.plot(xs, ys, **style)
    kinds = Counter(each.table for each in elements)
    if "Transformers" in kinds:
        axes.plot([x - 0.035, x + 0.035], [y, y], "o", markersize=14, color="white", zorder=3)
        axes.plot(
            [x - 0.035, x + 0.035],
            [y, y],
            "o",
            markersize=14,
            markerfacecolor="none",
            markeredgecolor="black",
            zorder=4,
        )
    elif "Ties" in kinds:
        axes.plot(
            x,
            y,
            "s",
            markersize=8,
            markeredgecolor="black",
            markerfacecolor="black" if style["linestyle"] == "-" else "white",
            zorder=4,
        )
    axes.text(x, y + (0.04 if set(kinds) == {"Lines"} else 0.15), names, ha="center", va="top", **_LABEL)
