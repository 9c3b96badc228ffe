"""`xlcoord diff`: what changed between two studies, or two folders of results."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from xlcoord.commands.language import language_for
from xlcoord.core.columns import Column, columns_of
from xlcoord.core.findings import finding_title
from xlcoord.core.results import Problem
from xlcoord.core.text import Language, Text, literal, show
from xlcoord.engine import review_study
from xlcoord.reading.reader import read_study
from xlcoord.reading.sources import find_sources
from xlcoord.report import console, json_report
from xlcoord.report.differences import Change, changes_between
from xlcoord.study import Settings
from xlcoord.tables.sheets import STUDY_SHEET, TABLES
from xlcoord.tables.table import WORDS, Output


def diff(old: Path, new: Path, as_json: bool, asked: Language | None, mapping: Path | None) -> int:
    lang = language_for(asked, [new])
    sides = [studies_at(path, lang, mapping) for path in (old, new)]
    problems = [
        {"source": study["source"], **problem} for side in sides for study in side for problem in study["problems"]
    ]
    # A file that could not be read is not a study whose every row was deleted.
    whole = all(problem["sheet"] for problem in problems)
    changes = changes_between(*sides) if whole else []
    screen = console.make_console(stderr=as_json)
    if as_json:
        print(json_report.dump({"changes": [change._asdict() for change in changes], "problems": problems}))
    elif whole:
        console.say(screen, _report(changes, lang))
    listed = [
        (each["source"], Problem(each["sheet"], each["cell"], literal("{words}", words=each["message"])))
        for each in problems
    ]
    console.print_problems(screen, Text("commands.input_problems"), listed, lang, "bold magenta")
    return 2 if problems else 0


def studies_at(path: Path, lang: Language, mapping: Path | None = None) -> list[dict[str, Any]]:
    """A folder's recorded results if it has them; otherwise its studies, calculated now."""
    recorded = path if path.suffix.lower() == ".json" else path / json_report.RESULTS_FILE
    if not recorded.is_file():
        return [
            json_report.study_json(review_study(read_study(source)), lang)
            for source in find_sources([path], mapping=mapping)
        ]
    try:
        studies: list[dict[str, Any]] = json.loads(recorded.read_bytes())["studies"]
        changes_between(studies, [])
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        message = Text("commands.not_readable_results")
        return [{"source": str(recorded), "problems": [json_report.problem_json(Problem(None, None, message), lang)]}]
    return studies


def _is_setting(change: Change) -> bool:
    settings = TABLES[change.table].settings if change.table in TABLES else ()
    return change.kind == "result" and change.field in (
        "action",
        "replacement_v",
        *(setting.proposed for setting in settings),
    )


def _report(changes: list[Change], lang: Language) -> str:
    sections = {
        Text("commands.settings_must_change"): list(filter(_is_setting, changes)),
        Text("commands.findings_came_went"): [c for c in changes if c.kind == "finding"],
        Text("commands.inputs_moved"): [c for c in changes if c.kind == "input"],
        Text("commands.rows_added_removed"): [c for c in changes if c.kind == "row"],
        Text("commands.other_results"): [c for c in changes if c.kind == "result" and not _is_setting(c)],
    }
    lines = []
    for title, listed in sections.items():
        lines += [title.render(lang), *(_line(change, lang) for change in listed), ""] if listed else []
    return "\n".join(lines).rstrip() or Text("commands.no_differences").render(lang)


def _fields(change: Change) -> Mapping[str, Column | Output]:
    """What gives a heading to each of its table's inputs or results."""
    if change.table not in TABLES:
        return columns_of(Settings)
    table = TABLES[change.table]
    return table.columns if change.kind == "input" else {**table.columns, **{each.key: each for each in table.outputs}}


def _line(change: Change, lang: Language) -> str:
    name = STUDY_SHEET.render(lang) if change.table == "Study" else change.name
    where = f"{change.substation} {name}".strip() + (
        Text("commands.ground").render(lang) if change.element == "ground" else ""
    )
    if change.kind in ("finding", "row"):
        what = change.new or change.old
        is_table = change.kind == "row" and what in TABLES
        title = show(
            finding_title(what) if change.kind == "finding" else TABLES[what].sheet if is_table else what, lang
        )
        return f"  {where}: {'+' if change.new else '-'} {title}"
    named = _fields(change)
    label = named[change.field].heading(lang) if change.field in named else change.field
    old, new = (
        "-" if value is None else show(WORDS.get(value, value) if change.kind == "result" else value, lang, 6)
        for value in (change.old, change.new)
    )
    return f"  {where}: {label} {old} -> {new}"
