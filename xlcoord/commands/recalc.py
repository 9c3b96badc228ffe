"""`xlcoord recalc`: calculate studies and write their results."""

import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from xlcoord.commands.batch import run_studies
from xlcoord.coordination.fault_levels import unmatched
from xlcoord.core.messages import system_language
from xlcoord.core.results import Problem
from xlcoord.core.text import Text
from xlcoord.reading.fault_list import read_fault_list
from xlcoord.reading.reader import Source
from xlcoord.reading.sources import find_sources
from xlcoord.report import console, json_report
from xlcoord.report.files import OutputError, write_whole
from xlcoord.report.fleet import Fleet, fleet_bytes
from xlcoord.report.stale import FLEET_REPORT, clear_outputs
from xlcoord.report.study_outputs import Options, Outcome, outcome_of
from xlcoord.report.work_list import worst_first
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.sheets import FLEET_FILE, RESULTS_SUFFIX

INTERRUPTED = 130


def recalc(
    paths: Sequence[Path], options: Options, faults: Path | None, jobs: int | None, as_json: bool, strict: bool
) -> int:
    try:
        return _recalc(paths, options, faults, jobs, as_json, strict)
    except KeyboardInterrupt:
        message = Text("commands.stopped_files_whole_but")
        console.say(
            console.make_console(stderr=True),
            message(out=options.out).render(options.lang or system_language()),
            "bold red",
        )
        return INTERRUPTED


def _recalc(
    paths: Sequence[Path], options: Options, faults: Path | None, jobs: int | None, as_json: bool, strict: bool
) -> int:
    sources = find_sources(paths, skip=[faults] if faults else [])
    names = output_names(sources, options.out)
    inputs = {path.resolve() for path in (*(source.path for source in sources), faults) if path}
    kept, errors = clear_outputs(options.out, names, inputs)
    fault_list = read_fault_list(faults) if faults else None
    # Results from the old fault levels must not pass for the review that was asked for.
    usable = fault_list is None or (any(fault_list.tables.values()) and not fault_list.unreadable)
    outcomes = run_studies(sources, names, options._replace(fault_list=fault_list), jobs) if usable else []
    lang = options.lang or (outcomes[0].lang if outcomes else system_language())
    fleet = _fleet(outcomes, fault_list)
    if fault_list and fault_list.problems:
        outcomes.append(
            outcome_of(
                Review.unworked(Study(fault_list.source, fault_list.sha256, problems=fault_list.problems)), "", lang
            )
        )
    document = json_report.document((outcome.json for outcome in outcomes), fleet.fault_list_json(lang))
    files = {FLEET_FILE: fleet_bytes(fleet, lang), json_report.RESULTS_FILE: document.encode()}
    if options.pdf:
        from xlcoord.report.printout.fleet import fleet_report

        files[FLEET_REPORT] = fleet_report(fleet, lang, options.date, options.paper)
    errors += [error for outcome in outcomes for error in outcome.output_errors]
    errors += _write_all({options.out / name: content for name, content in files.items()}, inputs)

    screen = console.make_console(stderr=as_json)
    if as_json:
        sys.stdout.write(document)
    else:
        console.print_summary(screen, fleet.items, lang)
    notes = [(str(options.out), Problem(None, None, note)) for note in kept] + fleet.notes
    console.print_problems(screen, Text("commands.notes"), notes, lang)
    console.print_problems(screen, Text("commands.input_problems"), fleet.problems, lang, "bold magenta")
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


def _write_all(files: dict[Path, bytes], inputs: set[Path]) -> list[Text]:
    errors = []
    for path, content in files.items():
        try:
            if path.resolve() in inputs:
                message = Text("commands.input_left_alone")
                raise OutputError(message(path=path))
            write_whole(path, content)
        except OutputError as error:
            errors.append(error.text)
    return errors


def output_names(sources: Sequence[Source], out: Path) -> list[str]:
    """A distinct name per study, on file systems that ignore case too, and never that of an input."""
    counts = Counter(source.name.lower() for source in sources)
    taken = {
        source.path.name.lower().removesuffix(RESULTS_SUFFIX)
        for source in sources
        if source.path.name.lower().endswith(RESULTS_SUFFIX) and source.path.resolve().parent == out.resolve()
    }
    names = []
    for source in sources:
        stem = source.name or "study"
        if counts[source.name.lower()] > 1:
            stem = f"{source.path.resolve().parent.name}-{stem}"
        name, number = stem, 1
        while name.lower() in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(name.lower())
        names.append(name)
    return names
