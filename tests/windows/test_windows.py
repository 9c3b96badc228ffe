"""Windows Python, xlwings' real DLL and its COM server, under Wine. `.ci/wine` sets them up; Excel is not there."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pypdf
import pytest
from excel_stand_in import study_call
from pytest import approx
from support import RING, ROOT, numbers

from xlcoord import calculate
from xlcoord.excel.cells import ERROR_MARK, ERROR_NUMBERS
from xlcoord.excel.vba import own_modules

WINE = os.environ["XLCOORD_WINE"]  # the folder that .ci/wine filled
STUDIES = ("ring-69kv", "valley-mesh")
pytestmark = pytest.mark.xdist_group("wine")


def on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wine") / "Protección de la subestación"
    folder.mkdir()
    shutil.copy(ROOT / "workbooks" / "real-plaza-faults.xlsx", folder / "Red eléctrica.xlsx")
    book = openpyxl.load_workbook(RING)
    for name in ("PVD21", "CAG14", "SBD11"):  # fewer reports to print
        del book[name]
    book["PVD11"].delete_rows(4, 5)
    book["PVD11"].delete_rows(7, 5)
    book.save(folder / "Boyacá.xlsx")
    return folder


@pytest.fixture(scope="module")
def found(folder, live):
    ring, mesh = (json.dumps(study_call(live(name))) for name in STUDIES)
    (folder / "calls.json").write_text(f"[{ring}, {mesh}, {ring.replace('28508.0', '60000.0')}]")
    environment = os.environ | {
        "WINEPREFIX": str(Path(WINE, "prefix")),
        "WINEDEBUG": "-all",
        # Microsoft's C library comes with this Python. Wine's own lacks the complex functions that numpy needs.
        "WINEDLLOVERRIDES": "winedbg.exe=d;mscoree=d;mshtml=d;ucrtbase=n,b",
        "LC_ALL": "C.UTF-8",
        "PYTHONPATH": on_windows(ROOT),
        "PYTHONPYCACHEPREFIX": on_windows(Path(WINE, "bytecode")),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    script = Path(__file__).with_name("on_windows.py")
    command = ["wine", Path(WINE, "python", "python.exe"), *map(on_windows, (script, folder))]
    try:
        done = subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=900)
    finally:
        subprocess.run(["wineserver", "--kill"], env=environment)  # of this prefix alone
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    steps = json.loads((folder / "found.json").read_text())
    assert [step["error"] for step in steps.values() if "error" in step] == []
    return steps


def test_the_command_line_in_a_folder_with_spaces_and_accents(found, folder):
    assert found["recalc"]["status"] == 0, found["recalc"]["output"]
    assert "Curupao" in pypdf.PdfReader(folder / "results" / "Boyacá" / "Curupao.pdf").pages[0].extract_text()
    assert (folder / "results" / "Red eléctrica" / "network.pdf").is_file()
    for there, name in zip(found["recalc"]["studies"], ("Boyacá", "Red eléctrica"), strict=True):
        here = numbers(calculate(folder / f"{name}.xlsx"))
        assert numbers(there) == [(*names, approx(values)) for *names, values in here]


def test_an_output_that_is_open_in_excel_is_named_and_nothing_is_lost(found):
    result = found["locked_output"]
    assert (result["status"], result["lost"]) == (2, []) and "Boyacá.results.xlsx" in result["output"]


def test_doctor_calls_the_real_server_and_misses_only_excel(found):
    lines = [line.split(None, 1) for line in found["doctor"]["output"].splitlines() if line[:1].strip()]
    assert ["OK", "Python answers a call through xlwings' DLL and server"] in lines
    assert [subject[:13] for status, subject in lines if status == "FAIL"] == ["Desktop Excel"]


def test_no_hidden_excel_is_killed(found):
    assert not found["doctor"]["loaded_xlwings"] and found["exit_hook"] == [0, 1]


def as_sent(cell):
    if isinstance(cell, int | float):
        return approx(cell, rel=1e-5, abs=1e-9)
    return f"{ERROR_MARK}{ERROR_NUMBERS[cell]}" if cell in ERROR_NUMBERS else cell or ""


@pytest.mark.parametrize("name", STUDIES)
def test_the_study_through_the_dll_equals_the_cached_values(found, live, name):
    grid = found["study"][STUDIES.index(name)]
    cached = openpyxl.load_workbook(live(name), data_only=True, read_only=True)["_Calc"].values
    for row, saved in zip(grid, cached, strict=True):
        assert row == [as_sent(cell) for cell in saved[: len(row)]]


def test_the_study_through_the_dll_follows_an_edit(found):
    before, after = ({row[0]: row for row in found["study"][index]}["PVD11:10"] for index in (0, -1))  # Curupao's
    assert "change" in before and "replace" in after and approx(310.055, abs=1e-3) in after


def test_the_vba_passes_a_static_check(found):
    """Users may have code of their own in ThisWorkbook, so Option Explicit is not forced on it."""
    assert {name: found["vba"][name] for name in own_modules("es")} == {name: [] for name in own_modules("es")}
    assert [each for each in found["vba"]["ThisWorkbook"] if "option-explicit-missing" not in each] == []
