"""Fault levels, against pandapower and published tables; scenarios; bad input."""

import copy
import random

import pytest
from networks import as_pandapower, pandapower_currents, random_network
from pytest import approx
from support import CURUPAO, by_name, codes, example_tables, message, numbers, places
from whole_model import solved, whole_model

from xlcoord import calculate
from xlcoord.coordination.supply import supply_faults

pytestmark = pytest.mark.filterwarnings("ignore:::pandapower")


def level(result, bus, scenario="base"):
    return next(each for each in result["faults"] if (each["bus"], each["scenario"]) == (bus, scenario))


@pytest.mark.parametrize("seed", range(6))
def test_random_meshed_networks_agree_with_pandapower(seed):
    tables = random_network(random.Random(seed))
    kinds = {"3ph": "three_phase", "2ph": "line_line", "1ph": "ground"}
    if seed % 3 == 2:  # pandapower earths every generator through a fixed impedance, so ground faults are left out
        tables["Generators"] = [
            {"name": "G", "bus": "20-2", "mva": 12, "kv": 21, "xd_percent": 15, "r_percent": 1, "power_factor": 0.8}
        ]
        del kinds["1ph"]
    result, net = calculate(tables), as_pandapower(tables)
    assert result["problems"] == []
    for fault, kind in kinds.items():
        for case, key in (("max", f"{kind}_a"), ("min", f"{kind}_min_a")):
            assert [each[key] for each in result["faults"]] == approx(
                pandapower_currents(net, fault, case), rel=1e-3
            ), key


def test_a_fault_along_a_line_equals_one_at_a_bus_put_there():
    tables = random_network(random.Random(9))
    split, line = copy.deepcopy(tables), tables["Lines"][1]
    split["Buses"].append({"name": "X", "kv": 110})
    split["Lines"][1:2] = [
        line | {"to_bus": "X", "length_km": 0.3 * line["length_km"]},
        line | {"name": "rest", "from_bus": "X", "length_km": 0.7 * line["length_km"]},
    ]
    (point,) = calculate(
        tables | {"FaultPoints": [{"name": "P", "line": "L1", "distance_km": 0.3 * line["length_km"]}]}
    )["fault_points"]
    bus = level(calculate(split), "X")
    for key in ("three_phase_a", "line_line_a", "ground_a", "double_ground_a"):
        assert point[key] == approx(bus[key])
    assert [point["near_end_a"], point["far_end_a"]] == approx(
        [each["three_phase_a"] for each in bus["contributions"]], abs=0.01
    )


def test_la_yaguara_fault_table():
    tables = example_tables("la-yaguara-network")
    result = calculate(tables)
    assert result["problems"] == []
    printed = {
        "115 kV": 12585.5,
        "T1 bus": 7933,
        "T2 bus": 7643,
        "Tinaquillo fuse": 4497,
        "Pao fuse": 6145,
        "Tocuyito 1 fuse": 6293,
        "Tocuyito 2 fuse": 3721,
    }
    assert {bus: level(result, bus)["three_phase_a"] for bus in printed} == approx(printed, rel=1e-3)
    through_20_ohm = {"T1 bus": 397.86, "T2 bus": 397.82, "Tinaquillo fuse": 381.72, "Pao fuse": 391.51}
    assert {bus: level(result, bus)["ground_min_a"] for bus in through_20_ohm} == approx(through_20_ohm, rel=1e-3)
    assert [level(result, bus)["ground_a"] for bus in ("115 kV", "T1 bus", "T2 bus")] == approx(
        [8762.9, 8138, 7833], rel=1e-3
    )
    feeder = by_name(result, "Tinaquillo")
    assert feeder["inputs"]["fault_max_a"] == approx(8138, rel=1e-4)
    assert by_name(result, "T1 main")["inputs"]["fault_max_a"] == approx(8138, rel=1e-4)  # a ground fault
    tables["Lines"][0]["length_km"] = 6.52
    assert level(calculate(tables), "Tinaquillo fuse")["three_phase_a"] == approx(1904.265, rel=1e-3)


def test_real_plaza_fault_calculation():
    found = level(calculate(example_tables("real-plaza-faults")), "Centro Cívico")
    assert 3**0.5 * 10 * found["three_phase_a"] / 1000 == approx(227.6388, rel=1e-5)


def two_sections(**more):
    return {
        "Study": {"fault_method": "classical"},
        "Buses": [{"name": name, "kv": 69} for name in ("A", "B", "C")],
        "Sources": [
            {"name": f"S{bus}", "bus": bus, "fault_3ph_mva": 2000, "fault_1ph_mva": 2000, "rx_ratio": 0} for bus in "AB"
        ],
        "Ties": [{"name": "Tie", "from_bus": "A", "to_bus": "B"}],
        "Lines": [
            {
                "name": "L",
                "from_bus": "B",
                "to_bus": "C",
                "length_km": 10,
                "r1_ohm_per_km": 0,
                "x1_ohm_per_km": 0.4,
                "r0_ohm_per_km": 0,
                "x0_ohm_per_km": 1.2,
            }
        ],
        "Scenarios": [{"scenario": "tie open", "element": "Tie", "in_service": "no"}],
    } | more


SECTION_A = 2000e3 / (3**0.5 * 69)
ZONE = {key: value for key, value in CURUPAO.items() if "fault" not in key} | {"bus": "A"}


def test_every_kind_of_fault_by_hand():
    x1, x0, volts = 69**2 / 4000 + 4, 69**2 / 4000 + 12, 69000 / 3**0.5
    found = level(calculate(two_sections()), "C")
    negative_and_zero = x1 * x0 / (x1 + x0)
    assert found["double_ground_a"] == approx(3 * volts / (x1 + negative_and_zero) * negative_and_zero / x0)
    assert found["peak_a"] == approx(2 * 2**0.5 * volts / x1)
    (point,) = calculate(two_sections(FaultPoints=[{"name": "P", "bus": "C", "fault_ohm": 5}]))["fault_points"]
    assert [point[f"{kind}_a"] for kind in ("three_phase", "line_line", "ground")] == approx(
        [volts / abs(5 + x1 * 1j), 69000 / abs(5 + 2j * x1), 3 * volts / abs(15 + (2 * x1 + x0) * 1j)]
    )


def test_a_zone_takes_its_worst_scenario_and_is_stable_with_its_tie_open():
    (zone,) = calculate(two_sections(PVD11=[ZONE]))["devices"]
    assert zone["values"]["fault_ka"] == approx(2 * SECTION_A / 1000) and "unstable" in codes(zone)
    assert "(base)" in message(zone, "fault-from-network") and "tie open" in message(zone, "stable-in-scenario")
    (opened,) = calculate(two_sections(PVD11=[ZONE | {"scenario": "Tie Open"}]))["devices"]
    assert opened["values"]["fault_ka"] == approx(SECTION_A / 1000) and "unstable" not in codes(opened)


def test_a_typed_current_wins_with_a_warning():
    (zone,) = calculate(two_sections(PVD11=[ZONE | {"fault_3ph_a": 9000, "fault_1ph_a": 33000}]))["devices"]
    assert zone["values"]["fault_ka"] == 33 and message(zone, "fault-mismatch").count("the network gives") == 1


def test_outages_give_the_least_fault():
    relay = {"name": "R", "curve": "IEC SI", "pickup_a": 500, "branch": "L"}
    result = calculate(
        two_sections(Relays=[relay], Scenarios=[], Study={"fault_method": "classical", "outages": "yes"})
    )
    inputs = result["devices"][0]["inputs"]
    assert (inputs["fault_max_a"], inputs["fault_min_a"]) == approx((2 * SECTION_A, 69000 / (2 * (69**2 / 2000 + 4))))
    assert (
        "(SA out)" in message(result["devices"][0], "fault-from-network")
        and level(result, "C", "L out")["three_phase_a"] is None
    )


@pytest.mark.parametrize(
    ("table", "change", "cell", "three_phase", "ground"),
    [
        ("Lines", {"to_bus": "Nowhere"}, "C2", "AB", "AB"),
        ("Lines", {"x1_ohm_per_km": 0}, "F2", "AB", "AB"),
        ("Lines", {"x0_ohm_per_km": None}, "H2", "ABC", "AB"),
        ("Lines", {"x0_ohm_per_km": "?"}, "H2", "ABC", "AB"),
        ("Ties", {"to_bus": "A"}, "C2", "BC", "BC"),
        ("Sources", {"bus": "Nowhere"}, "B2", "", ""),
        ("Sources", {"fault_1ph_mva": 3000}, "D2", "", ""),
    ],
)
def test_what_bad_input_touches_stays_empty(table, change, cell, three_phase, ground):
    tables = two_sections(Scenarios=[], PVD11=[ZONE])
    tables[table][0] |= change
    result = calculate(tables)
    assert (table, cell) in places(result)
    for key, expected in (("three_phase_a", three_phase), ("ground_a", ground)):
        assert "".join(each["bus"] for each in result["faults"] if each[key] is not None) == expected
    assert (result["devices"][0]["status"] == "error") == ("A" not in three_phase)


def test_islands_windings_and_unearthed_buses():
    unit = {
        "name": "T",
        "hv_bus": "A",
        "lv_bus": "D",
        "mva": 10,
        "hv_kv": 69,
        "lv_kv": 13.8,
        "z_percent": 8,
        "vector_group": "YNd1",
    }
    buses = [*two_sections()["Buses"], {"name": "D", "kv": 13.8}]
    dead = calculate(two_sections(Buses=buses))
    assert dead["problems"] == [] and "D: No source reaches it" in dead["notes"][0]["message"]
    assert (level(dead, "D")["not_calculated"], level(dead, "C")["not_calculated"]) == ("dead-bus", None)
    assert places(calculate(two_sections(Buses=buses, Transformers=[unit | {"lv_kv": 34.5}]))) == [
        ("Transformers", "F2")
    ]
    result = calculate(two_sections(Buses=buses, Transformers=[unit]))
    assert level(result, "D")["ground_a"] is None and "No earthed neutral" in result["notes"][0]["message"]
    x1, x0 = 69**2 / 4000, 1 / (4000 / 69**2 + 10 / (0.08 * 69**2))
    assert level(result, "A")["ground_a"] == approx(3**0.5 * 69000 / (2 * x1 + x0))


def test_the_sparse_inverse_equals_solving_each_column(monkeypatch):
    tables = random_network(random.Random(3), (100, 200, 40))
    found = []
    for speedup in (1e-9, 1e9):
        monkeypatch.setattr("xlcoord.network.solving.inverse._SOLVE_SPEEDUP", speedup)
        found.append(
            [(each["ground_a"], each["contributions"][0]["three_phase_a"]) for each in calculate(tables)["faults"]]
        )
    assert found[0] == [approx(each, abs=0.01) for each in found[1]]


def across_a_transformer(low, high, groups=("Dyn1",)):
    relay = {"curve": "IEC EI", "ct_ratio": "600/5"}
    return calculate(
        {
            "Buses": [{"name": "H", "kv": 115}, {"name": "L", "kv": 13.8}],
            "Sources": [{"name": "G", "bus": "H", "fault_3ph_mva": 1000}],
            "Transformers": [
                {"name": f"T{number}", "hv_bus": "H", "lv_bus": "L", "mva": 20, "z_percent": 10, "vector_group": group}
                for number, group in enumerate(groups, 1)
            ],
            "Relays": [
                row | relay | {"element": element, "pickup_a": row["pickup_a"] * share}
                for element, share in (("phase", 1), ("ground", 0.2))
                for row in (
                    {"name": "m", "upstream": "h", "pickup_a": 1000} | low,
                    {"name": "h", "pickup_a": 150} | high,
                )
            ],
        }
    )


@pytest.mark.parametrize(
    ("low", "high"),
    [
        ({"branch": "T1", "kv": 13.8}, {"branch": "T1", "kv": 115}),
        ({"bus": "L"}, {"bus": "H"}),
        ({"bus": "L"}, {"kv": 115}),
    ],
)
def test_grading_takes_voltages_and_windings_from_the_network(low, high):
    found = across_a_transformer(low, high)
    typed = across_a_transformer(low | {"kv": 13.8}, high | {"kv": 115, "vector_group": "Dyn1"})
    assert found["problems"] == [] and (numbers(found), found["pairs"]) == (numbers(typed), typed["pairs"])
    if "branch" not in high:  # else the fault sweep judges it, by what it measures
        assert "not-seen" in codes(by_name(found, "h", element="ground"))


def test_an_unclear_transformer_is_not_guessed():
    mixed = ("Dyn1", "YNd1")
    assert "vector-group-missing" in codes(by_name(across_a_transformer({"bus": "L"}, {"bus": "H"}, mixed), "h"))
    named = across_a_transformer({"bus": "L"}, {"bus": "H", "branch": "T2"}, mixed)
    assert "YNd1, of T2" in message(by_name(named, "h"), "assumed")
    assert "which side" in across_a_transformer({"branch": "T1"}, {"bus": "H"})["problems"][0]["message"]


def test_two_substations_do_not_take_one_bus_silently():
    tables = two_sections(PVD11=[ZONE, ZONE | {"substation": "Guaira"}])
    for zone in calculate(tables)["devices"]:
        assert "Curupao, Guaira" in message(zone, "shared-bus") and "at A:" in message(zone, "fault-from-network")
    tables["Buses"][0]["substation"] = "Curupao"
    own, other = calculate(tables)["devices"]
    assert own["values"] and "shared-bus" not in codes(own) and other["values"] == {}


@pytest.mark.parametrize("key", ["fault_3ph_min_mva", "fault_1ph_min_mva"])
def test_a_least_level_above_the_largest_is_refused(key):
    tables = two_sections()
    tables["Sources"][0][key] = 2100
    assert places(calculate(tables)) == [("Sources", "F2")]


def test_a_branch_to_nowhere_may_close_a_loop():
    tables = two_sections(PVD11=[ZONE])
    tables["Lines"].append(tables["Lines"][0] | {"name": "M", "to_bus": "Elsewhere"})
    result = calculate(tables)
    assert level(result, "A")["three_phase_a"] == approx(2 * SECTION_A)
    assert "Lines row 3" in message(result["devices"][0], "may-be-incomplete")
    assert any("leave out Lines row 3" in note["message"] for note in result["notes"])


def test_a_relays_currents_under_outages_equal_those_of_the_same_scenarios_named():
    tables = random_network(random.Random(5), (4, 6, 3))
    tables["Relays"] = [
        {"branch": line["name"], "bus": line[end], "element": element}
        for line in tables["Lines"]
        for end, element in (("from_bus", "phase"), ("to_bus", "ground"))
    ]
    names = [row["name"] for table in ("Sources", "Transformers", "Lines") for row in tables[table]]
    named = [{"scenario": name, "element": name, "in_service": "no"} for name in names]
    grids = solved(tables | {"Study": {"outages": "yes"}}), solved(tables | {"Scenarios": named})
    updated, afresh = (supply_faults(each.ledger, each.scenarios).ledger.supplied.values() for each in grids)
    assert sum("fault_min_a" in each for each in afresh) > 20
    assert list(updated) == [approx(each, rel=1e-4) for each in afresh]


def test_a_large_study_lists_no_outages_but_finds_the_same_worst_case(monkeypatch):
    tables, found = whole_model(random.Random(3))[0] | {"Study": {"outages": "yes"}}, []
    tables["Impedances"].append({"name": "Bypass", "from_bus": "Bus3", "to_bus": "Bus5", "x1_ohm": 0.5})
    for most in (1e9, 0):
        monkeypatch.setattr("xlcoord.network.faults._MOST_OUTAGE_ENTRIES", most)
        grid = solved(tables)
        buses = [each.values for each in grid.results.values() if each.model == "Buses"]
        found.append([(round(each["worst_a"]), each["worst_scenario"]) for each in buses])
    assert found[0] == found[1] and "Bypass out" in dict(found[0]).values()
    assert {each["scenario"] for each in grid.faults} == {"base"}
