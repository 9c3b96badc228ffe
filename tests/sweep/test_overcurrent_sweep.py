"""Overcurrent devices on a network, in arrangements small enough to work by hand."""

import math

import pytest
from support import CURUPAO, ROOT, assert_working_holds, by_name, codes, message, pair, places, read_csv
from sweep_studies import feeder, line, relay, ring

from xlcoord import calculate
from xlcoord.coordination.sweep import screen

RECLOSER = relay("BC", 200, 0.3, curve="IEC VI", locked="yes") | {
    "fast_curve": "IEC VI",
    "fast_dial": 0.05,
    "fast_shots": 1,
    "slow_shots": 3,
    "dead_times_s": "1; 1; 1",
}


def chain(*dials, **middle):
    first, second, third = dials or (0.4, 0.25, 0.1)
    return [relay("AB", 600, first), relay("BC", 400, second) | middle, relay("CD", 200, third)]


def sheets(study):
    return {each["name"]: each["values"]["dial"] for each in study["devices"] if each["setting_sheet"]}


def exception(name, finding, **more):
    return [{"name": name, "finding": finding, "reason": "r", "approved_by": "a", "until": "2099-01-01", **more}]


def test_mains_that_share_a_fault_are_timed_with_both_closed():
    for main in (
        each for each in calculate(ROOT / "tests/cases/parallel-transformers")["devices"] if "main" in each["name"]
    ):
        slowest_s = max(each["value"] for each in main["checks"] if each["code"] == "slow-clearing")
        assert slowest_s == pytest.approx(main["values"]["time_at_min_s"], rel=1e-3)


def test_mains_in_parallel_each_carry_half_of_what_their_backup_does():
    tables = {each.stem: read_csv(each) for each in (ROOT / "tests/cases/parallel-transformers").glob("*.csv")}
    tables["Study"] = {"fault_method": "classical"}
    tables["Relays"][0] |= {"existing_pickup_a": 300, "existing_dial": 0.18}
    tables["FaultPoints"] = [{"name": "Bus", "bus": "LV"}]
    study = calculate(tables)
    worst = pair(study, "T1 main", "existing")
    assert not worst["ok"] and worst["margin_s"] < -0.299
    first = study["fault_points"][0]["sequence"][0]["steps"][0]
    assert (first["device"], first["current_a"], first["time_s"]) == (
        "HV relay",
        pytest.approx(1729, abs=1),
        pytest.approx(0.510, abs=1e-3),
    )


def test_phase_relays_are_graded_at_the_current_of_a_ground_fault_where_that_is_the_largest():
    tables = {each.stem: read_csv(each) for each in (ROOT / "tests/cases/phase-relay-largest-fault").glob("*.csv")}
    tables["Relays"].append(relay("T", 1500, bus="M"))
    worst = pair(calculate(tables), "R")
    assert "ground" in worst["fault"]["kind"] and worst["at_current_a"] == pytest.approx(9020, rel=1e-3)


def test_sound_settings_are_kept_unless_the_fastest_are_asked_for():
    study = calculate(feeder(Relays=chain()))
    assert {each["status"] for each in study["devices"]} == {"ok"} and not sheets(study)
    fastest = calculate(feeder({"proposals": "fastest"}, Relays=chain()))
    assert sheets(fastest) == {"AB": 0.17, "BC": 0.12, "CD": 0.05}
    assert [by_name(fastest, name)["values"]["apply_step"] for name in ("CD", "BC", "AB")] == [1, 2, 3]
    for device in fastest["devices"]:
        assert_working_holds(device)


def test_a_relay_changed_for_its_instantaneous_keeps_its_dial():
    rows = chain(0.6, 0.25, 0.1)
    rows[0]["existing_instantaneous_a"] = 3000
    top = by_name(calculate(feeder(Relays=rows)), "AB")
    assert "instantaneous-overreach" in codes(top, "fail") and top["setting_sheet"]
    assert (top["values"]["dial"], top["values"]["instantaneous_a"]) == (0.6, pytest.approx(1.25 * 3129, abs=2))


@pytest.mark.parametrize("limit", [{"locked": "yes"}, {"dial_max": 0.28}], ids=str)
def test_room_is_made_as_far_down_as_it_takes_and_no_further(limit):
    for dials, changed in (((0.25, 0.25, 0.1), {"BC"}), ((0.28, 0.45, 0.4), {"BC", "CD"})):
        rows = chain(*dials)
        rows[0] |= limit | {"dial_max": dials[0]}
        study = calculate(feeder(Relays=rows))
        assert sheets(study).keys() == changed and by_name(study, "AB")["proposed_status"] == "ok"
        assert "AB" in message(by_name(study, "BC"), "changed-because")


@pytest.mark.parametrize("dial", [None, 0.05])
def test_no_sheet_is_issued_that_a_locked_backup_would_not_wait_for(dial):
    rows = chain(0.12, dial, 0.1)
    rows[0]["locked"] = rows[2]["locked"] = "yes"
    study = calculate(feeder(Relays=rows))
    assert not sheets(study) and {"backup-margin", "no-safe-setting"} <= codes(by_name(study, "BC"))


def test_a_radial_relay_may_take_another_curve_where_no_dial_serves():
    rows = chain(0.3, 0.4, 0.1, locked="yes")
    rows[0]["dial_max"] = 0.3
    top = by_name(calculate(feeder(Relays=rows)), "AB")
    assert top["setting_sheet"] and top["values"]["curve"] != "IEC SI" and "searched" in codes(top)


def test_definite_times_rise_by_the_margin():
    rows = [row | {"curve": "DT"} for row in chain(None, None, 0.2)]
    assert sheets(calculate(feeder(Relays=rows))) == {"AB": pytest.approx(0.8), "BC": pytest.approx(0.5)}


def test_an_exception_counts_only_where_no_setting_does_without_it():
    rows = chain(0.1, 0.25, 0.1)
    assert sheets(calculate(feeder(Relays=rows, Exceptions=exception("AB", "margin")))).keys() == {"AB"}
    rows = [relay("AB", 300, 0.3), relay("BC", 1400, 0.05, locked="yes")]  # AB sees faults that BC does not
    tables = feeder(Relays=rows)
    tables["Lines"][2]["length_km"] = 6
    assert "no-safe-setting" in codes(by_name(calculate(tables), "AB"))
    for against, is_accepted in (("", True), ("BC", True), ("CD", False)):
        top = by_name(calculate(tables | {"Exceptions": exception("AB", "margin", against=against)}), "AB")
        assert ("no-safe-setting" not in codes(top)) == (top["status"] != "fail") == is_accepted


def test_a_loop_that_is_accepted_keeps_its_settings_in_service():
    tables = feeder(Relays=[relay("BC", 400, 0.2, name="B", bus="B"), relay("BC", 400, 0.2, name="C", bus="C")])
    tables["Sources"].append({"name": "Other", "bus": "D", "fault_3ph_mva": 100, "rx_ratio": 0.1})
    study = calculate(tables)
    assert all("no-selective-setting" in codes(each) for each in study["devices"]) and not sheets(study)
    study = calculate(tables | {"Exceptions": exception("B", "margin") + exception("C", "margin")})
    assert all(each["status"] != "fail" and each["values"]["action"] == "keep" for each in study["devices"])


@pytest.mark.parametrize(
    ("change", "cell"), [({"branch": "BX"}, "B3"), ({"bus": "D"}, "F3"), ({"curve": "no such"}, "C3")], ids=str
)
def test_a_bad_row_is_named_and_its_neighbours_get_no_sheet(change, cell):
    study = calculate(feeder({"proposals": "fastest"}, Relays=chain(**change)))
    assert places(study) == [("Relays", cell)] and by_name(study, "BC")["status"] == "error" and not sheets(study)
    assert all("Relays row 3" in message(by_name(study, name), "may-be-incomplete") for name in ("AB", "CD"))


def test_a_device_on_a_dead_bus_is_a_problem_on_its_row():
    tables = feeder(Relays=chain())
    tables["Lines"][1]["in_service"] = "no"
    study = calculate(tables)
    assert places(study) == [("Relays", "A4")] and "no source reaches" in study["problems"][0]["message"]
    assert [each["status"] for each in study["devices"]] == ["ok", "warning", "error"]


def test_the_backup_of_a_line_with_a_bad_row_says_so():
    tables = feeder(Relays=chain()[:2])
    tables["Lines"][2]["length_km"] = "two"
    assert "Lines row 4" in message(by_name(calculate(tables), "BC"), "may-be-incomplete")


def test_a_bad_scenario_is_one_problem():
    study = calculate(feeder(Relays=chain(), Scenarios=[{"scenario": "s", "element": "ZZ", "in_service": "yes"}]))
    assert places(study) == [("Scenarios", "B2")]
    assert all(codes(each) == {"depends-on-bad-input"} for each in study["devices"])


def as_typed_tree(tables, *names):
    """The same devices, from the source down, with the network's currents typed and no branches."""
    amperes = [
        11_000 / math.sqrt(3) / abs(1.21 * (0.1 + 1j) / math.hypot(0.1, 1) + at * (0.2 + 0.8j)) for at in range(4)
    ]
    typed = {
        name: {"branch": None, "upstream": above, "fault_max_a": amperes[at], "fault_min_a": 0.866 * amperes[at + 1]}
        for at, (name, above) in enumerate(zip(names, (None, *names), strict=False))
    }
    typed[names[-1]]["fault_min_a"] = 0.866 * amperes[-1]
    kinds = tables.keys() & {"Relays", "Reclosers", "Fuses"}
    return {kind: [row | typed[row["name"]] | {"kv": 11} for row in tables[kind]] for kind in kinds}


def test_a_disc_over_a_recloser_over_a_fuse_is_judged_and_set_as_a_typed_tree_is():
    disc = {"name": "AB", "branch": "AB", "model": "CDG 31", "ct_ratio": "400/5", "existing_tap": 5}
    tables = feeder(
        Relays=[disc | {"existing_dial": 0.18}],
        Reclosers=[RECLOSER],
        Fuses=[{"name": "CD", "branch": "CD", "link": "40K"}],
    )
    swept, typed = calculate(tables), calculate(as_typed_tree(tables, "AB", "BC", "CD"))
    assert codes(by_name(swept, "AB"), "fail") == codes(by_name(typed, "AB"), "fail") == {"disc-travel"}
    assert sheets(swept) == sheets(typed) != {}
    assert codes(by_name(swept, "BC"), "warning") == {"fuse-saving"}  # its fast curve is no race
    assert_working_holds(by_name(swept, "AB"))


@pytest.mark.parametrize(
    "below", [{"Reclosers": [RECLOSER]}, {"Fuses": [{"name": "BC", "branch": "BC", "link": "100T"}]}]
)
@pytest.mark.parametrize("link", ["140K", "200T"])
def test_a_fuse_waits_by_the_rules_of_a_typed_tree(below, link):
    tables = feeder(**below)
    tables["Fuses"] = [{"name": "AB", "branch": "AB", "link": link}, *below.get("Fuses", ())]
    swept, typed = (pair(calculate(each), "BC") for each in (tables, as_typed_tree(tables, "AB", "BC")))
    assert swept["ok"] == typed["ok"] == (link == "200T" and "Fuses" in below)


def test_a_fuse_with_no_melting_curve_is_not_passed_as_a_backup():
    points = [{"curve": "Link", "current_a": amperes, "time_s": time_s} for amperes, time_s in ((500, 300), (9000, 1))]
    fuses = [{"name": "AB", "branch": "AB", "clear_curve": "Link"}, {"name": "BC", "branch": "BC", "link": "40K"}]
    study = calculate(feeder(Fuses=fuses, Curves=points))
    assert not study["pairs"] and ["melt_curve"] in [each["needs"] for each in by_name(study, "AB")["not_checked"]]


def test_typed_devices_above_and_below_swept_ones_are_set_with_them():
    main = {"name": "Main", "curve": "IEC SI", "pickup_a": 900, "existing_dial": 0.1, "fault_max_a": 5300}
    rows = [relay("AB", 600, 0.1, upstream="Main"), relay("BC", 400, 0.05, upstream="AB", test_fault_a=2000), main]
    fuse = {"name": "F", "link": "100T", "upstream": "BC", "fault_max_a": 2200, "fault_min_a": 1500}
    study = calculate(feeder(Relays=rows, Fuses=[fuse]))
    assert sheets(study) == {"Main": 0.26, "AB": 0.22, "BC": 0.18}
    assert [by_name(study, name)["values"]["apply_step"] for name in ("Main", "AB", "BC")] == [1, 2, 3]
    assert [each["device"] for each in study["trips"] if each["settings"] == "proposed"] == ["BC", "AB", "Main"]


def test_a_margin_that_needs_the_curve_to_go_on_past_twenty_times_is_a_warning():
    rows = [relay("AB", 600), relay("BC", 100, 0.3)]
    assert "beyond-curve" in codes(by_name(calculate(feeder(Relays=rows)), "AB"), "warning")
    rows[1]["max_multiple"] = 1000
    assert by_name(calculate(feeder(Relays=rows)), "AB")["status"] == "ok"


def test_a_ct_is_checked_at_the_current_with_the_far_end_open():
    ct = {"ct_ratio": "400/5", "ct_knee_v": 200, "ct_resistance_ohm": 0.5, "lead_resistance_ohm": 0.5}
    device = by_name(calculate(ring(**ct)), "BC B")
    alone_a = 33_000 / math.sqrt(3) / abs(1.452 * (0.1 + 1j) / math.hypot(0.1, 1) + 6 * (0.1 + 0.4j))
    assert device["inputs"]["fault_max_a"] < 0.9 * alone_a
    assert device["values"]["ct_ks"] == pytest.approx(200 / (alone_a / 80), rel=1e-3)


def test_a_bus_zone_is_a_primary_that_the_remote_ends_wait_for():
    tables = ring(existing_dial=0.05, locked="yes")
    tables["Buses"][1]["differential_s"] = 0.04
    worst = pair(calculate(tables), "87 B", upstream="AB A")
    assert not worst["ok"] and (worst["fault"]["place"], worst["fault"]["downstream"]["time_s"]) == ("B", 0.04)


def test_a_zone_on_a_bus_relay_sheet_clears_its_bus():
    study = calculate(feeder(Relays=chain(), PVD11=[CURUPAO | {"substation": None, "bus": "B"}]))
    assert pair(study, "87 B", upstream="AB")["fault"]["downstream"]["time_s"] == 0.03


def test_each_settings_group_is_judged_in_its_own_scenario():
    groups = [
        relay("BC", 400, 0.1, name="Usual", scenario="base"),
        relay("BC", 400, 0.5, name="Storm", scenario="storm"),
    ]
    scenarios = [{"scenario": "storm", "element": "CD", "in_service": "no"}]
    study = calculate(feeder(Relays=[relay("AB", 600, 0.3), *groups], Scenarios=scenarios))
    found = {name: pair(study, name, "existing") for name in ("Usual", "Storm")}
    assert [(each["ok"], each["fault"]["scenario"]) for each in found.values()] == [(True, "base"), (False, "storm")]


def test_an_end_that_feeds_nothing_is_weak_and_not_insensitive():
    far = relay("AB", 200, 0.1, name="Far", bus="B", direction="forward")
    device = by_name(calculate(feeder(Relays=[*chain(), far])), "Far")
    assert "weak-infeed" in codes(device, "warning") and not codes(device, "fail")


def test_a_pickup_far_too_high_does_not_pass_for_a_weak_end():
    tables = ring(existing_dial=0.1, locked="yes")
    tables["Relays"][3]["pickup_a"] = 9000
    assert codes(by_name(calculate(tables), "DA D")) & {"insensitive", "weak-infeed"} == {"insensitive"}


def test_a_phase_relay_must_see_a_resistive_ground_fault_unless_its_ground_element_does():
    study = {"ground_faults": "yes", "fault_ohm": 20}
    assert "insensitive" in codes(calculate(feeder(study, Relays=[relay("AB", 600, 0.1)]))["devices"][0], "fail")
    both = calculate(feeder(study, Relays=[relay("AB", 600, 0.1), relay("AB", 60, 0.1, element="ground")]))
    assert {each["status"] for each in both["devices"]} == {"ok"} and not both["pairs"]


@pytest.mark.parametrize(("end", "outcome"), [(0, "passed"), (7, "not-made")])
def test_the_only_relay_on_a_ring_answers_for_what_it_feeds_alone(end, outcome):
    """With the source at C out, the end at A never opens, and so starves the end at B."""
    tables = ring({"A": 750, "C": 300}, {"outages": "yes"})
    tables["Relays"] = [tables["Relays"][end]]
    (device,) = calculate(tables)["devices"]
    assert [each["outcome"] for each in device["checks"] if each["code"] == "insensitive"] == [outcome]
    assert "fault-sweep" in {each["code"] for each in device["not_checked"]}


def test_a_line_runs_through_a_junction_to_all_its_terminals():
    tables = feeder(Relays=[relay("AB", 600, 0.3, existing_instantaneous_a=2600), relay("CD", 200, 0.1)])
    tables["Buses"].append({"name": "E", "kv": 11})
    tables["Lines"].append(line("BE", 4))
    assert "instantaneous-overreach" in codes(by_name(calculate(tables), "AB"), "fail")
    tables["Buses"][1]["junction"] = "yes"
    assert not codes(by_name(calculate(tables), "AB"), "fail")


@pytest.mark.parametrize("mva", [10, 2])
def test_a_relay_clears_its_far_bus_though_bare_transformers_bypass_its_line(mva):
    ends = [relay("BC", 400, bus=bus, direction="forward", name=f"BC {bus}") for bus in "BC"]
    tables = feeder(Relays=[relay("AB", 600), *ends, relay("CD", 300)])
    tables["Buses"].append({"name": "L", "kv": 6.6})
    unit = {"lv_bus": "L", "mva": mva, "z_percent": 8, "vector_group": "Dyn11"}
    tables["Transformers"] = [{"name": f"T{bus}", "hv_bus": bus, **unit} for bus in "BC"]
    result = calculate(tables)
    assert all(each["setting_sheet"] for each in result["devices"])
    pairs = {(each["upstream"], each["downstream"]) for each in result["pairs"]}
    assert {("AB", "BC B"), ("BC B", "CD")} <= pairs and ("BC B", "AB") not in pairs
    tables["Buses"].append({"name": "E", "kv": 11})
    tables["Lines"].append(line("BE", 40))
    assert "insensitive" in codes(by_name(calculate(tables), "AB"), "fail")  # a bare spur is still its own to see


def test_two_mains_in_service_that_wait_for_each_other_are_told_as_a_loop():
    tables = feeder(Relays=[relay("AB", 500, 0.1)], Lines=[line("AB", 1)])
    tables["Buses"][2:] = [{"name": "L", "kv": 3.3}]
    unit = {"hv_bus": "B", "lv_bus": "L", "mva": 3, "z_percent": 8, "vector_group": "Dyn11"}
    tables["Transformers"] = [{"name": name, **unit} for name in ("T1", "T2")]
    for name in ("T1", "T2"):
        tables["Relays"] += [relay(name, 250, 0.15, bus="B"), relay(name, 700, 0.14, bus="L", name=f"{name} main")]
    result = calculate(tables)
    for name in ("T1 main", "T2 main"):
        assert "directional element" in message(by_name(result, name), "no-selective-setting")


def test_a_relay_that_looks_away_from_a_bus_is_no_primary_for_it(monkeypatch):
    found, watch = {}, screen.Screen.watch

    def noted(self, place):
        found[place.name] = {guard.name for breaker in place.primaries for guard in breaker.guards}
        return watch(self, place)

    monkeypatch.setattr(screen.Screen, "watch", noted)
    calculate(ring())
    assert found["B"] == {"AB A", "BC C"} and found["BC"] == {"BC B", "BC C"}
