"""Three-phase, phase-phase and ground faults at every bus, maximum and minimum, beside pandapower."""

import random
import sys
import tempfile
from pathlib import Path

from measure import ROOT, process, report, xlcoord

sys.path.insert(0, str(ROOT / "tests"))
from networks import random_network
from support import write_csv

PEER = f"""
import random, sys, warnings
warnings.simplefilter("ignore")
sys.path.insert(0, {str(ROOT / "tests")!r})
from networks import *
net = as_pandapower(random_network(random.Random(1), (200, 700, 100)))
for fault in ("3ph", "2ph", "1ph"):
    for case in ("max", "min"):
        pandapower_currents(net, fault, case)
"""

with tempfile.TemporaryDirectory() as scratch:
    costs = {}
    for scale in (1, 10):
        for name, rows in random_network(random.Random(1), (200 * scale, 700 * scale, 100 * scale)).items():
            write_csv(Path(scratch, str(scale), f"{name}.csv"), rows)
        costs[scale] = xlcoord(
            "recalc", Path(scratch, str(scale)), "--out", Path(scratch, "out"), repeat=3 if scale == 1 else 1
        )
    report("xlcoord, 1,000 buses", costs[1])
    report("pandapower, 1,000 buses", process(sys.executable, "-c", PEER), costs[1])
    report("xlcoord, 10,000 buses", costs[10], costs[1])
