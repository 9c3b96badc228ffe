"""Where the rows that name a branch or a line stand, and which of them the sweep judges."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from xlcoord.coordination.supply import named_bus, placed
from xlcoord.core.ledger import Ledger
from xlcoord.core.rows import BadInput, InputError, Row
from xlcoord.core.text import name_key, nearest
from xlcoord.distance.line import Lines
from xlcoord.distance.study import live_scenario
from xlcoord.network.model import Element, Network
from xlcoord.network.scenarios import Scenarios
from xlcoord.overcurrent.tree import DEVICE_TABLES


class Placing(NamedTuple):
    ledger: Ledger
    ends: dict[Row, tuple[Element, int]]  # its branch and bus; bad rows too, where those cells can be read
    swept: set[Row]  # of the overcurrent rows
    strays: list[Row]  # they belong on the network, but where is not known
    lines: Lines


def place_devices(earlier: Ledger, scenarios: Scenarios) -> Placing:
    ledger, network = earlier.next_stage(), scenarios.base.network
    ends: dict[Row, tuple[Element, int]] = {}
    rows = [row for row in ledger.study.rows(*DEVICE_TABLES) if row.text("branch")] if network.has_sources else []
    swept, distance_rows = set(), list(ledger.study.rows("Distance"))
    for row in rows:
        with suppress(InputError, BadInput):  # told where the row takes its fault currents
            ends[row] = placed(row, scenarios)
        with ledger.attempt(row):
            try:
                if row in ends and live_scenario(*ends[row], scenarios):
                    swept.add(row)
            except BadInput as error:  # with its faults typed, it is still graded as a tree
                ledger.doubt(row, error.place)
    for row in distance_rows:
        with suppress(InputError, BadInput):
            line, bus = network.element(row.text("line"), "line", "Lines"), network.bus(row.text("bus"), "bus")
            line.require_end(bus)
            ends[row] = line, bus
    used = {each for each in network.elements if ends and any(one.has(each) for one in scenarios.named.values())}
    lines = Lines(network, used, {branch.site(bus) for branch, bus in ends.values()})
    return Placing(ledger, ends, swept, [row for row in (*rows, *distance_rows) if row not in ends], lines)


def likely_buses(stray: Row, network: Network) -> Iterator[int]:
    """Those that it names, or the ends of the branch that it names or most likely means."""
    if (bus := named_bus(stray, network)) is not None:
        yield bus
    name, branches = (
        stray.text("branch") or stray.text("line"),
        [each for each in network.elements if len(each.ends) > 1],
    )
    named = [each for each in branches if name_key(each.name) == name_key(name)]
    if not named and bus is None and (likely := nearest(name, (each.name for each in branches[:5000]))):
        named = [each for each in branches if each.name == likely]
    for branch in named:
        yield from branch.ends
