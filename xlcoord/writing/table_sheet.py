"""Write one table, a line to a row: names, verdict, inputs, further results, and findings last."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby, product
from operator import itemgetter
from typing import Any, Literal

from xlcoord.core.rows import Row, column_letters
from xlcoord.core.text import Language, Text
from xlcoord.review import Review
from xlcoord.tables.cells import as_cell, as_text, one_line
from xlcoord.tables.result_cells import result_cells
from xlcoord.tables.sheets import LINK_HEADING
from xlcoord.tables.table import ACTION, FINDINGS, VERDICT, Output, Table
from xlcoord.writing.styles import (
    BAND_ROW,
    FIRST_DATA_ROW,
    HEADER_ROW,
    LAST_ROW,
    NAVY,
    SLATE,
    TEXT_LOOK,
    Canvas,
    width_for,
)
from xlcoord.writing.validation import add_validation

Purpose = Literal["inputs", "results", "live"]  # a live sheet has the result columns, but leaves them for formulas
SPARE_ROWS = 15  # of a live sheet, ready below the last row
_BLANK_ROWS = 12
_GROUPED = {"level": 1}
_FOLDED = {"level": 1, "hidden": True}
_BESIDE_NAME = {output.key for output in (*VERDICT, ACTION)}
_PAGE_WIDTH = 215  # column widths that stay readable when shrunk to a page
_SAMPLED_ROWS = 500
_WIDE = 50  # the middle of a wider column may be off the screen
_SUBTITLE_WIDTH, _BANNER_WIDTH = 70, 125


@dataclass
class TableSheet:
    canvas: Canvas
    table: Table
    review: Review
    lang: Language
    purpose: Purpose
    has_network: bool

    def __post_init__(self) -> None:
        self.rows = list(self.review.study.rows(self.table.key))
        self.used = {key for row in self.rows for key in (*row.values, *row.unread)}
        listed = (*self.table.main, *self.table.more)
        self.keys = [*listed, *(key for key in self.table.columns if key in self.used and key not in listed)]
        self.last_row = HEADER_ROW + len(self.rows) + SPARE_ROWS * (self.purpose == "live")
        # Where each input, each column of the user's own and each result stands, from 0.
        self.column_of: dict[str, int] = {}
        self.extra_columns: dict[str, int] = {}
        self.result_columns: dict[str, int] = {}
        self.link_column = 0
        self.headings: list[tuple[str, Any]] = []
        self.styles: list[Any] = []
        self._widths: list[float] = []

    def write(self) -> None:
        canvas, sheet, names = self.canvas, self.canvas.sheet, self.table.frozen
        canvas.title(self.table.sheet.render(self.lang))
        sheet.set_row(HEADER_ROW, 62, canvas.styles.get())
        outputs = () if self.purpose == "inputs" else self.table.outputs
        for key in self.keys[:names]:
            self._add_input(key)
        for output in outputs:
            if output.key in _BESIDE_NAME:
                self._add_result(output)
        first_input = len(self.headings)
        for key in self.keys[names:]:
            self._add_input(key)
        own = [each.own_columns for each in self.review.study.layouts if each.table == self.table.key]
        for heading in dict.fromkeys(chain(*own, *(row.extras for row in self.rows))):
            self._add_extra(heading)
        first_result = len(self.headings)
        for output in outputs:
            if output.key not in (*_BESIDE_NAME, FINDINGS.key):
                self._add_result(output)
        if self.purpose == "live":
            self.link_column = self._add(LINK_HEADING, SLATE, 8, canvas.styles.get(), {"hidden": True})
        for output in outputs:
            if output.key == FINDINGS.key:
                self._add_result(output)
        self._write_bands(first_input, first_result)
        self._write_rows()
        frozen = names + bool(outputs)
        sheet.freeze_panes(FIRST_DATA_ROW, frozen)
        if outputs:
            self._colour_statuses()
        if self.purpose != "live":  # whose Excel table has a filter of its own
            sheet.autofilter(HEADER_ROW, 0, self.last_row, len(self.headings) - 1)
        self._set_up_printing(frozen)

    def _add(self, heading: str, fill: str, width: float, style: Any, options: dict[str, Any] | None = None) -> int:
        index = len(self.headings)
        if heading.lower() in (each.lower() for each, _ in self.headings):  # an Excel table needs distinct headings
            heading += f" ({column_letters(index)})"
        align = "left" if width > _WIDE else "center"
        self.headings.append((heading, self.canvas.styles.heading(fill, "top", align)))
        self.styles.append(style)
        width = width_for(heading, width)
        self._widths.append(0.0 if options and options.get("hidden") else width)
        self.canvas.column(index, width, style, options)
        self.canvas.put(HEADER_ROW, index, *self.headings[-1])
        return index

    def _add_input(self, key: str) -> None:
        column = self.table.columns[key]
        width = 9.0
        if column.kind not in ("number", "count"):
            typed = (str(self.typed(row).get(key, "")) for row in self.rows[:_SAMPLED_ROWS] if key in self.used)
            width = min(
                44 if len(self.headings) < self.table.frozen else 120,
                max(1.1 * max(map(len, typed), default=0) + 3, 11 if self.headings else 18),
            )
        width = max(width, self._least_width(key))
        # An optional input that holds something is never hidden, since it affects the results.
        is_shown = key in self.used and key not in self.table.hidden
        is_shown |= self.has_network and self.purpose != "results" and key in self.table.on_network
        options = {} if key in self.table.main else _GROUPED if is_shown else _FOLDED
        index = self._add(column.heading(self.lang), NAVY, width, self.canvas.styles.input(column), options)
        self.column_of[key] = index
        suggestions = self.table.suggestions().get(key, ())
        add_validation(self.canvas.sheet, (FIRST_DATA_ROW, index, LAST_ROW, index), column, suggestions, self.lang)

    def _least_width(self, key: str) -> float:
        """Cells of a live sheet's first rows that do not show would cut its title short, and in a narrow table its
        subtitle."""
        names, inputs = self.keys[: self.table.frozen], self.table.main[self.table.frozen :]
        if names == [key]:
            return 1.5 * len(self.table.sheet.render(self.lang))
        is_narrow = self.purpose == "live" and len(self.table.results) <= 2
        return min(_SUBTITLE_WIDTH / len(inputs), _SUBTITLE_WIDTH / 2) if is_narrow and key in inputs else 0

    @property
    def banner_column(self) -> int:
        """Over the status, unless the hidden link column would cut it short there."""
        status = min(self.result_columns.values())
        return status if sum(self._widths[status : self.link_column]) >= _BANNER_WIDTH else self.link_column + 1

    def _add_extra(self, heading: str) -> None:
        longest = max((len(as_text(row.extras.get(heading, ""))) for row in self.rows[:_SAMPLED_ROWS]), default=0)
        width, style = min(40, max(12, longest + 3)), self.canvas.styles.cell(locked=False, **TEXT_LOOK)
        self.extra_columns[heading] = self._add(heading, "#7F7F7F", width, style)

    def _add_result(self, output: Output) -> None:
        styles = self.canvas.styles
        # With no fill or border, findings run on to the right as far as they need.
        style = styles.get(valign="top", **TEXT_LOOK) if output.key == FINDINGS.key else styles.result(output.decimals)
        options = _FOLDED if output in self.table.details else {}
        self.result_columns[output.key] = self._add(output.heading(self.lang), SLATE, output.width or 9, style, options)

    def _write_bands(self, first_input: int, first_result: int) -> None:
        canvas = self.canvas
        subtitle = canvas.styles.get(font_size=12, font_color=NAVY, valign="vcenter")
        title, room = self.table.title.render(self.lang), sum(self._widths[first_input:first_result])
        if self.purpose != "live" or 1.1 * len(title) <= room:
            canvas.put(0, first_input, title, subtitle)
        if self.purpose != "live":  # where the band tells how the study stands
            style = canvas.styles.get(italic=True, font_color=SLATE, valign="vcenter")
            caption = Text("writing.inputs_type_yellow_cells").render(self.lang)
            if not self.result_columns or len(caption) <= room:  # or the next caption would cut it short
                canvas.put(BAND_ROW, first_input, caption, style)
            if self.result_columns:
                canvas.put(BAND_ROW, first_result, Text("writing.results_not_type_here").render(self.lang), style)

    def _colour_statuses(self) -> None:
        statuses = [index for key, index in self.result_columns.items() if key.endswith("status")]
        self.canvas.colour_by_status(statuses, self.lang)

    def _set_up_printing(self, frozen: int) -> None:
        sheet, widths = self.canvas.sheet, self._widths
        sheet.repeat_columns(0, frozen - 1)
        if self.purpose == "results":  # or long findings would run on over further pages
            sheet.print_area(0, 0, self.last_row, len(widths) - 1)
        self.canvas.set_up_printing(self.lang, math.ceil(sum(widths[frozen:]) / (_PAGE_WIDTH - sum(widths[:frozen]))))

    def _write_rows(self) -> None:
        canvas, index = self.canvas, FIRST_DATA_ROW
        for is_bad, group in groupby(self.rows, lambda row: bool(self.review.ledger.problems_of(row))):
            rows = list(group)
            for batch in ([row] for row in rows) if is_bad else [rows]:
                styles = self._marked(batch[0]) if is_bad else self.styles
                canvas.put_rows(index, map(self._cells, batch), styles, is_bad, alone=self.purpose == "live")
                index += len(batch)
        # Rows that are ready to be filled in; on a printed blank form, lines to write on.
        blanks = range(index, index + _BLANK_ROWS if self.purpose == "inputs" and not self.rows else self.last_row + 1)
        for row, column in product(blanks, self.column_of.values()):
            canvas.put(row, column, None, self.styles[column])
        remarks = self.review.study.remarks.get(self.table.key, ())
        for index, remark in enumerate(remarks, self.last_row + 2):
            canvas.put(index, 0, remark, canvas.styles.get(italic=True))

    def typed(self, row: Row) -> dict[str, Any]:
        columns = self.table.columns
        return {
            key: value if type(value) in (float, int) else as_cell(value, columns[key], self.lang)
            for key, value in row.values.items()
        } | row.unread

    def _cells(self, row: Row) -> tuple[Any, ...]:
        cells = [None, *map(self.typed(row).get, self.column_of), *map(row.extras.get, self.extra_columns)]
        if self.purpose == "results":
            results = result_cells(self.review, row, self.table.outputs, self.lang)
            cells += [one_line(cell) if type(cell) is str and "\n" in cell else cell for cell in results]
        return self._in_sheet_order(cells)

    @cached_property
    def _in_sheet_order(self) -> Callable[[list[Any]], tuple[Any, ...]]:
        """From a blank, the inputs, the user's own columns and the results."""
        results = [self.result_columns[each.key] for each in self.table.outputs if self.purpose == "results"]
        places = [*self.column_of.values(), *self.extra_columns.values(), *results]
        return itemgetter(*(places.index(index) + 1 if index in places else 0 for index in range(len(self.styles))))

    def _marked(self, row: Row) -> list[Any]:
        bad_cells = self.review.ledger.bad_cells(row)
        marked = list(self.styles)
        for key, index in self.column_of.items():
            if key in row.layout.positions and row.cell(key) in bad_cells:
                marked[index] = self.canvas.styles.input(self.table.columns[key], bad=True, shrink=True)
        return marked
