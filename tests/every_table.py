"""A small invented study with a row in every table, and random edits to it."""

import copy
import math

from support import CURUPAO, example_tables

from xlcoord.core.columns import columns_of
from xlcoord.study import Settings
from xlcoord.tables.sheets import TABLES


def rows(keys, *lines, **shared):
    return [shared | dict(zip(keys.split(), line, strict=True)) for line in lines]


def every_table():
    zone = CURUPAO | {"substation": "Río"}
    feeder = {"substation": "Río", "kv": 13.8, "ct_ratio": "400/5"}
    return {
        "Study": {"company": "Example", "margin_s": 0.3},
        "PVD11": [zone | {"ct_curve": example_tables("ring-69kv")["Curves"][0]["curve"]}],
        "PVD21": [zone | {"bus": "115 kV", "fault_3ph_a": None, "fault_1ph_a": None}],
        "SBD11": [zone | {"bus": "3", "existing_v": 150, "existing_a": 0.5}],
        "CAG14": [zone | {"bus": "4", "existing_v": None, "existing_a": 1, "existing_ohm": 200}],
        "SEL587Z": [zone | {"bus": "5"}],
        "Circuits": rows("bus circuit lead_length_m", ("3", "A", 40), ("3", "B", 90), substation="Río"),
        "CDG": rows(
            "name model ct_ratio load_a branch existing_tap existing_dial",
            ("Main", "CDG SPEC", "1000/5", 600, "T1", 5, 0.4),
            **feeder,
        ),
        "VISIONr": rows(
            "name element curve upstream ct_ratio load_a branch existing_tap existing_dial",
            ("F1", "phase", "IEC EI", "Main", "500/1", 250, "Feeder", 80, 0.3),
            ("F1", "ground", "IEC SI", None, "500/1", 50, "Feeder", 12, 0.3),
            **feeder,
        ),
        "Relays": rows(
            "name model curve upstream load_a fault_max_a fault_min_a test_fault_a existing_tap existing_dial",
            ("F2", "Ours", "IEC VI", "Main", 150, 7000, 900, 2000, 3, 0.1),
            **feeder,
        ),
        "Reclosers": rows(
            "name curve upstream load_a fault_max_a fast_dial fast_shots slow_shots dead_times_s",
            ("R1", "IEC EI", "F1", 100, 3000, 0.05, 1, 2, "2; 10"),
            **feeder,
        ),
        "Fuses": rows("substation name link upstream kv fault_max_a", ("Río", "Lateral", "20K", "R1", 13.8, 900)),
        "Equipment": [
            *rows("name kind protected_by rating_kva z_percent", ("TD", "transformer", "Lateral", 300, 4)),
            *rows(
                "name kind protected_by area_mm2 material insulation", ("C", "conductor", "F1", 120, "copper", "xlpe")
            ),
            *rows("name kind protected_by full_load_a start_s stall_s", ("M", "motor", "F2", 30, 5, 20)),
        ],
        "Models": rows(
            "model curves taps_a dial_min dial_max dial_step", ("Ours", "IEC VI", "2; 3; 4; 5", 0.05, 1, 0.05)
        ),
        "Distance": rows(
            "substation name line bus ct_ratio vt_ratio existing_zone1_ohm existing_zone2_ohm existing_zone3_ohm",
            ("Río", "21", "L1", "115 kV", "600/5", "115000/110", 1.3, 2.1, 3.5),
        ),
        "Curves": example_tables("ring-69kv")["Curves"],
        "FaultLevels": rows("substation bus scenario fault_3ph_a fault_1ph_a", ("Río", "5", "2030", 26000, 30000)),
        "Buses": rows(
            "name kv", ("115 kV", 115), ("East", 115), ("West", 115), ("A", 13.8), ("B", 13.8), ("End", 13.8)
        ),
        "Sources": rows("name bus fault_3ph_mva fault_1ph_mva rx_ratio", ("Grid", "115 kV", 2500, 1800, 0.1)),
        "Generators": rows("name bus mva kv xd_percent x0_percent in_service", ("G", "B", 10, 13.8, 18, 8, "no")),
        "Transformers": rows(
            "name hv_bus lv_bus mva z_percent vector_group",
            ("T1", "115 kV", "A", 20, 10, "Dyn1"),
            ("T2", "East", "B", 20, 10, "Dyn1"),
        ),
        "Lines": rows(
            "name from_bus to_bus length_km",
            *(("L1", "115 kV", "East", 30), ("L2", "East", "West", 20), ("L3", "West", "115 kV", 45)),
            ("Feeder", "A", "End", 3),
            r1_ohm_per_km=0.12,
            x1_ohm_per_km=0.46,
            r0_ohm_per_km=0.4,
            x0_ohm_per_km=1.4,
        ),
        "Ties": rows("name from_bus to_bus in_service", ("Tie", "A", "B", "no")),
        "Motors": rows("name bus mw locked_rotor_ratio in_service", ("Mill", "B", 2, 5, "no")),
        "Converters": rows("name bus mva current_ratio in_service", ("Solar", "B", 5, 1.2, "no")),
        "Impedances": rows("name from_bus to_bus x1_ohm in_service", ("Reactor", "A", "B", 1.5, "no")),
        "Shunts": rows("name bus x0_ohm neutral_r_ohm in_service", ("Earthing", "B", 20, 8, "no")),
        "Couplings": rows("line other_line r0m_ohm_per_km x0m_ohm_per_km length_km", ("L2", "L3", 0.15, 0.6, 2)),
        "Scenarios": rows("scenario element in_service", ("Plant", "G", "yes")),
        "Exceptions": rows("name finding reason approved_by until", ("None", "margin", "Known", "Chief", "2999-01-01")),
        "ImportReport": rows("outcome name origin detail", ("read", "L1", "ElmLne", "On the Lines sheet.")),
        "FaultPoints": rows("name line distance_km fault_ohm", ("Midway", "L1", 15, 5)),
    }


def edited(rng, tables, count):
    """With a few cells emptied or given another value that their column allows, however unlikely."""
    tables = copy.deepcopy(tables)
    names = [row[key] for key in ("name", "curve") for table in TABLES for row in tables.get(table, ()) if key in row]
    for _ in range(count):
        name = rng.choice(sorted(tables))
        row = tables[name] if name == "Study" else rng.choice(tables[name])
        key, column = rng.choice(list((columns_of(Settings) if name == "Study" else TABLES[name].columns).items()))
        row[key] = _allowed(rng, column, names) if rng.random() < 0.85 else None
    return tables


def _allowed(rng, column, names):
    if column.kind in ("number", "count", "numbers"):
        low = max(column.least, 1e-3)
        between = math.exp(rng.uniform(math.log(low), math.log(column.most)))
        number = rng.choice([column.least, column.most, between, between, between])
        return round(number) if column.kind == "count" else number
    others = {"flag": ["yes", "no"], "ratio": ["5/5", "50/1", "20000/1"], "group": ["Dyn11", "YNd1", "YNyn0", "Dd0"]}
    return rng.choice(list(column.choices) or others.get(column.kind, names))
