"""Tables of a web page, which is what many systems' “export to Excel” saves as .xls."""

import re
from contextlib import suppress
from html.parser import HTMLParser
from typing import Any

from xlcoord.core.text import Text
from xlcoord.reading.files.csv_file import decode
from xlcoord.reading.files.limits import require_row_count
from xlcoord.reading.grid import Merge, Sheet, UnreadableFile


def read_html(name: str, content: bytes) -> list[Sheet]:
    """A table is named by its caption or the heading above it, else after the file."""
    text = decode(content)[0]
    if not content.isascii() and (declared := re.search(rb"charset=[\"']?(windows-\d+|iso-8859-\d+)", content, re.I)):
        with suppress(LookupError, UnicodeError):
            text = text if text.encode() == content else content.decode(declared[1].decode())
    if re.search("<frameset", text, re.I):
        raise UnreadableFile(Text("reading.sheets_in_other_files"))
    page = _Page()
    page.feed(text)
    page.close()
    sheets = [sheet for sheet in page.sheets if sheet.rows]
    names = re.findall(r"(?is)<x:ExcelWorksheet>\s*<x:Name>(.*?)</", text)
    for number, sheet in enumerate(sheets):
        own = names[number] if len(names) == len(sheets) else sheet.name
        sheet.name = own or (f"{name} ({number + 1})" if number else name)
    return sheets


class _Table:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.number, self.index = sheet, 0, 0
        self.covered: dict[int, int] = {}  # by column, the last row of the cell that spans it
        self.cell: dict[str, str] | None = None  # the attributes of the one that is open

    def end_cell(self, words: str) -> None:
        if (cell := self.cell) is None:
            return
        self.cell = None
        while self.covered.get(self.index, 0) >= self.number:
            self.index += 1
        down, across = (_span(cell.get(key, "")) for key in ("rowspan", "colspan"))
        if down * across > 1:
            self.sheet.merges.append(Merge(self.number, self.number + down - 1, self.index, self.index + across - 1))
        self.covered |= dict.fromkeys(range(self.index, self.index + across), self.number + down - 1)
        if words:
            values = self.sheet.rows.setdefault(self.number, [])
            require_row_count(len(self.sheet.rows), len(self.sheet.rows) * self.index)
            values += [*[None] * (self.index - len(values)), _value(words, cell)]


def _span(typed: str) -> int:
    return min(1000, max(1, int(typed))) if typed.isdecimal() else 1


def _value(words: str, cell: dict[str, str]) -> Any:
    """Excel and LibreOffice add the exact number to one that is shown plain, but perhaps rounded."""
    with suppress(ValueError):
        if re.fullmatch(r"[-\d., ]+", words) and not re.search(r"\d-", words):
            return float(cell.get("x:num") or cell.get("sdval") or "")
    return words


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self._open: list[_Table] = []
        self._words: list[str] = []
        self._heading = ""

    def _take_words(self) -> str:
        words, self._words = " ".join("".join(self._words).split()), []
        return words

    def handle_data(self, data: str) -> None:
        if not self.cdata_elem:  # a script or a style
            self._words.append(data)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("br", "p", "div"):
            self._words.append(" ")
        elif tag == "table":
            self.sheets.append(Sheet(self._heading, {}))
            self._open.append(_Table(self.sheets[-1]))
            self._heading, self._words = "", []
        elif self._open and tag in ("tr", "td", "th"):
            table = self._open[-1]
            table.end_cell(self._take_words())
            if tag == "tr" or not table.number:
                table.number, table.index = table.number + 1, 0
            if tag != "tr":
                table.cell = {key: value or "" for key, value in attrs}
        elif tag == "caption" or (not self._open and re.fullmatch(r"h\d", tag)):
            self._words = []

    def handle_endtag(self, tag: str) -> None:
        if not self._open:
            if re.fullmatch(r"h\d", tag):
                self._heading = self._take_words()
        elif tag == "caption":
            self._open[-1].sheet.name = self._take_words()
        elif tag in ("td", "th", "tr", "table"):
            self._open[-1].end_cell(self._take_words())
            if tag == "table":
                self._open.pop()

    def close(self) -> None:
        super().close()
        if self._open:  # cut short, perhaps within a number
            raise UnreadableFile(Text("reading.file_damaged_protected_password"))
