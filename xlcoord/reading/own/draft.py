"""An engineer's table on its way to the template's columns."""

import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.results import Problem
from xlcoord.core.rows import Use
from xlcoord.core.text import Text, name_key
from xlcoord.reading.grid import Sheet, Unclear, cell_at, is_blank
from xlcoord.reading.headers import RESULT, Header, Meaning, is_data, meaning_of
from xlcoord.reading.numbers import decimal_mark, is_unit
from xlcoord.reading.own.columns import CURRENTS, IGNORED, PICKUPS, Found, label_of, likely_key, own_meaning
from xlcoord.reading.own.currents import without_remark
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.vocabulary import element_in
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.cells import as_text

_LEAST_FAULT_A = 100  # below this, a fault with no unit may be in kA


class Draft:
    """Some of a sheet's rows and columns. Each column is read as it stands, worked into an added one, or the user's."""

    def __init__(self, found: Found, indexes: Iterable[int], numbers: Iterable[int], mapping: Mapping) -> None:
        self.found, self.table, self.mapping = found, found.table, mapping
        self.rows = {number: list(found.sheet.rows[number]) for number in numbers}
        self.notes: list[Problem] = []
        self.added: dict[str, tuple[int, dict[int, Any]]] = {}  # by key: the column it came from, and its cells
        self.uses: dict[int, Use] = {}  # of the columns that were worked into those
        self.by_key: dict[str, list[int]] = defaultdict(list)
        meanings, indexes = found.header.meanings, sorted(indexes)
        self.others = meanings.keys() - indexes  # left to another draft of the sheet
        for index in indexes:
            self.by_key[meanings[index].key].append(index)
        self.by_key.pop(RESULT, None)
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

    def value(self, key: str, number: int, column: Column | None = None) -> Any:
        """None if it is empty or bad; the reader reports what is bad."""
        indexes = self.by_key.get(key)
        cell = (
            self.added[key][1].get(number) if key in self.added else indexes and cell_at(self.rows[number], indexes[0])
        )
        with suppress(BadValue):
            return parse_cell(cell or None, column or self.table.columns[key], Context(self.mark))
        return None

    def context(self, index: int) -> Context:
        is_doubtful = self.found.sheet.delimiter != "," and not decimal_mark(self.column(index).values())
        return Context(self.mark, expect_whole=is_doubtful)

    def heading(self, index: int) -> str:
        return self.found.header.headings.get(index, "")

    def note(self, index: int, message: Text) -> None:
        sheet = self.found.sheet
        self.notes.append(Problem(sheet.name, sheet.address(index, self.found.header.last_row), message))

    def add(self, key: str, cells: dict[int, Any], *sources: int, how: Text | str = "") -> None:
        """A column worked out from others, which are then spent."""
        self.added[key] = (sources[0] if sources else min(self.found.header.meanings), cells)
        for index in sources:
            self.uses.setdefault(index, Use(self.heading(index), key, how))
        for indexes in self.by_key.values():
            indexes[:] = [index for index in indexes if index not in sources]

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

    def join_ratios(self) -> None:
        for key in ("ct_ratio", "vt_ratio"):
            sides = [self.by_key.get(f"{key[:2]}_{side}", []) for side in ("primary", "secondary")]
            if [len(each) for each in sides] == [1, 1] and not self.has(key):
                primary, secondary = (self.column(each[0]) for each in sides)
                unit = 1000 if self.found.header.meanings[sides[0][0]].unit.startswith("k") else 1
                self.add(key, {n: _ratio(primary[n], secondary[n], unit) for n in primary}, sides[0][0], sides[1][0])
            for index in self.by_key.get(key, ()):
                for number, cell in self.column(index).items():
                    if type(cell) is str and cell:  # as in “400:5 (80)” or “150/1, 5P20”
                        self.rows[number][index] = re.sub(r"[,;]?\s+(5P|10P|C)\d+$", "", without_remark(cell))

    def name_elements(self) -> None:
        for index in self.by_key.get("element", ()):
            for number, cell in self.column(index).items():
                if element := element_in(as_text(cell)):
                    self.rows[number][index] = element

    def ask_fault_units(self) -> None:
        for key in ("fault_max_a", "fault_min_a"):
            for index in self.by_key.get(key, ()):
                meaning = self.found.header.meanings[index]
                for number, cell in self.column(index).items():
                    whole = re.fullmatch(r"(\d+)(?:[.,](?!\d{3}$)\d+)?", as_text(cell).strip())
                    small = cell < _LEAST_FAULT_A if type(cell) is float else whole and int(whole[1]) < _LEAST_FAULT_A
                    if small and meaning.words and not meaning.unit:
                        self.rows[number][index] = Unclear(cell, Text("own.amperes_or_ka", value=as_text(cell)))

    def unread(self) -> list[int]:
        """The user's own columns, but for those that the mapping passes over."""
        header = self.found.header
        read = {index for key, each in self.by_key.items() if key in self.table.columns for index in each}
        known = read | self.uses.keys() | self.others
        return [index for index in header.headings if index not in known and header.meanings.get(index) != IGNORED]

    def note_unread(self) -> None:
        for index in self.unread():
            key = likely_key(self.heading(index), self.table) if index not in self.found.header.meanings else None
            given = "existing_pickup_a" if key in PICKUPS else key or ""
            if not self.found.filled(index) or self.has(given) or index in self.by_key.get("ct_primary", ()):
                continue
            if key:
                self.note(
                    index, Text("own.likely_column", heading=self.heading(index), label=label_of(key, self.table))
                )
            elif any(map(is_data, self.found.filled(index))):
                self.note(index, Text("own.unused_column", heading=self.heading(index)))

    def finish(self) -> tuple[Sheet, Header]:
        """The sheet with the added columns to its right, and a header that names only the template's columns."""
        sheet, old = self.found.sheet, self.found.header
        meanings = {i: old.meanings[i] for key, each in self.by_key.items() if key in self.table.columns for i in each}
        width = max([*map(len, sheet.rows.values()), *map(len, self.rows.values())])
        origins = {index: min(old.meanings) for index in meanings if index not in old.headings}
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


def _ratio(primary: Any, secondary: Any, factor: int) -> Any:
    if is_blank(primary) and is_blank(secondary):
        return None
    if factor != 1 and re.fullmatch(r"\d+([.,]\d+)?", as_text(primary).strip()):
        primary = factor * float(as_text(primary).replace(",", "."))
    return "/".join("?" if is_blank(side) else as_text(side) for side in (primary, secondary))
