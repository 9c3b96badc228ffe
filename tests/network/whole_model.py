"""Random networks with every element, in the classical method, which a phase-by-phase solver can build as well."""

from xlcoord.network.study import review_network
from xlcoord.reading.grid import sheet_of
from xlcoord.reading.reader import read_sheets
from xlcoord.study import Study


def solved(tables):
    criteria = [{"key": key, "value": value} for key, value in tables.get("Study", {}).items()]
    study = read_sheets(
        [sheet_of(name, rows) for name, rows in (tables | {"Study": criteria}).items() if rows], Study()
    )
    grid = review_network(study.ledger(), study.settings)
    assert study.problems + grid.ledger.problems == []
    return grid


def whole_model(rng, converters=True):
    """The tables, and how far each bus lags the first, in steps of 30°."""
    tables, clocks, between = {"Study": {"fault_method": "classical", "frequency_hz": 50}}, {}, rng.uniform

    def add(table, **row):
        rows = tables.setdefault(table, [])
        rows.append({"name": f"{table[:3]}{len(rows)}"} | row)
        return rows[-1]["name"]

    def bus(kv, clock):
        clocks[name := add("Buses", kv=kv)] = clock
        return name

    def line(near, far, km, **more):
        ohms = {"r1": between(0.05, 0.3), "x1": between(0.2, 0.4), "r0": between(0.3, 0.6), "x0": between(1, 1.4)}
        more |= {f"{key}_ohm_per_km": value for key, value in ohms.items()}
        return add("Lines", from_bus=near, to_bus=far, length_km=km, c0_nf_per_km=between(5, 300), **more)

    def transformer(high, low, group, mva, **more):
        more |= {"z_percent": between(10, 12), "r_percent": between(0.3, 0.4)}
        if "d" in group[3:] and "y" in group[2:].replace("a", "y"):
            for side in ("hv", "lv"):
                more |= {f"z_{side}_tertiary_percent": between(7, 9), f"r_{side}_tertiary_percent": between(0.3, 0.4)}
        add("Transformers", hv_bus=high, lv_bus=low, vector_group=group, mva=mva, **more)

    top, (a, b, c, d, section) = bus(220, 0), (bus(110, 0) for _ in range(5))
    add("Sources", bus=top, fault_3ph_mva=between(4e3, 9e3), rx_ratio=0.1, x0_x1_ratio=between(1, 3), r0_x0_ratio=0.2)
    add(
        "Sources", bus=c, fault_3ph_mva=between(900, 2e3), rx_ratio=0.2, x0_x1_ratio=2, r0_x0_ratio=0.1, neutral_r_ohm=4
    )
    transformer(top, a, "YNa0d1", 200, tertiary_mva=150, neutral_x_ohm=rng.choice([0, 6]))
    circuits = [line(a, b, 30), line(*rng.sample([a, b], 2), 30)]
    mutual = {"r0m_ohm_per_km": between(0.1, 0.2), "x0m_ohm_per_km": between(0.4, 0.7)}
    tables["Couplings"] = [{"line": circuits[0], "other_line": circuits[1]} | mutual]
    line(b, c, 20, count=2)
    add("Impedances", from_bus=c, to_bus=section, r1_ohm=0.05, x1_ohm=-2)
    line(section, d, 25)
    line(d, a, 35, open_at=rng.choice([None, d]))

    clock = rng.choice([1, 5, 7, 11])
    e, f, g, h = (bus(20, clock) for _ in range(4))
    transformer(b, e, f"Dyn{clock}", 40, neutral_r_ohm=between(0, 10))
    transformer(d, f, f"YNd{clock}", 25, neutral_x_ohm=between(0, 20))
    add("Ties", from_bus=e, to_bus=f)
    line(e, g, 5)
    line(f, g, 4)
    add("Impedances", from_bus=g, to_bus=h, r1_ohm=0.02, x1_ohm=0.8)
    add("Motors", bus=h, mw=3, power_factor=0.88, efficiency_percent=96, locked_rotor_ratio=5, rx_ratio=0.1, count=2)
    transformer(h, bus(0.4, clock + 11), "Dyn11", 1)

    even, odd = rng.choice([0, 2, 4, 6]), rng.choice([1, 5, 11])
    i, j, tertiary, k = bus(33, even), bus(33, even), bus(11, odd), bus(11, odd)
    neutrals = {"hv_neutral_x_ohm": between(0, 9), "lv_neutral_r_ohm": between(0, 5)}
    transformer(c, i, f"YNyn{even}d{odd}", 60, tertiary_bus=tertiary, lv_mva=50, tertiary_mva=40, **neutrals)
    line(i, j, 9)
    line(tertiary, k, 8)
    if rng.random() < 0.5:  # else its network is unearthed
        add("Shunts", bus=tertiary, r0_ohm=2, x0_ohm=20, neutral_r_ohm=9, neutral_x_ohm=between(50, 300))
    transformer(j, plant := bus(6.6, even + 6), "YNyn6", 15, hv_neutral_r_ohm=2, lv_neutral_x_ohm=0.3)
    add("Generators", bus=plant, mva=12, xd_percent=15, r_percent=0.8, x0_percent=7, neutral_r_ohm=3)
    for at in (h, j) if converters else ():
        add("Converters", bus=at, mva=between(3, 8), current_ratio=1.2)
    return tables, clocks
