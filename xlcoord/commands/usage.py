"""Help and usage errors in the user's language. Typer's own words are English, so none of them is shown.

The `help` and `metavar` of a command or parameter are keys of the catalog.
"""

import errno
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NoReturn, get_args, get_origin

import typer
from typer.core import TyperCommand, TyperGroup

from xlcoord.core.messages import LANGUAGES, Language
from xlcoord.core.text import Text, literal, suggestion
from xlcoord.system import system_language

_LANGUAGE = "xlcoord.language"
BAD_USAGE = 2


def _asked_language(words: Sequence[str]) -> Language:
    """Found before parsing, since the parser may fail before it reaches --lang."""
    parts = [part.lower() for word in words for part in word.split("=", 1)]
    asked = [value for flag, value in pairwise(parts) if flag == "--lang" and value in LANGUAGES]
    return asked[-1] if asked else system_language()


def _is_option(param: Any) -> bool:
    return bool(param.param_type_name == "option")


def _choices(annotation: Any) -> list[str]:
    return [
        choice
        for each in get_args(annotation)
        for choice in ([each] if isinstance(each, str) else _choices(each) if get_origin(each) else [])
    ]


class _Translated:
    params: list[Any]
    callback: Any
    help: str | None

    def _takes(self, param: Any, lang: Language) -> str:
        """What to type for a parameter: its choices, or its name."""
        if param.name == "lang":
            return "|".join(LANGUAGES)
        if param.metavar:
            return Text(param.metavar).render(lang) + ("..." if param.nargs == -1 else "")
        return "|".join(_choices(self.callback.__wrapped__.__annotations__.get(param.name)))

    def _usage(self, ctx: Any) -> str:
        lang = ctx.meta[_LANGUAGE]
        arguments = [
            self._takes(each, lang) if each.required else f"[{self._takes(each, lang)}]"
            for each in self.params
            if not _is_option(each)
        ]
        if isinstance(self, TyperGroup):
            arguments = [Text("cli.command").render(lang)]
        return Text("cli.usage", command=" ".join([ctx.command_path, *arguments])).render(lang)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        lang = ctx.meta[_LANGUAGE]
        formatter.write(f"{self._usage(ctx)}\n\n")
        with formatter.indentation():
            formatter.write_text(Text(self.help or "").render(lang))
        options = [(f"{each.opts[0]} {self._takes(each, lang)}", each.help) for each in self.params if _is_option(each)]
        sections = {
            "cli.commands": [(name, each.help) for name, each in getattr(self, "commands", {}).items()],
            "cli.arguments": [(self._takes(each, lang), each.help) for each in self.params if not _is_option(each)],
            "cli.options": [*options, ("--help", "cli.help")],
        }
        for title, entries in sections.items():
            if entries:
                with formatter.section(Text(title).render(lang)):
                    formatter.write_dl([(name.strip(), Text(key).render(lang).split("\n")[0]) for name, key in entries])

    def _refuse(self, ctx: Any, why: Text) -> NoReturn:
        message = Text("cli.refused", usage=self._usage(ctx), why=why, command=ctx.command_path)
        print(message.render(ctx.meta[_LANGUAGE]), file=sys.stderr)
        raise typer.Exit(BAD_USAGE)

    @contextmanager
    def _explaining(self, ctx: Any) -> Iterator[None]:
        try:
            yield
        except typer.TyperException as error:
            self._refuse(ctx, self._cause(error, ctx.meta[_LANGUAGE]))

    def _cause(self, error: Any, lang: Language) -> Text:
        flags = {flag: each for each in self.params if _is_option(each) for flag in each.opts}
        flag, param = getattr(error, "option_name", None), getattr(error, "param", None)
        if flag and flag not in (*flags, "--help"):
            return Text("cli.no_such_option", flag=flag, hint=suggestion(flag, [*flags, "--help"]))
        if not (flag or param):
            return Text("cli.not_understood")
        if param and not _is_option(param):
            return Text("cli.missing_argument", name=Text(param.metavar), help=Text(param.help))
        param = param or flags.get(flag)
        if param is None or param.is_flag:
            return Text("cli.takes_no_value", flag=flag)
        typed = literal("{flag} {value}", flag=param.opts[0], value=self._takes(param, lang))
        return Text("cli.needs_value", flag=param.opts[0], typed=typed, help=Text(param.help))


class Command(_Translated, TyperCommand):
    allow_extra_args = True  # so that they are refused here

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with self._explaining(ctx):
            extra = super().parse_args(ctx, args)
        if extra:
            self._refuse(ctx, Text("cli.extra_arguments", words=" ".join(extra)))
        return extra

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except OSError as error:  # such as a name too long for the system, or no room for a temporary file
            if error.errno == errno.EPIPE:
                raise
            from xlcoord.report.files import cure_for

            message = Text("cli.cannot_use", path=error.filename or "…", cure=cure_for(error))
            print(message.render(ctx.meta[_LANGUAGE]), file=sys.stderr)
            raise typer.Exit(BAD_USAGE) from error


class Program(_Translated, TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta.setdefault(_LANGUAGE, _asked_language(args))
        with self._explaining(ctx):
            return super().parse_args(ctx, args)

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] not in self.commands:
            self._refuse(ctx, Text("cli.no_such_command", name=args[0], hint=suggestion(args[0], self.commands)))
        return super().resolve_command(ctx, args)
