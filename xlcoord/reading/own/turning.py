"""Other ways to lay a sheet out: turned, so that a device in each column is a row; or with a tall header folded."""

from dataclasses import replace
from itertools import takewhile, zip_longest
from typing import Any

from xlcoord.core.rows import SHEET_COLUMNS
from xlcoord.core.text import fold
from xlcoord.reading.grid import Merge, Sheet, cell_at, is_blank
from xlcoord.reading.headers import is_data
from xlcoord.reading.own.vocabulary import element_in, instantaneous_in, tags_of, term_of
from xlcoord.tables.cells import as_text

_MOST_ROWS = 300
_OF_A_STAGE = {"pickup", "plug", "tap", "setting", "curve", "dial", "delay", "time", "switch", "primary", "secondary"}


def ways_up(sheet: Sheet) -> list[Sheet]:
    return [sheet, *_folded(sheet), *([_turned(sheet)] if max(sheet.rows, default=0) <= _MOST_ROWS else [])]


def _folded(sheet: Sheet) -> list[Sheet]:
    """Of three rows of headings, the first joins the second: “Existing” over “E/F” over “TMS”."""
    first = max(takewhile(lambda number: sum(map(is_data, sheet.rows[number])) < 2, sheet.rows), default=0) - 2
    top, middle, bottom = (sheet.rows.get(first + step, []) for step in range(3))
    if not (middle and bottom) or sum(not is_blank(cell) for cell in top) < 2:
        return []
    group, joined = "", []
    for upper, lower in zip_longest(top, middle):
        group = group if is_blank(upper) else as_text(upper)
        joined.append(upper if is_blank(lower) else f"{group} {as_text(lower)}".strip())
    rows = {number: joined if number == first + 1 else cells for number, cells in sheet.rows.items() if number != first}
    return [replace(sheet, rows=rows, merges=[each for each in sheet.merges if each.first_row > first + 1])]


def _turned(sheet: Sheet) -> Sheet:
    """Columns of units and of stages join the names of the settings; one of remarks or numbering is no device."""
    width, height = max(map(len, sheet.rows.values()), default=0), max(sheet.rows, default=0)
    lines = ([cell_at(sheet.rows.get(number, []), index) for number in range(1, height + 1)] for index in range(width))
    columns = {number: cells for number, cells in enumerate(lines, 1) if not all(map(is_blank, cells))}
    known = {number: sum(type(c) is str and bool(term_of(c)) for c in cells) for number, cells in columns.items()}
    labels = max(known, key=known.__getitem__, default=0)
    rows = {}
    for number, cells in columns.items():
        top, *values = (as_text(cell).strip() for cell in cells if not is_blank(cell))
        tags, is_known = tags_of(top.replace("#", "no"))
        if number == labels:
            rows[number] = cells
        elif fold(top) in ("unit", "units", "unidad", "unidades"):
            _join_units(columns[labels], cells, top)
        elif number < labels and sum(bool(element_in(each) or instantaneous_in(each)) for each in (top, *values)) > 1:
            _join_stages(columns[labels], cells)
        elif fold(top) in ("value", "valor"):  # of a relay that has the sheet to itself
            rows[number] = [sheet.name if as_text(cell).strip() == top else cell for cell in cells]
        elif not (is_known and tags and tags <= {"remark", "filler"}):
            # A device to the left of the settings' names is put after the others.
            is_before = number < labels and any(map(is_data, values)) and not all(map(is_data, values))
            rows[number + SHEET_COLUMNS * is_before] = cells
    merges = [Merge(m.first_column + 1, m.last_column + 1, m.first_row - 1, m.last_row - 1) for m in sheet.merges]
    return replace(sheet, rows=dict(sorted(rows.items())), merges=merges, turned=True)


def _join_units(labels: list[Any], units: list[Any], heading: str) -> None:
    for at, unit in enumerate(units):
        if isinstance(unit, str) and unit.strip(" -–—") not in ("", heading):
            labels[at] = f"{labels[at]} ({unit})"


def _join_stages(labels: list[Any], titles: list[Any]) -> None:
    """A title such as 51N is typed once, beside the first of its settings."""
    stage = ""
    for at, (label, title) in enumerate(zip(labels, titles, strict=True)):
        if not is_blank(title):
            words = as_text(title)
            stage = words if element_in(words) or instantaneous_in(words) or "ct" in tags_of(words)[0] else ""
        if stage and not is_blank(label) and (not is_blank(title) or tags_of(as_text(label))[0] & _OF_A_STAGE):
            labels[at] = f"{stage} {label}"
