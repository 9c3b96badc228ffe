"""Save the present format's samples for test_frozen_samples.py, once, at its release: python tests/freeze_samples.py"""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import pyopenvba
from every_table import every_table
from support import DATA, run, write_xlsx
from test_frozen_samples import inventory

from xlcoord.tables.sheets import FORMAT


def freeze(folder, scratch):
    tables = every_table()
    del tables["Exceptions"], tables["Study"]  # that exception matches no device, which would be a note
    waiver = {"substation": "Río", "name": "1-2", "finding": "unstable", "reason": "Known", "approved_by": "Chief"}
    source = write_xlsx(scratch / "study.xlsx", **tables, Exceptions=[waiver | {"until": "2999-01-01"}])
    folder.mkdir()  # a format that is frozen stays so
    with mock.patch.object(sys, "executable", r"C:\xlcoord\Scripts\python.exe"):
        for name, lang in (("study-en.xlsx", "en"), ("study-es.xlsx", "es"), ("study.xlsm", "en")):
            assert run("new", folder / name, "--from", source, "--lang", lang).exit_code == 0
    with pyopenvba.ExcelFile(folder / "study.xlsm") as book:
        for name in ("xlwings", "Dictionary"):  # not this project's to keep
            lines = book.get_module(name).splitlines(keepends=True)
            book.set_module(name, "".join(line for line in lines if line.startswith("Attribute VB_")))
        book.save()
    run("recalc", source, "--out", scratch / "results", "--plots", "none", "--lang", "en")
    shutil.copy(scratch / "results" / "study.results.xlsx", folder)
    (folder / "inventory.json").write_text(json.dumps(inventory(source), indent=1) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        freeze(DATA / f"format-{FORMAT}", Path(scratch))
