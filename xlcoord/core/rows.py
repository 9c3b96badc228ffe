"""Tables of checked records that remember their cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Generic, NamedTuple, cast

from typing_extensions import TypeVar

from xlcoord.core.columns import Column, Record, columns_of
from xlcoord.core.results import Finding, Problem
from xlcoord.core.text import Text, by_language, literal

R = TypeVar("R", bound=Record, default=Record, covariant=True)
SHEET_COLUMNS = 16_384


class InputError(ValueError):
    """Inputs that do not fit together, as (column key, cause and cure)."""

    def __init__(self, *faults: tuple[str, Text]) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return " ".join(f"{key}: {text}" for key, text in self.faults)


class BadInput(Exception):
    """Something that a calculation needs has a problem, already reported at `place`."""

    def __init__(self, place: Text) -> None:
        super().__init__(place)
        self.place = place


NEEDED = Text("core.empty_needed_here")


def require(record: Record, *keys: str) -> None:
    if missing := [key for key in keys if getattr(record, key) in (None, "")]:
        raise InputError(*((key, NEEDED) for key in missing))


def require_order(record: Record, low_key: str, high_key: str) -> None:
    low, high = getattr(record, low_key), getattr(record, high_key)
    if low is not None and high is not None and low > high:
        message = Text("core.above_correct_one_them")
        raise InputError((low_key, message(low=low, high=high, label=columns_of(type(record))[high_key].label)))


@cache
def column_letters(index: int) -> str:
    """
    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    rest, last = divmod(index, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def address(index: int, number: int, turned: bool = False) -> str:
    """The cell of a table's column `index` (from 0) and row `number`; in a turned table, rows run down the columns."""
    return (
        f"{column_letters((number - 1) % SHEET_COLUMNS)}{index + 1}" if turned else f"{column_letters(index)}{number}"
    )


def heading_to_type(key: str, column: Column) -> Text:
    """The key is the shortest way to name a column, but it is English."""
    return by_language(lambda lang: key if lang == "en" else f"«{column.heading(lang)}»")


class Use(NamedTuple):
    """What was made of a column."""

    heading: str
    key: str = ""  # empty for one of the user's own
    unit: Text | str = ""  # that it was typed in, if not the key's


@dataclass(slots=True)
class Layout:
    """Where a table stands in its file."""

    table: str
    sheet: str
    columns: dict[str, Column]
    positions: dict[str, int]
    header_row: int = 0
    origins: dict[int, int] = field(default_factory=dict)  # for a column made in reading, the one it came from
    turned: bool = False
    uses: dict[int, Use] = field(default_factory=dict)
    own_columns: dict[str, int] = field(default_factory=dict)  # by their keys in a row's `extras`


@dataclass(slots=True, eq=False)
class Row(Generic[R]):
    layout: Layout
    number: int
    values: dict[str, Any] = field(default_factory=dict)  # what could be read, by column key
    unread: dict[str, Any] = field(default_factory=dict)  # what could not, as typed
    extras: dict[str, Any] = field(default_factory=dict)  # the user's own columns, by heading
    record: R | None = None  # None when any cell is bad
    problems: list[Problem] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)
    old_results: Sequence[tuple[str, str, float]] = ()  # the hand-built tool's own: symbol, result key, value

    def cell(self, key: str) -> str:
        """The address of a column in this row; of the row's first column if the sheet lacks that one."""
        positions = self.layout.positions
        index = positions.get(key, min(positions.values(), default=0))
        return address(self.layout.origins.get(index, index), self.number, self.layout.turned)

    def text(self, key: str) -> str:
        return str(self.values.get(key, self.unread.get(key, "")))

    def problem(self, key: str, message: Text) -> Problem:
        column = self.layout.columns[key]
        if key in self.layout.positions:
            message = literal("{label}: {message}", label=column.label, message=message)
        else:
            message = Text(
                "core.sheet_no_column_add", label=column.label, message=message, key=heading_to_type(key, column)
            )
        return Problem(self.layout.sheet, self.cell(key), message)

    @property
    def place(self) -> Text:
        if self.layout.turned:
            return Text("core.sheet_column", sheet=self.layout.sheet, letters=address(0, self.number, True)[:-1])
        return Text("core.sheet_row_number", sheet=self.layout.sheet, number=self.number)


@dataclass(slots=True)
class Tables:
    source: str = ""
    sha256: str | None = None
    tables: dict[str, list[Row]] = field(default_factory=dict)
    setting_rows: dict[str, Row] = field(default_factory=dict)
    unreadable: set[str] = field(default_factory=set)  # tables present but not read: what uses them gets no number
    remarks: dict[str, list[str]] = field(default_factory=dict)  # by table: words that stand alone on a row

    def rows(self, *tables: str) -> Iterator[Row]:
        for table in tables:
            yield from self.tables.get(table, ())

    def rows_of(self, record: type[R], *tables: str) -> list[Row[R]]:
        rows = list(self.rows(*tables))
        assert all(row.record is None or isinstance(row.record, record) for row in rows[:1])
        return cast(list[Row[R]], rows)


def describe(problem: Problem) -> Text:
    place = "!".join(part for part in (problem.sheet, problem.cell) if part)
    if not place:
        return problem.message
    return literal("{place}: {message}", place=place, message=problem.message)


def repeated(name: str, first: Row) -> Text:
    return Text("core.also_rename_delete_one", name=name, place=first.place)
