"""CSV files in the encodings and separators that Excel and Windows produce."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from xlcoord.core.results import Problem
from xlcoord.core.rows import column_letters
from xlcoord.core.text import Text
from xlcoord.reading.files.limits import require_line_count
from xlcoord.reading.grid import Sheet, UnreadableFile

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPANISH = "áéíóúñüÁÉÍÓÚÑ°²"
_EXPECTED_LETTERS = re.compile(f"[{_SPANISH}]")
_ODD_LETTER = re.compile(f"[^\x00-\x7f{_SPANISH}\xa0ºª¿¡«»“”’–—·×]")
_NOT_TEXT = Text("reading.not_readable_csv_file")


def read_csv(name: str, content: bytes) -> Sheet:
    require_line_count(content)
    text, guessed = decode(content)
    text = text.rstrip("\x1a")
    if "\x00" in text:
        raise UnreadableFile(_NOT_TEXT)
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    try:
        delimiter = declared[1] if declared else max("\t;,|", key=lambda option: _fit_of(text, option))
        lines = csv.reader(
            io.StringIO(text[declared.end() if declared else 0 :], newline=""),
            delimiter=delimiter,
            skipinitialspace=True,
        )
        rows = {number: cells for number, cells in enumerate(lines, 1) if "".join(cells).strip()}
    except csv.Error as error:
        raise UnreadableFile(_NOT_TEXT) from error
    for number, cells in rows.items():
        if "\n" in "".join(cells) and any("\n" in cell and cell.count(delimiter) > 3 + len(cells) for cell in cells):
            raise UnreadableFile(Text("reading.line_opens_quotation_mark", number=number))
    if delimiter == "|":  # as in a Markdown table, which has a rule under its header and may have bold words
        plain = {number: [cell.replace("**", "").strip() for cell in cells] for number, cells in rows.items()}
        rows = {number: cells for number, cells in plain.items() if "".join(cells).strip("-:")}
    return Sheet(name, dict(rows), delimiter=delimiter, encoding_guessed=guessed)


def lost_letters(sheet: Sheet) -> Iterator[Problem]:
    """Cells holding a byte that is no letter in the file's encoding, and the first that a guessed one may garble."""
    doubted = not sheet.encoding_guessed
    for number, cells in sheet.rows.items():
        if "\ufffd" in "".join(cells):
            index = next(index for index, cell in enumerate(cells) if "\ufffd" in cell)
            message = Text("reading.letter_damaged")
            yield Problem(sheet.name, f"{column_letters(index)}{number}", message(words=cells[index]))
        elif not doubted and _ODD_LETTER.search("".join(cells)):
            doubted, index = True, next(index for index, cell in enumerate(cells) if _ODD_LETTER.search(cell))
            message = Text("reading.not_typed_save_file")
            yield Problem(sheet.name, f"{column_letters(index)}{number}", message(words=cells[index]))


def decode(content: bytes) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:200]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding:
            raise UnreadableFile(_NOT_TEXT) from error
    mostly_utf8 = content.decode(errors="replace")
    if 2 * mostly_utf8.count("\ufffd") < sum(letter > "\x7f" for letter in mostly_utf8):
        return mostly_utf8, False
    # Digits and separators are the same in all three code pages, so only accents depend on this choice.
    readings = (content.decode(page, errors="replace") for page in ("cp1252", "cp850", "mac_roman"))
    return max(readings, key=lambda reading: len(_EXPECTED_LETTERS.findall(reading))), True


def _fit_of(text: str, delimiter: str) -> tuple[int, int]:
    """The right separator splits the header into the most words; decimal commas split only numbers."""
    rows = list(islice(csv.reader(io.StringIO(text[:50_000], newline=""), delimiter=delimiter), 50))
    widths = [len(row) for row in rows]
    words = (
        sum(cell.strip()[:1].isalpha() for cell in row) for row in rows if widths.count(len(row)) > 1 or len(rows) < 3
    )
    return max(words, default=0), sum(width > 1 for width in widths)
