"""Each rule of the verdict at its limit, and what becomes of a proposal."""

import pytest
from pytest import approx
from support import assert_working_holds, by_name, codes, message, pair, places

from xlcoord import calculate

FEEDER = {"name": "Feeder", "model": "CDG 31", "ct_ratio": "400/5", "load_a": 260, "upstream": "Main", "kv": 13.8}
FEEDER |= {"fault_max_a": 6000, "fault_min_a": 1500, "existing_tap": 5, "existing_dial": 0.4}
MAIN = FEEDER | {"name": "Main", "ct_ratio": "1200/5", "load_a": 790, "fault_min_a": 3000, "upstream": None}
ALONE = FEEDER | {"upstream": None}
STATIC = {"model": None, "curve": "IEC SI"}
OFF = {"instantaneous_rule": "off"}
LOCKED = {"locked": "yes"}
TRANSFORMER = {"name": "T", "kind": "transformer", "protected_by": "Feeder", "rating_kva": 1000, "z_percent": 5.75}


def review(*relays, **tables):
    result = calculate({"Relays": list(relays), **tables})
    assert result["problems"] == []
    for device in result["devices"]:
        assert_working_holds(device)
    return result


def devices(*relays, **tables):
    return review(*relays, **tables)["devices"]


def setting(device):
    return device["values"]["tap"], device["values"]["dial"], device["setting_sheet"]


def severities(device, code, which="existing"):
    return {each["severity"] for each in device["findings"] if each["code"] == code and which in each["settings"]}


def unmade(device):
    return " ".join(each["message"] for each in device["not_checked"])


def accept(name, finding):
    return [{"name": name, "finding": finding, "reason": "Known", "approved_by": "Chief", "until": "2999-01-01"}]


@pytest.mark.parametrize(
    ("change", "code", "found"),
    [
        ({"fault_min_a": 439}, "insensitive", {"fail"}),
        ({"fault_min_a": 440}, "insensitive", {"warning"}),
        ({"fault_min_a": 440, **STATIC}, "insensitive", set()),
        ({"fault_min_a": 520}, "insensitive", set()),
        ({"fault_min_a": None, "fault_max_a": 430}, "insensitive", {"fail"}),
        ({"existing_dial": 0.79}, "slow-clearing", set()),
        ({"existing_dial": 0.8}, "slow-clearing", {"warning"}),
        ({"fault_min_a": 525}, "slow-clearing", {"warning"}),
        ({"load_a": 400}, "load", {"fail"}),
        ({"load_a": 380}, "near-load", {"warning"}),
        ({"load_a": 360}, "load", set()),
        ({"load_a": 100, "rating_a": 300}, "above-rating", {"warning"}),
        ({"rating_a": 300}, "above-rating", set()),
    ],
)
def test_a_device_at_its_own_limits(change, code, found):
    assert severities(devices(ALONE | change)[0], code) == found


@pytest.mark.parametrize(("setting_a", "found"), [(6599, {"fail"}), (6600, {"warning"}), (7500, set())])
def test_the_reach_of_an_instantaneous_element(setting_a, found):
    main = devices(FEEDER, MAIN | {"fault_max_a": 9000, "existing_instantaneous_a": setting_a})[1]
    assert severities(main, "instantaneous-overreach") == found
    assert main["values"]["instantaneous_a"] == (7500 if found == {"fail"} else setting_a)


def test_the_limits_are_criteria():
    study = {"slowest_at_max_s": 0.5, "disc_sensitivity_factor": 4, "load_margin": 2}
    assert codes(devices(ALONE, Study=study)[0], "warning") == {"slow-clearing", "insensitive", "near-load"}


@pytest.mark.parametrize(("flat", "warned"), [(None, True), (100, False)])
def test_a_margin_that_flattening_would_lose(flat, warned):
    steep = {"model": None, "curve": "IEC EI", "fault_max_a": 16000, "fault_min_a": 8000}
    feeder, main = FEEDER | steep | {"existing_dial": 1, "max_multiple": flat}, MAIN | steep | {"existing_dial": 0.8}
    assert codes(devices(feeder, main)[1], "warning") == ({"beyond-curve"} if warned else set())


@pytest.mark.parametrize(("load_a", "found"), [(None, {"fail"}), (20, {"warning"})])
def test_a_pickup_under_its_transformers_rating(load_a, found):
    small = ALONE | STATIC | {"ct_ratio": "30/5", "load_a": load_a, "existing_dial": 0.2}
    (device,) = devices(small, Equipment=[TRANSFORMER])
    assert severities(device, "load") == found and (device["values"]["pickup_a"] > 41.84) == (load_a is None)


@pytest.mark.parametrize(("setting_a", "found"), [(790, {"warning"}), (810, set())])
def test_an_instantaneous_that_sees_through_its_transformer(setting_a, found):
    """41.84 A over 5.75 % is 728 A."""
    relay = ALONE | STATIC | {"ct_ratio": "60/5", "load_a": 40, "existing_instantaneous_a": setting_a}
    assert severities(devices(relay, Equipment=[TRANSFORMER])[0], "sees-through") == found


def fuse(link, **item):
    row = {"name": "Feeder", "link": link, "kv": 13.8, "fault_max_a": 5000, "fault_min_a": 500}
    return devices(Fuses=[row], Equipment=[TRANSFORMER | item])[0]


def test_a_fused_transformer():
    assert (fuse("50K")["status"], severities(fuse("50K"), "damage")) == ("ok", {"note"})
    assert "damage" in codes(fuse("140K"), "fail")
    first_peak = [step["value"] for step in fuse("50K")["steps"] if step["symbol"] == "I_inrush"]
    assert first_peak == approx([12 * 41.84, 25 * 41.84], rel=1e-3)


@pytest.mark.parametrize(("shots", "damaged"), [(1, False), (3, True)])
def test_damage_adds_up_over_the_shots(shots, damaged):
    """The cable withstands 6000 A for 0.355 s, and each trip lasts 0.1 s + 0.045 s."""
    recloser = ALONE | LOCKED | {"model": None, "curve": "DT", "existing_dial": 0.1, "slow_shots": shots}
    cable = TRANSFORMER | {"kind": "cable", "area_mm2": 25, "material": "Cu", "insulation": "XLPE"}
    (device,) = devices(Reclosers=[recloser | {"fast_shots": 0, "dead_times_s": 2}], Equipment=[cable])
    assert ("damage" in codes(device, "fail")) == damaged
    assert [step["value"] for step in device["steps"] if step["symbol"] == "t_c"] == approx([shots * 0.145])


@pytest.mark.parametrize(("shots", "dead_s", "factor"), [((0, 4), 0.5, 3.5), ((2, 2), 1.2, 2.1), ((1, 3), 2, 1.8)])
def test_a_fuse_above_a_recloser(shots, dead_s, factor):
    sequence = {"fast_shots": shots[0], "slow_shots": shots[1], "fast_dial": 0.05, "dead_times_s": dead_s}
    recloser = FEEDER | LOCKED | sequence | {"model": None, "curve": "DT", "fault_max_a": 2000}
    result = review(Reclosers=[recloser], Fuses=[{"name": "Main", "link": "200T", "kv": 13.8}])
    assert pair(result, "Feeder")["required_s"] == approx((factor - 1) * 0.4)


def test_margins_by_kind_of_pair():
    lateral = {"name": "Lateral", "link": "40K", "upstream": "Feeder", "kv": 13.8, "fault_max_a": 3000}
    result = review(
        FEEDER | {"model": "Sepam S20", "curve": "IEC SI"}, MAIN, Fuses=[lateral], Study={"margin_by_pair": "yes"}
    )
    assert [pair(result, name)["required_s"] for name in ("Lateral", "Feeder")] == [0.12, 0.3]
    assert "IEEE 242" in message(by_name(result, "Main"), "unconfirmed")


def test_only_the_setting_that_fails_is_changed():
    feeder, main = devices(FEEDER, MAIN | {"existing_tap": 6.25, "existing_dial": 0.1})
    assert (setting(feeder), setting(main)) == ((5, 0.4, False), (6.25, 0.27, True))
    assert "Feeder" in message(main, "changed-because") and main["values"]["apply_step"] is None


def test_a_backup_follows_a_feeder_that_fails_and_goes_first():
    feeder, main = devices(FEEDER | {"load_a": 400}, MAIN | {"existing_dial": 0.31})
    assert setting(feeder) == (7.5, 0.4, True) and main["existing_status"] == "ok" and main["setting_sheet"]
    assert "[load]" in message(feeder, "changed-because") and "Feeder" in message(main, "changed-because")
    assert [each["values"]["apply_step"] for each in (feeder, main)] == [2, 1]
    assert "after Main" in message(feeder, "apply-order") and "before Feeder" in message(main, "apply-order")


def test_dials_are_lowered_from_the_load_upward():
    feeder, main = devices(FEEDER, MAIN, Study={"proposals": "fastest"})
    assert [(each["values"]["dial"], each["values"]["apply_step"]) for each in (feeder, main)] == [(0.1, 1), (0.13, 2)]


def test_room_is_made_two_steps_down_and_no_more_than_is_needed():
    """The top takes 1.146 s at 6000 A, which leaves the main 0.846 s and the feeder 0.5 s."""
    top = MAIN | LOCKED | {"name": "Top", "ct_ratio": "2000/5", "existing_dial": 0.182}
    feeder, main, top = devices(FEEDER, MAIN | {"upstream": "Top"}, top)
    assert (setting(feeder), setting(main)) == ((5, 0.2, True), (5, 0.19, True))
    assert (top["existing_status"], top["proposed_status"]) == ("fail", "ok")
    assert "Main" in message(feeder, "changed-because") and "Top" in message(main, "changed-because")


def test_a_cure_that_its_backup_would_not_wait_for_is_held_until_accepted():
    rows = (FEEDER | {"load_a": 400, "existing_dial": 0.1}, MAIN | LOCKED | {"existing_dial": 0.13})
    feeder, main = devices(*rows)
    assert (feeder["proposed_status"], feeder["setting_sheet"], main["status"]) == ("fail", False, "ok")
    assert "Main" in message(feeder, "no-safe-setting") and "backup-margin" in codes(feeder, "fail")
    feeder, main = devices(*rows, Exceptions=accept("Feeder", "backup-margin"))
    assert feeder["setting_sheet"] and main["proposed_status"] == "fail"


def test_an_exception_releases_a_sheet_and_the_backup_follows_it():
    rows, study = (FEEDER | {"fault_min_a": 420}, MAIN), {"proposals": "fastest"}
    feeder, main = devices(*rows, Study=study, Exceptions=accept("Feeder", "insensitive"))
    assert (setting(feeder), setting(main)) == ((5, 0.1, True), (5, 0.13, True))
    assert feeder["status"] == "warning" and "no-safe-setting" not in codes(feeder)


def test_an_accepted_failure_is_not_made_worse():
    feeder = ALONE | {"fault_min_a": 310, "existing_tap": 3.75}
    (device,) = devices(feeder, Study={"proposals": "fastest"}, Exceptions=accept("Feeder", "insensitive"))
    assert setting(device) == (3.75, 0.1, True)


def test_the_rules_pickup_gives_way_to_one_in_service_that_sees_the_fault():
    (device,) = devices(ALONE | {"fault_min_a": 420, "existing_tap": 3.75}, Study={"proposals": "fastest"})
    assert setting(device) == (3.75, 0.1, True) and "kept" in codes(device)


def test_a_dial_is_raised_for_inrush_and_lowered_for_damage():
    relay = ALONE | {"model": None, "curve": "IEC VI", "ct_ratio": "60/5", "load_a": None, "pickup_a": 60}
    quick, slow = (devices(relay | {"existing_dial": dial}, Equipment=[TRANSFORMER])[0] for dial in (0.02, 5))
    assert (codes(quick, "fail"), quick["proposed_status"]) == ({"inrush"}, "ok")
    assert (codes(slow, "fail"), slow["setting_sheet"]) == ({"damage"}, True) and 0.5 < slow["values"]["dial"] < 5


def test_a_device_held_for_bad_input_stays_as_it_is_for_its_backup():
    tables = {
        "Relays": [FEEDER, MAIN],
        "Equipment": [TRANSFORMER | {"z_percent": None}],
        "Study": {"proposals": "fastest"},
    }
    assert [setting(each) for each in calculate(tables)["devices"]] == [(5, 0.1, False), (5, 0.31, True)]


def test_a_backup_over_a_held_relay_of_unknown_settings_says_so():
    feeder = FEEDER | {"fault_min_a": 420, "existing_tap": None, "existing_dial": None}
    main = devices(feeder, MAIN, Study={"proposals": "fastest"})[1]
    assert setting(main) == (5, 0.4, False)
    assert "rests-on-held" in codes(main, "warning") and "Feeder" in unmade(main)


def test_no_room_is_made_for_a_relay_that_is_held_anyway():
    main = MAIN | {"existing_tap": None, "existing_dial": None, "fault_min_a": 1250, "dial_max": 0.2}
    assert [each["setting_sheet"] for each in devices(FEEDER, main)] == [False, False]


INCOMERS = [MAIN | {"name": name, "existing_dial": 0.1} for name in ("M1", "M, 2")]


@pytest.mark.parametrize(("shares", "dials"), [(None, [0.31, 0.31]), ("0.5", [0.18, 0.18]), ("1; 0.5", [0.31, 0.18])])
def test_several_upstream_devices(shares, dials):
    result = review(FEEDER | {"upstream": "M1; M, 2", "upstream_share": shares, "test_fault_a": 6000}, *INCOMERS)
    assert [device["values"]["dial"] for device in result["devices"][1:]] == dials
    assert {trip["device"] for trip in result["trips"]} == {"Feeder", "M1", "M, 2"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"upstream": "M1; M3"}, "“M3”"),
        ({"upstream": "M1; m1"}, "twice"),
        ({"upstream": "M1", "upstream_share": "0.5; 0.5"}, "one share"),
        ({"upstream": "M1", "upstream_share": 50}, "divide"),
    ],
)
def test_bad_upstream_lists(change, words):
    result = calculate({"Relays": [FEEDER | change, *INCOMERS]})
    assert len(places(result)) == 1 and words in result["problems"][0]["message"]
    assert not by_name(result, "M1")["setting_sheet"]


def test_a_device_above_a_circle_is_not_blamed_for_it():
    result = calculate({"Relays": [FEEDER, MAIN | {"upstream": "Feeder; M1"}, INCOMERS[0]]})
    assert len(places(result)) == 2 and codes(by_name(result, "M1")) == {"depends-on-bad-input"}


def test_a_backup_that_crosses_under_a_device_two_steps_down():
    """At 700 A the top takes 4.1 s and the last relay 7.8 s, though each neighbour's margin holds."""
    steep = STATIC | LOCKED | {"curve": "IEC EI", "ct_ratio": "400/5"}
    last = FEEDER | steep | {"existing_dial": 0.2, "fault_min_a": 700, "fault_max_a": 3000}
    middle = MAIN | steep | {"existing_dial": 0.6, "upstream": "Top", "load_a": 300, "fault_min_a": 5000}
    top = middle | STATIC | {"name": "Top", "upstream": None, "existing_tap": 5.25, "existing_dial": 0.3}
    result = review(last, middle, top)
    assert all(each["ok"] for each in result["pairs"])
    assert codes(by_name(result, "Top"), "warning") == {"remote-margin"}


def test_a_fast_curve_that_is_the_slower_one_is_waited_for():
    recloser = FEEDER | STATIC | LOCKED | {"existing_dial": 0.1, "fast_dial": 0.6, "fast_shots": 1, "slow_shots": 1}
    main = devices(MAIN | STATIC, Reclosers=[recloser | {"dead_times_s": 2}])[0]
    assert "margin" in codes(main, "fail") and main["proposed_status"] == "ok"


def test_a_margin_shorter_than_the_breaker_is_no_margin():
    assert "interrupt" in message(devices(FEEDER, MAIN | {"existing_dial": 0.25, "margin_s": 0.05})[1], "near-margin")


def test_what_was_not_checked_is_said():
    ground = MAIN | {"element": "ground", "existing_tap": 1, "load_a": 50}
    assert "ground faults beyond Feeder" in unmade(devices(FEEDER, MAIN, ground)[2])
    assert "only a ground row" in unmade(devices(ground, Equipment=[TRANSFORMER | {"protected_by": "Main"}])[0])
    assert "with Feeder" in unmade(devices(ALONE, MAIN)[1])
    assert "voltage of Feeder" in unmade(devices(FEEDER | {"kv": None}, MAIN)[1])
    assert "Vector group" in unmade(devices(FEEDER, MAIN | {"kv": 23})[1])
    assert [each["code"] for each in devices(FEEDER, MAIN | OFF)[1]["not_checked"]] == ["ct-saturation"]


def test_a_backup_that_sees_nothing_below_has_had_nothing_checked():
    main = devices(FEEDER | {"fault_min_a": 600, "fault_max_a": 900}, MAIN | {"fault_min_a": None})[1]
    assert {"no-backup", "nothing-checked"} <= codes(main)


def test_an_empty_instantaneous_is_a_check_not_made_where_one_could_fail():
    assert "nstantaneous" not in unmade(devices(ALONE)[0]) + unmade(devices(FEEDER, MAIN | OFF)[1])
    for device, code in (
        (devices(FEEDER, MAIN)[1], "instantaneous-overreach"),
        (devices(ALONE, Equipment=[TRANSFORMER])[0], "inrush"),
    ):
        assert {each["code"]: each["needs"] for each in device["not_checked"]}[code] == ["existing_instantaneous_a"]


@pytest.mark.parametrize("word", ["none", "Ninguno"])
def test_an_upstream_of_none_says_that_there_is_no_backup(word):
    feeder, main = devices(ALONE, MAIN | {"upstream": word})
    assert "with Main" in unmade(feeder) and "Margin" not in unmade(main)
    assert pair(review(FEEDER | {"upstream": word}, MAIN | {"name": word}), "Feeder", upstream=word)


def test_incomers_side_by_side_lack_no_upstream_but_one_cut_loose_does():
    feeder, second, top = FEEDER | {"upstream": "Main; Second"}, MAIN | {"name": "Second"}, MAIN | {"name": "Top"}
    assert not any("Margin" in unmade(each) for each in devices(feeder, MAIN, second))
    found = devices(feeder, MAIN | {"upstream": "Top"}, second, top)
    assert "with Top" in unmade(found[2]) and "with Second" in unmade(found[3])


def test_an_empty_curve_in_service_is_a_check_not_made_where_a_time_could_fail():
    feeder, main = FEEDER | STATIC, MAIN | STATIC | OFF | {"existing_curve": "IEC SI"}
    assert severities(devices(feeder | {"existing_curve": "IEC LI"}, main)[1], "margin") == {"fail"}
    below, above = devices(feeder, main)
    assert "Existing curve, taken by default where empty on Feeder." in unmade(above) and "curve" not in unmade(below)
    assert "default" not in unmade(devices(feeder | {"existing_curve": "IEC SI"}, main)[1])


@pytest.mark.parametrize("substation", ["A", ""])
def test_equipment_that_names_no_device_is_a_check_not_made_on_each_that_it_may_mean(substation):
    stray = TRANSFORMER | {"protected_by": None, "substation": substation}
    (device,) = calculate({"Relays": [ALONE | {"substation": "A"}], "Equipment": [stray]})["devices"]
    assert "mend Equipment" in unmade(device)


def test_a_complete_and_sound_feeder_is_plain_ok():
    ct = {"ct_class": "C400", "ct_resistance_ohm": 0.3, "lead_resistance_ohm": 0.2, "relay_burden_ohm": 0.3}
    fuse = {"name": "L", "link": "65K", "upstream": "Feeder", "kv": 13.8, "load_a": 40}
    fuse |= {"fault_max_a": 3000, "fault_min_a": 800}
    for device in devices(FEEDER | ct | OFF, MAIN | ct | OFF, Fuses=[fuse]):
        assert (device["status"], device["values"]["action"], device["not_checked"]) == ("ok", "keep", [])


def test_an_empty_upstream_is_a_check_not_made_across_substations_and_on_a_ground_row():
    feeder, main = devices(ALONE | {"substation": "A"}, MAIN | {"substation": "B"})
    assert "another substation" in unmade(feeder) and "another substation" in unmade(main)
    ground = ALONE | {"element": "ground", "load_a": 20, "existing_tap": 1}
    assert "Main" in unmade(by_name(review(FEEDER, MAIN, ground), "Feeder", element="ground"))


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"existing_instantaneous_a": 40, "load_a": None}, "instantaneous-low"),
        (STATIC | {"existing_dial": 0}, "out-of-range"),
    ],
)
def test_a_slip_that_flatters_a_relay_is_a_warning(change, code):
    assert code in codes(devices(ALONE | change)[0], "warning")


@pytest.mark.parametrize(("fault_a", "found"), [(1200, {"warning"}), (1201, set())])
def test_a_backup_that_is_blind_to_the_maximum_fault_at_the_next_device(fault_a, found):
    assert severities(devices(FEEDER | {"fault_max_a": fault_a, "fault_min_a": 900}, MAIN)[1], "no-backup") == found


@pytest.mark.parametrize(("load_a", "found"), [(1200, set()), (1201, {"fail"})])
def test_a_backup_with_no_load_typed_must_still_carry_the_load_below(load_a, found):
    feeder = FEEDER | LOCKED | {"load_a": load_a, "ct_ratio": "1500/5", "fault_min_a": 3000}
    assert severities(devices(feeder, MAIN | LOCKED | {"load_a": None})[1], "load") == found


def test_a_larger_fault_below_is_a_warning_where_damage_is_checked_to_the_smaller():
    cable = {"name": "C", "kind": "conductor", "protected_by": "Main", "area_mm2": 400, "material": "copper"}
    rows = (FEEDER | {"fault_max_a": 12000}, MAIN)
    assert "fault-order" in codes(devices(*rows)[1], "note")
    assert "fault-order" in codes(devices(*rows, Equipment=[cable | {"insulation": "xlpe"}])[1], "warning")


def test_a_tap_in_service_that_is_only_taken_from_the_wanted_pickup_is_said():
    assert "Existing tap" in unmade(devices(ALONE | {"existing_tap": None, "pickup_a": 400})[0])


@pytest.mark.parametrize(("flat", "found"), [(None, {"note", "warning"}), (200, set())])
def test_damage_that_flattening_would_bring(flat, found):
    """The cable lasts 0.174 s. With the breaker, clearing takes 0.103 s by the formula and 0.244 s if flat."""
    relay = ALONE | {"model": None, "curve": "IEC EI", "ct_ratio": "100/5", "load_a": 50, "fault_max_a": 12000}
    cable = {"name": "C", "kind": "conductor", "protected_by": "Feeder", "area_mm2": 35, "material": "copper"}
    device = devices(relay | {"existing_dial": 0.8, "max_multiple": flat}, Equipment=[cable | {"insulation": "xlpe"}])[
        0
    ]
    assert (severities(device, "beyond-curve"), severities(device, "damage")) == (found, set())


def test_fast_trips_that_do_not_wait_for_a_relay_below_are_said():
    recloser = {"name": "Main", "curve": "133", "existing_pickup_a": 1200, "existing_dial": 9, "kv": 13.8}
    sequence = {"fast_curve": "101", "fast_shots": 2, "slow_shots": 2, "dead_times_s": 2}
    assert "fast-trip-first" in codes(by_name(review(FEEDER, Reclosers=[recloser | sequence]), "Main"), "note")
    assert "fast-trip-first" not in codes(by_name(review(FEEDER, Reclosers=[recloser]), "Main"))
