"""The buttons, through xlwings' object model."""

import pytest
from every_table import every_table
from excel_stand_in import Book
from support import codes, run, write_xlsx

from xlcoord import calculate
from xlcoord.excel.live.reach import NETWORK

pytestmark = pytest.mark.usefixtures("xlwings_udfs")


def at(book, sheet, heading, row):
    cells = book.values[sheet]
    return cells.cell(row, [cell.value for cell in cells[3]].index(heading) + 1)


def inputs(book):
    return [
        (cell.value, cell.number_format)
        for name in ("PVD11", "PVD21", "CAG14")
        for row in book.values[name]
        for cell in row
    ]


def test_recalculate_writes_values_and_mends_formulas(live):
    book = Book(live("ring-69kv", "es"))
    at(book, "PVD11", "Falla a tierra (A)", 4).value = "=mucho"
    formula = book.formulas["PVD11"][at(book, "PVD11", "Estado", 5).coordinate]
    was, formula.value = formula.value, None
    assert "Sin calcular: 1" in book.press("recalculate")
    row = next(row for row in book.values["_Values"].values if row[0] == "PVD11:4")
    assert "«=mucho» no es un número" in row[1] and "=#VALUE!" in row
    assert formula.value == was and book.values["_Values"]["C1"].value == "#fingerprint"


@pytest.mark.parametrize(("name", "code"), [("ring-69kv", "unstable"), ("la-yaguara", "margin")])
def test_apply_proposed_clears_the_findings_and_keeps_history(live, tmp_path, name, code):
    book = Book(live(name))
    book.press("apply_proposed")
    book.values.save(tmp_path / "after.xlsx")
    before, after = calculate(live(name)), calculate(tmp_path / "after.xlsx")
    assert after["problems"] == [] and any(code in codes(device) for device in before["devices"])
    for old, new in zip(before["devices"], after["devices"], strict=True):
        assert (old["inputs"] != new["inputs"]) == old["setting_sheet"] and not new["setting_sheet"], old["name"]
        assert not (old["setting_sheet"] and code in codes(new, "fail"))
    _, *history = book.values["Setting history"].values
    original = Book(live(name)).values
    assert history and all(
        original[sheet][cell].value == old != new
        for _, sheet, cell, _, _, setting, old, new in history
        if setting != "Curve"
    )


def test_recalculate_mends_cell_by_cell_since_a_filter_would_misplace_an_array(live):
    book, written = Book(live("ring-69kv"), is_live=True), []
    cells = [book.formulas["PVD11"][at(book, "PVD11", "Required (V)", row).coordinate] for row in (4, 5, 9)]
    formula = cells[0].value
    for cell in cells:
        cell.value = 1
    book.before_write = lambda cells: written.append((cells.sheet.name, len(cells)))
    assert book.press("recalculate") == book.values["_Calc"]["B1"].value
    assert written == [("PVD11", 1)] * 3 and [cell.value for cell in cells] == [formula] * 3

    cells[0].value, book.before_write = 1, lambda cells: 1 / 0
    assert "Unprotect these sheets and press Recalculate again: PVD11" in book.press("recalculate")


def test_apply_sets_swept_relays_and_leaves_one_with_no_safe_setting(tmp_path):
    tables = every_table()
    tables["VISIONr"][0]["load_a"] = 4000  # more than the least fault on its line
    tables["VISIONr"][1]["existing_tap"], tables["Distance"][0]["existing_zone1_ohm"] = 8, 2.0
    tables = {key: rows for key, rows in tables.items() if key in ("CDG", "VISIONr", "Distance", *NETWORK)}
    del tables["ImportReport"]
    run("new", tmp_path / "a.xlsm", "--from", write_xlsx(tmp_path / "a.xlsx", **tables))
    book = Book(tmp_path / "a.xlsm", is_live=True)
    assert "having no sound proposal" in book.press("apply_proposed")
    book.values.save(tmp_path / "after.xlsx")
    before, after = (calculate(tmp_path / name)["devices"] for name in ("a.xlsm", "after.xlsx"))
    assert [bool(codes(each, "fail")) for each in before] == [False, True, True, True]
    assert [bool(codes(each, "fail")) for each in after] == [False, True, False, False]
    assert [old["inputs"] != new["inputs"] for old, new in zip(before, after, strict=True)] == [
        False,
        False,
        True,
        True,
    ]


def test_print_from_onedrive_with_no_copy_here_goes_to_the_users_folder(live, tmp_path, monkeypatch):
    class InTheCloud(Book):
        fullname = property(lambda self: 1 / 0, lambda self, name: None)  # xlwings raises, finding no synced copy

    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    assert str(tmp_path / "results") in InTheCloud(live("real-plaza-faults")).press("print_reports")
    assert list(tmp_path.glob("results/real-plaza-faults/*.pdf"))


def test_apply_proposed_asks_first(live):
    book = Book(live("ring-69kv"), answer="no")
    before = inputs(book)
    assert "?" in book.press("apply_proposed") and inputs(book) == before


def test_a_failure_midway_leaves_the_inputs_as_they_were(live):
    book = Book(live("ring-69kv"))
    before = inputs(book)

    def protected(cells):
        if cells.sheet.name == "CAG14":
            raise RuntimeError("The sheet is protected")

    book.before_write = protected
    assert "your inputs are as they were" in book.press("apply_proposed")
    assert inputs(book) == before and "Setting history" not in book.values.sheetnames


def test_a_heading_in_another_unit_is_not_written_blindly(live):
    book = Book(live("ring-69kv"))
    at(book, "PVD11", "Existing 87L (V)", 3).value = "Existing 87L (kV)"
    for row in range(4, 17):
        at(book, "PVD11", "Existing 87L (kV)", row).value = 0.1
    before = inputs(book)
    assert "Nothing was changed" in book.press("apply_proposed") and inputs(book) == before


@pytest.mark.parametrize(
    ("macro", "sheet", "has", "lacks"),
    [("plot", "Coordination", "la-yaguara", "ring-69kv"), ("fit_curve", "Curve fit", "ring-69kv", "real-plaza-faults")],
)
def test_pictures(live, macro, sheet, has, lacks):
    book = Book(live(has))
    assert "The picture is" in book.press(macro)
    assert book.sheets(sheet).pictures["xlcoord plot"].png.startswith(b"\x89PNG")
    assert f"on “{sheet}”" in Book(live(lacks)).press(macro)


@pytest.mark.parametrize(("typed", "pattern"), [(0.8, "0%"), (80, '0"%"'), (80, r"0\%")])
def test_buttons_read_a_percentage_as_the_command_line_does(live, typed, pattern):
    book = Book(live("la-yaguara"))
    tap = at(book, "VISIONr", "Existing tap (%)", 4)
    tap.value, tap.number_format = typed, pattern
    book.press("recalculate")
    assert "operates above 400 A" in str(next(row for row in book.values["_Values"].values if row[0] == "VISIONr:4"))


def test_a_proposal_that_may_lack_a_row_is_not_applied(live):
    book = Book(live("la-yaguara"), answer="no")
    assert "?" in book.press("apply_proposed")
    at(book, "Fuses", "Upstream device", 4).value = "nowhere at all"
    assert "nothing to apply" in book.press("apply_proposed")
