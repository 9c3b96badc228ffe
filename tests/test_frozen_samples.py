"""Workbooks as released versions saved them. Never regenerate these: they stand for the ones that users have."""

import json
import re
import shutil

import openpyxl
import pyopenvba
import pytest
from excel_stand_in import Book, call, study_call
from openpyxl.utils import range_boundaries
from support import DATA, review_of, run

from xlcoord import calculate
from xlcoord.excel.live.layout import LABEL_COLUMN, WIDTHS, slots
from xlcoord.excel.signatures import SIGNATURES
from xlcoord.reading.headers import meaning_of
from xlcoord.tables.cells import one_line
from xlcoord.tables.result_cells import result_cells
from xlcoord.tables.sheets import LINK_HEADING, TABLES

SAMPLES = sorted(DATA.glob("format-*/*.xls?"))
LIVE = [path for path in SAMPLES if path.suffix == ".xlsm"]


def label(sample):
    return f"{sample.parent.name}-{sample.name}"


def inventory(path):
    tables = review_of(path).study.tables
    return {key: sum(len(row.values) for row in rows) for key, rows in tables.items() if rows}


def expected_inventory(sample):
    return json.loads(sample.with_name("inventory.json").read_text())


@pytest.mark.parametrize("sample", SAMPLES, ids=label)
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


@pytest.mark.parametrize("sample", LIVE, ids=label)
def test_its_cells_find_their_results_where_they_did(xlwings_udfs, sample):
    """Each formula looks into a fixed column of the results array, which must hold what its heading says."""
    now = call(xlwings_udfs, "XC_STUDY", *study_call(sample, placed=sample.parent.name != "format-1"))
    book, review, lines = openpyxl.load_workbook(sample), review_of(sample), {row[0]: row for row in now}
    _, _, width, _ = range_boundaries(book["_Calc"]["A1"].value.ref)
    assert {len(row) for row in now} == {width}
    saved = openpyxl.load_workbook(sample, data_only=True, read_only=True)["_Calc"].values
    assert [row[0] or "" for row in saved][: len(now)] == [row[0] for row in now]
    compared = 0
    for row in review.by_row | review.other_results:
        table, sheet = TABLES[row.layout.table], book[row.layout.sheet]
        results = result_cells(review, row, table.outputs, "en")
        expected = {output.heading("en"): cell for output, cell in zip(table.outputs, results, strict=True)}
        for heading, cell in zip(sheet[row.layout.header_row], sheet[row.number], strict=True):
            if heading.value != LINK_HEADING and (columns := re.findall(r"[\d)],(\d+)\)", str(cell.value))):
                found = [lines[f"{table.key}:{row.number}"][int(column) - 1] for column in dict.fromkeys(columns)]
                wanted = expected[heading.value]
                if len(found) > 1:
                    assert one_line("".join(found))[:700] == one_line(wanted)[:700]
                else:
                    assert found[0] == ("" if wanted is None else wanted), (table.key, heading.value)
                compared += 1
    assert compared > 300


@pytest.mark.parametrize("sample", LIVE, ids=label)
def test_its_functions_keep_their_arguments(sample):
    with pyopenvba.ExcelFile(sample) as book:
        saved = re.findall(r"(?m)^Function (XC_\w+)\((.*)\)", book.get_module("xlwings_udfs"))
    assert saved
    for name, declared in saved:
        old = [each.split() for each in declared.replace("()", "").split(", ")]
        assert [key.lstrip("*") for key, _, _ in SIGNATURES[name][: len(old)]] == [words[-1] for words in old]
        required = sum(not optional for _, _, optional in SIGNATURES[name])
        assert required <= sum(words[0] != "Optional" for words in old)


@pytest.mark.parametrize("sample", LIVE, ids=label)
def test_rebind_brings_it_to_this_installation(tmp_path, sample):
    """The sample is saved with xlwings' own modules emptied, since they are not this project's to keep."""
    path = tmp_path / sample.name
    shutil.copy(sample, path)
    assert run("doctor", path).exit_code == 1
    assert run("rebind", path).exit_code == run("doctor", path).exit_code == 0
    assert inventory(path) == expected_inventory(sample)


def test_the_buttons_of_the_first_format_work_without_a_rebind(xlwings_udfs, tmp_path):
    sample = DATA / "format-1" / "study.xlsm"
    book = Book(sample)
    book.press("recalculate")
    saved = openpyxl.load_workbook(sample, data_only=True, read_only=True)["_Calc"].values
    assert {row[0] for row in saved if row[0]} <= {row[0] for row in book.values["_Values"].values}
    book.press("apply_proposed")
    book.values.save(tmp_path / "after.xlsx")
    before, after = calculate(sample), calculate(tmp_path / "after.xlsx")
    changed = [old["inputs"] != new["inputs"] for old, new in zip(before["devices"], after["devices"], strict=True)]
    assert after["problems"] == [] and any(changed) and changed == [each["setting_sheet"] for each in before["devices"]]


def test_every_result_has_room_in_the_array_of_each_format():
    """One more result than fits needs a new format."""
    for number, room in ((1, WIDTHS[1]), (2, LABEL_COLUMN)):
        assert max(place.stop for table in TABLES.values() for place in slots(table, number).values()) <= room
