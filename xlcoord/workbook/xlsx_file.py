"""Cells of .xlsx and .xlsm files, telling error values and unsaved formulas from blanks."""

import io
import warnings
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from xlcoord.core.text import Text
from xlcoord.workbook.grid import CellError, Merge, Percent, Sheet, Uncalculated, UnreadableFile, is_blank
from xlcoord.workbook.tables import FORMAT, FORMAT_PROPERTY, is_generated

DAMAGED = Text(
    "The file is damaged, protected by a password, or not a workbook. Open it in Excel and save an unprotected copy.",
    "El archivo está dañado, tiene contraseña o no es un libro. Ábralo en Excel y guarde una copia sin protección.",
)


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
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of features it would drop on saving
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            require_known_format(book)
            percent_styles = _percent_styles(book)
            ours = any(item.name == FORMAT_PROPERTY for item in book.custom_doc_props)
            sheets = [sheet for sheet in book.worksheets if not (ours and is_generated(sheet.title))]
            return [_read_sheet(book, sheet, percent_styles) for sheet in sheets]
    except UnreadableFile:
        raise
    except Exception as error:  # a damaged archive can fail in any layer
        raise UnreadableFile(DAMAGED) from error


def require_known_format(book: Any) -> None:
    stamp = next((item.value for item in book.custom_doc_props if item.name == FORMAT_PROPERTY), FORMAT)
    if int(stamp) > FORMAT:
        raise UnreadableFile(
            Text(
                "This workbook has format {stamp}, from a newer xlcoord. Upgrade xlcoord to read it.",
                "Este libro tiene el formato {stamp}, de un xlcoord más reciente. Actualice xlcoord para leerlo.",
                stamp=stamp,
            )
        )


def _percent_styles(book: Any) -> set[int]:
    def is_percent(format_id: int) -> bool:
        custom = book._number_formats[format_id - 164] if format_id >= 164 else ""
        return format_id in (9, 10) or "%" in "".join(custom.split('"')[::2]).replace("\\%", "")

    return {index for index, style in enumerate(book._cell_styles) if is_percent(style.numFmtId)}


def _read_sheet(book: Any, sheet: Any, percent_styles: set[int]) -> Sheet:
    rows: dict[int, list[Any]] = {}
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
                for cell in filled:
                    values[cell["column"] - 1] = _marked(cell, percent_styles)
    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
    merges = [Merge(area.min_row, area.max_row, area.min_col - 1, area.max_col - 1) for area in ranges]
    return Sheet(sheet.title, rows, merges)


def _marked(cell: dict[str, Any], percent_styles: set[int]) -> Any:
    value = cell["value"]
    if cell["data_type"] == "e":
        return CellError(value)
    if type(value) is str and "_x" in value:
        return unescape(value)
    if cell["style_id"] in percent_styles and type(value) in (int, float):
        return Percent(value)
    return value
