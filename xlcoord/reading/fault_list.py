"""The file given with --faults, and its joining to each study."""

import hashlib
from dataclasses import replace
from pathlib import Path

from xlcoord.coordination.fault_levels import check_level, matches
from xlcoord.core.results import Problem
from xlcoord.core.rows import InputError, Row
from xlcoord.core.text import Text
from xlcoord.reading.grid import UnreadableFile
from xlcoord.reading.own.columns import find_table
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.named import read_as
from xlcoord.reading.reader import file_sheets, read_bytes
from xlcoord.study import Study
from xlcoord.tables.sheets import FAULT_LEVELS, table_named


def read_fault_list(path: Path) -> Study:
    """Its FaultLevels sheet, or else every sheet that has such columns."""
    study = Study(str(path))
    try:
        study.sha256 = hashlib.sha256(read_bytes(path)).hexdigest()
        sheets = file_sheets(path)
    except UnreadableFile as error:
        study.problems.append(Problem(None, None, error.text))
        return study
    named = [sheet for sheet in sheets if table_named(sheet.name) is FAULT_LEVELS]
    for sheet in named or [sheet for sheet in sheets if find_table([sheet], FAULT_LEVELS, Mapping())]:
        read_as(sheet, FAULT_LEVELS, study)
    for row in study.rows(FAULT_LEVELS.key):
        row.values["supersedes"] = True
        try:
            check_level(row)
        except InputError as error:
            problems = [row.problem(*fault) for fault in error.faults]
            row.problems += problems
            study.problems += problems
    if not (study.tables.get(FAULT_LEVELS.key) or study.problems):
        message = Text("reading.no_fault_levels_were")
        study.problems.append(Problem(None, None, message))
    return study


def join_fault_list(study: Study, fault_list: Study) -> set[int]:
    """Add the rows that name this study's zones. Returns their positions in the list."""
    levels = list(fault_list.rows(FAULT_LEVELS.key))
    used: set[Row] = {level for named in matches(study, levels).values() for level in named}
    own = study.tables.setdefault(FAULT_LEVELS.key, [])
    for row in own:  # what was the newer list is now the older
        row.values.pop("supersedes", None)
    own += [replace(level) for level in levels if level in used]
    study.fault_list = (fault_list.source, fault_list.sha256 or "")
    return {index for index, level in enumerate(levels) if level in used}
