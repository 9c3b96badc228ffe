"""`xlcoord recalc`: calculate studies and write their results."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from xlcoord.core.results import Problem
from xlcoord.core.text import Language, Text
from xlcoord.engine import review_study
from xlcoord.report import console, json_report
from xlcoord.report.files import OutputError, file_stem, write_whole
from xlcoord.report.fleet import fleet_bytes
from xlcoord.report.plots import PlotChoice, plots_of
from xlcoord.report.results_workbook import results_bytes, set_aside_if_edited
from xlcoord.report.work_list import Item, work_items, worst_first
from xlcoord.workbook.reader import read_study
from xlcoord.workbook.sources import FLEET_FILE, RESULTS_SUFFIX, Source, find_sources, is_earlier_result


@dataclass
class Outcome:
    """What is kept of a study once its own files are written."""

    source: str
    lang: Language
    json: str
    items: list[Item]
    problems: list[Problem]
    notes: list[Problem]
    output_errors: list[Text] = field(default_factory=list)


def recalc(
    paths: Sequence[Path], out: Path, as_json: bool, lang: Language | None, strict: bool, plots: PlotChoice
) -> int:
    sources = find_sources(paths)
    outcomes = [
        run_study(source, name, out, lang, plots)
        for source, name in zip(sources, output_names(sources, out), strict=True)
    ]
    lang = lang or outcomes[0].lang
    items = worst_first(item for outcome in outcomes for item in outcome.items)
    problems = [(outcome.source, problem) for outcome in outcomes for problem in outcome.problems]
    errors = [error for outcome in outcomes for error in outcome.output_errors]
    document = json_report.document(outcome.json for outcome in outcomes)
    for name, content in ((FLEET_FILE, fleet_bytes(items, problems, lang)), ("results.json", document.encode())):
        try:
            if name == FLEET_FILE and (out / name).is_file() and not is_earlier_result(out / name):
                raise OutputError(_in_the_way(out / name))
            write_whole(out / name, content)
        except OutputError as error:
            errors.append(error.text)

    screen = console.make_console(stderr=as_json)
    if as_json:
        sys.stdout.write(document)
    else:
        console.print_summary(screen, items, lang)
        notes = [(outcome.source, note) for outcome in outcomes for note in outcome.notes]
        console.print_problems(screen, Text("Notes", "Notas"), notes, lang)
    console.print_problems(screen, Text("Input problems", "Problemas en los datos"), problems, lang, "bold magenta")
    for text in errors:
        console.say(console.make_console(stderr=True), text.render(lang), "bold red")
    if not (as_json or errors):
        console.say(screen, Text("Results are in {out}", "Los resultados están en {out}", out=out).render(lang))
    if problems or errors:
        return 2
    return int(strict and any(item.status == "fail" for item in items))


def _in_the_way(path: Path) -> Text:
    return Text(
        "{path} was not written by xlcoord, so it is left alone. Choose another folder with --out.",
        "{path} no fue escrito por xlcoord y no se toca. Elija otra carpeta con --out.",
        path=path,
    )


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


def run_study(source: Source, name: str, out: Path, asked_lang: Language | None, choice: PlotChoice) -> Outcome:
    review = review_study(read_study(source))
    lang = review.language(asked_lang)
    items = work_items(review, name, lang)
    json = json_report.dump(json_report.study_json(review, lang))
    outcome = Outcome(review.study.source, lang, json, items, review.problems, list(review.study.notes))
    path = out / f"{name}{RESULTS_SUFFIX}"
    try:
        if kept := set_aside_if_edited(path):
            message = Text(
                "Your edited results workbook is kept as {kept}.",
                "Su libro de resultados editado se conserva como {kept}.",
            )
            outcome.notes.append(Problem(None, None, message(kept=kept)))
        plots, left_out = plots_of(review, choice)
        outcome.notes += [Problem(None, None, left_out)] if left_out else []
        images = [(plot.title.render(lang), plot.image(lang, "png")) for plot in plots]
        for number, (title, png) in enumerate(images, 1):
            write_whole(out / name / f"{number:02}-{file_stem(title)}.png", png)
        if review.study.tables or review.study.other_sheets:
            write_whole(path, results_bytes(review, items, images, lang))
    except OutputError as error:
        outcome.output_errors.append(error.text)
    return outcome
