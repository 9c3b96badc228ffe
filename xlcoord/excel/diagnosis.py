"""The usual causes of a dead workbook, each with its cure."""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal, NamedTuple

from xlcoord.core.text import Text
from xlcoord.excel.binding import read_binding
from xlcoord.workbook.grid import UnreadableFile
from xlcoord.workbook.reader import read_bytes

_OFFICE = r"Software\Microsoft\Office\16.0\Excel\Security"
_OFFICE_POLICY = r"Software\Policies\Microsoft\Office\16.0\Excel\Security"
_EXCEL_PATH = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_DEFENDER_RULES = r"SOFTWARE\{}Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_USE_XLSX = Text("Until then, use an .xlsx with xlcoord recalc.", "Mientras tanto, use un .xlsx con xlcoord recalc.")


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

    def registry(self, hive: str, key: str, name: str) -> Any:
        try:
            winreg = import_module("winreg")
            with winreg.OpenKey(getattr(winreg, hive), key) as opened:
                return winreg.QueryValueEx(opened, name)[0]
        except (ImportError, OSError):
            return None

    def has_module(self, name: str) -> bool:
        return find_spec(name) is not None


def check_machine(machine: Machine) -> Iterator[Check]:
    version = metadata.version("xlwings")
    yield Check(
        Text(
            "xlwings {version}, with Python at {python}",
            "xlwings {version}, con Python en {python}",
            version=version,
            python=machine.python,
        ),
        "ok",
    )
    if machine.platform == "win32":
        yield from _check_windows(machine, version)
    elif machine.platform == "darwin":
        script = Path.home() / "Library/Application Scripts/com.microsoft.Excel" / f"xlwings-{version}.applescript"
        yield _check(
            Text("Excel can start Python", "Excel puede iniciar Python"),
            script.exists(),
            Text("Run: xlwings runpython install", "Ejecute: xlwings runpython install"),
        )
        yield Check(
            Text("Live functions", "Funciones en vivo"),
            "warning",
            Text(
                "A Mac has none: press Recalculate after editing.", "Un Mac no las tiene: pulse Recalcular tras editar."
            ),
        )
    else:
        yield Check(
            Text("Excel", "Excel"),
            "warning",
            Text(
                "This system has no Excel. Use an .xlsx with xlcoord recalc.",
                "Este sistema no tiene Excel. Use un .xlsx con xlcoord recalc.",
            ),
        )


def _check_windows(machine: Machine, version: str) -> Iterator[Check]:
    folders = machine.python.parents[:2]
    yield _check(
        Text("pywin32 is installed", "pywin32 está instalado"),
        machine.has_module("win32com"),
        Text(
            "Run: python -m pip install --force-reinstall pywin32",
            "Ejecute: python -m pip install --force-reinstall pywin32",
        ),
    )
    yield _check(
        Text("xlwings' DLL is beside Python", "La DLL de xlwings está junto a Python"),
        any((folder / f"xlwings64-{version}.dll").exists() for folder in folders),
        Text(
            "Install xlcoord in a virtual environment (python -m venv), not with --user.",
            "Instale xlcoord en un entorno virtual (python -m venv), no con --user.",
        ),
    )
    yield _check(
        Text("Python is not from the Microsoft Store", "Python no viene de Microsoft Store"),
        "windowsapps" not in str(machine.python).lower(),
        Text("Install Python from python.org.", "Instale Python desde python.org."),
    )
    yield _check(
        Text("Python does not need conda's DLLs", "Python no necesita las DLL de conda"),
        not (folders[0] / "conda-meta").exists(),
        Text(
            "If the workbook is dead, start Excel from the activated conda prompt, or use Python from python.org.",
            "Si el libro no responde, abra Excel desde la consola de conda activada, o use Python de python.org.",
        ),
        "warning",
    )
    excel = machine.registry("HKEY_LOCAL_MACHINE", _EXCEL_PATH, "")
    yield _check(
        Text(
            "Desktop Excel is installed, not from the Microsoft Store",
            "Excel de escritorio está instalado, y no desde Microsoft Store",
        ),
        excel and "windowsapps" not in str(excel).lower(),
        Text(
            "Install Office from office.com. {meanwhile}",
            "Instale Office desde office.com. {meanwhile}",
            meanwhile=_USE_XLSX,
        ),
    )
    level = machine.registry("HKEY_CURRENT_USER", _OFFICE_POLICY, "VBAWarnings") or machine.registry(
        "HKEY_CURRENT_USER", _OFFICE, "VBAWarnings"
    )
    yield _check(
        Text("Excel allows macros", "Excel permite macros"),
        level not in (3, 4),
        Text(
            "In the Trust Center, choose to disable macros with notification, or ask IT for a trusted "
            "folder. {meanwhile}",
            "En el Centro de confianza, elija deshabilitar las macros con notificación, o pida a TI una carpeta de "
            "confianza. {meanwhile}",
            meanwhile=_USE_XLSX,
        ),
    )
    rules = [
        machine.registry("HKEY_LOCAL_MACHINE", _DEFENDER_RULES.format(part), _NO_CHILD_PROCESSES)
        for part in ("Policies\\", "")
    ]
    yield _check(
        Text("Defender lets Excel start Python", "Defender deja que Excel inicie Python"),
        "1" not in map(str, rules),
        Text(
            "Ask IT to exempt Python from the rule against Office child processes. {meanwhile}",
            "Pida a TI que exceptúe a Python de la regla contra procesos secundarios de Office. {meanwhile}",
            meanwhile=_USE_XLSX,
        ),
    )


def check_workbook(path: Path, machine: Machine) -> Iterator[Check]:
    try:
        bound = read_binding(read_bytes(path))
    except UnreadableFile as error:
        yield Check(Text("{path} is a live workbook", "{path} es un libro en vivo", path=path), "fail", error.text)
        return
    rebind = Text('Close it and run: xlcoord rebind "{path}"', 'Ciérrelo y ejecute: xlcoord rebind "{path}"', path=path)
    python = bound.config.get("INTERPRETER_MAC" if machine.platform == "darwin" else "INTERPRETER_WIN", "")
    same_python = os.path.normcase(python) == os.path.normcase(machine.python)
    yield _check(
        Text(
            "The workbook uses this Python (it names {python})",
            "El libro usa este Python (indica {python})",
            python=python or "-",
        ),
        same_python,
        rebind,
    )
    yield _check(
        Text(
            "The workbook has this xlwings (it has {version})",
            "El libro tiene este xlwings (tiene {version})",
            version=bound.xlwings_version or "-",
        ),
        bound.xlwings_version == metadata.version("xlwings"),
        rebind,
    )
    yield _check(
        Text("The workbook has every function", "El libro tiene todas las funciones"),
        bound.has_current_functions,
        rebind,
        "warning",
    )
    yield _check(
        Text("The workbook is outside OneDrive and SharePoint", "El libro está fuera de OneDrive y SharePoint"),
        not any(word in str(path.resolve()).lower() for word in ("onedrive", "sharepoint")),
        Text(
            "If a button fails, work on a copy in a local folder.",
            "Si un botón falla, trabaje con una copia en una carpeta local.",
        ),
        "warning",
    )
    yield _check(
        Text("The workbook is not marked as downloaded", "El libro no está marcado como descargado"),
        not Path(f"{path}:Zone.Identifier").exists(),
        Text(
            "Right-click the file, open Properties and tick Unblock.",
            "Haga clic derecho en el archivo, abra Propiedades y marque Desbloquear.",
        ),
    )
