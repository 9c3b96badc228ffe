"""Write a study in the template's layout: blank, with its inputs, or with its results too."""

from collections.abc import Callable, Mapping
from typing import Any

from xlcoord.core.text import Language
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.jobs import tables_in_use, tables_visible
from xlcoord.tables.sheets import START_SHEET, STUDY_SHEET, TABLES, is_named, table_named
from xlcoord.writing.settings_sheet import write_settings
from xlcoord.writing.start_sheet import PLAIN_STEPS, write_start
from xlcoord.writing.styles import Book, Canvas
from xlcoord.writing.table_sheet import Purpose, TableSheet

OwnWork = Callable[[Book, Mapping[str, TableSheet]], None]  # writes the user's own sheets, with more than values


def template_bytes(study: Study, lang: Language, job: str | None = None, own_work: OwnWork | None = None) -> bytes:
    """A workbook of inputs alone."""
    book = Book()
    write_start(book.add(START_SHEET.render(lang)), PLAIN_STEPS, lang, tables_visible(study, job), has_hidden=True)
    tables = write_tables(book, Review.unworked(study), lang, "inputs", job)
    own_work(book, tables) if own_work else write_other_sheets(book, study)
    return book.finish()


def write_tables(
    book: Book, review: Review, lang: Language, purpose: Purpose, job: str | None = None
) -> dict[str, TableSheet]:
    """A workbook of results leaves out the tables that are not in use; the others hide them."""
    canvas = book.add(STUDY_SHEET.render(lang))
    refused = [rows for name, rows in review.study.other_sheets.items() if is_named(name, STUDY_SHEET)]
    if refused:
        _write_values(canvas, refused[0])  # the defaults must not take the place of criteria that were not read
    else:
        write_settings(canvas, review.study, lang)
    sheets, visible = {}, tables_visible(review.study, job)
    has_network = job == "network" or "Buses" in tables_in_use(review.study)
    for key in tables_in_use(review.study) if purpose == "results" else TABLES:
        canvas = book.add(TABLES[key].sheet.render(lang))
        sheets[key] = TableSheet(canvas, TABLES[key], review, lang, purpose, has_network)
        sheets[key].write()
        if key not in visible:
            sheets[key].canvas.sheet.hide()
    return sheets


def write_other_sheets(book: Book, study: Study) -> dict[str, Canvas]:
    """The values of sheets that xlcoord did not read."""
    copies = {name: book.add(copy_name(name)) for name in study.other_sheets}
    for name, rows in study.other_sheets.items():
        _write_values(copies[name], rows)
    return copies


def copy_name(name: str) -> str:
    return f"{name} (2)" if table_named(name) or is_named(name, STUDY_SHEET) else name


def _write_values(canvas: Canvas, rows: dict[int, list[Any]]) -> None:
    widths: dict[int, int] = {}
    for number, cells in rows.items():
        for index, cell in enumerate(cells):
            if cell is not None:
                canvas.put(number - 1, index, cell)
                widths[index] = max(widths.get(index, 10), min(40, len(str(cell)) + 2))
    for index, width in widths.items():
        canvas.column(index, width)
