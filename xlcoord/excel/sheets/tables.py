"""Give the template's tables formulas that look up their results.

A formula names no cell of its own row, only whole columns and ROW(). So it is the same in every row, and sorting,
cutting and pasting cannot tie it to another row's results.
"""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language
from xlcoord.excel.cells import Grid
from xlcoord.excel.live.layout import row_key, slots
from xlcoord.excel.sheets.parts import IS_ALIVE, MAIN_BUTTONS, RESULTS, add_buttons, fixed, look_up, write_banner
from xlcoord.reading.headers import misspelling_of
from xlcoord.reading.misplaced import names_the_model
from xlcoord.tables.sheets import FORMAT
from xlcoord.tables.table import Table
from xlcoord.writing.styles import BAND_ROW, FIRST_DATA_ROW, HEADER_ROW
from xlcoord.writing.table_sheet import TableSheet

_PATTERN_ROW = 0  # holds each column's formula out of sight, for the VBA to mend rows from


def row_formulas(table: Table, columns: Mapping[str, int], link_column: int, header_row: int) -> dict[int, str]:
    """By column: those of the results, and of the hidden cell that finds the row in the results array."""
    link = f"INDEX(${column_letters(link_column)}:${column_letters(link_column)},ROW())"
    names = f"INDEX($A:${column_letters(max(0, min(columns.values()) - 1))},ROW(),0)"
    tie = fixed(header_row - 1, link_column)
    return _look_ups(table, FORMAT, columns, link) | {
        link_column: f'IF({tie},{_match(table)},IF(COUNTA({names})=0,"",NA()))'
    }


def first_format_formulas(table: Table, columns: Mapping[str, int], link_column: int, number: int) -> dict[int, str]:
    """As workbooks of format 1 have them, whose results all follow the inputs."""
    first, inputs = f"INDEX({RESULTS},1,1)", f"$A{number}:${column_letters(min(columns.values()) - 1)}{number}"
    return _look_ups(table, 1, columns, f"${column_letters(link_column)}{number}") | {
        link_column: f'IF(COUNTA({inputs})=0,"",IF(ISERROR({first}),{first},{_match(table)}))'
    }


def _look_ups(table: Table, workbook_format: int, columns: Mapping[str, int], link: str) -> dict[int, str]:
    places = slots(table, workbook_format)
    return {at: f'IF({link}="","",{look_up(link, *places[key])})' for key, at in columns.items() if key in places}


def _match(table: Table) -> str:
    return f'IFERROR(MATCH("{row_key(table.key, "")}"&ROW(),INDEX({RESULTS},0,1),0),"")'


def identity(sheet: str = "") -> str:
    """Differs between a sheet and its copy. CELL would do too, but is volatile: it would void the cached values."""
    return f'_xlfn.SHEET({sheet})&"/"&_xlfn.SHEETS()'


def input_columns(written: TableSheet) -> list[str]:
    """The columns that results depend on. Users' own are left out where possible, so that they may use results."""
    own = (
        index
        for heading, index in written.extra_columns.items()
        if names_the_model(heading) or misspelling_of(heading, written.table)
    )
    columns = sorted({*written.column_of.values(), *own})
    runs = ([index for _, index in run] for _, run in groupby(enumerate(columns), lambda each: each[1] - each[0]))
    return [f"${column_letters(run[0])}:${column_letters(run[-1])}" for run in runs]


def make_live(written: TableSheet, grid: Grid, index_of: dict[str, int], original: str, lang: Language) -> None:
    """`original` is the cell, on another sheet, that holds this sheet's identity."""
    canvas, table, link_column = written.canvas, written.table, written.link_column
    formulas = row_formulas(table, written.result_columns, link_column, HEADER_ROW)
    _add_excel_table(written, formulas)
    places = slots(table, FORMAT)
    for row in range(FIRST_DATA_ROW, written.last_row + 1):
        cached: dict[int, Any] = {}
        if (index := index_of.get(row_key(table.key, row + 1))) is not None:
            cached[link_column] = index + 1
            for key, column in written.result_columns.items():
                pieces = grid[index][places[key].start : places[key].stop]
                cached[column] = pieces[0] if len(pieces) == 1 else "".join(pieces)
        for column, formula in formulas.items():
            canvas.formula(row, column, formula, cached.get(column, ""), written.styles[column])
    for column, formula in formulas.items():
        canvas.formula(_PATTERN_ROW, column, formula, "", canvas.styles.get(font_color="white"))
    # Naming the inputs has it worked out again at any edit, also on a copy, which XC_STUDY does not see.
    is_tied = f"IFERROR(1*AND({IS_ALIVE},{identity()}={original},COUNTA({','.join(input_columns(written))})>0),0)"
    canvas.formula(BAND_ROW, link_column, is_tied, 1)
    write_banner(canvas, BAND_ROW, written.banner_column, grid, lang, fixed(BAND_ROW, link_column))
    if table.settings:
        add_buttons(canvas, 0, min(written.result_columns.values()), MAIN_BUTTONS, lang)


def _add_excel_table(written: TableSheet, formulas: Mapping[int, str]) -> None:
    """It has the filter, and copies its formulas into rows that are inserted, or typed below it."""
    columns = [
        {"header": heading, "header_format": heading_style, "format": style}
        | ({"formula": f"={formulas[index]}"} if index in formulas else {})
        for index, ((heading, heading_style), style) in enumerate(zip(written.headings, written.styles, strict=True))
    ]
    options = {"name": f"table_{written.table.key}", "columns": columns, "style": None, "banded_rows": False}
    if written.canvas.sheet.add_table(HEADER_ROW, 0, written.last_row, len(columns) - 1, options) in (-1, -2, -3):
        raise ValueError(f"The headings of {written.table.key} do not make an Excel table")
