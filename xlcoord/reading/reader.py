"""From a workbook or a set of CSV files to a study of checked records."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from xlcoord.core.results import Problem
from xlcoord.core.text import Text, fold, literal, suggestion
from xlcoord.reading.files.csv_file import lost_letters
from xlcoord.reading.files.kinds import sheets_in
from xlcoord.reading.files.limits import require_file_size
from xlcoord.reading.grid import Sheet, UnreadableFile
from xlcoord.reading.headers import find_header
from xlcoord.reading.legacy import legacy_tables
from xlcoord.reading.own.mapping import HEADINGS, read_mapping
from xlcoord.reading.own.named import read_as
from xlcoord.reading.own.recognition import read_by_headings
from xlcoord.reading.register import register_tables
from xlcoord.reading.settings_sheet import is_criteria, read_settings
from xlcoord.reading.table_reader import give_up, read_table
from xlcoord.study import Study
from xlcoord.tables.sheets import HISTORY_SHEET, STUDY_SHEET, TABLES, is_named, table_named

NOTHING_TO_REVIEW = Problem(None, None, Text("reading.nothing_to_review"))
_ONLY_ABOUT_OTHERS = {"Circuits", "Models", "FaultLevels", "Scenarios", "Exceptions", "ImportReport"}


class Source(NamedTuple):
    """One study: a workbook, or CSV files of one folder."""

    path: Path
    csv_files: tuple[Path, ...] = ()
    left_out: tuple[str, ...] = ()  # tables in the same folder that were not asked for
    mapping: Path | None = None  # of the user's headings

    @property
    def name(self) -> str:
        return self.path.resolve().name if self.path.is_dir() else self.path.stem


def read_study(source: Source) -> Study:
    """Never raises for bad input: whatever is wrong is in the study's problems."""
    study = Study(str(source.path))
    try:
        sheets = _read_csv_files(source, study) if source.csv_files else _read_workbook(source.path, study)
        mapping = _mapping_sheets(source.mapping, study) if source.mapping else []
    except UnreadableFile as error:
        study.problems.append(Problem(None, None, error.text))
        return study
    study.notes += [note for sheet in sheets if sheet.delimiter for note in lost_letters(sheet)]
    read_sheets(sheets, study, mapping)
    if not any(sheet.rows for sheet in sheets) and not study.problems:
        study.problems.append(Problem(None, None, Text("reading.empty_check_saved")))
    elif not (study.problems or study.tables or any(table_named(sheet.name) for sheet in sheets)):
        study.problems.append(Problem(None, None, Text("reading.no_table_known")))
    return require_work(study)


def require_work(study: Study) -> Study:
    """A review of nothing must not pass for one that found nothing wrong."""
    if not (study.problems or any(study.tables.get(key) for key in TABLES.keys() - _ONLY_ABOUT_OTHERS)):
        study.problems.append(NOTHING_TO_REVIEW)
    return study


def _mapping_sheets(path: Path, study: Study) -> list[Sheet]:
    try:
        sheets = file_sheets(path)
    except UnreadableFile as error:
        raise UnreadableFile(literal("{path}: {why}", path=path, why=error.text)) from error
    study.notes.append(Problem(None, None, Text("own.mapping_used", path=path)))
    return [sheet for sheet in sheets if is_mapping(sheet)] or sheets[:1]


def is_mapping(sheet: Sheet) -> bool:
    return sheet.name[:1] != "_" and fold(sheet.name) in HEADINGS.names and find_header(sheet, HEADINGS) is not None


def read_sheets(sheets: Iterable[Sheet], study: Study, mapping_sheets: Iterable[Sheet] = ()) -> Study:
    """Those that are named after a table come first, so that the others cannot take their place."""
    # The tables need the study's frequency and its models.
    sheets = sorted(
        sheets, key=lambda each: (not is_named(each.name, STUDY_SHEET), table_named(each.name) is not TABLES["Models"])
    )
    mapping, problems = read_mapping([*filter(is_mapping, sheets), *mapping_sheets])
    if problems:  # any column might be misread
        study.problems += problems
        return study
    unnamed = []
    for sheet in sheets:
        own = mapping.for_sheet(sheet.name)
        table = table_named(own.table or sheet.name)
        is_settings = is_named(sheet.name, STUDY_SHEET)
        if sheet.damage and (table or is_settings):
            give_up(sheet, table.key if table else "Study", Problem(sheet.name, None, sheet.damage), study)
        elif sheet.damage:
            study.notes.append(Problem(sheet.name, None, sheet.damage))
        elif not own.table and (converted := converted_tables(sheet, study)):
            for key, part in converted:
                read_table(part, TABLES[key], study)
        elif table:
            read_as(sheet, table, study, own)
        elif is_settings:
            read_settings(sheet, study)
        elif own.table or sheet.name.startswith("_") or is_named(sheet.name, HISTORY_SHEET) or is_mapping(sheet):
            study.other_sheets[sheet.name] = sheet.rows
        elif sheet.rows:
            unnamed.append(sheet)
    has_criteria = any(is_named(sheet.name, STUDY_SHEET) for sheet in sheets)
    if not has_criteria and (criteria := next(filter(is_criteria, unnamed), None)):
        unnamed.remove(criteria)
        study.notes.append(Problem(criteria.name, None, Text("own.read_as", table=STUDY_SHEET)))
        read_settings(criteria, study)
    read_by_headings(unnamed, mapping, study)
    return study


def converted_tables(sheet: Sheet, study: Study) -> list[tuple[str, Sheet]]:
    """The tables on a sheet of the hand-built tool, whatever the sheet's name."""
    return [] if sheet.name.startswith("_") else [*legacy_tables(sheet), *register_tables(sheet, study)]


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
