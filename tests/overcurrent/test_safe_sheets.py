"""On random trees: what is said is true, and the sheets issued are safe by themselves, in the order given."""

import itertools
import os
import random

import pytest
from support import assert_working_holds, codes
from tree_oracle import CDG_TAPS, CLEAR, applied, failing, pickup_a, random_rows, spares, tables

from xlcoord import calculate

SEEDS = range(int(os.environ.get("XLCOORD_SEEDS", 24)))
MODES = ({}, {"proposals": "fastest"}, {}, {"search": "yes"})


def review(rows, **study):
    result = calculate(tables(rows, **study))
    assert result["problems"] == []
    return result["devices"]


def fails(devices, which):
    return {
        (device["name"], each["code"])
        for device in devices
        for each in device["findings"]
        if each["severity"] == "fail" and which in each["settings"]
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_the_sheets_issued_are_safe(seed):
    rng, study = random.Random(seed), MODES[seed % len(MODES)]
    rows = random_rows(rng, rng.randint(2, 4 if "search" in study else 7))
    devices = review(rows, **study)
    assert {key[:2] for key in failing(rows)} <= fails(devices, "existing") <= {key[:2] for key in failing(rows, CLEAR)}
    sheets = [device for device in devices if device["setting_sheet"]]
    changed, after = {device["name"] for device in sheets}, applied(rows, sheets)

    # No failure is new or worse, and none is left on a relay that was changed, or in the margin over it.
    before = spares(rows)
    for (name, code, other), spare in spares(after).items():
        assert spare >= min(before[name, code, other], 0) - 1e-5
        assert spare > -1e-5 or not (name in changed or (code == "margin" and other in changed))

    # Nor is a margin lost on the way, by any one sheet of a step. Two that share a step in one outage are excused.
    steps = {device["name"]: device["values"]["apply_step"] or 0 for device in sheets}
    for device in sheets:
        if not any("same outage" in each["message"] for each in device["findings"]):
            done = [each for each in sheets if 0 < steps[each["name"]] < steps[device["name"]] or each is device]
            assert failing(applied(rows, done)) <= failing(rows, CLEAR)

    again = review(after, **study)
    assert not any(device["setting_sheet"] for device in again)
    for first, second in zip(devices, again, strict=True):
        assert_working_holds(first)
        if first["name"] in changed:
            assert second["existing_status"] == first["proposed_status"] != "fail"
            assert "changed-because" in codes(first)
        elif first["proposed_status"] == "fail" and not first["inputs"]["locked"]:
            assert "no-safe-setting" in codes(first)
    if not (study or failing(rows, CLEAR)):
        assert not changed


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_no_safe_setting_is_said_only_when_brute_force_finds_none(seed):
    rng = random.Random(seed)
    rows = random_rows(rng, 2)
    plain = {"model": "CDG 31", "existing_instantaneous_a": None, "dial_step": 0.1, "curve": "IEC SI", "dial_max": 0.4}
    rows = [row | plain | {"existing_dial": rng.choice([0.1, 0.3, 0.4])} for row in rows]

    def sound_alone(row):
        taps = [tap for tap in CDG_TAPS if tap <= 6 and pickup_a(row | {"existing_tap": tap}) >= 1.5 * row["load_a"]]
        settings = itertools.product({*taps, row["existing_tap"]}, (0.1, 0.2, 0.3, 0.4))
        others = [] if row["locked"] else [row | {"existing_tap": tap, "existing_dial": dial} for tap, dial in settings]
        return [each for each in (row, *others) if not failing([each | {"upstream": ""}], CLEAR)]

    exists = any(not failing(list(pair), CLEAR) for pair in itertools.product(*map(sound_alone, rows)))
    assert not (exists and fails(review(rows), "proposed"))


BLANKS = ("load_a", "fault_min_a", "fault_max_a", "existing_tap", "existing_dial", "ct_ratio", "curve")
BLANKS += ("existing_instantaneous_a", "upstream")


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_blanking_an_input_leaves_a_check_not_made_for_each_failure_it_hides(seed):
    rng = random.Random(seed)
    rows = random_rows(rng, 3)
    before = review(rows)
    assert before
    typed = [(index, key) for index, key in itertools.product(range(3), BLANKS) if rows[index].get(key)]
    if ";" in rows[2]["upstream"]:  # that row says the two are side by side, as they then are
        typed = [each for each in typed if each != (1, "upstream")]
    for index, key in rng.sample(typed, 10):
        blanked = [row | {key: None} if at == index else row for at, row in enumerate(rows)]
        after = {device["name"]: device for device in calculate(tables(blanked))["devices"]}
        for name, code in fails(before, "existing") - fails(after.values(), "existing"):
            unmade = {each["code"] for each in after[name]["not_checked"]}
            in_place = {code, "existing-missing"}
            if key == "upstream":  # nothing says any longer whose feeder it is, so the row itself is marked
                unmade, in_place = (
                    {need for each in after[rows[index]["name"]]["not_checked"] for need in each["needs"]},
                    {key},
                )
            elif key == "existing_instantaneous_a":  # it loses margins too, by reaching too far
                in_place.add("instantaneous-overreach")
            assert after[name]["status"] == "error" or unmade & in_place, (name, code, key)
