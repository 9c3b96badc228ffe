"""The first sheet of a workbook: how to use it, and where everything is."""

from collections.abc import Iterable, Sequence

from xlcoord import __version__
from xlcoord.core.text import Language, Text
from xlcoord.workbook.styles import INPUT_FILL, NAVY, STATUS_COLOURS, Canvas
from xlcoord.workbook.table import WORDS
from xlcoord.workbook.tables import COORDINATION_SHEET, FIT_SHEET, FORMAT, FUNCTIONS_SHEET, STUDY_SHEET, TABLES

FILL_IN = Text(
    "Fill in a row per device on its relay's sheet. Select any yellow cell to see its help. Optional columns open "
    "with the + above the column letters.",
    "Llene una fila por equipo en la hoja de su relé. Seleccione una celda amarilla para ver su ayuda. Las columnas "
    "opcionales se abren con el + sobre las letras de columna.",
)
PLAIN_STEPS = (
    FILL_IN,
    Text(
        "Save the file and run:  xlcoord recalc NAME.xlsx",
        "Guarde el archivo y ejecute:  xlcoord recalc NOMBRE.xlsx",
    ),
    Text(
        "Open the workbook it writes in the results folder. This file has no formulas: after any change, run the "
        "command again.",
        "Abra el libro que se crea en la carpeta results. Este archivo no tiene fórmulas: tras cualquier cambio, "
        "ejecute la orden de nuevo.",
    ),
)
_TITLES = {
    COORDINATION_SHEET: Text("A live time-current chart of one path", "Gráfica tiempo-corriente en vivo de una ruta"),
    FIT_SHEET: Text("A curve's points, fit and equation", "Puntos, ajuste y ecuación de una curva"),
    FUNCTIONS_SHEET: Text("Functions for your own sheets", "Funciones para sus propias hojas"),
}
_MEANINGS = {
    "ok": Text("Every check that could be made passes.", "Pasa todas las comprobaciones que se pudieron hacer."),
    "warning": Text("Something needs an engineer's look.", "Algo requiere la revisión de un ingeniero."),
    "fail": Text("Unsafe as it stands; the findings say why.", "Inseguro tal como está; los hallazgos dicen por qué."),
    "error": Text("Not calculated: an input must be mended.", "Sin calcular: hay que corregir un dato."),
}


def write_start(
    canvas: Canvas, steps: Sequence[Text], lang: Language, tables: Iterable[str] = TABLES, extra: Sequence[Text] = ()
) -> None:
    sheet, styles = canvas.sheet, canvas.styles
    canvas.title(Text("xlcoord: relay settings review", "xlcoord: revisión de ajustes de relés").render(lang))
    stamp = Text("v{version}, format {format}", "v{version}, formato {format}")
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

    begin(Text("How to use it", "Cómo se usa"))
    for number, step in enumerate(steps, 1):
        line(number, styles.get(bold=True, align="center", valign="top"), step)
    begin(Text("Colours", "Colores"))
    legend = Text("Input", "Dato").render(lang)
    line(legend, styles.cell(bg_color=INPUT_FILL, align="center"), Text("A cell you type in.", "Celda para escribir."))
    for status, (fill, ink) in STATUS_COLOURS.items():
        line(WORDS[status].render(lang), styles.cell(bg_color=fill, font_color=ink, align="center"), _MEANINGS[status])
    begin(Text("Sheets", "Hojas"))
    study = (STUDY_SHEET, Text("Company, author and criteria", "Empresa, autor y criterios"))
    for name, title in (
        study,
        *((TABLES[key].sheet, TABLES[key].title) for key in tables),
        *((name, _TITLES[name]) for name in extra),
    ):
        line(None, None, title)
        sheet.write_url(row - 1, 0, f"internal:'{name.render(lang)}'!A1", string=name.render(lang))
    sheet.fit_to_pages(1, 1)
