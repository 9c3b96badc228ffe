"""Sheets that are plain lists: one line a row, with filters and the names frozen."""

from collections.abc import Sequence

from xlcoord.core.text import Language, Text
from xlcoord.report.work_list import Item, counts_text
from xlcoord.tables.cells import one_line
from xlcoord.tables.result_cells import findings_text, words_in
from xlcoord.tables.table import ACTION, FINDINGS, STATUS, VERDICT
from xlcoord.writing.styles import BAND_ROW, FIRST_DATA_ROW, HEADER_ROW, TEXT_LOOK, Canvas

SUBSTATION, DEVICE = (Text("report.substation"), 20), (Text("report.bus_device"), 24)
_ROWS_MEASURED, _WIDEST = 1000, 70
Columns = Sequence[tuple[Text, int]]


def write_list(
    canvas: Canvas,
    columns: Columns,
    rows: Sequence[Sequence[object]],
    lang: Language,
    frozen: int = 0,
    printed: int = 0,
) -> None:
    """Text may run on to the right of the last column; the others widen to fit theirs. `printed` counts the columns
    that go on paper, where all would make the print too small.
    """
    widths, texts = [width for _, width in columns], set()
    for at, cells in enumerate(zip(*rows[:_ROWS_MEASURED], strict=True)):
        if lengths := [len(cell) for cell in cells if type(cell) is str]:
            widths[at] = max(widths[at], min(_WIDEST, max(lengths) + 3))
            texts.add(at)
    canvas.headings([label.render(lang) for label, _ in columns], widths)
    styles = [canvas.styles.cell(**TEXT_LOOK if at in texts else {}) for at in range(len(columns))]
    canvas.put_rows(FIRST_DATA_ROW, rows, styles, with_blanks=True)
    canvas.sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(rows), len(columns) - 1)
    canvas.sheet.freeze_panes(FIRST_DATA_ROW, frozen)
    canvas.set_up_printing(lang)
    if printed:
        canvas.sheet.print_area(0, 0, HEADER_ROW + len(rows), printed - 1)


def write_work_list(canvas: Canvas, items: Sequence[Item], problem_count: int, lang: Language) -> None:
    canvas.title(Text("report.work_list_worst_first").render(lang))
    canvas.put(BAND_ROW, 0, counts_text(items, problem_count, lang).replace("\n", " "), canvas.styles.get(bold=True))
    words = words_in(lang)
    rows = [
        (
            words[item.status],
            item.substation,
            item.name,
            item.model,
            words.get(item.action),
            item.existing,
            item.proposed,
            words.get(item.existing_status),
            words.get(item.proposed_status),
            item.not_checked,
            item.study,
            one_line(findings_text(item.findings, lang)),
        )
        for item in items
    ]
    columns = (
        *((STATUS.label, 13), SUBSTATION, (DEVICE[0], 14), (Text("report.model"), 11), (ACTION.label, 12)),
        *((Text("report.in_service"), 17), (Text("report.proposed"), 17)),
        *((output.label, 13) for output in VERDICT[1:]),
        *((Text("report.study"), 12), (FINDINGS.label, 90)),
    )
    write_list(canvas, columns, rows, lang, frozen=3, printed=len(columns) - 2)
    canvas.colour_by_status((0, 7, 8), lang)
