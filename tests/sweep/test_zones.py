"""Distance zones under the fault sweep, on networks worked by hand and on random meshes tried by a plain replay."""

import cmath
import math
import random

import pytest
from pytest import approx
from replay import Fault, random_faults, replay
from replay_zones import CoupledGrid, Distance
from support import ROOT, assert_working_holds, by_name, codes, message, read_csv
from zone_studies import COUPLING, TO_PRIMARY, entered, network, random_mesh

from xlcoord import calculate
from xlcoord.coordination.sweep import screen, station

LOAD_OHM = 0.85 * 230_000 / math.sqrt(3) / 700
EXCEPTION = {"reason": "Teleprotection", "approved_by": "Ana", "until": "2099-01-01"}


def zones(*primary_ohms, **more):
    return {f"existing_zone{at}_ohm": ohm / TO_PRIMARY for at, ohm in enumerate(primary_ohms, 1)} | more


def review(*arguments, tables=None, **study):
    result = calculate(network(*arguments, **study) | (tables or {}))
    assert result["problems"] == []
    return result["devices"]


def offenders(tables, rng, count):
    """By the replay: the relays that trip too soon, trip at once off their line, or leave a fault on it fed."""
    grid, devices, found = CoupledGrid(tables), [Distance(row) for row in tables["Distance"]], {}
    faults = [
        each._replace(ohm=60 * rng.random() ** 2) if each.kind == "ground" and rng.random() < 0.5 else each
        for each in random_faults(grid, rng, count)
    ]
    for fault, _, played in replay(grid, devices, faults):
        primaries, is_studied = grid.primaries(fault, devices), fault.ohm <= tables["Study"]["fault_ohm"]
        for early in played.early:
            has_mho = any(each.row["shape"] == "mho" for each in (early.device, *primaries))
            is_at_once = played.trips_s[early.device] < 0.01
            if early.short_s > 1e-6 and (is_studied or is_at_once or not has_mho):
                found[early.device.name] = early
        for each in primaries if is_studied and fault.place in grid.lines else ():
            if each.end in played.still_fed and played.still_fed[each.end].phase_a > each.row["max_load_a"]:
                found[each.name] = fault
    return found


def assert_pairs_are_real(tables, result, settings):
    """The impedances of each pair's worst fault, worked again."""
    grid, devices = CoupledGrid(tables), {row["name"]: Distance(row) for row in tables["Distance"]}
    for pair in (each for each in result["pairs"] if each["settings"] == settings):
        told = pair["fault"]
        share = min(0.9999, max(0.0001, (told["percent"] or 0) / 100))
        out = grid.states()[told["scenario"]]
        fault = Fault(told["place"], told["from_bus"], share, told["kind"], told["fault_ohm"], told["case"], out)
        seen = grid.solve(fault, {devices[name].end for name in told["opened"]})
        backup, ohm = devices[pair["upstream"]], complex(told["upstream"]["r_ohm"], told["upstream"]["x_ohm"])
        assert backup.ohm(seen[backup.end]) == approx(ohm, rel=0.02), pair  # the place is told to 0.1 %


@pytest.mark.parametrize("seed", [0, 3, 7, 9, 11, 12, 13, 14])
def test_proposals_survive_the_replay_and_are_then_kept(seed):
    tables = random_mesh(rng := random.Random(seed))
    result = calculate(tables)
    assert all(device["setting_sheet"] for device in result["devices"])
    tables = entered(tables, result)
    assert offenders(tables, rng, 60) == {}
    assert_pairs_are_real(tables, result, "proposed")
    for relay in map(Distance, tables["Distance"]):
        loads = (cmath.rect(LOAD_OHM, math.radians(degrees)) for degrees in range(-30, 31, 5))
        assert not any(relay.encloses(zone, load) for load in loads for zone in (1, 2, 3))
    again = calculate(tables)["devices"]
    assert {(each["values"]["action"], each["existing_status"] == "fail") for each in again} == {("keep", False)}


@pytest.mark.parametrize("seed", [5, 9, 13, 16])
def test_what_the_replay_finds_in_service_is_failed_and_then_cured(seed):
    tables = random_mesh(rng := random.Random(seed))
    tables = entered(tables, calculate(tables))
    changes = [("zone1_ohm", 1.4), ("zone2_ohm", 0.6), ("zone2_s", 0.5), ("k0", 2.5)]
    for row, (key, factor) in zip(rng.sample(tables["Distance"], len(changes)), changes, strict=True):
        row[f"existing_{key}"] *= factor
    result, found = calculate(tables), offenders(tables, rng, 60)
    assert found and {by_name(result, name)["existing_status"] for name in found} == {"fail"}
    assert_pairs_are_real(tables, result, "existing")
    assert offenders(entered(tables, result), rng, 40) == {}
    for device in result["devices"]:
        assert_working_holds(device)


def verdicts(result):
    return (
        [(each["status"], codes(each, "fail"), codes(each, "warning")) for each in result["devices"]],
        [(each["values"]["zone2_s"], each["values"]["zone3_s"]) for each in result["devices"]],
        {(each["upstream"], each["downstream"], each["settings"]): each["ok"] for each in result["pairs"]},
    )


def test_timing_one_fault_of_each_pattern_changes_nothing(monkeypatch):
    tables = random_mesh(random.Random(3))
    tables["Distance"][0] |= zones(30, 90, 100, existing_resistive_ohm=9)
    quick = calculate(tables)
    monkeypatch.setattr(station, "condensed", lambda trial: trial)
    monkeypatch.setattr(station, "thinned", lambda trial: trial)
    monkeypatch.setattr(station, "_is_unmoved", lambda *_: False)
    assert calculate(tables) == quick
    whole_trial = station.whole_trial
    monkeypatch.setattr(station, "whole_trial", lambda watch, field, is_sparing=False: whole_trial(watch, field))
    assert verdicts(calculate(tables)) == verdicts(quick)


def test_leaving_out_far_relays_and_outages_changes_no_verdict(monkeypatch):
    rng, width, buses = random.Random(1), 4, "ABCDEFGHIJKLMNOP"
    joins = [buses[at - 1] + buses[at] for at in range(len(buses)) if at % width]
    joins += [buses[at - width] + buses[at] for at in range(width, len(buses)) if at % width in (0, 3)]
    sources = {bus: rng.randint(2000, 9000) for bus in rng.sample(buses, 8)}
    tables = network({each: rng.randint(15, 90) for each in joins}, sources, outages=True, ground_faults=False)
    whole, kept, watch = calculate(tables), [], screen.Screen.watch
    monkeypatch.setattr(screen, "SMALL", 0)
    monkeypatch.setattr(screen.Screen, "watch", lambda *each: kept.append(watch(*each)) or kept[-1])
    assert verdicts(calculate(tables)) == verdicts(whole)
    assert min(len(each.feed.variants) for each in kept) < len(joins)


def test_the_impedances_of_the_method_by_the_replay():
    tables = network({"AT": 40, "TB": 40, "TC": 20}, dict.fromkeys("ABC", 5000), None, "T")
    relays = {row["bus"]: Distance(row | {"existing_k0": 0, "existing_k0_deg": 0}) for row in tables["Distance"]}
    seen = CoupledGrid(tables).solve(Fault("TB", "T", 0.99999, "three_phase"), {("TB", "B")})
    assert [abs(relays[bus].ohm(seen[relays[bus].end])) for bus in "AC"] == approx([66.9, 42.4], rel=2e-3)


def test_zone_1_is_short_of_the_least_that_coupling_makes_the_line():
    couplings = {"Couplings": [{"line": "AB", "other_line": "AB2", **COUPLING}]}
    values = review({"AB": 100, "AB2": 100}, {"A": 1000, "B": 9000}, tables=couplings)[0]["values"]
    assert values["zone1_ohm"] < 0.79 * values["line_ohm"] and values["zone2_ohm"] > 1.3 * values["line_ohm"]


LONG = {"AB": 300, "BC": 60}, {"A": 5000}


@pytest.mark.parametrize(
    ("relay", "has_sheet"), [({"shape": "mho"}, False), ({"shape": "mho", "load_blinder_ohm": 5}, True), ({}, True)]
)
def test_a_long_line_needs_a_blinder_or_a_quadrilateral(relay, has_sheet):
    (device,) = review(*LONG, {"AB A": relay | {"rating_a": 1500}})
    assert device["setting_sheet"] == has_sheet == ("load blinder" not in message(device, "no-safe-setting"))
    assert device["values"]["zone2_ohm"] >= 1.1999 * device["values"]["line_ohm"]


def test_a_blinder_beyond_the_load_cuts_nothing_out():
    (device,) = review(*LONG, {"AB A": {"shape": "mho", "rating_a": 1500, "load_blinder_ohm": 6.5}})
    assert "load-encroachment" in codes(device, "fail")


def test_an_exception_releases_the_sheet():
    exceptions = {"Exceptions": [{"device": "AB A", "finding": "load-encroachment", **EXCEPTION}]}
    (device,) = review(*LONG, {"AB A": {"shape": "mho", "rating_a": 1500}}, tables=exceptions)
    assert device["setting_sheet"] and "Accepted by Ana" in message(device, "load-encroachment")


@pytest.mark.parametrize(
    ("time_s", "ohm", "found"), [(1, 20, set()), (0.2, 20, {"zone-overlap"}), (1, 300, {"load-encroachment"})]
)
def test_a_reverse_zone_waits_for_what_is_behind_it_and_keeps_out_of_the_load(time_s, ohm, found):
    reverse = zones(23, 35, ohm, shape="mho", zone3_direction="reverse", existing_zone3_s=time_s)
    relays = {"AB B": reverse, "AB A": zones(23, 35, 50, existing_zone3_s=2), "BC B": zones(23, 35, 50)}
    behind, ahead, _ = review({"AB": 60, "BC": 60}, {"A": 5000}, relays)
    assert codes(behind, "fail") == found and "backup-race" not in codes(ahead)


def test_a_weak_end_is_told_and_fails_no_one():
    strong, weak = review({"AB": 60}, {"A": 5000, "B": 100})
    assert "239 A" in message(weak, "weak-infeed") and "weak-infeed" not in codes(strong)
    assert codes(weak, "fail") == codes(strong, "fail") == set()


@pytest.mark.parametrize(
    ("shape", "has_ground_relay", "is_cleared"), [("mho", 0, 0), ("mho", 1, 1), ("quadrilateral", 0, 1)]
)
def test_the_studys_fault_resistance_must_be_cleared(shape, has_ground_relay, is_cleared):
    ground = {"name": "67N", "branch": "AB", "bus": "A", "element": "ground", "curve": "IEC SI", "pickup_a": 200}
    tables = {"Relays": [ground]} if has_ground_relay else {}
    device = review({"AB": 20}, {"A": 5000}, {"AB A": {"shape": shape}}, tables=tables, fault_ohm=30)[-1]
    assert device["setting_sheet"] == is_cleared != ("ground overcurrent element" in message(device, "no-safe-setting"))


def test_a_mho_says_up_to_what_resistance_it_is_graded():
    first, _ = review({"AB": 60, "BC": 60}, {"A": 5000}, {"AB A": {"shape": "mho"}, "BC B": {"shape": "mho"}})
    assert any("mho is graded only" in each["message"] for each in first["not_checked"])


@pytest.mark.parametrize(("mva", "zone1_share"), [(20, 0.8), (2000, 0.8 * (19.4 + 2 * 2.6) / 38.7)])
def test_zone_1_may_reach_into_a_tapped_transformer_but_not_through_it(mva, zone1_share):
    tables = network({"AT": 40, "TB": 40}, {"A": 5000, "B": 5000}, None, "T")
    tables["Buses"].append({"name": "L", "kv": 13.8})
    ends = {"hv_bus": "T", "lv_bus": "L", "hv_kv": 230, "lv_kv": 13.8, "vector_group": "Dyn1"}
    tables["Transformers"] = [{"name": "T3", "mva": mva, "z_percent": 10, **ends}]
    tables["Relays"] = [{"name": "HV", "branch": "T3", "bus": "T", "curve": "IEC SI", "pickup_a": 100}]
    device = by_name(calculate(tables), "AT A")
    assert device["setting_sheet"]
    assert device["values"]["zone1_ohm"] / device["values"]["line_ohm"] == approx(zone1_share, abs=0.01)


def test_a_far_bus_is_its_own_to_clear_though_bare_transformers_join_it_to_the_near_one():
    relays = {"SA S": zones(15, 24, 60), "AB A": zones(15, 24, 40), "AB B": zones(15, 24, 40)}
    tables = network({"SA": 40, "AB": 40}, {"S": 5000}, relays, ground_faults=False)
    tables["Buses"].append({"name": "L", "kv": 34.5})
    unit = {"lv_bus": "L", "hv_kv": 230, "lv_kv": 34.5, "mva": 30, "z_percent": 12, "vector_group": "Dyn1"}
    tables["Transformers"] = [{"name": f"T{bus}", "hv_bus": bus, **unit} for bus in "AB"]
    assert codes(by_name(calculate(tables), "AB A"), "fail") == set()


@pytest.mark.parametrize("group", ["YNyn0", "YNd1"])
def test_a_current_that_unequal_ratios_circulate_trips_no_zone_for_a_fault_behind_it(group):
    tables = network({"AB": 30, "AC": 40, "AD": 20}, {"A": 5000})
    tables["Buses"].append({"name": "L", "kv": 69})
    unit = {"lv_bus": "L", "lv_kv": 69, "mva": 150, "z_percent": 10, "vector_group": group, "differential_s": 0.03}
    tables["Transformers"] = [
        {"name": f"T{bus}", "hv_bus": bus, "hv_kv": kv, **unit} for bus, kv in (("B", 230), ("C", 220))
    ]
    for row in tables["Distance"]:
        row |= {"ct_ratio": "200/5", "max_load_a": 200}
    assert all(each["setting_sheet"] for each in calculate(tables)["devices"])
    tables["Distance"][0]["existing_zone1_ohm"] = 0.3  # 103 % of the line
    assert "zone1-overreach" in codes(calculate(tables)["devices"][0], "fail")


def widths(device):
    return [device["values"][key] for key in ("resistive_reach_ohm", "zone2_resistive_ohm", "zone3_resistive_ohm")]


def test_zone_1_narrows_with_zone_2_and_its_backup_follows():
    lengths_km = {"SA": 120, "AB": 100, "BC": 40, "CD": 60}
    tables = network(lengths_km, {"S": 5000}, {f"{each} {each[0]}": {} for each in lengths_km}, fault_ohm=0)
    result = calculate(tables)
    assert all(widths(each)[0] <= widths(each)[1] and each["status"] == "ok" for each in result["devices"])
    assert widths(result["devices"][1])[1] == approx(0.95 * 3 * 0.8 * 40 * 0.476 / TO_PRIMARY, rel=0.02)
    assert {each["values"]["zone2_s"] for each in result["devices"]} == {0.4}
    for row in tables["Distance"]:
        row["shape"] = "quadrilateral"
    assert offenders(entered(tables, result), random.Random(0), 60) == {}


def test_a_zone_2_narrower_than_zone_1_is_a_warning():
    relay = zones(23, 35, 50, existing_resistive_ohm=5, existing_zone2_resistive_ohm=3)
    (device,) = review({"AB": 60}, {"A": 5000}, {"AB A": relay})
    assert "zone-order" in codes(device, "warning") and "less resistive reach" in message(device, "zone-order")


def test_zone_3_ends_at_one_time_whatever_the_order_of_the_rows():
    folder = ROOT / "tests" / "cases" / "neighbour-in-service-ignored"
    tables = {each.stem: read_csv(each) for each in folder.glob("*.csv")}
    backwards = {name: rows[::-1] for name, rows in tables.items()}
    assert [by_name(calculate(each), "A on AB")["values"]["zone3_s"] for each in (tables, backwards)] == [1.8, 1.8]


def test_a_mho_beside_a_quadrilateral_does_not_excuse_their_backup():
    wide, narrow = (zones(23, 35, 50, existing_resistive_ohm=ohm, existing_zone3_s=2 - 1 / ohm) for ohm in (8, 1))
    tables = network({"AB": 60, "BC": 60}, {"A": 5000}, {"AB A": wide, "BC B": narrow})
    tables["Distance"].append(tables["Distance"][1] | {"name": "Second main", "shape": "mho"})
    assert "through" in message(calculate(tables)["devices"][0], "zone-overlap")


def test_two_sound_zones_stay_and_the_third_is_added():
    (device,) = review({"AB": 60, "BC": 60}, {"A": 5000}, {"AB A": zones(22, 36)})
    assert [device["values"][f"zone{at}_ohm"] * TO_PRIMARY for at in "123"] == approx([22, 36, 69.7], rel=1e-3)
    assert "Not all three zones" in message(device, "changed-because")


def test_zone_3_gives_up_reach_where_no_time_serves():
    """B's zone 2 waits longer than a zone 3 may be set to, so A's must stay within B's zone 1: 9.7 + 7.7 Ω."""
    relays = {"AB A": {}, "BC B": zones(7.7, 12, 20, existing_zone2_s=4.9, existing_zone3_s=6)}
    first, second = review({"AB": 20, "BC": 20, "BD": 100}, {"A": 5000}, relays, ground_faults=False)
    assert first["setting_sheet"] and second["values"]["action"] == "keep"
    assert "4.9 s" in message(second, "slow-clearing")
    assert first["values"]["zone3_ohm"] * TO_PRIMARY == approx(0.95 * 17.4, rel=5e-3)


def test_the_ct_is_checked_in_every_scenario():
    ct = {"ct_knee_v": 200, "ct_resistance_ohm": 0.6, "lead_resistance_ohm": 0.8}
    tables = network({"AB": 100}, {"A": 1000}, {"AB A": ct})
    assert "ct-saturation" not in codes(calculate(tables)["devices"][0])
    tables["Sources"].append(tables["Sources"][0] | {"name": "Plant", "fault_3ph_mva": 9000, "in_service": False})
    tables["Scenarios"] = [{"scenario": "with plant", "element": "Plant", "in_service": True}]
    assert "ct-saturation" in codes(calculate(tables)["devices"][0], "warning")


def test_a_bad_row_ahead_is_named_and_no_sheet_rests_on_it():
    relays = {"AB A": {}, "BC B": zones(15, 24, 40, existing_zone2_s="soon")}
    first, second = calculate(network({"AB": 100, "BC": 40}, {"A": 5000}, relays))["devices"]
    assert second["status"] == "error" and not first["setting_sheet"]
    assert "Distance row 3" in message(first, "may-be-incomplete")


@pytest.mark.parametrize(("z0_factor", "code"), [(None, "zero-sequence-missing"), ("high", "may-be-incomplete")])
def test_missing_zero_sequence_ahead_is_no_bad_row(z0_factor, code):
    tables = network({"AB": 60, "BC": 40}, {"A": 5000, "C": 3000}, {"AB A": {}})
    tables["Lines"][1]["z0_factor"] = z0_factor
    (device,) = calculate(tables)["devices"]
    assert code in codes(device) and device["setting_sheet"] == (z0_factor is None)
    assert z0_factor or any("zero-sequence" in each["message"] for each in device["not_checked"])


def without_sources(lengths_km, relays):
    tables = network(lengths_km, {}, relays)
    del tables["Sources"]
    return calculate(tables)["devices"]


def test_with_no_sources_timers_are_still_graded_and_the_sweep_is_not_checked():
    devices = without_sources({"AB": 100, "BC": 20, "CD": 4, "DE": 30}, {"AB A": {}, "BC B": {}, "CD C": {}})
    assert [each["values"]["zone2_s"] for each in devices] == [1.2, 0.8, 0.4]
    assert all("fault-sweep" in {one["code"] for one in each["not_checked"]} for each in devices)


def test_with_no_sources_the_set_angle_and_the_next_relay_in_service_count():
    low = {f"existing_zone{at}_deg": 45 for at in "123"}
    (device,) = without_sources({"AB": 100, "BC": 60}, {"AB A": zones(38.7, 58.1, 93, shape="mho", **low)})
    assert "99 %" in message(device, "zone2-underreach")
    relays = {"AB A": zones(38.7, 62.5, 81), "BC B": zones(1.55, 24, 58, existing_zone2_s=0.9, existing_zone3_s=1.5)}
    assert "zone-overlap" in codes(without_sources({"AB": 100, "BC": 40}, relays)[0], "fail")
