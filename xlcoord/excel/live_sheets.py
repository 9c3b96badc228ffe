"""Give the template's tables formulas that look up their results, and buttons."""

from collections.abc import Sequence
from typing import Any

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language, Text
from xlcoord.excel.results_grid import row_key, slots
from xlcoord.excel.vba import UNREACHABLE
from xlcoord.reading.headers import ROW_LINK
from xlcoord.tables.table import Table
from xlcoord.writing.styles import BAND_ROW, FIRST_DATA_ROW, HEADER_ROW, NAVY, SLATE, Canvas
from xlcoord.writing.table_sheet import TableSheet

RESULTS = "xc_results"  # the name of the results array
SPARE_ROWS = 25
BUTTONS = {
    "XcRecalculate": Text("excel.recalculate"),
    "XcApplyProposed": Text("excel.apply_proposed_settings"),
    "XcPrint": Text("excel.print"),
    "XcPlot": Text("excel.plot"),
    "XcFitCurve": Text("excel.fit_curve"),
}


def add_buttons(canvas: Canvas, row: int, column: int, macros: Sequence[str], lang: Language) -> None:
    left = 2
    for macro in macros:
        caption = BUTTONS[macro].render(lang)
        width = 36 + 7 * len(caption)
        canvas.sheet.insert_button(
            row,
            column,
            {"macro": macro, "caption": caption, "width": width, "height": 26, "x_offset": left, "y_offset": 4},
        )
        left += width + 8


def look_up(row: object, *columns: int) -> str:
    """A formula for cells of the results array, joined if they are pieces of a text. An empty one never reads as 0."""
    cells = [f"INDEX({RESULTS},{row},{column + 1})" for column in columns]
    return "&".join(cells) if len(cells) > 1 else f'IF({cells[0]}="","",{cells[0]})'


def row_formulas(table: Table, first_result: int, number: int) -> list[str]:
    """The formulas of a row's results, then of the hidden cell that finds the row in the results array."""
    link = f"${column_letters(first_result + len(table.outputs))}{number}"
    formulas = [f'IF({link}="","",{look_up(link, *slots(table)[output.key])})' for output in table.outputs]
    first = f"INDEX({RESULTS},1,1)"
    match = f'IFERROR(MATCH("{row_key(table.key, "")}"&ROW(),INDEX({RESULTS},0,1),0),"")'
    return [
        *formulas,
        f'IF(COUNTA($A{number}:${column_letters(first_result - 1)}{number})=0,"",IF(ISERROR({first}),{first},{match}))',
    ]


def write_banner(canvas: Canvas, row: int, column: int, grid: list[list[Any]], lang: Language) -> None:
    dead = f"OR(ISNA(INDEX({RESULTS},1,1)),ISERROR(INDEX({RESULTS},1,2)))"
    formula = f'IF({dead},"{UNREACHABLE.render(lang)}",INDEX({RESULTS},1,2))'
    canvas.formula(row, column, formula, grid[0][1], canvas.styles.get(bold=True, font_color=NAVY, valign="vcenter"))


def make_live(written: TableSheet, grid: list[list[Any]], index_of: dict[str, int], lang: Language) -> None:
    canvas, table, first = written.canvas, written.table, written.first_result
    last_row, link_column = FIRST_DATA_ROW + len(written.rows) + SPARE_ROWS - 1, first + len(table.outputs)
    # An Excel table copies its formulas into rows that are inserted, or typed below it.
    columns = [{"header": heading, "header_format": style} for heading, style in written.headings]
    columns.append({"header": ROW_LINK, "header_format": canvas.styles.heading(SLATE)})
    formulas = row_formulas(table, first, FIRST_DATA_ROW + 1)
    styles = [
        *written.input_styles,
        *[canvas.styles.cell(text_wrap=True)] * len(written.extras),
        *written.result_styles,
        canvas.styles.get(),
    ]
    for entry, style, formula in zip(columns, styles, [*[None] * first, *formulas], strict=True):
        entry |= {"format": style} | ({"formula": f"={formula}"} if formula else {})
    options = {
        "name": f"table_{table.key}",
        "columns": columns,
        "style": None,
        "autofilter": False,
        "banded_rows": False,
    }
    if canvas.sheet.add_table(HEADER_ROW, 0, last_row, link_column, options) in (-1, -2, -3):
        raise ValueError(f"The headings of {table.key} do not make an Excel table")
    canvas.column(link_column, 8, None, {"hidden": True})
    for row in range(FIRST_DATA_ROW, last_row + 1):
        index = index_of.get(row_key(table.key, row + 1))
        cached: list[Any] = [""] * (len(table.outputs) + 1)
        if index is not None:
            pieces = [[grid[index][column] for column in slots(table)[output.key]] for output in table.outputs]
            cached = [each[0] if len(each) == 1 else "".join(each) for each in pieces] + [index + 1]
        for column, (formula, value) in enumerate(zip(row_formulas(table, first, row + 1), cached, strict=True), first):
            canvas.formula(row, column, formula, value, styles[column])
        if row >= FIRST_DATA_ROW + len(written.rows):
            for column in range(first):
                canvas.put(row, column, None, styles[column])
    write_banner(canvas, BAND_ROW, first, grid, lang)
    if table.settings:
        add_buttons(canvas, 0, first, ["XcRecalculate", "XcApplyProposed", "XcPrint"], lang)
