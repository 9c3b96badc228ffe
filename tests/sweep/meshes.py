"""Seeded random meshes with overcurrent devices on them, and what the replay makes of xlcoord's verdicts."""

import math
from itertools import combinations

from replay import Differential, Fault, Fuse, Grid, Relay, play, random_faults, replay
from sweep_studies import line

CLEAR_S = 5e-4  # a margin missed by less is not held against the sweep
SETTINGS = ("pickup_a", "dial", "instantaneous_a")
_MELTING = [(2, 300), (2.6, 10), (6, 1), (30, 0.1), (1500, 0.01)]  # times the link's rating, and seconds


def random_mesh(rng):
    """A 33 kV ring with chords, double circuits and tees, and 11 kV feeders under transformers. No dials are set."""
    names = "ABCDE"[: rng.randint(3, 5)]
    has_ground, curve = rng.random() < 0.6, rng.choice(["IEC SI", "IEC SI", "IEC VI", None])
    tables = {
        "Study": {
            "fault_method": rng.choice(["classical", "iec60909"]),
            "ground_faults": has_ground,
            "fault_ohm": rng.choice([0, 2, 8]) * has_ground,
            "outages": rng.random() < 0.3,
        },
        "Buses": [{"name": name, "kv": 33} for name in names],
        "Sources": [_source(rng, bus) for bus in ["A", *rng.sample(names[1:], rng.choice([0, 0, 1, 1, 2]))]],
        **{table: [] for table in ("Lines", "Transformers", "Scenarios", "Relays", "Fuses", "Curves")},
    }

    def add_relays(branch, bus, pickup_a, ground_a, **more):
        for element, amperes in {"phase": pickup_a, "ground": ground_a * has_ground}.items():
            row = {"name": f"{branch} {bus} {element}", "element": element, "branch": branch, "bus": bus, **more}
            row |= {"curve": curve or rng.choice(["IEC SI", "IEC VI", "IEC EI"]), "pickup_a": amperes}
            row |= {"instantaneous_rule": "auto"} if rng.random() < 0.2 else {}
            tables["Relays"] += [row] * bool(amperes)

    joins = [first + second for first, second in zip(names, names[1:] + "A", strict=True)]
    joins += ["".join(rng.sample(names, 2)) + "2"] * (rng.random() < 0.4)
    if rng.random() < 0.25:
        tables["Buses"].append({"name": "J", "kv": 33, "junction": True})
        joins += [f"{bus}J" for bus in rng.sample(names, 3)]
    pickups_a = rng.choice([[400], [400], [350, 400, 450]])
    for name in joins:
        tables["Lines"].append(line(name, rng.uniform(3, 12), r=rng.uniform(0.05, 0.25)))
        for bus in name[:2].replace("J", ""):
            add_relays(name, bus, (pickup_a := rng.choice(pickups_a)), pickup_a / 4, direction="forward")
    if rng.random() < 0.3:
        tables["Scenarios"].append({"scenario": "open", "element": rng.choice(joins), "in_service": False})
    if rng.random() < 0.6:
        _add_feeder(rng, tables, rng.choice(names), add_relays)
    if rng.random() < 0.3:
        rng.choice([*tables["Buses"][: len(names)], *tables["Lines"][: len(names)]])["differential_s"] = 0.04
    for row in rng.sample(tables["Relays"], 2) if rng.random() < 0.2 else ():
        row |= {"stage_a": row["pickup_a"] * rng.uniform(8, 20), "stage_s": rng.choice([0.2, 0.5])}
    # With each of two sources out in turn a ring has no selective dials, and to find that out is slow.
    tables["Study"]["outages"] &= len(tables["Sources"]) == 1 and len(tables["Relays"]) <= 16
    return tables


def _source(rng, bus):
    mva = rng.uniform(200, 800)
    levels = {"fault_3ph_mva": mva, "fault_3ph_min_mva": mva * rng.choice([1, 0.7])}
    return {"name": f"S{bus}", "bus": bus, "rx_ratio": 0.1, "x0_x1_ratio": rng.uniform(0.8, 2), **levels}


def _add_feeder(rng, tables, bus, add_relays):
    tables["Buses"] += [{"name": name, "kv": 11} for name in "KLMN"]
    unit = {"hv_bus": bus, "lv_bus": "K", "mva": 8, "z_percent": rng.uniform(7, 10), "r_percent": 0.5}
    group = rng.choice(["Dyn1", "Dyn11", "Dyn5", "YNyn0"])
    tables["Transformers"].append(unit | {"name": "T", "vector_group": group})
    add_relays("T", bus, 250, 80)
    add_relays("T", "K", 550, 150)
    tables["Lines"] += [line(name, rng.uniform(1, 3), r=0.3) for name in ("KL", "LM", "MN")]
    add_relays("KL", "K", 300, 120)
    for name, rating_a in (("LM", rng.choice([30, 40])), ("MN", rng.choice([10, 25]))):
        tables["Fuses"].append(
            {
                "name": name,
                "branch": name,
                "bus": name[0],
                "melt_curve": f"{name} melts",
                "clear_curve": f"{name} clears",
            }
        )
        for band, factor in (("melts", 1), ("clears", 1.2)):
            tables["Curves"] += [
                {"curve": f"{name} {band}", "current_a": factor * rating_a * multiple, "time_s": time_s}
                for multiple, time_s in _MELTING
            ]


def string_of_rings(rng, count):
    """Triangles joined corner to corner, fed from the first: large enough for far outages to matter little."""
    names = "ABCDEFGHIJKLMNOPQRSTUVWXY"[: 2 * count + 1]
    joins = [
        names[first] + names[second]
        for at in range(0, 2 * count, 2)
        for first, second in combinations(range(at, at + 3), 2)
    ]
    relay = {"curve": "IEC SI", "pickup_a": 300, "direction": "forward", "locked": True}
    dials = {bus: 0.14 * (len(names) - at) for at, bus in enumerate(names)}
    return {
        "Study": {"fault_method": "classical", "ground_faults": False, "outages": True},
        "Buses": [{"name": name, "kv": 33} for name in names],
        "Sources": [{"name": "Grid", "bus": "A", "fault_3ph_mva": 500, "rx_ratio": 0.1}],
        "Lines": [line(name, rng.uniform(1, 3)) for name in joins],
        "Relays": [
            relay | {"name": f"{name} {bus}", "branch": name, "bus": bus, "existing_dial": round(dial, 2)}
            for name in joins
            for bus, dial in zip(name, (dials[name[0]] * rng.uniform(0.95, 1.05), 0.05), strict=True)
        ],
    }


def applied(tables, devices):
    """The tables once these devices' proposals are in service."""
    values = {each["name"]: each["values"] for each in devices}
    rows = [
        row | {f"existing_{key}": values[row["name"]][key] for key in SETTINGS if row["name"] in values}
        for row in tables["Relays"]
    ]
    return tables | {"Relays": rows}


def drifted(rng, tables):
    """Some settings in service moved, as years of changes to a network would leave them."""
    rows = [dict(row) for row in tables["Relays"]]
    for row in rng.sample(rows, rng.randint(1, 4)):
        row["existing_dial"] = max(0.05, round(row["existing_dial"] * rng.choice([0.6, 0.9, 0.97, 1.1, 1.5]), 2))
        row["locked"] = rng.random() < 0.15
        if rng.random() < 0.15:
            row["existing_instantaneous_a"] = row["pickup_a"] * rng.randint(6, 25)
    return tables | {"Relays": rows}


def devices_of(tables):
    def points(name):
        return [(row["current_a"], row["time_s"]) for row in tables["Curves"] if row["curve"] == name]

    fuses = [
        Fuse(row["name"], (row["branch"], row["bus"]), points(row["melt_curve"]), points(row["clear_curve"]))
        for row in tables.get("Fuses", ())
    ]
    ends = [(name, bus) for name, buses in Grid(tables).ends.items() for bus in buses]
    zones = [
        Differential(row["name"], end, row["differential_s"])
        for row in (*tables["Buses"], *tables["Lines"])
        for end in ends
        if "differential_s" in row and row["name"] in end
    ]
    return [*map(Relay, tables["Relays"]), *fuses, *zones]


def faults_found(tables, rng, count, chosen=()):
    """By device, the worst that the replay finds: it trips too soon, or leaves a fault on its own branch burning."""
    grid, devices, found = Grid(tables), devices_of(tables), {}
    for fault, opened, played in replay(grid, devices, [*chosen, *random_faults(grid, rng, count)]):
        for early in played.early:
            if early.short_s > found.get((early.device.name, "early"), (CLEAR_S,))[0]:
                found[early.device.name, "early"] = early.short_s, fault, opened, early.opened
        for device in grid.primaries(fault, devices) if not fault.ohm else ():
            if device.end in played.still_fed and device.current_a(played.still_fed[device.end]) > 1:
                found[device.end, "blind"] = math.inf, fault, opened, device.name
    return found


def contradictions(tables, result, which, rng, count=60):
    """What the replay finds of the settings in service in `tables`, on devices that `result` passes."""
    passed, ends = set(), {device.name: device.end for device in devices_of(tables)}
    warned = set()
    for device in result["devices"]:
        if device[f"{which}_status"] != "fail":
            passed.add(device["name"])
        if device[f"{which}_status"] == "fail" or any(each["code"] == "weak-infeed" for each in device["findings"]):
            warned.add(ends[device["name"]])
    found = faults_found(tables, rng, count)
    return {
        key: each for key, each in found.items() if (key[0] in passed if key[1] == "early" else key[0] not in warned)
    }


def redone(tables, pair):
    """Both devices' currents and times for a pair's worst fault, as the replay has them. Not for a differential."""
    grid, told = Grid(tables), pair["fault"]
    devices = {each.name: each for each in devices_of(tables)}
    where = told["place"], told["from_bus"], (told["percent"] or 0) / 100
    fault = Fault(*where, told["kind"], told["fault_ohm"], told["case"], grid.states()[told["scenario"]])
    opened = frozenset(devices[name].end for name in told["opened"])
    seen = grid.solve(fault, opened)
    played = play(grid, devices_of(tables), fault, frozenset() if told["since_s"] else opened, until=opened)
    return {
        side: {
            "current_a": devices[pair[side]].current_a(seen[devices[pair[side]].end]),
            "time_s": {each.name: time_s for each, time_s in played.trips_s.items()}.get(pair[side]),
        }
        for side in ("downstream", "upstream")
    }
