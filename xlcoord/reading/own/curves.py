"""Curves laid side by side: a pair of columns for each, or one column for each beside a shared first one."""

import re
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from xlcoord.core.text import fold, name_key
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.headers import RESULT, Header, Meaning, meaning_of
from xlcoord.reading.numbers import decimal_mark, is_unit, unit_factor
from xlcoord.reading.own.mapping import Mapping, is_ignore
from xlcoord.reading.own.vocabulary import QUALIFIERS, tags_of
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import CURVES

_AXES = ("current_a", "voltage_v", "time_s")
_AXIS_TAGS = {"current": "current_a", "voltage": "voltage_v", "time": "time_s"}
_MULTIPLES = Meaning("current_a", words="multiples")
_NAME_AND_UNIT = re.compile(r"(?s)(.*?)\s*(?:[(\[]([^()\[\]]*)[)\]]|_(a|ma|ka|v|s|ms))?\s*", re.I)
_STARTS_AS_NUMBER = re.compile(r"\s*[-+]?[.,]?\d[\d., ]*(?:[eE][-+]?\d+)?\s*(?:[mk]?[AVs])?\s*")


class _Column(NamedTuple):
    at: int
    heading: str
    axis: Meaning | None
    names: list[str]  # from each row of the header, the lowest first


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and bool(_STARTS_AS_NUMBER.fullmatch(cell)))


def _axis_and_name(words: str) -> tuple[Meaning | None, str]:
    """
    >>> [(axis and axis[:3], name) for axis, name in map(_axis_and_name, ["10K time (ms)", "CT A", "I"])]
    [(('time_s', 'ms', 0.001), '10K'), (None, 'CT A'), (('current_a', '', 1.0), '')]
    """
    tags, is_known = tags_of(words)
    if is_known and tags & {"multiple", "xIs"} and tags - QUALIFIERS <= {"multiple", "current", "pickup"}:
        return _MULTIPLES, ""
    if (whole := meaning_of(words, CURVES)) and whole.key in _AXES:
        return whole, ""
    parts = _NAME_AND_UNIT.fullmatch(words)
    name, unit = (parts[1], parts[2] or parts[3] or "") if parts else (words, "")
    keys = [key for key in _AXES if unit_factor(unit, CURVES.columns[key].unit)]
    if unit and not keys and not is_unit(unit):
        name = words
    pieces = re.split(r"[\s_]+", name)
    said = {each: _AXIS_TAGS.get("".join(tags_of(each)[0])) or (each == "V" and "voltage_v") for each in pieces}
    keys = keys or list({key for each, key in said.items() if key and len(each) > 1})
    if len(keys) != 1:
        return None, words
    name = " ".join(each for each in pieces if said[each] != keys[0]).strip(" -:,")
    return Meaning(keys[0], unit, unit_factor(unit, CURVES.columns[keys[0]].unit) if unit else 1.0), name


def _header_rows(sheet: Sheet) -> list[int]:
    """The last row of headings before the points, with the two above it, and any row of names below it."""
    rows = list(islice(sheet.rows.items(), 40))
    headed = [
        n for n, cells in rows if any(type(c) is str and not _is_number(c) and _axis_and_name(c)[0] for c in cells)
    ]
    last = next((n for n in headed if sum(map(_is_number, sheet.rows.get(_next(sheet, n), ()))) > 1), None)
    last = last or next(iter(headed), None)
    if last is None:
        return []
    first = min(index for index, cell in enumerate(sheet.rows[last]) if not is_blank(cell))
    below = sheet.rows.get(last + 1, [])
    has_names = bool(below) and (is_blank(cell_at(below, first)) or not any(map(_is_number, below)))
    return [number for number in range(last - 2, last + 1 + has_names) if number in sheet.rows]


def _next(sheet: Sheet, number: int) -> int:
    return next((each for each in sheet.rows if each > number), 0)


def _columns(sheet: Sheet, numbers: list[int], mapping: Mapping) -> list[_Column]:
    body = [cells for number, cells in sheet.rows.items() if number > numbers[-1]]
    width = max(map(len, body), default=0)
    columns, above = [], dict.fromkeys(numbers, "")
    for index in range(width):
        typed = {
            n: " ".join(as_text(cell).split()) for n in numbers if not is_blank(cell := cell_at(sheet.rows[n], index))
        }
        heading = " ".join(typed.values())
        above = above | {numbers[-1]: ""} | typed  # an upper row's words stand over the columns to their right too
        texts = [mapping.headings.get(name_key(above[number]), above[number]) for number in reversed(numbers)]
        if any(map(is_ignore, texts)) or not any(_is_number(cell_at(cells, index)) for cells in body):
            continue
        if (
            is_unit(texts[0])
            and len(texts) > 1
            and _axis_and_name(texts[1])[0]
            and len(set(_words_of(sheet, numbers[-1])) - _UNITS) == 0
        ):
            texts[:2] = [f"{texts[1]} ({texts[0]})", ""]
        read = [_axis_and_name(text) for text in texts]
        axes = [axis for axis, _ in read if axis]
        axis = next((each for each in axes if each.unit and each.key == axes[0].key), axes[0] if axes else None)
        columns.append(_Column(index, heading, axis, [name for _, name in read]))
    return columns


_UNITS = {"a", "ka", "ma", "v", "kv", "s", "ms", ""}


def _words_of(sheet: Sheet, number: int) -> list[str]:
    return [fold(as_text(cell)) for cell in sheet.rows[number] if not is_blank(cell)]


def _pairs(sheet: Sheet, last: int, columns: list[_Column]) -> list[tuple[_Column, _Column]]:
    first, *others = columns
    if first.axis is None:
        return []
    if all(each.axis for each in columns) and sum(each.axis.key == first.axis.key for each in columns if each.axis) > 1:
        pairs = list(zip(columns[::2], columns[1::2], strict=False)) if len(columns) % 2 == 0 else []
        if pairs and all(_is_curve(*pair) for pair in pairs):
            return pairs
    pairs = []
    for each in others:
        if each.axis is None or (each.axis.key == first.axis.key and each.names[0]):
            each = each._replace(axis=Meaning(_other_axis(sheet, last, first, each)))
        pairs.append((first, each))
    return pairs if all(_is_curve(*pair) for pair in pairs) else []


def _is_curve(one: _Column, other: _Column) -> bool:
    return [each.axis.key for each in (one, other) if each.axis].count("current_a") == 1


def _other_axis(sheet: Sheet, last: int, shared: _Column, own: _Column) -> str:
    """Beside a current, what falls as it grows is a time, and what rises is a voltage."""
    if shared.axis and shared.axis.key != "current_a":
        return "current_a"
    rows = [cells for number, cells in sheet.rows.items() if number > last]
    points = [[_roughly(cell_at(cells, each.at)) for each in (shared, own)] for cells in rows]
    points = sorted(point for point in points if all(point))
    return "voltage_v" if points and points[-1][1] > points[0][1] else "time_s"


def _roughly(cell: Any) -> float:
    digits = re.match(r"\d*\.?\d+", as_text(cell).strip().replace(",", ".")) if _is_number(cell) else None
    return float(digits[0]) if digits else 0.0


def _names(pairs: list[tuple[_Column, _Column]]) -> list[str]:
    """From as few rows of the header as tell the curves apart."""
    names = [""] * len(pairs)
    is_shared = len(pairs) > 1 and pairs[0][0] is pairs[1][0]
    for level in range(len(pairs[0][0].names)):
        words = [y.names[level] if is_shared else x.names[level] or y.names[level] for x, y in pairs]
        names = [f"{upper} {name}".strip() for upper, name in zip(words, names, strict=True)]
        if all(names) and len(set(names)) == len(names):
            break
    return names


def curves_side_by_side(sheet: Sheet, mapping: Mapping) -> list[tuple[Sheet, Header]]:
    """Each curve as a table of its own, with its cells where they were. Empty if the sheet is not laid out so."""
    numbers = _header_rows(sheet)
    columns = _columns(sheet, numbers, mapping) if numbers else []
    pairs = _pairs(sheet, numbers[-1], columns) if len(columns) > 1 else []
    if not pairs:
        return []
    last, width = numbers[-1], max(map(len, sheet.rows.values()))
    body = {number: cells for number, cells in sheet.rows.items() if number > last}
    if sheet.delimiter == "," and width > max(len(sheet.rows[number]) for number in numbers):
        return []  # an unquoted comma has shifted the columns
    mark = decimal_mark(cell for cells in body.values() for cell in cells)
    labels = [i for i, cell in enumerate(sheet.rows[last]) if (m := meaning_of(str(cell), CURVES)) and m.key == "curve"]
    tables = []
    for (x, y), name in zip(pairs, _names(pairs), strict=True):
        label = max((index for index in labels if index < x.at), default=None)
        name = name if len(pairs) > 1 else ""
        rows: dict[int, list[Any]] = {last: []}
        for number, cells in body.items():
            if not is_blank(cell_at(cells, y.at)) or (x is not columns[0] and not is_blank(cell_at(cells, x.at))):
                name = name if label is None or is_blank(cell_at(cells, label)) else cells[label]
                kept = [cell_at(cells, index) if index in (x.at, y.at) else None for index in range(width)]
                unit = "multiples" if _MULTIPLES in (x.axis, y.axis) else None
                rows[number] = [*kept, name or sheet.name, unit]
        meanings = {each.at: each.axis or Meaning(RESULT) for each in (x, y)}
        meanings |= {width: Meaning("curve"), width + 1: Meaning("current_in")}
        header = Header(last, last, {each.at: each.heading for each in (x, y)}, meanings, {})
        origins = dict.fromkeys((width, width + 1), y.at)
        tables.append((replace(sheet, rows=rows, merges=[], origins=origins, mark=mark or sheet.mark), header))
    return tables
