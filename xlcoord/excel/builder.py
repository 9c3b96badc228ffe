"""Build an .xlsm bound to this installation of Python."""

import io
import zipfile
from collections.abc import Iterable, Sequence

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language
from xlcoord.engine import review_study
from xlcoord.excel.binding import installation
from xlcoord.excel.cells import NOT_AVAILABLE, Grid
from xlcoord.excel.live import layout
from xlcoord.excel.live.arguments import DEVICE_ARGUMENT, FORMAT_ARGUMENT, Request
from xlcoord.excel.live.grid import results_grid
from xlcoord.excel.live.results import results_of
from xlcoord.excel.sheets import charts, detail
from xlcoord.excel.sheets.parts import (
    CALC_SHEET,
    CONFIG_SHEET,
    DEVICE_NAME,
    FORMAT_KEY,
    LANGUAGE_KEY,
    POINTS_SHEET,
    RESULTS,
    VALUES_SHEET,
    fixed,
)
from xlcoord.excel.sheets.start import write_live_start
from xlcoord.excel.sheets.tables import identity, input_columns, make_live
from xlcoord.excel.vba import with_modules
from xlcoord.reading.files.xlsx_file import read_xlsx
from xlcoord.reading.reader import read_sheets
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.jobs import JOBS, tables_visible
from xlcoord.tables.sheets import (
    COORDINATION_SHEET,
    DETAIL_SHEET,
    FIT_SHEET,
    FORMAT,
    FUNCTIONS_SHEET,
    START_SHEET,
    STUDY_SHEET,
)
from xlcoord.writing.styles import HEADER_ROW, Book
from xlcoord.writing.table_sheet import TableSheet
from xlcoord.writing.writer import OwnWork, write_other_sheets, write_tables

_ROOM = 1000  # rows of results that may be added, beyond doubling
_CURRENT_CALCULATION = 191029  # an older number makes Excel recalculate on opening, with macros on or off
_SCATTER = {"type": "scatter", "subtype": "straight_with_markers"}
_WIDTH = layout.WIDTHS[FORMAT]


def xlsm_bytes(study: Study, lang: Language, job: str | None = None, own_work: OwnWork | None = None) -> bytes:
    grid = _cached_grid(study, lang)
    book = Book()
    start = book.add(START_SHEET.render(lang))
    detail.write_detail(book.add(DETAIL_SHEET.render(lang)), book.xlsx.add_chart(_SCATTER), grid, lang)
    sheets = list(write_tables(book, Review.unworked(study), lang, "live", job).values())
    index_of = {row[0]: index for index, row in enumerate(grid)}
    for index, written in enumerate(sheets):
        make_live(written, grid, index_of, f"{CALC_SHEET}!{fixed(index, _WIDTH + 1)}", lang)
    _write_pages(book, grid, tables_visible(study, job), lang)
    write_live_start(start, grid, [sheet.name for sheet in book.xlsx.worksheets() if not sheet.hidden], lang)
    own_work(book, {each.table.key: each for each in sheets}) if own_work else write_other_sheets(book, study)
    charts.write_points(points := book.add(POINTS_SHEET), grid)
    detail.write_points(points, grid)
    book.xlsx.define_name(DEVICE_NAME, f"='{DETAIL_SHEET.render(lang)}'!{detail.PICK_CELL}")
    book.xlsx.define_name(detail.LIST_NAME, detail.LIST_FORMULA)
    _write_machinery(book, grid, sheets, lang)
    book.xlsx.calc_on_load, book.xlsx.calc_id = False, _CURRENT_CALCULATION
    _name_for_vba(book)
    project = _vba_project([sheet.name for sheet in book.xlsx.worksheets()], lang)
    book.xlsx.add_vba_project(io.BytesIO(project), is_stream=True)
    return book.finish()


def _cached_grid(study: Study, lang: Language) -> Grid:
    """Results name cells, so they are worked from the layout that the workbook will have."""
    book = Book()
    write_tables(book, Review.unworked(study), lang, "live")
    request = Request(read_xlsx(book.finish()), lang, FORMAT)
    return results_grid(results_of(review_study(read_sheets(request.sheets, Study())), lang, FORMAT), request)


def _write_pages(book: Book, grid: Grid, visible: set[str], lang: Language) -> None:
    coordination, fit, functions = (
        book.add(each.render(lang)) for each in (COORDINATION_SHEET, FIT_SHEET, FUNCTIONS_SHEET)
    )
    charts.write_coordination(coordination, book.xlsx.add_chart(_SCATTER), grid, lang)
    charts.write_curve_fit(fit, book.xlsx.add_chart(_SCATTER), grid, lang)
    charts.write_functions(functions, lang)
    has_overcurrent = any(table.key in visible for table in JOBS["feeder"].tables)
    for canvas, is_used in ((coordination, has_overcurrent), (fit, "Curves" in visible), (functions, False)):
        if not is_used:
            canvas.sheet.hide()


def _study_call(sheets: Iterable[TableSheet], capacity: int, lang: Language) -> str:
    coordination, fit, study = (f"'{each.render(lang)}'!" for each in (COORDINATION_SHEET, FIT_SHEET, STUDY_SHEET))
    arguments = [f'"{lang}"', str(capacity)]
    arguments += [coordination + cells for cells in (charts.PICK_CELL, charts.SETTINGS_CELL, charts.TRIAL_CELLS)]
    arguments += [fit + charts.PICK_CELL, f'"{FORMAT_ARGUMENT}"', str(FORMAT)]
    arguments += [f'"{DEVICE_ARGUMENT}"', f"'{DETAIL_SHEET.render(lang)}'!{detail.PICK_CELL}"]
    arguments += [f'"{STUDY_SHEET.render(lang)}"', f"{study}$A:$B"]
    for written in sheets:
        name = written.canvas.sheet.name
        ranges = [*input_columns(written), f"${HEADER_ROW + 1}:${HEADER_ROW + 1}"]
        arguments += [f'"{name}"', *(f"'{name}'!{cells}" for cells in ranges)]
    return f"XC_STUDY({','.join(arguments)})"


def _write_machinery(book: Book, grid: Grid, sheets: Sequence[TableSheet], lang: Language) -> None:
    calc, values, config = (book.add(name) for name in (CALC_SHEET, VALUES_SHEET, CONFIG_SHEET))
    capacity, last = 2 * len(grid) + _ROOM, column_letters(_WIDTH - 1)
    for row, cells in enumerate(grid):
        for column, cell in enumerate(cells):
            calc.formula(row, column, None, cell)
    calc.formula(0, 0, _study_call(sheets, capacity, lang), grid[0][0], array=f"A1:{last}{capacity}")
    for index, written in enumerate(sheets):
        # Naming the array has it worked out again at every edit, as the sheet's own is.
        original = identity(f"'{written.canvas.sheet.name}'!$A:$A") + '&IF(ISERROR($A$1),"","")'
        calc.formula(index, _WIDTH + 1, original, f"{written.canvas.sheet.index + 1}/{len(book.xlsx.worksheets())}")
    values.formula(0, 0, "NA()", NOT_AVAILABLE)
    # Where the function cannot run, as on a Mac, its VBA gives a fingerprint of the inputs instead.
    # The values that a button wrote stand in for as long as they carry the same one.
    now, then = (f"{sheet}!{fixed(0, layout.FINGERPRINT_COLUMN)}" for sheet in (CALC_SHEET, VALUES_SHEET))
    written_values, called = f"{VALUES_SHEET}!$A:${last}", f"{CALC_SHEET}!$A$1:${last}${capacity}"
    # With macros off there is neither, and empty cells stand in: LibreOffice works cached blanks out again.
    nothing = f"{VALUES_SHEET}!${column_letters(_WIDTH)}:${column_letters(2 * _WIDTH - 1)}"
    book.xlsx.define_name(
        RESULTS, f'=IF(ISERROR({now}),{nothing},IF(AND({now}<>"",{now}={then}),{written_values},{called}))'
    )
    for row, setting in enumerate((installation() | {FORMAT_KEY: str(FORMAT), LANGUAGE_KEY: lang}).items()):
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
