"""From a workbook or a set of CSV files to a study of checked records."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from xlcoord.core.results import Problem
from xlcoord.core.text import Text, suggestion
from xlcoord.reading.files.csv_file import lost_letters
from xlcoord.reading.files.kinds import sheets_in
from xlcoord.reading.files.limits import require_file_size
from xlcoord.reading.grid import Sheet, UnreadableFile
from xlcoord.reading.headers import find_header
from xlcoord.reading.legacy import legacy_tables
from xlcoord.reading.register import register_tables
from xlcoord.reading.settings_sheet import read_settings
from xlcoord.reading.table_reader import give_up, read_table
from xlcoord.study import Study
from xlcoord.tables.sheets import HISTORY_SHEET, STUDY_SHEET, TABLES, is_named, table_named
from xlcoord.tables.table import Table


class Source(NamedTuple):
    """One study: a workbook, or CSV files of one folder."""

    path: Path
    csv_files: tuple[Path, ...] = ()
    left_out: tuple[str, ...] = ()  # tables in the same folder that were not asked for

    @property
    def name(self) -> str:
        return self.path.resolve().name if self.path.is_dir() else self.path.stem


def read_study(source: Source) -> Study:
    """Never raises for bad input: whatever is wrong is in the study's problems."""
    study = Study(str(source.path))
    try:
        sheets = _read_csv_files(source, study) if source.csv_files else _read_workbook(source.path, study)
    except UnreadableFile as error:
        study.problems.append(Problem(None, None, error.text))
        return study
    study.notes += [note for sheet in sheets if sheet.delimiter for note in lost_letters(sheet)]
    read_sheets(sheets, study)
    if not any(sheet.rows for sheet in sheets) and not study.problems:
        study.problems.append(Problem(None, None, Text("reading.empty_check_saved")))
    elif not (study.problems or study.tables or any(table_named(sheet.name) for sheet in sheets)):
        message = Text("reading.nothing_here_named_after")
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
        message = Text("reading.looks_like_table_but", name=sheet.name, table=match[0].sheet)
        study.problems.append(Problem(sheet.name, f"A{match[1]}", message))


def read_bytes(path: Path) -> bytes:
    try:
        require_file_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        if path.is_dir():
            raise UnreadableFile(Text("reading.folder_not_file")) from error
        if isinstance(error, FileNotFoundError | NotADirectoryError):
            beside = (each.name for each in path.parent.glob("*"))
            raise UnreadableFile(Text("reading.no_such_path", hint=suggestion(path.name, beside))) from error
        raise UnreadableFile(Text("reading.cannot_open")) from error


def file_sheets(path: Path) -> list[Sheet]:
    """The sheets of one file of any kind."""
    return sheets_in(path, read_bytes(path))


def _read_workbook(path: Path, study: Study) -> list[Sheet]:
    if path.is_dir():
        raise UnreadableFile(Text("reading.folder_holds_no_workbook"))
    content = read_bytes(path)
    study.sha256 = hashlib.sha256(content).hexdigest()
    return sheets_in(path, content)


def _read_csv_files(source: Source, study: Study) -> list[Sheet]:
    sheets, digests = [], {}
    for path in source.csv_files:
        try:
            content = read_bytes(path)
            digests[path.name] = hashlib.sha256(content).hexdigest()
            sheets += sheets_in(path, content)
        except UnreadableFile as error:
            if len(source.csv_files) == 1:
                raise
            sheets.append(Sheet(path.stem, {}, damage=error.text))
    # For a folder: the digest of what `sha256sum` prints for its files in name order.
    listing = "".join(f"{digest}  {name}\n" for name, digest in digests.items()).encode(errors="replace")
    study.sha256 = next(iter(digests.values()), None) if source.path.is_file() else hashlib.sha256(listing).hexdigest()
    if source.left_out:
        message = Text("reading.not_read_because_they", names=list(source.left_out))
        study.notes.append(Problem(None, None, message))
    return sheets
