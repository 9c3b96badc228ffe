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


@pytest.mark.parametrize(
    "slip",
    [
        *({key: None} for key in ("reason", "approved_by", "until")),
        *({"until": words} for words in ("1/2/2028", "next year")),
        *({"finding": code} for code in ("bad-input", "may-be-incomplete", "no-safe-setting")),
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
