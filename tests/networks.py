"""Random meshed networks, as xlcoord's tables and as pandapower's."""

import math
import re

LINE_KEYS = ("r1_ohm_per_km", "x1_ohm_per_km", "r0_ohm_per_km", "x0_ohm_per_km")


def random_network(rng, counts=(5, 7, 3), loops=0.3):
    tables = {"Buses": [], "Sources": [], "Transformers": [], "Lines": []}
    above = []
    for kv, count, length_km, mva, groups in zip(
        (110, 20, 0.4), counts, (30, 4, 0.1), (40, 40, 1), ([], [rng.choice(["Dyn5", "YNyn0"])], ["Dyn11"]), strict=True
    ):
        names = [f"{kv}-{index}" for index in range(count)]
        tables["Buses"] += [{"name": name, "kv": kv} for name in names]
        joins = [(rng.choice(names[max(0, index - 20) : index]), names[index]) for index in range(1, count)]
        joins += [
            rng.sample(names[start : start + 20], 2)
            for start in (rng.randrange(count - 1) for _ in range(round(loops * count)))
        ]
        for first, second in joins:
            ohms = dict(
                zip(
                    LINE_KEYS,
                    (rng.uniform(*span) for span in ((0.05, 0.4), (0.1, 0.4), (0.3, 1), (0.5, 1.4))),
                    strict=True,
                )
            )
            line = {
                "name": f"L{len(tables['Lines'])}",
                "from_bus": first,
                "to_bus": second,
                "end_temp_c": rng.choice([20, 80]),
            }
            tables["Lines"].append(line | ohms | {"length_km": length_km * rng.uniform(0.2, 1)})
        for _ in range(2 if above else 0):
            unit = {
                "name": f"T{len(tables['Transformers'])}",
                "hv_bus": rng.choice(above),
                "lv_bus": rng.choice(names),
                "mva": mva,
            }
            unit |= {
                "hv_kv": float(above[0].split("-")[0]) * rng.uniform(0.95, 1.05),
                "lv_kv": kv * rng.uniform(1, 1.05),
            }
            unit |= {
                "z_percent": rng.uniform(5, 12),
                "r_percent": rng.uniform(0.2, 1),
                "z0_percent": rng.uniform(4, 10),
            }
            group = rng.choice(groups)  # pandapower puts a YNyn's neutral impedance on the other side
            tables["Transformers"].append(
                unit | {"vector_group": group, "neutral_x_ohm": rng.choice([0, kv / 4]) * (group[0] == "D")}
            )
        if not above:
            for bus in rng.sample(names, 2):
                level = rng.uniform(1000, 5000)
                source = {"name": f"S{bus}", "bus": bus, "fault_3ph_mva": level, "fault_3ph_min_mva": 0.7 * level}
                tables["Sources"].append(
                    source | {"fault_1ph_mva": level * rng.uniform(0.6, 1.2), "rx_ratio": rng.uniform(0.05, 0.3)}
                )
        above = names
    return tables


def as_pandapower(tables):
    import pandapower as pp

    net = pp.create_empty_network(f_hz=60)
    buses = dict(
        zip(
            (row["name"] for row in tables["Buses"]),
            pp.create_buses(net, len(tables["Buses"]), [row["kv"] for row in tables["Buses"]]),
            strict=True,
        )
    )
    for row in tables["Sources"]:
        rx, x0x = row["rx_ratio"], 3 * row["fault_3ph_mva"] / row["fault_1ph_mva"] - 2
        ratios = {
            f"{name}_{case}": value
            for name, value in (("rx", rx), ("r0x0", rx), ("x0x", x0x))
            for case in ("max", "min")
        }
        index = pp.create_ext_grid(
            net, buses[row["bus"]], s_sc_max_mva=row["fault_3ph_mva"], s_sc_min_mva=row["fault_3ph_min_mva"]
        )
        for key, value in ratios.items():
            net.ext_grid.loc[index, key] = value
    lines = {key: [row[key] for row in tables["Lines"]] for key in tables["Lines"][0]}
    pp.create_lines_from_parameters(
        net,
        [buses[name] for name in lines["from_bus"]],
        [buses[name] for name in lines["to_bus"]],
        lines["length_km"],
        lines["r1_ohm_per_km"],
        lines["x1_ohm_per_km"],
        0,
        1,
        r0_ohm_per_km=lines["r0_ohm_per_km"],
        x0_ohm_per_km=lines["x0_ohm_per_km"],
        c0_nf_per_km=lines.get("c0_nf_per_km", 0),
        endtemp_degree=lines["end_temp_c"],
    )
    units, in_units = {}, {row.get("unit_transformer") for row in tables.get("Generators", ())}
    for row in tables["Transformers"]:
        if "tertiary_bus" in row:
            _add_three_windings(net, buses, row)
            continue
        units[row["name"]] = pp.create_transformer_from_parameters(
            net,
            buses[row["hv_bus"]],
            buses[row["lv_bus"]],
            row["mva"],
            row["hv_kv"],
            row["lv_kv"],
            row["r_percent"],
            row["z_percent"],
            0,
            0,
            vector_group=row["vector_group"].rstrip("0123456789"),
            vk0_percent=row["z0_percent"],
            vkr0_percent=row["r_percent"],
            mag0_percent=1e10,
            mag0_rx=0,
            si0_hv_partial=0.5,
            xn_ohm=row.get("neutral_x_ohm", 0),
            power_station_unit=row["name"] in in_units,
            oltc=False,
            pt_percent=0,
        )
    for row in tables.get("Generators", ()):
        ohm = row["r_percent"] / 100 * row["kv"] ** 2 / row["mva"]
        pp.create_gen(
            net,
            buses[row["bus"]],
            0,
            vn_kv=row["kv"],
            sn_mva=row["mva"],
            xdss_pu=row["xd_percent"] / 100,
            rdss_ohm=ohm,
            cos_phi=row["power_factor"],
            power_station_trafo=units.get(row.get("unit_transformer"), math.nan),
        )
    for row in tables.get("Motors", ()):
        rated = {
            "cos_phi_n": row["power_factor"],
            "efficiency_n_percent": row["efficiency_percent"],
            "vn_kv": row["kv"],
        }
        pp.create_motor(
            net, buses[row["bus"]], row["mw"], 1, lrc_pu=row["locked_rotor_ratio"], rx=row["rx_ratio"], **rated
        )
    for row in tables.get("Converters", ()):
        pp.create_sgen(net, buses[row["bus"]], 0, sn_mva=row["mva"], k=row["current_ratio"])
    for row in tables.get("Impedances", ()):
        r, x = (row[key] / net.bus.vn_kv[buses[row["from_bus"]]] ** 2 for key in ("r1_ohm", "x1_ohm"))
        zero = {"rft0_pu": r, "xft0_pu": x, "gf0_pu": 0, "bf0_pu": 0}
        pp.create_impedance(net, buses[row["from_bus"]], buses[row["to_bus"]], r, x, 1, **zero)
    return net


def _add_three_windings(net, buses, row):
    import pandapower as pp

    data = {"pfe_kw": 0, "i0_percent": 0, "vector_group": re.sub(r"\d", "", row["vector_group"])}
    for side, own, pair in (("hv", "hv", ""), ("mv", "lv", "lv_tertiary_"), ("lv", "tertiary", "hv_tertiary_")):
        data |= {
            f"{side}_bus": buses[row[f"{own}_bus"]],
            f"vn_{side}_kv": row[f"{own}_kv"],
            f"sn_{side}_mva": row["mva"],
        }
        for theirs, ours in (("vk", "z"), ("vkr", "r"), ("vk0", "z0"), ("vkr0", "r")):
            data[f"{theirs}_{side}_percent"] = row[f"{ours}_{pair}percent"]
    pp.create_transformer3w_from_parameters(net, **data)


def pandapower_currents(net, fault, case):
    from pandapower.shortcircuit import calc_sc

    calc_sc(net, fault=fault, case=case, lv_tol_percent=6, ip=(fault, case) == ("3ph", "max"))
    return (1000 * net.res_bus_sc.ikss_ka).tolist()
