"""Find the studies under the paths a user gives."""

import os
import zipfile
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from xlcoord.core.text import fold
from xlcoord.reading.files.kinds import CSV_SUFFIXES, UNREAD_SUFFIXES, WORKBOOK_SUFFIXES
from xlcoord.reading.own.mapping import HEADINGS
from xlcoord.reading.reader import Source, read_study
from xlcoord.tables.sheets import FLEET_FILE, RESULTS_PROPERTY, RESULTS_SUFFIX, STUDY_SHEET, is_named, table_named


def find_sources(paths: Iterable[Path], skip: Iterable[Path] = (), mapping: Path | None = None) -> list[Source]:
    """In the order given, folders in name order, each study once. A path with no study stays, to be reported."""
    paths, skipped = list(paths), {path.resolve() for path in (*skip, mapping) if path}
    csv_paths = [path for path in paths if path.suffix.lower() in CSV_SUFFIXES and path.is_file()]
    sources: dict[Path, Source] = {}
    for path in paths:
        if path.is_dir():
            found = list(_search(path, skipped, mapping)) or [Source(path)]
        elif path in csv_paths:
            found = [_named_csv_files(sorted({other for other in csv_paths if other.parent == path.parent}))]
        else:
            found = [Source(path)]
        for source in found:
            sources.setdefault(source.path.resolve(), _with_mapping(source, mapping))
    return list(sources.values())


def _is_table_file(path: Path) -> bool:
    return path.suffix.lower() in CSV_SUFFIXES and bool(table_named(path.stem) or is_named(path.stem, STUDY_SHEET))


def _named_csv_files(files: list[Path]) -> Source:
    folder = files[0].parent
    left_out = sorted(path.name for path in folder.iterdir() if _is_table_file(path) and path not in files)
    return Source(files[0] if len(files) == 1 else folder, tuple(files), tuple(left_out))


def _search(top: Path, skipped: set[Path], mapping: Path | None) -> Iterator[Source]:
    unlisted: list[OSError] = []
    for folder, subfolders, names in os.walk(top, onerror=unlisted.append):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        files = [Path(folder, name) for name in sorted(names) if not name.startswith(("~$", "."))]
        files = [path for path in files if path.resolve() not in skipped and not _is_mapping_file(path)]
        is_table = partial(_may_be_table, mapping=mapping or _mapping_in(Path(folder)))
        csv_files = tuple(
            path
            for path in files
            if path.suffix.lower() in (".csv", ".tsv")
            or _is_table_file(path)
            or (path.suffix.lower() == ".txt" and is_table(path))
        )
        if any(map(_is_table_file, csv_files)) or any(map(is_table, csv_files)):
            yield Source(Path(folder), csv_files)
        for path in files:
            if path.suffix.lower() in (*WORKBOOK_SUFFIXES, *UNREAD_SUFFIXES) and not is_earlier_result(path):
                yield Source(path)
    yield from (Source(Path(error.filename)) for error in unlisted)


def _may_be_table(path: Path, mapping: Path | None) -> bool:
    study = read_study(Source(path, (path,), mapping=mapping))
    return bool(study.tables or any(problem.sheet for problem in study.problems))


def _is_mapping_file(path: Path) -> bool:
    return fold(path.stem) in HEADINGS.names and path.suffix.lower() in (*CSV_SUFFIXES, *WORKBOOK_SUFFIXES)


def _with_mapping(source: Source, mapping: Path | None) -> Source:
    """The one given, else the one in the study's folder."""
    folder = source.path if source.path.is_dir() else source.path.parent
    return source._replace(mapping=mapping or _mapping_in(folder))


def _mapping_in(folder: Path) -> Path | None:
    return next(filter(_is_mapping_file, sorted(folder.glob("[hHeE]*"))), None)


def is_earlier_result(path: Path) -> bool:
    """Written by `recalc` and still under the name it gave. A renamed copy is a study like any other."""
    if not (path.name.endswith(RESULTS_SUFFIX) or path.name == FLEET_FILE):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return RESULTS_PROPERTY.encode() in archive.read("docProps/custom.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
