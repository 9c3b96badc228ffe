"""Workbooks as released versions saved them. Never regenerate these: they stand for the ones that users have."""

import json
import re
import shutil

import openpyxl
import pyopenvba
import pytest
from excel_stand_in import call, study_call
from support import DATA, review_of, run

from xlcoord.excel.cells import ERROR_MARK
from xlcoord.excel.udfs import SIGNATURES
from xlcoord.reading.headers import meaning_of
from xlcoord.tables.sheets import TABLES

SAMPLES = sorted(DATA.glob("format-*/*.xls?"))
LIVE = [path for path in SAMPLES if path.suffix == ".xlsm"]


def inventory(path):
    tables = review_of(path).study.tables
    return {key: sum(len(row.values) for row in rows) for key, rows in tables.items() if rows}


def expected_inventory(sample):
    return json.loads(sample.with_name("inventory.json").read_text())


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_it_opens_whole(sample):
    review = review_of(sample)
    assert review.problems == review.study.notes == [] and not review.study.other_sheets
    assert inventory(sample) == expected_inventory(sample)
    assert all(device.status != "error" for device in review.devices)
    book = openpyxl.load_workbook(sample)
    for key in expected_inventory(sample):
        layout = review.study.tables[key][0].layout
        headings = [cell.value for cell in book[layout.sheet][layout.header_row] if cell.value]
        assert [heading for heading in headings if not meaning_of(heading, TABLES[key])] == []


@pytest.mark.parametrize("sample", LIVE, ids=lambda path: path.name)
def test_its_cells_find_their_results_where_they_did(xlwings_udfs, sample):
    """Each formula looks into a fixed column of the results array."""
    saved = list(openpyxl.load_workbook(sample, data_only=True)["_Calc"].values)
    now = call(xlwings_udfs, "XC_STUDY", *study_call(sample))
    assert [row[0] or "" for row in saved[: len(now)]] == [row[0] for row in now]
    for old_row, new_row in zip(saved, now, strict=False):
        for old, new in zip(old_row, new_row, strict=False):
            if isinstance(old, int | float):
                assert new == pytest.approx(old, rel=2e-2, abs=1e-6), old_row[0]
            elif old:
                assert isinstance(new, str) and new.startswith(ERROR_MARK) == old.startswith("#"), old_row[0]


@pytest.mark.parametrize("sample", LIVE, ids=lambda path: path.name)
def test_its_functions_keep_their_arguments(sample):
    with pyopenvba.ExcelFile(sample) as book:
        saved = re.findall(r"(?m)^Function (XC_\w+)\((.*)\)", book.get_module("xlwings_udfs"))
    assert saved
    for name, declared in saved:
        old = [each.split() for each in declared.replace("()", "").split(", ")]
        assert [key.lstrip("*") for key, _, _ in SIGNATURES[name][: len(old)]] == [words[-1] for words in old]
        required = sum(not optional for _, _, optional in SIGNATURES[name])
        assert required <= sum(words[0] != "Optional" for words in old)


@pytest.mark.parametrize("sample", LIVE, ids=lambda path: path.name)
def test_rebind_brings_it_to_this_installation(tmp_path, sample):
    """The sample is saved with xlwings' own modules emptied, since they are not this project's to keep."""
    path = tmp_path / sample.name
    shutil.copy(sample, path)
    assert run("doctor", path).exit_code == 1
    assert run("rebind", path).exit_code == run("doctor", path).exit_code == 0
    assert inventory(path) == expected_inventory(sample)
