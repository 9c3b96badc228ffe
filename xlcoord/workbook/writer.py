"""Write a study in the template's layout: blank, with its inputs, or with its results too."""

from xlcoord.core.study import Review, Study
from xlcoord.core.text import Language
from xlcoord.workbook.settings_sheet import write_settings
from xlcoord.workbook.start_sheet import PLAIN_STEPS, write_start
from xlcoord.workbook.styles import Book
from xlcoord.workbook.table_sheet import TableSheet
from xlcoord.workbook.tables import START_SHEET, STUDY_SHEET, TABLES, is_named, table_named


def template_bytes(study: Study, lang: Language) -> bytes:
    """A workbook of inputs alone."""
    book = Book()
    write_start(book.add(START_SHEET.render(lang)), PLAIN_STEPS, lang)
    write_tables(book, Review(study, []), lang, with_results=False)
    write_other_sheets(book, study)
    return book.finish()


def write_tables(book: Book, review: Review, lang: Language, with_results: bool) -> dict[str, TableSheet]:
    write_settings(book.add(STUDY_SHEET.render(lang)), review.study, lang)
    sheets = {}
    for key, table in TABLES.items():
        sheets[key] = TableSheet(book.add(table.sheet.render(lang)), table, review, lang)
        sheets[key].write(with_results)
    return sheets


def write_other_sheets(book: Book, study: Study) -> None:
    """The values of sheets that xlcoord did not read."""
    for name, rows in study.other_sheets.items():
        canvas = book.add(f"{name} (2)" if table_named(name) or is_named(name, STUDY_SHEET) else name)
        for number, cells in rows.items():
            for index, cell in enumerate(cells):
                if cell is not None:
                    canvas.put(number - 1, index, cell)
        canvas.sheet.autofit()
