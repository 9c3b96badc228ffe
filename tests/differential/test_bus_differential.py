import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import CURUPAO, assert_working_holds, codes, message, places, zone

from xlcoord import calculate

GUAIRA = {"ct_count": 6, "ct_resistance_ohm": 1.07, "lead_resistance_ohm": 0.3804, "fault_3ph_a": 14241}
GUAIRA |= {"fault_1ph_a": None, "existing_v": 100, "arresters": "yes"}
ARRECIFES = GUAIRA | {"fault_1ph_a": 44332, "ct_knee_v": 550, "existing_v": None, "existing_a": 4, "existing_ohm": 50}


def points(name, currents, volts):
    return [{"curve": name, "current_a": current, "voltage_v": volts(current)} for current in currents]


def test_curupao_worked_example():
    curve = points("ct", (0.005, 0.01, 0.02, 0.05, 0.1), lambda i: 151.17 * math.log(i) + 862.63)
    device = zone(tables={"Curves": curve}, ct_curve="CT")
    published = {"y_ratio": 0.1101, "k_factor": 0.9231, "required_v": 162.6, "proposed_v": 190, "proposed_a": 2}
    published |= {"required_high_set_a": 0.545, "excitation_a": 0.0117, "varistor_a": 0.049, "relay_a": 0.0731}
    assert {key: device["values"][key] for key in published} == approx(published, rel=2e-3)
    assert device["values"]["min_operate_a"] == approx(95.6, abs=0.05)
    assert "7.63 V" in message(device, "unstable")


def test_guaira_worked_example():
    device = zone("SBD11", **GUAIRA, excitation_a=0.0742)
    published = {"required_v": 64.55, "proposed_v": 100, "proposed_a": 2.5, "min_operate_a": 210.0}
    assert {key: device["values"][key] for key in published} == approx(published, rel=1e-3)
    assert device["values"]["sensitivity_a"] == 1000
    assert "fault-data-missing" in codes(device, "warning")
    assert zone("SBD11", **GUAIRA | {"fault_1ph_a": 11458})["values"]["required_v"] == approx(65.6, abs=0.05)


def test_arrecifes_worked_example():
    device = zone("CAG14", **ARRECIFES, fault_min_a=2000)
    published = {"required_v": 202.9, "required_knee_v": 405.8, "required_a": 4.0532, "proposed_ohm": 51}
    assert {key: device["values"][key] for key in published} == approx(published, rel=1e-4)
    assert codes(device, "fail") == {"unstable"}
    unsaturated_v = 44332 / 400 * (1.07 + 0.7608 + 51 + 1 / 16)
    assert device["values"]["peak_v"] == approx(2 * math.sqrt(2 * 550 * (unsaturated_v - 550)))
    assert (device["values"]["varistor_a"], device["values"].get("varistor_c")) == (0.1, None)
    assert device["values"]["resistor_w"] == approx(204.25**2 / 51)
    assert device["values"]["max_excitation_a"] == approx((5 - 4 - 0.1) / 6)


@pytest.mark.parametrize(
    ("changes", "tap", "resistor"),
    [({"existing_a": 2, "existing_ohm": 70}, 3, 70), ({"taps_a": "2; 4; 6"}, 6, 50), ({"existing_ohm": 0}, 4, 51)],
)
def test_cag14_changes_the_tap_before_the_resistor(changes, tap, resistor):
    values = zone("CAG14", **ARRECIFES | changes)["values"]
    assert (values["proposed_a"], values["proposed_ohm"], values["action"]) == (tap, resistor, "change")


def test_cag14_with_no_real_root_is_stable_on_every_tap():
    device = zone("CAG14", **ARRECIFES | {"fault_3ph_a": 1000, "fault_1ph_a": 1000})
    assert device["values"]["required_a"] is None
    assert "1 A tap" in message(device, "can-be-more-sensitive")


def test_peak_of_a_ct_that_barely_saturates_is_the_sine_crest():
    device = zone("CAG14", **ARRECIFES | {"fault_3ph_a": 4400, "fault_1ph_a": 4400})
    assert device["values"]["peak_v"] == approx(math.sqrt(2) * 11 * (1.8308 + 50 + 1 / 16))


@pytest.mark.parametrize(
    ("lead", "ohm"),
    [
        ({}, 0.2747),
        ({"lead_gauge": "#12"}, 0.2747 * 5.261 / 3.309),
        ({"lead_gauge": "6 mm2"}, 0.2747 * 5.261 / 6),
        ({"lead_ohm_per_km": 2, "lead_temp_c": 25}, 0.13),
    ],
)
def test_lead_from_length_and_gauge(lead, ohm):
    device = zone(lead_resistance_ohm=None, lead_length_m=65, **lead)
    assert device["values"]["lead_ohm"] == approx(ohm, rel=1e-3)
    assert ("#10" in message(device, "assumed")) == (not lead)


def test_bushing_ct_constants():
    device = zone(ct_ratio="1200/5", ct_resistance_ohm=None, ct_knee_v=None, breaker_type="fk 69-3500")
    steps = {step["symbol"]: step["value"] for step in device["steps"]}
    assert (steps["R_s"], steps["E_s"], steps["I_ek"]) == approx((0.75225, 336, 0.075))


def test_k_is_one_without_a_knee_and_held_beyond_its_fit():
    assert zone(ct_knee_v=None)["values"]["k_factor"] == 1
    held = zone(ct_knee_v=100)
    assert held["values"]["k_factor"] == approx(0.2662 * 0.36 - 0.8093 * 0.6 + 1.009)
    assert "k-assumed" in codes(held) and held["values"]["required_k1_v"] == approx(2 * held["values"]["loop_v"])
    assert "k-assumed" not in codes(zone("PVD21", k_factor=0.5))


def test_users_curves_replace_the_catalogs():
    curves = [{"curve": "k", "y_ratio": y / 10, "k_factor": 1 - y / 20} for y in range(8)]
    curves += points("stack", (0.001, 0.01, 0.1, 1, 10), lambda i: 500 * i**0.25)
    curves += points("high", (1, 3, 10, 50), lambda i: 100 * i**0.5)
    device = zone(
        "PVD21",
        {"Curves": curves},
        k_curve="k",
        varistor_curve="stack",
        high_set_curve="high",
        variant="D",
        excitation_a=0.01,
    )
    values = device["values"]
    assert values["k_factor"] == approx(1 - values["y_ratio"] / 2)
    assert values["varistor_a"] == approx(2 * (155 / 500) ** 4)
    assert values["required_high_set_a"] == approx((2 * values["loop_v"] / 100) ** 2)
    assert message(device, "assumed") == ""
    assert_working_holds(device)


def test_a_curve_is_never_read_beyond_its_points():
    device = zone(tables={"Curves": points("ct", (0.01, 0.02, 0.03, 0.04), lambda i: 2000 * i)}, ct_curve="ct")
    assert device["values"]["min_operate_a"] is None
    assert "20 to 80" in message(device, "curve-missing")


@pytest.mark.parametrize(("tap_v", "expected_a"), [(100, 282.843 / 20000), (350, 5 * 0.014 * (989.95 / 700) ** 2)])
def test_sbd11_modifies_the_excitation_curve(tap_v, expected_a):
    curve = points("ct", (0.0005, 0.001, 0.002, 0.003), lambda i: 20000 * i)
    curve += [{"curve": "ct", "current_a": i, "voltage_v": v} for i, v in ((0.014, 100), (0.1, 115), (1, 125))]
    device = zone("SBD11", {"Curves": curve}, **GUAIRA | {"existing_v": tap_v}, ct_knee_v=100, ct_curve="ct")
    assert device["values"]["excitation_a"] == approx(expected_a, rel=1e-3)
    assert_working_holds(device)


@pytest.mark.parametrize(("variant", "high_set_a"), [(None, 2), ("A", None), ("PVD21D", 4)])
def test_pvd21_high_set_follows_the_variant(variant, high_set_a):
    assert zone("PVD21", variant=variant)["values"]["proposed_a"] == high_set_a


def test_replacement_is_offered_and_blames_the_cts_when_it_should():
    device = zone(fault_1ph_a=80000, existing_v=300, ct_knee_v=700)
    assert (device["values"]["action"], device["values"]["proposed_v"]) == ("replace", None)
    assert device["values"]["replacement_v"] == math.ceil(1.5 * 200 * 1.236)
    assert {"out-of-range", "unstable", "ct-limit"} <= codes(device)
    assert zone(fault_1ph_a=80000, variant="C3A")["values"]["action"] == "change"
    assert zone(fault_1ph_a=250000)["values"]["replacement_v"] is None


def test_sel587z_uses_the_studys_factor():
    values = zone("SEL587Z", {"Study": {"sel587z_factor": 2}}, excitation_a=0.01)["values"]
    assert (values["proposed_v"], values["min_operate_a"]) == (177, approx(400 * (0.1 + 177 / 2000)))


def test_insensitive_even_without_excitation_data():
    assert "insensitive" in codes(zone(fault_min_a=40), "fail")
    assert "insensitive" in codes(zone(fault_min_a=90, excitation_a=0.0117), "fail")
    assert "insensitive" not in codes(zone(fault_min_a=100, excitation_a=0.0117))


def test_exact_and_conservative_methods():
    place = {"substation": "CURUPAO", "bus": "1-2"}
    circuits = [
        place | {"circuit": "near", "lead_resistance_ohm": 0.1},
        place | {"circuit": "far", "lead_resistance_ohm": 0.9, "fault_3ph_a": 9000, "fault_1ph_a": 12000},
    ]
    exact = zone(tables={"Circuits": circuits}, ct_count=2)
    assert exact["values"]["governing_circuit"] == "far"
    assert exact["values"]["loop_v"] == approx(30 * (0.688 + 1.8))
    conservative = zone(tables={"Circuits": circuits}, method="conservative", breaker_rating_ka=40)
    assert conservative["values"]["loop_v"] == approx(100 * (0.688 + 1.8))
    assert "circuits-incomplete" in codes(conservative) - codes(exact)
    assert_working_holds(exact)
    assert_working_holds(conservative)
    assert "mixed-ratios" in codes(zone(tables={"Circuits": [place | {"ct_ratio": "1200/5"}]}), "fail")


def test_conservative_method_never_lowers_a_real_fault():
    assert zone(method="conservador", breaker_rating_ka=21)["values"]["loop_v"] == zone()["values"]["loop_v"]


def test_tapped_ct():
    device = zone("SBD11", **GUAIRA, ct_full_ratio="4000/5")
    assert device["values"]["full_winding_peak_v"] == approx(566)
    assert "tapped-ct" in codes(device, "warning")


@pytest.mark.parametrize(
    "tables",
    [
        {"Circuits": [{"substation": "Curupao", "bus": "1-2", "ct_resistance_ohm": -1}]},
        {"Curves": [{"curve": "ct", "current_a": i, "voltage_v": v} for i, v in ((1, 100), (2, 20), (3, 300))]},
        {"Study": {"bus_method": "fast"}},
    ],
)
def test_a_zone_that_depends_on_bad_input_gets_no_number(tables):
    study = calculate({"PVD11": [CURUPAO | {"ct_curve": "ct" if "Curves" in tables else None}], **tables})
    assert [sheet for sheet, _ in places(study)] == list(tables)
    assert (study["devices"][0]["values"], codes(study["devices"][0])) == ({}, {"depends-on-bad-input"})


zones = st.fixed_dictionaries(
    {
        "ct_ratio": st.sampled_from(["600/5", "1200/5", "2000/5", "1000/1"]),
        "ct_resistance_ohm": st.floats(0.1, 3),
        "ct_knee_v": st.none() | st.floats(50, 1500),
        "lead_resistance_ohm": st.floats(0, 1),
        "fault_3ph_a": st.floats(500, 60000),
        "fault_1ph_a": st.floats(500, 60000),
        "excitation_a": st.none() | st.floats(0.001, 0.2),
        "existing_v": st.integers(20, 600),
        "existing_a": st.sampled_from([1, 2, 3.5, 5]),
        "existing_ohm": st.integers(0, 200),
    }
)
models = st.sampled_from(["PVD11", "PVD21", "SBD11", "CAG14", "SEL587Z"])


@given(models, zones)
def test_proposals_meet_the_requirement_and_clear_unstable(model, row):
    device = zone(model, **row)
    values = device["values"]
    assert_working_holds(device)
    if values["action"] == "replace":
        assert "out-of-range" in codes(device, "fail") and values["proposed_v"] is None
        return
    assert (values["proposed_v"] or values["setting_v"]) >= values["required_v"]
    applied = {f"existing_{unit}": values.get(f"proposed_{unit}") for unit in ("v", "a", "ohm")}
    again = zone(model, **row | applied)
    assert "unstable" not in codes(again) and again["values"]["action"] == "keep"


@given(models, zones)
def test_stability_ends_at_the_stated_fault_level(model, row):
    scale = 1000 * zone(model, **row)["values"]["stable_up_to_ka"] / max(row["fault_3ph_a"], row["fault_1ph_a"])
    for nudge, unstable in ((0.999, False), (1.001, True)):
        faults = {key: row[key] * scale * nudge for key in ("fault_3ph_a", "fault_1ph_a")}
        if all(100 <= fault <= 300_000 for fault in faults.values()):
            assert ("unstable" in codes(zone(model, **row | faults))) == unstable


def test_circuits_that_may_not_be_all_say_so():
    circuit = {"substation": "Curupao", "bus": "1-2", "fault_1ph_a": 5000}
    assert "circuits-incomplete" in codes(zone(tables={"Circuits": [circuit]}, ct_count=None), "warning")
    assert "taken to be all" in message(zone(tables={"Circuits": [circuit, circuit]}, ct_count=None), "assumed")


def test_a_high_set_beyond_the_relays_range():
    assert "existing-out-of-range" in codes(zone(existing_a=60)) - codes(zone(existing_a=50))


@pytest.mark.parametrize("slip", [{"bus": "12"}, {"bus": None}, {"substation": "Curupa"}, {"substation": "#REF!"}])
def test_a_circuit_of_no_known_zone_warns_the_zones_it_may_belong_to(slip):
    circuit = {"substation": "Curupao", "bus": "1-2"}
    zones = [CURUPAO, CURUPAO | {"substation": "Guaira"}]
    study = calculate({"PVD11": zones, "Circuits": [circuit, circuit | {"lead_resistance_ohm": 2} | slip]})
    meant, other = study["devices"]
    assert "Circuits row 3" in message(meant, "may-be-incomplete") and "may-be-incomplete" not in codes(other)


def test_so_does_a_slip_in_the_zones_own_substation():
    zones = [CURUPAO | {"substation": "Curupaoo"}, CURUPAO | {"bus": "3"}]
    study = calculate({"PVD11": zones, "Circuits": [{"substation": "Curupao", "bus": "1-2"}]})
    assert "may-be-incomplete" in codes(study["devices"][0], "warning")
