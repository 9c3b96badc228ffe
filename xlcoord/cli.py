"""The command line. Each command imports its own code, so that `--help` stays quick."""

import codecs
import io
import sys
import unicodedata
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from xlcoord.commands.memory import collect_less_often
from xlcoord.core.messages import LANGUAGES
from xlcoord.core.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


if TYPE_CHECKING:
    Lang = StrEnum
else:
    Lang = StrEnum("Lang", LANGUAGES)


LangOption = Annotated[Lang | None, typer.Option(help="Language of the output. Default: the study's, else English.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on standard output.")]
OutOption = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the output.")]


def _language(lang: Lang | None) -> str | None:
    return lang and lang.value


def _print_version(asked: bool) -> None:
    if asked:
        print(f"xlcoord {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Are the relay settings in service still right? If not, what should they be, and why?"""


@app.command()
def recalc(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Workbooks, CSV files or folders of them.")],
    out: OutOption = Path("results"),
    json: JsonOption = False,
    pdf: Annotated[bool, typer.Option("--pdf", help="Print a report per substation, and a fleet summary.")] = False,
    faults: Annotated[Path | None, typer.Option(metavar="FILE", help="New fault levels for every study.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes. Default: all cores, if it pays.")
    ] = None,
    date: Annotated[str | None, typer.Option(help="Date on the reports. Default: the study's, else today's.")] = None,
    paper: Annotated[
        Literal["a4", "letter"] | None, typer.Option(case_sensitive=False, help="Default: the study's.")
    ] = None,
    lang: LangOption = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 1 if any device fails.")] = False,
    plots: Annotated[
        Literal["auto", "all", "none"], typer.Option(help="auto leaves them out of large studies.")
    ] = "auto",
) -> None:
    """Calculate studies and write their results.

    Exit status: 0 calculated; 1 a device fails, with --strict; 2 a problem with an input or output.
    """
    from xlcoord.commands import recalc
    from xlcoord.report.study_outputs import Options

    options = Options(out, _language(lang), plots, pdf, date, paper)
    raise typer.Exit(recalc.recalc(paths, options, faults, jobs, json, strict))


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(help="A study, or a folder of results.")],
    new: Annotated[Path, typer.Argument(help="The same, later.")],
    json: JsonOption = False,
    lang: LangOption = None,
) -> None:
    """Show which inputs, settings and findings changed."""
    from xlcoord.commands import diff

    raise typer.Exit(diff.diff(old, new, json, _language(lang) or "en"))


@app.command()
def new(
    file: Annotated[Path, typer.Argument(help="The .xlsx to create, or .xlsm for a live workbook.")],
    origin: Annotated[Path | None, typer.Option("--from", metavar="STUDY", help="Copy this study's inputs.")] = None,
    lang: LangOption = None,
) -> None:
    """Create a workbook to fill in."""
    from xlcoord.commands import new

    raise typer.Exit(new.new(file, origin, _language(lang)))


@app.command()
def fit(
    file: Annotated[Path, typer.Argument(help="A table of current_a with voltage_v or time_s, or a study.")],
    out: OutOption = Path("results"),
    json: JsonOption = False,
    lang: LangOption = None,
) -> None:
    """Fit and plot curves, and find their knee points."""
    from xlcoord.commands import fit

    raise typer.Exit(fit.fit(file, out, json, _language(lang) or "en"))


@app.command()
def examples(
    folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path("workbooks"), lang: LangOption = None
) -> None:
    """Create the worked example studies."""
    from xlcoord.commands import new

    raise typer.Exit(new.examples(folder, _language(lang)))


@app.command()
def doctor(
    files: Annotated[list[Path] | None, typer.Argument(help="Live workbooks to check too.")] = None,
    lang: LangOption = None,
) -> None:
    """Find why a live workbook does not run."""
    from xlcoord.commands import doctor

    raise typer.Exit(doctor.doctor(files or [], _language(lang) or "en"))


@app.command()
def rebind(files: Annotated[list[Path], typer.Argument(help="Live workbooks.")], lang: LangOption = None) -> None:
    """Point live workbooks at this installation, keeping everything in them."""
    from xlcoord.commands import doctor

    raise typer.Exit(doctor.rebind(files, _language(lang) or "en"))


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """What a console's code page lacks is spelt with what it has."""
    assert isinstance(error, UnicodeEncodeError)
    spelling = {
        "Ω": "ohm",
        "×": "x",
        "“": '"',
        "”": '"',
        "«": '"',
        "»": '"',
        "·": "/",
        "√": "sqrt",
        "–": "-",
        "°": "deg",
    }
    letters = (
        spelling.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"
        for letter in error.object[error.start : error.end]
    )
    return "".join(letters), error.end


def main() -> None:
    collect_less_often()
    codecs.register_error("xlcoord", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="xlcoord")
    app(prog_name="xlcoord")
