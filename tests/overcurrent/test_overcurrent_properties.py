"""Proposals against a dense scan and brute force that share no code with the engine."""

import itertools
import random

import numpy as np
import pytest
from support import assert_working_holds, by_name, codes

from xlcoord import calculate

CURVES = {
    "IEC SI": (0.14, 0, 0.02), "IEC VI": (13.5, 0, 1), "IEC EI": (80, 0, 2), "IEC LI": (120, 0, 1),
    "IEEE MI": (0.0515, 0.114, 0.02), "IEEE VI": (19.61, 0.491, 2), "IEEE EI": (28.2, 0.1217, 2),
    "US U1": (0.0104, 0.0226, 0.02), "US U3": (3.88, 0.0963, 2), "US U5": (0.00342, 0.00262, 0.02),
}  # fmt: skip


def times(relay, currents):
    a, b, p = CURVES[relay["curve"]]
    multiples = np.minimum(currents / relay["pickup_a"], relay.get("max_multiple") or np.inf)
    with np.errstate(divide="ignore"):
        seconds = np.where(multiples > 1, np.maximum(0.02, relay["dial"] * (a / (multiples**p - 1) + b)), np.inf)
    return np.where(currents >= (relay.get("instantaneous_a") or np.inf), np.minimum(seconds, 0.01), seconds)


def spare(down, up, count=6000):
    worst = np.inf
    for share in (1, 3**0.5 / 2) if up.get("vector_group") and up["kv"] != down["kv"] else (1,):
        ratio, high = down["kv"] / up["kv"] / share, share * down["fault_max_a"]
        low = share * down.get("fault_min_a", 0) or min(high, 1.5 * max(down["pickup_a"], up["pickup_a"] / ratio))
        step = (down.get("instantaneous_a") or 0) * (1 - 1e-9)
        currents = np.append(np.geomspace(low, high, count), step if low < step < high else high)
        up_s, down_s = times(up, currents * ratio), times(down, currents)
        trips = up_s < np.inf
        needed = (1 + up.get("margin_factor", 0)) * down_s[trips] + up.get("margin_s", 0.3)
        worst = min(worst, (up_s[trips] - needed).min(initial=np.inf))
    return worst


def random_tree(rng, size):
    rows = [{"name": "R0", "kv": 115.0, "pickup_a": 900.0, "fault_max_a": 20000.0}]
    for index in range(1, size):
        up = rng.choice(rows)
        kv = up["kv"] / rng.choice([1, 1, 1, 2.5])
        row = {"name": f"R{index}", "upstream": up["name"], "kv": kv}
        row["pickup_a"] = up["pickup_a"] * up["kv"] / kv * rng.uniform(0.4, 0.85)
        row["fault_max_a"] = up["fault_max_a"] * up["kv"] / kv * rng.uniform(0.4, 0.95)
        if rng.random() < 0.5:
            row["fault_min_a"] = row["pickup_a"] * rng.uniform(1.2, 3)
        rows.append(row)
    for row in rows:
        row |= {"curve": rng.choice(list(CURVES)), "dial_min": 0.05, "dial_step": rng.choice([0.01, 0.05])}
        row |= {"margin_s": rng.choice([0.2, 0.4]), "margin_factor": rng.choice([0, 0, 0.25])}
        row |= rng.choice([{}, {}, {"max_multiple": 10}, {"vector_group": "Dyn11"}])
        below_a = [each["fault_max_a"] * each["kv"] / row["kv"] for each in rows if each.get("upstream") == row["name"]]
        if rng.random() < 0.4 and 1.1 * max(below_a, default=0) < 0.97 * row["fault_max_a"]:
            row["instantaneous_a"] = row["fault_max_a"] * 0.97
    return rows


@pytest.mark.parametrize("seed", range(40))
def test_each_dial_keeps_the_margin_and_one_step_less_does_not(seed):
    rows = random_tree(random.Random(seed), 8)
    result = calculate({"Relays": rows})
    assert result["problems"] == []
    relays = {row["name"]: row | {"dial": by_name(result, row["name"])["values"]["dial"]} for row in rows}
    for name, relay in relays.items():
        below = [each for each in relays.values() if each.get("upstream") == name]
        assert all(spare(each, relay) > -1e-6 for each in below)
        lower = relay | {"dial": relay["dial"] - relay["dial_step"]}
        assert relay["dial"] == 0.05 or any(spare(each, lower) < 0 for each in below)
        assert "margin" not in codes(by_name(result, name))
        assert_working_holds(by_name(result, name))
    for each in result["pairs"]:
        if each["margin_s"] is not None:
            found = spare(relays[each["downstream"]], relays[each["upstream"]])
            assert each["margin_s"] - each["required_s"] == pytest.approx(found, abs=1e-3, rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_the_search_equals_brute_force(seed):
    rng = random.Random(seed)
    taps, curves, dials = (3, 5), ("IEC SI", "IEC EI"), [round(0.1 * step, 1) for step in range(1, 7)]
    model = {
        "model": "Own",
        "curves": "; ".join(curves),
        "taps_a": "3; 5",
        "dial_min": 0.1,
        "dial_max": 0.6,
        "dial_step": 0.1,
    }
    parents = rng.choice([("B", "C", None), ("C", "C", None)])
    rows = [
        {
            "name": name,
            "upstream": parent,
            "model": "Own",
            "curve": "IEC SI",
            "kv": 10,
            "ct_ratio": f"{ct}/5",
            "load_a": 0.35 * ct,
            "fault_min_a": ct * rng.uniform(2.2, 3),
            "fault_max_a": fault_a * rng.uniform(0.8, 1.2),
        }
        for name, parent, ct, fault_a in zip("ABC", parents, (200, 350, 600), (1500, 3000, 5000), strict=True)
    ]
    options = []
    for row, ct in zip(rows, (200, 350, 600), strict=True):
        beyond = [each["fault_max_a"] for each in rows if each["upstream"] == row["name"]]
        by_rule = np.ceil(1.25 * max(beyond) if beyond else 0.5 * row["fault_max_a"])
        settings = itertools.product(taps, curves, dials, (None, by_rule))
        options.append(
            [
                row | {"pickup_a": tap * ct / 5, "curve": curve, "dial": dial, "instantaneous_a": fast}
                for tap, curve, dial, fast in settings
            ]
        )
    total = np.zeros([len(each) for each in options])
    for axis, relays in enumerate(options):
        total += np.expand_dims(
            [times(relay, np.array(relay["fault_max_a"])) for relay in relays],
            [other for other in range(3) if other != axis],
        )
        if parent := parents[axis]:
            above = "ABC".index(parent)
            barred = [[0 if spare(down, up, 120) >= 0 else np.inf for up in options[above]] for down in relays]
            total += np.expand_dims(barred, 3 - axis - above)
    result = calculate({"Study": {"search": "yes"}, "Models": [model], "Relays": rows})
    assert total.min() < np.inf and all(each["ok"] for each in result["pairs"])
    assert sum(device["values"]["time_s"] for device in result["devices"]) == pytest.approx(total.min())


def test_a_chain_2000_deep():
    rows = [
        {
            "name": index,
            "upstream": index + 1 if index < 1999 else None,
            "curve": "DT",
            "pickup_a": 100,
            "fault_max_a": 900,
        }
        for index in range(2000)
    ]
    result = calculate({"Relays": rows[::-1]})
    assert result["devices"][0]["values"]["dial"] == pytest.approx(0.05 + 1999 * 0.3)
    assert len(result["pairs"]) == 1999
