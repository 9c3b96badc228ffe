"""Values as they cross between Excel and Python."""

import textwrap
from decimal import Decimal
from functools import lru_cache
from typing import Any

from xlcoord.reading.grid import number_marker
from xlcoord.tables.cells import CellError, Percent

Grid = list[list[Any]]
NOT_AVAILABLE, BAD_VALUE, TOO_MANY = CellError("#N/A"), CellError("#VALUE!"), CellError("#NUM!")
# The VBA turns the first of these texts into real error values, and sends the second for a number with its format.
ERROR_MARK, FORMAT_MARK = "#xlcoord-error:", "#xlcoord-format:"
_PERCENT_MARK = "#xlcoord-percent:"  # from the VBA of format 1
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}
ERROR_NUMBERS = {name: number for number, name in _ERRORS.items()}
_COM_ERROR_BASE = -2146828288  # COM hands an error value over as this plus its number
LONGEST_TEXT = 255  # UTF-16 units, in an array that VBA returns to cells; a longer text fails the whole array


def from_excel(value: Any) -> Any:
    if type(value) is str:
        if value.startswith(FORMAT_MARK):
            number, _, pattern = value.removeprefix(FORMAT_MARK).partition("|")
            return as_shown(float(number), pattern)
        return Percent(value.removeprefix(_PERCENT_MARK)) if value.startswith(_PERCENT_MARK) else value or None
    if type(value) is int and 2000 <= value - _COM_ERROR_BASE < 2100:
        return CellError(_ERRORS.get(value - _COM_ERROR_BASE, "#N/A"))
    return float(value) if isinstance(value, Decimal) else value


def as_shown(number: float, pattern: str) -> float:
    """A number with what its format adds, as the file reader takes it: 0.91 shown as 91 %, or 0.3 as 0.3 km."""
    return (number_marker(pattern) or float)(number)


def rows_of(argument: Any) -> Any:
    """A value, a row or a range, as rows."""
    if not isinstance(argument, list | tuple):
        return [[argument]]
    return argument if argument and isinstance(argument[0], list | tuple) else [argument]


def as_grid(argument: Any) -> Grid:
    return [[None if cell is None else from_excel(cell) for cell in row] for row in rows_of(argument)]


def to_excel(grid: Grid) -> Grid:
    return [[f"{ERROR_MARK}{ERROR_NUMBERS[cell]}" if type(cell) is CellError else cell for cell in row] for row in grid]


def _head(text: str, units: int) -> str:
    """As much as fits. Excel counts a letter beyond the basic plane, such as an emoji, as two."""
    head = text[:units]
    if head.isascii():
        return head
    while (excess := len(head.encode("utf-16-le", "surrogatepass")) // 2 - units) > 0:
        head = head[: -((excess + 1) // 2)]
    return head


def clipped(text: str, units: int = LONGEST_TEXT) -> str:
    """
    >>> clipped("abcdef", 4), clipped("⚡😀😀😀", 4)
    ('abc…', '⚡😀…')
    """
    return text if _head(text, units) == text else _head(text, units - 1) + "…"


@lru_cache(maxsize=4096)
def in_lines(text: str, width: int, most: int | None = None) -> tuple[str, ...]:
    """Wrapping is slow, and most of the pages' words are as they were before the edit."""
    return tuple(textwrap.wrap(text, width, max_lines=most))


def in_pieces(text: str, count: int) -> list[str]:
    """A text of any length, for a formula to join again."""
    pieces = []
    for _ in range(count - 1):
        pieces.append(_head(text, LONGEST_TEXT))
        text = text[len(pieces[-1]) :]
    return [*pieces, clipped(text)]
