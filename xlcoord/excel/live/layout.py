"""Where everything stands in the results array.

Saved workbooks find their values by position, so a format's layout never changes. From the top: a row with the
banner, the coordination and curve panels, from format 2 the pages, and then a row for each result.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from xlcoord.core.text import Language, Text
from xlcoord.excel.cells import Grid, clipped
from xlcoord.tables.cells import CellError
from xlcoord.tables.table import Table

ALIVE = "xlcoord"  # in the first cell
BANNER_COLUMN, FINGERPRINT_COLUMN, DEVICE_COUNT_COLUMN = 1, 2, 3  # of the first row
PANEL_ROWS, PAGE_ROWS = 73, 72
WIDTHS = {1: 48, 2: 56}  # by format
LABEL_COLUMN = 55  # of a device's row: its name in the drop-down of the detail sheet
_AS_THEY_ARE = (float, CellError)  # the points of a chart, which are most of the cells
_PIECES = {"findings": 8, "assumptions": 3}


class Block(NamedTuple):
    """Columns of the pages' rows."""

    left: int
    width: int
    height: int = PAGE_ROWS

    def fill(self, grid: Grid, lines: Iterable[Sequence[Any]], lang: Language) -> None:
        for row, line in zip(grid[PANEL_ROWS : PANEL_ROWS + self.height], lines, strict=False):
            row[self.left : self.left + len(line)] = [
                cell if type(cell) in _AS_THEY_ARE else as_written(cell, lang) for cell in line
            ]

    def at(self, row: int, column: int) -> tuple[int, int]:
        return PANEL_ROWS + row, self.left + column


SUMMARY = Block(1, 6, 56)
# With more lines, the detail page would print smaller than 8 points on Letter paper.
DETAIL_PAGE, DETAIL_REST, DETAIL_HEAD = Block(7, 5, 54), Block(12, 5), Block(17, 1, 12)
# The detail sheet's chart: x and y of each curve and of the grid; x, y and words of each label; each curve's name.
CURVES, LABELS = 8, 20
SKETCH_POINTS, SKETCH_LABELS, SKETCH_NAMES = Block(18, 2 * CURVES + 2), Block(36, 3, LABELS), Block(39, 1, CURVES)


def as_written(cell: Any, lang: Language) -> Any:
    if isinstance(cell, Text):
        cell = cell.render(lang)
    return clipped(cell) if type(cell) is str else "" if cell is None else cell


def first_result_row(workbook_format: int) -> int:
    return PANEL_ROWS + PAGE_ROWS * (workbook_format > 1)


@cache
def slots(table: Table, workbook_format: int) -> dict[str, range]:
    """The columns that hold each result. Long texts come first, in pieces."""
    known = sorted((each for each in table.outputs if each.since <= workbook_format), key=lambda each: each.since)
    found, start = {}, 1
    for key in dict.fromkeys([*_PIECES, *(output.key for output in known)]):
        found[key] = range(start, start + _PIECES.get(key, 1))
        start = found[key].stop
    return found


def row_key(table: str, number: object) -> str:
    return f"{table}:{number}"
