import datetime

import pytest
from support import CURUPAO, codes, message, places

from xlcoord import calculate

OVERDUTY = CURUPAO | {"breaker_rating_ka": 21, "existing_v": 190}
WAIVER = {"substation": "CURUPAO", "name": "1-2", "finding": "breaker-overduty", "reason": "Split in 2027"}
WAIVER |= {"approved_by": "Protection", "until": "2027-06-30"}


def review(row=OVERDUTY, date="2027-06-30", model="PVD11", **changes):
    return calculate({model: [row], "Exceptions": [WAIVER | changes], "Study": {"date": date}})


@pytest.mark.parametrize("until", ["2027-06-30", "30/06/2027", datetime.date(2027, 6, 30)])
def test_an_accepted_finding_is_shown_and_sets_no_status(until):
    study = review(until=until)
    device = study["devices"][0]
    assert (device["status"], device["existing_status"], study["problems"]) == ("ok", "ok", [])
    assert "Split in 2027" in message(device, "breaker-overduty")
    assert [each["code"] for each in device["findings"] if each["accepted"]] == ["breaker-overduty"]


def test_it_does_not_bury_a_new_finding():
    assert review(OVERDUTY | {"existing_v": 155})["devices"][0]["status"] == "fail"


def test_it_expires_on_the_studys_date_or_else_todays():
    for study in (review(date="2027-07-01"), review(date=None, until="2001-01-01")):
        assert study["devices"][0]["status"] == "fail" and "exception-expired" in codes(study["devices"][0], "warning")
    assert review(date=None, until="2999-01-01")["devices"][0]["status"] == "ok"


@pytest.mark.parametrize("slip", [{"finding": "unstable"}, {"finding": "breaker-overdutty"}, {"name": "1-3"}])
def test_one_that_matches_nothing_is_told(slip):
    study = review(**slip)
    assert study["devices"][0]["status"] == "fail" and [note["sheet"] for note in study["notes"]] == ["Exceptions"]
    assert "WARNING" in study["notes"][0]["message"]


@pytest.mark.parametrize(
    "slip",
    [
        *({key: None} for key in ("reason", "approved_by", "until")),
        *({"until": words} for words in ("1/2/2028", "next year")),
        *({"finding": code} for code in ("bad-input", "may-be-incomplete", "no-safe-setting")),
        *({"finding": code} for code in ("nothing-checked", "no-fault-level", "knee-missing")),
    ],
)
def test_a_bad_row_accepts_nothing(slip):
    study = review(**slip)
    assert study["devices"][0]["status"] == "fail" and places(study)[0][0] == "Exceptions"


def test_accepting_the_blocker_releases_the_setting_sheet():
    row = CURUPAO | {"ct_knee_v": 100, "existing_v": 75}
    assert not review(row)["devices"][0]["setting_sheet"]
    device = review(row, finding="low-knee")["devices"][0]
    assert device["setting_sheet"] and "no-safe-setting" not in codes(device)
    assert device["proposed_status"] == "warning" and "CT knee" in message(device, "accepted-worse")


def test_one_for_a_warning_does_not_accept_the_fail_that_it_grows_into():
    only = {"finding": "low-knee", "warning_only": "yes"}
    assert review(CURUPAO | {"ct_knee_v": 300, "existing_v": 190}, **only)["devices"][0]["status"] == "ok"
    device = review(CURUPAO | {"ct_knee_v": 100, "existing_v": 75}, **only)["devices"][0]
    assert (device["proposed_status"], device["setting_sheet"]) == ("fail", False)


RELAY = {"substation": "Curupao", "curve": "IEC SI", "ct_ratio": "600/5", "existing_tap": 5, "existing_dial": 0.2}
RELAY |= {"fault_max_a": 6000, "fault_min_a": 3000, "locked": "yes"}


def accepted_on_main(rows, **changes):
    study = calculate({"Relays": rows, "Exceptions": [WAIVER | {"name": "Main", "until": "2999-01-01"} | changes]})
    fails = (each for device in study["devices"] for each in device["findings"] if each["severity"] == "fail")
    return [each["accepted"] for each in fails], " ".join(each["message"] for each in study["notes"])


def test_one_against_a_feeder_does_not_bury_the_margin_over_another():
    rows = [*(RELAY | {"name": name, "upstream": "Main"} for name in ("Old", "New")), RELAY | {"name": "Main"}]
    assert accepted_on_main(rows, finding="margin", against="old") == ([True, False], "")
    accepted, note = accepted_on_main(rows, finding="margin")
    assert accepted == [True, True] and "phase Old, phase New" in note


def test_one_for_an_element_does_not_bury_the_others_finding():
    rows = [RELAY | {"name": "Main", "element": element, "fault_min_a": 620} for element in ("phase", "ground")]
    assert accepted_on_main(rows, finding="insensitive", element="tierra") == ([False, True], "")
    assert "several findings: phase, ground" in accepted_on_main(rows, finding="insensitive")[1]
