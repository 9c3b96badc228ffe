"""Cells of .ods files. General readers give an error value as a blank, which would pass for a default."""

import datetime
import io
import zipfile
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from xlcoord.reading.files.limits import require_row_count, require_unpacked_size, split_part
from xlcoord.reading.grid import Merge, Sheet, is_blank
from xlcoord.reading.numbers import unit_shown
from xlcoord.tables.cells import CellError, Labelled, Percent, Uncalculated

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_SHOWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(content: bytes) -> list[Sheet]:
    sheets: list[Sheet] = []
    hidden_styles = set()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_unpacked_size(archive)
        _count_rows(archive)
        sheet, number, cells = Sheet("", {}), 1, 0
        for _, element in iterparse(archive.open("content.xml")):
            if element.tag == f"{_TABLE}table-row":
                values, repeats = _row(element, number, sheet), int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if values:
                    cells += repeats * len(values)
                    require_row_count(len(sheet.rows) + repeats, cells)
                    sheet.rows |= {number + offset: list(values) for offset in range(repeats)}
                number += repeats
                element.clear()
            elif element.tag == f"{_STYLE}style" and any(each.get(f"{_TABLE}display") == "false" for each in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table":
                sheet.name = element.get(f"{_TABLE}name", "")
                sheet.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                sheets.append(sheet)
                sheet, number, cells = Sheet("", {}), 1, 0
    return sheets


def _count_rows(archive: zipfile.ZipFile) -> None:
    filled = 0
    for pieces in split_part(archive, "content.xml", b"</table:table-row>"):
        for piece in pieces:
            filled = (0 if b"</table:table>" in piece else filled) + (b"value-type" in piece)
        require_row_count(filled)


def _row(row: Element, number: int, sheet: Sheet) -> list[Any]:
    values: list[Any] = []
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if not is_blank(value := _value(cell)):
            require_row_count(0, column + repeats)
            values += [None] * (column - len(values)) + [value] * repeats
        down, across = (int(cell.get(f"{_TABLE}number-{kind}-spanned", 1)) for kind in ("rows", "columns"))
        if down * across > 1:
            sheet.merges.append(Merge(number, number + down - 1, column, column + across - 1))
        column += repeats
    return values


def _words(element: Element) -> str:
    inner = (
        " " if child.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break") else _words(child) for child in element
    )
    return (element.text or "") + "".join(
        words + (child.tail or "") for words, child in zip(inner, element, strict=True)
    )


def _value(cell: Element) -> Any:
    kind, number = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    words = "\n".join(map(_words, cell.findall(f"{_TEXT}p")))
    if cell.get(_SHOWN_TYPE) == "error":
        return CellError(words)
    if number is not None:
        if unit := unit_shown(words):
            return Labelled(float(number), unit)
        return Percent(number) if kind == "percentage" else float(number)
    if kind == "date":
        return datetime.datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and not len(cell) and (formula := cell.get(f"{_TABLE}formula")):
        return Uncalculated(formula)
    return words or cell.get(f"{_OFFICE}string-value")
