"""The catalog's curves and relays: published times, names, ranges, and what each result says of them."""

import tomllib

import numpy as np
import pytest
from pytest import approx
from support import ROOT, assert_working_holds, by_name, codes, message

from xlcoord import calculate
from xlcoord.curves.links import find_link, link_names
from xlcoord.curves.padding import find_oddities
from xlcoord.curves.standard import curve_key, standard_curves
from xlcoord.overcurrent.characteristic import RelayCurve, floor_of
from xlcoord.overcurrent.models import catalog_models

ROW = {"name": "R", "pickup_a": 400, "fault_max_a": 4000, "fault_min_a": 1000}


def study(table="Relays", tables=None, **row):
    return calculate({table: [ROW | row], **(tables or {})})


def relay(table="Relays", tables=None, **row):
    result = study(table, tables, **row)
    assert result["problems"] == []
    return result["devices"][0]


def refusal(table="Relays", tables=None, **row):
    return study(table, tables, **row)["problems"][0]["message"]


def points(*pairs, **first):
    rows = [{"curve": "P", "current_a": x, "time_s": t} for x, t in pairs]
    return {"Curves": [rows[0] | first, *rows[1:]]}


def test_every_entry_names_its_origin_and_the_notices_lie_beside_them():
    folder = ROOT / "xlcoord" / "catalog"
    for path in folder.glob("*.toml"):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        assert data.get("origin") or all(entry["origin"] for entry in data.values()), path
    notices = (folder / "NOTICES.txt").read_text(encoding="utf-8")
    assert "MIT License" in notices and "University of Kassel" in notices


@pytest.mark.parametrize(
    ("name", "multiple", "seconds"),
    [
        # From the printed equations, worked apart from the catalog's general form.
        ("IAC EI", 5, 0.004 + 0.6379 / 4.38 + 1.7872 / 4.38**2 + 0.2461 / 4.38**3),
        ("IAC VI", 2, 0.09 + 0.7955 / 1.9 - 1.2885 / 1.9**2 + 7.9586 / 1.9**3),
        ("RI", 3, 1 / (0.339 - 0.236 / 3)),
        ("CO-8", 4, 8.9341 / (4**2.0938 - 1) + 0.17966 + 0.028),
        # The leaflets' times at 10 times, and points of curve 133 that the catalog does not hold.
        *(("CDG VI", 10, 1.55), ("CDG EI", 10, 0.6), ("UK SI 1.3 s", 10, 1.29)),
        *(("133", 2.142, 2.706), ("133", 6.617, 0.316), ("133", 14.034, 0.098)),
    ],
)
def test_published_times(name, multiple, seconds):
    found = RelayCurve(standard_curves()[name], 1.0, 1.0).time_s(multiple)
    assert found == approx(seconds, rel=0.028 if name == "133" else 0.002)


def test_every_curve_falls_and_gives_the_same_times_on_an_array():
    currents = np.concatenate([[0, 100, 1500], np.geomspace(50, 30_000, 120)]).reshape(3, -1)
    for shape in standard_curves().values():
        for dial in (0.0, 0.3):
            curve = RelayCurve(
                shape, 100.0, dial, None, 9000.0, 0.01, (1500.0, 0.2), 40.0, floor_s=floor_of(shape, 0.02)
            )
            times = curve.times_s(currents).ravel()
            assert times == approx([curve.time_s(each) for each in currents.ravel()], abs=1e-12), shape.name
            assert (times[4:] <= times[3:-1] + 1e-12).all(), shape.name


def test_no_two_curves_share_a_name():
    keys = [key for curve in standard_curves().values() for key in set(map(curve_key, (curve.name, *curve.aliases)))]
    assert len(keys) == len(set(keys))


def test_every_model_can_be_set_on_each_of_its_curves_with_working_that_holds():
    for name, model in catalog_models().items():
        for index, curve in enumerate(model.curves[:: len(model.curves) // 4 + 1]):
            ct = {"ct_ratio": "400/1", "element": "ground"} if index % 2 else {"ct_ratio": "400/5"}
            device = relay(model=name, curve=curve.name, **ct)
            assert device["values"]["curve"] == curve.name and device["values"]["time_s"] > 0
            assert_working_holds(device)


@pytest.mark.parametrize(
    ("table", "model", "typed", "curve"),
    [
        *(("Relays", "", each, "IEC VI") for each in ("IEC Class B Very Inverse", "Muy inversa", "IEC-VI", "VI", "C2")),
        *(("Relays", "", each, "IEC SI") for each in ("IS/IEC SI", "IEC_NI", "Normal Inverse", "IDMT SI", "inversa")),
        *(("Relays", "", each, "IAC EI") for each in ("GE IAC extremely inverse", "iac-ei")),
        *(("Relays", "", each, "US U3") for each in ("U3", "SEL U3")),
        *(("Reclosers", "", each, "133") for each in (133, "C", "Kyle C", "curva 133", "TCC 133", "133 (C)")),
        *(("Reclosers", "", old, new) for old, new in (("8+", "111"), ("8", "113"), ("kp", "162"), ("EI", "IEC EI"))),
        ("Relays", "", "CO8", "CO-8"),
        ("Relays", "GE F650", "ANSI Very Inverse", "GE ANSI VI"),
        ("Relays", "ABB REF 615", "ANSI VI", "IEEE VI"),
        ("Relays", "Sepam", "EIT", "IEC EI"),
        ("Relays", "IAC77", "", "IAC EI"),
        ("Relays", "Westinghouse CO-9", "", "CO-9"),
        ("Relays", "BE1-951", "C", "BE1-951 C"),
    ],
)
def test_curves_as_they_are_spelt(table, model, typed, curve):
    assert relay(table, model=model, curve=typed)["values"]["curve"] == curve


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"model": "SEL-752", "curve": "U3"}, "“SEL-751”"),
        ({"model": "P124", "curve": "SI"}, "MiCOM P12x"),
        ({"curve": "IAC XI"}, "IAC "),
        ({"curve": "ANSI VI"}, "GE ANSI VI"),  # makers give that name to different curves
        ({"curve": "C"}, "no curve"),  # IEC C, a recloser's C or a miniature breaker's
        ({"model": "F650", "curve": "VI"}, "IEC VI"),
        ({"model": "SEL-751", "curve": "133"}, "no curve"),
    ],
)
def test_an_unknown_or_doubtful_name_is_refused_with_the_nearest(row, words):
    assert words in refusal(**row)


def test_the_studys_own_curve_comes_before_the_catalogs():
    own = {"Curves": [{"curve": "A", "current_a": x, "time_s": t} for x, t in ((400, 9), (4000, 0.7))]}
    assert relay("Reclosers", own, curve="A")["values"]["time_s"] == approx(0.7)


@pytest.mark.parametrize(
    ("row", "tap"),
    [
        ({"model": "CDG 31", "ct_ratio": "400/1"}, 1),
        ({"model": "CDG SPEC", "ct_ratio": "400/1", "pickup_a": 480}, 1.2),
        ({"model": "CDG 11", "ct_ratio": "400/5", "element": "ground"}, 4),
        ({"model": "SEL-751", "curve": "U3", "ct_ratio": "50/1"}, 4.8),
        ({"model": "SEL-751", "curve": "U3", "ct_ratio": "50/5"}, 24),
        ({"model": "Sepam", "curve": "SIT", "ct_ratio": "100/1"}, 2.4),
        ({"model": "Sepam", "curve": "SIT", "ct_ratio": "100/5", "element": "ground"}, 5),
        ({"model": "Sepam", "curve": "DT", "ct_ratio": "100/5"}, 20),
        ({"model": "Mine", "ct_ratio": "400/1"}, 0.8),
    ],
)
def test_taps_follow_the_ct_the_element_and_the_curve(row, tap):
    mine = {
        "model": "Mine",
        "curves": "IEC SI",
        "taps_a": "4; 8",
        "ct_secondary_a": 5,
        "dial_min": 0.1,
        "dial_step": 0.1,
    }
    assert relay(tables={"Models": [mine]}, **row)["values"]["tap"] == approx(tap)


def test_the_tap_in_service_tells_which_range_a_cdg_is():
    row = {"model": "CDG 11", "ct_ratio": "400/5", "existing_dial": 0.2}
    assert "3, 3.75, 5, 6, 7.5" in message(relay(existing_tap=6, **row), "assumed")
    assert relay(existing_pickup_a=300.4, locked="yes", **row)["values"]["tap"] == 3.75
    assert "no phase tap 7" in refusal(existing_tap=7, **row)
    assert "no phase tap 5" in refusal(existing_tap=5, **row | {"ct_ratio": "400/1"})


def test_a_lowest_tap_far_above_the_pickup_wanted_is_out_of_range():
    row = {"model": "CDG 31", "ct_ratio": "400/5", "pickup_a": None}
    assert "out-of-range" in codes(relay(load_a=40, **row), "warning")
    assert "out-of-range" not in codes(relay(load_a=110, **row), "warning")


def test_a_setting_outside_a_range_is_refused_only_if_the_range_is_confirmed():
    row = {"ct_ratio": "400/5", "existing_tap": 5, "curve": "IEC EI"}
    assert "0.124 to 15.46" in refusal(model="Sepam", existing_dial=0.05, **row)
    assert "out-of-range" in codes(relay(model="P123", existing_dial=2, **row), "warning")
    assert "unconfirmed" in codes(relay(model="P123", existing_dial=1, **row))
    assert "unconfirmed" not in codes(relay(model="7SJ62", existing_dial=1, **row))


@pytest.mark.parametrize(
    ("row", "multiple", "assumed"),
    [
        ({"model": "CDG 31"}, 20, True),
        ({"model": "CDG 31", "max_multiple": 30}, 30, False),
        ({"model": "7SJ62"}, 20, False),
        ({"model": "F650"}, 48, False),
        ({"model": "REF615", "existing_tap": 8}, 31.25, False),
        ({"model": "IEC"}, 80, False),
    ],
)
def test_a_curve_goes_flat_where_its_model_says(row, multiple, assumed):
    row = {"existing_tap": 5, "existing_dial": 0.5, "locked": "yes", "curve": "IEC SI", "ct_ratio": "100/5"} | row
    device = relay(fault_max_a=8000, **row)
    assert device["values"]["time_s"] == approx(0.07 / (multiple**0.02 - 1))
    assert ("go flat" in message(device, "unconfirmed")) == assumed
    assert_working_holds(device)


def test_no_inverse_curve_is_faster_than_the_criterion():
    row = {"existing_pickup_a": 100, "locked": "yes"}
    device = relay(curve="IEC EI", existing_dial=0.05, **row)
    assert device["values"]["time_s"] == 0.02
    assert_working_holds(device)
    slower = {"Study": {"fastest_curve_s": 0.04}}
    assert relay(tables=slower, curve="IEC EI", existing_dial=0.05, **row)["values"]["time_s"] == 0.04
    assert relay(curve="DT", existing_dial=0.01, **row)["values"]["time_s"] == 0.01
    assert relay("Reclosers", curve="104", **row)["values"]["time_s"] == 0.011


def test_a_curve_as_it_is_set_keeps_multiplier_1_unless_the_row_allows_others():
    fuse = {"Fuses": [{"name": "F", "link": "25K", "upstream": "R", "fault_max_a": 3000, "fault_min_a": 1000}]}
    assert relay("Reclosers", fuse, curve="133")["values"]["dial"] == 1
    assert 1 < relay("Reclosers", fuse, curve="133", dial_max=2)["values"]["dial"] < 2
    assert relay("Reclosers", curve="133", dial_min=0.5)["values"]["dial"] == 0.5
    multiples = points((1.5, 10), (20, 2))
    assert relay(tables=multiples, curve="P")["values"]["dial"] == 1
    assert relay(tables=multiples, curve="P", model="CDG 31", ct_ratio="400/5")["values"]["dial"] == 0.1


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"fast_shots": 2, "dead_times_s": 2}, "2 fast and 2 slow"),
        ({"fast_shots": 1, "dead_times_s": "2; 5"}, "1 fast and 2 slow"),
        ({"slow_shots": 3, "dead_times_s": 2}, "1 fast and 3 slow"),
    ],
)
def test_half_a_sequence_is_completed_not_cut_short(typed, words):
    assert words in message(relay("Reclosers", curve="C", fast_curve="A", **typed), "assumed")


def test_a_disc_whose_curve_has_a_fixed_time_gets_a_dial_that_holds_its_travel():
    top = {"name": "Top", "model": "CO-7", "pickup_a": 600, "fault_max_a": 6000, "dial_step": 0.01}
    sequence = {"fast_shots": 0, "slow_shots": 2, "dead_times_s": 1, "locked": "yes"}
    device = by_name(study("Reclosers", {"Relays": [top]}, curve="135", upstream="Top", **sequence), "Top")
    assert device["proposed_status"] != "fail" and device["values"]["pickup_a"] == 600
    assert 89.5 < max(step["value"] for step in device["steps"] if step["symbol"] == "X") <= 90
    assert_working_holds(device)


def test_doubtful_curves_are_marked_on_the_device_and_on_its_backup():
    top = {"Relays": [{"name": "Top", "curve": "IEC VI", "pickup_a": 900, "fault_max_a": 6000}]}
    result = study("Reclosers", top, curve="122", upstream="Top")
    assert all("47 %" in message(by_name(result, name), "unconfirmed") for name in ("R", "Top"))
    assert "unconfirmed" not in codes(relay("Reclosers", curve="133"))
    assert "67 %" in message(relay("Reclosers", curve="133", fast_curve="G"), "unconfirmed")
    assert "unverified" in codes(relay(curve="CO-8"), "warning")


def test_points_are_amperes_or_multiples_only_where_that_is_certain():
    pairs, small = ((2, 10), (8, 1), (40, 0.1)), {"curve": "P", "pickup_a": 4, "fault_max_a": 8 * 20, "fault_min_a": 32}
    assert "amperes or multiples" in refusal(tables=points(*pairs), **small)
    assert relay(tables=points(*pairs, current_in="múltiplos"), **small)["values"]["time_at_min_s"] == approx(1)
    assert relay(tables=points(*pairs, current_in="A"), **small)["values"]["time_at_min_s"] < 0.2
    assert relay(tables=points(*pairs), curve="P", fault_min_a=3200)["values"]["time_at_min_s"] == approx(1)
    assert "amperes or multiples" in refusal(tables=points(*pairs), curve="P", pickup_a=None)
    fuse = {"Fuses": [{"name": "F", "clear_curve": "P", "fault_max_a": 900}]}
    assert "multiples" in calculate(fuse | points(*pairs, current_in="multiples"))["problems"][0]["message"]


REAL = ((190, 300), (230, 10), (400, 1.4), (3000, 0.035))


@pytest.mark.parametrize(
    ("extra", "severity"),
    [
        ([(1, 10_000)], "warning"),
        ([(0.1, 9999), (0.2, 9998), (10, 1000)], "warning"),
        ([(99_999, 0.001)], "warning"),
        ([(50_000, 0.001)] * 3, "warning"),
        ([(3000, 0.035)] * 2, "note"),
    ],
)
def test_padding_is_named_and_changes_no_time(extra, severity):
    def fuse(pairs):
        row = {"name": "F", "clear_curve": "P", "fault_max_a": 5000, "fault_min_a": 200}
        return calculate({"Fuses": [row], **points(*pairs)})["devices"][0]

    padded = fuse([*REAL, *extra])
    assert "curve-padding" in codes(padded, severity) and padded["values"] == fuse(REAL)["values"]


def test_real_curves_are_not_taken_for_padding():
    real = [list(zip(e.amperes, e.seconds, strict=True)) for name in link_names() for e in find_link(name).edges()]
    real += [list(zip(c.corners, c.times_s, strict=True)) for c in standard_curves().values() if c.corners]
    real += [
        [(110, 900), (600, 20), (601, 0.3), (3000, 0.3), (3001, 0.05), (50_000, 0.05)],
        [(382, 5.66), (4497, 0.02)],
    ]
    real += [[(110, 100), (2000, 2), (2001, 0.05), (9000, 0.05)]]
    real += [[(m, 14 / (m**0.02 - 1)) for m in (1.1, 5, 20)]]
    assert [each for each in real if any(find_oddities(each))] == []
