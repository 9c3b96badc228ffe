"""Write a study in the template's layout: blank, with its inputs, or with its results too."""

from typing import Any

from xlcoord.core.text import Language
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.sheets import START_SHEET, STUDY_SHEET, TABLES, is_named, table_named
from xlcoord.writing.settings_sheet import write_settings
from xlcoord.writing.start_sheet import PLAIN_STEPS, write_start
from xlcoord.writing.styles import Book, Canvas
from xlcoord.writing.table_sheet import TableSheet


def template_bytes(study: Study, lang: Language) -> bytes:
    """A workbook of inputs alone."""
    book = Book()
    write_start(book.add(START_SHEET.render(lang)), PLAIN_STEPS, lang)
    write_tables(book, Review.unworked(study), lang, with_results=False)
    write_other_sheets(book, study)
    return book.finish()


def tables_shown(review: Review, with_results: bool) -> list[str]:
    """A workbook of results leaves out the empty tables."""
    study = review.study
    return [key for key in TABLES if not with_results or study.tables.get(key) or study.remarks.get(key)]


def write_tables(
    book: Book, review: Review, lang: Language, with_results: bool, spare_rows: int = 0
) -> dict[str, TableSheet]:
    canvas = book.add(STUDY_SHEET.render(lang))
    refused = [rows for name, rows in review.study.other_sheets.items() if is_named(name, STUDY_SHEET)]
    if refused:
        _write_values(canvas, refused[0])  # the defaults must not take the place of criteria that were not read
    else:
        write_settings(canvas, review.study, lang)
    sheets = {}
    for key, table in TABLES.items():
        if key in tables_shown(review, with_results):
            sheets[key] = TableSheet(book.add(table.sheet.render(lang)), table, review, lang, spare_rows)
            sheets[key].write(with_results)
    return sheets


def write_other_sheets(book: Book, study: Study) -> None:
    """The values of sheets that xlcoord did not read."""
    for name, rows in study.other_sheets.items():
        _write_values(book.add(f"{name} (2)" if table_named(name) or is_named(name, STUDY_SHEET) else name), rows)


def _write_values(canvas: Canvas, rows: dict[int, list[Any]]) -> None:
    widths: dict[int, int] = {}
    for number, cells in rows.items():
        for index, cell in enumerate(cells):
            if cell is not None:
                canvas.put(number - 1, index, cell)
                widths[index] = max(widths.get(index, 10), min(40, len(str(cell)) + 2))
    for index, width in widths.items():
        canvas.column(index, width)
