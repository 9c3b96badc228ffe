"""A study's results in the template's layout, so that it can be edited and recalculated."""

import io
from collections.abc import Sequence
from typing import Any

from xlcoord.core.columns import SUBSTATION
from xlcoord.core.results import Pair
from xlcoord.core.text import Language, Text
from xlcoord.overcurrent.explain import SETTINGS
from xlcoord.overcurrent.records import ELEMENTS
from xlcoord.report.fleet import write_list, write_work_list
from xlcoord.report.plots.look import PNG_DPI
from xlcoord.report.work_list import Item, worst_first
from xlcoord.review import Review
from xlcoord.tables.sheets import MARGINS_SHEET, PLOTS_SHEET, RESULTS_PROPERTY, START_SHEET, SUMMARY_SHEET
from xlcoord.tables.table import STATUS, WORDS
from xlcoord.writing.start_sheet import PLAIN_STEPS, write_start
from xlcoord.writing.styles import Book, Canvas
from xlcoord.writing.writer import tables_shown, write_other_sheets, write_tables


def results_bytes(review: Review, items: list[Item], images: Sequence[tuple[str, bytes]], lang: Language) -> bytes:
    book = Book({RESULTS_PROPERTY: True})
    write_start(book.add(START_SHEET.render(lang)), PLAIN_STEPS, lang, tables_shown(review, with_results=True))
    summary = book.add(SUMMARY_SHEET.render(lang))
    write_work_list(summary, worst_first(items), len(review.problems), lang)
    summary.sheet.activate()
    if review.pairs:
        _write_margins(book.add(MARGINS_SHEET.render(lang)), review.pairs, lang)
    if images:
        write_images(book.add(PLOTS_SHEET.render(lang)).sheet, images)
    write_tables(book, review, lang, with_results=True)
    write_other_sheets(book, review.study)
    return book.finish()


def _write_margins(canvas: Canvas, pairs: Sequence[Pair], lang: Language) -> None:
    canvas.title(Text("report.least_margin_pair_worst").render(lang))
    columns = (
        (STATUS.label, 13),
        (SUBSTATION.label, 20),
        (Text("report.downstream"), 22),
        (Text("report.upstream"), 22),
        (Text("report.element"), 12),
        (Text("report.settings"), 13),
        (Text("report.margin_s"), 13),
        (Text("report.required_s"), 13),
        (Text("report.current"), 13),
    )
    no_trip = Text("report.no_trip").render(lang)
    rows = [
        (
            WORDS["ok" if pair.ok else "fail"].render(lang),
            pair.substation,
            pair.downstream,
            pair.upstream,
            ELEMENTS[pair.element].render(lang),
            SETTINGS[pair.settings].render(lang),
            no_trip if pair.margin_s is None else round(pair.margin_s, 3),
            pair.required_s and round(pair.required_s, 3),
            round(pair.at_current_a),
        )
        for pair in sorted(pairs, key=lambda pair: (pair.ok, pair.margin_s or 0.0))
    ]
    write_list(canvas, columns, rows, lang)
    canvas.colour_by_status(0, lang)


def write_images(sheet: Any, images: Sequence[tuple[str, bytes]]) -> None:
    """One under another, a printed page each."""
    row, breaks = 0, []
    for title, png in images:
        sheet.insert_image(row, 0, "plot.png", {"image_data": io.BytesIO(png), "description": title})
        row += int.from_bytes(png[20:24]) * 96 // (20 * PNG_DPI) + 2  # its height, in rows of 20 pixels
        breaks.append(row)
    sheet.hide_gridlines(2)
    sheet.set_h_pagebreaks(breaks[:-1])
    sheet.set_landscape()
    sheet.set_margins(0.4, 0.4, 0.4, 0.4)
    sheet.set_print_scale(85)
