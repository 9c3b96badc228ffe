"""Compare with pandapower, through its JSON, at more length than the tests do.

python tests/importing/compare_pandapower.py 100          that many random networks
python tests/importing/compare_pandapower.py examples     the networks that come with pandapower
python tests/importing/compare_pandapower.py FILE.json... saved networks
"""

import logging
import random
import sys
from collections import Counter

import pandapower as pp
import pandapower.networks
from pandapower_oracle import QUANTITIES, differences, random_net

EXAMPLES = """
example_simple example_multivoltage simple_four_bus_system simple_mv_open_ring_net panda_four_load_branch
four_loads_with_branches_out create_cigre_network_hv create_cigre_network_mv create_cigre_network_lv mv_oberrhein
create_kerber_dorfnetz create_kerber_landnetz_kabel_1 create_kerber_vorstadtnetz_kabel_1 create_dickert_lv_network
create_synthetic_voltage_control_lv_network ieee_european_lv_asymmetric case4gs case5 case6ww case9 case14
case24_ieee_rts case30 case_ieee30 case33bw case39 case57 case89pegase case118 case145 case_illinois200 case300
GBreducednetwork iceland
"""
# The examples are load-flow cases, so what they lack for a fault is filled in.
_ZERO = {"vector_group": "YNyn", "mag0_percent": 1e4, "mag0_rx": 0, "si0_hv_partial": 0.5}
FAULT_DATA = {
    "ext_grid": {"s_sc_max_mva": 1000, "s_sc_min_mva": 800}
    | {f"{key}_{case}": 1 if key == "x0x" else 0.1 for key in ("rx", "x0x", "r0x0") for case in ("max", "min")},
    "line": {"endtemp_degree": 80, "c0_nf_per_km": 0}
    | {"r0_ohm_per_km": lambda rows: 3 * rows.r_ohm_per_km, "x0_ohm_per_km": lambda rows: 3 * rows.x_ohm_per_km},
    "trafo": _ZERO | {"vk0_percent": lambda rows: rows.vk_percent, "vkr0_percent": lambda rows: rows.vkr_percent},
    "gen": {"sn_mva": 200, "xdss_pu": 0.2, "rdss_ohm": lambda rows: rows.vn_kv**2 / 40_000, "cos_phi": 0.85},
    "sgen": {"sn_mva": lambda rows: rows.p_mw.abs() + 0.001, "k": 1.2},
}


def example(name):
    net = getattr(pandapower.networks, name)()
    net.gen["vn_kv"] = net.bus.vn_kv[net.gen.bus].to_numpy()
    for table, columns in FAULT_DATA.items():
        for column, value in columns.items():
            rows = net[table]
            filling = value(rows) if callable(value) else value
            rows[column] = rows[column].where(rows[column].notna(), filling) if column in rows else filling
    return net


def networks(arguments):
    for each in arguments:
        if each == "examples":
            yield from ((name, example(name)) for name in EXAMPLES.split())
        elif each.isdigit():
            yield from ((f"seed {seed}", random_net(random.Random(seed), seed % 2)) for seed in range(int(each)))
        else:
            yield each, pp.from_json(each)


def main(arguments):
    logging.disable()
    compared, agreed, largest = Counter(), Counter(), Counter()
    for name, net in networks(arguments):
        review, worst = differences(net)
        for problem in review.problems[:2]:
            print(f"{name}: {problem.sheet}: {problem.message}")
        for key, (difference, bus, ours_a, theirs_a) in worst.items():
            compared[key] += 1
            if difference <= 1e-3:
                agreed[key] += 1
                largest[key] = max(largest[key], difference)
            else:
                print(f"{name}: {key} at {bus} is {ours_a:.1f}, and {theirs_a:.1f} in pandapower")
    for key in QUANTITIES:
        print(f"{key}: {agreed[key]} of {compared[key]} agree at every bus, within {largest[key]:.1e}")


if __name__ == "__main__":
    main(sys.argv[1:])
