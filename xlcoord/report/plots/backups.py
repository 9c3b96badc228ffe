"""The time-current plot of a backup with its primaries, as the fault sweep paired them, and each pair's worst fault."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from xlcoord.core.checks import Which
from xlcoord.core.columns import ELEMENTS
from xlcoord.core.results import Pair, Seen
from xlcoord.core.text import Language, Text, literal
from xlcoord.core.verdicts import BOTH, SETTINGS_LABELS
from xlcoord.overcurrent.node import Node
from xlcoord.overcurrent.paths import Path
from xlcoord.report.plots.chart import Axis, Chart, Entry, panels
from xlcoord.report.plots.drawing import ALARM, INK, Drawing, Pen
from xlcoord.report.plots.look import COLOURS
from xlcoord.report.plots.time_current import TIME, draw_device, draw_equipment, on_time_axis
from xlcoord.report.swept_pairs import Element, backup_of, by_primary, element_name, margin_words, merged, primary_of
from xlcoord.review import Review

_MOST_PRIMARIES = 3


@dataclass
class Backup(Path):
    """`first` is the backup. A primary that is a distance relay or a differential has no curve, and so no node."""

    primaries: dict[Element, Node | None]
    pairs: list[Pair]
    part: str  # such as 1/2, where its primaries take several plots

    @cached_property
    def nodes(self) -> list[Node]:
        return [self.first, *filter(None, self.primaries.values())]

    @cached_property
    def scales(self) -> list[float]:
        return [node.kv / self.kv if node.kv and self.kv else 1.0 for node in self.nodes]

    @property
    def title(self) -> Text:
        name = f"{self.first.substation} {self.first.name}".strip()
        return Text("plots.over_primaries", name=name, element=ELEMENTS[self.first.element], part=self.part)

    def end_a(self, index: int) -> float:
        node = self.nodes[index]
        seen_a = [
            (pair.fault.downstream if index else pair.fault.upstream).current_a
            for pair in self.pairs
            if pair.fault and (not index or self.primaries.get(primary_of(pair)) is node)
        ]
        pickup_a = max(each.clearing.pickup_a for each in node.settings.values())
        return max(node.record.fault_max_a or 0.0, 1.05 * max(seen_a, default=0.0), 2 * pickup_a)


def backups_of(review: Review, every_pair: bool) -> Iterator[Backup]:
    """Unless `every_pair`, it shows its tightest primary, those of its kind next to it, and any that it races."""
    nodes = {Element(node.substation, node.name, node.element): node for node in review.nodes}
    linked = {(link.up, link.down) for link in review.links if link.up.element == link.down.element}
    pairs: dict[Element, list[Pair]] = defaultdict(list)
    for pair in review.pairs:
        if pair.fault:
            pairs[backup_of(pair)].append(pair)
    for key, node in nodes.items():
        groups = by_primary(pairs[key])
        chosen = [
            primary
            for index, (primary, both) in enumerate(groups.items())
            if every_pair or not index or (node, nodes.get(primary)) in linked or not all(each.ok for each in both)
        ]
        count = math.ceil(len(chosen) / _MOST_PRIMARIES)
        for index in range(count):
            shown = chosen[index * len(chosen) // count : (index + 1) * len(chosen) // count]
            unshown = [each for each in groups if each not in chosen and index == count - 1]
            yield Backup(
                [],
                node,
                review.study.settings.plot_kv,
                {each: nodes.get(each) for each in shown},
                [pair for each in (*shown, *unshown) for pair in groups[each]],
                f" {index + 1}/{count}" * (count > 1),
            )


def backup_drawing(backup: Backup, lang: Language, names_faults: bool) -> Drawing:
    """`names_faults` where no table of them follows."""
    own, faults = backup.first, (each for key, each in by_primary(backup.pairs).items() if key in backup.primaries)
    is_changed = (
        own.proposal not in (None, own.settings.get("existing"))
        or any(node.settings.get("existing") != node.settings["proposed"] for node in backup.nodes)
        or any(merged(both)[0][0] != BOTH for both in faults)
    )
    shown: list[tuple[Which, ...]] = [("existing",), ("proposed",)] if is_changed else [BOTH]
    if "existing" not in own.settings:
        shown = [("proposed",)]
    drawing, boxes = panels(backup.title.render(lang), [1 / len(shown)] * len(shown), 170)
    for settings, box in zip(shown, boxes, strict=True):
        pairs = {primary_of(each): each for each in backup.pairs if each.settings == settings[-1]}
        chart = Chart(drawing, box, *_axes(backup), lang, SETTINGS_LABELS[settings])
        _draw_panel(chart, backup, settings[-1], pairs, names_faults)
        chart.finish()
    return drawing


def _axes(backup: Backup) -> tuple[Axis, Axis]:
    """Close about the worst faults, unless there are damage curves and inrush points to show too."""
    low_a, high_a = backup.current_range
    faults = [each.fault for each in backup.pairs if each.fault and primary_of(each) in backup.primaries]
    times_s = [
        seen.time_s for fault in faults for seen in (fault.downstream, fault.upstream) if seen.time_s is not None
    ]
    if backup.withstands or backup.rides or not times_s:
        return Axis(backup.axis_label, low_a, high_a, True), TIME
    low_s = min(max(TIME.low, min(times_s) / 3), 1.0)
    high_s = min(max(8 * max(times_s), 60 * low_s), TIME.high)
    return Axis(backup.axis_label, 1.5 * low_a, high_a / 1.5, True), TIME._replace(low=low_s, high=high_s)


def _draw_panel(chart: Chart, backup: Backup, which: Which, pairs: dict[Element, Pair], names_faults: bool) -> None:
    own = backup.first
    if which == "proposed" and own.is_held and own.proposal:  # its pairs are those of the proposal that is not issued
        own = replace(own, settings={"proposed": own.proposal})
    name = element_name(Element(own.substation, own.name, own.element), own.substation)
    draw_device(chart, own, which, 0, name, backup.end_a(0), backup.scales[0])
    for index, (key, node) in enumerate(backup.primaries.items(), 1):
        name, scale = element_name(key, own.substation), None
        if node:
            at = backup.nodes.index(node)
            draw_device(chart, node, which, index, name, backup.end_a(at), scale := backup.scales[at])
        elif key in pairs:
            chart.entries.append(Entry(literal("[{n}] {name}", n=index + 1, name=name), Pen(COLOURS[index]), "o"))
        if key in pairs:
            _mark_pair(chart, pairs[key], index, (scale, backup.scales[0]), names_faults)
    draw_equipment(chart, backup)


def _side_words(number: int, seen: Seen, plotted_a: float | None) -> Text:
    """Beyond a transformer, its own amperes are not those of the axis."""
    current = literal("{amperes} A", amperes=float(round(seen.current_a)))
    if plotted_a and not math.isclose(plotted_a, seen.current_a):
        current = Text("plots.plotted_at", current=current, amperes=float(round(plotted_a)))
    if seen.time_s is None:
        return Text("plots.never", number=number, current=current)
    return Text("plots.at_current", number=number, time=round(seen.time_s, 3), current=current)


def _mark_pair(chart: Chart, pair: Pair, index: int, scales: Sequence[float | None], names_fault: bool) -> None:
    """A dot on the primary and a square on the backup, each at its own current. The margin is the upright between."""
    assert pair.fault
    down, up, colour = pair.fault.downstream, pair.fault.upstream, COLOURS[index]
    up_a = up.current_a * (scales[1] or 1.0)
    down_a = down.current_a * scales[0] if scales[0] else up_a
    down_s, up_s = (on_time_axis(chart, math.inf if each.time_s is None else each.time_s) for each in (down, up))
    margin = margin_words(pair)
    sides = [
        _side_words(*each)
        for each in zip((1, index + 1), (up, down), (up_a, down_a if scales[0] else None), strict=True)
    ]
    key = Text(
        "plots.pair_margin",
        margin=margin,
        verdict="" if pair.ok else Text("plots.too_short"),
        up=sides[0],
        down=sides[1],
        carried=Text("plots.carried") if up.earlier or down.earlier else "",
        fault=Text("plots.for_fault", fault=pair.fault.words) if names_fault else "",
    )
    ink = INK if pair.ok else ALARM  # in its primary's colour, a sound margin could pass for a failure
    chart.line([(down_a, down_s), (up_a, down_s)], Pen(ink, 0.5))
    chart.line([(up_a, down_s), (up_a, up_s)], Pen(ink, 1.6))
    chart.marker((down_a, down_s), "o", Pen(colour), radius=2.0)
    chart.marker((up_a, up_s), "s", Pen(colour, 0.9, fill="#FFFFFF"), key, 2.6)
    words = literal("{number}: {margin}{sign}", number=index + 1, margin=margin, sign="" if pair.ok else " ✕")
    chart.callout((up_a, math.sqrt(down_s * up_s)), words, ink)
