"""One fault with the currents at every branch end, beside pandapower's call for one bus and for all at once."""

import logging
import sys
import time
import warnings

import numpy as np
from measure import ROOT
from pandapower.shortcircuit import calc_sc
from whole_network import whole_net, whole_network

sys.path.insert(0, str(ROOT / "tests" / "network"))
from whole_model import solved

from xlcoord.network.currents import KINDS

SHARES = np.array([0.01, *np.arange(1, 10) / 10, 0.99])


def each_s(work, faults, repeat=3):
    """CPU seconds for each fault, the best of a few runs."""
    times = []
    for _ in range(repeat):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times) / faults


def compare(count):
    net, grid = whole_net(count), solved(whole_network(count))
    base, ends, buses = grid.scenarios.base, grid.network.all_ends, np.arange(count)
    lines = np.array([each.sites for each in grid.network.elements if each.table == "Lines"])[:100]
    few = buses[:: count // 100]

    def one_by_one():
        for bus in few:
            base.solver().respond(bus, watched=ends, ground=False).transfers().fault("three_phase").sequence_a[1]

    def every_bus():
        for part in np.array_split(buses, count // 100):
            base.solver().respond(part, watched=ends, ground=False).transfers().fault("three_phase").sequence_a[1]

    def along_lines():
        for near, far in lines:
            transfers = base.solver().respond(near, [[-1], [near], [far]], ends).transfers(SHARES)
            for kind in KINDS:
                transfers.fault(kind).phase_a[0]

    single = each_s(lambda: calc_sc(net, bus=5, branch_results=True, inverse_y=False), 1)
    bulk = each_s(lambda: calc_sc(net, branch_results=True, return_all_currents=True), count, repeat=1)
    print(f"{count} buses, {len(ends)} ends. pandapower: {1e3 * single:.1f} ms a call; {1e3 * bulk:.2f} ms in bulk")
    for name, seconds in {
        "a call for each three-phase bus fault": each_s(one_by_one, len(few)),
        "three-phase bus faults together": each_s(every_bus, count),
        "the same, factorising afresh": each_s(lambda: (base.forget(), every_bus()), count),
        "along lines: four kinds, ends open, three phases": each_s(
            along_lines, len(lines) * 3 * len(SHARES) * len(KINDS)
        ),
    }.items():
        print(
            f"  {name:<52}{1e6 * seconds:8.1f} µs",
            f"1/{single / seconds:.0f} of a call, 1/{bulk / seconds:.1f} of bulk",
        )


warnings.simplefilter("ignore")
logging.disable()
for count in (100, 500):
    compare(count)
