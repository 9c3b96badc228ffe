"""230 kV networks with distance relays on them, as tables."""

from sweep_studies import line

RELAY = {"ct_ratio": "1200/5", "vt_ratio": "230000/115", "max_load_a": 700}
TO_PRIMARY = 2000 / 240
COUPLING = {"r0m_ohm_per_km": 0.107, "x0m_ohm_per_km": 0.571}
_ENTERED = {f"zone{zone}_{part}" for zone in "123" for part in ("ohm", "deg")} | {"k0", "k0_deg"}
_ENTERED |= {f"zone{zone}_{part}" for zone in "23" for part in ("s", "resistive_ohm")}


def network(lengths_km, sources_mva, relays=None, junctions="", **study):
    """Lines are named by their buses. `relays` gives own columns by "LINE BUS"; without it, every end has one."""
    ends = [f"{name} {bus}" for name in lengths_km for bus in name[:2] if bus not in junctions]
    buses = sorted({bus for name in lengths_km for bus in name[:2]})
    return {
        "Study": study,
        "Buses": [{"name": bus, "kv": 230, "junction": bus in junctions} for bus in buses],
        "Sources": [
            {"name": f"S{bus}", "bus": bus, "fault_3ph_mva": mva, "rx_ratio": 0.1} for bus, mva in sources_mva.items()
        ],
        "Lines": [line(name, km, 0.089, 0.476) for name, km in lengths_km.items()],
        "Distance": [
            {"name": end, "line": end[:-2], "bus": end[-1], **RELAY, **own}
            for end, own in (relays or {end: {} for end in ends}).items()
        ],
    }


def random_mesh(rng, count=None):
    """A ring with spurs, and by chance a chord, a tee, a coupled double circuit, outages and fault resistance."""
    buses = "ABCDEFGH"[: count or rng.randint(3, 5)]
    ring = rng.randint(3, len(buses))
    names = [buses[at] + buses[(at + 1) % ring] for at in range(ring)]
    names += [rng.choice(buses[:at]) + buses[at] for at in range(ring, len(buses))]
    if rng.random() < 0.3:
        names += [bus + "T" for bus in rng.sample(buses, 3)]
    lengths_km = {name: rng.randint(15, 110) for name in names}
    if twin := rng.random() < 0.4 and rng.choice(names[:ring]):
        lengths_km[twin + "2"] = lengths_km[twin]
    sources = {bus: rng.randint(1500, 9000) for bus in rng.sample(buses, rng.randint(2, 3))}
    tables = network(lengths_km, sources, None, "T", outages=rng.random() < 0.4, fault_ohm=rng.choice([0, 0, 3]))
    shapes = rng.choice([["mho"], ["quadrilateral"], ["mho", "quadrilateral"]])
    for row in tables["Distance"]:
        row["shape"] = rng.choice(shapes)
    return tables | ({"Couplings": [{"line": twin, "other_line": twin + "2", **COUPLING}]} if twin else {})


def entered(tables, result):
    """With every proposal typed as the settings in service."""
    rows = []
    for row, device in zip(tables["Distance"], result["devices"], strict=True):
        values = device["values"]
        rows.append(row | {f"existing_{key}": values[key] for key in _ENTERED if values[key] is not None})
        if row.get("shape") != "mho":
            rows[-1]["existing_resistive_ohm"] = values["resistive_reach_ohm"]
    return tables | {"Distance": rows}
