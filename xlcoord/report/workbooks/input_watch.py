"""A line that says whether the inputs of a results workbook are still those that xlcoord worked from.

Differences in the working cannot tell: an edit to a curve's name, or to anything that feeds a search, moves no formula.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from xlcoord.core.text import Language, Text
from xlcoord.review import Review
from xlcoord.tables.sheets import AS_RUN_SHEET, STUDY_SHEET, VALUE_HEADING
from xlcoord.writing.settings_sheet import settings_cells
from xlcoord.writing.styles import BAND_ROW, HEADER_ROW, STATUS_COLOURS, Book, Canvas
from xlcoord.writing.table_sheet import TableSheet


class _Block(NamedTuple):
    """Neighbouring input columns of one sheet, from their headings down."""

    sheet: str
    first_column: int
    rows: list[list[Any]]


def alarm(book: Book) -> Any:
    fill, ink = STATUS_COLOURS["fail"]
    return book.styles.get(bg_color=fill, font_color=ink)


def write_input_watch(
    book: Book, canvas: Canvas, review: Review, sheets: Mapping[str, TableSheet], lang: Language
) -> None:
    """A hidden sheet keeps a copy of the inputs, and its first column counts the cells of each block that differ."""
    copy, top = book.add(AS_RUN_SHEET.render(lang)), 0
    copy.sheet.hide()
    for sheet, left, rows in _blocks(review, sheets, lang):
        high, wide = len(rows), len(rows[0])  # each range takes in one more row, to see one that is added
        now = f"{quote_sheetname(sheet)}!{xl_range_abs(HEADER_ROW, left, HEADER_ROW + high, left + wide - 1)}"
        then = xl_range_abs(top, 1, top + high, wide)
        copy.put_rows(top, ([None, *row] for row in rows), [None] * (wide + 1))
        copy.formula(top, 0, f'IF(ROWS({now})={high + 1},SUMPRODUCT(--({now}&""<>{then}&"")),1)', 0)
        top += high + 1
    same, changed = (Text(key).render(lang) for key in ("report.inputs_as_run", "report.inputs_changed"))
    count = f"IFERROR(SUM({quote_sheetname(copy.sheet.name)}!{xl_range_abs(0, 0, top, 0)}),1)"
    canvas.formula(BAND_ROW, 0, f'IF({count}=0,"{same}","{changed}")', same, canvas.styles.get(bold=True))
    rule = {"type": "formula", "criteria": f'=$A${BAND_ROW + 1}<>"{same}"', "format": alarm(book)}
    canvas.sheet.conditional_format(BAND_ROW, 0, BAND_ROW, 2, rule)


def _blocks(review: Review, sheets: Mapping[str, TableSheet], lang: Language) -> Iterator[_Block]:
    study = review.study
    values = (VALUE_HEADING.render(lang), *settings_cells(study, lang), *(cell for _, cell in study.other_settings))
    yield _Block(STUDY_SHEET.render(lang), 1, [[cell] for cell in values])
    for sheet in sheets.values():
        typed = [sheet.typed(row) for row in sheet.rows]
        for keys in (sheet.keys[: sheet.table.frozen], sheet.keys[sheet.table.frozen :]):  # results stand between
            if keys and typed:
                headings = [sheet.headings[sheet.column_of[key]][0] for key in keys]
                rows: list[list[Any]] = [headings, *(list(map(row.get, keys)) for row in typed)]
                yield _Block(sheet.canvas.sheet.name, sheet.column_of[keys[0]], rows)
