"""The .xlsm as a package, and its binding to an installation."""

import re
import shutil
import subprocess
import sys
import zipfile
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

import pyopenvba
import pytest
from oletools.olevba import VBA_Parser
from support import DATA, RING, numbers, run

from xlcoord import calculate
from xlcoord.excel.diagnosis import Machine, check_machine, check_workbook
from xlcoord.excel.macros import MACROS
from xlcoord.excel.vba import own_modules


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def modules(path):
    return {Path(name).stem: code for _, _, name, code in VBA_Parser(str(path)).extract_macros()}


@pytest.mark.parametrize("lang", ["en", "es"])
def test_a_blank_live_workbook(tmp_path, lang):
    path = tmp_path / "a.xlsm"
    assert run("new", path, "--lang", lang).exit_code == 0
    content = parts(path)
    trees = {name: ElementTree.fromstring(part) for name, part in content.items() if not name.endswith(".bin")}
    types = {
        each.get("PartName") or each.get("Extension"): each.get("ContentType") for each in trees["[Content_Types].xml"]
    }
    assert types["/xl/workbook.xml"] == "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
    assert types["bin"] == "application/vnd.ms-office.vbaProject"
    assert all(f"/{name}" in types or name.rsplit(".")[-1] in types for name in content)
    assert b"fullCalcOnLoad" not in content["xl/workbook.xml"]
    assert sum(name.startswith("xl/charts/chart") for name in content) == 3

    code = modules(path)
    assert f"xlwings64-{metadata.version('xlwings')}.dll" in code["xlwings"] and "Dictionary" in code
    assert "XcChanged" in code["ThisWorkbook"]
    assert set(re.findall(r'XcRun "(\w+)"', code["xlcoord"])) == MACROS.keys()
    buttons = {name.decode() for part in content.values() for name in re.findall(rb"FmlaMacro>\[0\]!(\w+)", part)}
    assert buttons == {"XcRecalculate", "XcApplyProposed", "XcFitCurve", "XcPlot", "XcPrint"}
    assert all(f"Sub {button}()" in code["xlcoord"] for button in buttons)
    assert all(line.isascii() and len(line) < 1000 for name in own_modules(lang) for line in code[name].splitlines())
    assert set(re.findall(rb'codeName="(\w+)"', b"".join(content.values()))) <= {name.encode() for name in code}
    result = calculate(path)
    assert [each["sheet"] for each in result["problems"]] == [None]  # only that there is nothing to review yet
    assert result["notes"] == result["devices"] == []


def test_cached_results_are_ignored(live, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsm", "w") as tampered:
        for name, part in parts(live("ring-69kv")).items():
            tampered.writestr(name, re.sub(rb"</f><v>[\d.]+</v>", b"</f><v>1</v>", part))
    assert numbers(calculate(tmp_path / "a.xlsm")) == numbers(calculate(RING))


def test_rebind_mends_a_colleagues_workbook_and_touches_nothing_else(tmp_path, monkeypatch):
    path = tmp_path / "a.xlsm"
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(sys, "executable", r"C:\Ana & Luis\python.exe")
        run("new", path, "--from", RING)
    with pyopenvba.ExcelFile(path) as book:
        book.set_module("xlwings", book.get_module("xlwings").replace(metadata.version("xlwings"), "0.1.0"))
        book.vba_project().add_module("Mine", "Sub Mine1()\r\nEnd Sub\r\n")
        book.save()
    before, sick = parts(path), run("doctor", path)
    assert sick.exit_code == 1 and sick.stdout.count("xlcoord rebind") == 2
    assert run("rebind", path).exit_code == run("doctor", path).exit_code == 0
    changed = {name for name, part in parts(path).items() if before[name] != part}
    assert len(changed) == 2 and "xl/vbaProject.bin" in changed and "Sub Mine1" in modules(path)["Mine"]
    assert parts(tmp_path / "a.xlsm.1.bak") == before


def test_rebind_refuses_other_files(tmp_path):
    path = Path(shutil.copy(RING, tmp_path))
    assert run("rebind", path).exit_code == 2 and path.read_bytes() == RING.read_bytes()


CHILDREN, WIN32 = "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"


@pytest.mark.parametrize(
    ("kind", "registry", "cure"),
    [
        ("plain", {CHILDREN: "2", "ASRRules": f"{WIN32}=0|{CHILDREN}=2"}, None),
        ("WindowsApps", {}, "python.org"),
        ("no-dll", {}, "virtual environment"),
        ("conda", {}, "conda prompt"),
        ("no-answer", {}, "timed out"),
        ("plain", {"": r"C:\WindowsApps\excel.exe"}, "office.com"),
        ("plain", {"VBAWarnings": 4}, "Trust Center"),
        ("plain", {CHILDREN: "1"}, "cmd.exe"),
        ("plain", {WIN32: 6}, "Win32 calls"),
        ("plain", {"ASRRules": f"{CHILDREN}=2|{WIN32.upper()}=1"}, "Win32 calls"),
    ],
)
def test_doctor_on_windows_under_a_virtual_environment(tmp_path, kind, registry, cure):
    base, environment = tmp_path / kind, tmp_path / "venv"
    (base / ("conda-meta" if kind == "conda" else "Lib")).mkdir(parents=True)
    environment.mkdir()
    if kind != "no-dll":
        (environment / f"xlwings64-{metadata.version('xlwings')}.dll").touch()
    machine = Machine("win32", environment / "Scripts" / "python.exe", base)
    machine.registry = lambda hive, key, name: ({"": r"C:\Office\excel.exe"} | registry).get(name)
    machine.has_module = lambda name: True
    machine.call_fault = lambda: "timed out" if kind == "no-answer" else None
    cures = [str(check.cure) for check in check_machine(machine) if check.status != "ok"]
    assert [cure in each for each in cures] == [True] * bool(cure)


def test_doctor_finds_the_users_own_xlwings_settings_and_rebind_overrides_them(tmp_path):
    path = Path(shutil.copy(DATA / "format-1" / "study.xlsm", tmp_path))
    (tmp_path / ".xlwings").mkdir()
    (tmp_path / ".xlwings" / "xlwings.conf").write_text('"DEBUG UDFS","True"\n"SHOW CONSOLE","False"\n')

    def cures():
        return " ".join(str(check.cure) for check in check_workbook(path, Machine(home=tmp_path)) if check.cure)

    assert "It sets DEBUG UDFS, which" in cures()
    assert run("rebind", path).exit_code == 0 and cures() == ""


def test_rebind_renews_xlcoords_events_and_keeps_the_users(tmp_path):
    path = Path(shutil.copy(DATA / "format-1" / "study.xlsm", tmp_path))
    own = "Private Sub Workbook_BeforeClose(Cancel As Boolean)\r\n    Beep\r\nEnd Sub\r\n"
    with pyopenvba.ExcelFile(path) as book:
        book.set_module("ThisWorkbook", book.get_module("ThisWorkbook") + own)
        book.save()
    assert run("rebind", path).exit_code == run("rebind", path).exit_code == 0
    code = modules(path)["ThisWorkbook"]
    events = re.findall(r"Sub Workbook_(\w+)", code)
    assert own in code and "XcChanged" in code and len(events) == len(set(events)) == 7


def test_no_command_loads_xlwings():
    """Its exit hook would kill a hidden Excel."""
    code = "import sys, xlcoord.commands.doctor, xlcoord.excel.builder; print('xlwings' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
