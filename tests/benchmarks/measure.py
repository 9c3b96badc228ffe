"""Time and peak memory of whole processes. Linux and macOS."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
RING = ROOT / "workbooks" / "ring-69kv.xlsx"
# An installed package has its bytecode compiled.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
BARE_READ = """
import sys, openpyxl
for path in sys.argv[1:]:
    for sheet in openpyxl.load_workbook(path, read_only=True, data_only=True):
        for row in sheet.iter_rows(values_only=True):
            pass
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest single process


def process(*command, repeat=3, status=0):
    """The best of a few runs."""
    costs = []
    for _ in range(repeat):
        start = time.perf_counter()
        child = subprocess.Popen(
            [str(part) for part in command],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL if status else None,
            env=ENVIRONMENT,
        )
        _, code, usage = os.wait4(child.pid, 0)
        assert os.waitstatus_to_exitcode(code) == status, command
        costs.append(Cost(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)))
    return min(costs)


def xlcoord(*arguments, **options):
    return process(sys.executable, "-m", "xlcoord", *arguments, **options)


def bare_read(*paths):
    return process(sys.executable, "-c", BARE_READ, *paths)


def report(name, cost, baseline=None):
    ratio = f"{cost.seconds / baseline.seconds:8.2f} x" if baseline else ""
    print(f"{name:<52}{cost.seconds:8.2f} s{cost.megabytes:7.0f} MB{ratio}", flush=True)
