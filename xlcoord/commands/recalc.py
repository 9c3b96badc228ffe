"""`xlcoord recalc`: calculate studies and write their results."""

import json
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from xlcoord.commands.batch import run_studies
from xlcoord.commands.diff import studies_at
from xlcoord.commands.language import language_for
from xlcoord.commands.results_folder import FLEET_FILES, ResultsFolder
from xlcoord.coordination.fault_levels import unmatched
from xlcoord.core.results import Problem
from xlcoord.core.text import Language, Text
from xlcoord.reading.fault_list import read_fault_list
from xlcoord.reading.reader import Source
from xlcoord.report import console, json_report
from xlcoord.report.files import Files, OutputError
from xlcoord.report.fleet import Fleet
from xlcoord.report.since import compare, is_of_other_version
from xlcoord.report.stale import FLEET_REPORT, outputs_named, replace_outputs
from xlcoord.report.study_outputs import Options, Outcome, outcome_of
from xlcoord.report.summary import print_summary
from xlcoord.report.work_list import worst_first
from xlcoord.report.workbooks.fleet import fleet_bytes
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.system import system_language
from xlcoord.tables.sheets import FLEET_FILE

INTERRUPTED = 130


def recalc(
    sources: Sequence[Source], options: Options, faults: Path | None, jobs: int | None, as_json: bool, strict: bool
) -> int:
    try:
        return _recalc(sources, options, faults, jobs, as_json, strict)
    except KeyboardInterrupt:
        console.refuse(Text("outputs.stopped", out=options.out), language_for(options.lang, [sources[0].path]))
        return INTERRUPTED


def _recalc(
    sources: Sequence[Source], options: Options, faults: Path | None, jobs: int | None, as_json: bool, strict: bool
) -> int:
    folder = ResultsFolder(options.out)
    owners = folder.name_studies(sources)
    fault_list = read_fault_list(faults) if faults else None
    # Results from the old fault levels must not pass for the review that was asked for.
    usable = fault_list is None or (any(fault_list.tables.values()) and not fault_list.unreadable)
    # With a mistyped path this is not the run that was meant, so it takes the place of no other.
    typed = [path for source in sources for path in (source.path, source.mapping, options.since) if path]
    options = options._replace(fault_list=fault_list, may_replace=all(map(Path.exists, typed)))
    outcomes = run_studies(sources, [each.name for each in owners], options, jobs) if usable else []
    lang = options.lang or (outcomes[0].lang if outcomes else system_language())
    fleet = _fleet(outcomes, fault_list)
    if options.since:
        _compare(fleet, options.since, outcomes, lang)
    written = [owner for owner, each in zip(owners, outcomes, strict=False) if each.is_written or each.files]
    entries = [outcome.json for outcome in outcomes]
    if fault_list and fault_list.problems:
        unread = Study(fault_list.source, fault_list.sha256, problems=fault_list.problems)
        entries.append(outcome_of(Review.unworked(unread), "", lang).json)
    outputs = [each._asdict() for each in (*written, *folder.others(written))]
    document = partial(
        json_report.document, fault_list=fleet.fault_list_json(lang), since=fleet.since_json(), outputs=outputs
    )
    errors, notes = [error for outcome in outcomes for error in outcome.output_errors], []
    try:
        earlier_entries, copies = folder.keep_earlier(owners, written)
        files = _fleet_files(fleet, document([*entries, *earlier_entries]), options, lang)
        notes = _write(files | copies, outcomes, options, [*typed, *filter(None, [faults])])
        notes += [Text("outputs.earlier_fleet_kept", folder=path.parent) for path in list(copies)[:1]]
    except OutputError as error:
        errors.append(error.text)
    if as_json:
        sys.stdout.write(document(entries).decode())
    _print(fleet, notes, errors, options.out, as_json, lang)
    if fleet.problems or errors:
        return 2
    return int(strict and any(item.status == "fail" for item in fleet.items))


def _fleet(outcomes: Sequence[Outcome], fault_list: Study | None) -> Fleet:
    fleet = Fleet(
        worst_first(item for outcome in outcomes for item in outcome.items),
        [(outcome.source, problem) for outcome in outcomes for problem in outcome.problems],
        [(outcome.source, note) for outcome in outcomes for note in outcome.notes],
        [(outcome.source, outcome.sha256 or "") for outcome in outcomes],
        [outcome.settings for outcome in outcomes],
    )
    if fault_list:
        used = set().union(*(outcome.levels_used for outcome in outcomes))
        levels = enumerate(fault_list.rows("FaultLevels"))
        spare = [
            level.problem("substation", unmatched(level))
            for index, level in levels
            if index not in used and not level.problems
        ]
        fleet.add_fault_list(fault_list, spare)
    return fleet


def _compare(fleet: Fleet, path: Path, outcomes: Sequence[Outcome], lang: Language) -> None:
    """A last review that cannot be read is not one with no findings."""
    if last := [study for study in studies_at(path, lang) if study.get("devices")]:
        fleet.since = compare(str(path), last, [json.loads(each.json) for each in outcomes], lang)
        if any(map(is_of_other_version, last)):
            fleet.notes.append((str(path), Problem(None, None, Text("report.other_version"))))
    else:
        fleet.problems.append((str(path), Problem(None, None, Text("report.no_last_review"))))


def _fleet_files(fleet: Fleet, document: bytes, options: Options, lang: Language) -> Files:
    files = outputs_named(options.out, FLEET_FILES)
    files[options.out / FLEET_FILE] = fleet_bytes(fleet, lang)
    files[options.out / json_report.RESULTS_FILE] = document
    if options.pdf:
        from xlcoord.report.printout.document import Printing
        from xlcoord.report.printout.fleet import fleet_report

        files[options.out / FLEET_REPORT] = fleet_report(fleet, Printing(lang, options.date, options.paper))
    return files


def _write(files: Files, outcomes: Sequence[Outcome], options: Options, inputs: Sequence[Path]) -> list[Text]:
    """The fleet's files, and with them those of a study that runs alone, so that a failure changes none."""
    has_news = any(each.is_calculated and not each.output_errors for each in outcomes)
    if not (options.may_replace and has_news) and any(path.exists() for path in files):
        raise OutputError(Text("outputs.nothing_replaced", out=options.out))
    read = {path.resolve() for path in inputs if path != options.since}
    if taken := next((path for path in files if path.resolve() in read), None):
        raise OutputError(Text("commands.input_left_alone", path=taken))
    return replace_outputs({path: content for each in outcomes for path, content in each.files.items()} | files)


def _print(fleet: Fleet, notes: list[Text], errors: list[Text], out: Path, as_json: bool, lang: Language) -> None:
    screen = console.make_console(stderr=as_json)
    listed = [(str(out), Problem(None, None, note)) for note in notes]
    if as_json:
        console.print_problems(screen, Text("commands.notes"), listed + fleet.notes, lang)
        console.print_problems(screen, Text("commands.input_problems"), fleet.problems, lang, "bold magenta")
    else:
        print_summary(screen, fleet, listed, lang)
    for text in dict.fromkeys(errors):
        console.refuse(text, lang)
    if not (as_json or errors):
        console.say(screen, Text("commands.results", out=out).render(lang))
