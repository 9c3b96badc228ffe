"""Whatever values the columns allow, the answer is a result or a named problem."""

import json
import random

import pytest
from every_table import edited, every_table
from support import assert_working_holds

from xlcoord import calculate
from xlcoord.workbook.tables import TABLES


def test_the_starting_study_is_whole_and_sound():
    tables = every_table()
    assert tables.keys() >= TABLES.keys() and calculate(tables)["problems"] == []


@pytest.mark.parametrize("lang", ["en", "es"])
def test_unlikely_values(lang):
    rng, tables = random.Random(lang), every_table()
    for _ in range(60):
        result = calculate(edited(rng, tables, 6), lang=lang)
        json.dumps(result, allow_nan=False)
        assert all(problem["sheet"] and problem["cell"] for problem in result["problems"])
        for device in result["devices"]:
            assert device["status"] != "error" or (result["problems"] and not device["values"])
            assert_working_holds(device, lang)
