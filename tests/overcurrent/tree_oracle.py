"""Random feeders, and a judge of them by dense scans that shares no code with the engine."""

import numpy as np

CURVES = {"IEC SI": (0.14, 0.02), "IEC VI": (13.5, 1), "IEC EI": (80, 2), "IEC LI": (120, 1)}
CDG_TAPS = (2.5, 3.75, 5, 6.25, 7.5, 8.75, 10)
CLEAR = 1e-3  # a verdict nearer than this to its limit is not held against the engine


def random_rows(rng, size):
    """Mostly plausible, so that sound, mendable and hopeless settings all occur. Sources come first."""
    rows = []
    for index in range(size):
        above = rng.sample(rows, 1 + (len(rows) > 1 and rng.random() < 0.15)) if rows else []
        load_a = min((up["load_a"] for up in above), default=1600) * rng.uniform(0.35, 0.8)
        fault_a = min((up["fault_max_a"] for up in above), default=16000) * rng.uniform(0.55, 1)
        primary = max(5, round(load_a * rng.uniform(1.2, 2.2) / 5) * 5)
        taps = sorted(CDG_TAPS, key=lambda tap: abs(tap * primary / 5 / load_a - 1.6))
        row = {
            "name": f"R{index}",
            "upstream": "; ".join(up["name"] for up in above),
            "ct_ratio": f"{primary}/5",
            "load_a": load_a,
            "fault_max_a": fault_a,
            "fault_min_a": min(fault_a, load_a * rng.choice([1.7, 2.5, 4, 4, 6, 6])),
            "existing_tap": rng.choice([*taps[:1] * 4, *taps[1:4]]),
            "existing_dial": round(rng.uniform(0.1, 0.9 if index < 2 else 0.6), 2),
            "existing_instantaneous_a": rng.choice([None, None, None, round(fault_a * rng.uniform(0.6, 1))]),
            "locked": rng.random() < 0.12,
            "upstream_share": rng.choice([None, 0.5]) if len(above) > 1 else None,
            "cable_mm2": rng.choice([None, None, fault_a / 143 * rng.uniform(0.5, 1.6)]),
        }
        row |= {"model": "CDG 31"} if rng.random() < 0.5 else {"curve": rng.choice(list(CURVES)[:3]), "dial_max": 1.2}
        rows.append(row)
    return rows


def tables(rows, **study):
    cable = {"kind": "conductor", "material": "copper", "insulation": "xlpe"}
    return {
        "Study": study,
        "Relays": [{key: value for key, value in row.items() if key != "cable_mm2"} for row in rows],
        "Equipment": [
            cable | {"name": "Cable", "protected_by": row["name"], "area_mm2": row["cable_mm2"]}
            for row in rows
            if row.get("cable_mm2")
        ],
    }


def applied(rows, devices):
    """The rows once these devices' proposals are in service."""
    new = {device["name"]: device["values"] for device in devices}
    keys = ("tap", "dial", "curve", "instantaneous_a")
    return [row | {f"existing_{key}": new[row["name"]][key] for key in keys if row["name"] in new} for row in rows]


def pickup_a(row):
    return row["existing_tap"] * float(row["ct_ratio"].split("/")[0]) / 5


def times_s(row, currents):
    a, p = CURVES[row.get("existing_curve") or row.get("curve", "IEC SI")]
    multiples = np.minimum(currents / pickup_a(row), 20 if row.get("model") else np.inf)
    with np.errstate(divide="ignore"):
        seconds = np.where(multiples > 1, np.maximum(0.02, row["existing_dial"] * a / (multiples**p - 1)), np.inf)
    return np.where(currents >= (row.get("existing_instantaneous_a") or np.inf), 0.01, seconds)


def _currents(low, high, *steps):
    sides = [step * side for step in steps if step for side in (1 - 1e-9, 1 + 1e-9)]
    return np.array([*np.geomspace(low, high, 500), *(each for each in sides if low < each < high)])


def _steps(row, share=1):
    return [each / share for each in (pickup_a(row), 20 * pickup_a(row), row.get("existing_instantaneous_a")) if each]


def spares(rows):
    """By (device, code, other device): how far inside its limit each check of the settings in service is."""
    named, found = {row["name"]: row for row in rows}, {}
    for name, row in named.items():
        lowest_a = min(pickup_a(row), row.get("existing_instantaneous_a") or np.inf)
        found[name, "insensitive", ""] = row["fault_min_a"] / lowest_a - 1.1
        found[name, "load", ""] = lowest_a / row["load_a"] - 1
        if row.get("cable_mm2"):
            one_second_a = 226 * row["cable_mm2"] * np.log(484.5 / 324.5) ** 0.5
            currents = _currents(one_second_a / 10**0.5, row["fault_max_a"], *_steps(row))
            found[name, "damage", ""] = ((one_second_a / currents) ** 2 / (times_s(row, currents) + 5 / 60)).min() - 1
        share = row.get("upstream_share") or 1
        for up in (named[each] for each in row["upstream"].split("; ") if each):
            currents = _currents(row["fault_min_a"], row["fault_max_a"], *_steps(row), *_steps(up, share))
            up_s, down_s = times_s(up, share * currents), times_s(row, currents)
            found[up["name"], "margin", name] = (up_s[up_s < np.inf] - down_s[up_s < np.inf] - 0.3).min(initial=np.inf)
            reach = (up.get("existing_instantaneous_a") or np.inf) / (share * row["fault_max_a"])
            found[up["name"], "instantaneous-overreach", name] = reach - 1.1
    return found


def failing(rows, within=-CLEAR):
    return {key for key, spare in spares(rows).items() if spare < within}
