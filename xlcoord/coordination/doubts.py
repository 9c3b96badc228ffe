"""The swept devices that a bad row may bear on, though the sweep cannot show how."""

from collections.abc import Iterator, Sequence

from xlcoord.coordination.placing import Placing, likely_buses
from xlcoord.coordination.setting.choices import Listed
from xlcoord.coordination.sweep.guards import FORWARD, REVERSE
from xlcoord.coordination.sweep.layout import Layout
from xlcoord.core.text import Text


def near_unknowns(placing: Placing, guards: Sequence[Listed], layout: Layout) -> Iterator[tuple[Listed, Text]]:
    """The possible backups of a device that could not be placed, and of a branch on which no fault can be."""
    network = placing.lines.network
    unknowns = [(stray.place, set(likely_buses(stray, network))) for stray in placing.strays]
    unknowns += [(each.bad_place, set(each.ends)) for each in network.elements if each.bad_place and len(each.ends) > 1]
    for place, buses in unknowns:
        cells = {layout.cell(bus) for bus in buses}
        for guard in guards:
            sides = [guard.branch] * (guard.direction != REVERSE) + [guard.bus] * (guard.direction != FORWARD)
            is_near = buses & guard.terminals or (guard.sense != "distance" and cells & set(map(layout.cell, sides)))
            if is_near or not buses:
                yield guard, place


def under_bad_backups(bad: Sequence[Listed], guards: Sequence[Listed], layout: Layout) -> Iterator[tuple[Listed, Text]]:
    """The relays whose change might spoil the margin of a device whose row is bad, or have to make room for it."""
    for backup in bad:
        cells = {layout.cell(bus) for bus in backup.ahead}
        for guard in guards:
            is_under = guard.site != backup.site and layout.cell(guard.bus) in cells
            if is_under and guard.is_free and guard.sense != "distance":
                yield guard, backup.bad_place or backup.row.place
