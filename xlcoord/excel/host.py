"""The open workbook, as macros read and change it through xlwings."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlcoord.core.text import Language, Text
from xlcoord.engine import review_study
from xlcoord.excel import chart_sheets
from xlcoord.excel.cells import as_grid, as_sheet
from xlcoord.excel.results_grid import View
from xlcoord.reading.grid import Sheet, number_marker
from xlcoord.reading.headers import find_header
from xlcoord.reading.reader import read_sheets
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.cells import CellError, Percent
from xlcoord.tables.sheets import COORDINATION_SHEET, FIT_SHEET, STUDY_SHEET, is_named, language_of, table_named

_BLOCK_ROWS = 2000


class Host:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.names = [sheet.name for sheet in book.sheets]
        self.lang: Language = language_of(self.names)

    def sheet(self, name: Text | str) -> Any:
        return self.book.sheets[name.render(self.lang) if isinstance(name, Text) else name]

    def tell(self, message: Text, mode: str = "info") -> None:
        self.book.app.alert(message.render(self.lang), "xlcoord", mode=mode)

    def ask(self, question: Text) -> bool:
        return bool(self.book.app.alert(question.render(self.lang), "xlcoord", buttons="yes_no") == "yes")

    def review(self) -> Review:
        sheets = [self._read(name) for name in self.names if table_named(name) or is_named(name, STUDY_SHEET)]
        return review_study(read_sheets(sheets, Study(self.book.name)))

    def _read(self, name: str) -> Sheet:
        source = self.sheet(name)
        last = source.used_range.last_cell
        grid: list[list[Any]] = []
        for first in range(1, last.row + 1, _BLOCK_ROWS):
            grid += values_of(source.range((first, 1), (min(last.row, first + _BLOCK_ROWS - 1), last.column)))
        sheet = as_sheet(name, grid)
        table = table_named(name)
        header = table and find_header(sheet, table)
        # A cell that shows 91 % holds 0.91.
        for index, meaning in header.meanings.items() if table and header else ():
            if table and meaning.key in table.columns and table.columns[meaning.key].unit == "%":
                for number, cells in sheet.rows.items():
                    if (
                        isinstance(cells[index], float)
                        and number_marker(source.range((number, index + 1)).number_format) is Percent
                    ):
                        cells[index] = Percent(cells[index])
        return sheet

    def view(self) -> View:
        coordination = self.sheet(COORDINATION_SHEET)
        path, settings, trials = (
            values_of(coordination.range(cells))
            for cells in (chart_sheets.PICK_CELL, chart_sheets.SETTINGS_CELL, chart_sheets.TRIAL_CELLS)
        )
        return View(
            path[0][0], settings[0][0], trials, values_of(self.sheet(FIT_SHEET).range(chart_sheets.PICK_CELL))[0][0]
        )

    def write(self, sheet: Any, first_row: int, rows: Sequence[Sequence[Any]]) -> None:
        sheet.range((first_row, 1)).value = [[as_typed(cell) for cell in row] for row in rows]

    def show_picture(self, name: Text, png: bytes) -> None:
        """Beside the sheet's chart, replacing the last one."""
        sheet = self.sheet(name)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "plot.png")
            path.write_bytes(png)
            sheet.pictures.add(
                str(path),
                name="xlcoord plot",
                update=True,
                anchor=sheet.range("K3" if name is COORDINATION_SHEET else "E3"),
            )


def values_of(cells: Any) -> list[list[Any]]:
    return as_grid(cells.options(ndim=2, err_to_str=True).value)


def as_typed(value: Any) -> Any:
    """What to type for a value. An apostrophe keeps text from becoming a formula, a number or a date."""
    if isinstance(value, CellError):
        return f"={value}"
    return f"'{value}" if isinstance(value, str) else value
