"""The first sheet of a live workbook: a summary that follows the cells, beside the list of sheets."""

from collections.abc import Collection

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language, Text
from xlcoord.excel.cells import Grid
from xlcoord.excel.live import summary
from xlcoord.excel.live.layout import SUMMARY
from xlcoord.excel.sheets.parts import MAIN_BUTTONS, add_buttons, format_when, link_texts, write_banner
from xlcoord.tables.jobs import tables_by_job
from xlcoord.tables.sheets import COORDINATION_SHEET, DETAIL_SHEET, FIT_SHEET, FUNCTIONS_SHEET, STUDY_SHEET, TABLES
from xlcoord.writing.start_sheet import STAMP, STUDY_TITLE, TITLE
from xlcoord.writing.styles import GREY, LINK_BLUE, NAVY, RESULT_FILL, Canvas

_STATUS, _WHERE, _WHAT, _NEXT, _ADDRESS, _KIND, _WORDS = range(2, 9)
_TOP = 5
_PAGES = {
    DETAIL_SHEET: Text("excel.detail_title"),
    COORDINATION_SHEET: Text("excel.coordination_title"),
    FIT_SHEET: Text("excel.curve_fit_title"),
    FUNCTIONS_SHEET: Text("excel.functions_own_sheets"),
}


def write_live_start(canvas: Canvas, grid: Grid, visible: Collection[str], lang: Language) -> None:
    """`visible` names the sheets that show."""
    styles = canvas.styles
    canvas.title(TITLE.render(lang))
    for index, width in enumerate((22, 2, 14, summary.WHERE_WIDTH, summary.WHAT_WIDTH - 12, summary.NEXT_WIDTH - 5)):
        canvas.column(index, width)
    for index in (_ADDRESS, _KIND, _WORDS):
        canvas.column(index, 8, None, {"hidden": True})
    add_buttons(canvas, 0, _WHAT, MAIN_BUTTONS, lang)
    canvas.put(1, 0, STAMP.render(lang), styles.get(font_color=GREY, valign="vcenter"))
    write_banner(canvas, 1, _STATUS, grid, lang)
    for row, step in enumerate((Text("excel.step_edit"), Text("excel.step_macros")), 2):
        canvas.put(row, _STATUS, step.render(lang), styles.get(font_color=GREY, font_size=9))
    _write_summary(canvas, grid, lang)
    _write_sheet_list(canvas, visible, lang)
    canvas.sheet.print_area(0, 0, _TOP + SUMMARY.height, _NEXT)
    canvas.sheet.set_landscape()
    canvas.sheet.set_margins(0.4, 0.4, 0.4, 0.4)
    canvas.sheet.fit_to_pages(1, 1)


def _write_summary(canvas: Canvas, grid: Grid, lang: Language) -> None:
    plain, centred = canvas.styles.get(font_size=10), canvas.styles.get(font_size=10, align="center")
    columns = {index: (_STATUS + index, plain if index else centred) for index in range(SUMMARY.width)}
    link_texts(canvas, _TOP, grid, SUMMARY, columns | {1: (_WORDS, plain)})
    for line in range(SUMMARY.height):
        address, words = (f"${column_letters(at)}{_TOP + line + 1}" for at in (_ADDRESS, _WORDS))
        row, column = SUMMARY.at(line, 1)
        formula = f'IF({address}="",{words},HYPERLINK({address},{words}))'
        canvas.formula(_TOP + line, _WHERE, formula, grid[row][column], plain)
    last, address, kind = _TOP + SUMMARY.height - 1, *(f"${column_letters(at)}{_TOP + 1}" for at in (_ADDRESS, _KIND))
    heading = f'{kind}="{summary.HEADING}"'
    format_when(canvas, (_TOP, _STATUS, last, _NEXT), heading, bold=True, font_color="white", bg_color=NAVY)
    format_when(canvas, (_TOP, _WHERE, last, _WHERE), f'{address}<>""', font_color=LINK_BLUE, underline=1)
    canvas.colour_by_status([_STATUS], lang, first=_TOP)


def _write_sheet_list(canvas: Canvas, visible: Collection[str], lang: Language) -> None:
    """The VBA shows a hidden sheet when its link is followed."""
    used = [key for key, table in TABLES.items() if table.sheet.render(lang) in visible]
    styles = canvas.styles
    canvas.put(_TOP, 0, Text("writing.sheets").render(lang), styles.get(bold=True, font_color="white", bg_color=NAVY))
    note = styles.get(font_size=9, font_color=GREY, italic=True, text_wrap=True, valign="top")
    canvas.sheet.merge_range(_TOP + 1, 0, _TOP + 2, 0, Text("excel.click_a_sheet").render(lang), note)
    groups = [(title, [(table.sheet, table.title) for table in tables]) for title, tables in tables_by_job(used)]
    groups[-1][1].insert(0, (STUDY_SHEET, STUDY_TITLE))
    row = _TOP + 3
    for title, sheets in [(Text("excel.pages"), list(_PAGES.items())), *groups]:
        canvas.put(row, 0, title.render(lang), styles.get(bold=True, font_size=10, bg_color=RESULT_FILL))
        for row, (sheet, tip) in enumerate(sheets, row + 1):  # noqa: B020
            name = sheet.render(lang)
            style = styles.get(font_size=10, underline=1, indent=1, font_color=LINK_BLUE if name in visible else GREY)
            canvas.sheet.write_url(row, 0, f"internal:'{name}'!A1", style, name, tip.render(lang))
        row += 1
