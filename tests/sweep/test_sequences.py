"""A row of FaultPoints played out in time, and times that are carried from one state to the next."""

import math
import random
from functools import cache

import pytest
from meshes import devices_of, random_mesh
from pytest import approx
from replay import Differential, Fault, Grid
from support import example_tables
from sweep_studies import ring

from xlcoord import calculate

BREAKER_S = 5 / 60
DIALS = dict(
    zip(("AB A", "BC B", "CD C", "DA D", "DA A", "CD D", "BC C", "AB B"), (34, 23, 13, 5, 33, 22, 13, 5), strict=True)
)


def standard_inverse(current_a, pickup_a, dial):
    return dial * 0.14 / ((current_a / pickup_a) ** 0.02 - 1)


def by_hand(seen, takes_s):
    """The time from the fault's start, from the figures given and `takes_s(current)`."""
    start_s, travel = 0.0, 0.0
    for spell in seen["earlier"]:
        if spell["current_a"]:
            whole_s = takes_s(spell["current_a"])
            if (end_s := start_s + (1 - travel) * whole_s) <= spell["until_s"]:
                return end_s
            travel += (spell["until_s"] - start_s) / whole_s
        start_s = spell["until_s"]
    return start_s + (1 - travel) * takes_s(seen["current_a"])


def played(point, dials=(), sources=None, listed=DIALS):
    tables = ring(sources, locked="yes", existing_pickup_a=400)
    tables["Relays"] = [row for row in tables["Relays"] if row["name"] in listed]
    for row in tables["Relays"]:
        row["existing_dial"] = (DIALS | dict(dials))[row["name"]] / 100
    study = calculate(tables | {"FaultPoints": [{"name": "P", **point}]})
    assert study["problems"] == []
    return study["fault_points"][0]["sequence"][0]


def test_the_far_end_picks_up_only_when_the_near_one_has_opened():
    # 100 m from the only source, next to nothing comes round the ring until A opens.
    found = played({"line": "AB", "bus": "A", "distance_km": 0.1})
    near, far = found["steps"]
    assert (near["device"], far["device"]) == ("AB A", "AB B") and near["is_primary"] and far["is_primary"]
    round_ohm = abs(33**2 / 750 * (0.1 + 1j) / abs(0.1 + 1j) + 21.9 * (0.1 + 0.4j))
    assert far["current_a"] == approx(33_000 / 3**0.5 / round_ohm, rel=1e-3)
    assert far["earlier"] == [{"until_s": near["opens_s"], "current_a": None, "takes_s": None}]
    assert far["time_s"] == approx(near["opens_s"] + standard_inverse(far["current_a"], 400, 0.05))
    assert found["cleared_s"] == far["opens_s"] == approx(far["time_s"] + BREAKER_S)
    assert found["next"]["device"] == "BC C" and found["next"]["time_s"] > found["cleared_s"]


def test_a_backup_that_is_too_quick_opens_and_is_marked():
    found = played({"line": "BC", "bus": "B", "distance_km": 1}, {"AB A": 5})
    assert [(each["device"], each["is_primary"]) for each in found["steps"]] == [("AB A", False), ("BC C", True)]


def test_the_distance_may_be_given_from_either_end():
    assert played({"line": "BC", "bus": "B", "distance_km": 1}) == played({"line": "BC", "bus": "C", "distance_km": 3})


def test_a_fault_fed_from_an_end_with_no_device_is_not_cleared():
    found = played({"line": "AB", "distance_km": 3}, listed=["AB A"])
    assert [each["device"] for each in found["steps"]] == ["AB A"] and found["cleared_s"] is None


def stepped(grid, devices, fault):
    """When each end opens, and when the fault goes out, by the plain solver, with every device free to trip."""
    now_s, opened, travel, opens_s, own = 0.0, {}, {}, {}, grid.primaries(fault, devices)
    devices = [each for each in devices if each in own or not isinstance(each, Differential)]
    while seen := grid.solve(fault, frozenset(opened)):
        timers = {
            (device, name): timer.seconds
            for device in devices
            if device.end in seen and device.end not in opened
            for name, timer in device.stages(seen[device.end]).items()
            if timer.clears and timer.seconds < 1e4
        }
        due_s = {key: now_s + (1 - travel.get(key, 0.0)) * seconds for key, seconds in timers.items()}
        ends_s = [*opens_s.values(), *(time_s + device.breaker_s for (device, _), time_s in due_s.items())]
        if not ends_s:
            return opened, None
        next_s = min(ends_s)
        for (device, _), time_s in due_s.items():
            if time_s <= next_s:
                opens_s[device.end] = min(time_s + device.breaker_s, opens_s.get(device.end, math.inf))
        travel = {key: min(1, travel.get(key, 0.0) + (next_s - now_s) / seconds) for key, seconds in timers.items()}
        opened |= {end: opens_s.pop(end) for end, time_s in list(opens_s.items()) if time_s <= next_s + 1e-6}
        now_s = next_s
    return opened | opens_s, now_s


@pytest.mark.parametrize("seed", range(3))
def test_sequences_on_a_random_mesh_with_random_dials_agree_with_the_plain_solver(seed):
    rng = random.Random(seed)
    tables = random_mesh(rng)
    tables["Study"]["outages"] = False
    for row in tables["Relays"]:
        row |= {"existing_pickup_a": row["pickup_a"], "existing_dial": rng.randint(5, 40) / 100, "locked": True}
    places = [(each, rng.uniform(0.01, 0.99)) for each in rng.sample(tables["Lines"], 3)]
    tables["FaultPoints"] = [
        {"name": line["name"], "line": line["name"], "bus": line["to_bus"], "distance_km": share * line["length_km"]}
        for line, share in places
    ]
    grid, devices, points = Grid(tables), devices_of(tables), calculate(tables)["fault_points"]
    for (line, share), point in zip(places, points, strict=True):
        assert len(point["sequence"]) >= 4
        for told in point["sequence"]:
            opened, cleared_s = stepped(grid, devices, Fault(line["name"], line["to_bus"], share, told["kind"]))
            assert {(each["branch"], each["bus"]): each["opens_s"] for each in told["steps"]} == approx(
                opened, rel=1e-4
            )
            assert told["cleared_s"] == (cleared_s and approx(cleared_s, rel=1e-4))


@cache
def valley():
    return calculate(example_tables("valley-mesh"))


def test_the_example_fails_where_its_notes_say_and_the_proposal_cures_it():
    devices = valley()["devices"]
    assert {each["name"] for each in devices if each["existing_status"] == "fail"} == {"R3", "R6", "D1", "D4"}
    assert all(each["proposed_status"] in ("ok", "warning") for each in devices)


@pytest.mark.parametrize("side", ["upstream", "downstream"])
def test_every_time_on_a_curve_can_be_redone_from_the_figures_of_its_pair(side):
    devices = {(each["name"], each["element"]): each for each in valley()["devices"]}
    carried = 0
    for pair in valley()["pairs"]:
        seen = pair["fault"][side]
        device = devices.get((pair[side], seen["element"]))
        if seen["stage"] == "time" and device["inputs"]["curve"] == "IEC SI":
            dial = device["values"]["dial"] if pair["settings"] == "proposed" else device["inputs"]["existing_dial"]
            pickup_a = device["values"]["pickup_a"]
            time_s = by_hand(seen, lambda amperes: standard_inverse(amperes, pickup_a, dial))  # noqa: B023
            assert seen["time_s"] == approx(time_s, rel=1e-5), pair
            carried += bool(seen["earlier"])
    assert carried > 3
