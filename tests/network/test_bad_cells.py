"""A bad or blank cell in any table of the network: it is named, and no figure that it bears on is given."""

import json
import random
from functools import cache

import pytest
from every_table import edited
from pytest import approx
from radial_plant import radial_plant
from support import example_tables, places
from whole_model import solved, whole_model

from xlcoord import calculate
from xlcoord.tables.sheets import TABLES

pytestmark = pytest.mark.filterwarnings("error")


def currents(result):
    return {
        (entry.get("bus") or entry["name"], entry.get("scenario"), key): value
        for entry in result["faults"] + result["fault_points"]
        for key, value in entry.items()
        if key.endswith("_a") and value
    }


@cache
def sound_currents():
    return currents(calculate(radial_plant()))


def with_cell(table, place, key, cell):
    tables = radial_plant()
    tables[table][place][key] = cell
    return calculate(tables)


def notes(result):
    return " ".join(each["message"] for each in result["notes"])


def assert_right_or_empty(result):
    found = currents(result)
    assert found == approx({key: sound_currents()[key] for key in found}, rel=1e-4)


@pytest.mark.parametrize("table", [table for table in radial_plant() if table != "Study"])
def test_any_unreadable_cell_is_named_and_changes_no_figure_unsaid(table):
    rng, rows = random.Random(table), radial_plant()[table]
    cells = [(place, key) for place in range(len(rows)) for key in TABLES[table].columns if key != "scenario"]
    for place, key in rng.sample(cells, min(4, len(cells))):
        result = with_cell(table, place, key, "#REF!")
        assert any(sheet == table and cell.endswith(str(place + 2)) for sheet, cell in places(result)), (place, key)
        if "fault levels leave out" not in notes(result):
            assert_right_or_empty(result)


@pytest.mark.parametrize(
    ("table", "place", "key", "cell"),
    [
        ("Transformers", 1, "mva", None),  # a motor lies beyond it
        ("Lines", 3, "length_km", None),  # a converter does
        ("Lines", 4, "length_km", "?"),  # its own capacitance counts
        ("Lines", 4, "x0_ohm_per_km", None),
        ("Lines", 4, "c0_nf_per_km", "?"),
        ("Generators", 0, "x0_percent", "?"),  # it is still a power-station unit
        ("Transformers", 3, "vector_group", "?"),
        ("Couplings", 0, "line", "#REF!"),
        ("Generators", 0, "bus", None),
    ],
)
def test_a_bad_spur_empties_what_it_would_add_to(table, place, key, cell):
    result = with_cell(table, place, key, cell)
    assert [sheet for sheet, _ in places(result)] == [table]
    assert_right_or_empty(result)


@pytest.mark.parametrize(
    ("table", "place", "key", "words"),
    [
        ("Sources", 0, "fault_1ph_mva", "Q: With no ground level"),
        ("Generators", 0, "x0_percent", "G: Its neutral is not earthed"),
        ("Transformers", 2, "tertiary_mva", "T3: The impedances to its tertiary are taken on its rated power"),
        ("Lines", 4, "c0_nf_per_km", "To end: It has no C0"),
        ("Shunts", 0, "x0_ohm", "E: Its own Z0 is taken as 0"),
    ],
)
def test_what_stands_in_for_a_blank_is_said(table, place, key, words):
    result = with_cell(table, place, key, None)
    assert result["problems"] == [] and words in notes(result)


def test_the_frequency_is_not_guessed_in_silence_where_capacitance_sets_the_faults():
    assert "To mill, To farm, To end: Capacitance sets" in notes(calculate(radial_plant() | {"Study": {}}))


def test_a_bus_with_a_name_alone_is_told_to_have_no_voltage():
    (problem,) = with_cell("Buses", 7, "kv", None)["problems"]
    assert "“End” is on the Buses sheet with no voltage" in problem["message"]


def test_each_bus_says_that_an_element_is_left_out():
    left_out = {"outcome": "left-out", "name": "DC link", "detail": "No model."}
    buses = solved(radial_plant() | {"ImportReport": [left_out]}).results.values()
    assert {each.findings[0].code for each in buses if each.model == "Buses"} == {"may-be-incomplete"}


@pytest.mark.parametrize("seed", range(4))
def test_any_allowed_value_gives_finite_results_or_a_problem(seed):
    rng = random.Random(seed)
    for _ in range(5):
        tables = whole_model(rng)[0] if seed % 2 else example_tables("iec-60909-4")
        tables["FaultPoints"] = [{"name": "P", "line": tables["Lines"][0]["name"], "distance_km": 1}]
        result = calculate(edited(rng, tables, rng.choice([1, 3, 10])))
        json.dumps(result, allow_nan=False)
        for entry in result["faults"]:
            assert bool(entry["not_calculated"]) != bool(entry["ground_a"] and entry["three_phase_a"])
