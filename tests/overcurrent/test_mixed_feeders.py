"""Random feeders of every kind of device and rule, reviewed again once their sheets are applied."""

import os
import random

import pytest
from support import assert_working_holds, codes

from xlcoord import calculate

SEEDS = range(int(os.environ.get("XLCOORD_SEEDS", 16)))
KINDS = [
    ("CDG", {"model": "CDG SPEC"}),
    ("CDG", {"model": "CDG 64"}),
    ("Relays", {"curve": "IEC VI", "instantaneous_rule": "auto"}),
    ("Relays", {"curve": "IEC SI", "existing_curve": "IEC EI"}),
    ("Relays", {"model": "Sepam S20", "curve": "IEC SI"}),
    ("Relays", {"curve": "DT"}),
    ("Reclosers", {"curve": "IEC VI", "fast_dial": 0.05, "fast_shots": 1, "slow_shots": 2, "dead_times_s": 2}),
    ("Reclosers", {"curve": "133", "fast_curve": "101", "fast_shots": 2, "slow_shots": 2, "dead_times_s": 2}),
    ("Fuses", {}),
]
LINKS = (10, 20, 40, 65, 100, 140, 200)


def random_study(rng):
    study = rng.choice([{}, {}, {"proposals": "fastest"}, {"grading": "single-point"}, {"margin_by_pair": "yes"}])
    tables, placed = {"Study": study}, []
    for index in range(rng.randint(2, 6)):
        up = rng.choice(placed) if placed else {"name": None, "kv": 34.5, "load_a": 500, "fault_max_a": 9000}
        kv = rng.choice([up["kv"], up["kv"], 13.8])
        load_a, fault_a = (up[key] * up["kv"] / kv * rng.uniform(0.3, 0.8) for key in ("load_a", "fault_max_a"))
        table, kind = rng.choice(KINDS)
        row = {"name": f"D{index}", "upstream": up["name"], "kv": kv, "load_a": load_a, "fault_max_a": fault_a, **kind}
        row["fault_min_a"] = rng.choice([None, min(fault_a, load_a * rng.uniform(1.8, 7))])
        row["vector_group"] = rng.choice([None, "Dyn11"])
        if table == "Fuses":
            row["link"] = f"{min(LINKS, key=lambda size: abs(size - load_a))}{rng.choice('KT')}"
        else:
            row |= {"ct_ratio": f"{round(1.6 * load_a) + 1}/5", "locked": rng.random() < 0.1}
            if row["locked"] or rng.random() < 0.85:
                dial = 1 if kind.get("curve") == "133" else rng.choice([0.15, 0.3, 0.6])
                row |= {"existing_tap": rng.choice([3, 5, 5, 6]), "existing_dial": dial}
                row["existing_instantaneous_a"] = rng.choice([None, None, round(0.8 * fault_a)])
        if rng.random() < 0.25:
            item = {"name": "T", "kind": "transformer", "rating_kva": load_a * kv * 1.7, "z_percent": 6}
            tables.setdefault("Equipment", []).append(item | {"protected_by": row["name"]})
        if rng.random() < 0.15:
            finding = rng.choice(["insensitive", "margin", "damage", "load"])
            accepted = {"name": row["name"], "finding": finding, "reason": "Known", "approved_by": "Chief"}
            tables.setdefault("Exceptions", []).append(accepted | {"until": "2999-01-01"})
        placed.append(row)
        tables.setdefault(table, []).append(row)
    return tables, {row["name"]: row for row in placed}


def standing(result, which):
    return {
        (device["name"], each["code"])
        for device in result["devices"]
        for each in device["findings"]
        if each["severity"] == "fail" and which in each["settings"] and not each["accepted"]
    }


def selective(result):
    return {each["downstream"]: each["ok"] for each in result["pairs"] if each["settings"] == "existing"}


@pytest.mark.parametrize("seed", SEEDS)
def test_applied_sheets_hold_and_are_final(seed):
    tables, rows = random_study(random.Random(seed))
    first = calculate(tables)
    assert first["problems"] == []
    sheets = {device["name"]: device for device in first["devices"] if device["setting_sheet"]}
    for device in first["devices"]:
        assert_working_holds(device)
    for name, device in sheets.items():
        rows[name] |= {f"existing_{key}": device["values"][key] for key in ("tap", "dial", "curve", "instantaneous_a")}
        assert device["existing_status"] is None or "changed-because" in codes(device)
    second = calculate(tables)
    assert second["problems"] == [] and not any(device["setting_sheet"] for device in second["devices"])
    assert not {name for name, _ in standing(second, "existing")} & sheets.keys()
    if "Exceptions" not in tables:
        before, after = selective(first), selective(second)
        assert all(ok for name, ok in after.items() if before.get(name) or name in sheets)
