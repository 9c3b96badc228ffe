"""From a workbook or a set of CSV files to a study of checked records."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from xlcoord.core.results import Problem
from xlcoord.core.study import Study
from xlcoord.core.text import Text
from xlcoord.workbook.csv_file import lost_letters, read_csv
from xlcoord.workbook.grid import DAMAGED, Sheet, UnreadableFile
from xlcoord.workbook.headers import find_header
from xlcoord.workbook.legacy import legacy_tables
from xlcoord.workbook.limits import require_file_size
from xlcoord.workbook.register import register_tables
from xlcoord.workbook.settings_sheet import read_settings
from xlcoord.workbook.sources import CSV_SUFFIXES, WORKBOOK_SUFFIXES, Source
from xlcoord.workbook.table import Table
from xlcoord.workbook.table_reader import give_up, read_table
from xlcoord.workbook.tables import HISTORY_SHEET, STUDY_SHEET, TABLES, is_generated, is_named, table_named


def read_study(source: Source) -> Study:
    """Never raises for bad input: whatever is wrong is in the study's problems."""
    study = Study(str(source.path))
    try:
        sheets = _read_csv_files(source, study) if source.csv_files else _read_workbook(source.path, study)
    except UnreadableFile as error:
        study.problems.append(Problem(None, None, error.text))
        return study
    read_sheets(sheets, study)
    if not any(sheet.rows for sheet in sheets) and not study.problems:
        study.problems.append(
            Problem(None, None, Text("It is empty. Check that it was saved.", "Está vacío. Compruebe que se guardó."))
        )
    elif not (study.problems or study.tables or any(table_named(sheet.name) for sheet in sheets)):
        message = Text(
            "Nothing here is named after a table, such as PVD11. Start from a template made by “xlcoord new”.",
            "Nada aquí lleva el nombre de una tabla, como PVD11. Parta de una plantilla creada con «xlcoord new».",
        )
        study.problems.append(Problem(None, None, message))
    return study


def read_sheets(sheets: Iterable[Sheet], study: Study) -> Study:
    for sheet in sheets:
        table = table_named(sheet.name)
        is_settings = is_named(sheet.name, STUDY_SHEET)
        if sheet.damage:
            if table or is_settings:
                give_up(sheet, table.key if table else "Study", Problem(sheet.name, None, sheet.damage), study)
        elif converted := converted_tables(sheet, study):
            for key, part in converted:
                read_table(part, TABLES[key], study)
        elif table:
            read_table(sheet, table, study)
        elif is_settings:
            read_settings(sheet, study)
        elif sheet.rows:
            study.other_sheets[sheet.name] = sheet.rows
            _report_if_table(sheet, study)
    return study


def converted_tables(sheet: Sheet, study: Study) -> list[tuple[str, Sheet]]:
    """The tables on a sheet of the hand-built tool, whatever the sheet's name."""
    return [] if sheet.name.startswith("_") else [*legacy_tables(sheet), *register_tables(sheet, study)]


def resembles(sheet: Sheet) -> tuple[Table, int] | None:
    """The table whose columns a sheet has, and the row of its header."""
    headers = ((table, header) for table in TABLES.values() if (header := find_header(sheet, table)))
    found = [
        (len(header.keys), table, header.last_row)
        for table, header in headers
        if len(header.keys) >= max(3, len(table.main) / 2) and header.last_row < max(sheet.rows)
    ]
    return max(found, key=lambda match: match[0])[1:] if found else None


def _report_if_table(sheet: Sheet, study: Study) -> None:
    if not (sheet.name.startswith("_") or is_named(sheet.name, HISTORY_SHEET)) and (match := resembles(sheet)):
        message = Text(
            "“{name}” looks like a table but was not read. Name it after its table or relay, such as {table}; or "
            "start its name with _ to leave it out.",
            "«{name}» parece una tabla pero no se leyó. Póngale el nombre de su tabla o relé, como {table}; o empiece "
            "su nombre con _ para omitirla.",
            name=sheet.name,
            table=match[0].sheet,
        )
        study.problems.append(Problem(sheet.name, f"A{match[1]}", message))


def read_bytes(path: Path) -> bytes:
    try:
        require_file_size(path.stat().st_size)
        return path.read_bytes()
    except FileNotFoundError as error:
        message = Text("There is no such file or folder. Check the path.", "No existe. Revise la ruta.")
        raise UnreadableFile(message) from error
    except OSError as error:
        message = Text(
            "The file cannot be opened ({reason}). Close it in other programs and check its permissions.",
            "No se puede abrir el archivo ({reason}). Ciérrelo en otros programas y revise sus permisos.",
        )
        raise UnreadableFile(message(reason=error.strerror)) from error


def workbook_sheets(path: Path, content: bytes) -> list[Sheet]:
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        message = Text(
            "This kind of file is not read. Save it as {kinds}.", "No se lee este tipo de archivo. Use {kinds}."
        )
        raise UnreadableFile(message(kinds=[*WORKBOOK_SUFFIXES, ".csv"]))
    try:
        sheets = _parse_workbook(content)
    except UnreadableFile:
        raise
    except Exception as error:  # a damaged file can fail in any layer
        raise UnreadableFile(DAMAGED) from error
    # Converted to another format, a workbook loses its stamp but keeps its start sheet's title.
    ours = any(is_generated(sheet.name) and str(sheet.rows.get(1, [""])[0]).startswith("xlcoord:") for sheet in sheets)
    return [sheet for sheet in sheets if not (ours and is_generated(sheet.name))]


def _parse_workbook(content: bytes) -> list[Sheet]:
    """By what the file holds, since its name may mislead. Each reader is loaded only if needed."""
    if content.startswith(b"\xd0\xcf"):
        from xlcoord.workbook.xls_file import read_xls

        return read_xls(content)
    if b"content.xml" in content and b"xl/workbook" not in content:
        from xlcoord.workbook.ods_file import read_ods

        return read_ods(content)
    from xlcoord.workbook.xlsx_file import read_xlsx

    return read_xlsx(content)


def file_sheets(path: Path) -> list[Sheet]:
    """The sheets of one file of any kind."""
    content = read_bytes(path)
    return [read_csv(path.stem, content)] if path.suffix.lower() in CSV_SUFFIXES else workbook_sheets(path, content)


def _read_workbook(path: Path, study: Study) -> list[Sheet]:
    if path.is_dir():
        raise UnreadableFile(
            Text(
                "This folder holds no workbook or CSV table. Check the path.",
                "Esta carpeta no contiene libros ni tablas CSV. Revise la ruta.",
            )
        )
    content = read_bytes(path)
    study.sha256 = hashlib.sha256(content).hexdigest()
    return workbook_sheets(path, content)


def _read_csv_files(source: Source, study: Study) -> list[Sheet]:
    sheets, digests = [], {}
    for path in source.csv_files:
        try:
            content = read_bytes(path)
            digests[path.name] = hashlib.sha256(content).hexdigest()
            sheets.append(read_csv(path.stem, content))
            study.notes += lost_letters(sheets[-1])
        except UnreadableFile as error:
            if len(source.csv_files) == 1:
                raise
            sheets.append(Sheet(path.stem, {}, damage=error.text))
    # For a folder: the digest of what `sha256sum` prints for its files in name order.
    listing = "".join(f"{digest}  {name}\n" for name, digest in digests.items()).encode(errors="replace")
    study.sha256 = next(iter(digests.values()), None) if source.path.is_file() else hashlib.sha256(listing).hexdigest()
    if source.left_out:
        message = Text(
            "Not read, because they were not named: {names}. Give the folder to read them too.",
            "No se leyeron porque no se nombraron: {names}. Indique la carpeta para leerlos también.",
            names=list(source.left_out),
        )
        study.notes.append(Problem(None, None, message))
    return sheets
