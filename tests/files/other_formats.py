"""Writers of the kinds of file that no library here can write."""

import io
import struct
import zipfile

import openpyxl

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/"


def rezipped(content, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)))
    return buffer.getvalue()


def strict(content):
    """ISO 29500 Strict has other namespaces."""
    spaces = {
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main": b"http://purl.oclc.org/ooxml/spreadsheetml/main",
        f"{OFFICE}relationships".encode(): b"http://purl.oclc.org/ooxml/officeDocument/relationships",
        b"relationships/custom-properties": b"relationships/customProperties",
    }

    def change(part):
        for old, new in spaces.items():
            part = part.replace(old, new)
        return part

    return rezipped(content, change)


def _record(kind, data=b""):
    def variable(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + variable(value >> 7)

    return variable(kind) + variable(len(data)) + data


def _text(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def _links(*links):
    items = (f'<Relationship Id="{kind}" Type="{OFFICE}relationships/{kind}" Target="{to}"/>' for kind, to in links)
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{"".join(items)}</Relationships>'


def xlsb(name, rows):
    """A cell is a value, or a number and its format's id: 9 for a percentage, 14 for a date."""
    strings, formats, cells = [], [0, 9, 14], b""
    for number, row in enumerate(rows):
        cells += _record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 0, 0, 0))
        for index, cell in enumerate(row):
            value, format_id = cell if isinstance(cell, tuple) else (cell, 0)
            start = struct.pack("<II", index, formats.index(format_id))
            if value == "#N/A":
                cells += _record(3, start + b"\x2a")
            elif isinstance(value, str):
                cells += _record(7, start + struct.pack("<I", len(strings)))
                strings.append(_record(19, b"\0" + _text(value)))
            elif value is None:
                cells += _record(1, start)
            elif round(value, 2) == value:
                packed = value << 2 | 2 if isinstance(value, int) else round(value * 100) << 2 | 3
                cells += _record(2, start + struct.pack("<i", packed))
            else:
                cells += _record(5, start + struct.pack("<d", value))
    styles = b"".join(_record(47, struct.pack("<HH12x", 0, each)) for each in formats)
    size = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    listed = _record(143) + _record(156, struct.pack("<II", 0, 1) + _text("worksheet") + _text(name)) + _record(144)
    parts = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>',
        "_rels/.rels": _links(("officeDocument", "xl/workbook.bin")),
        "xl/_rels/workbook.bin.rels": _links(
            ("worksheet", "worksheets/sheet1.bin"), ("styles", "styles.bin"), ("sharedStrings", "sharedStrings.bin")
        ),
        "xl/workbook.bin": _record(131) + listed + _record(132),
        "xl/worksheets/sheet1.bin": _record(129) + size + _record(145) + cells + _record(146) + _record(130),
        "xl/sharedStrings.bin": _record(159, struct.pack("<II", *[len(strings)] * 2))
        + b"".join(strings)
        + _record(160),
        "xl/styles.bin": _record(278) + _record(617, struct.pack("<I", 3)) + styles + _record(618) + _record(279),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for part, content in parts.items():
            archive.writestr(part, content)
    return buffer.getvalue()


def with_only(path, sheets, copy):
    """LibreOffice takes seconds over the template's other sheets. The copy holds no saved values of formulas."""
    book = openpyxl.load_workbook(path)
    for name in set(book.sheetnames) - set(sheets):
        del book[name]
    book.active = 0
    book.save(copy)
    return copy
