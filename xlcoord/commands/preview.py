"""`xlcoord preview`: how a study is read, and a mapping to fill in for what is not."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlcoord.core.text import Language, Text, literal, punctuation, show
from xlcoord.reading.own.mapping import HEADINGS
from xlcoord.reading.own.preview import ColumnRead, SheetRead, sheets_read
from xlcoord.reading.reader import read_study
from xlcoord.reading.sources import find_sources
from xlcoord.report import console, json_report
from xlcoord.report.files import OutputError, write_whole
from xlcoord.study import Study
from xlcoord.system import system_language
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import STUDY_SHEET

_WIDEST = 36


def preview(
    paths: Sequence[Path], mapping: Path | None, draft: Path | None, as_json: bool, lang: Language | None
) -> int:
    studies = [read_study(source) for source in find_sources(paths, mapping=mapping)]
    lang = lang or studies[0].settings.language or system_language()
    read = [(study, list(sheets_read(study, lang))) for study in studies]
    screen = console.make_console(stderr=as_json)
    if as_json:
        print(json_report.dump({"studies": [_study_json(study, sheets, lang) for study, sheets in read]}))
    else:
        console.say(screen, "\n\n".join(_study_text(study, sheets, lang) for study, sheets in read))
    notes = [
        (study.source, note) for study in studies for note in study.notes if not note.message.key.startswith(_SHOWN)
    ]
    problems = [(study.source, problem) for study in studies for problem in study.problems]
    console.print_problems(screen, Text("commands.notes"), notes, lang)
    console.print_problems(screen, Text("commands.input_problems"), problems, lang, "bold magenta")
    if draft:
        try:
            _write_draft(draft, [sheet for _, sheets in read for sheet in sheets], lang)
        except OutputError as error:
            return console.refuse(error.text, lang)
        console.say(screen, "\n" + Text("own.draft_written", path=draft, name=HEADINGS.sheet).render(lang))
    return 2 if problems else 0


_SHOWN = ("own.read_as", "own.likely_column", "own.unused_column", "reading.column_not_used")  # by the tables


def _outcome(sheet: SheetRead, column: ColumnRead, lang: Language) -> Text:
    if sheet.table and column.key:
        heading = sheet.table.columns[column.key].heading(lang)
        return Text("own.from_unit", heading=heading, unit=column.unit) if column.unit else literal("{h}", h=heading)
    return Text("own.ignored_likely", label=column.likely) if column.likely else Text("own.ignored")


def _study_text(study: Study, sheets: list[SheetRead], lang: Language) -> str:
    lines = [study.source]
    if study.setting_rows:
        name = next(iter(study.setting_rows.values())).layout.sheet
        lines += ["", Text("own.sheet_read", name=name, table=STUDY_SHEET, rows=len(study.setting_rows)).render(lang)]
    for sheet in sheets:
        if sheet.table:
            title = Text("own.sheet_turned") if sheet.turned else Text("own.sheet_read")
            title = title(name=sheet.name, table=sheet.table.sheet, rows=sheet.rows)
        else:
            title = (
                Text("own.sheet_likely", name=sheet.name, table=sheet.likely.sheet)
                if sheet.likely
                else Text("own.sheet_not_read", name=sheet.name)
            )
        cells = [
            (each.cell, each.heading, _outcome(sheet, each, lang).render(lang), show(each.values, lang, 6))
            for each in sheet.columns
        ]
        widths = [min(_WIDEST, max(map(len, texts))) for texts in zip(*cells, strict=True)]
        lines += ["", title.render(lang)]
        for cell, heading, outcome, values in cells:
            values = values if len(values) <= _WIDEST else values[: _WIDEST - 1] + "…"
            lines.append(f"  {cell:<{widths[0]}}  {heading:<{widths[1]}}  -> {outcome:<{widths[2]}}  {values}".rstrip())
    return "\n".join(lines)


def _study_json(study: Study, sheets: list[SheetRead], lang: Language) -> dict[str, Any]:
    return {
        "source": study.source,
        "sheets": [
            {
                "sheet": sheet.name,
                "table": sheet.table and sheet.table.key,
                "likely": sheet.likely and sheet.likely.key,
                "rows": sheet.rows,
                "columns": [
                    {
                        "cell": each.cell,
                        "heading": each.heading,
                        "key": each.key or None,
                        "unit": show(each.unit, lang) or None,
                        "likely": each.likely and each.likely.render(lang),
                        "values": list(map(as_text, each.values)),
                    }
                    for each in sheet.columns
                ],
            }
            for sheet in sheets
        ],
        "problems": [json_report.problem_json(problem, lang) for problem in study.problems],
        "notes": [json_report.problem_json(note, lang) for note in study.notes],
    }


def _write_draft(path: Path, sheets: list[SheetRead], lang: Language) -> None:
    """Every heading, with its meaning left empty: a likely one counts only once the user has copied it there."""
    if path.exists():
        raise OutputError(Text("commands.already_exists_left_alone", file=path))
    if path.suffix.lower() != ".csv":
        raise OutputError(Text("own.draft_is_csv"))
    outcomes = {each.heading: _outcome(sheet, each, lang).render(lang) for sheet in sheets for each in sheet.columns}
    text = io.StringIO()
    writer = csv.writer(text, delimiter=punctuation(lang).separator)
    writer.writerow([*(each.heading(lang) for each in HEADINGS.columns.values()), Text("own.read_today").render(lang)])
    # After a space, Excel takes no heading for a formula.
    writer.writerows(["", " " * (h[0] in "=+-@") + h, "", "", outcome] for h, outcome in outcomes.items() if h)
    write_whole(path, text.getvalue().encode("utf-8-sig"))
