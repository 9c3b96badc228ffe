"""Grading as a whole process. With --peer, beside pandapower's overcurrent module, which takes minutes."""

import csv
import random
import sys
import tempfile
from pathlib import Path

from measure import process, report, xlcoord

PEER = """
import pandapower as pp
from pandapower.protection.protection_devices.ocrelay import OCRelay
net = pp.create_empty_network()
buses = pp.create_buses(net, 101, 20.0, geodata=[(index, 0) for index in range(101)])
pp.create_ext_grid(net, buses[0], s_sc_max_mva=300, s_sc_min_mva=200, rx_max=0.1, rx_min=0.1)
for index in range(1, 101):
    parent = buses[(index - 1) // 3]
    line = pp.create_line(net, parent, buses[index], 1.0, "NAYY 4x50 SE", endtemp_degree=250)
    pp.create_switch(net, parent, line, "l", type="CB_IDMT")
for switch in net.switch.index:
    OCRelay(net, switch_index=switch, oc_relay_type="IDMT", time_settings=[1, 0.5])
"""


def tree(folder, count, branching):
    rng, depths = random.Random(1), [0]
    folder.mkdir()
    with (folder / "Relays.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["name", "upstream", "curve", "ct_ratio", "pickup_a", "fault_max_a", "existing_tap", "existing_dial"]
        )
        for index in range(count):
            parent = (index - 1) // branching
            depths += [depths[parent] + 1] * (index > 0)
            shrink = 0.8 ** depths[index] if branching > 1 else 1
            curve = rng.choice(["IEC SI", "IEC VI", "IEC EI"]) if branching > 1 else "IEC SI"
            writer.writerow(
                [
                    f"R{index}",
                    f"R{parent}" * (index > 0),
                    curve,
                    "1000/5",
                    round(900 * shrink),
                    round(15000 * shrink),
                    round(4.5 * shrink, 2),
                    0.3,
                ]
            )
    return folder


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        hundred = xlcoord("recalc", tree(Path(scratch, "a"), 100, 3), "--out", out, "--plots", "none")
        report("100 relays", hundred)
        report(
            "5,000 relays",
            xlcoord("recalc", tree(Path(scratch, "b"), 5000, 3), "--out", out, "--plots", "none"),
            hundred,
        )
        report(
            "a chain 2,000 deep",
            xlcoord("recalc", tree(Path(scratch, "c"), 2000, 1), "--out", out, "--plots", "none"),
            hundred,
        )
        if "--peer" in sys.argv:
            report("pandapower, 100 relays", process(sys.executable, "-c", PEER, repeat=1), hundred)
