"""The 69 kV ring as a whole process: beside a bare read of its workbook, and with its reports beside without."""

import tempfile
import timeit
from functools import partial

from measure import RING, bare_read, in_turn, report, xlcoord

with tempfile.TemporaryDirectory() as out:
    recalc = partial(xlcoord, "recalc", RING, "--out", out)
    read, plain, printed = in_turn(partial(bare_read, RING), recalc, partial(recalc, "--pdf"), rounds=4)
    report("openpyxl bare read", read)
    report("recalc", plain, read)
    report("recalc --pdf, over recalc", printed, plain)
    by_clock = [min(timeit.repeat(partial(recalc, *flags, repeat=1), number=1, repeat=3)) for flags in ((), ("--pdf",))]
    print(f"the same by the clock, with every core at work: {by_clock[1] / by_clock[0]:.2f} x")
    report("--help", xlcoord("--help"), read)
