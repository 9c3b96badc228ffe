"""Cells of binary workbooks, after Microsoft's [MS-XLSB].

The libraries that read them give a date or a percentage as a plain number, or an error value as a blank.
"""

import struct
from collections.abc import Iterator
from typing import Any

from xlcoord.reading.files.limits import require_row_count
from xlcoord.reading.files.package import Marker, Package, style_markers
from xlcoord.reading.grid import Merge, Sheet, is_blank
from xlcoord.tables.cells import CellError

# Kinds of record.
_ROW, _STRING, _FORMAT, _STYLE, _PROPERTIES, _SHEET, _MERGE, _CELL_STYLES = 0, 19, 44, 47, 153, 156, 176, 617
_BLANK, _PACKED, _SHARED, _RICH = 1, 2, 7, 62
_ERROR, _FLAG, _REAL, _TEXT = (3, 11), (4, 10), (5, 9), (6, 8)  # typed, or a formula's
_SHORT = range(12, 19)  # as kinds 1 to 7, in the column after the last
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def xlsb_sheets(package: Package) -> list[Sheet]:
    book = list(_records(package.archive.read(package.workbook)))
    strings = [_text(data, 1) for kind, data in _records(package.read("sharedStrings")) if kind == _STRING]
    markers = _markers(package.read("styles"), any(kind == _PROPERTIES and data[0] & 1 for kind, data in book))
    sheets = []
    for data in (data for kind, data in book if kind == _SHEET):
        identifier = _text(data, 8)
        name = _text(data, 12 + 2 * len(identifier))
        if part := package.sheet_part(name, identifier):
            sheets.append(Sheet(name, {}, hidden=bool(data[0])))
            _read_cells(sheets[-1], package.archive.read(part), strings, markers)
    return sheets


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _variable_whole(part, at)
        size, at = _variable_whole(part, at)
        yield kind, part[at : at + size]
        at += size


def _variable_whole(part: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, lowest first; and where the next field starts."""
    value = shift = 0
    while part[at] & 0x80 and shift < 21:
        value, shift, at = value | (part[at] & 0x7F) << shift, shift + 7, at + 1
    return value | part[at] << shift, at + 1


def _whole(data: bytes, at: int = 0, size: int = 4) -> int:
    return int.from_bytes(data[at : at + size], "little")


def _text(data: bytes, at: int) -> str:
    return data[at + 4 : at + 4 + 2 * _whole(data, at)].decode("utf-16-le", "replace")


def _markers(part: bytes, from_1904: bool) -> dict[int, Marker]:
    patterns: dict[int, str] = {}
    format_ids: list[int] = []
    for kind, data in _records(part):
        if kind == _FORMAT:
            patterns[_whole(data, 0, 2)] = _text(data, 2)
        elif kind == _CELL_STYLES:  # those before were named styles
            format_ids.clear()
        elif kind == _STYLE:
            format_ids.append(_whole(data, 2, 2))
    return style_markers(format_ids, patterns, from_1904)


def _read_cells(sheet: Sheet, part: bytes, strings: list[str], markers: dict[int, Marker]) -> None:
    number, index, spread = 1, -1, 0
    for kind, data in _records(part):
        if kind == _ROW:
            number, index = _whole(data) + 1, -1
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            sheet.merges.append(Merge(top + 1, bottom + 1, left, right))
        elif kind < _STRING or kind == _RICH:
            kind, index, data = (kind - 11, index + 1, data) if kind in _SHORT else (kind, _whole(data), data[4:])
            if not is_blank(value := _value(kind, data[4:], strings)):
                marker = markers.get(_whole(data, 0, 3)) if type(value) is float else None
                values = sheet.rows.setdefault(number, [])
                spread += index + 1 - len(values)
                require_row_count(len(sheet.rows), spread)
                values += [None] * (index + 1 - len(values))
                values[index] = marker(value) if marker else value


def _value(kind: int, data: bytes, strings: list[str]) -> Any:
    if kind == _PACKED:  # two flags, then a whole number or the top of a real one
        (bits,) = struct.unpack_from("<i", data)
        number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
        return number / (100 if bits & 1 else 1)
    if kind in _REAL:
        return struct.unpack_from("<d", data)[0]
    if kind in _ERROR:
        return CellError(_ERRORS.get(data[0], "#N/A"))
    if kind in _FLAG:
        return bool(data[0])
    if kind == _SHARED:
        return strings[_whole(data)]
    return None if kind == _BLANK else _text(data, 0 if kind in _TEXT else 1)
