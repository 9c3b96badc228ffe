"""Signs that a sheet is not the one table under one header that it is read as."""

import re
from collections.abc import Iterator
from typing import Any

from xlcoord.core.results import Problem
from xlcoord.core.text import Text, fold
from xlcoord.differential.zone import MODELS
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.headers import RESULT, Header, is_data, meaning_of
from xlcoord.reading.numbers import unit_factor
from xlcoord.tables.sheets import bus_table_named
from xlcoord.tables.table import Table

_MODEL_HEADING = re.compile(r"(model|modelo|tipo|type)?(del?)?(rele|relay)?(diferencial|model|type)?")
_RUN_TOGETHER = re.compile(r"[,;|\t]\d[\d.]*(?=[,;|\t]|$)")
_RATIO_THEN_NUMBERS = re.compile(r"\d/[15]( \d[\d.,]*){3}")


def layout_problems(sheet: Sheet, table: Table, header: Header) -> Iterator[Problem]:
    """Any of these could make every row wrong or missing, so the table is not read."""
    last_data = next((number for number in reversed(sheet.rows) if any(map(is_data, sheet.rows[number]))), 0)
    for number, cells in sheet.rows.items():
        if number < header.first_row:
            message = _data_above(cells, table, header)
        elif header.last_row < number < last_data and not any(map(is_data, cells)):
            message = _other_header(cells, table, header) or _other_relays_title(cells, table)
        else:
            continue
        if message:
            yield Problem(sheet.name, sheet.address(0, number), message)


def _data_above(cells: list[Any], table: Table, header: Header) -> Text | None:
    """As sorting leaves it when the header is sorted too."""
    numbers: list[bool] = []
    words: list[bool] = []
    for index, meaning in header.meanings.items():
        if meaning.key != RESULT and not is_blank(cell := cell_at(cells, index)):
            (numbers if table.columns[meaning.key].kind == "number" else words).append(is_data(cell))
    if sum(numbers) < 2 or 2 * len(numbers + words) < min(len(header.keys), len(table.main)) or all(words):
        return None
    return Text("reading.row_looks_like_data")


def _other_header(cells: list[Any], table: Table, header: Header) -> Text | None:
    same = []
    for index, meaning in header.meanings.items():
        if meaning.key != RESULT and not is_blank(cell := cell_at(cells, index)):
            if factor := unit_factor(cell.strip("()[] "), table.columns[meaning.key].unit):
                same.append(factor == meaning.factor)
            elif (other := meaning_of(cell, table)) and table.columns[meaning.key].kind == "number":
                same.append(other.key == meaning.key and (not other.unit or other.factor == meaning.factor))
    if all(same):
        return None
    return Text("reading.row_gives_other_headings", number=header.last_row)


def _other_relays_title(cells: list[Any], table: Table) -> Text | None:
    title = re.sub("^(reles?|relays?)|relays?$", "", fold(" ".join(filter(None, cells))))
    return _other_relay(title, table) if len(title) <= len("PVD11C1A") else None


def _other_relay(words: str, table: Table) -> Text | None:
    named = bus_table_named(words) if table.key in MODELS else None
    if named is None or named is table:
        return None
    return Text("reading.names_sheet", named=named.key, sheet=table.key)


def names_the_model(heading: str) -> bool:
    return bool(fold(heading) and _MODEL_HEADING.fullmatch(fold(heading)))


def other_relay_problems(
    sheet: Sheet, table: Table, header: Header, number: int, extras: dict[int, Any]
) -> Iterator[Problem]:
    """A user's own column may say that the row is another bus relay than its sheet's."""
    for index, cell in extras.items():
        if names_the_model(header.headings.get(index, "")) and (message := _other_relay(str(cell), table)):
            yield Problem(sheet.name, sheet.address(index, number), message)


def is_run_together(words: str) -> bool:
    """A row of data that was pasted into one cell, or beside the table, or has another separator.

    >>> is_run_together("C,1,2000/5,0.688,800,70"), is_run_together("Tested in 2019, 2020, 2021 and 2022")
    (True, False)
    """
    return len(_RUN_TOGETHER.findall(words)) >= 3 or bool(_RATIO_THEN_NUMBERS.search(words))
