"""The Python time of one edit in a live workbook, beside a bare read of its study."""

import sys
import tempfile
import timeit
from pathlib import Path

import openpyxl
from measure import ROOT, xlcoord

sys.path.insert(0, str(ROOT / "tests"))
from excel_stand_in import call, real_xlwings, study_call

with tempfile.TemporaryDirectory() as folder, real_xlwings() as real:
    for study in sorted((ROOT / "workbooks").glob("*.xlsx")):
        path = Path(folder, f"{study.stem}.xlsm")
        xlcoord("new", path, "--from", study, repeat=1)
        arguments = study_call(path)
        edit = min(timeit.repeat(lambda: call(real, "XC_STUDY", *arguments), number=1, repeat=20))  # noqa: B023
        read = min(timeit.repeat(lambda: openpyxl.load_workbook(study), number=1, repeat=3))  # noqa: B023
        print(f"{study.stem:<28}1 call {1000 * edit:7.1f} ms {edit / read:7.2f} x an openpyxl read")
