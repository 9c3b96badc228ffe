"""The console, the manager's page, and what is new since the last review."""

import json

import openpyxl
import pypdf
import pytest
from support import CURUPAO, RING, example_review, run, write_csv

from xlcoord.report import study_outputs
from xlcoord.report.fleet import Fleet
from xlcoord.report.printout.document import Printing
from xlcoord.report.printout.fleet import fleet_report
from xlcoord.report.work_list import work_items, worst_first

SOUND = CURUPAO | {"existing_v": 190, "existing_a": 2}
ACCEPT = {"finding": "unstable", "reason": "Replaced in May", "approved_by": "Chief", "until": "2999-01-01"}


def zones(folder, exceptions=(), **changes):
    rows = [SOUND | {"substation": name} | each for name, each in changes.items()]
    if exceptions:
        write_csv(folder / "Exceptions.csv", [ACCEPT | {"substation": name, "name": "1-2"} for name in exceptions])
    return write_csv(folder / "PVD11.csv", rows).parent


def page_of(path):
    (page,) = pypdf.PdfReader(path).pages
    return " ".join(page.extract_text().split())


@pytest.mark.parametrize(("lang", "columns"), [("en", 120), ("es", 120), ("es", 80)])
def test_the_ring_fits_a_screen(tmp_path, monkeypatch, lang, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    said = run("recalc", RING, "--lang", lang, "--out", tmp_path).stdout
    lines = said.splitlines()
    assert len(lines) <= 45 and max(map(len, lines[:-1])) < columns
    devices = json.loads((tmp_path / "results.json").read_text())["studies"][0]["devices"]
    changed = [f"{each['substation']} {each['name']}" for each in devices if each["setting_sheet"]]
    assert changed and all(name in said for name in changed)
    assert "35" in said and "fleet.xlsx" in said and str(tmp_path) in said


def test_many_problems_fit_a_screen_too(tmp_path):
    study = zones(tmp_path / "s", **{f"S{n}": {"fault_1ph_a": "x" if n % 2 else 45000} for n in range(120)})
    said = run("recalc", study, "--out", tmp_path / "out").stdout
    assert len(said.splitlines()) <= 45 and "Input problems: 60" in said and said.count("more, in fleet.xlsx") == 2


@pytest.mark.parametrize("columns", [80, 120])
def test_long_names_and_notes_fit_a_screen_that_wraps_them(tmp_path, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    names = [str(n) + "x" * 300 * (n % 2) + " long\nname" * 40 for n in range(40)]
    study = zones(tmp_path / "s", **{name: {"fault_1ph_a": 45000 if n % 3 else name} for n, name in enumerate(names)})
    faults = write_csv(tmp_path / "f.csv", [{"substation": f"No {name}", "fault_1ph_a": 9000} for name in names])
    said = run("recalc", study, "--faults", faults, "--lang", "es", "--out", tmp_path / "out").stdout
    assert sum(1 + len(line) // columns for line in said.splitlines()) <= 45
    assert "NO CUMPLE" in said and "PVD11!" in said and "Revisados: 40" in said


def test_a_pickup_in_amperes_is_shown_where_there_is_no_tap(tmp_path):
    relay = {"name": "F", "curve": "IEC SI", "load_a": 300, "fault_max_a": 4000, "existing_dial": 0.1}
    study = write_csv(tmp_path / "s" / "Relays.csv", [relay | {"existing_pickup_a": 200}]).parent
    assert "change pickup 200 -> 450 A" in run("recalc", study, "--plots", "none", "--out", tmp_path / "out").stdout


def test_every_site_visit_is_listed_worst_first(tmp_path):
    study = zones(tmp_path / "s", Sound={}, **{f"S{n}": {"existing_v": 150 - n} for n in range(25)})
    run("recalc", study, "--out", tmp_path / "out")
    rows = openpyxl.load_workbook(tmp_path / "out" / "fleet.xlsx")["Site visits"].iter_rows(4, values_only=True)
    assert list(rows) == [(f"S{n}", 1, None, "1-2") for n in reversed(range(25))]


def test_a_change_with_no_safe_setting_is_never_shown_as_one_to_make(tmp_path):
    study = zones(
        tmp_path / "s", Weak={"existing_v": 100, "ct_knee_v": 110, "fault_1ph_a": 45000}, Low={"existing_v": 155}
    )
    said = run("recalc", study, "--pdf", "--out", tmp_path / "out").stdout
    assert "Weak 1-2 (PVD11): no safe setting" in said and "To change: 1." in said
    assert (
        "Weak"
        not in page_of(tmp_path / "out" / "fleet.pdf")
        .partition("Site visits needed: 1")[2]
        .partition("Failures that")[0]
    )
    header, *rows = openpyxl.load_workbook(tmp_path / "out" / "fleet.xlsx").worksheets[0].iter_rows(3, values_only=True)
    weak = next(dict(zip(header, row, strict=True)) for row in rows if row[1] == "Weak")
    assert (weak["Action"], weak["Status of proposal"]) == ("no safe setting", "FAIL") and weak["Checks not made"] > 0


def test_new_mended_and_still_open(tmp_path):
    low = {"existing_v": 150}
    names = ("Open", "Mended", "Blanked", "Gone", "Accepted", "Broken")
    run("recalc", zones(tmp_path / "a" / "s", New={}, **dict.fromkeys(names, low)), "--out", tmp_path / "out")
    now = {"New": low, "OPEN": low, "Mended": {}, "Blanked": {"existing_v": None}, "Accepted": low}
    study = zones(tmp_path / "a" / "s", ["Accepted"], **now, Broken={"ct_ratio": "x"})
    said = run("recalc", study, "--since", tmp_path / "out", "--pdf", "--out", tmp_path / "out").stdout
    found = json.loads((tmp_path / "out" / "results.json").read_text())["since"]["findings"]
    assert {each["substation"]: each["state"] for each in found if each["code"] == "unstable"} == {
        "New": "new",
        "OPEN": "open",
        "Mended": "mended",
        "Accepted": "accepted",
        **dict.fromkeys(("Blanked", "Gone", "Broken"), "unchecked"),
    }
    assert "Still open: 1. Mended: 1." in said and "ACCEPTED" in said
    page = page_of(tmp_path / "out" / "fleet.pdf")
    assert "Mended: 1. Mended 1-2" in page and "New 1-2 NEW: A fault" in page and "OPEN 1-2 A fault" in page
    assert "Since the last review" in openpyxl.load_workbook(tmp_path / "out" / "fleet.xlsx").sheetnames


def test_what_only_an_earlier_version_found_was_not_mended(tmp_path):
    run("recalc", zones(tmp_path / "s", Mended={"existing_v": 150}, Rule={}, Both={}, Odd={}), "--out", tmp_path / "a")
    last = json.loads((tmp_path / "a" / "results.json").read_text())
    del last["studies"][0]["version"]
    for device in (devices := last["studies"][0]["devices"]):  # as the first release wrote them
        del device["checks"], device["not_checked"]
        device["findings"] = [{"code": "unstable", "severity": "fail", "message": ""}]
    devices[-1]["inputs"]["ct_ratio"] = "a form that is no longer read"
    (tmp_path / "a" / "results.json").write_text(json.dumps(last))
    study = zones(tmp_path / "s", Mended={}, Rule={}, Both={"existing_v": 200}, Odd={})
    said = run("recalc", study, "--since", tmp_path / "a", "--out", tmp_path / "b").stdout
    found = json.loads((tmp_path / "b" / "results.json").read_text())["since"]["findings"]
    states = {each["substation"]: each["state"] for each in found if each["code"] == "unstable"}
    assert states == {"Mended": "mended", "Rule": "withdrawn", "Both": "withdrawn", "Odd": "unchecked"}
    assert "Mended: 1. Dropped by a change of rule: 2" in said and "Another version" in said


@pytest.mark.parametrize("most_rows", [1000, 1], ids=["small", "too large for the working"])
def test_a_short_margin_is_not_mended_by_unlinking_the_pair(tmp_path, monkeypatch, most_rows):
    monkeypatch.setattr(study_outputs, "_MOST_ROWS_WORKED", most_rows)
    relay = {"curve": "IEC SI", "ct_ratio": "400/5", "pickup_a": 400, "fault_max_a": 4000, "existing_tap": 5}

    def state(upstream, dial, *flags):
        rows = [
            relay | {"name": "F", "upstream": upstream, "existing_dial": 0.1},
            relay | {"name": "M", "existing_dial": dial},
        ]
        study = write_csv(tmp_path / "s" / "Relays.csv", rows).parent
        said = run(
            "recalc", study, "--json", "--plots", "none", "--out", tmp_path / ("now" if flags else "last"), *flags
        )
        return [
            each["state"]
            for each in json.loads(said.stdout).get("since", {}).get("findings", ())
            if each["code"] == "margin"
        ]

    assert state("M", 0.1) == []
    since = ("--since", tmp_path / "last")
    assert [*state("M", 0.1, *since), *state("M", 0.3, *since), *state("", 0.1, *since)] == [
        "open",
        "mended",
        "unchecked",
    ]


def test_a_last_review_that_is_not_there_is_a_problem(tmp_path):
    result = run("recalc", zones(tmp_path / "s", A={}), "--since", tmp_path / "none", "--out", tmp_path / "out")
    assert result.exit_code == 2 and "no review to compare" in result.stdout and "Mended" not in result.stdout


def test_a_large_fleet_is_still_one_page(tmp_path):
    items = [item for name in ("eastern-115kv", "ring-69kv") for item in work_items(example_review(name), name, "es")]
    (tmp_path / "f.pdf").write_bytes(
        fleet_report(Fleet(worst_first(items), [], [], [], []), Printing("es", paper="letter"))
    )
    page = page_of(tmp_path / "f.pdf")
    assert "Arrecifes 1" in page and "más, en fleet.xlsx" in page and "Firma" in page
