"""What the live sheets are made of: look-ups, the banner and buttons."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from xlcoord.core.text import Language, Text
from xlcoord.excel.cells import Grid
from xlcoord.excel.live.layout import ALIVE, BANNER_COLUMN, Block
from xlcoord.writing.styles import INPUT_FILL, NAVY, STATUS_COLOURS, Canvas

CALC_SHEET, VALUES_SHEET, POINTS_SHEET, CONFIG_SHEET = "_Calc", "_Values", "_Charts", "xlwings.conf"
RESULTS = "xc_results"  # the name of the results array
DEVICE_NAME = "xc_device"  # of the cell where a device is picked
FORMAT_KEY, LANGUAGE_KEY = "XLCOORD_FORMAT", "XLCOORD_LANGUAGE"  # on the sheet of settings; format 1 has neither
IS_ALIVE = f'IFERROR(INDEX({RESULTS},1,1)="{ALIVE}",FALSE)'
UNREACHABLE, IS_COPY = Text("excel.python_not_answering"), Text("excel.sheet_is_copy")
BUTTONS = {
    "XcRecalculate": Text("excel.recalculate"),
    "XcApplyProposed": Text("excel.apply_proposed_settings"),
    "XcPrint": Text("excel.print"),
    "XcPlot": Text("excel.plot"),
    "XcFitCurve": Text("excel.fit_curve"),
}
MAIN_BUTTONS = ("XcRecalculate", "XcApplyProposed", "XcPrint")


def add_buttons(canvas: Canvas, row: int, column: int, macros: Sequence[str], lang: Language) -> None:
    left = 2
    for macro in macros:
        caption = BUTTONS[macro].render(lang)
        width = 22 + 7 * len(caption)
        canvas.sheet.insert_button(
            row,
            column,
            {"macro": macro, "caption": caption, "width": width, "height": 26, "x_offset": left, "y_offset": 4},
        )
        left += width + 6


def look_up(row: object, *columns: int) -> str:
    """A formula for cells of the results array, joined if they are pieces of a text. An empty one never reads as 0."""
    cells = [f"INDEX({RESULTS},{row},{column + 1})" for column in columns]
    return "&".join(cells) if len(cells) > 1 else f'IF({cells[0]}="","",{cells[0]})'


def link(canvas: Canvas, row: int, column: int, grid: Grid, at: tuple[int, int], style: Any = None) -> None:
    canvas.formula(row, column, look_up(at[0] + 1, at[1]), grid[at[0]][at[1]], style)


def link_point(canvas: Canvas, row: int, column: int, grid: Grid, at: tuple[int, int]) -> None:
    """A chart leaves out #N/A, but would draw anything else as 0."""
    cell = f"INDEX({RESULTS},{at[0] + 1},{at[1] + 1})"
    canvas.formula(row, column, f"IF(ISNUMBER({cell}),{cell},NA())", grid[at[0]][at[1]])


def text_formula(block: Block, line: int, column: int) -> str:
    """Empty while nothing is calculated, which the banner says."""
    row, column = block.at(line, column)
    return f'IFERROR(INDEX({RESULTS},{row + 1},{column + 1})&"","")'


def link_texts(canvas: Canvas, top: int, grid: Grid, block: Block, columns: dict[int, tuple[int, Any]]) -> None:
    """`columns` gives, for columns of the block, the sheet's column and its style."""
    for line in range(block.height):
        for source, (column, style) in columns.items():
            row, at = block.at(line, source)
            canvas.formula(top + line, column, text_formula(block, line, source), grid[row][at], style)


def format_when(canvas: Canvas, area: tuple[int, int, int, int], condition: str, **look: Any) -> None:
    rule = {"type": "formula", "criteria": f"={condition}", "format": canvas.styles.get(**look)}
    canvas.sheet.conditional_format(*area, rule)


def write_banner(canvas: Canvas, row: int, column: int, grid: Grid, lang: Language, tie: str = "", **look: Any) -> None:
    """How the study stands, or why it is not calculated. `tie` is the cell that is false on a copy of the sheet."""
    told = f"INDEX({RESULTS},1,{BANNER_COLUMN + 1})"
    formula = f'IF(ISTEXT({told}),{told},"{UNREACHABLE.render(lang)}")'
    if tie:
        formula = f'IF(AND({IS_ALIVE},NOT({tie})),"{IS_COPY.render(lang)}",{formula})'
    style = canvas.styles.get(bold=True, font_color=NAVY, valign="vcenter", **look)
    canvas.formula(row, column, formula, grid[0][BANNER_COLUMN], style)
    is_dead = f'LEFT({fixed(row, column)},12)="{UNREACHABLE.render(lang)[:12]}"'
    format_when(canvas, (row, column, row, column), is_dead, font_color=STATUS_COLOURS["fail"][1])


def write_pick(canvas: Canvas, row: int, column: int, source: Any, value: str | None = None, **look: Any) -> None:
    canvas.put(row, column, value, canvas.styles.cell(bg_color=INPUT_FILL, num_format="@", locked=False, **look))
    canvas.sheet.data_validation(row, column, row, column, {"validate": "list", "source": source, "show_error": False})


def fixed(row: int, column: int) -> str:
    return str(xl_rowcol_to_cell(row, column, row_abs=True, col_abs=True))
