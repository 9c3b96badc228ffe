"""`new --from` and `rebind` keep the user's work, or name it."""

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment
from other_formats import with_only
from support import CURUPAO, DATA, grid, numbers, run, write_xlsx

from xlcoord import calculate

HEADER = ["Panel", "Ground fault (kA)", *(key for key in reversed(CURUPAO) if key != "fault_1ph_a"), "Spare (V)"]
# Columns C to K: existing_v, fault_3ph_a, lead, knee, CT resistance, count, ratio, bus, substation.
ROWS = [
    ["P-7", 28.508, *(CURUPAO[key] for key in HEADER[2:-1])],
    ["P-8", 20, 190, 20000, 0.3, 400, 0.7, 8, "2000/5", "3", "B"],
]
FORMULAS = {
    "=PVD11!F2*2": 1600,
    "=SUM(PVD11!$C$2:C3)": 345,
    "=MAX(PVD11!F:F)+Study!B1": 800.45,
    "=PVD11!B3+1": 21,
    '=INDEX(PVD11!A2:A9,MATCH("B",PVD11!K2:K9,0))&"!"': "P-8!",
    "=knee/A1": 0.25,
    "=A1-1600": 0,
}


@pytest.fixture
def old(tmp_path):
    """Columns in another order and unit than the template's, with formulas saved as Excel saves them."""
    with xlsxwriter.Workbook(tmp_path / "old.xlsx") as book:
        book.calc_on_load = False
        zones, criteria, mine = map(book.add_worksheet, ("PVD11", "Study", "My sums"))
        for number, row in enumerate([HEADER, *ROWS]):
            zones.write_row(number, 0, row)
        zones.write_formula("L2", "=F2-C2", None, 645)
        zones.write_formula("F3", "=F2/2", book.add_format({"bg_color": "#FF9900"}), 400)
        zones.write_formula("B3", "=10*2", None, 20)
        zones.write_comment("F2", "From the 2019 test", {"author": "Protection"})
        zones.write_comment("A1", "As painted")
        criteria.write_row(0, 0, ["margin_s", 0.45, "agreed in May"])
        criteria.write_formula("B1", "=0.3+0.15", None, 0.45)
        for number, (formula, value) in enumerate(FORMULAS.items()):
            mine.write_formula(number, 0, formula, book.add_format({"bold": True, "num_format": "0.00"}), value)
        mine.write_formula("C1", '=VLOOKUP("P-8",PVD11!A:F,6,0)', None, 400)
        mine.merge_range("C3:D3", "Both")
        mine.write_comment("C3", "Mine")
        mine.insert_textbox("F1", "Hello")
        mine.hide()
        book.define_name("knee", "=PVD11!$F$3")
    return tmp_path / "old.xlsx"


def by_heading(sheet, heading, row):
    return next(sheet.cell(row, cell.column) for cell in sheet[3] if cell.value == heading)


@pytest.mark.parametrize(("name", "lang"), [("new.xlsx", "es"), ("new.xlsx", "en")])
def test_comments_formulas_and_hidden_sheets_are_kept_and_the_rest_is_named(old, name, lang):
    before, new = old.read_bytes(), old.with_name(name)
    result = run("new", new, "--from", old, "--lang", lang)
    assert result.exit_code == 0 and old.read_bytes() == before
    assert numbers(calculate(new, lang="en")) == numbers(calculate(old))
    book = openpyxl.load_workbook(new)
    zones, mine = book["PVD11"], book["My sums"]
    knee, second = (by_heading(zones, "CT knee (V)" if lang == "en" else "Codo del TC (V)", row) for row in (4, 5))
    assert (knee.comment.text, knee.comment.author) == ("From the 2019 test", "Protection")
    assert second.value == f"={knee.coordinate}/2" and second.fill.fgColor.rgb == "FFFF9900"
    assert by_heading(zones, "Panel", 3).comment.text == "As painted"
    assert by_heading(zones, "Spare (V)", 4).value.startswith(f"={knee.coordinate}-")
    assert mine.sheet_state == "hidden" and mine["A1"].font.bold and mine["C3"].comment.text == "Mine"
    assert mine["C1"].value == 400 and [str(each) for each in mine.merged_cells] == ["C3:D3"]
    named = [line.split(":")[0].strip() for line in result.stdout.split("\n") if line.startswith("  ")]
    assert named[:2] == ["Study!C1", "My sums!C1"] and len(named) == 3
    listed = book["_Not copied" if lang == "en" else "_Sin copiar"]
    assert [row[2] for row in listed.values][3:5] == ["agreed in May", '=VLOOKUP("P-8",PVD11!A:F,6,0)']


def test_moved_formulas_give_what_they_gave(old, tmp_path, office):
    """LibreOffice works them out afresh, since the saved values are removed."""
    run("new", tmp_path / "new.xlsx", "--from", old, "--lang", "es")
    bare = with_only(tmp_path / "new.xlsx", ["PVD11", "Estudio", "My sums"], tmp_path / "bare.xlsx")
    worked = office.save_as(bare, tmp_path / "worked.xlsx")
    book = openpyxl.load_workbook(worked, data_only=True)
    assert [cell.value for cell in book["My sums"]["A"]] == list(FORMULAS.values())
    assert by_heading(book["PVD11"], "Spare (V)", 4).value == 645
    assert numbers(calculate(worked, lang="en")) == numbers(calculate(old))


def test_a_table_in_another_layout_is_also_kept_as_typed(tmp_path):
    rows = [["Relay", "F1"], ["Curve", "IEC VI"], ["Pickup (A)", 300], ["TMS", 0.1], [], ["Twice", "=B3*2"]]
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "old.xlsx", Mine=rows))
    book["Mine"]["B4"].comment = Comment("Raised in May", "")
    book.save(tmp_path / "old.xlsx")
    assert "_Mine" in run("new", tmp_path / "new.xlsx", "--from", tmp_path / "old.xlsx").stdout
    new = openpyxl.load_workbook(tmp_path / "new.xlsx")
    assert new["_Mine"]["B6"].value == "=B3*2"
    assert by_heading(new["Relays"], "Existing dial", 4).comment.text == "Raised in May"


@pytest.mark.parametrize("name", ["study.xlsm", "study-es.xlsx", "study.results.xlsx"])
def test_an_untouched_workbook_of_the_first_format_loses_nothing(tmp_path, name):
    result = run("new", tmp_path / "new.xlsx", "--from", DATA / "format-1" / name)
    assert result.exit_code == 0 and result.stdout.strip().count("\n") == 0


def test_a_comment_on_any_cell_of_a_table_is_kept_and_words_on_the_start_sheet_are_named(tmp_path):
    book = openpyxl.load_workbook(DATA / "format-1" / "study-en.xlsx")
    empty = next(row[1].coordinate for row in book["Study"][4:30] if row[0].value and row[1].value is None)
    places = [("Relays", "A1"), ("Relays", "B1"), ("Relays", "B40"), ("Study", empty)]
    for sheet, cell in places:
        book[sheet][cell].comment = Comment(f"On {cell}", "")
    book.worksheets[0]["K9"] = "Ask the depot"
    book.save(tmp_path / "old.xlsx")
    printed = run("new", tmp_path / "new.xlsx", "--from", tmp_path / "old.xlsx").stdout
    assert "Ask the depot" in printed and "a comment" not in printed
    new = openpyxl.load_workbook(tmp_path / "new.xlsx")
    noted = {
        cell.comment.text: cell for name in ("Relays", "Study") for row in new[name] for cell in row if cell.comment
    }
    assert all(any(f"On {cell}" in text for text in noted) for _, cell in places)
    assert noted[f"On {empty}"].offset(0, -1).value == book["Study"][empty].offset(0, -1).value


def test_a_live_workbook_through_rebind_and_new(tmp_path):
    live = tmp_path / "live.xlsm"
    run("new", live, "--from", write_xlsx(tmp_path / "a.xlsx", PVD11=grid([CURUPAO | {"Spare": 1}])))
    book = openpyxl.load_workbook(live, keep_vba=True)
    by_heading(book["PVD11"], "Spare", 4).value = "=table_PVD11[[#This Row],[Required (V)]]+XC_ROUND(1)"
    by_heading(book["PVD11"], "Status", 4).comment = Comment("Known", "")
    summary = book.create_sheet("Summary")
    summary["A1"], summary.sheet_state = "=SUM(table_PVD11[Number of CTs])", "veryHidden"
    book.save(live)
    before = live.read_bytes()
    assert run("rebind", live).exit_code == 0 and (tmp_path / "live.xlsm.1.bak").read_bytes() == before
    assert run("new", tmp_path / "new.xlsm", "--from", live).stdout.strip().count("\n") == 0
    rebound, new = (openpyxl.load_workbook(each) for each in (live, tmp_path / "new.xlsm"))
    for each in (rebound, new):
        assert by_heading(each["PVD11"], "Status", 4).comment.text == "Known"
        assert each["Summary"].sheet_state == "veryHidden" and each["Summary"]["A1"].value.startswith("=SUM(")
    required, count = (by_heading(new["PVD11"], each, 4).column_letter for each in ("Required (V)", "Number of CTs"))
    assert by_heading(new["PVD11"], "Spare", 4).value == f"='PVD11'!${required}4+XC_ROUND(1)"
    assert new["Summary"]["A1"].value.startswith(f"=SUM('PVD11'!${count}$4:${count}$")
    run("new", tmp_path / "plain.xlsx", "--from", live)
    assert openpyxl.load_workbook(tmp_path / "plain.xlsx")["PVD11"]["A4"].comment.text == "Known"
