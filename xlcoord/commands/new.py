"""`xlcoord new`: a workbook to fill in, blank or holding another study's inputs."""

from pathlib import Path

from xlcoord.core.messages import catalog
from xlcoord.core.rows import describe
from xlcoord.core.text import Language, Text, first_few, literal
from xlcoord.reading.reader import NOTHING_TO_REVIEW, read_study
from xlcoord.reading.sources import find_sources
from xlcoord.report import console
from xlcoord.report.files import OutputError, write_whole
from xlcoord.study import Study
from xlcoord.system import system_language
from xlcoord.writing.writer import template_bytes

EXAMPLES = Path(__file__).parents[1] / "examples"
_MOST_LOSSES = 40


def new(
    file: Path, origin: Path | None, lang: Language | None, job: str | None = None, mapping: Path | None = None
) -> int:
    study = Study()
    try:
        if origin:
            study = one_study(origin, mapping)
        lang = lang or study.settings.language or system_language()
        require_new_workbook(file)
        write_workbook(file, study, lang, origin, job)
    except OutputError as error:
        return console.refuse(error.text, lang or system_language())
    screen = console.make_console()
    title = Text("commands.copied_they_mended")
    console.print_problems(screen, title, [(study.source, problem) for problem in study.problems], lang)
    return 2 if study.problems else 0


def examples(folder: Path, lang: Language | None) -> int:
    lang, status = lang or system_language(), 0
    for example in sorted(EXAMPLES.iterdir()):
        try:
            require_new_workbook(file := folder / f"{example.name}.xlsx")
            write_workbook(file, translated(one_study(example), lang), lang, None)
        except OutputError as error:
            status = console.refuse(error.text, lang)
    return status


def translated(example: Study, lang: Language) -> Study:
    """Its notes and own columns, which are typed in English."""
    words = catalog("examples", lang)
    example.settings = example.settings.model_copy(
        update={key: words[text] for key in ("company", "notes") if (text := getattr(example.settings, key)) in words}
    )
    for layout in example.layouts:
        layout.own_columns = {words.get(name, name): index for name, index in layout.own_columns.items()}
    for row in example.rows(*example.tables):
        row.extras = {words.get(name, name): words.get(cell, cell) for name, cell in row.extras.items()}
    return example


def one_study(path: Path, mapping: Path | None = None) -> Study:
    sources = find_sources([path], mapping=mapping)
    if len(sources) > 1:
        message = Text("commands.holds_studies")
        raise OutputError(message(path=path, count=len(sources)))
    study = read_study(sources[0])
    study.problems = [problem for problem in study.problems if problem != NOTHING_TO_REVIEW]  # a blank may be copied
    if study.problems and not (study.tables or study.other_sheets):
        raise OutputError(literal("{path}: {why}", path=path, why=describe(study.problems[0])))
    return study


def require_new_workbook(file: Path) -> None:
    if file.exists():
        raise OutputError(Text("commands.already_exists_left_alone", file=file))
    if file.suffix.lower() not in (".xlsx", ".xlsm"):
        raise OutputError(Text("commands.name_must_end_xlsx"))


def write_workbook(file: Path, study: Study, lang: Language, origin: Path | None, job: str | None = None) -> None:
    """`origin` is where the study's rows came from. Says that it is made, and what it could not take from there."""
    is_live, own_work = file.suffix.lower() == ".xlsm", None
    source = find_sources([origin])[0] if origin else None
    if source and not source.csv_files:
        from xlcoord.carrying.own_work import OwnWork

        own_work = OwnWork(source.path, study, lang, is_live)
    if is_live:
        from xlcoord.excel.builder import xlsm_bytes

        write_whole(file, xlsm_bytes(study, lang, job, own_work))
    else:
        write_whole(file, template_bytes(study, lang, job, own_work))
    screen = console.make_console()
    console.say(screen, Text("commands.created_file", file=file).render(lang))
    if own_work and own_work.kept_whole:
        console.say(screen, Text("carrying.kept_whole", names=own_work.kept_whole).render(lang))
    if own_work and own_work.losses:
        lines = [" ".join(loss.words.render(lang).split()) for loss in own_work.losses]
        console.say(screen, "\n" + Text("carrying.not_kept", origin=origin).render(lang), "yellow")
        console.say(screen, "\n".join(first_few(lines, _MOST_LOSSES)), indent=2)
