"""Distance zones, on the eastern 115 kV network and on networks worked by hand."""

import pytest
from pytest import approx
from support import (
    DATA,
    assert_working_holds,
    by_name,
    codes,
    example_tables,
    message,
    places,
    read_csv,
    run,
    write_xlsx,
)

from xlcoord import calculate


@pytest.fixture(scope="module")
def eastern():
    result = calculate(example_tables("eastern-115kv"))
    assert result["problems"] == [] and len(result["devices"]) == 118
    return result


def test_the_worked_example(eastern):
    values = by_name(eastern, "R18")["values"]
    expected = {
        "line_ohm": 1.1692,
        "line_deg": 70.22,
        "zone1_ohm": 0.9353,
        "zone2_ohm": 1.403,
        "zone2_infeed_ohm": 1.2428,
        "zone3_adjacent_ohm": 2.3277,
        "k0": 0.624,
    }
    # The study adds the transformers as a resistance and prints 1.548.
    expected |= {"transformer_limit_ohm": 1.836, "zone3_ohm": 1.836, "resistive_reach_ohm": 4.76}
    assert {key: values[key] for key in expected} == approx(expected, rel=1e-3)
    assert values["k0_deg"] == approx(0.4, abs=0.05)


@pytest.mark.parametrize(
    ("key", "least"),
    [("zone1_ohm", 115), ("resistive_reach_ohm", 108), ("zone2_infeed_ohm", 60), ("zone3_adjacent_ohm", 60)],
)
def test_the_sound_figures_reproduce(eastern, key, least):
    printed = {row["relay"]: float(row[key]) for row in read_csv(DATA / "eastern_expected.csv") if row[key]}
    assert len(printed) >= least
    assert {name: by_name(eastern, name)["values"].get(key) for name in printed} == approx(
        printed, rel=7e-3, abs=6e-3
    )  # the study rounds its ohm ratios


def test_the_studys_final_settings_are_caught(eastern):
    assert sum("zone1-overreach" in codes(device, "fail") for device in eastern["devices"]) == 113
    disordered = {row["relay"] for row in read_csv(DATA / "eastern_expected.csv") if row["ordered"] == "no"}
    assert {device["name"] for device in eastern["devices"] if "zone-order" in codes(device)} == disordered


def test_sir_is_a_third_of_the_printed_one(eastern):
    values = by_name(eastern, "R1")["values"]
    assert (values["sir"], values["line_class"], values["scheme"]) == (
        approx(3.5056 / 3, rel=2e-3),
        "medium",
        "overreach",
    )
    assert [by_name(eastern, name)["values"]["scheme"] for name in ("R3", "R112")] == ["underreach", "differential"]


def assert_sound(device):
    values = device["values"]
    limit = min((step["value"] for step in device["steps"] if step["symbol"] in ("Z_next", "Z_tr")), default=1e9)
    zone2 = next(step["value"] for step in device["steps"] if step["symbol"] == "Z_2")
    assert (
        values["zone1_ohm"]
        < values["line_ohm"] * 1.2
        <= values["zone2_ohm"] * (1 + 1e-9)
        <= values["zone3_ohm"] * (1 + 2e-9)
    )
    assert values["zone1_ohm"] < values["line_ohm"] and values["zone2_s"] < values["zone3_s"]
    assert zone2 <= limit or values["zone2_s"] > 0.4
    assert values["zone2_s"] == 0.4 or "zone 2 passes" in message(device, "zone-overlap")
    assert values["zone3_ohm"] <= 0.8001 * values["load_ohm"] or "load-encroachment" in codes(device, "fail")
    assert_working_holds(device)


def test_proposals_are_sound_and_every_conflict_is_reported(eastern):
    for device in eastern["devices"]:
        if device["values"]["action"] == "change":
            assert_sound(device)
    assert any(device["values"]["zone2_s"] > 0.4 for device in eastern["devices"])


def line(name, km):
    return {
        "name": name,
        "from_bus": name[0],
        "to_bus": name[1],
        "length_km": km,
        "r1_ohm_per_km": 0,
        "x1_ohm_per_km": 1,
        "r0_ohm_per_km": 0,
        "x0_ohm_per_km": 3,
    }


def route(study=None, **relay):
    return {
        "Study": {"fault_method": "classical", **(study or {})},
        "Buses": [{"name": name, "kv": 100} for name in "ABC"],
        "Sources": [{"name": f"S{bus}", "bus": bus, "fault_3ph_mva": 1000, "rx_ratio": 0} for bus in "AB"],
        "Lines": [line("AB", 10), line("BC", 20)],
        "Distance": [{"name": "R", "line": "AB", "bus": "A", "ct_ratio": "500/5", "vt_ratio": "100000/100", **relay}],
    }


def test_infeed_and_sir_from_the_network():
    values = calculate(route())["devices"][0]["values"]
    # Behind the relay are 10 + 10 Ω, beside 10 Ω at the far bus: it carries a third.
    assert (values["infeed_factor"], values["infeed_out_factor"], values["sir"]) == approx((3, 1, 1))
    assert (values["zone2_ohm"], values["zone3_ohm"], values["k0"]) == approx((2.2, 3.6, 2 / 3))


def test_zone_2_stays_short_of_the_next_zone_1_whatever_the_infeed():
    (device,) = calculate(route(infeed_factor=30))["devices"]
    assert 1.2 < device["values"]["zone2_ohm"] < 2.6 and {"weak-infeed", "zone-limited"} <= codes(device, "warning")


def test_the_older_practice():
    values = calculate(route({"distance_practice": "older"}))["devices"][0]["values"]
    assert [values[key] for key in ("zone2_ohm", "zone3_ohm", "zone3_s", "starting_ohm")] == approx([1.4, 3, 1.2, 3.9])


@pytest.mark.parametrize(
    ("zones", "found"),
    [
        ((0.8, 2.2, 3.6), set()),
        ((1.0, 2.2, 3.6), {"zone1-overreach"}),
        ((0.8, 0.95, 3.6), {"zone2-underreach"}),
        ((0.8, 2.7, 3.6), set()),  # past 80 % of BC by the line alone, but infeed holds it back
        ((0.8, 2.2, 2), {"zone-order"}),
        ((0.8, 2.2, 20), {"load-encroachment"}),
    ],
)
def test_settings_in_service(zones, found):
    (device,) = calculate(route(**{f"existing_zone{zone}_ohm": ohm for zone, ohm in enumerate(zones, 1)}))["devices"]
    assert codes(device, "fail") == found and device["values"]["action"] == ("change" if found else "keep")


@pytest.mark.parametrize(
    ("change", "cell"), [({"line": "AX"}, "B2"), ({"bus": "C"}, "C2"), ({"vt_ratio": "10000/100"}, "E2")]
)
def test_bad_input(change, cell):
    result = calculate(route(**change))
    assert places(result) == [("Distance", cell)] and result["devices"][0]["values"] == {}


def test_a_bad_next_line_gives_no_number():
    tables = route()
    tables["Lines"][1]["length_km"] = "far"
    assert "Lines row 3" in message(calculate(tables)["devices"][0], "depends-on-bad-input")


def test_plots_and_reports(tmp_path):
    tables = route(shape="mho", substation="A")
    path = write_xlsx(tmp_path / "a.xlsx", **tables | {"Study": list(map(list, tables["Study"].items()))})
    assert run("recalc", path, "--pdf", "--lang", "es", "--out", tmp_path).exit_code == 0
    assert sorted(each.name for each in (tmp_path / "a").iterdir()) == [
        "01-Diagrama-unifilar.png",
        "02-A-R.png",
        "A.pdf",
        "network.pdf",
    ]


def test_a_vt_as_a_turns_ratio():
    assert calculate(route(vt_ratio="1000/1"))["devices"][0]["values"] == calculate(route())["devices"][0]["values"]
    no_buses = {key: route(vt_ratio="1000/1")[key] for key in ("Lines", "Distance")}
    assert places(calculate(no_buses)) == [("Distance", "E2")]


def test_a_load_that_the_ct_cannot_carry_is_not_dropped_silently():
    for load_a, warned in ((600, False), (601, True)):
        assert ("load-above-rating" in codes(calculate(route(max_load_a=load_a))["devices"][0], "warning")) == warned


def behind(*changes):
    """Relay R, with relays on the next line."""
    tables = route(infeed_factor=30)
    ahead = tables["Distance"][0] | {"line": "BC", "bus": "B", "zone1_factor": 0.6}
    tables["Distance"] += [ahead | {"name": f"N{index}"} | change for index, change in enumerate(changes)]
    return calculate(tables)["devices"][0]


@pytest.mark.parametrize(
    "changes", [[{}], [{}, {"zone1_factor": 0.9}], [{"zone1_factor": None}, {}], [{"ct_ratio": "?"}]]
)
def test_zone_2_stays_short_of_the_shortest_zone_1_ahead(changes):
    assert behind(*changes)["values"]["zone2_ohm"] == approx(0.95 * (1 + 0.6 * 2))


@pytest.mark.parametrize("factor", [60, -1, "#REF!", "short"])
def test_a_bad_zone_1_ahead_gives_no_number(factor):
    device = behind({"zone1_factor": factor})
    assert device["values"] == {} and "Distance row 3" in message(device, "depends-on-bad-input")


@pytest.mark.parametrize("change", [{"line": "BX"}, {"line": None}, {"bus": "A"}, {"bus": "#REF!"}])
def test_a_relay_ahead_that_cannot_be_placed_is_not_dropped_silently(change):
    assert "Distance row 3" in message(behind(change), "may-be-incomplete")
