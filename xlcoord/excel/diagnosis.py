"""The usual causes of a dead workbook, each with its cure."""

import csv
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal, NamedTuple

from xlcoord.core.text import Text
from xlcoord.excel.binding import installation, read_binding
from xlcoord.excel.server import dll_beside
from xlcoord.reading.grid import UnreadableFile
from xlcoord.reading.reader import read_bytes

_OFFICE = r"Software\Microsoft\Office\16.0\Excel\Security"
_OFFICE_POLICY = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"
_EXCEL_PATH = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_DEFENDER_RULES = r"SOFTWARE\{}Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_INTUNE = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_NO_CHILD_PROCESSES, _NO_WIN32_CALLS = "d4f940ab-401b-4efc-aadc-ad5f3c50688a", "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_BLOCKING = {"1", "6"}  # 6 blocks until the user allows it, each day
_CALL_S = 240  # the DLL gives up after two minutes, with a better message
_USE_XLSX = Text("excel.until_use_xlsx_xlcoord")


class Check(NamedTuple):
    subject: Text
    status: Literal["ok", "warning", "fail"]
    cure: Text | None = None


def _check(subject: Text, passed: object, cure: Text, otherwise: Literal["warning", "fail"] = "fail") -> Check:
    return Check(subject, "ok") if passed else Check(subject, otherwise, cure)


@dataclass
class Machine:
    platform: str = sys.platform
    python: Path = field(default_factory=lambda: Path(sys.executable))
    base: Path = field(default_factory=lambda: Path(sys.base_prefix))  # of the Python under a virtual environment
    home: Path = field(default_factory=Path.home)

    def registry(self, hive: str, key: str, name: str) -> Any:
        try:
            winreg = import_module("winreg")
            with winreg.OpenKey(getattr(winreg, hive), key) as opened:
                return winreg.QueryValueEx(opened, name)[0]
        except (ImportError, OSError):
            return None

    def has_module(self, name: str) -> bool:
        return find_spec(name) is not None

    def call_fault(self) -> str | None:
        """Why a call through xlwings' DLL and server fails, if it does."""
        command = [str(self.python), "-m", "xlcoord.excel.server"]
        # To a file, since a server that hangs would keep a pipe open for ever.
        with tempfile.TemporaryFile() as log:
            try:
                done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, timeout=_CALL_S)
            except (OSError, subprocess.TimeoutExpired) as error:
                return str(error)
            log.seek(0)
            lines = log.read().decode(errors="replace").strip().splitlines()
        return (lines or [f"exit {done.returncode}"])[-1] if done.returncode else None

    def is_blocked_by(self, rule: str) -> bool:
        """By group policy, on this PC, or through Intune."""
        modes = [self.registry("HKEY_LOCAL_MACHINE", _DEFENDER_RULES.format(part), rule) for part in ("Policies\\", "")]
        modes += re.findall(rf"(?i){rule}\}}?=(\d)", str(self.registry("HKEY_LOCAL_MACHINE", _INTUNE, "ASRRules")))
        return not _BLOCKING.isdisjoint(map(str, modes))


def check_machine(machine: Machine) -> Iterator[Check]:
    version = metadata.version("xlwings")
    yield Check(Text("excel.xlwings_python", version=version, python=machine.python), "ok")
    if machine.platform == "win32":
        yield from _check_windows(machine)
    elif machine.platform == "darwin":
        script = machine.home / "Library/Application Scripts/com.microsoft.Excel" / f"xlwings-{version}.applescript"
        yield _check(Text("excel.excel_can_start_python"), script.exists(), Text("excel.run_xlwings_runpython_install"))
        yield Check(Text("excel.live_functions"), "warning", Text("excel.mac_none_press_recalculate"))
    else:
        yield Check(Text("excel.excel"), "warning", Text("excel.system_no_excel"))


def _check_windows(machine: Machine) -> Iterator[Check]:
    yield _check(Text("excel.pywin32_installed"), machine.has_module("win32com"), Text("excel.run_python_m_pip"))
    yield _check(
        Text("excel.xlwings_dll_beside_python"),
        dll_beside(machine.python),
        Text("excel.install_xlcoord_virtual_environment"),
    )
    yield _check(
        Text("excel.python_not_microsoft_store"),
        "windowsapps" not in f"{machine.python} {machine.base}".lower(),
        Text("excel.install_python_python_org"),
    )
    yield _check(
        Text("excel.python_not_need_conda"),
        not (machine.base / "conda-meta").exists(),
        Text("excel.workbook_dead_start_excel"),
        "warning",
    )
    fault = machine.call_fault()
    yield _check(Text("excel.server_answers"), not fault, Text("excel.server_failed", fault=fault))
    excel = machine.registry("HKEY_LOCAL_MACHINE", _EXCEL_PATH, "")
    yield _check(
        Text("excel.desktop_excel_installed_not"),
        excel and "windowsapps" not in str(excel).lower(),
        Text("excel.install_office_office_com", meanwhile=_USE_XLSX),
    )
    level = machine.registry("HKEY_CURRENT_USER", _OFFICE_POLICY, "VBAWarnings") or machine.registry(
        "HKEY_CURRENT_USER", _OFFICE, "VBAWarnings"
    )
    yield _check(
        Text("excel.excel_allows_macros"),
        level not in (3, 4),
        Text("excel.trust_center_choose_disable", meanwhile=_USE_XLSX),
    )
    yield _check(
        Text("excel.defender_lets_excel_start"),
        not machine.is_blocked_by(_NO_CHILD_PROCESSES),
        Text("excel.ask_exempt_from_child_rule", rule=_NO_CHILD_PROCESSES, meanwhile=_USE_XLSX),
    )
    yield _check(
        Text("excel.defender_lets_macros_call"),
        not machine.is_blocked_by(_NO_WIN32_CALLS),
        Text("excel.ask_exempt_from_win32_rule", rule=_NO_WIN32_CALLS, meanwhile=_USE_XLSX),
    )


def _settings_in(conf: Path) -> list[str]:
    """The keys that are set in a file of xlwings' settings, which hold wherever a workbook has none of its own."""
    lines = csv.reader(conf.read_text(encoding="utf-8-sig", errors="replace").splitlines())
    return [line[0].upper() for line in lines if len(line) > 1 and line[1].lower() not in ("", "false")]


def check_workbook(path: Path, machine: Machine) -> Iterator[Check]:
    try:
        bound = read_binding(read_bytes(path))
    except UnreadableFile as error:
        yield Check(Text("excel.live_workbook", path=path), "fail", error.text)
        return
    rebind = Text("excel.close_run_xlcoord_rebind", path=path)
    python = bound.config.get("INTERPRETER_MAC" if machine.platform == "darwin" else "INTERPRETER_WIN", "")
    same_python = os.path.normcase(python) == os.path.normcase(machine.python)
    yield _check(Text("excel.workbook_uses_python_names", python=python or "-"), same_python, rebind)
    yield _check(
        Text("excel.workbook_xlwings", version=bound.xlwings_version or "-"),
        bound.xlwings_version == metadata.version("xlwings"),
        rebind,
    )
    yield _check(Text("excel.workbook_every_function"), bound.has_current_functions, rebind, "warning")
    for conf in (path.with_name("xlwings.conf"), machine.home / ".xlwings" / "xlwings.conf"):
        if conf.is_file():
            keys = [key for key in _settings_in(conf) if key in installation() and key not in bound.config]
            yield _check(
                Text("excel.conf_leaves_alone", path=conf), not keys, Text("excel.conf_sets", keys=keys, rebind=rebind)
            )
    yield _check(
        Text("excel.workbook_outside_onedrive_sharepoint"),
        not any(word in str(path.resolve()).lower() for word in ("onedrive", "sharepoint")),
        Text("excel.button_fails_work_copy"),
        "warning",
    )
    yield _check(
        Text("excel.workbook_not_marked_downloaded"),
        not Path(f"{path}:Zone.Identifier").exists(),
        Text("excel.right_click_file_open"),
    )
