"""Open live workbooks in LibreOffice, with their own VBA calling xlwings' call_udf in this process."""

import builtins
import os
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager

import pyopenvba
import pytest
from excel_stand_in import BAD_REFERENCE, NOT_AVAILABLE

from xlcoord.excel.live.arguments import RANGE_MARK

# Stands in for what runs on Windows alone, xlwings' DLL and the shell; and raises the events that Excel would.
SHIM = """Attribute VB_Name = "xlwings"
Private lastGrid
Function Ask(fname, args)
    Ask = ThisComponent.getParent().callFunction(fname, args)
End Function
Function CallUDF(script, fname, args, book, caller)
    Dim answer, change, grid()
    answer = Ask(fname, args)
    If Not IsArray(answer) Then Err.Raise 1000, , answer
    ReDim grid(0 To answer(0), 0 To answer(1))
    If answer(2) Then grid = lastGrid
    For Each change In answer(3)
        grid(change(0), change(1)) = change(2)
    Next change
    If fname = "XC_STUDY" Then lastGrid = grid
    ReDim Preserve grid(0 To answer(0), 0 To answer(1))
    CallUDF = grid
    If answer(0) = 0 And answer(1) = 0 Then CallUDF = grid(0, 0)
End Function
Function RunPython(command)
    Ask "RunPython", Array(command)
End Function
Sub KillPy()
    Ask "KillPy", Array("")
End Sub
Function ShellRun(command, style, waits)
    ShellRun = Ask("Shell", Array(command))
End Function
Sub Changed(tab_, address)
    XcChanged ThisWorkbook.Worksheets(tab_), ThisWorkbook.Worksheets(tab_).Range(address)
End Sub
Sub Selected(tab_, address)
    XcSelected ThisWorkbook.Worksheets(tab_).Range(address)
End Sub
Function DoubleClicked(tab_, address)
    DoubleClicked = XcShowDetail(ThisWorkbook.Worksheets(tab_).Range(address))
End Function
"""
_FILTERS = {".xls": "MS Excel 97", ".ods": "calc8", ".xlsx": "Calc MS Excel 2007 XML"}
_FOR_LIBREOFFICE = {
    '#Const App = "Microsoft Excel"': "",
    "XLPy.": "",
    "ThisWorkbook, Application.Caller": "0, 0",
    'CreateObject("WScript.Shell").Run': "ShellRun",
    "Application.CalculateFull": "ThisComponent.calculateAll",
}


def import_uno():
    sys.path.append("/usr/lib/python3/dist-packages")
    plain_import = builtins.__import__  # uno replaces it, which breaks other packages' optional imports
    try:
        import uno
        import unohelper

        assert shutil.which("soffice")
    except (ImportError, AssertionError):
        (pytest.fail if os.environ.get("XLCOORD_REQUIRE_LIBREOFFICE") else pytest.skip)(
            "needs LibreOffice and python3-uno"
        )
    finally:
        sys.path.pop()
        builtins.__import__ = plain_import
    return uno, unohelper


def shimmed_copy(path, folder):
    copy = folder / f"{uuid.uuid4().hex}.xlsm"
    with pyopenvba.ExcelFile(path) as book:
        for name in book.module_names():
            if name.startswith(("xlcoord", "xlwings_udfs")):
                code = book.get_module(name)
                for old, new in _FOR_LIBREOFFICE.items():
                    code = code.replace(old, new)
                book.set_module(name, code)
        book.set_module("xlwings", SHIM.replace("\n", "\r\n"))
        book.vba_project().delete_module("Dictionary")
        book.save(copy)
    return copy


def plain(value):
    """LibreOffice's values as COM would give them."""
    if isinstance(value, tuple):
        if value[:2] == (RANGE_MARK, "Start"):  # it takes a deleted sheet for the first one, where Excel gives #REF!
            return BAD_REFERENCE
        return tuple(map(plain, value))
    return NOT_AVAILABLE if hasattr(value, "Value") else value


class Document:
    """`calls` lists what its VBA asked of Python. `fault` is the name of the call that fails, if any."""

    def __init__(self, office, path, real):
        self.uno, self.calls, self.fault, self.real = office.uno, [], None, real
        self._last = {}
        self.doc = office.load(shimmed_copy(path, office.folder), MacroExecutionMode=4)

        class Python(office.unohelper.Base, self.uno.getClass("com.sun.star.sheet.XFunctionAccess")):
            callFunction = staticmethod(self._answer)

        self.doc.setParent(Python())

    def _answer(self, name, arguments):
        self.calls.append(arguments[0] if name == "RunPython" else name)
        if name in ("RunPython", "KillPy", "Shell"):
            return int(name == self.fault)
        if name == self.fault:
            return "Could not activate Python COM server"
        return self._as_changes(name, self.real.call_udf("xlcoord.excel.udfs", name, plain(arguments)))

    def _as_changes(self, name, rows):
        """Basic is slow to fill an array, so it keeps the study's last and is sent only the cells that differ.

        Its `ReDim Preserve` then makes the copy that the caller may write on."""
        cells = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
        last = self._last if name == "XC_STUDY" and self._last.keys() == cells.keys() else {}
        self._last = cells if name == "XC_STUDY" else self._last
        changes = tuple((*at, cell) for at, cell in cells.items() if last.get(at) != cell)
        return len(rows) - 1, len(rows[0]) - 1, bool(last), changes

    def run(self, macro, *arguments):
        address = f"vnd.sun.star.script:VBAProject.{macro}?language=Basic&location=document"
        return self.doc.getScriptProvider().getScript(address).invoke(arguments, (), ())[0]

    def __getitem__(self, name):
        return self.doc.Sheets.getByName(name)

    def headings(self, sheet):
        return self[sheet].getCellRangeByPosition(0, 2, 110, 2).getDataArray()[0]

    def cell(self, sheet, heading, row):
        return self[sheet].getCellByPosition(self.headings(sheet).index(heading), row - 1)

    def row(self, sheet, number):
        """By heading. An error value reads as its text."""
        headings = self.headings(sheet)
        values = self[sheet].getCellRangeByPosition(0, number - 1, 110, number - 1).getDataArray()[0]
        return {key: "#error" if value is None else value for key, value in zip(headings, values, strict=True) if key}

    def words(self, sheet, address):
        rows = self[sheet].getCellRangeByName(address).getDataArray()
        return "\n".join(" ".join(str(cell) for cell in row if cell) for row in rows)

    def event(self, name, cells):
        sheet, _, address = cells.AbsoluteName.replace("$", "").rpartition(".")
        return self.run(f"xlwings.{name}", sheet.strip("'"), address)

    def enter(self, sheet, number, values):
        """Several cells of a row, by heading, with one calculation for them all."""
        self.doc.enableAutomaticCalculation(False)
        for heading, value in values.items():
            self.cell(sheet, heading, number).setDataArray(((value,),))
        self.doc.enableAutomaticCalculation(True)

    def type(self, cell, value):
        """As a person would, with Excel's event after it."""
        if isinstance(value, str):
            cell.setFormula(value) if value.startswith("=") else cell.setString(value)
        else:
            cell.setValue(value)
        self.event("Changed", cell)


class Office:
    def __init__(self, folder, desktop):
        (self.uno, self.unohelper), self.folder, self.desktop = import_uno(), folder, desktop

    def properties(self, **values):
        return tuple(self.uno.getClass("com.sun.star.beans.PropertyValue")(k, 0, v, 0) for k, v in values.items())

    def load(self, path, **options):
        return self.desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, self.properties(Hidden=True, **options))

    def save_as(self, path, copy):
        """As the kind of file that the copy's name gives."""
        document = self.load(path)
        document.storeToURL(copy.as_uri(), self.properties(FilterName=_FILTERS[copy.suffix]))
        document.close(True)
        return copy

    @contextmanager
    def opened(self, path, real):
        document = Document(self, path, real)
        try:
            yield document
        finally:
            document.doc.close(True)


@contextmanager
def running_office(folder):
    uno, _ = import_uno()
    pipe = f"pipe,name=xlcoord{uuid.uuid4().hex};urp;"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    process = subprocess.Popen(["soffice", profile, "--headless", "--norestore", f"--accept={pipe}"])
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    desktop = None
    try:
        for _ in range(1200):
            try:
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            except uno.getClass("com.sun.star.connection.NoConnectException"):
                time.sleep(0.1)
        desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        yield Office(folder, desktop)
    finally:
        try:
            desktop.terminate()
            process.wait(20)
        except Exception:  # it may drop the connection as it goes
            process.terminate()
