"""The working as native formulas, recalculated by LibreOffice with the saved answers taken out."""

import csv
import io
import os
import re
import shutil
import subprocess
import zipfile
from functools import cache

import openpyxl
import pytest
from support import CURUPAO, WORKBOOKS, example_review, review_of, run, write_csv

from xlcoord import calculate
from xlcoord.report import study_outputs
from xlcoord.report.workbooks.results import results_bytes

SHEETS = {"en": "Working formulas", "es": "Fórmulas del cálculo"}
EVERY_SHEET_AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false,false,false,-1"
ZONE = CURUPAO | {"excitation_a": 0.012}
EDITS = {"fault_1ph_a": 31000, "ct_resistance_ohm": 0.71, "ct_ratio": "2400/5", "ct_knee_v": 700, "ct_count": 8}
RELAY = {"curve": "IEC SI", "ct_ratio": "400/5", "pickup_a": 400, "fault_max_a": 4000, "existing_tap": 5}
RELAYS = [
    RELAY | {"name": "F", "upstream": "M", "existing_dial": 0.1},
    RELAY | {"name": "M", "existing_dial": 0.3, "existing_tap": 7},
]


def retype(sheet, old, new):
    inputs = (cell for cells in sheet.iter_rows(4) for cell in cells if not cell.protection.locked)
    next(cell for cell in inputs if cell.value == old).value = new


def swap_rows(sheet):
    for first, second in zip(sheet[4], sheet[5], strict=True):
        first.value, second.value = second.value, first.value


CHANGES = {
    "none": lambda book: None,
    "zone": lambda book: [retype(book["PVD11"], ZONE[key], new) for key, new in EDITS.items()],
    "tap": lambda book: retype(book["Relays"], 7, 8),
    "sorted": lambda book: swap_rows(book["Relays"]),
    "curve": lambda book: retype(book["Relays"], "IEC SI", "IEC VI"),
    "criterion": lambda book: retype(book["Study"], "full-range", "single-point"),
    "added": lambda book: book["Relays"].cell(6, 2, "New"),
}


def written(path, lang="en"):
    """Substation, device, step, symbol, Excel's figure, xlcoord's, the difference, unit, origin and case."""
    return list(openpyxl.load_workbook(path, read_only=True)[SHEETS[lang]].iter_rows(4, values_only=True))


def without_answers(content, copy):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", old.read(name)))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Each example's results in Spanish, and a small study's in English after each change."""
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("XLCOORD_REQUIRE_LIBREOFFICE") else pytest.skip)("needs LibreOffice")
    root = tmp_path_factory.mktemp("native")
    for study in WORKBOOKS:
        without_answers(results_bytes(example_review(study.stem), [], [], "es", True), root / study.name)
    write_csv(root / "small" / "PVD11.csv", [ZONE])
    write_csv(root / "small" / "Relays.csv", RELAYS)
    small = results_bytes(review_of(root / "small"), [], [], "en", True)
    for name, change in CHANGES.items():
        change(book := openpyxl.load_workbook(io.BytesIO(small)))
        book.save(root / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(root / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", EVERY_SHEET_AS_CSV, "--outdir", root]
    subprocess.run([*command, *root.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return root


@cache
def recalculated(folder, name, lang="en"):
    """The count of steps that differ, what is said of the inputs, and the lines."""
    with (folder / f"{name}-{SHEETS[lang]}.csv").open(encoding="utf-8", newline="") as file:
        _, band, _, *lines = csv.reader(file)
    return int(band[6]), band[0], lines


@pytest.mark.parametrize("study", WORKBOOKS, ids=lambda path: path.stem)
def test_libreoffice_finds_no_difference(folder, study):
    review = example_review(study.stem)
    steps = [step for device in (*review.devices, *review.other_results.values()) for step in device.steps]
    differing, said, lines = recalculated(folder, study.stem, "es")
    assert steps and (differing, said) == (0, "Los datos son los que usó xlcoord.")
    for step, formulas, values in zip(steps, written(folder / study.name, "es"), lines, strict=True):
        assert not step.formula or formulas[4].startswith("="), formulas
        assert step.source != "search" or "búsqueda" in formulas[8]
        assert float(values[4]) == pytest.approx(step.value, rel=1e-6, abs=1e-9), (formulas, values)


def test_a_zone_follows_its_input_cells(folder):
    fresh = calculate({"PVD11": [ZONE | EDITS]})["devices"][0]["values"]
    differing, _, lines = recalculated(folder, "zone")
    edited = {line[3]: float(line[4]) for line in lines}
    assert edited["V_req"] == pytest.approx(fresh["required_v"]) and edited["n"] == 8
    assert differing == sum(line[6] != "0" for line in lines) > 5


def test_a_margin_follows_the_tap_in_service(folder):
    fresh = calculate({"Relays": [RELAYS[0], RELAYS[1] | {"existing_tap": 8}]})["pairs"]
    (margin,) = (
        line for line in recalculated(folder, "tap")[2] if (line[3], line[9]) == ("t_m", "Margins: In service, F")
    )
    wanted = next(each["margin_s"] for each in fresh if each["settings"] == "existing")
    assert float(margin[4]) == pytest.approx(wanted) and margin[6] != "0"


@pytest.mark.parametrize("change", CHANGES)
def test_any_change_to_the_inputs_is_told_even_if_no_formula_moves(folder, change):
    differing, said, _ = recalculated(folder, change)
    assert said.startswith("OUT OF DATE") == (change != "none")
    assert bool(differing) == (change in ("zone", "tap", "sorted"))


def test_a_distance_reach_rests_on_its_lines_own_cells(folder):
    lines = written(folder / "valley-mesh.xlsx", "es")
    pending, cells = [next(line[4] for line in lines if line[3] == "Z_1")], set()
    while pending:
        formula = str(pending.pop())
        cells |= set(re.findall(r"(\w+)'?!\$([A-Z]+)", formula))
        pending += [lines[int(number) - 4][4] for number in re.findall(r"\bE(\d+)", formula)]
    assert len({column for sheet, column in cells if sheet == "Líneas"}) == 3  # its length, resistance and reactance


def test_a_level_from_the_fault_list_is_not_taken_from_the_typed_cell(tmp_path):
    study = write_csv(tmp_path / "s" / "PVD11.csv", [ZONE]).parent
    faults = write_csv(tmp_path / "f.csv", [{"substation": "Curupao", "fault_1ph_a": 33000}])
    run("recalc", study, "--faults", faults, "--out", tmp_path / "out")
    found = {line[3]: line for line in written(tmp_path / "out" / "s.results.xlsx")}
    assert found["I_1"][4] == 33000 and "another table" in found["I_1"][8]
    assert found["I_3"][4].startswith("='PVD11'!")


def test_a_large_study_has_them_on_request(tmp_path, monkeypatch):
    monkeypatch.setattr(study_outputs, "_MOST_ROWS_WORKED", 1)
    study = write_csv(tmp_path / "s" / "PVD11.csv", [ZONE, ZONE | {"bus": "3"}]).parent
    for flags in ([], ["--working"]):
        said = run("recalc", study, *flags, "--out", tmp_path / "out").stdout
        sheets = openpyxl.load_workbook(tmp_path / "out" / "s.results.xlsx").sheetnames
        assert (SHEETS["en"] in sheets) == bool(flags) != ("--working" in said)
