"""A sheet as plain cell values, whatever kind of file it came from."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from xlcoord.core.rows import address
from xlcoord.core.text import Text
from xlcoord.reading.numbers import is_unit
from xlcoord.tables.cells import Labelled, Percent, as_text


class Merge(NamedTuple):
    first_row: int  # from 1, as on screen
    last_row: int
    first_column: int  # from 0
    last_column: int


@dataclass(slots=True)
class Sheet:
    name: str
    rows: dict[int, list[Any]]  # by row number, in order; empty rows are left out
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    delimiter: str | None = None  # of a CSV file
    encoding_guessed: bool = False
    damage: Text | None = None  # why its cells could not be read
    # Of a sheet converted from the hand-built tool's, or from an engineer's own:
    turned: bool = False  # its rows are the columns of the file
    mark: str | None = None  # its usual decimal mark
    origins: dict[int, int] = field(default_factory=dict)  # for an added column, the one it was taken from
    old_results: dict[int, list[tuple[str, str, float]]] = field(default_factory=dict)  # by row: symbol, key, value

    def address(self, index: int, number: int) -> str:
        return address(self.origins.get(index, index), number, self.turned)


class Unclear(str):
    """A cell that could be read in more than one way, marked so that it is refused wherever it is copied."""

    why: Text

    def __new__(cls, typed: Any, why: Text) -> "Unclear":
        cell = super().__new__(cls, f"{'' if typed is None else as_text(typed)} ?".strip())
        cell.why = why
        return cell


def fill_merged_down(sheet: Sheet, header_row: int) -> None:
    """A cell that is merged over several rows below the header stands in each."""
    for merge in sheet.merges:
        if header_row < merge.first_row in sheet.rows and merge.first_column == merge.last_column:
            value = cell_at(sheet.rows[merge.first_row], merge.first_column)
            for number in range(merge.first_row + 1, min(merge.last_row, next(reversed(sheet.rows))) + 1):
                if cells := sheet.rows.get(number):
                    cells += [None] * (merge.first_column + 1 - len(cells))
                    cells[merge.first_column] = value


def sheet_of(name: str, rows: Sequence[Mapping[str, Any]]) -> Sheet:
    """Rows given by key, under a header of all their keys."""
    keys = list(dict.fromkeys(key for row in rows for key in row))
    cells = [[row.get(key) for key in keys] for row in rows]
    return Sheet(name, dict(enumerate([keys, *cells], 1)) if rows else {})


class UnreadableFile(Exception):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


DAMAGED = Text("reading.file_damaged_protected_password")


def number_marker(pattern: str) -> Callable[[float], float] | None:
    """What a number format makes of a number, if it changes its meaning.

    >>> number_marker("0.0%").__name__, number_marker('0.0 "km"')(2).shown, number_marker('0.0,"kA"')
    ('Percent', '2 km', None)
    """
    if "%" in "".join(pattern.split('"')[::2]).replace("\\%", ""):  # a quoted or escaped % is only a label
        return Percent
    # A comma after the last digit shows thousands, so that label is not the number's own unit.
    parts = re.fullmatch(r"[#0,.]*[#0]([^#0,]+)", re.sub(r'["\\]', "", pattern.split(";")[0]))
    return partial(Labelled, unit=parts[1].strip()) if parts and is_unit(parts[1]) else None


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def cell_at(cells: list[Any], index: int) -> Any:
    return cells[index] if index < len(cells) else None
