"""Each kind of element by hand, what is said of missing data, and what is refused."""

import math
import random

import pytest
from pytest import approx
from support import CURUPAO, assert_working_holds, codes, example_tables, places
from whole_model import solved, whole_model

from xlcoord import calculate
from xlcoord.api import _step_json

PHASE_V = 20_000 / math.sqrt(3)
LINE = {"name": "L", "from_bus": "A", "to_bus": "B", "length_km": 10, "r1_ohm_per_km": 0, "x1_ohm_per_km": 0.4}
LINE |= {"r0_ohm_per_km": 0, "x0_ohm_per_km": 1.2}
SOURCE = {"name": "Q", "bus": "A", "fault_3ph_mva": 400, "rx_ratio": 0, "x0_x1_ratio": 1}
UNIT = {"name": "T", "hv_bus": "B", "lv_bus": "C", "mva": 1, "z_percent": 6, "z0_percent": 6, "vector_group": "Dyn11"}
RELAY = {"name": "R", "curve": "IEC SI", "pickup_a": 100, "bus": "B"}


def feeder(**more):
    """1 Ω behind A and 4 Ω more to B; three times that in the line's zero sequence."""
    buses = [{"name": "A", "kv": 20}, {"name": "B", "kv": 20}, *[{"name": "C", "kv": 0.4}] * ("Transformers" in more)]
    study = {"fault_method": "classical", "frequency_hz": 50}
    return {"Study": study, "Buses": buses, "Sources": [SOURCE], "Lines": [LINE]} | more


def level(tables, bus="B", scenario="base"):
    result = calculate(tables)
    assert result["problems"] == []
    return next(each for each in result["faults"] if (each["bus"], each["scenario"]) == (bus, scenario))


def notes(tables):
    return " ".join(each["message"] for each in calculate(tables)["notes"])


def test_an_unearthed_network_draws_its_charging_current_and_a_coil_cancels_it():
    tables = feeder(Sources=[SOURCE | {"earthing": "unearthed"}])
    assert level(tables)["not_calculated"] == "ungrounded" and "Type the lines' C0" in notes(tables)
    tables["Lines"] = [LINE | {"c0_nf_per_km": 250}]
    siemens = 100 * math.pi * 2500e-9
    assert level(tables)["ground_a"] == approx(3 * siemens * PHASE_V, rel=0.02)
    coil = {"name": "Coil", "bus": "A", "x0_ohm": 0, "neutral_x_ohm": 1 / (3 * siemens) / 1.1}
    assert level(tables | {"Shunts": [coil]})["ground_a"] == approx(0.3 * siemens * PHASE_V, rel=0.05)


def test_capacitance_typed_on_only_some_lines_is_told():
    lines = [LINE | {"c0_nf_per_km": 250}, LINE | {"name": "Bare"}]
    assert "Bare: " in notes(feeder(Sources=[SOURCE | {"earthing": "unearthed"}], Lines=lines))
    assert notes(feeder(Lines=lines)) == ""


def test_a_series_reactor_by_its_nameplate_and_a_capacitor():
    reactor = {"name": "X", "from_bus": "A", "to_bus": "B", "z_percent": 6, "rating_a": 1000}
    assert level(feeder(Lines=[], Impedances=[reactor]))["three_phase_a"] == approx(
        PHASE_V / (1 + 0.06 * PHASE_V / 1000)
    )
    capacitor = {"name": "C", "from_bus": "A", "to_bus": "B", "x1_ohm": -0.25}
    assert level(feeder(Lines=[], Impedances=[capacitor]))["ground_a"] == approx(PHASE_V / 0.75)


@pytest.mark.parametrize("ends", [{}, {"from_bus": "B", "to_bus": "A"}])
def test_coupling_adds_to_a_double_circuit_whichever_way_it_is_typed(ends):
    coupling = {"line": "L", "other_line": "M", "r0m_ohm_per_km": 0, "x0m_ohm_per_km": 0.6}
    found = level(feeder(Lines=[LINE, LINE | {"name": "M"} | ends], Couplings=[coupling]))
    assert (found["x1_ohm"], found["x0_ohm"]) == approx((3, 1 + (12 + 6) / 2))


def test_a_converter_adds_its_current_to_maximum_faults_with_no_offset():
    tables = feeder(Converters=[{"name": "PV", "bus": "B", "mva": 5, "current_ratio": 1.2, "count": 2}])
    found, added_a, own_a = level(tables), 12e6 / (3 * PHASE_V), PHASE_V / 5
    assert (found["three_phase_a"], found["three_phase_min_a"]) == approx((own_a + added_a, own_a))
    assert found["peak_a"] == approx(math.sqrt(2) * (2 * own_a + added_a))
    assert found["line_line_a"] == approx(math.sqrt(3) / 2 * (own_a + added_a))
    assert [each["three_phase_a"] for each in found["contributions"]] == approx([own_a, added_a], abs=0.01)
    assert "PV: With no fault current ratio" in notes(feeder(Converters=[{"name": "PV", "bus": "B", "mva": 5}]))


def test_motors_and_converters_keep_no_bus_live():
    tables = feeder(
        Motors=[{"name": "M", "bus": "B", "mw": 2, "locked_rotor_ratio": 5}],
        Converters=[{"name": "PV", "bus": "B", "mva": 5, "current_ratio": 1.2}],
        Scenarios=[{"scenario": "open", "element": "L", "in_service": "no"}],
    )
    tables["Study"]["outages"] = "yes"
    assert {level(tables, "B", each)["not_calculated"] for each in ("open", "L out", "Q out")} == {"dead-bus"}
    assert level(tables, "A", "L out")["three_phase_a"] == approx(PHASE_V)


@pytest.mark.parametrize(("tolerance", "most", "least"), [(None, 1.05, 0.95), (6, 1.05, 0.95), ("10 %", 1.1, 0.9)])
def test_the_low_voltage_tolerance(tolerance, most, least):
    found = level(feeder(Transformers=[UNIT], Study={"lv_tolerance": tolerance}), "C")
    for key, c, x_ohm in (("three_phase_a", most, 5.1 + 24 * 0.95 * most / 1.036), ("three_phase_min_a", least, 29)):
        assert found[key] == approx(c * PHASE_V * 50 / x_ohm)


def test_a_hot_conductor_lowers_minimum_faults_only():
    found = level(feeder(Lines=[LINE | {"r1_ohm_per_km": 0.5, "end_temp_c": 145}]))
    assert (found["three_phase_a"], found["three_phase_min_a"]) == approx(
        (PHASE_V / abs(5 + 5j), PHASE_V / abs(7.5 + 5j))
    )


def test_an_end_that_stands_open_is_closed_by_a_scenario_and_can_be_faulted():
    tables = feeder(
        Lines=[LINE | {"open_at": "B"}],
        Scenarios=[{"scenario": "closed", "element": "L", "in_service": "yes"}],
        FaultPoints=[{"name": "P", "line": "L", "bus": "B", "distance_km": 0}],
    )
    assert (level(tables)["three_phase_a"], level(tables, scenario="closed")["three_phase_a"]) == (
        None,
        approx(PHASE_V / 5),
    )
    (point,) = calculate(tables)["fault_points"]
    assert (point["near_end_a"], point["far_end_a"]) == approx((0, PHASE_V / 5), abs=1e-6)


def test_a_merged_bus_keeps_each_name_and_a_branch_within_it_is_harmless():
    tables = feeder(Lines=[LINE | {"to_bus": "Bay"}, LINE | {"name": "Loop", "from_bus": "Bay"}])
    tables["Buses"] += [{"name": "Bay", "same_as": "Cell"}, {"name": "Cell", "kv": 20, "same_as": "B"}]
    result = calculate(tables | {"Relays": [RELAY | {"bus": "Bay"}]})
    assert {each["bus"]: each["three_phase_a"] for each in result["faults"]} == approx(
        {"A": PHASE_V} | dict.fromkeys(("B", "Bay", "Cell"), PHASE_V / 5)
    )
    assert result["devices"][0]["inputs"]["fault_max_a"] == approx(PHASE_V / 5)


def test_with_no_zero_sequence_data_the_rest_is_worked_and_that_is_said():
    bare = {key: value for key, value in LINE.items() if "0" not in key}
    zone = {key: value for key, value in CURUPAO.items() if "fault" not in key} | {"bus": "B"}
    tables = feeder(Lines=[bare], Relays=[RELAY], PVD11=[zone])
    assert (level(tables)["three_phase_a"], level(tables)["ground_a"]) == (approx(PHASE_V / 5), None)
    assert level(tables, "A")["ground_a"] == approx(PHASE_V) and "L: Zero-sequence data is missing" in notes(tables)
    assert all("zero-sequence-missing" in codes(each) for each in calculate(tables)["devices"])
    (problem,) = calculate(feeder(Lines=[bare], Relays=[RELAY | {"element": "ground"}]))["problems"]
    assert problem["sheet"] == "Relays" and "Lines row 2 lacks zero-sequence data" in problem["message"]


def test_a_neutral_impedance_on_a_delta_is_told():
    assert "T: A neutral impedance is typed" in notes(feeder(Transformers=[UNIT | {"hv_neutral_r_ohm": 5}]))


def test_a_capacitor_that_outweighs_or_exactly_cancels_the_network():
    capacitor = {"name": "C", "from_bus": "A", "to_bus": "B"}
    assert "B: Series capacitors" in notes(feeder(Lines=[], Impedances=[capacitor | {"x1_ohm": -2}]))
    assert level(feeder(Impedances=[capacitor | {"x1_ohm": -4}]))["three_phase_a"] < 0.01


def test_a_relay_on_a_dead_bus_is_a_problem():
    assert places(calculate(feeder(Lines=[], Relays=[RELAY]))) == [("Relays", "D2")]


def test_a_relay_takes_the_x_over_r_of_its_own_kind_of_fault():
    line = LINE | {"r1_ohm_per_km": 0.1, "r0_ohm_per_km": 0.4}
    relays = [RELAY, RELAY | {"element": "ground"}, RELAY | {"name": "Typed", "x_over_r": 12}]
    result = calculate(feeder(Lines=[line], Relays=relays))
    assert result["faults"][1]["x_r_ratio"] == approx(5)
    assert [each["inputs"]["x_over_r"] for each in result["devices"]] == approx([5, (10 + 13) / (2 + 4), 12])


def test_a_loop_that_only_a_scenario_closes_spoils_only_that_scenario():
    units = [UNIT, UNIT | {"name": "T2", "lv_bus": "D", "vector_group": "Dyn5"}]
    tables = feeder(Transformers=units, Ties=[{"name": "Tie", "from_bus": "C", "to_bus": "D", "in_service": "no"}])
    tables["Buses"].append({"name": "D", "kv": 0.4})
    assert level(tables, "D")["three_phase_a"]
    tables["Scenarios"] = [{"scenario": "tied", "element": "Tie", "in_service": "yes"}]
    result = calculate(tables)
    assert places(result) == [("Transformers", "G3")] and "tied" in result["problems"][0]["message"]
    assert {(each["scenario"], each["not_calculated"]) for each in result["faults"]} == {
        ("base", None),
        ("tied", "bad-input"),
    }
    for group, is_told in (("Dyn", False), ("Yyn", True)):
        units[1]["vector_group"] = group
        assert level(tables, "D", "tied")["three_phase_a"] and ("T2: Its windings shift" in notes(tables)) == is_told


def test_shifts_add_up_through_transformers_in_series():
    tables = feeder(Transformers=[UNIT, UNIT | {"name": "T2", "lv_bus": "M"}, UNIT | {"name": "T3", "hv_bus": "M"}])
    tables["Buses"].append({"name": "M", "kv": 6})
    for group, problems in (("Dd0", 0), ("Dd6", 1), ("Dyn1", 1)):
        tables["Transformers"][2]["vector_group"] = group
        tables["Transformers"][2].pop("z0_percent", None)
        assert len(calculate(tables)["problems"]) == problems


THIRD = {"vector_group": "YNyn0d1", "z_hv_tertiary_percent": 4, "z_lv_tertiary_percent": 3}
COUPLING = {"line": "L", "other_line": "L", "r0m_ohm_per_km": 0, "x0m_ohm_per_km": 0.6}
GENERATOR = {"name": "G", "bus": "B", "mva": 5, "xd_percent": 15}


@pytest.mark.parametrize(
    ("table", "row", "words"),
    [
        ("Sources", SOURCE | {"fault_1ph_mva": 300}, "Keep one of the two"),
        ("Sources", SOURCE | {"x0_x1_ratio": None, "fault_1ph_mva": 300, "neutral_r_ohm": 10}, "must be under 39.9"),
        ("Sources", SOURCE | {"earthing": "unearthed", "neutral_r_ohm": 10}, "no earthed neutral"),
        ("Transformers", UNIT | {"neutral_r_ohm": 5, "lv_neutral_r_ohm": 5}, "typed twice"),
        ("Transformers", UNIT | THIRD | {"vector_group": "Dyn11"}, "Add the third"),
        ("Transformers", UNIT | THIRD | {"z_hv_tertiary_percent": 40}, "no transformer has these"),
        ("Transformers", UNIT | {"vector_group": "Dzn1"}, "not a possible vector group"),
        ("Transformers", UNIT | {"open_at": "A"}, "not an end of T"),
        ("Generators", GENERATOR | {"unit_transformer": "T"}, "on its LV bus"),
        ("Couplings", COUPLING, "the same line"),
        ("Couplings", COUPLING | {"other_line": "M", "x0m_ohm_per_km": 1.3}, "less than the lines' own"),
        ("Couplings", COUPLING | {"other_line": "N"}, "no “N”"),
        ("Impedances", {"name": "X", "from_bus": "A", "to_bus": "B", "x1_ohm": 0}, "no impedance"),
        ("Shunts", {"name": "X", "bus": "B"}, "no impedance to earth"),
    ],
)
def test_what_cannot_be_is_refused_and_leaves_no_ground_fault(table, row, words):
    result = calculate(feeder(**{"Transformers": [UNIT], "Lines": [LINE, LINE | {"name": "M"}], table: [row]}))
    (problem,) = result["problems"]
    assert problem["sheet"] == table and words in problem["message"]
    assert result["faults"][2 if table == "Transformers" else 1]["ground_a"] is None


@pytest.mark.parametrize("same_as", ["Nowhere", "B", "A"])
def test_a_bad_other_name_is_refused(same_as):
    tables = feeder()
    tables["Buses"][1] |= {"same_as": same_as, "kv": 10}
    assert places(calculate(tables)) == [("Buses", "C3")]


def test_a_generator_on_an_unlisted_bus_while_the_buses_cannot_be_read():
    result = calculate({"Buses": [{"what": 1, "else": 2}], "Generators": [GENERATOR | {"kv": 11}]})
    assert {sheet for sheet, _ in places(result)} == {"Buses"} and result["faults"] == []


@pytest.mark.parametrize("method", ["classical", "iec60909"])
def test_every_step_of_the_working_gives_its_result(method):
    whole = whole_model(random.Random(1))[0] | {"Study": {"fault_method": method, "fault_ohm": 3}}
    for tables in (whole, example_tables("iec-60909-4")):
        grid = solved(tables)
        for result in grid.results.values():
            assert result.steps or result.model == "Ties"
            assert_working_holds({"steps": [_step_json(step, "en") for step in result.steps]})
        for entry in grid.faults:
            (steps,) = (
                each.steps for each in grid.results.values() if (each.model, each.name) == ("Buses", entry["bus"])
            )
            shown = [step.value for step in steps if step.symbol == "I_3"]
            assert shown == approx([entry["three_phase_a"], entry["three_phase_min_a"]])
