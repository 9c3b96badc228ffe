"""The first sheet of a workbook: how to use it, and where everything is."""

from collections.abc import Iterable, Sequence

from xlcoord.core.text import Language, Text
from xlcoord.core.version import __version__
from xlcoord.tables.sheets import COORDINATION_SHEET, FIT_SHEET, FORMAT, FUNCTIONS_SHEET, STUDY_SHEET, TABLES
from xlcoord.tables.table import WORDS
from xlcoord.writing.styles import INPUT_FILL, NAVY, STATUS_COLOURS, Canvas

FILL_IN = Text("writing.fill_row_per_device")
PLAIN_STEPS = (FILL_IN, Text("writing.save_file_run_xlcoord"), Text("writing.open_workbook_writes_results"))
_TITLES = {
    COORDINATION_SHEET: Text("writing.live_time_current_chart"),
    FIT_SHEET: Text("writing.curve_points_fit_equation"),
    FUNCTIONS_SHEET: Text("writing.functions_own_sheets"),
}
_MEANINGS = {
    "ok": Text("writing.every_check_could_made"),
    "warning": Text("writing.something_needs_engineer_look"),
    "fail": Text("writing.unsafe_stands_findings_say"),
    "error": Text("writing.not_calculated_input_must"),
}


def write_start(
    canvas: Canvas, steps: Sequence[Text], lang: Language, tables: Iterable[str] = TABLES, extra: Sequence[Text] = ()
) -> None:
    sheet, styles = canvas.sheet, canvas.styles
    canvas.title(Text("writing.xlcoord_relay_settings_review").render(lang))
    stamp = Text("writing.v_version_format_format")
    canvas.put(1, 0, stamp(version=__version__, format=FORMAT).render(lang), styles.get(font_color="#666666"))
    canvas.column(0, 18)
    canvas.column(1, 92)
    words, section = (
        styles.get(text_wrap=True, valign="top", indent=1),
        styles.get(bold=True, font_color=NAVY, bottom=1),
    )
    row = 2

    def begin(title: Text) -> None:
        nonlocal row
        canvas.put(row + 1, 0, title.render(lang), section)
        canvas.put(row + 1, 1, None, section)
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
        line(WORDS[status].render(lang), styles.cell(bg_color=fill, font_color=ink, align="center"), _MEANINGS[status])
    begin(Text("writing.sheets"))
    study = (STUDY_SHEET, Text("writing.company_author_criteria"))
    for name, title in (
        study,
        *((TABLES[key].sheet, TABLES[key].title) for key in tables),
        *((name, _TITLES[name]) for name in extra),
    ):
        line(None, None, title)
        sheet.write_url(row - 1, 0, f"internal:'{name.render(lang)}'!A1", string=name.render(lang))
    sheet.fit_to_pages(1, 1)
