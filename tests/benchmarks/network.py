"""Every fault at every bus of the whole model, maximum and minimum, with the peak, beside pandapower."""

import json
import pickle
import sys
import tempfile
import warnings
from pathlib import Path

from measure import ROOT, process, report, xlcoord
from whole_network import whole_net, whole_network

sys.path.insert(0, str(ROOT / "tests"))
from support import write_csv

# It is given its network ready made, and writes only its three-phase currents.
PEER = f"""
import json, pickle, sys, warnings
warnings.simplefilter("ignore")
sys.path.insert(0, {str(ROOT / "tests")!r})
from networks import pandapower_currents
net = pickle.load(open(sys.argv[1], "rb"))
found = [pandapower_currents(net, fault, case) for fault in ("3ph", "2ph", "1ph") for case in ("max", "min")]
json.dump(found[0], open(sys.argv[1] + ".json", "w"))
"""

warnings.simplefilter("ignore")
with tempfile.TemporaryDirectory() as scratch:
    costs, net = {}, Path(scratch, "net")
    for buses in (1000, 10_000):
        folder = Path(scratch, str(buses))
        for name, rows in whole_network(buses).items():
            write_csv(folder / f"{name}.csv", rows)
        costs[buses] = xlcoord(
            "recalc",
            folder,
            "--json",
            f"{folder}.json",
            "--out",
            Path(scratch, "out"),
            repeat=3 if buses == 1000 else 1,
        )
    net.write_bytes(pickle.dumps(whole_net(1000)))
    report("xlcoord, 1,000 buses", costs[1000])
    report("pandapower, 1,000 buses", process(sys.executable, "-c", PEER, net, repeat=2), costs[1000])
    report("xlcoord, 10,000 buses", costs[10_000], costs[1000])
    (study,) = json.loads(Path(scratch, "1000.json").read_text(encoding="utf-8"))["studies"]
    pairs = zip(study["faults"], json.loads(Path(f"{net}.json").read_text()), strict=True)
    print(f"Their three-phase currents differ by at most {max(abs(a['three_phase_a'] / b - 1) for a, b in pairs):.1e}")
