"""The command line. Each command imports its own code, so that `--help` stays quick."""

import codecs
import io
import signal
import sys
import unicodedata
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from xlcoord.commands.memory import collect_less_often
from xlcoord.commands.usage import BAD_USAGE, Command, Program
from xlcoord.core.messages import LANGUAGES
from xlcoord.core.version import __version__

# Each `help` and `metavar` is a key of locale/*/cli.po. Paths are checked by the commands, which can say the cure.
app = typer.Typer(cls=Program, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
command = partial(app.command, cls=Command)
argument, option = partial(typer.Argument, readable=False), partial(typer.Option, readable=False)

if TYPE_CHECKING:
    Lang = str
else:
    Lang = Literal[LANGUAGES]

LangOption = Annotated[Lang | None, option(case_sensitive=False, help="cli.lang")]
JsonOption = Annotated[bool, option("--json", help="cli.json")]
OutOption = Annotated[Path, option("--out", metavar="cli.folder", help="cli.out")]
MappingOption = Annotated[Path | None, option(metavar="cli.file", help="cli.mapping")]


@app.callback(help="cli.about", invoke_without_command=True)
def _options(
    ctx: typer.Context,
    lang: LangOption = None,
    version: Annotated[bool, option("--version", help="cli.version")] = False,
) -> None:
    if version:
        print(f"xlcoord {__version__}")
        raise typer.Exit
    if ctx.invoked_subcommand is None:
        print(ctx.get_help(), file=sys.stderr)
        raise typer.Exit(BAD_USAGE)
    ctx.default_map = {ctx.invoked_subcommand: {"lang": lang}}


@command(help="cli.recalc")
def recalc(
    paths: Annotated[list[Path], argument(metavar="cli.path", help="cli.recalc.paths")],
    out: OutOption = Path("results"),
    json: JsonOption = False,
    pdf: Annotated[bool, option("--pdf", help="cli.recalc.pdf")] = False,
    faults: Annotated[Path | None, option(metavar="cli.file", help="cli.recalc.faults")] = None,
    mapping: MappingOption = None,
    jobs: Annotated[int | None, option(min=1, metavar="cli.number", help="cli.recalc.jobs")] = None,
    date: Annotated[str | None, option(metavar="cli.date", help="cli.recalc.date")] = None,
    paper: Annotated[Literal["a4", "letter"] | None, option(case_sensitive=False, help="cli.recalc.paper")] = None,
    lang: LangOption = None,
    strict: Annotated[bool, option("--strict", help="cli.recalc.strict")] = False,
    plots: Annotated[Literal["auto", "all", "none"], option(help="cli.recalc.plots")] = "auto",
    appendix: Annotated[bool, option("--appendix", help="cli.recalc.appendix")] = False,
    working: Annotated[bool, option("--working", help="cli.recalc.working")] = False,
    since: Annotated[Path | None, option(metavar="cli.path", help="cli.recalc.since")] = None,
    around: Annotated[list[str] | None, option(metavar="cli.name", help="cli.recalc.around")] = None,
) -> None:
    from xlcoord.commands import recalc
    from xlcoord.reading.sources import find_sources
    from xlcoord.report.study_outputs import Options

    options = Options(out, lang, plots, pdf or appendix, date, paper)
    options = options._replace(appendix=appendix, working=working, since=since, around=tuple(around or ()))
    sources = find_sources(paths, [faults] if faults else [], mapping)
    raise typer.Exit(recalc.recalc(sources, options, faults, jobs, json, strict))


@command(help="cli.preview")
def preview(
    paths: Annotated[list[Path], argument(metavar="cli.path", help="cli.recalc.paths")],
    mapping: MappingOption = None,
    write: Annotated[Path | None, option(metavar="cli.file", help="cli.preview.write")] = None,
    json: JsonOption = False,
    lang: LangOption = None,
) -> None:
    from xlcoord.commands import preview

    raise typer.Exit(preview.preview(paths, mapping, write, json, lang))


@command(help="cli.diff")
def diff(
    old: Annotated[Path, argument(metavar="cli.old", help="cli.diff.old")],
    new: Annotated[Path, argument(metavar="cli.later", help="cli.diff.new")],
    mapping: MappingOption = None,
    json: JsonOption = False,
    lang: LangOption = None,
) -> None:
    from xlcoord.commands import diff

    raise typer.Exit(diff.diff(old, new, json, lang, mapping))


@command(help="cli.new")
def new(
    file: Annotated[Path, argument(metavar="cli.file", help="cli.new.file")],
    origin: Annotated[Path | None, option("--from", metavar="cli.study", help="cli.new.from")] = None,
    keep: Annotated[Path | None, option(metavar="cli.study", help="cli.new.keep")] = None,
    job: Annotated[
        Literal["bus", "feeder", "network"] | None, option("--for", case_sensitive=False, help="cli.new.for")
    ] = None,
    mapping: MappingOption = None,
    lang: LangOption = None,
) -> None:
    if keep or (origin and origin.suffix.lower() in (".dgs", ".json", ".pfd") and not origin.is_dir()):
        from xlcoord.commands.import_network import import_network

        raise typer.Exit(import_network(file, origin, keep, lang, job or "network"))
    from xlcoord.commands import new

    raise typer.Exit(new.new(file, origin, lang, job, mapping))


@command(help="cli.fit")
def fit(
    file: Annotated[Path, argument(metavar="cli.file", help="cli.fit.file")],
    out: OutOption = Path("results"),
    json: JsonOption = False,
    lang: LangOption = None,
) -> None:
    from xlcoord.commands import fit

    raise typer.Exit(fit.fit(file, out, json, lang))


@command(help="cli.examples")
def examples(
    folder: Annotated[Path, argument(metavar="cli.folder", help="cli.examples.folder")] = Path("workbooks"),
    lang: LangOption = None,
) -> None:
    from xlcoord.commands import new

    raise typer.Exit(new.examples(folder, lang))


@command(help="cli.doctor")
def doctor(
    files: Annotated[list[Path] | None, argument(metavar="cli.file", help="cli.doctor.files")] = None,
    lang: LangOption = None,
) -> None:
    from xlcoord.commands import doctor

    raise typer.Exit(doctor.doctor(files or [], lang))


@command(help="cli.rebind")
def rebind(
    files: Annotated[list[Path], argument(metavar="cli.file", help="cli.rebind.files")], lang: LangOption = None
) -> None:
    from xlcoord.commands import doctor

    raise typer.Exit(doctor.rebind(files, lang))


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
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it ends as tidily as Ctrl-C
    codecs.register_error("xlcoord", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="xlcoord")
    app(prog_name="xlcoord")
