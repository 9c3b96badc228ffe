"""The user's own list of what their headings mean, written once and used for every study."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from xlcoord.core.columns import Column, Record
from xlcoord.core.results import Problem
from xlcoord.core.text import Text, fold, name_key, suggestion
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.headers import find_header, meaning_of
from xlcoord.reading.own.vocabulary import term_of
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import TABLES, table_named
from xlcoord.tables.table import Table

IGNORE = Text("own.ignore")


def _words(label: Text, *aliases: str) -> Column:
    return Column(label, label, kind="text", aliases=aliases)


class _Columns(Record):
    sheet: Annotated[str, _words(Text("own.sheet"), "file", "archivo")] = ""
    heading: Annotated[str, _words(Text("own.heading"), "theirs", "column", "columna")] = ""
    means: Annotated[str, _words(Text("own.means"), "ours")] = ""
    value: Annotated[str, _words(Text("own.value"))] = ""


HEADINGS = Table(
    "Headings", Text("own.headings"), Text("own.headings"), _Columns, tuple(_Columns.model_fields), results=()
)


class Entry(NamedTuple):
    sheet: str  # empty for every sheet
    heading: str
    means: str
    value: str


def is_ignore(words: str) -> bool:
    return fold(words) in map(fold, IGNORE.spellings)


@dataclass(frozen=True)
class Mapping:
    """Later entries outrank earlier ones."""

    entries: tuple[Entry, ...] = ()

    def for_sheet(self, name: str) -> "Mapping":
        own = [each for each in self.entries if name_key(each.sheet) in ("", name_key(name))]
        return Mapping(tuple(sorted(own, key=lambda each: bool(each.sheet))))

    @property
    def headings(self) -> dict[str, str]:
        return {name_key(each.heading): each.means for each in self.entries if each.heading and each.means}

    @property
    def cells(self) -> dict[str, str]:
        """Words in cells, such as a curve's name, and what to read in their place."""
        return {name_key(each.heading): each.value for each in self.entries if each.heading and each.value}

    @property
    def constants(self) -> dict[str, str]:
        """Columns that the sheet lacks, and their value in every row."""
        return {each.means: each.value for each in self.entries if each.value and not each.heading}

    @property
    def table(self) -> str:
        """What the sheet itself is."""
        return next((each.means for each in reversed(self.entries) if not (each.heading or each.value)), "")


def read_mapping(sheets: Iterable[Sheet]) -> tuple[Mapping, list[Problem]]:
    entries, problems = [], []
    for sheet in sheets:
        header = find_header(sheet, HEADINGS)
        if header is None or "means" not in header.keys:
            columns = [column.label for column in HEADINGS.columns.values()]
            problems.append(Problem(sheet.name, "A1", sheet.damage or Text("own.not_a_mapping", columns=columns)))
            continue
        at = {meaning.key: index for index, meaning in header.meanings.items()}
        for number, cells in sheet.rows.items():
            typed = (cell_at(cells, at[key]) if key in at else None for key in Entry._fields)
            entry = Entry(*("" if is_blank(cell) else " ".join(as_text(cell).split()) for cell in typed))
            if number > header.last_row and (entry.means or entry.value):
                entries.append(entry)
                problems += [Problem(sheet.name, sheet.address(at["means"], number), each) for each in _faults(entry)]
    return Mapping(tuple(entries)), problems


def _faults(entry: Entry) -> Iterator[Text]:
    if sum(map(bool, (entry.heading, entry.means, entry.value))) != 2 and (entry.value or not entry.sheet):
        yield Text("own.entry_unclear")
    elif is_ignore(entry.means) or not entry.means:
        return
    elif not (entry.heading or entry.value):
        if table_named(entry.means) is None:
            yield Text("own.no_such_table", name=entry.means, hint=suggestion(entry.means, TABLES))
    elif not (term_of(entry.means) or any(meaning_of(entry.means, table) for table in TABLES.values())):
        keys = (key for table in TABLES.values() for key in table.columns)
        yield Text("own.no_such_column", name=entry.means, hint=suggestion(entry.means, keys))
