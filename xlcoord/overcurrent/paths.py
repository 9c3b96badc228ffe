"""Paths from a load to the source, as plots and charts show them."""

import math
from dataclasses import dataclass
from functools import cached_property

from xlcoord.core.columns import ELEMENTS
from xlcoord.core.text import Text, literal
from xlcoord.overcurrent.characteristic import Curve
from xlcoord.overcurrent.equipment import Duty, Ride, Withstand
from xlcoord.overcurrent.grading import least_margin
from xlcoord.overcurrent.node import Gap, Link, Node

MOST_DEVICES = 6  # a longer path is shown in parts that share a device


@dataclass
class Path:
    links: list[Link]  # from the load upward
    first: Node
    plot_kv: float | None

    @property
    def kv(self) -> float | None:
        return (self.plot_kv or self.nodes[0].kv) if all(node.kv for node in self.nodes) else self.nodes[0].kv

    @cached_property
    def nodes(self) -> list[Node]:
        return [self.first, *(link.up for link in self.links)]

    @cached_property
    def scales(self) -> list[float]:
        """From each device's amperes to those of the plot."""
        first_kv = self.nodes[0].kv
        scales = [first_kv / self.kv if first_kv and self.kv else 1.0]
        for link in self.links:
            scales.append(scales[-1] / link.cases[0].ratio)
        return scales

    @property
    def title(self) -> Text:
        first, last = self.nodes[0], self.nodes[-1]
        forks = [link.up for link in self.links if len(link.down.backups) > 1]
        names = " → ".join(node.name for node in dict.fromkeys([first, *forks, last]))
        where = f"{first.substation}: " if first.substation else ""
        return literal("{where}{names} ({element})", where=where, names=names, element=ELEMENTS[first.element])

    @property
    def has_existing(self) -> bool:
        return any(node.unit and "existing" in node.settings for node in self.nodes)

    @property
    def withstands(self) -> list[tuple[Withstand, float]]:
        """The damage curves along the path, each once and with its scale."""
        return list({each.label: (each, scale) for duty, scale in self._duties for each in duty.withstands}.values())[
            :6
        ]

    @property
    def rides(self) -> list[tuple[Ride, float]]:
        return list(
            {(each.label, each.time_s): (each, scale) for duty, scale in self._duties for each in duty.rides}.values()
        )[:6]

    @property
    def _duties(self) -> list[tuple[Duty, float]]:
        return [(node.duty, scale) for node, scale in zip(self.nodes, self.scales, strict=True)]

    @property
    def axis_label(self) -> Text:
        return Text("overcurrent.current_kv", kv=self.kv) if self.kv else Text("overcurrent.current_a")

    def tightest(self, which: str) -> tuple[Gap, int] | None:
        """The pair with least time to spare, and the index of its downstream device."""
        gaps = []
        for index, link in enumerate(self.links):
            down, up = link.down.settings.get(which), link.up.settings.get(which)
            if link.swept:
                gaps += [(link.swept[which], index)] if which in link.swept else []
            elif down and up and up.waiting and (gap := least_margin(link, down, up.waiting)).spare_s < math.inf:
                gaps.append((gap, index))
        return min(gaps, key=lambda each: each[0].spare_s, default=None)

    def end_a(self, index: int) -> float:
        """The most a device's curve is drawn to, in its own amperes."""
        node = self.nodes[index]
        below = self.links[index - 1].high_a * self.links[index - 1].cases[0].ratio if index else 0.0
        pickup_a = max(each.clearing.pickup_a for each in node.settings.values())
        return float(max(node.record.fault_max_a or 20 * pickup_a, below, 1.1 * pickup_a))

    @cached_property
    def current_range(self) -> tuple[float, float]:
        currents = []
        for index, (node, scale) in enumerate(zip(self.nodes, self.scales, strict=True)):
            own = [(each.fastest or each.clearing).pickup_a for each in node.settings.values()]
            own += [self.end_a(index), node.record.fault_min_a or 0.0, *(ride.current_a for ride in node.duty.rides)]
            currents += [scale * current_a for current_a in own if current_a]
        return min(currents) / 2, max(currents) * 2.2


def paths_of(graded: list[Node], plot_kv: float | None) -> list[Path]:
    """One from each load, by the first backup of each device, and one from each link that those leave out."""
    paths: list[Path] = []
    shown: set[Link] = set()
    for node in graded:
        if not (node.links or node.backups):
            paths.append(Path([], node, plot_kv))
        for start in (link for link in node.backups if link not in shown):
            links = [start]
            while links[-1].up.backups and len(links) + 1 < MOST_DEVICES:
                links.append(links[-1].up.backups[0])
            shown.update(links)
            paths.append(Path(links, node, plot_kv))
    return paths


def curve_points(curve: Curve, end_a: float, count: int) -> list[tuple[float, float]]:
    """Amperes and seconds along a curve, with both sides of each corner. No trip is shown as a day."""
    start_a = min(corner for corner in curve.corners if corner > 0 and curve.time_s(corner * 1.000001) < math.inf)
    ratio = max(end_a / start_a, 1.01)
    currents = {start_a * ratio ** ((index / count) ** 2) for index in range(count + 1)}
    currents |= {
        corner * side for corner in curve.corners if start_a <= corner < end_a for side in (0.999999, 1.000001)
    }
    return [(current_a, min(curve.time_s(current_a), 86_400.0)) for current_a in sorted(currents)]


def describe_setting(node: Node, which: str) -> Text:
    protection = node.settings.get(which)
    if protection is None:
        return Text("overcurrent.not_given")
    curve = protection.relay
    if curve is None or node.unit is None:
        return Text("overcurrent.fuse_name", name=node.row.text("link") or protection.clearing.shape.name)
    parts: list[object] = [curve.shape.name, literal("{amperes} A", amperes=curve.pickup_a)]
    if curve.tap:
        parts.append(Text("overcurrent.named_tap", tap=curve.tap, unit=node.unit.tap_unit))
    parts.append(Text("overcurrent.named_dial", dial=curve.dial))
    parts += [Text("overcurrent.named_stage", amperes=amperes, time=time_s) for amperes, time_s in curve.stages]
    if which == "proposed" and node.is_held:
        parts.append(Text("overcurrent.held_no_sheet") if node.is_unset else Text("overcurrent.held_as_in_service"))
    return literal("{parts}")(parts=parts)
