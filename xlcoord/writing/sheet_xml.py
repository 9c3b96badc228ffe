"""Cells as finished XML. XlsxWriter's own cell writing takes three times as long, and cannot cache an array's text."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from pydantic_core import to_json
from xlsxwriter.utility import xl_cell_to_rowcol
from xlsxwriter.worksheet import Worksheet

from xlcoord.core.rows import column_letters
from xlcoord.tables.cells import CellError, Formula

_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def escaped(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    if text.isprintable() and "_x" not in text:
        return text
    return _UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def number_xml(value: float) -> str:
    return f"><v>{value!r}</v></c>"


@lru_cache(maxsize=2048)  # most words recur, down a column and from one workbook to the next
def text_xml(text: str) -> str:
    text = text[:32_000]  # a cell holds little more
    space = "" if text.isprintable() and text == text.strip() else ' xml:space="preserve"'
    return f' t="inlineStr"><is><t{space}>{escaped(text)}</t></is></c>'


def formula_xml(formula: str | None, value: Any, array: str = "") -> str:
    """A formula with its cached value; with no formula, one more cell of an array's result."""
    kind = "e" if isinstance(value, CellError) else "str" if isinstance(value, str) else "n"
    attributes = f' t="array" ref="{array}"' if array else ""
    written = f"<f{attributes}>{escaped(formula)}</f>" if formula else ""
    if value is None:  # never worked out, so Excel is asked to
        return f'><f{attributes} ca="1">{escaped(formula or "")}</f></c>'
    return f' t="{kind}">{written}<v>{escaped(str(value))}</v></c>'


def style_index(style: Any) -> int:
    """`Styles` makes each only once, so XlsxWriter's slow search for its twin is skipped."""
    if style and not style.xf_index:
        style.xf_index = style.xf_format_indices[id(style)] = 1 + len(style.xf_format_indices)
    return int(style.xf_index) if style else 0


def column_xml(
    column: int, rows: Sequence[str], values: Sequence[Any], kinds: set[type], style: Any, with_blanks: bool
) -> list[str]:
    """The cells of finite numbers, text, formulas or blanks, whose types are `kinds`, in the rows so numbered."""
    start, styled = f'<c r="{column_letters(column)}', f'" s="{style_index(style)}"'
    if kinds <= {float, int}:
        figures = to_json(values).decode()[1:-1].split(",")  # several times as fast as `repr`
        return [f"{start}{row}{styled}><v>{figure}</v></c>" for row, figure in zip(rows, figures, strict=True)]
    rests = map(text_xml if kinds == {str} and all(values) else _any_xml, values)
    return [
        f"{start}{row}{styled}{rest}" if with_blanks or rest != "/>" else ""
        for row, rest in zip(rows, rests, strict=True)
    ]


def _any_xml(value: Any) -> str:
    if value is None or value == "":
        return "/>"
    return (
        text_xml(value) if type(value) is str else formula_xml(*value) if type(value) is Formula else number_xml(value)
    )


class XmlSheet(Worksheet):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.heights: dict[int, float] = {}

    def put_xml(self, row: int, column: int, style: Any, rest: str) -> None:
        self.table[row][column] = f'<c r="{column_letters(column)}{row + 1}" s="{style_index(style)}"{rest}'

    def put_xml_run(self, row: int, last_column: int, cells: str) -> None:
        """Neighbouring cells as one text, which takes far less memory than each alone."""
        if cells:
            self.table[row][last_column] = cells

    def split_runs(self, row: int) -> None:
        """So that any cell of the row can be written again."""
        cells = self.table[row]
        for run in [cells.pop(column) for column in list(cells) if type(cells[column]) is str]:
            for cell in re.split("(?=<c r=)", run)[1:]:
                cells[xl_cell_to_rowcol(cell.split('"', 2)[1])[1]] = cell

    def _assemble_xml_file(self) -> None:
        filled = {row: cells for row, cells in self.table.items() if cells}
        if filled:
            self._check_dimensions(min(filled), min(map(min, filled.values())))
            self._check_dimensions(max(filled), max(map(max, filled.values())))
        super()._assemble_xml_file()

    def _write_data_validation(self, rule: Any) -> None:
        if type(rule) is str:
            self.fh.write(rule)
        else:
            super()._write_data_validation(rule)

    def _write_rows(self) -> None:
        for row in sorted(self.table.keys() | self.row_info.keys()):
            if row in self.row_info:
                self._write_row(row, None, self.row_info[row])
            elif row in self.heights:
                self.fh.write(f'<row r="{row + 1}" ht="{self.heights[row]:g}" customHeight="1">')
            else:
                self.fh.write(f'<row r="{row + 1}">')
            for column, cell in sorted(self.table[row].items()):
                if type(cell) is str:
                    self.fh.write(cell)
                else:
                    self._write_cell(row, column, cell)
            self.fh.write("</row>")
