"""Whatever values the columns allow, the answer is a result or a named problem."""

import json
import os
import random

import pytest
from every_table import edited, every_table
from support import assert_working_holds, codes

from xlcoord import calculate
from xlcoord.tables.sheets import TABLES

STRIDE = 1 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 3  # each case runs the fault sweep


def test_the_starting_study_is_whole_and_sound():
    tables = every_table()
    assert tables.keys() >= TABLES.keys() and calculate(tables)["problems"] == []


@pytest.mark.parametrize("lang", ["en", "es"])
def test_unlikely_values(lang):
    rng, tables = random.Random(lang), every_table()
    for _ in range(60 // STRIDE):
        result = calculate(edited(rng, tables, 6), lang=lang)
        json.dumps(result, allow_nan=False)
        assert all(problem["sheet"] and problem["cell"] for problem in result["problems"])
        for device in result["devices"]:
            assert device["status"] != "error" or (result["problems"] and not device["values"])
            assert_working_holds(device, lang)


@pytest.mark.parametrize("table", sorted(every_table().keys() - {"Study"}))
def test_a_bad_cell_never_changes_a_number_without_a_word(table):
    tables = every_table()
    clean = calculate(tables)["devices"]
    for first, row in enumerate(tables[table][:2]):
        for key, value in list(row.items())[first % STRIDE :: STRIDE]:
            row[key] = "#REF!"
            spoilt = calculate(tables)["devices"]
            row[key] = value
            for before, after in zip(clean, spoilt, strict=True):
                given = {name: number for name, number in after["values"].items() if isinstance(number, float)}
                if not codes(after) & {"may-be-incomplete", "fault-level-missing"}:
                    assert given == pytest.approx({name: before["values"].get(name) for name in given}), key


@pytest.mark.parametrize(
    ("has_sources", "table", "name", "end", "bus", "relay"),
    [
        (False, "Lines", "L1", "to_bus", "115 kV", "21"),
        (True, "Lines", "Feeder", "to_bus", "A", "F1"),
        (True, "Transformers", "T1", "hv_bus", "A", "Main"),
    ],
)
def test_a_relay_on_a_branch_from_a_bus_to_itself(has_sources, table, name, end, bus, relay):
    tables = every_table()
    next(row for row in tables[table] if row["name"] == name)[end] = bus
    tables["Distance"].append(tables["Distance"][0] | {"name": "22", "line": "L2", "bus": "East"})
    if not has_sources:
        del tables["Sources"], tables["Generators"], tables["Motors"], tables["Converters"], tables["Scenarios"]
    result = calculate(tables)
    assert table in {problem["sheet"] for problem in result["problems"]}
    assert {device["status"] for device in result["devices"] if device["name"] == relay} == {"error"}
    assert any(device["values"] for device in result["devices"])
