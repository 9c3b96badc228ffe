"""Cells of .xlsx and .xlsm files, telling error values and unsaved formulas from blanks."""

import io
import re
import shutil
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from xlcoord.core.text import Text
from xlcoord.reading.files.limits import require_row_count, require_unpacked_size, split_part
from xlcoord.reading.grid import Merge, Sheet, UnreadableFile, is_blank, number_marker
from xlcoord.tables.cells import CellError, Uncalculated
from xlcoord.tables.sheets import FORMAT, FORMAT_PROPERTY, is_generated

_MANY_EMPTY_ROWS = 2000
_EMPTY_ROW = re.compile(rb"<row [^<>]*/>")
Markers = dict[int, Callable[[float], float]]  # by style


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """openpyxl gives either formulas or values, and no merges in read-only mode. This gets all three in one pass."""

    placeholder_zeros = False

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        if formula is not None:
            saved = element.findtext(VALUE_TAG)
            empty_text = element.get("t") == "str" and saved is not None
            if (cell["value"] is None and not empty_text) or (self.placeholder_zeros and saved == "0"):
                cell["value"] = Uncalculated(f"={formula.text or ''}")
        return cell


def read_xlsx(content: bytes) -> list[Sheet]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of features it would drop on saving
        book = openpyxl.load_workbook(_screened(content), read_only=True, data_only=True, keep_links=False)
        require_known_format(book)
        markers = _markers(book)
        ours = any(item.name == FORMAT_PROPERTY for item in book.custom_doc_props)
        sheets = [sheet for sheet in book.worksheets if not (ours and is_generated(sheet.title))]
        return [_read_sheet(book, sheet, markers) for sheet in sheets]


def _is_filled(row: bytes) -> bool:
    return b"</v>" in row or b"</is>" in row or b"</f>" in row


def _screened(content: bytes) -> io.BytesIO:
    """The workbook, if it is within the limits, without rows that hold only formatting. Neither needs a parse."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_unpacked_size(archive)
        padded = [
            name
            for name in archive.namelist()
            if "worksheets/" in name and _count_empty_rows(archive, name) > _MANY_EMPTY_ROWS
        ]
        if not padded:
            return io.BytesIO(content)
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as slim:
            for name in archive.namelist():
                with slim.open(name, "w", force_zip64=True) as part:
                    if name in padded:
                        part.writelines(_filled_rows(archive, name))
                    else:
                        shutil.copyfileobj(archive.open(name), part)
    return buffer


def _count_empty_rows(archive: zipfile.ZipFile, name: str) -> int:
    filled = total = 0
    for rows in split_part(archive, name, b"</row>"):
        filled += sum(map(_is_filled, rows))
        total += b"".join(rows).count(b"<row r=")  # rows with no number cannot be dropped
        require_row_count(filled)
    return total - filled


def _filled_rows(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    for rows in split_part(archive, name, b"</row>"):
        for row in rows:
            if b"</sheetData>" in row:
                yield _EMPTY_ROW.sub(b"", row)
            elif _is_filled(row) or b"<sheetData" in row:
                yield _EMPTY_ROW.sub(b"", row) + b"</row>"


def require_known_format(book: Any) -> None:
    stamp = next((item.value for item in book.custom_doc_props if item.name == FORMAT_PROPERTY), FORMAT)
    if int(stamp) > FORMAT:
        raise UnreadableFile(Text("reading.workbook_format_newer_xlcoord", stamp=stamp))


def _markers(book: Any) -> Markers:
    def pattern(format_id: int) -> str:
        return str(book._number_formats[format_id - 164]) if format_id >= 164 else "0%" * (format_id in (9, 10))

    patterns = enumerate(pattern(style.numFmtId) for style in book._cell_styles)
    return {index: marker for index, each in patterns if (marker := number_marker(each))}


def _read_sheet(book: Any, sheet: Any, markers: Markers) -> Sheet:
    rows: dict[int, list[Any]] = {}
    spread = 0
    with sheet._get_source() as source:
        parser = _Parser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        # Libraries that cannot calculate save 0 for every formula and ask Excel to work them out on opening.
        parser.placeholder_zeros = bool(book.calculation and book.calculation.fullCalcOnLoad)
        for number, cells in parser.parse():
            filled = [cell for cell in cells if not is_blank(cell["value"])]
            if filled:
                values = rows[number] = [None] * max(cell["column"] for cell in filled)
                spread += len(values)
                require_row_count(len(rows), spread)
                for cell in filled:
                    values[cell["column"] - 1] = _marked(cell, markers)
    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
    merges = [Merge(area.min_row, area.max_row, area.min_col - 1, area.max_col - 1) for area in ranges]
    return Sheet(sheet.title, rows, merges)


def _marked(cell: dict[str, Any], markers: Markers) -> Any:
    value = cell["value"]
    if cell["data_type"] == "e":
        return CellError(value)
    if type(value) is str and "_x" in value:
        return unescape(value)
    if cell["style_id"] in markers and type(value) in (int, float):
        return markers[cell["style_id"]](value)
    return value
