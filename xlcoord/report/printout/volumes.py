"""What each PDF of a substation holds: all of it, or a share where one report would be too long to read or typeset."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xlcoord.core.results import Device
from xlcoord.core.rows import Row
from xlcoord.core.text import name_key
from xlcoord.report.plots.areas import areas_of
from xlcoord.report.plots.diagram import Diagram
from xlcoord.report.plots.selection import Plot

# Pages are estimated, since they are known only after typesetting, which takes some 3 MB of memory for each.
_DEVICE_PAGES, _PLOT_PAGES, _PAIR_PAGES, _APPENDIX_STEP_PAGES = 0.45, 0.6, 0.04, 0.025
_MOST_PAGES_WHOLE, _VOLUME_PAGES = 80, 40
_NAMING_A_DEVICE = ("protected_by", "name", "bus")


@dataclass
class Volume:
    devices: dict[Row, Device] = field(default_factory=dict)
    others: list[Row] = field(default_factory=list)  # rows of the substation that are not devices
    plots: list[Plot] = field(default_factory=list)


def volumes_of(whole: Volume, network: Diagram | None, with_appendix: bool) -> list[Volume]:
    """Volumes of about equal length. A plot or a row goes with the first device that it names."""
    own = {id(device) for device in whole.devices.values()}
    owners = [next(id(each) for each in plot.devices if id(each) in own) for plot in whole.plots]
    pages = {
        id(device): _DEVICE_PAGES + with_appendix * _APPENDIX_STEP_PAGES * len(device.steps)
        for device in whole.devices.values()
    }
    for owner, plot in zip(owners, whole.plots, strict=True):
        pages[owner] += _PLOT_PAGES + _PAIR_PAGES * len(plot.pairs)
    if (total := sum(pages.values())) <= _MOST_PAGES_WHOLE:
        return [whole]
    length, filled = total / math.ceil(total / _VOLUME_PAGES), 0.0
    numbered: dict[int, Volume] = defaultdict(Volume)
    volume_of: dict[int, Volume] = {}
    for group in _groups(list(whole.devices.values()), pages, network):
        more = sum(pages[id(each)] for each in group)
        volume_of |= dict.fromkeys(map(id, group), numbered[int((filled + more / 2) / length)])
        filled += more
    volumes, by_name = list(numbered.values()), {}
    for row, device in whole.devices.items():
        volume_of[id(device)].devices[row] = device
        by_name[name_key(device.name)] = volume_of[id(device)]
    for owner, plot in zip(owners, whole.plots, strict=True):
        volume_of[owner].plots.append(plot)
    for row in whole.others:
        names = (name_key(row.text(key)) for key in _NAMING_A_DEVICE if key in row.layout.columns)
        next(filter(None, map(by_name.get, names)), volumes[0]).others.append(row)
    return volumes


def _groups(devices: Sequence[Device], pages: Mapping[int, float], network: Diagram | None) -> list[list[Device]]:
    """Those that stay together: a bus's, area by area of the one-line, unless they fill much of a volume; else a
    breaker's elements, in the order of the rows."""
    buses = [bus for area in (areas_of(network) if network else ()) for tree in area for bus in tree.buses]
    order = {bus: number for number, bus in enumerate(buses)}
    place = {id(device): order[bus] for bus, device in (network.guards if network else ())}
    at_bus: dict[int | None, float] = defaultdict(float)
    for device in devices:
        at_bus[place.get(id(device))] += pages[id(device)]
    groups: dict[tuple[int | None, str], list[Device]] = defaultdict(list)
    for device in sorted(devices, key=lambda each: place.get(id(each), len(buses))):
        bus = place.get(id(device))
        is_whole = bus is not None and at_bus[bus] <= _VOLUME_PAGES / 2
        groups[bus, "" if is_whole else name_key(device.name) or str(id(device))].append(device)
    return list(groups.values())
