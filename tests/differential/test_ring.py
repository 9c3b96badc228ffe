"""The published 69 kV ring, against figures worked independently of the code."""

import pytest
from support import DATA, RING, assert_working_holds, codes, example_tables, message, read_csv

from xlcoord import calculate

EXPECTED = read_csv(DATA / "ring_expected.csv")
FIGURES = ("loop_v", "required_v", "required_a", "required_ohm", "proposed_v", "proposed_a", "proposed_ohm")


@pytest.fixture(scope="module")
def ring():
    study = calculate(RING)
    assert study["problems"] == study["notes"] == []
    return {(device["substation"], device["name"]): device for device in study["devices"]}


def having(devices, code):
    return {key for key, device in devices.items() if code in codes(device)}


def test_size(ring):
    assert (len(ring), len({substation for substation, _ in ring})) == (35, 28)


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: f"{row['substation']} {row['bus']}")
def test_expected_figures(ring, row):
    device = ring[row["substation"], row["bus"]]
    for key in FIGURES:
        if row[key]:
            assert device["values"][key] == pytest.approx(float(row[key]), rel=1e-3), key
    assert (device["values"]["action"], device["values"]["governing_fault"]) == (row["action"], row["governing_fault"])
    assert codes(device, "fail") - {"low-knee"} == set(row["fails_at_least"].split())
    assert_working_holds(device)


def test_three_published_proposals_are_still_unstable():
    tables = example_tables("ring-69kv")
    for published in EXPECTED:
        row = next(
            r
            for r in tables[published["model"]]
            if (r["substation"], r["bus"]) == (published["substation"], published["bus"])
        )
        row |= {f"existing_{unit}": published[f"published_{unit}"] for unit in ("v", "a", "ohm")}
    devices = {(device["substation"], device["name"]): device for device in calculate(tables)["devices"]}
    assert having(devices, "unstable") == {("Boyacá", "1-2"), ("Pedrera", "1-2"), ("Arrecifes", "1")}


def test_lead_slips_are_found_and_explained(ring):
    assert {name for name, _ in having(ring, "lead-mismatch")} == {"Pedrera", "Tapias", "Luis Caraballo", "Trapichito"}
    assert "ten times" in message(ring["Pedrera", "1-2"], "lead-mismatch")
    assert "whole loop" in message(ring["Tapias", "1-2"], "lead-mismatch")


def test_seven_sites_overstress_their_breakers(ring):
    sites = {"Arrecifes", "Caraballeda", "Convento", "Curupao", "Magallanes", "OAM", "Pedrera"}
    assert {name for name, _ in having(ring, "breaker-overduty")} == sites


def test_the_two_surviving_curves_give_the_published_sensitivity(ring):
    assert ring["Curupao", "1-2"]["values"]["min_operate_a"] == pytest.approx(95.6, abs=0.05)
    assert ring["Guaira", "1"]["values"]["min_operate_a"] == pytest.approx(210.0, abs=0.05)
    assert len(having(ring, "excitation-missing")) == 33
