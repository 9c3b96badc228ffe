"""A random network of any size with every element that pandapower has too, as a pandapower net and as tables."""

import random
import sys

from measure import ROOT

sys.path.insert(0, str(ROOT / "tests"))
from networks import as_pandapower, random_network


def whole_network(buses):
    """For each hundred buses: a power-station unit, a three-winding transformer, two series reactors, a generator, two
    motors and two converters. Every line has its capacitance."""
    rng, hundreds = random.Random(1), buses // 100
    tables = random_network(rng, (20 * hundreds, 65 * hundreds, 10 * hundreds))
    at = {kv: [row["name"] for row in tables["Buses"] if row["kv"] == kv] for kv in (110, 20)}

    def add(table, **row):
        rows = tables.setdefault(table, [])
        rows.append({"name": f"{table}{len(rows)}"} | row)
        return rows[-1]["name"]

    for line in tables["Lines"]:
        line["c0_nf_per_km"] = 5
    unit = {"z_percent": 12, "r_percent": 0.4, "z0_percent": 11}
    pairs = {key.replace("_", f"_{side}_tertiary_"): value for key, value in unit.items() for side in ("hv", "lv")}
    machine = {"xd_percent": 16, "r_percent": 0.5, "power_factor": 0.85}
    motor = {
        "mw": 1,
        "kv": 20,
        "power_factor": 0.88,
        "efficiency_percent": 96,
        "locked_rotor_ratio": 5,
        "rx_ratio": 0.1,
    }
    for _ in range(hundreds):
        terminals, middle, tertiary, behind, plant = (add("Buses", kv=kv) for kv in (10, 30, 10, 20, 20))
        high = {"hv_bus": rng.choice(at[110]), "hv_kv": 115, "mva": 60} | unit
        step_up = add("Transformers", **high, lv_bus=terminals, lv_kv=10.5, vector_group="YNd5")
        add("Generators", bus=terminals, mva=60, kv=10.5, unit_transformer=step_up, **machine)
        add(
            "Transformers",
            **high,
            **pairs,
            lv_bus=middle,
            lv_kv=30,
            tertiary_bus=tertiary,
            tertiary_kv=10,
            vector_group="YNyn0d5",
        )
        for beyond in (behind, plant):
            add("Impedances", from_bus=rng.choice(at[20]), to_bus=beyond, r1_ohm=0.02, x1_ohm=1)
        add("Generators", bus=plant, mva=5, kv=20, **machine)
        for _ in range(2):
            add("Motors", bus=rng.choice(at[20]), **motor)
            add("Converters", bus=rng.choice(at[20]), mva=1, current_ratio=1.2)
    return tables


def whole_net(buses):
    return as_pandapower(whole_network(buses))
