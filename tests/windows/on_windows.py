"""The Windows half of test_windows.py. It runs in one Windows Python, since each is slow to start."""

import atexit
import ctypes
import json
import os
import subprocess
import sys
import traceback
from pathlib import Path
from unittest import mock

from typer.testing import CliRunner

from xlcoord.cli import app
from xlcoord.excel.server import running_server

READ, NO_SHARING, EXISTING = 0x80000000, 0, 3


def command(*arguments):
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    return {"status": result.exit_code, "output": result.output}


def recalc():
    """As a process of its own, with its workers."""
    arguments = ["recalc", "Boyacá.xlsx", "Red eléctrica.xlsx", "--pdf", "--jobs", "2", "--lang", "es"]
    done = subprocess.run([sys.executable, "-m", "xlcoord", *arguments], stdin=subprocess.DEVNULL, capture_output=True)
    output = (done.stdout + done.stderr).decode("mbcs", errors="replace")
    return {"status": done.returncode, "output": output} | json.loads(Path("results/results.json").read_bytes())


def locked_output():
    """Excel holds an open workbook so that nobody else may replace it."""
    before = {path: path.read_bytes() for path in Path("results").rglob("*") if path.is_file()}
    handle = ctypes.windll.kernel32.CreateFileW(
        r"results\Boyacá.results.xlsx", READ, NO_SHARING, None, EXISTING, 0, None
    )
    try:
        result = command("recalc", "Boyacá.xlsx", "--plots", "none")
    finally:
        ctypes.windll.kernel32.CloseHandle(handle)
    return result | {"lost": [str(path) for path in before if not path.is_file()]}


def doctor():
    command("new", "En vivo.xlsm", "--from", "Boyacá.xlsx", "--lang", "es")
    return command("doctor", "En vivo.xlsm", "--lang", "en") | {"loaded_xlwings": "xlwings" in sys.modules}


def study():
    def as_tuples(value):
        return tuple(map(as_tuples, value)) if isinstance(value, list) else value

    with running_server() as call:
        return [call("XC_STUDY", *as_tuples(each)) for each in json.loads(Path("calls.json").read_text())]


def vba():
    from pyvbaanalysis import analyze_office_file

    found = analyze_office_file("En vivo.xlsm")
    return {name: [f"{each.severity.value} {each.code}: {each.message}" for each in found[name]] for name in found}


def exit_hook():
    """Whether xlwings' search for hidden Excels to kill runs at exit. It is replaced first, so it kills nothing."""
    import xlcoord.excel.macros  # noqa: F401

    windows = sys.modules["xlwings._xlwindows"]
    with mock.patch.object(windows.Apps, "cleanup") as cleanup:
        atexit._run_exitfuncs()
        after_xlcoord = cleanup.call_count
        windows.cleanup()
        return [after_xlcoord, cleanup.call_count]


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    found = {}
    for step in (recalc, locked_output, doctor, study, vba, exit_hook):
        try:
            found[step.__name__] = step()
        except Exception:
            found[step.__name__] = {"error": traceback.format_exc()}
    Path("found.json").write_text(json.dumps(found))
