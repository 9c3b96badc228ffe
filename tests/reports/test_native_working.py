"""The working as native formulas, recalculated by LibreOffice with the saved answers taken out."""

import os
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from support import CURUPAO, WORKBOOKS, review_of, run, write_csv

from xlcoord import calculate
from xlcoord.report import study_outputs

SHEETS = {"en": "Working formulas", "es": "Fórmulas del cálculo"}
ZONE = CURUPAO | {"excitation_a": 0.012}
EDITS = {"fault_1ph_a": 31000, "ct_resistance_ohm": 0.71, "ct_ratio": "2400/5", "ct_knee_v": 700, "ct_count": 8}


def lines(path, lang="en", **options):
    """Substation, device, step, symbol, Excel's figure, xlcoord's, the difference, unit and origin."""
    return list(openpyxl.load_workbook(path, read_only=True, **options)[SHEETS[lang]].iter_rows(4, values_only=True))


def without_answers(path, copy):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", old.read(name)))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """`out` as xlcoord wrote them, and `again` as LibreOffice works them out."""
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("XLCOORD_REQUIRE_LIBREOFFICE") else pytest.skip)("needs LibreOffice")
    root = tmp_path_factory.mktemp("native")
    write_csv(root / "one" / "PVD11.csv", [ZONE])
    run("recalc", *WORKBOOKS, root / "one", "--plots", "none", "--lang", "es", "--jobs", 1, "--out", root / "out")
    book = openpyxl.load_workbook(root / "out" / "one.results.xlsx")
    for cell in book["PVD11"][4]:
        cell.value = next((new for key, new in EDITS.items() if cell.value == ZONE[key]), cell.value)
    book.save(root / "edited.xlsx")
    for path in (root / "out").glob("*.results.xlsx"):
        without_answers(path, root / path.name)
    profile = f"-env:UserInstallation={(root / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", root / "again"]
    subprocess.run([*command, *root.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return root


@pytest.mark.parametrize("study", WORKBOOKS, ids=lambda path: path.stem)
def test_libreoffice_finds_no_difference(folder, study):
    review = review_of(study)
    steps = [step for device in (*review.devices, *review.other_results.values()) for step in device.steps]
    written = lines(folder / "out" / f"{study.stem}.results.xlsx", "es")
    again = lines(folder / "again" / f"{study.stem}.results.xlsx", "es", data_only=True)
    assert steps
    for step, formulas, values in zip(steps, written, again, strict=True):
        assert not step.formula or formulas[4].startswith("="), formulas
        assert step.source != "search" or "búsqueda" in formulas[8]
        assert values[4] == pytest.approx(step.value, rel=1e-6, abs=1e-9) and values[6] == 0, (formulas, values)


def test_the_formulas_follow_their_input_cells(folder):
    fresh = calculate({"PVD11": [ZONE | EDITS]})["devices"][0]["values"]
    path = folder / "again" / "edited.xlsx"
    edited = {line[3]: line for line in lines(path, "es", data_only=True)}
    assert edited["V_req"][4] == pytest.approx(fresh["required_v"]) and edited["V_req"][6] != 0
    assert edited["n"][4] == 8
    count = openpyxl.load_workbook(path, data_only=True)[SHEETS["es"]]["G2"].value
    assert count == sum(line[6] != 0 for line in lines(path, "es", data_only=True)) > 5


def test_a_level_from_the_fault_list_is_not_taken_from_the_typed_cell(tmp_path):
    study = write_csv(tmp_path / "s" / "PVD11.csv", [ZONE]).parent
    faults = write_csv(tmp_path / "f.csv", [{"substation": "Curupao", "fault_1ph_a": 33000}])
    run("recalc", study, "--faults", faults, "--out", tmp_path / "out")
    found = {line[3]: line for line in lines(tmp_path / "out" / "s.results.xlsx")}
    assert found["I_1"][4] == 33000 and "another table" in found["I_1"][8]
    assert found["I_3"][4].startswith("='PVD11'!")


def test_a_large_study_has_them_on_request(tmp_path, monkeypatch):
    monkeypatch.setattr(study_outputs, "_MOST_ROWS_WORKED", 1)
    study = write_csv(tmp_path / "s" / "PVD11.csv", [ZONE, ZONE | {"bus": "3"}]).parent
    for flags in ([], ["--working"]):
        said = run("recalc", study, *flags, "--out", tmp_path / "out").stdout
        sheets = openpyxl.load_workbook(tmp_path / "out" / "s.results.xlsx").sheetnames
        assert (SHEETS["en"] in sheets) == bool(flags) != ("--working" in said)
