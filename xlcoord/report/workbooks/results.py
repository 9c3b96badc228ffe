"""A study's results in the template's layout, so that it can be edited and recalculated."""

import io
from collections.abc import Sequence
from typing import Any

from xlcoord.core.columns import ELEMENTS
from xlcoord.core.findings import check_name
from xlcoord.core.results import Pair
from xlcoord.core.text import Language, Text
from xlcoord.overcurrent.explain import SETTINGS
from xlcoord.report.plots.look import PNG_DPI
from xlcoord.report.swept_pairs import backup_of, element_name
from xlcoord.report.work_list import Item, worst_first
from xlcoord.report.workbooks.lists import DEVICE, SUBSTATION, write_list, write_work_list
from xlcoord.report.workbooks.sweep import fault_cells, fault_columns, write_sequences
from xlcoord.report.workbooks.working import write_working
from xlcoord.review import Review
from xlcoord.tables.jobs import tables_in_use
from xlcoord.tables.result_cells import device_name, limit_text, not_made_text
from xlcoord.tables.sheets import (
    CHECKS_SHEET,
    MARGINS_SHEET,
    PLOTS_SHEET,
    RESULTS_PROPERTY,
    SEQUENCES_SHEET,
    START_SHEET,
    SUMMARY_SHEET,
)
from xlcoord.tables.table import STATUS, WORDS
from xlcoord.writing.start_sheet import write_start
from xlcoord.writing.styles import Book, Canvas
from xlcoord.writing.writer import write_other_sheets, write_tables

_STEPS = (Text("report.start_with_summary"), Text("report.start_details"), Text("report.start_again"))
_PRINTED_MARGINS = 10  # columns, up to the worst fault; its figures would make the print too small


def results_bytes(
    review: Review, items: list[Item], images: Sequence[tuple[str, bytes]], lang: Language, with_working: bool
) -> bytes:
    book = Book({RESULTS_PROPERTY: True})
    write_start(book.add(START_SHEET.render(lang)), _STEPS, lang, tables_in_use(review.study))
    summary = book.add(SUMMARY_SHEET.render(lang))
    write_work_list(summary, worst_first(items), len(review.problems), lang)
    summary.sheet.activate()
    if review.pairs:
        _write_margins(book.add(MARGINS_SHEET.render(lang)), review.pairs, lang)
    if review.clearances:
        write_sequences(book.add(SEQUENCES_SHEET.render(lang)), review.clearances, lang)
    if images:
        _write_images(book.add(PLOTS_SHEET.render(lang)).sheet, images)
    sheets = write_tables(book, review, lang, "results")
    if with_working:
        _write_checks(book, review, lang)
        write_working(book, review, sheets, lang)
    write_other_sheets(book, review.study)
    return book.finish()


def _write_margins(canvas: Canvas, pairs: Sequence[Pair], lang: Language) -> None:
    canvas.title(Text("report.least_margin_pair_worst").render(lang))
    is_swept = any(pair.fault for pair in pairs)
    columns = (
        (STATUS.label, 13),
        SUBSTATION,
        (Text("report.downstream"), 22),
        (Text("report.upstream"), 22),
        (Text("report.element"), 12),
        (Text("report.settings"), 13),
        (Text("report.margin_s"), 13),
        (Text("report.required_s"), 13),
        (Text("report.current"), 13),
        *(fault_columns() if is_swept else ()),
    )
    no_trip = Text("report.no_trip").render(lang)
    rows = [
        (
            WORDS["ok" if pair.ok else "fail"].render(lang),
            pair.substation,
            pair.downstream,
            element_name(backup_of(pair), pair.substation).render(lang) if pair.fault else pair.upstream,
            ELEMENTS.get(pair.element, Text("distance.distance")).render(lang),
            SETTINGS[pair.settings].render(lang),
            no_trip if pair.margin_s is None else round(pair.margin_s, 3),
            pair.required_s and round(pair.required_s, 3),
            round(pair.at_current_a),
            *(fault_cells(pair, lang) if is_swept else ()),
        )
        for pair in sorted(pairs, key=lambda pair: (pair.ok, pair.margin_s or 0.0))
    ]
    write_list(canvas, columns, rows, lang, printed=_PRINTED_MARGINS * is_swept)
    canvas.colour_by_status([0], lang)


def _write_checks(book: Book, review: Review, lang: Language) -> None:
    rows = []
    for row, device in review.by_row.items():
        for which, checks in device.checks.items():
            for check in checks:
                code, said = check.rule.code, check.message
                word: str = (
                    "ok" if check.outcome == "passed" else "accepted" if device.accepts(check) else check.rule.severity
                )
                if check.outcome == "not-made":
                    word, said = "not-made", not_made_text(row, check)
                value = None if check.value is None else float(f"{check.value:.6g}")
                rows.append(
                    (
                        *(WORDS[word].render(lang), device.substation, device_name(device, lang)),
                        *(SETTINGS[which].render(lang), check_name(code).render(lang), code, check.subject),
                        *(value, limit_text(check, lang), said and said.render(lang)),
                    )
                )
    if rows:
        canvas = book.add(CHECKS_SHEET.render(lang))
        canvas.title(Text("report.checks_title").render(lang))
        columns = (
            *(
                (STATUS.label, 13),
                SUBSTATION,
                DEVICE,
                (Text("report.settings"), 13),
                (Text("printout.check"), 30),
            ),
            *((Text("report.code"), 14), (Text("report.about"), 12), (Text("report.value"), 11)),
            *((Text("report.limit"), 13), (Text("report.finding"), 60)),
        )
        write_list(canvas, columns, rows, lang, frozen=3, printed=len(columns) - 1)
        canvas.colour_by_status([0], lang)


def _write_images(sheet: Any, images: Sequence[tuple[str, bytes]]) -> None:
    """One under another, a printed page each."""
    row, breaks = 0, []
    for title, png in images:
        sheet.insert_image(
            row, 0, "plot.png", {"image_data": io.BytesIO(png), "description": title, "object_position": 3}
        )
        row += int.from_bytes(png[20:24]) * 96 // (20 * PNG_DPI) + 2  # its height, in rows of 20 pixels
        breaks.append(row)
    sheet.hide_gridlines(2)
    sheet.set_h_pagebreaks(breaks[:-1])
    sheet.set_margins(0.4, 0.4, 0.4, 0.4)
    sheet.fit_to_pages(1, 0)
