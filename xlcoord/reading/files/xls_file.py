"""Cells of Excel 97-2003 files, by the one reader that tells an error value from a blank."""

import io
from typing import Any

import xlrd

from xlcoord.reading.grid import Merge, Sheet, is_blank, number_marker
from xlcoord.tables.cells import CellError


def read_xls(content: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    markers = [number_marker(book.format_map[style.format_key].format_str) for style in book.xf_list]

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return CellError(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER and (marker := markers[cell.xf_index]):
            return marker(cell.value)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else None if is_blank(cell.value) else cell.value

    sheets = []
    for sheet in book.sheets():
        rows = ((number, list(map(value, cells))) for number, cells in enumerate(sheet.get_rows(), 1))
        merges = [Merge(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells]
        filled = {number: cells for number, cells in rows if cells.count(None) < len(cells)}
        sheets.append(Sheet(sheet.name, filled, merges, bool(sheet.visibility)))
    return sheets
