"""Build an .xlsm bound to this installation of Python."""

import io
import sys
import zipfile
from collections.abc import Sequence

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language, Text
from xlcoord.engine import review_study
from xlcoord.excel import chart_sheets
from xlcoord.excel.cells import NOT_AVAILABLE
from xlcoord.excel.live_sheets import BUTTONS, RESULTS, SPARE_ROWS, add_buttons, make_live, write_banner
from xlcoord.excel.results_grid import WIDTH, View, results_grid
from xlcoord.excel.vba import with_modules
from xlcoord.reading.files.xlsx_file import read_xlsx
from xlcoord.reading.reader import read_sheets
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.sheets import COORDINATION_SHEET, FIT_SHEET, FUNCTIONS_SHEET, START_SHEET, STUDY_SHEET
from xlcoord.writing.start_sheet import FILL_IN, write_start
from xlcoord.writing.styles import Book
from xlcoord.writing.writer import template_bytes, write_other_sheets, write_tables

CALC_SHEET, VALUES_SHEET, CONFIG_SHEET = "_Calc", "_Values", "xlwings.conf"
_ROOM = 1000  # rows of results that may be added, beyond doubling
_CURRENT_CALCULATION = 191029  # an older number makes Excel recalculate on opening, with macros on or off
_STEPS = (
    Text("excel.enable_editing_macros_when"),
    FILL_IN,
    Text("excel.windows_results_follow_type"),
    Text("excel.another_pc_after_upgrade"),
)


def binding() -> dict[str, str]:
    """The xlwings settings that point a workbook at this Python."""
    return {
        "INTERPRETER_MAC" if sys.platform == "darwin" else "INTERPRETER_WIN": sys.executable,
        # xlcoord is installed, so the workbook's folder is not needed, and a OneDrive address cannot trip it.
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
    }


def xlsm_bytes(study: Study, lang: Language) -> bytes:
    # Results name cells, so they are worked from the layout that the new workbook will have.
    review = review_study(read_sheets(read_xlsx(template_bytes(study, lang)), Study()))
    grid = results_grid(review, View(), lang, sys.maxsize)
    capacity = 2 * len(grid) + _ROOM
    book = Book()
    start = book.add(START_SHEET.render(lang))
    write_start(start, _STEPS, lang, extra=(COORDINATION_SHEET, FIT_SHEET, FUNCTIONS_SHEET))
    start.sheet.set_row(2, 28)
    add_buttons(start, 2, 0, list(BUTTONS), lang)
    write_banner(start, 1, 1, grid, lang)
    sheets = write_tables(book, Review.unworked(study), lang, with_results=False, spare_rows=SPARE_ROWS)
    index_of = {row[0]: index for index, row in enumerate(grid)}
    for written in sheets.values():
        make_live(written, grid, index_of, lang)
    scatter = {"type": "scatter", "subtype": "straight_with_markers"}
    chart_sheets.write_coordination(book.add(COORDINATION_SHEET.render(lang)), book.xlsx.add_chart(scatter), grid, lang)
    chart_sheets.write_curve_fit(book.add(FIT_SHEET.render(lang)), book.xlsx.add_chart(scatter), grid, lang)
    chart_sheets.write_functions(book.add(FUNCTIONS_SHEET.render(lang)), lang)
    write_other_sheets(book, study)
    chart_sheets.write_points(book.add(chart_sheets.POINTS_SHEET), grid)

    coordination, fit = (f"'{sheet.render(lang)}'!" for sheet in (COORDINATION_SHEET, FIT_SHEET))
    arguments = [
        f'"{lang}"',
        str(capacity),
        *(
            coordination + cells
            for cells in (chart_sheets.PICK_CELL, chart_sheets.SETTINGS_CELL, chart_sheets.TRIAL_CELLS)
        ),
        fit + chart_sheets.PICK_CELL,
    ]
    last_columns = {STUDY_SHEET.render(lang): 1} | {
        each.canvas.sheet.name: each.first_result - 1 for each in sheets.values()
    }
    arguments += [f"\"{name}\",'{name}'!$A:${column_letters(last)}" for name, last in last_columns.items()]
    _write_machinery(book, grid, f"XC_STUDY({','.join(arguments)})", capacity)
    book.xlsx.calc_on_load, book.xlsx.calc_id = False, _CURRENT_CALCULATION
    _name_for_vba(book)
    book.xlsx.add_vba_project(
        io.BytesIO(_vba_project([sheet.name for sheet in book.xlsx.worksheets()], lang)), is_stream=True
    )
    return book.finish()


def _write_machinery(book: Book, grid: Sequence[Sequence[object]], call: str, capacity: int) -> None:
    calc, values, config = (book.add(name) for name in (CALC_SHEET, VALUES_SHEET, CONFIG_SHEET))
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            calc.formula(row, column, None, cell)
    last = column_letters(WIDTH - 1)
    calc.formula(0, 0, call, grid[0][0], array=f"A1:{last}{capacity}")
    values.formula(0, 0, "NA()", NOT_AVAILABLE)
    # #VALUE! is what the function gives where it cannot run, as on a Mac. Then the button's values stand in.
    written, called = f"{VALUES_SHEET}!$A:${last}", f"{CALC_SHEET}!$A$1:${last}${capacity}"
    book.xlsx.define_name(RESULTS, f"=IF(IFERROR(ERROR.TYPE({CALC_SHEET}!$A$1),0)=3,{written},{called})")
    for row, setting in enumerate(binding().items()):
        for column, words in enumerate(setting):
            config.put(row, column, words)
    for canvas in (calc, values, config):
        canvas.sheet.hide()


def _name_for_vba(book: Book) -> None:
    book.xlsx.set_vba_name("ThisWorkbook")
    for number, sheet in enumerate(book.xlsx.worksheets(), 1):
        sheet.set_vba_name(f"Sheet{number}")


def _vba_project(sheet_names: Sequence[str], lang: Language) -> bytes:
    """Built in an empty workbook with the same sheets, since XlsxWriter takes only a finished project."""
    starter = Book()
    for name in sheet_names:
        starter.add(name)
    _name_for_vba(starter)
    with zipfile.ZipFile(io.BytesIO(with_modules(starter.finish(), lang))) as archive:
        return archive.read("xl/vbaProject.bin")
