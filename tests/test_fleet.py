"""New fault levels, differences and the work list."""

import json

import openpyxl
import pytest
from support import CURUPAO, RING, by_name, codes, message, numbers, recalc, run, write_csv, write_xlsx, zone

from xlcoord import calculate

BOYACA = CURUPAO | {"substation": "Boyacá", "bus": "1", "existing_v": 200}
LEVELS = [
    {"substation": "BOYACA ", "bus": "", "scenario": "today", "fault_3ph_a": 25000, "fault_1ph_a": 29000},
    {"substation": "boyacá", "bus": "1", "scenario": "plant added", "fault_3ph_a": 24000, "fault_1ph_a": 40000},
    {"substation": "Nowhere", "bus": "1", "scenario": "today", "fault_3ph_a": 9000, "fault_1ph_a": 9000},
]


@pytest.fixture
def study(tmp_path):
    return write_xlsx(tmp_path / "in" / "a.xlsx", PVD11=[BOYACA, CURUPAO])


def test_the_worst_scenario_overrides_and_the_rest_is_listed(tmp_path, study):
    faults = write_csv(tmp_path / "in" / "FaultLevels.csv", LEVELS)
    result = run("recalc", tmp_path / "in", "--faults", faults, "--json", "--out", tmp_path / "out")
    document = json.loads(result.stdout)
    ((boyaca, curupao),) = (each["devices"] for each in document["studies"])
    assert result.exit_code == 0 and boyaca["values"]["required_v"] == zone(fault_1ph_a=40000)["values"]["required_v"]
    assert "28508 → 40000 A (FaultLevels row 3, plant added)" in message(boyaca, "fault-level-updated")
    assert "24238 → 25000" in message(boyaca, "fault-level-updated") and "fault-level-missing" in codes(
        curupao, "warning"
    )
    assert [each["cell"] for each in document["fault_list"]["unmatched"]] == ["A4"]
    assert document["fault_list"]["not_updated"] == [{"substation": "Curupao", "name": "1-2"}]
    assert numbers(calculate(tmp_path / "out" / "a.results.xlsx")) == numbers(document["studies"][0])


def test_the_file_outranks_the_studys_own_table_even_if_lower(tmp_path):
    study = write_xlsx(tmp_path / "a.xlsx", PVD11=[BOYACA], FaultLevels=LEVELS)
    assert "Nowhere" in calculate(study)["notes"][0]["message"]
    _, (result,) = recalc(tmp_path, study, "--faults", write_csv(tmp_path / "new.csv", LEVELS[:1]))
    assert result["devices"][0]["values"]["fault_ka"] == 29


def test_a_bad_level_gives_its_zone_no_number(tmp_path, study):
    status, (first, listed) = recalc(
        tmp_path, study, "--faults", write_csv(tmp_path / "f.csv", [LEVELS[0] | {"fault_1ph_a": 29}])
    )
    assert status == 2 and listed["problems"][0]["cell"] == "E2"
    assert [device["status"] == "error" for device in first["devices"]] == [True, False]


def test_an_unreadable_list_gives_no_results_on_old_levels(tmp_path, study):
    status, studies = recalc(tmp_path, study, "--faults", tmp_path / "missing.csv")
    assert status == 2 and not any(each["devices"] for each in studies)
    assert not (tmp_path / "out" / "a.results.xlsx").exists()


def test_circuits_and_overcurrent_rows_follow_a_new_level():
    circuit = {"substation": "Boyacá", "bus": "1", "circuit": "L1", "fault_1ph_a": 20000}
    relay = {"substation": "Boyacá", "name": "R", "bus": "1", "curve": "IEC VI", "pickup_a": 1000, "fault_max_a": 5000}
    result = calculate({"PVD11": [BOYACA], "Circuits": [circuit], "Relays": [relay], "FaultLevels": LEVELS[1:2]})
    assert by_name(result, "1")["values"]["required_v"] == zone(fault_1ph_a=40000)["values"]["required_v"]
    assert by_name(result, "R")["values"]["time_s"] == pytest.approx(0.05 * 13.5 / 23)


def changes(*paths):
    result = run("diff", *paths, "--json")
    return result.exit_code, {
        (c["substation"], c["field"], c["old"], c["new"]) for c in json.loads(result.stdout)["changes"]
    }


def test_diff_of_studies_and_of_result_folders(tmp_path, study):
    later = write_xlsx(
        tmp_path / "b.xlsx",
        PVD11=[CURUPAO | {"substation": "New"}, BOYACA | {"substation": "BOYACA", "fault_1ph_a": 40000}],
    )
    status, found = changes(study, later)
    assert status == 0 and found >= {
        ("BOYACA", "fault_1ph_a", 28508, 40000),
        ("BOYACA", "action", "keep", "change"),
        ("BOYACA", "finding", None, "unstable"),
        ("New", "row", None, "PVD11"),
        ("Curupao", "row", "PVD11", None),
    }
    for path in (study, later):
        run("recalc", path, "--out", tmp_path / path.stem)
    assert changes(tmp_path / "a", tmp_path / "b") == (0, found)
    printed = run("diff", study, later, "--lang", "es").stdout
    assert "Ajustes que deben cambiar" in printed and "unstable" not in printed
    assert changes(study, tmp_path / "a") == (0, set())
    assert changes(study, tmp_path / "missing.xlsx") == (2, set())


def test_fleet_counts_and_headroom(tmp_path):
    _, (ring,) = recalc(tmp_path, RING)
    book = openpyxl.load_workbook(tmp_path / "out" / "fleet.xlsx")
    counts = {code: count for _, code, _, count in list(book["By finding"].values)[3:]}
    assert counts["unstable"] == sum("unstable" in codes(device) for device in ring["devices"])
    assert sum(row[-1] for row in list(book["By model"].values)[3:]) == 35
    curupao = next(row for row in book["Headroom"].values if row[0] == "Curupao 1-2")
    assert curupao[2] < 0 < curupao[3] and curupao[4] == pytest.approx(100 * (21 / 28.508 - 1), abs=0.05)
    assert len(book["Headroom"]._charts) == 1 and book["Work list"].auto_filter.ref
