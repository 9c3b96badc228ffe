"""The whole command on networks with a distance relay at every line end and every outage, beside the same with none.

python tests/benchmarks/sweep.py [BUSES ...]
"""

import csv
import math
import random
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import ROOT, in_turn, report, xlcoord


def transmission_grid(count, seed=0):
    """A flat 138 kV mesh with the proportions of the IEEE 118-bus system: 1.5 lines and 0.45 generators a bus."""
    rng, width = random.Random(seed), round(math.sqrt(count))
    joins = [(bus - 1, bus) for bus in range(count) if bus % width]
    joins += [(bus - width, bus) for bus in range(width, count) if not bus % width or rng.random() < 0.55]
    ohms = {"r1_ohm_per_km": 0.11, "x1_ohm_per_km": 0.45, "z0_factor": 3}
    lines = [
        {"name": f"L{index}", "from_bus": f"b{first}", "to_bus": f"b{second}", "length_km": rng.randint(10, 70), **ohms}
        for index, (first, second) in enumerate(joins)
    ]
    machine = {"mva": 100, "kv": 138, "xd_percent": 20, "r_percent": 0.5, "power_factor": 0.85}
    relay = {"ct_ratio": "1000/1", "vt_ratio": "138000/110", "max_load_a": 500}
    study = {"ground_faults": "no", "fault_method": "classical", "outages": "yes"}
    return {
        "Study": [{"key": key, "value": value} for key, value in study.items()],
        "Buses": [{"name": f"b{bus}", "kv": 138} for bus in range(count)],
        "Sources": [{"name": "Grid", "bus": "b0", "fault_3ph_mva": 5000, "rx_ratio": 0.1}],
        "Generators": [{"name": f"G{bus}", "bus": f"b{bus}", **machine} for bus in range(count) if rng.random() < 0.45],
        "Lines": lines,
        "Distance": [
            {"name": f"{line['name']}@{line[end]}", "line": line["name"], "bus": line[end], **relay}
            for line in lines
            for end in ("from_bus", "to_bus")
        ],
    }


def write(folder, tables):
    folder.mkdir()
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
    return folder


def compare(name, folder, rounds):
    bare = shutil.copytree(folder, folder.with_name(f"{folder.name}-bare"), ignore=lambda *_: ["Distance.csv"])
    runs = (partial(xlcoord, "recalc", each, "--out", each.with_name(f"{each.name}-out")) for each in (folder, bare))
    swept, alone = in_turn(*runs, rounds=rounds)
    report(f"{name}, no relays", alone)
    report(f"{name}, relays and outages", swept, alone)


def main(counts):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "ieee118")
        shutil.copytree(ROOT / "tests" / "cases" / "ieee118-distance", folder, ignore=lambda *_: ["expected.toml"])
        with (folder / "Study.csv").open("a") as file:
            file.write("outages,yes\n")
        compare("IEEE 118", folder, rounds=2)
        for count in filter(None, counts):
            compare(f"{count} buses", write(Path(scratch, str(count)), transmission_grid(count)), rounds=1)


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or [125, 500, 2000])
