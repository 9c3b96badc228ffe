"""Which table a sheet is, by its headings."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xlcoord.core.results import Problem
from xlcoord.core.text import Text, fold, name_key
from xlcoord.differential.zone import MODELS
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.headers import find_header
from xlcoord.reading.own.columns import Found, find_table, has_relays, likely_key
from xlcoord.reading.own.curves import curves_side_by_side
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.meanings import is_as_template, settle_meanings
from xlcoord.reading.own.named import is_one_list, read_found, read_template
from xlcoord.reading.own.states import sheet_rank
from xlcoord.reading.own.turning import ways_up
from xlcoord.reading.own.vocabulary import element_named, is_telling, tags_of
from xlcoord.reading.table_reader import read_table
from xlcoord.study import Study
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import CURVES, LINK_HEADING, TABLES, bus_table_named, table_named

_NAMING = ("name", "bus", "curve", "model")


def _is_half(found: Found) -> bool:
    """Of the table's usual columns. A name, a CT and a VT do not make a distance relay."""
    keys = found.header.keys - {"current"}
    usual = TABLES["Relays"].main if found.table.key in ("CDG", "VISIONr") else found.table.main
    return len(keys) >= max(3, len(usual) / 2) and (found.table.key != "Distance" or "line" in keys)


def _may_be_relays(sheet: Sheet, mapping: Mapping) -> list[Found]:
    """With the likely meanings of its other headings, each of which is then asked."""
    found = find_table(ways_up(sheet), TABLES["Relays"], mapping)
    if found is None or not found.body:
        return []
    likely = {likely_key(heading, found.table) or "" for heading in found.header.headings.values()}
    return [found] if is_telling("Relays", found.header.keys | likely) else []


def candidates(sheet: Sheet, mapping: Mapping) -> list[Found]:
    """The tables that a sheet's headings fit best; several if they cannot tell which."""
    sheets, options = ways_up(sheet), []
    for table in TABLES.values():
        found = find_table(sheets, table, mapping)
        like = "PVD11" if table.key in MODELS else "Relays" if has_relays(table) else table.key
        if (
            found
            and found.body
            and (_is_half(found) or any(is_telling(k, found.header.keys) for k in (like, table.key)))
        ):
            options.append(found)
    options = [each for each in options if each.table.key != "Buses" or _is_bus_list(each)]
    most = max((len(each.header.keys) for each in options), default=0)
    best = [each for each in options if len(each.header.keys) == most]
    if any(each.table.key in MODELS for each in best):  # their headings differ little, and tell nothing sure
        best = [each for each in options if each.table.key in MODELS]
    named = [each for each in best if any(name in fold(_titles(each)) for name in each.table.names)]
    return named if len(named) == 1 else [each for each in best if each.table.key == "Relays"] or best


def _is_bus_list(found: Found) -> bool:
    """A name and a voltage are in most lists."""
    name = next((i for i, meaning in found.header.meanings.items() if meaning.key == "name"), None)
    is_all_known = len(found.header.keys) == len(found.header.headings)
    return name is not None and (is_all_known or "bus" in tags_of(found.header.headings[name])[0])


def _titles(found: Found) -> str:
    above = (cells for number, cells in found.sheet.rows.items() if number < found.header.first_row)
    return " ".join([found.sheet.name, *(cell for cells in above for cell in cells if isinstance(cell, str))])


def read_by_headings(sheets: list[Sheet], mapping: Mapping, study: Study) -> None:
    """Sheets whose names say nothing."""
    fits = [(sheet, candidates(sheet, mapping.for_sheet(sheet.name))) for sheet in sheets]
    keys = {each.table.key for _, options in fits for each in options} | {k for k, rows in study.tables.items() if rows}
    if not keys:
        fits = [(sheet, _may_be_relays(sheet, mapping.for_sheet(sheet.name))) for sheet in sheets]
    for sheet, options in sorted(fits, key=lambda fit: _turn(fit[1])):
        own = mapping.for_sheet(sheet.name)
        if not keys & {"Lines", "Transformers", "Sources"}:  # then a list of buses is no network
            options = [each for each in options if each.table.key != "Buses"]
        if options and options[0].table is not CURVES:
            is_read = _read_best(sheet, options, own, study)
        else:
            is_read = _read_curves(sheet, own, study, is_sure=bool(options))
        if not is_read:
            study.other_sheets[sheet.name] = sheet.rows


def _turn(options: list[Found]) -> tuple[bool, int]:
    """Proposals come after the settings that they repeat. Curves come last, once it is known which are used."""
    return (options[0].table is CURVES, sheet_rank(options[0])) if options else (True, 0)


def _read_best(sheet: Sheet, options: list[Found], mapping: Mapping, study: Study) -> bool:
    first = options[0]
    cell = first.sheet.address(min(first.header.meanings), first.header.last_row)
    told = study.problems if _is_half(first) and not sheet.hidden else study.notes
    if sheet.hidden or _is_live(study):
        why = Text("own.hidden_not_read") if sheet.hidden else Text("own.live_not_read")
        told.append(Problem(sheet.name, cell, why(table=first.table.sheet)))
        return False
    parts = list(_by_bus_relay(first, mapping, study)) if first.table.key in MODELS else []
    if not parts and len(options) > 1:
        message = Text("own.which_table", name=sheet.name, tables=[each.table.sheet for each in options])
        study.problems.append(Problem(sheet.name, cell, message))
        return False
    for found in parts or options:
        settle_meanings(found)
    earlier = _repeated(first, study)
    # The same names on two sheets that the user named are two substations, or two years.
    is_copy = table_named(earlier or "") or "substation" in first.header.keys or sheet_rank(first)
    if earlier and (is_copy or not has_relays(first.table)):
        told.append(Problem(sheet.name, cell, Text("own.repeats_sheet", name=sheet.name, other=earlier)))
        return False
    for found in parts or options:
        study.notes.append(Problem(sheet.name, cell, Text("own.read_as", table=found.table.sheet)))
        if is_as_template(found, mapping) and not earlier:
            read_template(found.sheet, found.table, study, None, mapping)
        else:
            read_found(sheet, found, mapping, study, sheet.name if earlier else "")
    return True


def _is_live(study: Study) -> bool:
    """A live workbook's formulas see only its own tables, and the command must agree with them."""
    return any(use.heading == LINK_HEADING for layout in study.layouts for use in layout.uses.values())


def _by_bus_relay(first: Found, mapping: Mapping, study: Study) -> Iterator[Found]:
    """The rows of each bus relay, where a column names them."""
    tags = {index: tags_of(heading)[0] for index, heading in first.header.headings.items()}
    columns = [
        index for index in tags if tags[index] & {"relay", "model", "type"} and index not in first.header.meanings
    ]
    index = next((i for i in columns if any(bus_table_named(as_text(cell)) for cell in first.filled(i))), None)
    if index is None:
        return
    tables = {number: bus_table_named(as_text(cell_at(cells, index))) for number, cells in first.body.items()}
    above = {number: cells for number, cells in first.sheet.rows.items() if number not in tables}
    for number, cells in first.body.items():
        if tables[number] is None and sum(not is_blank(cell) for cell in cells) > 2:
            message = Text("reading.not_known_bus_relay", model=cell_at(cells, index) or "", known=list(MODELS))
            study.problems.append(Problem(first.sheet.name, first.sheet.address(index, number), message))
            study.other_sheets[first.sheet.name] = first.sheet.rows
    for table in filter(None, dict.fromkeys(tables.values())):
        rows = above | {number: first.sheet.rows[number] for number, each in tables.items() if each is table}
        if found := find_table([replace(first.sheet, rows=rows)], table, mapping):
            yield found


def _repeated(found: Found, study: Study) -> str | None:
    """The sheet that already gave one of these rows."""
    at = {meaning.key: index for index, meaning in found.header.meanings.items()}
    keys = [*({"substation", "element"} & at.keys()), *[key for key in _NAMING if key in at][:1]]
    if element_named(found.sheet.name) and "element" in found.table.columns:
        return None

    def name(cell: Any) -> str:
        return "" if is_blank(cell) else name_key(as_text(cell))

    own = {tuple(name(cell_at(cells, at[key])) for key in keys) for cells in found.body.values()}
    tables = [
        key for key, table in TABLES.items() if table is found.table or has_relays(table) * has_relays(found.table)
    ]
    rows = study.rows(*(MODELS if found.table.key in MODELS else tables))
    return next((row.layout.sheet for row in rows if tuple(name(row.text(key)) for key in keys) in own), None)


def _read_curves(sheet: Sheet, mapping: Mapping, study: Study, is_sure: bool) -> bool:
    """Two columns of amperes and seconds may be anything, so they are curves only if a row names one, or alone."""
    parts = [] if sheet.hidden or _is_live(study) else curves_side_by_side(sheet, mapping)
    names = {name_key(as_text(cells[-2])) for part, _ in parts for cells in part.rows.values() if cells}
    known = {name_key(row.text("curve")) for row in study.rows(CURVES.key)}
    others = [row for key in study.tables.keys() - {CURVES.key} for row in study.rows(key)]
    used = {name_key(each) for row in others for each in row.values.values() if isinstance(each, str)}
    is_titled = re.search("curv|tcc|excita", fold(sheet.name))
    if not parts or names & known or not (is_sure or is_titled or names & used or not others):
        return False
    study.notes.append(Problem(sheet.name, None, Text("own.read_as", table=CURVES.sheet)))
    for part, header in [(sheet, None)] if is_one_list(find_header(sheet, CURVES)) else parts:
        read_table(part, CURVES, study, header)
    return True
