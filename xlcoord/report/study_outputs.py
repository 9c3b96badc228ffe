"""Calculate one study, and make and write its own files."""

import gc
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from xlcoord.core.results import Problem
from xlcoord.core.text import Language, Text
from xlcoord.engine import review_study
from xlcoord.reading.fault_list import join_fault_list
from xlcoord.reading.reader import Source, read_study
from xlcoord.report import json_report
from xlcoord.report.files import Files, OutputError, cannot_write, file_stem
from xlcoord.report.plots.selection import PlotChoice, plots_of
from xlcoord.report.stale import outputs_in, outputs_named, replace_outputs
from xlcoord.report.work_list import Item, work_items
from xlcoord.report.workbooks.results import results_bytes
from xlcoord.review import Review
from xlcoord.study import Settings, Study
from xlcoord.tables.sheets import RESULTS_SUFFIX

_MOST_ROWS_WORKED = 1000  # beyond that, the formulas take longer to write than the study to calculate
Progress = Callable[[int, int], None]  # steps done, and their total


class Options(NamedTuple):
    out: Path
    lang: Language | None = None
    plots: PlotChoice = "auto"
    pdf: bool = False
    date: str | None = None
    paper: str | None = None
    fault_list: Study | None = None
    appendix: bool = False
    working: bool = False  # as native formulas, however large the study
    since: Path | None = None  # the last review
    around: tuple[str, ...] = ()
    may_replace: bool = True


@dataclass
class Outcome:
    """What is kept of a study once its own files are written."""

    source: str
    sha256: str | None
    settings: Settings
    lang: Language
    json: bytes
    items: list[Item]
    problems: list[Problem]
    notes: list[Problem]
    levels_used: set[int] = field(default_factory=set)
    output_errors: list[Text] = field(default_factory=list)
    is_calculated: bool = False  # at least in part
    is_written: bool = False
    files: Files = field(default_factory=dict)  # until they are written


def outcome_of(review: Review, name: str, asked_lang: Language | None) -> Outcome:
    study, lang = review.study, review.language(asked_lang)
    json = json_report.study_bytes(review, lang)
    items = work_items(review, name, lang)
    return Outcome(study.source, study.sha256, study.settings, lang, json, items, review.problems, list(review.notes))


def failed_outcome(source: Source, error: BaseException, options: Options) -> Outcome:
    message = Text("report.xlcoord_could_not_finish", error=f"{type(error).__name__}: {error}")
    if isinstance(error, OSError):
        message = cannot_write(Path(error.filename or options.out), error)
    return outcome_of(
        Review.unworked(Study(str(source.path), problems=[Problem(None, None, message)])), "", options.lang
    )


def run_study(source: Source, name: str, options: Options) -> Outcome:
    outcome = prepare_study(source, name, options)
    files, outcome.files = outcome.files, {}
    try:
        outcome.notes += [Problem(None, None, note) for note in replace_outputs(files)]
        outcome.is_written = bool(files)
    except OutputError as error:
        outcome.output_errors.append(error.text)
    gc.collect(0)  # the command seldom collects otherwise, and the next study needs the room
    return outcome


def prepare_study(source: Source, name: str, options: Options, progress: Progress | None = None) -> Outcome:
    """Its outcome holds its files, unwritten. A study that fails has none, if they would replace earlier ones."""
    try:
        study = read_study(source)
        levels_used = join_fault_list(study, options.fault_list) if options.fault_list and study.tables else set()
        review = review_study(study, keep_working=options.pdf or _has_formulas(study, options), progress=progress)
        outcome = outcome_of(review, name, options.lang)
        outcome.levels_used = levels_used
        outcome.is_calculated = not review.problems or bool(
            review.faults or review.fault_points or any(device.status != "error" for device in review.devices)
        )
        earlier = outputs_named(options.out, [f"{name}{RESULTS_SUFFIX}"]) | outputs_in(options.out / name)
        if not earlier or (outcome.is_calculated and options.may_replace):
            outcome.files = earlier | _study_files(review, name, outcome, options)
        elif options.may_replace:
            outcome.notes.append(Problem(None, None, Text("outputs.earlier_results_stay")))
    except Exception as error:  # whatever befalls one study, the others go on
        return failed_outcome(source, error, options)
    return outcome


def _has_formulas(study: Study, options: Options) -> bool:
    return options.working or sum(map(len, study.tables.values())) <= _MOST_ROWS_WORKED


def _study_files(review: Review, name: str, outcome: Outcome, options: Options) -> Files:
    lang, folder = outcome.lang, options.out / name
    files: Files = {}
    plots, left_out = plots_of(review, options.plots, lang, options.around)
    outcome.notes += [Problem(None, None, note) for note in left_out]
    images = [(plot.title.render(lang), plot.png()) for plot in plots]
    for number, (title, png) in enumerate(images, 1):
        files[folder / f"{number:02}-{file_stem(title)}.png"] = png
    if review.study.tables or review.study.other_sheets:
        has_formulas = _has_formulas(review.study, options)
        files[options.out / f"{name}{RESULTS_SUFFIX}"] = results_bytes(
            review, outcome.items, images, lang, has_formulas
        )
        outcome.notes += [Problem(None, None, Text("report.working_left_out"))] * (not has_formulas)
    if options.pdf:
        from xlcoord.report.printout.document import Printing
        from xlcoord.report.printout.reports import study_reports

        printing = Printing(lang, options.date, options.paper, options.plots != "none", options.appendix)
        for file_name, pdf in study_reports(review, printing):
            files[folder / file_name] = pdf
    return files
