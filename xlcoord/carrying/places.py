"""Where the cells of an old sheet stand in the new workbook."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xlcoord.core.columns import columns_of
from xlcoord.core.rounding import tidy
from xlcoord.core.rows import Layout
from xlcoord.core.text import LANGUAGES, fold
from xlcoord.reading.headers import RESULT, meaning_of
from xlcoord.study import Settings, Study
from xlcoord.tables.cells import Uncalculated, as_cell
from xlcoord.tables.sheets import STUDY
from xlcoord.writing.styles import FIRST_DATA_ROW, HEADER_ROW, LAST_ROW, Book, Canvas
from xlcoord.writing.table_sheet import TableSheet

Area = tuple[int | None, int | None, int | None, int | None]  # left, top, right, bottom, from 1; None is unbounded


class Typed(NamedTuple):
    """An input, or a cell of the user's own column, as the new workbook has it."""

    value: Any
    style: Any
    is_own: bool = False
    is_converted: bool = False  # perhaps, to its heading's unit


@dataclass
class Moves:
    """Rows and columns count from 1. A sheet that is copied as it stands has no `rows` or `columns`."""

    canvas: Canvas
    columns: dict[int, int] | None = None
    rows: dict[int, int] = field(default_factory=dict)
    header_row: int = 0
    typed: dict[tuple[int, int], Typed] = field(default_factory=dict)  # by old row and column
    results: set[int] = field(default_factory=set)  # old columns
    factors: dict[tuple[int, int], float | None] = field(default_factory=dict)  # new over old, where the value changed

    def cell(self, row: int, column: int) -> tuple[int, int] | None:
        if self.columns is None:
            return row, column
        return (self.rows[row], self.columns[column]) if row in self.rows and column in self.columns else None

    def nearest(self, row: int, column: int) -> tuple[int, int]:
        """For a comment, whose own cell may be gone: as far below the last row that moved, or among the titles."""
        last = max((each for each in self.rows if each <= row), default=None)
        new_row = min(row, HEADER_ROW) if last is None else self.rows[last] + row - last
        return self.cell(row, column) or (min(new_row, LAST_ROW + 1), (self.columns or {}).get(column, 1))

    def compare(self, old_values: Any) -> None:
        for (row, column), new in self.typed.items():
            old = old_values.cell(row, column).value
            if all(isinstance(each, int | float) for each in (old, new.value)):
                if not math.isclose(old, new.value, rel_tol=1e-11):
                    self.factors[row, column] = tidy(new.value / old) if new.is_converted and old else None
            elif isinstance(new.value, Uncalculated) and not new.is_converted:
                continue
            elif _plain(old) != _plain(new.value):
                self.factors[row, column] = None

    def area(self, old: Area) -> Area | None:
        """The same cells, if they still make one block and hold what they did. An area may run past the table's end."""
        left, top, right, bottom = old
        if self.columns is None:
            return old
        columns = [self.columns.get(each, 0) for each in range(left or 0, (right or 0) + 1)]
        first, last = top or 1, bottom or LAST_ROW + 1
        inside = [new for row, new in self.rows.items() if first <= row <= last]
        is_changed = any(first <= row <= last and (left or 0) <= at <= (right or 0) for row, at in self.factors)
        if not all(columns) or not _is_run(columns) or (is_changed and (left, top) != (right, bottom)):
            return None
        if top is None:
            return columns[0], None, columns[-1], None
        end = max(self.rows)
        if not inside or not _is_run(inside):
            return None
        return columns[0], inside[0], columns[-1], min(LAST_ROW + 1, inside[-1] + max(0, last - end))


def _plain(value: Any) -> Any:
    return " ".join(value.split()) or None if isinstance(value, str) else value


def _is_run(numbers: list[int]) -> bool:
    return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def table_moves(layout: Layout, written: TableSheet) -> Moves:
    table, columns = written.table, {}
    moves = Moves(written.canvas, None, {layout.header_row: HEADER_ROW + 1}, layout.header_row)
    results = {fold(each.heading(lang)): each.key for each in table.outputs for lang in LANGUAGES}
    for index, use in layout.uses.items():
        if use.key == RESULT:
            moves.results.add(index + 1)
            if (new := written.result_columns.get(results.get(fold(use.heading), ""))) is not None:
                columns[index + 1] = new + 1
    inputs = {
        layout.origins.get(index, index): key for key, index in layout.positions.items() if key in written.column_of
    }
    inputs |= {index: use.key for index, use in layout.uses.items() if use.key in written.column_of}
    own = {index: name for name, index in layout.own_columns.items() if name in written.extra_columns}
    columns |= {index + 1: written.column_of[key] + 1 for index, key in inputs.items()}
    columns |= {index + 1: written.extra_columns[name] + 1 for index, name in own.items()}
    for place, row in enumerate(written.rows, FIRST_DATA_ROW + 1):
        if row.layout is not layout:
            continue
        moves.rows[row.number] = place
        for index, key in inputs.items():
            value = row.unread.get(key, as_cell(row.values.get(key), table.columns[key], written.lang))
            is_converted = bool(index in layout.uses and layout.uses[index].unit) or (
                table.columns[key].unit == "%" and not isinstance(value, str)
            )
            moves.typed[row.number, index + 1] = Typed(
                value, written.styles[written.column_of[key]], False, is_converted
            )
        for index, name in own.items():
            moves.typed[row.number, index + 1] = Typed(row.extras.get(name), None, is_own=True)
    moves.columns = columns
    return moves


def criteria_moves(study: Study, book: Book, canvas: Canvas, lang: str, old: Any) -> Moves:
    """A criterion that was left empty on the `old` sheet has a place too, for what is noted on it or refers to it."""
    moves = Moves(canvas, {})
    cells = (cell for cell in old._cells.values() if isinstance(cell.value, str) and cell.column == 1)
    named = {meaning.key: cell.row for cell in cells if (meaning := meaning_of(cell.value, STUDY))}
    for place, (key, column) in enumerate(columns_of(Settings).items(), FIRST_DATA_ROW + 1):
        if key in named:
            moves.columns, moves.rows[named[key]] = moves.columns or {1: 1, 2: 2}, place
        if row := study.setting_rows.get(key):
            at = row.layout.positions[key] + 1
            moves.columns, moves.rows[row.number] = {at - 1: 1, at: 2}, place
            value = as_cell(lang if key == "language" else getattr(study.settings, key), column, lang)
            value = row.unread.get(key, row.values.get(key)) if row.problems else value
            moves.typed[row.number, at] = Typed(value, book.styles.input(column, align="left", text_wrap=True))
    moves.rows = dict(sorted(moves.rows.items()))
    return moves
