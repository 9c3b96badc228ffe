"""An engineer's table on its way to the template's columns."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.results import Problem
from xlcoord.core.rows import Use
from xlcoord.core.text import Text, fold, name_key
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.headers import RESULT, Header, Meaning, is_data, meaning_of
from xlcoord.reading.numbers import decimal_mark, is_unit
from xlcoord.reading.own.columns import CURRENTS, IGNORED, PICKUPS, Found, label_of, likely_key, own_meaning
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.cells import as_text

_DITTOS = ('"', "”", "〃", "''", "-do-", "ditto", "idem", "ídem")


class Draft:
    """Some of a sheet's rows and columns. Each column is read as it stands, worked into an added one, or the user's."""

    def __init__(self, found: Found, indexes: Iterable[int], numbers: Iterable[int], mapping: Mapping) -> None:
        self.found, self.table, self.mapping = found, found.table, mapping
        self.rows = {number: list(found.sheet.rows[number]) for number in numbers}
        self.notes: list[Problem] = []
        self.noted: set[int] = set()  # the columns that a note or a question is about
        self.added: dict[str, tuple[int, dict[int, Any]]] = {}  # by key: the column it came from, and its cells
        self.uses: dict[int, Use] = {}  # of the columns that were worked into those
        self.stages: dict[int, int] = {}  # by a device's row, the row that gives its instantaneous stage
        self.third_stages: dict[int, int] = {}  # and the row that gives a third one
        self.by_key: dict[str, list[int]] = defaultdict(list)
        meanings, indexes = found.header.meanings, sorted(indexes)
        self.others = meanings.keys() - indexes  # left to another draft of the sheet
        for index in indexes:
            self.by_key[meanings[index].key].append(index)
        self.by_key.pop(RESULT, None)
        self._repeat_dittos()
        self.devices = [number for number, cells in self.rows.items() if self._is_device(cells)]
        typed = (cell_at(cells, index) for cells in found.body.values() for index in meanings)
        self.mark = decimal_mark(typed)
        self.mark = "." if self.mark is None and found.sheet.delimiter == "," else self.mark
        self._replace_words()

    def _is_device(self, cells: list[Any]) -> bool:
        typed = [cell for index in self.found.header.meanings if not is_blank(cell := cell_at(cells, index))]
        typed = [cell for cell in typed if as_text(cell).strip(" -–—()[]")]
        if all(is_unit(as_text(cell).strip(" ()[]")) for cell in typed):
            return False
        return len(typed) > 2 or (len(typed) == 2 and any(as_text(cell).strip()[0].isdigit() for cell in typed))

    def _repeat_dittos(self) -> None:
        for above, cells in pairwise(self.rows.values()):
            for index, cell in enumerate(cells):
                if type(cell) is str and cell.strip().casefold() in _DITTOS:
                    cells[index] = cell_at(above, index)

    def _replace_words(self) -> None:
        if words := self.mapping.cells:
            for cells in self.rows.values():
                for index, cell in enumerate(cells):
                    if type(cell) is str and index in self.found.header.meanings:
                        cells[index] = words.get(name_key(cell), cell)

    def has(self, *keys: str) -> bool:
        return any(self.by_key.get(key) or key in self.added for key in keys)

    def column(self, index: int) -> dict[int, Any]:
        return {number: cell_at(self.rows[number], index) for number in self.devices}

    def cells(self, key: str) -> dict[int, Any]:
        if key in self.added:
            return self.added[key][1]
        return self.column(self.by_key[key][0]) if self.by_key.get(key) else {}

    def put(self, index: int, number: int, cell: Any) -> None:
        cells = self.rows[number]
        cells += [None] * (index + 1 - len(cells))
        cells[index] = cell

    def value(self, key: str, number: int, column: Column | None = None) -> Any:
        """None if it is empty or bad; the reader reports what is bad."""
        indexes = self.by_key.get(key)
        cell = (
            self.added[key][1].get(number) if key in self.added else indexes and cell_at(self.rows[number], indexes[0])
        )
        factor = self.found.header.meanings[indexes[0]].factor if indexes and key not in self.added else 1
        with suppress(BadValue):
            return parse_cell(cell or None, column or self.table.columns[key], Context(self.mark, factor or 1))
        return None

    def context(self, index: int) -> Context:
        is_doubtful = self.found.sheet.delimiter != "," and not decimal_mark(self.column(index).values())
        return Context(self.mark, expect_whole=is_doubtful)

    def heading(self, index: int) -> str:
        return self.found.header.headings.get(index, "")

    def note(self, index: int, message: Text) -> None:
        sheet = self.found.sheet
        self.noted.add(index)
        self.notes.append(Problem(sheet.name, sheet.address(index, self.found.header.last_row), message))

    def add(self, key: str, cells: dict[int, Any], *sources: int, how: Text | str = "") -> None:
        """A column worked out from others, which are then spent."""
        self.added[key] = (sources[0] if sources else min(self.found.header.meanings), cells)
        for index in sources:
            self.spend(index, key, how)

    def spend(self, index: int, key: str, how: Text | str = "") -> None:
        self.uses.setdefault(index, Use(self.heading(index), key, how))
        for indexes in self.by_key.values():
            indexes[:] = [each for each in indexes if each != index]

    def stage_column(self, index: int, stages: dict[int, int]) -> dict[int, Any]:
        """By device, the cell in the row of its stage."""
        return {number: cell_at(self.rows[row], index) for number, row in stages.items()}

    def add_constants(self) -> None:
        for words, value in self.mapping.constants.items():
            meaning = own_meaning({}, words, self.table)
            if meaning and meaning.key != RESULT and not self.has(meaning.key):
                index = (
                    max([*map(len, self.rows.values()), *self.found.header.headings, *self.found.header.meanings]) + 1
                )
                for number in self.devices:
                    self.rows[number] += [*[None] * (index - len(self.rows[number])), value]
                self.found.header.meanings[index] = meaning
                self.by_key[meaning.key] = [index]

    def prefer(self) -> None:
        """Of columns with one meaning, the template's own heading wins, then one that says “existing”."""
        meanings = self.found.header.meanings

        def rank(index: int) -> tuple[bool, ...]:
            term = self.found.term(index)
            is_trade = bool(meanings[index].words) and not meaning_of(meanings[index].words, self.table)
            return not self.found.filled(index), is_trade, term.state != "existing", term.key != meanings[index].key

        for key, indexes in self.by_key.items():
            if key in CURRENTS:  # each is checked against the others
                indexes[:] = [each for each in indexes if self.found.term(each).state == "existing"] or indexes
            elif indexes:
                best = min(map(rank, indexes))
                indexes[:] = [index for index in indexes if rank(index) == best]

    def unread(self) -> list[int]:
        """The user's own columns, but for those that the mapping passes over."""
        header = self.found.header
        read = {index for key, each in self.by_key.items() if key in self.table.columns for index in each}
        known = read | self.uses.keys() | self.others
        return [index for index in header.headings if index not in known and header.meanings.get(index) != IGNORED]

    def note_unread(self) -> None:
        for index in self.unread():
            key = likely_key(self.heading(index), self.table) if index not in self.found.header.meanings else None
            key = key or ("upstream" if self._names_other_devices(index) else None)
            given = "existing_pickup_a" if key in PICKUPS else key or ""
            if not self.found.filled(index) or index in self.noted:
                continue
            if key and key != "delay" and not self.has(given):
                label = label_of(key, self.table, self.heading(index))
                self.note(index, Text("own.likely_column", heading=self.heading(index), label=label))
            elif any(map(is_data, self.found.filled(index))):
                self.note(index, Text("own.unused_column", heading=self.heading(index)))

    def _names_other_devices(self, index: int) -> bool:
        names = {number: name_key(as_text(cell)) for number, cell in self.cells("name").items()}
        typed = {n: name_key(as_text(cell)) for n, cell in self.column(index).items() if fold(as_text(cell))}
        others = set(names.values())
        is_named = all(words in others and words != names.get(number) for number, words in typed.items())
        is_below = re.search("down|abajo|protects|protege", fold(self.heading(index)))
        return bool(typed) and is_named and not is_below and "upstream" in self.table.columns

    def finish(self) -> tuple[Sheet, Header]:
        """The sheet with the added columns to its right, and a header that names only the template's columns."""
        sheet, old = self.found.sheet, self.found.header
        meanings = {i: old.meanings[i] for key, each in self.by_key.items() if key in self.table.columns for i in each}
        width = max([*map(len, sheet.rows.values()), *map(len, self.rows.values())])
        origins = {index: min(old.meanings) for index in meanings if index not in old.headings}
        for number in (*self.stages.values(), *self.third_stages.values()):
            del self.rows[number]
        for number, cells in self.rows.items():
            for index in self.uses.keys() | self.others if number in self.devices else ():
                if index < len(cells):
                    cells[index] = None
            cells += [None] * (width - len(cells)) + [each.get(number) for _, each in self.added.values()]
        for index, (key, (origin, _)) in enumerate(self.added.items(), width):
            meanings[index], origins[index] = Meaning(key), origin
        headings = {index: words for index, words in old.headings.items() if index not in self.others}
        above = {number: cells for number, cells in sheet.rows.items() if number <= old.last_row}
        header = Header(old.first_row, old.last_row, headings, meanings, self.uses)
        return replace(sheet, rows=above | self.rows, merges=[], origins=origins, mark=self.mark), header
