"""A relay, recloser or fuse under one or two backups, moved to the edge of a rule, and a judge of them.

The judge shares no code with the engine. It takes only points from the catalog's files.
"""

import tomllib
from pathlib import Path

import numpy as np

CATALOG = Path(__file__).parents[2] / "xlcoord" / "catalog"
LINKS = tomllib.loads((CATALOG / "fuse_links.toml").read_text(encoding="utf-8"))
RECLOSER_CURVES = tomllib.loads((CATALOG / "recloser_curves.toml").read_text(encoding="utf-8"))["curves"]
FORMULAS = {"IEC SI": (0.14, 0.02, 0), "IEC VI": (13.5, 1, 0), "IEC EI": (80, 2, 0), "IEC LI": (120, 1, 0)}
EATON = {0.5: (2.6, 3.1, 3.5), 1: (2.1, 2.5, 2.7), 1.5: (1.85, 2.1, 2.2), 2: (1.7, 1.8, 1.9)}  # by 2, 3, 4 slow trips


def _on_log_axes(x, xs, seconds):
    return np.exp(np.interp(np.log(x), np.log(xs), np.log(seconds)))


def _edge(row, which):
    return LINKS["K" if row["link"][-1] == "K" else "SM-4"]["sizes"][row["link"][:-1]][which]


def pickup_a(row):
    if "link" in row:
        return _edge(row, "clearing")["amperes"][0]
    primary, secondary = map(float, row.get("ct_ratio", "1/1").split("/"))
    return row.get("existing_pickup_a") or row["existing_tap"] * primary / secondary


def times_s(row, currents, which="clearing"):
    """`which` is clearing, melting or fast."""
    if "link" in row:
        amperes, seconds = _edge(row, "clearing" if which == "clearing" else "melting").values()
        beyond = np.maximum(1, currents / amperes[-1]) ** (0 if which == "clearing" else -2)
        return np.where(currents >= amperes[0], _on_log_axes(currents, amperes, seconds) * beyond, np.inf)
    multiples, curve = currents / pickup_a(row), row.get("existing_curve") or row.get("curve", "IEC SI")
    if "fast_curve" in row:
        points = RECLOSER_CURVES[row["fast_curve"] if which == "fast" and row["fast_shots"] else curve]
        return np.where(multiples > 1, _on_log_axes(multiples, points["multiples"], points["seconds"]), np.inf)
    a, p, b = FORMULAS[curve]
    held = np.clip(multiples, 1 + 1e-12, 20 if "model" in row else np.inf)
    seconds = np.where(multiples > 1, np.maximum(0.02, row["existing_dial"] * (a / (held**p - 1) + b)), np.inf)
    return np.where(currents >= (row.get("existing_instantaneous_a") or np.inf), 0.01, seconds)


def whole_s(row, currents):
    if "fast_curve" in row:
        fast_s = row["fast_shots"] * times_s(row, currents, "fast") if row["fast_shots"] else 0
        return fast_s + row["slow_shots"] * times_s(row, currents) + 4 * 0.045
    return times_s(row, currents) + 5 / 60 * ("link" not in row)


def _currents(low, high, *rows):
    steps = [(pickup_a(row), 20 * pickup_a(row), row.get("existing_instantaneous_a") or 0) for row, _ in rows]
    sides = np.outer(np.array(steps) / [[share] for _, share in rows], (1 - 1e-9, 1 + 1e-9)).ravel()
    return np.concatenate([np.geomspace(low, high, 400), sides[(low < sides) & (sides < high)]])


def _own_spares(row):
    lowest_a = min(pickup_a(row), row.get("existing_instantaneous_a") or np.inf)
    carries_a = lowest_a
    if "link" in row:
        size = int(row["link"][:-1])
        carries_a = {65: 95, 140: 190}.get(size, 1.5 * size) if row["link"][-1] == "K" else size
    at_min_s, at_max_s = times_s(row, np.array([row["fault_min_a"], row["fault_max_a"]]))
    yield "insensitive", "fail", row["fault_min_a"] / lowest_a / 1.1
    yield "insensitive", "warning", row["fault_min_a"] / lowest_a / 1.3 if "model" in row else 2
    yield "load", "fail", carries_a / row["load_a"]
    yield "near-load", "warning", 2 if "link" in row or lowest_a < row["load_a"] else lowest_a / row["load_a"] / 1.1
    if at_min_s < np.inf:  # a fault that it never clears fails its sensitivity
        yield "slow-clearing", "warning", min(2 / at_max_s, 10 / at_min_s)
    if area := row.get("cable_mm2"):
        one_second_a = 226 * area * np.log(484.5 / 324.5) ** 0.5
        if (low := one_second_a / 10**0.5) < row["fault_max_a"]:
            currents = _currents(low, row["fault_max_a"], (row, 1))
            yield "damage", "fail", ((one_second_a / currents) ** 2 / whole_s(row, currents)).min()
    if kva := row.get("transformer_kva"):
        rated_a = kva / (3**0.5 * row["kv"])
        yield "inrush", "fail", (times_s(row, rated_a * np.array([12, 25]), "melting") / [0.1, 0.01]).min()


def _pair_spares(down, up, share):
    currents = _currents(down["fault_min_a"], down["fault_max_a"], (down, 1), (up, share))
    down_s, up_s = times_s(down, currents), times_s(up, share * currents, "melting")
    if "fast_curve" in down:  # at high multiples the fast curve may be the slower
        down_s = np.maximum(down_s, times_s(down, currents, "fast"))
    if "link" in up and "link" in down:
        needed_s = down_s / 0.75
    elif "link" in up and "fast_curve" in down:
        factors = EATON[max(dead_s for dead_s in EATON if dead_s <= down["dead_times_s"])]
        needed_s = factors[down["slow_shots"] - 2] * (down_s + 0.045)
    else:
        needed_s = down_s + 0.3
    yield "margin", "fail", (up_s[up_s < np.inf] / needed_s[up_s < np.inf]).min(initial=2)
    reach = (up.get("existing_instantaneous_a") or np.inf) / (share * down["fault_max_a"])
    yield "instantaneous-overreach", "fail", reach / 1.1
    yield "instantaneous-overreach", "warning", reach / 1.25


def spares(rows):
    """By device, code and severity: the ratio to its limit, under 1 where it is missed. The first row is the lowest."""
    down, *backups = rows
    found = [(row, each) for row in rows for each in _own_spares(row)]
    found += [(up, each) for up in backups for each in _pair_spares(down, up, down.get("upstream_share") or 1)]
    return {(row["name"], code, severity): ratio for row, (code, severity, ratio) in found}


def _device(rng, kind, name, load_a, fault_a):
    row = {"name": name, "kv": 13.8, "load_a": load_a, "fault_max_a": fault_a, "fault_min_a": min(fault_a, 7 * load_a)}
    if kind == "fuse":
        sizes = ("25K", "25E", "40K", "40E", "65K", "100K", "100E", "140K", "150E", "200E")
        return row | {"link": next((size for size in sizes if int(size[:-1]) > load_a * rng.uniform(1, 2)), "200E")}
    if kind == "recloser":
        fast = rng.randint(0, 2)
        row |= {"curve": rng.choice(["133", "132", "116", "117"]), "existing_pickup_a": round(2 * load_a)}
        shots = {"fast_curve": "101", "fast_shots": fast, "slow_shots": 4 - fast}
        return row | shots | {"dead_times_s": rng.choice([0.5, 0.9, 1, 1.7, 2])}
    rating = rng.choice([1, 5])
    row |= {"ct_ratio": f"{round(2 * load_a)}/{rating}", "existing_tap": rating}
    row |= {"model": "CDG 31"} if kind == "disc" else {"curve": rng.choice(list(FORMULAS)[:3]), "dial_max": 1.5}
    instantaneous = {"existing_instantaneous_a": 0.9 * fault_a} if rng.random() < 0.4 else {}
    return row | instantaneous | {"existing_dial": rng.uniform(0.1, 0.2) if name == "D" else rng.uniform(0.3, 0.6)}


def edge_rows(rng):
    """One input is moved until one check is half a percent inside or outside its limit."""
    load_a = rng.uniform(15, 50)
    fault_a, kinds = load_a * rng.uniform(12, 60), ("relay", "disc", "recloser", "fuse")
    names = ["U", "V"][: rng.choice([1, 1, 2])]
    down = _device(rng, rng.choice(kinds), "D", load_a, fault_a) | {"upstream": "; ".join(names)}
    down |= {"upstream_share": 0.6} if len(names) > 1 and rng.random() < 0.5 else {}
    if "link" in down and rng.random() < 0.5:
        down["transformer_kva"] = 15 * load_a
    elif rng.random() < 0.4:
        down["cable_mm2"] = fault_a / 143 * rng.uniform(0.5, 1.2)
    rows = [down, *(_device(rng, rng.choice(kinds), name, load_a * rng.uniform(2, 3), 1.6 * fault_a) for name in names)]
    knobs = ("fault_min_a", "fault_max_a", "load_a", "existing_dial", "existing_instantaneous_a", "cable_mm2")
    moves = [(row, key) for row in rows for key in (*knobs, "transformer_kva") if key in row]
    for row, key in rng.sample(moves, len(moves)):
        low, high = {
            "existing_dial": (0.1, 1),
            "fault_min_a": (row[key] / 5, row["fault_max_a"]),
            "fault_max_a": (row["fault_min_a"], rows[1]["fault_max_a"]),
        }.get(key, (row[key] / 3, row[key] * 3))

        def passes(value, row=row, key=key):
            found = spares([each | {key: value} if each is row else each for each in rows])
            return {check for check, ratio in found.items() if ratio >= 1}

        if turning := sorted((at_low := passes(low * 1.01)) ^ passes(high / 1.01)):
            check, low, high = rng.choice(turning), low * 1.01, high / 1.01
            for _ in range(11):
                middle = (low * high) ** 0.5
                low, high = (middle, high) if (check in passes(middle)) == (check in at_low) else (low, middle)
            row[key] = low * rng.choice([0.995, 1.005])
            break
    return rows


def tables(rows, **study):
    found = {"Study": study, "Relays": [], "Reclosers": [], "Fuses": [], "Equipment": []}
    for row in map(dict, rows):
        if area := row.pop("cable_mm2", None):
            item = {"kind": "conductor", "material": "copper", "insulation": "xlpe", "area_mm2": area}
            found["Equipment"].append(item | {"name": "Cable", "protected_by": row["name"]})
        if kva := row.pop("transformer_kva", None):  # with its own protection, only its inrush is this device's
            item = {"kind": "transformer", "rating_kva": kva, "z_percent": 5, "own_protection": "yes"}
            found["Equipment"].append(item | {"name": "T", "protected_by": row["name"]})
        found["Fuses" if "link" in row else "Reclosers" if "fast_curve" in row else "Relays"].append(row)
    return found


def applied(rows, sheets):
    new = {device["name"]: device["values"] for device in sheets}
    for row in rows:
        keys = ["pickup_a", "curve"] if "fast_curve" in row else ["tap", "dial", "curve", "instantaneous_a"]
        yield row | {f"existing_{key}": new[row["name"]][key] for key in keys if row["name"] in new}
