"""Devices, checks and bad input."""

import openpyxl
import pytest
from pytest import approx
from support import assert_working_holds, by_name, codes, message, numbers, pair, places, recalc, write_xlsx

from xlcoord import calculate

LOW = {
    "name": "Low",
    "curve": "IEC VI",
    "ct_ratio": "200/5",
    "pickup_a": 100,
    "fault_max_a": 2000,
    "kv": 13.8,
    "upstream": "Top",
}
TOP = {"name": "Top", "curve": "IEC VI", "ct_ratio": "400/5", "pickup_a": 300, "fault_max_a": 4000, "kv": 13.8}
ALONE = LOW | {"name": "Alone", "upstream": None}
SET = {"existing_tap": 2.5, "existing_dial": 0.1}


def study(*relays, **tables):
    result = calculate({"Relays": list(relays), **tables})
    assert result["problems"] == []
    for device in result["devices"]:
        assert_working_holds(device)
    return result


@pytest.mark.parametrize(
    ("model", "curve", "dial", "time_s"),
    [
        ("", "IEC VI", 0.2, 0.2 * 13.5 / 4),
        ("", "IEEE VI", 2, 2 * (19.61 / 24 + 0.491)),
        ("", "US U3", 2, 2 * (3.88 / 24 + 0.0963)),
        ("IEEE", "VI", 2, 2 * (19.61 / 24 + 0.491)),
        ("GE F650", "DT", 0.4, 0.4),
        ("Basler BE1-951", "V1", 3, 3 * (5.4678 / (5**2.0469 - 1) + 0.10814) + 0.028),
        ("be1-951", "F", 3, 3.028),
        ("BE1-51", "B8", 10, 12 * (3.834 / 25 + 0.00405)),
        ("RSA-200", "", 10, 10 * 0.005 / (5**0.02 - 1)),
    ],
)
def test_times(model, curve, dial, time_s):
    row = ALONE | {
        "model": model,
        "curve": curve,
        "existing_tap": 3,
        "existing_dial": dial,
        "locked": "x",
        "fault_max_a": 600,
    }
    (device,) = study(row)["devices"]
    assert device["values"]["time_s"] == approx(time_s)
    assert ("unverified" in codes(device)) == (model == "BE1-51")


@pytest.mark.parametrize(
    ("wanted", "tap"), [({"pickup_a": 210}, 5), ({"load_a": 140}, 6), ({"rating_a": 195}, 5), ({}, 6)]
)
def test_pickups_round_each_their_own_way(wanted, tap):
    values = calculate({"CDG": [{"model": "cdg spec", "ct_ratio": "200/5", **wanted}]})["devices"][0]["values"]
    assert (values["tap"], values["pickup_a"], values["dial"]) == (tap, 40 * tap, 0.1)


def test_own_models_and_curves():
    model = {"model": "Old", "taps_a": "2; 4", "dial_min": 1, "dial_step": 1, "constant_a": 4, "constant_p": 1}
    points = [{"curve": "Drawn", "current_a": x, "time_s": t} for x, t in ((100, 10), (10_000, 0.1))]
    result = study(LOW | {"curve": "Drawn"}, TOP | {"model": "Old", "curve": None}, Models=[model], Curves=points)
    assert by_name(result, "Low")["values"]["time_s"] == approx(0.5)
    assert by_name(result, "Top")["values"]["required_dial"] == approx(0.8 * (2000 / 320 - 1) / 4)


def test_instantaneous_overreach_in_service_is_mended_in_the_proposal():
    top = by_name(
        study(LOW | SET, TOP | {"existing_tap": 4, "existing_dial": 0.5, "existing_instantaneous_a": 1900}), "Top"
    )
    assert message(top, "instantaneous-overreach").startswith("In service:")
    assert top["values"]["instantaneous_a"] == 2500


def test_a_delayed_stage_may_overreach():
    assert "instantaneous-overreach" not in codes(by_name(study(LOW, TOP | {"stage_a": 1500, "stage_s": 0.6}), "Top"))
    assert "instantaneous-overreach" in codes(by_name(study(LOW, TOP | {"stage_a": 1500, "stage_s": 0.2}), "Top"))


def test_where_no_dial_suffices_the_search_raises_the_tap_or_names_the_limit():
    slow = LOW | {"curve": "IEC SI", "existing_tap": 2.5, "existing_dial": 1, "locked": "yes"}
    top = {"name": "Top", "model": "CDG SPEC", "ct_ratio": "200/5", "load_a": 60, "fault_max_a": 4000, "kv": 13.8}
    found = by_name(study(slow, CDG=[top | {"fault_min_a": 900}]), "Top")
    assert found["values"]["tap"] > 2.5 and codes(found, "fail") == set() and "searched" in codes(found)
    blocked = by_name(study(slow, CDG=[top | {"fault_min_a": 120}]), "Top")
    assert "over Low" in message(blocked, "no-selective-setting") and "minimum fault" in message(
        blocked, "no-selective-setting"
    )
    assert blocked["values"]["dial"] == 1


def test_a_backup_that_picks_up_first_has_no_margin():
    result = study(LOW | {"fault_min_a": 90}, TOP | {"pickup_a": 80})
    assert (pair(result, "Low")["margin_s"], pair(result, "Low")["ok"]) == (None, False)
    assert {"margin", "no-selective-setting"} <= codes(by_name(result, "Top"), "fail")


def test_ground_faults_across_delta_wye():
    low, top = LOW | {"element": "ground"}, TOP | {"kv": 69, "pickup_a": 60, "vector_group": "Dyn11"}
    assert study(low, top | {"element": "ground"})["pairs"] == []
    multiple = 2000 * 13.8 / 69 / 3**0.5 / 60
    assert by_name(study(low, top), "Top")["values"]["required_dial"] == approx(
        (0.3 + 0.05 * 13.5 / 19) * (multiple - 1) / 13.5
    )


@pytest.mark.parametrize(("link", "ok"), [("25K", False), ("100K", True)])
def test_fuse_over_fuse(link, ok):
    fuses = [{"name": "A", "link": "20K", "upstream": "B", "fault_max_a": 1500}, {"name": "B", "link": link}]
    result = study(Fuses=fuses)
    assert pair(result, "A")["ok"] == ok == ("margin" not in codes(by_name(result, "B")))


RECLOSER = LOW | {"fast_dial": 0.02, "fast_shots": 1, "slow_shots": 2, "dead_times_s": "1; 2", "dial_min": 0.3}


@pytest.mark.parametrize(("link", "saved"), [("20K", False), ("100T", True)])
def test_fuse_saving(link, saved):
    fuse = {"name": "F", "link": link, "upstream": "Low", "fault_max_a": 1500}
    assert ("fuse-saving" not in codes(by_name(study(TOP, Reclosers=[RECLOSER], Fuses=[fuse]), "Low"))) == saved


def test_disc_travel_over_a_reclosing_sequence():
    recloser = RECLOSER | {"fault_min_a": 2000, "existing_tap": 2.5, "existing_dial": 1, "locked": "yes"}
    top = by_name(study(TOP | {"reset_s": 40, "existing_tap": 3.75, "existing_dial": 0.5}, Reclosers=[recloser]), "Top")
    slow_s, relay_s = 13.5 / 19, 0.5 * 13.5 / (2000 / 300 - 1)
    travel = 2 * slow_s / relay_s - 2 / 20  # the fast trip's travel is undone in the first dead time
    assert (
        f"In service: over the reclosing sequence of Low at 2000 A, its disc travels {100 * travel:.1f} %"
        in message(top, "disc-travel")
    )
    assert "margin" not in codes(top) and "roposed" not in message(top, "disc-travel")
    assert top["values"]["required_dial"] == approx(0.5 * travel / 0.9)


@pytest.mark.parametrize(
    ("item", "dial", "found"),
    [
        ({"kind": "motor", "full_load_a": 40}, 2, set()),
        ({"kind": "motor", "full_load_a": 40}, 0.5, {"inrush"}),
        ({"kind": "motor", "full_load_a": 40, "stall_s": 15}, 2, {"damage"}),
        ({"kind": "motor", "full_load_a": 101, "start_s": 1}, 2, {"load"}),
        ({"kind": "transformer", "rating_kva": 1500, "z_percent": 6}, 0.2, set()),
        ({"kind": "transformer", "rating_kva": 1500, "z_percent": 6}, 0.03, {"inrush"}),
        ({"kind": "transformer", "rating_kva": 1500, "z_percent": 6}, 2, {"damage"}),
        # 143 A/mm² for 1 s: 16 mm² withstands 2000 A for 1.31 s, of which the breaker takes 0.083 s.
        ({"kind": "cable", "area_mm2": 16, "material": "Cu", "insulation": "XLPE"}, 1.7, set()),
        ({"kind": "cable", "area_mm2": 16, "material": "Cu", "insulation": "XLPE"}, 1.8, {"damage"}),
    ],
)
def test_equipment(item, dial, found):
    result = study(
        ALONE | {"existing_dial": dial, "locked": "yes"}, Equipment=[item | {"name": "X", "protected_by": "Alone"}]
    )
    assert codes(result["devices"][0], "fail") == found


@pytest.mark.parametrize(
    ("change", "key", "words"),
    [
        ({"curve": "IEC VII"}, "curve", "Did you mean “IEC VI”"),
        ({"curve": None}, "curve", "Choose one"),
        ({"model": "CDG 31"}, "curve", "has no curve"),
        ({"model": "Sepan S20"}, "model", "Sepam S20"),
        ({"model": "CDG 64", "curve": None, "existing_tap": 4}, "existing_tap", "3.75, 5"),
        ({"model": "CDG 64", "curve": None, "existing_dial": 4}, "existing_dial", "0.1 to 1"),
        ({"fault_min_a": 2500}, "fault_min_a", "above"),
        ({"fault_max_a": None}, "fault_max_a", "needed"),
        ({"vector_group": "Dyn0"}, "vector_group", "Dyn11"),
        ({"locked": "yes", "existing_tap": 3}, "existing_dial", "needed"),
    ],
)
def test_a_bad_row_stops_only_what_depends_on_it(change, key, words):
    low = LOW | {"existing_dial": None} | change
    result = calculate({"Relays": [low, TOP, ALONE, LOW | {"name": "Lower", "pickup_a": 50, "upstream": "Low"}]})
    assert places(result) == [("Relays", f"{chr(65 + list(low).index(key))}2")]
    assert words in result["problems"][0]["message"]
    assert [bool(device["values"]) for device in result["devices"]] == [False, False, True, True]
    assert "Relays row 2" in message(by_name(result, "Top"), "depends-on-bad-input")


def test_unknown_circular_and_repeated_names():
    unknown = calculate({"Relays": [LOW | {"upstream": "Topp"}, TOP]})
    assert places(unknown) == [("Relays", "G2")] and "may-be-incomplete" in codes(by_name(unknown, "Top"), "warning")
    circular = calculate({"Relays": [LOW, TOP | {"upstream": "Low"}, ALONE]})
    assert places(circular) == [("Relays", "G2"), ("Relays", "G3")] and by_name(circular, "Alone")["values"]
    repeated = calculate({"Relays": [LOW, LOW | {"name": "LOW"}, TOP]})
    assert places(repeated) == [("Relays", "A3")] and not any(device["values"] for device in repeated["devices"])


def test_substations_share_names_and_may_name_each_other():
    rows = [row | {"substation": name} for name in "AB" for row in (LOW, TOP)]
    assert [(each["substation"], each["upstream_substation"]) for each in study(*rows)["pairs"]] == [
        ("A", "A"),
        ("B", "B"),
    ]
    assert "A/Top" in calculate({"Relays": [*rows, LOW | {"substation": "C"}]})["problems"][0]["message"]
    assert (
        pair(study(*rows, LOW | {"substation": "C", "upstream": "B/Top"}), "Low", substation="C")["upstream_substation"]
        == "B"
    )


def test_an_empty_voltage_between_two_is_refused():
    assert places(
        calculate({"Relays": [LOW, TOP | {"kv": None, "upstream": "HV"}, TOP | {"name": "HV", "kv": 69}]})
    ) == [("Relays", "F3")]


def test_results_workbook_has_plots_and_recalculates(tmp_path):
    name = "$\\frac{$"
    path = write_xlsx(tmp_path / "a.xlsx", Relays=[LOW | SET | {"name": name}, TOP], Reclosers=[RECLOSER])
    status, (first,) = recalc(tmp_path, path)
    assert status == 0 and len(list((tmp_path / "out" / "a").glob("*.png"))) == 2
    book = openpyxl.load_workbook(tmp_path / "out" / "a.results.xlsx")
    assert len(book["Plots"]._images) == 2 and name in [cell.value for cell in book["Margins"]["C"]]
    assert numbers(calculate(tmp_path / "out" / "a.results.xlsx")) == numbers(first)


def test_a_backup_that_never_picks_up_says_so():
    feeder = {"name": "F", "upstream": "M", "curve": "IEC SI", "pickup_a": 100}
    for fault_a, said in ((300, True), (900, False)):
        rows = [feeder | {"fault_max_a": fault_a}, {"name": "M", "curve": "IEC SI", "pickup_a": 400}]
        assert ("no-backup" in codes(by_name(calculate({"Relays": rows}), "M"))) == said


@pytest.mark.parametrize(
    ("table", "row"), [("Relays", LOW), ("Fuses", {"name": "Low", "link": "20K", "kv": 13.8, "upstream": "Top"})]
)
def test_a_phase_fault_in_kiloamperes_does_not_give_its_backup_the_lowest_dial(table, row):
    tables = {"Relays": [TOP], "Fuses": []}
    tables[table].append(row | {"fault_max_a": 2.5})
    result = calculate(tables)
    assert [(each["sheet"], "kA" in each["message"]) for each in result["problems"]] == [(table, True)]
    assert by_name(result, "Top")["values"] == {}


def test_a_small_fault_is_taken_where_it_can_be_real():
    small = [ALONE | {"fault_max_a": 20, "element": "ground"}, ALONE | {"fault_max_a": 90, "pickup_a": 40}]
    assert all(device["values"]["pickup_a"] for device in study(*small)["devices"])


def test_a_relay_under_a_bad_backup_is_told_that_its_proposal_may_change():
    result = calculate({"Relays": [TOP | {"pickup_a": "lots"}, LOW, ALONE]})
    low, alone = by_name(result, "Low"), by_name(result, "Alone")
    assert low["values"]["dial"] and "Relays row 2" in message(low, "may-be-incomplete")
    assert "may-be-incomplete" not in codes(alone)


def test_each_device_that_an_unclear_upstream_may_mean_is_told():
    result = calculate({"Relays": [TOP | {"substation": "A"}, TOP | {"substation": "B"}, LOW | {"substation": "C"}]})
    assert all("Relays row 4" in message(device, "may-be-incomplete") for device in result["devices"][:2])
