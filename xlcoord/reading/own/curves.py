"""Curves laid side by side: a pair of columns for each, or one column for each beside a shared one."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.text import literal, name_key
from xlcoord.reading.grid import Sheet, cell_at, is_blank
from xlcoord.reading.headers import RESULT, Header, Meaning, meaning_of
from xlcoord.reading.numbers import decimal_mark, is_unit, unit_factor
from xlcoord.reading.own.mapping import Mapping, is_ignore
from xlcoord.reading.own.vocabulary import QUALIFIERS, tags_of
from xlcoord.reading.values import Context, parse_cell
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import CURVES

_AXES = {"current": "current_a", "voltage": "voltage_v", "time": "time_s"}  # by the vocabulary's tag
_MULTIPLES = Meaning("current_a", words="multiples")
_NAME_AND_UNIT = re.compile(r"(?s)(.*?)\s*(?:[(\[]([^()\[\]]*)[)\]]|_(a|ma|ka|v|s|ms))?\s*", re.I)
_NUMBER = re.compile(r"\s*'?[-+]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?\s*(?:[mk]?[AVs])?\s*")
_ANY_NUMBER = Column(literal(""), literal(""))


class _Column(NamedTuple):
    at: int
    heading: str
    axis: Meaning | None
    is_headed: bool  # its axis is in its own heading, not in a title over several columns
    names: list[str]  # from each row of the header, the lowest first


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and bool(_NUMBER.fullmatch(cell)))


def _words(cell: Any) -> str:
    words = "" if is_blank(cell) else " ".join(unicodedata.normalize("NFKC", as_text(cell)).split())
    return words if words.strip("-–—") else ""


def _axis_and_name(words: str) -> tuple[Meaning | None, str]:
    """
    >>> [(axis and axis[:3], name) for axis, name in map(_axis_and_name, ["10K time (ms)", "CT A", "I"])]
    [(('time_s', 'ms', 0.001), '10K'), (None, 'CT A'), (('current_a', '', 1.0), '')]
    """
    tags, is_known = tags_of(words)
    if is_known and tags & {"multiple", "xIs"} and tags - QUALIFIERS <= {"multiple", "current", "pickup"}:
        return _MULTIPLES, ""
    if (whole := meaning_of(words, CURVES)) and whole.key in _AXES.values():
        return whole, ""
    parts = _NAME_AND_UNIT.fullmatch(words)
    name, unit = (parts[1], parts[2] or parts[3] or "") if parts else (words, "")
    pieces = re.split(r"[\s_]+", name)
    said = {each: "voltage_v" if each == "V" else _AXES.get("".join(tags_of(each)[0])) for each in pieces}
    keys = [key for key in _AXES.values() if unit_factor(unit, CURVES.columns[key].unit)]
    keys = keys or list({key for each, key in said.items() if key and len(each) > 1})
    if len(keys) != 1:
        return None, words
    if is_unit(pieces[-1].strip("()")) and "(" in pieces[-1]:  # another unit too
        return Meaning(keys[0], unit, None), name
    name = " ".join(each for each in pieces if said[each] != keys[0]).strip(" -:,")
    return Meaning(keys[0], unit, unit_factor(unit, CURVES.columns[keys[0]].unit) if unit else 1.0), name


def _header_rows(sheet: Sheet) -> list[int]:
    """Up to three rows before the points. Numbers under a shared title may be the names of curves."""
    axes: set[int] = set()
    headed: set[int] = set()
    numbers = []
    for number, cells in islice(sheet.rows.items(), 40):
        points = {index for index, cell in enumerate(cells) if _is_number(cell)}
        if axes and points and (min(axes) in points or points <= headed):
            break
        numbers.append(number)
        headed = {index for index, cell in enumerate(cells) if _words(cell)}
        axes = {index for index in headed - points if _axis_and_name(_words(cells[index]))[0]} or axes
    return numbers[-3:] if axes else []


def _columns(sheet: Sheet, numbers: list[int], mapping: Mapping) -> list[_Column]:
    body = [cells for number, cells in sheet.rows.items() if number > numbers[-1]]
    width = max(map(len, sheet.rows.values()))
    rows = [[_words(cell_at(sheet.rows[number], index)) for index in range(width)] for number in numbers]
    rows = [row for row in rows if any(row)]
    if len(rows) > 1 and all(is_unit(each.strip("()[]")) for each in rows[-1] if each):
        units = rows.pop()
        rows[-1] = [
            f"{name} ({unit.strip('()[]')})"
            if unit and unit.strip("()[]") not in re.findall(r"\((.*)\)", name)
            else name
            for name, unit in zip(rows[-1], units, strict=True)
        ]
    columns, above = [], [""] * len(rows)
    for index in range(width):
        own = [row[index] for row in rows]
        # An upper row's words stand over the columns to their right too.
        above = [words or before for words, before in zip(own, [*above[:-1], ""], strict=True)]
        texts = [mapping.headings.get(name_key(each), each) for each in reversed(above)]
        read = [_axis_and_name(text) for text in texts]
        axes = [axis for axis, _ in read if axis]
        axis = next((each for each in axes if each.unit and each.key == axes[0].key), axes[0] if axes else None)
        has_points = any(_is_number(cell_at(cells, index)) for cells in body)
        if (has_points or read[0][0]) and any(own) and not any(map(is_ignore, texts)):
            columns.append(
                _Column(index, " ".join(filter(None, own)), axis, bool(read[0][0]), [name for _, name in read])
            )
    return columns


def _pairs(body: list[list[Any]], columns: list[_Column]) -> list[tuple[_Column, _Column]]:
    pairs = list(zip(columns[::2], columns[1::2], strict=False))
    if len(columns) % 2 == 0 and all(one.axis and other.axis and _is_curve(one, other) for one, other in pairs):
        return pairs
    shared = next((each for each in columns if each.axis and not each.names[0]), None)
    if shared is None or shared.axis is None:
        return []
    pairs = []
    for each in columns:
        if each is not shared:
            is_said = each.axis and (each.is_headed or each.axis.key != shared.axis.key)
            pairs.append((shared, each if is_said else each._replace(axis=Meaning(_other_axis(body, shared, each)))))
    return pairs if all(_is_curve(*pair) for pair in pairs) else []


def _is_curve(one: _Column, other: _Column) -> bool:
    return [each.axis.key for each in (one, other) if each.axis].count("current_a") == 1


def _other_axis(body: list[list[Any]], shared: _Column, own: _Column) -> str:
    """Beside a current, what falls as it grows is a time, and what rises is a voltage."""
    if shared.axis and shared.axis.key != "current_a":
        return "current_a"
    context, points = Context(decimal_mark(cell for cells in body for cell in cells) or "."), []
    for cells in body:
        with suppress(BadValue):
            points.append([parse_cell(cell_at(cells, each.at), _ANY_NUMBER, context) for each in (shared, own)])
    points = sorted(filter(all, points))
    return "voltage_v" if points and points[-1][1] > points[0][1] else "time_s"


def _names(pairs: list[tuple[_Column, _Column]]) -> list[str]:
    """From as few rows of the header as tell the curves apart. A title is not the name of a curve that is alone."""
    names = [""] * len(pairs)
    is_shared = len(pairs) > 1 and pairs[0][0] is pairs[1][0]
    for level in range(len(pairs[0][0].names) if len(pairs) > 1 else 1):
        words = [y.names[level] if is_shared else x.names[level] or y.names[level] for x, y in pairs]
        names = [f"{upper} {name}".strip() for upper, name in zip(words, names, strict=True)]
        if all(names) and len(set(names)) == len(names):
            break
    return names


def curves_side_by_side(sheet: Sheet, mapping: Mapping) -> list[tuple[Sheet, Header]]:
    """Each curve as a table of its own, with its cells where they were. Empty if the sheet is not laid out so."""
    if not (numbers := _header_rows(sheet)):
        return []
    last, width = numbers[-1], max(map(len, sheet.rows.values()))
    body = {number: cells for number, cells in sheet.rows.items() if number > last}
    columns = _columns(sheet, numbers, mapping)
    pairs = _pairs(list(body.values()), columns) if body and len(columns) > 1 else []
    is_shifted = sheet.delimiter == "," and width > max(len(sheet.rows[number]) for number in numbers)
    labels = [i for i, cell in enumerate(sheet.rows[last]) if (m := meaning_of(str(cell), CURVES)) and m.key == "curve"]
    names = _names(pairs) if pairs else []
    if is_shifted or not (labels or len(set(names)) == len(names)):  # or the points of two curves would run together
        return []
    mark = decimal_mark(cell for cells in body.values() for cell in cells)
    tables = []
    for (x, y), name in zip(pairs, names, strict=True):
        label = max((index for index in labels if index < x.at), default=None)
        own = [y] if sum(x is each for each, _ in pairs) > 1 else [x, y]
        rows: dict[int, list[Any]] = {last: []}
        for number, cells in body.items():
            if any(_words(cell_at(cells, each.at)) for each in own):
                name = name if label is None or is_blank(cell_at(cells, label)) else cells[label]
                kept = [cell_at(cells, index) if index in (x.at, y.at) else None for index in range(width)]
                is_point = any(map(_is_number, kept))  # else it is a remark
                unit = "multiples" if _MULTIPLES in (x.axis, y.axis) else None
                rows[number] = [*kept, name or sheet.name, unit] if is_point else [*kept, None, None]
        meanings = {each.at: each.axis or Meaning(RESULT) for each in (x, y)}
        meanings |= {width: Meaning("curve"), width + 1: Meaning("current_in")}
        header = Header(last, last, {each.at: each.heading for each in (x, y)}, meanings, {})
        origins = dict.fromkeys((width, width + 1), y.at)
        tables.append((replace(sheet, rows=rows, merges=[], origins=origins, mark=mark or sheet.mark), header))
    return tables
