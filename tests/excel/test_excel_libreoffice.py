"""The built workbook's own formulas and VBA, run by LibreOffice."""

import pytest
from libreoffice import opened
from support import CURUPAO, zone

from xlcoord.tables.sheets import TABLES

VBA_ERROR = "Error 2015"  # how LibreOffice shows the error value that Excel shows as #VALUE!


def cell(sheet, heading, row):
    headings = sheet.getCellRangeByPosition(0, 2, 90, 2).getDataArray()[0]
    return sheet.getCellByPosition(headings.index(heading), row - 1)


def test_editing_a_fault_level_changes_the_setting(live, xlwings_udfs):
    with opened(live("ring-69kv"), xlwings_udfs) as (document, calls, run):
        sheet = document.Sheets.getByName("PVD11")
        row = next(number for number in range(4, 20) if cell(sheet, "Substation", number).String == "Curupao")
        required = cell(sheet, "Required (V)", row)
        before = required.Value
        document.calculateAll()
        assert required.Value == pytest.approx(before) == pytest.approx(162.6, rel=2e-3)

        calls.clear()
        cell(sheet, "Ground fault (A)", row).Value = 40000
        assert required.Value > 1.3 * before and cell(sheet, "Status", row).String == "FAIL"
        assert calls == ["XC_STUDY"]

        cell(sheet, "Ground fault (A)", row).String = "lots"
        assert required.String == VBA_ERROR and "is not a number" in cell(sheet, "Findings", row).String
        assert cell(sheet, "Required (V)", row + 1).Value > 0

        for key, value in (CURUPAO | {"substation": "New"}).items():
            target = cell(sheet, TABLES["PVD11"].columns[key].heading("en"), 25)
            target.setString(value) if isinstance(value, str) else target.setValue(value)
        assert cell(sheet, "Required (V)", 25).Value == pytest.approx(zone()["values"]["required_v"])
        sheet.Rows.insertByIndex(4, 1)
        assert cell(sheet, "Required (V)", 26).Value == pytest.approx(zone()["values"]["required_v"])

        own = document.Sheets.getByName("Functions").getCellRangeByName("F1")
        own.Formula = '=XC_TRIP_TIME("IEC VI";100;0.2;500)'
        assert own.Value == pytest.approx(0.675)
        own.Formula = '=XC_TRIP_TIME("IEC VI";"abc";0.2;500)'
        assert own.String == VBA_ERROR

        run("xlcoord.XcPlot")
        assert any("macros.run('plot')" in each for each in calls)


def test_the_coordination_sheet_follows_taps_and_dials(live, xlwings_udfs):
    with opened(live("la-yaguara"), xlwings_udfs) as (document, _, _):
        at = document.Sheets.getByName("Coordination").getCellRangeByName
        at("C3").String = "Pao"
        assert (at("B9").String, at("I9").String) == ("Pao", "OK")
        curve_end = document.Sheets.getByName("_Charts").getCellRangeByName("E40")
        before = curve_end.Value
        at("E9").Value = 0.2
        assert at("I9").String == "FAIL" and 0 < curve_end.Value < before

        relays = document.Sheets.getByName("VISIONr")
        tap = cell(relays, "Existing tap (%)", 4)
        tap.Value, tap.NumberFormat = 0.8, document.NumberFormats.getStandardFormat(128, tap.CharLocale)
        document.calculateAll()
        assert "operates above 400 A" in cell(relays, "Findings", 4).String
