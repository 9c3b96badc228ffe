"""Open a file by what it holds, since its name may mislead. Each reader is loaded only if needed."""

import re
from pathlib import Path

from xlcoord.core.text import Text
from xlcoord.reading.files.csv_file import read_csv
from xlcoord.reading.grid import DAMAGED, Sheet, UnreadableFile
from xlcoord.tables.sheets import is_generated

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
CSV_SUFFIXES = (".csv", ".tsv", ".txt")
UNREAD_SUFFIXES = (".numbers", ".fods", ".gnumeric", ".sxc", ".et")  # spreadsheets too, so never passed over
_ONLY_IF_NAMED = (".html", ".htm", ".xltx", ".xltm", ".md")
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf"
_OTHER_KIND = Text("reading.kind_file_not_read", kinds=[*WORKBOOK_SUFFIXES, ".csv"])


def sheets_in(path: Path, content: bytes) -> list[Sheet]:
    if path.suffix.lower() not in (*WORKBOOK_SUFFIXES, *CSV_SUFFIXES, *_ONLY_IF_NAMED):
        raise UnreadableFile(_OTHER_KIND)
    try:
        sheets = _parse(path, content)
    except UnreadableFile:
        raise
    except Exception as error:  # a damaged file can fail in any layer
        raise UnreadableFile(DAMAGED) from error
    # Converted to another format, a workbook loses its stamp but keeps its start sheet's title.
    ours = any(is_generated(sheet.name) and str(sheet.rows.get(1, [""])[0]).startswith("xlcoord:") for sheet in sheets)
    return [sheet for sheet in sheets if not (ours and is_generated(sheet.name))]


def _parse(path: Path, content: bytes) -> list[Sheet]:
    if content.startswith(_COMPOUND):
        from xlcoord.reading.files.xls_file import read_xls

        return read_xls(content)
    if content.startswith(_ZIP):
        return _unzip(content)
    start = content[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if start.startswith(b"mime-version") or re.match(rb"(?s)<.*<(\w+:)?(workbook|document) ", start):
        raise UnreadableFile(_OTHER_KIND)
    if start.startswith(b"<"):
        from xlcoord.reading.files.html_file import read_html

        return read_html(path.stem, content)
    is_text = path.suffix.lower() in (*CSV_SUFFIXES, ".md")
    if not (is_text or (re.search(rb"[\t;,].*[\r\n]", start) and not re.search(rb"[\x01-\x08]", start[:40]))):
        raise UnreadableFile(DAMAGED)
    return [read_csv(path.stem, content)]


def _unzip(content: bytes) -> list[Sheet]:
    if b"content.xml" in content and b"xl/workbook" not in content:
        from xlcoord.reading.files.ods_file import read_ods

        return read_ods(content)
    from xlcoord.reading.files.package import Package
    from xlcoord.reading.files.xlsb_file import xlsb_sheets
    from xlcoord.reading.files.xlsx_file import xlsx_sheets

    package = Package(content)
    return xlsb_sheets(package) if package.workbook.endswith(".bin") else xlsx_sheets(package)
