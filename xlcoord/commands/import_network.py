"""`xlcoord new --from` an exported network: a first workbook or, with `--keep`, last year's refreshed."""

from collections import defaultdict
from itertools import groupby
from pathlib import Path

from xlcoord.commands.new import one_study, require_new_workbook, write_workbook
from xlcoord.core.rows import describe
from xlcoord.core.text import Language, Text, first_few, literal, name_key
from xlcoord.importing.assemble import END_COLUMNS, Line
from xlcoord.importing.exports import read_export
from xlcoord.importing.refresh import refreshed
from xlcoord.network.imported import OUTCOMES
from xlcoord.reading.grid import UnreadableFile
from xlcoord.report import console
from xlcoord.report.files import OutputError
from xlcoord.study import Study
from xlcoord.system import system_language
from xlcoord.tables.sheets import IMPORT_REPORT

_STYLES = {"lost": "bold red", "left-out": "bold red", "missing": "yellow", "check": "yellow"}
_MOST_LINES, _MOST_NAMES, _MOST_PROBLEMS = 15, 10, 30


def import_network(file: Path, export: Path | None, keep: Path | None, lang: Language | None, job: str) -> int:
    """The sheets of `job` are shown beside the network's, ready for its relays."""
    try:
        if export is None:
            raise OutputError(Text("importing.keep_needs_export"))
        require_new_workbook(file)
        old = _kept_study(keep) if keep else Study()
        lang = lang or old.settings.language or system_language()
        try:
            imported = read_export(export, ties={name_key(row.text("name")) for row in old.rows("Ties")})
        except UnreadableFile as error:
            raise OutputError(literal("{path}: {why}", path=export, why=error.text)) from error
        study, report = refreshed(old, imported, lang)
        write_workbook(file, study, lang, keep, job)
    except OutputError as error:
        return console.refuse(error.text, lang or system_language())
    _print_report(report, lang)
    screen = console.make_console()
    # Read back, since only the new workbook can give a bad cell's address.
    problems = one_study(file).problems if study.problems else []
    listed = [(str(file), problem) for problem in problems[:_MOST_PROBLEMS]]
    console.print_problems(screen, Text("importing.to_mend"), listed, lang)
    if len(problems) > len(listed):
        console.say(screen, Text("importing.more", count=len(problems) - len(listed)).render(lang), indent=2)
    return 2 if problems else 0


def _kept_study(path: Path) -> Study:
    study = one_study(path)
    if study.unreadable & {IMPORT_REPORT.key, *END_COLUMNS}:
        why = [describe(each) for each in study.problems if each.sheet in study.other_sheets]
        raise OutputError(literal("{path}: {why}", path=path, why=Text("importing.mend_first", why=why)))
    return study


def _print_report(report: list[Line], lang: Language) -> None:
    """Each message once, with the first few of the elements that it is about."""
    screen = console.make_console()
    console.say(screen, report[0].detail.render(lang))
    for outcome, lines in groupby(report, lambda line: line.outcome):
        if outcome in ("file", "read"):
            continue
        names = defaultdict(list)
        for line in lines:
            names[line.detail.render(lang)].append(line.name)
        count = sum(map(len, names.values()))
        console.say(screen, f"\n{OUTCOMES[outcome].render(lang).capitalize()} ({count})", _STYLES.get(outcome, "bold"))
        shown = list(names.items())[:_MOST_LINES]
        for detail, about in shown:
            words = literal("{names}: {detail}", names=first_few(about, _MOST_NAMES), detail=detail)
            console.say(screen, words.render(lang), indent=2)
        if more := count - sum(len(about) for _, about in shown):
            console.say(screen, Text("importing.more", count=more).render(lang), indent=2)
    console.say(screen, "\n" + Text("importing.see_sheet", sheet=IMPORT_REPORT.sheet).render(lang))
