"""CPU time and peak memory of whole processes. Linux and macOS."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
RING = ROOT / "workbooks" / "ring-69kv.xlsx"
FIRST_RELEASE = "2c0a408"
# An installed package has its bytecode compiled.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
BARE_READ = """
import sys, openpyxl
for path in sys.argv[1:]:
    for sheet in openpyxl.load_workbook(path, read_only=True, data_only=True):
        for row in sheet.iter_rows(values_only=True):
            pass
"""
# A child's peak memory starts at its parent's, so each command is started by a small process of its own.
LAUNCHER = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
sys.exit(status)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest single process


def process(*command, repeat=3, status=0, cwd=None):
    """The best of a few runs."""
    costs = []
    for _ in range(repeat):
        launched = subprocess.run(
            [sys.executable, "-c", LAUNCHER, *map(str, command)],
            capture_output=True,
            text=True,
            env=ENVIRONMENT,
            cwd=cwd,
        )
        assert launched.returncode == status, launched.stderr
        seconds, peak = map(float, launched.stdout.split())
        costs.append(Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)))
    return min(costs)


def xlcoord(*arguments, **options):
    return process(sys.executable, "-m", "xlcoord", *arguments, **options)


def bare_read(*paths, **options):
    return process(sys.executable, "-c", BARE_READ, *paths, **options)


def first_release(folder):
    """Unpacks it from the repository, and gives the `cwd` in which `xlcoord` runs it."""
    ring = RING.relative_to(ROOT)  # its own copy, since it cannot read a later format
    command = ["git", "archive", FIRST_RELEASE, "xlcoord", ring]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    xlcoord("recalc", ring, "--out", Path(folder, "warm"), cwd=folder, repeat=1)
    return folder


def in_turn(*runs, rounds=3):
    """The best of each. They take turns, so that a busy spell slows them alike."""
    return [min(costs) for costs in zip(*([run(repeat=1) for run in runs] for _ in range(rounds)), strict=True)]


def report(name, cost, baseline=None):
    ratio = f"{cost.seconds / baseline.seconds:8.2f} x" if baseline else ""
    print(f"{name:<52}{cost.seconds:8.2f} s{cost.megabytes:7.0f} MB{ratio}", flush=True)
