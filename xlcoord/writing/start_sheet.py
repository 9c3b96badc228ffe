"""The first sheet of a workbook without formulas: how to use it, and where everything is."""

from collections.abc import Collection, Sequence

from xlcoord.core.text import Language, Text
from xlcoord.core.version import __version__
from xlcoord.tables.jobs import tables_by_job
from xlcoord.tables.sheets import FORMAT, STUDY_SHEET, TABLES
from xlcoord.tables.table import WORDS
from xlcoord.writing.styles import GREY, INPUT_FILL, NAVY, STATUS_COLOURS, Canvas

TITLE = Text("writing.xlcoord_relay_settings_review")
STAMP = Text("writing.v_version_format_format", version=__version__, format=FORMAT)
FILL_IN = Text("writing.fill_row_per_device")
PLAIN_STEPS = (FILL_IN, Text("writing.save_file_run_xlcoord"), Text("writing.open_workbook_writes_results"))
STUDY_TITLE = Text("writing.company_author_criteria")
MEANINGS = {
    "ok": Text("writing.every_check_could_made"),
    "warning": Text("writing.something_needs_engineer_look"),
    "fail": Text("writing.unsafe_stands_findings_say"),
    "error": Text("writing.not_calculated_input_must"),
}


def write_start(
    canvas: Canvas, steps: Sequence[Text], lang: Language, tables: Collection[str], has_hidden: bool = False
) -> None:
    """`tables` are those that show."""
    sheet, styles = canvas.sheet, canvas.styles
    canvas.title(TITLE.render(lang))
    canvas.put(1, 0, STAMP.render(lang), styles.get(font_color=GREY))
    canvas.column(0, 20)
    canvas.column(1, 92)
    words = styles.get(text_wrap=True, valign="top", indent=1)
    section = styles.get(bold=True, font_color=NAVY, bottom=1)
    row = 2

    def begin(title: Text, beside: Text | None = None) -> None:
        nonlocal row
        canvas.put(row + 1, 0, title.render(lang), section)
        canvas.put(row + 1, 1, beside and beside.render(lang), styles.get(bold=True, bottom=1, indent=1))
        row += 2

    def line(left: object, style: object, right: Text) -> None:
        nonlocal row
        canvas.put(row, 0, left, style)
        canvas.put(row, 1, right.render(lang), words)
        row += 1

    begin(Text("writing.how_use"))
    for number, step in enumerate(steps, 1):
        line(number, styles.get(bold=True, align="center", valign="top"), step)
    begin(Text("writing.colours"))
    legend = Text("writing.input").render(lang)
    line(legend, styles.cell(bg_color=INPUT_FILL, align="center"), Text("writing.cell_type"))
    for status, (fill, ink) in STATUS_COLOURS.items():
        line(WORDS[status].render(lang), styles.cell(bg_color=fill, font_color=ink, align="center"), MEANINGS[status])
    begin(Text("writing.sheets"))
    shown = ((table.sheet, table.title) for key, table in TABLES.items() if key in tables)
    for name, title in ((STUDY_SHEET, STUDY_TITLE), *shown):
        line(None, None, title)
        sheet.write_url(row - 1, 0, f"internal:'{name.render(lang)}'!A1", string=name.render(lang))
    if has_hidden:
        begin(Text("writing.more_sheets"), Text("writing.unhide_how"))
        for table in (table for _, listed in tables_by_job(()) for table in listed if table.key not in tables):
            line(table.sheet.render(lang), styles.get(font_color=GREY, valign="top"), table.title)
    sheet.fit_to_pages(1, 1)
