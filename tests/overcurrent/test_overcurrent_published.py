"""Figures of the La Yaguara, CPSElectric and Real Plaza studies."""

import pytest
from pytest import approx
from support import DATA, assert_working_holds, by_name, codes, example_tables, message, pair, read_csv

from xlcoord import calculate
from xlcoord.curves.standard import standard_curves
from xlcoord.overcurrent.equipment import transformer_damage

FEEDER = {"name": "Feeder", "curve": "IEC EI", "ct_ratio": "500/1", "rating_a": 380, "kv": 13.8, "fault_max_a": 7933}
MAIN = {"name": "Main", "model": "CDG SPEC", "ct_ratio": "800/5", "rating_a": 836.74, "kv": 13.8, "fault_max_a": 7933}
HV = {"name": "HV", "model": "CDG SPEC", "ct_ratio": "100/5", "rating_a": 100.4, "kv": 115, "fault_max_a": 12585}


def designed(name, **study):
    """As its study worked it, for the lowest dials: the printed answers, typed as in service, are not just kept."""
    tables = example_tables(name)
    return tables | {"Study": tables["Study"] | {"proposals": "fastest"} | study}


def tinaquillo(fuse, hv=HV, **study):
    return calculate(
        {
            "Study": study,
            "Fuses": [{"name": "F", "upstream": "Feeder", "kv": 13.8, "fault_max_a": 4497, **fuse}],
            "VISIONr": [FEEDER | {"upstream": "Main"}],
            "CDG": [MAIN | {"upstream": "HV"}, hv],
            "Curves": [
                {"curve": "80K", "current_a": 382, "time_s": 5.66},
                {"curve": "80K", "current_a": 4497, "time_s": 0.021},
            ],
        }
    )


def test_tinaquillo_from_fuse_to_115_kv():
    result = tinaquillo({"clear_curve": "80K"})
    feeder, main, hv = (by_name(result, name)["values"] for name in ("Feeder", "Main", "HV"))
    assert (feeder["tap"], feeder["pickup_a"], feeder["dial"]) == (91, 455, 0.39)
    assert (main["tap"], main["required_dial"], main["dial"]) == (6, approx(0.223, abs=5e-4), 0.23)
    assert (hv["tap"], hv["required_dial"], hv["dial"]) == (6, approx(0.316, abs=5e-4), 0.32)
    graded_at = next(step["value"] for step in by_name(result, "Main")["steps"] if step["symbol"] == "I_d")
    assert graded_at == approx(1600, rel=0.03)
    assert "vector-group-missing" in codes(by_name(result, "HV"), "note")
    assert all(each["ok"] for each in result["pairs"])


def test_the_maximum_fault_alone_asks_too_little():
    main = by_name(tinaquillo({"clear_curve": "80K"}, grading="single-point"), "Main")
    assert main["values"]["required_dial"] == approx(0.124, abs=5e-4)
    assert "margin" in codes(main, "fail")


def test_the_generic_80k_band():
    feeder = by_name(tinaquillo({"link": "80K"}), "Feeder")
    assert feeder["values"]["dial"] == 0.39 and "generic-fuse" in codes(feeder, "note")


def test_delta_wye_is_graded_for_the_phase_phase_fault():
    hv = by_name(tinaquillo({"clear_curve": "80K"}, HV | {"vector_group": "Dyn1"}), "HV")

    def unit_s(multiple):
        return 0.14 / (multiple**0.02 - 1)

    faults = [1440 / 0.866 + step * (7933 - 1440 / 0.866) / 2000 for step in range(2001)]
    needed = max((0.23 * unit_s(0.866 * fault / 960) + 0.3) / unit_s(fault / 1000) for fault in faults)
    assert hv["values"]["required_dial"] == approx(needed, rel=1e-3) and needed > 0.33


def test_la_yaguaras_published_ground_settings_trip_in_reverse():
    ground = {"element": "ground", "fault_max_a": 398, "locked": "yes"}
    feeder = FEEDER | ground | {"upstream": "Main", "existing_tap": "30 %", "existing_dial": 1.5, "test_fault_a": 398}
    result = calculate({"VISIONr": [feeder], "CDG": [MAIN | ground | {"existing_tap": 1, "existing_dial": 1}]})
    assert "margin" in codes(by_name(result, "Main"), "fail")
    order = [(trip["device"], round(trip["time_s"], 1)) for trip in result["trips"] if trip["settings"] == "existing"]
    assert order == [("Main", 7.6), ("Feeder", 19.9)]


def test_la_yaguara_feeders():
    result = calculate(example_tables("la-yaguara"))
    blind = {device["name"] for device in result["devices"] if "insensitive" in codes(device, "fail")}
    assert blind == {"Tinaquillo", "Tocuyito 1"}
    assert "393 A: it operates above 455 A" in message(by_name(result, "Tinaquillo"), "insensitive")
    first, second = (by_name(result, name)["values"] for name in sorted(blind))
    assert (round(first["recloser_phase_a"]), round(first["recloser_ground_a"])) == (100, 50)
    # The study lowers 254 A to the 235 A fault itself, at which the recloser would never trip.
    assert (second["recloser_phase_a"], round(second["recloser_ground_a"])) == (approx(235 / 1.1), 127)
    assert all(each["ok"] for each in result["pairs"] if each["settings"] == "proposed")
    assert (first["tap"], first["dial"]) == (91, 0.39)
    assert {device["name"] for device in result["devices"] if "no-safe-setting" in codes(device)} == blind
    assert "rated 100.4 A" in message(by_name(result, "115 kV"), "load")
    assert "slow-clearing" in codes(by_name(result, "T1 main", element="ground"), "warning")


def test_la_yaguaras_settings_as_found():
    devices = calculate(example_tables("la-yaguara"))["devices"]
    feeders = [device for device in devices if device["table"] == "VISIONr"]
    margins_s = [device["values"]["existing_margin_s"] for device in feeders if device["element"] == "phase"]
    assert margins_s == approx([0.060, 0.025, 0.017, 0.076], abs=1e-3)
    assert [device["name"] for device in feeders if "load" in codes(device, "fail")] == [
        "Pao",
        "Tocuyito 1",
        "Tocuyito 2",
    ]


@pytest.mark.parametrize(("load_a", "wanted_a", "tap"), [(81.85, 98, 20), (105, 126, 26), (95, 114, 23), (83, 100, 20)])
def test_ground_pickups_round_up(load_a, wanted_a, tap):
    device = calculate({"VISIONr": [FEEDER | {"element": "neutro", "load_a": load_a}]})["devices"][0]
    assert round(next(step["value"] for step in device["steps"] if step["symbol"] == "I_w")) == wanted_a
    assert device["values"]["tap"] == tap


def test_instantaneous_as_a_share_of_the_local_fault():
    tables = {
        "Study": {"instantaneous_share": 0.8},
        "VISIONr": [FEEDER | {"fault_max_a": 7643, "instantaneous_rule": "local"}],
    }
    assert calculate(tables)["devices"][0]["values"]["instantaneous_a"] == approx(6114, abs=1)


@pytest.mark.parametrize(
    "expected", read_csv(DATA / "graded_chains_expected.csv"), ids=lambda row: row["example"] + row["relay"]
)
def test_graded_chains(expected):
    device = by_name(calculate(designed(f"graded-chain-{expected['example']}")), expected["relay"])
    values = device["values"]
    for key in ("tap", "pickup_a", "instantaneous_a", "dial", "required_dial"):
        assert values[key] == (approx(float(expected[key]), rel=1e-4) if expected[key] else None), key
    fault_a = next(step["value"] for step in device["steps"] if step["symbol"] == "I_max")
    per_dial_s = standard_curves()[values["curve"]].at((values["instantaneous_a"] or fault_a) / values["pickup_a"])
    assert values["dial"] * per_dial_s == approx(float(expected["time_at_grading_s"]), rel=5e-3)


def full_range(name):
    return calculate(designed(name, grading="full-range"))


def test_the_textbooks_dials_that_fail_over_the_full_range_get_no_sheet():
    for example, names in ((1, set()), (2, {"R2"}), (3, {"R4", "R8"})):
        found = calculate(example_tables(f"graded-chain-{example}"))["devices"]
        assert {device["name"] for device in found if "no-safe-setting" in codes(device)} == names
        assert all(device["values"]["action"] == "keep" for device in found)


def test_graded_chains_over_the_full_range():
    first = full_range("graded-chain-1")
    assert [device["values"]["dial"] for device in first["devices"]] == [0.05, 0.15, 0.20, 0.30]
    assert [device["values"]["suggested_ct_a"] for device in first["devices"]] == [250, 750, 1100, 250]
    assert by_name(first, "R2")["values"]["reach_percent"] == approx(68.4, abs=0.05)
    assert by_name(full_range("graded-chain-3"), "R6")["values"]["reach_percent"] == approx(66.4, abs=0.05)
    second = full_range("graded-chain-2")
    assert by_name(second, "R2")["values"]["dial"] == 0.10
    assert (
        pair(second, "R1", "existing")["at_current_a"] == approx(2452.06) and not pair(second, "R1", "existing")["ok"]
    )


def test_real_plaza():
    result = calculate(example_tables("real-plaza"))
    phase, ground = (
        pair(result, "Incomer", "existing", substation="Huancayo", element=each) for each in ("phase", "ground")
    )
    assert (phase["margin_s"], phase["at_current_a"], phase["ok"]) == (approx(0.208144, abs=1e-6), 3184, False)
    assert ground["margin_s"] == approx(-0.05)
    assert "margin" in codes(by_name(result, "A-4204"), "fail")
    assert "at 3600 A, it takes 0.2 s and Incomer takes 0.17 s" in message(by_name(result, "Utility"), "margin")
    civic = by_name(result, "Incomer")
    assert (civic["values"]["dial"], civic["values"]["time_s"]) == (0.05, approx(0.10256, abs=1e-5))
    assert "ct-saturation" in {each["code"] for each in civic["not_checked"]} and "beyond-curve" in codes(civic, "note")


@pytest.mark.parametrize(("multiple", "trips"), [(8, False), (10, True)])
def test_huancayo_inrush(multiple, trips):
    tables = example_tables("real-plaza")
    tables["Equipment"] = [row | {"inrush_multiple": multiple} for row in tables["Equipment"][:2]]
    assert ("inrush" in codes(by_name(calculate(tables), "Incomer", substation="Huancayo"))) == trips


def test_transformer_damage_categories():
    rated_a = 1093.466
    assert [(x * rated_a, t) for x, t in transformer_damage(25_000, 0.048, 0.02631)[-3:-1]] == [
        approx((7357.46, 27.61), rel=1e-4),
        approx((7357.46, 8), rel=1e-4),
    ]
    assert transformer_damage(300, 0.05)[-1] == approx((20, 1250 * 0.05**2))
    assert transformer_damage(2000, 0.05, 0.02)[-3:] == [
        approx(point, rel=1e-3) for point in ((14, 2551 * 0.05**2), (14, 4.08), (20, 2))
    ]


@pytest.mark.parametrize("name", ["la-yaguara", "graded-chain-1", "graded-chain-3", "real-plaza"])
@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_working_holds(name, lang):
    for device in calculate(example_tables(name), lang=lang)["devices"]:
        assert_working_holds(device, lang)
