"""The open workbook, as macros read and change it through xlwings."""

import re
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from xlcoord.core.text import Language, Text
from xlcoord.engine import review_study
from xlcoord.excel.cells import ERROR_NUMBERS, Grid, as_grid, as_shown
from xlcoord.excel.live.arguments import Request, View, table_of
from xlcoord.excel.live.grid import results_grid
from xlcoord.excel.live.layout import ALIVE, BANNER_COLUMN, FINGERPRINT_COLUMN
from xlcoord.excel.live.results import Results, results_of
from xlcoord.excel.sheets import charts, detail
from xlcoord.excel.sheets.parts import CALC_SHEET, CONFIG_SHEET, FORMAT_KEY, LANGUAGE_KEY, VALUES_SHEET
from xlcoord.reading.grid import Sheet
from xlcoord.reading.headers import RESULT, find_header
from xlcoord.reading.reader import read_sheets
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.cells import CellError
from xlcoord.tables.sheets import COORDINATION_SHEET, DETAIL_SHEET, FIT_SHEET, STUDY, language_of

_BLOCK_ROWS = 2000
_TIE = re.compile(r""""([^"]+)",(?:'((?:[^']|'')+)'|([^,'"#!]+))!\$""")  # a table's name, and its sheet's


class Host:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.names = [sheet.name for sheet in book.sheets]
        config = {row[0]: row[-1] for row in values_of(book.sheets[CONFIG_SHEET].used_range)}
        self.lang: Language = config.get(LANGUAGE_KEY) or language_of(self.names)
        self.format = int(config.get(FORMAT_KEY) or 1)
        ties = _TIE.findall(str(book.sheets[CALC_SHEET].range("A1").formula))
        self._tabs = {name: quoted.replace("''", "'") or bare for name, quoted, bare in ties}

    def sheet(self, name: Text | str) -> Any:
        """Whatever it is called by now."""
        name = name.render(self.lang) if isinstance(name, Text) else name
        return self.book.sheets[name if name in self.names else self._tabs.get(name, name)]

    def tell(self, message: Text, mode: str = "info") -> None:
        self.book.app.alert(message.render(self.lang), "xlcoord", mode=mode)

    def ask(self, question: Text) -> bool:
        return bool(self.book.app.alert(question.render(self.lang), "xlcoord", buttons="yes_no") == "yes")

    def folder(self) -> Path | None:
        """None for a workbook on OneDrive or SharePoint that has no copy on this PC."""
        with suppress(Exception):  # xlwings raises whatever its search for that copy meets
            if (saved := Path(self.book.fullname)).is_absolute() and saved.parent.is_dir():
                return saved.parent
        return None

    def live_banner(self) -> str | None:
        """What `XC_STUDY` says of the study. None where it cannot run, or its cells show a button's values instead."""
        first, words = values_of(self.sheet(CALC_SHEET).range((1, 1), (1, BANNER_COLUMN + 1)))[0]
        return str(words) if first == ALIVE and self.format > 1 else None

    def review(self, sweep: bool = True) -> Review:
        """Of the cells as they stand. `request` then describes them."""
        self.request = Request([], self.lang, self.format, self.view())
        tied = {tab: name for name, tab in self._tabs.items()}
        for tab in self.names:
            if table_of(name := tied.get(tab, tab)):
                self.request.sheets.append(self._read(name, self.book.sheets[tab]))
                self.request.follow_tab(self.request.sheets[-1], tab)
        return review_study(read_sheets(self.request.sheets, Study(self.book.name)), sweep=sweep)

    def _read(self, name: str, source: Any) -> Sheet:
        last = source.used_range.last_cell
        grid: Grid = []
        for first in range(1, last.row + 1, _BLOCK_ROWS):
            grid += values_of(source.range((first, 1), (min(last.row, first + _BLOCK_ROWS - 1), last.column)))
        sheet = Sheet(name, {number: row for number, row in enumerate(grid, 1) if row.count(None) < len(row)})
        table = table_of(name)
        header = table and table is not STUDY and find_header(sheet, table)
        for index in (
            [at for at, each in header.meanings.items() if each.key != RESULT] if header else range(last.column)
        ):
            numbers = [number for number, cells in sheet.rows.items() if type(cells[index]) is float]
            _mark_formats(source, sheet, index, numbers)
        return sheet

    def view(self) -> View:
        def cells(page: Text, address: str) -> Grid:
            return values_of(self.sheet(page).range(address)) if page.render(self.lang) in self.names else [[None]]

        return View(
            cells(COORDINATION_SHEET, charts.PICK_CELL)[0][0],
            cells(COORDINATION_SHEET, charts.SETTINGS_CELL)[0][0],
            cells(COORDINATION_SHEET, charts.TRIAL_CELLS),
            cells(FIT_SHEET, charts.PICK_CELL)[0][0],
            cells(DETAIL_SHEET, detail.PICK_CELL)[0][0],
        )

    def write_values(self, review: Review) -> Results:
        """For where functions cannot run. It must be a macro's last change, since an edit makes them stale."""
        results = results_of(review, self.lang, self.format)
        grid = results_grid(results, self.request)
        if self.format > 1:
            first_row = self.sheet(CALC_SHEET).range((1, 1), (1, FINGERPRINT_COLUMN + 1))
            if isinstance(values_of(first_row)[0][0], CellError):
                self.book.app.calculate()
                grid[0][FINGERPRINT_COLUMN] = values_of(first_row)[0][FINGERPRINT_COLUMN]
        sheet = self.sheet(VALUES_SHEET)
        sheet.clear_contents()
        self.write(sheet, 1, grid)
        return results

    def write(self, sheet: Any, first_row: int, rows: Sequence[Sequence[Any]]) -> None:
        """Never over a filter's hidden cells, where Excel would put an array's rows in the wrong places."""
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


def _mark_formats(source: Any, sheet: Sheet, column: int, numbers: list[int]) -> None:
    """Each call to Excel is slow, so a run of cells is halved only while it has more than one format."""
    if not numbers:
        return
    pattern = source.range((numbers[0], column + 1), (numbers[-1], column + 1)).number_format
    if isinstance(pattern, str):
        for number in numbers:
            sheet.rows[number][column] = as_shown(sheet.rows[number][column], pattern)
    elif len(numbers) > 1:
        for half in (numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :]):
            _mark_formats(source, sheet, column, half)


def values_of(cells: Any) -> Grid:
    grid = as_grid(cells.options(ndim=2, err_to_str=True).value)
    return [[CellError(cell) if type(cell) is str and cell in ERROR_NUMBERS else cell for cell in row] for row in grid]


def as_typed(value: Any) -> Any:
    """What to type for a value. An apostrophe keeps text from becoming a formula, a number or a date."""
    if isinstance(value, CellError):
        return f"={value}"
    return f"'{value}" if isinstance(value, str) else value
