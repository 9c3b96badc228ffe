"""The 69 kV ring as a whole process, beside a bare read of its workbook."""

import tempfile

from measure import RING, bare_read, report, xlcoord

with tempfile.TemporaryDirectory() as out:
    baseline = bare_read(RING)
    report("openpyxl bare read", baseline)
    report("recalc", xlcoord("recalc", RING, "--out", out), baseline)
    report("recalc --pdf", xlcoord("recalc", RING, "--pdf", "--out", out), baseline)
    report("--help", xlcoord("--help"), baseline)
