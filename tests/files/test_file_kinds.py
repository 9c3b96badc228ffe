"""Every kind of file gives the same cells, or is named with its cure."""

import datetime
import re

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from other_formats import rezipped, strict, xlsb
from support import CURUPAO, RING, grid, numbers, places, recalc, write_xlsx

from xlcoord import calculate
from xlcoord.reading.reader import file_sheets

ROW = CURUPAO | {"substation": "Boyacá"}
HEADER, VALUES = grid([ROW])
CLEAN = numbers(calculate({"PVD11": [ROW]}))


def saved(path, content):
    path.write_bytes(content)
    return path


def page(*rows, head=""):
    cells = ("<tr>" + "".join(each if "<" in str(each) else f"<td>{each}" for each in row) for row in rows)
    return f"<html><head>{head}<style>td {{}}</style></head><table>{''.join(cells)}</table></html>"


@pytest.mark.parametrize("epoch", [datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)])
@pytest.mark.parametrize("iso_dates", [False, True])
def test_cells_agree_with_openpyxl(tmp_path, epoch, iso_dates):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    book.epoch = epoch
    rich = CellRichText("Boy", TextBlock(InlineFont(b=True), "acá"))
    dates = [datetime.datetime(2026, 2, 1, 8, 30), datetime.time(10, 5)]
    for row in ([None, -3, 1e-7, 2.5, True, False, "a & <b>", rich, *dates, "#REF!"], [], [*[None] * 30, " x "]):
        book.active.append(row)
    book.active["D1"].number_format = '[Red]0.0 "days"'
    book.save(tmp_path / "a.xlsx")
    theirs = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    ours = file_sheets(tmp_path / "a.xlsx")[0].rows
    assert {(n, i): cell for n, cells in ours.items() for i, cell in enumerate(cells, 1) if cell is not None} == {
        (cell.row, cell.column): cell.value for row in theirs for cell in row if cell.value is not None
    }


def test_strict_open_xml(tmp_path):
    result = calculate(saved(tmp_path / "a.xlsx", strict(RING.read_bytes())))
    assert result["problems"] == [] and numbers(result) == numbers(calculate(RING))


def test_cells_without_addresses_and_tags_with_a_prefix(tmp_path):
    def change(part):
        if b"<sheetData" not in part:
            return part
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", re.sub(rb' r="\w+"', b"", part)).replace(b"xmlns=", b"xmlns:x=")

    path = write_xlsx(tmp_path / "a.xlsx", PVD11=[ROW])
    assert numbers(calculate(saved(path, rezipped(path.read_bytes(), change)))) == CLEAN


def test_a_binary_workbook_is_found_in_a_folder_and_keeps_its_errors_dates_and_percentages(tmp_path):
    rows = [[*HEADER, "k_factor"], VALUES, ["A", *VALUES[1:], "#N/A"], ["B", (46054, 14), *VALUES[2:]]]
    saved(tmp_path / "a.xlsb", xlsb("PVD11", rows))
    relay = [["name", "curve", "ct_ratio", "existing_tap", "existing_dial"], ["R", "IEC EI", "500/1", (0.91, 9), 0.2]]
    saved(tmp_path / "b.xlsb", xlsb("VISIONr", relay))
    _, (zones, relays) = recalc(tmp_path, tmp_path)
    assert numbers(zones)[:1] == CLEAN and places(zones) == [("PVD11", "K3"), ("PVD11", "B4")]
    assert relays["devices"][0]["inputs"]["existing_tap"] == 91


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_a_web_page_saved_as_xls(tmp_path, encoding):
    first = ["<td rowspan=2><b>Boy</b>acá&nbsp;</td>", *VALUES[1:4], '<td x:num="0.688">0.7</td>', *VALUES[5:]]
    text = page(["<th colspan=10>Zones</th>"], HEADER, first, ["3", *VALUES[2:]], head=f'<meta charset="{encoding}">')
    found = numbers(calculate(saved(tmp_path / "PVD11.xls", text.encode(encoding))))
    assert found == [CLEAN[0], ("Boyacá", "3", *CLEAN[0][2:])]


def test_text_saved_as_xls_and_a_workbook_saved_as_csv(tmp_path):
    text = "\r\n".join("\t".join(map(str, row)) for row in (HEADER, VALUES))
    assert numbers(calculate(saved(tmp_path / "PVD11.xls", text.encode("utf-16")))) == CLEAN
    assert numbers(calculate(write_xlsx(tmp_path / "a.csv", PVD11=[ROW]))) == CLEAN


@pytest.mark.parametrize(
    ("name", "content", "cure"),
    [
        ("a.numbers", b"PK", "Save it as .xlsx"),
        ("a.xls", b'<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', ".xlsx"),
        ("a.xls", b"MIME-Version: 1.0\r\n", ".xlsx"),
        ("a.xls", b"<html><frameset></frameset></html>", "in other files"),
        ("a.xls", page(HEADER, VALUES).encode()[:-17], "damaged"),
        ("a.xlsb", xlsb("PVD11", [HEADER])[:300], "damaged"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_with_the_cure(tmp_path, name, content, cure):
    saved(tmp_path / name, content)
    status, (study,) = recalc(tmp_path, tmp_path)
    assert status == 2 and study["source"].endswith(name) and cure in study["problems"][0]["message"]
