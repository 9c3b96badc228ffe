"""Cells of .xlsx and .xlsm files, Strict or not.

openpyxl is slower, reads no Strict file, and cannot tell an unsaved formula from a blank in one pass.
"""

import datetime
import re
import zipfile
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring

from xlcoord.reading.files.limits import MOST_ROWS, require_row_count, split_part
from xlcoord.reading.files.package import Package, style_markers, unescaped
from xlcoord.reading.grid import Merge, Sheet
from xlcoord.tables.cells import CellError, Uncalculated

_EMPTY_ROW = re.compile(rb"<row [^<>]*/>")
_TRUE = ("1", "true")
_CHUNK = 1 << 14


def read_xlsx(content: bytes) -> list[Sheet]:
    return xlsx_sheets(Package(content))


def xlsx_sheets(package: Package) -> list[Sheet]:
    book = fromstring(package.archive.read(package.workbook))
    entries = [
        (each, package.sheet_part(each.get("name", ""), next(v for k, v in each.items() if k.endswith("}id"))))
        for each in book.iterfind("{*}sheets/{*}sheet")
    ]
    chunks = [(entry, _chunks(package.archive, part)) for entry, part in entries if part]
    cells = _Cells(package, book)
    return [
        cells.read(Sheet(unescaped(entry.get("name", "")), {}, hidden=entry.get("state", "visible") != "visible"), each)
        for entry, each in chunks
    ]


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterable[bytes]:
    """A sheet's XML, if it is within the limits, without rows that hold only formatting. Neither needs a parse."""
    filled = numbered = 0
    for rows in split_part(archive, name, b"</row>") if archive.getinfo(name).file_size >= 30 * MOST_ROWS else ():
        filled += sum(map(_is_filled, rows))
        numbered += b"".join(rows).count(b"<row r=")  # rows with no number cannot be dropped
        require_row_count(filled)
    return _filled_rows(archive, name) if numbered > filled else _whole(archive, name)


def _whole(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """In small pieces, so that the parser's tree stays small."""
    with archive.open(name) as part:
        while chunk := part.read(_CHUNK):
            yield chunk


def _is_filled(row: bytes) -> bool:
    return b"</v>" in row or b"</is>" in row or b"</f>" in row


def _filled_rows(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    for rows in split_part(archive, name, b"</row>"):
        for row in rows:
            if b"</sheetData>" in row:
                yield _EMPTY_ROW.sub(b"", row)
            elif _is_filled(row) or b"<sheetData" in row:
                yield _EMPTY_ROW.sub(b"", row) + b"</row>"


def _rows(chunks: Iterable[bytes], top: Element, builder: TreeBuilder) -> Iterator[Element]:
    """Each row once it is whole. The tree is emptied as it grows, and Python is not called for every element."""
    parser, data = XMLParser(target=builder), None
    for chunk in chunks:
        parser.feed(chunk)
        if data is not None or (data := next(top.iterfind("*/{*}sheetData"), None)) is not None:
            yield from data[:-1]
            del data[:-1]
    parser.close()
    yield from top.iterfind("*/{*}sheetData/*")


@cache
def _column_index(letters: str) -> int:
    return (_column_index(letters[:-1]) + 1 if letters[1:] else 0) * 26 + ord(letters[-1].upper()) - ord("A")


def _merge(area: str) -> Merge:
    corners = re.findall(r"([A-Z]+)\$?(\d+)", area)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Merge(int(top), int(bottom), _column_index(left), _column_index(right))


class _Cells:
    """What a workbook's sheets share, and reading their cells with it."""

    def __init__(self, package: Package, book: Element) -> None:
        space = book.tag.removesuffix("workbook")
        self._v, self._f, self._is, self._t, self._r = (space + tag for tag in ("v", "f", "is", "t", "r"))
        self._strings = [self._words(each) for each in fromstring(package.read("sharedStrings") or "<none/>")]
        styles = fromstring(package.read("styles") or "<none/>")
        markers = style_markers(
            (int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/*")),
            {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")},
            any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr")),
        )
        self._markers = {str(style): marker for style, marker in markers.items()}
        # Libraries that cannot calculate save 0 for every formula and ask Excel to work them out on opening.
        self._placeholder_zeros = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))

    def _words(self, item: Element) -> str:
        runs = (each.text if each.tag == self._t else each.findtext(self._t) for each in item if "rPh" not in each.tag)
        return unescaped("".join(filter(None, runs)))

    def read(self, sheet: Sheet, chunks: Iterable[bytes]) -> Sheet:
        builder = TreeBuilder()
        top, number, spread = builder.start("file", {}), 0, 0
        for row in _rows(chunks, top, builder):
            number = int(float(row.get("r") or number + 1))
            if values := self._row(row):
                sheet.rows[number] = values
                spread += len(values)
                require_row_count(len(sheet.rows), spread)
        sheet.rows = dict(sorted(sheet.rows.items()))
        sheet.merges = [_merge(each.get("ref", "")) for each in top.iterfind("*/{*}mergeCells/*")]
        return sheet

    def _row(self, row: Element) -> list[Any]:
        values: list[Any] = []
        index, tag, markers = -1, self._v, self._markers
        for cell in row:
            address, saved = cell.get("r"), cell.findtext(tag)
            index = _column_index(address.rstrip("0123456789")) if address else index + 1
            value: Any
            if saved and saved != "0" and cell.get("t", "n") == "n" and not (markers and cell.get("s", "0") in markers):
                value = int(saved) if saved.isdigit() else float(saved)  # as most cells are
            elif (value := self._value(cell, saved)) is None or (type(value) is str and not value.strip()):
                continue
            if index == len(values):
                values.append(value)
            else:
                require_row_count(0, index)
                values += [None] * (index + 1 - len(values))
                values[index] = value
        return values

    def _value(self, cell: Element, saved: str | None) -> Any:
        kind = cell.get("t", "n")
        if kind == "inlineStr" and (inline := cell.find(self._is)) is not None:
            return self._words(inline)
        is_unsaved = saved is None or (not saved and kind != "str") or (saved == "0" and self._placeholder_zeros)
        if is_unsaved and (formula := cell.findtext(self._f)) is not None:
            return Uncalculated(f"={formula}")
        if not saved:
            return None
        if kind == "n":
            number = int(saved) if saved.isdigit() else float(saved)
            marker = self._markers.get(cell.get("s", "0"))
            return marker(number) if marker else number
        if kind == "s":
            return self._strings[int(saved)]
        if kind == "d":
            return (datetime.datetime if "-" in saved else datetime.time).fromisoformat(saved.rstrip("Z"))
        return CellError(saved) if kind == "e" else saved in _TRUE if kind == "b" else unescaped(saved)
