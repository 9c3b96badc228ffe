"""Read and change what ties an .xlsm to one installation, leaving every other part of the file as it is."""

import io
import re
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pyopenvba

from xlcoord.core.rows import column_letters
from xlcoord.core.text import Language, Text
from xlcoord.excel.sheets.parts import CALC_SHEET, CONFIG_SHEET, LANGUAGE_KEY
from xlcoord.excel.vba import own_modules, with_modules
from xlcoord.reading.files.package import Package
from xlcoord.reading.grid import DAMAGED, UnreadableFile
from xlcoord.tables.sheets import language_of
from xlcoord.writing.sheet_xml import text_xml


def installation() -> dict[str, str]:
    """The xlwings settings that point a workbook at this Python, whatever the user's own xlwings.conf says."""
    return {
        "INTERPRETER_MAC" if sys.platform == "darwin" else "INTERPRETER_WIN": sys.executable,
        # xlcoord is installed, so the workbook's folder is not needed, and a OneDrive address cannot trip it.
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
        **dict.fromkeys(("DEBUG UDFS", "USE UDF SERVER", "SHOW CONSOLE"), "False"),
        **dict.fromkeys(("PYTHONPATH", "CONDA PATH", "CONDA ENV"), ""),
    }


class Binding(NamedTuple):
    config: dict[str, str]
    config_part: str
    xlwings_version: str
    has_current_functions: bool
    lang: Language


def read_binding(content: bytes) -> Binding:
    try:
        Package(content)  # refuses one that is too large, or of a newer format
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        if not {CONFIG_SHEET, CALC_SHEET} <= set(book.sheetnames):
            raise UnreadableFile(Text("excel.not_live_workbook"))
        sheet = book[CONFIG_SHEET]
        config = {
            str(key).upper(): str(value or "") for key, value in sheet.iter_rows(max_col=2, values_only=True) if key
        }
        lang: Language = config.get(LANGUAGE_KEY) or language_of(book.sheetnames)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "book.xlsm")
            path.write_bytes(content)
            with pyopenvba.ExcelFile(path) as project:
                modules = project.vba_modules() if project.has_vba_project() else {}
    except UnreadableFile:
        raise
    except Exception as error:  # a damaged archive can fail in any layer
        raise UnreadableFile(DAMAGED) from error
    version = re.search(r'XLWINGS_VERSION As String = "([^"]*)"', modules.get("xlwings", ""))
    wanted, present = (
        set(re.findall(r"(?m)^(?:public |private )?(?:function|sub) (xc\w+\(.*\))", "\n".join(each.values()).lower()))
        for each in (own_modules(lang), modules)
    )
    return Binding(config, sheet._worksheet_path, version[1] if version else "", wanted <= present, lang)


def rebound(content: bytes) -> bytes:
    old = read_binding(content)
    ours = {key: value or old.config.get(key, "") for key, value in installation().items()}
    rows = (
        f'<row r="{number}">'
        + "".join(f'<c r="{column_letters(index)}{number}"{text_xml(words)}' for index, words in enumerate(setting))
        + "</row>"
        for number, setting in enumerate((old.config | ours).items(), 1)
    )
    cells = f"<sheetData>{''.join(rows)}</sheetData>".encode()
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(with_modules(content, old.lang))) as source,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            part = source.read(name)
            if name == old.config_part:
                part = re.sub(rb"<sheetData>.*</sheetData>|<sheetData\s*/>", lambda _: cells, part, flags=re.S)
                part = re.sub(rb"<dimension [^>]*/>", b"", part)
            target.writestr(name, part)
    return buffer.getvalue()
