"""What people do to a workbook, done to its own formulas and VBA in LibreOffice. A result is right or says it is not.

The tests share one document, and each leaves the rows of the others alone.
"""

import shutil
from unittest import mock

import pytest
from pytest import approx
from support import CURUPAO, DATA, example_tables, run, write_xlsx, zone

from xlcoord.tables.sheets import TABLES

pytestmark = pytest.mark.xdist_group("libreoffice")
VBA_ERROR = "Error 2015"  # how LibreOffice shows the error value that Excel shows as #VALUE!
REQUIRED, FAULT, BANNER = "Required (V)", "Ground fault (A)", "C2"
FAULTS = {"A": 28508, "B": 31000, "C": 25000, "D": 34000}
EVERYTHING = 1023  # for clearContents


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("habits")
    zones = [CURUPAO | {"substation": name, "fault_1ph_a": fault} for name, fault in FAULTS.items()]
    feeder = {key: rows for key, rows in example_tables("la-yaguara").items() if key not in ("Study", "Equipment")}
    study = write_xlsx(folder / "study.xlsx", PVD11=zones, PVD21=zones, SEL587Z=zones, **feeder)
    # LibreOffice's Basic is slow to pass each sheet to Python, so most of the empty ones are left out.
    some = {key: TABLES[key] for key in ("PVD11", "PVD21", "SEL587Z", *feeder, "Circuits", "Distance")}
    with mock.patch("xlcoord.writing.writer.TABLES", some), mock.patch("xlcoord.excel.builder._ROOM", 0):
        assert run("new", folder / "live.xlsm", "--from", study, "--lang", "en").exit_code == 0
    return folder / "live.xlsm"


@pytest.fixture(scope="module")
def book(office, built, xlwings_udfs):
    with office.opened(built, xlwings_udfs) as document:
        document.doc.calculateAll()
        yield document


def required_v(model, fault_a):
    return approx(zone(model, fault_1ph_a=fault_a)["values"]["required_v"])


def assert_rows_are_right(book, model, count, tab=None):
    rows = [book.row(tab or model, number) for number in range(4, 16)]
    assert [row[REQUIRED] for row in rows] == [required_v(model, row[FAULT]) if row[FAULT] else "" for row in rows]
    assert sum(bool(row[FAULT]) for row in rows) == count


def test_with_macros_off_the_saved_results_show(office, built):
    doc = office.load(built, MacroExecutionMode=0)
    shown = doc.Sheets.getByName("PVD11").getCellRangeByName("A1:BZ4").getDataArray()
    start = doc.Sheets.getByName("Start").getCellRangeByName("C7:D20").getDataArray()
    doc.close(True)
    assert dict(zip(*shown[2:], strict=True))[REQUIRED] == required_v("PVD11", 28508) and None not in shown[0]
    assert ("FAIL", "D 1-2 [PVD11]") in start


def test_a_workbook_of_format_1_is_right_and_safe_after_rebind(office, xlwings_udfs, tmp_path):
    """It comes before the shared document is opened, since LibreOffice has one ThisWorkbook for all."""
    path = shutil.copy(DATA / "format-1" / "study.xlsm", tmp_path)
    assert run("rebind", path).exit_code == 0
    with office.opened(path, xlwings_udfs) as book:
        inputs = {TABLES["PVD11"].columns[key].heading("en"): value for key, value in CURUPAO.items()}
        book.enter("PVD11", 6, inputs | {FAULT: 60000})
        row = book.row("PVD11", 6)
        assert (row["Action"], row[REQUIRED]) == ("replace", required_v("PVD11", 60000))

        book.doc.Sheets.copyByName("PVD11", "What if", 3)
        book.type(book.cell("What if", FAULT, 6), 20000)
        assert book.row("What if", 6)[REQUIRED] == "#error" and "is a copy" in book.words("What if", "A2:BZ2")
        assert book.row("PVD11", 6) == row


def test_an_edit_is_one_call_and_a_bad_one_spares_the_other_rows(book):
    book.calls.clear()
    book.type(book.cell("PVD11", FAULT, 4), 60000)
    row = book.row("PVD11", 4)
    assert (row["Status"], row["Action"], row[REQUIRED]) == ("FAIL", "replace", required_v("PVD11", 60000))
    assert book.calls == ["XC_STUDY"] and "A 1-2 [PVD11]" in book.words("Start", "C6:F20")

    book.type(book.cell("PVD11", FAULT, 4), "😀" * 200)
    assert book.row("PVD11", 4)[REQUIRED] == VBA_ERROR and "is not a number" in book.row("PVD11", 4)["Findings"]
    assert book.row("PVD11", 5)[REQUIRED] == required_v("PVD11", 31000)
    assert "#'PVD11'!O4" in book.words("Start", "G6:G20")
    book.type(book.cell("PVD11", FAULT, 4), 28508)


def test_rows_typed_inserted_sorted_filtered_and_cut(book, office):
    sheet = book["PVD21"]
    typed = CURUPAO | {"substation": "E", "fault_1ph_a": 26000}
    book.enter("PVD21", 8, {TABLES["PVD21"].columns[key].heading("en"): value for key, value in typed.items()})
    sheet.Rows.insertByIndex(4, 1)
    assert_rows_are_right(book, "PVD21", 5)

    table = book.doc.DatabaseRanges.getByName("table_PVD21").ReferredCells
    field = book.uno.createUnoStruct("com.sun.star.table.TableSortField")
    field.Field, field.IsAscending = book.headings("PVD21").index(FAULT), False
    fields = book.uno.Any("[]com.sun.star.table.TableSortField", (field,))
    table.sort(office.properties(SortFields=fields, ContainsHeader=True))
    assert book.row("PVD21", 4)["Substation"] == "D"
    assert_rows_are_right(book, "PVD21", 5)

    # Only the columns that show are cut, so each row's hidden link stays behind.
    shown = sheet.getCellRangeByPosition(0, 3, book.headings("PVD21").index(REQUIRED), 3)
    sheet.moveRange(sheet.getCellByPosition(0, 11).CellAddress, shown.RangeAddress)
    assert_rows_are_right(book, "PVD21", 5)

    rule, condition = (
        table.createFilterDescriptor(True),
        book.uno.createUnoStruct("com.sun.star.sheet.TableFilterField"),
    )
    condition.Operator, condition.StringValue = book.uno.Enum("com.sun.star.sheet.FilterOperator", "EQUAL"), "C"
    rule.setFilterFields((condition,))
    rule.ContainsHeader = True
    table.filter(rule)
    assert not sheet.Rows.getByIndex(4).IsVisible
    book.run("xlcoord.XcRecalculate")
    assert_rows_are_right(book, "PVD21", 5)


def test_results_pasted_over_become_formulas_again(book):
    row = book["SEL587Z"].getCellRangeByPosition(0, 4, book.headings("SEL587Z").index("Findings"), 4)
    row.setDataArray(row.getDataArray())
    book.event("Changed", row)
    book.type(book.cell("SEL587Z", FAULT, 5), 40000)
    assert_rows_are_right(book, "SEL587Z", 4)
    book.type(book.cell("SEL587Z", REQUIRED, 6), 1)
    book.type(total := book.cell("SEL587Z", REQUIRED, 40), "=1+1")
    assert total.Value == 2
    assert_rows_are_right(book, "SEL587Z", 4)


def test_a_new_sheet_with_a_tables_name_is_not_ignored(book):
    """It comes before any copy is deleted: LibreOffice's Basic would take the new sheet for that one."""
    book["Circuits"].Name = "Old circuits"
    book.doc.Sheets.insertNewByName("Circuits", 99)
    book.event("Selected", book["Circuits"].getCellRangeByName("A1"))
    banner, status = book.words("Start", BANNER), book.row("PVD11", 4)["Status"]
    book.doc.Sheets.removeByName("Circuits")
    book["Old circuits"].Name = "Circuits"
    book.event("Selected", book["Circuits"].getCellRangeByName("A1"))
    assert "live results cannot read it" in banner and status == "ERROR"


def test_a_copied_sheet_says_that_it_is_not_calculated(book):
    book.doc.Sheets.copyByName("PVD11", "What if", 3)
    book.cell("What if", FAULT, 4).Value = 60000
    assert {book.row("What if", 4)[key] for key in ("Status", "Action", REQUIRED)} == {"#error"}
    assert "this sheet is a copy" in book.words("What if", BANNER)
    assert_rows_are_right(book, "PVD11", 4)
    book.doc.Sheets.removeByName("What if")
    book.doc.calculateAll()
    assert_rows_are_right(book, "PVD11", 4)


def test_a_renamed_sheet_keeps_its_results_and_its_links(book):
    book.event("Selected", book.cell("PVD11", FAULT, 4))
    book["PVD11"].Name = "North"
    book.event("Selected", book.cell("North", FAULT, 4))
    assert_rows_are_right(book, "PVD11", 4, "North")
    assert "#'North'!A7" in book.words("Start", "G6:G61") and "was renamed" in book.words("Start", "E6:E61")
    book["North"].Name = "PVD11"
    book.doc.calculateAll()


def test_an_input_column_among_the_results_is_not_ignored(book):
    book["SEL587Z"].Columns.insertByIndex(3, 1)
    book["SEL587Z"].getCellRangeByName("D3").String = "Minimum fault (kA)"
    assert "in column D" in book.words("Start", BANNER) and book.row("SEL587Z", 4)[REQUIRED] == ""
    book["SEL587Z"].Columns.removeByIndex(3, 1)
    assert_rows_are_right(book, "SEL587Z", 4)


def test_a_unit_in_a_number_format_is_refused_as_the_command_line_refuses_it(book):
    book.type(length := book.cell("PVD11", "Lead length (m)", 6), 0.3)
    book.event("Selected", length)
    length.NumberFormat = book.doc.NumberFormats.addNew('0.0 "km"', length.CharLocale)
    book.event("Selected", book.cell("PVD11", FAULT, 6))
    assert book.row("PVD11", 6)["Status"] == "ERROR" and "0.3 km" in book.row("PVD11", 6)["Findings"]
    book.type(length, "")

    tap = book.cell("VISIONr", "Existing tap (%)", 4)
    before = book.row("VISIONr", 4)["Findings"]
    tap.NumberFormat = book.doc.NumberFormats.getStandardFormat(128, tap.CharLocale)
    book.type(tap, tap.Value / 100)
    assert book.row("VISIONr", 4)["Findings"] == before


def test_an_input_that_refers_to_a_result_is_explained(book):
    result = book.cell("PVD11", REQUIRED, 7).AbsoluteName
    book.type(book["Functions"].getCellRangeByName("H1"), f"={result}*1.1")
    book.type(setting := book.cell("PVD11", "Existing 87L (V)", 7), "=ROUND($Functions.H1;0)")
    assert "ROUND(Functions!H1,0)" in setting.String and "cannot refer to a result" in book.row("PVD11", 7)["Findings"]
    assert book.row("PVD11", 5)[REQUIRED] == required_v("PVD11", 31000)
    book.type(setting, "=150+5")
    assert_rows_are_right(book, "PVD11", 4)


def test_protection_leaves_the_yellow_cells_open(book):
    cells = [book.cell("PVD11", FAULT, 4), book.cell("PVD11", "Substation", 20), book.cell("PVD11", FAULT, 500)]
    picks = (("Study", "B4"), ("Detail", "B1"), ("Coordination", "C3"), ("Coordination", "E9"))
    cells += [book[sheet].getCellRangeByName(address) for sheet, address in picks]
    assert not any(cell.CellProtection.IsLocked for cell in cells)
    assert book.cell("PVD11", REQUIRED, 4).CellProtection.IsLocked
    book["PVD11"].protect("")
    book.type(cells[0], 30000)
    book["PVD11"].unprotect("")
    assert book.row("PVD11", 4)[REQUIRED] == required_v("PVD11", 30000)


def test_manual_calculation_leaves_no_stale_result(book):
    book.doc.enableAutomaticCalculation(False)
    book.type(book.cell("PVD11", FAULT, 4), 29000)
    shown = book.row("PVD11", 4)[REQUIRED]
    book.doc.enableAutomaticCalculation(True)
    assert shown == required_v("PVD11", 29000)


def test_a_dead_python_is_waited_for_once_and_says_why(book):
    book.fault, own = "XC_STUDY", book["Functions"].getCellRangeByName("F1")
    book.calls.clear()
    for fault_a in (20000, 21000):
        book.type(book.cell("PVD11", FAULT, 4), fault_a)
    own.Formula = '=XC_TRIP_TIME("IEC VI";100;0.2;500)'
    assert book.calls == ["XC_STUDY"] and book.row("PVD11", 4)[REQUIRED] == "#error" and own.String == VBA_ERROR
    assert "NOT CALCULATED" in book.words("Start", BANNER) and "COM server" in book.words("PVD11", BANNER)
    assert book.words("Start", "C6:F20").strip() == book.words("Detail", "A3:D40").strip() == ""

    book.fault = "Shell"  # a Python that cannot start is not waited for at all
    book.calls.clear()
    book.run("xlcoord.XcRecalculate")
    assert "XC_STUDY" not in book.calls and "python" in book.words("Start", BANNER)

    book.fault = None
    book.calls.clear()
    book.run("xlcoord.XcRecalculate")
    assert book.calls[:2] == ["KillPy", "Shell"] and "macros.run('recalculate')" in book.calls[-1]
    assert book.row("PVD11", 4)[REQUIRED] == required_v("PVD11", 21000) and own.Value == approx(0.675)


def test_the_buttons_values_stand_in_only_for_the_inputs_they_came_from(book):
    """As on a Mac, where no event tells of a sort."""
    grid = book["_Calc"].getCellRangeByName("A1:BD200").getDataArray()
    book.fault = "XC_STUDY"
    book.doc.calculateAll()
    values = book["_Values"].getCellRangeByName("A1:BD200")
    values.setDataArray(tuple(tuple("" if cell is None else cell for cell in row) for row in grid))
    book["_Values"].getCellRangeByName("C1").String = book.words("_Calc", "C1")
    assert_rows_are_right(book, "PVD11", 4)
    book.cell("PVD11", FAULT, 5).Value = 31001
    assert book.row("PVD11", 5)[REQUIRED] == "#error"
    book.cell("PVD11", FAULT, 5).Value = 31000
    assert_rows_are_right(book, "PVD11", 4)
    values.clearContents(EVERYTHING)
    book.fault = None
    book.run("xlcoord.XcRecalculate")


def test_the_detail_page_follows_the_pick_and_a_double_click(book):
    book["Detail"].getCellRangeByName("B1").String = "Pao"
    assert "Pao" in book.words("Detail", "A3") and "Pao · Proposed" in book.words("Detail", "C19:D22")
    assert book.event("DoubleClicked", book.cell("PVD11", "Status", 5))
    assert "B 1-2" in book.words("Detail", "A3") and "31000" in book.words("Detail", "A23:D90")
    assert not book.event("DoubleClicked", book.cell("PVD11", FAULT, 5))
    book["Detail"].getCellRangeByName("F1").Formula = "=ROWS(xc_devices)&INDEX(xc_devices;1)"
    assert book.words("Detail", "F1") == book.words("Start", BANNER).split()[1].strip(".") + "A 1-2 [PVD11]"


def test_the_first_sheet_brings_out_a_hidden_one(book):
    assert not book["Distance"].IsVisible and "Distance" in book.words("Start", "A6:A60")
    book.run("xlcoord_events.XcShowSheet", "Distance")
    assert book["Distance"].IsVisible


def test_the_coordination_sheet_follows_trial_dials(book):
    at = book["Coordination"].getCellRangeByName
    at("C3").String = "Pao"
    curve_end = book["_Charts"].getCellRangeByName("E40")
    before = (at("B9").String, at("F9").Value, curve_end.Value)
    at("E9").Value = 0.2
    assert before[0] == "Pao" and at("I9").String == "FAIL"
    assert at("F9").Value < before[1] and 0 < curve_end.Value < before[2]


def test_deleting_unused_sheets_is_no_problem(book):
    """It comes last: LibreOffice then reads the first sheet in place of a deleted one, which upsets its later runs."""
    book.doc.Sheets.removeByName("Circuits")
    book.doc.Sheets.removeByName("Curve fit")
    book.type(book.cell("PVD11", FAULT, 4), 33000)
    assert book.row("PVD11", 4)[REQUIRED] == required_v("PVD11", 33000)
    assert "problems" not in book.words("PVD11", BANNER)
