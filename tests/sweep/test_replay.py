"""The sweep's overcurrent verdicts on seeded random meshes, against a replay at faults that it never tried."""

import os
import random

import pytest
from meshes import applied, contradictions, drifted, faults_found, random_mesh, redone, string_of_rings
from replay import Fault, Grid
from sweep_studies import ring

from xlcoord import calculate
from xlcoord.coordination.sweep import screen, station

SEEDS = range(24) if os.environ.get("HYPOTHESIS_PROFILE") == "long" else (0, 7, 9)


def relays(result):
    return [each for each in result["devices"] if each["table"] == "Relays"]


def issued(result):
    return [each for each in result["devices"] if each["setting_sheet"]]


def failing(result):
    return {each["name"] for each in result["devices"] if each["existing_status"] == "fail"}


def test_the_replay_has_the_published_currents():
    seen = Grid(ring({"A": 750, "C": 300})).solve(Fault("BC", "B", 0.5, "three_phase"))
    amperes = [seen[end].phase_a for end in (("BC", "B"), ("BC", "C"), ("CD", "D"))]
    assert amperes == pytest.approx([3572, 5478, 1470], abs=0.6)


def test_on_a_ring_no_dial_can_be_a_step_lower_without_the_replay_noticing():
    tables, rng = ring(), random.Random(0)
    tables = applied(tables, calculate(tables)["devices"])
    assert not faults_found(tables, rng, 60)
    close_in = [Fault(row["branch"], row["bus"], 1e-4, "three_phase") for row in tables["Relays"]]
    for row in (each for each in tables["Relays"] if each["existing_dial"] > 0.05):
        row["existing_dial"] -= 0.01
        assert [*faults_found(tables, rng, 0, close_in)] == [(row["name"], "early")]
        row["existing_dial"] += 0.01


def test_the_dials_that_eleven_faults_a_line_give_are_short_for_a_fault_at_a_breaker():
    tables = ring({"A": 750, "C": 300}, existing_pickup_a=400)
    for row, dial in zip(tables["Relays"], (0.51, 0.39, 0.42, 0.31, 0.49, 0.38, 0.43, 0.32), strict=True):
        row["existing_dial"] = dial
    found = faults_found(tables, random.Random(0), 0, [Fault("AB", "A", 1e-4, "three_phase")])
    assert found["DA D", "early"][0] == pytest.approx(0.0012, abs=1e-4) and failing(calculate(tables)) == {"DA D"}


@pytest.mark.parametrize("seed", SEEDS)
def test_verdicts_and_sheets_survive_the_replay(seed):
    rng = random.Random(seed)
    tables = random_mesh(rng)
    fresh = calculate(tables)
    tables = applied(tables, relays(fresh))
    if len(issued(fresh)) == len(tables["Relays"]):
        assert not contradictions(tables, fresh, "proposed", rng)

    tables = drifted(rng, tables)
    result = calculate(tables)
    assert not result["problems"] and not contradictions(tables, result, "existing", rng)
    pairs = [each for each in result["pairs"] if each["settings"] == "existing" and "87 " not in str(each)]
    for pair in sorted(pairs, key=lambda each: each["ok"])[:15]:  # so no failure is made up either
        for side, figures in redone(tables, pair).items():
            for key, figure in figures.items():
                assert pair["fault"][side][key] == (figure and pytest.approx(figure, rel=0.005, abs=1e-3)), pair

    for step in sorted({each["values"]["apply_step"] or 0 for each in issued(result)})[:-1]:
        so_far = [each for each in issued(result) if (each["values"]["apply_step"] or 0) <= step]
        assert not contradictions(applied(tables, so_far), result, "existing", rng, 15), step
    tables = applied(tables, issued(result))
    again = calculate(tables)
    assert not contradictions(tables, result, "proposed", rng)
    assert not issued(again) and failing(again) <= failing(result) - {each["name"] for each in issued(result)}


def test_a_margin_that_dips_between_two_regular_faults_is_found(monkeypatch):
    """Between 70 and 80 % of AB, its two ends change the order in which they open."""
    tables, rng = random_mesh(random.Random(8)), random.Random(0)
    faults = [Fault("AB", "B", percent / 100, "ground") for percent in range(70, 80)]
    assert not faults_found(applied(tables, relays(calculate(tables))), rng, 0, faults)
    monkeypatch.setattr(station, "zoom", lambda *arguments: ())
    assert faults_found(applied(tables, relays(calculate(tables))), rng, 0, faults)


def test_leaving_out_far_outages_and_devices_changes_no_verdict(monkeypatch):
    tables, tried, watch = string_of_rings(random.Random(1), 4), [], screen.Screen.watch

    def counted(self, place):
        tried.append(len((found := watch(self, place)).feed.variants))
        return found

    monkeypatch.setattr(screen, "SMALL", 0)
    monkeypatch.setattr(screen.Screen, "watch", counted)
    screened, fewer = calculate(tables), sum(tried)
    tables["Study"]["sweep_cutoff_percent"] = 0
    whole = calculate(tables)
    assert fewer < 0.9 * (sum(tried) - fewer) and 0 < len(failing(whole)) < len(tables["Relays"])
    for table, keys in (("devices", ("name", "status")), ("pairs", ("upstream", "downstream", "ok"))):
        assert len({frozenset(tuple(map(each.get, keys)) for each in found[table]) for found in (screened, whole)}) == 1
