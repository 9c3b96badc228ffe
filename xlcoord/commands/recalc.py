"""`xlcoord recalc`: calculate studies and write their results."""

import json
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from xlcoord.commands.batch import run_studies
from xlcoord.commands.diff import studies_at
from xlcoord.commands.results_folder import FLEET_FILES, ResultsFolder
from xlcoord.coordination.fault_levels import unmatched
from xlcoord.core.messages import system_language
from xlcoord.core.results import Problem
from xlcoord.core.text import Language, Text
from xlcoord.reading.fault_list import read_fault_list
from xlcoord.reading.reader import Source
from xlcoord.report import console, json_report
from xlcoord.report.files import Files, OutputError
from xlcoord.report.fleet import Fleet
from xlcoord.report.since import compare
from xlcoord.report.stale import FLEET_REPORT, outputs_named, replace_outputs
from xlcoord.report.study_outputs import Options, Outcome, outcome_of
from xlcoord.report.summary import print_summary
from xlcoord.report.work_list import worst_first
from xlcoord.report.workbooks.fleet import fleet_bytes
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.sheets import FLEET_FILE

INTERRUPTED = 130


def recalc(
    sources: Sequence[Source], options: Options, faults: Path | None, jobs: int | None, as_json: bool, strict: bool
) -> int:
    try:
        return _recalc(sources, options, faults, jobs, as_json, strict)
    except KeyboardInterrupt:
        message = Text("outputs.stopped")
        console.say(
            console.make_console(stderr=True),
            message(out=options.out).render(options.lang or system_language()),
            "bold red",
        )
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
    has_news = any(each.is_calculated and not each.output_errors for each in outcomes)
    entries = [outcome.json for outcome in outcomes]
    if fault_list and fault_list.problems:
        unread = Study(fault_list.source, fault_list.sha256, problems=fault_list.problems)
        entries.append(outcome_of(Review.unworked(unread), "", lang).json)
    outputs = [each._asdict() for each in (*written, *folder.others(written))]
    document = partial(
        json_report.document, fault_list=fleet.fault_list_json(lang), since=fleet.since_json(), outputs=outputs
    )
    files = outputs_named(options.out, FLEET_FILES)
    files[options.out / FLEET_FILE] = fleet_bytes(fleet, lang)
    if options.pdf:
        from xlcoord.report.printout.document import Printing
        from xlcoord.report.printout.fleet import fleet_report

        files[options.out / FLEET_REPORT] = fleet_report(fleet, Printing(lang, options.date, options.paper))
    inputs = {path.resolve() for path in (*(source.path for source in sources), faults) if path}
    errors, kept = [error for outcome in outcomes for error in outcome.output_errors], []
    try:
        earlier_entries, copies = folder.keep_others(owners)
        files[options.out / json_report.RESULTS_FILE] = document([*entries, *earlier_entries]).encode()
        kept = _write(files | copies, outcomes, inputs, options.may_replace and has_news)
        kept += [Text("outputs.earlier_fleet_kept", folder=path.parent) for path in list(copies)[:1]]
    except OutputError as error:
        errors.append(error.text)

    screen = console.make_console(stderr=as_json)
    notes = [(str(options.out), Problem(None, None, note)) for note in kept]
    if as_json:
        sys.stdout.write(document(entries))
        console.print_problems(screen, Text("commands.notes"), notes + fleet.notes, lang)
        console.print_problems(screen, Text("commands.input_problems"), fleet.problems, lang, "bold magenta")
    else:
        print_summary(screen, fleet, notes, lang)
    for text in dict.fromkeys(errors):
        console.say(console.make_console(stderr=True), text.render(lang), "bold red")
    if not (as_json or errors):
        console.say(screen, Text("commands.results", out=options.out).render(lang))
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
    else:
        fleet.problems.append((str(path), Problem(None, None, Text("report.no_last_review"))))


def _write(files: Files, outcomes: Sequence[Outcome], inputs: set[Path], may_replace: bool) -> list[Text]:
    """The fleet's files, and with them those of a study that runs alone, so that a failure changes none."""
    if not may_replace and any(path.exists() for path in files):
        raise OutputError(Text("outputs.nothing_replaced", out=next(iter(files)).parent))
    if taken := next((path for path in files if path.resolve() in inputs), None):
        raise OutputError(Text("commands.input_left_alone", path=taken))
    own = {path: content for each in outcomes for path, content in each.files.items()}
    return replace_outputs(own | files)
