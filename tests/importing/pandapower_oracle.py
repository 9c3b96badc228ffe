"""Random pandapower networks with every element, and their comparison through pandapower's own JSON."""

import copy
import math
import warnings

import pandapower as pp
from pandapower.shortcircuit import calc_sc
from sample_exports import read, worked

QUANTITIES = {
    "three_phase_a": ("3ph", "max", "ikss_ka"),
    "peak_a": ("3ph", "max", "ip_ka"),
    "line_line_a": ("2ph", "max", "ikss_ka"),
    "ground_a": ("1ph", "max", "ikss_ka"),
    "three_phase_min_a": ("3ph", "min", "ikss_ka"),
    "line_line_min_a": ("2ph", "min", "ikss_ka"),
    "ground_min_a": ("1ph", "min", "ikss_ka"),
}
_LEAK_A = 0.25  # pandapower earths each generator through a large impedance
_WRONG_WITH_CONVERTERS = ("line_line_a", "ground_a")  # pandapower adds their three-phase current to these


def pandapower_levels(net, tolerance=6, quantities=QUANTITIES):
    """In amperes, by quantity and bus. A calculation that pandapower refuses is left out."""
    results, found = {}, {}
    for key in quantities:
        fault, case, column = QUANTITIES[key]
        if (fault, case) not in results:
            results[fault, case] = solved = copy.deepcopy(net)
            with warnings.catch_warnings(action="ignore"):
                try:
                    calc_sc(
                        solved, fault=fault, case=case, lv_tol_percent=tolerance, ip=(fault, case) == ("3ph", "max")
                    )
                except Exception:  # it has no error class for missing data
                    results[fault, case] = None
        if results[fault, case] is not None:
            found[key] = 1000 * results[fault, case].res_bus_sc[column].reindex(net.bus.index)
    return found


def differences(net, tolerance=6, quantities=None):
    """The review, and for each quantity its worst bus: relative difference, name, our current and pandapower's."""
    review = worked(read(pp.to_json(net), ".json"), lv_tolerance=str(tolerance))
    ours = {entry["bus"]: entry for entry in review.faults}
    names = [row.text("name") for row in review.study.rows("Buses")]
    has_converters = (net.sgen.in_service & net.sgen.current_source).any()
    quantities = quantities or [key for key in QUANTITIES if not (has_converters and key in _WRONG_WITH_CONVERTERS)]
    worst = {}
    for key, theirs in pandapower_levels(net, tolerance, quantities).items():
        by_bus = []
        for name, theirs_a in zip(names, theirs, strict=True):
            ours_a, theirs_a = ours.get(name, {}).get(key) or 0, 0 if math.isnan(theirs_a) else theirs_a
            gap_a = abs(ours_a - theirs_a)
            is_leak = key.startswith("ground") and gap_a < _LEAK_A and theirs_a < 1000 * _LEAK_A
            by_bus.append((0 if is_leak else gap_a / max(ours_a, theirs_a, 1e-9), name, ours_a, theirs_a))
        worst[key] = max(by_bus)
    return review, worst


def random_net(rng, converters=True):
    net, between = pp.create_empty_network(f_hz=rng.choice([50, 60]), sn_mva=rng.choice([1, 100])), rng.uniform

    def bus(kv, **more):
        return pp.create_bus(net, kv, name=rng.choice([None, "Twin", f"Bus {len(net.bus)}"]), **more)

    def line(near, far):
        r, x = between(0.05, 0.4), between(0.1, 0.45)
        zero = {"r0_ohm_per_km": r * between(2, 4), "x0_ohm_per_km": x * between(2, 4), "c0_nf_per_km": between(5, 200)}
        km = between(0.5, 12) if net.bus.vn_kv[near] > 1 else between(0.02, 0.3)
        more = {"parallel": rng.choice([1, 1, 2]), "endtemp_degree": between(80, 250)}
        return pp.create_line_from_parameters(net, near, far, km, r, x, 10, 0.4, **zero, **more)

    def mesh(kv, count):
        buses = [bus(kv)]
        for _ in range(count - 1):
            line(rng.choice(buses), new := bus(kv))
            buses.append(new)
        line(*rng.sample(buses, 2))
        opened = line(*(ends := rng.sample(buses, 2)))
        pp.create_switch(net, ends[0], opened, "l", closed=False)
        net.line.loc[line(*rng.sample(buses, 2)), "in_service"] = False
        return buses

    def transformer(high, low, mva, group, shift, **more):
        z, high_kv, low_kv = (
            between(6, 14),
            net.bus.vn_kv[high] * between(1, 1.05),
            net.bus.vn_kv[low] * between(1, 1.05),
        )
        zero = {
            "vk0_percent": z * between(0.8, 1),
            "vkr0_percent": between(0.2, 1),
            "si0_hv_partial": between(0.3, 0.9),
        }
        zero |= {"mag0_percent": between(300, 5000), "mag0_rx": between(0, 0.3), "vector_group": group}
        return pp.create_transformer_from_parameters(
            net, high, low, mva, high_kv, low_kv, between(0.2, 1), z, 0, 0, shift, **zero, **more
        )

    def generator(at, mva, **more):
        kv = net.bus.vn_kv[at] * between(1, 1.05)
        data = {"xdss_pu": between(0.12, 0.25), "rdss_ohm": 0.004 * kv**2 / mva, "cos_phi": between(0.8, 0.9)}
        pp.create_gen(net, at, 1, sn_mva=mva, vn_kv=kv, pg_percent=rng.choice([0, 5]), **data, **more)

    high, middle, other, low = mesh(110, 4), mesh(20, 4), mesh(20, 3), mesh(0.4, 3)
    for at in rng.sample(high, 2):
        levels = {"s_sc_max_mva": between(2000, 5000), "s_sc_min_mva": between(900, 2000)}
        ratios = {f"{key}_{case}": between(0.05, 0.3) for key in ("rx", "r0x0") for case in ("max", "min")}
        pp.create_ext_grid(net, at, **levels, **ratios, x0x_max=between(1, 3), x0x_min=between(1, 3))
    group, shift = rng.choice([("Dyn", 150), ("YNyn", 0), ("YNd", 330), ("Yyn", 0)])
    transformer(rng.choice(high), middle[0], 40, group, shift, xn_ohm=rng.choice([0, 8]) * ("d" in group.lower()))
    spare = transformer(rng.choice(high), middle[1], 25, group, shift)
    pp.create_switch(net, middle[1], spare, "t", closed=rng.random() < 0.5)
    transformer(rng.choice(middle), low[0], 0.63, "Dyn", 150, parallel=rng.choice([1, 2, 2]), rn_ohm=between(0, 0.02))
    zigzag = transformer(middle[2], bus(0.4), 0.5, "ZNyn", 330)
    net.trafo.loc[zigzag, ["vn_hv_kv", "vn_lv_kv"]] = 20, 0.4  # pandapower refers its Z0 by the wrong winding's ratio

    group, shifts = rng.choice([("YNynd", (0, 150)), ("YNyd", (0, 30)), ("Yynd", (0, 330)), ("YNdyn", (150, 0))])
    pairs = {f"vk_{pair}_percent": between(10, 12) for pair in ("hv", "mv", "lv")}
    pairs |= {key.replace("vk", "vk0"): value * between(0.85, 1) for key, value in pairs.items()}
    pairs |= {key.replace("vk", "vkr"): between(0.2, 0.4) for key in pairs}
    ratings = {"vn_hv_kv": 115, "vn_mv_kv": 21, "vn_lv_kv": 10.5, "sn_hv_mva": 63, "sn_mv_mva": 40, "sn_lv_mva": 25}
    ratings |= {"shift_mv_degree": shifts[0], "shift_lv_degree": shifts[1], "pfe_kw": 0, "i0_percent": 0}
    ends = (rng.choice(high), other[0], tertiary := bus(10))
    unit = pp.create_transformer3w_from_parameters(net, *ends, **ratings, **pairs, vector_group=group)
    pp.create_switch(net, tertiary, unit, "t3", closed=rng.random() < 0.7)

    taps = {"oltc": rng.random() < 0.5, "pt_percent": rng.choice([0, 5])}
    unit = transformer(rng.choice(high), terminals := bus(10.5), 100, "YNd", 150, power_station_unit=True, **taps)
    generator(terminals, rng.choice([80, 120]), power_station_trafo=unit)
    line(rng.choice(other), plant := bus(20))  # pandapower's peak forgets what else is on a generator's bus
    generator(plant, 10)
    for at, mw in ((rng.choice(middle), 2), (rng.choice(low), 0.1)):
        data = {"cos_phi_n": 0.87, "efficiency_n_percent": 95, "lrc_pu": between(4, 7), "rx": between(0.1, 0.4)}
        pp.create_motor(net, at, mw, 0.87, vn_kv=net.bus.vn_kv[at], **data)
    for at in rng.sample(middle + other, 2) if converters else ():
        pp.create_sgen(net, at, 1, sn_mva=between(1, 5), k=between(1, 1.3))
    ohms = {"rft0_pu": 0.004, "xft0_pu": 0.05, "gf0_pu": 0, "bf0_pu": 0}
    pp.create_impedance(net, rng.choice(middle), bus(20), 0.002, between(0.02, 0.08), 10, **ohms)

    pp.create_switch(net, rng.choice(middle), section := bus(20, type="n"), "b")
    pp.create_switch(net, section, busbar := bus(20), "b", type="CB")
    line(busbar, rng.choice(middle))
    pp.create_switch(net, rng.choice(other), bus(20), "b", z_ohm=0.05)
    pp.create_switch(net, rng.choice(middle), rng.choice(other), "b", closed=False)
    line(rng.choice(other), bus(20, in_service=False))
    pp.create_load(net, rng.choice(middle), 3, 1)
    pp.create_shunt(net, rng.choice(middle), -2)
    bus(20)
    return net
