"""Values as they cross between Excel and Python."""

from decimal import Decimal
from typing import Any

from xlcoord.reading.grid import Sheet
from xlcoord.tables.cells import CellError, Percent

NOT_AVAILABLE, BAD_VALUE, TOO_MANY = CellError("#N/A"), CellError("#VALUE!"), CellError("#NUM!")
# The VBA in xlcoord.bas turns these texts into real error values, and marks percentages.
ERROR_MARK, PERCENT_MARK = "#xlcoord-error:", "#xlcoord-percent:"
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}
_ERROR_NUMBERS = {name: number for number, name in _ERRORS.items()}
_COM_ERROR_BASE = -2146828288  # COM hands an error value over as this plus its number
LONGEST_TEXT = 255  # in an array that VBA returns to cells; a longer text fails the whole array


def from_excel(value: Any) -> Any:
    if type(value) is int and 2000 <= value - _COM_ERROR_BASE < 2100:
        return CellError(_ERRORS.get(value - _COM_ERROR_BASE, "#N/A"))
    if isinstance(value, str) and value.startswith(PERCENT_MARK):
        return Percent(value.removeprefix(PERCENT_MARK))
    return float(value) if isinstance(value, Decimal) else None if value == "" else value


def as_grid(argument: Any) -> list[list[Any]]:
    """A value, a row or a range, as rows of cells."""
    if not isinstance(argument, list | tuple):
        return [[from_excel(argument)]]
    rows = argument if argument and isinstance(argument[0], list | tuple) else [argument]
    return [[None if cell is None else from_excel(cell) for cell in row] for row in rows]


def as_sheet(name: str, grid: list[list[Any]]) -> Sheet:
    return Sheet(name, {number: row for number, row in enumerate(grid, 1) if row.count(None) < len(row)})


def to_excel(value: Any) -> Any:
    return f"{ERROR_MARK}{_ERROR_NUMBERS[value]}" if isinstance(value, CellError) else value


def clipped(text: str, length: int = LONGEST_TEXT) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
