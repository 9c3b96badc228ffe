"""Read a sheet that is known to be a certain table."""

from dataclasses import replace
from typing import Any

from xlcoord.reading.grid import Sheet, cell_at
from xlcoord.reading.headers import RESULT, Header, find_header
from xlcoord.reading.own.columns import Found, find_table, has_relays
from xlcoord.reading.own.conversion import read_own_table
from xlcoord.reading.own.currents import is_off
from xlcoord.reading.own.curves import curves_side_by_side
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.meanings import is_as_template, says_more, settle_meanings
from xlcoord.reading.own.states import note_outages
from xlcoord.reading.own.turning import ways_up
from xlcoord.reading.table_reader import read_table
from xlcoord.study import Study
from xlcoord.tables.sheets import CURVES, TABLES
from xlcoord.tables.table import Table

_RESULTS_OF_OURS = 6  # a sheet with this many result columns was written by xlcoord


def _is_template(sheet: Sheet, header: Header | None, table: Table, mapping: Mapping) -> bool:
    """Whether there is no need to try other words or layouts."""
    if header is None:
        return False
    is_written = [meaning.key for meaning in header.meanings.values()].count(RESULT) >= _RESULTS_OF_OURS
    is_plain = len(header.keys) == len(header.headings) or header.keys >= {*table.main}
    return is_written or (is_plain and not mapping.entries and not says_more(Found(sheet, table, header), mapping))


def read_as(sheet: Sheet, table: Table, study: Study, mapping: Mapping = Mapping()) -> None:  # noqa: B008
    """A sheet that is known to be this table, in whichever words and layout."""
    header = find_header(sheet, table)
    curves = curves_side_by_side(sheet, mapping) if table is CURVES and not is_one_list(header) else []
    if len(curves) < 2 and _is_template(sheet, header, table, mapping):
        read_template(sheet, table, study, header, mapping)
    elif curves and (len(curves) > 1 or header is None):
        for part, part_header in curves:
            read_table(part, table, study, part_header)
    else:
        if found := find_table(ways_up(sheet), table, mapping):
            settle_meanings(found)
        if found is None or (header and is_as_template(found, mapping)):
            read_template(sheet, table, study, header, mapping)
        else:
            read_found(sheet, found, mapping, study)


def read_template(sheet: Sheet, table: Table, study: Study, header: Header | None, mapping: Mapping) -> None:
    if header := header or find_header(sheet, table):
        note_outages(Found(sheet, table, header), mapping, study)
    read_table(sheet, table, study, header)


def is_one_list(header: Header | None) -> bool:
    keys = [meaning.key for meaning in header.meanings.values()] if header else []
    return keys.count("curve") == 1 and (keys.count("current_a") == 1 or "y_ratio" in keys)


def read_found(sheet: Sheet, found: Found, mapping: Mapping, study: Study, substation: str = "") -> None:
    for part in _with_fuses_apart(found, mapping):
        read_own_table(part, mapping, study, substation)
    if sheet.name in study.other_sheets:  # what was refused is kept as it was typed
        study.other_sheets[sheet.name] = sheet.rows


def _with_fuses_apart(found: Found, mapping: Mapping) -> list[Found]:
    """In a table of relays, the rows that give a link are fuses."""
    fuses = find_table([found.sheet], TABLES["Fuses"], mapping) if has_relays(found.table) else None
    if fuses is None or fuses.header.last_row != found.header.last_row:
        return [found]
    links = [index for index, meaning in fuses.header.meanings.items() if meaning.key == "link"]
    settings = [index for index, meaning in found.header.meanings.items() if meaning.key == "existing_dial"]

    def has(cells: list[Any], indexes: list[int]) -> bool:
        return not all(is_off(cell_at(cells, index)) for index in indexes)

    numbers = {number for number, cells in found.body.items() if has(cells, links) and not has(cells, settings)}
    if not (numbers and settings):
        return [found]
    settle_meanings(fuses)
    relays, rows = replace(found), found.sheet.rows.keys()
    relays.keep_rows(rows - numbers)
    fuses.keep_rows(rows - found.body.keys() | numbers)
    return [relays, fuses]
