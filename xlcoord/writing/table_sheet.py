"""Write one table: inputs on the left, results on the right."""

from dataclasses import dataclass
from itertools import groupby, product
from typing import Any

from xlcoord.core.rows import Row, column_letters
from xlcoord.core.text import Language, Text
from xlcoord.review import Review
from xlcoord.tables.cells import as_cell, as_text
from xlcoord.tables.result_cells import result_cells
from xlcoord.tables.table import ASSUMPTIONS, Table
from xlcoord.writing.styles import BAND_ROW, FIRST_DATA_ROW, HEADER_ROW, LAST_ROW, NAVY, SLATE, Canvas, width_for
from xlcoord.writing.validation import add_validation

_BLANK_ROWS = 12
_GROUPED = {"level": 1}
_FOLDED = {"level": 1, "hidden": True}


@dataclass
class TableSheet:
    canvas: Canvas
    table: Table
    review: Review
    lang: Language
    spare_rows: int = 0  # of a live workbook, ready below the last row

    def __post_init__(self) -> None:
        self.rows = list(self.review.study.rows(self.table.key))
        self.used = {key for row in self.rows for key in (*row.values, *row.unread)}
        listed = (*self.table.main, *self.table.more)
        self.keys = [*listed, *(key for key in self.table.columns if key in self.used and key not in listed)]
        self.extras = list(dict.fromkeys(heading for row in self.rows for heading in row.extras))
        self.headings: list[tuple[str, Any]] = []
        self.first_result = len(self.keys) + len(self.extras)
        self.input_styles = [self.canvas.styles.input(self.table.columns[key]) for key in self.keys]
        self.result_styles = [self.canvas.styles.result(output.decimals) for output in self.table.outputs]
        if self.table.outputs[-1] is ASSUMPTIONS:  # the last column may run on to the right, and keep rows low
            self.result_styles[-1] = self.canvas.styles.get(valign="top", italic=True)

    def write(self, with_results: bool) -> None:
        canvas, sheet = self.canvas, self.canvas.sheet
        canvas.title(self.table.sheet.render(self.lang))
        sheet.set_row(HEADER_ROW, 50, canvas.styles.get())
        input_widths, result_widths = self._write_input_headings(), self._write_result_headings()
        self._write_bands()
        self._write_rows(with_results)
        if not (self.rows or with_results):  # so that a printed blank form has lines to write on
            for index, (column, style) in product(range(_BLANK_ROWS), enumerate(self.input_styles)):
                canvas.put(FIRST_DATA_ROW + index, column, None, style)
        remarks = self.review.study.remarks.get(self.table.key, ())
        for index, remark in enumerate(remarks, FIRST_DATA_ROW + len(self.rows) + self.spare_rows + 1):
            canvas.put(index, 0, remark, canvas.styles.get(italic=True))
        frozen = self.table.frozen
        canvas.colour_by_status(self.first_result, self.lang, *range(frozen))
        sheet.freeze_panes(FIRST_DATA_ROW, frozen)
        sheet.repeat_columns(0, frozen - 1)
        result_page = sum(input_widths[:frozen]) + sum(result_widths)
        if sum(input_widths) + sum(result_widths) < 175:
            canvas.set_up_printing(self.lang)
        else:
            sheet.set_v_pagebreaks([self.first_result])
            canvas.set_up_printing(self.lang, max(sum(input_widths), result_page))

    def _write_heading(self, heading: str, fill: str) -> None:
        if heading.lower() in (each.lower() for each, _ in self.headings):  # an Excel table needs distinct headings
            heading += f" ({column_letters(len(self.headings))})"
        self.headings.append((heading, self.canvas.styles.heading(fill)))
        self.canvas.put(HEADER_ROW, len(self.headings) - 1, *self.headings[-1])

    def _write_input_headings(self) -> list[float]:
        canvas, shown = self.canvas, []
        for index, key in enumerate(self.keys):
            column = self.table.columns[key]
            heading = column.heading(self.lang)
            longest = max((len(row.text(key)) for row in self.rows[:500]), default=0)
            least = 9 if column.kind in ("number", "count") else min(28, max(longest + 3, 20 if index == 0 else 10))
            # An optional input that holds something is never hidden, since it affects the results.
            options = {} if key in self.table.main else _GROUPED if key in self.used else _FOLDED
            width = width_for(heading, least)
            canvas.column(index, width, self.input_styles[index], options)
            self._write_heading(heading, NAVY)
            area = (FIRST_DATA_ROW, index, LAST_ROW, index)
            add_validation(canvas.sheet, area, column, self.table.suggestions.get(key, ()), self.lang)
            shown.append(0.0 if options is _FOLDED else width)
        for index, heading in enumerate(self.extras, len(self.keys)):
            longest = max(len(as_text(row.extras.get(heading, ""))) for row in self.rows[:500])
            shown.append(width_for(heading, min(40, max(12, longest + 2))))
            canvas.column(index, shown[-1], canvas.styles.cell(text_wrap=True))
            self._write_heading(heading, "#7F7F7F")
        return shown

    def _write_result_headings(self) -> list[float]:
        canvas, shown = self.canvas, []
        for offset, output in enumerate(self.table.outputs):
            index, heading = self.first_result + offset, output.heading(self.lang)
            width = width_for(heading, output.width or 9)
            main = offset < len(self.table.results)
            canvas.column(index, width, self.result_styles[offset], {} if main else _FOLDED)
            self._write_heading(heading, SLATE)
            shown.append(width if main else 0.0)
        return shown

    def _write_bands(self) -> None:
        style = self.canvas.styles.get(italic=True, font_color=SLATE, valign="vcenter")
        inputs = Text("writing.inputs_type_yellow_cells")
        self.canvas.put(BAND_ROW, self.table.frozen, inputs.render(self.lang), style)
        subtitle = self.canvas.styles.get(font_size=12, font_color=NAVY, valign="vcenter")
        self.canvas.put(0, self.table.frozen, self.table.title.render(self.lang), subtitle)
        results = Text("writing.results_not_type_here")
        self.canvas.put(BAND_ROW, self.first_result, results.render(self.lang), style)

    def _write_rows(self, with_results: bool) -> None:
        canvas = self.canvas
        styles = [*self.input_styles, *[canvas.styles.cell(text_wrap=True)] * len(self.extras), *self.result_styles]
        index = FIRST_DATA_ROW
        for is_bad, group in groupby(self.rows, lambda row: bool(self.review.ledger.problems_of(row))):
            rows = list(group)
            for batch in ([row] for row in rows) if is_bad else [rows]:
                cells = (self._cells(row, with_results) for row in batch)
                canvas.put_rows(index, cells, self._marked(batch[0], styles) if is_bad else styles, with_blanks=is_bad)
                index += len(batch)

    def _cells(self, row: Row, with_results: bool) -> list[Any]:
        columns, values = self.table.columns, row.values
        typed = {key: as_cell(value, columns[key], self.lang) for key, value in values.items()} | row.unread
        results = result_cells(self.review, row, self.table.outputs, self.lang) if with_results else ()
        return [*map(typed.get, self.keys), *map(row.extras.get, self.extras), *results]

    def _marked(self, row: Row, styles: list[Any]) -> list[Any]:
        bad_cells = self.review.ledger.bad_cells(row)
        marked = list(styles)
        for position, key in enumerate(self.keys):
            if key in row.layout.positions and row.cell(key) in bad_cells:
                marked[position] = self.canvas.styles.input(self.table.columns[key], bad=True, shrink=True)
        return marked
