"""A whole study's results as the one array that the live workbook's cells look into.

Saved workbooks find their values by position. Rows and columns may be added at the end of a block, never moved.
"""

from functools import cache
from typing import Any, NamedTuple

from xlcoord.core.rows import describe
from xlcoord.core.text import Language, Text
from xlcoord.excel import panels
from xlcoord.excel.cells import BAD_VALUE, LONGEST_TEXT, TOO_MANY, clipped
from xlcoord.review import Review
from xlcoord.tables.result_cells import result_cells, verdict
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import Table

WIDTH = 48
FIRST_RESULT_ROW = panels.POINTS_ROW + panels.POINTS
_PIECES = {"findings": 8, "assumptions": 3}


class View(NamedTuple):
    """What is picked on the coordination and curve sheets."""

    path: Any = None
    settings: Any = None
    trials: list[list[Any]] | None = None
    curve: Any = None


@cache
def slots(table: Table) -> dict[str, range]:
    """The columns that hold each result. Long texts come first, in pieces."""
    found, start = {}, 1
    for key in dict.fromkeys(
        [*_PIECES, *(output.key for output in sorted(table.outputs, key=lambda each: each.since))]
    ):
        found[key] = range(start, start + _PIECES.get(key, 1))
        start = found[key].stop
    return found


def row_key(table: str, number: object) -> str:
    return f"{table}:{number}"


def results_grid(review: Review, view: View, lang: Language, capacity: int) -> list[list[Any]]:
    grid: list[list[Any]] = [[""] * WIDTH for _ in range(FIRST_RESULT_ROW)]
    grid[0][:2] = "xlcoord", clipped(banner(review).render(lang))
    for table in TABLES.values():
        for row in review.study.rows(table.key):
            cells = result_cells(review, row, table.outputs, lang)
            if any(cell is not None for cell in cells):
                result = review.result_of(row)
                failed = result is None or result.status == "error"
                grid.append(_result_row(table, row.number, cells, failed))
    panels.fill_coordination(grid, review, view.path, view.settings, view.trials or [], lang)
    panels.fill_curve(grid, review, view.curve, lang)
    if len(grid) > capacity:
        message = Text("excel.workbook_outgrown_room_results")
        return [[TOO_MANY, message.render(lang)], ["", ""]]
    return grid


def _result_row(table: Table, number: int, cells: list[Any], failed: bool) -> list[Any]:
    line: list[Any] = [row_key(table.key, number)] + [""] * (WIDTH - 1)
    for output, cell in zip(table.outputs, cells, strict=True):
        columns = slots(table)[output.key]
        if isinstance(cell, str):
            text = clipped(cell, LONGEST_TEXT * len(columns))
            for piece, column in enumerate(columns):
                line[column] = text[piece * LONGEST_TEXT : (piece + 1) * LONGEST_TEXT]
        elif cell is not None:
            line[columns.start] = float(cell)
        elif failed and output.decimals is not None:
            line[columns.start] = BAD_VALUE
    return line


def banner(review: Review) -> Text:
    counts = verdict([device.status for device in review.devices])
    if not review.problems:
        return counts
    return Text("excel.input_problems", counts=counts, count=len(review.problems), first=describe(review.problems[0]))
