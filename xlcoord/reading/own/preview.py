"""What each sheet and column of a study was read as, and what those that were not read may be."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from xlcoord.core.rows import Layout, Row, Use, address
from xlcoord.core.text import Text
from xlcoord.reading.grid import cell_at, is_blank
from xlcoord.reading.headers import RESULT, is_data
from xlcoord.reading.own.columns import label_of, likely_key, own_meaning
from xlcoord.study import Study
from xlcoord.tables.cells import as_cell, as_text
from xlcoord.tables.sheets import TABLES
from xlcoord.tables.table import Table

_SAMPLES = 3


class ColumnRead(NamedTuple):
    cell: str
    heading: str
    key: str  # empty if it was not read
    unit: Text | str  # that it was typed in
    likely: Text | None
    values: list[object]  # the first few, as read


class SheetRead(NamedTuple):
    name: str
    table: Table | None  # what it was read as
    likely: Table | None
    turned: bool
    rows: int
    columns: list[ColumnRead]


def sheets_read(study: Study, lang: str) -> Iterator[SheetRead]:
    """A sheet comes once for each table, element or curve that it gave. Empty tables are left out."""
    for layout in study.layouts:
        table, rows = TABLES[layout.table], [row for row in study.rows(layout.table) if row.layout is layout]
        if not rows:
            continue
        columns = list(_columns_read(layout, rows, lang))
        yield SheetRead(layout.sheet, table, None, layout.turned, len(rows), columns)
    read = {layout.sheet for layout in study.layouts}
    for name, cells in study.other_sheets.items():
        if name not in read:
            yield _unread_sheet(name, cells)


def _columns_read(layout: Layout, rows: list[Row], lang: str) -> Iterator[ColumnRead]:
    """In the sheet's order. What no heading gives, such as a mapping's value or a title's element, comes last."""
    table, given = TABLES[layout.table], {use.key for use in layout.uses.values()}
    others = [
        (None, Use("", key)) for key in layout.positions if key not in given and any(key in row.values for row in rows)
    ]
    for index, (heading, key, unit) in [*sorted(layout.uses.items()), *others]:
        if key in table.columns:
            typed = (row.unread.get(key, as_cell(row.values.get(key), table.columns[key], lang)) for row in rows)
        else:
            own = next((name for name, at in layout.own_columns.items() if at == index), "")
            typed = (row.extras.get(own) for row in rows)
        values = list(islice((each for each in typed if each is not None), _SAMPLES))
        if values and key != RESULT:
            cell = "" if index is None else address(index, layout.header_row, layout.turned)
            yield ColumnRead(cell, heading, key, unit, None if key else _likely(heading, table), values)


def _likely(heading: str, table: Table) -> Text | None:
    meaning = own_meaning({}, heading, table)
    key = meaning.key if meaning and meaning.key != RESULT else likely_key(heading, table)
    return label_of(key, table, heading) if key and key != RESULT else None


def _unread_sheet(name: str, rows: dict[int, list[object]]) -> SheetRead:
    """Its header is taken to be the row with the most words."""
    words = {
        number: {
            index: as_text(cell).strip() for index, cell in enumerate(cells) if not (is_blank(cell) or is_data(cell))
        }
        for number, cells in islice(rows.items(), 40)
    }
    number = max(words, key=lambda each: len(words[each]), default=0)
    headings, body = words.get(number, {}), [cells for each, cells in rows.items() if each > number]
    if len(headings) < 2 or not body or name.startswith("_"):
        return SheetRead(name, None, None, False, 0, [])
    fits = {table: sum(bool(_likely(each, table)) for each in headings.values()) for table in TABLES.values()}
    table = max(fits, key=lambda each: (fits[each], each.key == "Relays"))
    columns = [
        ColumnRead(address(index, number), heading, "", "", _likely(heading, table), values)
        for index, heading in headings.items()
        if (values := [cell for cells in body[:_SAMPLES] if not is_blank(cell := cell_at(cells, index))])
    ]
    return SheetRead(name, None, table if fits[table] > 1 else None, False, len(body), columns)
