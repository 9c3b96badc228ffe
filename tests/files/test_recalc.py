"""The command as users meet it: files in, files out, exit status."""

import datetime
import json
import shutil

import openpyxl
import pytest
import xlsxwriter
from support import CURUPAO, RING, codes, grid, numbers, places, recalc, run, write_csv, write_xlsx


def test_summary_files_and_exit_status(tmp_path):
    before = RING.read_bytes()
    result = run("recalc", RING, "--out", tmp_path)
    assert result.exit_code == 0 and RING.read_bytes() == before
    assert result.stdout.index("Arrecifes 1") < result.stdout.index("Curupao") < result.stdout.index("Tapias")
    assert "155 V · 2 A -> 190 V · 2 A" in result.stdout
    assert {path.name for path in tmp_path.iterdir()} == {"fleet.xlsx", "results.json", "ring-69kv.results.xlsx"}
    strict = run("recalc", RING, "--out", tmp_path, "--strict", "--json")
    assert strict.exit_code == 1
    assert json.loads(strict.stdout) == json.loads((tmp_path / "results.json").read_text())


@pytest.mark.parametrize(
    ("key", "cell", "bad", "cure"),
    [
        ("ct_resistance_ohm", "E3", "abc", "not a number"),
        ("ct_resistance_ohm", "E3", -0.688, "above 0"),
        ("ct_resistance_ohm", "E3", None, "empty"),
        ("ct_knee_v", "F3", "#N/A", "#N/A"),
        ("ct_knee_v", "F3", "=400*2", "no saved value"),
        ("ct_knee_v", "F3", True, "not a number"),
        ("ct_knee_v", "F3", "nan", "not a number"),
        ("ct_knee_v", "F3", "1e999", "not possible"),
        ("fault_1ph_a", "I3", 28.5, "kA"),
        ("ct_count", "D3", 2.5, "whole number"),
        ("ct_ratio", "C3", "2000/0", "2000/5"),
        ("ct_ratio", "C3", 400, "2000/5"),
        ("bus", "B3", datetime.datetime(2026, 1, 2), "date"),
    ],
)
def test_a_bad_cell_is_named_and_stops_only_its_row(tmp_path, key, cell, bad, cure):
    book = write_xlsx(tmp_path / "a.xlsx", PVD11=[CURUPAO | {"bus": "3"}, CURUPAO | {key: bad}])
    status, (study,) = recalc(tmp_path, book)
    assert (status, places(study)) == (2, [("PVD11", cell)])
    assert cure in study["problems"][0]["message"]
    assert [(device["status"], bool(device["values"])) for device in study["devices"]] == [
        ("fail", True),
        ("error", False),
    ]
    # The results workbook keeps the bad value, so it is still refused rather than read as a blank.
    _, (again,) = recalc(tmp_path / "second", tmp_path / "out" / "a.results.xlsx")
    assert [device["status"] for device in again["devices"]] == ["fail", "error"]


def test_a_formula_saved_with_a_placeholder_zero_is_not_zero(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet("PVD11")
        for number, row in enumerate(grid([CURUPAO | {"lead_resistance_ohm": "=0.1+0.174"}])):
            sheet.write_row(number, 0, row)
        sheet.write_formula("F2", "=400*2", None, 800)
    assert places(recalc(tmp_path, tmp_path / "a.xlsx")[1][0]) == [("PVD11", "G2")]


def test_all_problems_at_once_and_other_files_still_run(tmp_path):
    write_csv(tmp_path / "in/a/PVD11.csv", [CURUPAO | {"ct_knee_v": "x", "ct_count": -1}, CURUPAO | {"ct_ratio": "?"}])
    (tmp_path / "in/broken.xlsx").write_bytes(RING.read_bytes()[:3000])
    (tmp_path / "in/~$ring.xlsx").write_bytes(b"lock")
    shutil.copy(RING, tmp_path / "in/ring.xlsx")
    status, (broken, ring, folder, missing) = recalc(tmp_path, tmp_path / "in", tmp_path / "nowhere.xlsx")
    assert status == 2 and len(ring["devices"]) == 35
    assert "damaged" in broken["problems"][0]["message"] and "no such file" in missing["problems"][0]["message"]
    assert sorted(places(folder)) == [("PVD11", "C3"), ("PVD11", "D2"), ("PVD11", "F2")]


def test_earlier_results_are_skipped_unless_renamed(tmp_path):
    shutil.copy(RING, tmp_path / "ring.xlsx")
    assert len(recalc(tmp_path, tmp_path)[1]) == len(recalc(tmp_path, tmp_path)[1]) == 1
    shutil.copy(tmp_path / "out/ring.results.xlsx", tmp_path / "2027.xlsx")
    assert len(recalc(tmp_path, tmp_path)[1]) == 2


@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_results_workbook_can_be_edited_and_recalculated(tmp_path, lang):
    _, (first,) = recalc(tmp_path, RING, "--lang", lang)
    results = tmp_path / "out/ring-69kv.results.xlsx"
    _, (second,) = recalc(tmp_path, results)
    assert numbers(second) == numbers(first) and second["notes"] == []

    book = openpyxl.load_workbook(results)
    next(cell for row in book["PVD11"] for cell in row if cell.value == 155).value = 190
    book.properties.created = datetime.datetime(2020, 1, 1)
    book.save(results)
    edited = results.read_bytes()
    _, (third,) = recalc(tmp_path, results)
    assert "unstable" not in codes(next(device for device in third["devices"] if device["substation"] == "Curupao"))
    recalc(tmp_path, RING)
    assert (tmp_path / "out/ring-69kv.edited-1.results.xlsx").read_bytes() == edited


def test_users_columns_sheets_and_text_survive(tmp_path):
    rows = [CURUPAO | {"substation": "=1+1", "Panel": "[bold]P-7", "exsting_a": 2}]
    write_csv(tmp_path / "in/PVD11.csv", rows)
    write_csv(tmp_path / "in/contacts.csv", [["dispatch", "+58 212"]])
    _, (study,) = recalc(tmp_path, tmp_path / "in")
    assert "existing_a" in study["notes"][0]["message"] and "unknown-column" in codes(study["devices"][0])
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "out/in.results.xlsx") for row in sheet for cell in row
    ]
    assert {"=1+1", "[bold]P-7", "+58 212"} <= {cell.value for cell in cells}
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "+58 212")} == {"s"}


def test_an_input_is_never_overwritten(tmp_path):
    mine = write_xlsx(tmp_path / "fleet.xlsx", PVD11=[CURUPAO])
    before = mine.read_bytes()
    assert run("recalc", mine, "--out", tmp_path).exit_code == run("new", mine).exit_code == 2
    assert mine.read_bytes() == before
