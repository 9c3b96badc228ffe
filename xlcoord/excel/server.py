"""Start xlwings' server and call it as a workbook's VBA does, with no Excel. Windows only.

`python -m xlcoord.excel.server` makes one call; `doctor` runs it under a time limit, since a failure can hang.
"""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from xlcoord.excel.signatures import MODULE

_START, _STOP = 1, -1


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_ushort * 4), ("pointer", ctypes.c_void_p), ("more", ctypes.c_void_p))


def dll_beside(python: Path) -> Path | None:
    """Where the VBA looks: in Python's folder, or above it as in a virtual environment."""
    name = f"xlwings{64 if sys.maxsize > 2**32 else 32}-{metadata.version('xlwings')}.dll"
    return next((folder / name for folder in python.parents[:2] if (folder / name).exists()), None)


def start_command(python: Path) -> str:
    """As xlwings' VBA puts it together."""
    code = 'import sys, os;import xlwings.utils;xlwings.utils.prepare_sys_path(\\"false;;;;;;\\")'
    return f'cmd.exe  /K ""{python}" -B -c "{code};import xlwings; xlwings.serve(\'$(CLSID)\')""'


@contextmanager
def running_server() -> Iterator[Callable[..., Any]]:
    """Yields a way to call a worksheet function by name."""
    pythoncom, python, result = import_module("pythoncom"), Path(sys.executable), _Variant()
    activate = vars(ctypes)["WinDLL"](str(dll_beside(python))).XLPyDLLActivateAuto
    command = start_command(python).encode("mbcs")
    if activate(ctypes.byref(result), command, _START):
        raise OSError(ctypes.wstring_at(result.pointer))
    try:
        server = pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch)
        member = server.GetIDsOfNames("CallUDF")
        yield lambda name, *given: server.Invoke(member, 0, pythoncom.DISPATCH_METHOD, True, MODULE, name, given)
    finally:
        server = None
        activate(ctypes.byref(_Variant()), command, _STOP)


if __name__ == "__main__":
    import_module("xlcoord.excel.wings")  # what stops this would make the DLL wait two minutes
    with running_server() as call:
        seconds = call("XC_TRIP_TIME", "IEC VI", 100.0, 0.2, 500.0)
    sys.exit(None if isinstance(seconds, float) and round(seconds, 6) == 0.675 else f"XC_TRIP_TIME: {seconds}")
