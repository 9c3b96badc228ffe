"""`xlcoord fit`: fit the curves in a table of points."""

from pathlib import Path

from xlcoord.commands.language import language_for
from xlcoord.core.results import Problem
from xlcoord.core.text import Language, Text
from xlcoord.curves.library import collect_curves
from xlcoord.reading.grid import UnreadableFile
from xlcoord.reading.headers import find_header
from xlcoord.reading.own.curves import curves_side_by_side
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.named import read_as
from xlcoord.reading.reader import file_sheets
from xlcoord.report import console, json_report
from xlcoord.report.curve_report import curve_json, curve_text
from xlcoord.report.files import OutputError, file_stem, write_whole
from xlcoord.report.plots.selection import curve_plot
from xlcoord.study import Study
from xlcoord.tables.sheets import CURVES, table_named


def fit(file: Path, out: Path, as_json: bool, asked: Language | None) -> int:
    study, lang = _read_points(file), language_for(asked, [file])
    library = collect_curves(study.ledger())
    curves, problems = list(library.curves.values()), study.problems + library.ledger.problems
    if not (curves or problems):
        message = Text("commands.no_points_were_found")
        problems.append(Problem(None, None, message))
    screen, reports = console.make_console(stderr=as_json), []
    for number, curve in enumerate(curves, 1):
        curve.name = curve.name or file.stem
        plot = out / (
            f"{file.stem}-fit.png" if len(curves) == 1 else f"{file.stem}-fit-{number}-{file_stem(curve.name)}.png"
        )
        reports.append(curve_json(curve, lang) | {"plot": str(plot)})
        try:
            write_whole(plot, curve_plot(curve, lang).png())
        except OutputError as error:
            problems.append(Problem(None, None, error.text))
        if not as_json:
            saved = Text("commands.plot_plot", plot=plot).render(lang)
            console.say(screen, f"{curve_text(curve, lang)}\n  {saved}\n")
    if as_json:
        listed = [json_report.problem_json(problem, lang) for problem in problems]
        print(json_report.dump({**(reports[0] if reports else {}), "curves": reports, "problems": listed}))
    title = Text("commands.problems")
    console.print_problems(screen, title, [(str(file), problem) for problem in problems], lang, "bold magenta")
    return 2 if problems else 0


def _read_points(file: Path) -> Study:
    """The Curves sheet, or else the first sheet that has such columns."""
    study = Study(str(file))
    try:
        sheets = file_sheets(file)
    except UnreadableFile as error:
        study.problems.append(Problem(None, None, error.text))
        return study
    named = [sheet for sheet in sheets if table_named(sheet.name) is CURVES]
    for sheet in (
        named or [sheet for sheet in sheets if find_header(sheet, CURVES) or curves_side_by_side(sheet, Mapping())][:1]
    ):
        read_as(sheet, CURVES, study)
    return study
