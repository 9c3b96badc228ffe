"""Plots and the report for 60 relays, beside the first release."""

import tempfile
from pathlib import Path

from measure import first_release, report, xlcoord
from overcurrent import tree

with tempfile.TemporaryDirectory() as scratch:
    command = ("recalc", tree(Path(scratch, "sixty"), 60, 3), "--pdf", "--out")
    cost = xlcoord(*command, Path(scratch, "out"), repeat=2)
    report(f"60 relays, {len(list(Path(scratch).glob('out/*/*.png')))} plots and their report", cost)
    report("the first release", xlcoord(*command, Path(scratch, "old"), cwd=first_release(scratch), repeat=1), cost)
