"""A study's results in the template's layout, so that it can be edited and recalculated."""

import re
import zipfile
from itertools import count
from pathlib import Path

from xlcoord.core.study import Review
from xlcoord.core.text import Language
from xlcoord.report.files import OutputError, cannot_write
from xlcoord.report.fleet import write_work_list
from xlcoord.report.work_list import Item, worst_first
from xlcoord.workbook.sources import RESULTS_PROPERTY, RESULTS_SUFFIX
from xlcoord.workbook.start_sheet import PLAIN_STEPS, write_start
from xlcoord.workbook.styles import Book
from xlcoord.workbook.tables import START_SHEET, SUMMARY_SHEET
from xlcoord.workbook.writer import write_other_sheets, write_tables


def results_bytes(review: Review, items: list[Item], lang: Language) -> bytes:
    book = Book({RESULTS_PROPERTY: True})
    write_start(book.add(START_SHEET.render(lang)), PLAIN_STEPS, lang)
    summary = book.add(SUMMARY_SHEET.render(lang))
    write_work_list(summary, worst_first(items), len(review.problems), lang)
    summary.sheet.activate()
    write_tables(book, review, lang, with_results=True)
    write_other_sheets(book, review.study)
    return book.finish()


def set_aside_if_edited(path: Path) -> Path | None:
    """Keep a results workbook that someone has saved since it was written; returns its new name."""
    try:
        with zipfile.ZipFile(path) as archive:
            dates = set(re.findall(rb"<dcterms:(?:created|modified)[^>]*>([^<]*)", archive.read("docProps/core.xml")))
            untouched = len(dates) == 1 and b"<Application>Microsoft Excel<" in archive.read("docProps/app.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return None
    if untouched:
        return None
    stem = path.name.removesuffix(RESULTS_SUFFIX)
    names = (path.with_name(f"{stem}.edited-{number}{RESULTS_SUFFIX}") for number in count(1))
    try:
        return path.rename(next(name for name in names if not name.exists()))
    except OSError as error:
        raise OutputError(cannot_write(path, error)) from error
