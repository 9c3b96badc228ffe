"""DGS files of our own, against currents worked by hand from their attributes."""

import math
import random

import pytest
from sample_exports import PLANT, TOWN, dgs_text, levels, read, rows, told, town, worked

SQRT3 = math.sqrt(3)


def impedance(z, r):
    return complex(r, math.sqrt(z**2 - r**2))


def test_fault_levels_agree_with_a_hand_calculation():
    grid = 1.1 * 20**2 / 3000 * complex(0.1, 1) / math.hypot(0.1, 1)
    correction = 0.95 * 1.1 / (1 + 0.6 * impedance(0.125, 0.004).imag)
    z1 = grid + correction * 10 * impedance(0.125, 0.004) + 4.5 * (0.2 + 0.4j)
    z0 = correction * 10 * impedance(0.115, 0.004) + 3 * 10 + 4.5 * (0.5 + 1.3j)
    review = worked(read(TOWN))
    assert review.problems == [] and review.study.settings.frequency_hz == 50
    assert levels(review)["Peña"]["three_phase_a"] == pytest.approx(1.1 * 20e3 / SQRT3 / abs(z1), rel=1e-6)
    assert levels(review)["Peña"]["ground_a"] == pytest.approx(1.1 * 20e3 * SQRT3 / abs(2 * z1 + z0), rel=1e-6)


def test_closed_switches_merge_buses_that_keep_their_names_and_open_ones_open_branches():
    imported = read(TOWN)
    found = levels(worked(imported))
    assert found.keys() == TOWN["ElmTerm"].keys()
    for name in ("Bay", "Río 20 B"):
        assert found[name]["three_phase_a"] == pytest.approx(found["Río 20"]["three_phase_a"], rel=1e-5)
    assert rows(imported, "Buses")["Bay"]["same_as"] == "Río 20"
    assert list(rows(imported, "Ties")) == ["Coupler"]
    assert rows(imported, "Lines")["L2"]["in_service"] is False and "Peña" in told(imported, "L2", "open")


@pytest.mark.parametrize(
    "changes",
    [
        {"ElmCoup": {"Isolator": {"on_off": 0}}},
        {"ElmCoup": {"Isolator": {"on": ["!Río 20", "Bay"]}}},
        {"ElmTerm": {"Bay": {"outserv": 1}}},
        {"ElmLne": {"L1": {"outserv": 1}}},
        {"RelFuse": {"Fuse": {"fold_id": "L1/0", "on_off": 0}}},
        {"ElmNet": {"Old": {"outserv": 1}}, "ElmLne": {"L1": {"fold_id": "Old"}}},
    ],
)
def test_every_way_of_switching_off_leaves_a_dead_bus_and_no_problem(changes):
    review = worked(read(town(**changes)))
    assert review.problems == []
    assert levels(review)["Peña"]["three_phase_a"] is None and levels(review)["Río 20"]["three_phase_a"]


def test_sections_replace_their_lines_type_and_length():
    cable = {"rline": 0.1, "xline": 0.1, "rline0": 1.0, "xline0": 0.5, "rtemp": 250, "bline0": 100 * math.pi * 0.3}
    sections = {
        "a": {"fold_id": "L1", "typ_id": "Overhead", "dline": 1},
        "b": {"fold_id": "L1", "typ_id": "Cable", "dline": 3},
    }
    line = rows(read(town(ElmLnesec=sections, TypLne={"Cable": cable}, ElmLne={"L1": {"nlnum": 2}})), "Lines")["L1"]
    expected = {"length_km": 4, "r1_ohm_per_km": 0.125, "x0_ohm_per_km": 0.7, "c0_nf_per_km": 225, "count": 2}
    assert {key: line[key] for key in expected} == pytest.approx(expected)
    assert line["end_temp_c"] == pytest.approx((0.2 * 80 + 0.3 * 250) / 0.5)


def three_winding(*on):
    rating = {"strn3_h": 60, "strn3_m": 40, "strn3_l": 20, "utrn3_h": 110, "utrn3_m": 20, "utrn3_l": 10}
    rating |= {"uktr3_h": 12, "uktr3_m": 5, "uktr3_l": 9, "pcut3_h": 0, "pcut3_m": 0, "pcut3_l": 0}
    rating |= {"uk0hm": 11, "uk0ml": 5, "uk0hl": 8, "tr3cn_h": "YN", "tr3cn_m": "YN", "tr3cn_l": "D"}
    unit = {"T3": {"on": list(on), "typ_id": "Three"}}
    types = {"Three": rating | {"nt3ag_m": 0, "nt3ag_l": 5}}
    changes = {"ElmTr3": unit, "TypTr3": types, "ElmTerm": {"Ten": {"uknom": 10}}, "ElmXnet": {"Supply": {"rntxn": 0}}}
    return levels(worked(read(town(ElmTr2={"T1": None}, **changes))))


def test_three_winding_pairs_are_each_on_their_smaller_rating():
    found = three_winding("Río 110", "Río 20", "Ten")
    for bus, kv, x, mva in (("Río 20", 20, 0.12, 40), ("Ten", 10, 0.09, 20)):
        ohm = 1.1 * kv**2 / 3000 + 0.95 * 1.1 / (1 + 0.6 * x) * x * kv**2 / mva
        assert found[bus]["three_phase_a"] == pytest.approx(1100 * kv / SQRT3 / ohm, rel=1e-6)


@pytest.mark.parametrize("tertiary", ["!Ten", None])
def test_a_three_winding_unit_works_on_with_its_tertiary_open_or_unconnected(tertiary):
    closed, opened = three_winding("Río 110", "Río 20", "Ten"), three_winding("Río 110", "Río 20", tertiary)
    assert opened["Ten"]["three_phase_a"] is None
    for key in ("three_phase_a", "ground_a"):
        assert opened["Peña"][key] == pytest.approx(closed["Peña"][key])


def test_machines_and_series_elements_take_their_units():
    imported = read(town(**PLANT))
    assert {"xd_percent": 15, "r_percent": 1, "x0_percent": 6, "count": 2}.items() <= rows(imported, "Generators")[
        "G"
    ].items()
    assert {"mw": 0.075, "efficiency_percent": 94, "locked_rotor_ratio": 6.5}.items() <= rows(imported, "Motors")[
        "M"
    ].items()
    series = rows(imported, "Impedances")
    assert (series["X"]["r1_ohm"], series["X"]["x1_ohm"], series["C"]["x1_ohm"]) == pytest.approx((1.2, 1.6, -0.5))
    assert (series["Z"]["x1_ohm"], series["Z"]["zero_sequence"]) == (2, "unknown")
    assert rows(imported, "Shunts")["E"]["neutral_r_ohm"] == 12 and rows(imported, "Converters")["PV"]["mva"] == 0.05
    assert worked(imported).problems == []


@pytest.mark.parametrize("nothing", [0, 999999, "1e+08", ""])
def test_missing_zero_sequence_empties_ground_faults_alone(nothing):
    imported = read(town(TypLne={"Overhead": {"rline0": nothing, "xline0": nothing}}))
    review = worked(imported)
    assert review.problems == [] and "R0 and X0" in told(imported, "L1", "missing")
    assert levels(review)["Peña"]["ground_a"] is None and levels(review)["Peña"]["three_phase_a"]


def test_a_supply_with_no_zero_sequence_gives_no_ground_fault_on_its_side():
    found = levels(worked(read(town(ElmXnet={"Supply": {"x0tx1": ""}}))))
    assert found["Río 110"]["ground_a"] is None and found["Río 20"]["ground_a"]


def test_a_transformer_entered_backwards_is_turned_round():
    rating = {"utrn_h": 20, "utrn_l": 110, "tr2cn_h": "YN", "tr2cn_l": "D", "nt2ag": 1}
    unit = {"on": ["Río 20", "Río 110"], "re0tr_h": 10, "re0tr_l": ""}
    backwards = read(town(ElmTr2={"T1": unit}, TypTr2={"40 MVA": rating}))
    assert rows(backwards, "Transformers") == rows(read(TOWN), "Transformers")


@pytest.mark.parametrize(("key", "value"), [("cgnd", 1), ("ignd", 2)])
def test_a_lifted_neutral_earths_nothing(key, value):
    imported = read(town(ElmTr2={"T1": {f"{key}_l": value}}, ElmXnet={"Supply": {key: value}}))
    assert rows(imported, "Transformers")["T1"]["vector_group"] == "Dy11"
    assert rows(imported, "Sources")["Supply"]["earthing"] == "unearthed"


def test_a_generators_neutral_resistor_is_read():
    imported = read(town(**PLANT | {"ElmSym": {"G": PLANT["ElmSym"]["G"] | {"resy": 40, "xesy": 0}}}))
    assert rows(imported, "Generators")["G"]["neutral_r_ohm"] == 40 and "solidly" not in told(imported, "G", "assumed")


@pytest.mark.parametrize(("more", "added_a"), [({}, 200), ({"iNoShcContr": 1}, 0)])
def test_a_converter_gives_the_fault_current_in_the_file(more, added_a):
    plant = {"PV": {"on": ["Peña"], "sgn": 3, "ngnum": 2, "Ikss3PF": 0.1} | more}
    with_it, without = (levels(worked(read(each)))["Peña"]["three_phase_a"] for each in (town(ElmGenstat=plant), TOWN))
    assert with_it - without == pytest.approx(added_a, abs=0.01)


@pytest.mark.parametrize("reference", ["##Library", "Pylon"])
def test_a_line_whose_type_is_not_read_takes_its_own_ohms(reference):
    line = {"typ_id": reference, "R1": 0.9, "X1": 1.8, "R0": 2.25, "X0": 5.85}
    imported = read(town(ElmLne={"L1": line}, TypTow={"Pylon": {}}))
    found, typed = levels(worked(imported))["Peña"], levels(worked(read(TOWN)))["Peña"]
    assert [found[key] / typed[key] for key in ("three_phase_a", "ground_a")] == pytest.approx([1, 1])
    assert "its own R1" in told(imported, "L1", "assumed")


def test_a_supply_whose_negative_sequence_differs_is_to_check():
    assert "Z2/Z1 is 1.3" in told(read(town(ElmXnet={"Supply": {"z2tz1": 1.3}})), "Supply", "check")


@pytest.mark.parametrize("clock", [0, 6, 1.5])
def test_a_shift_that_the_windings_cannot_have_is_left_unknown(clock):
    imported = read(town(TypTr2={"40 MVA": {"nt2ag": clock}}))
    assert rows(imported, "Transformers")["T1"]["vector_group"] == "Dyn"
    assert "cannot have a shift" in told(imported, "T1", "missing") and worked(imported).problems == []


@pytest.mark.parametrize(("reference", "words"), [("##Library", "##Library"), ("", "no type"), ("Pylon", "TypTow")])
def test_a_line_without_a_usable_type_empties_the_faults_beyond_it(reference, words):
    imported = read(town(ElmLne={"L1": {"typ_id": reference}}, TypTow={"Pylon": {}}))
    review = worked(imported)
    assert words in told(imported, "L1", "missing") and {problem.sheet for problem in review.problems} == {"Lines"}
    assert levels(review)["Peña"]["three_phase_a"] is None


def test_defaults_that_nobody_touched_are_doubted_in_every_later_result():
    imported = read(town(ElmXnet={"Supply": {"snss": 10000, "snssmin": 8000}}, TypTr2={"40 MVA": {"uk0tr": 3}}))
    notes = " ".join(str(note.message) for note in worked(imported).notes)
    assert "Supply: On import, to check. Its fault levels" in notes and "T1: On import, to check. Its zero" in notes


def test_a_default_minimum_above_the_typed_maximum_stops_nothing():
    imported = read(town(ElmXnet={"Supply": {"snssmin": 8000}}))
    assert worked(imported).problems == [] and "8000 MVA" in told(imported, "Supply", "check")


def test_every_connected_element_is_read_or_reported_by_name():
    odd = {
        "ElmVsc": {"Link": {"on": ["Peña"]}, "Spare": {"on": ["!Peña"]}},
        "ElmShnt": {"Bank": {"on": ["Peña"], "ctech": 2}, "Delta bank": {"on": ["Peña"], "ctech": 0}},
        "ElmTow": {"Double circuit": {}},
        "ElmGenstat": {"Solar": {"on": ["Shop"], "sgn": 0.1}},
        "ElmLne": {"Stub": {"on": ["Peña", None], "typ_id": "Overhead", "dline": 1}},
        "ElmNec": {"Coil": {"on": ["Peña"]}},
    }
    imported = read(town(**odd))
    by_outcome = {
        each: {line.name for line in imported.report if line.outcome == each} for each in ("left-out", "neglected")
    }
    assert by_outcome["left-out"] == {"Link", "Bank", "Double circuit", "Stub", "Coil"}
    assert by_outcome["neglected"] == {"Houses", "Delta bank", "Spare"}
    assert "left out" in told(imported, "Solar", "missing")
    assert {"T1", "L1", "Isolator", "Supply", "Peña"} <= {
        line.name for line in imported.report if line.outcome == "read"
    }


def namesakes():
    buses = {
        "n": {"loc_name": "BB", "uknom": 20, "fold_id": "North"},
        "s": {"loc_name": "BB", "uknom": 20, "fold_id": "South"},
        "s2": {"loc_name": "bb", "uknom": 110, "fold_id": "South"},
        "t1": {"loc_name": "Terminal", "uknom": 20},
        "t2": {"loc_name": "Terminal", "uknom": 20},
        "real": {"loc_name": "North BB", "uknom": 20},
        "dash": {"loc_name": "-", "uknom": 20},
    }
    lines = {f"to {key}": {"on": ["Peña", key], "typ_id": "Overhead", "dline": 1} for key in ("t1", "t2")}
    lines |= {f"to {key}": {"loc_name": "T1", "on": ["Peña", key], "typ_id": "Overhead", "dline": 2} for key in "ns"}
    return town(ElmSubstat={"North": {}, "South": {}}, ElmTerm=buses, ElmLne=lines)


def test_namesakes_are_told_apart_and_a_unique_name_is_never_changed():
    imported = read(namesakes())
    assert worked(imported).problems == []
    buses = rows(imported, "Buses")
    assert {"North BB", "South BB (20 kV)", "South bb (110 kV)", "Terminal (to t1)", "Terminal (to t2)"} <= buses.keys()
    assert "substation" not in buses["North BB"] and len(buses) == 13
    assert "“T1”" in told(imported, "T1 (Río 110 / Río 20)", "assumed")


@pytest.mark.parametrize("seed", range(6))
def test_names_and_rows_do_not_depend_on_ids_order_or_version(seed):
    other = read(dgs_text(namesakes(), random.Random(seed), version=(5, 7)[seed % 2]))
    assert all(rows(other, table) == rows(read(namesakes()), table) for table in other.tables)
