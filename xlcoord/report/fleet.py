"""fleet.xlsx: every study's devices as one work list."""

from collections.abc import Sequence

from xlcoord.core.results import Problem
from xlcoord.core.text import Language, Text
from xlcoord.report.work_list import Item
from xlcoord.workbook.result_cells import findings_text, verdict
from xlcoord.workbook.sources import RESULTS_PROPERTY
from xlcoord.workbook.styles import BAND_ROW, FIRST_DATA_ROW, HEADER_ROW, Book, Canvas
from xlcoord.workbook.table import ACTION, FINDINGS, STATUS, WORDS

_STUDY = Text("Study", "Estudio")
_COLUMNS = (
    (STATUS.label, 13),
    (Text("Substation", "Subestación"), 20),
    (Text("Bus or device", "Barra o equipo"), 14),
    (Text("Model", "Modelo"), 11),
    (ACTION.label, 12),
    (Text("In service", "En servicio"), 17),
    (Text("Proposed", "Propuesto"), 17),
    (FINDINGS.label, 90),
    (_STUDY, 16),
)


def fleet_bytes(items: Sequence[Item], problems: Sequence[tuple[str, Problem]], lang: Language) -> bytes:
    book = Book({RESULTS_PROPERTY: True})
    write_work_list(book.add(Text("Work list", "Lista de trabajo").render(lang)), items, len(problems), lang)
    _write_problems(book.add(Text("Problems", "Problemas").render(lang)), problems, lang)
    return book.finish()


def write_work_list(canvas: Canvas, items: Sequence[Item], problem_count: int, lang: Language) -> None:
    canvas.title(Text("Work list, worst first", "Lista de trabajo, lo más grave primero").render(lang))
    counts = verdict([item.status for item in items]).render(lang)
    if problem_count:
        counts += Text(" Input problems: {count}.", " Problemas en los datos: {count}.", count=problem_count).render(
            lang
        )
    canvas.put(BAND_ROW, 0, counts)
    rows = [
        (
            WORDS[item.status].render(lang),
            item.substation,
            item.name,
            item.model,
            item.action and WORDS[item.action].render(lang),
            item.existing,
            item.proposed,
            findings_text(item.findings, lang),
            item.study,
        )
        for item in items
    ]
    write_list(canvas, _COLUMNS, rows, lang)
    canvas.colour_by_status(0, lang)


def write_list(
    canvas: Canvas, columns: Sequence[tuple[Text, int]], rows: Sequence[Sequence[object]], lang: Language
) -> None:
    canvas.headings([label.render(lang) for label, _ in columns], [width for _, width in columns])
    style = canvas.styles.cell(text_wrap=True)
    for index, cells in enumerate(rows, FIRST_DATA_ROW):
        for column, cell in enumerate(cells):
            canvas.put(index, column, cell, style)
    canvas.sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(rows), len(columns) - 1)
    canvas.sheet.freeze_panes(FIRST_DATA_ROW, 0)
    canvas.set_up_printing(lang)


def _write_problems(canvas: Canvas, problems: Sequence[tuple[str, Problem]], lang: Language) -> None:
    canvas.title(Text("Input problems", "Problemas en los datos").render(lang))
    if not problems:
        canvas.put(BAND_ROW, 0, Text("None.", "Ninguno.").render(lang))
    columns = (
        (_STUDY, 36),
        (Text("Sheet", "Hoja"), 16),
        (Text("Cell", "Celda"), 9),
        (Text("Cause and cure", "Causa y remedio"), 100),
    )
    rows = [(source, problem.sheet, problem.cell, problem.message.render(lang)) for source, problem in problems]
    write_list(canvas, columns, rows, lang)
