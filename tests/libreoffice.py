"""Open a live workbook in LibreOffice, with its own VBA calling xlwings' call_udf in this process."""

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
from excel_stand_in import NOT_AVAILABLE

# Stands in for xlwings' module, whose DLL runs on Windows alone.
SHIM = """Attribute VB_Name = "xlwings"
Function CallUDF(script, fname, args, book, caller)
    Dim rows, r, c, grid()
    rows = ThisComponent.getParent().callFunction(fname, args)
    ReDim grid(0 To UBound(rows), 0 To UBound(rows(0)))
    For r = 0 To UBound(rows)
        line_ = rows(r)
        For c = 0 To UBound(line_)
            grid(r, c) = line_(c)
        Next c
    Next r
    CallUDF = grid
    If UBound(rows) = 0 And UBound(rows(0)) = 0 Then CallUDF = grid(0, 0)
End Function
Function RunPython(command)
    ThisComponent.getParent().callFunction "RunPython", Array(command)
End Function
"""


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


def shimmed_copy(path):
    copy = path.with_name(f"shimmed-{path.name}")
    with pyopenvba.ExcelFile(path) as book:
        book.set_module("xlwings", SHIM.replace("\n", "\r\n"))
        book.vba_project().delete_module("Dictionary")
        wrappers = book.get_module("xlwings_udfs").replace('#Const App = "Microsoft Excel"', "")
        book.set_module(
            "xlwings_udfs", wrappers.replace("XLPy.", "").replace("ThisWorkbook, Application.Caller", "0, 0")
        )
        book.save(copy)
    return copy


def plain(value):
    """LibreOffice's values as COM would give them."""
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    return NOT_AVAILABLE if hasattr(value, "Value") else value


@contextmanager
def opened(path, real):
    """Yields the document, the list of calls made to Python, and a way to run a macro."""
    uno, unohelper = import_uno()
    PropertyValue = uno.getClass("com.sun.star.beans.PropertyValue")
    NoConnectException = uno.getClass("com.sun.star.connection.NoConnectException")
    XFunctionAccess = uno.getClass("com.sun.star.sheet.XFunctionAccess")

    calls = []

    class Python(unohelper.Base, XFunctionAccess):
        def callFunction(self, name, arguments):
            calls.append(arguments[0] if name == "RunPython" else name)
            return (
                ()
                if name == "RunPython"
                else tuple(map(tuple, real.call_udf("xlcoord.excel.udfs", name, plain(arguments))))
            )

    pipe = f"pipe,name=xlcoord{uuid.uuid4().hex};urp;"
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    office = subprocess.Popen(["soffice", profile, "--headless", "--norestore", f"--accept={pipe}"])
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    desktop = None
    try:
        for _ in range(600):
            try:
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.1)
        desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        options = (PropertyValue("Hidden", 0, True, 0), PropertyValue("MacroExecutionMode", 0, 4, 0))
        document = desktop.loadComponentFromURL(shimmed_copy(path).as_uri(), "_blank", 0, options)

        def run(macro, *arguments):
            address = f"vnd.sun.star.script:VBAProject.{macro}?language=Basic&location=document"
            return document.getScriptProvider().getScript(address).invoke(arguments, (), ())

        document.setParent(Python())
        yield document, calls, run
    finally:
        try:
            desktop.terminate()
            office.wait(20)
        except Exception:  # it may drop the connection as it goes
            office.terminate()
