"""Every fault at every bus, maximum and minimum, with the peak, beside pandapower."""

import json
import pickle
import random
import sys
import tempfile
import warnings
from pathlib import Path

import pandapower
from measure import ROOT, process, report, xlcoord
from whole_network import whole_network

sys.path.insert(0, str(ROOT / "tests"))
from networks import as_pandapower, random_network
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


def compare(name, tables, with_peer=True):
    with tempfile.TemporaryDirectory() as scratch:
        study, out, net = (Path(scratch, each) for each in ("study", "out", "net"))
        for table, rows in tables.items():
            write_csv(study / f"{table}.csv", rows)
        report(f"xlcoord, {name}", cost := xlcoord("recalc", study, "--out", out, repeat=3 if with_peer else 1))
        if with_peer:
            net.write_bytes(pickle.dumps(as_pandapower(tables)))
            report("pandapower", process(sys.executable, "-c", PEER, net, repeat=1), cost)
            (result,) = json.loads((out / "results.json").read_text(encoding="utf-8"))["studies"]
            pairs = zip(result["faults"], json.loads(net.with_suffix(".json").read_text()), strict=True)
            print(f"  Three-phase currents differ by {max(abs(a['three_phase_a'] / b - 1) for a, b in pairs):.0e}")


def imported(name, tables):
    with tempfile.TemporaryDirectory() as scratch:
        export, study, out = (Path(scratch, each) for each in ("net.json", "net.xlsx", "out"))
        pandapower.to_json(as_pandapower(tables), str(export))
        report(f"xlcoord, importing {name}", xlcoord("new", study, "--from", export, repeat=1))
        report("  and recalculating that workbook", xlcoord("recalc", study, "--out", out, repeat=1))


warnings.simplefilter("ignore")
compare("1,000 buses, lines and transformers", random_network(random.Random(1), (200, 700, 100)))
compare("1,000 buses, every element", whole_network(1000))
compare("10,000 buses, every element", whole_network(10_000), with_peer=False)
imported("10,000 buses", whole_network(10_000))
