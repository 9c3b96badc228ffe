"""Bus verdicts on random zones, against the makers' formulas written out again here."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CURUPAO, assert_working_holds, codes, message, zone

from xlcoord import calculate

models = st.sampled_from(["PVD11", "PVD21", "SBD11", "CAG14", "SEL587Z"])
rows = st.fixed_dictionaries(
    {
        "ct_ratio": st.sampled_from(["600/5", "1200/5", "2000/5", "1000/1"]),
        "ct_count": st.integers(2, 12),
        "ct_resistance_ohm": st.integers(2, 15).map(lambda tenths: tenths / 10),
        "ct_knee_v": st.integers(60, 700),
        "lead_resistance_ohm": st.integers(0, 6).map(lambda tenths: tenths / 10),
        "fault_3ph_a": st.integers(6000, 40000),
        "fault_1ph_a": st.integers(6000, 40000),
        "fault_min_a": st.sampled_from([60, 150, 400, 700, 1200, 5000]),
        "breaker_rating_ka": st.sampled_from([25, 50]),
        "excitation_a": st.integers(1, 60).map(lambda milli: milli / 1000),
        "arresters": st.booleans(),
        "existing_v": st.sampled_from([50, 100, 150, 200, 300, 350]),
        "existing_a": st.sampled_from([1, 2, 2.5, 4]),
        "existing_ohm": st.integers(0, 200),
    }
)
OPTIONAL = "ct_count ct_knee_v fault_3ph_a fault_1ph_a fault_min_a breaker_rating_ka excitation_a existing_v existing_a"


def failures(model, row, volts, amperes, ohms):
    primary, secondary = map(int, row["ct_ratio"].split("/"))
    turns, ct, lead, knee = primary / secondary, row["ct_resistance_ohm"], row["lead_resistance_ohm"], row["ct_knee_v"]
    loop = max((ct + lead) * row["fault_3ph_a"], (ct + 2 * lead) * row["fault_1ph_a"]) / turns
    y = min(loop / knee, 0.6)
    factor = {"SBD11": 1.25, "CAG14": 1, "SEL587Z": 1.5, "PVD21": 1.6 * (1 - 0.38 * min(loop / knee, 1.1))}
    factor["PVD11"] = 2 * min(1, 0.2662 * y * y - 0.8093 * y + 1.009)
    if model == "CAG14":
        volts, shunt = amperes * ohms + 1 / amperes, amperes
    else:
        shunt = volts / {"PVD11": 2600, "PVD21": 1700, "SBD11": 1250, "SEL587Z": 2000}[model]
        shunt += (volts / 400.25) ** (1 / 0.2471) * model.startswith("PVD")
    needed = turns * max(row["ct_count"] * row["excitation_a"] + shunt, amperes if model == "SBD11" else 0)
    found = {"unstable": volts < factor[model] * loop - 1e-7, "insensitive": needed > row["fault_min_a"] + 1e-7}
    return {code for code, fails in (found | {"low-knee": volts > knee and model != "SBD11"}).items() if fails}


def failed(device, which):
    return {each["code"] for each in device["findings"] if each["severity"] == "fail" and which in each["settings"]}


def proposal(device):
    return [device["values"].get(f"proposed_{unit}") for unit in ("v", "a", "ohm")]


@given(models, rows)
def test_both_verdicts_agree_with_the_formulas(model, row):
    row |= {"varistor_leakage_a": 0} if model == "CAG14" else {}
    device = zone(model, **row)
    assert_working_holds(device)
    in_service = failures(model, row, row["existing_v"], row["existing_a"], row["existing_ohm"])
    assert failed(device, "existing") - {"high-set-out-of-range"} == in_service
    assert (device["existing_status"] == "fail") == bool(failed(device, "existing"))
    if device["values"]["action"] != "replace":
        assert failed(device, "proposed") - {"high-set-out-of-range"} == failures(model, row, *proposal(device))
    assert ("no-safe-setting" in codes(device)) == (device["proposed_status"] == "fail")
    assert device["setting_sheet"] == (device["values"]["action"] == "change" and device["proposed_status"] != "fail")
    if not in_service and "existing-out-of-range" not in codes(device) and not failed(device, "existing"):
        assert device["values"]["action"] == "keep"


@given(models, rows)
def test_no_safe_setting_is_said_only_when_a_search_finds_none(model, row):
    device = zone(model, **row | ({"varistor_leakage_a": 0} if model == "CAG14" else {}))
    if "no-safe-setting" in codes(device) and "high-set-out-of-range" not in codes(device):
        volts = {"PVD11": range(75, 301), "PVD21": range(75, 551), "SEL587Z": range(20, 801)}
        if model == "CAG14":
            settings = [(None, tap / 2, ohms) for tap in range(2, 9) for ohms in range(math.ceil(1400 / tap) + 1)]
        else:
            current = 2.5 if row["arresters"] else 0.5
            settings = [(each, current, None) for each in volts.get(model, range(50, 351, 50))]
        is_named = "between its standard settings" in message(device, "no-safe-setting")
        assert is_named or all(failures(model, row, *each) for each in settings)


@given(models, rows)
def test_an_applied_proposal_passes_and_is_then_kept(model, row):
    device = zone(model, **row)
    if device["setting_sheet"]:
        applied = dict(zip(("existing_v", "existing_a", "existing_ohm"), proposal(device), strict=True))
        again = zone(model, **row | applied)
        assert again["existing_status"] == again["proposed_status"] == device["proposed_status"] != "fail"
        assert (again["values"]["action"], proposal(again)) == ("keep", proposal(device))


@given(models, rows, st.sampled_from(OPTIONAL.split()))
def test_blanking_an_input_leaves_a_trace_of_each_failure(model, row, key):
    before, after = zone(model, **row), zone(model, **row | {key: None})
    gone = (failed(before, "existing") | codes(before) & {"breaker-overduty"}) - codes(after, "fail")
    not_made = {each["code"] for each in after["not_checked"]}
    assert gone <= not_made or "existing-missing" in not_made


def test_blanking_a_zone_with_circuits_leaves_a_trace_too():
    place = {"substation": "Curupao", "bus": "1-2", "fault_3ph_a": 20000, "fault_1ph_a": 20000}

    def not_made(**row):
        device = zone(tables={"Circuits": [place, place]}, ct_count=2, breaker_rating_ka=25, **row)
        return {each["code"] for each in device["not_checked"]}

    assert not_made(fault_3ph_a=30000, fault_1ph_a=None) - not_made(fault_3ph_a=30000) == {"breaker-overduty"}
    (device,) = calculate({"PVD11": [CURUPAO | {"substation": None}], "Circuits": [place]})["devices"]
    assert "may-be-incomplete" in {each["code"] for each in device["not_checked"]}


@pytest.mark.parametrize(("fault_a", "not_made", "warned"), [(36000, 0, 0), (40000, 1, 0), (52000, 0, 1)])
def test_an_unknown_withstand_is_in_doubt_only_at_unusual_currents(fault_a, not_made, warned):
    device = zone("SEL587Z", ct_ratio="1200/5", fault_1ph_a=fault_a)
    assert ("relay-withstand" in {each["code"] for each in device["not_checked"]}) == not_made
    assert ("relay-withstand" in codes(device, "warning")) == warned


def test_a_typed_k_far_under_the_catalogs_is_not_trusted():
    assert "k-assumed" in codes(zone(k_factor=0.4, existing_v=75), "warning")
    assert "k-assumed" not in codes(zone(k_factor=0.85, existing_v=155))


def test_a_setting_in_service_above_the_knee_is_lowered():
    device = zone("CAG14", ct_knee_v=550, existing_v=None, existing_a=4, existing_ohm=470)
    assert (device["existing_status"], device["proposed_status"], device["setting_sheet"]) == ("fail", "warning", True)
    assert "[low-knee]" in message(device, "changed-because")


def test_a_small_ground_fault_shows_a_blind_relay_with_no_minimum_typed():
    row = {"fault_1ph_a": 300, "existing_v": None, "existing_a": 2, "existing_ohm": 50}
    assert "insensitive" in codes(zone("CAG14", **row), "fail")
    assert "insensitive" in codes(zone("CAG14", **row, fault_min_a=5000), "warning")


def test_a_fitted_varistor_is_checked_and_a_tapped_ct_tightens_the_limit():
    row = {"existing_v": None, "existing_a": 2, "existing_ohm": 50}
    assert "varistor-needed" not in codes(zone("CAG14", **row, fitted_varistor_c=540))
    assert "clamps" in message(zone("CAG14", **row, fitted_varistor_c=900), "varistor-needed")
    assert "1500 V" in message(zone("CAG14", **row, fitted_varistor_c=540, ct_full_ratio="4000/5"), "varistor-needed")
    assert "resistor-power" in codes(zone("CAG14", **row, resistor_rating_w=145)) - codes(zone("CAG14", **row))


def test_a_typed_knee_is_compared_with_its_curve():
    points = [{"curve": "ct", "current_a": i, "voltage_v": 400 * i / (i + 0.05)} for i in (0.01, 0.03, 0.1, 0.3, 1, 3)]
    assert "knee-mismatch" in codes(zone(tables={"Curves": points}, ct_curve="ct"), "warning")
    assert "knee-mismatch" not in codes(zone(tables={"Curves": points}, ct_curve="ct", ct_knee_v=300))


def test_one_circuit_with_no_knee_leaves_the_zone_unchecked():
    place = {"substation": "Curupao", "bus": "1-2"}
    device = zone(tables={"Circuits": [place | {"ct_knee_v": 800}, place]}, ct_count=2, ct_knee_v=None, existing_v=190)
    assert device["status"] == "warning" and "low-knee" in {each["code"] for each in device["not_checked"]}


def test_mixed_ratios_leave_no_safe_setting():
    place = {"substation": "Curupao", "bus": "1-2"}
    device = zone(tables={"Circuits": [place, place | {"ct_ratio": "1200/5"}]}, ct_count=2)
    assert not device["setting_sheet"] and "one CT ratio" in message(device, "no-safe-setting")


def test_a_current_element_that_fails_is_changed_on_a_sheet():
    device = zone("SBD11", existing_v=150, existing_a=2.5, arresters=False, fault_min_a=900, excitation_a=0.02)
    assert (device["existing_status"], device["proposed_status"], device["setting_sheet"]) == ("fail", "ok", True)
    assert (device["values"]["proposed_v"], device["values"]["proposed_a"]) == (150, 0.5)


def test_a_low_87h_that_gets_no_sheet_still_warns_of_the_proposal():
    device = zone(existing_v=300, existing_a=2)
    assert (device["proposed_status"], device["setting_sheet"], device["values"]["proposed_a"]) == ("warning", False, 9)


def test_a_fitted_varistor_must_not_conduct_at_the_setting_or_burn_in_a_fault():
    row = {"ct_ratio": "1000/1", "ct_knee_v": 900, "taps_a": 0.1, "existing_a": 0.1, "existing_ohm": 1000}
    row |= {"fitted_varistor_c": 450}
    assert "varistor-unsuited" not in codes(zone("CAG14", **row))
    assert "leaks" in message(zone("CAG14", **row | {"existing_ohm": 2500}), "varistor-unsuited")
    assert "45 A" in message(zone("CAG14", **row | {"fault_1ph_a": 46000}), "varistor-unsuited")


def test_a_pvd_setting_between_the_standard_ones_is_named_as_a_cure_and_gets_no_sheet():
    device = zone(fault_min_a=90, excitation_a=0.0117)
    assert (device["values"]["proposed_v"], device["setting_sheet"]) == (190, False)
    assert "calibrated to 170 V" in message(device, "no-safe-setting")
    assert "calibrated" not in message(zone(fault_min_a=80, excitation_a=0.0117), "no-safe-setting")
